"""Simple paths of graphs that NetworkX ships, against its own searches."""

import itertools
import json
import os
import subprocess

import networkx as nx
import pytest


def ask(verb, graph, source, target, folder, *options):
    nx.write_graphml(graph, folder / "graph.graphml")
    command = [os.environ["NEARPATH"], verb, folder / "graph.graphml", "--of", "simple-paths"]
    command += ["--from", str(source), "--to", str(target), "--json", *options]
    done = subprocess.run(command, capture_output=True, check=True)
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("method", ["auto", "exact", "sampling"])
def test_the_karate_club(method, tmp_path):
    club = nx.Graph(nx.karate_club_graph().edges)
    (answer,) = ask("count", club, 0, 33, tmp_path, "--method", method)
    assert float(answer["lower"]) <= 60830 <= float(answer["upper"])
    assert answer["guarantee"] == "exact" or method == "sampling"


def test_the_best_paths_are_yens(tmp_path):
    graph = nx.les_miserables_graph()
    paths = itertools.islice(nx.shortest_simple_paths(graph, "Napoleon", "Brujon", "weight"), 300)
    listed = ask("list", graph, "Napoleon", "Brujon", tmp_path, "-n", "300")
    assert [int(path["length"]) for path in listed] == [
        nx.path_weight(graph, path, "weight") for path in paths
    ]
