"""Arrays go to the library whole, and give the graph that the same Python objects would."""

import sys
import threading
from decimal import Decimal

import nearpath
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from brute import random_edges

NAMES = ["source", "target", "weight", "mass"]


def answers(graph, **options):
    question = nearpath.ask(graph, mass="mass", **options)
    return question.info(), list(question.list(20)), list(question.sample(5)), question.export()


@pytest.mark.parametrize("form", [dict, pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize(
    ("labels", "weights"),
    [
        (np.int8([5, 3, 7, 0, 1, 6, 2, 4]), lambda w: (w * 10).astype("u2")),
        (np.int64([2**63 - 1, -(2**63), -1, 0, 10**12, 7, 41, 42]), lambda w: w / 7),
        (np.float32(np.arange(8) * 100), np.float32),
        (np.arange(8, dtype="u8"), lambda w: np.where(w > 2.5, np.inf, w)),
    ],
)
def test_arrays_and_objects_agree(form, labels, weights, monkeypatch):
    tails, heads, tenths = map(np.array, zip(*random_edges(1)))
    columns = [labels[tails], labels[heads], weights(tenths), tenths[::-1]]
    objects = [[*map(int, ends)] for ends in columns[:2]] + [[*map(str, c)] for c in columns[2:]]
    wanted = answers(dict(zip(NAMES, objects)), source=int(labels[1]))
    monkeypatch.delattr(nearpath._native, "build")
    assert answers(form(dict(zip(NAMES, columns))), source=labels[1]) == wanted


@pytest.mark.parametrize(("kind", "bits"), [(np.float64, np.uint64), (np.float32, np.uint32)])
def test_a_float_is_the_decimal_that_it_prints_as(kind, bits):
    rng = np.random.default_rng(1)
    for exponent in range(-30, 30, 3):
        weights = ((1 + rng.random(100)) * 10.0**exponent).astype(kind)
        columns = (
            np.zeros(100, bits),
            np.ones(100, bits),
            weights.astype(weights.dtype.newbyteorder()),
        )
        found = [path.length for path in nearpath.list(columns)]
        assert found == sorted(Decimal(str(weight)) for weight in weights)


def test_vertices_are_found_as_python_would():
    columns = np.array([1, 2]), np.array([2, 3]), np.array([2**63, 1], "u8")
    assert nearpath.count(columns, orient="columns").optimum == 2**63 + 1
    assert nearpath.count(columns[:2], 2.0, np.int8(3)).optimum == 1
    for absent in ("2", 2.5, np.nan, (8, 9), 4):
        with pytest.raises(nearpath.UsageError, match="not a vertex"):
            nearpath.count(columns[:2], absent)


def test_the_gil_is_released_while_the_graph_is_built(monkeypatch):
    """With a long switch interval, the other thread can run during the call only if it lets go."""
    size = 10**6
    build, started, ran, seen = nearpath._native.build_arrays, threading.Event(), [], []

    def watched(*arguments):
        started.set()
        while not ran and len(seen) < 100:
            seen.append(build(*arguments) and bool(ran))
        return build(*arguments)

    monkeypatch.setattr(nearpath._native, "build_arrays", watched)
    other = threading.Thread(target=lambda: ran.append(started.wait()))
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        nearpath.ask((np.arange(size) % 9, np.full(size, 9), np.ones(size)))
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert seen[-1]


def test_many_sources():
    leaves = np.arange(300) * 3 - 100
    assert nearpath.count((leaves, np.full(300, 1)), source=leaves[::2]) == 150
