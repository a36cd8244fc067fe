#!/usr/bin/env python3
"""check_layers.py [SRC]: fails if an include under src/ goes up the layers, or round in a cycle.

A module is a .c file with its .h file. The public headers lie outside src/, and any file may
include them.
"""

from __future__ import annotations

import os
import re
import sys
from collections import deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# Each program or library, with its folders from the lowest up. A file may include from its own
# folder and from those before it on the same line. It belongs to the deepest folder that is named.
LAYERS = (
    "base number graph engines precision planning structures queries",
    "base number formats/common formats/bytes formats/text formats/table formats/graph"
    " formats/parsers problems formats/query formats/plot",
    "cli mpi",
)
# Where the build looks for a header, after the folder of the file that includes it.
SEARCHED = ("", "cli")
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)[">]')


class Include(NamedTuple):
    file: Path
    line: int
    header: Path

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: includes {self.header}"


def includes(root: Path, file: Path) -> Iterator[Include]:
    """Those that name a file under the root. All paths are relative to the root."""
    for number, line in enumerate((root / file).read_text(encoding="utf-8").splitlines(), 1):
        if found := INCLUDE.match(line):
            folders = [file.parent] * (found[1] == '"') + [Path(name) for name in SEARCHED]
            for folder in folders:
                header = Path(os.path.normpath(folder / found[2]))
                if header.parts[0] != ".." and (root / header).is_file():
                    yield Include(file, number, header)
                    break


def layer(file: Path) -> str | None:
    named = {name for line in LAYERS for name in line.split()}
    return next((str(folder) for folder in file.parents if str(folder) in named), None)


def may_include(user: str, used: str) -> bool:
    orders = (line.split() for line in LAYERS)
    return any(user in order and used in order[: order.index(user) + 1] for order in orders)


def upward(found: list[Include]) -> Iterator[str]:
    for include in found:
        user, used = layer(include.file), layer(include.header)
        if user and used and not may_include(user, used):
            yield f"{include}, but {used} is not below {user}"


def shortest_cycle(start: Path, uses: dict[Path, dict[Path, Include]]) -> list[Include]:
    """The includes that lead from a module back to it, or none. A breadth-first search."""
    routes: dict[Path, list[Include]] = {start: []}
    waiting = deque([start])
    while waiting:
        module = waiting.popleft()
        for used, include in uses.get(module, {}).items():
            if used == start:
                return [*routes[module], include]
            if used not in routes:
                routes[used] = [*routes[module], include]
                waiting.append(used)
    return []


def cycles(found: list[Include]) -> Iterator[str]:
    """Enough cycles to show every module that lies on one."""
    uses: dict[Path, dict[Path, Include]] = {}
    for include in found:
        user, used = include.file.with_suffix(""), include.header.with_suffix("")
        if user != used:
            uses.setdefault(user, {}).setdefault(used, include)
    shown: set[Path] = set()
    for module in uses:
        if module not in shown and (cycle := shortest_cycle(module, uses)):
            shown.update(include.file.with_suffix("") for include in cycle)
            yield "\n  ".join(["a cycle of modules:", *map(str, cycle)])


def faults(root: Path) -> list[str]:
    files = sorted(path.relative_to(root) for path in root.rglob("*.[ch]"))
    if not files:
        return [f"{root} has no C files"]
    found = [include for file in files for include in includes(root, file)]
    strays = [f"{file}: its folder is not among the LAYERS" for file in files if not layer(file)]
    return [*strays, *upward(found), *cycles(found)]


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "src"
    found = faults(root)
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
