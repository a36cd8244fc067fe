"""GML and TNTP, and what every format does under --of."""

import itertools

from reading import ReadingTest

SIMPLE = ("--of", "simple-paths")


def gml(*parts, head="directed 1"):
    return "\n".join(["graph [", head, *parts, "]\n"])


def node(number, more=""):
    return f"node [ id {number} {more} ]"


def edge(source, target, more=""):
    return f"edge [ source {source} target {target} {more} ]"


class Gml(ReadingTest):
    def test_as_networkx_writes_it(self):
        text = gml(
            node(0, 'label "caf&#233; &#34;A&#34; &#38;" pos 1 pos 2 more [ x 1 ]'),
            node(1, 'label "(1,2)"'),
            edge(0, 1, "key 0 weight 1.E-2"),
            edge(0, 1, 'key 1 weight "1099511627776"'),
            edge(0, 1, "key 2 weight +INF"),
            head="directed 1\nmultigraph 1",
        )
        lengths = [(path, str(length)) for path, length in self.paths("g", text)]
        self.assertEqual(lengths, [('café "A" &>(1,2)', x) for x in ("0.01", "1099511627776")])

    def test_labels_that_are_numbers_go_before_ids(self):
        nodes = [node(i, f'label "{i + 1}"') for i in range(4)]
        text = gml(*nodes, *(edge(i, i + 1, f"weight {10**i}") for i in range(3)))
        self.assert_paths({"1>2": 1}, "g", text, "--from", 1, "--to", 2)
        self.assert_paths({"0>1>2": 11}, "g", text, "--from", 0, "--to", 2)
        self.assertEqual(self.facts("g", text, "--from", 0)["names"], "the ids")

    def test_as_igraph_writes_it(self):
        text = (
            'Creator "igraph version 0.10"\nVersion 1\ngraph\n[\n  directed 1\n  node\n  [\n'
            '    id 0\n    name "M&uuml;hle &amp; &quot;Hof&quot;"\n  ]\n  node\n  [\n    id 1\n'
            '    name "&#x4E2D;&#128512;&x;&yuml;"\n  ]\n  edge\n  [\n    source 0\n    target 1\n'
            "    weight 1.5e-05\n  ]\n]\n"
        )
        for ending in ("\n", "\r\n", "\r"):
            self.assert_paths(
                {'Mühle & "Hof">中😀&x;ÿ': "0.000015"}, "g", text.replace("\n", ending)
            )

    def test_as_yed_writes_it(self):
        drawn = 'graphics [ x 1.0 fill "#FFCC00" ] LabelGraphics [ text "{}" fontSize 12 ]'
        text = 'Creator\t"yFiles"\nVersion\t"2.2"\n' + gml(
            node(0, drawn.format("two\nlines") + " gid 2"),
            node(1, 'label "b" ' + drawn.format("b") + " gid 2"),
            node(2, 'label "Group" isGroup 1'),
            edge(0, 1, "graphics [ width 2 Line [ point [ x 1 ] ] ] " + drawn.format("7 km")),
            head='hierarchic 1 label "" directed 1',
        )
        self.assert_paths({"two\nlines>b": 7}, "g", text)

    def test_as_gephi_writes_it(self):
        nodes = [node(f'"n{i}"', f'label "{name}" value {i}') for i, name in enumerate("abc")]
        edges = [
            'edge [ id 7 source "n0" target "n1" value 2.0 directed 1 ]',
            'edge [ id 8 source "n2" target "n1" value 3.0 directed 0 ]',
        ]
        text = gml(*nodes, *edges, head="Creator Gephi")
        self.assert_paths({"a>b>c": 5}, "g", text, *SIMPLE, "--from", "a", "--to", "c")
        self.assert_paths({}, "g", text, *SIMPLE, "--from", "c", "--to", "a")

    def test_keys_come_in_any_order(self):
        text = "# made by hand\ngraph[edge[cost 2 target 2 source 1]node[id 1]node[id 2]directed 1]"
        self.assert_paths({"1>2": 2}, "g", text)
        self.assert_refused(["--of simple-paths"], "g", text.replace("directed 1", ""))

    def test_the_value_of_a_node_is_no_weight_unasked(self):
        text = gml(node(1, "value 7"), node(2, "value 9"), edge(1, 2))
        self.assert_paths({"1>2": 1}, "g", text)
        self.assert_paths({"1>2": 16}, "g", text, "--vertex-weight", "value")

    def test_faults_are_named(self):
        good = gml(node(1), node(2), edge(1, 2, "weight 1"))
        for text, parts in {
            good[:-2]: ["g:6:", "ends before"],
            good + good: ["g:7:", "second graph"],
            good + edge(1, 2): ["g:7:", "']'"],
            good.replace("weight 1", 'label "a'): ["g:5:", "quote"],
            good.replace("weight 1", "weight"): ["g:5:", "'weight' has no value"],
            good.replace("weight 1", "weight 1 2"): ["g:5:", "expected a key"],
            good.replace("weight 1", "weight 1 weight 2"): ["g:5:", "a list"],
            good.replace("target 2", ""): ["g:5:", "target"],
            good.replace("id 2", "label 2"): ["g:4:", "id"],
        }.items():
            with self.subTest(text):
                self.assert_refused(parts, "g", text)


# Node 2 is a zone on the short way from 1 to 4.
LINKS = [(1, 2, 1, 5), (2, 4, 1, 5), (1, 3, 2, 7), (3, 4, 3, 9), (4, 1, 1, 1)]
METADATA = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 5\n"
HEADINGS = "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\t;\n"
ROW = "\t{}\t{}\t900\t{}\t{}\t0.15\t4\t;\n"
ENDS = (*SIMPLE, "--from", 1, "--to", 4)


def tntp(metadata=METADATA, headings=HEADINGS, row=ROW, links=LINKS):
    return f"{metadata}<END OF METADATA>\n\n{headings}" + "".join(row.format(*x) for x in links)


class Tntp(ReadingTest):
    def assert_read(self, text):
        with self.subTest(text):
            self.assert_paths({"1>3>4": 5}, "g", text, *ENDS)
            self.assert_paths({"1>3>4": 16}, "g", text, *ENDS, "--weight", "free_flow_time")

    def test_zones_are_not_passed_through(self):
        self.assert_read(tntp())
        self.assert_paths({"2>4>1": 2}, "g", tntp(), *SIMPLE, "--from", 2, "--to", 1)
        self.assert_paths({"1>3>4": 5}, "g", tntp(), "--efficient", "--from", 1, "--to", 4)
        self.assert_paths({"1>3>4": 5}, "copy", self.text("export", self.file("g", tntp()), *ENDS))
        for first in ("<FIRST THRU NODE> 1\n", "<FIRST THRU NODE> -1\n", ""):
            self.assert_paths({"1>2>4": 2, "1>3>4": 5}, "g", tntp(first), *ENDS)

    def test_any_metadata(self):
        original = "<ORIGINAL HEADER>~ \tInit node \tTerm node \tLength \t;\n"
        for metadata in (
            METADATA.replace("\n", "\t\t\t\n") + original,
            METADATA.replace("NODES", "ZONES") + "<TOLL FACTOR> 0.02\n",
            METADATA + '<ORIGINAL HEADER>\n<SCENARIO> "Bypass"\t  \t\n\t\t\n',
            "~ a town\n" + METADATA.replace("\n", "\n\n").replace("> ", ">\t"),
        ):
            self.assert_read(tntp(metadata))

    def test_any_headings(self):
        for headings in (
            "",
            "~ links\n",
            "~ \tInit node \tTerm node \tCapacity \tLength \tFree Flow Time \tB\tPower\t;\n",
            "~\tTail\tHead\tCapacity (veh/h)\tLength (ft)\tFree Flow Time (min)\tB  Power\n",
            "~ Init node Term node Capacity Length Free Flow Time B Power ;\n",
            "~from  to  capacity  length  ftime(min)  B  power\n~ in miles\n",
            HEADINGS.replace("power", "power\tspeed\ttoll"),
            HEADINGS.replace("\tb\tpower", ""),
            HEADINGS.replace(";", ";\t."),
            HEADINGS[1:],
        ):
            self.assert_read(tntp(headings=headings))
        moved, row = "~ link_id init_node term_node fftt length lanes\n", "7 {0} {1} {3} {2} 2\n"
        self.assert_read(tntp(headings=moved, row=row))
        self.assert_read(tntp(headings=moved, row=row).replace("DATA>\n\n", "DATA> "))
        self.assert_paths({"1>3>4": 4}, "g", tntp(headings=moved, row=row), *ENDS, "--weight=lanes")

    def test_columns_go_by_their_standard_names(self):
        headings = "~from\tto\tTotal Capacity\tlength\tfftt\tAlpha\tBeta\tFF speed (mph)\tlanes\t\n"
        text = tntp(headings=headings, row=ROW.replace(";", "30\t1\t;\t\t"))
        self.assert_read(text)
        for name, total in {"capacity": 1800, "b": "0.3", "power": 8, "speed": 60}.items():
            with self.subTest(name):
                self.assert_paths({"1>3>4": total}, "g", text, *ENDS, "--weight", name)
        self.assert_refused(["no column 'link_type'"], "g", text, *ENDS, "--weight", "link_type")

    def test_any_rows(self):
        for row in (
            ROW.replace("\t;", ";"),
            ROW.replace("\t;", ""),
            ROW.replace("\n", "\r\n~ a remark\r\n"),
            ROW.replace("0.15", ""),
            " \t{}   \t{} \t9.9e+003 \t   {}.000 \t {}.000 \t0.0E+00 \t4.0 \t; \n",
            "{} {} inf {} {} 0.15 4 ;\n",
            "{}\t{}\t1\t{}.00000000000000000000\t{}00000e-005\t3.10000000000000000000E-19\t4;\n",
        ):
            self.assert_read(tntp(row=row))

    def test_nodes_may_have_any_numbers(self):
        text = tntp("<NUMBER OF NODES> 2\n", links=[(70000, 2146000000, 1, 1)])
        self.assert_paths({"70000>2146000000": 1}, "g", text)

    def test_the_weight_is_the_length_unless_there_are_only_times(self):
        self.assertIn("free_flow_time", self.warnings("g", tntp(), *ENDS))
        self.assertEqual(self.warnings("g", tntp(), *ENDS, "--weight", "length"), "")
        alike = tntp(links=[(a, b, w, f"{w}.0") for a, b, w, _ in LINKS])
        self.assertEqual(self.warnings("g", alike, *ENDS), "")
        timed = tntp(links=[(a, b, 0, t) for a, b, _, t in LINKS])
        self.assert_paths({"1>3>4": 16}, "g", timed, *ENDS)
        self.assertEqual(self.facts("g", tntp(), *ENDS, "--max", "5,15")["count"], "0")

    def test_faults_are_named(self):
        self.assertIn("announce 5 links", self.warnings("g", tntp(links=LINKS[:4]), *ENDS))
        self.assert_refused(["announces 5 links"], "g", tntp(links=LINKS[:4])[:-8], *ENDS)
        self.assert_refused(["g:13:", "7 cells"], "g", tntp() + "1 2 3 ;\n", *ENDS)
        self.assert_refused(["g:13:", "node"], "g", tntp() + ROW.format("x", 1, 1, 1), *ENDS)
        self.assert_refused(["g:13:", "--missing"], "g", tntp() + ROW.format(3, 1, "", 1), *ENDS)
        self.assert_refused(["trips"], "g", "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 6\nOrigin 1\n")
        self.assert_refused(["_net.tntp"], "g.tntp", "Node X Y ;\n1 5 5 ;\n")

    def test_public_networks(self):
        question = [*SIMPLE, "--weight", "length", "--from", 1, "--to", 20]
        falls = self.data("roads/SiouxFalls_net.tntp")
        self.assert_holds(self.answer("count", falls, *question), 3165)
        self.assert_holds(self.answer("count", falls, *question, "--within", "50%"), 39)
        berlin = self.data("roads/berlin-tiergarten_net.tntp")
        answer = self.answer("count", berlin, *question, "--within", "30%")
        self.assertEqual(
            [answer[key] for key in ("lower", "upper", "optimum")], ["31", "31", "2520"]
        )


def count_trees(edges, vertices):
    def spans(chosen):
        reached = {vertices[0]}
        for _ in vertices:
            reached |= {v for pair in chosen if reached & set(pair) for v in pair}
        return len(reached) == len(vertices)

    return sum(map(spans, itertools.combinations(edges, len(vertices) - 1)))


class Structures(ReadingTest):
    def test_formats_with_ends_of_their_own_have_trees_too(self):
        """Each holds a triangle."""
        for name, text in {
            "rcsp": "3 3 1\n0\n5\n0\n0\n0\n1 2 1 2\n2 3 1 2\n1 3 1 7\n",
            "bench": "INPUT(a)\nOUTPUT(c)\nb = NOT(a)\nc = AND(a, b)\n",
            "fst": "0 1 a x 0.5\n1 2 b y 1\n0 2 c z 2\n",
            "kaldi": "utt\n0 1 7 1,2,3\n1 2 8 1,3,3\n0 2 9 1,1,3\n2 1,1,\n",
            "slf": "N=3 L=3\nI=0\nI=1\nI=2\nJ=0 S=0 E=1 a=1\nJ=1 S=1 E=2 a=1\nJ=2 S=0 E=2 a=1\n",
            "tasks": "id,duration,predecessors\na,1,\nb,2,a\nc,3,a;b\n",
            "patterson": "3 1\n5\n0 0 2 2 3\n3 1 1 3\n0 0 0\n",
        }.items():
            with self.subTest(name):
                options = ["--format", name, "--of", "trees", "--weight", "hops"]
                self.assertEqual(self.facts("g", text, *options)["count"], "3")

    def test_each_edge_counts_once(self):
        pairs = [(1, 2), (3, 1), (2, 3), (3, 4), (4, 2)]

        def each(template):
            return "".join(template.format(a, b) for a, b in pairs)

        links = ",".join(f'{{"source": {a}, "target": {b}}}' for a, b in pairs)
        for text in (
            each("{} {} 1\n"),
            each("{} -- {} 1\n"),
            "graph {" + each("{} -- {};") + "}",
            gml(each(edge("{}", "{}")), head=""),
            '<graphml><graph edgedefault="undirected">'
            + each('<edge source="{}" target="{}"/>')
            + "</graph></graphml>",
            f'{{"directed": false, "links": [{links}]}}',
            "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 5\n" + each("{} {}\n"),
            "p edge 4 5\n" + each("e {} {}\n"),
            "<NUMBER OF LINKS> 5\n" + each("{} {} 1 1 1 ;\n"),
            "0 1 1 0\n1 0 1 1\n1 1 0 1\n0 1 1 0\n",
        ):
            with self.subTest(text):
                count = self.facts("g", text, "--of", "trees")["count"]
                self.assertEqual(int(count), count_trees(pairs, [1, 2, 3, 4]))

    def test_opposite_edges_are_two_and_get_a_warning(self):
        streets = "a b 1\nb a 1\nb c 2\nc b 2\n"
        self.assertEqual(self.facts("g", streets, "--of", "trees")["count"], "4")
        self.assertIn("opposite", self.warnings("g", streets, "--of", "trees"))
        self.assertEqual(self.warnings("g", streets + "a c 1\n", "--of", "trees"), "")

    def test_an_edge_list_shows_its_labels(self):
        path = self.file("g", "from,to,cost,label\na,b,1,Mill Lane\nb,c,2,\nc,d,4,A 7\n")
        for verb in ("list", "sample"):
            self.assertEqual(self.text(verb, path, "-n", 1), "7\ta b c d\tMill Lane, A 7\n")
        for structure in ("paths", "simple-paths", "trees", "perfect-matchings"):
            labels = self.answer("list", path, "--of", structure)["labels"]
            self.assertCountEqual(labels.split(", "), ["Mill Lane", "A 7"])
        numbers = self.file("g", "from,to,label\na,b,3\n")
        self.assertNotIn("labels", self.answer("list", numbers, "--weight", "label"))

    def test_the_refusal_of_undirected_edges_leads_with_simple_paths(self):
        message = self.refusal(1, "count", self.file("g", "a -- b 1\n"))
        self.assertLess(message.index("--of simple-paths"), message.index("--undirected"))

    def test_several_files_keep_undirected_edges_and_zones(self):
        first = self.file("first", "a -- b 1\nc -- b 2\n")
        second = self.file("second", "b -- c 20\nb -- a 10\n")
        ends = [*SIMPLE, "--from", "c", "--to", "a"]
        self.assertEqual(self.answer("list", first, second, *ends)["length"], ["3", "30"])
        directed = self.file("directed", "a b 10\nb c 20\n")
        self.assertIn("direction", self.refusal(1, "list", first, directed, *ends))
        self.assertEqual(self.answer("list", first, directed, "--of=trees")["length"], ["3", "30"])
        tolls = self.file("tolls", "".join(f"{a} {b} 1\n" for a, b, _, _ in LINKS))
        roads = self.file("roads", tntp())
        self.assertEqual(self.answer("list", tolls, roads, *ENDS)["length"], ["2", "5"])
