"""How the benchmark writes its pages, in a copy of it with a section that invents its figures."""

import shutil
import subprocess
import sys
import unittest

from harness import NEARPATH, SOURCE, CommandTest

SECTION = '''"""Invented

An introduction.
"""
from harness import Entry, Section, deadline

def run(bench):
    section = Section()
    row = section.row("shown", "nearpath", "peer")
    ours = row.add(Entry("nearpath", "ok", {seconds}, 5_000_000))
    ours.enclose(7, 7)
    row.add(Entry("peer", "ok", 9.0, 6_000_000)).enclose({peer}, {peer})
    section.row("left out").add(Entry("nearpath", "ok", 8.0, 7_000_000))
    section.targets.append(deadline("in time", 1, ours))
    return section
'''


class Pages(CommandTest):
    def setUp(self):
        super().setUp()
        self.bench = shutil.copytree(SOURCE / "bench", self.folder / "bench")
        self.manual = self.folder / "docs" / "performance.md"
        self.manual.parent.mkdir()
        shutil.copy(SOURCE / "docs" / "performance.md", self.manual)

    def measure(self, seconds, peer=7):
        text = SECTION.format(seconds=seconds, peer=peer)
        (self.bench / "sections" / "invented.py").write_text(text)
        command = [sys.executable, "-B", self.bench / "main.py", NEARPATH.parent, "invented"]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)

    def results(self):
        return {page.stem: page.read_text() for page in self.bench.glob("results/*.md")}

    def test_a_new_section_is_found_and_replaces_only_its_own_tables(self):
        manual, results = self.manual.read_text(), self.results()
        for seconds in (0.25, 3.0):
            done = self.measure(seconds)
            self.assertEqual(done.returncode, 0, done.stderr)
        before, _, rest = self.manual.read_text().partition("## Invented\n")
        block, _, after = rest.partition("<!-- /invented -->\n\n")
        self.assertEqual(before + after, manual)
        self.assertRegex(block, r"\| shown +\| 7 +\| 5 MB +\| 3 s +\| peer: 9 s")
        self.assertRegex(block, r"on \d+ cores of \w")
        for absent in ("250 ms", "left out", "missed"):
            self.assertNotIn(absent, block)

        now = self.results()
        page = now.pop("invented")
        self.assertEqual(now, results)
        for present in ("An introduction.", "left out", "6 MB", "missed"):
            self.assertIn(present, page)
        for absent in ("9 s", "5 MB"):
            self.assertNotIn(absent, page)

    def test_answers_that_disagree_fail_the_run(self):
        done = self.measure(1.0, peer=8)
        self.assertEqual(done.returncode, 1)
        self.assertIn("answers disagree: shown", done.stderr)


if __name__ == "__main__":
    unittest.main()
