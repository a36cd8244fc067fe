#!/usr/bin/env python3
"""repair_wheel.py WHEEL FOLDER: writes a manylinux wheel that carries its libraries and licences.

auditwheel copies the libraries in. The licences come from the system's packages, through dpkg or
rpm. The tools of wheel-requirements.txt must be on the PATH.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# The manylinux policies count on the system for these, but small container images lack Expat.
ALSO_CARRIED = ("libexpat.so.1", "libz.so.1")
# auditwheel's own launcher looks in the main folder of packages only, so it fails under --user.
LAUNCHER = "#!python\nfrom nearpath.__main__ import main\n\nmain()\n"


def run(*words: object) -> str:
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{done.stderr}repair_wheel.py: {' '.join(map(str, words))} failed")
    return done.stdout


def only(folder: Path, pattern: str) -> Path:
    (found,) = folder.glob(pattern)
    return found


def unpacked(wheel: Path, folder: Path) -> Path:
    run("wheel", "unpack", wheel, "--dest", folder)
    return only(folder, "*")


def packed(tree: Path, folder: Path) -> Path:
    folder.mkdir()
    run("wheel", "pack", tree, "--dest-dir", folder)
    return only(folder, "*.whl")


def system_libraries(program: Path) -> dict[str, Path]:
    """The file behind each name that the program loads."""
    found = re.findall(r"(\S+) => (/\S+)", run("ldd", program))
    return {name: Path(path).resolve() for name, path in found}


def debian_licence(library: Path) -> tuple[str, list[Path]]:
    # dpkg may know the file under /lib or under /usr/lib.
    package = run("dpkg-query", "--search", f"*/{library.name}").partition(": ")[0]
    origin = run("dpkg-query", "-W", "-f", "${source:Package} ${source:Version}", package)
    notice = Path("/usr/share/doc", package.partition(":")[0], "copyright")
    cited = re.findall(r"/usr/share/common-licenses/[\w.+-]*\w", notice.read_text(errors="replace"))
    return origin, [notice, *filter(Path.exists, map(Path, set(cited)))]


def rpm_licence(library: Path) -> tuple[str, list[Path]]:
    """Any package that was built from the same source may be the one with the licence."""
    origin = run("rpm", "-qf", "--qf", "%{SOURCERPM}", library)
    pairs = map(str.split, run("rpm", "-qa", "--qf", r"%{NAME} %{SOURCERPM}\n").splitlines())
    names = [name for name, source in pairs if source == origin]
    files = map(Path, run("rpm", "-ql", *names).splitlines())
    return origin, [one for one in files if re.search(r"(?i)/(licen[sc]e|copying)", str(one))]


def add_licences(tree: Path, libraries: dict[str, Path]) -> None:
    """Each library gets a folder with its licence, and with the name of its source package."""
    by_stem = {name.partition(".so")[0]: path for name, path in libraries.items()}
    for carried in only(tree, "*.libs").iterdir():
        stem = re.sub(r"-[0-9a-f]{8}$", "", carried.name.partition(".so")[0])
        find = debian_licence if shutil.which("dpkg-query") else rpm_licence
        origin, files = find(by_stem[stem])
        if not any(file.is_file() for file in files):
            sys.exit(f"repair_wheel.py: the system has no licence for {carried.name}")
        folder = only(tree, "*.dist-info") / "licenses" / stem
        folder.mkdir(parents=True)
        for file in filter(Path.is_file, files):
            shutil.copyfile(file, folder / file.name)
        (folder / "SOURCE").write_text(
            f"{carried.name} is the build of the source package {origin}\n"
            f"that came with this system, whose archive has the source:\n\n"
            f"{Path('/etc/os-release').read_text()}"
        )


def repair(wheel: Path, work: Path) -> Path:
    tree = unpacked(wheel, work / "plain")
    libraries: dict[str, Path] = {}
    for program in (only(tree, "nearpath/_native*.so"), only(tree, "*.data/scripts/nearpath")):
        libraries.update(system_libraries(program))
        # Under the full name of its file, no policy lists the library.
        for name in ALSO_CARRIED:
            run("patchelf", "--replace-needed", name, libraries[name].name, program)
    run("auditwheel", "repair", packed(tree, work / "renamed"), "--wheel-dir", work / "repaired")
    tree = unpacked(only(work / "repaired", "*.whl"), work / "carrying")
    add_licences(tree, libraries)
    only(tree, "*.data/scripts/nearpath").write_text(LAUNCHER)
    return packed(tree, work / "done")


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    wheel, folder = map(Path, sys.argv[1:])
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as work:
        print(shutil.copy(repair(wheel, Path(work)), folder))


if __name__ == "__main__":
    main()
