"""Graphs in memory, taken apart into columns. No package is imported to recognise its objects."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError, UsageError
from ._options import Column

END_NAMES = [("source", "target"), ("from", "to"), ("src", "dst"), ("tail", "head"), ("u", "v")]


@dataclass
class Table:
    """Edges by columns. A column is a list or an array."""

    tails: list[Any]
    heads: list[Any]
    columns: dict[Any, Any]
    default: Any = None  # the column that is the weight where none is called "weight"
    vertices: list[Any] = field(default_factory=list)
    vertex_columns: dict[Any, Any] = field(default_factory=dict)
    keys: list[Any] | None = None  # what edges go by, if not their row numbers


def find(columns: dict[Any, Any], wanted: Column) -> tuple[str, list[Any]]:
    """The name and values of a column, given by its name. Those of lists and arrays are 1, 2..."""
    names = list(columns)
    if wanted in columns:
        name = wanted
    elif str(wanted).isdecimal() and int(wanted) in columns:
        name = int(wanted)
    else:
        raise UsageError(f"there is no column or attribute {wanted!r}; there are {names}")
    return str(name), numbers(columns[name])


def numbers(column: Any) -> list[Any]:
    if isinstance(column, list):
        return column
    # tolist() would widen the float32 that prints as 0.1 to 0.10000000149011612.
    narrow = column.dtype.kind == "f" and column.dtype.itemsize != 8
    values: list[Any] = (column.astype(str) if narrow else column).tolist()
    return values


def vertices(array: Any) -> list[Any]:
    """Whole floats become ints: an array with weights in it holds its vertices as floats."""
    if (
        array.dtype.kind == "f"
        and (abs(array.astype(float)) < 2**53).all()
        and (array % 1 == 0).all()
    ):
        array = array.astype("int64")
    values: list[Any] = array.tolist()
    return values


def numbered(columns: Sequence[Any], ends: Callable[[Any], list[Any]]) -> Table:
    if len(columns) < 2:
        raise InputError("an edge is (from, to), followed by its weights")
    if len({len(column) for column in columns}) > 1:
        raise InputError(f"the columns differ in length: {[len(column) for column in columns]}")
    weights = dict(enumerate(columns[2:], 1))
    return Table(ends(columns[0]), ends(columns[1]), weights, 1 if weights else None)


def attributes(rows: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    names = {name: None for row in rows for name in row}
    return {name: [row.get(name) for row in rows] for name in names}


def from_rows(edges: Iterable[Any]) -> Table:
    rows = list(edges)
    if not rows:
        raise InputError("the graph has no edges")
    for number, row in enumerate(rows):
        if isinstance(row, (str, bytes, Mapping)) or not hasattr(row, "__len__"):
            raise InputError(f"edge {number} is {row!r}, not (from, to, weight)")
        if len(row) != len(rows[0]):
            raise InputError(f"edge {number} has {len(row)} fields, and edge 0 has {len(rows[0])}")
    table = numbered([list(column) for column in zip(*rows)], list)
    if len(rows[0]) == 3 and all(isinstance(last, Mapping) for last in table.columns[1]):
        return Table(table.tails, table.heads, attributes(table.columns[1]))
    return table


def from_networkx(graph: Any) -> Table:
    if not graph.is_directed():
        raise InputError("the graph is undirected; nearpath needs a DiGraph or a MultiDiGraph")
    rows = list(graph.edges(data=True))
    return Table(
        tails=[row[0] for row in rows],
        heads=[row[1] for row in rows],
        columns=attributes([row[2] for row in rows]),
        vertices=list(graph),
        vertex_columns=attributes([data for _, data in graph.nodes(data=True)]),
        keys=list(graph.edges),
    )


def from_frame(frame: Any) -> Table:
    names = {str(name).lower(): name for name in frame.columns}
    if len(names) < len(frame.columns):
        raise InputError("the frame has two columns of one name")
    pairs = [[names[end] for end in pair] for pair in END_NAMES if set(pair) <= set(names)]
    if not pairs:
        raise InputError(f"the frame needs columns 'source' and 'target'; it has {list(names)}")
    if frame[pairs[0]].isna().any(axis=None):
        raise InputError("a vertex is missing in the frame")
    rest = {name: frame[name].to_numpy() for name in frame.columns if name not in pairs[0]}
    tails, heads = (vertices(frame[name].to_numpy()) for name in pairs[0])
    return Table(tails, heads, rest, next(iter(rest)) if len(rest) == 1 else None)


def from_sparse(matrix: Any) -> Table:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, not of shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    table = numbered([entries.row, entries.col, entries.data], vertices)
    table.vertices = list(range(matrix.shape[0]))
    return table


def from_array(array: Any) -> Table:
    if array.ndim != 2:
        raise InputError("an array of edges has two dimensions, with a row for each edge")
    if array.shape[0] == array.shape[1]:
        raise InputError(
            "a square array may hold edges or be an adjacency matrix: "
            "pass tuple(array.T) or scipy.sparse.coo_array(array)"
        )
    return numbered([array[:, index] for index in range(array.shape[1])], vertices)


def table_of(graph: Any) -> Table:
    if hasattr(graph, "is_multigraph"):
        return from_networkx(graph)
    if hasattr(graph, "itertuples"):
        return from_frame(graph)
    if hasattr(graph, "tocoo"):
        return from_sparse(graph)
    if hasattr(graph, "ndim"):
        return from_array(graph)
    if isinstance(graph, tuple) and graph and all(getattr(part, "ndim", 0) == 1 for part in graph):
        arrays = [part.to_numpy() if hasattr(part, "to_numpy") else part for part in graph]
        return numbered(arrays, vertices)
    if isinstance(graph, Mapping) or not isinstance(graph, Iterable):
        raise TypeError(f"cannot take a {type(graph).__name__} as a graph")
    return from_rows(graph)
