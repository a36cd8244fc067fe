"""Count, list and sample the paths, spanning trees or matchings that meet a limit.

>>> import nearpath
>>> nearpath.count([("s", "a", 0.1), ("a", "t", 0.2), ("s", "t", 0.3)], max=0.3).lower
2
"""

from . import _native
from ._answers import Count, Edge, Edges, Info, Path, Paths, Profile, Robust, Threshold
from ._errors import (
    CycleError,
    Error,
    GaveUpError,
    InputError,
    InputWarning,
    MemoryLimitError,
    NotConvergedWarning,
    ReadError,
    RoundingWarning,
    TimeLimitError,
    UndecidedError,
    UsageError,
)
from ._inputs import Input, align, denovo, file, hmm, knapsack, motif, partition, polynomial
from ._interval import Interval
from ._options import Options
from ._question import Question
from ._verbs import (
    ask,
    count,
    edges,
    export,
    info,
    profile,
    records,
    robust,
    sample,
    threshold,
)
from ._verbs import list as list

__version__: str = _native.version

# `list` is left out, so that a star import does not hide the built-in.
__all__ = [
    "Count", "CycleError", "Edge", "Edges", "Error", "GaveUpError", "Info", "Input", "InputError",
    "InputWarning", "Interval", "MemoryLimitError", "NotConvergedWarning", "Options", "Path",
    "Paths", "Profile", "Question", "ReadError", "Robust", "RoundingWarning", "Threshold",
    "TimeLimitError", "UndecidedError", "UsageError",
    "align", "ask", "count", "denovo", "edges", "export", "file", "hmm", "info", "knapsack",
    "motif", "partition", "polynomial", "profile", "records", "robust", "sample", "threshold",
]  # fmt: skip
