"""An interval that holds a count, and acts as a number where its bounds allow."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from dataclasses import dataclass, fields
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal, localcontext
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, Literal, SupportsFloat, Union

from ._errors import UndecidedError
from ._options import Method

Number = Union[int, Decimal]
Guarantee = Literal["exact", "certified", "probabilistic"]


def exactly(value: object) -> int | Decimal | Fraction | None:
    """A float that is not whole means the decimal that it prints as. None for what is no number."""
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, (Decimal, Fraction)):
        return value
    if isinstance(value, Real):
        return int(float(value)) if float(value).is_integer() else Decimal(str(value))
    return None


def is_nan(value: object) -> bool:
    return isinstance(value, Decimal) and value.is_nan()


def formatted(value: Number, spec: str, rounding: str = ROUND_HALF_EVEN) -> str:
    with localcontext() as context:
        context.rounding = rounding
        return format(Decimal(value), spec)


def fits_float(value: Number) -> bool:
    return value == 0 or sys.float_info.min <= value <= sys.float_info.max


@dataclass(frozen=True, repr=False, eq=False)
class Interval:
    """Holds a count. An exact whole count is an int; all else is a Decimal, rounded outward.

    int() needs bounds that agree on the whole part, and float() needs an interval that has
    converged. An order against a number or another interval needs bounds that decide it. Each
    raises UndecidedError otherwise. An interval equals a number only if both its bounds do.
    """

    lower: Number
    upper: Number
    estimate: Number
    log10_lower: float
    log10_upper: float
    guarantee: Guarantee
    method: Method
    converged: bool

    def __contains__(self, count: SupportsFloat) -> bool:
        value = exactly(count)
        if value is None:
            raise TypeError(f"an interval holds numbers, not a {type(count).__name__}")
        return not is_nan(value) and self.lower <= value <= self.upper

    def __repr__(self) -> str:
        # By way of Decimal, since Python refuses to print an int of over 4300 digits.
        lower, upper = Decimal(self.lower), Decimal(self.upper)
        value = f"{lower}" if self.guarantee == "exact" else f"{lower} to {upper}"
        note = "" if self.converged else ", not converged"
        return f"<{type(self).__name__} {value}, {self.guarantee}{note}>"

    def __int__(self) -> int:
        whole = int(self.lower)
        if self.upper >= whole + 1:
            raise UndecidedError(f"{self!r} is no one integer; take its estimate, lower or upper")
        return whole

    def __float__(self) -> float:
        if not self.converged:
            raise UndecidedError(f"{self!r} is too wide for one number; take its lower or upper")
        if not fits_float(self.estimate):
            raise OverflowError("the count is past the range of a float; take its log10_lower")
        return float(self.estimate)

    def __format__(self, spec: str) -> str:
        """An exact count, the estimate of one that has converged, or else both bounds."""
        if not spec:
            return repr(self)
        if not self.converged:
            spec = spec[:-1] + ".0f" if spec.endswith("d") else spec
            lower = formatted(self.lower, spec, ROUND_FLOOR)
            return f"{lower} to {formatted(self.upper, spec, ROUND_CEILING)}"
        if spec.endswith("d"):
            return format(int(self), spec)
        # A float has the customary exponent, as in 1.2e+05, but only its first 15 digits are ours.
        if spec[-1] in "eEgG" and fits_float(self.estimate):
            precision = spec[:-1].partition(".")[2]
            if int(precision or 6) < 15:
                return format(float(self.estimate), spec)
        return formatted(self.estimate, spec)

    def __eq__(self, other: object) -> bool:
        if type(other) is type(self):
            return all(getattr(self, f.name) == getattr(other, f.name) for f in fields(self))
        value = exactly(other)
        return NotImplemented if value is None else self.lower == value == self.upper

    def __hash__(self) -> int:
        return hash(self.lower)

    def _ordered(self, other: object, holds: Callable[[Any, Any], Any], sign: str) -> bool:
        """An order holds for all numbers in two intervals if it holds for their ends."""
        ends = (other.lower, other.upper) if isinstance(other, Interval) else (exactly(other),)
        if ends[0] is None:
            return NotImplemented  # type: ignore[no-any-return]
        if is_nan(ends[0]):
            return False
        # An upper bound that is infinite is never reached.
        if ends == (math.inf,):
            return sign[0] == "<"
        found = {holds(ours, theirs) for ours in (self.lower, self.upper) for theirs in ends}
        if len(found) > 1:
            raise UndecidedError(f"{self!r} {sign} {other!r} is undecided; try a smaller eps")
        return bool(found.pop())

    def __lt__(self, other: SupportsFloat) -> bool:
        return self._ordered(other, operator.lt, "<")

    def __le__(self, other: SupportsFloat) -> bool:
        return self._ordered(other, operator.le, "<=")

    def __gt__(self, other: SupportsFloat) -> bool:
        return self._ordered(other, operator.gt, ">")

    def __ge__(self, other: SupportsFloat) -> bool:
        return self._ordered(other, operator.ge, ">=")
