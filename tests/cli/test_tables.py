"""Edge lists and task tables, as programs write them and as people save them."""

import gzip
import io
import random
import tarfile
from decimal import Decimal

from reading import ReadingTest

CLEAN = "source,target,weight\nZürich Hbf,b,1.5\nb,t,1000\nZürich Hbf,t,5\n"
CLEAN_PATHS = {"Zürich Hbf>b>t": "1001.5", "Zürich Hbf>t": "5"}
SEMICOLONS = CLEAN.replace(",", ";").replace("1.5", "1,5")


def tar_of(*contents):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w:gz") as tar:
        for number, content in enumerate(contents):
            entry = tarfile.TarInfo(f"file{number}")
            entry.size = len(content)
            entry.mtime = 0.5  # a fraction makes an extended header
            tar.addfile(entry, io.BytesIO(content))
    return archive.getvalue()


class SavedTables(ReadingTest):
    def test_every_way_of_saving_gives_the_same_paths(self):
        body = CLEAN.partition("\n")[2]
        forms = {
            "mark": CLEAN.encode("utf-8-sig"),
            "utf-16": CLEAN.encode("utf-16"),
            "utf-16 big, no mark": CLEAN.encode("utf-16-be"),
            "utf-32": CLEAN.encode("utf-32"),
            "windows": CLEAN.encode("cp1252"),
            "crlf": CLEAN.replace("\n", "\r\n"),
            "cr": CLEAN.replace("\n", "\r"),
            "no last line end": CLEAN.rstrip(),
            "ctrl-z": CLEAN + "\x1a",
            "tabs": CLEAN.replace(",", "\t"),
            "pipes": CLEAN.replace(",", " | "),
            "semicolons": SEMICOLONS,
            "grouped by points": SEMICOLONS.replace("1000", "1.000"),
            "grouped by commas": CLEAN.replace("1000", '"1,000"'),
            "grouped by spaces": SEMICOLONS.replace("1000", "1\u202f000"),
            "quoted comma": CLEAN.replace("1.5", '"1,5"'),
            "sep line": "sep=;\n" + SEMICOLONS,
            "all quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
            "padded": CLEAN.replace(",", " ,\u00a0"),
            "blanks": CLEAN.replace(",", "  ").replace("Zürich Hbf", '"Zürich Hbf"'),
            "no header": body,
            "other names": " From Node ,TO_ID,Cost (EUR)\n" + body,
            "unknown names": "alku,loppu,hinta\n" + body,
            "title": "Routes, from here to there\n\nMarch 2024\n" + CLEAN,
            "title over unknown names": "Routes,,\nalku,loppu,hinta\n" + body,
            "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
            "empty columns": CLEAN.replace("\n", ",,\n"),
            "comments": "# one\n% two\n" + CLEAN + "// three, four, 5\n",
            "no-break space in a name": CLEAN.replace("h H", "h\u00a0H", 1),
            "sums": CLEAN + "Total,,1006.5\n",
            "sign for a name": CLEAN.replace("weight", "$"),
            "timestamps": CLEAN.replace("\n", ",noon\n").replace("noon", "time", 1),
            "header twice": CLEAN.replace("b,t,", "source,target,weight\nb,t,"),
            "notation": CLEAN.replace("1000", "1e3").replace(",5\n", ",+5\n"),
            "order": "id,LENGTH,note,Head,year,Tail\n"
            '1,1.5,"a\n""b""",b,2001,Zürich Hbf\n2,1000,,t,2002,b\n3,5,c,t,2003,Zürich Hbf\n',
            "commented header": "# to,from,cost\nb,Zürich Hbf,1.5\nt,b,1000\nt,Zürich Hbf,5\n",
            "index column": ",p,q,r\n0,Zürich Hbf,b,1.5\n1,b,t,1000\n2,Zürich Hbf,t,5\n",
            "gzip members": gzip.compress(CLEAN[:30].encode()) + gzip.compress(CLEAN[30:].encode()),
            "tar": tar_of(CLEAN.encode()),
        }
        for name, content in forms.items():
            with self.subTest(name):
                self.assert_paths(CLEAN_PATHS, "g", content)

    def test_large_files_are_read_alike_in_every_dialect(self):
        """Rows cross the ends of buffers, and change between the fast and the general code."""
        draw = random.Random(1)
        name = lambda v: [str(v), f"0{v}", f"é{v}", str(10**11 + v)][max(0, v // 50 % 8 - 4)]  # noqa: E731
        weights = [str(draw.randrange(10 ** draw.randrange(1, 21))) for _ in range(20000)]
        weights[5000::7] = [f"-{i}.25" for i in range(len(weights[5000::7]))]
        weights[1::5] = [f"{i % 999}.{draw.randrange(10 ** (i % 22))}1" for i in range(4000)]
        rows = [(name(v - v % 2), name(v + 1), weight) for v, weight in enumerate(weights)]
        expected = "source,target,weight\n" + "".join(",".join(row) + "\n" for row in rows)
        for between, end, encoding in (
            (" ", "\n", "utf-8"),
            ("\t", "\r\n", "utf-16"),
            (",", "\r", "cp1252"),
            (" ; ", "\n", "utf-8"),
        ):
            with self.subTest(between=between):
                text = "".join(between.join(row) + end for row in rows)
                self.assertEqual(
                    self.text("export", self.file("g", text.encode(encoding))), expected
                )
                bad = (text + between.join("abc")).encode(encoding)
                self.assert_refused(["g:20001:"], "g", bad)

    def test_networkx(self):
        text = "(0, 0) (0, 1) {'weight': 0.1, 'c': 'a, b'}\n(0, 1) x {'weight': np.float64(0.2)}\n"
        self.assert_paths({"(0, 0)>(0, 1)>x": "0.3"}, "g", text)
        self.assert_paths({"a>b>c": 2}, "g", "a b {}\nb c {}\n")
        self.assert_paths({"a>b": 4}, "g", "a,b,{'weight': 3, 'toll': 4}\n", "--weight", "toll")
        self.assert_paths({"a>b>c": 2}, "g", "a b\nb c # remark\n")

    def test_rows_that_only_look_like_something_else(self):
        self.assert_paths(
            {"source>a>sink": 2, "source>sink": 1}, "g", "source sink\nsource a\na sink\n"
        )
        self.assert_paths({"u>v": 3}, "g", "u v 3\n")
        self.assert_paths({"Gate 1>Gate 2": 1}, "g", "Gate 1,Gate 2\n")
        self.assert_paths({"a>b>c": 4}, "g", "a b 1,5\nb c 2,5\n")
        self.assert_paths({"0,0>0,1": 5}, "g", "0,0 0,1 5\n")
        self.assert_paths({"1>01": 1}, "g", "1 01 1\n")
        self.assert_paths({"a>b": 1}, "g", "task,predecessor,successor\nx,a,b\n")

    def test_ambiguity_names_the_option_that_settles_it(self):
        cases = [
            ("a;b;1,234\n", ["--decimal", "comma"], {"a>b": "1.234"}),
            ('a,b,"1,234"\n', ["--decimal", "point"], {"a>b": 1234}),
            ("a;b;1.234\n", ["--decimal", "comma"], {"a>b": 1234}),
            ("from,to,cost,length\na,b,1,2\n", ["--weight", "LENGTH"], {"a>b": 2}),
            ("from,to,cost,cost\na,b,1,2\n", ["--weight", "2"], {"a>b": 2}),
            ("a b 1 2\n", ["--weight", "2"], {"a>b": 2}),
            ("from,to,cost\na,b,\nb,c,1\n", ["--missing", "7"], {"a>b>c": 8}),
            ("a,b,\na,b,2\nb,c,1\n", ["--missing", "skip"], {"a>b>c": 3}),
            ("Source,Target,Type\na,b,Undirected\n", ["--undirected", "forward"], {"a>b": 1}),
            ("a,b,1\n#c,b,2\n", ["--comment", "none"], {"a>b": 1, "#c>b": 2}),
            ("from,to,2020\na,b,4\n", ["--header", "yes"], {"a>b": 4}),
            ("Омск,b\n".encode("cp1251"), ["--encoding", "cp1251"], {"Омск>b": 1}),
            ("2 1\na b 4\n", ["--skip", "1"], {"a>b": 4}),
            ("é,b\n".encode() + b"b,\xe8\n", ["--encoding", "cp1250"], {"Ă©>b>č": 2}),
        ]
        for content, options, expected in cases:
            with self.subTest(content):
                self.assert_refused([options[0]], "g", content)
                self.assert_paths(expected, "g", content, *options)

    def test_the_output_says_how_the_file_was_taken(self):
        facts = self.facts("g", ("Routes\n" + SEMICOLONS).encode("cp1252"))
        self.assertEqual(facts["weight"], "column 'weight'")
        self.assertEqual(facts["header"], "line 2")
        self.assertEqual(facts["decimal"], "comma")
        self.assertEqual(facts["encoding"], "Windows-1252")
        self.assertEqual(self.facts("g", "a b 1\n")["weight"], "column 3")

    def test_bad_rows_give_file_and_line(self):
        cases = {
            "0 1 1\n1 2 nan\n": "g:2:",
            "0 1 1\n\n1 2\n": "g:3: the row is too short",
            "s a ten\na t 1\n": "g:1:",
            "a b 1e999999999\nc d 1\n": "g:1:",
            "from,to,cost\na,b,1,5\n": "g:2: the row is too long",
            "from,to,cost\na,,1\n": "g:2: the edge has no target",
            'from,to,cost\n"a,b,1\nb,c,1\n': "g:2: a quote",
            "a;b;1,5\nb;c;2.5\n": "g:2: '2.5'",
            "a b {'weight': 1}\nb c {'weight': 'x}\n": "g:2:",
            "a b 1\nb c\0 1\n": "g:2: a zero byte",
            "": "no edges",
        }
        for content, part in cases.items():
            with self.subTest(content):
                self.assert_refused([part], "g", content)

    def test_a_short_row_is_no_final_state(self):
        text = "0 1 1 1\n1 2 3 4\n2 3\n"
        self.assert_refused(["g:3: the row is too short"], "g", text, "--weight", "1")

    def test_damaged_packing(self):
        self.assert_refused(["cut short"], "g.gz", gzip.compress(CLEAN.encode())[:-5])
        self.assert_refused(["several files"], "g.tgz", tar_of(b"a b\n", b"b c\n"))
        self.assert_refused(["CSV"], "g.xlsx", b"PK\3\4rest")


class Options(ReadingTest):
    TWO = "from,to,time,toll\ns,t,1,9\ns,t,5,5\ns,t,9,1\ns,a,1,1\na,t,1,1\n"

    def count(self, *options):
        return int(self.answer("count", self.file("g", self.TWO), *options)["lower"])

    def test_lists_of_limits(self):
        self.assertEqual(self.count("--weight", "time,toll", "--max", "5,5"), 2)
        self.assertEqual(self.count("--max", "5,9"), 3)
        self.assertEqual(self.count("--weight", "2,1", "--max", ",1"), 1)
        self.assertEqual(self.count("--within", "1", "--weight", "time,toll"), 1)
        self.assertEqual(self.count("--weight", "time,hops", "--max", "5,1"), 2)
        self.assertEqual(self.count("--weight", "time,toll:longest", "--within", "4"), 2)
        self.assertEqual(
            self.count("--longest", "--weight", "time:shortest,toll", "--within", "0"), 1
        )

    def test_ends_masses_and_columns(self):
        self.assertEqual(self.count("--from", "s", "--from", "a", "--to", "t"), 5)
        self.assertEqual(self.count("--mass", "toll"), 16)
        self.assert_paths({"b>a": 3}, "g", "a b 3\n", "--ends", "2,1")

    def test_unknown_names_are_bad_input(self):
        self.assert_refused(["'tol'", "nearest is 'toll'"], "g", self.TWO, "--weight", "tol")
        self.assert_refused(["--to", "nearest is 't'"], "g", self.TWO, "--to", "T")

    def test_wrong_use(self):
        for options in (
            ["--weight", "time,toll", "--max", "5"],
            ["--weight", "time", "--max", "5,5"],
            ["--max", "five"],
            ["--within", "-1"],
            ["--longest", "--shortest"],
            ["--acceptor"],
            ["--vertex-weight", "time"],
            ["--gap-open", "-1"],
            ["--format", "dott"],
            ["--encoding", "runes"],
        ):
            with self.subTest(options):
                self.assert_refused([], "g", self.TWO, *options, status=2)

    def test_efficient_paths_are_named_as_a_subset(self):
        options = ["--undirected", "both", "--efficient", "--from", "a", "--to", "c"]
        self.assert_paths({"a>b>c": 2, "a>c": 3}, "g", "a b 1\nc b 1\na c 3\n", *options)
        self.assertIn("efficient", self.facts("g", "a b 1\nc b 1\n", *options)["subset"])


class SeveralFiles(ReadingTest):
    def lengths(self, first, second, *options):
        files = self.file("first", first), self.file("second", second)
        return sorted(
            (path["edges"], path["length"]) for path in self.answers("list", *files, *options)
        )

    def test_edges_match_in_any_order_and_format(self):
        first = "s a 1\na t 2\na t 3\n"
        second = "digraph { a -> t [weight=20]; s -> a [weight=10]; a -> t [weight=30] }"
        self.assertEqual(
            self.lengths(first, second), [([0, 1], ["3", "30"]), ([0, 2], ["4", "40"])]
        )
        swapped = self.lengths(first, second, "--weight", "2,hops,1", "--max", "30,,")
        self.assertEqual(swapped, [([0, 1], ["30", "2", "3"])])

    def test_columns_by_name(self):
        table = "from,to,cost,time\na,b,1,2\n"
        self.assertEqual(self.lengths(table, table, "--weight", "time"), [([0], ["2", "2"])])
        self.assertEqual(self.lengths(table, table, "--weight", "time,cost"), [([0], ["2", "1"])])

    def test_weights_on_vertices(self):
        plan = "task,duration,predecessors\na,{},\nb,{},a\n"
        self.assertEqual(self.lengths(plan.format(1, 2), plan.format(3, 4)), [([0], ["3", "7"])])

    def test_a_mismatch_names_the_first_edge_that_differs(self):
        first = self.file("first", "s a 1\nb t 1\na t 1\n")
        for second, edge in (
            ("s a 1\n", "'b' -> 't'"),
            ("a t 1\nb t 1\ns a 1\ns a 1\n", "'s' -> 'a'"),
        ):
            self.assertIn(edge, self.refusal(1, "count", first, self.file("second", second)))


class TaskTables(ReadingTest):
    def test_tasks_by_name(self):
        plan = (
            'Task,Duration (days),Depends on\nFit out,1,"Dig, Buy wood"\nDig,3,-\nBuy wood,2.5,\n'
        )
        expected = {"Dig>Fit out": 4, "Buy wood>Fit out": "3.5"}
        self.assert_paths(expected, "plan.csv", plan)
        self.assert_paths(expected, "plan.csv", "Our plan\n" + plan.replace('"', ""))
        self.assert_paths(expected, "plan.csv", plan + "Total,6.5,\n")
        self.assertEqual(self.facts("plan.csv", plan)["optimum"], "4 (longest)")

    def test_ids_units_and_lags(self):
        plan = (
            "ID;Task Name;Duration;Cost;Predecessors\n1;Plan;2 days;10;\n"
            '2;Build;1,5 days?;20;1FS+3 days\n3;Ship;0 days;5;"1;2"\n'
        )
        self.assert_paths({"1>2>3": "6.5", "1>3": 2}, "plan", plan)
        self.assert_paths({"1>2>3": 35, "1>3": 15}, "plan", plan, "--weight", "cost")
        self.assertIn("Plan, Build, Ship", self.text("list", self.file("plan", plan)))

    def test_successors_and_repeats(self):
        plan = "activity duration successors\nA 1 B,B\nB 2\nC 4\n"
        self.assertEqual(self.paths("plan", plan), [("A>B", Decimal(3)), ("C", Decimal(4))])

    def test_bad_plans(self):
        for rows, parts in {
            "Dig,1,\nPour,1,Dgi\n": ["plan:3:", "nearest is 'Dig'"],
            "a,1,\na,2,\n": ["plan:3:", "twice"],
            "a,1 day,\nb,1 week,a\n": ["plan:3:", "one unit"],
            "a,,\n": ["plan:2:", "--missing"],
        }.items():
            with self.subTest(rows):
                self.assert_refused(parts, "plan", "task,duration,predecessors\n" + rows)
