"""An export gives the answers of its original, with no options."""

import csv
import io
import json

from harness import SOURCE
from reading import ReadingTest


class Export(ReadingTest):
    def assert_round_trip(self, *arguments):
        export = self.file("export.csv", self.text("export", *arguments))
        for verb, keys in (("count", ["lower", "upper", "optimum"]), ("list", ["edges", "length"])):
            shown = ["-n", "200"] if verb == "list" else []
            original, copy = (
                sorted(
                    json.dumps([line[key] for key in keys])
                    for line in self.answers(verb, *files, *shown)
                )
                for files in (arguments, [export])
            )
            self.assertTrue(original)
            self.assertEqual(original, copy)
        return export.read_text()

    def test_a_plain_graph_stays_plain(self):
        text = self.assert_round_trip(self.file("g", "b c -1.50\na b 1e3\n"))
        self.assertEqual(text, "source,target,weight\nb,c,-1.5\na,b,1000\n")

    def test_the_question_goes_with_it(self):
        path = self.file(
            "g", "from,to,p,q,n\ns,a,1,5,2\na,t,2,1,0.5\ns,t,4,1,3\nt,z,1,1,1\ns,a,3,3,0\n"
        )
        self.assert_round_trip(path, "--weight", "p", "--longest", "--within", "10%")
        self.assert_round_trip(
            path, "--weight", "q:longest,hops,p", "--min", "3,,", "--max", ",3,9"
        )
        self.assert_round_trip(
            path, "--weight", "p", "--mass", "n", "--from", "s", "--from", "a", "--to", "t"
        )
        roads = self.file("roads", "a b 1\nb c 1\na c 3\n")
        self.assert_round_trip(
            roads, "--undirected", "both", "--efficient", "--from", "a", "--to", "c"
        )

    def test_source_and_target_are_from_and_to(self):
        path = self.file("g", "a b 1\nb c 1\nc d 1\n")
        self.assertEqual(
            self.assert_round_trip(path, "--source", "b", "--from", "a", "--target", "c"),
            self.text("export", path, "--from", "b", "--from", "a", "--to", "c"),
        )

    def test_named_ends_stay_named_beside_a_cycle(self):
        ends = ["--from", "s", "--to", "t"]
        self.assert_round_trip(self.file("g", "s t 1\ns x 1\nx x 1\ny y 1\n"), *ends)
        self.assertNotIn("role", self.assert_round_trip(self.file("g", "x t 1\ns x 1\n"), *ends))

    def test_via_and_avoid_go_with_it(self):
        path = self.file("g", "a b 1\nb c 1\na c 4\nc d 1\nb d 5\na d 9\n")
        for options in (["--via", "b"], ["--avoid", "c"], ["--via", "b", "--via", "c"]):
            self.assert_round_trip(path, *options)
        export = self.assert_round_trip(path, "--via", "b", "--avoid", "c")
        self.assert_paths({"a>b>d": 6}, "copy", export)
        self.assert_paths({"a>c>d": 5}, "copy", export, "--via", "c", "--avoid", "b")
        self.assertEqual(self.text("export", self.file("copy", export)), export)

    def test_every_structure_goes_with_it(self):
        mixed = self.file("g", "a -- b 1\nb -> c 2\nc -- a 4\nd -- c 8\nb -> d 16\nd -> a inf\n")
        for options in (
            ["simple-paths", "--from", "d", "--to", "b"],
            ["simple-paths", "--from", "a", "--to", "d", "--via", "b", "--within", "20"],
            ["simple-paths", "--from", "d", "--to", "b", "--undirected", "both"],
            ["trees"],
            ["trees", "--avoid", "a", "--max", "20"],
            ["arborescences", "--from", "d"],
            ["matchings", "--via", "d"],
            ["perfect-matchings", "--weight", "hops"],
        ):
            with self.subTest(options):
                export = self.assert_round_trip(mixed, "--of", *options)
                self.assertIn(f"source (of {options[0]})", export)
        export = self.text("export", mixed, "--of", "trees")
        self.assertEqual(self.facts("copy", export, "--of", "perfect-matchings")["count"], "2")
        self.assert_refused(["--of simple-paths"], "copy", export, "--of", "paths")

    def test_a_limit_keeps_all_its_digits(self):
        path = self.file("g", "a b 1\na b 2\n")
        self.assert_round_trip(path, "--max", "1." + "9" * 70)
        self.assert_round_trip(path, "--within", "99." + "9" * 70 + "%")
        self.assertIn("min inf", self.text("export", path, "--min", "inf"))

    def test_every_seed(self):
        """They have final and vertex weights, rounded numbers, masses and unnamed vertices."""
        problems = {"align", "hmm", "knapsack", "partition", "polynomial", "motif"}
        for seed in sorted((SOURCE / "tests" / "fuzz" / "seeds").glob("*/*")):
            kind = seed.parent.name
            if kind in ("any", "kaldi", "slf", "denovo"):
                continue
            lines = seed.read_bytes().decode().split("\n")
            options = []
            while lines[0].startswith("--"):
                options.append(lines.pop(0))
            parts = "\n".join(lines).split("\n--\n")
            files = [self.file(f"input{i}", part + "\n") for i, part in enumerate(parts)]
            with self.subTest(f"{kind}/{seed.name}"):
                self.assert_round_trip(
                    *files, *options, *(["--as", kind] if kind in problems else [])
                )

    def test_whole_numbers_and_their_decimals_stay_apart(self):
        self.assert_round_trip(self.file("g", 'digraph { 1 -> "2.0"; 2 -> "3.0" }'))

    def test_names_stay_text(self):
        names = ["=1+1", "'=1+1", "@x", "+a", "-a", "-1", " a", "a", 'q"q', "a,b", "a;b", "#c"]
        names += ["l\nm", "l\r\nm", "\tt", "", "source", "target", "(", "{x}", "a\u00a0b", "a b"]
        links = [{"source": a, "target": b, "=w": 1} for a, b in zip(names, names[1:])]
        path = self.file("g.json", json.dumps({"links": links}))
        export = self.folder / "export.csv"
        with export.open("wb") as file:
            self.finish("export", path, stdout=file)
        self.assertEqual(self.answer("list", export)["vertices"], names)
        rows = csv.reader(io.StringIO(export.read_bytes().decode(), newline=""))
        risky = {cell for row in rows for cell in row if cell.startswith(tuple("=+-@\t\r"))}
        self.assertEqual(risky, {"-1"})


class StoredExports(ReadingTest):
    """Release 0.1.0 wrote these files, and gave the answers in answers.jsonl for them."""

    def test_version_1_gives_the_answers_that_it_gave(self):
        folder = SOURCE / "tests" / "fixtures" / "export-1"
        stored = [json.loads(line) for line in (folder / "answers.jsonl").read_bytes().splitlines()]
        self.assertCountEqual([x["file"] for x in stored], [x.name for x in folder.glob("*.csv")])
        for expected in stored:
            path = folder / expected["file"]
            with self.subTest(path.name):
                count = self.answer("count", path)
                self.assertEqual({key: count[key] for key in expected["count"]}, expected["count"])
                listed = self.answers("list", path)
                for found in listed:
                    found.pop("labels", None)
                self.assertCountEqual(listed, expected["paths"])
                warnings = self.finish("count", path).stderr
                self.assertEqual(bool(warnings), path.name == "decimal-names.csv", warnings)
                # Names such as 2.0 are escaped now.
                again = self.text("export", path)
                if path.name.startswith("decimal-names"):
                    again = again.replace(" (escaped)", "").replace("'", "")
                again = again.splitlines()
                self.assertCountEqual(again, path.read_text(encoding="utf-8").splitlines())
