"""A question under new keywords answers as a new question would, and so does its pickle."""

import os
import pickle
import random

import nearpath
import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from brute import random_edges

EDGES = random_edges(4)
TEXT = ("source,target,cost\n" + "".join(f"{u},{v},{w}\n" for u, v, w in EDGES)).encode()
CHOICES = {
    "source": [1, (0, 2)],
    "target": [6, [5, 7]],
    "via": [3],
    "avoid": [4, []],
    "max": [6, 7.5],
    "min": [3],
    "within": ["40%", 2],
    "eps": [0.5],
    "method": ["exact", "auto"],
    "seed": [2, 3],
}
REBUILDING = {"longest": [True, False], "efficient": [True]}


def answers(question, **options):
    found = question.count(**options)
    drawn = list(question.sample(3, **options))
    return found, list(question.list(5, **options)), drawn, question.edges(**options)


def keywords(rng, choices, lift=False):
    names = rng.sample(sorted(choices), 3)
    return {name: rng.choice(choices[name] + [None] * lift) for name in names}


@pytest.mark.parametrize("graph", [EDGES, np.array(EDGES), TEXT])
def test_new_keywords(graph):
    rng = random.Random(1)
    for _ in range(25):
        own, new = keywords(rng, CHOICES | REBUILDING), keywords(rng, CHOICES | REBUILDING, True)
        question, fresh = nearpath.ask(graph, **own), nearpath.ask(graph, **own | new)
        before = question.count()
        assert answers(question, **new) == answers(fresh), (own, new)
        assert question.count() == before
        assert answers(pickle.loads(pickle.dumps(question)), **new) == answers(fresh), (own, new)
        assert question.export(**new) == fresh.export(), (own, new)


def test_the_graph_is_built_once(monkeypatch):
    rng = random.Random(2)
    questions = [nearpath.ask(g, 0, 7, within="9%") for g in (EDGES, np.array(EDGES), TEXT)]
    for name in ("build", "build_arrays", "reader_new"):
        monkeypatch.delattr(nearpath._native, name)
    for _ in range(20):
        new = keywords(rng, CHOICES, True)
        assert len({question.count(**new).lower for question in questions}) == 1


def test_a_files_own_limits_and_subset_stay():
    for own in ({"max": 6.5}, {"efficient": True}, {"via": 3}):
        question = nearpath.ask(nearpath.export(EDGES, **own).encode(), source=0)
        wanted = nearpath.count(EDGES, source=1, min=2, **own).lower
        assert question.count(source=1, min=2) == wanted != nearpath.count(EDGES, 1, min=2).lower


def test_a_problem_takes_looser_limits():
    pair = nearpath.align("GATTACAGATTACA", "GATACAGTTACCA")
    assert nearpath.ask(pair, within=0).count(within=9) == nearpath.count(pair, within=9)
    rucksack = nearpath.knapsack([3, 5, 7, 11], capacity=12)
    assert nearpath.ask(rucksack).count(max=7) == 4


def test_an_undirected_graph_waits_for_its_structure():
    question = nearpath.ask(nx.path_graph(3))
    with pytest.raises(nearpath.InputError, match="undirected"):
        question.count()
    with pytest.raises(nearpath.UsageError, match=r"ask\(\)"):
        nearpath.ask(scipy.sparse.coo_array([[0, 1], [1, 0]])).count(of="trees")


def test_a_pickle_needs_no_function_and_no_attribute():
    graph = nx.DiGraph([(0, 1, {"km": 2, "callback": lambda: None})])
    question = nearpath.ask(graph, weight=lambda u, v, data: data["km"] * 3)
    assert pickle.loads(pickle.dumps(question)).count().optimum == 6


def test_a_question_keeps_the_values_that_it_was_given():
    for weights in (np.array([1.0, 2.0]), [1.0, 2.0]):
        question = nearpath.ask({"source": np.arange(2), "target": [1, 2], "weight": weights})
        weights[0] = 9
        assert pickle.loads(pickle.dumps(question)).count().optimum == 3


def test_a_pickle_carries_its_file(tmp_path):
    path = tmp_path / "motifs.jaspar"
    path.write_text(">one\n8 0\n0 8\n0 0\n0 0\n>two\n4 8\n4 0\n0 0\n0 0\n")
    _, second = nearpath.records(nearpath.motif(path), min=2)
    pickled = pickle.dumps(second)
    os.remove(path)
    copy = pickle.loads(pickled)
    assert (copy.name, copy.count(), next(copy.list())) == (
        "two",
        second.count(),
        next(second.list()),
    )
    assert pickle.loads(pickle.dumps(copy)).count(min=-99) > 0.9
    with pytest.raises(nearpath.ReadError, match="has changed"):
        pickle.dumps(second)
