"""Shows that the tests notice a certificate with a term left out.

Each mutation is applied to a copy of the source, and the named test must then fail.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# what is left out, the file, the text, its replacement, the test that must fail
MUTATIONS = [
    (
        "the aliases",
        "src/engines/spectral/alias.c",
        "return np_bound_multiply(first, series, NP_UP);",
        "return np_bound_scale(np_bound_multiply(first, series, NP_UP), 0, NP_UP);",
        "test_audit",
    ),
    (
        "the pruned mass",
        "src/engines/spectral/dag/paths.c",
        "partition->lost = self->pruned.lost;",
        "",
        "test_audit",
    ),
    (
        "the kernel's rounding error",
        "src/engines/spectral/dag/transform.c",
        "return cut->rounding + 1.02 * NP_TURN_ERROR * frequency * cut->depth + 0x1p-400;",
        "return 0 * frequency * cut->depth;",
        "test_spectral",
    ),
    (
        "the bound on a faded frequency",
        "src/engines/spectral/dag/kernel.h",
        "= sqrt(squares[i / LANES][i % LANES]) + error;",
        "= error;",
        "test_spectral",
    ),
    (
        "the tilt's rounding error",
        "src/engines/tilt/tilt.c",
        "double error = path_error(problem, rates);",
        "double error = 0;",
        "test_spectral",
    ),
    (
        "the margin of rounded weights",
        "src/graph/scale.c",
        "convert(problem, weight, scale, column) * problem->depth;",
        "convert(problem, weight, scale, column) * 0;",
        "test_audit",
    ),
]


def passes(copy, test):
    subprocess.run(
        ["cmake", "--build", copy / "build", "--parallel", "2", "--target", test],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    return subprocess.run([copy / "build/tests" / test], capture_output=True).returncode == 0


def main():
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "source"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git", "build", "build-*"))
        options = ["-DNEARPATH_TESTS=ON", "-DNEARPATH_FORMATS=OFF", "--log-level=WARNING"]
        subprocess.run(["cmake", "-S", copy, "-B", copy / "build", *options], check=True)
        for test in sorted({mutation[-1] for mutation in MUTATIONS}):
            if not passes(copy, test):
                sys.exit(f"{test} fails with nothing left out")
        for what, name, old, new, test in MUTATIONS:
            source = (copy / name).read_text()
            if source.count(old) != 1:
                sys.exit(f"{name} no longer holds, exactly once: {old}")
            (copy / name).write_text(source.replace(old, new))
            unnoticed = passes(copy, test)
            (copy / name).write_text(source)
            print(f"without {what}: {test} {'STILL PASSES' if unnoticed else 'fails, as it must'}")
            missed += unnoticed
    sys.exit(missed > 0)


if __name__ == "__main__":
    main()
