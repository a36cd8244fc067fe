"""Certified shares of edges on deep random graphs, against exact counts in Python's integers."""

import itertools
import os
import random
import unittest
from fractions import Fraction

from harness import CommandTest

CASES = max(1, round(12 * float(os.environ.get("NEARPATH_TEST_EFFORT", "1"))))
FIRST_SEED = int(os.environ.get("NEARPATH_TEST_SEED", "0"))

# A weight with this tail has to be rounded. It moves no path across a limit of n + 0.5.
TAIL = "." + "0" * 35 + "1"


def masses_by_length(edges, start, size):
    """For each vertex, the mass of the paths from the start. The edges are in an order of paths."""
    masses = {start: [1] + [0] * (size - 1)}
    for tail, head, weight, mass in edges:
        own = masses.setdefault(head, [0] * size)
        own[weight:] = [a + mass * b for a, b in zip(own[weight:], masses.get(tail, [0] * size))]
    return masses


def exact_shares(edges, target, limit):
    before = masses_by_length(edges, 0, limit + 1)
    mirrored = [(head, tail, weight, mass) for tail, head, weight, mass in reversed(edges)]
    after = masses_by_length(mirrored, target, limit + 1)
    total = sum(before[target])
    for tail, head, weight, mass in edges:
        within = list(itertools.accumulate(after[head]))[: max(limit + 1 - weight, 0)]
        yield Fraction(mass * sum(a * b for a, b in zip(before[tail], reversed(within))), total)


class Shares(CommandTest):
    def check(self, seed):
        draw = random.Random(seed)
        width, depth, top = draw.randint(1, 3), draw.randint(20, 60), draw.choice([4, 30, 99])
        layers = [[0], *(range(1 + i * width, 1 + (i + 1) * width) for i in range(depth))]
        layers.append([layers[-1][-1] + 1])
        edges = [
            (tail, head, draw.randrange(top), draw.randint(1, 9) if seed % 2 else 1)
            for tails, heads in zip(layers, layers[1:])
            for head in heads
            for tail in [*tails, draw.choice(tails)]
        ]
        shortest = {0: 0}
        for tail, head, weight, _ in edges:
            shortest[head] = min(shortest.get(head, depth * top + top), shortest[tail] + weight)
        target = layers[-1][0]
        limit = shortest[target] + draw.randint(top, depth * top // 3)
        tail_digits = TAIL * (seed % 3 == 0)
        text = "from,to,cost,mass\n" + "".join(
            f"{tail},{head},{weight}{tail_digits},{mass}\n" for tail, head, weight, mass in edges
        )
        eps = draw.choice([0.1, 0.01, 0.001])
        options = ["--weight", "cost", "--mass", "mass", "--max", f"{limit}.5", "--eps", eps]
        answer = self.answer("edges", "-", *options, "--method", "spectral", stdin=text)
        self.assertEqual((answer["guarantee"], answer["converged"]), ("certified", True))
        rows = {row["edge"]: row for row in answer["edges"]}
        for edge, share in enumerate(exact_shares(edges, target, limit)):
            row = rows.get(edge, {"share": 0, "lower": 0, "upper": 0})
            self.assertTrue(row["lower"] <= share <= row["upper"], (edge, float(share), row))
            self.assertLessEqual(max(row["upper"] - row["share"], row["share"] - row["lower"]), eps)

    def test_bounds_hold_and_are_tight(self):
        for seed in range(FIRST_SEED, FIRST_SEED + CASES):
            with self.subTest(seed=seed):
                self.check(seed)


if __name__ == "__main__":
    unittest.main()
