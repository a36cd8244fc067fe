"""The command line itself: options, help, the man page and the completion."""

import os
import re
import shlex
import shutil
import subprocess
import unittest

from harness import NEARPATH, SOURCE, VERBS, CommandTest

GRAPH = "s a -2\na t 1\ns t 3\n"


def options_in(help_text):
    return set(re.findall(r"^  (--?[a-z][a-z0-9-]*)", help_text, re.MULTILINE))


class Options(CommandTest):
    def test_values_may_be_negative_or_attached_and_stand_anywhere(self):
        for words in [
            ["count", "-", "--max", "-1"],
            ["count", "--max=-1", "-"],
            ["--max", "-0.5", "count", "-"],
            ["count", "-", "--max", "0", "--eps", "5%", "--time-limit=10m", "--max-memory", "1.5G"],
        ]:
            with self.subTest(words):
                self.assertEqual(self.answer(*words, stdin=GRAPH)["lower"], "1")

    def test_short_options(self):
        for words in (["-n", "1"], ["-n1"], ["-n=1"], ["-n", "1e0"]):
            self.assertEqual(self.text("list", "-", *words, stdin=GRAPH), "-1\ts a t\n")

    def test_two_dashes_end_the_options(self):
        self.file("--max", GRAPH)
        self.assertEqual(self.rows("count", "--", "--max", cwd=self.folder)["count"], "2")

    def test_a_slip_gets_the_nearest_match(self):
        for words, match in [
            (["cuont", "-"], "'count'"),
            (["count", "-", "--witihn", "1"], "'--within'"),
            (["count", "-", "--epsilon=1"], "'--eps'"),
            (["count", "-", "--time", "1"], "'--time-limit'"),
            (["count", "-", "--gap-opne", "-1"], "'--gap-open'"),
            (["count", "-", "--method", "spectrl"], "'spectral'"),
            (["count", "-", "--as", "aling"], "align"),
            (["help", "profil"], "'profile'"),
            (["graph.csv"], "nearpath count graph.csv"),
        ]:
            with self.subTest(words):
                self.assertIn(match, self.refusal(2, *words))

    def test_bad_usage_is_refused_before_any_reading(self):
        for words, cause in [
            (["count", "--eps", "0"], "eps"),
            (["count", "--eps", "nan"], "--eps"),
            (["count", "--eps"], "needs a value"),
            (["count", "--max", "--json"], "needs a value"),
            (["count", "--json=yes"], "no value"),
            (["count", "--confidence", "1"], "confidence"),
            (["count", "--threads", "-1"], "--threads"),
            (["count", "--seed", str(2**53 + 1)], "--seed"),
            (["count", "--time-limit", "-1"], "time limit"),
            (["count", "--max-memory", "2X"], "--max-memory"),
            (["count", "-n", "3"], "list, sample, edges"),
            (["list", "-n", "1.5"], "-n"),
            (["profile", "--points", "0"], "--points"),
            (["edges", "--json", "--dot"], "only one"),
            (["threshold"], "--count"),
            (["threshold", "--count", "many"], "--count"),
            (["threshold", "--count", "1", "--fraction", "1"], "not both"),
        ]:
            with self.subTest(words):
                self.assertIn(cause, self.refusal(2, words[0], "absent.csv", *words[1:]))

    def test_a_verb_and_a_file_are_needed(self):
        self.assertIn("verb", self.refusal(2))
        self.assertIn("FILE", self.refusal(2, "count"))

    def test_bad_input(self):
        self.assertIn("absent.csv", self.refusal(1, "count", self.folder / "absent.csv"))
        path = self.file("short.txt", "s a 1\na t NaN\n")
        self.assertIn(f"{path}:2", self.refusal(1, "count", path))

    def test_a_cycle_points_to_the_way_out(self):
        question = ["count", self.file("loop.txt", "s a 1\na s 1\na t 1\n"), "--from=s", "--to=t"]
        self.assertIn("--efficient", self.refusal(1, *question))
        rows = self.rows(*question, "--efficient", "--within", "1")
        self.assertEqual(rows["count"], "1")
        self.assertIn("subset", rows)
        self.assertNotIn("share", rows)

    def test_verbs_about_all_paths_say_that_they_ignore_limits(self):
        done = self.finish("info", "-", "--max", "0", stdin=GRAPH)
        self.assertIn("--max is ignored", done.stderr)
        self.assertEqual(done.stdout, self.text("info", "-", stdin=GRAPH))


class Help(CommandTest):
    def test_every_verb_has_help_whose_examples_are_good_usage(self):
        for verb in ["", *VERBS]:
            text = self.text(*verb.split(), "--help")
            self.assertEqual(text, self.text("help", *verb.split()))
            examples = re.findall(r"^  nearpath ([^|>\n]*)", text, re.MULTILINE)
            self.assertTrue(examples, verb)
            for example in examples:
                with self.subTest(example):
                    self.refusal(1, *shlex.split(example), cwd=self.folder)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_help_lists_the_options_of_a_problem(self):
        self.assertIn("--gap-open", options_in(self.text("help", "align")))
        self.assertIn("--gap-open", options_in(self.text("count", "--as", "align", "-h")))
        self.assertNotIn("--gap-open", options_in(self.text("count", "-h")))

    def test_version(self):
        self.assertRegex(self.text("--version"), r"^nearpath \d+\.\d+\.\d+\n$")

    def test_the_manuals_have_every_verb_and_its_options(self):
        page = (SOURCE / "src/cli/nearpath.1.in").read_text().replace("\\-", "-")
        manual = (SOURCE / "docs/command.md").read_text(encoding="utf-8")
        for verb in VERBS:
            text = self.text("help", verb)
            own = options_in(re.sub(r"The question:.*?\n\n", "", text, flags=re.S))
            for word in [verb, *own]:
                self.assertIn(word, page)
                self.assertIn(f"`{word}", manual)

    @unittest.skipUnless(shutil.which("groff"), "needs groff")
    def test_the_man_page_is_well_formed(self):
        command = ["groff", "-man", "-ww", "-z", SOURCE / "src/cli/nearpath.1.in"]
        self.assertEqual(subprocess.run(command, capture_output=True, check=True).stderr, b"")


class Completion(CommandTest):
    def complete(self, *words):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _nearpath "$1"
                    printf '%s\\n' "${COMPREPLY[@]}" """
        command = ["bash", "-c", script, SOURCE / "src/cli/nearpath.bash", "nearpath", *words]
        environment = {**os.environ, "PATH": f"{NEARPATH.parent}:{os.environ['PATH']}"}
        printed = subprocess.check_output(command, env=environment, cwd=self.folder, text=True)
        return sorted(filter(None, printed.splitlines()))

    def test_verbs_options_values_and_files(self):
        self.file("my graph.csv", "")
        self.assertEqual(self.complete("e"), ["edges", "export"])
        self.assertEqual(self.complete("profile", "--p"), ["--plot", "--points"])
        self.assertEqual(self.complete("count", "--method", "=", "sp"), ["spectral"])
        self.assertEqual(self.complete("count", "--as", "p"), ["partition", "polynomial"])
        self.assertEqual(self.complete("count", "--format", "graphm"), ["graphml"])
        self.assertEqual(self.complete("list", "--as", "align", "--gap-o"), ["--gap-open"])
        self.assertEqual(self.complete("help", "al"), ["align"])
        self.assertEqual(self.complete("count", "my"), ["my graph.csv"])


if __name__ == "__main__":
    unittest.main()
