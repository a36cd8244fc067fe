"""The examples of the manual run, and it leaves nothing out."""

import doctest
import re
from pathlib import Path

import nearpath
import pytest

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


@pytest.mark.parametrize(
    "page", [MANUAL, MANUAL.with_name("tutorial.md")], ids=lambda page: page.stem
)
def test_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = re.sub(r"(?m)^```$", "", page.read_text())
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, tried) == (0, text.count("\n>>> "))


def test_the_package_docstring():
    assert doctest.testmod(nearpath) == (0, 2)


def test_the_manual_names_everything_public():
    text = MANUAL.read_text()
    names = [*nearpath.__all__, *nearpath.Options.__annotations__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []
