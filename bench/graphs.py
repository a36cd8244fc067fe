#!/usr/bin/env python3
"""Write a benchmark DAG as lines of 'from to weight...'. Equal arguments give equal bytes.

The source is vertex 0, the target is the highest vertex, and every edge leads upward.

  grid N         N x N vertices, with edges to the right and down
  layered N      N layers of 100 vertices, each vertex entered by 5 edges
  complete N     all forward edges among N vertices; longer jumps weigh more
  knapsack N     a chain of N items, each an edge of weight 0 beside a weighted one

These defeat the spectral engine. --limit prints the --max that makes them hard.

  clustered N    a knapsack of items that weigh just over 10^12
  scales N       a knapsack of items just over 10^15, 10^10 or 10^5
  populations N  a knapsack of N items, 10^15 longer than one of N/2 items beside it
  tie N          a knapsack of N items beside 2^(N-1) paths of one length, the limit
  logs N         a chain of N choices among ln 2, ln 3 and ln 5, as Python prints them
"""

from __future__ import annotations

import argparse
import math
import random
import sys
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Union

Weight = Union[int, Decimal]
Edge = tuple[int, int, list[Weight]]

LAYER = 100
FAR = 10**15
LOGARITHMS = [Decimal(repr(math.log(prime))) for prime in (2, 3, 5)]
DEFAULT_TOP = {"clustered": 1000, "scales": 100}


class Dice:
    """Draws the weights. It uses only random(), the one stream that Python keeps stable."""

    def __init__(self, seed: int, top: int, columns: int) -> None:
        self.uniform = random.Random(seed).random
        self.top = top
        self.columns = columns

    def below(self, bound: int) -> int:
        return int(self.uniform() * bound)

    def weights(self, times: int = 1, plus: Weight = 0) -> list[Weight]:
        """One number in 1..top, or several noisy measurements of it, scaled and shifted."""
        truth = 1 + self.below(self.top)
        if self.columns == 1:
            return [plus + times * truth]
        noise = [self.below(self.top) for _ in range(self.columns)]
        return [plus + times * (1 + (2 * truth + error) // 3) for error in noise]

    def fixed(self, value: Weight) -> list[Weight]:
        return self.weights(times=0, plus=value)


def grid(size: int, dice: Dice) -> Iterator[Edge]:
    for row in range(size):
        for column in range(size):
            vertex = row * size + column
            if column < size - 1:
                yield vertex, vertex + 1, dice.weights()
            if row < size - 1:
                yield vertex, vertex + size, dice.weights()


def layered(size: int, dice: Dice) -> Iterator[Edge]:
    target = 1 + size * LAYER
    for vertex in range(1, 1 + LAYER):
        yield 0, vertex, dice.weights()
    for first in range(1 + LAYER, target, LAYER):
        for place in range(LAYER):
            for origin in [place] + [dice.below(LAYER) for _ in range(4)]:
                yield first - LAYER + origin, first + place, dice.weights()
    for vertex in range(target - LAYER, target):
        yield vertex, target, dice.weights()


def complete(size: int, dice: Dice) -> Iterator[Edge]:
    for tail in range(size):
        for jump in range(1, size - tail):
            yield tail, tail + jump, dice.weights(times=jump)


def items(first: int, count: int, dice: Dice, bases: tuple[int, ...] = (0,)) -> Iterator[Edge]:
    """A chain from vertex `first` on which each item is left or taken."""
    for item in range(count):
        vertex = first + item
        yield vertex, vertex + 1, dice.fixed(0)
        yield vertex, vertex + 1, dice.weights(plus=bases[item % len(bases)])


def knapsack(size: int, dice: Dice) -> Iterator[Edge]:
    return items(0, size, dice)


def clustered(size: int, dice: Dice) -> Iterator[Edge]:
    return items(0, size, dice, (10**12,))


def scales(size: int, dice: Dice) -> Iterator[Edge]:
    return items(0, size, dice, (10**15, 10**10, 10**5))


def populations(size: int, dice: Dice) -> Iterator[Edge]:
    target = size + 1 + size // 2
    yield from items(0, size, dice)
    yield size, target, dice.fixed(FAR)
    yield 0, size + 1, dice.fixed(0)
    yield from items(size + 1, size // 2, dice)


def tie(size: int, dice: Dice) -> Iterator[Edge]:
    chain = list(items(0, size, dice))
    yield from chain
    yield size, 2 * size, dice.fixed(0)
    yield 0, size + 1, dice.fixed(taking(chain, size, every=2))
    for vertex in range(size + 1, 2 * size):
        yield vertex, vertex + 1, dice.fixed(0)
        yield vertex, vertex + 1, dice.fixed(0)


def logs(size: int, dice: Dice) -> Iterator[Edge]:
    for vertex in range(size):
        for logarithm in LOGARITHMS:
            yield vertex, vertex + 1, dice.fixed(logarithm)


FAMILIES: dict[str, Callable[[int, Dice], Iterator[Edge]]] = {
    family.__name__: family
    for family in (grid, layered, complete, knapsack, clustered, scales, populations, tie, logs)
}


def edges(
    family: str, size: int, top: int | None = None, seed: int = 1, weights: int = 1
) -> Iterator[Edge]:
    """The edges as (from, to, weights). The random part of a weight lies in 1..top."""
    return FAMILIES[family](size, Dice(seed, top or DEFAULT_TOP.get(family, 10**9), weights))


def lines(
    family: str, size: int, top: int | None = None, seed: int = 1, weights: int = 1
) -> Iterator[str]:
    """The edges as the lines of a file, each with its newline."""
    for tail, head, values in edges(family, size, top, seed, weights):
        yield f"{tail} {head} {' '.join(map(str, values))}\n"


def taking(chain: list[Edge], size: int, every: int) -> Weight:
    """The weight of items 0, every, 2 * every, ... of a chain of `size` items."""
    return sum(chain[2 * item + 1][2][0] for item in range(0, size, every))


def limit(family: str, size: int, top: int | None = None, seed: int = 1) -> Weight:
    """A limit that many paths lie on or next to, for knapsack and the families after it."""
    if family == "logs":
        return size // 2 * LOGARITHMS[0] + size // 3 * LOGARITHMS[1] + size // 6 * LOGARITHMS[2]
    if family in ("grid", "layered", "complete"):
        raise ValueError(f"{family} has no limit of its own; use --within")
    chain = list(edges(family, size, top, seed))
    if family == "tie":
        return taking(chain, size, every=2)
    return taking(chain, size, every=4) + (FAR if family == "populations" else 0)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("family", choices=FAMILIES, metavar="FAMILY")
    parser.add_argument("size", type=int, metavar="N")
    parser.add_argument("--top", type=int, help="the largest random part of a weight")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--weights", type=int, default=1, help="noisy measurements an edge")
    parser.add_argument("--limit", action="store_true", help="print the limit, not the graph")
    given = parser.parse_args()
    if min(given.size, given.weights, 1 if given.top is None else given.top) < 1:
        parser.error("N, --top and --weights must be positive")
    if not given.limit:
        sys.stdout.writelines(lines(given.family, given.size, given.top, given.seed, given.weights))
        return
    try:
        print(limit(given.family, given.size, given.top, given.seed))
    except ValueError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
