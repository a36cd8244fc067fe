"""Is the robust path a good choice?

Each trial makes three noisy measurements of one true grid (`graphs.py grid N --weights 3`), chooses
a path from the first two, and prices it on the third. The figures are the percentage by which that
price exceeds the third measurement's optimum, as mean ± standard error; lower is better. The noise
is independent and uniform, so this says nothing of outliers or of drift.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence

import graphs
from harness import Bench, Section
from report import table

TRIAL_SIZES = (5, 10)
TRIALS = 120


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


def run(bench: Bench) -> Section:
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
