"""How time and memory change with the size, the threads and the ranks, and the kernel's share."""

from __future__ import annotations

import shutil
from pathlib import Path

from harness import CORES, Bench, Entry, Graph, Section, Target, speedup
from report import figure, table

GROWING = [Graph("grid", 316), Graph("grid", 1000), Graph("grid", 3163)]
FINE = Graph("grid", 150)  # at eps 0.0001 nearly all of its time goes to frequencies


def as_csv(bench: Bench, graph: Graph) -> Path:
    """The same graph as a spreadsheet would have it: a header, names, and decimals."""
    rows = (line.split() for line in bench.file(graph).read_text().splitlines())
    lines = (f"stop_{tail},stop_{head},{int(weight) / 1e6}\n" for tail, head, weight in rows)
    return bench.scratch("named.csv", "source,target,minutes\n" + "".join(lines))


def reading(bench: Bench, section: Section, name: str, file: Path, edges: int) -> Target:
    entry = bench.run("nearpath", [bench.folder / "reading", file], 60)
    section.row(f"{name}, reading").add(entry)
    speed = file.stat().st_size / 1e6 / entry.seconds
    entry.note = f"{figure(speed)} MB/s"
    whole = entry.ok and entry.record["edges"] == edges
    return Target(f"reading {name}", 100, speed if whole else None, " MB/s")


def growth(bench: Bench) -> Section:
    section = Section()
    before: Entry | None = None
    for place, graph in enumerate(map(bench.fit, GROWING)):
        edges = 2 * graph.size * (graph.size - 1)
        file = bench.file(graph)
        targets = [reading(bench, section, str(graph), file, edges)]
        if place == 1:
            named = as_csv(bench, graph)
            targets.append(reading(bench, section, f"{graph} as CSV with names", named, edges))
        entry = bench.ours("auto", ["count", file, "--within", "50%"], 180)
        section.row(f"{graph} ({edges:,} edges), within 50%").add(entry)
        entry.note = f"{figure(entry.peak / edges)} bytes an edge"
        if before and before.ok and entry.ok:
            entry.note += f"; {figure(entry.seconds / before.seconds)} times the time"
            entry.note += f" and {figure(entry.peak / before.peak)} times the memory of the last"
        before = entry
        each = entry.peak / edges if entry.ok else None
        targets.append(Target(f"memory an edge, {graph}", 100, each, " bytes", ceiling=True))
        section.targets += targets if place > 0 else []
    return section


def kernel(bench: Bench) -> Section:
    section = Section()
    found = bench.once("kernel", [bench.folder / "kernel"], 60, keep=True)
    if not found.ok:
        bench.faults.append(f"the kernel benchmark: {found.outcome}")
    lines = []
    for record in found.records:
        share = 100 * record["gflops"] / record["peak_gflops"]
        rates = [figure(record[key]) for key in ("frontier_kib", "peak_gflops", "gflops")]
        lines.append([record["kernel"], str(record["width"]), *rates, f"{figure(share)}%"])
        if record["kernel"] == found.records[0]["kernel"]:
            name = f"spectral kernel, of the multiply-add peak: layers of {record['width']}"
            section.targets.append(Target(name, 60, share, "%"))
    headings = ["kernel", "layer", "frontier KiB", "peak GFLOP/s", "kernel GFLOP/s", "share"]
    section.remarks.append(table(headings, lines))
    return section


def check_same(bench: Bench, name: str, entries: list[Entry]) -> None:
    if len({entry.bounds for entry in entries if entry.ok}) > 1:
        bench.faults.append(f"the bounds depend on how the work is divided: {name}")


def threads(bench: Bench) -> Section:
    section = Section()
    for graph, eps in ((bench.fit(FINE), 0.0001), (bench.fit(GROWING[1]), 0.01)):
        row = section.row(f"{graph}, within 50%, eps {eps}")
        words = [
            "count",
            bench.file(graph),
            "--within",
            "50%",
            "--eps",
            eps,
            "--method",
            "spectral",
        ]
        entries = [
            row.add(bench.ours(f"--threads {count}", [*words, "--threads", count]))
            for count in sorted({1, 2, CORES})
        ]
        check_same(bench, row.name, entries)
        for entry in entries[1:]:
            entry.note = f"{figure(entries[0].seconds / entry.seconds)} times one thread"
        name = f"two threads against one, whole process: {row.name}"
        section.targets.append(speedup(name, 1.8, entries[1], entries[0]))
    return section


def mpi(bench: Bench) -> Section:
    section = Section()
    name = "two ranks against one, at eps 0.0001"
    program = bench.build / "nearpath-mpi"
    if not program.exists() or not shutil.which("mpirun") or CORES < 2:
        section.remarks.append("Not run: it needs two cores and Open MPI.")
        section.targets.append(Target(name, 1.8, None))
        return section
    graph = bench.fit(GROWING[1])  # a shorter job would mostly time mpirun's start
    row = section.row(f"{graph}, within 50%, eps 0.0001")
    words = [program, "count", bench.file(graph), "--within", "50%", "--eps", 0.0001, "--json"]
    words += ["--method", "spectral"]
    launch = ["mpirun", "--allow-run-as-root", "--host", "localhost:2", "-n"]
    one, two = (
        row.add(bench.run(f"mpirun -n {ranks}", [*launch, ranks, *words, "--threads", 1], 90))
        for ranks in (1, 2)
    )
    check_same(bench, row.name, [one, two])
    section.targets.append(speedup(name, 1.8, two, one))
    if one.ok and two.ok:
        serial = min(1.0, max(0.0, 2 * two.seconds / one.seconds - 1))
        gains = [f"{figure(1 / (serial + (1 - serial) / n))} on {n} ranks" for n in (4, 16, 64)]
        section.remarks.append(
            f"The serial share, `mpirun`'s start included, is {figure(100 * serial)}%. "
            f"**A projection, not a measurement:** by Amdahl's law that gives speed-ups of "
            f"{', '.join(gains)}."
        )
    return section
