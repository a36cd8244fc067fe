"""Seeded random graphs, and their paths by plain enumeration in exact fractions."""

import random
from fractions import Fraction


def random_edges(seed, weights=1):
    """A DAG from 0 to 7 with parallel edges, and weights in tenths that make many ties."""
    rng = random.Random(seed)
    pairs = [(vertex, vertex + 1) for vertex in range(7)]
    pairs += [sorted(rng.sample(range(8), 2)) for _ in range(14)]
    return [(u, v, *(rng.randint(1, 30) / 10 for _ in range(weights))) for u, v in pairs]


def all_paths(edges, vertex=0):
    """Each path as a tuple of row numbers."""
    leaving = [number for number, edge in enumerate(edges) if edge[0] == vertex]
    if not leaving:
        return [()]
    return [(first, *rest) for first in leaving for rest in all_paths(edges, edges[first][1])]


def length(edges, path, column=0):
    return sum(Fraction(str(edges[number][2 + column])) for number in path)


def paths_within(edges, limit):
    return [path for path in all_paths(edges) if length(edges, path) <= Fraction(str(limit))]


def chain(count, *choices):
    return [(vertex, vertex + 1, weight) for vertex in range(count) for weight in choices]


def grid(side, seed=1):
    rng = random.Random(seed)
    right = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    down = [(v, v + side) for v in range(side * (side - 1))]
    return [(u, v, rng.randint(1, 10**9)) for u, v in right + down]
