"""Counts that no listing could reach, against intervals from independent prototypes."""

import unittest
from decimal import Decimal

from harness import NEARPATH, CommandTest

SANITIZED = NEARPATH.exists() and b"__asan_init" in NEARPATH.read_bytes()
heavy = unittest.skipIf(SANITIZED, "too slow under a sanitizer")


class Large(CommandTest):
    def assert_overlaps(self, least, most, *arguments):
        """`least` and `most` enclose the count's log10."""
        answer = self.answer("count", *arguments)
        lower, upper = Decimal(answer["lower"]), Decimal(answer["upper"])
        self.assertIn(answer["guarantee"], ("exact", "certified"))
        self.assertLessEqual(lower.log10(), Decimal(most))
        self.assertGreaterEqual(upper.log10(), Decimal(least))
        self.assertLessEqual(upper, Decimal("1.01") * lower)

    def test_grid_of_small_weights(self):
        graph = self.generated("grid", 100, "--top", 1000)
        self.assert_overlaps("47.88894838", "47.88894839", graph, "--within", "50%")

    def test_grid(self):
        self.assert_overlaps("47.85314", "47.85319", self.generated("grid", 100), "--within", "50%")

    @heavy
    def test_grid_of_a_million_vertices(self):
        graph = self.generated("grid", 1000)
        self.assert_overlaps("203.5613", "203.5655", graph, "--within", "10%")
        self.assert_overlaps(
            "470.0995", "470.1037", graph, "--within", "50%", "--max-memory", "500M"
        )

    @heavy
    def test_layers(self):
        graph = self.generated("layered", 1000)
        self.assert_overlaps("233.9200", "233.9243", graph, "--within", "50%")

    def test_complete_graph(self):
        graph = self.generated("complete", 1000)
        self.assert_overlaps("5.5868", "5.5908", graph, "--within", "200%")

    def test_knapsack(self):
        graph = self.generated("knapsack", 10000)
        self.assert_overlaps("2577.3182", "2577.3224", graph, "--max", 1244876117338)

    def test_cluster_at_the_limit(self):
        graph = self.generated("clustered", 200)
        self.assert_overlaps("47.6492", "47.6536", graph, "--max", 50000000023757)

    def test_knapsack_of_heavy_items(self):
        items = self.data("knapsack/n_1200_c_10000000000_g_14_f_0.3_eps_0.1_s_300.in")
        self.assert_overlaps("130.1222", "130.1243", "--as", "knapsack", items)

    def test_knapsack_of_many_items(self):
        items = self.data("knapsack/knapPI_3_10000_1000_1")
        self.assert_overlaps("542.8435", "542.8438", "--as", "knapsack", items)


if __name__ == "__main__":
    unittest.main()
