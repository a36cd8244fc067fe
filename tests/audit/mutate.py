"""Shows that the tests notice a certificate with a term left out.

Each mutation is applied to a copy of the source, and the named test must then fail. With
arguments, only the mutations of files whose path holds one of them are tried.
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
        "src/engines/tilt/factors.c",
        "double error = path_error(problem, rates);",
        "double error = 0;",
        "test_spectral",
    ),
    (
        "the margin of rounded weights",
        "src/graph/scale.c",
        "margin = worst * problem->depth;",
        "margin = worst * 0;",
        "test_audit",
    ),
    (
        "the error of the conductances",
        "src/engines/laplacian/circuit.c",
        "return 1.02 * (roundings + 4) * NP_ROUNDOFF;",
        "return 0 * roundings;",
        "test_determinants",
    ),
    (
        "the dropped edges of a dense graph",
        "src/engines/laplacian/circuit.c",
        "1.001 * expm1(circuit->dropped)",
        "0",
        "test_determinants",
    ),
    (
        "the rounding of a real determinant",
        "src/engines/laplacian/fronts.c",
        "plan->real_error = 1.01 *",
        "plan->real_error = 0 *",
        "test_determinants",
    ),
    (
        "the rounding of the complex terms",
        "src/engines/laplacian/fronts.c",
        "1.1 * NP_ROUNDOFF * (most_additions",
        "0 * NP_ROUNDOFF * (most_additions",
        "test_determinants",
    ),
    (
        "the error of the trees' phases",
        "src/engines/laplacian/frequencies.c",
        "+ phase * exp(plan->real_error)",
        "+ 0 * phase",
        "test_determinants",
    ),
    (
        "the radius of a dismissed frequency",
        "src/engines/laplacian/frequencies.c",
        "(1 + 1e-12) * exp(error - fmin(fmax(decays[i], 0), 600))",
        "decays[i] < enough",
        "test_determinants",
    ),
    (
        "the error of the pairs' angles",
        "src/engines/laplacian/pairs.c",
        "1.01 * blur * couplings",
        "0 * blur * couplings",
        "test_determinants",
    ),
    (
        "the penalty for vertices that are no leaves",
        "src/engines/laplacian/pairs.c",
        "decays[i] = -pairs->penalty;",
        "decays[i] = 0;",
        "test_determinants",
    ),
    (
        "the error of a coupling",
        "src/engines/laplacian/pairs.c",
        "fmax(sum - error, 0)",
        "fmax(sum - 0 * error, 0)",
        "test_determinants",
    ),
    (
        "the error of a real share",
        "src/engines/laplacian/elimination.h",
        "24 * plan->backward_error",
        "0",
        "test_determinants",
    ),
    (
        "the rounding of the complex reverse pass",
        "src/engines/laplacian/frequencies.c",
        "+ inflation * pass->reverse_error[lane]",
        "+ 0 * inflation",
        "test_determinants",
    ),
    (
        "the singular value that an edge takes away",
        "src/engines/laplacian/pairs.h",
        "#define NP_EDGE_FACTOR 1.65",
        "#define NP_EDGE_FACTOR 1.0",
        "test_determinants",
    ),
    (
        "the aliases of the shares",
        "src/engines/laplacian/shares.c",
        "aliased = 1.001 *",
        "aliased = 0 *",
        "test_laplacian",
    ),
    (
        "the aliases in a DAG's shares",
        "src/engines/spectral/dag/shares.c",
        ".aliased = 1.001 *",
        ".aliased = 0 *",
        "test_edge_shares",
    ),
    (
        "the pruned mass in a DAG's shares",
        "src/engines/spectral/dag/shares.c",
        ".lost = 1.001 *",
        ".lost = 0 *",
        "test_edge_shares",
    ),
    (
        "the error of an edge's sums",
        "src/engines/spectral/dag/share_bounds.h",
        "(own, margin.error,",
        "(own, 0,",
        "test_edge_shares",
    ),
    (
        "the second error in the sums without an edge",
        "src/engines/spectral/dag/share_bounds.h",
        "2 * margin.error",
        "margin.error",
        "test_edge_shares",
    ),
    (
        "the tilt's rounding error in a share",
        "src/engines/spectral/dag/share_bounds.h",
        "margin.uneven * high",
        "high",
        "test_edge_shares",
    ),
    (
        "the rounding error of the passes by edge",
        "src/engines/spectral/dag/edge_sums.c",
        "pass_radius(work, j), 1.01)",
        "0 * pass_radius(work, j), 0)",
        "test_edge_shares",
    ),
    (
        "the radius of a frequency that fades for every edge",
        "src/engines/spectral/dag/edge_sums.c",
        "j, faded_radius(work, index, i), 0)",
        "j, 0, 0)",
        "test_edge_shares",
    ),
    (
        "the bound from the source",
        "src/engines/spectral/dag/edge_sums.c",
        "fmax(work->bounds[0][block].radius[place],",
        "fmax(0,",
        "test_edge_shares",
    ),
    (
        "the bound from the target",
        "src/engines/spectral/dag/edge_sums.c",
        "mirrored = work->bounds[1][block].radius[place];",
        "mirrored = 0;",
        "test_edge_shares",
    ),
    (
        "the gap between the two cuts",
        "src/engines/spectral/dag/edge_sums.c",
        "problem->vertex_count - 1 - steps);",
        "problem->vertex_count + 0 * steps);",
        "test_edge_shares",
    ),
    (
        "the doubt of rounded weights in certified shares",
        "src/planning/shares.c",
        "doubt > 0 || problem->mass_error > 0",
        "problem->mass_error > 0",
        "test_edges",
    ),
    (
        "the rare vertices in the pruned mass",
        "src/engines/tilt/prune.c",
        "dropped += visit;",
        "",
        "test_large",
    ),
]


def passes(copy, test):
    subprocess.run(
        ["cmake", "--build", copy / "build", "--parallel", "2", "--target", test],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    return subprocess.run([copy / "build/tests" / test], capture_output=True).returncode == 0


def count_unnoticed(copy, mutations):
    for test in sorted({mutation[-1] for mutation in mutations}):
        if not passes(copy, test):
            sys.exit(f"{test} fails with nothing left out")
    missed = 0
    for what, name, old, new, test in mutations:
        source = (copy / name).read_text()
        if source.count(old) != 1:
            sys.exit(f"{name} no longer holds, exactly once: {old}")
        (copy / name).write_text(source.replace(old, new))
        try:
            unnoticed = passes(copy, test)
        finally:
            (copy / name).write_text(source)
        print(f"without {what}: {test} {'STILL PASSES' if unnoticed else 'fails, as it must'}")
        missed += unnoticed
    return missed


def main():
    parts = sys.argv[1:] or [""]
    chosen = [mutation for mutation in MUTATIONS if any(part in mutation[1] for part in parts)]
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "source"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git", "build", "build-*"))
        options = ["-DNEARPATH_TESTS=ON", "-DNEARPATH_FORMATS=OFF", "--log-level=WARNING"]
        subprocess.run(["cmake", "-S", copy, "-B", copy / "build", *options], check=True)
        sys.exit(count_unnoticed(copy, chosen) > 0)


if __name__ == "__main__":
    main()
