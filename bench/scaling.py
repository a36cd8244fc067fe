"""How time and memory change with the size, the threads and the ranks, and the kernel's share."""

from __future__ import annotations

import shutil

from harness import CORES, Bench, Entry, Graph, Section, Target, speedup
from report import figure, table

GROWING = [Graph("grid", 316), Graph("grid", 1000), Graph("grid", 3163)]
FINE = Graph("grid", 150)  # at eps 0.0001 nearly all of its time goes to frequencies


def growth(bench: Bench) -> Section:
    section = Section()
    before: Entry | None = None
    for graph in map(bench.fit, GROWING):
        edges = 2 * graph.size * (graph.size - 1)
        file = bench.file(graph)
        name = f"{graph} ({edges:,} edges)"
        # No path is this short, so the run is the reading and the making of the graph.
        reading = section.row(f"{name}, reading").add(
            bench.ours("auto", ["count", file, "--max", 0])
        )
        speed = file.stat().st_size / 1e6 / reading.seconds
        reading.note = f"{figure(speed)} MB/s"
        entry = bench.ours("auto", ["count", file, "--within", "50%"], 180)
        section.row(f"{name}, within 50%").add(entry)
        entry.note = f"{figure(entry.peak / edges)} bytes an edge"
        if before and before.ok and entry.ok:
            entry.note += f"; {figure(entry.seconds / before.seconds)} times the time"
            entry.note += f" and {figure(entry.peak / before.peak)} times the memory of the last"
        before = entry
        if graph.size >= 1000 or bench.quick:
            section.targets += [
                Target(f"reading {graph}", 100, speed if reading.ok else None, " MB/s"),
                Target(
                    f"memory an edge, {graph}",
                    100,
                    entry.peak / edges if entry.ok else None,
                    " bytes",
                    ceiling=True,
                ),
            ]
    return section


def kernel(bench: Bench) -> Section:
    section = Section()
    found = bench.once("kernel", [bench.folder / "kernel"], 60, keep=True)
    share = 100 * found.record["share"] if found.ok else None
    section.targets.append(Target("spectral kernel, of the multiply-add peak", 60, share, "%"))
    if share is None:
        bench.faults.append(f"the kernel benchmark: {found.outcome}")
        return section
    rates = [figure(found.record[key]) for key in ("peak_gflops", "kernel_gflops")]
    headings = ["kernel", "peak GFLOP/s", "kernel GFLOP/s", "share"]
    section.remarks.append(table(headings, [[found.record["kernel"], *rates, f"{figure(share)}%"]]))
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
    graph = bench.fit(Graph("grid", 200))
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
