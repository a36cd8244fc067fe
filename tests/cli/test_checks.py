"""The checks of the lint stage, on small trees with and without each fault."""

import subprocess
import sys
import unittest

from harness import SOURCE, CommandTest


class CheckTest(CommandTest):
    def faults(self, files):
        """What the script says of a tree, which must be nothing exactly when it passes."""
        root = self.folder / str(len(list(self.folder.iterdir())))
        root.mkdir()
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text, encoding="utf-8")
        command = [sys.executable, SOURCE / "scripts" / self.script, root]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual(done.returncode, 1 if done.stderr else 0, done.stderr)
        return done.stderr


class Layers(CheckTest):
    script = "check_layers.py"

    def test_includes_may_go_down_or_stay_in_a_layer(self):
        files = {
            "base/error.h": "#include <limits.h>\n#include <nearpath.h>\n",
            "base/limits.h": '#include "base/error.h"\n',
            "engines/exact/table.h": '#include "base/error.h"\n',
            "engines/exact/table.c": '#include "table.h"\n',
            "engines/tilt/tilt.c": '#include "engines/exact/table.h"\n',
            "formats/text/text.h": '#include "base/error.h"\n',
            "problems/hmm/model.c": '#include "formats/text/text.h"\n',
            "cli/session.h": "",
            "mpi/main.c": '#include "session.h"\n',
        }
        self.assertEqual(self.faults(files), "")

    def test_an_include_that_goes_up_or_across_is_found(self):
        for file, header, written in [
            ("graph/a.c", "planning/b.h", '"planning/b.h"'),
            ("graph/a.c", "planning/b.h", '"../planning/b.h"'),
            ("formats/bytes/a.c", "formats/text/b.h", '"formats/text/b.h"'),
            ("problems/a.c", "graph/b.h", '"graph/b.h"'),
            ("cli/a.c", "base/b.h", "<base/b.h>"),
        ]:
            with self.subTest(file=file, written=written):
                said = self.faults({file: f"\n#include {written}\n", header: ""})
                self.assertIn(f"{file}:2: includes {header}, but", said)

    def test_a_cycle_through_source_files_is_found(self):
        files = {f"graph/{name}.h": "" for name in "abcd"}
        files |= {f"graph/{a}.c": f'#include "graph/{b}.h"\n' for a, b in ("ab", "bc", "ca", "da")}
        self.assertEqual(
            self.faults(files),
            "a cycle of modules:\n"
            "  graph/a.c:1: includes graph/b.h\n"
            "  graph/b.c:1: includes graph/c.h\n"
            "  graph/c.c:1: includes graph/a.h\n",
        )

    def test_nothing_escapes_the_table(self):
        self.assertIn("extra/a.c: its folder is not among", self.faults({"extra/a.c": ""}))
        self.assertIn("has no C files", self.faults({}))


class Links(CheckTest):
    script = "check_links.py"
    page = "# 5. Why `most` are cheap, τ\n## Again\n## Again\n```sh\n# comment\n```\n"

    def test_links_that_resolve_pass(self):
        readme = (
            "# Top\n[a](docs/a.md#5-why-most-are-cheap-τ) [b](docs/a.md#again-1) [c](#top)\n"
            "[d](docs) [e](https://example.org/x) `f[1](x)`\n```c\ng[2](y);\n```\n"
        )
        self.assertEqual(self.faults({"README.md": readme, "docs/a.md": self.page}), "")

    def test_missing_files_and_headings_are_found(self):
        links = "```\n```\n![x](x.svg)\n[`y`](../a.md#comment)\n[z]: #again\n"
        self.assertEqual(
            self.faults({"docs/a.md": self.page, "docs/problems/b.md": links}),
            "docs/problems/b.md:3: x.svg: there is no such file\n"
            "docs/problems/b.md:4: ../a.md#comment: there is no such heading\n"
            "docs/problems/b.md:5: #again: there is no such heading\n",
        )


if __name__ == "__main__":
    unittest.main()
