"""Graphs in memory, taken apart into columns. No package is imported to recognise its objects."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any

from ._columns import attributes, by_name, frame_columns, is_array, vertices, whole_numbers
from ._edge_table import Table, name_of
from ._errors import InputError, InputWarning, UsageError, warn
from ._graphs import from_graph
from ._headings import END_NAMES, find_ends, find_weight, plain_ends
from ._inputs import Input
from ._options import ignores_direction
from ._orientation import Trust, orientation

NO_HEADINGS = "ends names the columns of a frame; in a list or an array the ends come first"
WHOLE_FLOAT = re.compile(r"(-?\d+)\.0+")


def respellings(tails: list[Any], heads: list[Any]) -> dict[Any, Any]:
    """Text that spells another vertex, as "2.0" does "2". Python itself equates 2.0 with 2.

    Text stands for a number only if the two columns share no vertex as they are, which is what
    happens when one name among the ids turns a whole column into text.
    """
    if str not in {*map(type, tails), *map(type, heads)}:
        return {}
    starts, ends = set(tails), set(heads)
    known = starts | ends
    texts = {vertex for vertex in known if isinstance(vertex, str)}
    spelled: dict[str, Any] = {text: text for text in texts}
    if starts.isdisjoint(ends):
        whole = (v for v in known - texts if isinstance(v, (int, float)) and v % 1 == 0)
        spelled.update({str(int(vertex)): vertex for vertex in whole})
    stems = {match[0]: match[1] for match in filter(None, map(WHOLE_FLOAT.fullmatch, texts))}
    found = {text: spelled.get(stems.get(text, text), text) for text in texts}
    aliases = {text: vertex for text, vertex in found.items() if vertex != text}
    # An edge between two spellings says that they are meant to differ.
    if aliases and any(aliases.get(u, u) == aliases.get(v, v) for u, v in zip(tails, heads)):
        return {}
    return aliases


def joined(tail_column: Any, head_column: Any, columns: dict[Any, Any], default: Any) -> Table:
    arrays = whole_numbers(tail_column), whole_numbers(head_column)
    if arrays[0] is not None and arrays[1] is not None:
        return Table(*arrays, columns, default)
    tails, heads = vertices(tail_column), vertices(head_column)
    aliases = respellings(tails, heads)
    if aliases:
        text = min(aliases)
        warn(f"ids such as {text!r} and {aliases[text]!r} are taken for one vertex", InputWarning)
        tails, heads = (list(map(aliases.get, ends, ends)) for ends in (tails, heads))
    return Table(tails, heads, columns, default, aliases=aliases)


def check_lengths(columns: Iterable[Any]) -> None:
    lengths = [len(column) for column in columns]
    if len(set(lengths)) > 1:
        raise InputError(f"the columns differ in length: {lengths}")


def numbered(columns: Sequence[Any]) -> Table:
    if len(columns) < 2:
        raise InputError("an edge is (from, to), followed by its weights")
    check_lengths(columns)
    weights = dict(enumerate(columns[2:], 1))
    if len(weights) == 1 and isinstance(weights[1], (list, tuple)):
        data = weights[1]
        if data and all(isinstance(last, Mapping) for last in data):
            table = joined(columns[0], columns[1], attributes(data), None)
            table.data = list(data)
            return table
    return joined(columns[0], columns[1], weights, 1 if weights else None)


def from_named(columns: dict[Any, Any], given: dict[str, Any]) -> Table | Input:
    check_lengths(columns.values())
    if not columns or (len(next(iter(columns.values()))) == 0 and not plain_ends(columns)):
        raise InputError("the graph has no edges")
    if "ends" in given:
        ends = tuple(name_of(columns, name) for name in given["ends"])
    elif isinstance(found := find_ends(columns), Input):
        return found
    else:
        ends = found
    rest = {name: column for name, column in columns.items() if name not in ends}
    table = joined(columns[ends[0]], columns[ends[1]], rest, None)
    chosen = "weight" in given or "weight" in rest or "vertex_weight" in given
    if rest and len(table.tails) and not chosen:
        table.default = find_weight(rest, given.get("mass"))
    elif len(rest) == 1:
        table.default = next(iter(rest))
    return table


def is_sequence(value: Any) -> bool:
    return isinstance(value, Sized) and not isinstance(value, (str, bytes, Mapping))


def from_mapping(mapping: Mapping[Any, Any], given: dict[str, Any]) -> Table | Input:
    """A dict of lists could also give each vertex its successors, and then its keys recur."""
    columnar = all(is_array(v) or isinstance(v, (list, tuple, range)) for v in mapping.values())
    if columnar and "ends" not in given and not set(END_NAMES[0]) <= set(mapping):
        lists = (column for column in mapping.values() if not is_array(column))
        columnar = not any(
            isinstance(value, (str, int)) and value in mapping for one in lists for value in one
        )
    if not columnar:
        raise TypeError(
            f"a {type(mapping).__name__} must hold columns, such as 'source', 'target' and "
            "'weight' (ends= names others); for successors, pass networkx.DiGraph(successors)"
        )
    return from_named(by_name(mapping, mapping.values()), given)


def container_trust(container: Any, parts: list[Any]) -> Trust:
    kinds = set(map(type, parts))
    if all(issubclass(kind, tuple) for kind in kinds):
        return Trust.CUSTOMARY if isinstance(container, tuple) else Trust.DECLARED
    if isinstance(container, tuple) or not all(issubclass(kind, (list, tuple)) for kind in kinds):
        return Trust.NONE
    return Trust.CUSTOMARY


def warn_of_headings(table: Table) -> None:
    first = table.tails[0], table.heads[0]
    if all(isinstance(end, str) for end in first) and first in END_NAMES:
        others = table.tails[1:] + table.heads[1:]
        if others and set(first).isdisjoint(others):
            warn(f"the first row, {first}, looks like headings but is an edge", InputWarning)


def from_parts(container: Iterable[Any], given: dict[str, Any]) -> Table | Input:
    """A sequence of edges, or of columns."""
    parts = list(container)
    if not parts:
        raise InputError("the graph has no edges")
    if all(isinstance(part, Mapping) for part in parts):
        found = from_named(attributes(parts), given)
        if isinstance(found, Table):
            found.data = parts
        return found
    if "ends" in given and not hasattr(parts[0], "_fields"):
        raise UsageError(NO_HEADINGS)
    if isinstance(container, tuple) and all(map(is_array, parts)):
        check_lengths(parts)
        orient = orientation(parts, "columns", Trust.DECLARED, given)
    else:
        for number, part in enumerate(parts):
            if not is_sequence(part):
                raise InputError(f"edge {number} is {part!r}, not (from, to, weight)")
            if len(part) != len(parts[0]) and given.get("orient") != "columns":
                raise InputError(
                    f"edge {number} has {len(part)} fields, and edge 0 has {len(parts[0])}"
                )
        # Named tuples have headings, which count unless the first two are the ends anyway.
        names = getattr(parts[0], "_fields", ())
        pairs = plain_ends(names)
        if names and ("ends" in given or names[0] == "Index" or pairs[:1] not in ([], [names[:2]])):
            return from_named(by_name(names, map(list, zip(*parts))), given)
        orient = orientation(parts, "rows", container_trust(container, parts), given)
    if orient == "columns":
        return numbered(parts)
    rows = [part.to_pylist() if hasattr(part, "to_pylist") else part for part in parts]
    table = numbered([list(column) for column in zip(*rows)])
    warn_of_headings(table)
    return table


def is_symmetric(entries: Any) -> bool:
    """For a COO matrix in row-major order. A stored 0 differs from no entry."""
    if entries.row.sum() != entries.col.sum():  # spares most directed graphs the sorting
        return False
    mirror = entries.col.argsort(kind="stable")
    pairs = (entries.row, entries.col), (entries.col, entries.row), (entries.data, entries.data)
    return all((one == other[mirror]).all() for one, other in pairs)


def from_sparse(matrix: Any, given: dict[str, Any]) -> Table:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, not of shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    columns = [entries.row, entries.col, entries.data]
    symmetric = is_symmetric(entries)
    if symmetric and ignores_direction(given):
        upper = (entries.row <= entries.col).nonzero()[0]
        table = numbered([column[upper] for column in columns])
        table.keys = upper.tolist()
    else:
        table = numbered(columns)
    table.fixed_structure = symmetric
    table.vertices = range(matrix.shape[0])
    return table


def from_array(array: Any, given: dict[str, Any]) -> Table:
    array = getattr(array, "A", array)  # the rows of a numpy.matrix have two dimensions
    if "ends" in given:
        raise UsageError(NO_HEADINGS)
    if array.ndim != 2:
        raise InputError("an array of edges has two dimensions, with a row for each edge")
    if array.shape[0] == array.shape[1] and "orient" not in given:
        raise InputError(
            "a square array may hold edges or be an adjacency matrix: "
            'pass orient="rows", orient="columns" or scipy.sparse.coo_array(array)'
        )
    if len(array) and orientation(array, "rows", Trust.CUSTOMARY, given) == "columns":
        return numbered(list(array))
    return numbered([array[:, index] for index in range(array.shape[1])])


def with_index(frame: Any) -> Any:
    """A pandas frame whose named index may hold the ends or the ids, as it does after groupby."""
    levels = list(frame.index.names)
    if None in levels or plain_ends(frame.columns) or set(levels) & set(frame.columns):
        return frame
    return frame.reset_index()


def table_of(graph: Any, given: dict[str, Any]) -> Table | Input:
    """The graph's edges, or for a table of tasks, an Input that holds it as a file."""
    if table := from_graph(graph, given):
        return table
    if hasattr(graph, "tocoo"):
        return from_sparse(graph, given)
    columns = frame_columns(with_index(graph) if hasattr(graph, "itertuples") else graph)
    if columns is not None:
        return from_named(columns, given)
    if hasattr(graph, "ndim"):
        return from_array(graph, given)
    if isinstance(graph, Mapping):
        return from_mapping(graph, given)
    # Iterating over a frame that we do not know may give its columns, or their names.
    if not isinstance(graph, Iterable) or hasattr(graph, "columns"):
        raise TypeError(f"cannot take a {type(graph).__name__} as a graph; pass a dict of columns")
    return from_parts(graph, given)
