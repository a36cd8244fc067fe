#!/usr/bin/env python3
"""How often the annotated peptide of a spectrum comes first, and among the first 100.

Usage: denovo_accuracy.py SPECTRA.mgf [--shifts 0,10,-10] [options of nearpath]

Annotations are the SEQ= lines of the file. There is a column for each shift, in which every
precursor's m/z is moved by so many ppm.
$NEARPATH is the program; the default is build/nearpath.
"""

import argparse
import json
import os
import re
import subprocess
from pathlib import Path


def shifted(spectra: str, ppm: float) -> str:
    def move(found: re.Match[str]) -> str:
        return f"{found[1]}{float(found[2]) * (1 + ppm * 1e-6):.8f}"

    return re.sub(r"(?im)^(PEPMASS\s*=\s*)(\S+)", move, spectra)


def tally(spectra: str, options: list[str]) -> dict[str, int]:
    program = os.environ.get("NEARPATH", Path(__file__).resolve().parents[1] / "build" / "nearpath")
    command = [program, "count", "--as", "denovo", "-", "--within", "0", "--json", *options]
    output = subprocess.check_output(command, input=spectra, text=True)
    facts = [json.loads(line)["facts"] for line in output.splitlines()]
    ranks = [(float(one["better"]), float(one["rank"])) for one in facts if "rank" in one]
    return {
        "spectra": len(facts),
        "annotated peptide searched for": len(ranks),
        "first, alone": sum(rank == 1 for _, rank in ranks),
        "first, ties allowed": sum(better == 0 for better, _ in ranks),
        "in the top 100, ties against it": sum(rank <= 100 for _, rank in ranks),
    }


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    parser.add_argument("spectra", type=Path)
    parser.add_argument("--shifts", default="0")
    arguments, options = parser.parse_known_args()
    spectra = arguments.spectra.read_text()
    shifts = [float(ppm) for ppm in arguments.shifts.split(",")]
    columns = [tally(shifted(spectra, ppm), options) for ppm in shifts]
    print(" " * 32 + "".join(f"{ppm:+8g} ppm" for ppm in shifts))
    for label in columns[0]:
        cells = (f"{one[label]:6}{one[label] / one['spectra']:6.0%}" for one in columns)
        print(f"{label:32}{''.join(cells)}")


if __name__ == "__main__":
    main()
