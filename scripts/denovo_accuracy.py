#!/usr/bin/env python3
"""How often the annotated peptide of a spectrum comes first, and among the first 100.

Usage: denovo_accuracy.py SPECTRA.mgf [options of nearpath]

Annotations are the SEQ= lines of the file.
$NEARPATH is the program; the default is build/nearpath.
"""

import json
import os
import subprocess
import sys
from pathlib import Path


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    program = os.environ.get("NEARPATH", Path(__file__).resolve().parents[1] / "build" / "nearpath")
    command = [program, "count", "--as", "denovo", "--within", "0", "--json", *sys.argv[1:]]
    output = subprocess.check_output(command, text=True)
    spectra = [json.loads(line)["facts"] for line in output.splitlines()]
    ranks = [(float(s["better"]), float(s["rank"])) for s in spectra if "rank" in s]
    for label, count in [
        ("spectra", len(spectra)),
        ("annotated peptide searched for", len(ranks)),
        ("first, alone", sum(rank == 1 for _, rank in ranks)),
        ("first, ties allowed", sum(better == 0 for better, _ in ranks)),
        ("in the top 100, ties against it", sum(rank <= 100 for _, rank in ranks)),
    ]:
        print(f"{label:32}{count:6}{count / len(spectra):6.0%}")


if __name__ == "__main__":
    main()
