"""The keywords that every verb takes: their types, their descriptions and their checks."""

from __future__ import annotations

import inspect
import math
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, ValuesView
from decimal import Decimal
from typing import (
    Any,
    Callable,
    Literal,
    Optional,
    SupportsFloat,
    SupportsIndex,
    TypedDict,
    TypeVar,
    Union,
    get_args,
)

from ._columns import is_array, values
from ._errors import UsageError

Value = Union[SupportsFloat, str]
Method = Literal["auto", "exact", "staircase", "spectral", "sampling"]
Column = Union[str, int]
Orient = Literal["rows", "columns"]
Structure = Literal[
    "paths", "simple-paths", "trees", "arborescences", "matchings", "perfect-matchings"
]

# The types of the keywords. None always stands for the default.
Vertices = Union[Hashable, Iterable[Any]]
Limit = Union[Value, Iterable[Optional[Value]], None]
Weight = Union[Column, Callable[..., Any], None]
Weights = Union[Weight, Sequence[Weight]]
Ends = Optional[Sequence[Column]]
Amount = Optional[Value]
Whole = Optional[SupportsIndex]
Flag = Optional[bool]
Seed = Union[SupportsIndex, Any]  # or a random generator, of a package that may be absent
StructureName = Optional[Structure]
MethodName = Optional[Method]
Orientation = Optional[Orient]
Undirected = Optional[Literal["both", "forward"]]


class Options(TypedDict, total=False):
    """The keywords of the verbs, as a type for a dict of them."""

    source: Vertices
    target: Vertices
    of: StructureName
    via: Vertices
    avoid: Vertices
    max: Limit
    min: Limit
    within: Limit
    weight: Weights
    mass: Weight
    vertex_weight: Weights
    missing: Amount
    longest: Flag
    efficient: Flag
    undirected: Undirected
    ends: Ends
    orient: Orientation
    eps: Amount
    method: MethodName
    delta: Amount
    confidence: Amount
    seed: Seed
    threads: Whole
    time_limit: Amount
    max_memory: Amount


DESCRIPTIONS = {
    "graph": "A graph of NetworkX, igraph or rustworkx; edges (from, to, weight) as rows or as\n"
    "columns; a data frame; a sparse matrix; a file's path or bytes; or an Input.",
    "source": "A vertex, or any iterable of them. Default: all with no edge in.",
    "target": "Likewise. Default: all with no edge out.",
    "of": 'What is counted: "paths" of a DAG (the default), "simple-paths", "trees",\n'
    '"arborescences", "matchings" or "perfect-matchings".',
    "via": "The vertices that every path must pass.",
    "avoid": "The vertices that no path may touch.",
    "max": "The greatest length, inclusive; a list for several weights.",
    "min": "The least length, likewise.",
    "within": 'No worse than the optimum by a part of it, such as "10%", or by an amount.',
    "weight": 'An attribute or column, "hops", a function of (u, v, data), or a list of them.',
    "mass": "A path counts as the product of this attribute, column or function.",
    "vertex_weight": "An attribute or a function of (vertex, data), added to the weight.",
    "missing": 'What a missing value stands for, or "skip" to leave its edge out.',
    "longest": "Whether the optimum is the longest path.",
    "efficient": "Whether to keep only the edges that lead closer to a target.",
    "undirected": '"both" lets each edge be passed either way, and "forward" only as written.',
    "ends": "The two columns of a table that hold the ends of an edge.",
    "orient": 'Whether a table without headings holds "rows" or "columns".',
    "eps": 'Aim for upper <= (1 + eps) * lower; 0.01 or "1%" by default.',
    "method": '"auto" (the default), "exact", "staircase", "spectral" or "sampling".',
    "delta": "The stretch of the staircase under several limits; 0.01 by default.",
    "confidence": "That of a probabilistic interval; 0.999999 by default.",
    "seed": "A whole number, 1 by default, so that equal calls draw equal samples; or a\n"
    "generator of NumPy or of the random module, which gives each call a new seed.",
    "threads": "All cores by default. Answers do not depend on it.",
    "time_limit": "Seconds for the reading, and for each verb.",
    "max_memory": 'Bytes, or text such as "2G".',
}

# In the order of the enums in nearpath.h.
STRUCTURES: tuple[Structure, ...] = get_args(Structure)
METHODS: tuple[Method, ...] = get_args(Method)
LIMITS = ("max", "min", "within")
ENDS = ("source", "target")
SETTINGS = ("eps", "method", "threads", "time_limit", "max_memory", "delta", "confidence", "seed",
            "efficient")  # fmt: skip
VERTEX_KEYWORDS = (*ENDS, "via", "avoid")
# Those that make up a query. The others say how the input becomes a graph.
QUERY_KEYWORDS = frozenset([*VERTEX_KEYWORDS, *LIMITS, *SETTINGS, "of", "longest"])

# How to take a seed from NumPy's Generator, RandomState and SeedSequence, and from random.Random.
SEED_CALLS: dict[str, Callable[[Any], Any]] = {
    "integers": lambda generator: generator.integers(2**53),
    "random_sample": lambda generator: generator.randint(2**53),
    "generate_state": lambda sequence: sequence.generate_state(1)[0],
    "getrandbits": lambda generator: generator.getrandbits(53),
}

Function = TypeVar("Function", bound=Callable[..., Any])


def documented(function: Function) -> Function:
    """Adds the descriptions of a verb's keywords to its docstring."""
    names = [name for name in inspect.signature(function).parameters if name in DESCRIPTIONS]
    lines = [f"{name}: {DESCRIPTIONS[name]}".replace("\n", "\n        ") for name in names]
    function.__doc__ = "\n    ".join([f"{inspect.getdoc(function)}\n\nArgs:", *lines])
    return function


def checked(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are set among a call's arguments, each in one form."""
    given = {
        name: value
        for name, value in arguments.items()
        if name in Options.__optional_keys__ and value is not None
    }
    check_choice(given, "method", METHODS)
    check_choice(given, "of", STRUCTURES)
    check_choice(given, "orient", get_args(Orient))
    check_choice(given, "undirected", ("both", "forward"))
    if "method" in given:
        given["method"] = METHODS.index(given["method"])
    if "ends" in given:
        ends = given["ends"]
        given["ends"] = ends.split(",") if isinstance(ends, str) else several(ends)
        if len(given["ends"]) != 2 or given["ends"][0] == given["ends"][1]:
            raise UsageError("ends names two columns: that of the sources, and that of the targets")
    for name in given.keys() & VERTEX_KEYWORDS:
        given[name] = kept_vertices(name, given[name])
    for name in given.keys() & LIMITS:
        given[name] = several(given[name])
    check_settings(given)
    return given


def check_choice(given: dict[str, Any], name: str, choices: Sequence[str]) -> None:
    if name in given and given[name] not in choices:
        raise UsageError(f"{name}={given[name]!r} is none of {', '.join(choices)}")


def check_settings(given: dict[str, Any]) -> None:
    if isinstance(given.get("max_memory"), str):
        given["max_memory"] = byte_count(given["max_memory"])
    for name in ("eps", "delta", "confidence", "time_limit"):
        if isinstance(given.get(name), str):
            given[name] = parsed(name, given[name])
    for name in ("time_limit", "max_memory"):
        if given.get(name) == math.inf:
            del given[name]
    # A double would round a larger seed to one that passes.
    if "seed" in given and not is_generator(given["seed"]) and given["seed"] > 2**53:
        raise UsageError("the seed must be at most 2**53")


def parsed(name: str, text: str) -> float:
    try:
        percent = name != "time_limit" and text.endswith("%")
        return float(Decimal(text[:-1]).scaleb(-2) if percent else text)
    except (ArithmeticError, ValueError):
        raise UsageError(f"{name}={text!r} is not a number") from None


def byte_count(text: str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?)([KMGT]?)", text.upper())
    if not match:
        raise UsageError(f"max_memory {text!r} is not a size such as '2G'")
    return int(Decimal(match[1]) * 1024 ** ("", "K", "M", "G", "T").index(match[2]))


def is_generator(seed: Any) -> bool:
    return any(hasattr(seed, name) for name in SEED_CALLS)


def drawn_seed(generator: Any) -> int:
    return next(int(call(generator)) for n, call in SEED_CALLS.items() if hasattr(generator, n))


def kept_vertices(name: str, value: Any) -> Any:
    """A list of vertices, or something hashable, which only the graph can tell from a vertex."""
    if getattr(value, "ndim", None) == 0 and not isinstance(value, Hashable):
        return value.item()
    if isinstance(value, Hashable) and not isinstance(value, (Iterator, ValuesView, range)):
        return value
    found = values(value) if is_array(value) else list(value)
    if not found and name in ENDS:
        raise UsageError(f"the collection of {name}s is empty")
    return found


def is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes))


def several(value: Any) -> list[Any]:
    """One value, or a sequence, an array or an iterator of them, as a list."""
    if value is None:
        return []
    if hasattr(value, "ndim"):
        return list(value) if value.ndim else [value]
    if is_array(value):
        return values(value)
    return list(value) if isinstance(value, (list, tuple, range, Iterator)) else [value]


def is_limited(given: dict[str, Any]) -> bool:
    """Whether a limit is set. The infinity that every length meets is none."""
    for name in LIMITS:
        unbounded = r"-inf(inity)?" if name == "min" else r"\+?inf(inity)?%?"
        for value in given.get(name, ()):
            if isinstance(value, int) or not re.fullmatch(unbounded, str(value), re.IGNORECASE):
                return True
    return False


def split_sense(weight: Any) -> tuple[Any, bool | None]:
    """Takes ":longest" or ":shortest" off the name of a weight, as the command does."""
    name, _, sense = str(weight).rpartition(":")
    if name and sense in ("longest", "shortest"):
        return name, sense == "longest"
    return weight, None


def structure(given: dict[str, Any]) -> Structure:
    found: Structure = given.get("of", "paths")
    return found


def allows_cycles(given: dict[str, Any]) -> bool:
    return structure(given) != "paths"


def ignores_direction(given: dict[str, Any]) -> bool:
    """Whether an edge from u to v is the same thing as one from v to u."""
    symmetric = ("trees", "matchings", "perfect-matchings")
    return given.get("of") in symmetric or given.get("undirected") == "both"
