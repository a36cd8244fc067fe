"""Whether the parts of a table without headings are its edges or its columns.

The container suggests one reading. The content is evidence for or against each: edges join up, have
no cycle, have ends of one type and a number for a weight, and outnumber their unused weights.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from ._columns import is_array, is_missing, values
from ._errors import InputError, InputWarning, warn
from ._options import Orient, allows_cycles, several, split_sense

USUAL_FIELDS = 3
MOST_FIELDS = 2 + 64
REMEDY = 'pass orient="rows" if each part is an edge, or orient="columns" if each is a column'


class Trust(Enum):
    """How much a container says of its parts."""

    DECLARED = auto()  # a list of tuples holds edges, and a tuple of arrays holds columns
    CUSTOMARY = auto()  # a list of lists, a tuple of tuples or a 2-D array mostly holds edges
    NONE = auto()  # a tuple of lists or a list of arrays


class Fault(Enum):
    NO_WEIGHT = auto()  # a weight that the question uses is absent, or is not a number
    ODD_ENDS = auto()  # the ends mix text with numbers, or hold fractions
    CYCLE = auto()
    PIECES = auto()  # the edges do not join up
    WIDE = auto()  # there are more unused weights than edges


@dataclass(frozen=True)
class Reading:
    orient: Orient
    fields: int
    faults: frozenset[Fault]


def is_number(value: Any) -> bool:
    try:
        float(value)
    except OverflowError:
        return True
    except (TypeError, ValueError):
        return False
    return True


def used_fields(given: dict[str, Any], fields: int) -> set[int]:
    """The positions within an edge, from 0, of the numbers that the question needs."""
    names = [split_sense(name)[0] for name in several(given.get("weight"))]
    used = {int(name) + 1 for name in names + several(given.get("mass")) if str(name).isdecimal()}
    return used | {2} if not names and fields > 2 else used


def has_cycle(edges: list[tuple[Any, Any]]) -> bool:
    entering = Counter(head for _, head in edges)
    leaving = defaultdict(list)
    for tail, head in edges:
        leaving[tail].append(head)
    ready = [tail for tail in leaving if not entering[tail]]
    while ready:
        for head in leaving[ready.pop()]:
            entering[head] -= 1
            if not entering[head]:
                ready.append(head)
    return any(entering.values())


def is_connected(edges: list[tuple[Any, Any]]) -> bool:
    neighbours = defaultdict(list)
    for tail, head in edges:
        neighbours[tail].append(head)
        neighbours[head].append(tail)
    waiting = [edges[0][0]]
    while waiting:
        waiting += neighbours.pop(waiting.pop(), [])
    return not neighbours


def has_odd_ends(ends: list[Any]) -> bool:
    fractions = any(isinstance(end, float) and not end.is_integer() for end in ends)
    return fractions or len({isinstance(end, str) for end in ends}) > 1


def examine(orient: Orient, columns: Sequence[Sequence[Any]], given: dict[str, Any]) -> Reading:
    fields = len(columns)
    used = used_fields(given, fields)
    ends = [*columns[0], *columns[1]]
    if not all(isinstance(end, Hashable) for end in ends):
        return Reading(orient, fields, frozenset(Fault))
    edges = list(zip(columns[0], columns[1]))
    weights = [value for field in used if field < fields for value in columns[field]]
    numeric = all(is_number(w) or is_missing(w) or isinstance(w, Mapping) for w in weights)
    found = {
        Fault.NO_WEIGHT: max(used, default=0) >= fields or not numeric,
        Fault.ODD_ENDS: has_odd_ends(ends),
        Fault.CYCLE: not (allows_cycles(given) or given.get("efficient")) and has_cycle(edges),
        Fault.PIECES: not is_connected(edges),
        Fault.WIDE: fields - 2 - len(used) > len(edges),
    }
    return Reading(orient, fields, frozenset(fault for fault in Fault if found[fault]))


def is_clearly_better(other: Reading, usual: Reading, trust: Trust) -> bool:
    if not other.faults < usual.faults or other.faults - {Fault.PIECES}:
        return False
    if Fault.NO_WEIGHT in usual.faults:
        # A bad weight in a list of edges is an error to report, unless the rest is amiss as well.
        return trust is Trust.NONE or (trust is Trust.CUSTOMARY and len(usual.faults) > 1)
    narrower = other.fields < usual.fields
    return trust is not Trust.DECLARED and narrower and not other.faults


def decide(usual: Reading, other: Reading, trust: Trust, shape: str) -> Orient:
    """The reading that the container suggests, unless the evidence says otherwise."""
    if is_clearly_better(other, usual, trust):
        return other.orient
    if Fault.NO_WEIGHT in other.faults:
        return usual.orient
    better, worse = usual.faults < other.faults, other.faults < usual.faults
    narrow, plain = usual.fields <= other.fields, usual.fields <= USUAL_FIELDS
    if trust is Trust.DECLARED:
        if better or (narrow and not worse) or (plain and Fault.NO_WEIGHT in usual.faults):
            return usual.orient
        doubtful = plain or not (worse or Fault.WIDE in usual.faults)
    elif better and narrow:
        return usual.orient
    else:
        doubtful = trust is Trust.CUSTOMARY and (better or (plain and not worse))
    if not doubtful:
        raise InputError(f"{shape} can be read as edges or as columns; {REMEDY}")
    warn(f"{shape} are read as {usual.orient}, on thin evidence; {REMEDY}", InputWarning)
    return usual.orient


def is_adjacency(rows: Sequence[Sequence[Any]], cyclic: bool) -> bool:
    """A DAG's matrix says "no edge" throughout a target's row, and any other's on its diagonal."""
    if len(rows) != len(rows[0]) or len(rows) < USUAL_FIELDS:
        return False
    lines = [*rows, [row[index] for index, row in enumerate(rows)]] if cyclic else rows
    return any(
        all(is_number(value) and value in (0, float("inf")) for value in line) for line in lines
    )


def orientation(parts: Any, usual: Orient, trust: Trust, given: dict[str, Any]) -> Orient:
    """`parts` are sequences of one length: the rows of an array, or the items of a sequence."""
    if "orient" in given:
        orient: Orient = given["orient"]
        return orient
    count, length = len(parts), len(parts[0])
    fields, edges = (length, count) if usual == "rows" else (count, length)
    # The other reading would have as many fields as this one has edges.
    if min(fields, edges) < 2 or (edges > MOST_FIELDS and edges >= fields):
        return usual
    if trust is Trust.DECLARED and fields <= USUAL_FIELDS < edges:
        return usual
    rows = [values(part) if is_array(part) else list(part) for part in parts]
    if trust is not Trust.DECLARED and is_adjacency(rows, allows_cycles(given)):
        raise InputError(
            "the square table looks like an adjacency matrix; pass scipy.sparse.coo_array(matrix), "
            'or orient="rows" if each row is an edge'
        )
    transposed = list(zip(*rows))
    by_rows, by_columns = examine("rows", transposed, given), examine("columns", rows, given)
    if by_rows.faults == by_columns.faults and repr(transposed) == repr(list(map(tuple, rows))):
        return usual  # both readings are the same graph
    shape = f"{count} parts of {length} values"
    if usual == "rows":
        return decide(by_rows, by_columns, trust, shape)
    return decide(by_columns, by_rows, trust, shape)
