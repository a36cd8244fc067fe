"""The exceptions that the library's statuses become."""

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


class NotConvergedWarning(RuntimeWarning):
    """The answer is true, but wider than eps."""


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


def fail(status: int, message: str) -> NoReturn:
    """Called by the native module."""
    raise EXCEPTIONS.get(status, Error)(message)
