"""Other packages' graphs, functions as weights, missing values and fractions."""

import math
import random
from fractions import Fraction

import nearpath
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from brute import all_paths, chain, length, random_edges

pytestmark = pytest.mark.filterwarnings("error::nearpath.InputWarning")

EDGES = random_edges(2)
LENGTHS = sorted(length(EDGES, path) for path in all_paths(EDGES))


def lengths(graph, *ends, **options):
    return [path.length for path in nearpath.list(graph, *ends, **options)]


def multigraph():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(EDGES, weight="km")
    return graph


@pytest.mark.unsanitized
def test_igraph():
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph([edge[:2] for edge in EDGES], directed=True)
    graph.es["weight"] = [edge[2] for edge in EDGES]
    graph.vs["name"] = list("abcdefgh")
    assert lengths(graph) == lengths(graph, "a", 7) == LENGTHS
    best = next(nearpath.list(graph, weight=lambda u, v, data: data["weight"]))
    assert list(best.edges) == graph.get_shortest_path(0, 7, weights="weight", output="epath")
    graph.vs["toll"] = range(8)
    best = next(nearpath.list(graph, vertex_weight="toll"))
    assert best.length == length(EDGES, best.edges) + sum(best.vertices)
    with pytest.raises(nearpath.InputError, match="undirected"):
        nearpath.count(igraph.Graph.Ring(4))


def test_rustworkx():
    rustworkx = pytest.importorskip("rustworkx")
    for payload, weight in [
        (float, None),
        (float, float),
        (lambda w: {"km": w}, "km"),
        (lambda w: [w], lambda data: data[0]),
    ]:
        graph = rustworkx.PyDiGraph()
        graph.add_nodes_from("xabcdefgh")
        graph.add_edges_from([(0, 1, None), *((u + 1, v + 1, payload(w)) for u, v, w in EDGES)])
        graph.remove_node(0)
        assert lengths(graph, weight=weight) == LENGTHS
        path = next(nearpath.list(graph, weight=weight))
        ends = [graph.get_edge_endpoints_by_index(edge) for edge in path.edges]
        assert ends == list(zip(path.vertices, path.vertices[1:]))
    with pytest.raises(nearpath.UsageError, match="weight="):
        nearpath.count(graph)
    assert lengths(rustworkx.generators.directed_path_graph(4)) == [3]
    with pytest.raises(nearpath.InputError, match="undirected"):
        nearpath.count(rustworkx.generators.path_graph(4))


def test_views_of_edges():
    graph = multigraph()
    assert (
        lengths(graph.edges(data=True), weight="km") == lengths(graph.edges(data="km")) == LENGTHS
    )
    wanted = {path.edges for path in nearpath.list(graph, weight="km")}
    for view in (graph.edges, graph.edges(keys=True, data=True)):
        assert {path.edges for path in nearpath.list(view, weight="km")} == wanted
    assert lengths(graph.edges(keys=True, data="km")) == LENGTHS
    assert lengths(nx.DiGraph([(0, 1), (1, 2)]).edges) == [2]
    with pytest.warns(nearpath.InputWarning, match="undirected"):
        assert lengths(nx.path_graph(3).edges(data=True)) == [2]


def test_a_function_as_weight():
    def weight(u, v, data):
        return None if (u, v) == (0, 1) else data.get("km", 1) + data.get("toll", 0)

    graph = nx.DiGraph([(0, 1, {"km": 1}), (1, 3), (0, 2, {"km": 2, "toll": 3}), (2, 3), (0, 3)])
    rows = [{"source": u, "target": v, **data} for u, v, data in graph.edges(data=True)]
    for form in (graph, graph.edges(data=True), list(graph.edges(data=True)), rows):
        assert lengths(form, weight=weight) == [1, 6]
        assert lengths(form, weight=weight, longest=True) == [6, 1]
    assert lengths(graph, weight=weight)[0] == nx.dijkstra_path_length(graph, 0, 3, weight)
    assert lengths(graph, weight=[weight, "hops"], missing=9) == [(1, 1), (6, 2), (10, 2)]
    assert lengths(graph, vertex_weight=lambda vertex, data: vertex) == [3, 4, 5]
    assert nearpath.count(graph, weight="hops", mass=lambda u, v, data: 2) == 10
    frame = pd.DataFrame(EDGES, columns=["source", "target", "km"])
    assert lengths(frame, weight=lambda u, v, row: -row["km"]) == [-x for x in reversed(LENGTHS)]
    with pytest.raises(ZeroDivisionError):
        nearpath.count(graph, weight=lambda u, v, data: 1 / 0)
    with pytest.raises(nearpath.UsageError, match="in memory"):
        nearpath.count(b"s t 1\n", weight=weight)


def test_a_default_for_missing_weights():
    ends = {"source": np.array([0, 1, 0]), "target": np.array([1, 2, 2])}
    for graph in (
        nx.DiGraph([(0, 1, {"weight": 2}), (1, 2, {}), (0, 2, {"weight": 5})]),
        {**ends, "weight": np.array([2, np.nan, 5])},
        {**ends, "weight": np.float32([2, np.nan, 5])},
        {**ends, "weight": ["2", "", "5"]},
        pd.DataFrame({**ends, "weight": pd.array([2, None, 5], "Int64")}),
        b"source,target,weight\n0,1,2\n1,2,\n0,2,5\n",
    ):
        assert lengths(graph, missing=1) == [3, 5]
        assert lengths(graph, missing=0.1) == [Fraction(21, 10), 5]
        assert lengths(graph, missing="skip") == lengths(graph, missing="skip", longest=True) == [5]
    assert lengths(nx.DiGraph([(0, 1)]), weight="km", missing=4) == [4]
    with pytest.raises(nearpath.UsageError, match="kms"):
        nearpath.count(multigraph(), weight="kms", missing=1)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ([("a", "b", 1), ("b", "c", None)], {}, r"\('b', 'c'\): the value is missing.*missing="),
        (
            np.array([[7, 8, 1], [8, 9, np.nan]]),
            {"orient": "rows"},
            r"edge 1, '1' of \(8, 9\).*missing=",
        ),
        (np.array([[7, 8, 1, -2]]), {"mass": 2, "orient": "rows"}, r"\(7, 8\): the mass -2"),
        (nx.MultiDiGraph([(1, 2, "k", {"weight": "x"})]), {}, r"\(1, 2, 'k'\): 'x' is not"),
        (
            np.array([[5, 6], [6, 70], [70, 6], [70, 8]]),
            {"orient": "rows"},
            r"6 -> 70 -> 6.*simple-paths",
        ),
    ],
)
def test_an_error_names_the_edge_by_its_ends(graph, options, message):
    with pytest.raises(nearpath.InputError, match=message):
        nearpath.count(graph, **options)


@pytest.mark.parametrize("seed", range(4))
def test_fractions_are_exact(seed):
    rng = random.Random(seed)
    choices = [Fraction(1, 3), Fraction(2, 3), Fraction(5, 14), Fraction(1, 2), 0.25, 1]
    edges = [(u, v, rng.choice(choices)) for u, v, _ in random_edges(seed)]
    pairs = sorted((length(edges, path), len(path)) for path in all_paths(edges))
    truth = [total for total, _ in pairs]
    question = nearpath.ask(edges)
    assert lengths(edges) == truth
    for limit in sorted(set(truth))[:8]:
        wanted = sum(total <= limit for total in truth)
        found = question.count(max=limit)
        assert (found, found.guarantee, found.optimum) == (wanted, "exact", truth[0])
        assert question.count(within=limit - truth[0]) == wanted
        assert question.threshold(count=wanted).upper == limit
        both = nearpath.count(edges, weight=["hops", 1], max=[3, limit])
        assert both == sum(total <= limit and hops <= 3 for total, hops in pairs)
    with pytest.raises(nearpath.UsageError, match="decimals"):
        question.export()
    assert question.count(within="50%") == sum(total <= truth[0] * 3 / 2 for total in truth)
    assert all(sum(t <= limit for t in truth) in count for limit, count in question.profile(5))


def test_fractions_elsewhere():
    for graph in ([(0, 1, 0.3), (0, 1, 0.4)], b"s t 0.3\ns t 0.4\n"):
        assert nearpath.count(graph, max=Fraction(1, 3)) == 1
        assert nearpath.count(graph, max=Fraction(2, 5)) == 2
    assert Fraction(4, 9) in nearpath.count([(*e, Fraction(1, 3)) for e in chain(2, 0, 1)], mass=2)
    # Too many denominators for one scale: the bounds still hold.
    primes = [n for n in range(3, 200) if all(n % d for d in range(2, math.isqrt(n) + 1))]
    edges = [(index, index + 1, Fraction(1, prime)) for index, prime in enumerate(primes)]
    total = sum(edge[2] for edge in edges)
    with pytest.warns(nearpath.NotConvergedWarning):
        assert 1 in nearpath.count(edges, max=total)
    assert nearpath.count(edges, max=total + Fraction(1, 10**20)) == 1
