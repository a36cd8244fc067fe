"""What the tests of the problems share."""

import os
import random
from fractions import Fraction

from harness import CommandTest


class ProblemTest(CommandTest):
    problem = ""
    seed = ""

    def cases(self, count):
        """Seeded generators; `self.seed` names the current one."""
        for seed in range(
            max(1, round(count * float(os.environ.get("NEARPATH_TEST_EFFORT", "1"))))
        ):
            self.seed = f"seed {seed}"
            yield random.Random(seed)

    def ask(self, verb, *arguments, **options):
        return self.answer(verb, "--as", self.problem, *arguments, **options)

    def ask_each(self, verb, *arguments, **options):
        return self.answers(verb, "--as", self.problem, *arguments, **options)

    def solutions(self, *arguments, **options):
        return self.ask_each("list", *arguments, "-n", 10**6, **options)

    def refused(self, *arguments, status=1, **options):
        return self.refusal(status, "count", "--as", self.problem, *arguments, **options)

    def warnings(self, *arguments, **options):
        """What a count that succeeds says on standard error."""
        return self.finish("count", "--as", self.problem, *arguments, **options).stderr

    def assert_same(self, found, expected):
        """Each solution is exactly one path."""
        self.assertEqual(sorted(found), sorted(expected), self.seed)

    def assert_count(self, answer, count):
        """The interval holds the count, and is tight."""
        lower, upper = Fraction(answer["lower"]), Fraction(answer["upper"])
        self.assertTrue(lower <= count <= upper, f"{self.seed}: {float(count)} is outside {answer}")
        self.assertLessEqual(upper, lower * Fraction(10101, 10000), self.seed)
