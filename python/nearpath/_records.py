"""The records of a file or a problem, as the library's reader hands them out."""

from __future__ import annotations

import contextlib
import itertools
import os
import stat
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from . import _native
from ._errors import InputWarning, UsageError, warn
from ._inputs import Input
from ._options import ENDS, LIMITS, RESTRICTIONS, apply_settings, end_vertices, several
from ._threads import FORK_GATE, ProcessLock


class InRecord:
    """Builds its graph on first use, so that records can be handed to threads."""

    def __init__(
        self, record: _native.Record, name: str | None, given: dict[str, Any], quiet: bool
    ) -> None:
        self.handle = record
        self.name = name
        self.given = given
        self.lock = ProcessLock()  # every call on a record changes it
        self.warned = quiet
        self.built: tuple[_native.Graph, _native.Query] | None = None
        self.assessed = False

    def handles(self) -> tuple[_native.Graph, _native.Query]:
        if self.built and self.warned:
            return self.built
        with self.lock():
            if self.built is None:
                graph, query = _native.record_query(self.handle)
                apply_settings(query, self.given)
                self.built = graph, query
            # If the warnings are errors, they stay so for the next verb.
            if not self.warned:
                for message in self.warnings():
                    warn(message, InputWarning)
                self.warned = True
            return self.built

    def warnings(self) -> list[str]:
        with self.lock():
            found = (_native.record_warning(self.handle, index) for index in itertools.count())
            return list(iter(found.__next__, None))

    def facts(self, assessed: bool = False) -> dict[str, str]:
        with self.lock():
            _, query = self.handles()
            if assessed and not self.assessed:
                _native.record_assess(self.handle, query)
                self.assessed = True
            found = (_native.record_fact(self.handle, index) for index in itertools.count())
            return dict(iter(found.__next__, None))

    def criterion(self, criterion: int) -> str | None:
        with self.lock():
            self.handles()
            return _native.record_criterion(self.handle, criterion)

    def rounding(self, criterion: int) -> tuple[float, Fraction]:
        return 0.0, Fraction(0)

    def describe(self, paths: _native.Paths) -> dict[str, str]:
        with self.lock():
            return _native.paths_describe(paths, self.handle)

    def vertex(self, vertex: int) -> Any:
        name = _native.graph_name(self.handles()[0], vertex)
        return vertex if name is None else name

    def edge(self, edge: int) -> Any:
        return edge

    def label(self, edge: int) -> str | None:
        with self.lock():
            return _native.record_label(self.handle, edge)

    def export(self) -> bytes:
        with self.lock():
            self.handles()
            return _native.record_export(self.handle)


def reader_options(source: Input, given: dict[str, Any]) -> Iterator[tuple[str, str | None]]:
    """The options as the command line spells them."""
    if source.problem:
        yield "as", source.problem
    for name, value in source.options.items():
        for item in several(value):
            if item is not False and item is not None:
                yield name.replace("_", "-"), None if item is True else str(item)
    for name, option in zip(ENDS + RESTRICTIONS, ("from", "to", *RESTRICTIONS)):
        yield from ((option, str(vertex)) for vertex in end_vertices(given, name))
    for name in ("of", "undirected", "weight", "mass", "vertex_weight", "ends", *LIMITS):
        if name in given:
            items = ("" if item is None else str(item) for item in several(given[name]))
            yield name.replace("_", "-"), ",".join(items)
    if "longest" in given:
        yield "longest" if given["longest"] else "shortest", None
    if given.get("efficient"):
        yield "efficient", None


def read(source: Input, given: dict[str, Any], quiet: bool = False) -> Iterator[InRecord]:
    """The records of an input. Those that are `quiet` keep the reader's warnings to themselves."""
    budget = [given.get(name, 0) for name in ("threads", "time_limit", "max_memory")]
    if min(budget) < 0:
        raise UsageError("threads, time_limit and max_memory cannot be negative")
    reader = _native.reader_new(budget[0], budget[1], int(budget[2]))
    for name, value in reader_options(source, given):
        _native.reader_option(reader, name, value)
    piped = False
    for number, part in enumerate(source.files, 1):
        if isinstance(part, bytes):
            _native.reader_bytes(reader, f"input {number}", part)
            continue
        # os.stat also raises the FileNotFoundError that Python programs expect.
        piped |= part == "-" or not stat.S_ISREG(os.stat(part).st_mode)
        _native.reader_file(reader, os.fsencode(part))
    while True:
        # A fork must not wait for a pipe, which the child may be the one to fill.
        with contextlib.nullcontext() if piped else FORK_GATE.reading():
            found = _native.reader_next(reader)
        if not found:
            return
        yield InRecord(*found, given, quiet)
