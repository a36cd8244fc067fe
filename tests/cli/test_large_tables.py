"""Edge lists of some megabytes, which are scanned on several threads."""

import random

from harness import run
from reading import ReadingTest

ROWS = 130_000


def edges(seed, name):
    """Runs of edges out of one vertex, with weights as export spells them."""
    generator = random.Random(seed)
    tail = 0
    for _ in range(ROWS):
        tail += generator.random() < 0.4
        digits = generator.randrange(10 ** generator.randint(1, 18))
        weight = f"{digits}" if digits % 3 else f"{digits % 10**9}.{digits % 97}5"
        yield name(tail), name(tail + generator.randint(1, 5000)), weight


def lines(rows, template="{},{},{}\n"):
    return [template.format(*row) for row in rows]


class LargeEdgeLists(ReadingTest):
    def outcomes(self, text, *options):
        """What an export gives, which must be the same on any number of threads."""
        path = self.file("g", text)
        done = [run("export", path, "--threads", threads, *options) for threads in (1, 3)]
        first, second = ((x.returncode, x.stdout, x.stderr) for x in done)
        self.assertTrue(first == second, (first[2], second[2]))
        return first

    def assert_read(self, rows, text, *options):
        status, export, message = self.outcomes(text, *options)
        self.assertEqual((status, message), (0, ""))
        self.assertTrue(export.partition("\n")[2] == "".join(lines(rows)))

    def test_numbered_vertices(self):
        rows = list(edges(1, str))
        self.assert_read(rows, "".join(lines(rows, "{} {} {}\r\n"))[:-2])

    def test_names_of_every_length_and_rows_that_are_not_plain(self):
        rows = list(edges(2, lambda i: "é"[: i % 2] + "stop number "[: i % 13] + f"0{i}"))
        rows[90_000] = ('"a\n1,2,3\n' + "b" * 40_000 + '"', "x", "1")
        text = lines(rows, "x,{2},{1},{0}\n")
        text[70_000] += "# a remark\n\nnote,weight,to,from\n"
        self.assert_read(rows, "note,weight,to,from\n" + "".join(text))

    def test_the_first_fault_is_reported_with_its_line(self):
        text = lines(edges(3, str), "{} {} {}\n")
        for faults, options, part in (
            ({100_000: "1 2 x\n", 100_900: "1 2 \0\n"}, [], "g:100001: weight: 'x'"),
            ({100_000: "1 2 \0\n", 100_900: "1 2 x\n"}, [], "g:100001: a zero byte"),
            ({110_000: "1 2 -1\n", 110_005: "1\n"}, ["--mass", 1], "g:110001: the mass -1"),
        ):
            faulty = "".join(faults.get(i, line) for i, line in enumerate(text))
            status, export, message = self.outcomes(faulty, *options)
            self.assertEqual((status, export), (1, ""))
            self.assertIn(part, message)

    def test_the_memory_limit_holds(self):
        text = "".join(lines(edges(4, str)))
        self.assertEqual(self.outcomes(text, "--max-memory", "12M")[0], 0)
        self.assertIn("memory", self.outcomes(text, "--max-memory", "3M")[2])
