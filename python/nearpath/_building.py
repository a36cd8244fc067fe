"""Hands the columns of a graph in memory to the library: arrays at once, objects one by one."""

from __future__ import annotations

import importlib
import itertools
import math
from typing import Any

from . import _native
from ._columns import numbers, values
from ._edge_table import Table
from ._errors import InputError, RowError
from ._fractions import common_scale, has_fractions, scaled
from ._weights import Values, Weights

# By nearpath_type.
ARRAY_TYPES = {"int64": 1, "float64": 2, "float32": 3}
# A search of an array of vertices takes about a hundredth of the time that a dict of them does.
SEARCHES_WORTH_AN_INDEX = 100


class Built:
    """The library's graph, and the caller's vertices. Arrays of whole numbers need no `ids`."""

    def __init__(
        self, graph: _native.Graph, vertices: Any, ids: dict[Any, int] | None = None, scale: int = 1
    ) -> None:
        self.graph = graph
        self.vertices = vertices
        self.ids = ids
        self.scale = scale
        self.searches = 0
        self.index: dict[int, int] = {}

    def find(self, vertex: Any) -> int | None:
        if self.ids is not None:
            return self.ids.get(vertex)
        self.searches += 1
        if self.searches > SEARCHES_WORTH_AN_INDEX:
            self.index = self.index or dict(zip(self.vertices, itertools.count()))
            return self.index.get(vertex)
        try:
            whole = int(vertex)
        except (TypeError, ValueError, OverflowError):
            return None
        if whole != vertex or not -(2**63) <= whole < 2**63:
            return None
        places = (importlib.import_module("numpy").asarray(self.vertices) == whole).nonzero()[0]
        return int(places[0]) if len(places) else None


def from_arrays(table: Table, weights: Weights, senses: list[bool]) -> Built | None:
    """None if a column is no array, or holds a bad value, which from_objects then names."""
    stored = [one.weight.values for one in weights.criteria if one.weight]
    masses = [one.values for one in weights.masses]
    columns = [table.tails, table.heads, *stored, *masses]
    if weights.on_vertices or any(isinstance(column, list) for column in columns):
        return None
    numpy = importlib.import_module("numpy")
    for index, longest in enumerate(senses):
        closed = stored[index] == (-math.inf if longest else math.inf)
        if closed.any():
            if masses and not ((masses[0] >= 0) & (masses[0] < math.inf)).all():
                return None
            stored[index] = numpy.where(closed, 0, stored[index]).astype(stored[index].dtype)
            mass = masses[0] if masses else numpy.ones(len(closed), "int64")
            masses = [numpy.where(closed, 0, mass).astype(mass.dtype)]
    typed = tuple((ARRAY_TYPES[one.dtype.name], one) for one in columns[:2] + stored + masses)
    counts = len(table.vertices), len(table.tails)
    try:
        graph, labels = _native.build_arrays(*counts, typed, bool(masses), table.undirected)
    except InputError:
        return None
    return Built(graph, memoryview(labels).cast("q"))


def as_objects(column: Values, scale: int) -> tuple[str, list[Any]]:
    items = numbers(column.values)
    if scale != 1 or has_fractions(items):
        items = [scaled(item, scale) for item in items]
    return column.name, items


def explained(fault: RowError, table: Table, tails: list[Any], heads: list[Any]) -> InputError:
    kind, row, column, cause = fault.args
    if kind == "vertex":
        item = table.vertices[row]
    else:
        key = table.keys[row] if table.keys else None
        item = key if isinstance(key, tuple) else (tails[row], heads[row])
    if column is None:
        return InputError(f"{kind} {row}, {item!r}: {cause}")
    if "missing" in cause or "'nan'" in cause.lower():
        cause += "; say what that stands for with missing=NUMBER"
        cause += ', or leave the edge out with missing="skip"' * (kind == "edge")
    return InputError(f"{kind} {row}, {column!r} of {item!r}: {cause}")


def from_objects(table: Table, weights: Weights, senses: list[bool]) -> Built:
    stored = [one.weight for one in weights.criteria if one.weight]
    scale = common_scale(one.values for one in stored + weights.on_vertices)
    on_edges = [as_objects(one, scale) for one in stored]
    on_vertices = [as_objects(one, scale) for one in weights.on_vertices]
    # The library's own hops are not scaled, so under a scale they are one more weight.
    if scale != 1 and len(stored) < len(weights.criteria):
        on_edges.append(("hops", [scale] * len(table.tails)))
        on_vertices += [("hops", [0] * len(table.vertices))] * bool(on_vertices)
        senses = [*senses, False]
    tails, heads = values(table.tails), values(table.heads)
    try:
        graph, ids = _native.build(
            list(table.vertices),
            tuple(on_vertices),
            tails,
            heads,
            tuple(on_edges),
            tuple(senses),
            tuple(as_objects(one, 1) for one in weights.masses),
            table.undirected,
        )
    except RowError as fault:
        raise explained(fault, table, tails, heads) from None
    built = Built(graph, list(ids), ids, scale)
    ids.update({alias: ids[vertex] for alias, vertex in table.aliases.items()})
    return built


def build(table: Table, weights: Weights, longest: bool) -> Built:
    senses = [longest if one.longest is None else one.longest for one in weights.criteria]
    senses = [sense for sense, one in zip(senses, weights.criteria) if one.weight]
    return from_arrays(table, weights, senses) or from_objects(table, weights, senses)
