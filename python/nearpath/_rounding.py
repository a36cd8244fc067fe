"""The warning for a float limit that misses the optimum by rounding only.

A float means the decimal that it prints as, and lengths are summed exactly. A length that another
program summed in floats is therefore just past the optimum about half of the time.
"""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from . import _native
from ._columns import epsilon_of
from ._errors import Error, RoundingWarning, warn
from ._subjects import Subject

# Stands in for the edges on a path where a problem has built only part of its graph.
ASSUMED_DEPTH = 1000


class FloatLimit(NamedTuple):
    name: str
    criterion: int
    value: Decimal
    epsilon: float


def float_limits(given: dict[str, Any]) -> Iterator[FloatLimit]:
    for name in ("max", "min"):
        for criterion, value in enumerate(given.get(name, ())):
            epsilon = epsilon_of(value)
            if epsilon and Decimal(str(value)).is_finite():
                yield FloatLimit(name, criterion, Decimal(str(value)), epsilon)


def is_rounding(subject: Subject, limit: FloatLimit, optimum: Fraction) -> bool:
    """Whether summing a path in floats can err by as much as the limit misses the optimum.

    Each of the n conversions and additions errs by at most epsilon / 2 of the sum of the absolute
    weights, which exceeds the absolute length by twice the part that cancels.
    """
    epsilon, cancelling = subject.rounding(limit.criterion)
    unit = Fraction(max(epsilon, limit.epsilon))
    miss = abs(Fraction(limit.value) - optimum)
    if miss > (abs(optimum) + cancelling) / 100:  # spares plain misses a pass over the graph
        return False
    try:
        terms = _native.info(subject.handles()[1])["depth"] + 1
    except Error:
        terms = ASSUMED_DEPTH
    return bool(miss <= terms * unit * (abs(optimum) + 2 * terms * cancelling))


def warn_of_rounding(subject: Subject, optima: tuple[str | None, ...]) -> None:
    for limit in float_limits(subject.given):
        text = optima[limit.criterion] if limit.criterion < len(optima) else None
        if text is None or not Decimal(text).is_finite():
            continue
        optimum = Fraction(text) / subject.scale
        text = text if subject.scale == 1 else str(optimum)
        missed = limit.value < optimum if limit.name == "max" else limit.value > optimum
        if missed and is_rounding(subject, limit, optimum):
            warn(
                f"{limit.name}={limit.value} misses the optimum, {text}, by rounding only: a float "
                "means the decimal that it prints as. Pass within=0 for the optimal paths",
                RoundingWarning,
            )
