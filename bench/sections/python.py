"""Python: memory against a file

The same graph is counted from NumPy arrays, and by the command from a CSV file. The times here are
CPU seconds, user and system, on one thread, and the best of three runs. Python's start and the
making of the arrays are left out. No limit is set, so nearly all of the time goes to the building
of the graph.
"""

from __future__ import annotations

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import Bench, Section, speedup

SIDE, QUICK_SIDE, RUNS = 1000, 20, 3
Answer = dict[str, Any]


def grid(numpy: Any, side: int, kind: str) -> tuple[Any, Any, Any]:
    """Edges to the right and down, in the order of their tails."""
    vertices = numpy.arange(side * side)
    right, down = vertices[(vertices + 1) % side > 0], vertices[:-side]
    tails, heads = numpy.concatenate([right, down]), numpy.concatenate([right + 1, down + side])
    order = tails.argsort(kind="stable")
    weights = numpy.random.RandomState(1).random_sample(len(tails))
    whole = (weights * 10**9).astype("int64") + 1
    return tails[order], heads[order], whole if kind == "whole" else weights


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def best_run(count: Callable[[], tuple[object, object]], clock: Callable[[], float]) -> Answer:
    times = []
    for _ in range(RUNS):
        started = clock()
        lower, upper = count()
        times.append(clock() - started)
    return {"seconds": min(times), "lower": str(lower), "upper": str(upper)}


def from_memory(numpy: Any, build: str, side: str, kind: str) -> Answer:
    sys.path.insert(0, f"{build}/python")
    import nearpath

    arrays = grid(numpy, int(side), kind)

    def count() -> tuple[object, object]:
        found = nearpath.count(arrays, threads=1)
        return found.lower, found.upper

    return best_run(count, time.process_time)


def from_file(numpy: Any, build: str, side: str, kind: str) -> Answer:
    path = Path(build, "bench", f"python-{side}-{kind}.csv")
    if not path.exists():
        rows = zip(*(column.tolist() for column in grid(numpy, int(side), kind)))
        with path.with_suffix(".part").open("w") as part:
            part.write("source,target,weight\n")
            part.writelines(f"{tail},{head},{weight!r}\n" for tail, head, weight in rows)
        os.replace(part.name, path)

    def count() -> tuple[object, object]:
        command = [f"{build}/nearpath", "count", str(path), "--threads", "1", "--json"]
        found = json.loads(subprocess.check_output(command))
        return found["lower"], found["upper"]

    return best_run(count, children_seconds)


PEERS = {from_memory: "numpy", from_file: "numpy"}


def run(bench: Bench) -> Section:
    section = Section(matrix=True)
    side = QUICK_SIDE if bench.quick else SIDE
    for kind in ("whole", "float"):
        names = "from NumPy arrays", "the command, from CSV"
        row = section.row(f"{2 * side * (side - 1):,} edges, {kind} weights, CPU time", *names)
        memory, file = (
            row.add(bench.peer(name, [f"python.{peer.__name__}", bench.build, side, kind], 60))
            for name, peer in zip(names, PEERS)
        )
        bench.faults += [f"{row.name}: {e.outcome}" for e in (memory, file) if not e.ok]
        section.targets.append(speedup(f"memory against a file, {kind} weights", 1, memory, file))
    return section
