"""Which of a table's values are its weights and masses, with functions called and gaps filled."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ._columns import is_missing, machine_numbers, numbers, values
from ._edge_table import Table, name_of
from ._errors import UsageError
from ._options import several, split_sense

SPELLED_GAPS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}


class Values(NamedTuple):
    name: str
    values: Any  # a list, or an array from machine_numbers; ours in either case


class Criterion(NamedTuple):
    weight: Values | None  # None for hops
    longest: bool | None  # as its own name states it, if it does


class Weights(NamedTuple):
    criteria: list[Criterion]
    on_vertices: list[Values]
    masses: list[Values]  # one at most


def closing(longest: bool | None, given: dict[str, Any]) -> float:
    """The weight that closes an edge."""
    return -math.inf if (given.get("longest") if longest is None else longest) else math.inf


def takes(function: Callable[..., Any], count: int) -> bool:
    """A built-in without a signature, such as int, is taken to want one argument."""
    try:
        inspect.signature(function).bind(*range(count))
    except ValueError:
        return count == 1
    except TypeError:
        return False
    return True


def called(function: Callable[..., Any], ends: list[Any], data: Iterable[Any]) -> list[Any]:
    """NetworkX passes an edge's ends and its data, and rustworkx the data alone."""
    if takes(function, 1) and not takes(function, len(ends) + 1):
        return list(map(function, data))
    return list(map(function, *map(values, ends), data))


def rows_of(columns: dict[Any, Any], count: int) -> Iterable[dict[Any, Any]]:
    rows = zip(*map(values, columns.values())) if columns else [()] * count
    return (dict(zip(columns, row)) for row in rows)


def is_gap(value: Any) -> bool:
    if isinstance(value, (int, float)):
        return is_missing(value)
    return is_missing(value) or str(value).strip().lower() in SPELLED_GAPS


def filled(column: Any, filler: Any) -> Any:
    if not isinstance(column, list):
        gaps = column != column
        if not gaps.any():
            return column
        if isinstance(filler, float) and (column.itemsize == 8 or math.isinf(filler)):
            column[gaps] = filler
            return column
        column = numbers(column)
    column[:] = [filler if is_gap(value) else value for value in column]
    return column


def own_copy(column: Any) -> Any:
    array = machine_numbers(column)
    if array is not None:
        return array
    return list(column) if isinstance(column, list) else numbers(column)


def edge_values(table: Table, wanted: Any, given: dict[str, Any], closed: float) -> Values:
    """`closed` is the value that leaves an edge out."""
    missing = given.get("missing")
    count = len(table.tails)
    if callable(wanted):
        data = rows_of(table.columns, count) if table.data is None else table.data
        name = getattr(wanted, "__name__", "function")
        column = called(wanted, [table.tails, table.heads], data)
        if missing is None:  # as in NetworkX, None hides an edge
            column = [closed if value is None else value for value in column]
    elif missing is not None and not table.columns:
        name, column = wanted, [None] * count
    else:
        name = name_of(table.columns, wanted)
        column = own_copy(table.columns[name])
    if missing is not None:
        column = filled(column, closed if str(missing) == "skip" else missing)
    return Values(str(name), column)


def vertex_values(table: Table, wanted: Any, given: dict[str, Any]) -> Values:
    if not callable(wanted):
        name = name_of(table.vertex_columns, wanted)
        column = list(table.vertex_columns[name])
    elif table.vertex_data is None:
        raise UsageError("vertex_weight needs a graph of NetworkX, igraph or rustworkx")
    else:
        name = getattr(wanted, "__name__", "function")
        column = called(wanted, [table.vertices], table.vertex_data)
    if str(given.get("missing", "skip")) != "skip":
        column = filled(column, given["missing"])
    return Values(str(name), column)


def criteria_of(table: Table, given: dict[str, Any], on_vertices: list[Values]) -> list[Criterion]:
    wanted = [split_sense(weight) for weight in several(given.get("weight"))]
    if not wanted and ("weight" in table.columns or table.default is not None):
        name = "weight" if "weight" in table.columns else table.default
        return [Criterion(edge_values(table, name, given, closing(None, given)), None)]
    if not wanted and on_vertices:
        return [Criterion(Values(one.name, [0] * len(table.tails)), None) for one in on_vertices]
    if not wanted and table.columns:
        raise UsageError(f"say with weight= which of {[*table.columns, 'hops']} is the weight")
    return [
        Criterion(
            None if name == "hops" else edge_values(table, name, given, closing(longest, given)),
            longest,
        )
        for name, longest in wanted or [("hops", None)]
    ]


def weights_of(table: Table, given: dict[str, Any]) -> Weights:
    on_vertices = [vertex_values(table, one, given) for one in several(given.get("vertex_weight"))]
    criteria = criteria_of(table, given, on_vertices)
    masses = [edge_values(table, one, given, 0) for one in several(given.get("mass"))]
    if len(masses) > 1:
        raise UsageError("there is only one mass")
    if on_vertices and len(on_vertices) != sum(bool(one.weight) for one in criteria):
        raise UsageError("give one vertex_weight for each weight other than hops")
    return Weights(criteria, on_vertices, masses)
