"""Runs entrants under caps, and keeps what they took and what they answered."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import graphs

HERE = Path(__file__).resolve().parent
CORES = len(os.sched_getaffinity(0))
ADDRESS_SPACE = 8 << 30
OUR_MEMORY = "7G"  # so that we stop with an interval before the address space runs out
PYTHON_START = 60  # seconds, at most, that a peer gets for its imports
RUNS = ((0.02, 20), (0.3, 5), (1, 3), (2, 2))  # under so many seconds, the best of so many runs
RELEASE, RELEASE_COMMIT = "nearpath 0.1.0", "bdfeecd"
QUICK_SECONDS = 1.0
QUICK_SIZES = {"grid": 8, "layered": 2, "complete": 10}
QUICK_ITEMS = 12

Command = Sequence[object]


@dataclass(frozen=True)
class Graph:
    """A graph of graphs.py."""

    family: str
    size: int
    top: int | None = None
    weights: int = 1

    def __str__(self) -> str:
        top = f" --top {self.top}" if self.top else ""
        weights = f" --weights {self.weights}" if self.weights > 1 else ""
        return f"{self.family} {self.size}{top}{weights}"


@dataclass
class Entry:
    """What one entrant did on one row. `outcome` is "ok", "time", "memory", or another excuse."""

    entrant: str
    outcome: str
    seconds: float = 0.0
    peak: int = 0
    records: list[dict[str, Any]] = field(default_factory=list)
    bounds: tuple[Decimal, Decimal] | None = None
    note: str = ""

    @property
    def ok(self) -> bool:
        return self.outcome == "ok"

    @property
    def record(self) -> dict[str, Any]:
        return self.records[-1] if self.records else {}

    def enclose(self, lower: object, upper: object, slack: float = 0.0) -> None:
        """Sets the answer that must agree with the row's others, widened by a relative slack."""
        if lower is not None and upper is not None:
            low, high = Decimal(str(lower)), Decimal(str(upper))
            if slack:
                low, high = low - abs(low) * Decimal(slack), high + abs(high) * Decimal(slack)
            self.bounds = low, high


@dataclass
class Row:
    """One question. `quoted` names the entrants whose times stand in the manual, ours first."""

    name: str
    quoted: tuple[str, ...] = ()
    entries: dict[str, Entry] = field(default_factory=dict)

    def add(self, entry: Entry) -> Entry:
        self.entries[entry.entrant] = entry
        print(
            f"  {self.name}: {entry.entrant}: {entry.outcome}, {entry.seconds:.3g} s",
            file=sys.stderr,
        )
        return entry

    def agrees(self) -> bool:
        """Whether one number lies in every interval."""
        bounds = [entry.bounds for entry in self.entries.values() if entry.bounds]
        return not bounds or max(low for low, _ in bounds) <= min(high for _, high in bounds)


@dataclass
class Target:
    """`at_least` marks a measure taken against an entrant that was stopped at its cap."""

    name: str
    goal: float
    measured: float | None
    unit: str = "×"
    ceiling: bool = False  # less is better
    at_least: bool = False

    @property
    def ratio(self) -> float | None:
        """1 or more meets the target."""
        if self.measured is None:
            return None
        return self.goal / self.measured if self.ceiling else self.measured / self.goal


def deadline(name: str, seconds: float, entry: Entry) -> Target:
    return Target(name, seconds, entry.seconds if entry.ok else None, " s", ceiling=True)


def speedup(name: str, goal: float, ours: Entry, theirs: Entry) -> Target:
    comparable = ours.ok and theirs.outcome in ("ok", "time", "memory")
    measured = theirs.seconds / ours.seconds if comparable else None
    return Target(name, goal, measured, at_least=not theirs.ok)


def worst(name: str, goal: float, targets: list[Target]) -> Target:
    """The least of several targets, each named for its row."""
    if not targets:
        return Target(name, goal, None)
    least = min(targets, key=lambda target: target.ratio or 0.0)
    return replace(least, name=f"{name} (worst of {len(targets)}: {least.name})")


@dataclass
class Section:
    """What the function `run` of a file under sections/ returns."""

    rows: list[Row] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # Markdown to stand after the rows
    matrix: bool = False  # the manual gives each quoted entrant a column
    summary: str = ""  # Markdown for the manual, in place of a table of the quoted rows
    plot: str = ""  # the manual's one plot

    def row(self, name: str, *quoted: str) -> Row:
        self.rows.append(Row(name, quoted))
        return self.rows[-1]


class Bench:
    def __init__(self, build: Path, data: Path, quick: bool) -> None:
        self.build = build
        self.data = data
        self.quick = quick
        self.folder = build / "bench"
        self.faults: list[str] = []

    def fit(self, graph: Graph) -> Graph:
        """The graph itself, or a small one of its kind in a quick run."""
        most = QUICK_SIZES.get(graph.family, QUICK_ITEMS)
        return replace(graph, size=min(graph.size, most)) if self.quick else graph

    def file(self, graph: Graph) -> Path:
        path = (
            self.folder / "graphs" / f"{graph.family}-{graph.size}-{graph.top}-{graph.weights}.txt"
        )
        if not path.exists() or path.stat().st_mtime < (HERE / "graphs.py").stat().st_mtime:
            path.parent.mkdir(exist_ok=True)
            with path.with_suffix(".part").open("w") as part:
                part.writelines(graphs.lines(graph.family, graph.size, graph.top, 1, graph.weights))
                part.flush()
                os.fsync(part.fileno())  # or the disk would be busy during the first timings
            path.with_suffix(".part").replace(path)
        return path

    def scratch(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text)
        return path

    def require_same_bounds(self, row: Row) -> None:
        if len({entry.bounds for entry in row.entries.values() if entry.ok}) > 1:
            self.faults.append(f"the bounds depend on how the work is divided: {row.name}")

    def capped(self, seconds: float) -> float:
        return min(seconds, QUICK_SECONDS) if self.quick else seconds

    def once(self, entrant: str, command: Command, cap: float, keep: bool) -> Entry:
        report = self.folder / "report"
        words = [self.folder / "measure", report, cap, ADDRESS_SPACE, *command]
        done = subprocess.run(
            list(map(str, words)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE if keep else subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            check=True,
        )
        status, seconds, peak = report.read_text().split()
        lines = (done.stdout or "").splitlines()
        records = [json.loads(line) for line in lines if line[:1] + line[-1:] == "{}"]
        entry = Entry(
            entrant, outcome(int(status), done.stderr), float(seconds), int(peak), records
        )
        if "seconds" in entry.record and entry.ok:  # a peer in Python leaves out its start-up
            entry.seconds = entry.record["seconds"]
        return entry

    def run(
        self, entrant: str, command: Command, cap: float, keep: bool = True, grace: float = 0
    ) -> Entry:
        """The best of a few runs, fewer the longer they take. `keep` parses the output, and
        `grace` is time beyond the cap that is not charged."""
        cap = self.capped(cap)
        best = self.once(entrant, command, cap + grace, keep)
        if best.outcome == "time":
            best.seconds = cap
        repeats = next((most - 1 for under, most in RUNS if best.seconds < under), 0)
        if self.quick or not best.ok or "seconds" in best.record:
            repeats = 0
        for _ in range(repeats):
            again = self.once(entrant, command, cap, keep)
            best = again if again.ok and again.seconds < best.seconds else best
        if best.ok and "excuse" in best.record:
            best.outcome = best.record["excuse"]
        best.enclose(
            best.record.get("lower"), best.record.get("upper"), best.record.get("slack", 0)
        )
        return best

    def ours(self, entrant: str, words: Command, cap: float = 60, keep: bool = True) -> Entry:
        """Runs nearpath. Without `keep` it writes its plain output to /dev/null."""
        command = [self.build / "nearpath", *words, "--max-memory", OUR_MEMORY]
        entry = self.run(entrant, command + ["--json"] * keep, cap, keep)
        if entry.outcome.startswith("failed"):
            self.faults.append(f"{' '.join(map(str, command))}: {entry.outcome}")
        return entry

    def released(self, entrant: str, words: Command, cap: float = 60, keep: bool = True) -> Entry:
        """The same for the first release, which is built from the history when first needed."""
        source = self.folder / f"release-{RELEASE_COMMIT}"
        program = source / "build" / "nearpath"
        if not program.exists():
            archive = ["git", "-C", str(HERE.parent), "archive", RELEASE_COMMIT]
            tree = subprocess.run(archive, capture_output=True, check=False)
            if tree.returncode:
                return Entry(entrant, "not in this checkout")
            source.mkdir(parents=True, exist_ok=True)
            subprocess.run(["tar", "-x", "-C", source], input=tree.stdout, check=True)
            subprocess.run(["make", "-C", source], stdout=subprocess.DEVNULL, check=True)
        command = [program, *words, "--max-memory", OUR_MEMORY]
        return self.run(entrant, command + ["--json"] * keep, cap, keep)

    def peer(self, entrant: str, words: Command, cap: float) -> Entry:
        """Runs a function of peers.py, or "SECTION.FUNCTION" of a section's own PEERS. The cap
        starts once the imports are done."""
        cap = self.capped(cap)
        command = [sys.executable, "-B", HERE / "peers.py", cap, *words]
        return self.run(entrant, command, cap, grace=PYTHON_START)


def outcome(status: int, messages: str) -> str:
    if status == 0:
        return "ok"
    if status in (-1, 128 + signal.SIGALRM):
        return "time"
    if any(sign in messages.lower() for sign in ("memory", "bad_alloc")):
        return "memory"
    if status == 3:
        return "not converged"
    if "overflow" in messages:
        return "overflow"
    return f"failed ({status}): {(messages.strip().splitlines() or [''])[-1][:100]}"
