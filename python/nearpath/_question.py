"""A graph with its limits and settings, and the verbs that answer for it."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Iterator
from decimal import MAX_EMAX, Context, Decimal
from typing import Any

from . import _native
from ._answers import (
    Count,
    Edge,
    Edges,
    Guarantee,
    Info,
    Interval,
    Lengths,
    Number,
    Path,
    Profile,
    Real,
    Robust,
    Stop,
    Threshold,
)
from ._errors import NotConvergedWarning, UsageError, warn
from ._options import METHODS, Value
from ._rounding import float_limits, warn_of_rounding
from ._subjects import Subject
from ._threads import SharedIterator

# By nearpath_guarantee and by nearpath_status.
GUARANTEES: tuple[Guarantee, ...] = ("exact", "certified", "probabilistic")
STOPS: dict[int, Stop] = {5: "memory", 6: "memory", 7: "time", 9: "method"}


def number(text: str) -> Number:
    value = Decimal(text)
    return int(value) if value.is_finite() and value == value.to_integral_value() else value


def optional(text: str | None) -> Number | None:
    return None if text is None else number(text)


def lengths(texts: tuple[str | None, ...]) -> Lengths:
    return optional(texts[0]) if len(texts) == 1 else tuple(map(optional, texts))


def widened(value: float, log10: float) -> Real:
    """The value, or a Decimal from its logarithm where it has outgrown a float."""
    fits = value < sys.float_info.max or math.isinf(log10)
    return value if fits else Context(Emax=MAX_EMAX).power(10, Decimal(log10))


def interval_fields(raw: dict[str, Any]) -> dict[str, Any]:
    guarantee = GUARANTEES[raw["guarantee"]]
    convert = number if guarantee == "exact" else Decimal
    return {
        **raw,
        **{name: convert(raw[name]) for name in ("lower", "upper", "estimate")},
        "guarantee": guarantee,
        "method": METHODS[raw["method"]],
        "converged": bool(raw["converged"]),
    }


def warn_unless(converged: bool, status: int) -> Stop:
    """Warns if the answer is wider than eps, and says what stopped it."""
    stopped = STOPS.get(status)
    if not converged:
        cause = f" (out of {stopped})" if stopped in ("time", "memory") else ""
        warn(f"the bounds hold, but did not converge to eps{cause}", NotConvergedWarning)
    return stopped


def outcome(raw: dict[str, Any]) -> dict[str, Any]:
    return {
        "guarantee": GUARANTEES[raw["guarantee"]],
        "converged": bool(raw["converged"]),
        "stopped": warn_unless(raw["converged"], raw["stopped"]),
    }


class Question:
    """Comes from ask() or records(). It builds its graph once, and threads may share it."""

    def __init__(self, subject: Subject, limited: bool, problem: bool) -> None:
        self._subject = subject
        self._limited = limited
        self._problem = problem
        self._float_limits = [*float_limits(subject.given)]

    @property
    def name(self) -> str | None:
        """Its key or title in a file of many records."""
        return self._subject.name

    @property
    def _query(self) -> _native.Query:
        return self._subject.handles()[1]

    def _partial(self, facts: dict[str, str]) -> bool:
        """Whether a problem may have built only the part of its graph that meets the limits."""
        return self._problem and self._limited and "subset" in facts

    def _explain_no_paths(self) -> None:
        """Warns if rounding is why no path qualifies. A count that is 0 gives the optimum."""
        if self._float_limits:
            optima = _native.count(self._query)["optimum"]
            warn_of_rounding(self._subject, self._float_limits, optima)

    def count(self) -> Count:
        """How many paths meet the limits."""
        raw = _native.count(self._query)
        warn_of_rounding(self._subject, self._float_limits, raw["optimum"])
        facts = self._subject.facts(assessed=not raw["stopped"])
        known = raw["total"] and not self._partial(facts)
        return Count(
            **interval_fields(raw["count"]),
            total=Interval(**interval_fields(raw["total"])) if known else None,
            optimum=lengths(raw["optimum"]),
            min=lengths(raw["min"]),
            max=lengths(raw["max"]),
            stretch=raw["stretch"],
            stopped=warn_unless(raw["count"]["converged"], raw["stopped"]),
            facts=facts,
        )

    def info(self) -> Info:
        """The size, depth, ends and extreme lengths of all paths."""
        facts = self._subject.facts()
        if self._partial(facts):
            raise UsageError("info describes all paths, so ask it without max, min and within")
        raw = _native.info(self._query)
        for name in ("sources", "targets"):
            raw[name] = tuple(map(self._subject.vertex, raw[name]))
        for name in ("shortest", "longest"):
            raw[name] = lengths(raw[name])
        raw["total"] = Interval(**interval_fields(raw["total"]))
        return Info(**raw, facts=facts)

    def profile(self, points: int = 50) -> Profile:
        """The count at evenly spaced limits, from the optimum to the limit or the worst path."""
        if points < 1:
            raise UsageError("points must be positive")
        raw = _native.profile(self._query, points)
        warn_of_rounding(self._subject, self._float_limits, (raw["optimum"],))
        counts = tuple(Interval(**interval_fields(count)) for count in raw["counts"])
        converged = all(count.converged for count in counts)
        stopped = warn_unless(converged, raw["stopped"])
        limits = tuple(map(number, raw["limits"]))
        return Profile(limits, counts, optional(raw["optimum"]), converged, stopped)

    def threshold(self, count: Value | None = None, fraction: Value | None = None) -> Threshold:
        """The tightest limit that admits `count` paths, or `fraction` of the total mass."""
        if (count is None) == (fraction is None):
            raise UsageError("give either count or fraction")
        if self._limited:
            raise UsageError("threshold finds a limit, so ask it without max, min and within")
        amount = fraction if count is None else count
        text = str(Decimal(amount) if isinstance(amount, int) else amount)
        raw = _native.threshold(self._query, text, count is None)
        lower, upper, optimum = (optional(raw[name]) for name in ("lower", "upper", "optimum"))
        return Threshold(lower, upper, optimum, **outcome(raw))

    def _path(self, raw: _native.RawPath, facts: dict[str, str]) -> Path:
        edges, vertices, texts = raw
        subject = self._subject
        return Path(
            lengths(texts),
            tuple(map(subject.vertex, vertices)),
            tuple(map(subject.edge, edges)),
            facts,
        )

    def _stream(self, sampled: bool, n: int | None) -> Iterator[Path]:
        if n is not None and n < 0:
            raise UsageError("n cannot be negative")
        paths = _native.paths_open(self._query, sampled)

        def generate() -> Iterator[Path]:
            found = _native.paths_next(paths)
            if not found:
                self._explain_no_paths()
            while found:
                yield self._path(found, self._subject.describe(paths))
                found = _native.paths_next(paths)

        return SharedIterator(itertools.islice(generate(), n))

    def list(self, n: int | None = None) -> Iterator[Path]:
        """The qualifying paths, or the first `n`, best first. Each is found when asked for."""
        return self._stream(False, n)

    def sample(self, n: int | None = 1) -> Iterator[Path]:
        """`n` uniform paths (by mass, if there is one), as `seed` decides; endless for None."""
        return self._stream(True, n)

    def edges(self) -> Edges:
        """For each edge, the share of the qualifying paths that use it."""
        subject = self._subject
        graph, query = subject.handles()
        raw = _native.edges(query)
        if not raw["edges"] and not raw["stopped"]:
            self._explain_no_paths()
        items = []
        for edge, *shares in zip(raw["edges"], raw["share"], raw["lower"], raw["upper"]):
            source, target = map(subject.vertex, _native.graph_edge(graph, edge))
            items.append(Edge(subject.edge(edge), source, target, subject.label(edge), *shares))
        return Edges(tuple(items), **outcome(raw))

    def robust(self, points: int | None = None, additive: bool = False) -> Robust:
        """The robust path of two weights, by ratios to each optimum or, if `additive`, by gaps."""
        if points is not None and points < 1:
            raise UsageError("points must be positive")
        raw = _native.robust(self._query, points or 0, additive)
        similarities, lower, upper = (
            map(widened, raw[name], raw[f"log10_{name}"])
            for name in ("similarity", "lower", "upper")
        )
        curve = tuple(zip(map(number, raw["ratios"]), similarities, lower, upper))
        ratio, similarity = curve[raw["best"]][:2] if curve else (None, None)
        path = self._path(raw["path"], {}) if raw["path"] else None
        meet = optional(raw["meet_lower"]), optional(raw["meet_upper"])
        return Robust(ratio, similarity, path, meet, curve, **outcome(raw))

    def export(self) -> str:
        """The graph as a CSV edge list."""
        return self._subject.export().decode(errors="surrogateescape")
