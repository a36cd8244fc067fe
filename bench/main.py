"""Runs the benchmark, prints its tables, and writes them into docs/performance.md.

Start it through bench/run. It fails if answers disagree or nearpath fails, not on a missed target.
"""

from __future__ import annotations

import argparse
import os
import platform
import re
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path

import applications
import counting
import limits
import report
import scaling
import several
import verbs
from harness import CORES, HERE, Bench, Section

SECTIONS: dict[str, Callable[[Bench], Section]] = {
    "counting": counting.run,
    "growth": scaling.growth,
    "kernel": scaling.kernel,
    "threads": scaling.threads,
    "mpi": scaling.mpi,
    "verbs": verbs.run,
    "several": several.run,
    "robust": several.experiment,
    "problems": applications.run,
    "limits": limits.run,
}
DOCS = HERE.parent / "docs"


def machine(build: Path) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    version = subprocess.check_output([build / "nearpath", "--version"], text=True).strip()
    return f"{version} on {CORES} cores of {model[1] if model else platform.machine()}"


def write(folder: Path, name: str, section: Section, stamp: str) -> None:
    """Replaces one section of the page, and its lines in the table of targets."""
    page = (folder / "performance.md").read_text()
    lines = [line for line in report.kept_targets(page) if line[0] != name]
    lines += [report.target_line(name, target) for target in section.targets]
    lines.sort(key=lambda line: list(SECTIONS).index(line[0]))
    page = report.splice(page, "targets", report.table(report.TARGET_HEADINGS, lines))
    text = f"{report.section_text(section, folded=True)}\n\n<sub>{stamp}</sub>"
    if section.plot:
        (folder / "performance.svg").write_text(section.plot)
        text = f"![Time against the size of the graph](performance.svg)\n\n{text}"
    (folder / "performance.md").write_text(report.splice(page, name, text))


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to test the harness")
    parser.add_argument("--keep-docs", action="store_true", help="write the page under BUILD/bench")
    data = os.environ.get("NEARPATH_DATA", HERE.parent.parent / "shared" / "data")
    parser.add_argument("--data", type=Path, default=data, help="the folder of public data files")
    given = parser.parse_intermixed_args()
    for name in set(given.sections) - set(SECTIONS):
        parser.error(f"there is no section {name}")
    return given


def main() -> int:
    given = parse()
    bench = Bench(given.build, given.data, given.quick)
    folder = bench.folder if given.quick or given.keep_docs else DOCS
    (folder / "performance.md").write_text((DOCS / "performance.md").read_text())
    stamp = f"{machine(given.build)}, {time.strftime('%Y-%m-%d')}."
    targets = []
    for name in given.sections or SECTIONS:
        started = time.monotonic()
        try:
            section = SECTIONS[name](bench)
        except Exception:  # the other sections are still worth their minutes
            bench.faults.append(f"section {name}: {traceback.format_exc()}")
            continue
        print(f"\n## {name} ({time.monotonic() - started:.0f} s)\n")
        print(report.section_text(section, folded=False), flush=True)
        bench.faults += [
            f"answers disagree: {row.name}" for row in section.rows if not row.agrees()
        ]
        targets += [report.target_line(name, target) for target in section.targets]
        write(folder, name, section, stamp)
    for fault in bench.faults:
        print(f"FAULT: {fault}", file=sys.stderr)
    note = " This was a quick run on tiny inputs: its ratios mean nothing." * given.quick
    print(f"\n## targets\n\n{stamp} Written to {folder / 'performance.md'}.{note}\n")
    print(report.table(report.TARGET_HEADINGS, targets))
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
