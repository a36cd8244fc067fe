"""Spanning trees and arborescences

Counts are certified to 1%. `points N` joins all pairs of N random points of the unit square, at
their distances in millionths. `sentence N` has an arc of a random weight from each of N vertices to
each other but the root. Trees are printed in full, to `/dev/null`.
"""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from harness import Bench, Entry, Graph, Section, Target, deadline
from peers import Answer, exactly, read_edges
from report import figure

TREES = ("--of", "trees")
NETWORKX_TREES = 25
PEER_SECONDS = 5
QUICK_VERTICES = 7


def networkx_graph(module: Any, path: str) -> Any:
    graph = module.Graph()
    graph.add_weighted_edges_from((tail, head, w[0]) for tail, head, w in read_edges(path))
    return graph


def networkx_list(module: Any, path: str, count: str) -> Answer:
    """The length of the last of the `count` lightest trees."""
    trees = module.SpanningTreeIterator(networkx_graph(module, path))
    return exactly(round(list(itertools.islice(trees, int(count)))[-1].size("weight")))


def graphillion_count(module: Any, path: str, limit: str) -> Answer:
    costs = {(tail, head): weights[0] for tail, head, weights in read_edges(path)}
    module.GraphSet.set_universe(list(costs), traversal="bfs")
    trees = module.GraphSet.trees(is_spanning=True)
    return exactly(trees.cost_le(costs, math.floor(float(limit))).len())


PEERS: dict[Callable[..., Answer], str] = {
    networkx_list: "networkx",
    graphillion_count: "graphillion",
}


def write(bench: Bench, name: str, edges: Iterable[tuple[int, int, int]]) -> Path:
    return bench.scratch(name, "".join(f"{tail} {head} {weight}\n" for tail, head, weight in edges))


def points(bench: Bench, count: int) -> Path:
    draw = random.Random(1).random
    places = [(draw(), draw()) for _ in range(QUICK_VERTICES if bench.quick else count)]
    pairs = itertools.combinations(enumerate(places), 2)
    edges = ((i, j, round(1e6 * math.dist(one, other))) for (i, one), (j, other) in pairs)
    return write(bench, "points.txt", edges)


def sentence(bench: Bench, count: int) -> Path:
    draw = random.Random(1).randint
    pairs = itertools.permutations(range(QUICK_VERTICES if bench.quick else count), 2)
    return write(bench, "sentence.txt", ((i, j, draw(1, 10**6)) for i, j in pairs if j > 0))


def counting(bench: Bench, section: Section) -> None:
    def enter(name: str, file: Path, within: str, *of: str, cap: float = 60) -> Entry:
        row = section.row(f"{name}, within {within}", "nearpath")
        entry = row.add(bench.ours("nearpath", ["count", file, "--within", within, *of], cap))
        if entry.ok and entry.record.get("guarantee") == "probabilistic":
            bench.faults.append(f"not certified: {row.name}")
        return entry

    def aim(seconds: float, entry: Entry) -> None:
        section.targets.append(deadline(section.rows[-1].name, seconds, entry))

    def grid(size: int, cap: float = 60) -> Entry:
        graph = bench.fit(Graph("grid", size))
        return enter(f"trees of {graph}", bench.file(graph), "10%", *TREES, cap=cap)

    aim(1, grid(100))
    aim(15, large := grid(300))
    gigabytes = large.peak / 1e9 if large.ok else None
    section.targets.append(Target(f"{section.rows[-1].name}: memory", 2, gigabytes, " GB", True))
    grid(500)
    if (rome := bench.data / "roads" / "rome99.gr").exists():
        aim(0.5, enter("trees of rome99", rome, "1%", *TREES))
        enter("trees of rome99", rome, "0", *TREES)
    aim(5, enter("trees of points 1000", points(bench, 1000), "5%", *TREES))
    enter("trees of points 3000", points(bench, 3000), "5%", *TREES)
    rooted = ("--of", "arborescences", "--from", "0")
    aim(0.5, enter("arborescences of sentence 50", sentence(bench, 50), "10%", *rooted))
    enter("arborescences of sentence 150", sentence(bench, 150), "10%", *rooted, cap=12)


def against_graphillion(bench: Bench, section: Section, name: str, file: Path, within: str) -> None:
    row = section.row(f"trees of {name}, within {within}", "nearpath", "Graphillion")
    ours = row.add(bench.ours("nearpath", ["count", file, *TREES, "--within", within]))
    words = ["trees.graphillion_count", file, ours.record.get("limit", 0)]
    row.add(bench.peer("Graphillion", words, PEER_SECONDS))


def showing(bench: Bench, section: Section, name: str, file: Path) -> None:
    row = section.row(
        f"list {NETWORKX_TREES} trees of {name}: the last one's length", "nearpath", "NetworkX"
    )
    few = row.add(bench.ours("nearpath", ["list", file, *TREES, "-n", NETWORKX_TREES]))
    few.enclose(few.record.get("length"), few.record.get("length"))
    row.add(bench.peer("NetworkX", ["trees.networkx_list", file, NETWORKX_TREES], PEER_SECONDS))
    for verb, full, seconds, limit in (("list", 10**5, 5, ()), ("sample", 10**4, 2, ("5%",))):
        count = 100 if bench.quick else full
        title = ", within ".join([f"{verb} {count:,} trees of {name}", *limit])
        words = [verb, file, *TREES, "-n", count, *(f"--within={gap}" for gap in limit)]
        entry = section.row(title, "nearpath").add(bench.ours("nearpath", words, keep=False))
        entry.note = f"{figure(count / entry.seconds)} trees a second"
        section.targets.append(deadline(title, seconds, entry))


def run(bench: Bench) -> Section:
    section = Section()
    counting(bench, section)
    for size, within in ((4 if bench.quick else 6, "20%"), (8, "10%")):
        graph = Graph("grid", size, 1000)
        against_graphillion(bench, section, str(graph), bench.file(graph), within)
    name, file = "berlin52", bench.data / "graphs" / "berlin52.edges"
    if not file.exists():
        name, file = "points 52", points(bench, 52)
    against_graphillion(bench, section, name, file, "5%")
    showing(bench, section, name, file)
    return section
