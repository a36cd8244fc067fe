"""A graph in memory, taken apart into columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import UsageError
from ._options import Column


@dataclass
class Table:
    """A column is a list, or any package's array. The ends are two lists, or two int64 arrays."""

    tails: Any
    heads: Any
    columns: dict[Any, Any]
    default: Any = None  # the column that is the weight where none is called "weight"
    data: list[Any] | None = None  # for a function of an edge, if not a dict of its columns
    vertices: Sequence[Any] = ()
    vertex_columns: dict[Any, Any] = field(default_factory=dict)
    vertex_data: list[Any] | None = None
    keys: list[Any] | None = None  # what edges go by, if not their row numbers
    aliases: dict[Any, Any] = field(default_factory=dict)  # other spellings of vertices
    undirected: bool = False
    fixed_structure: bool = False  # under another `of`, the same input has other edges


def name_of(columns: dict[Any, Any], wanted: Column) -> Any:
    """The columns of lists and arrays are named 1, 2..., which may be given as text."""
    if wanted in columns:
        return wanted
    if str(wanted).isdecimal() and int(wanted) in columns:
        return int(wanted)
    raise UsageError(f"there is no column or attribute {wanted!r}; there are {list(columns)}")
