"""Closed and skipped edges, cycles and --efficient take no other part of the graph with them."""

import json
from decimal import Decimal

from reading import ReadingTest

# Closing the edge out of "mill" must not make a target of it.
ROADS = [("farm", "mill", 1), ("mill", "town", None), ("farm", "ford", 3), ("ford", "town", 4)]
OPEN = {"farm>ford>town": 7}


def written(template, infinity, numbered=False):
    number = {"farm": 1, "mill": 2, "ford": 3, "town": 4}
    return "".join(
        template.format(*(number[v] if numbered else v for v in (a, b)), w or infinity)
        for a, b, w in ROADS
    )


def table(infinity):
    return "from,to,cost\n" + written("{},{},{}\n", infinity)


class InfiniteWeights(ReadingTest):
    def test_a_start_or_an_end_of_infinite_weight_is_none(self):
        rows = "source,target,weight,role (nearpath)\na,t,1,edge\nb,t,2,edge\n"
        self.assert_paths({"b>t": 5}, "g", rows + "a,,inf,start\nb,,3,start\n")
        self.assert_paths({}, "g", rows + "a,,inf,start\n")
        self.assert_paths({}, "g", rows + "t,,inf,end\n")
        self.assertEqual(
            self.facts("g", rows + "t,,inf,end\n")["closed"], "1 end of infinite weight"
        )

    def test_limits_may_be_infinite_or_long(self):
        both = {**OPEN, "farm>mill>town": 3}
        for limit in ("--max=inf", "--min=-Infinity", "--within=inf", "--within=inf%"):
            self.assert_paths(both, "g", table(2), limit)
        for limit in ("--max=-inf", "--min=inf", "--max=2." + "9" * 60):
            self.assert_paths({}, "g", table(2), limit)
        self.assert_paths(OPEN, "g", table(2), "--min=3." + "0" * 60 + "1")
        self.assert_refused(["--within"], "g", table(2), "--within=-inf", status=2)

    def test_every_spelling_closes_its_edge(self):
        for infinity in ("inf", "Inf", "+inf", "INFINITY", "∞", "+∞", "1.#INF", "1.#INF00", ".inf"):
            with self.subTest(infinity):
                self.assert_paths(OPEN, "g", table(infinity))
        self.assertEqual(self.answer("list", self.file("g", table("inf")))["edges"], [2, 3])
        self.assertEqual(self.facts("g", table("inf"))["closed"], "1 edge of infinite weight")

    def test_every_format_closes_its_edge(self):
        links = [{"source": a, "target": b, "cost": w or float("inf")} for a, b, w in ROADS]
        graphml = written('<edge source="{}" target="{}"><data key="k">{}</data></edge>', "INF")
        for content in (
            written("{} {} {}\n", "inf"),
            written("{} {} {{'weight': {}}}\n", "inf"),
            "digraph {" + written("{} -> {} [cost={}] ", "inf") + "}",
            "digraph {" + written('{} -> {} [label="{}"] ', "∞") + "}",
            f'<graphml><key id="k" attr.name="cost"/><graph>{graphml}</graph></graphml>',
            json.dumps({"links": links}),
        ):
            with self.subTest(content):
                self.assert_paths(OPEN, "g", content)
        entries = written("{} {} {}\n", "inf", numbered=True)
        for content in (
            "p sp 4 4\n" + written("a {} {} {}\n", "inf", numbered=True),
            "%%MatrixMarket matrix coordinate real general\n4 4 4\n" + entries,
            "4 4 1\n0\ninf\n0\n0\n0\n0\n" + written("{} {} {} 1\n", "inf", numbered=True),
            "N=5 L=4\n" + written("J=0 S={} E={} a={}\n", "-inf", numbered=True),
        ):
            with self.subTest(content):
                self.assert_paths({"1>3>4": 7}, "g", content)

    def test_the_sign_must_suit_the_sense(self):
        self.assert_paths(OPEN, "g", table("-inf"), "--longest")
        self.assert_paths(OPEN, "g", table("-Infinity"), "--weight", "cost:longest")
        self.assert_refused(["g:3:", "longest path infinite"], "g", table("inf"), "--longest")
        self.assert_refused(["g:3:", "shortest path infinite"], "g", table("-inf"))
        self.assert_refused(["mass"], "g", table("inf"), "--weight", "hops", "--mass", "cost")

    def test_an_edge_that_one_file_closes_is_closed(self):
        files = [self.file("a", table(1)), self.file("b", table("-inf"))]
        for weights in ("1,2:longest", "cost,cost:longest"):
            self.assertEqual(self.answer("list", *files, "--weight", weights)["length"], ["7", "7"])

    def test_a_dense_array_may_have_infinity_for_no_edge(self):
        banner = "%%MatrixMarket matrix array real general\n3 3\n"
        self.assert_paths(
            {"1>2>3": 7}, "g", banner + "0 inf inf 3 0 inf inf 4 0".replace(" ", "\n")
        )
        mixed = banner + "0 0 0 3 0 0 9 inf 0".replace(" ", "\n")
        self.assert_paths({"1>3": 9}, "g", mixed)
        self.assertIn("zeros and infinities", self.warnings("g", mixed))

    def test_a_closed_vertex_is_on_no_path(self):
        dot = "digraph { node [cost=inf]; x y z; node [cost=1]; s->x->t; s->t; s->z }"
        self.assert_paths({"s>t": 2}, "g", dot)
        self.assert_paths({"s>t": 2}, "copy", self.text("export", self.file("g", dot)))
        for ends in (["--from", "x"], ["--to", "x"], ["--from", "z"], ["--to", "y"]):
            self.assert_paths({}, "g", dot, *ends)
        self.assert_refused(["'x'", "closes it"], "g", dot, "--from", "x", "--to", "x")
        rows = "source,target,weight,role (nearpath)\na,b,1,edge\na,c,2,edge\nb,,inf,{}\n"
        self.assert_paths({"a>c": 2}, "g", rows.format("vertex"))
        self.assert_paths({}, "g", rows.format("end"))


class DefaultEnds(ReadingTest):
    def test_a_skipped_edge_makes_no_new_end(self):
        dot = (
            "digraph { farm->mill [cost=1]; mill->town; farm->ford [cost=3]; ford->town [cost=4] }"
        )
        for content in (table(""), table("NA"), dot, table(1) + "town,port,\n"):
            expected = {} if "port" in content else OPEN
            self.assert_paths(expected, "g", content, "--missing", "skip")
            export = self.text("export", self.file("g", content), "--missing", "skip")
            self.assert_paths(expected, "copy", export)

    def test_the_other_edges_are_numbered_without_a_skipped_one(self):
        path = self.answer("list", self.file("g", table("")), "--missing", "skip")
        self.assertEqual(path["edges"], [1, 2])

    def test_a_cycle_that_hides_vertices_is_spelled_out(self):
        tasks = "task,days,predecessors\nbuy,1,\ncook,2,buy\nwash,3,dry\ndry,4,wash\nfold,5,dry\n"
        self.assert_refused(["wash -> dry -> wash"], "g.csv", tasks)
        for edges, cycle in {
            "x y 1\ny x 1\ny t 1\n": "x -> y -> x; no default source",
            "s x 1\nx y 1\ny z 1\nz y 1\n": "y -> z -> y; it leads to no default target",
            "x x 0\nx t 1\n": "x -> x",
            "x y 1\ny x inf\n": "x -> y -> x",
        }.items():
            for options in ([], ["--efficient"]):
                self.assert_refused([cycle], "g", "s t 5\n" + edges, *options)
            self.assert_paths({"s>t": 5}, "g", "s t 5\n" + edges, "--from", "s", "--to", "t")

    def test_a_cycle_that_the_named_end_leaves_out_does_no_harm(self):
        edges = "s t 5\nx y 1\ny x 1\n"
        self.assert_paths({"s>t": 5}, "g", edges, "--from", "s")
        self.assert_paths({"s>t": 5}, "g", edges, "--to", "t")
        self.assert_refused(["x -> y -> x"], "g", edges + "s x 1\n", "--from", "s")
        self.assert_refused(["x -> y -> x"], "g", edges + "x t 1\n", "--to", "t")


class Efficient(ReadingTest):
    def test_an_acyclic_graph_keeps_every_shortest_path(self):
        edges = "s p 2\ns q 2\np q 0\np t 3\nq t 3\np r 0\nr q 0\ns t 1e300\n"
        listed = self.paths("g", edges, "--efficient", "--within", "0")
        routes = ["s>p>q>t", "s>p>r>q>t", "s>p>t", "s>q>t"]
        self.assertEqual(listed, [(route, Decimal(5)) for route in routes])
