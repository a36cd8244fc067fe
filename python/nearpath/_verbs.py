"""Each verb as one call.

A graph is a NetworkX DiGraph or MultiDiGraph, a list of (from, to, weight...), a tuple of arrays or
an array of rows, a frame of pandas, polars or Arrow, a dict of columns, a SciPy sparse matrix, a
path, the bytes of a file, or an Input from file() or from a problem such as align(). The keywords
are those of Options.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ._answers import Count, Edges, Info, Path, Profile, Robust, Threshold
from ._errors import InputError, UsageError
from ._inputs import Input, file
from ._options import Options, Value, checked, is_limited
from ._question import Question
from ._records import read
from ._subjects import InMemory
from ._tables import table_of
from ._threads import SharedIterator

if TYPE_CHECKING:
    from typing_extensions import Unpack


def records(graph: object, **options: Unpack[Options]) -> Iterator[Question]:
    """A Question for each record of the input. A bad record raises only once it is asked."""
    given = checked(options)
    limited = is_limited(given)
    if isinstance(graph, (str, bytes, os.PathLike)):
        graph = file(graph)
    source = graph if isinstance(graph, Input) else table_of(graph, given)
    if isinstance(source, Input):
        problem = bool(source.problem)
        return SharedIterator(Question(record, limited, problem) for record in read(source, given))
    return SharedIterator([Question(InMemory(source, given), limited, False)])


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
