"""Threads

The spectral engine runs alone, and the benchmark fails if the bounds differ with the number of
threads. Reading and the linear passes are serial. At eps 0.01 they are nearly all of a large
graph's time, which is what limits the gain there.
"""

from __future__ import annotations

from harness import CORES, Bench, Graph, Section, speedup
from report import figure

# At eps 0.0001 nearly all of the time goes to frequencies.
CASES = [(Graph("grid", 150), 0.0001), (Graph("grid", 1000), 0.01)]


def run(bench: Bench) -> Section:
    section = Section(matrix=True)
    for wanted, eps in CASES:
        graph = bench.fit(wanted)
        row = section.row(f"{graph}, within 50%, eps {eps}")
        words = ["count", bench.file(graph), "--within", "50%", "--eps", eps]
        words += ["--method", "spectral"]
        entries = [
            row.add(bench.ours(f"--threads {count}", [*words, "--threads", count]))
            for count in sorted({1, 2, CORES})
        ]
        bench.require_same_bounds(row)
        for entry in entries[1:]:
            entry.note = f"{figure(entries[0].seconds / entry.seconds)} times one thread"
        name = f"two threads against one, whole process: {row.name}"
        section.targets.append(speedup(name, 1.8, entries[1], entries[0]))
    section.rows[0].quoted = tuple(section.rows[0].entries)
    return section
