"""DOT, GraphML and JSON as drawing programs and data frames write them."""

import json

from reading import ReadingTest

YED = """<graphml xmlns:y="http://www.yworks.com/xml/graphml">
<key for="node" id="n" yfiles.type="nodegraphics"/>
<key for="edge" id="e" yfiles.type="edgegraphics"/>
<graph edgedefault="directed">
<node id="n0"><data key="n"><y:ShapeNode><y:NodeLabel>Well</y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"><data key="n"><y:ShapeNode><y:NodeLabel>Tap</y:NodeLabel></y:ShapeNode></data></node>
<edge source="n0" target="n1"><data key="e"><y:PolyLineEdge><y:Path sx="9"/>
<y:EdgeLabel x="3">{}<y:LabelModel>
<y:SmartEdgeLabelModel/>
</y:LabelModel></y:EdgeLabel>
<y:EdgeLabel>{}</y:EdgeLabel></y:PolyLineEdge></data></edge>
</graph></graphml>
"""


def labelled(first, second, attribute="label"):
    return f'digraph {{ a->b [{attribute}="{first}"]; b->c [{attribute}="{second}"] }}'


class Weights(ReadingTest):
    def test_numbers_with_one_unit_are_weights(self):
        for pair in (
            ("1 km", "2.5km"),
            ("1 day", "2.5 days"),
            ("$1", "$2.5"),
            ("cost=1", "cost=2.5"),
            ("1 µs", "2.5 µs"),
        ):
            for attribute in ("label", "duration", "lag"):
                with self.subTest(pair, attribute=attribute):
                    self.assert_paths({"a>b>c": "3.5"}, "g", labelled(*pair, attribute))
        self.assertEqual(self.warnings("g", labelled("1 km", "2 km")), "")
        self.assert_paths({"a>b": 5}, "g", 'digraph { a [time="2 h"] b [time="3 h"] a->b }')

    def test_other_numbers_are_named_as_unused(self):
        for content, example in {
            labelled("500 ms", "2 s"): "'500 ms'",
            labelled("1,5", "2,5"): "'1,5'",
            labelled("3/4", "5/9"): "'3/4'",
            labelled("4 km", ""): "'4 km'",
            labelled("4", "5", "xlabel"): "'xlabel'",
            labelled("4 h", "5 min", "lag"): "'lag'",
        }.items():
            with self.subTest(content):
                self.assert_paths({"a>b>c": 2}, "g", content)
                self.assertIn(example, self.warnings("g", content))
                self.assertEqual(self.warnings("g", content, "--weight", "hops"), "")
        self.assert_refused(["'500 ms'"], "g", labelled("500 ms", "2 s", "duration"))

    def test_names_with_digits_are_no_weights(self):
        for content in (labelled("e1", "e2"), labelled("step 1", "step 2")):
            self.assert_paths({"a>b>c": 2}, "g", content)
            self.assertEqual(self.warnings("g", content), "")

    def test_a_label_that_contradicts_the_weight_is_named(self):
        dot = 'digraph {{ a->b [weight=10 label="{}"] }}'
        self.assertIn("'label'", self.warnings("g", dot.format("3")))
        self.assertEqual(self.warnings("g", dot.format("10.0 km")), "")
        self.assert_paths({"a>b": 3}, "g", dot.format("3 km"), "--weight", "label")

    def test_yed_labels(self):
        self.assert_paths({"n0>n1": "4.5"}, "g", YED.format("4.5", ""))
        self.assert_paths({"n0>n1": 6}, "g", YED.format("", "6 m"))
        self.assert_paths({"n0>n1": 1}, "g", YED.format("4", "5"))
        self.assertIn("'4 5'", self.warnings("g", YED.format("4", "5")))

    def test_json_weights_in_an_inner_object(self):
        link = '{{"links": [{{"source": "a", "target": "b", "{}": {{"cost": 4}}}}]}}'
        self.assert_paths({"a>b": 4}, "g", link.format("properties"))
        self.assertIn("'figures.cost'", self.warnings("g", link.format("figures")))


class Vertices(ReadingTest):
    def test_dot_names_that_start_with_a_percent_sign(self):
        dot = 'digraph { x -> "%1" -> "%tmp" -> y; subgraph { "%1" -> "%3" -> y } x -> y }'
        self.assert_paths({"x>%1>%tmp>y": 3, "x>%1>%3>y": 3, "x>y": 1}, "g", dot)
        self.assert_paths({"%1>%3": 1}, "g", dot, "--from", "%1", "--to", "%3")

    def test_dot_declares_its_encoding(self):
        for charset, name in (("latin1", "àéîõü"), ('"ISO-8859-1"', "Ã©"), ("big5", "台北")):
            dot = f'digraph {{ graph [charset = {charset}]; "é" -> "{name}" }}'
            dot = dot.replace('"é"', "a") if charset == "big5" else dot
            path = f"{'a' if charset == 'big5' else 'é'}>{name}"
            self.assert_paths({path: 1}, "g", dot.encode(charset.strip('"')))
            self.assert_paths({path: 1}, "g", dot.encode("utf-8"))

    def test_ends_may_be_given_by_the_names_in_an_attribute(self):
        nodes = "".join(
            f'<node id="n{i}"><data key="v">{name}</data></node>'
            for i, name in enumerate(["oak", "elm", "elm", ""])
        )
        edges = "".join(f'<edge source="n{i}" target="n{i + 1}"/>' for i in range(3))
        graphml = (
            f'<graphml><key id="v" for="node" attr.name="name"/><graph>{nodes}{edges}</graph>'
            "</graphml>"
        )
        self.assert_paths({"oak>elm (n1)>elm (n2)>n3": 3}, "g", graphml, "--from", "oak")
        self.assert_paths({"n0>n1>n2>n3": 3}, "g", graphml, "--from", "n0")
        self.assert_refused(["several", "'elm'"], "g", graphml, "--from", "elm")
        self.assert_paths({"Well>Tap": 2}, "g", YED.format("2", ""), "--to", "Tap")
        self.assert_paths({"go>1": 1}, "g", 'digraph { 0 [label="go"]; 0->1 }', "--from", "go")
        self.assert_paths({"b": 0}, "g", "digraph { a [label=b]; a->b }", "--from", "b")
        listed = {"nodes": [{"id": 7, "name": "p"}, {"id": 8}], "links": [{"from": 7, "to": 8}]}
        self.assert_paths({"p>8": 1}, "g", json.dumps(listed), "--from", "p")

    def test_two_spellings_of_a_number(self):
        links = [{"source": 1, "target": 2.0}, {"source": 2, "target": 3.0}]
        self.assert_paths({"1>2>3": 2}, "g", json.dumps({"links": links}))
        floats = [{"source": 1.0, "target": 2.0}]
        self.assert_paths({"1.0>2.0": 1}, "g", json.dumps({"links": floats}))
        self.assertIn("'2' and '2.0'", self.warnings("g", "digraph { 1->2.0; 2->3 }"))

    def test_an_undeclared_vertex_is_named(self):
        self.assertIn("'n2'", self.warnings("g", YED.format("1", "").replace('t="n1', 't="n2')))


class Edges(ReadingTest):
    def test_edges_that_are_drawn_otherwise_are_named(self):
        for attribute in ("dir=back", "dir=none", "style=invis"):
            self.assertIn(attribute, self.warnings("g", f"digraph {{ a->b [{attribute}] }}"))

    def test_json_says_undirected_in_several_ways(self):
        link = {"source": "a", "target": "b"}
        for graph in (
            {"directed": "false", "edges": [link]},
            {"options": {"type": "undirected"}, "edges": [link]},
            {"edges": [{**link, "directed": False}]},
            {"edges": [{**link, "undirected": True}]},
        ):
            self.assert_refused(["--undirected"], "g", json.dumps(graph))

    def test_a_second_list_of_edges_is_named(self):
        graph = {"links": [{"from": "a", "to": "b"}], "edges": [{"from": "b", "to": "c"}]}
        self.assertIn('"edges"', self.warnings("g", json.dumps(graph)))
