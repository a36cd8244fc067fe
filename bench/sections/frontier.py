"""Narrow graphs

Simple paths from corner to corner, and matchings, of grids taken as undirected. Graphillion builds
its diagram and applies `cost_le`. It is timed with each of its orders of edges, and the best time
counts. Its answers are exact, so the exact method stands beside it too.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from harness import Bench, Entry, Graph, Row, Section, deadline, speedup
from peers import Answer, exactly, read_edges

ORDERS = ("as-is", "bfs", "greedy")
PATHS, PERFECT, ANY = "simple-paths", "perfect-matchings", "matchings"
# The structure, the grid's side, the percentage, and Graphillion's cap in seconds (0: not run).
QUESTIONS = [
    (PATHS, 10, 100, 10),
    (PERFECT, 8, 20, 1),
    (PERFECT, 12, 20, 4),
    (PERFECT, 16, 20, 0),
    (ANY, 8, 10, 1),
    (ANY, 12, 10, 0),
]


def graphillion(module: Any, path: str, structure: str, limit: str, order: str) -> Answer:
    costs = {(tail, head): weights[0] for tail, head, weights in read_edges(path)}
    sets = module.GraphSet
    sets.set_universe(list(costs), traversal=order)
    if structure == ANY:
        return exactly(sets.matchings().cost_ge(costs, math.ceil(Decimal(limit))).len())
    target = max(head for _, head in costs)
    solutions = sets.paths(0, target) if structure == PATHS else sets.perfect_matchings()
    return exactly(solutions.cost_le(costs, math.floor(Decimal(limit))).len())


PEERS: dict[Callable[..., Answer], str] = {graphillion: "graphillion"}


def best_order(bench: Bench, words: list[object], cap: float) -> Entry:
    """Each order is stopped at the best time so far."""
    best = None
    for order in ORDERS:
        entry = bench.peer("Graphillion", ["frontier.graphillion", *words, order], cap)
        if entry.ok:
            best, cap = replace(entry, note=f"order {order}"), entry.seconds
        best = best or entry
    assert best
    return best


def compare(bench: Bench, row: Row, graph: Graph, structure: str, within: int, cap: int) -> None:
    extra = {PATHS: ["--undirected", "both"], ANY: ["--longest"]}.get(structure, [])
    words = ["count", bench.file(graph), "--of", structure, *extra, "--within", f"{within}%"]
    if structure == PATHS:
        words += ["--from", 0, "--to", graph.size**2 - 1]
    ours = row.add(bench.ours("nearpath", words, 10))
    if cap and ours.ok:
        row.add(bench.ours("exact method", [*words, "--method", "exact"], 10))
        row.add(best_order(bench, [bench.file(graph), structure, ours.record["limit"]], cap))


def run(bench: Bench) -> Section:
    section = Section()
    for structure, side, within, cap in QUESTIONS:
        graph = bench.fit(Graph("grid", side, 1000))
        name = f"{structure.replace('-', ' ')} of {graph}, within {within}%"
        name += " of the longest" if structure == ANY else ""
        if any(row.name == name for row in section.rows):
            continue
        row = section.row(name)
        compare(bench, row, graph, structure, within, cap)
        ours, theirs = row.entries["nearpath"], row.entries.get("Graphillion")
        if structure == PATHS and theirs:
            row.quoted = ("nearpath", "Graphillion")
            section.targets.append(speedup(f"{name}, against Graphillion", 5, ours, theirs))
        if (structure, side) == (PERFECT, 12) and theirs:
            row.quoted = ("nearpath", "Graphillion")
            section.targets.append(deadline(name, 1, ours))
    return section
