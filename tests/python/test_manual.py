"""The examples of the manual run, and it leaves nothing out."""

import doctest
import re
from pathlib import Path

import nearpath

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = re.sub(r"(?m)^```$", "", MANUAL.read_text())
    examples = doctest.DocTestParser().get_doctest(text, {}, MANUAL.name, str(MANUAL), 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, tried) == (0, text.count("\n>>> "))


def test_the_package_docstring():
    assert doctest.testmod(nearpath) == (0, 2)


def test_the_manual_names_everything_public():
    text = MANUAL.read_text()
    names = [*nearpath.__all__, *nearpath.Options.__annotations__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []
