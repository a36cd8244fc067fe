"""Problems

Each problem is read from its own files, and stands beside the tool that people use for it.
Biopython counts only optimal alignments and hmmlearn finds only the best path, so they are compared
on those questions. `denovo` has no peer here.
"""

from __future__ import annotations

import json
import random
import re
from collections.abc import Callable
from pathlib import Path

from harness import Bench, Section, Target, deadline, speedup, worst
from real import plain_copy

PROTEIN = (
    ["--matrix", "BLOSUM62", "--gap-open", -10, "--gap-extend", -0.5],
    {"substitution_matrix": "BLOSUM62", "open_gap_score": -10, "extend_gap_score": -0.5},
)
DNA = (
    ["--match", 2, "--mismatch", -3, "--gap-open", -7, "--gap-extend", -2],
    {"match_score": 2, "mismatch_score": -3, "open_gap_score": -7, "extend_gap_score": -2},
)
FREE_GAPS = (
    ["--match", 1, "--mismatch", 0, "--gap-open", 0, "--gap-extend", 0],
    {"match_score": 1, "mismatch_score": 0, "gap_score": 0},
)
# Two files, the record of each from 0, the scores, a gap to the best, and its target in seconds.
PAIRS = [
    ("alpha.faa", "beta.faa", 0, PROTEIN, 50, None),
    ("cow.fa", "pig.fa", 5, PROTEIN, 50, 1),
    ("ecoli.fa", "bsubtilis.fa", 0, FREE_GAPS, None, None),
    ("MT-human.fa", "MT-orang.fa", 0, DNA, 20, 30),
]
# The manual has the rows whose names start so.
QUOTED = (
    "align MT-human",
    "hmm of 10 states",
    "denovo",
    "knapsack knapPI_1_100_",
    "knapsack n_400_",
    "partition",
    "motif: the threshold",
)


def fasta_record(bench: Bench, name: str, index: int) -> Path:
    record = re.split(r"(?m)^>", (bench.data / "sequences" / name).read_text())[1 + index]
    lines = record.splitlines()[: 3 if bench.quick else None]
    return bench.scratch(name, ">" + "\n".join(lines) + "\n")


def align(bench: Bench, section: Section) -> None:
    for first, second, index, (options, scores), gap, seconds in PAIRS:
        files = [fasta_record(bench, name, index) for name in (first, second)]
        words = ["count", "--as", "align", *files, *options, "--within"]
        name = f"align {first} {second}" + f", record {index + 1}" * (index > 0)
        row = section.row(f"{name}, optimal")
        row.add(bench.ours("nearpath", [*words, 0]))
        row.add(bench.peer("Biopython", ["biopython", *files, json.dumps(scores)], 30))
        if gap:
            row = section.row(f"{name}, within {gap}")
            entry = row.add(bench.ours("nearpath", [*words, gap]))
            section.targets += [deadline(row.name, seconds, entry)] if seconds else []
    peak = entry.peak / 1e9 if entry.ok else None
    section.targets.append(Target(f"{row.name}: memory", 2, peak, " GB", ceiling=True))


def hmm_rows(
    bench: Bench,
    section: Section,
    name: str,
    arrays: list[object],
    symbols: list[int],
    seconds: float,
) -> None:
    names = ("startprob", "transmat", "emissionprob")
    model = bench.scratch("model.json", json.dumps(dict(zip(names, arrays))))
    seen = bench.scratch("symbols.txt", " ".join(map(str, symbols[: 50 if bench.quick else None])))
    words = ["count", "--as", "hmm", model, seen]
    row = section.row(f"hmm {name}: the Viterbi log probability")
    best = row.add(bench.ours("nearpath", [*words, "--within", 0]))
    best.bounds = None
    best.enclose(best.record.get("optimum"), best.record.get("optimum"))
    row.add(bench.peer("hmmlearn", ["hmmlearn", model, seen], 30))
    row = section.row(f"hmm {name}, within 1%")
    entry = row.add(bench.ours("nearpath", [*words, "--within", "1%"]))
    section.targets.append(deadline(row.name, seconds, entry))


def published_hmm(bench: Bench, section: Section) -> None:
    def numbers(name: str) -> list[float]:
        return [float(word) for word in re.findall(r"[\d.]+", (bench.data / name).read_text())]

    width, states, *values = numbers("hmm/t2.hmm")
    stream = iter(values)

    def matrix(rows: float, columns: float) -> list[list[float]]:
        return [[next(stream) for _ in range(int(columns))] for _ in range(int(rows))]

    transitions, emissions, (start,) = (
        matrix(states, states),
        matrix(states, width),
        matrix(1, states),
    )
    start = [chance / sum(start) for chance in start]  # hmmlearn refuses the file's sum of 0.999
    symbols = [int(symbol) - 1 for symbol in numbers("hmm/t2.1500.seq")[1:]]
    hmm_rows(bench, section, "t2.hmm, 1,500 symbols", [start, transitions, emissions], symbols, 1)


def random_hmm(bench: Bench, section: Section) -> None:
    draw = random.Random(1).random

    def chances(count: int) -> list[float]:
        parts = [draw() for _ in range(count)]
        return [part / sum(parts) for part in parts]

    arrays: list[object] = [chances(10), *([chances(size) for _ in range(10)] for size in (10, 4))]
    symbols = [int(4 * draw()) for _ in range(10_000)]
    hmm_rows(bench, section, "of 10 states, 10,000 symbols", arrays, symbols, 30)


def denovo(bench: Bench, section: Section) -> None:
    spectra = (
        (bench.data / "spectra/sample_preprocessed_spectra.mgf").read_text().split("BEGIN IONS")
    )
    file = bench.scratch("spectra.mgf", "BEGIN IONS".join(spectra[: 3 if bench.quick else None]))
    row = section.row("denovo, Casanovo's 128 spectra, within 10")
    entry = row.add(bench.ours("nearpath", ["count", "--as", "denovo", file, "--within", 10]))
    entry.bounds = None
    entry.note = f"{sum('rank' in one.get('facts', ()) for one in entry.records)} peptides ranked"
    section.targets.append(deadline(row.name, 10, entry))


def knapsack(bench: Bench, section: Section) -> None:
    times = []
    files = sorted((bench.data / "knapsack").iterdir(), key=lambda file: file.stat().st_size)
    for file in files[: 3 if bench.quick else None]:
        row = section.row(f"knapsack {file.name}")
        entry = row.add(bench.ours("nearpath", ["count", "--as", "knapsack", file]))
        times.append(deadline(file.name, 1, entry))
        copy = plain_copy(bench, ["--as", "knapsack", file], entry.record) if entry.ok else None
        if copy:
            command = [bench.folder / "baseline", "dense", copy.file, copy.limit, 0]
            row.add(bench.run("dense table", command, 2))
    section.targets.append(worst("each knapsack file", 1, times))


def products(bench: Bench, section: Section) -> None:
    draw = random.Random(1).random
    values = [1 + int(draw() * 10_000) for _ in range(20 if bench.quick else 400)]
    values[0] += sum(values) % 2
    half = sum(values) // 2
    numbers = bench.scratch("numbers.txt", "".join(f"{value}\n" for value in values))
    factors = bench.scratch("factors.txt", "".join(f"1 + x^{value}\n" for value in values))
    row = section.row(f"partition of {len(values)} numbers up to 10,000")
    row.add(bench.ours("nearpath", ["count", "--as", "partition", numbers]))
    row.add(bench.peer("NumPy, expanded", ["expansion", numbers, half, half], 20))
    row = section.row("polynomial: the lowest quarter of the product of 1 + x^n over the same")
    row.add(bench.ours("nearpath", ["count", "--as", "polynomial", factors, "--max", half // 2]))
    row.add(bench.peer("NumPy, expanded", ["expansion", numbers, 0, half // 2], 20))


def meme_counts(text: str) -> list[list[float]]:
    """The columns of one motif of a minimal MEME file."""
    sites = float(re.findall(r"nsites= *(\S+)", text)[0])
    rows = re.findall(r"(?m)^[ \t]*\d[\d. \t]+$", text)
    return [[sites * float(word) for word in row.split()] for row in rows]


def motif(bench: Bench, section: Section) -> None:
    head, *motifs = re.split(
        r"(?m)^(?=MOTIF )", (bench.data / "motifs/JASPAR2024.meme").read_text()
    )
    motifs = motifs[: 5 if bench.quick else None]

    def files(chosen: list[str]) -> tuple[Path, Path]:
        counts = json.dumps([meme_counts(text) for text in chosen])
        return bench.scratch("motifs.meme", head + "".join(chosen)), bench.scratch(
            "motifs.json", counts
        )

    meme, counts = files(motifs[1:2])
    row = section.row(f"motif {motifs[1].split()[1]}: the p-value of score 5")
    row.add(bench.ours("nearpath", ["count", "--as", "motif", meme, "--min", 5]))
    row.add(bench.peer("TFM-Pvalue", ["tfm_pvalue", counts, 5], 20))

    meme, counts = files(motifs)
    row = section.row(f"motif: the threshold at p = 1e-4 of {len(motifs):,} JASPAR motifs")
    ours = row.add(
        bench.ours("nearpath", ["threshold", "--as", "motif", meme, "--fraction", "1e-4"])
    )
    cap = max(10, 2 * ours.seconds)
    theirs = row.add(bench.peer("TFM-Pvalue", ["tfm_thresholds", counts, "1e-4"], cap))
    ours.bounds = None
    ours.note = f"{sum(record.get('converged', 0) for record in ours.records):,} converged"
    theirs.note = f"{sum('score' in record for record in theirs.records):,} done"
    section.targets.append(speedup("the JASPAR thresholds against TFM-Pvalue", 1, ours, theirs))


PARTS: list[tuple[Callable[[Bench, Section], None], str | None]] = [
    (align, "sequences"),
    (published_hmm, "hmm"),
    (random_hmm, None),
    (denovo, "spectra"),
    (knapsack, "knapsack"),
    (products, None),
    (motif, "motifs"),
]


def run(bench: Bench) -> Section:
    section = Section()
    for part, folder in PARTS:
        if folder is None or (bench.data / folder).exists():
            part(bench, section)
        else:
            section.remarks.append(f"Not run, for want of the data folder `{folder}`.")
    for row in section.rows:
        row.quoted = tuple(row.entries) if row.name.startswith(QUOTED) else ()
    return section
