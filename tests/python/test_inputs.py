"""Every kind of graph gives the answer of the same edges, and a doubtful one is refused."""

import gzip
import subprocess
import sys
from decimal import Decimal

import nearpath
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from brute import paths_within, random_edges
from scipy import sparse

TIE = [(0, 1, 0.1), (1, 2, 0.2), (0, 2, 0.3), (0, 2, 0.4)]


def multigraph(edges):
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(edges)
    return graph


def frame(edges):
    return pd.DataFrame(edges, columns=["source", "target", "cost"])


def text(edges):
    return "".join(f"v{u} v{v} {w}\n" for u, v, w in edges).encode()


FORMS = {
    "list": list,
    "iterator": iter,
    "strings": lambda edges: [(u, v, str(w)) for u, v, w in edges],
    "decimals": lambda edges: [(u, v, Decimal(str(w))) for u, v, w in edges],
    "networkx": multigraph,
    "networkx edges": lambda edges: multigraph(edges).edges(data=True),
    "columns": lambda edges: tuple(map(np.array, zip(*edges))),
    "rows": np.array,
    "float32": lambda edges: np.array(edges, dtype=np.float32),
    "float16": lambda edges: np.array(edges, dtype=np.float16),
    "float32 scalars": lambda edges: [(u, v, np.float32(w)) for u, v, w in edges],
    "frame": frame,
    "float32 frame": lambda edges: frame(edges).astype({"cost": "float32"}),
    "nullable frame": lambda edges: frame(edges).astype({"cost": "Float32", "source": "Int8"}),
    "reordered frame": lambda edges: frame(edges)[["cost", "target", "source"]],
    "series": lambda edges: tuple(column for _, column in frame(edges).items()),
    "bytes": text,
    "gzip": lambda edges: gzip.compress(text(edges)),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_keeps_ties(form):
    assert nearpath.count(FORMS[form](TIE), max=0.3).lower == 2
    for seed in range(10):
        edges = random_edges(seed)
        found = nearpath.count(FORMS[form](edges), max=6.3)
        assert found.lower == found.upper == len(paths_within(edges, 6.3)), seed


def test_a_limit_means_what_it_prints_as():
    assert nearpath.count([(0, 1, 0.7)], max=np.float32(0.7)).lower == 1
    with pytest.warns(nearpath.RoundingWarning):
        assert nearpath.count([(0, 1, 0.1 + 0.2)], max=0.3).lower == 0
    assert nearpath.count([(0, 1, 2**70), (0, 1, 2**70 + 1)], max=2**70).lower == 1


@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "lil", "dok"])
def test_sparse_matrices(layout):
    matrix = sparse.coo_array(([0.1, 0.2, 0.3], ([0, 1, 0], [1, 2, 2])), (3, 3), dtype=np.float32)
    assert nearpath.count(matrix.asformat(layout), max=0.3).lower == 2


def test_sparse_entries_mean_what_scipy_says():
    matrix = sparse.coo_matrix(([1, 2, 0], ([0, 0, 1], [1, 1, 2])), (3, 3))
    assert [path.length for path in nearpath.list(matrix)] == [3]
    assert matrix.nnz == 3


def test_files(tmp_path):
    first, second = tmp_path / "é.txt", tmp_path / "second.txt"
    first.write_text("s a 1\na t 1\ns t 3\n")
    second.write_text("s t 1\ns a 2\na t 2\n")
    assert nearpath.count(first, max=2).lower == nearpath.count(str(first), min=3).lower == 1
    assert nearpath.count(first, source=["s", "a"], target="t").lower == 3
    assert nearpath.count(first, longest=True, within=0).optimum == 3
    both = nearpath.file(first, second)
    assert nearpath.count(both, max=[3, 1]).lower == 1
    assert nearpath.count(both, max=[None, 4]).lower == 2


def test_vertices_are_the_callers_own_objects():
    graph = nx.DiGraph()
    nx.add_path(graph, [(0, 0), 1, "1", "\ud800\0", frozenset([2])])
    (path,) = nearpath.list(graph, source=(0, 0))
    assert path.vertices == tuple(graph)
    assert path.edges == tuple(graph.edges)
    assert path.length == 4


def test_parallel_edges_go_by_their_keys():
    graph = nx.MultiDiGraph([("A", "B", "slow", {"time": 3}), ("A", "B", "fast", {"time": 2})])
    found = [path.edges for path in nearpath.list(graph, weight="time")]
    assert found == [(("A", "B", "fast"),), (("A", "B", "slow"),)]


def test_ends_masses_and_vertex_weights():
    edges = [("a", "x", 3, 2), ("b", "x", 4, 0.5), ("x", "y", 2, 1), ("x", "z", 1, 1)]
    assert nearpath.count(edges, min=5).lower == 3
    assert nearpath.count(edges, source={"a", "x"}, target=["x", "y"]).lower == 4
    assert nearpath.count(edges, target="y", mass=2).lower == Decimal("2.5")
    assert nearpath.count(edges, weight=["hops", 1], max=[2, 4]).lower == 1
    assert nearpath.count(edges, weight=["1:longest", 2]).optimum == (6, Decimal("1.5"))
    graph = nx.DiGraph([(0, 1), (1, 2), (0, 2)])
    nx.set_node_attributes(graph, {0: 1, 1: 10, 2: 100}, "days")
    assert [path.length for path in nearpath.list(graph, vertex_weight="days")] == [101, 111]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ([], "no edges"),
        (["ab", "bc"], "edge 0"),
        ([(0, 1, 1), (1, 2)], "edge 1 has 2 fields"),
        ([(0, 1, 1), (1, 2, float("nan"))], "edge 1.*nan"),
        ([(0, 1, "heavy")], "edge 0.*heavy"),
        ([(0, None, 1)], "vertex is missing"),
        (np.array([[0, np.nan, 1]]), "vertex is missing"),
        (np.ma.masked_equal([[0, 1, 7]], 7), "missing"),
        (np.eye(3), "adjacency"),
        ((np.arange(3), np.arange(2)), "differ in length"),
        (nx.path_graph(3), "undirected; pass of="),
        (nx.DiGraph([(0, 1, {"weight": 1}), (1, 2, {})]), "edge 1, 'weight'.*missing"),
        (pd.DataFrame({"a": [0], "b": [1]}), "source"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), "missing"),
        (sparse.coo_array((2, 3)), "square"),
        (b"s a 1\na t x\n", "input 1:2"),
    ],
)
def test_bad_input(graph, message):
    with pytest.raises(nearpath.InputError, match=message):
        nearpath.count(graph)


def test_the_weight_is_not_guessed():
    graph = nx.DiGraph([(0, 1, {"cost": 5})])
    with pytest.raises(nearpath.UsageError, match="cost"):
        nearpath.count(graph)
    with pytest.raises(nearpath.UsageError, match="price"):
        nearpath.count(graph, weight="price")
    assert nearpath.count(graph, weight="hops").optimum == 1


def test_no_other_package_is_imported():
    program = """
import sys, nearpath
nearpath.profile([(0, 1, 1), (0, 1, 2)])._repr_svg_()
others = {"numpy", "networkx", "pandas", "polars", "pyarrow", "scipy", "typing_extensions"}
print(others & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_arrays_take_no_python_step_for_each_edge():
    def lines_run(size):
        arrays = np.arange(size), np.arange(size) + 1, np.ones(size, dtype=np.float32)
        events = []

        def trace(frame, event, argument):
            events.append(event)
            return trace

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            assert nearpath.count(arrays).optimum == size
        finally:
            sys.settrace(before)
        return len(events)

    assert lines_run(10) >= lines_run(5000) > 0
