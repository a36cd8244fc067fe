"""A profile as SVG: the band between its bounds, on a logarithmic axis."""

from __future__ import annotations

import math
from decimal import Decimal
from typing import NamedTuple

WIDTH, HEIGHT = 640, 360
LEFT, RIGHT, TOP, BOTTOM = 80, 590, 20, 305
INK, GRID = "#1f5fa8", "#e0e0e0"


class Point(NamedTuple):
    limit: int | Decimal
    log10_lower: float
    log10_upper: float


def label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{text}</text>'


def decades(points: list[Point]) -> range:
    """At most about eight whole powers of ten that span every finite bound."""
    finite = [value for point in points for value in point[1:] if math.isfinite(value)] or [0.0]
    low, high = math.floor(min(finite) + 1e-9), math.ceil(max(finite))
    step = max(1, math.ceil((high - low) / 7))
    return range(low, max(high, low + 1) + step, step)


def band_svg(points: list[Point], optimum: int | Decimal | None) -> str:
    points = sorted(points)
    powers = decades(points)

    def across(limit: int | Decimal) -> float:
        span = points[-1].limit - points[0].limit
        return LEFT + (RIGHT - LEFT) * (float((limit - points[0].limit) / span) if span else 0.5)

    def up(log10: float) -> float:
        part = (log10 - powers[0]) / (powers[-1] - powers[0])
        return BOTTOM - (BOTTOM - TOP) * min(1.0, max(0.0, part))

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for power in powers:
        parts.append(f'<path d="M{LEFT} {up(power):.1f}H{RIGHT}" stroke="{GRID}"/>')
        raised = f'10<tspan dy="-5" font-size="9">{power}</tspan>'
        parts.append(label(LEFT - 8, up(power) + 4, raised, "end"))
    for index in sorted({quarter * (len(points) - 1) // 4 for quarter in range(5) if points}):
        limit = points[index].limit
        parts.append(label(across(limit), BOTTOM + 18, f"{Decimal(limit):.12g}"))
    outline = [(across(point.limit), up(point.log10_upper)) for point in points]
    outline += [(across(point.limit), up(point.log10_lower)) for point in reversed(points)]
    corners = " ".join(f"{x:.1f},{y:.1f}" for x, y in outline)
    parts.append(
        f'<polygon points="{corners}" fill="{INK}" fill-opacity="0.25" stroke="{INK}" '
        'stroke-width="1.5" stroke-linejoin="round"/>'
    )
    if points and optimum is not None:
        x = across(optimum)
        parts.append(f'<path d="M{x:.1f} {TOP}V{BOTTOM}" stroke="gray" stroke-dasharray="4 3"/>')
        parts.append(label(x, TOP - 6, "optimum", "start" if x < WIDTH / 2 else "end"))
    parts.append(label((LEFT + RIGHT) / 2, HEIGHT - 12, "limit"))
    parts.append(f'<g transform="rotate(-90)">{label(-(TOP + BOTTOM) / 2, 20, "paths")}</g>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
        f'font-family="sans-serif" font-size="12">{"".join(parts)}</svg>\n'
    )
