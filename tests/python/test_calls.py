"""The signatures of the verbs, what their keywords accept, and the command as a module."""

import inspect
import random
import signal
import subprocess
import sys
import typing
from decimal import Decimal
from fractions import Fraction

import nearpath
import networkx as nx
import numpy as np
import pytest
from brute import chain

VERBS = ["count", "info", "profile", "threshold", "list", "sample", "edges", "robust", "export"]
BUILDING = {"weight", "mass", "vertex_weight", "missing", "undirected", "ends", "orient"}
EDGES = [(0, 1, 1, 2), (1, 2, 1, 1), (1, 2, 2, 2), (2, 3, 1, 1), (0, 2, 5, 1), (1, 3, 7, 1)]


def check_keywords(function, wanted):
    hints, parameters = typing.get_type_hints(function), inspect.signature(function).parameters
    assert all(one.kind is not one.VAR_KEYWORD for one in parameters.values())
    for name in wanted:
        assert hints[name] == typing.get_type_hints(nearpath.Options)[name]
        assert f"\n    {name}: " in function.__doc__


@pytest.mark.parametrize("verb", [*VERBS, "ask", "records"])
def test_every_keyword_is_a_typed_and_described_parameter(verb):
    check_keywords(getattr(nearpath, verb), nearpath.Options.__annotations__)
    if verb in VERBS:
        check_keywords(
            getattr(nearpath.Question, verb), {*nearpath.Options.__annotations__} - BUILDING
        )


def test_source_and_target_by_position():
    question = nearpath.ask(EDGES, source=1, target=3)
    assert nearpath.count(EDGES, 1, 3) == nearpath.ask(EDGES, 1, 3).count() == question.count() == 3
    assert nearpath.info(EDGES, 1, 3) == question.info()
    assert nearpath.edges(EDGES, 1, target=3) == question.edges()
    assert nearpath.export(EDGES, 1, 3) == question.export()
    assert nearpath.threshold(EDGES, 1, 3, count=3).upper == 7
    assert nearpath.profile(EDGES, 1, 3, points=2) == question.profile(2)
    assert list(nearpath.list(EDGES, 1, 3)) == list(question.list())
    assert list(nearpath.list(EDGES, 1, 3, 2)) == list(question.list(2))
    assert list(nearpath.sample(EDGES, 1, 3, n=9)) == list(question.sample(9))
    assert list(nearpath.sample(EDGES, 2, n=1)) == list(nearpath.sample(EDGES, source=2))
    assert next(nearpath.list([("a", "b"), ("b", "c")], "b")).vertices == ("b", "c")
    assert nearpath.robust(EDGES, 1, 2, weight=[1, 2]).path.vertices == (1, 2)
    assert nearpath.robust(EDGES, 0, 1, weight=[1, 2]).path.vertices == (0, 1)
    with pytest.raises(TypeError, match="multiple values"):
        nearpath.list(EDGES, 1, 3, source=0)
    with pytest.raises(TypeError, match="at most"):
        nearpath.list(EDGES, 1, 3, 2, 2)


def test_one_number_after_the_graph_is_the_verbs_own():
    assert [path.vertices[0] for path in nearpath.list(EDGES, 2)] == [0, 0]
    assert [path.vertices[0] for path in nearpath.sample(EDGES, np.int64(2), source=1)] == [1, 1]
    assert len(nearpath.profile(EDGES, 2)) == 2
    wanted = nearpath.robust(EDGES, weight=[1, 2], points=3, additive=True)
    assert nearpath.robust(EDGES, 3, True, weight=[1, 2]) == wanted
    with pytest.warns(nearpath.InputWarning, match="source="):
        assert nearpath.robust(EDGES, 3, 1, weight=[1, 2]) == wanted


ITERABLES = [tuple, frozenset, iter, np.array, dict.fromkeys, lambda v: dict(enumerate(v)).values()]


@pytest.mark.parametrize("kind", [*ITERABLES, lambda _: range(2)])
def test_any_iterable_of_vertices(kind):
    text = "source,target\n" + "".join(f"{u},{v}\n" for u, v, *_ in EDGES)
    for graph in (EDGES, np.array(EDGES), text.encode()):
        question = nearpath.ask(graph, kind([0, 1]), np.array(3))
        assert question.count() == question.count() == 7
        assert nearpath.count(question.export().encode()) == 7
        assert nearpath.count(graph, via=kind([0, 1])) == 3


def test_a_tuple_is_one_vertex_if_the_graph_has_it():
    graph = nx.DiGraph([((0, 1), "t"), (0, "t"), (1, "t")])
    for source in (graph, nearpath.export(graph).encode()):
        assert nearpath.count(source, (0, 1)) == 1
        assert nearpath.count(source, (1, 0)) == 2
        with pytest.raises(ValueError, match=r"\(8, 9\)"):
            nearpath.count(source, (8, 9))


def test_settings_of_any_type():
    def bounds(**options):
        found = nearpath.count(chain(300, 0, 1), max=np.int32(140), method="spectral", **options)
        return found.lower, found.upper

    wanted = bounds(eps=0.25)
    for eps in ("25%", "0.25", Fraction(1, 4), Decimal("0.25"), np.float32(0.25)):
        assert bounds(eps=eps, threads=np.int8(1), confidence="99%") == wanted
    assert bounds(eps="0.01%") != wanted
    assert nearpath.count(EDGES, weight=[1, 2], max=(limit for limit in (4, 4))) == 1
    with pytest.raises(nearpath.UsageError, match="eps='much%'"):
        nearpath.count(EDGES, eps="much%")


@pytest.mark.parametrize("kind", [np.random.default_rng, np.random.RandomState, random.Random])
def test_seeds(kind):
    graph = chain(40, 0, 1)
    assert list(nearpath.sample(graph)) == list(nearpath.sample(graph, seed=np.int64(1)))
    question = nearpath.ask(graph, seed=kind(5))
    first, second = next(question.sample()), next(question.sample())
    assert first != second
    assert first == next(nearpath.sample(graph, seed=kind(5)))
    assert next(question.sample(seed=7)) == next(nearpath.sample(graph, seed=7))


def test_the_module_is_the_command():
    command = [sys.executable, "-m", "nearpath"]
    version = subprocess.check_output([*command, "--version"], text=True)
    assert version.split() == ["nearpath", nearpath.__version__]
    assert subprocess.run([*command, "count", "--no-such"], capture_output=True).returncode == 2
    # A reader that leaves ends it as it would the command itself, without a word.
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([*command, "list", "-"], text=True, **pipes) as listing:
        listing.stdin.write("".join(f"{u} {v} {w}\n" for u, v, w in chain(60, 0, 1)))
        listing.stdin.close()
        assert listing.stdout.readline()
        listing.stdout.close()
        assert listing.wait() in (0, -signal.SIGPIPE)
        assert "Traceback" not in listing.stderr.read()
