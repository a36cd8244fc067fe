"""Keeping to limits

Each piece of work would run far past the limit. The figures are the time or the peak memory of the
whole process over what was allowed; work that ends or gives up early is below 1. Ctrl-C has to wait
for Graphviz to take apart the DOT graph that it has read so far. The last table shows how soon an
input past the readers' limits is refused.
"""

from __future__ import annotations

import random
import zlib
from collections.abc import Callable
from pathlib import Path

from harness import Bench, Command, Entry, Graph, Section, Target, deadline, worst
from report import duration, figure, table

SECONDS = 1.5
MEBIBYTES = 64
CAP = 20
FINE = ["--eps", 1e-7]
STOPPED = ("not converged", "memory")


def hard_questions(bench: Bench) -> dict[str, Command]:
    """Each takes far longer than SECONDS."""
    grid = bench.file(bench.fit(Graph("grid", 300)))
    large = bench.file(bench.fit(Graph("grid", 1000)))
    pair = bench.file(bench.fit(Graph("grid", 100, None, 2)))
    near = [grid, "--within", "50%", *FINE]
    both = [pair, "--weight", "1,2", "--within", "20%", *FINE]
    questions: dict[str, Command] = {}
    for method in ("auto", "exact", "staircase", "spectral", "sampling"):
        questions[f"count by {method}"] = ["count", *near, "--method", method]
        questions[f"count by {method}, two limits"] = ["count", *both, "--method", method]
    draw = random.Random(1)
    size = 30 if bench.quick else 30_000
    letters = ("".join(draw.choices("ACGT", k=size)) for _ in range(2))
    fasta = [bench.scratch(f"{name}.fa", f">{name}\n{text}\n") for name, text in zip("ab", letters)]
    statements = (f"{n} -> {n + 1} [weight={n % 7}];\n" for n in range(20 * size))
    dot = bench.scratch("chain.dot", f"digraph {{\n{''.join(statements)}}}\n")
    return questions | {
        "count in a window": ["count", *near, "--min", "2.1e11"],
        "count, 2 million edges": ["count", large, "--within", "50%", *FINE],
        "profile": ["profile", *near],
        "threshold": ["threshold", grid, "--count", "1e100", *FINE],
        "list": ["list", *near, "-n", 100 if bench.quick else 10**9],
        "list, two limits": ["list", *both, "-n", 100 if bench.quick else 10**9],
        "sample": ["sample", *near, "-n", 100 if bench.quick else 10**9],
        "sample by exact": ["sample", *near, "--method", "exact"],
        "edges": ["edges", *near],
        "edges by exact": ["edges", *near, "--method", "exact"],
        "edges, 2 million edges": ["edges", large, "--within", "50%"],
        "robust": ["robust", pair, "--weight", "1,2", *FINE],
        "export, 2 million edges": ["export", large],
        "align": ["count", "--as", "align", *fasta, "--within", 20],
        "reading DOT": ["count", dot],
    }


def gzip_bomb(path: Path) -> None:
    packer = zlib.compressobj(wbits=31)
    member = packer.compress(b"a b 1\n" * (1 << 21)) + packer.flush()
    path.write_bytes(member * 1000)


def text_file(text: str) -> Callable[[Path], object]:
    return lambda path: path.write_text(text)


EXCESSES: dict[str, tuple[str, Callable[[Path], object]]] = {
    "a header that claims 10^12 vertices": ("claim.gr", text_file(f"p sp {10**12} 1\na 1 2 3\n")),
    "a header that claims 10^9 of them": ("claim.gr", text_file(f"p sp {10**9} 1\na 1 2 3\n")),
    "the weight 1e999999999": ("power.txt", text_file("a b 1e999999999\n")),
    "a weight of a million digits": ("digits.txt", text_file(f"a b {'7' * 10**6}\n")),
    "a line of 100 MB": ("line.txt", lambda path: path.write_text("a" * 10**8)),
    "JSON nested a million deep": ("deep.json", text_file('{"edges":' + "[" * 10**6)),
    "DOT nested a million deep": ("deep.dot", text_file("digraph " + "{" * 10**6)),
    "gzip data that expands to 12 GB": ("bomb.txt.gz", gzip_bomb),
}


def refusals(bench: Bench, section: Section) -> None:
    lines, times = [], []
    for name, (file, write) in EXCESSES.items():
        path = bench.folder / file
        write(path)
        entry = bench.once(name, [bench.build / "nearpath", "count", path], CAP, keep=False)
        path.unlink()
        if not entry.outcome.startswith("failed (1)"):
            bench.faults.append(f"{name} is not refused as bad input: {entry.outcome}")
        lines.append([name, duration(entry.seconds), f"{figure(entry.peak / 1e6)} MB"])
        times.append(deadline(name, 2, Entry(name, "ok", entry.seconds)))
    section.remarks.append(table(["input", "refused after", "peak memory"], lines))
    section.targets.append(worst("refusing an input past the limits", 2, times))


def summary(ratios: dict[str, list[Target]]) -> str:
    worsts = {way: max(runs, key=lambda run: run.measured or 0) for way, runs in ratios.items()}
    cells = [f"{run.measured:.2f} ({run.name})" for run in worsts.values()]
    return table(list(worsts), [cells])


def run(bench: Bench) -> Section:
    section = Section()
    seconds = 0.2 if bench.quick else SECONDS
    signalled = ["timeout", "--preserve-status", "--signal", "INT", seconds]
    ways: dict[str, tuple[Command, Command]] = {
        f"--time-limit {seconds}": ([], ["--time-limit", seconds]),
        f"Ctrl-C after {seconds} s": (signalled, []),
        f"--max-memory {MEBIBYTES}M": ([], ["--max-memory", f"{MEBIBYTES}M", "--time-limit", 4]),
    }
    ratios: dict[str, list[Target]] = {way: [] for way in ways}
    lines = []
    for name, words in hard_questions(bench).items():
        lines.append([name])
        for way, (before, after) in ways.items():
            entry = bench.once(way, [*before, bench.build / "nearpath", *words, *after], CAP, False)
            if not entry.ok and entry.outcome not in STOPPED:
                bench.faults.append(f"{name}, {way}: {entry.outcome}")
            ratio = entry.peak / (MEBIBYTES << 20) if "memory" in way else entry.seconds / seconds
            ratios[way].append(Target(name, 1.1, ratio, ceiling=True))
            lines[-1].append(f"{ratio:.2f}")
    section.remarks.append(table(["work", *ways], lines))
    section.summary = summary(ratios)
    section.targets += [worst(f"{way}: used over allowed", 1.1, ratios[way]) for way in ways]
    refusals(bench, section)
    return section
