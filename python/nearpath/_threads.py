"""What lets threads share the package's objects, and a forked child go on using it."""

from __future__ import annotations

import os
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from . import _native

Item = TypeVar("Item")


class ProcessLock:
    """A reentrant lock that is free in a forked child, which lacks the thread that held it."""

    def __init__(self) -> None:
        self.locks: dict[int, threading.RLock] = {}

    def __call__(self) -> threading.RLock:
        process = os.getpid()
        return self.locks.get(process) or self.locks.setdefault(process, threading.RLock())


class SharedIterator(Iterator[Item]):
    """Threads take turns at it, and each item goes to one of them."""

    def __init__(self, items: Iterable[Item]) -> None:
        # The lock cannot keep out a signal handler or a forked child. A generator does, with a
        # ValueError, where an iterator of itertools would free the frame that is running.
        self._items: Generator[Item, None, None] = (item for item in items)
        self._lock = ProcessLock()

    def __next__(self) -> Item:
        with self._lock():
            return next(self._items)

    def close(self) -> None:
        """Ends the iteration for all threads, once the item in progress is done."""
        with self._lock():
            self._items.close()


class ForkGate:
    """Makes a fork wait for the reads in progress.

    Graphviz's parser and iconv take locks of the whole process, which a child would inherit locked.
    """

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.entrance = threading.RLock()
        self.reads: set[threading.RLock] = set()

    @contextmanager
    def reading(self) -> Iterator[None]:
        read = threading.RLock()
        with read:
            try:
                with self.entrance:
                    self.reads.add(read)
                yield
            finally:
                self.reads.discard(read)

    def before_fork(self) -> None:
        _native.end_workers()
        self.entrance.acquire()
        for read in self.reads.copy():
            with read:
                pass

    def after_fork(self) -> None:
        self.entrance.release()


FORK_GATE = ForkGate()
os.register_at_fork(
    before=FORK_GATE.before_fork,
    after_in_parent=FORK_GATE.after_fork,
    after_in_child=FORK_GATE.reset,
)
