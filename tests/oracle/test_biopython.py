"""Optimal alignments are those of Biopython's PairwiseAligner, in score and in number."""

import json
import os
import random
import subprocess
from pathlib import Path

import pytest
from Bio.Align import PairwiseAligner, substitution_matrices

NEARPATH = os.environ.get("NEARPATH", Path(__file__).resolve().parents[2] / "build" / "nearpath")
SCORES = [
    (2, -3, -7, -2),
    (1, -1, -1, -1),
    (1, 0, -0.5, 0),
    (2, -1, -1, -3),
    (1, 0, 0, 0),
    (3, -2, -2, -1),
]


def compare(folder, aligner, mode, letters, options):
    aligner.mode = "local" if mode == "local" else "global"
    if mode == "semiglobal":
        aligner.end_gap_score = 0
    draw = random.Random(str(options))
    pairs = [
        ["".join(draw.choices(letters, k=draw.randint(1, 22))) for _ in "12"] for _ in range(150)
    ]
    files = [folder / "first.fa", folder / "second.fa"]
    for file, sequences in zip(files, zip(*pairs)):
        file.write_text("".join(f">s\n{sequence}\n" for sequence in sequences))
    command = [
        NEARPATH,
        "count",
        "--as",
        "align",
        *files,
        "--mode",
        mode,
        "--within",
        "0",
        "--json",
    ]
    output = subprocess.check_output([*command, "--method", "exact", *map(str, options)], text=True)
    answers = [json.loads(line) for line in output.splitlines()]
    assert len(answers) == len(pairs)
    for pair, answer in zip(pairs, answers):
        alignments = aligner.align(*pair)
        assert int(answer["lower"]) == len(alignments), pair
        assert float(answer["optimum"] or 0) == alignments.score, pair


@pytest.mark.parametrize("mode", ["global", "local", "semiglobal"])
@pytest.mark.parametrize("scores", SCORES)
@pytest.mark.parametrize("letters", ["AC", "ACGT"])
def test_matches(tmp_path, mode, scores, letters):
    aligner = PairwiseAligner()
    (
        aligner.match_score,
        aligner.mismatch_score,
        aligner.open_gap_score,
        aligner.extend_gap_score,
    ) = scores
    names = ["--match", "--mismatch", "--gap-open", "--gap-extend"]
    compare(tmp_path, aligner, mode, letters, [x for option in zip(names, scores) for x in option])


@pytest.mark.parametrize("mode", ["global", "local", "semiglobal"])
def test_blosum62(tmp_path, mode):
    aligner = PairwiseAligner(open_gap_score=-4, extend_gap_score=-0.5)
    aligner.substitution_matrix = matrix = substitution_matrices.load("BLOSUM62")
    options = ["--matrix", "BLOSUM62", "--gap-open", -4, "--gap-extend", -0.5]
    compare(tmp_path, aligner, mode, matrix.alphabet, options)
