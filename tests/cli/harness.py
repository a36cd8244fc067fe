"""What the tests of the command share. $NEARPATH is the program."""

import json
import os
import pty
import random
import signal
import subprocess
import sys
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
NEARPATH = Path(os.environ.get("NEARPATH", SOURCE / "build" / "nearpath")).resolve()
PATIENCE = 600  # seconds after which a command is taken to hang

VERBS = ["count", "info", "profile", "threshold", "list", "sample", "edges", "robust", "export"]

# Nothing finishes this on subsets(300): it takes some 10^10 draws.
ENDLESS = ["--max", "6e10", "--method", "sampling", "--eps", "1e-4"]


def run(*arguments, stdin="", **options):
    """The finished process, whose output must be valid UTF-8."""
    return subprocess.run(
        [NEARPATH, *map(str, arguments)],
        input=stdin,
        encoding="utf-8",
        timeout=PATIENCE,
        check=False,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
    )


def start(*arguments, **options):
    return subprocess.Popen(
        [NEARPATH, *map(str, arguments)],
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options},
    )


def on_terminal(*arguments, until=None, locale="C.UTF-8"):
    """The exit status and what a terminal receives. Ctrl-C comes once `until` has appeared."""
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "LC_ALL": locale}
    with start(*arguments, stdout=terminal, stderr=terminal, env=environment) as process:
        os.close(terminal)
        seen = b""
        try:
            while piece := os.read(screen, 1 << 16):
                seen += piece
                if until and until.encode() in seen:
                    process.send_signal(signal.SIGINT)
                    until = None
        except OSError:  # how Linux says that the other side has closed
            pass
    os.close(screen)
    return process.returncode, seen.decode().replace("\r\n", "\n")


def strict_json(line):
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")

    return json.loads(line, parse_constant=refuse)


def chain(*stages):
    """Parallel edges in series: a path takes one weight, or tuple of weights, from each stage."""
    return "".join(
        f"v{i} v{i + 1} {' '.join(map(str, w)) if isinstance(w, tuple) else w}\n"
        for i, stage in enumerate(stages)
        for w in stage
    )


def subsets(items, weights=1):
    """A chain of 2^items paths whose lengths hardly ever tie."""
    draw = random.Random(1).randrange
    return chain(
        *([(0,) * weights, tuple(draw(10**9) for _ in range(weights))] for _ in range(items))
    )


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def data(self, name):
        """A public data file; skips the test where there is none."""
        path = Path(os.environ.get("NEARPATH_DATA", "no data folder")) / name
        if not path.exists():
            self.skipTest(f"$NEARPATH_DATA has no {name}")
        return path

    def generated(self, *arguments):
        """A graph from the generator of the benchmarks."""
        path = self.folder / ("_".join(map(str, arguments)) + ".txt")
        if not path.exists():
            with path.open("w") as file:
                generator = [sys.executable, SOURCE / "bench" / "graphs.py"]
                subprocess.run([*generator, *map(str, arguments)], stdout=file, check=True)
        return path

    def finish(self, *arguments, status=0, **options):
        done = run(*arguments, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def text(self, *arguments, **options):
        return self.finish(*arguments, **options).stdout

    def answers(self, *arguments, **options):
        lines = self.text(*arguments, "--json", **options).splitlines()
        return [strict_json(line) for line in lines]

    def answer(self, *arguments, **options):
        (only,) = self.answers(*arguments, **options)
        return only

    def rows(self, *arguments, **options):
        """The answer for a person, by label."""
        lines = self.text(*arguments, **options).splitlines()
        return {label: value.strip() for label, _, value in (x.partition("  ") for x in lines)}

    def refusal(self, status, *arguments, **options):
        done = self.finish(*arguments, status=status, **options)
        self.assertEqual(done.stdout, "")
        return done.stderr

    def assert_holds(self, interval, count):
        self.assertLessEqual(Decimal(interval["lower"]), count)
        self.assertGreaterEqual(Decimal(interval["upper"]), count)
