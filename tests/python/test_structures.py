"""Simple paths, trees and matchings against plain enumeration, in memory and from files."""

import itertools
import random
from collections import Counter

import nearpath
import networkx as nx
import pytest
import scipy.sparse

VERTICES = 6


def random_graph(seed, kind):
    """A multigraph with cycles, parallel edges under keys of its own, and a self-loop."""
    rng = random.Random(seed)
    pairs = [(vertex, vertex + 1) for vertex in range(VERTICES - 1)]
    pairs += [rng.sample(range(VERTICES), 2) for _ in range(7)] + [(2, 2)]
    graph = kind()
    for number, (u, v) in enumerate(pairs):
        graph.add_edge(u, v, key=f"k{number}", weight=rng.randint(1, 9))
    return graph


def is_solution(structure, graph, edges):
    ends = [end for u, v, _ in edges for end in (u, v)]
    if structure.endswith("matchings"):
        return len(set(ends)) == len(ends) and (structure == "matchings" or len(ends) == len(graph))
    if len(edges) != len(graph) - 1:
        return False
    part = nx.MultiGraph(list(edges))
    if len(part) < len(graph) or not nx.is_connected(part):
        return False
    return structure == "trees" or {v for _, v, _ in edges} == set(graph) - {0}


def solutions(structure, graph):
    """The length of each solution, by its set of keys."""
    if structure == "simple-paths":
        found = nx.all_simple_edge_paths(graph, 0, VERTICES - 1)
    else:
        subsets = (itertools.combinations(graph.edges, size) for size in range(len(graph)))
        found = (s for s in itertools.chain(*subsets) if is_solution(structure, graph, s))
    return {keys(one): sum(graph.edges[edge]["weight"] for edge in one) for one in found}


def keys(edges):
    return frozenset(key for _, _, key in edges)


CASES = [
    ("simple-paths", nx.MultiGraph, {"source": 0, "target": VERTICES - 1}),
    ("simple-paths", nx.MultiDiGraph, {"source": 0, "target": VERTICES - 1}),
    ("trees", nx.MultiGraph, {}),
    ("trees", nx.MultiDiGraph, {}),
    ("arborescences", nx.MultiDiGraph, {"source": 0}),
    ("matchings", nx.MultiGraph, {}),
    ("perfect-matchings", nx.MultiGraph, {}),
]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("structure", "kind", "ends"), CASES)
def test_every_verb(structure, kind, ends, seed):
    graph = random_graph(seed, kind)
    every = solutions(structure, graph)
    ranked = sorted(every.values())
    limit = ranked[len(ranked) // 2]
    wanted = {one: total for one, total in every.items() if total <= limit}
    question = nearpath.ask(graph, of=structure, max=limit, **ends)

    found = question.count()
    assert len(wanted) in found and found.converged and found.optimum == ranked[0]
    listed = list(question.list())
    assert [path.length for path in listed] == sorted(wanted.values())
    assert {keys(path.edges): path.length for path in listed} == wanted
    assert all(set(path.edges) <= set(graph.edges) for path in listed)
    sizes = {len(path.vertices) - len(path.edges) for path in listed if path.vertices}
    assert sizes == ({1} if structure == "simple-paths" else set())
    assert {keys(path.edges) for path in question.sample(30)} <= set(wanted)
    used = Counter(key for one in wanted for key in one)
    shares = {edge.edge[2]: edge for edge in question.edges()}
    assert set(used) <= set(shares)
    for key, edge in shares.items():
        assert edge.lower - 1e-12 <= used[key] / len(wanted) <= edge.upper + 1e-12
    for point, count in question.profile(4):
        assert sum(total <= point for total in ranked) in count
    assert nearpath.info(graph, of=structure, **ends).shortest == ranked[0]
    bounds = nearpath.threshold(graph, of=structure, count=len(wanted), **ends)
    assert bounds.lower <= limit <= bounds.upper


@pytest.mark.parametrize(("structure", "kind", "ends"), CASES)
def test_lists_and_files(structure, kind, ends):
    graph = random_graph(5, kind)
    rows = list(graph.edges(data="weight"))
    text = "source,target,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in rows)
    options = {"of": structure, "undirected": None if graph.is_directed() else "both", **ends}
    wanted = sorted(solutions(structure, graph).values())
    exported = nearpath.export(graph, of=structure, **ends).encode()
    assert [path.length for path in nearpath.ask(exported).list(min=0)] == wanted
    for source in (rows, text.encode()):
        listed = list(nearpath.list(source, **options))
        assert [path.length for path in listed] == wanted
        assert all(path.length == sum(rows[row][2] for row in path.edges) for path in listed)


def test_simple_paths_via_and_avoid():
    graph = random_graph(3, nx.MultiGraph)
    paths = [[0, *(edge[1] for edge in path)] for path in nx.all_simple_edge_paths(graph, 0, 5)]
    for via, avoid in itertools.permutations(range(1, 5), 2):
        found = nearpath.count(graph, source=0, target=5, of="simple-paths", via=via, avoid=avoid)
        assert sum(via in path and avoid not in path for path in paths) in found


def test_a_symmetric_matrix_has_each_edge_once():
    matrix = scipy.sparse.csr_array([[0, 1, 2], [1, 0, 4], [2, 4, 0]])
    trees = [(tree.length, tree.edges) for tree in nearpath.list(matrix, of="trees")]
    assert trees == [(3, (0, 1)), (5, (0, 3)), (6, (1, 3))]
    assert nearpath.count(scipy.sparse.triu(matrix), of="trees").lower == 3
    with pytest.raises(nearpath.InputError, match="adjacency matrix"):
        nearpath.count(matrix.toarray().tolist(), of="trees")


def test_a_lone_vertex_is_in_no_tree():
    graph = nx.path_graph(3)
    graph.add_node(9)
    question = nearpath.ask(graph, of="trees")
    assert (question.count(), question.count(avoid=9), question.count(of="matchings")) == (0, 1, 3)
    with pytest.raises(nearpath.UsageError, match="no edges"):
        question.export()


@pytest.mark.unsanitized
def test_the_undirected_graphs_of_other_packages():
    igraph, rustworkx = map(pytest.importorskip, ("igraph", "rustworkx"))
    complete = nx.complete_graph(5)
    views = complete.edges, complete.edges(data=True)
    for graph in (*views, igraph.Graph.Full(5), rustworkx.generators.complete_graph(5)):
        assert nearpath.count(graph, of="trees") == 5**3
        assert nearpath.count(graph, 4, 0, of="simple-paths") == 1 + 3 + 6 + 6
