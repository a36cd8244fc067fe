"""Results as Markdown tables and an SVG plot, and their place in docs/performance.md."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from harness import Entry, Row, Section, Target

COLOURS = ("#1f5fa8", "#2a9d8f", "#c98a00", "#c8452d", "#7b4fa3", "#666666")
TARGET_HEADINGS = ("section", "target", "goal", "measured", "ratio", "verdict")


def figure(value: float) -> str:
    """Three digits, and no exponent."""
    return f"{Decimal(f'{value:.3g}'):,f}"


def duration(seconds: float) -> str:
    return f"{figure(seconds * 1000)} ms" if seconds < 0.9995 else f"{figure(seconds)} s"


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


def matrix(rows: list[Row], entrants: list[str]) -> str:
    """Times alone, with a column for each entrant."""
    lines = [[row.name, *(time_cell(row.entries.get(name)) for name in entrants)] for row in rows]
    return table(["question", *entrants], lines)


def entries(rows: list[Row]) -> str:
    lines = []
    for row in rows:
        name = row.name + ("" if row.agrees() else " **ANSWERS DISAGREE**")
        for entry in row.entries.values():
            if entry.peak:
                time = f"{'> ' * (entry.outcome == 'time')}{duration(entry.seconds)}"
                peak = f"{figure(entry.peak / 1e6)} MB"
                lines.append([name, entry.entrant, time, peak, answer_cell(entry)])
                name = ""
    return table(["question", "entrant", "time", "peak memory", "answer"], lines)


def section_text(section: Section, folded: bool) -> str:
    """`folded` hides the entries behind a click where a preface sums them up."""
    body = entries(section.rows) if section.rows else ""
    if section.preface and folded:
        summary = "<summary>Each entrant's time, memory and answer</summary>"
        body = f"<details>{summary}\n\n{body}\n\n</details>"
    return "\n\n".join(filter(None, [section.preface, body, *section.remarks]))


def target_line(section: str, target: Target) -> list[str]:
    def amount(value: float) -> str:
        return duration(value) if target.unit == " s" else figure(value) + target.unit

    goal = f"{'≤' if target.ceiling else '≥'} {amount(target.goal)}"
    if target.measured is None or target.ratio is None:
        return [section, target.name, goal, "no answer", "–", "not shown"]
    over = "> " * target.at_least
    verdict = "met" if target.ratio >= 1 else "not shown" if target.at_least else "missed"
    return [
        section,
        target.name,
        goal,
        over + amount(target.measured),
        over + figure(target.ratio),
        verdict,
    ]


def block(name: str) -> re.Pattern[str]:
    return re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- /{name} -->)", re.DOTALL)


def splice(page: str, name: str, text: str) -> str:
    """Replaces what stands between the markers of a name."""
    page, found = block(name).subn(lambda _: f"\n{text}\n\n", page)
    if found != 1:
        raise ValueError(f"the page needs one pair of markers for {name}")
    return page


def kept_targets(page: str) -> list[list[str]]:
    """The lines of the page's table of targets."""
    lines = "".join(block("targets").findall(page)).strip().splitlines()[2:]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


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
