"""Plots: as SVG from the library's writer, which the command uses, or drawn into Matplotlib."""

from __future__ import annotations

import importlib
import math
import os
import pathlib
from decimal import Decimal
from typing import Any, NamedTuple, Union

from . import _native
from ._errors import UsageError
from ._fractions import decimal_text
from ._interval import Interval

FileName = Union[str, "os.PathLike[str]", None]

# The endings that promise another format than SVG.
OTHER_FORMATS = (
    ".avif .bmp .emf .eps .gif .ico .jpeg .jpg .pdf .pgf .png .ps .svgz .tif .tiff .webp"
)
MARKS = {"mark": "tab:red", "second-mark": "tab:gray"}
# Matplotlib's logarithmic axis overflows well before a float does.
LARGEST_LOG10 = 200


class Point(NamedTuple):
    """As nearpath_point: all but x are logarithms, and the value is None where it is unknown."""

    x: Any
    value: float | None
    lower: float
    upper: float


class Picture(NamedTuple):
    points: tuple[Point, ...] = ()
    options: tuple[tuple[str, str], ...] = ()  # those of nearpath_plot


def position(x: Any) -> str:
    text = decimal_text(Decimal(x) if isinstance(x, int) else x)
    return f"{Decimal(text):.12g}" if len(text) > 800 else text


def marks(*found: tuple[str, Any]) -> list[tuple[str, str]]:
    return [(key, f"{word} {position(x)}") for key, (word, x) in zip(MARKS, found) if x is not None]


def profile_picture(
    rows: list[tuple[Any, Interval]],
    optimum: Any,
    name: str | None,
    weight: str,
    counted: str,
    mass: bool,
) -> Picture:
    """`counted` is the plural of a solution, such as "trees"."""
    points = []
    for limit, count in rows:
        ends = [end for end in (count.log10_lower, count.log10_upper) if math.isfinite(end)]
        middle = sum(ends) / len(ends) if ends else -math.inf
        # The middle of a wide interval is no estimate, and the band says all that is known.
        value = middle if count.converged else None
        points.append(Point(limit, value, count.log10_lower, count.log10_upper))
    kinds = {count.guarantee for _, count in rows} - {"exact"}
    subtitle = f"the band lies between {max(kinds)} bounds" if kinds else "every point is exact"
    options = {
        "title": f"{'Mass of the ' * mass}{counted} within a limit".capitalize(),
        "subtitle": f"{name[:60]}: {subtitle}" if name else subtitle,
        "x-title": f"limit on {weight[:60]}",
        "y-title": "mass" if mass else counted,
    }
    return Picture(tuple(points), (*options.items(), *marks(("optimum", optimum))))


def robust_picture(
    points: list[Point], best: int, meet: Any, subtitle: str, additive: bool
) -> Picture:
    # Ratios that admit "impossible" edges would squeeze all the others into one spot of the axis.
    count = max(2, best + 1)
    while count < len(points) and points[count].x < 10**6 * points[count - 1].x:
        count += 1
    if count < len(points):
        subtitle += f"; {len(points) - count} more lie far to the right"
    options = {
        "title": "Agreement of two measurements",
        "subtitle": subtitle,
        "x-title": f"{'gap' if additive else 'ratio'} to each optimum",
        "y-title": "similarity",
        "style": "bars",
    }
    found = marks(("best", points[best].x if points else None), ("the sets meet by", meet))
    return Picture(tuple(points[:count]), (*options.items(), *found))


def svg(picture: Picture) -> str:
    points = tuple(
        (position(x).encode(), math.nan if value is None else value, lower, upper)
        for x, value, lower, upper in picture.points
    )
    options = tuple(
        (key.encode(), text.replace("\0", " ").encode(errors="backslashreplace"))
        for key, text in picture.options
    )
    return _native.plot(points, options).decode()


def draw(picture: Picture, axes: Any) -> None:
    """On a logarithmic axis, or as logarithms where the values are past the range of floats."""
    options = {key: text.replace("$", r"\$") for key, text in picture.options}
    xs = [float(position(point.x)) for point in picture.points]
    logs = [[math.nan if y is None else y for y in point[1:]] for point in picture.points]
    finite = [y for row in logs for y in row if math.isfinite(y)] or [0]
    huge = max(map(abs, finite)) > LARGEST_LOG10

    def height(log10: float, missing: float) -> float:
        log10 = log10 if math.isfinite(log10) else missing
        return log10 if huge else 10**log10

    # A bound of 0 runs off below the finite values, and a missing upper bound above them.
    below, above = min(0, *finite) - 1, max(finite) + 1
    value = [height(row[0], math.nan) for row in logs]
    lower = [height(row[1], below) for row in logs]
    upper = [height(row[2], above if row[2] > 0 else below) for row in logs]
    if options.get("style") == "bars":
        (line,) = axes.plot(xs, value, "o", markersize=3)
        axes.vlines(xs, lower, upper, color=line.get_color(), alpha=0.4)
    else:
        (line,) = axes.plot(xs, value)
        axes.fill_between(xs, lower, upper, color=line.get_color(), alpha=0.25)
    for key in MARKS:
        if key in options:
            x = float(options[key].rpartition(" ")[2])
            axes.axvline(x, color=MARKS[key], linestyle="--", linewidth=1, label=options[key])
    if xs and not huge:
        axes.set_yscale("log")
    if options.keys() & MARKS:
        axes.legend()
    axes.set_title(options.get("title"))
    axes.set_xlabel(options.get("x-title"))
    axes.set_ylabel("log10 of " * huge + options.get("y-title", ""))


def matplotlib(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError:
        raise UsageError(f"{purpose} needs Matplotlib; without it, name a file plot.svg") from None


def plot(picture: Picture, path: FileName, axes: Any) -> Any:
    file = None if path is None else pathlib.Path(path)
    ending = file.suffix.lower() if file else ""
    if file and axes is None and ending not in OTHER_FORMATS.split():
        file.write_text(svg(picture), encoding="utf-8")
        return None
    if axes is None and file:
        figure = matplotlib("figure", f"a plot as {ending[1:].upper()}").Figure()
        if ending[1:] not in figure.canvas.get_supported_filetypes():
            raise UsageError(
                f"Matplotlib does not write {ending[1:].upper()}; name a file plot.svg"
            )
        axes = figure.add_subplot()
    elif axes is None:
        axes = matplotlib("pyplot", "a plot without a file").gca()
    draw(picture, axes)
    if file:
        axes.figure.savefig(file, bbox_inches="tight")
    return axes
