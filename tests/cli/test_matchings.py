"""Matchings through the command, on graphs with known answers."""

import itertools
import math
import random
import unittest

from harness import CommandTest

PERFECT = ["--of", "perfect-matchings"]
ANY = ["--of", "matchings"]


def edge_list(edges):
    return "".join(" ".join(map(str, edge)) + "\n" for edge in edges)


def complete(count, name=""):
    return [(f"{name}v{a}", f"{name}v{b}", 1) for a, b in itertools.combinations(range(count), 2)]


class Matchings(CommandTest):
    def assert_exactly(self, count, *arguments, **options):
        answer = self.answer("count", *arguments, "--method", "exact", **options)
        self.assertEqual((answer["lower"], answer["upper"]), (str(count), str(count)))

    def test_the_grid_has_its_known_counts(self):
        grid = self.generated("grid", 8, "--top", 1000)
        for count, question in [
            (12988816, PERFECT),
            (30359, [*PERFECT, "--within", "20%"]),
            (179788343101980135, ANY),
            (8893465, [*ANY, "--longest", "--within", "10%"]),
        ]:
            self.assert_exactly(count, grid, *question)
            for method in ("auto", "spectral", "staircase"):
                answer = self.answer("count", grid, *question, "--method", method)
                self.assert_holds(answer, count)
                self.assertTrue(answer["converged"])

    def test_a_larger_grid_is_certified(self):
        question = [self.generated("grid", 12, "--top", 1000), *PERFECT, "--within", "20%"]
        exact = self.answer("count", *question, "--method", "exact")
        answer = self.answer("count", *question)
        self.assert_holds(answer, int(exact["lower"]))
        self.assertTrue(answer["converged"])
        self.assertIn(answer["guarantee"], ("exact", "certified"))
        self.assert_holds(answer["total"], 53060477521960000)

    def test_graphs_in_pieces_multiply(self):
        pieces = edge_list(edge for piece in range(30) for edge in complete(6, f"p{piece}"))
        self.assert_exactly(15**30, "-", *PERFECT, stdin=pieces)
        self.assert_exactly(76**30, "-", *ANY, stdin=pieces)
        self.assert_exactly(0, "-", *PERFECT, "--avoid", "p0v0", "--avoid", "p1v0", stdin=pieces)

    def test_masses_give_a_permanent(self):
        cells = [(f"r{i}", f"c{j}", 1, int(i != j)) for i in range(10) for j in range(10)]
        table = "from to weight mass\n" + edge_list(cells)
        derangements = round(math.factorial(10) / math.e)
        self.assert_exactly(derangements, "-", *PERFECT, "--mass", "mass", stdin=table)

    def test_assignments_come_best_first(self):
        draw = random.Random(1).randrange
        cost = [[draw(-50, 100) for _ in range(6)] for _ in range(6)]
        table = edge_list((f"r{i}", f"c{j}", cost[i][j]) for i in range(6) for j in range(6))
        orders = itertools.permutations(range(6))
        lengths = sorted(sum(cost[i][j] for i, j in enumerate(order)) for order in orders)
        listed = self.answers("list", "-", *PERFECT, "-n", 1000, stdin=table)
        self.assertEqual([int(one["length"]) for one in listed], lengths)

    def test_the_robust_matching_is_good_by_both_weights(self):
        table = "a b 5 20\nc d 5 20\na c 20 5\nb d 20 5\na d 6 6\nb c 6 7\n" + "a b 35 20\n" * 2
        answer = self.answer("robust", "-", *PERFECT, "--weight", "1,2", stdin=table)
        self.assertEqual((float(answer["ratio"]), float(answer["similarity"])), (1.3, 5 / 4))
        self.assertEqual(answer["path"]["length"], ["12", "13"])

    def test_a_wide_graph_is_refused_with_the_reason(self):
        grid = self.generated("grid", 90)
        for verb in ("count", "list", "info"):
            self.assertRegex(self.refusal(1, verb, grid, *ANY), r"too wide.* 91 vertices.*remove")

    def test_a_memory_limit_leaves_a_true_interval(self):
        question = ["count", "-", *PERFECT, "--max-memory", "3M"]
        answer = self.answer(*question, stdin=edge_list(complete(26)), status=3)
        self.assert_holds(answer, math.prod(range(1, 26, 2)))


if __name__ == "__main__":
    unittest.main()
