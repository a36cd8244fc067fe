"""What a question is put to: a graph in memory, or a record of a file or a problem."""

from __future__ import annotations

import csv
import io
import itertools
import os
import threading
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, Protocol

from . import _native
from ._errors import UsageError
from ._inputs import Input, file
from ._options import ENDS, LIMITS, Column, apply_settings, end_vertices, several
from ._tables import Table, find

HOPS = -1


class Subject(Protocol):
    """Holds the query, and turns the library's ids back into the user's terms."""

    name: str | None
    record: _native.Record | None

    def handles(self) -> tuple[_native.Graph, _native.Query]: ...
    def facts(self, assessed: bool = False) -> dict[str, str]: ...
    def vertex(self, vertex: int) -> Any: ...
    def edge(self, edge: int) -> Any: ...
    def label(self, edge: int) -> str | None: ...
    def export(self, write: Callable[[bytes], object]) -> None: ...


class InMemory:
    name: str | None = None
    record: _native.Record | None = None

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
        self.graph, ids = _native.build(
            table.vertices, tuple(on_vertices), table.tails, table.heads, stored, self.masses
        )
        self.edge_count = len(table.tails)
        self.vertices = list(ids)
        self.query = _native.query_new(self.graph)
        self.set_ends(ids, given)
        self.set_criteria(given)
        apply_settings(self.query, given)

    def set_ends(self, ids: dict[Any, int], given: dict[str, Any]) -> None:
        for role, name in enumerate(ENDS):
            for vertex in end_vertices(given, name):
                if vertex not in ids:
                    raise UsageError(f"the {name} {vertex!r} is not a vertex of the graph")
                _native.query_end(self.query, role, ids[vertex])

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

    def export(self, write: Callable[[bytes], object]) -> None:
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
        given = {**self.given, "weight": criteria}
        for _, values in self.masses:
            given["mass"] = "mass_" if "mass" in columns else "mass"
            columns[given["mass"]] = values
        source = file(self.csv_bytes(columns), format="csv", header="yes")
        next(read(source, given)).export(write)

    def csv_bytes(self, columns: dict[str, list[Any]]) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
        writer.writerow(["source", "target", *columns])
        for edge in range(self.edge_count):
            ends = map(self.vertex, _native.graph_edge(self.graph, edge))
            writer.writerow(map(str, [*ends, *(values[edge] for values in columns.values())]))
        return text.getvalue().encode()


def split_sense(weight: Column, longest: bool) -> tuple[Column, bool]:
    """Takes ":longest" or ":shortest" off the name of a weight, as the command does."""
    name, _, sense = str(weight).rpartition(":")
    if name and sense in ("longest", "shortest"):
        return name, sense == "longest"
    return weight, longest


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


class InRecord:
    """Builds its graph on first use, so that records can be handed to threads."""

    record: _native.Record | None

    def __init__(self, record: _native.Record, name: str | None, given: dict[str, Any]) -> None:
        self.record = self.handle = record
        self.name = name
        self.given = given
        # Building, assessing and exporting use the record while the GIL is released.
        self.lock = threading.RLock()
        self.built: tuple[_native.Graph, _native.Query] | None = None
        self.assessed = False

    def handles(self) -> tuple[_native.Graph, _native.Query]:
        with self.lock:
            if self.built is None:
                graph, query = _native.record_query(self.handle)
                apply_settings(query, self.given)
                self.built = graph, query
            return self.built

    def facts(self, assessed: bool = False) -> dict[str, str]:
        with self.lock:
            _, query = self.handles()
            if assessed and not self.assessed:
                _native.record_assess(self.handle, query)
                self.assessed = True
            found = (_native.record_fact(self.handle, index) for index in itertools.count())
            return dict(iter(found.__next__, None))

    @cached_property
    def graph(self) -> _native.Graph:
        return self.handles()[0]

    def vertex(self, vertex: int) -> Any:
        name = _native.graph_name(self.graph, vertex)
        return vertex if name is None else name

    def edge(self, edge: int) -> Any:
        return edge

    def label(self, edge: int) -> str | None:
        with self.lock:
            return _native.record_label(self.handle, edge)

    def export(self, write: Callable[[bytes], object]) -> None:
        with self.lock:
            self.handles()
            _native.record_export(self.handle, write)


def reader_options(source: Input, given: dict[str, Any]) -> Iterator[tuple[str, str | None]]:
    """The options as the command line spells them."""
    if source.problem:
        yield "as", source.problem
    for name, value in source.options.items():
        for item in several(value):
            if item is not False and item is not None:
                yield name.replace("_", "-"), None if item is True else str(item)
    for name, option in zip(ENDS, ("from", "to")):
        yield from ((option, str(vertex)) for vertex in end_vertices(given, name))
    for name in ("weight", "mass", "vertex_weight", *LIMITS):
        if name in given:
            items = ("" if item is None else str(item) for item in several(given[name]))
            yield name.replace("_", "-"), ",".join(items)
    if "longest" in given:
        yield "longest" if given["longest"] else "shortest", None
    if given.get("efficient"):
        yield "efficient", None


def read(source: Input, given: dict[str, Any]) -> Iterator[InRecord]:
    budget = [given.get(name, 0) for name in ("threads", "time_limit", "max_memory")]
    if min(budget) < 0:
        raise UsageError("threads, time_limit and max_memory cannot be negative")
    reader = _native.reader_new(budget[0], budget[1], int(budget[2]))
    for name, value in reader_options(source, given):
        _native.reader_option(reader, name, value)
    for number, part in enumerate(source.files, 1):
        if isinstance(part, bytes):
            _native.reader_bytes(reader, f"input {number}", part)
            continue
        if part != "-":
            os.stat(part)  # raises the FileNotFoundError that Python programs expect
        _native.reader_file(reader, os.fsencode(part))
    while found := _native.reader_next(reader):
        yield InRecord(*found, given)
