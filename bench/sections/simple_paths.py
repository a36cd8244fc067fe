"""Simple paths in graphs with cycles

The road network is `rome99.gr`, from vertex 1 to 3353, and the grid is undirected, from corner to
corner. Without that file, or in a quick run, a small grid takes its place. The peers list paths by
Yen's algorithm, and all entrants must agree on the length of the last one. NetworkX keeps only the
shortest of parallel edges, so its answer is not compared.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness import Bench, Entry, Graph, Section, Target, deadline, speedup
from peers import Answer, exactly, read_edges

Arc = tuple[int, int, int]

# The percentage, eps, and the target in seconds (0: none).
COUNTS = [(10, 0.01, 3), (20, 0.05, 10), (20, 0.01, 0), (30, 0.05, 0), (40, 0.1, 0)]


@dataclass(frozen=True)
class Network:
    name: str
    file: Path
    source: int
    target: int

    def words(self, verb: str) -> list[object]:
        both_ways = [] if self.file.suffix == ".gr" else ["--undirected", "both"]
        ends = ["--from", self.source, "--to", self.target]
        return [verb, self.file, "--of", "simple-paths", *both_ways, *ends]


def read_arcs(path: str) -> list[Arc]:
    if path.endswith(".gr"):
        rows = (line.split() for line in Path(path).read_text().splitlines())
        return [(int(row[1]), int(row[2]), int(row[3])) for row in rows if row[:1] == ["a"]]
    arcs = [(tail, head, weights[0]) for tail, head, weights in read_edges(path)]
    return arcs + [(head, tail, weight) for tail, head, weight in arcs]


def igraph(module: Any, path: str, source: str, target: str, count: str) -> Answer:
    arcs = read_arcs(path)
    weights = [weight for _, _, weight in arcs]
    graph = module.Graph([(tail, head) for tail, head, _ in arcs], directed=True)
    paths = graph.get_k_shortest_paths(
        int(source), int(target), k=int(count), weights=weights, output="epath"
    )
    return exactly(sum(weights[edge] for edge in paths[-1]))


def networkx(module: Any, path: str, source: str, target: str, count: str) -> Answer:
    graph = module.DiGraph()
    graph.add_weighted_edges_from(sorted(read_arcs(path), key=lambda arc: -arc[2]))
    paths = module.shortest_simple_paths(graph, int(source), int(target), "weight")
    return {"paths": len(list(itertools.islice(paths, int(count))))}


PEERS: dict[Callable[..., Answer], str] = {igraph: "igraph", networkx: "networkx"}


def grid(bench: Bench, side: int) -> Network:
    graph = bench.fit(Graph("grid", side, 1000))
    return Network(str(graph), bench.file(graph), 0, graph.size**2 - 1)


def count(bench: Bench, section: Section, network: Network, within: int, eps: float) -> Entry:
    name = f"{network.name}, within {within}%, to {eps:.0%}"
    words = [*network.words("count"), "--within", f"{within}%", "--eps", eps]
    entry = section.row(name, "nearpath").add(bench.ours("nearpath", words, 25))
    if entry.ok:
        entry.note = f"{entry.record['estimate']}, {entry.record['guarantee']}"
    return entry


def listing(bench: Bench, section: Section, network: Network) -> None:
    question = [network.file, network.source, network.target]
    for paths, peer, cap in ((100, "NetworkX", 15), (1000, "igraph", 20)):
        name = f"the {paths:,} best paths of {network.name}"
        row = section.row(name, "nearpath", peer)
        ours = row.add(bench.ours("nearpath", [*network.words("list"), "-n", paths]))
        ours.enclose(ours.record.get("length"), ours.record.get("length"))
        theirs = row.add(bench.peer(peer, [f"simple_paths.{peer.lower()}", *question, paths], cap))
        if peer == "igraph":
            section.targets.append(speedup(f"{name}, against igraph", 100, ours, theirs))
    paths = 2000 if bench.quick else 10**6
    name = f"the {paths:,} best paths of {network.name}"
    many = bench.ours("nearpath", [*network.words("list"), "-n", paths], 30, keep=False)
    section.targets.append(deadline(name, 30, section.row(name, "nearpath").add(many)))


def run(bench: Bench) -> Section:
    section = Section()
    rome = Network("rome99", bench.data / "roads" / "rome99.gr", 1, 3353)
    roads = rome if rome.file.exists() and not bench.quick else grid(bench, 30)
    for within, eps, seconds in COUNTS:
        entry = count(bench, section, roads, within, eps)
        if seconds and roads is rome:
            section.targets.append(deadline(section.rows[-1].name, seconds, entry))

    entry = count(bench, section, grid(bench, 100), 10, 0.01)
    name = section.rows[-1].name
    peak = entry.peak / 2**30 if entry.ok else None
    section.targets += [deadline(name, 20, entry), Target(name, 1, peak, " GB", ceiling=True)]
    listing(bench, section, roads)
    return section
