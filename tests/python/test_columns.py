"""Columns are read as columns and rows as rows, or the input is refused with the remedy."""

import collections
import os
import random
import sys
import warnings

import nearpath
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from brute import paths_within, random_edges

pytestmark = pytest.mark.filterwarnings("error::nearpath.InputWarning")

EFFORT = float(os.environ.get("NEARPATH_TEST_EFFORT", "1"))
COLUMNS = {"source": [0, 1, 0, 2], "target": [2, 3, 1, 3], "weight": [5, 6, 7, 8]}


class Speaks:
    """Offers one protocol of an Arrow object, and iterates over columns as a trap."""

    def __init__(self, table, protocol):
        setattr(self, protocol, getattr(table, protocol))

    def __iter__(self):
        return iter(COLUMNS.values())


def rows_of(columns):
    return [dict(zip(columns, row)) for row in zip(*columns.values())]


def named_tuples(columns):
    return [collections.namedtuple("Edge", reversed(columns))(**row) for row in rows_of(columns)]


NAMED = {
    "dict": dict,
    "dict of arrays": lambda columns: {name: np.array(one) for name, one in columns.items()},
    "dicts": rows_of,
    "named tuples": named_tuples,
    "pandas": pd.DataFrame,
    "pandas index": lambda columns: pd.DataFrame(columns).set_index(list(columns)[:2]),
    "itertuples": lambda columns: pd.DataFrame(columns).itertuples(),
    "structured": lambda columns: pd.DataFrame(columns).to_records(index=False),
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "arrow chunks": lambda columns: pa.Table.from_batches(pa.table(columns).to_batches(3)),
    "arrow batch": pa.record_batch,
    "arrow reader": lambda columns: pa.table(columns).to_reader(),
    "stream protocol": lambda columns: Speaks(pa.table(columns), "__arrow_c_stream__"),
    "array protocol": lambda columns: Speaks(pa.record_batch(columns), "__arrow_c_array__"),
    "dataframe protocol": lambda columns: Speaks(pa.table(columns), "__dataframe__"),
}
COLUMNAR = {
    "tuple of lists": lambda columns: tuple(map(list, columns)),
    "list of lists": lambda columns: list(map(list, columns)),
    "tuple of tuples": lambda columns: tuple(map(tuple, columns)),
    "list of arrays": lambda columns: list(map(np.array, columns)),
    "array": np.array,
    "polars series": lambda columns: tuple(map(pl.Series, columns)),
    "arrow arrays": lambda columns: list(map(pa.array, columns)),
}


def lengths(graph, **options):
    return [path.length for path in nearpath.list(graph, **options)]


@pytest.mark.parametrize("form", NAMED)
def test_named_columns(form):
    found = {path.vertices: path.length for path in nearpath.list(NAMED[form](COLUMNS))}
    assert found == {(0, 2, 3): 13, (0, 1, 3): 13}
    for seed in range(3):
        edges = random_edges(seed)
        columns = dict(zip(["src", "dst", "cost"], map(list, zip(*edges))))
        assert nearpath.count(NAMED[form](columns), max=6.3).lower == len(paths_within(edges, 6.3))


@pytest.mark.parametrize("form", COLUMNAR)
def test_columns_without_names(form):
    assert lengths(COLUMNAR[form]([*COLUMNS.values()])) == [13, 13]


def test_narrow_floats_keep_their_ties():
    columns = {"source": [0, 1, 0], "target": [1, 2, 2], "weight": [0.1, 0.2, 0.3]}
    weights = pa.array(columns["weight"], pa.float32())
    for graph in (
        pl.DataFrame(columns).cast({"weight": pl.Float32}),
        pa.table({**columns, "weight": weights}),
        pa.table({**columns, "weight": weights.dictionary_encode()}),
        pa.table({**columns, "weight": np.float16(columns["weight"])}),
    ):
        assert nearpath.count(graph, max=0.3).lower == 2


def test_any_layout_gives_the_true_answer_a_warning_or_a_refusal():
    """Small graphs are the hard ones: with three edges the table is square."""
    rng = random.Random(5)
    answered = tried = 0
    for _ in range(int(80 * EFFORT) + 10):
        names = rng.sample(range(8), 8)
        edges = [(names[0], names[1], rng.randint(1, 9))]
        for size in range(2, rng.randint(3, 8)):
            edges.append((rng.choice(names[:size]), names[size], rng.randint(1, 9)))
        rng.shuffle(edges)
        truth = lengths(edges, orient="rows")
        columns = list(zip(*edges))
        layouts = [edges, *(form(columns) for form in COLUMNAR.values())]
        layouts += [form(edges) for name, form in COLUMNAR.items() if name != "polars series"]
        # Up to three, a list of tuples holds edges and a tuple of arrays columns by form alone.
        if len(edges) > 3:
            layouts += [columns, tuple(np.array(edges))]
        for graph in layouts:
            tried += 1
            try:
                assert lengths(graph) == truth, graph
                answered += 1
            except (nearpath.InputError, nearpath.InputWarning) as doubt:
                assert "orient=" in str(doubt), graph
    assert answered > tried / 2


def test_a_square_table_needs_evidence():
    assert lengths(([0, 1, 0], [1, 2, 2], [1, 1, 5]), orient="columns") == [2, 5]
    assert lengths((["s", "a", "s"], ["a", "t", "t"], [1, 1, 5])) == [2, 5]
    assert lengths([[0, 1, 1], [1, 2, 1], [0, 2, 5]]) == [2, 5]
    either = [[0, 1, 2], [1, 2, 4], [2, 3, 3]]
    for graph in (tuple(either), list(map(np.array, either)), np.array(either)):
        with pytest.raises(nearpath.InputError, match="orient="):
            nearpath.count(graph)
        assert lengths(graph, orient="rows") == [9]
    with pytest.warns(nearpath.InputWarning, match="orient="):
        assert lengths(either) == [9]
    with pytest.raises(nearpath.InputError, match="adjacency"):
        nearpath.count([[0, 1, 2], [0, 0, 3], [0, 0, 0]])


def test_wide_rows_stay_rows():
    edges = [(0, 1, 5, 6), (1, 2, 3, 4), (0, 2, 9, 1)]
    assert lengths(edges) == [8, 9]
    assert lengths(np.array(edges), weight=2) == [1, 10]
    with pytest.raises(nearpath.InputError, match="orient="):
        nearpath.count(list(map(tuple, COLUMNS.values())))


def test_other_headings_go_through_the_table_reader():
    columns = {"id": [7, 8], "cost": [1, 2], "destination": [4, 5], "origin": [3, 3]}
    assert [path.vertices for path in nearpath.list(pl.DataFrame(columns), weight="cost")] == [
        (3, 4),
        (3, 5),
    ]
    assert lengths(columns) == [1, 2]
    unknown = {"b": ["x", "y"], "a": ["y", "z"], "weight": [1, 2]}
    with pytest.raises(nearpath.InputError, match="ends="):
        nearpath.count(unknown)
    assert next(nearpath.list(unknown, ends=("a", "b"))).vertices == ("z", "y", "x")
    assert nearpath.info(b"source,target\nx,y\n", ends=("target", "source")).sources == ("y",)


def test_a_frame_of_tasks():
    tasks = {"task": [1, 2, 3], "duration": [2, 3, 4], "predecessors": [None, 1, 2]}
    assert lengths(pd.DataFrame(tasks)) == [9]
    assert lengths(pl.DataFrame({**tasks, "predecessors": [[], [1], [1, 2]]})) == [9, 6]


def test_the_only_other_column_is_not_always_the_weight():
    ends = {"source": [0, 1], "target": [1, 2]}
    for other in ({"edge_id": [10, 11]}, {"label": ["a", "b"]}):
        with pytest.raises(nearpath.UsageError, match="weight="):
            nearpath.count(pd.DataFrame({**ends, **other}))
    with pytest.raises(nearpath.UsageError, match="weight="):
        nearpath.count({**ends, "cost": [1, 2], "time": [3, 4]})
    with pytest.warns(nearpath.InputWarning, match="'height'"):
        assert lengths(pd.DataFrame({**ends, "height": [2, 2]})) == [4]


def test_spellings_of_an_id_are_one_vertex():
    columns = {"source": [1, 2, 1], "target": [2.0, 3.0, 3.0], "weight": [1, 2, 4]}
    for form in (dict, pd.DataFrame, pl.DataFrame, pa.table):
        assert lengths(form(columns), source=1.0) == [3, 4]
    for targets in (["2.0", "3.0", "3.0"], ["2", "t", "t"]):
        for sources in ([1, 2, 1], ["1", "2", "1"])[: 1 + (targets[0] == "2.0")]:
            with pytest.warns(nearpath.InputWarning, match="one vertex"):
                assert lengths({**columns, "source": sources, "target": targets}) == [3, 4]
    assert lengths([("2", "2.0", 1), ("2.0", "2.10", 1), ("2.10", "2.1", 1)]) == [3]


def test_what_is_not_a_table_of_edges(monkeypatch):
    for successors in ({"u": ["v", "w"], "v": ["w", "x"]}, {0: [1, 2], 1: [2]}):
        with pytest.raises(TypeError, match="DiGraph"):
            nearpath.count(successors)
    with pytest.raises(TypeError, match="collect"):
        nearpath.count(pl.LazyFrame(COLUMNS))
    with pytest.raises(nearpath.InputError, match="differ in length"):
        nearpath.count({"source": [0, 1], "target": [1]})
    with pytest.raises(nearpath.InputError, match="vertex is missing"):
        nearpath.count(pl.DataFrame({"source": [0, None], "target": [1, 2]}))
    with pytest.raises(nearpath.InputError, match=r"edge 1, 'weight'.*missing"):
        nearpath.count(pa.table({"source": [0, 1], "target": [1, 2], "weight": [1, None]}))
    with pytest.raises(nearpath.UsageError, match="ends"):
        nearpath.count([(0, 1, 2)], ends=(1, 2))
    stream = Speaks(pa.table(COLUMNS), "__arrow_c_stream__")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(nearpath.InputError, match="needs pyarrow"):
        nearpath.count(stream)


def test_what_goes_unused_or_looks_like_headings_is_pointed_out():
    graph = nx.DiGraph([(0, 1)])
    nx.set_node_attributes(graph, 4, "duration")
    with pytest.warns(nearpath.InputWarning, match="vertex_weight='duration'"):
        assert lengths(graph) == [1]
    assert lengths(graph, weight="hops") == [1]
    with pytest.warns(nearpath.InputWarning, match="headings"):
        nearpath.count([("source", "target"), ("a", "b"), ("b", "c"), ("c", "d")])


def test_the_readers_warnings():
    doubtful = b"%%MatrixMarket matrix array real general\n3 3\n" + b"\n".join(
        b"0 0 0 1 0 0 inf 1 0".split()
    )
    question = nearpath.ask(doubtful)
    for _ in range(2):
        with pytest.raises(nearpath.InputWarning, match="input 1"):
            question.count()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert question.count() == question.count()
    assert [(one.category, one.filename) for one in caught] == [(nearpath.InputWarning, __file__)]


def test_narrow_floats_print_alike_in_every_package():
    weights = np.random.default_rng(3).integers(0, 0x7F800000, 300, np.uint32).view(np.float32)
    weights[:3] = np.finfo(np.float32).max, np.finfo(np.float32).smallest_subnormal, 1e10
    for weight in weights:
        columns = {"source": [0], "target": [1], "weight": np.array([weight])}
        assert lengths(pa.table(columns)) == lengths(columns)


def test_the_words_inside_headings():
    legs = {
        "leg_id": ["L1", "L2", "L3"],
        "to_station_id": ["b", "c", "c"],
        "from_station_id": ["a", "b", "a"],
        "travel_time": [2, 3, 9],
    }
    work = {
        "Activity ID": ["A", "B", "C"],
        "Cost": [100, 200, 300],
        "Original Duration": [1, 2, 4],
        "Predecessor IDs": [None, "A", "B"],
    }
    for form in (dict, pd.DataFrame, pl.DataFrame):
        assert [path.vertices for path in nearpath.list(form(legs))] == [(*"abc",), (*"ac",)]
        assert lengths(form(work)) == [7]


def test_of_two_pairs_of_headings_the_ends_are_those_that_share_vertices():
    roads = {
        "source": ["map"] * 2,
        "target": ["car"] * 2,
        "u": [0, 1],
        "v": [1, 2],
        "weight": [1, 2],
    }
    assert lengths(roads) == [3]
    with pytest.warns(nearpath.InputWarning, match="ends="):
        nearpath.count({**roads, "source": [5, 6], "target": [6, 7]})
