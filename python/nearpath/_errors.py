"""The exceptions that the library's statuses become, and the warnings."""

import re
import sys
import warnings
from typing import NoReturn


class Error(Exception):
    """The base of every exception that nearpath defines."""


class InputError(Error, ValueError):
    """The data is malformed, ambiguous or past a stated limit."""


class CycleError(InputError):
    """A cycle lies between a source and a target."""


class UsageError(Error, ValueError):
    """The question makes no sense."""


class ReadError(Error, OSError):
    """A file could not be read."""


class MemoryLimitError(Error, MemoryError):
    """Memory ran out before there was any answer."""


class TimeLimitError(Error, TimeoutError):
    """Time ran out before there was any answer."""


class GaveUpError(Error, RuntimeError):
    """The chosen method cannot finish this question."""


class UndecidedError(Error, ValueError):
    """An interval is too wide to give the number or the order that was asked of it."""


class RowError(Exception):
    """From the native module, and never leaves the package: (kind, row, column, cause)."""


class NotConvergedWarning(RuntimeWarning):
    """The answer is true, but wider than eps."""


class InputWarning(UserWarning):
    """The input was read on thin evidence, or a part of it that looks like a weight is unused."""


class RoundingWarning(UserWarning):
    """A float limit misses the optimum by rounding only."""


def warn(message: str, category: type[Warning]) -> None:
    """Warns at the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


CYCLE_REMEDY = (
    'pass of="simple-paths" for the paths that repeat no vertex, or efficient=True for only those '
    "whose every edge leads closer to the target"
)
# By nearpath_status.
EXCEPTIONS: dict[int, type[Error]] = {
    1: InputError,
    2: UsageError,
    3: CycleError,
    4: ReadError,
    5: MemoryLimitError,
    6: MemoryLimitError,
    7: TimeLimitError,
    9: GaveUpError,
}


def fail_at(*place_and_cause: object) -> NoReturn:
    """Called by the native module."""
    raise RowError(*place_and_cause)


def fail(status: int, message: str) -> NoReturn:
    """Called by the native module."""
    message = re.sub(r"--(of|undirected) ([a-z][a-z-]*)", r'\1="\2"', message)
    message = message.replace('" --efficient', '", efficient=True')
    if EXCEPTIONS.get(status) is CycleError and "simple-paths" not in message:
        message += f"; {CYCLE_REMEDY}"
    raise EXCEPTIONS.get(status, Error)(message)
