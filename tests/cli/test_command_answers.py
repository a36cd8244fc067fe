"""What each verb prints: for a person, for a script, and as a picture."""

import csv
import io
import itertools
import random
import unittest
from collections import Counter
from xml.etree import ElementTree

from harness import VERBS, CommandTest, chain, on_terminal, subsets

TRIP = "from,to,minutes\nhome,bridge,4\nhome,old town,5\nbridge,work,6\nold town,work,6\n"
TRIP += "home,work,20\nhome,work,12\n"
SVG = "{http://www.w3.org/2000/svg}"


class Count(CommandTest):
    def test_for_a_person(self):
        rows = self.rows("count", "-", "--within", "20%", stdin=TRIP)
        self.assertEqual(rows["count"], "3")
        self.assertEqual(rows["guarantee"], "exact")
        self.assertEqual(rows["optimum"], "10 (shortest)")
        self.assertEqual(rows["limit"], "at most 12")
        self.assertEqual(rows["share"], "75% of all 4 paths")
        self.assertIn("minutes", rows["weight"])

    def test_a_share_beyond_the_range_of_doubles(self):
        rows = self.rows("count", "-", "--max", 0, stdin=chain(*[[0, 1]] * 2000))
        self.assertEqual(rows["share"], "8.71e-603 of all 1.15e+602 paths")

    def test_limit_is_the_one_further_from_the_optimum(self):
        for words, optimum, limit in [
            ([], "10", None),
            (["--min", 11], "10", "11"),
            (["--min", 11, "--max", 12], "10", "12"),
            (["--min", 11, "--max", 12, "--longest"], "20", "11"),
            (["--weight", "minutes,hops", "--max", "12,1"], ["10", "1"], ["12", "1"]),
        ]:
            answer = self.answer("count", "-", *words, stdin=TRIP)
            self.assertEqual((answer["optimum"], answer["limit"]), (optimum, limit))

    def test_no_path_is_an_answer(self):
        for verb in set(VERBS) - {"robust", "export"}:
            question = [verb, "-", "--from", "work", "--to", "home"]
            question += ["--count", 1] if verb == "threshold" else []
            with self.subTest(verb):
                self.assertNotIn("(null)", self.text(*question, stdin=TRIP))
                answers = self.answers(*question, stdin=TRIP)
                self.assertEqual(len(answers), 0 if verb in ("list", "sample") else 1)

    def test_the_stretch_and_the_confidence_are_stated(self):
        question = ["count", "-", "--weight", "1,2", "--max", "3e9,3e9", "--eps", 1]
        graph = subsets(12, weights=2)
        stretched = [*question, "--method", "staircase", "--delta", 0.02]
        self.assertRegex(self.rows(*stretched, stdin=graph)["stretch"], r"^0\.02 ")
        sampled = [*question, "--method", "sampling", "--confidence", 0.999]
        self.assertEqual(self.answer(*sampled, stdin=graph)["confidence"], 0.999)
        self.assertNotIn("stretch", self.rows(*sampled, stdin=graph))

    def test_info(self):
        answer = self.answer("info", "-", "--from", "bridge", stdin=TRIP)
        expected = {"vertices": 4, "edges": 6, "edges_on_paths": 1, "depth": 1, "paths": "1"}
        expected |= {"sources": ["bridge"], "targets": ["work"], "shortest": "6", "longest": "6"}
        self.assertEqual({key: answer[key] for key in expected}, expected)

    def test_threshold(self):
        for words, length in [(["--count", 3], "12"), (["--fraction", "50%"], "11")]:
            self.assertEqual(self.rows("threshold", "-", *words, stdin=TRIP)["threshold"], length)
        self.assertIsNone(self.answer("threshold", "-", "--count", 5, stdin=TRIP)["lower"])


class Paths(CommandTest):
    def test_names_are_words_and_parallel_edges_are_numbered(self):
        self.assertEqual(
            self.text("list", "-", stdin=TRIP),
            '10\thome bridge work\n11\thome "old town" work\n'
            "12\thome [5] work\n20\thome [4] work\n",
        )

    def test_a_person_is_told_the_weight(self):
        _, screen = on_terminal("list", self.file("trip.csv", TRIP))
        self.assertRegex(screen, "nearpath: weight: .*minutes")

    def test_only_a_list_cut_short_gives_the_total(self):
        self.assertIn("listed 2 of 4 paths", self.finish("list", "-", "-n", 2, stdin=TRIP).stderr)
        self.assertEqual(self.finish("list", "-", "-n", 4, stdin=TRIP).stderr, "")
        done = self.finish("list", "-", "-n", 1, stdin=chain(*[[1, 1]] * 100))
        self.assertIn(str(2**100), done.stderr)

    def test_an_empty_stream_says_so(self):
        for verb in ("list", "sample"):
            self.assertIn("no path qualifies", self.refusal(0, verb, "-", "--max", 9, stdin=TRIP))

    def test_long_paths_with_names_of_every_size(self):
        """More edges than the printer remembers, so that its entries are replaced."""
        draw = random.Random(1).randrange
        names = ["n" * draw(40) + str(i) for i in range(70000)]
        graph = "".join(f"{u} {v} 1\n" for u, v in zip(names, names[1:]))
        path = self.file("long.txt", graph + f"{names[0]} {names[2]} 9\n")
        routes = [names, [names[0], *names[2:]]]
        listed = [line.split("\t")[1].split() for line in self.text("list", path).splitlines()]
        self.assertTrue(listed == routes)
        first, second = self.answers("list", path)
        self.assertTrue([first["vertices"], second["vertices"]] == routes)
        self.assertTrue(second["edges"] == [69999, *range(2, 69999)])

    def test_every_path_is_listed_once(self):
        paths = self.answers("list", "-", stdin=chain(*[[0, 1]] * 12))
        choices = itertools.product(*[(2 * i, 2 * i + 1) for i in range(12)])
        self.assertEqual(Counter(tuple(path["edges"]) for path in paths), Counter(choices))

    def test_a_terminal_keeps_the_rows_of_an_alignment_together(self):
        first, second = (self.file(f"{x}.fa", f">{x}\n{x * 100}\n") for x in "AC")
        scores = ["--match", 1, "--mismatch", 0, "--gap-open", -1, "--gap-extend", -1]
        _, screen = on_terminal("list", "--as", "align", first, second, *scores, "--within", 0)
        rows = [line.split()[1] for line in screen.splitlines()[1:5]]
        self.assertEqual(rows, ["A" * 68, "C" * 68, "A" * 32, "C" * 32])

    def test_the_seed_decides_the_samples(self):
        def draw(*words):
            return self.text("sample", "-", "--max", 6e9, "-n", 50, *words, stdin=subsets(40))

        self.assertEqual(draw("--seed", 5, "--threads", 1), draw("--seed", 5, "--threads", 3))
        self.assertNotEqual(draw("--seed", 5), draw("--seed", 6))

    def test_edges_in_every_form(self):
        question = ["edges", "-", "--max", 12]
        edges = self.answer(*question, stdin=TRIP)["edges"]
        self.assertEqual(sorted(edge["edge"] for edge in edges), [0, 1, 2, 3, 5])
        for edge in edges:
            self.assertAlmostEqual(edge["share"], 1 / 3)
        table = csv.DictReader(io.StringIO(self.text(*question, "--csv", stdin=TRIP)))
        self.assertEqual([float(row["share"]) for row in table], [e["share"] for e in edges])
        self.assertEqual(self.text(*question, "-n", 2, stdin=TRIP).count("33.33%"), 2)
        drawing = self.folder / "shares.dot"
        self.finish(*question, "-o", drawing, stdin=TRIP)
        self.assertEqual(self.answer("count", drawing, "--weight", "hops")["lower"], "3")

    def test_export_gives_the_same_answers(self):
        exported = self.text("export", "-", stdin=TRIP)
        self.assertEqual(self.text("list", "-", stdin=exported), self.text("list", "-", stdin=TRIP))


class Curves(CommandTest):
    def test_profile_is_csv_in_a_pipe(self):
        printed = self.text("profile", "-", stdin=chain(*[[0, 1]] * 3))
        self.assertEqual(printed, "limit,lower,upper\n0,1,1\n1,4,4\n2,7,7\n3,8,8\n")

    def test_profile_is_a_chart_on_a_terminal(self):
        graph = self.file("bits.txt", chain(*[[0, 1]] * 60))
        status, screen = on_terminal("profile", graph)
        self.assertEqual(status, 0)
        blocks = [line.count("█") for line in screen.splitlines() if "█" in line]
        self.assertEqual(blocks, sorted(set(blocks)))
        self.assertEqual(len(blocks), 10)
        self.assertTrue(on_terminal("profile", graph, locale="C")[1].isascii())

    def plot(self, *arguments, **options):
        path = self.folder / "plot.svg"
        self.finish(*arguments, "--plot", path, **options)
        self.assertNotRegex(path.read_text(encoding="utf-8"), r"nan|inf")
        return ElementTree.parse(path).getroot()

    def test_the_plot_has_a_log_axis_a_band_and_the_optimum(self):
        picture = self.plot("profile", "-", stdin=chain([0, *[1] * 9, *[2] * 90]))
        self.assertIn("optimum 0", [text.text for text in picture.iter(SVG + "text")])
        one, ten, hundred = (float(dot.get("cy")) for dot in picture.iter(SVG + "circle"))
        self.assertGreater(one, ten)
        self.assertAlmostEqual(one - ten, ten - hundred, delta=0.2)
        self.assertEqual(len(picture.find(SVG + "polygon").get("points").split()), 6)

    def test_odd_curves_are_still_pictures(self):
        for graph, words in [
            ("s t 0\n", []),
            ("s t 1\n", ["--from", "t", "--to", "s"]),
            (chain([10**30, 10**30 + 1]), []),
            (chain(*[[0, -1]] * 1500), ["--longest", "--points", 5]),
        ]:
            self.assertEqual(self.plot("profile", "-", *words, stdin=graph).tag, SVG + "svg")

    def test_robust(self):
        graph = chain([(10, 40), (40, 10), (12, 12), (40, 40)])
        question = ["robust", "-", "--weight", "1,2"]
        self.assertEqual(self.rows(*question, stdin=graph)["path"], "v0 [2] v1")
        self.assertEqual(self.rows(*question, "--additive", stdin=graph)["gap"], "2")
        picture = self.plot(*question, stdin=graph)
        self.assertIn("best 1.2", [text.text for text in picture.iter(SVG + "text")])


class NamesStayText(CommandTest):
    NAMES = ("=1+1", "@x", "-a", 'q"\\', "<b>&amp;", "\x1b[2J\x07", "\x9b1m\u202e", "né 東")

    def setUp(self):
        super().setUp()
        table = io.StringIO()
        rows = [(u, v, 1) for u, v in zip(self.NAMES, self.NAMES[1:])]
        csv.writer(table).writerows([("from", "to", "w<\x1b&>"), *rows])
        self.question = [self.file("names.csv", table.getvalue())]

    def test_json_keeps_them(self):
        self.assertEqual(tuple(self.answer("list", *self.question)["vertices"]), self.NAMES)

    def test_no_control_character_reaches_a_terminal(self):
        extra = {"threshold": ["--count", 1], "robust": ["--weight", "1,hops"]}
        commands = [[verb, *extra.get(verb, [])] for verb in VERBS]
        for words in [*commands, ["list", "--json"], ["edges", "--dot"]]:
            with self.subTest(words):
                status, screen = on_terminal(*words, *self.question)
                self.assertEqual(status, 0, screen)
                self.assertNotRegex(screen.replace("\x1b[K", ""), "[\x1b\x07\x9b\u202e]")

    def test_messages_spell_out_what_is_not_text(self):
        message = self.refusal(1, "count", self.folder / "a\x1b\udcff.csv")
        self.assertIn(r"a\x1b\xff.csv", message)

    def test_no_cell_is_a_formula(self):
        rows = list(csv.DictReader(io.StringIO(self.text("edges", *self.question, "--csv"))))
        names = {row["from"] for row in rows}
        self.assertLessEqual({"'=1+1", "'@x", "'-a", 'q"\\'}, names)

    def test_pictures_parse(self):
        plot, drawing = self.folder / "plot.svg", self.folder / "shares.dot"
        self.finish("profile", *self.question, "--plot", plot)
        self.assertIn(r"<\x1b&>", "".join(ElementTree.parse(plot).getroot().itertext()))
        self.finish("edges", *self.question, "-o", drawing)
        self.assertEqual(self.answer("info", drawing, "--weight", "hops")["depth"], 7)


if __name__ == "__main__":
    unittest.main()
