"""MPI ranks

Each rank has one thread, and both are on one machine. The section needs Open MPI. Each rank repeats
the reading and the linear passes, after `mpirun`'s own start, which is what limits the gain.
"""

from __future__ import annotations

import shutil

from harness import CORES, Bench, Graph, Section, Target, speedup
from report import figure


def run(bench: Bench) -> Section:
    section = Section(matrix=True)
    name = "two ranks against one, at eps 0.0001"
    program = bench.build / "nearpath-mpi"
    if not program.exists() or not shutil.which("mpirun") or CORES < 2:
        section.remarks.append("Not run: it needs two cores and Open MPI.")
        section.targets.append(Target(name, 1.8, None))
        return section
    graph = bench.fit(Graph("grid", 1000))  # a shorter job would mostly time mpirun's start
    row = section.row(f"{graph}, within 50%, eps 0.0001", "mpirun -n 1", "mpirun -n 2")
    words = [program, "count", bench.file(graph), "--within", "50%", "--eps", 0.0001, "--json"]
    words += ["--method", "spectral"]
    launch = ["mpirun", "--allow-run-as-root", "--host", "localhost:2", "-n"]
    one, two = (
        row.add(bench.run(f"mpirun -n {ranks}", [*launch, ranks, *words, "--threads", 1], 90))
        for ranks in (1, 2)
    )
    bench.require_same_bounds(row)
    section.targets.append(speedup(name, 1.8, two, one))
    if one.ok and two.ok:
        serial = min(1.0, max(0.0, 2 * two.seconds / one.seconds - 1))
        gains = [f"{figure(1 / (serial + (1 - serial) / n))} on {n} ranks" for n in (4, 16, 64)]
        section.remarks.append(
            f"The serial share, `mpirun`'s start included, is {figure(100 * serial)}%. "
            f"**A projection, not a measurement:** by Amdahl's law that gives speed-ups of "
            f"{', '.join(gains)}."
        )
    motifs = bench.data / "motifs/JASPAR2024.meme"
    if motifs.exists() and not bench.quick:
        row = section.row("the thresholds of the JASPAR motifs", "mpirun -n 1", "mpirun -n 2")
        words = [program, "threshold", "--as", "motif", motifs, "--fraction", "1e-4", "--json"]
        one, two = (
            row.add(bench.run(f"mpirun -n {ranks}", [*launch, ranks, *words, "--threads", 1], 120))
            for ranks in (1, 2)
        )
        if one.records != two.records:
            bench.faults.append("the thresholds depend on how the records are divided")
        section.targets.append(speedup("two ranks against one, on many records", 1.7, two, one))
    return section
