"""The command as a process: stops, pipes, output files and files of many records."""

import json
import os
import resource
import signal
import subprocess
import time
import unittest
from decimal import Decimal

from harness import ENDLESS, PATIENCE, CommandTest, chain, on_terminal, start, subsets


class Stops(CommandTest):
    def setUp(self):
        super().setUp()
        self.graph = self.file("subsets.txt", subsets(300))

    def test_the_time_limit_leaves_a_true_interval(self):
        answer = self.answer("count", self.graph, *ENDLESS, "--time-limit", 0.2, status=3)
        self.assertEqual((answer["converged"], answer["stopped"]), (False, "time limit"))
        known = self.answer("count", self.graph, *ENDLESS[:2])
        self.assertLessEqual(Decimal(answer["lower"]), Decimal(known["upper"]))
        self.assertGreaterEqual(Decimal(answer["upper"]), Decimal(known["lower"]))

    def test_the_time_limit_covers_input_that_never_comes(self):
        with start("count", "-", "--json", "--time-limit", 0.1, stdin=subprocess.PIPE) as process:
            self.assertEqual(process.wait(PATIENCE), 3)
            answer = json.load(process.stdout)
        self.assertEqual((answer["lower"], answer["upper"]), ("0", "inf"))

    def test_a_stop_cuts_a_long_table_of_edges_short_and_says_so(self):
        graph = self.file("long.txt", chain(range(20_000)))
        with start("edges", graph, "--json") as process:
            opening = process.stdout.read(1)
            process.send_signal(signal.SIGINT)
            time.sleep(0.3)  # past the time allowed for printing, while the pipe is full
            answer = json.loads(opening + process.stdout.read())
            self.assertEqual(process.wait(PATIENCE), 3)
        self.assertGreater(answer["omitted"], 0)
        whole = self.answer("edges", graph, "-n", 1)
        self.assertEqual(len(answer["edges"]) + answer["omitted"], 1 + whole["omitted"])

    def test_the_memory_limit(self):
        question = [self.graph, "--max", "6e10", "--method", "exact", "--max-memory", "4M"]
        self.assertFalse(self.answer("count", *question, status=3)["converged"])

    def test_the_digits_of_exact_counts_are_within_the_memory_limit(self):
        rows = [f"0,1,{weight},1" for weight in (0, 5, 10**9 + 7)]
        rows += [f"{n},{n + 1},0,{10**37 + 1}" for n in range(1, 100)]
        graph = self.file("heavy.csv", "\n".join(["source,target,weight,m", *rows]))
        question = ["--mass", "m", "--method", "exact", "--max-memory", "1M", "--points"]
        self.assertTrue(self.answer("profile", graph, *question, 10)["converged"])
        answer = self.answer("profile", graph, *question, 1000, status=3)
        self.assertEqual(answer["stopped"], "memory limit")

    def test_a_terminal_shows_progress_and_ctrl_c_the_best_so_far(self):
        status, screen = on_terminal("count", self.graph, *ENDLESS, until="%")
        self.assertEqual(status, 3)
        bar, _, answer = screen.rpartition("\r\x1b[K")
        self.assertRegex(bar, r"\[[#.]+\] +\d+%")
        self.assertRegex(
            answer, r"^count +(between|at least) .*\nguarantee +probabilistic .*, not converged"
        )
        self.assertIn("interrupted", answer)

    def test_a_stopped_list_ends_with_a_whole_line(self):
        with start("list", self.graph, "--json") as process:
            process.stdout.readline()
            process.send_signal(signal.SIGTERM)
            rest = process.stdout.read()
            self.assertEqual(process.wait(PATIENCE), 3)
        self.assertEqual(len(json.loads(rest.splitlines()[-1])["edges"]), 300)

    def test_a_closed_pipe_ends_quietly(self):
        for words in (["list"], ["sample", "-n", "1e15"]):
            with start(*words, self.graph) as process:
                self.assertTrue(process.stdout.readline())
                process.stdout.close()
                self.assertEqual(process.stderr.read(), b"")
                self.assertEqual(process.wait(PATIENCE), 0)


class OutputFiles(CommandTest):
    def setUp(self):
        super().setUp()
        self.graph = self.file("graph.txt", subsets(300))
        self.old = self.file("old.txt", "precious\n")

    def assert_untouched(self):
        self.assertEqual(self.old.read_text(), "precious\n")
        self.assertEqual(set(self.folder.iterdir()), {self.graph, self.old})

    def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(self):
        self.old.chmod(0o640)
        link = self.folder / "link"
        link.symlink_to(self.old)
        self.assertEqual(self.text("info", self.graph, "-o", link), "")
        self.assertEqual(self.old.read_text(), self.text("info", self.graph))
        self.assertEqual(self.old.stat().st_mode & 0o777, 0o640)
        self.assertTrue(link.is_symlink())

    def test_a_write_that_fails_leaves_the_old_file(self):
        def leave_little_room():
            resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

        for words in (["list", "-o"], ["export", "-o"], ["profile", "--points", 3, "--plot"]):
            done = self.finish(*words, self.old, self.graph, status=1, preexec_fn=leave_little_room)
            self.assertIn(f"cannot write {self.old}", done.stderr)
            self.assert_untouched()

    @unittest.skipUnless(os.path.exists("/dev/full"), "needs /dev/full")
    def test_a_full_disk_is_an_error(self):
        for verb in ("count", "list", "export", "--help"):
            with open("/dev/full", "w") as full:
                done = self.finish(verb, self.graph, status=1, stdout=full)
            self.assertEqual(done.stderr.count("nearpath: "), 1)
            self.assertIn("No space left", done.stderr)

    def test_bad_input_and_half_a_list_write_nothing(self):
        self.finish("count", "-", "-o", self.old, stdin="s t 1\ns\n", status=1)
        done = self.finish("list", self.graph, "-o", self.old, "--time-limit", 0.05, status=3)
        self.assertIn("was not written", done.stderr)
        self.assert_untouched()

    def test_a_folder_that_is_missing_shows_before_the_work(self):
        path = self.folder / "absent" / "count.txt"
        self.assertIn(str(path), self.refusal(1, "count", self.graph, *ENDLESS, "-o", path))


class ManyRecords(CommandTest):
    def archive(self, sizes):
        """Kaldi lattices of 2^size paths each; a size of None is a bad one."""
        text = ""
        for index, size in enumerate(sizes):
            text += f"utt{index}\n"
            for state in range(size or 1):
                for word in (1, 2):
                    cost = word * (state + 1) if size else "NaN"
                    text += f"{state} {state + 1} {word} {cost},0,\n"
            text += f"{size or 1} 0,0,\n\n"
        return self.file("lattices.ark.txt", text)

    def test_answers_come_in_order_and_a_bad_record_is_passed_over(self):
        sizes = [2000, 3, None, *[1 + i % 7 for i in range(600)]]
        archive = self.archive(sizes)
        for threads in (1, 4):
            done = self.finish("count", archive, "--json", "--threads", threads, status=1)
            answers = [json.loads(line) for line in done.stdout.splitlines()]
            self.assertEqual(
                [(answer["record"], answer["lower"]) for answer in answers],
                [(f"utt{i}", str(2**size)) for i, size in enumerate(sizes) if size],
            )
            self.assertRegex(done.stderr, r"^nearpath: record 3 \(utt2\): .*\n$")

    def test_long_lists_do_not_mingle(self):
        archive = self.archive([13, 2, 13, 13])
        alone, together = (self.text("list", archive, "--threads", n) for n in (1, 3))
        self.assertEqual(alone.count("\n"), 3 * 2**13 + 4)
        self.assertTrue(alone == together)

    def test_a_table_has_one_heading(self):
        printed = self.text("profile", self.archive([None, 1, 1]), status=1)
        rows = ["record,limit,lower,upper", "utt1,1,1,1", "utt1,2,2,2", "utt2,1,1,1", "utt2,2,2,2"]
        self.assertEqual(printed.splitlines(), rows)

    def test_one_record_may_be_chosen(self):
        archive = self.archive([1, None, 3])
        for choice in ("utt2", "3", "#3"):
            self.assertEqual(self.answer("count", archive, "--record", choice)["lower"], "8")
        self.assertIn("utt9", self.refusal(1, "count", archive, "--record", "utt9"))

    def test_what_holds_one_graph_needs_the_choice(self):
        archive = self.archive([1, 3])
        self.assertIn("--record", self.refusal(2, "export", archive))
        self.assertIn("--record", self.refusal(2, "profile", archive, "--plot", self.folder / "p"))
        exported = self.text("export", archive, "--record", "utt1")
        self.assertEqual(self.answer("count", "-", stdin=exported)["lower"], "8")

    def test_a_stop_says_that_records_are_left(self):
        done = self.finish(
            "list", self.archive([60] * 9), "--time-limit", 0.3, status=3, stdout=subprocess.DEVNULL
        )
        self.assertIn("not answered", done.stderr)

    def test_a_single_graph_is_record_one(self):
        self.assertEqual(
            self.answer("count", "-", "--record", 1, stdin=chain([1, 2]))["lower"], "2"
        )


if __name__ == "__main__":
    unittest.main()
