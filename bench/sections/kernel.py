"""The spectral kernel

Each kernel's throughput on one core, against a loop of nothing but multiply-adds of the same width
in the same process, both at their best of 500 turns. The graphs have layers of the given width and
five edges into each vertex, and no frequency fades. Only the inner loop's arithmetic is counted.
"""

from __future__ import annotations

from harness import Bench, Section, Target
from report import figure, table


def run(bench: Bench) -> Section:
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
