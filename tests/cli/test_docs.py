"""Runs every ```console block of README.md and docs/.

Lines that start with "$ " are run by bash from the repository's root, with nearpath on PATH; a
line that ends in a backslash goes on in the next. The lines after a command are its standard
output, where "..." stands for any lines. A block has one shell, and a page one $TMPDIR.
"""

import os
import re
import subprocess
import textwrap
import unittest

from harness import NEARPATH, PATIENCE, SOURCE, CommandTest

BLOCK = re.compile(r"^ *```console\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
EXAMPLE = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# Ends a command's output with its exit status, and leaves that status in $? for the next.
MARK = "\nstatus_=$?; printf '\\0%d\\0' $status_; (exit $status_)\n"


def matches(expected, actual):
    pattern = "".join(
        "(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + "\n"
        for line in expected.splitlines()
    )
    return re.fullmatch(pattern, "".join(line.rstrip() + "\n" for line in actual.splitlines()))


class Docs(CommandTest):
    maxDiff = None

    def run_block(self, block):
        examples = EXAMPLE.findall(textwrap.dedent(block))
        self.assertTrue(examples, "a console block needs a command")
        path = f"{NEARPATH.parent}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(
            ["bash", "-c", "".join(command + MARK for command, _ in examples)],
            cwd=SOURCE,
            env={**os.environ, "PATH": path, "TMPDIR": str(self.folder)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        pieces = done.stdout.split("\0")
        self.assertEqual(len(pieces), 2 * len(examples) + 1, done.stderr)
        for (command, expected), actual, status in zip(examples, pieces[::2], pieces[1::2]):
            if not matches(expected, actual):
                self.assertEqual(expected, actual, f"\n$ {command}\n{done.stderr}")
            if expected.strip() in ("", "..."):
                self.assertEqual(status, "0", f"\n$ {command}\n{done.stderr}")

    def run_page(self, page):
        text = page.read_text(encoding="utf-8")
        for block in BLOCK.finditer(text):
            with self.subTest(line=text.count("\n", 0, block.start()) + 1):
                self.run_block(block.group(1))

    def test_a_wrong_example_fails(self):
        self.run_block("$ seq \\\n 4\n1\n...\n4\n$ false; echo $?\n1\n")
        for wrong in ["$ seq 2\n1\n", "$ seq 3\n...\n2\n", "$ false\n", "$ false\n...\n"]:
            with self.assertRaises(AssertionError):
                self.run_block(wrong)


for page in [*SOURCE.glob("README.md"), *sorted(SOURCE.glob("docs/**/*.md"))]:
    if "```console" in page.read_text(encoding="utf-8"):
        name = re.sub(r"\W", "_", str(page.relative_to(SOURCE).with_suffix("")))
        setattr(Docs, f"test_{name}", lambda self, page=page: self.run_page(page))

if __name__ == "__main__":
    unittest.main()
