"""The formats that are not tables. Files have no telling name unless the test is about that."""

import gzip
import math
from decimal import Decimal

from harness import start
from reading import ReadingTest

GRAPHML = """<?xml version="1.0" encoding="{}"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="weight"><default>7</default></key>
<key id="d1" for="node" attr.name="work"><default>0</default></key>
<key id="d2" for="node" yfiles.type="nodegraphics"/>
<graph edgedefault="directed">
<edge source="é &amp; a" target="b"><data key="d0"> 0.1 </data></edge>
<node id="é &amp; a"><data key="d1">10</data><data key="d2"><y:Shape><node/></y:Shape></data></node>
<node id="b"/><node id="c"/>
<edge source="b" target="c"/>
</graph></graphml>
"""

PSPLIB = """****
jobs (incl. supersource/sink ):  4
****
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
 1 1 2 2 3
 2 1 1 4
 3 1 1 4
 4 1 0
****
REQUESTS/DURATIONS:
jobnr. mode duration R 1
----
 1 1 0 0
 2 1 3 9
 3 1 5 9
 4 1 0 0
****
"""

SLF = """VERSION=1.1
UTTERANCE="one two"
lmscale=2 wdpenalty=-1 {}
start=0 end=1
NODES=4 LINKS=4
I=1 W=!NULL
J=0 S=0 E=2 a=-1.5 l=-2
J=1 S=2 E=1 a=-1E1
J=2 S=0 E=3 a=-3 l=-1 W="a b"
J=3 S=3 E=1 a=-10.5
I=0 W=<s>
I=3 W=unused
I=2 t=0.1 W=\\'caf\\303\\251
"""


class Names(ReadingTest):
    def test_names_do_not_pass_for_another_format(self):
        for tail, head in [("0 1 x 2", "7"), ("task", "after"), ("PRECEDENCE RELATIONS:", "b")]:
            for name, note in (("g", 4), ("g.csv", "x")):
                text = f"source,target,note,weight\n{tail},{head},{note},3\n"
                self.assert_paths({f"{tail}>{head}": 3}, name, text)
        words = "from to word cost\nstep after x 3\nafter all y 4\n"
        self.assert_paths({"step>after>all": 7}, "g", words)
        self.assert_paths(
            {"first>step>after>all": 6}, "g", "first,step,1\nstep,after,2\nafter,all,3\n"
        )
        self.assertEqual(
            self.facts("g", "0 1 no after 2\n1 2 a b 3\n2\n")["optimum"], "5 (shortest)"
        )
        self.assert_paths({"a>step>after": 5}, "g", "a,step,x,2\nstep,after,y,3\n")

    def test_a_delimiter_in_a_quoted_heading_is_none(self):
        self.assert_paths({"a>b": 3}, "g", 'from (id),to,cost,"note; to"\na,b,3,x\n')

    def test_a_title_does_not_hide_a_task_table(self):
        for title in ("Plan from May to June", "Start,2025,End,2026"):
            text = f"{title}\ntask,days,after,start,end\na,2,,,\nb,3,a,,\n"
            self.assertEqual(self.facts("g.csv", text)["optimum"], "5 (longest)")


class Graphs(ReadingTest):
    def test_netlists(self):
        net = (
            "INPUT(a)\nOUTPUT(y)\nOUTPUT(a)\ny = nand(a, n) # uses n early\nq = DFF(n)\nn = NOT(q)"
        )
        self.assert_paths({"a": 0, "a>y": 1, "q>n": 1, "q>n>y": 2}, "g", net)
        delays = {"a": 0, "a>y": 3, "q>n": "0.5", "q>n>y": "3.5"}
        self.assert_paths(delays, "g", net, "--delays", "other=0.5,NAND=3")
        self.assertEqual(self.facts("g", net)["optimum"], "2 (longest)")
        self.assert_refused(["g:4:", "'m' is never defined"], "g", net.replace("a, n", "a, m"))
        self.assert_refused(["g:7:", "twice"], "g", net + "\ny = NOT(a)")

    def test_dot(self):
        dot = (
            '/* c */ digraph "g" {\n node [work=1]; a [work="3";];\n'
            ' a->{b "c d"} [weight="0.5"; penwidth=2]; b:p -> "c d" }'
        )
        self.assert_paths({"a>b>c d": "1.5", "a>c d": "0.5"}, "g", dot)
        self.assert_paths({"a>b>c d": "6.5", "a>c d": "4.5"}, "g", dot, "--vertex-weight", "work")
        self.assert_paths({"a>b>c d": 5, "a>c d": 4}, "g", dot, "--weight", "work")
        self.assert_paths({"a>b": 4}, "g", "digraph{a->b[label=4]}")
        self.assert_paths({"a>b": 2}, "g", "digraph{a[duration=2] b[duration=0] a->b}")
        export = self.text("export", self.file("g", "digraph{b->c a->b b->a}"))
        self.assertEqual(export.split()[1:], ["b,c,1", "a,b,1", "b,a,1"])

    def test_bad_dot(self):
        self.assert_refused(["--undirected"], "g", "graph { a -- b }")
        self.assert_refused(["g:2:", "syntax"], "g", "digraph {\n a -> ; }")
        self.assert_refused(["ambiguity"], "g", "digraph { 1a -> b }")
        self.assert_refused(["second graph"], "g", "digraph { a -> b } digraph { c -> d }")
        self.assert_refused(["'b' -> 'c'", "--missing"], "g", "digraph { a->b [cost=1] b->c }")

    def test_graphml(self):
        for encoding in ("UTF-8", "ISO-8859-1", "UTF-16"):
            self.assert_paths({"é & a>b>c": "7.1"}, "g", GRAPHML.format(encoding).encode(encoding))
        text = GRAPHML.format("UTF-8")
        self.assert_paths({"é & a>b>c": "17.1"}, "g", text, "--vertex-weight", "work")
        self.assert_refused(["g:7:", "--undirected"], "g", text.replace('"directed', '"undirected'))
        self.assert_refused(["g:7:", "not a number"], "g", text.replace("0.1", "x"))
        self.assert_refused(["bad XML"], "g", text[:-12])

    def test_graphml_reads_no_entities(self):
        other = self.file("other.txt", "5")
        doctype = f'<!DOCTYPE graphml [<!ENTITY e SYSTEM "{other}">]>\n<graphml '
        text = GRAPHML.format("UTF-8").replace("<graphml ", doctype).replace("0.1", "&e;")
        self.assert_refused(["entities"], "g", text)

    def test_json_keeps_numbers_as_typed(self):
        for weight in ("0.10000000000000000001", "123456789012345678901234567", "-1E-3", '"2.5"'):
            text = f'{{"links": [{{"source": "a", "target": [0, 1], "weight": {weight}}}]}}'
            self.assert_paths({"a>[0,1]": weight.strip('"')}, "g", text)

    def test_json_links_by_id_or_position(self):
        link = '"links": [{"source": 0, "target": 1, "value": 2}]'
        for nodes, path in {
            '{"id": 1}, {"id": 0}': "0>1",
            '{"name": "a"}, {"name": "b"}': "a>b",
            '{"id": "a"}, {"id": "b"}': "a>b",
            '{"name": "a"}, {"name": "a"}': "a>#1",
        }.items():
            self.assert_paths({path: 2}, "g", f'{{"nodes": [{nodes}], {link}}}')
        self.assert_refused(["link 1", "'1'"], "g", f'{{"nodes": [{{"id": 0}}], {link}}}')
        self.assert_refused(["--undirected"], "g", f'{{"directed": false, {link}}}')
        self.assert_refused(["g:2:", "bad JSON"], "g", f"{{{link}\n,,}}")
        nested = f'{{"one": {{"edges": []}}, "two": {{{link}}}}}'
        self.assert_refused(["--graph", "'two'"], "g", nested)
        self.assert_paths({"0>1": 2}, "g", nested, "--graph", "two")

    def test_matrix_market(self):
        banner = "%%MatrixMarket matrix {}\n% comment\n"
        real = banner.format("coordinate real general") + "4 4 3\n1 1 9\n2 1 -0.5\n3 2 0\n"
        self.assert_paths({"3>2>1": "-0.5", "4": 0}, "g", real)
        self.assert_paths(
            {"1>2": 7}, "g", banner.format("array integer general") + "2 2\n1\n0\n7\n1\n"
        )
        pattern = banner.format("coordinate pattern symmetric") + "2 2 1\n2 1\n"
        self.assert_paths({"2>1": 1}, "g", pattern, "--undirected", "forward")
        self.assert_refused(["--undirected"], "g", pattern)
        self.assert_refused(["announces 3 entries"], "g", real[:-6])
        self.assert_refused(["g:6:"], "g", real.replace("3 2 0", "5 2 0"))

    def test_dimacs(self):
        text = "c roads\np sp 3 3\na 1 2 5\nc more\na 2 3 1\na 1 3 7\n"
        self.assert_paths({"1>2>3": 6, "1>3": 7}, "g", text)
        self.assert_refused(["announces 3 arcs"], "g", text[:-8])
        self.assert_paths(
            {"2>3": 4}, "g", "sp min 3 2\n2 1\n3 -1\n1 2 1 2\n2 3 3 4\n", "--weight", "2"
        )

    def test_rcsp(self):
        text = " 4 4 1\n 1\n 6\n 0\n 2\n 0\n 0\n 1 2 1 2\n 2 4 1 2\n 1 4 5 7\n 3 4 1 1\n"
        self.assert_paths({"1>2>4": 2, "1>4": 5}, "g", text)
        self.assert_paths({"1>2>4": 6, "1>4": 7}, "g", text, "--weight", "resource")
        self.assertEqual(self.facts("g", text, "--resource-limits")["count"], "1")
        self.assertEqual(self.facts("g", text, "--max", "5,5")["count"], "0")
        self.assert_refused(["ends where"], "g", text[:-3], "--format", "rcsp")

    def test_projects(self):
        expected = {"1>2>4": 3, "1>3>4": 5}
        self.assert_paths(expected, "g", PSPLIB)
        self.assert_paths(expected, "g", "4\t1\n\n9\n0 0 2 2\n 3\n3 9 1 4\n5 9 1 4\n0 0 0\n")
        self.assert_refused(["several modes"], "g", PSPLIB.replace(" 2 1 1 4", " 2 3 1 4"))
        self.assert_refused(["durations"], "g", PSPLIB.replace(" 4 1 0 0\n", ""))


class Lattices(ReadingTest):
    def words(self, name, content, *options):
        listed = self.answers("list", self.file(name, content), *options)
        return {path["words"]: Decimal(path["length"]) for path in listed}

    def test_openfst(self):
        text = "1\tInfinity\n1 0 a x 0.5\n1 0 b <eps>\n1 2 c y Infinity\n"
        text += "0 2 d z 1\n0 3 e e\n2 2.5\n0\n"
        self.assertEqual(self.words("g", text), {"x z": 4, "z": 3.5, "x": 0.5, "": 0})
        self.assertEqual(self.words("g", "0 1 A\n1 2 B 3\n2\n"), {"A B": 3})
        self.assertEqual(self.facts("g.fst.txt", "0 1 2\n")["count"], "0")

    def test_four_fields_are_ambiguous(self):
        text = "0 1 1 2\n1 2 0 0\n2\n"
        self.assert_refused(["--acceptor", "--transducer"], "g", text)
        symbols = self.file("words.txt", "<eps> 0\nyes 1\nno 2\n")
        self.assertEqual(self.words("g", text, "--acceptor", "--symbols", symbols), {"yes": 2})
        self.assertEqual(self.words("g", text, "--transducer"), {"2": 0})

    def test_k2_has_scores(self):
        text = "0 1 4 -0.5\n0 1 5 -3\n0 1 6 -inf\n1 2 -1 0\n2\n"
        self.assertEqual(self.words("g", text), {"4": -0.5, "5": -3})
        self.assertEqual(self.facts("g", text)["optimum"], "-0.5 (longest)")
        self.assertEqual(self.facts("g", text, "--shortest")["optimum"], "-3 (shortest)")
        self.assertEqual(self.warnings("g", text), "")
        transducer = "0 1 4 7 1\n0 1 5 8 2\n1 2 -1 -1 0\n2\n"
        self.assertEqual(self.facts("g", transducer)["optimum"], "2 (longest)")
        self.assertIn("--shortest", self.warnings("g", transducer))
        self.assertEqual(self.words("g", "0 1 4 3\n1 2 -1 2\n2\n"), {"4": 5})
        self.assert_refused(["g:3:", "infinite"], "g", text.replace("-inf", "inf"))
        self.assert_refused(["g:3:", "infinite"], "g", text.replace("-1", "9"))

    def test_a_final_weight_may_be_whole(self):
        ragged = "0\t1\t7\t8\t0.25\n1\t2\t9\t0\n2\t4\n"
        for text in (ragged, ragged.replace("\t", " "), "0\t1\t8\t0.25\n1\t2\t0\n2\t4\n"):
            self.assertEqual(self.words("g", text), {"8": 4.25})
            self.assertEqual(self.warnings("g", text), "")
        even = "0\t1\t7\t8\t0.25\n1\t4\n"
        self.assertEqual(self.words("g", even), {"8": 4.25})
        self.assertIn("--format", self.warnings("g", even))
        self.assert_refused(["g:2:"], "g", "0 1 7 0.25\n1 4\n", "--weight", "1")

    def test_several_automata_are_several_records(self):
        def counts(text, *options):
            return [x["lower"] for x in self.answers("count", self.file("g", text), *options)]

        first, second = "0 1 x x 3\n0 1 y y 4\n0 1 z z 5\n", "0 1 w w 6\n"
        self.assertEqual(counts(f"{first}\n{second}", "--format", "fst", "--to", "1"), ["3", "1"])
        for gap in ("\n", "\n\n# next\n", "--\n"):
            self.assertEqual(counts(f"{first}1\n{gap}{second}1\n{gap}"), ["3", "1"])
        self.assertEqual(counts(f"{first}1\n--\n" * 300), ["3"] * 300)
        self.assert_refused(["g:5:", "another automaton"], "g", f"{first}1\n{second}1\n")
        self.assertEqual(counts("0 1 a a\n1 3 b b\n\n0 2 c c\n2 3 d d\n\n3\n\n"), ["2"])

    def test_kaldi(self):
        text = "utterance 1\n0 1 5 1.5,20,3_4\n1 2 0 0,10,\n2 0.5,0,\n"
        self.assertEqual(self.words("g", text), {"5": 32})
        scales = ["--acoustic-scale", "0.1", "--lm-scale", "2", "--word-penalty", "100"]
        self.assertEqual(self.words("g", text, *scales), {"5": 107})
        self.assertEqual(self.words("g", text, "--weight", "graph"), {"5": 2})
        self.assertEqual(self.words("g", "key\n0 1 3 4 1,2\n1 2 3 0\n2\n"), {"4": 3})

    def test_one_bad_utterance_does_not_end_an_archive(self):
        text = "a \n0 1 5 1,2,\n1\n\nb\n0 1 5 1,x,\n1\n\nc\n\nd\n0 1 5\n0 1 6\n1\n\n"
        done = self.finish("count", self.file("g", text), "--json", status=1)
        self.assertIn("g:6:", done.stderr)
        counts = [
            line.split('"lower": "')[1][0] for line in done.stdout.splitlines() if "lower" in line
        ]
        self.assertEqual(counts, ["1", "0", "2"])

    def test_slf(self):
        self.assertEqual(self.words("g", SLF.format("")), {"<s> 'café": -16.5, "<s> a b": -16.5})
        scaled = self.words("g", SLF.format("acscale=2"), "--lm-scale", "0", "--word-penalty", "0")
        self.assertEqual(scaled, {"<s> 'café": -23, "<s> a b": -27})
        self.assertEqual(len(self.answers("count", self.file("g", SLF.format("") * 2))), 2)
        self.assert_refused(["announces 4 links"], "g", SLF.format("").replace("J=3", "#"))

    def test_slf_names_unused_posteriors(self):
        self.assertIn("p=", self.warnings("g", "N=2 L=1\nJ=0 S=0 E=1 W=a p=0.5\n"))

    def test_slf_escapes_in_latin_1(self):
        self.assertEqual(self.words("g", "N=2 L=1\nJ=0 S=0 E=1 W=caf\\351\n"), {"café": 0})

    def test_slf_bases_keep_ties(self):
        answer = self.answer("count", self.file("g", SLF.format("base=10")), "--within", "0")
        self.assertEqual((answer["lower"], answer["upper"]), ("2", "2"))
        self.assertAlmostEqual(float(answer["optimum"]), -16.5 * math.log(10), places=9)
        plain = "base=0\nN=2 L=2\nJ=0 S=0 E=1 W=a a=0.25\nJ=1 S=0 E=1 W=b a=0\n"
        (length,) = self.words("g", plain).values()
        self.assertAlmostEqual(float(length), math.log(0.25), places=9)


class Limits(ReadingTest):
    def test_past_each_limit_comes_a_refusal(self):
        matrix = "%%MatrixMarket matrix coordinate real general\n{0} {0} 0\n"
        cases = {
            "to 1000000000": ["p sp 1000000000000 1\n", matrix.format(10**12)],
            "never mentioned": ["p sp 900000000 0\n", matrix.format(10**9)],
            "expands": [gzip.compress(b" " * (1 << 20)) * 1000],
            "nest": [
                '{"a":' * 1000,
                "<graphml>" + "<a>" * 1000,
                "digraph " + "{" * 1000 + "}" * 1000,
            ],
            "two groups": ["digraph { {" + "a " * 2000 + "} -> {" + "b " * 2000 + "} }"],
            "1024 columns": ["a b" + " 1" * 2000],
            "longer than": ["a" * 70000 + " b 1\n", '<graphml a="' + "a" * (5 << 20)],
            "1000 characters": ["a b 1\nb c " + "1" * 2000],
        }
        for part, contents in cases.items():
            for number, content in enumerate(contents):
                with self.subTest(part, number=number):
                    self.assert_refused([part], "g", content)

    def test_reading_keeps_to_the_memory_limit(self):
        names = " ".join(f"v{i}" for i in range(300))
        for content in (
            "".join(f"{i} {i + 1} 1\n" for i in range(100000)),
            '{"links": [' + "{}," * 100000 + "{}]}",
            f"digraph {{ {{{names}}} -> {{{names}}} }}",
        ):
            done = self.finish("count", self.file("g", content), "--max-memory", "4M", status=3)
            self.assertIn("memory limit", done.stderr)

    def test_a_silent_pipe_keeps_to_the_time_limit(self):
        with start("count", "-", "--time-limit", "0.05", stdin=-1) as process:
            self.assertEqual(process.wait(), 3)


class PublicFiles(ReadingTest):
    def test_path_counts(self):
        figures = {
            "circuits/c17.bench": (11, 3),
            "circuits/c432.bench": (83926, 17),
            "circuits/c880.bench": (8642, 24),
            "circuits/c6288.bench": (98943441738294937238, 124),
            "circuits/c7552.bench": (726494, 43),
            "circuits/s38417.bench": (1391579, 47),
            "lattices/acceptor-x.fst.txt": (2, None),
            "lattices/sphinx4-nsp.fst.txt": (6, None),
            "lattices/kaldi-words.ark.txt": (2, None),
            "lattices/theanolm-kaldi.lat": (32, None),
            "lattices/theanolm.slf": (32, None),
            "lattices/sphinx4-correct.slf": (232, None),
            "lattices/AMI-3E0501_u3005_134168_134318.lat.gz": (690, None),
            "lattices/AMI-3E0501_u3005_140580_140868.lat.gz": (8783627, None),
            "schedules/pat1.rcp": (8, 18),
            "schedules/j301_1.sm": (20, 38),
            "schedules/j1201_1.sm": (79, 99),
            "schedules/j12060_10.sm": (670, 85),
            "schedules/RG300_1.rcp": (17007, 44),
            "roads/rcsp3.txt": (3390808267940992, None),
            "roads/rcsp23.txt": (2683316554389019465565, None),
            "graphs/smpl_dot_graph_1.dot": (4, None),
            "graphs/2mm_10_20_30_40.dot": (488400, None),
            "graphs/GEO_test_phenocentric_full.graphml": (1206, None),
            "graphs/ErdosRenyi_2k_14k_A.mtx": (58054033, None),
            "graphs/energy.csv": (415, None),
            "graphs/energy.json": (415, None),
            "graphs/heft-workflow.json": (7, None),
            "graphs/gpt2-prefill.json": (542800770374370512771595361, None),
        }
        for name, (count, longest) in figures.items():
            path = self.data(name)
            with self.subTest(name), path.open("rb") as file:
                piped = start("count", "-", "--json", stdin=file).communicate()[0].decode()
                self.assertIn(f'"lower": "{count}"', piped)
                answer = self.answer("count", "-", stdin=self.text("export", path))
                self.assertEqual(answer["upper"], str(count))
                if longest:
                    self.assertEqual(answer["optimum"], str(longest))

    def test_resource_limits(self):
        path = self.data("roads/rcsp3.txt")
        exact = ["--weight", "cost,resource", "--method", "exact"]
        self.assertEqual(self.answer("count", path, *exact, "--max", "20,17")["lower"], "231399")
        self.assertEqual(
            self.answer("list", path, "--resource-limits", "-n", "1")["length"][0], "2"
        )

    def test_road_networks_need_efficient(self):
        for name, options in {
            "roads/rome99.gr": ["--from", "1", "--to", "3353"],
            "roads/DC1.tar.gz": ["--weight", "1"],
        }.items():
            self.assertIn("--efficient", self.refusal(1, "count", self.data(name), *options))
            self.assertIn("subset", self.rows("count", self.data(name), *options, "--efficient"))
