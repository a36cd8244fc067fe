"""From the arguments of a call to its questions."""

from __future__ import annotations

import os
from collections.abc import Iterator
from numbers import Integral
from typing import Any

from ._errors import InputError, InputWarning, UsageError, warn
from ._inputs import Input, file
from ._memory import in_memory
from ._options import ENDS, checked, is_generator
from ._question import Question
from ._records import read
from ._tables import table_of
from ._threads import SharedIterator


class Default(int):
    """A default that can be told from the same number when it is given."""


def are_own(arguments: dict[str, Any], positional: tuple[Any, ...], own: tuple[str, ...]) -> bool:
    """Whether the arguments after the graph are a verb's own, and not a source and a target."""
    first = positional[0]
    if len(positional) > len(own) or not (first is None or isinstance(first, Integral)):
        return False
    if not (arguments[own[0]] is None or isinstance(arguments[own[0]], Default)):
        return False
    if len(positional) == 1 or type(positional[1]).__name__ in ("bool", "bool_"):
        return True
    # The 0 or 1 after a number of points has always been `additive`, and might be a target.
    if first == 0 or positional[1] not in (0, 1, None):
        return False
    if first is not None and all(arguments[name] is None for name in ENDS):
        warn(f"{positional} are taken for {own}; name them source= and target=", InputWarning)
    return True


def with_positional(arguments: dict[str, Any], *own: str) -> dict[str, Any]:
    """Names the arguments after the graph: the ends and then the verb's `own`, or those alone."""
    positional = arguments["source_and_target"]
    names = own if positional and are_own(arguments, positional, own) else (*ENDS, *own)
    if len(positional) > len(names):
        raise TypeError(f"at most {', '.join(names)} may follow the graph without their names")
    for name in names[: len(positional)]:
        if name in ENDS and arguments[name] is not None:
            raise TypeError(f"got multiple values for argument {name!r}")
    return {**arguments, **dict(zip(names, positional))}


def questions(graph: object, given: dict[str, Any]) -> Iterator[Question]:
    # A generator gives each verb its seed.
    fixed = {name: v for name, v in given.items() if name != "seed" or not is_generator(v)}
    if isinstance(graph, (str, bytes, os.PathLike)):
        graph = file(graph)
    source = graph if isinstance(graph, Input) else table_of(graph, fixed)
    if isinstance(source, Input):
        problem = bool(source.problem)
        return SharedIterator(Question(record, given, problem) for record in read(source, fixed))
    return SharedIterator([Question(in_memory(source, fixed), given, False)])


def only_question(arguments: dict[str, Any]) -> Question:
    found = questions(arguments["graph"], checked(arguments))
    first = next(found, None)
    if first is None:
        raise InputError("the input has no records")
    if next(found, None) is not None:
        raise UsageError("the input has several records; walk them with nearpath.records()")
    return first
