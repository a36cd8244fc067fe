"""Public files as the plain questions that the other entrants can read."""

from __future__ import annotations

import csv
import graphlib
import io
import math
import subprocess
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from harness import Bench, Command

START, END = ("start",), ("end",)  # no name is a tuple
Arc = tuple[object, object, Fraction]


@dataclass
class Plain:
    """Whole weights, vertices in order from the source 0 to the target, and an upper limit."""

    file: Path
    limit: int
    gap: int  # from the optimum to the limit


def exported_arcs(table: str) -> list[Arc]:
    """The edges of `nearpath export` between one START and one END, vertex weights moved in."""
    headings, *rows = csv.reader(io.StringIO(table))
    has_roles = headings[-1].startswith("role")
    edges: list[Arc] = []
    marks: dict[str, dict[object, Fraction]] = {"start": {}, "end": {}, "vertex": {}}
    for row in rows:
        weight = Fraction(Decimal(row[2] or 0))
        if has_roles and row[-1] != "edge":
            marks[row[-1]][row[0]] = weight
        else:
            edges.append((row[0], row[1], weight))
    tails, heads = ({edge[end]: Fraction() for edge in edges} for end in (0, 1))
    sources = marks["start"] or {one: zero for one, zero in tails.items() if one not in heads}
    targets = marks["end"] or {one: zero for one, zero in heads.items() if one not in tails}
    edges += [(START, vertex, weight) for vertex, weight in sources.items()]
    edges += [(vertex, END, weight) for vertex, weight in targets.items()]
    return [(tail, head, weight + marks["vertex"].get(head, 0)) for tail, head, weight in edges]


def plain_copy(bench: Bench, words: Command, answer: dict[str, Any]) -> Plain | None:
    """The question that nearpath gave `answer` to; None if its weights outgrow 64 bits."""
    command = [bench.build / "nearpath", "export", *words]
    arcs = exported_arcs(subprocess.check_output(list(map(str, command)), text=True))
    scale = math.lcm(*(weight.denominator for _, _, weight in arcs))
    if scale * sum(abs(weight) for _, _, weight in arcs) > 2**60:
        return None
    scale *= -1 if answer["sense"] == "longest" else 1
    sorter: graphlib.TopologicalSorter[object] = graphlib.TopologicalSorter()
    for tail, head, _ in arcs:
        sorter.add(head, tail)
    inner = [vertex for vertex in sorter.static_order() if vertex not in (START, END)]
    number = {vertex: index for index, vertex in enumerate([START, *inner, END])}
    lines = sorted((number[tail], number[head], int(weight * scale)) for tail, head, weight in arcs)
    text = "".join(f"{tail} {head} {weight}\n" for tail, head, weight in lines)
    limit, optimum = (math.floor(Fraction(answer[key]) * scale) for key in ("limit", "optimum"))
    return Plain(bench.scratch("plain.txt", text), limit, limit - optimum)
