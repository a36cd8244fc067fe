"""Whatever NetworkX writes gives the paths and lengths that NetworkX finds."""

import json
import os
import random
import subprocess
from decimal import Decimal

import networkx as nx
import pytest

WRITERS = {
    "dictionaries": nx.write_edgelist,
    "weighted": nx.write_weighted_edgelist,
    "commas": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "graphml": nx.write_graphml,
    "json": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
    "pandas": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "continental": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(
        path, sep=";", decimal=",", encoding="utf-16"
    ),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("writer", WRITERS)
def test_the_same_paths(writer, seed, tmp_path):
    draw = random.Random(seed)
    names = [f"é{v}" if seed % 2 else v for v in range(7)]
    graph = nx.MultiDiGraph()
    for low, high in [(0, 6)] + [sorted(draw.sample(range(7), 2)) for _ in range(18)]:
        graph.add_edge(
            names[low], names[high], weight=draw.uniform(-1, 1) * 10 ** draw.randint(-6, 3)
        )
    expected = sorted(
        sum(Decimal(repr(graph.edges[edge]["weight"])) for edge in path)
        for path in nx.all_simple_edge_paths(graph, names[0], names[6])
    )
    WRITERS[writer](graph, tmp_path / "graph")
    ends = ["--from", str(names[0]), "--to", str(names[6])]
    command = [os.environ["NEARPATH"], "list", tmp_path / "graph", "--json", *ends]
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    assert [Decimal(json.loads(line)["length"]) for line in lines] == expected
