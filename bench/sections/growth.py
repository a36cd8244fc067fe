"""Reading, and growth at ten times the size

"Reading" is a whole process that reads the file through the library and freezes the graph.
"""

from __future__ import annotations

from pathlib import Path

from harness import Bench, Entry, Graph, Section, Target
from report import figure

GROWING = [Graph("grid", 316), Graph("grid", 1000), Graph("grid", 3163)]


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


def run(bench: Bench) -> Section:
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
    for row in section.rows[-2:]:  # the largest graph
        row.quoted = tuple(row.entries)
    return section
