"""Run by the Python of an installed wheel. It prints nothing, unless the package or its command
takes a library other than glibc's from the system, or carries one without its licence."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nearpath

GLIBC = r"(libc|libm|libmvec|libdl|librt|libpthread)\.so\.\d+|ld-linux.*"

packages = Path(nearpath.__file__).resolve().parents[1]
carried = set((packages / "nearpath.libs").iterdir())
loaded = set()
for program in (nearpath._native.__file__, packages / "nearpath.scripts" / "nearpath"):
    listing = subprocess.check_output(["ldd", program], text=True)
    assert "not found" not in listing, listing
    found = re.findall(r"(\S+) => (\S+)", listing)
    loaded |= {Path(path).resolve() for name, path in found if not re.fullmatch(GLIBC, name)}
assert loaded == carried, loaded ^ carried

# These use zlib, the parsers of DOT, XML and JSON, and big integers.
for text in (
    b"digraph {s -> a; a -> t; s -> t}",
    b'<graphml><graph edgedefault="directed"><node id="s"/><node id="t"/>'
    b'<edge source="s" target="t"/><edge source="s" target="t"/></graph></graphml>',
    b'{"directed": true, "multigraph": true, "nodes": [{"id": 0}, {"id": 1}],'
    b' "links": [{"source": 0, "target": 1}, {"source": 0, "target": 1}]}',
):
    assert nearpath.count(text) == 2
    answer = subprocess.check_output([sys.executable, "-m", "nearpath", "list", "-"], input=text)
    assert len(answer.splitlines()) >= 2
mapped = {Path(line.split()[-1]) for line in Path("/proc/self/maps").read_text().splitlines()}
assert carried <= mapped, carried - mapped

(licences,) = packages.glob("nearpath-*.dist-info/licenses")
for library in carried:
    files = os.listdir(licences / re.sub(r"-[0-9a-f]{8}\.so.*", "", library.name))
    assert "SOURCE" in files and len(files) > 1, library
