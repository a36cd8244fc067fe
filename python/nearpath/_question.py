"""A graph with its limits and settings, and the verbs as its methods."""

from __future__ import annotations

import operator
from typing import Any, SupportsIndex

from . import _answering
from ._answers import Count, Edges, Info, Paths, Profile, Robust, Threshold
from ._options import (
    QUERY_KEYWORDS,
    Amount,
    Flag,
    Limit,
    MethodName,
    Seed,
    StructureName,
    Vertices,
    Whole,
    checked,
    documented,
    drawn_seed,
    is_generator,
)
from ._subjects import Subject


class Same:
    """The default of a keyword that keeps the question's own value."""

    def __repr__(self) -> str:
        return "SAME"


SAME: Any = Same()


class Question:
    """Comes from ask() or records(). It builds its graph once, serves threads, and pickles.

    A keyword of a verb stands in for the question's own during that call, and None lifts it.
    """

    def __init__(self, subject: Subject, given: dict[str, Any], problem: bool) -> None:
        self._subject = subject
        self._asked = {name: value for name, value in given.items() if name in QUERY_KEYWORDS}
        self._problem = problem

    @property
    def name(self) -> str | None:
        """Its key or title in a file of many records."""
        return self._subject.name

    def _under(self, arguments: dict[str, Any]) -> Subject:
        changes = {name: value for name, value in arguments.items() if value is not SAME}
        asked = {name: value for name, value in self._asked.items() if name not in changes}
        asked.update(checked(changes))
        if is_generator(asked.get("seed")):
            asked["seed"] = drawn_seed(asked["seed"])
        return self._subject.under(asked)

    @documented
    def count(
        self, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Count:  # fmt: skip
        """How many paths meet the limits."""
        return _answering.count(self._under(locals()), self._problem)

    @documented
    def info(
        self, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Info:  # fmt: skip
        """The size, depth, ends and extreme lengths of all paths."""
        return _answering.info(self._under(locals()), self._problem)

    @documented
    def profile(
        self, points: SupportsIndex = 50, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Profile:  # fmt: skip
        """The count at evenly spaced limits, from the optimum to the limit or the worst path."""
        return _answering.profile(self._under(locals()), operator.index(points))

    @documented
    def threshold(
        self, count: Amount = None, fraction: Amount = None, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Threshold:  # fmt: skip
        """The tightest limit that admits `count` paths, or `fraction` of the total mass."""
        return _answering.threshold(self._under(locals()), count, fraction)

    @documented
    def list(
        self, n: Whole = None, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Paths:  # fmt: skip
        """The qualifying paths, or the first `n`, best first. Each is found when asked for."""
        return _answering.stream(self._under(locals()), False, n)

    @documented
    def sample(
        self, n: Whole = 1, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Paths:  # fmt: skip
        """`n` uniform paths (by mass, if there is one), as `seed` decides; endless for None."""
        return _answering.stream(self._under(locals()), True, n)

    @documented
    def edges(
        self, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Edges:  # fmt: skip
        """For each edge, the share of the qualifying paths that use it."""
        return _answering.edges(self._under(locals()))

    @documented
    def robust(
        self, points: Whole = None, additive: bool = False, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> Robust:  # fmt: skip
        """The robust path of two weights, by ratios to each optimum or, if `additive`, by gaps."""
        return _answering.robust(self._under(locals()), points, additive)

    @documented
    def export(
        self, *,
        source: Vertices = SAME, target: Vertices = SAME, of: StructureName = SAME,
        via: Vertices = SAME, avoid: Vertices = SAME, max: Limit = SAME, min: Limit = SAME,
        within: Limit = SAME, longest: Flag = SAME, efficient: Flag = SAME, eps: Amount = SAME,
        method: MethodName = SAME, delta: Amount = SAME, confidence: Amount = SAME,
        seed: Seed = SAME, threads: Whole = SAME, time_limit: Amount = SAME,
        max_memory: Amount = SAME,
    ) -> str:  # fmt: skip
        """The graph as a CSV edge list."""
        return self._under(locals()).export().decode(errors="surrogateescape")
