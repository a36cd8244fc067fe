"""nearpath-mpi under Open MPI, on one machine."""

import json
import os
import shutil
import subprocess
import unittest

from harness import ENDLESS, NEARPATH, PATIENCE, CommandTest, subsets

PROGRAM = NEARPATH.with_name("nearpath-mpi")
LAUNCHER = shutil.which("mpirun")
COMPILER = shutil.which("mpicc")
ENVIRONMENT = {
    **os.environ,
    "OMP_NUM_THREADS": "1",
    # Containers run tests as root, and may have fewer cores than ranks.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # The ranks talk through shared memory, not over a network.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    # Open MPI does not free all that it allocates, and one test preloads a library.
    "ASAN_OPTIONS": "detect_leaks=0:verify_asan_link_order=0",
}
# Through MPI's profiling interface, it grants the level in GRANTED, and says at the end how many
# threads the program has added. OpenMP's workers last until then.
GRANTING = r"""
#include <dirent.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static int at_start;

static int threads(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    while (readdir(tasks)) count++;
    closedir(tasks);
    return count;
}

int MPI_Init_thread(int *count, char ***arguments, int required, int *provided) {
    int level = *getenv("GRANTED") == 's' ? MPI_THREAD_SINGLE : required;
    int status = PMPI_Init_thread(count, arguments, level, provided);
    at_start = threads();
    return status;
}

int MPI_Finalize(void) {
    fprintf(stderr, "%s added %d threads\n", getenv("GRANTED"), threads() - at_start);
    return PMPI_Finalize();
}
"""


@unittest.skipUnless(PROGRAM.exists(), "nearpath-mpi is not built; see NEARPATH_MPI")
@unittest.skipUnless(LAUNCHER, "needs mpirun")
class Cluster(CommandTest):
    def setUp(self):
        super().setUp()
        self.graph = self.file("subsets.txt", subsets(300))

    def launch(self, *commands, status=0, prefixes=None):
        """Starts one rank for each command, behind the words of its prefix."""
        words = []
        for command, prefix in zip(commands, prefixes or [[]] * len(commands)):
            words += [":", "-n", "1", *prefix, PROGRAM, *map(str, command)]
        done = subprocess.run(
            [LAUNCHER, *words[1:]],
            env=ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def assert_like_one_process(self, *command, ranks=(2,), status=0):
        expected = self.text(*command, status=status)
        for count in ranks:
            with self.subTest(ranks=count, command=command):
                self.assertEqual(self.launch(*[command] * count, status=status).stdout, expected)

    def test_frequencies(self):
        question = ["--max", "6e10", "--eps", "1e-3", "--method", "spectral"]
        self.assert_like_one_process("count", self.graph, *question, "--json", ranks=(1, 2, 3))

    def test_samples(self):
        graph = self.file("three.txt", subsets(40, weights=3))
        question = ["--weight", "1,2,3", "--max", "8e9,8e9,8e9", "--method", "sampling"]
        self.assert_like_one_process("count", graph, *question, "--eps", 0.1, ranks=(2, 3))

    @unittest.skipUnless(COMPILER, "needs mpicc")
    def test_a_rank_that_may_not_have_threads_starts_none(self):
        library = self.folder / "granting.so"
        source = self.file("granting.c", GRANTING)
        subprocess.run([COMPILER, "-shared", "-fPIC", "-o", library, source], check=True)
        command = ["count", self.graph, "--max", "6e10", "--eps", "1e-3", "--method", "spectral"]
        command += ["--threads", 2]
        prefixes = [
            ["env", f"LD_PRELOAD={library}", f"GRANTED={level}"] for level in ("funneled", "single")
        ]
        done = self.launch(command, command, prefixes=prefixes)
        self.assertEqual(done.stdout, self.text(*command))
        self.assertIn("funneled added 1 threads", done.stderr)
        self.assertIn("single added 0 threads", done.stderr)
        self.assertEqual(done.stderr.count("MPI_THREAD_SINGLE"), 1)

    def test_other_verbs(self):
        self.assert_like_one_process("profile", self.graph, "--max", "6e10", "--points", 4)
        self.assert_like_one_process("sample", self.graph, "--max", "6e10", "-n", 3)

    def test_many_records_and_a_bad_one(self):
        archive = self.file("many.ark.txt", "a\n0 1 1 1,0,\n1\n\nb\n0 1 1 x,0,\n1\n\nc\n0\n\n")
        self.assert_like_one_process("count", archive, status=1)

    def lattices(self, count):
        arcs = "".join(f"{i} {i + 1} {k} {{}},0,\n" for i in range(3) for k in (1, 2))
        records = (f"u{n}\n{arcs.format(*range(n, n + 6))}3\n\n" for n in range(count))
        return self.file("lattices.ark.txt", "".join(records))

    def test_records_are_divided_and_printed_in_order(self):
        archive = self.lattices(150)  # three rounds, the last of them uneven
        self.assert_like_one_process("count", archive, "--within", 1, ranks=(2, 4))
        self.assert_like_one_process("profile", archive, "--csv", "--threads", 2)
        self.assert_like_one_process("list", archive, "-n", 2, "--json", ranks=(3,))

    def test_fewer_records_than_ranks(self):
        archive = self.lattices(2)
        self.assert_like_one_process("count", archive, ranks=(3,))
        self.assert_like_one_process("list", archive, "-n", 2, ranks=(3,))

    def test_a_stop_among_divided_records_leaves_the_first_ones(self):
        lines = (line.split() for line in subsets(300).splitlines())
        arcs = "".join(f"{u[1:]} {v[1:]} 1 {w},0,\n" for u, v, w in lines)
        archive = self.file("slow.ark.txt", "".join(f"u{n}\n{arcs}300\n\n" for n in range(6)))
        command = ["count", archive, *ENDLESS, "--json"]
        done = self.launch(command, [*command, "--time-limit", 1], status=3)
        answers = [json.loads(line) for line in done.stdout.splitlines()]
        self.assertEqual([answer["record"] for answer in answers], ["u0", "u1"])
        self.assertIn("after the first 2 were not answered", done.stderr)

    def test_an_error_on_all_ranks_is_told_once(self):
        done = self.launch(*[["cuont", self.graph]] * 3, status=2)
        self.assertEqual(done.stderr.count("did you mean 'count'"), 1)

    def test_an_error_on_one_rank_ends_the_job(self):
        good, bad = (["count", path, *ENDLESS] for path in (self.graph, self.folder / "absent"))
        done = self.launch(good, good, bad, status=1)
        self.assertRegex(done.stderr, "rank 2: .*absent")
        self.assertEqual(done.stdout, "")

    def test_ranks_with_different_input_are_refused(self):
        other = self.file("other.txt", subsets(300).replace(" 0\n", " 1\n", 1))
        done = self.launch(["count", self.graph], ["count", other], status=1)
        self.assertIn("same files", done.stderr)
        self.assertIn("regular file", self.launch(*[["count", "-"]] * 2, status=2).stderr)

    def test_a_stop_on_one_rank_stops_all_with_the_best_so_far(self):
        command = ["count", self.graph, *ENDLESS, "--json"]
        limited = [*command, "--time-limit", 1.5]
        for ranks in ([command, limited], [limited, command, command]):
            answer = json.loads(self.launch(*ranks, status=3).stdout)
            self.assertEqual((answer["converged"], answer["stopped"]), (False, "time limit"))

    def test_a_rank_short_of_memory_stops_all(self):
        command = ["count", self.graph, *ENDLESS]
        done = self.launch(command, [*command, "--max-memory", "100K"], status=3)
        self.assertIn("memory limit", done.stderr)


if __name__ == "__main__":
    unittest.main()
