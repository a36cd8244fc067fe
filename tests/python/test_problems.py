"""Each problem from data in memory, against a brute force of its own."""

import itertools
import math
from types import SimpleNamespace

import nearpath
import numpy as np
import pytest

UNIT_COSTS = {"match": 0, "mismatch": -1, "gap_open": -1, "gap_extend": -1}
COUNTS = [[8, 0, 1], [1, 7, 1], [0, 2, 6], [1, 1, 2]]


def subset_sums(values):
    return [sum(chosen) for chosen in itertools.product(*((0, value) for value in values))]


def test_align(tmp_path):
    (tmp_path / "second.fa").write_text(">second\nCA\n")
    for second in ("CA", tmp_path / "second.fa", SimpleNamespace(seq="CA")):
        pair = nearpath.align("AC", second, **UNIT_COSTS)
        assert [nearpath.count(pair, min=least).lower for least in (-2, -3, None)] == [3, 7, 13]
    assert len({path.facts["cigar"] for path in nearpath.list(pair)}) == 13
    assert nearpath.info(pair).total.lower == 13
    assert any(edge.label for edge in nearpath.edges(pair, within=0))
    with pytest.raises(nearpath.InputError, match="position"):
        nearpath.count(nearpath.align("alpha.faa", "beta.faa", matrix="BLOSUM62"))


def test_a_graph_built_for_its_limits_is_not_passed_off_as_whole():
    question = nearpath.ask(nearpath.align("ACGTACGT", "ACGTACGT", **UNIT_COSTS), within=0)
    assert (question.count().lower, question.count().total) == (1, None)
    with pytest.raises(nearpath.UsageError, match="without"):
        question.info()


def test_hmm():
    arrays = {
        "startprob": [0.5, 0.5],
        "transmat": [[0.9, 0.1], [0.1, 0.9]],
        "emissionprob": [[1], [1]],
    }
    fitted = SimpleNamespace(**{f"{name}_": np.float32(rows) for name, rows in arrays.items()})
    for model, seen in [(arrays, [0, 0, 0]), (fitted, np.zeros((3, 1), int)), (arrays, "0 0 0")]:
        chances = [math.exp(path.length) for path in nearpath.list(nearpath.hmm(model, seen))]
        assert chances == pytest.approx([0.405] * 2 + [0.045] * 4 + [0.005] * 2)
    best = nearpath.count(nearpath.hmm(arrays, [0, 0, 0], posterior=True), within=1)
    assert float(best.estimate) == pytest.approx(0.81, rel=0.01)


def test_denovo():
    residues = [57.02146, 71.03711, 97.05276, 147.06841]
    peaks = [sum(residues[:cut]) + 1.00728 for cut in (1, 2, 3)]
    peaks += [sum(residues[cut:]) + 19.01784 for cut in (1, 2, 3)]
    head = f"BEGIN IONS\nTITLE=one\nPEPMASS={sum(residues) + 19.01784}\nCHARGE=1+\nSEQ=GAPF\n"
    spectrum = head + "".join(f"{peak} 100\n" for peak in sorted(peaks)) + "END IONS\n"
    question = nearpath.ask(nearpath.denovo(spectrum.encode()), within=0)
    assert next(question.list()).facts["peptide"] == "GAPF"
    assert question.count().facts["better"] == "0"


def test_knapsack():
    weights, profits = [0.1, 0.2, 0.3, 0.5, 0.7], [3, 1, 4, 1, 5]
    packings = list(zip(subset_sums([1, 2, 3, 5, 7]), subset_sums(profits)))
    fitting = [profit for weight, profit in packings if weight <= 8]
    assert nearpath.count(nearpath.knapsack(np.float32(weights), 0.8)).lower == len(fitting)
    near = nearpath.count(nearpath.knapsack(weights, 0.8, profits=profits), within=2)
    assert near.lower == sum(profit >= max(fitting) - 2 for profit in fitting)
    with pytest.raises(nearpath.InputError, match="one profit"):
        nearpath.knapsack(weights, 1, profits=[1])


def test_partition_and_polynomial():
    numbers = range(1, 9)
    sums = subset_sums(numbers)
    assert nearpath.count(nearpath.partition(numbers)).lower == sums.count(18)
    product = nearpath.polynomial(f"1 + x^{number}" for number in numbers)
    assert nearpath.count(product, max=11).lower == sum(total <= 11 for total in sums)


@pytest.mark.parametrize("counts", [COUNTS, np.array(COUNTS), dict(zip("TGCA", COUNTS[::-1]))])
def test_motif(counts):
    background = [0.3, 0.2, 0.2, 0.3]
    true = 0
    for word in itertools.product(range(4), repeat=3):
        chance = math.prod(background[letter] for letter in word)
        fit = math.prod((COUNTS[letter][place] + 1) / 14 for place, letter in enumerate(word))
        true += chance * (math.log2(fit / chance) >= 1)
    found = nearpath.count(nearpath.motif(counts, background=background, pseudocount=1), min=1)
    assert float(found.estimate) == pytest.approx(true, rel=0.01)


def test_a_bad_record_leaves_the_others():
    good = "A [ 8 0 ]\nC [ 1 7 ]\nG [ 0 2 ]\nT [ 1 1 ]\n"
    motifs = nearpath.motif(f">one\n{good}>two\n{good.replace('7', 'x')}>three\n{good}".encode())
    first, second, third = nearpath.records(motifs, min=0)
    assert [first.name, second.name, third.name] == ["one", "two", "three"]
    with pytest.raises(nearpath.InputError, match=":8"):
        second.count()
    assert first.count().lower == third.count().lower > 0
    with pytest.raises(nearpath.UsageError, match="records"):
        nearpath.count(motifs)
