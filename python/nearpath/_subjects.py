"""What a question is put to, and how keywords become its query."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any, Protocol

from . import _native
from ._errors import UsageError
from ._fractions import scaled
from ._options import ENDS, LIMITS, SETTINGS, VERTEX_KEYWORDS, is_collection


class Subject(Protocol):
    """Holds a graph and one query, and turns the library's ids back into the user's terms."""

    name: str | None
    given: dict[str, Any]
    scale: int  # the library's lengths are so many times the user's

    def under(self, asked: dict[str, Any]) -> Subject:
        """The same graph with these QUERY_KEYWORDS in place of its own."""

    def handles(self) -> tuple[_native.Graph, _native.Query]: ...
    def facts(self, assessed: bool = False) -> dict[str, str]: ...
    def has_mass(self) -> bool: ...
    def criterion(self, criterion: int) -> str | None: ...
    def vertex(self, vertex: int) -> Any: ...
    def edge(self, edge: int) -> Any: ...
    def label(self, edge: int) -> str | None: ...
    def describe(self, paths: _native.Paths) -> dict[str, str]: ...
    def export(self) -> bytes: ...

    def in_own_words(self, message: str) -> str:
        """Names the vertices that the library knows by their numbers only."""

    def rounding(self, criterion: int) -> tuple[float, Fraction]:
        """The epsilon of the floats that gave a weight, and the most that one edge can cancel.

        Each is 0 if it is not known.
        """


def changed(given: dict[str, Any], wanted: dict[str, Any]) -> set[str]:
    """By identity, since equal numbers of two types may print differently."""
    return {name for name in {*given, *wanted} if given.get(name) is not wanted.get(name)}


def named_vertices(name: str, value: Any, find: Callable[[Any], int | None]) -> list[Any]:
    """A tuple or the like is one vertex if the graph has it, as NetworkX's grids do."""
    if isinstance(value, list):
        return value
    if not is_collection(value) or find(value) is not None:
        return [value]
    parts = list(value)
    if not parts and name in ENDS:
        raise UsageError(f"the collection of {name}s is empty")
    return parts if not parts or any(find(part) is not None for part in parts) else [value]


def apply_vertices(
    query: _native.Query, given: dict[str, Any], find: Callable[[Any], int | None]
) -> None:
    """Sets the ends, and the vertices to pass and to avoid."""
    for role, name in enumerate(VERTEX_KEYWORDS):
        for vertex in named_vertices(name, given.get(name, []), find):
            found = find(vertex)
            if found is None:
                raise UsageError(f"the {name} {vertex!r} is not a vertex of the graph")
            if name in ENDS:
                _native.query_end(query, role, found)
            else:
                _native.query_via(query, name == "avoid", found)


def apply_limits(query: _native.Query, given: dict[str, Any], criteria: int, scale: int) -> None:
    for kind, name in enumerate(LIMITS):
        values = given.get(name, [])
        if name == "within" and len(values) == 1:
            values = values * criteria
        if name in given and len(values) != criteria:
            raise UsageError(f"{name} needs {criteria} value(s), one for each weight")
        for criterion, value in enumerate(values):
            if value is not None:
                text = str(value if isinstance(value, bool) else scaled(value, scale))
                _native.query_limit(query, criterion, kind, text)


def apply_settings(query: _native.Query, given: dict[str, Any]) -> None:
    for option, name in enumerate(SETTINGS):
        if name in given:
            _native.query_set(query, option, given[name])
