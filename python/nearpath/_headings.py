"""Which named columns are the ends and the weight.

Headings that leave no doubt are taken as they are. Any other table is written as CSV and shown to
the library's table reader, so that a frame and its file are read alike.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

from . import _native
from ._columns import is_missing, numbers, vertices
from ._errors import InputError, InputWarning, UsageError, warn
from ._inputs import Input, file
from ._records import InRecord, read

END_NAMES = [("source", "target"), ("from", "to"), ("src", "dst"), ("tail", "head"), ("u", "v")]
SAMPLED_ROWS = 1000


def cell(value: Any) -> str:
    """A column with a gap in it holds its ids as floats, which must print as the ids do."""
    if is_missing(value):
        return ""
    if isinstance(value, (list, tuple, set, frozenset)) or getattr(value, "ndim", 0) == 1:
        return ";".join(map(cell, value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return str(value).strip()


def cells(column: Any, count: int | None = None) -> list[str]:
    return [cell(value) for value in numbers(column if count is None else column[:count])]


def as_csv(columns: Iterable[tuple[Any, list[str]]], **options: object) -> Input:
    text = io.StringIO()
    rows = zip(*([str(name), *texts] for name, texts in columns))
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    data = text.getvalue().encode(errors="backslashreplace")
    return file(data, format="csv", header="yes", delimiter=",", **options)


def for_python(message: object) -> str:
    """The reader's words about a table in memory, which is no file and has keywords for options."""
    text = re.sub(r"^input 1(:\d+)?: ", "", str(message))
    return re.sub(r"--(weight|ends|mass)\b ?", r"\1=", text)


def plain_ends(names: Iterable[Any]) -> list[tuple[Any, Any]]:
    """The pairs of columns whose headings can only mean the two ends."""
    lowered = {str(name).lower(): name for name in names}
    return [(lowered[a], lowered[b]) for a, b in END_NAMES if a in lowered and b in lowered]


def end_columns(record: InRecord, texts: dict[Any, list[str]]) -> tuple[Any, Any] | None:
    """The columns that the reader took for the ends: those that spell its edges."""
    graph, _ = record.handles()
    count = min(SAMPLED_ROWS, *map(len, texts.values()))
    try:
        edges = [_native.graph_edge(graph, edge) for edge in range(count)]
    except IndexError:  # not every row is an edge
        return None
    tails, heads = (
        [name for name, column in texts.items() if column[:count] == names]
        for names in ([record.vertex(end) for end in ends] for ends in zip(*edges))
    )
    return (tails[0], heads[0]) if len(tails) == len(heads) == 1 else None


def ask_for_ends(columns: dict[Any, Any]) -> tuple[Any, Any] | Input | None:
    """The reader's choice of ends, an Input if it finds a task table, or None if it guesses."""
    texts = {name: cells(column) for name, column in columns.items()}
    source = as_csv(texts.items())
    record = next(read(source, {"weight": "hops"}, quiet=True))
    if record.facts()["format"] == "task table":
        return source
    ends = end_columns(record, texts)
    # A choice that rests on the headings holds in any order of the columns; one by position fails.
    mirrored = next(read(as_csv(reversed(texts.items())), {"weight": "hops"}, quiet=True))
    if mirrored.facts()["format"] == "task table" or ends != end_columns(mirrored, texts):
        return None
    return ends


def share_vertices(columns: dict[Any, Any], pair: tuple[Any, Any]) -> bool:
    """The first rows nearly always show it, which spares a pass over all."""
    tails, heads = columns[pair[0]], columns[pair[1]]
    parts = (tails[:SAMPLED_ROWS], heads[:SAMPLED_ROWS]), (tails, heads)
    return any(not set(vertices(one)).isdisjoint(vertices(other)) for one, other in parts)


def find_ends(columns: dict[Any, Any]) -> tuple[Any, Any] | Input:
    """The names of the two end columns, or an Input for a table whose rows are tasks."""
    pairs = plain_ends(columns)
    # Ends share their vertices. Columns that do not may be something else, if others can be ends.
    if len(pairs) == 1 and len(columns) < 4:
        return pairs[0]
    sharing = [pair for pair in pairs if share_vertices(columns, pair)]
    if len(sharing) == 1:
        return sharing[0]
    cause = ""
    try:
        found = ask_for_ends(columns)
    except InputError as error:
        found, cause = None, f" ({for_python(error)})"
    if isinstance(found, Input):
        return found
    if not found and not pairs:
        raise InputError(
            f"the headings {list(columns)} do not show the source and the target of an edge; "
            f"name their columns with ends=(source, target){cause}"
        )
    ends = found or pairs[0]
    if cause or len(pairs) > 1:
        warn(f"columns {ends} are taken for the ends; ends= names others{cause}", InputWarning)
    return ends


def ask_for_weight(columns: dict[Any, Any]) -> tuple[Any, list[str]]:
    """The column that the reader takes for the weight, or None, and the reader's warnings."""
    sample = [(name, cells(column, SAMPLED_ROWS)) for name, column in columns.items()]
    chain = [f"v{row}" for row in range(len(sample[0][1]) + 1)]
    source = as_csv([("source", chain), ("target", chain[1:]), *sample], ends="1,2")
    record = next(read(source, {}, quiet=True))
    names = {str(name).strip(): name for name in columns}
    return names.get(record.criterion(0) or ""), record.warnings()


def could_be_id(column: Any) -> bool:
    """Whether it holds text, or whole numbers that never repeat."""
    texts = cells(column, SAMPLED_ROWS)
    whole = all(text.isdecimal() for text in texts)
    return (whole and len(set(texts)) == len(texts)) or any(text[:1].isalpha() for text in texts)


def find_weight(columns: dict[Any, Any], mass: Any) -> Any:
    """The default weight among the columns other than the ends, of which none is 'weight'."""
    only = next(iter(columns)) if len(columns) == 1 else None
    candidates = {name: column for name, column in columns.items() if name != mass} or columns
    try:
        found, doubts = ask_for_weight(candidates)
    except InputError:
        found, doubts = only, []  # building the graph names the row of a bad value
    if found is not None:
        for doubt in doubts:
            warn(for_python(doubt), InputWarning)
        return found
    if only is None or could_be_id(columns[only]):
        raise UsageError(f"say with weight= which of {[*columns, 'hops']} is the weight")
    warn(f"column {only!r} is the weight, as there is no other; see weight=", InputWarning)
    return only


def warn_of_vertex_weights(columns: dict[Any, Any]) -> None:
    """For a graph that is about to be measured in hops."""
    for name, column in columns.items():
        try:
            found, _ = ask_for_weight({name: [value for value in column if value is not None]})
        except InputError:
            continue
        if found is not None:
            warn(
                f"lengths are hops, and the vertices' {name!r} is unused; "
                f"pass vertex_weight={name!r}, or weight='hops'",
                InputWarning,
            )
            return
