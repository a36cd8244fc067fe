"""Each verb against enumeration, and the types of what it returns."""

import gc
import itertools
import math
import pickle
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import nearpath
import pytest
from brute import all_paths, chain, length, paths_within, random_edges

SEEDS = range(8)


def test_an_exact_count_is_an_int_of_any_size():
    found = nearpath.count(chain(15_000, 1, 1), method="exact")
    assert type(found.lower) is int
    assert found.lower == found.upper == found.estimate == 2**15_000
    assert repr(found).startswith("<Count 28179")
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize("method", ["spectral", "staircase", "sampling"])
def test_bounds_pass_the_range_of_floats(method):
    true = sum(math.comb(1100, ones) for ones in range(501))
    found = nearpath.count(chain(1100, 0, 1), max=500, method=method, eps=0.2)
    assert true in found
    assert found.converged
    assert 10**309 < found.lower <= found.estimate <= found.upper <= found.lower * Decimal("1.2")
    assert found.log10_lower <= math.log10(true) <= found.log10_upper
    assert found.method == method
    assert (found.guarantee == "probabilistic") == (method == "sampling")
    assert 2**1100 in found.total


def test_count_reports_the_question():
    found = nearpath.count([(0, 1, 2.5), (0, 1, 2.75), (0, 1, 3)], within="10%")
    assert (found.lower, found.optimum, found.min, found.max) == (2, 2.5, None, 2.75)
    assert (found.guarantee, found.stopped, found.total.lower) == ("exact", None, 3)


@pytest.mark.parametrize("seed", SEEDS)
def test_several_limits(seed):
    edges = random_edges(seed, weights=2)
    pairs = [(length(edges, path, 0), length(edges, path, 1)) for path in all_paths(edges)]
    found = nearpath.count(edges, weight=[1, 2], max=(7, None), min=(None, 5))
    assert found.lower == sum(first <= 7 and second >= 5 for first, second in pairs)
    assert found.optimum == tuple(map(min, zip(*pairs)))


@pytest.mark.parametrize("seed", SEEDS)
def test_info_list_and_export(seed):
    edges = random_edges(seed)
    paths = all_paths(edges)
    lengths = sorted(length(edges, path) for path in paths)
    info = nearpath.info(edges)
    assert (info.vertex_count, info.edge_count, info.depth) == (8, len(edges), 7)
    assert (info.sources, info.targets, info.total.lower) == ((0,), (7,), len(paths))
    assert (info.shortest, info.longest) == (lengths[0], lengths[-1])
    listed = list(nearpath.list(edges))
    assert [path.length for path in listed] == lengths
    assert sorted(path.edges for path in listed) == sorted(paths)
    assert all(path.vertices[1:] == tuple(edges[e][1] for e in path.edges) for path in listed)
    once = nearpath.export(edges).encode()
    for exported in (once, nearpath.export(once).encode()):
        assert [path.length for path in nearpath.list(exported)] == lengths


@pytest.mark.parametrize("seed", SEEDS)
def test_profile_threshold_and_edges(seed):
    edges = random_edges(seed)
    lengths = sorted(length(edges, path) for path in all_paths(edges))
    profile = nearpath.profile(edges, 9)
    assert len(profile) == 9
    assert all(len(paths_within(edges, limit)) in count for limit, count in profile)
    for amount, rank in (({"count": 5}, 5), ({"fraction": 0.5}, math.ceil(len(lengths) / 2))):
        found = nearpath.threshold(edges, **amount)
        assert found.lower == found.upper == lengths[rank - 1]
    assert nearpath.threshold(edges, count=10**30).lower is None
    kept = paths_within(edges, 8)
    uses = Counter(itertools.chain(*kept))
    shares = nearpath.edges(edges, max=8)
    assert {edge.edge: edge.share for edge in shares if edge.share} == pytest.approx(
        {edge: count / len(kept) for edge, count in uses.items()}
    )
    assert all((edge.source, edge.target) == edges[edge.edge][:2] for edge in shares)


def test_an_export_keeps_the_question():
    edges = [("s, 1", "a", 1, 2), ("a", "t", 1, 3), ("a", "t", 5, 7), ("x", "a", 9, 11)]
    options = {"source": "s, 1", "mass": 2, "longest": True, "within": 1}
    again = nearpath.count(nearpath.export(edges, **options).encode())
    assert (again.lower, again.optimum) == (14, 6)


def test_list_is_lazy_and_outlives_its_question():
    paths = nearpath.list(chain(200, 0, 1))
    gc.collect()
    assert iter(paths) is paths
    assert [path.length for path in itertools.islice(paths, 3)] == [0, 1, 1]
    assert len(list(nearpath.list(chain(200, 0, 1), 7))) == 7


def test_samples_are_uniform_and_follow_the_seed():
    edges = [("s", "t", 1), ("s", "a", 1), *[("a", "t", 1)] * 3]
    drawn = list(nearpath.sample(edges, 4000, seed=5))
    assert all(850 < count < 1150 for count in Counter(path.edges for path in drawn).values())
    assert drawn[:50] == list(nearpath.sample(edges, 50, seed=5))
    assert drawn[:50] != list(nearpath.sample(edges, 50, seed=6))
    assert list(nearpath.sample(edges, None, max=0)) == []


def test_robust():
    pairs = [(10, 40), (11, 40), (40, 10), (40, 11), (12, 12), (13, 13), *[(40, 40)] * 4]
    found = nearpath.robust([("s", "t", *pair) for pair in pairs], weight=[1, 2])
    assert (found.ratio, found.similarity) == (Fraction(13, 10), pytest.approx(1.25))
    assert found.meet[0] <= Fraction(12, 10) <= found.meet[1]
    assert found.path.length in [(12, 12), (13, 13)]
