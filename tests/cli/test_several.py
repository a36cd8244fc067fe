"""Counting under several limits, from the command."""

import itertools
import random
from decimal import Decimal

from harness import CommandTest, chain, subsets

PAIR = ("--weight", "1,2")


class SeveralLimits(CommandTest):
    def count(self, graph, *options, **settings):
        return self.answer("count", "-", *options, stdin=graph, **settings)

    def test_both_limits_admit_fewer_than_either(self):
        graph = chain([(1, 3), (3, 1)], [(1, 3), (3, 1)])
        self.assertEqual(self.count(graph, *PAIR, "--max", "4,4")["lower"], "2")
        self.assertEqual(self.count(graph, *PAIR, "--max", "4,6")["lower"], "3")
        for method in ("exact", "staircase", "spectral", "sampling"):
            self.assert_holds(self.count(graph, *PAIR, "--max", "4,4", "--method", method), 2)

    def test_cost_and_resource(self):
        words = self.data("roads/rcsp3.txt").read_text().split()
        arcs = words[5 + int(words[0]) :]
        graph = "".join(" ".join(arcs[i : i + 4]) + "\n" for i in range(0, len(arcs), 4))
        for limits, count in (("20,17", 231399), ("60,60", 22479807783400)):
            question = (*PAIR, "--from", "1", "--to", "100", "--max", limits)
            self.assertEqual(self.count(graph, *question)["upper"], str(count))
            for method in ("staircase", "spectral", "sampling"):
                answer = self.count(
                    graph, *question, "--method", method, "--delta", 0, "--eps", 0.1
                )
                self.assert_holds(answer, count)

    def test_the_staircase_states_its_stretch(self):
        options = ("--max", "3e9,3e9", "--method", "staircase", "--delta", 0.2)
        answer = self.count(subsets(14, 2), *PAIR, *options, status=3)
        self.assertEqual(Decimal(str(answer["stretch"])), Decimal("0.2"))
        self.assertFalse(answer["converged"])

    def test_spectral_refuses_what_it_cannot_do(self):
        for limits in (
            ("--weight", "1,2,3", "--max", "2e9,2e9,2e9"),
            (*PAIR, "--max", "3e9,3e9", "--min", "1e9,1e9"),
        ):
            arguments = ("count", "-", *limits, "--method", "spectral")
            self.assertIn(
                "spectral", self.finish(*arguments, stdin=subsets(12, 3), status=2).stderr
            )

    def test_lengths_of_128_bits(self):
        draw = random.Random(2).randrange
        for top in (10**22, 10**33):
            stages = [[(draw(top), draw(top)) for _ in range(2)] for _ in range(12)]
            paths = itertools.product(*stages)
            count = sum(max(map(sum, zip(*path))) <= 6 * top for path in paths)
            for method in ("auto", "staircase", "spectral", "sampling"):
                options = ("--max", f"{6 * top},{6 * top}", "--method", method, "--eps", 0.2)
                self.assert_holds(self.count(chain(*stages), *PAIR, *options), count)

    def test_identical_weights_are_one_limit(self):
        lines = subsets(300).splitlines()
        graph = "".join(f"{line} {line.split()[2]}\n" for line in lines)
        both = self.count(graph, *PAIR, "--max", "5e10,4e10")
        alone = self.count(graph, "--weight", 1, "--max", "4e10")
        self.assertEqual(both["guarantee"], "certified")
        self.assertEqual((both["lower"], both["upper"]), (alone["lower"], alone["upper"]))

    def test_limits_that_hardly_bind_keep_the_certificate(self):
        limits = ("--weight", "1,2,3", "--max", "4e10,9e10,9e10")
        self.assertEqual(self.count(subsets(300, 3), *limits)["guarantee"], "certified")

    def test_limits_that_no_mixture_meets_are_proved_empty(self):
        draw = random.Random(3).randrange
        stages = [[(w, 10**9 - w + draw(1000)) for w in (draw(10**9), 1)] for _ in range(300)]
        answer = self.count(chain(*stages), *PAIR, "--max", "7e10,2.29e11")
        self.assertEqual((answer["upper"], answer["guarantee"]), ("0", "exact"))

    def test_auto_samples_where_no_certificate_is_affordable(self):
        limits = ("--weight", "1,2,3", "--max", "3e10,3e10,3e10", "--eps", 0.2)
        answer = self.count(subsets(150, 3), *limits)
        self.assertEqual((answer["guarantee"], answer["method"]), ("probabilistic", "sampling"))

    def test_says_so_when_nothing_is_found_or_ruled_out(self):
        limits = ("--min", "2e10,2e10", "--max", "20000000001,20000000001", "--time-limit", 0.5)
        answer = self.count(subsets(80, 2), *PAIR, *limits, status=3)
        self.assertEqual((answer["lower"], answer["converged"]), ("0", False))
        self.assertTrue(0 < Decimal(answer["upper"]) < 2**80)

    def test_a_listed_path_is_a_lower_bound(self):
        """Three lengths are fixed at those of one path, which no tilt would ever draw."""
        draw = random.Random(4).randrange
        stages = [[tuple(draw(10**9) for _ in range(3)) for _ in range(2)] for _ in range(22)]
        lengths = ",".join(str(sum(column)) for column in zip(*(stage[0] for stage in stages)))
        limits = ("--weight", "1,2,3", "--min", lengths, "--max", lengths)
        answer = self.count(chain(*stages), *limits, "--max-memory", "64M")
        self.assertEqual((answer["lower"], answer["guarantee"]), ("1", "exact"))
