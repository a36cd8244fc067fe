"""List, sample, profile, threshold, edges and windows

Paths are printed in full, to `/dev/null`. OpenFst only builds its machine of paths.
"""

from __future__ import annotations

from harness import Bench, Graph, Section, Target, deadline, speedup
from report import figure

NETWORKX_PATHS = 4  # each costs it some hundreds of shortest-path searches


def listing(bench: Bench, section: Section) -> None:
    graph = bench.fit(Graph("grid", 100))
    file = bench.file(graph)
    count = 1000 if bench.quick else 10**6
    row = section.row(f"list {count:,} paths of {graph}", "nearpath", "OpenFst")
    ours = row.add(bench.ours("nearpath", ["list", file, "-n", count], keep=False))
    ours.note = f"{figure(count / ours.seconds)} paths a second"
    openfst = row.add(bench.peer("OpenFst", ["openfst", file, count], 10))

    name = f"list {NETWORKX_PATHS} paths of {graph}: the last one's length"
    row = section.row(name, "nearpath", "NetworkX")
    few = row.add(bench.ours("nearpath", ["list", file, "-n", NETWORKX_PATHS]))
    few.enclose(few.record.get("length"), few.record.get("length"))
    networkx = row.add(bench.peer("NetworkX", ["networkx_list", file, NETWORKX_PATHS], 30))
    rate = speedup("list: paths a second against NetworkX", 1000, ours, networkx)
    if rate.measured:
        rate.measured *= count / NETWORKX_PATHS
    section.targets += [speedup(f"list {count:,} paths against OpenFst", 1, ours, openfst), rate]


def run(bench: Bench) -> Section:
    section = Section()
    listing(bench, section)
    graph = bench.fit(Graph("grid", 300))
    file = bench.file(graph)

    def enter(verb: str, *options: object, keep: bool = False) -> Target:
        name = f"{verb} {graph} {' '.join(map(str, options))}".strip()
        row = section.row(name) if verb in ("count", "export") else section.row(name, "nearpath")
        entry = row.add(bench.ours("nearpath", [verb, file, *options], keep=keep))
        return deadline(name, 1, entry)

    section.targets.append(enter("sample", "--within", "50%", "-n", 10_000))
    count = enter("count", "--within", "50%", keep=True).measured
    profile = enter("profile", "--within", "50%", "--points", 100).measured
    gain = 100 * count / profile if count and profile else None
    section.targets.append(
        Target("a profile of 100 points against 100 counts at its end", 10, gain)
    )
    enter("threshold", "--count", "1e5" if bench.quick else "1e100", keep=True)
    enter("edges", "--within", "50%")
    optimum = int(bench.ours("nearpath", ["count", file, "--max", 0]).record.get("optimum", 0))
    enter("count", "--min", optimum * 149 // 100, "--max", optimum * 150 // 100, keep=True)
    enter("export")
    return section
