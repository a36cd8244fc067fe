"""Fractions, for a library whose numbers are decimals.

A third is no decimal, and three thirds cut off anywhere do not tie with 1. So the weights of such a
graph are all multiplied by one whole number, the scale, that makes them decimals. Limits are
multiplied by it too, and lengths are divided by it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, Inexact
from fractions import Fraction
from typing import Any

# The library keeps 38 digits of a weight, so a larger scale would not make the weights exact.
LARGEST_SCALE = 10**30
# The library reads numbers of up to 1000 characters, and compares limits at their full length.
DIGITS = 900


def decimal_text(value: Any) -> str:
    """The text of a number. An endless decimal ends in a 1, which marks it as inexact."""
    if not isinstance(value, Fraction):
        return str(value)
    context = Context(DIGITS, "ROUND_DOWN", MIN_EMIN, MAX_EMAX)
    sign, digits, exponent = context.divide(value.numerator, value.denominator).as_tuple()
    if context.flags[Inexact]:
        digits, exponent = (*digits, 1), int(exponent) - 1
    return str(Decimal((sign, digits, int(exponent))))


def has_fractions(column: Any) -> bool:
    return isinstance(column, list) and any(issubclass(k, Fraction) for k in {*map(type, column)})


def common_scale(columns: Iterable[Any]) -> int:
    """The scale, which is 1 if none is needed and if none would help."""
    scale = 1
    for column in filter(has_fractions, columns):
        for denominator in {value.denominator for value in column if isinstance(value, Fraction)}:
            decimal_part = math.gcd(denominator, 10 ** denominator.bit_length())
            scale = math.lcm(scale, denominator // decimal_part)
            if scale > LARGEST_SCALE:
                return 1
    return scale


def scaled(value: Any, scale: int) -> Any:
    """A number as the library takes it. Anything else is left for the library to judge."""
    if isinstance(value, int):
        return value * scale
    if isinstance(value, Fraction):
        return decimal_text(value * scale)
    if scale == 1:
        return value
    try:
        return Context(2 * DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX).multiply(
            Decimal(str(value)), scale
        )
    except ArithmeticError:
        return value


def number(text: str, scale: int = 1) -> Any:
    """The library's text as an int if it is whole, else as a Decimal, or a Fraction if scaled."""
    value = Decimal(text)
    if not value.is_finite():
        return value
    if scale == 1:
        return int(value) if value == value.to_integral_value() else value
    fraction = Fraction(value) / scale
    return fraction.numerator if fraction.denominator == 1 else fraction
