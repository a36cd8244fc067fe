"""The keywords that every verb takes, and how they reach a query."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Sequence, Set
from decimal import Decimal
from typing import Any, Literal, Optional, SupportsFloat, TypedDict, Union, get_args

from . import _native
from ._errors import UsageError

Value = Union[SupportsFloat, str]
Limit = Union[Value, Sequence[Optional[Value]], None]
Method = Literal["auto", "exact", "staircase", "spectral", "sampling"]
Column = Union[str, int]
Orient = Literal["rows", "columns"]
Structure = Literal[
    "paths", "simple-paths", "trees", "arborescences", "matchings", "perfect-matchings"
]
Undirected = Literal["both", "forward"]


class Options(TypedDict, total=False):
    """They mean what the command's options of the same names do. None is the default."""

    source: Hashable | list[Any] | Set[Hashable]
    target: Hashable | list[Any] | Set[Hashable]
    of: Structure | None
    via: Hashable | list[Any] | Set[Hashable]
    avoid: Hashable | list[Any] | Set[Hashable]
    undirected: Undirected | None
    ends: Sequence[Column] | None
    orient: Orient | None
    weight: Column | Sequence[Column] | None
    mass: Column | None
    vertex_weight: Column | Sequence[Column] | None
    longest: bool | None
    max: Limit
    min: Limit
    within: Limit
    efficient: bool | None
    eps: float | None
    method: Method | None
    delta: float | None
    confidence: float | None
    seed: int | None
    threads: int | None
    time_limit: float | None
    max_memory: int | str | None


# In the order of the enums in nearpath.h.
STRUCTURES: tuple[Structure, ...] = get_args(Structure)
METHODS: tuple[Method, ...] = ("auto", "exact", "staircase", "spectral", "sampling")
LIMITS = ("max", "min", "within")
ENDS = ("source", "target")
RESTRICTIONS = ("via", "avoid")
SETTINGS = ("eps", "method", "threads", "time_limit", "max_memory", "delta", "confidence", "seed",
            "efficient")  # fmt: skip


def checked(options: Options) -> dict[str, Any]:
    """The options that are set, with the method and the memory as numbers."""
    for name in options:
        if name not in Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {name!r}")
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if "method" in given:
        if given["method"] not in METHODS:
            raise UsageError(f"method {given['method']!r} is none of {', '.join(METHODS)}")
        given["method"] = METHODS.index(given["method"])
    if given.get("of", "paths") not in STRUCTURES:
        raise UsageError(f"of={given['of']!r} is none of {', '.join(STRUCTURES)}")
    if given.get("of") == "paths":
        del given["of"]
    if given.get("undirected", "both") not in get_args(Undirected):
        raise UsageError(f"undirected is 'both' or 'forward', not {given['undirected']!r}")
    if given.get("orient", "rows") not in ("rows", "columns"):
        raise UsageError(f"orient is 'rows' or 'columns', not {given['orient']!r}")
    if "ends" in given:
        ends = given["ends"]
        given["ends"] = ends.split(",") if isinstance(ends, str) else several(ends)
        if len(given["ends"]) != 2 or given["ends"][0] == given["ends"][1]:
            raise UsageError("ends names two columns: that of the sources, and that of the targets")
    for name in ("time_limit", "max_memory"):
        if given.get(name) == math.inf:
            del given[name]
    if isinstance(given.get("max_memory"), str):
        given["max_memory"] = byte_count(given["max_memory"])
    if given.get("seed", 0) > 2**53:  # a double would round it to one that passes
        raise UsageError("the seed must be at most 2**53")
    return given


def byte_count(text: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)([KMGT]?)", text.upper())
    if not match:
        raise UsageError(f"max_memory {text!r} is not a size such as '2G'")
    return int(Decimal(match[1]) * 1024 ** ("", "K", "M", "G", "T").index(match[2]))


def apply_settings(query: _native.Query, given: dict[str, Any]) -> None:
    for option, name in enumerate(SETTINGS):
        if name in given:
            _native.query_set(query, option, given[name])


def several(value: Any) -> list[Any]:
    """One value, or a sequence or array of them, as a list."""
    if value is None:
        return []
    many = isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0
    return list(value) if many else [value]


def is_limited(given: dict[str, Any]) -> bool:
    """Whether a limit is set. The infinity that every length meets is none."""
    for name in LIMITS:
        unbounded = r"-inf(inity)?" if name == "min" else r"\+?inf(inity)?%?"
        for value in several(given.get(name)):
            if isinstance(value, int) or not re.fullmatch(unbounded, str(value), re.IGNORECASE):
                return True
    return False


def split_sense(weight: Column, longest: bool) -> tuple[Column, bool]:
    """Takes ":longest" or ":shortest" off the name of a weight, as the command does."""
    name, _, sense = str(weight).rpartition(":")
    if name and sense in ("longest", "shortest"):
        return name, sense == "longest"
    return weight, longest


def end_vertices(given: dict[str, Any], name: str) -> list[Any]:
    """The vertices that a keyword names. A tuple is one vertex, as on NetworkX's grids."""
    if name not in given:
        return []
    if isinstance(given[name], Hashable):
        return [given[name]]
    if len(given[name]) == 0 and name in ENDS:
        raise UsageError(f"the collection of {name}s is empty")
    return list(given[name])


def ignores_direction(given: dict[str, Any]) -> bool:
    """Whether an edge from u to v is the same thing as one from v to u."""
    symmetric = ("trees", "matchings", "perfect-matchings")
    return given.get("of") in symmetric or given.get("undirected") == "both"
