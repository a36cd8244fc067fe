"""The records of a file or a problem, as the library's reader hands them out."""

from __future__ import annotations

import contextlib
import itertools
import os
import pathlib
import stat
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from . import _native
from ._errors import InputWarning, ReadError, UsageError, warn
from ._fractions import decimal_text
from ._inputs import Input
from ._options import (
    LIMITS,
    QUERY_KEYWORDS,
    SETTINGS,
    VERTEX_KEYWORDS,
    is_collection,
    several,
)
from ._subjects import apply_limits, apply_settings, apply_vertices, changed, named_vertices
from ._threads import FORK_GATE, ProcessLock

# The keywords that a new query on the same graph can honour. The reader takes account of the
# others as it reads, and a problem of its limits too.
OF_ANY_QUERY = set(SETTINGS) - {"efficient"}
OF_A_FILES_QUERY = {*OF_ANY_QUERY, *LIMITS, *VERTEX_KEYWORDS}
NO_LIMITS = {"max": "inf", "min": "-inf", "within": "inf"}


class Named(bytes):
    """The content of a file, which keeps its name for the messages and for its format."""

    name: str


class Stamp(NamedTuple):
    """A file as it was when it was first read."""

    path: bytes
    state: tuple[int, int] | None  # its size and time; None for a pipe


def stamp_of(path: Any) -> Stamp:
    """os.stat also raises the FileNotFoundError that Python programs expect."""
    found = None if path == "-" else os.stat(path)
    regular = found and stat.S_ISREG(found.st_mode)
    state = (found.st_size, found.st_mtime_ns) if found and regular else None
    return Stamp(os.path.abspath(os.fsencode(path)), state)


def unchanged(stamp: Stamp) -> pathlib.Path:
    path = pathlib.Path(os.fsdecode(stamp.path))
    if stamp.state is None or not path.exists() or stamp_of(path) != stamp:
        cause = "was a pipe" if stamp.state is None else "has changed since"
        raise ReadError(f"this needs {path.name} to be read again, but it {cause}; pass its bytes")
    return path


def content_of(stamp: Stamp) -> Named:
    path = unchanged(stamp)
    content = Named(path.read_bytes())
    content.name = str(path)
    return content


class Record:
    """Builds its graph on first use, so that records can be handed to threads."""

    def __init__(
        self, handle: _native.Record, source: Input, stamps: list[Any], index: int, quiet: bool
    ) -> None:
        self.handle = handle
        self.source = source
        self.stamps = stamps  # for each of the source's files: a Stamp, or its bytes
        self.index = index
        self.lock = ProcessLock()  # every call on a record changes it
        self.warned = quiet
        self.assessed = False


class InRecord:
    """The subject that is a record."""

    scale = 1
    exportable = True  # the reader, which writes the export, knows the ends and the limits

    def __init__(self, record: Record, name: str | None, given: dict[str, Any]) -> None:
        self.record = record
        self.name = name
        self.given = given
        self.built: tuple[_native.Graph, _native.Query] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        record = self.record
        files = tuple(content_of(one) if isinstance(one, Stamp) else one for one in record.stamps)
        source = replace(record.source, files=files)
        return read_one, (source, self.given, record.index, record.warned)

    def under(self, asked: dict[str, Any]) -> InRecord:
        wanted = {name: value for name, value in self.given.items() if name not in QUERY_KEYWORDS}
        wanted.update(asked)
        changes = changed(self.given, wanted)
        changes -= {n for n in ("of", "longest", "efficient") if self.given.get(n) == wanted.get(n)}
        if not changes:
            return self
        names = changes & wanted.keys() & {*VERTEX_KEYWORDS}
        for name in names:
            wanted[name] = named_vertices(name, wanted[name], self.find)
        # A name that the graph lacks may be a label, by which the reader then names the vertices.
        known = all(self.find(vertex) is not None for name in names for vertex in wanted[name])
        allowed = OF_ANY_QUERY if self.record.source.problem else OF_A_FILES_QUERY
        if not known or not changes <= allowed:
            return self.read_again(wanted)
        varied = InRecord(self.record, self.name, wanted)
        varied.built = self.handles()[0], self.varied_query(wanted, changes)
        varied.exportable = changes <= OF_ANY_QUERY
        return varied

    def varied_query(self, wanted: dict[str, Any], changes: set[str]) -> _native.Query:
        """Starts from the reader's query, which has what the file itself asks for."""
        with self.record.lock():
            query = _native.record_query(self.record.handle)[1]
        criteria = next(index for index in itertools.count() if self.criterion(index) is None)
        new = {name: wanted[name] for name in changes & wanted.keys()}
        lifted = {
            name: [NO_LIMITS[name]] * criteria for name in changes & {*LIMITS} & {*self.given}
        }
        for index, name in enumerate(VERTEX_KEYWORDS):
            if name in changes:
                _native.query_forget(query, index)
        apply_vertices(query, new, self.find)
        apply_limits(query, lifted, criteria, 1)
        apply_limits(query, new, criteria, 1)
        apply_settings(query, wanted)
        return query

    def read_again(self, wanted: dict[str, Any]) -> InRecord:
        record = self.record
        files = tuple(unchanged(one) if isinstance(one, Stamp) else one for one in record.stamps)
        return read_one(replace(record.source, files=files), wanted, record.index, record.warned)

    def find(self, vertex: Any) -> int | None:
        return _native.graph_find(self.handles()[0], str(vertex).encode(errors="surrogateescape"))

    def handles(self) -> tuple[_native.Graph, _native.Query]:
        record = self.record
        if self.built and record.warned:
            return self.built
        with record.lock():
            if self.built is None:
                graph, query = _native.record_query(record.handle)
                apply_settings(query, self.given)
                self.built = graph, query
            # If the warnings are errors, they stay so for the next verb.
            if not record.warned:
                for message in self.warnings():
                    warn(message, InputWarning)
                record.warned = True
            return self.built

    def warnings(self) -> list[str]:
        with self.record.lock():
            found = (_native.record_warning(self.record.handle, i) for i in itertools.count())
            return list(iter(found.__next__, None))

    def facts(self, assessed: bool = False) -> dict[str, str]:
        record = self.record
        with record.lock():
            _, query = self.handles()
            if assessed and not record.assessed:
                _native.record_assess(record.handle, query)
                record.assessed = True
            found = (_native.record_fact(record.handle, index) for index in itertools.count())
            return dict(iter(found.__next__, None))

    def has_mass(self) -> bool:
        return "mass" in self.facts()

    def criterion(self, criterion: int) -> str | None:
        with self.record.lock():
            self.handles()
            return _native.record_criterion(self.record.handle, criterion)

    def rounding(self, criterion: int) -> tuple[float, Fraction]:
        return 0.0, Fraction(0)

    def describe(self, paths: _native.Paths) -> dict[str, str]:
        with self.record.lock():
            return _native.paths_describe(paths, self.record.handle)

    def vertex(self, vertex: int) -> Any:
        name = _native.graph_name(self.handles()[0], vertex)
        return vertex if name is None else name

    def in_own_words(self, message: str) -> str:
        return message

    def edge(self, edge: int) -> Any:
        return edge

    def label(self, edge: int) -> str | None:
        with self.record.lock():
            return _native.record_label(self.record.handle, edge)

    def export(self) -> bytes:
        if not self.exportable:
            return self.read_again(self.given).export()
        with self.record.lock():
            self.handles()
            return _native.record_export(self.record.handle)


def reader_options(source: Input, given: dict[str, Any]) -> Iterator[tuple[str, str | None]]:
    """The options as the command line spells them."""
    if source.problem:
        yield "as", source.problem
    for name, value in source.options.items():
        for item in several(value):
            if item is not False and item is not None:
                yield name.replace("_", "-"), None if item is True else decimal_text(item)
    for name, option in zip(VERTEX_KEYWORDS, ("from", "to", "via", "avoid")):
        vertices = given.get(name, [])
        yield from ((option, str(v)) for v in (vertices if type(vertices) is list else [vertices]))
    for name in ("of", "undirected", "weight", "mass", "vertex_weight", "missing", "ends", *LIMITS):
        if name in given:
            items = several(given[name])
            if any(map(callable, items)):
                raise UsageError(f"{name} can be a function only for a graph in memory")
            texts = ("" if item is None else decimal_text(item) for item in items)
            yield name.replace("_", "-"), ",".join(texts)
    if "longest" in given:
        yield "longest" if given["longest"] else "shortest", None
    if given.get("efficient"):
        yield "efficient", None


def is_undecided(name: str, value: Any) -> bool:
    """Whether it takes the graph to tell one vertex from several. `under` then applies them."""
    return name in VERTEX_KEYWORDS and is_collection(value) and not isinstance(value, list)


def read(source: Input, given: dict[str, Any], quiet: bool = False) -> Iterator[InRecord]:
    """The records of an input. Those that are `quiet` keep the reader's warnings to themselves."""
    given = {name: value for name, value in given.items() if not is_undecided(name, value)}
    budget = [given.get(name, 0) for name in ("threads", "time_limit", "max_memory")]
    if min(budget) < 0:
        raise UsageError("threads, time_limit and max_memory cannot be negative")
    reader = _native.reader_new(budget[0], budget[1], int(budget[2]))
    for name, value in reader_options(source, given):
        _native.reader_option(reader, name, value)
    stamps = [part if isinstance(part, bytes) else stamp_of(part) for part in source.files]
    for number, part in enumerate(source.files, 1):
        if isinstance(part, bytes):
            name = getattr(part, "name", f"input {number}")
            _native.reader_bytes(reader, os.fsencode(name), part)
        else:
            _native.reader_file(reader, os.fsencode(part))
    piped = any(isinstance(one, Stamp) and one.state is None for one in stamps)
    for index in itertools.count():
        # A fork must not wait for a pipe, which the child may be the one to fill.
        with contextlib.nullcontext() if piped else FORK_GATE.reading():
            found = _native.reader_next(reader)
        if not found:
            return
        yield InRecord(Record(found[0], source, stamps, index, quiet), found[1], given)


def read_one(source: Input, given: dict[str, Any], index: int, quiet: bool) -> InRecord:
    return next(itertools.islice(read(source, given, quiet), index, None))
