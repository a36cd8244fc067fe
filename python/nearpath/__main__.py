"""`python -m nearpath` becomes the nearpath command that came with this package."""

import os
import signal
import sys
from collections.abc import Iterator
from pathlib import Path


def commands() -> Iterator[Path]:
    """Where a wheel with its libraries has it, where CMake builds it, and where pip put it."""
    packages = Path(__file__).absolute().parents[1]
    yield packages / "nearpath.scripts" / "nearpath"
    if (packages.parent / "CMakeCache.txt").exists():
        yield packages.parent / "nearpath"
    from importlib import metadata  # slow to import, and seldom needed

    for distribution in metadata.distributions(name="nearpath", path=[str(packages)]):
        files = distribution.files or ()
        yield from (Path(file.locate()) for file in files if file.name == "nearpath")
    yield packages / "bin" / "nearpath"  # pip install --target


def main() -> None:
    command = next(filter(Path.is_file, commands()), None)
    if command is None:
        sys.exit("nearpath: the command is missing from this installation")
    # Python ignores these, and the command would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(command, ["nearpath", *sys.argv[1:]])


if __name__ == "__main__":
    main()
