"""Infinities, and limits that were summed in floats."""

import math
import random
import warnings
from decimal import Decimal

import nearpath
import networkx as nx
import numpy as np
import polars as pl
import pytest
from brute import all_paths, length, random_edges

pytestmark = pytest.mark.filterwarnings("error::nearpath.RoundingWarning")

INF = math.inf
OPEN = [("s", "a", 1), ("a", "t", 3), ("s", "t", 5)]


@pytest.mark.parametrize("infinity", [INF, np.float32(INF), Decimal(INF), "inf", "+Infinity"])
def test_an_infinite_weight_closes_its_edge(infinity):
    # Neither end of a closed edge becomes a source or a target.
    edges = [("s", "b", infinity), ("b", "t", 1), *OPEN, ("s", "c", 1), ("c", "t", infinity)]
    found = nearpath.count(edges, max=10)
    assert (found.lower, found.guarantee, found.optimum, found.total.lower) == (2, "exact", 4, 2)
    assert [path.edges for path in nearpath.list(edges)] == [(2, 3), (4,)]
    assert nearpath.count(nearpath.export(edges).encode()).lower == 2


def test_closed_edges_against_enumeration():
    for seed in range(20):
        edges = random_edges(seed)
        closed = set(random.Random(seed).sample(range(len(edges)), 4))
        truth = sorted(length(edges, path) for path in all_paths(edges) if closed.isdisjoint(path))
        for longest, infinity in ((False, INF), (True, -INF)):
            rows = [(u, v, infinity if i in closed else w) for i, (u, v, w) in enumerate(edges)]
            frame = pl.DataFrame(rows, schema=["source", "target", "cost"], orient="row")
            for graph in (rows, np.float32(rows), frame):
                found = sorted(path.length for path in nearpath.list(graph, longest=longest))
                assert found == truth, seed


def test_an_infinity_that_would_win_is_refused():
    with pytest.raises(nearpath.InputError, match=r"edge 3.*inf closes an edge"):
        nearpath.count([*OPEN, ("s", "t", -INF)])
    with pytest.raises(nearpath.InputError, match=r"edge 3.*-inf closes an edge"):
        nearpath.count([*OPEN, ("s", "t", INF)], weight=["hops", "1:longest"])
    with pytest.raises(nearpath.InputError, match="infinite"):
        nearpath.count([("s", "t", 1, INF)], mass=2)


def test_an_infinite_limit_is_no_limit():
    for limit in ({"max": INF}, {"min": -INF}, {"within": INF}, {"max": Decimal(INF)}):
        assert nearpath.count(OPEN, **limit).lower == 2
        assert nearpath.threshold(OPEN, count=2, **limit).upper == 5
    assert nearpath.count(OPEN, weight=[1, "hops"], max=[INF, 1]).lower == 1
    assert nearpath.count(OPEN, time_limit=INF, max_memory=INF).lower == 2


@pytest.mark.parametrize("kind", [float, np.float32])
def test_a_length_summed_in_floats(kind):
    missed = 0
    for seed in range(40):
        rng = random.Random(seed)
        graph = nx.DiGraph()
        graph.add_weighted_edges_from((u, v, kind(rng.random())) for u, v, _ in random_edges(seed))
        limit = float(nx.shortest_path_length(graph, 0, 7, weight="weight"))
        misses = Decimal(str(limit)) < nearpath.info(graph).shortest
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            assert nearpath.count(graph, max=limit).lower == (0 if misses else 1)
        assert ["within=0" in str(one.message) for one in caught] == [True] * misses
        assert nearpath.count(graph, within=0).lower == 1
        assert nearpath.count(graph, max=limit * 0.9999).lower == 0
        missed += misses
    assert 5 < missed < 35


@pytest.mark.parametrize("verb", ["count", "list", "sample", "edges", "profile"])
@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ([(0, 1, 0.1), (1, 2, 0.7)], {"max": 0.1 + 0.7}),
        (b"s a 0.1\na t 0.7\n", {"max": 0.1 + 0.7}),
        ([(0, 1, 0.1), (1, 2, 0.2)], {"min": 0.1 + 0.2, "longest": True}),
        ([(0, 1, 0.3), (1, 2, -0.1), (2, 3, -0.2)], {"max": 0.3 - 0.1 - 0.2}),
    ],
)
def test_every_verb_explains_a_miss_by_rounding(verb, graph, options):
    with pytest.warns(nearpath.RoundingWarning, match="within=0") as caught:
        answer = getattr(nearpath, verb)(graph, **options)
        if verb in ("list", "sample"):
            assert list(answer) == []
    assert caught[0].filename == __file__


def test_an_exact_limit_is_meant():
    assert nearpath.count([(0, 1, 0.8)], max="0.7999999999999999").lower == 0
    assert nearpath.count([(0, 1, 10**17 + 1)], max=10**17).lower == 0
