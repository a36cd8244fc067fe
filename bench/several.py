"""Several limits at once, and whether the robust path is a good choice."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from decimal import Decimal

import graphs
from harness import Bench, Graph, Section, deadline
from report import table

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
TRIAL_SIZES = (5, 10)
TRIALS = 120


def question(bench: Bench, verb: str, graph: Graph) -> list[object]:
    columns = ",".join(str(column + 1) for column in range(graph.weights))
    return [verb, bench.file(graph), "--weight", columns]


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

    for wanted, within, engine, eps, seconds in LARGE:
        graph = bench.fit(wanted)
        name = f"{graph}, within {within}%"
        row = section.rows[-1] if section.rows[-1].name == name else section.row(name)
        words = [*question(bench, "count", graph), "--within", f"{within}%", "--eps", eps]
        entry = row.add(bench.ours(f"{engine}, eps {eps}", [*words, "--method", engine]))
        section.targets.append(deadline(f"{name}, {entry.entrant}", seconds, entry))

    graph = bench.fit(LARGE[0][0])
    row = section.row(f"robust, {graph}")
    entry = row.add(bench.ours("auto", question(bench, "robust", graph), 90))
    entry.bounds = None  # they are those of the similarity
    entry.note = f"ratio {entry.record['ratio']}" if entry.record.get("ratio") else ""
    section.targets.append(deadline(row.name, 30, entry))
    return section


def shortest(edges: list[graphs.Edge], columns: Sequence[int]) -> list[int]:
    """The edges of the shortest path by the sum of some columns."""
    best: dict[int, tuple[graphs.Weight, list[int]]] = {0: (0, [])}
    for index, (tail, head, weights) in enumerate(edges):
        length = best[tail][0] + sum(weights[column] for column in columns)
        if head not in best or length < best[head][0]:
            best[head] = length, [*best[tail][1], index]
    return best[max(best)][1]


def trial(bench: Bench, size: int, seed: int) -> tuple[float, ...] | None:
    """By how many percent the three choices miss the optimum of the third measurement."""
    edges = list(graphs.edges("grid", size, seed=seed, weights=3))
    text = "".join(f"{tail} {head} {weights[0]} {weights[1]}\n" for tail, head, weights in edges)
    words = [
        "robust",
        bench.scratch("trial.txt", text),
        "--weight",
        "1,2",
        "--seed",
        seed,
        "--json",
    ]
    path = bench.once("robust", [bench.build / "nearpath", *words], 10, keep=True).record.get(
        "path"
    )
    if not path:
        return None
    step = {(tail, head): index for index, (tail, head, _) in enumerate(edges)}
    vertices = [int(vertex) for vertex in path["vertices"]]
    robust = [step[pair] for pair in zip(vertices, vertices[1:])]
    choices = [shortest(edges, [2]), robust, shortest(edges, [0]), shortest(edges, [0, 1])]
    optimum, *prices = (float(sum(edges[index][2][2] for index in choice)) for choice in choices)
    return tuple(100 * (price / optimum - 1) for price in prices)


def mean_and_error(values: Sequence[float]) -> str:
    error = statistics.stdev(values) / math.sqrt(len(values))
    return f"{statistics.mean(values):.2f} ± {error:.2f}"


def experiment(bench: Bench) -> Section:
    lines = []
    for size in TRIAL_SIZES:
        seeds = range(1, 1 + (3 if bench.quick else TRIALS))
        trials = [found for seed in seeds if (found := trial(bench, size, seed))]
        if len(trials) < len(seeds):
            bench.faults.append(f"robust gave no path in some trials on grid {size}")
            continue
        robust, first, average = zip(*trials)
        gaps = [
            [ours - theirs for ours, theirs in zip(robust, other)] for other in (first, average)
        ]
        cells = map(mean_and_error, [robust, first, average, *gaps])
        lines.append([f"grid {size}", str(len(trials)), *cells])
    headings = ["graph", "triples", "robust", "first measurement", "average of two"]
    return Section(remarks=[table([*headings, "robust − first", "robust − average"], lines)])
