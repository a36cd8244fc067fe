"""What the verbs return."""

from __future__ import annotations

import os
import pathlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, Optional, Union

from ._errors import UsageError
from ._options import Method
from ._plot import Point, band_svg

Number = Union[int, Decimal]
Real = Union[float, Decimal]  # a Decimal only past the range of floats
# One length, or a tuple of them where there are several weights; None where there is none.
Lengths = Union[Number, tuple[Optional[Number], ...], None]
Guarantee = Literal["exact", "certified", "probabilistic"]
Stop = Optional[Literal["time", "memory", "method"]]
# The endings that promise a format which a plot is not in.
OTHER_FORMATS = (
    ".avif .bmp .emf .eps .gif .ico .jpeg .jpg .pdf .pgf .png .ps .svgz .tif .tiff .webp"
)


@dataclass(frozen=True, repr=False)
class Interval:
    """Holds a count. An exact whole count is an int; all else is a Decimal, rounded outward."""

    lower: Number
    upper: Number
    estimate: Number
    log10_lower: float
    log10_upper: float
    guarantee: Guarantee
    method: Method
    converged: bool

    def __contains__(self, count: Number | float) -> bool:
        return self.lower <= count <= self.upper

    def __repr__(self) -> str:
        # By way of Decimal, since Python refuses to print an int of over 4300 digits.
        lower, upper = Decimal(self.lower), Decimal(self.upper)
        value = f"{lower}" if self.guarantee == "exact" else f"{lower} to {upper}"
        note = "" if self.converged else ", not converged"
        return f"<{type(self).__name__} {value}, {self.guarantee}{note}>"


@dataclass(frozen=True, repr=False)
class Count(Interval):
    """The qualifying paths. `min` and `max` are the limits in force, `within` worked out."""

    total: Interval | None
    optimum: Lengths
    min: Lengths
    max: Lengths
    stretch: float
    stopped: Stop
    facts: dict[str, str]


@dataclass(frozen=True)
class Info:
    """All paths between the ends, whatever their lengths."""

    vertex_count: int
    edge_count: int
    depth: int
    sources: tuple[Any, ...]
    targets: tuple[Any, ...]
    shortest: Lengths
    longest: Lengths
    total: Interval
    facts: dict[str, str]


@dataclass(frozen=True)
class Path:
    """A path, or a tree or a matching, which has no `vertices`.

    `facts` has it in a problem's own terms: an alignment, a peptide, a subset.
    """

    length: Lengths
    vertices: tuple[Any, ...]
    edges: tuple[Any, ...]
    facts: dict[str, str]


@dataclass(frozen=True)
class Profile:
    """The paths no worse than each limit. A notebook shows it as a plot."""

    limits: tuple[Number, ...]
    counts: tuple[Interval, ...]
    optimum: Number | None
    converged: bool
    stopped: Stop

    def __iter__(self) -> Iterator[tuple[Number, Interval]]:
        return zip(self.limits, self.counts)

    def __len__(self) -> int:
        return len(self.limits)

    def _repr_svg_(self) -> str:
        points = [Point(limit, count.log10_lower, count.log10_upper) for limit, count in self]
        return band_svg(points, self.optimum)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Writes the plot as an SVG file."""
        file = pathlib.Path(path)
        if file.suffix.lower() in OTHER_FORMATS.split():
            raise UsageError(
                f"a plot is SVG, not {file.suffix[1:].upper()}; name the file "
                f"{file.with_suffix('.svg').name!r}, and convert it with rsvg-convert or the like"
            )
        file.write_text(self._repr_svg_(), encoding="utf-8")


@dataclass(frozen=True)
class Threshold:
    """Two lengths that enclose the threshold; None if all paths together are too few."""

    lower: Number | None
    upper: Number | None
    optimum: Number | None
    guarantee: Guarantee
    converged: bool
    stopped: Stop


@dataclass(frozen=True)
class Edge:
    """The share of the qualifying paths that use an edge, and its bounds."""

    edge: Any
    source: Any
    target: Any
    label: str | None
    share: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Edges:
    """A sequence of Edge, most used first. No qualifying path uses an edge that is left out."""

    items: tuple[Edge, ...] = field(repr=False)
    guarantee: Guarantee
    converged: bool
    stopped: Stop

    def __iter__(self) -> Iterator[Edge]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, index: int) -> Edge:
        return self.items[index]


@dataclass(frozen=True)
class Robust:
    """The best ratio, its similarity and path. `curve` has (ratio, similarity, lower, upper)."""

    ratio: Number | None
    similarity: Real | None
    path: Path | None
    meet: tuple[Number | None, Number | None]
    curve: tuple[tuple[Number, Real, Real, Real], ...] = field(repr=False)
    guarantee: Guarantee
    converged: bool
    stopped: Stop
