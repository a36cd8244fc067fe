"""via= and avoid= in a DAG, and what is said of a graph that is none."""

import nearpath
import networkx as nx
import pytest
from brute import all_paths, length, random_edges


@pytest.mark.parametrize("seed", range(3))
def test_via_and_avoid_in_a_dag(seed):
    edges = random_edges(seed)
    text = "source,target,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in edges)
    for via, avoid in [([2], []), ([], [3]), ([2, 5], [4]), ([3], [3])]:
        wanted = [
            length(edges, path)
            for path in all_paths(edges)
            if (seen := {edges[row][1] for row in path}) >= set(via) and seen.isdisjoint(avoid)
        ]
        for source in (edges, text.encode()):
            listed = nearpath.list(source, via=via, avoid=avoid)
            assert [path.length for path in listed] == sorted(wanted)


def test_errors_lead_with_simple_paths():
    loop = [(0, 1, 1), (1, 2, 1), (2, 1, 1), (2, 3, 1)]
    for graph in (nx.path_graph(3), loop, b"source,target\n0,1\n1,2\n2,1\n2,3\n"):
        with pytest.raises(nearpath.InputError, match=r'^[^;]*; pass of="simple-paths"'):
            nearpath.count(graph)
    with pytest.raises(nearpath.UsageError, match="none of paths, simple-paths"):
        nearpath.count(loop, of="cycles")
    with pytest.raises(nearpath.UsageError, match="9 is not a vertex"):
        nearpath.count(loop, via=9)
