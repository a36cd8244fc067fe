"""Random graphs with far too many paths to list, against their exact distribution of lengths.

Only at such depths do frequencies fade, edges get pruned and rounding errors add up.
"""

import bisect
import itertools
import os
import random
import unittest
from fractions import Fraction

from harness import CommandTest, run, strict_json

CASES = max(1, round(40 * float(os.environ.get("NEARPATH_TEST_EFFORT", "1"))))
FIRST_SEED = int(os.environ.get("NEARPATH_TEST_SEED", "0"))
METHODS = ["spectral", "auto", "spectral", "staircase"]
CELL = 32  # bytes for the number of paths of one length

WEIGHTS = [
    lambda draw: draw.randrange(400),
    lambda draw: draw.randrange(4),
    # Frequencies that have faded come back near the multiples of 1/50.
    lambda draw: 50 * draw.randrange(8) + (draw.random() < 0.1),
    lambda draw: draw.choice([0, 300]) + draw.randrange(12),
    lambda draw: min(int(10 * draw.paretovariate(1)), 600),
    lambda draw: draw.randrange(300, 400) * (draw.random() < 0.97),
]


class Case:
    """Layers, with some edges that skip a few. The edges are sorted by their heads."""

    def __init__(self, seed):
        self.draw = draw = random.Random(seed)
        weight = draw.choice(WEIGHTS)
        width, depth = draw.randint(1, 6), draw.randint(20, 70)
        layers = [[0], *(range(1 + i * width, 1 + (i + 1) * width) for i in range(depth))]
        self.edges = []
        for place, layer in enumerate(layers[1:]):
            for head, _ in itertools.product(layer, range(draw.randint(2, 4))):
                back = draw.randrange(min(place, 5) + 1) if draw.random() < 0.03 else 0
                self.edges.append((draw.choice(layers[place - back]), head, weight(draw)))
        self.target = layers[-1][-1]
        self.running = list(itertools.accumulate(self.counts_by_length()))
        self.method = METHODS[seed % len(METHODS)]
        self.eps = draw.choice(["1", "0.1", "0.01", "0.001"])

    def counts_by_length(self):
        """A polynomial in the length, kept as the digits of one integer."""
        paths = {0: 1}
        for tail, head, weight in self.edges:
            paths[head] = paths.get(head, 0) + (paths[tail] << 8 * CELL * weight)
        packed = paths[self.target]
        raw = packed.to_bytes(packed.bit_length() // 8 + 1, "little")
        return [int.from_bytes(raw[i : i + CELL], "little") for i in range(0, len(raw), CELL)]

    def up_to(self, limit):
        return self.running[min(int(limit), len(self.running) - 1)] if limit >= 0 else 0

    def some_limit(self):
        """From the optimum to the bulk, evenly in the logarithm of the count."""
        return bisect.bisect_left(self.running, self.running[-1] ** self.draw.random())

    def ask(self, verb, *options):
        text = "".join(f"{tail} {head} {weight}\n" for tail, head, weight in self.edges)
        ends = ["--from", 0, "--to", self.target]
        how = ["--method", self.method, "--eps", self.eps, "--json"]
        done = run(verb, "-", *ends, *options, *how, stdin=text)
        if done.returncode not in (0, 3):
            raise AssertionError(done.stderr)
        return strict_json(done.stdout)


class DeepGraphs(CommandTest):
    def check(self, case, interval, truth, converged):
        self.assert_holds(interval, truth)
        if converged:
            lower, upper = Fraction(interval["lower"]), Fraction(interval["upper"])
            self.assertLessEqual(upper, lower * (1 + Fraction(case.eps)))

    def check_count(self, case, options, truth):
        answer = case.ask("count", *options)
        if answer["guarantee"] != "probabilistic":
            self.check(case, answer, truth, answer["converged"])
        return answer["converged"]

    def test_every_interval_holds_the_count_and_is_tight(self):
        converged = 0
        for seed in range(FIRST_SEED, FIRST_SEED + CASES):
            with self.subTest(seed=seed):
                case = Case(seed)
                low, high = sorted([case.some_limit(), case.some_limit()])
                reached = self.check_count(case, ["--max", high], case.up_to(high))
                self.assertTrue(reached or case.method == "spectral")
                converged += reached
                self.check_count(case, ["--min", high], case.running[-1] - case.up_to(high - 1))
                window = case.up_to(high) - case.up_to(low - 1)
                self.check_count(case, ["--min", low, "--max", high], window)
                profile = case.ask("profile", "--max", high, "--points", 12)
                for point in profile["points"]:
                    truth = case.up_to(Fraction(point["limit"]))
                    self.check(case, point, truth, profile["converged"])
                wanted = case.draw.randint(1, case.up_to(high))
                found = case.ask("threshold", "--count", wanted)
                least = bisect.bisect_left(case.running, wanted)
                self.assertTrue(Fraction(found["lower"]) <= least <= Fraction(found["upper"]))
        self.assertGreater(converged, 0.9 * CASES)


if __name__ == "__main__":
    unittest.main()
