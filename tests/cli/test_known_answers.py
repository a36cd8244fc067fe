"""Answers that were worked out by plain counting, apart from nearpath."""

import json
import math
import unittest
from collections import Counter
from decimal import Decimal

from harness import CommandTest, chain


class Known(CommandTest):
    def assert_count(self, count, *arguments, **options):
        """The exact method must find the count, and the planner enclose it to 1%."""
        exact = self.answer("count", *arguments, "--method", "exact", **options)
        self.assertEqual((exact["lower"], exact["upper"]), (str(count), str(count)))
        self.assertEqual(exact["guarantee"], "exact")
        planned = self.answer("count", *arguments, **options)
        self.assert_holds(planned, count)
        self.assertLessEqual(Decimal(planned["upper"]), Decimal("1.01") * Decimal(planned["lower"]))


class Small(Known):
    def test_decimals_tie_exactly(self):
        self.assert_count(2, "-", "--max", "0.3", stdin="s a 0.1\na t 0.2\ns t 0.3\n")

    def test_the_path_of_fewest_edges_may_be_too_long(self):
        self.assert_count(1, "-", "--max", 2, stdin="s t 9\ns a 1\na t 1\n")

    def test_parallel_edges_are_different_paths(self):
        graph = "A B 3\nA B 2\n"
        self.assert_count(2, "-", "--max", 3, stdin=graph)
        paths = self.answers("list", "-", "--max", 3, stdin=graph)
        self.assertEqual([(p["length"], p["edges"]) for p in paths], [("2", [1]), ("3", [0])])

    def test_edges_within_the_limit_make_paths_beyond_it(self):
        self.assert_count(5, "-", "--within", 1, stdin=chain(*[[0, 1]] * 4))

    def test_window(self):
        self.assert_count(3, "-", "--min", 3, "--max", 4, stdin=chain([1, 2], [1, 2]))

    def test_two_limits(self):
        graph = chain(*[[(1, 3), (3, 1)]] * 2)
        self.assert_count(2, "-", "--weight", "1,2", "--max", "4,4", stdin=graph)
        for weight in (1, 2):
            self.assert_count(3, "-", "--weight", weight, "--max", 4, stdin=graph)

    def test_several_ends(self):
        self.assert_count(3, "-", "--min", 5, stdin="a x 3\nb x 4\nx y 2\nx z 1\n")

    def test_counts_past_64_bits(self):
        self.assert_count(2**100, "-", stdin=chain(*[[1, 1]] * 100))
        self.assert_count(28453041475240576740, self.generated("grid", 35))

    def test_samples_are_uniform_over_paths_not_over_choices(self):
        graph = "s t 1\ns a 1\n" + "a t 1\n" * 3
        drawn = self.answers("sample", "-", "-n", 4000, stdin=graph)
        direct = sum(path["edges"] == [0] for path in drawn)
        self.assertLess(abs(direct - 1000), 5 * math.sqrt(4000 * 3 / 16))

    def test_robust(self):
        edges = [(10, 40), (11, 40), (40, 10), (40, 11), (12, 12), (13, 13), *[(40, 40)] * 4]
        answer = self.answer("robust", "-", "--weight", "1,2", stdin=chain(edges))
        self.assertEqual(Decimal(answer["ratio"]), Decimal("1.3"))
        self.assertAlmostEqual(answer["similarity"], 5 / 4)
        self.assertEqual({Decimal(end) for end in answer["meet"].values()}, {Decimal("1.2")})
        self.assertIn(answer["path"]["edges"], ([4], [5]))

    def alignment(self, first, second):
        files = [self.file(f"{i}.fa", f">s{i}\n{s}\n") for i, s in enumerate([first, second])]
        scores = ["--match", 0, "--mismatch", -1, "--gap-open", -1, "--gap-extend", -1]
        return ["--as", "align", *files, *scores]

    def test_optimal_alignments_past_64_bits(self):
        question = self.alignment("A" * 70, "A" * 35)
        self.assert_count(112186277816662845432, *question, "--within", 0)

    def test_suboptimal_alignments(self):
        for count, limit in [(3, ["--min", -2]), (7, ["--min=-3"]), (13, [])]:
            self.assert_count(count, *self.alignment("AC", "CA"), *limit)

    def test_state_sequences(self):
        model = {
            "startprob": [0.5, 0.5],
            "transmat": [[0.9, 0.1], [0.1, 0.9]],
            "emissionprob": [[1], [1]],
        }
        files = self.file("model.json", json.dumps(model)), self.file("seen.txt", "0 0 0\n")
        paths = self.answers("list", "--as", "hmm", *files)
        chances = Counter(round(math.exp(float(path["length"])), 6) for path in paths)
        self.assertEqual(list(chances.items()), [(0.405, 2), (0.045, 4), (0.005, 2)])


class RealFiles(Known):
    def test_circuits(self):
        multiplier = self.data("circuits/c6288.bench")
        self.assert_count(64424509440, multiplier, "--min", 124)
        self.assert_count(439523599187968, multiplier, "--min", 120)
        self.assert_count(18554664022472862464, multiplier, "--min", 100)
        self.assert_count(46656, self.data("circuits/c432.bench"), "--min", 15)
        printed = self.text("count", multiplier, "--min", 120, "--method", "exact")
        self.assertIn("439523599187968", printed.split())

    def test_cost_and_resource(self):
        question = [self.data("roads/rcsp3.txt"), "--from", 1, "--to", 100, "--weight", "1,2"]
        self.assert_count(231399, *question, "--max", "20,17")
        self.assert_count(22479807783400, *question, "--max", "60,60")

    def test_haemoglobins(self):
        files = self.data("sequences/alpha.faa"), self.data("sequences/beta.faa")
        scores = ["--matrix", "BLOSUM62", "--gap-open", -10, "--gap-extend", -0.5]
        for within, count in [(0, 2), (5, 18), (20, 4342), (50, 91141826)]:
            self.assert_count(count, "--as", "align", *files, *scores, "--within", within)

    def test_knapsacks(self):
        self.assert_count(6844986, "--as", "knapsack", self.data("knapsack/knapPI_1_100_1000_1"))
        similar = self.data("knapsack/kplib-similar-weights-n50.kp")
        self.assert_count(499744650202436, "--as", "knapsack", similar)


if __name__ == "__main__":
    unittest.main()
