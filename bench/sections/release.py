"""Against the first release

Release 0.1.0 is built from the history, and runs on the same files in the same run. Output goes to
`/dev/null`, except that of a count. The release samples the shares of the edges, and does not
converge on `grid 1000`, so it has no entry there.
"""

from __future__ import annotations

from harness import Bench, Entry, Graph, Row, Section, Target, speedup

LIMIT = ["--within", "50%"]


class Comparison:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.section = Section(matrix=True)

    def ours(self, verb: str, graph: Graph, options: list[str], threads: int) -> Row:
        name = " ".join([verb, str(graph), *options, "--threads", str(threads)])
        row = self.section.row(name)
        words = [verb, self.bench.file(graph), *options, "--threads", threads]
        row.add(self.bench.ours("nearpath", words, keep=verb == "count"))
        return row

    def both(
        self, verb: str, graph: Graph, options: list[str], goal: float, threads: int = 2
    ) -> Entry:
        """Adds a row and its target, and returns our entry."""
        row = self.ours(verb, graph, options, threads)
        words = [verb, self.bench.file(graph), *options, "--threads", threads]
        release = row.add(self.bench.released("release 0.1.0", words, 20, keep=verb == "count"))
        ours = row.entries["nearpath"]
        if goal:
            self.section.targets.append(speedup(row.name, goal, ours, release))
        return ours

    def in_counts(self, graph: Graph, edges: Entry, count: Entry) -> None:
        counts = edges.seconds / count.seconds if edges.ok and count.ok else None
        self.section.targets.append(Target(f"edges {graph}, in counts", 4, counts, ceiling=True))


def run(bench: Bench) -> Section:
    table = Comparison(bench)
    large = bench.fit(Graph("grid", 1000))
    one = table.both("count", large, LIMIT, 2, threads=1)
    two = table.both("count", large, LIMIT, 2)
    table.section.targets.append(speedup(f"count {large}: two threads against one", 1.5, two, one))
    table.in_counts(large, table.ours("edges", large, LIMIT, 2).entries["nearpath"], two)
    table.both("profile", large, LIMIT, 3)
    table.both("sample", large, [*LIMIT, "-n", "1000"], 3)

    middling = bench.fit(Graph("grid", 300))
    count = table.both("count", middling, LIMIT, 0)
    table.in_counts(middling, table.both("edges", middling, LIMIT, 0), count)
    table.both("robust", bench.fit(Graph("grid", 100, weights=2)), [], 5)
    return table.section
