"""What a question is put to, and the kind of it that is a graph in memory."""

from __future__ import annotations

import csv
import io
import itertools
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

from . import _native
from ._columns import epsilon_of
from ._errors import InputError, UsageError
from ._inputs import file
from ._options import (
    ENDS,
    LIMITS,
    RESTRICTIONS,
    STRUCTURES,
    apply_settings,
    end_vertices,
    several,
    split_sense,
)
from ._records import read
from ._tables import Table, find

HOPS = -1


class Subject(Protocol):
    """Holds the query, and turns the library's ids back into the user's terms."""

    name: str | None
    given: dict[str, Any]

    def handles(self) -> tuple[_native.Graph, _native.Query]: ...
    def facts(self, assessed: bool = False) -> dict[str, str]: ...
    def vertex(self, vertex: int) -> Any: ...
    def edge(self, edge: int) -> Any: ...
    def label(self, edge: int) -> str | None: ...
    def describe(self, paths: _native.Paths) -> dict[str, str]: ...
    def export(self) -> bytes: ...

    def rounding(self, criterion: int) -> tuple[float, Fraction]:
        """The epsilon of the floats that gave a weight, and the most that one edge can cancel.

        Each is 0 if it is not known.
        """


class InMemory:
    name: str | None = None

    def __init__(self, table: Table, given: dict[str, Any]) -> None:
        self.keys = table.keys
        self.given = given
        on_vertices = [
            find(table.vertex_columns, name) for name in several(given.get("vertex_weight"))
        ]
        longest = bool(given.get("longest"))
        wanted = [split_sense(name, longest) for name in several(given.get("weight"))]
        self.weights = edge_weights(table, [name for name, _ in wanted], on_vertices)
        self.senses = [sense for _, sense in wanted] or [longest] * len(self.weights)
        self.masses = tuple(find(table.columns, name) for name in several(given.get("mass")))
        self.on_vertices = bool(on_vertices)
        if len(self.masses) > 1:
            raise UsageError("there is only one mass")
        stored = tuple(weight for weight in self.weights if weight)
        if on_vertices and len(on_vertices) != len(stored):
            raise UsageError("give one vertex_weight for each weight other than hops")
        senses = tuple(sense for weight, sense in zip(self.weights, self.senses) if weight)
        self.graph, ids = _native.build(
            table.vertices,
            tuple(on_vertices),
            table.tails,
            table.heads,
            stored,
            senses,
            self.masses,
            is_undirected(table, given),
        )
        self.edge_count = len(table.tails)
        self.vertices = list(ids)
        self.query = _native.query_new(self.graph)
        ids.update({alias: ids[vertex] for alias, vertex in table.aliases.items()})
        _native.query_of(self.query, STRUCTURES.index(given.get("of", "paths")))
        self.set_ends(ids, given)
        self.set_criteria(given)
        apply_settings(self.query, given)

    def set_ends(self, ids: dict[Any, int], given: dict[str, Any]) -> None:
        for role, name in enumerate(ENDS + RESTRICTIONS):
            for vertex in end_vertices(given, name):
                if vertex not in ids:
                    raise UsageError(f"the {name} {vertex!r} is not a vertex of the graph")
                if name in ENDS:
                    _native.query_end(self.query, role, ids[vertex])
                else:
                    _native.query_via(self.query, name == "avoid", ids[vertex])

    def set_criteria(self, given: dict[str, Any]) -> None:
        stored = itertools.count()
        for weight, longest in zip(self.weights, self.senses):
            _native.query_criterion(self.query, next(stored) if weight else HOPS, longest)
        for kind, name in enumerate(LIMITS):
            values = several(given.get(name))
            if name == "within" and len(values) == 1:
                values *= len(self.weights)
            if name in given and len(values) != len(self.weights):
                raise UsageError(f"{name} needs {len(self.weights)} value(s), one for each weight")
            for criterion, value in enumerate(values):
                if value is not None:
                    _native.query_limit(self.query, criterion, kind, str(value))

    def handles(self) -> tuple[_native.Graph, _native.Query]:
        return self.graph, self.query

    def facts(self, assessed: bool = False) -> dict[str, str]:
        return {"weight": ",".join(weight[0] if weight else "hops" for weight in self.weights)}

    def vertex(self, vertex: int) -> Any:
        return self.vertices[vertex]

    def edge(self, edge: int) -> Any:
        return self.keys[edge] if self.keys else edge

    def label(self, edge: int) -> str | None:
        return None

    def describe(self, paths: _native.Paths) -> dict[str, str]:
        return {}

    def rounding(self, criterion: int) -> tuple[float, Fraction]:
        weight = self.weights[criterion]
        if not weight or not weight[1]:
            return 0.0, Fraction(0)
        column = weight[1]
        epsilon = getattr(column, "epsilon", None) or epsilon_of(column[0]) or 0.0
        decimals = (Decimal(v if isinstance(v, int) else str(v)) for v in set(column))
        finite = [Decimal(0), *filter(Decimal.is_finite, decimals)]
        return epsilon, min(Fraction(max(finite)), -Fraction(min(finite)))

    def export(self) -> bytes:
        """By way of the reader, whose export also records the ends, the senses and the limits."""
        if self.on_vertices:
            raise UsageError("a graph in memory cannot be exported with its vertex_weight")
        if len({str(vertex).strip() for vertex in self.vertices}) < len(self.vertices):
            raise UsageError("two vertices print alike, so an edge list would merge them")
        columns: dict[str, list[Any]] = {}
        criteria = []
        for number, (weight, longest) in enumerate(zip(self.weights, self.senses), 1):
            name = "hops"
            if weight:
                name = weight[0] if weight[0].isidentifier() else f"weight{number}"
                columns[name] = weight[1]
            criteria.append(f"{name}:{'longest' if longest else 'shortest'}")
        given = {**self.given, "weight": criteria, "ends": ["source", "target"]}
        for _, values in self.masses:
            given["mass"] = "mass_" if "mass" in columns else "mass"
            columns[given["mass"]] = values
        source = file(self.csv_bytes(columns), format="csv", header="yes")
        return next(read(source, given, quiet=True)).export()

    def csv_bytes(self, columns: dict[str, list[Any]]) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
        writer.writerow(["source", "target", *columns])
        for edge in range(self.edge_count):
            ends = map(self.vertex, _native.graph_edge(self.graph, edge))
            writer.writerow(map(str, [*ends, *(values[edge] for values in columns.values())]))
        return text.getvalue().encode()


def is_undirected(table: Table, given: dict[str, Any]) -> bool:
    how = given.get("undirected", "both" if table.undirected else "forward")
    if how == "both" and "of" not in given:
        raise InputError(
            'the graph is undirected; pass of="simple-paths" for the paths that repeat no vertex, '
            'or of="trees", "matchings" or "perfect-matchings"'
        )
    return bool(how == "both")


def edge_weights(
    table: Table, wanted: list[Any], on_vertices: list[tuple[str, list[Any]]]
) -> list[tuple[str, list[Any]] | None]:
    """A column for each criterion, or None for hops."""
    if wanted:
        return [None if name == "hops" else find(table.columns, name) for name in wanted]
    if "weight" in table.columns:
        return [find(table.columns, "weight")]
    if table.default is not None:
        return [find(table.columns, table.default)]
    if on_vertices:
        return [(name, [0] * len(table.tails)) for name, _ in on_vertices]
    if table.columns:
        raise UsageError(f"say with weight= which of {[*table.columns, 'hops']} is the weight")
    return [None]
