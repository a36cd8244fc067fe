"""Several limits

"paper" is the paper's scheme, `--method staircase`. Where delta is above 0 it promises bounds
within the counts at stretched limits, and need not converge. Graphillion applies `cost_le` twice.
"""

from __future__ import annotations

import math
from decimal import Decimal

from harness import Bench, Graph, Section, Target, deadline

SMALL = [Graph("grid", 10, 1000, 2), Graph("grid", 16, 1000, 2), Graph("grid", 24, 1000, 2)]
METHODS = {
    "auto": [],
    "exact": ["--method", "exact"],
    "spectral": ["--method", "spectral"],
    "sampling": ["--method", "sampling"],
    "paper, --delta 0.01": ["--method", "staircase", "--delta", "0.01"],
    "paper, --delta 0": ["--method", "staircase", "--delta", "0"],
}
# The graph, the percentage, the method, eps, and the target in seconds.
LARGE = [
    (Graph("grid", 100, weights=2), 20, "spectral", 0.1, 3),
    (Graph("grid", 100, weights=2), 20, "sampling", 0.01, 10),
    (Graph("grid", 300, weights=4), 30, "sampling", 0.05, 30),
]
# The paper's two schemes: the graph, the percentage, delta, eps, and the target in seconds.
SCHEMES = [
    (Graph("grid", 30, weights=2), 20, 0.1, 0.1, 5),
    (Graph("grid", 100, 100, 2), 10, 0, 0.01, 10),
]
RELEASE_CAP = 8


def question(bench: Bench, verb: str, graph: Graph) -> list[object]:
    columns = ",".join(str(column + 1) for column in range(graph.weights))
    return [verb, bench.file(graph), "--weight", columns]


def schemes(bench: Bench, section: Section) -> None:
    for wanted, within, delta, eps, seconds in SCHEMES:
        graph = bench.fit(wanted)
        row = section.row(f"{graph}, within {within}%, eps {eps}")
        words = [*question(bench, "count", graph), "--within", f"{within}%", "--eps", eps]
        words += ["--method", "staircase", "--delta", delta]
        entry = row.add(bench.ours(f"paper, --delta {delta}", words, 2 * seconds))
        row.add(bench.released("the same, release 0.1.0", words, RELEASE_CAP))
        row.quoted = tuple(row.entries)
        # With a stretch the scheme owes its promise, which it has proved when it ends by itself.
        kept = entry.ok or (delta > 0 and entry.outcome == "not converged")
        name = f"{row.name}, {entry.entrant}"
        measured = entry.seconds if kept else None
        section.targets.append(Target(name, seconds, measured, " s", ceiling=True))


def run(bench: Bench) -> Section:
    section = Section()
    capped: set[str] = set()
    for graph in dict.fromkeys(map(bench.fit, SMALL)):
        row = section.row(f"{graph}, within 20%, eps 0.1")
        words = [*question(bench, "count", graph), "--within", "20%", "--eps", 0.1]
        for entrant, method in METHODS.items():
            if entrant not in capped:
                row.add(bench.ours(entrant, [*words, *method], 30 if entrant == "auto" else 3))
        limits = [math.floor(Decimal(one)) for one in row.entries["auto"].record.get("limit") or []]
        if limits and "Graphillion" not in capped:
            row.add(bench.peer("Graphillion", ["graphillion", bench.file(graph), *limits], 10))
        capped |= {
            name for name, entry in row.entries.items() if entry.outcome in ("time", "memory")
        }
        capped.discard("auto")
    section.rows[-1].quoted = ("auto", "paper, --delta 0.01", "Graphillion")

    schemes(bench, section)

    for wanted, within, engine, eps, seconds in LARGE:
        graph = bench.fit(wanted)
        name = f"{graph}, within {within}%"
        row = section.rows[-1] if section.rows[-1].name == name else section.row(name)
        words = [*question(bench, "count", graph), "--within", f"{within}%", "--eps", eps]
        entry = row.add(bench.ours(f"{engine}, eps {eps}", [*words, "--method", engine]))
        row.quoted = tuple(row.entries)
        section.targets.append(deadline(f"{name}, {entry.entrant}", seconds, entry))

    graph = bench.fit(LARGE[0][0])
    row = section.row(f"robust, {graph}", "auto")
    entry = row.add(bench.ours("auto", question(bench, "robust", graph), 90))
    entry.bounds = None  # they are those of the similarity
    entry.note = f"ratio {entry.record['ratio']}" if entry.record.get("ratio") else ""
    section.targets.append(deadline(row.name, 30, entry))
    return section
