"""Each verb as one call.

A graph is a NetworkX DiGraph or MultiDiGraph, a list of (from, to, weight...), a tuple of NumPy
arrays or an array of rows, a pandas frame, a SciPy sparse matrix, a path, the bytes of a file, or
an Input from file() or from a problem such as align(). The keywords are those of Options.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ._answers import Count, Edges, Info, Path, Profile, Robust, Threshold
from ._errors import InputError, UsageError
from ._inputs import Input, file
from ._options import LIMITS, Options, Value, checked
from ._question import Question
from ._subjects import InMemory, read
from ._tables import table_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


def records(graph: object, **options: Unpack[Options]) -> Iterator[Question]:
    """A Question for each record of the input. A bad record raises only once it is asked."""
    given = checked(options)
    limited = any(name in given for name in LIMITS)
    if isinstance(graph, (str, bytes, os.PathLike)):
        graph = file(graph)
    if isinstance(graph, Input):
        return (Question(record, limited, bool(graph.problem)) for record in read(graph, given))
    return iter([Question(InMemory(table_of(graph), given), limited, False)])


def ask(graph: object, **options: Unpack[Options]) -> Question:
    """Reads a graph once, for several verbs to answer."""
    questions = records(graph, **options)
    first = next(questions, None)
    if first is None:
        raise InputError("the input has no records")
    if next(questions, None) is not None:
        raise UsageError("the input has several records; walk them with nearpath.records()")
    return first


def count(graph: object, **options: Unpack[Options]) -> Count:
    """How many paths meet the limits; with no limit, all of them."""
    return ask(graph, **options).count()


def info(graph: object, **options: Unpack[Options]) -> Info:
    """The size, depth, ends and extreme lengths of all paths."""
    return ask(graph, **options).info()


def profile(graph: object, points: int = 50, **options: Unpack[Options]) -> Profile:
    """The count as a function of the limit."""
    return ask(graph, **options).profile(points)


def threshold(
    graph: object,
    *,
    count: Value | None = None,
    fraction: Value | None = None,
    **options: Unpack[Options],
) -> Threshold:
    """The tightest limit that admits `count` paths, or `fraction` of the total mass."""
    return ask(graph, **options).threshold(count, fraction)


def list(graph: object, n: int | None = None, **options: Unpack[Options]) -> Iterator[Path]:
    """The qualifying paths, or the first `n`, best first. Each is found when asked for."""
    return ask(graph, **options).list(n)


def sample(graph: object, n: int | None = 1, **options: Unpack[Options]) -> Iterator[Path]:
    """`n` uniform qualifying paths (by mass, if there is one); endless for None."""
    return ask(graph, **options).sample(n)


def edges(graph: object, **options: Unpack[Options]) -> Edges:
    """For each edge, the share of the qualifying paths that use it."""
    return ask(graph, **options).edges()


def robust(
    graph: object, points: int | None = None, additive: bool = False, **options: Unpack[Options]
) -> Robust:
    """The robust path of two measurements, which `weight` names."""
    return ask(graph, **options).robust(points, additive)


def export(graph: object, **options: Unpack[Options]) -> str:
    """The graph as a CSV edge list."""
    return ask(graph, **options).export()
