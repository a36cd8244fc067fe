"""The subject that is a graph in memory."""

from __future__ import annotations

import csv
import io
import itertools
import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _native
from ._building import Built, build
from ._columns import epsilon_of, numbers, values
from ._edge_table import Table
from ._errors import InputError, UsageError
from ._fractions import decimal_text
from ._inputs import file
from ._options import (
    QUERY_KEYWORDS,
    STRUCTURES,
    VERTEX_KEYWORDS,
    allows_cycles,
    ignores_direction,
    structure,
)
from ._records import read
from ._subjects import apply_limits, apply_settings, apply_vertices, changed, named_vertices
from ._weights import Weights, weights_of

HOPS = -1
SPANNING = ("trees", "arborescences", "perfect-matchings")


class Content:
    """The columns that make a graph, and the graph. A pickle holds the columns only."""

    def __init__(self, table: Table, weights: Weights, longest: bool) -> None:
        self.table = table
        self.weights = weights
        self.longest = longest
        self.built: Built = build(table, weights, longest)

    def __reduce__(self) -> tuple[Any, ...]:
        return Content, (self.table, self.weights, self.longest)


def in_memory(table: Table, given: dict[str, Any]) -> InMemory:
    weights = weights_of(table, given)
    undirected = given["undirected"] == "both" if "undirected" in given else table.undirected
    # The caller's other data is let go: it may be large, and may not pickle.
    bare = replace(
        table, columns={}, data=None, vertex_columns={}, vertex_data=None, undirected=undirected
    )
    asked = {name: value for name, value in given.items() if name in QUERY_KEYWORDS}
    return InMemory(Content(bare, weights, bool(given.get("longest"))), asked)


class InMemory:
    name: str | None = None

    def __init__(self, content: Content, given: dict[str, Any]) -> None:
        self.content = content
        self.given = given
        self.criteria = content.weights.criteria
        self.built = content.built
        self.scale = self.built.scale
        longest = bool(given.get("longest"))
        self.senses = [longest if one.longest is None else one.longest for one in self.criteria]
        self.query = _native.query_new(self.built.graph)
        _native.query_of(self.query, STRUCTURES.index(structure(given)))
        apply_vertices(self.query, given, self.built.find)
        stored = itertools.count()
        hops = HOPS if self.scale == 1 else sum(bool(one.weight) for one in self.criteria)
        for one, sense in zip(self.criteria, self.senses):
            _native.query_criterion(self.query, next(stored) if one.weight else hops, sense)
        apply_limits(self.query, given, len(self.criteria), self.scale)
        apply_settings(self.query, given)

    def __reduce__(self) -> tuple[Any, ...]:
        return InMemory, (self.content, self.given)

    def under(self, asked: dict[str, Any]) -> InMemory:
        table = self.content.table
        if table.undirected and not allows_cycles(asked):
            raise InputError(
                'the graph is undirected; pass of="simple-paths" for the paths that repeat no '
                'vertex, or of="trees", "matchings" or "perfect-matchings"'
            )
        tests = allows_cycles, ignores_direction
        if table.fixed_structure and any(test(asked) != test(self.given) for test in tests):
            raise UsageError("the edges of this input depend on of=, so pass that to ask()")
        return InMemory(self.content, asked) if changed(self.given, asked) else self

    def handles(self) -> tuple[_native.Graph, _native.Query]:
        return self.built.graph, self.query

    def facts(self, assessed: bool = False) -> dict[str, str]:
        return {"weight": ",".join(map(self.criterion, range(len(self.criteria))))}

    def has_mass(self) -> bool:
        return bool(self.content.weights.masses)

    def criterion(self, criterion: int) -> str:
        weight = self.criteria[criterion].weight
        return weight.name if weight else "hops"

    def vertex(self, vertex: int) -> Any:
        return self.built.vertices[vertex]

    def in_own_words(self, message: str) -> str:
        if self.built.ids:
            return message
        return re.sub(r"#(\d+)", lambda found: str(self.vertex(int(found[1]))), message)

    def edge(self, edge: int) -> Any:
        keys = self.content.table.keys
        return keys[edge] if keys else edge

    def label(self, edge: int) -> str | None:
        return None

    def describe(self, paths: _native.Paths) -> dict[str, str]:
        return {}

    def rounding(self, criterion: int) -> tuple[float, Fraction]:
        weight = self.criteria[criterion].weight
        if not weight or not len(weight.values):
            return 0.0, Fraction(0)
        column = numbers(weight.values)
        epsilon = getattr(column, "epsilon", None) or epsilon_of(column[0]) or 0.0
        decimals = (Decimal(v if isinstance(v, int) else decimal_text(v)) for v in set(column))
        finite = [Decimal(0), *filter(Decimal.is_finite, decimals)]
        return epsilon, min(Fraction(max(finite)), -Fraction(min(finite)))

    def export(self) -> bytes:
        """By way of the reader, whose export also records the ends, the senses and the limits."""
        vertices = self.built.vertices
        if self.content.weights.on_vertices:
            raise UsageError("a graph in memory cannot be exported with its vertex_weight")
        if self.scale != 1:
            raise UsageError("an edge list holds decimals, and these fractions are none")
        table = self.content.table
        if structure(self.given) in SPANNING and len(vertices) > len(
            {*values(table.tails), *values(table.heads)}
        ):
            raise UsageError("a vertex has no edges, so an edge list would lose it")
        if self.built.ids and len({str(vertex).strip() for vertex in vertices}) < len(vertices):
            raise UsageError("two vertices print alike, so an edge list would merge them")
        columns: dict[str, Any] = {}
        criteria = []
        for number, ((weight, _), longest) in enumerate(zip(self.criteria, self.senses), 1):
            name = "hops"
            if weight:
                plain = weight.name.isidentifier() and weight.name not in columns
                name = weight.name if plain else f"weight{number}"
                columns[name] = weight.values
            criteria.append(f"{name}:{'longest' if longest else 'shortest'}")
        given = {**self.given, "weight": criteria, "ends": ["source", "target"]}
        if table.undirected:
            given["undirected"] = "both"
        for name in given.keys() & VERTEX_KEYWORDS:
            found = map(self.built.find, named_vertices(name, given[name], self.built.find))
            given[name] = [self.vertex(vertex) for vertex in found if vertex is not None]
        for mass in self.content.weights.masses:
            given["mass"] = "mass_" if "mass" in columns else "mass"
            columns[given["mass"]] = mass.values
        source = file(self.csv_bytes(columns), format="csv", header="yes")
        return next(read(source, given, quiet=True)).export()

    def csv_bytes(self, columns: dict[str, Any]) -> bytes:
        table = self.content.table
        # Of vertices that are equal, such as 2 and 2.0, the graph knows the first.
        ids = self.built.ids
        ends = (
            values(end) if ids is None else [self.vertex(ids[one]) for one in values(end)]
            for end in (table.tails, table.heads)
        )
        texts = (map(decimal_text, numbers(column)) for column in columns.values())
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
        writer.writerow(["source", "target", *columns])
        writer.writerows(zip(*(map(str, end) for end in ends), *texts))
        return text.getvalue().encode()
