"""Spanning trees and arborescences through the command: known answers, and the edges of reach."""

import itertools
import unittest
from decimal import Decimal

from harness import CommandTest

TREES = ("--of", "trees")
ROOTED = ("--of", "arborescences", "--from", "0")


def lines(edges):
    return "".join(" ".join(map(str, edge)) + "\n" for edge in edges)


class KnownAnswers(CommandTest):
    def assert_exact(self, count, *arguments, **options):
        answer = self.answer("count", *arguments, **options)
        self.assertEqual(answer["guarantee"], "exact")
        self.assertEqual(Decimal(answer["lower"]), count)

    def assert_certified(self, count, file, within):
        """A count that is given as text is known to six digits."""
        answer = self.answer("count", file, *TREES, "--within", within)
        self.assertIn(answer["guarantee"], ("exact", "certified"))
        lower, upper = Decimal(answer["lower"]), Decimal(answer["upper"])
        doubt = Decimal(count) / 10**5 if isinstance(count, str) else 0
        self.assertLessEqual(lower, Decimal(count) + doubt)
        self.assertGreaterEqual(upper, Decimal(count) - doubt)
        self.assertLessEqual(upper, lower * Decimal("1.01"))
        return answer

    def test_grids(self):
        six, eight = (self.generated("grid", size, "--top", 1000) for size in (6, 8))
        self.assert_exact(32565539635200, six, *TREES)
        self.assert_certified(73470728, six, "20%")
        self.assert_exact(73470728, six, *TREES, "--within", "20%", "--method", "exact")
        self.assert_exact(126231322912498539682594816, eight, *TREES)
        self.assert_certified("1.907617e13", eight, "10%")
        self.assert_certified("9.718777e188", self.generated("grid", 30), "10%")
        self.assert_certified("8.134301e2141", self.generated("grid", 100), "10%")

    def test_berlin52(self):
        berlin = self.data("graphs/berlin52.edges")
        self.assert_exact(52**50, berlin, *TREES)
        self.assertEqual(self.assert_certified("3.147410e5", berlin, "1%")["optimum"], "6078")
        self.assert_certified("3.293135e14", berlin, "5%")
        self.assert_certified("1.730264e30", berlin, "20%")

    def test_rome99(self):
        self.assert_certified("1.529686e1184", self.data("roads/rome99.gr"), "1%")

    def test_long_graphs_are_counted_block_by_block(self):
        size = 20_000
        ring = lines((i, (i + 1) % size, 1) for i in range(size))
        self.assert_exact(size, "-", *TREES, stdin=ring)
        triangles = lines(
            edge
            for i in range(0, 6000, 2)
            for edge in ((i, i + 1, 1), (i + 1, i + 2, 1), (i, i + 2, 1 + i % 4))
        )
        self.assert_exact(3**3000, "-", *TREES, stdin=triangles)
        self.assert_exact(3**1500, "-", *TREES, "--within", 0, stdin=triangles)
        self.assert_exact(2**3000, "-", *ROOTED, stdin=triangles)

    def test_a_best_arborescence_enters_each_cycle_once(self):
        # Rings of four vertices, free to go round either way, lie in a row. Each is entered from
        # either of two vertices of the one before, and then spanned in four ways.
        rings = [range(first, first + 4) for first in range(1, 400, 4)]
        edges = [(0, 1, 5), (0, 3, 5)]
        edges += [
            (ring[i], ring[i - step], 0) for ring in rings for i in range(4) for step in (1, 3)
        ]
        edges += [(a[i], b[i], 5) for a, b in zip(rings, rings[1:]) for i in (0, 2)]
        self.assert_exact(8**100, "-", *ROOTED, "--within", 0, stdin=lines(edges))

    def test_a_total_is_not_sampled(self):
        self.assert_exact(1, "-", *TREES, "--method", "sampling", stdin="a b 1\nb c 2\n")

    def test_masses_give_an_exact_decimal(self):
        table = "from,to,cost,p\na,b,1,0.1\nb,c,1,0.25\na,c,1,3e-30\na,c,2,0.5\n"
        best = Decimal("0.02500000000000000000000000000105")
        self.assert_exact(best, "-", *TREES, "--mass", "p", "--within", 0, stdin=table)


class Limits(CommandTest):
    def test_a_graph_in_pieces_has_no_tree_and_says_why(self):
        for of, reason in ((TREES, "in pieces"), (ROOTED, "does not reach")):
            rows = self.rows("count", "-", *of, stdin="0 1 1\n2 3 1\n")
            self.assertEqual(rows["count"], "0")
            self.assertIn(reason, rows["optimum"])

    def test_the_exact_method_sees_when_the_trees_are_too_many(self):
        pairs = itertools.combinations(range(40), 2)
        complete = lines((i, j, pow(3, 40 * i + j, 1009)) for i, j in pairs)
        words = ["count", "-", *TREES, "--within", "50%", "--method", "exact"]
        self.assertIn("too many to list", self.finish(*words, stdin=complete, status=3).stderr)

    def test_the_spectral_method_takes_one_weight(self):
        edges = "a b 1 3\nb c 2 2\na c 3 1\n"
        words = ["count", "-", *TREES, "--weight", "1,2", "--max", "4,4", "--method", "spectral"]
        self.assertIn("one weight", self.refusal(2, *words, stdin=edges))


if __name__ == "__main__":
    unittest.main()
