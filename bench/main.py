"""Runs the benchmark, and writes its tables into docs/performance.md and bench/results/.

Start it through bench/run. It fails if answers disagree or nearpath fails, not on a missed target.
"""

from __future__ import annotations

import argparse
import importlib
import os
import platform
import re
import subprocess
import sys
import time
import traceback
from pathlib import Path

import report
from harness import CORES, HERE, Bench, Section

SECTIONS = sorted(path.stem for path in (HERE / "sections").glob("*.py"))
MANUAL = HERE.parent / "docs" / "performance.md"


def machine(build: Path) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    version = subprocess.check_output([build / "nearpath", "--version"], text=True).strip()
    return f"{version} on {CORES} cores of {model[1] if model else platform.machine()}"


def write(manual: Path, results: Path, name: str, section: Section, stamp: str) -> str:
    """Replaces a section's page of results and its table in the manual, and returns both."""
    description = importlib.import_module(f"sections.{name}").__doc__ or name
    page = report.results(description, section, stamp)
    results.mkdir(parents=True, exist_ok=True)
    (results / f"{name}.md").write_text(page)
    if section.plot:
        manual.with_suffix(".svg").write_text(section.plot)
    if summary := report.summary(section):
        text = f"{summary}\n\n<sub>{stamp} [More rows](../bench/results/{name}.md).</sub>"
        title = description.splitlines()[0]
        manual.write_text(report.splice(manual.read_text(), name, title, text))
    return f"{page}\n{summary}"


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; default all")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to test the harness")
    parser.add_argument(
        "--keep-docs", action="store_true", help="write the pages under BUILD/bench"
    )
    data = os.environ.get("NEARPATH_DATA", HERE.parent.parent / "shared" / "data")
    parser.add_argument("--data", type=Path, default=data, help="the folder of public data files")
    given = parser.parse_intermixed_args()
    for name in set(given.sections) - set(SECTIONS):
        parser.error(f"there is no section {name}")
    return given


def main() -> int:
    given = parse()
    bench = Bench(given.build, given.data, given.quick)
    manual, results = MANUAL, HERE / "results"
    if given.quick or given.keep_docs:
        manual, results = bench.folder / MANUAL.name, bench.folder / "results"
        manual.write_text(MANUAL.read_text())
    stamp = f"{machine(given.build)}, {time.strftime('%Y-%m-%d')}."
    targets = []
    for name in given.sections or SECTIONS:
        started = time.monotonic()
        try:
            section = importlib.import_module(f"sections.{name}").run(bench)
        except Exception:  # the other sections are still worth their minutes
            bench.faults.append(f"section {name}: {traceback.format_exc()}")
            continue
        print(f"\n{write(manual, results, name, section, stamp)}\n")
        print(f"The section {name} took {time.monotonic() - started:.0f} s.", flush=True)
        bench.faults += [
            f"answers disagree: {row.name}" for row in section.rows if not row.agrees()
        ]
        targets += [[name, *report.target_line(target)] for target in section.targets]
    for fault in bench.faults:
        print(f"FAULT: {fault}", file=sys.stderr)
    note = " This was a quick run on tiny inputs: its ratios mean nothing." * given.quick
    print(f"\n## targets\n\n{stamp} Written to {manual} and {results}.{note}\n")
    print(report.table(["section", *report.TARGET_HEADINGS], targets))
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
