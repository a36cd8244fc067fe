"""Errors, limits, threads and Ctrl-C."""

import gc
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import nearpath
import pytest
from brute import chain, grid

EDGE = [("s", "t", 1)]
# It would take hours. The time limit only keeps a failing test from hanging.
ENDLESS = {"within": "50%", "eps": 1e-9, "method": "sampling", "threads": 1, "time_limit": 20}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"source": "x"}, "source 'x'"),
        ({"target": []}, "empty"),
        ({"within": "much"}, "much"),
        ({"max": [1, 2]}, "one for each"),
        ({"eps": -1}, "eps"),
        ({"method": "guess"}, "spectral"),
        ({"max_memory": "lots"}, "2G"),
        ({"seed": 2**53 + 1}, "seed"),
    ],
)
def test_a_senseless_question(options, message):
    with pytest.raises(nearpath.UsageError, match=message) as caught:
        nearpath.count(EDGE, **options)
    assert isinstance(caught.value, ValueError)


def test_other_errors(tmp_path):
    with pytest.raises(TypeError, match="whithin"):
        nearpath.count(EDGE, whithin=1)
    with pytest.raises(TypeError, match="dict"):
        nearpath.count({"s": {"t": 1}})
    with pytest.raises(TypeError, match="unhashable"):
        nearpath.count([([], "t", 1)])
    with pytest.raises(FileNotFoundError):
        nearpath.count(tmp_path / "absent.csv")
    with pytest.raises(OSError, match=tmp_path.name):
        nearpath.count(tmp_path)
    with pytest.raises(nearpath.CycleError, match="loop"):
        nearpath.count([("s", "loop"), ("loop", "back"), ("back", "loop"), ("back", "t")])
    with pytest.raises(nearpath.UsageError, match="without max"):
        nearpath.threshold(EDGE, count=1, max=1)
    with pytest.raises(nearpath.UsageError, match="either"):
        nearpath.threshold(EDGE)
    with pytest.raises(MemoryError):
        next(nearpath.list(grid(100), max_memory="10K"))


def test_a_stopped_count_keeps_its_bounds_and_warns():
    edges = grid(30)
    with pytest.warns(nearpath.NotConvergedWarning, match="time") as caught:
        stopped = nearpath.count(edges, **{**ENDLESS, "time_limit": 0.05})
    assert caught[0].filename == __file__
    assert (stopped.converged, stopped.stopped) == (False, "time")
    finished = nearpath.count(edges, within="50%")
    assert stopped.lower <= finished.upper and finished.lower <= stopped.upper


@pytest.fixture
def interruptible():
    """A shell starts its background jobs with SIGINT ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_ctrl_c_from_a_thread_that_runs_meanwhile(interruptible):
    """The timer's thread can send the signal in time only if the count has released the GIL."""
    question = nearpath.ask(grid(30), **ENDLESS)
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    before = os.times().user
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        question.count()
    timer.join()
    assert os.times().user - before < ENDLESS["time_limit"] / 10
    assert question.info().depth == 58


def test_threads_share_a_question():
    text = "".join(f"{u} {v} {w}\n" for u, v, w in grid(20)).encode()
    question = nearpath.ask(text, within="30%")
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: (question.count(), list(question.list(20))), range(8)))
    assert all(answer == answers[0] for answer in answers)


def test_references_are_returned():
    vertex = object()
    before = sys.getrefcount(vertex)
    for _ in range(20):
        list(nearpath.list([*chain(3, 1, 2), (3, vertex, 1)]))
        with pytest.raises(nearpath.InputError):
            nearpath.count([(0, vertex, "x")])
    gc.collect()
    assert sys.getrefcount(vertex) == before
