"""Threads, signals and forks. What could crash or hang runs in a process of its own."""

import collections
import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nearpath
from brute import grid

PRELUDE = """
import multiprocessing, os, signal, threading, time
import nearpath
from brute import chain, grid
"""
MOTIFS = b"".join(b">m%d\n8 0\n0 %d\n1 0\n0 1\n" % (index, index) for index in range(200))


def run(program):
    """The output of a program that must end well. The timeout only keeps a failure from hanging."""
    folders = [str(Path(nearpath.__file__).parents[1]), str(Path(__file__).parent)]
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", PRELUDE + textwrap.dedent(program)],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(folders)},
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def drained_by_threads(iterator):
    with ThreadPoolExecutor(3) as pool:
        return [item for part in pool.map(list, [iterator] * 3) for item in part]


def test_threads_share_the_paths_of_one_iterator():
    question = nearpath.ask(grid(12), within="60%")
    for stream in (question.list, question.sample):
        alone = collections.Counter(path.edges for path in stream(1500))
        assert collections.Counter(path.edges for path in drained_by_threads(stream(1500))) == alone


def test_threads_share_one_reader():
    records = drained_by_threads(nearpath.records(nearpath.motif(MOTIFS)))
    assert sorted(record.name for record in records) == sorted(f"m{index}" for index in range(200))


def test_threads_use_one_record_in_every_way():
    def ask():
        return nearpath.ask(nearpath.align("GATTACAGATTACA", "GATACAGTTACCA"), within=6)

    def answers(question):
        return list(question.list(30)), question.export(), question.count(), question.edges()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(answers, [ask()] * 12)) == [answers(ask())] * 12


def test_closing_an_endless_stream_under_other_threads():
    program = """
    for _ in range(10):
        paths = nearpath.sample(chain(200, 0, 1), None, max=90)
        started = threading.Semaphore(0)
        def draw(paths):
            for path in paths:
                assert path.length <= 90
                started.release()
        threads = [threading.Thread(target=draw, args=[paths]) for _ in range(3)]
        for thread in threads:
            thread.start()
        for _ in range(20):
            started.acquire()
        paths.close()
        del paths
        for thread in threads:
            thread.join()
    print("closed")
    """
    assert run(program) == ["closed"]


def test_a_signal_handler_that_enters_the_iterator_is_refused():
    program = """
    paths = nearpath.sample(chain(200, 0, 1), None, max=90)
    refused = []
    def handler(number, frame):
        try:
            next(paths)
        except ValueError:
            refused.append(number)
    signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
    while len(refused) < 10:
        next(paths)
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(next(paths).length <= 90)
    """
    assert run(program) == ["True"]


def test_the_interpreter_ends_under_a_counting_daemon():
    program = """
    question = nearpath.ask(grid(30), within="50%", eps=1e-9, method="sampling", threads=2)
    threading.Thread(target=question.count, daemon=True).start()
    class Slow:
        def __del__(self, sleep=time.sleep):
            sleep(0.2)
    slow = Slow()
    time.sleep(0.2)
    """
    assert run(program) == []


def test_a_forked_child_counts_after_its_parent():
    program = """
    question = nearpath.ask(grid(30), within="50%", eps=1e-3, method="spectral", threads=2)
    def count(_):
        return question.count(), len(os.listdir("/proc/self/task"))
    first = count(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        children = pool.map_async(count, range(2)).get(100)
    print(first[1], children == [first] * 2, count(0)[0] == first[0])
    """
    assert run(program) == ["2", "True", "True"]


def test_a_fork_while_other_threads_read_and_draw():
    program = """
    dot = ("digraph {" + "".join(f"{u} -> {v};" for u, v, _ in grid(30)) + "}").encode()
    paths = nearpath.sample(chain(200, 0, 1), None, max=90)
    def repeat(work):
        while True:
            work()
    for work in (lambda: nearpath.ask(dot), lambda: next(paths)):
        threading.Thread(target=repeat, args=[work], daemon=True).start()
    for _ in range(5):
        time.sleep(0.01)
        child = os.fork()
        if child == 0:
            signal.alarm(60)
            try:
                next(paths)
            except ValueError:
                pass  # a thread that the child lacks was in it
            os._exit(nearpath.count(b"digraph {s -> a; a -> t; s -> t}").lower)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
    """
    assert run(program) == ["2"] * 5
