"""Each verb as one call.

The keywords are spelled out in every signature, so that help and completion show them. A test holds
the signatures to Options.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, SupportsIndex

from ._answers import Count, Edges, Info, Paths, Profile, Robust, Threshold
from ._asking import Default, only_question, questions, with_positional
from ._options import (
    Amount,
    Ends,
    Flag,
    Limit,
    MethodName,
    Orientation,
    Seed,
    StructureName,
    Undirected,
    Vertices,
    Weight,
    Weights,
    Whole,
    checked,
    documented,
)
from ._question import Question

ONE, FIFTY = Default(1), Default(50)


@documented
def records(
    graph: object, source: Vertices = None, target: Vertices = None, *,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Iterator[Question]:  # fmt: skip
    """A Question for each record of the input. A bad record raises only once it is asked."""
    return questions(graph, checked(locals()))


@documented
def ask(
    graph: object, source: Vertices = None, target: Vertices = None, *,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Question:  # fmt: skip
    """Reads a graph once, for several verbs to answer."""
    return only_question(locals())


@documented
def count(
    graph: object, source: Vertices = None, target: Vertices = None, *,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Count:  # fmt: skip
    """How many paths meet the limits; with no limit, all of them."""
    return only_question(locals()).count()


@documented
def info(
    graph: object, source: Vertices = None, target: Vertices = None, *,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Info:  # fmt: skip
    """The size, depth, ends and extreme lengths of all paths."""
    return only_question(locals()).info()


@documented
def profile(
    graph: object, *source_and_target: Any, source: Vertices = None, target: Vertices = None,
    points: SupportsIndex = FIFTY,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Profile:  # fmt: skip
    """The count at `points` evenly spaced limits, from the optimum to the limit or the worst path.

    Two arguments after the graph are the source and the target. One whole number there is `points`.
    """
    arguments = with_positional(locals(), "points")
    return only_question(arguments).profile(arguments["points"])


@documented
def threshold(
    graph: object, source: Vertices = None, target: Vertices = None, *, count: Amount = None,
    fraction: Amount = None,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Threshold:  # fmt: skip
    """The tightest limit that admits `count` paths, or `fraction` of the total mass."""
    return only_question(locals()).threshold(count, fraction)


@documented
def list(
    graph: object, *source_and_target: Any, source: Vertices = None, target: Vertices = None,
    n: Whole = None,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Paths:  # fmt: skip
    """The qualifying paths, or the first `n`, best first. Each is found when asked for.

    Two arguments after the graph are the source and the target. One whole number there is `n`.
    """
    arguments = with_positional(locals(), "n")
    return only_question(arguments).list(arguments["n"])


@documented
def sample(
    graph: object, *source_and_target: Any, source: Vertices = None, target: Vertices = None,
    n: Whole = ONE,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Paths:  # fmt: skip
    """`n` uniform qualifying paths (by mass, if there is one); endless for None.

    Two arguments after the graph are the source and the target. One whole number there is `n`.
    """
    arguments = with_positional(locals(), "n")
    return only_question(arguments).sample(arguments["n"])


@documented
def edges(
    graph: object, source: Vertices = None, target: Vertices = None, *,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Edges:  # fmt: skip
    """For each edge, the share of the qualifying paths that use it."""
    return only_question(locals()).edges()


@documented
def robust(
    graph: object, *source_and_target: Any, source: Vertices = None, target: Vertices = None,
    points: Whole = None, additive: bool = False,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> Robust:  # fmt: skip
    """The robust path of two weights, by ratios to each optimum or, if `additive`, by gaps.

    Two arguments after the graph are the source and the target, unless the second is True or False.
    They are then `points`, the number of ratios to scan, and `additive`.
    """
    arguments = with_positional(locals(), "points", "additive")
    return only_question(arguments).robust(arguments["points"], arguments["additive"])


@documented
def export(
    graph: object, source: Vertices = None, target: Vertices = None, *,
    of: StructureName = None, via: Vertices = None, avoid: Vertices = None, max: Limit = None,
    min: Limit = None, within: Limit = None, weight: Weights = None, mass: Weight = None,
    vertex_weight: Weights = None, missing: Amount = None, longest: Flag = None,
    efficient: Flag = None, undirected: Undirected = None, ends: Ends = None,
    orient: Orientation = None, eps: Amount = 0.01, method: MethodName = None, delta: Amount = None,
    confidence: Amount = None, seed: Seed = 1, threads: Whole = None, time_limit: Amount = None,
    max_memory: Amount = None,
) -> str:  # fmt: skip
    """The graph as a CSV edge list."""
    return only_question(locals()).export()
