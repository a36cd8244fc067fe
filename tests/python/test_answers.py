"""Counts as numbers, and answers as frames."""

import dataclasses
import math
import operator
from decimal import Decimal
from fractions import Fraction

import client
import nearpath
import numpy as np
import pytest
from brute import chain

ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]


def interval(lower, upper, converged=True):
    lower, upper = Decimal(lower), Decimal(upper)
    middle = (lower + upper) / 2
    return nearpath.Interval(lower, upper, middle, 0, 0, "certified", "spectral", converged)


def test_client_code():
    assert client.use() == "('s', 'a', 't') 3.5 1 False [0.5, 0.5] [(4, 1), (5, 2)]"


def test_an_exact_count_is_its_number():
    found = nearpath.count(chain(20, 0, 1))
    assert (int(found), float(found), hash(found)) == (2**20, 2.0**20, hash(2**20))
    for kind in (int, float, Decimal, Fraction, np.int64, np.float32):
        assert found == kind(2**20) and kind(2**20) in found and found != kind(5)
        assert kind(5) < found <= kind(2**20) and not found < kind(2**20)
    for spec in (",", "d", ",d", ">12", ".3g", ".2e", ".1f"):
        assert format(found, spec) == format(2**20, spec)
    assert f"{found}" == str(found) == "<Count 1048576, exact>"
    assert found != "1048576" and not found < math.nan and math.nan not in found
    with pytest.raises(TypeError):
        assert found < "5"
    assert nearpath.count([(0, 1, 1, 0.1)], mass=2) == 0.1


def test_a_count_past_floats():
    found = nearpath.count(chain(1100, 0, 1), method="exact")
    assert int(found) == found == 2**1100 and 1e308 < found < math.inf
    assert f"{found:.3e}" == "1.358e+331"
    with pytest.raises(OverflowError, match="log10"):
        float(found)


@pytest.mark.parametrize("order", ORDERS)
def test_an_order_is_given_only_if_it_holds_throughout(order):
    for other in [*([n] for n in range(8, 15)), [7, 10], [11, 13], [12, 14], [13, 14]]:
        truths = {order(ours, theirs) for ours in (10, 11, 12) for theirs in other}
        right = interval(*other) if len(other) > 1 else other[0]
        if len(truths) == 1:
            assert {order(interval(10, 12), right)} == truths
        else:
            with pytest.raises(nearpath.UndecidedError, match="eps"):
                order(interval(10, 12), right)


def test_bounds_are_no_more_exact_than_they_are():
    close, wide = interval(1000, 1008), interval(1290, 8710, converged=False)
    assert (float(close), f"{close:.3g}", f"{wide:.1e}") == (1004, "1e+03", "1.2e+3 to 8.8e+3")
    assert close != 1004 and close == dataclasses.replace(close) and int(interval(2.1, 2.2)) == 2
    assert interval(1, "inf", False) < math.inf
    for call in (lambda: int(close), lambda: f"{close:d}", lambda: float(wide)):
        with pytest.raises(nearpath.UndecidedError):
            call()


def test_frames():
    edges = [("s", "t", 1.5, 4), ("s", "t", 2, 3), ("s", "t", 4, 3)]
    question = nearpath.ask(edges)
    assert question.list(2).to_frame().to_dict("list") == {
        "length": [1.5, 2],
        "vertices": [("s", "t")] * 2,
        "edges": [(0,), (1,)],
    }
    assert question.edges(max=2).to_frame().set_index("edge")["share"][1] == 0.5
    assert list(question.profile(2).to_frame()["upper"]) == [1, 3]
    assert list(question.list(max=0).to_frame()) == ["length", "vertices", "edges"]
    both = nearpath.ask(edges, weight=[1, 2])
    assert list(both.list().to_frame()["length_2"]) == [4, 3, 3]
    found = both.robust()
    assert found.to_frame()["similarity"].max() == found.similarity
    assert list(nearpath.list(nearpath.align("AC", "AC"), 1).to_frame()["cigar"]) == ["2M"]
    with pytest.raises(nearpath.UsageError, match="n="):
        question.sample(None).to_frame()


def test_a_frame_rounds_bounds_outward():
    profile = nearpath.profile(chain(1100, 0, 1), 12)
    frame = profile.to_frame()
    assert all(kind.kind in "if" for kind in frame.dtypes)
    for count, lower, upper in zip(profile.counts, frame["lower"], frame["upper"]):
        assert lower <= count.lower and count.upper <= upper and lower < math.inf
