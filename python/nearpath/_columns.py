"""The columns of other packages' tables, as lists. Objects are recognised by their attributes."""

from __future__ import annotations

import importlib
import math
import re
import struct
from collections.abc import Iterable, Mapping, Sequence
from importlib.util import find_spec
from typing import Any

from ._errors import InputError

# The narrow floats, as NumPy, polars and Arrow call them, with their codes in `struct`.
NARROW_TYPES = {"float32": "f", "float": "f", "float16": "e", "halffloat": "e"}
MACHINE_TYPES = r"(?i)u?int(8|16|32|64)|float(32|64)?|double"  # of polars and Arrow
EPSILONS = {"d": 2.0**-52, "f": 2.0**-23, "e": 2.0**-10}


class Printed(list[Any]):
    """A column of narrow floats as text: the float32 that prints as 0.1 widens to 0.100000001."""

    def __init__(self, texts: Iterable[Any], code: str) -> None:
        super().__init__(texts)
        self.epsilon = EPSILONS[code]


def narrow_code(value: Any) -> str | None:
    """The code of a column or a scalar of narrow floats, else None."""
    kind = getattr(value, "dtype", None)
    if kind is None:
        kind = getattr(value, "type", None)
        kind = getattr(kind, "value_type", kind)  # Arrow's dictionary encoding
    return NARROW_TYPES.get(str(kind).lower())


def epsilon_of(value: Any) -> float | None:
    """The relative spacing of a float's type, or None for what is no float."""
    code = "d" if isinstance(value, float) else narrow_code(value)
    return EPSILONS[code] if code else None


def shortest_text(value: float | None, code: str) -> str | None:
    """The shortest decimal that rounds to a narrow float."""
    if value is None:
        return None
    packed = struct.pack(code, value)
    # A normal float32 keeps any 6 digits, so a shorter decimal shows at 6, less its final zeros.
    for digits in range(6 if code == "f" and abs(value) > 1e-37 else 1, 9):
        text = f"{value:.{digits}g}"
        try:
            if struct.pack(code, float(text)) == packed:
                return text
        except OverflowError:  # rounded up past the largest float
            continue
    return f"{value:.9g}"


def is_array(value: Any) -> bool:
    """Whether it has one dimension: an array or a series of NumPy, pandas, polars or Arrow."""
    if hasattr(value, "ndim"):
        return bool(value.ndim == 1)
    return hasattr(value, "to_pylist") or hasattr(value, "to_list")


def as_numpy(column: Any) -> Any:
    """The NumPy array behind a pandas series or a tensor, or None if there is none."""
    if not hasattr(column, "ndim") or hasattr(column, "to_arrow"):
        return None
    if hasattr(column, "to_numpy"):
        # Whole numbers with a gap would become floats, and large ones would be rounded.
        if column.dtype.kind in "iu" and getattr(column, "hasnans", False):
            return None
        return column.to_numpy()
    return column if hasattr(column.dtype, "kind") else column.__array__()


def machine_numbers(column: Any) -> Any:
    """A new NumPy array of int64, float64 or float32 with the column's values, if there is one."""
    if isinstance(column, (list, tuple, range)):
        return None
    array = as_numpy(column)
    if array is None and hasattr(column, "null_count") and hasattr(column, "to_numpy"):
        gaps = column.null_count() if callable(column.null_count) else column.null_count
        kind = str(getattr(column, "dtype", None) or column.type)
        if not gaps and re.fullmatch(MACHINE_TYPES, kind) and find_spec("numpy"):
            array = column.to_numpy()
    if type(array).__name__ not in ("ndarray", "memmap") or array.ndim != 1 or not len(array):
        return None
    kind = array.dtype.kind
    if kind == "i" or (kind == "u" and array.max() < 2**63):
        return array.astype("int64", order="C", subok=False)
    if kind == "f" and array.dtype.itemsize in (4, 8):
        return array.astype(f"f{array.dtype.itemsize}", order="C", subok=False)
    return None


def whole_numbers(column: Any) -> Any:
    """A new array of int64 with a column's vertices, if they are all whole; else None."""
    array = machine_numbers(column)
    if array is None or array.dtype.kind == "i":
        return array
    if not -(2**53) < float(array.min()) <= float(array.max()) < 2**53:
        return None
    whole = array.astype("int64")
    return whole if (whole == array).all() else None


def plain_list(column: Any) -> list[Any]:
    for method in ("to_pylist", "to_list"):
        if hasattr(column, method):
            items: list[Any] = getattr(column, method)()
            return items
    return list(column)


def values(column: Any) -> list[Any]:
    array = as_numpy(column)
    items: list[Any] = plain_list(column) if array is None else array.tolist()
    return items


def numbers(column: Any) -> list[Any]:
    """A column of weights, in which each value prints as the decimal that it means."""
    if isinstance(column, list):
        return column
    array = as_numpy(column)
    if array is None:
        items, code = plain_list(column), narrow_code(column)
        if code is None:
            return items
        texts = {item: shortest_text(item, code) for item in set(items)}
        return Printed(map(texts.get, items), code)
    if array.dtype.kind == "f" and array.dtype.itemsize != 8:
        return Printed(array.astype(str).tolist(), narrow_code(array) or "d")
    return values(array)


def vertices(column: Any) -> list[Any]:
    """Whole floats become ints: an array with weights in it holds its vertices as floats."""
    if hasattr(column, "isna") and column.isna().any():
        raise InputError("a vertex is missing in the frame")
    array = as_numpy(column)
    if array is None:
        items = plain_list(column)
        floats = is_array(column) and set(map(type, items)) == {float}
        whole = floats and all(map(float.is_integer, items)) and max(map(abs, items)) < 2**53
        return list(map(int, items)) if whole else items
    if (
        array.dtype.kind == "f"
        and (abs(array.astype(float)) < 2**53).all()
        and (array % 1 == 0).all()
    ):
        array = array.astype("int64")
    return values(array)


def is_missing(value: Any) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def attributes(rows: Sequence[Mapping[Any, Any]]) -> dict[Any, list[Any]]:
    names = {name: None for row in rows for name in row}
    return {name: [row.get(name) for row in rows] for name in names}


def by_name(names: Iterable[Any], columns: Iterable[Any]) -> dict[Any, Any]:
    names = list(names)
    if len({str(name).lower() for name in names}) < len(names):
        raise InputError("the frame has two columns of one name")
    return dict(zip(names, columns))


def converted(table: Any) -> Any:
    """An Arrow table or a frame with the content of an object that only speaks their protocols."""
    if hasattr(table, "__arrow_c_stream__") or hasattr(table, "__arrow_c_array__"):
        converters = [("pyarrow", "table"), ("polars", "DataFrame")]
    else:
        converters = [
            ("pyarrow.interchange", "from_dataframe"),
            ("pandas.api.interchange", "from_dataframe"),
        ]
    kind = type(table).__name__
    for module, function in converters:
        try:
            convert = getattr(importlib.import_module(module), function)
        except (ImportError, AttributeError):
            continue
        try:
            return convert(table)
        except (TypeError, ValueError, NotImplementedError) as error:
            raise InputError(f"the {kind} is not a table of columns: {error}") from error
    raise InputError(f"reading a {kind} needs pyarrow; install it, or pass a dict of the columns")


def frame_columns(table: Any) -> dict[Any, Any] | None:
    """The columns of a data frame of any kind by their names, or None for another object."""
    if hasattr(table, "itertuples"):
        return by_name(table.columns, (column for _, column in table.items()))
    if hasattr(table, "get_columns") and hasattr(table, "iter_rows"):
        return by_name(table.columns, table.get_columns())
    if hasattr(table, "column_names") and hasattr(table, "to_pydict"):
        return by_name(table.column_names, table.columns)
    if names := getattr(getattr(table, "dtype", None), "names", None):
        return by_name(names, (table[name] for name in names))
    if hasattr(table, "collect"):
        raise TypeError(f"a {type(table).__name__} is lazy; pass the result of its collect()")
    protocols = ("__arrow_c_stream__", "__arrow_c_array__", "__dataframe__")
    if not hasattr(table, "ndim") and any(hasattr(table, name) for name in protocols):
        return frame_columns(converted(table))
    return None
