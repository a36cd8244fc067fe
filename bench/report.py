"""Results as Markdown tables and an SVG plot, and their places in the manual and under results/."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from harness import Entry, Row, Section, Target

COLOURS = ("#1f5fa8", "#2a9d8f", "#c98a00", "#c8452d", "#7b4fa3", "#666666")
TARGET_HEADINGS = ("target", "goal", "measured", "ratio", "outcome")
TARGET_LEGEND = """A ratio of 1 or more meets the target. `>` marks a comparison with an entrant
that was stopped at its cap, so that the true figure is higher."""
QUOTED = "manual"  # stands for a figure that the manual has
QUOTED_LEGEND = f"`{QUOTED}` marks a figure that stands in [the manual](../../docs/performance.md)."
LAST_HEADING = "## Method\n"  # of the manual; new sections go before it


def figure(value: float) -> str:
    """Three digits, and no exponent."""
    return f"{Decimal(f'{value:.3g}'):,f}"


def duration(seconds: float) -> str:
    return f"{figure(seconds * 1000)} ms" if seconds < 0.9995 else f"{figure(seconds)} s"


def megabytes(size: int) -> str:
    return f"{figure(size / 1e6)} MB"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Padded, so that it reads on a terminal too."""
    lines = [[cell.replace("|", "/") for cell in line] for line in (headings, *rows)]
    widths = [max(len(line[column]) for line in lines) for column in range(len(headings))]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "| " + " | ".join(cell.ljust(width) for cell, width in zip(line, widths)) + " |"
        for line in lines
    )


def time_cell(entry: Entry | None) -> str:
    if entry is None or entry.outcome == "skipped":
        return "–"
    if entry.outcome == "time":
        return f"> {duration(entry.seconds)}"
    return duration(entry.seconds) if entry.ok else entry.outcome.split(" (")[0]


def answer_cell(entry: Entry) -> str:
    parts = (
        []
        if entry.ok
        else [{"time": "time cap", "memory": "memory cap"}.get(entry.outcome, entry.outcome)]
    )
    if entry.bounds:
        lower, upper = entry.bounds
        if lower == upper and len(str(lower)) < 22:
            parts.append(str(lower))
        else:
            down, up = Context(7, ROUND_FLOOR), Context(7, ROUND_CEILING)
            parts.append(f"{down.plus(lower):g} to {up.plus(upper):g}")
    if entry.entrant.startswith("auto") and "method" in entry.record:
        parts.append(f"by {entry.record['method']}")
    return ", ".join(filter(None, [*parts, entry.note]))


def rough_answer(entry: Entry) -> str:
    """A count to three digits, which is enough to show the size of a question."""
    if not entry.bounds:
        return entry.note
    lower, upper = entry.bounds
    if lower == upper and len(str(lower)) < 13:
        return str(lower)
    return f"{(lower + upper) / 2:.2e}"


def quoted_entries(row: Row) -> list[Entry]:
    return [row.entries[name] for name in row.quoted if name in row.entries]


def summary(section: Section) -> str:
    """The manual's table: our answer, memory and time on each quoted row, and others' times."""
    rows = [row for row in section.rows if quoted_entries(row)]
    if section.summary or not rows:
        return section.summary
    columns = list(dict.fromkeys(name for row in rows for name in row.quoted))
    lines = []
    for row in rows:
        ours, *others = quoted_entries(row)
        if section.matrix:
            name, times = row.name, [time_cell(row.entries.get(column)) for column in columns]
        else:
            name = row.name + f", {ours.entrant}" * (ours.entrant not in ("nearpath", "auto"))
            beside = "; ".join(f"{entry.entrant}: {time_cell(entry)}" for entry in others)
            # An entrant that gives an answer without converging has still taken that time.
            times = [duration(ours.seconds) if ours.bounds else time_cell(ours), beside]
        lines.append([name, rough_answer(ours), megabytes(ours.peak), *times])
    names = ["nearpath" if column == "auto" else column for column in columns]
    headings = names if section.matrix else ["nearpath", "beside it"]
    headings = ["question", "answer", "memory", *headings]
    filled = [place for place in range(len(headings)) if any(line[place] for line in lines)]
    headings, *lines = ([line[place] for place in filled] for line in (headings, *lines))
    return table(headings, lines)


def entries(rows: list[Row]) -> str:
    """Every run, less the figures that the manual has."""
    lines = []
    for row in rows:
        name = row.name + ("" if row.agrees() else " **ANSWERS DISAGREE**")
        quoted = quoted_entries(row)
        for entry in row.entries.values():
            if entry.peak:
                time = f"{'> ' * (entry.outcome == 'time')}{duration(entry.seconds)}"
                time = QUOTED if entry in quoted and time == time_cell(entry) else time
                peak = QUOTED if entry in quoted[:1] else megabytes(entry.peak)
                lines.append([name, entry.entrant, time, peak, answer_cell(entry)])
                name = ""
    return table(["question", "entrant", "time", "peak memory", "answer"], lines)


def results(description: str, section: Section, stamp: str) -> str:
    """A section's own page. The first line of the description is its title."""
    parts = [f"# {description.strip()}", stamp]
    if any(map(quoted_entries, section.rows)):
        parts.append(QUOTED_LEGEND)
    if section.rows:
        parts.append(entries(section.rows))
    parts += section.remarks
    if section.targets:
        targets = table(TARGET_HEADINGS, map(target_line, section.targets))
        parts += ["## Targets", TARGET_LEGEND, targets]
    return "\n\n".join(parts) + "\n"


def target_line(target: Target) -> list[str]:
    def amount(value: float) -> str:
        return duration(value) if target.unit == " s" else figure(value) + target.unit

    goal = f"{'≤' if target.ceiling else '≥'} {amount(target.goal)}"
    if target.measured is None or target.ratio is None:
        return [target.name, goal, "no answer", "–", "not shown"]
    over = "> " * target.at_least
    outcome = "met" if target.ratio >= 1 else "not shown" if target.at_least else "missed"
    return [target.name, goal, over + amount(target.measured), over + figure(target.ratio), outcome]


def splice(page: str, name: str, title: str, text: str) -> str:
    """Replaces what stands between the markers of a name, or adds them under a new heading."""
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    if start not in page and end not in page:
        page = page.replace(LAST_HEADING, f"## {title}\n\n{start}{end}\n\n{LAST_HEADING}")
    block = re.compile(f"{re.escape(start)}.*?{re.escape(end)}", re.DOTALL)
    page, found = block.subn(lambda _: f"{start}\n{text} {end}", page)
    if found != 1:
        raise ValueError(f"the page needs one pair of markers for {name}")
    return page


def plot(title: str, rows: dict[int, Row], entrants: list[str]) -> str:
    """Time against edges, both logarithmic. A hollow mark is a run that was stopped at its cap."""
    left, right, top, bottom = 70, 570, 45, 365
    first, last = math.floor(math.log10(min(rows))), math.log10(max(rows)) + 0.2

    def across(edges: float) -> float:
        return round(left + (right - left) * (math.log10(edges) - first) / (last - first), 1)

    def up(seconds: float) -> float:
        return round(bottom - (bottom - top) * (math.log10(seconds) + 4) / 6, 1)

    def text(x: float, y: float, words: str, style: str = 'text-anchor="middle"') -> str:
        return f'<text x="{x}" y="{y}" {style}>{words}</text>'

    parts = [
        '<rect width="740" height="415" fill="white"/>',
        text(left, 24, title, 'font-size="15"'),
    ]
    for seconds in (10.0**power for power in range(-4, 3)):
        parts.append(f'<path d="M{left} {up(seconds)}H{right}" stroke="#e0e0e0"/>')
        parts.append(text(left - 8, up(seconds) + 4, duration(seconds), 'text-anchor="end"'))
    for edges in (10**power for power in range(first, math.floor(last) + 1)):
        parts.append(text(across(edges), bottom + 18, f"{edges:,}"))
    parts.append(text((left + right) / 2, bottom + 40, "edges"))
    for place, (entrant, colour) in enumerate(zip(entrants, COLOURS)):
        runs = [
            (across(edges), up(entry.seconds), entry.ok)
            for edges, row in rows.items()
            if (entry := row.entries.get(entrant)) and entry.outcome in ("ok", "time")
        ]
        line = " ".join(f"{x},{y}" for x, y, _ in runs)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        for x, y, ok in runs:
            fill = colour if ok else "white"
            parts.append(f'<circle cx="{x}" cy="{y}" r="4" fill="{fill}" stroke="{colour}"/>')
        name = f"nearpath {entrant}" if entrant in ("auto", "staircase") else entrant
        parts.append(text(right + 20, top + 10 + 20 * place, f"● {name}", f'fill="{colour}"'))
    parts.append(text(right + 20, top + 20 + 20 * len(entrants), "○ stopped at its cap", ""))
    head = '<svg xmlns="http://www.w3.org/2000/svg" width="740" height="415"'
    head += ' font-family="sans-serif" font-size="12">'
    return "\n".join([head, *parts, "</svg>\n"])
