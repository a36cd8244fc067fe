"""Answers as pandas frames, with columns of machine numbers that pandas can work on."""

from __future__ import annotations

import importlib
import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any


def machine_column(numbers: Iterable[Any], toward: float = 0) -> list[Any]:
    """Ints if all fit 64 bits, else floats. Bounds are rounded `toward` an infinity."""
    column = list(numbers)
    if all(isinstance(number, int) and abs(number) < 2**63 for number in column):
        return column
    return [rounded(number, toward) for number in column]


def rounded(number: int | float | Decimal | Fraction, toward: float) -> float:
    nearest = float(Decimal(number) if isinstance(number, int) else number)
    inward = nearest < number if toward > 0 else toward < 0 and nearest > number
    return math.nextafter(nearest, toward) if inward else nearest


def bounds(lower: Iterable[Any], upper: Iterable[Any]) -> dict[str, list[Any]]:
    return {"lower": machine_column(lower, -math.inf), "upper": machine_column(upper, math.inf)}


def frame(columns: dict[str, list[Any]]) -> Any:
    try:
        pandas = importlib.import_module("pandas")
    except ImportError as error:
        raise ImportError("to_frame() needs pandas: pip install pandas") from error
    return pandas.DataFrame(columns)
