"""Puts each verb to a subject, and turns the library's answer into Python's."""

from __future__ import annotations

import functools
import itertools
import math
import operator
import sys
from collections.abc import Iterator
from decimal import MAX_EMAX, Context, Decimal
from typing import Any, cast

from . import _native
from ._answers import (
    Count,
    Edge,
    Edges,
    Info,
    Length,
    Path,
    Paths,
    Profile,
    Real,
    Robust,
    Stop,
    Threshold,
)
from ._errors import CycleError, NotConvergedWarning, UsageError, warn
from ._fractions import decimal_text, number
from ._interval import Guarantee, Interval
from ._options import METHODS, STRUCTURES, Amount, Function, Whole, is_limited
from ._plot import Point, profile_picture, robust_picture
from ._rounding import float_limits, warn_of_rounding
from ._subjects import Subject

# By nearpath_guarantee and by nearpath_status.
GUARANTEES: tuple[Guarantee, ...] = ("exact", "certified", "probabilistic")
STOPS: dict[int, Stop] = {5: "memory", 6: "memory", 7: "time", 9: "method"}


def optional(text: str | None, scale: int) -> Length:
    return None if text is None else number(text, scale)


def lengths(texts: tuple[str | None, ...], scale: int) -> Length:
    found = tuple(optional(text, scale) for text in texts)
    return found[0] if len(found) == 1 else found


def widened(value: float, log10: float) -> Real:
    """The value, or a Decimal from its logarithm where it has outgrown a float."""
    fits = value < sys.float_info.max or math.isinf(log10)
    return value if fits else Context(Emax=MAX_EMAX).power(10, Decimal(log10))


def interval_fields(raw: dict[str, Any]) -> dict[str, Any]:
    guarantee = GUARANTEES[raw["guarantee"]]
    convert: Any = number if guarantee == "exact" else Decimal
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


def naming_cycles(verb: Function) -> Function:
    @functools.wraps(verb)
    def answer(subject: Subject, *arguments: Any) -> Any:
        try:
            return verb(subject, *arguments)
        except CycleError as error:
            error.args = (subject.in_own_words(str(error)),)
            raise

    return cast(Function, answer)


def is_partial(subject: Subject, problem: bool, facts: dict[str, str]) -> bool:
    """Whether a problem may have built only the part of its graph that meets the limits."""
    return problem and is_limited(subject.given) and "subset" in facts


def explain_no_paths(subject: Subject) -> None:
    """Warns if rounding is why no path qualifies. A count that is 0 gives the optimum."""
    if any(float_limits(subject.given)):
        warn_of_rounding(subject, _native.count(subject.handles()[1])["optimum"])


@naming_cycles
def count(subject: Subject, problem: bool) -> Count:
    raw = _native.count(subject.handles()[1])
    warn_of_rounding(subject, raw["optimum"])
    facts = subject.facts(assessed=not raw["stopped"])
    known = raw["total"] and not is_partial(subject, problem, facts)
    return Count(
        **interval_fields(raw["count"]),
        total=Interval(**interval_fields(raw["total"])) if known else None,
        optimum=lengths(raw["optimum"], subject.scale),
        min=lengths(raw["min"], subject.scale),
        max=lengths(raw["max"], subject.scale),
        stretch=raw["stretch"],
        stopped=warn_unless(raw["count"]["converged"], raw["stopped"]),
        facts=facts,
    )


@naming_cycles
def info(subject: Subject, problem: bool) -> Info:
    facts = subject.facts()
    if is_partial(subject, problem, facts):
        raise UsageError("info describes all paths, so ask it without max, min and within")
    raw = _native.info(subject.handles()[1])
    for name in ("sources", "targets"):
        raw[name] = tuple(map(subject.vertex, raw[name]))
    for name in ("shortest", "longest"):
        raw[name] = lengths(raw[name], subject.scale)
    raw["total"] = Interval(**interval_fields(raw["total"]))
    return Info(**raw, facts=facts)


@naming_cycles
def profile(subject: Subject, points: int) -> Profile:
    if points < 1:
        raise UsageError("points must be positive")
    raw = _native.profile(subject.handles()[1], points)
    warn_of_rounding(subject, (raw["optimum"],))
    counts = tuple(Interval(**interval_fields(one)) for one in raw["counts"])
    converged = all(one.converged for one in counts)
    stopped = warn_unless(converged, raw["stopped"])
    limits = tuple(number(text, subject.scale) for text in raw["limits"])
    optimum = optional(raw["optimum"], subject.scale)
    counted = STRUCTURES[_native.query_structure(subject.handles()[1])].rpartition("-")[2]
    weight = subject.criterion(0) or "length"
    rows = list(zip(limits, counts))
    picture = profile_picture(rows, optimum, subject.name, weight, counted, subject.has_mass())
    return Profile(limits, counts, optimum, converged, stopped, picture)


@naming_cycles
def threshold(subject: Subject, paths: Amount, fraction: Amount) -> Threshold:
    if (paths is None) == (fraction is None):
        raise UsageError("give either count or fraction")
    if is_limited(subject.given):
        raise UsageError("threshold finds a limit, so ask it without max, min and within")
    amount = fraction if paths is None else paths
    text = decimal_text(Decimal(amount) if isinstance(amount, int) else amount)
    raw = _native.threshold(subject.handles()[1], text, paths is None)
    lower, upper, optimum = (optional(raw[n], subject.scale) for n in ("lower", "upper", "optimum"))
    return Threshold(lower, upper, optimum, **outcome(raw))


def path_of(subject: Subject, raw: _native.RawPath, facts: dict[str, str]) -> Path:
    edge_ids, vertex_ids, texts = raw
    return Path(
        lengths(texts, subject.scale),
        tuple(map(subject.vertex, vertex_ids)),
        tuple(map(subject.edge, edge_ids)),
        facts,
    )


@naming_cycles
def stream(subject: Subject, sampled: bool, n: Whole) -> Paths:
    most = None if n is None else operator.index(n)
    if most is not None and most < 0:
        raise UsageError("n cannot be negative")
    paths = _native.paths_open(subject.handles()[1], sampled)

    def generate() -> Iterator[Path]:
        found = _native.paths_next(paths)
        if not found:
            explain_no_paths(subject)
        while found:
            yield path_of(subject, found, subject.describe(paths))
            found = _native.paths_next(paths)

    return Paths(itertools.islice(generate(), most), endless=sampled and most is None)


@naming_cycles
def edges(subject: Subject) -> Edges:
    graph, query = subject.handles()
    raw = _native.edges(query)
    if not raw["edges"] and not raw["stopped"]:
        explain_no_paths(subject)
    items = []
    for edge, *shares in zip(raw["edges"], raw["share"], raw["lower"], raw["upper"]):
        source, target = map(subject.vertex, _native.graph_edge(graph, edge))
        items.append(Edge(subject.edge(edge), source, target, subject.label(edge), *shares))
    return Edges(tuple(items), **outcome(raw))


@naming_cycles
def robust(subject: Subject, points: Whole, additive: bool) -> Robust:
    if points is not None and operator.index(points) < 1:
        raise UsageError("points must be positive")
    raw = _native.robust(subject.handles()[1], operator.index(points or 0), additive)
    scale = subject.scale if additive else 1
    ratios = [number(text, scale) for text in raw["ratios"]]
    names = "similarity", "lower", "upper"
    logarithms = [raw[f"log10_{name}"] for name in names]
    similarities, lower, upper = (map(widened, raw[n], logs) for n, logs in zip(names, logarithms))
    curve = tuple(zip(ratios, similarities, lower, upper))
    ratio, similarity = curve[raw["best"]][:2] if curve else (None, None)
    path = path_of(subject, raw["path"], {}) if raw["path"] else None
    meet = optional(raw["meet_lower"], scale), optional(raw["meet_upper"], scale)
    fields = outcome(raw)
    kind = "exact values" if fields["guarantee"] == "exact" else f"{fields['guarantee']} bounds"
    subtitle = f"{subject.criterion(0)!s:.30} and {subject.criterion(1)!s:.30}: {kind}"
    drawn = list(map(Point, ratios, *logarithms))
    picture = robust_picture(drawn, raw["best"], meet[1], subtitle, additive)
    return Robust(ratio, similarity, path, meet, curve, **fields, _picture=picture)
