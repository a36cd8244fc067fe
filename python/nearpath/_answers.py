"""What the verbs return."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, Optional, Union, overload

from ._errors import UsageError
from ._frames import bounds, frame, machine_column
from ._interval import Guarantee, Interval
from ._plot import FileName, Picture, plot, svg
from ._threads import SharedIterator

Real = Union[float, Decimal]  # a Decimal only past the range of floats
# An int, a Decimal or a Fraction; a tuple of them where there are several weights; None where there
# is none. The caller knows which, and a union would make each use of a length an error of types.
Length = Any
Stop = Optional[Literal["time", "memory", "method"]]


class Plotted:
    """An answer that has a plot, which a notebook shows."""

    _picture: Picture

    def _repr_svg_(self) -> str:
        return svg(self._picture)

    def plot(self, path: FileName = None, *, ax: Any = None) -> Any:
        """Writes the plot to a file, draws it into Matplotlib's axes `ax`, or both.

        A file alone is the command's own SVG, unless its name ends in .png, .pdf or the like. Those
        need Matplotlib. With no arguments it draws into the current axes. Returns the axes, if any.
        """
        return plot(self._picture, path, ax)


@dataclass(frozen=True, repr=False, eq=False)
class Count(Interval):
    """The qualifying paths. `min` and `max` are the limits in force, `within` worked out."""

    total: Interval | None
    optimum: Length
    min: Length
    max: Length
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
    shortest: Length
    longest: Length
    total: Interval
    facts: dict[str, str]


@dataclass(frozen=True)
class Path:
    """A path, or a tree or a matching, which has no `vertices`.

    `facts` has it in a problem's own terms: an alignment, a peptide, a subset.
    """

    length: Length
    vertices: tuple[Any, ...]
    edges: tuple[Any, ...]
    facts: dict[str, str]


class Paths(SharedIterator[Path]):
    """An iterator of Path that threads may share. Each is found when it is asked for."""

    def __init__(self, paths: Iterable[Path], endless: bool) -> None:
        super().__init__(paths)
        self._endless = endless

    def to_frame(self) -> Any:
        """A pandas frame of the paths that are left, with a column for each of their facts too.

        Several weights give the columns length_1, length_2 and so on.
        """
        if self._endless:
            raise UsageError("the samples never end; say with n= how many to draw")
        paths = list(self)
        lengths = [path.length for path in paths]
        if lengths and isinstance(lengths[0], tuple):
            columns = {f"length_{n}": machine_column(c) for n, c in enumerate(zip(*lengths), 1)}
        else:
            columns = {"length": machine_column(lengths)}
        columns["vertices"] = [path.vertices for path in paths]
        columns["edges"] = [path.edges for path in paths]
        for name in {name: None for path in paths for name in path.facts}:
            column = [path.facts.get(name) for path in paths]
            columns[f"fact_{name}" if name in columns else name] = column
        return frame(columns)


@dataclass(frozen=True)
class Profile(Plotted):
    """The paths no worse than each limit. A notebook shows it as a plot."""

    limits: tuple[Length, ...]
    counts: tuple[Interval, ...]
    optimum: Length
    converged: bool
    stopped: Stop
    _picture: Picture = field(default=Picture(), repr=False, compare=False)

    def __iter__(self) -> Iterator[tuple[Length, Interval]]:
        return zip(self.limits, self.counts)

    def __len__(self) -> int:
        return len(self.limits)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each limit. Bounds are rounded outward."""
        counts = self.counts
        return frame(
            {
                "limit": machine_column(self.limits),
                **bounds((count.lower for count in counts), (count.upper for count in counts)),
                "estimate": machine_column(count.estimate for count in counts),
                "log10_lower": [count.log10_lower for count in counts],
                "log10_upper": [count.log10_upper for count in counts],
            }
        )


@dataclass(frozen=True)
class Threshold:
    """Two lengths that enclose the threshold; None if all paths together are too few."""

    lower: Length
    upper: Length
    optimum: Length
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
class Edges(Sequence[Edge]):
    """A sequence of Edge, most used first. No qualifying path uses an edge that is left out."""

    items: tuple[Edge, ...] = field(repr=False)
    guarantee: Guarantee
    converged: bool
    stopped: Stop

    def __iter__(self) -> Iterator[Edge]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    @overload
    def __getitem__(self, index: int) -> Edge: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Edge, ...]: ...
    def __getitem__(self, index: int | slice) -> Edge | tuple[Edge, ...]:
        return self.items[index]

    def to_frame(self) -> Any:
        """A pandas frame with a row for each edge, and a column for each field of Edge."""
        return frame({name: [getattr(e, name) for e in self] for name in Edge.__annotations__})


@dataclass(frozen=True)
class Robust(Plotted):
    """The best ratio, its similarity and path. `curve` has (ratio, similarity, lower, upper)."""

    ratio: Length
    similarity: Real | None
    path: Path | None
    meet: tuple[Length, Length]
    curve: tuple[tuple[Length, Real, Real, Real], ...] = field(repr=False)
    guarantee: Guarantee
    converged: bool
    stopped: Stop
    _picture: Picture = field(default=Picture(), repr=False, compare=False)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each point of the curve."""
        ratios, similarities, lower, upper = ([row[i] for row in self.curve] for i in range(4))
        columns = {"ratio": machine_column(ratios), "similarity": machine_column(similarities)}
        return frame({**columns, **bounds(lower, upper)})
