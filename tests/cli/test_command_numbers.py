"""Huge weights, long amounts, and what is printed about them."""

import random
import re
from fractions import Fraction
from xml.etree import ElementTree

from harness import CommandTest, chain

SENTINELS = ["1e30", "3.4028235e38", "1.7976931348623157e308", f"{1.7976931348623157e308:f}"]


class HugeWeights(CommandTest):
    def test_optima_are_true(self):
        for huge in SENTINELS:
            graph = chain([7, 2, huge])
            info = self.answer("info", "-", stdin=graph)
            self.assertEqual(info["shortest"], "2")
            self.assertAlmostEqual(Fraction(info["longest"]) / Fraction(huge), 1, places=30)
            info = self.answer("info", "-", "--longest", stdin=chain([7, 2, "-" + huge]))
            self.assertEqual(info["longest"], "7")

    def test_a_long_length_is_exact_in_json_and_short_for_a_person(self):
        graph = chain([1, "1e300"], [0.5])
        longest = self.answer("info", "-", stdin=graph)["longest"]
        self.assertEqual(Fraction(longest), 10**300 + Fraction(1, 2))
        self.assertEqual(self.rows("info", "-", stdin=graph)["longest"], "about 1e+300")

    def test_several_weights(self):
        for huge in SENTINELS:
            graph = chain([7, 2, huge])
            for weights, limits, place in [("1,hops", "10,5", 0), ("hops,1", "5,10", 1)]:
                question = ["-", "--weight", weights, "--max", limits]
                count = self.answer("count", *question, stdin=graph)
                self.assertEqual((count["lower"], count["upper"]), ("2", "2"))
                self.assertEqual(count["optimum"][place], "2")
            question = ["-", "--weight", "1,hops", "--max", "10,5", "-n", 1]
            self.assertEqual(self.answer("list", *question, stdin=graph)["length"][0], "2")

    def test_any_number_of_scales(self):
        graph = chain([1, 2, *(f"1e{40 * k}" for k in range(1, 40))])
        for limit, count in [(["--max", "1.5"], "1"), (["--min", "1.5"], "40")]:
            answer = self.answer("count", "-", *limit, stdin=graph)
            self.assertEqual((answer["lower"], answer["upper"]), (count, count))
        self.assertEqual(self.answer("threshold", "-", "--count", 2, stdin=graph)["upper"], "2")
        first = self.answer("profile", "-", stdin=graph)["points"][0]
        self.assertEqual((first["limit"], first["lower"], first["upper"]), ("1", "1", "1"))

    def test_a_huge_weight_on_every_path(self):
        graph = chain(["1e300"], *[[1, 0]] * 60)
        count = self.answer("count", "-", "--within", 1, stdin=graph)
        self.assertEqual((count["lower"], count["upper"]), ("61", "61"))
        self.assertEqual(Fraction(count["limit"]), 10**300 + 1)

    def test_a_minimum_passes_over_countless_ordinary_paths(self):
        graph = chain([0, "1e300"], *[[0, 1]] * 60, [0, "2e300"])
        lines = self.text("list", "-", "--min", 60, "-n", 2, "--time-limit", 20, stdin=graph)
        lengths = [Fraction(line.split("\t")[0]) for line in lines.splitlines()]
        self.assertEqual([lengths[0], lengths[1] // 10**300], [60, 1])
        line = self.text("list", "-", "--min", 61, "-n", 1, "--time-limit", 20, stdin=graph)
        self.assertEqual(Fraction(line.split("\t")[0]) // 10**300, 1)

    def test_spanning_trees(self):
        graph = "a b 1\nb c 2\na c 1.7e308\na c 2.5\n"
        for limit, count in [([], "5"), (["--max", 3.5], "2"), (["--within", 0], "1")]:
            answer = self.answer("count", "-", "--of", "trees", *limit, stdin=graph)
            self.assertEqual(
                (answer["optimum"], answer["lower"], answer["upper"]), ("3", count, count)
            )

    def test_cancelling_weights(self):
        graph = chain(["1e35"], ["-1e35"], [4321])
        profile = self.answer("profile", "-", "--within", "1000%", stdin=graph)
        self.assertEqual(profile["optimum"], "4321")
        self.assertEqual([(p["limit"], p["lower"]) for p in profile["points"]], [("47531", "1")])

    def test_robust(self):
        for huge in SENTINELS:
            graph = chain([(10, 40), (40, 10), (12, 12), (40, 40), (huge, 35)])
            answer = self.answer("robust", "-", stdin=graph)
            self.assertEqual((answer["ratio"], answer["similarity"]), ("1.2", 1.25))
            self.assertEqual(answer["path"]["edges"], [2])


class Amounts(CommandTest):
    def test_any_length_is_compared_exactly(self):
        graph = self.file("bits.txt", chain(*[[0, 1]] * 150))
        for amount, threshold in [(2**150, "150"), (2**150 - 1, "149"), (2**150 + 1, None)]:
            answer = self.answer("threshold", graph, "--count", amount, "--method", "exact")
            self.assertEqual((answer["lower"], answer["upper"]), (threshold, threshold))

    def test_long_fractions(self):
        graph = self.file("two.txt", chain([1, 2]))
        for fraction, threshold in [("0.5" + "0" * 2000, "1"), ("0.5" + "0" * 2000 + "1", "2")]:
            answer = self.answer("threshold", graph, "--fraction", fraction)
            self.assertEqual((answer["lower"], answer["upper"]), (threshold, threshold))
        over = "1." + "0" * 50 + "1"
        self.assertIn("at most 1", self.refusal(2, "threshold", graph, "--fraction", over))


class Reports(CommandTest):
    def test_the_first_point_of_a_spectral_profile_converges(self):
        draw = random.Random(5).random
        graph = chain(*([draw(), draw()] for _ in range(100)))
        profile = self.answer("profile", "-", "--points", 4, "--method", "spectral", stdin=graph)
        self.assertEqual((profile["points"][0]["lower"], profile["points"][0]["upper"]), ("1", "1"))

    def test_an_undecided_tie_comes_with_a_remedy_that_works(self):
        third = "0." + "3" * 50  # more digits than a weight keeps
        graph = self.file("tie.txt", chain([third, third, 1]))
        note = self.finish("count", graph, "--within", 0, status=3).stderr
        (gap,) = re.findall(r"loosen the limit by (1e-\d+)", note)
        answer = self.answer("count", graph, "--within", gap)
        self.assertEqual((answer["lower"], answer["upper"]), ("2", "2"))

    def test_the_total_of_a_cut_list_is_readable(self):
        note = self.finish("list", "-", "-n", 2, stdin=chain(*[[0, 1]] * 1000)).stderr
        self.assertRegex(note, r"^nearpath: listed 2 of about 1\.07\d*e\+301 paths\n$")

    def test_robust_draws_only_the_points_that_it_computed(self):
        picture = self.folder / "curve.svg"
        graph = chain([(10, 40), (40, 10), (12, 12), (13, 13), (40, 40)])
        answer = self.answer("robust", "-", "--plot", picture, stdin=graph)
        shapes = list(ElementTree.parse(picture).iter())
        dots = [shape for shape in shapes if shape.tag.endswith("circle")]
        self.assertEqual(len(dots), len(answer["points"]))
        self.assertFalse([shape for shape in shapes if shape.get("class") in ("band", "estimate")])

    def test_other_picture_formats_are_refused_before_any_work(self):
        for name in ["p.png", "p.PDF", "p.svg.jpeg"]:
            picture = self.folder / name
            note = self.refusal(2, "profile", self.folder / "absent.txt", "--plot", picture)
            self.assertIn("SVG only", note)
            self.assertFalse(picture.exists())
