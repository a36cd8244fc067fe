"""Simple paths: known answers, graphs beyond a plain search, and what cannot be answered."""

import itertools
import math
import random
import unittest
from decimal import Decimal

from harness import CommandTest, strict_json

SIMPLE = ["--of", "simple-paths"]
BOTH_WAYS = [*SIMPLE, "--undirected", "both"]
SAMPLING = ["--method", "sampling", "--eps", "0.1"]


def ends(source, target):
    return ["--from", source, "--to", target]


def complete(size):
    return "".join(f"{u} {v} 1\n" for u, v in itertools.combinations(range(size), 2))


class SimplePaths(CommandTest):
    def grid(self, side):
        file = self.generated("grid", side, "--top", 1000)
        return [file, *BOTH_WAYS, *ends(0, side * side - 1)]

    def rome(self):
        return [self.data("roads/rome99.gr"), *SIMPLE, *ends(1, 3353)]

    def assert_exact(self, count, *arguments, **options):
        answer = self.answer("count", *arguments, **options)
        self.assertEqual((answer["guarantee"], answer["lower"]), ("exact", str(count)))

    def assert_counts(self, count, *arguments, **options):
        self.assert_holds(self.answer("count", *arguments, **options), count)

    def assert_overlaps(self, estimate, standard_error, *arguments):
        answer = self.answer("count", *arguments)
        self.assertLessEqual(float(answer["lower"]), estimate * (1 + 4 * standard_error))
        self.assertGreaterEqual(float(answer["upper"]), estimate * (1 - 4 * standard_error))

    def test_small_graphs(self):
        question = ["-", *BOTH_WAYS, *ends("s", "t")]
        self.assert_exact(4, *question, "--max", 8, stdin="s a 2\ns b 3\na b 1\na t 4\nb t 2\n")
        self.assert_exact(4, *question, "--within", 0, stdin="s a 1\ns b 1\na b 0\na t 1\nb t 1\n")

    def test_grids(self):
        self.assert_exact(789360053252, *self.grid(8))
        self.assert_exact(5135, *self.grid(8), "--within", "50%")
        self.assert_exact(41044208702632496804, *self.grid(10))
        self.assert_counts(13250707, *self.grid(10), "--within", "100%")
        self.assert_counts(13250707, *self.grid(10), "--within", "100%", *SAMPLING)

    def test_rome(self):
        for within, count in (("1%", 18), ("2%", 310), ("5%", 107811)):
            self.assert_exact(count, *self.rome(), "--within", within)
        self.assert_overlaps(6.996e7, 0.0012, *self.rome(), "--within", "10%")
        self.assert_overlaps(6.996e7, 0.0012, *self.rome(), "--within", "10%", *SAMPLING)
        self.assert_overlaps(9.16e11, 0.008, *self.rome(), "--within", "20%", "--eps", 0.1)
        paths = self.answers("list", *self.rome(), "-n", 1000)
        self.assertEqual([paths[99]["length"], paths[999]["length"]], ["30761", "31062"])

    def test_a_threshold_on_rome(self):
        found = self.answer("threshold", *self.rome(), "--count", "7e7", "--eps", 0.2)
        self.assertLess(33200, Decimal(found["lower"]))
        self.assertLess(Decimal(found["upper"]), 33450)

    def test_washington(self):
        question = [self.data("roads/DC1.tar.gz"), *SIMPLE, "--weight", 2]
        self.assert_exact(44, *question, "--within", "1%")
        self.assert_overlaps(1.337e8, 0.0006, *question, "--within", "10%", "--eps", 0.05)

    def test_vertices_of_high_degree(self):
        count = sum(math.perm(58, inner) for inner in range(5))
        question = ["-", *BOTH_WAYS, *ends(0, 59), "--max", 5]
        self.assert_counts(count, *question, *SAMPLING, stdin=complete(60))

    def test_masses_beyond_the_range_of_a_double(self):
        for mass, count in (("1e300", "2e1200"), ("1e-300", "2e-900")):
            rows = "".join(
                f"{u},{v},1,{mass}\n" for u, v in ("sa", "sb", "ab", "ba", "at", "bt", "tz")
            )
            question = ["-", *SIMPLE, "--mass", "m", "--max", 4]
            answer = self.answer("count", *question, *SAMPLING, stdin="from,to,w,m\n" + rows)
            self.assertAlmostEqual(
                float(Decimal(answer["estimate"]) / Decimal(count)), 1, delta=0.1
            )

    def test_more_via_vertices_than_are_tracked(self):
        """The Hamiltonian paths between opposite corners of a 5 x 5 grid."""
        via = [word for vertex in range(25) for word in ("--via", vertex)]
        self.assert_exact(104, *self.grid(5), *via)
        self.assertEqual(len(self.answers("list", *self.grid(5), *via, "-n", 200)), 104)

    def test_a_via_vertex_at_the_end_of_a_two_way_road(self):
        """The best walk goes out and back, and a simple path has to return the long way round."""
        text = self.generated("grid", 30, "--top", 1000).read_text()
        text += "0 x 1\nx y 1\ny z 1\nz 899 900000\n"
        question = ["-", *BOTH_WAYS, *ends(1, 899), "--via", "z", "--within", 0]
        answer = self.answer("count", *question, stdin=text)
        first = int(text.split()[2])
        self.assertEqual(int(answer["optimum"]), first + 900003)

    def test_the_longest_paths_need_a_narrow_graph(self):
        hops = ["--longest", "--weight", "hops", "--within", 0]
        self.assert_exact(111712, *self.grid(7), *hops)
        message = self.refusal(1, "count", *self.grid(40), *hops)
        self.assertIn("NP-hard", message)
        self.assertIn("too wide", message)

    def test_negative_weights_without_a_negative_cycle(self):
        """A potential on the vertices keeps all lengths. The graph is too wide for a diagram."""
        draw = random.Random(1)
        height = [0, *(draw.randrange(5000) for _ in range(898)), 0]
        rows = [line.split() for line in self.grid(30)[0].read_text().splitlines()]
        arcs = [(int(u), int(v), int(w)) for a, b, w in rows for u, v in ((a, b), (b, a))]
        text = "".join(f"{u} {v} {w + height[v] - height[u]}\n" for u, v, w in arcs)
        plain = self.answer("count", *self.grid(30), "--within", "3%")
        question = ["-", *SIMPLE, *ends(0, 899), "--within", "3%"]
        self.assert_exact(plain["lower"], *question, stdin=text)

    def test_a_hopeless_count_has_true_bounds_and_advice(self):
        count = sum(math.perm(78, inner) for inner in range(79))
        question = ["count", "-", *BOTH_WAYS, *ends(0, 79), "--json"]
        done = self.finish(*question, stdin=complete(80), status=3)
        self.assertIn("tighter limit", done.stderr)
        self.assert_holds(strict_json(done.stdout), count)

    def test_stops_leave_true_bounds(self):
        question = ["count", *self.grid(10), "--within", "100%", "--eps", "1e-7"]
        for stop in (["--time-limit", 0.05], ["--max-memory", "2M", "--time-limit", 0.5]):
            answer = self.answer(*question, "--method", "sampling", *stop, status=3)
            self.assert_holds(answer, 13250707)


if __name__ == "__main__":
    unittest.main()
