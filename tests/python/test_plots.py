"""Plots: the command's own SVG, and drawings in Matplotlib."""

import math
import os
import pickle
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import nearpath
import pytest
from brute import chain, grid

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PAIRS = [(10, 40), (11, 40), (40, 10), (40, 11), (12, 12), (13, 13), (40, 40), (10**9, 10**9)]


@pytest.fixture
def axes():
    return pytest.importorskip("matplotlib.figure").Figure().add_subplot()


def geometry(svg):
    shapes = ElementTree.fromstring(svg).iter()
    return [(shape.tag, shape.attrib) for shape in shapes]


@pytest.mark.parametrize("graph", [grid(8), [(0, 1, 1)], chain(1200, 0, 1)])
def test_a_profile_draws_itself(graph, tmp_path):
    profile = nearpath.profile(graph, 5)
    assert profile.plot(tmp_path / "plot.svg") is None
    assert (tmp_path / "plot.svg").read_text() == pickle.loads(pickle.dumps(profile))._repr_svg_()
    band = ElementTree.parse(tmp_path / "plot.svg").find("{*}polygon").get("points").split()
    heights = [float(corner.split(",")[1]) for corner in band[: len(profile)]]
    assert len(band) == 2 * len(profile)
    assert heights == sorted(heights, reverse=True)


@pytest.mark.parametrize(
    ("verb", "edges", "weight"),
    [("profile", grid(12), "1"), ("robust", [("s", "t", *pair) for pair in PAIRS], "1,2")],
)
def test_the_picture_is_the_commands(verb, edges, weight, tmp_path):
    graph, picture = tmp_path / "graph.txt", tmp_path / "plot.svg"
    graph.write_text("".join(" ".join(map(str, edge)) + "\n" for edge in edges))
    words = [verb, graph, "--weight", weight, "--plot", picture]
    subprocess.run([sys.executable, "-m", "nearpath", *words], check=True, capture_output=True)
    ours = getattr(nearpath, verb)(graph, weight=weight.split(","))._repr_svg_()
    assert geometry(ours) == geometry(picture.read_text())


def test_a_plot_has_the_callers_own_lengths():
    svg = nearpath.profile(chain(2, Fraction(1, 3), 1))._repr_svg_()
    assert "optimum 0.666666666667<" in svg


def test_the_locale_does_not_reach_the_picture(tmp_path):
    source = tmp_path / "source"
    source.write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'
    )
    subprocess.run(["localedef", "-c", "-i", source, tmp_path / "comma"], capture_output=True)
    if not (tmp_path / "comma" / "LC_NUMERIC").exists():
        pytest.skip("making a locale with a decimal comma needs the package locales")
    program = """
import locale, nearpath
profile = nearpath.profile([(0, 1, 1.5), (0, 1, 2.5)])
plain = profile._repr_svg_()
locale.setlocale(locale.LC_NUMERIC, "comma")
assert profile._repr_svg_() == plain and locale.str(1.5) == "1,5"
"""
    subprocess.run(
        [sys.executable, "-c", program], env={**os.environ, "LOCPATH": tmp_path}, check=True
    )


@pytest.mark.unsanitized
def test_a_profile_in_matplotlib(axes):
    profile = nearpath.profile(chain(6, 0, 1), 7)
    assert profile.plot(ax=axes) is axes
    assert list(axes.lines[0].get_xdata()) == list(range(7))
    assert list(axes.lines[0].get_ydata()) == pytest.approx([1, 7, 22, 42, 57, 63, 64])
    assert (axes.get_yscale(), axes.get_xlabel()) == ("log", "limit on 1")


@pytest.mark.unsanitized
def test_counts_past_floats_are_drawn_as_logarithms(axes):
    nearpath.profile(chain(1200, 0, 1), 3).plot(ax=axes)
    assert axes.lines[0].get_ydata()[-1] == pytest.approx(1200 * math.log10(2), abs=0.01)
    assert axes.get_ylabel() == "log10 of paths"


@pytest.mark.unsanitized
def test_png_and_pdf(axes, tmp_path):
    found = nearpath.robust([("s", "t", *pair) for pair in PAIRS], weight=[1, 2])
    found.plot(tmp_path / "plot.png")
    found.plot(tmp_path / "plot.PDF", ax=axes)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "plot.PDF").read_bytes().startswith(b"%PDF")
    assert max(axes.lines[0].get_xdata()) < 10
    with pytest.raises(nearpath.UsageError, match="EMF"):
        found.plot(tmp_path / "plot.emf")


@pytest.mark.parametrize("name", ["plot.png", "plot.PDF", "plot.svgz"])
def test_without_matplotlib_other_formats_are_refused(name, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(nearpath.UsageError, match=r"needs Matplotlib.*plot\.svg"):
        nearpath.profile([(0, 1, 1)]).plot(tmp_path / name)
    assert not list(tmp_path.iterdir())
