"""Files and problems. Everywhere, a pathlib.Path is a file and bytes are a file's content.

Data in memory is written in the problem's own file format, so that the library's reader checks it.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Union

from ._errors import InputError
from ._fractions import decimal_text
from ._options import Value, several

File = Union[str, bytes, "os.PathLike[str]"]
FILE_TYPES = (str, bytes, os.PathLike)
HMM_ARRAYS = ("startprob_", "transmat_", "emissionprob_")


@dataclass(frozen=True)
class Input:
    """What the command would be given: files, a value of --as, and the reader's options."""

    files: tuple[File, ...] = field(repr=False)
    problem: str | None = None
    options: Mapping[str, object] = field(default_factory=dict)


def content(lines: Iterable[object]) -> bytes:
    return "".join(f"{decimal_text(line)}\n" for line in lines).encode()


def spaced(values: Iterable[object], separator: str = " ") -> str:
    return separator.join(map(decimal_text, values))


def file(*files: File, **options: object) -> Input:
    """Graph files, with the command's options for reading them, such as format="dimacs".

    Several files with the same edges give one weight each. True sets a flag, and a list repeats an
    option.
    """
    return Input(files, None, options)


def align(
    first: object,
    second: object,
    *,
    mode: Literal["global", "local", "semiglobal"] | None = None,
    matrix: str | os.PathLike[str] | None = None,
    match: Value | None = None,
    mismatch: Value | None = None,
    gap_open: Value | None = None,
    gap_extend: Value | None = None,
) -> Input:
    """The alignments of two sequences. A str or a Biopython Seq is the sequence itself."""
    files = tuple(
        one
        if isinstance(one, (bytes, os.PathLike))
        else content([f">{name}", getattr(one, "seq", one)])
        for name, one in (("first", first), ("second", second))
    )
    scores = {"match": match, "mismatch": mismatch, "gap_open": gap_open, "gap_extend": gap_extend}
    return Input(files, "align", {"mode": mode, "matrix": matrix, **scores})


def plain(value: Any) -> object:
    """For json: an array becomes a list, and another number the float that it prints as."""
    return list(value) if getattr(value, "ndim", 0) else float(decimal_text(value))


def hmm(model: object, observations: File | Iterable[Any], *, posterior: bool = False) -> Input:
    """The state sequences of a hidden Markov model.

    The model is a file, a dict of the JSON form, or hmmlearn's CategoricalHMM. A str or a sequence
    of symbols is the observations themselves.
    """
    if not isinstance(model, FILE_TYPES):
        if not isinstance(model, Mapping):
            model = {name: getattr(model, name) for name in HMM_ARRAYS}
        model = json.dumps(model, default=plain).encode()
    if isinstance(observations, str):
        observations = observations.encode()
    elif not isinstance(observations, (bytes, os.PathLike)):
        symbols = [spaced(several(symbol)) for symbol in observations]  # hmmlearn's are a column
        observations = content([f"T= {len(symbols)}", spaced(symbols)])
    return Input((model, observations), "hmm", {"posterior": posterior})


def denovo(spectra: File, **options: object) -> Input:
    """The peptides that explain each spectrum of an MGF file, with the command's options."""
    return Input((spectra,), "denovo", options)


def knapsack(
    items: File | Iterable[Value],
    capacity: Value | None = None,
    *,
    profits: Iterable[Value] | None = None,
    copies: int | None = None,
    min_profit: Value | None = None,
    by_profit: bool = False,
) -> Input:
    """The subsets of items that fit. `items` is a file, or the weights."""
    if not isinstance(items, FILE_TYPES):
        columns = [["weight", *items]] + ([] if profits is None else [["profit", *profits]])
        if len(columns[0]) != len(columns[-1]):
            raise InputError("there must be one profit for each weight")
        items = content(spaced(row, ",") for row in zip(*columns))
    elif profits is not None:
        raise InputError("a file of items gives its own profits")
    limits = {"capacity": capacity, "min_profit": min_profit}
    return Input((items,), "knapsack", {**limits, "copies": copies, "by_profit": by_profit})


def partition(numbers: File | Iterable[int]) -> Input:
    """The splits of whole numbers into two sides of equal sum."""
    return Input((numbers if isinstance(numbers, FILE_TYPES) else content(numbers),), "partition")


def polynomial(factors: File | Iterable[str]) -> Input:
    """The terms of a product: a file, or a list of factors such as "1 + 3x^2"."""
    return Input((factors if isinstance(factors, FILE_TYPES) else content(factors),), "polynomial")


def motif(
    counts: File | Iterable[Iterable[Value]] | Mapping[str, Iterable[Value]],
    *,
    background: Iterable[Value] | None = None,
    pseudocount: Value | None = None,
) -> Input:
    """The words that a matrix scores: a file, or the rows of counts for A, C, G and T."""
    if isinstance(counts, Mapping):
        counts = content(f"{letter} [ {spaced(row)} ]" for letter, row in counts.items())
    elif not isinstance(counts, FILE_TYPES):
        counts = content(map(spaced, counts))
    frequencies = None if background is None else spaced(background, ",")
    return Input((counts,), "motif", {"background": frequencies, "pseudocount": pseudocount})
