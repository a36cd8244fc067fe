"""peers.py SECONDS NAME ARGUMENT...: answers a question with another tool, as one JSON object.

"seconds" leaves out Python's start and the imports, and takes in the reading of the input.
"slack" is the relative error to allow the answer, and "excuse" says why there is none.
"""

from __future__ import annotations

import importlib
import itertools
import json
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Answer = dict[str, Any]
Edge = tuple[int, int, list[int]]

INT32 = 2**31 - 1


def exactly(value: object, **more: object) -> Answer:
    return {"lower": str(value), "upper": str(value), **more}


def read_edges(path: str) -> list[Edge]:
    rows = ([int(word) for word in line.split()] for line in Path(path).read_text().splitlines())
    return [(tail, head, weights) for tail, head, *weights in rows]


def simple_edges(path: str) -> tuple[list[Edge], int]:
    """The edges, with a new vertex amid each repeated one, and the target."""
    edges = read_edges(path)
    target = max(head for _, head, _ in edges)
    spare = itertools.count(target + 1)
    seen, simple = set(), []
    for tail, head, weights in edges:
        if (tail, head) in seen:
            middle = next(spare)
            simple += [(tail, middle, weights), (middle, head, [0] * len(weights))]
        else:
            simple.append((tail, head, weights))
        seen.add((tail, head))
    return simple, target


def graphillion(module: Any, path: str, *limits: str) -> Answer:
    edges, target = simple_edges(path)
    if len(edges) > 0xFFFF:
        return {"excuse": "16-bit edges"}
    for column in range(len(limits)):
        longest = {0: 0}
        for tail, head, weights in edges:  # the generator's edges come after those that they follow
            longest[head] = max(longest.get(head, 0), longest.get(tail, 0) + abs(weights[column]))
        if max(longest[target], abs(int(limits[column]))) > INT32:
            return {"excuse": "32-bit costs"}
    # With its default order of edges, Graphillion is hundreds of times slower on grids.
    module.DiGraphSet.set_universe([(tail, head) for tail, head, _ in edges], traversal="bfs")
    paths = module.DiGraphSet.directed_st_paths(0, target)
    for column, limit in enumerate(limits):
        costs = {(tail, head): weights[column] for tail, head, weights in edges}
        paths = paths.cost_le(costs, int(limit))
    return exactly(paths.len())


def networkx_lengths(module: Any, path: str) -> Any:
    edges, target = simple_edges(path)
    graph = module.DiGraph()
    graph.add_weighted_edges_from((tail, head, weights[0]) for tail, head, weights in edges)
    found = module.shortest_simple_paths(graph, 0, target, "weight")
    return (module.path_weight(graph, vertices, "weight") for vertices in found)


def networkx_count(module: Any, path: str, limit: str) -> Answer:
    lengths = networkx_lengths(module, path)
    return exactly(sum(1 for _ in itertools.takewhile(lambda one: one <= int(limit), lengths)))


def networkx_list(module: Any, path: str, count: str) -> Answer:
    """The length of the last of the `count` shortest paths."""
    return exactly(list(itertools.islice(networkx_lengths(module, path), int(count)))[-1])


def openfst(_: Any, path: str, count: str, gap: str = "") -> Answer:
    """How many of the `count` shortest paths there are, within `gap` of the best if it is given."""
    if not shutil.which("fstshortestpath"):
        return {"excuse": "needs libfst-tools"}
    edges = read_edges(path)
    text = "".join(f"{tail} {head} 1 {weights[0]}\n" for tail, head, weights in edges)
    text += f"{max(head for _, head, _ in edges)}\n"
    with tempfile.TemporaryFile() as machine, tempfile.TemporaryFile() as best:
        started = time.perf_counter()
        subprocess.run(
            ["fstcompile", "--acceptor"], input=text.encode(), stdout=machine, check=True
        )
        machine.seek(0)
        search = ["fstshortestpath", f"--nshortest={count}", f"--weight={gap}"]
        subprocess.run(search, stdin=machine, stdout=best, check=True)
        seconds = time.perf_counter() - started
        best.seek(0)
        # Each path has an arc of its own out of the start state, which is printed first.
        with subprocess.Popen(["fstprint"], stdin=best, stdout=subprocess.PIPE) as printer:
            states = itertools.groupby(line.split()[0] for line in printer.stdout or ())
            found = sum(1 for _ in next(states, (b"", ()))[1])
    # Its weights are floats of 24 bits, so paths next to the limit may fall on either side.
    return exactly(found, seconds=seconds, slack=0.01 if gap else 0)


def biopython(module: Any, first: str, second: str, scores: str) -> Answer:
    """The number of optimal alignments."""
    settings = json.loads(scores)
    if "substitution_matrix" in settings:
        matrices = importlib.import_module("Bio.Align.substitution_matrices")
        settings["substitution_matrix"] = matrices.load(settings["substitution_matrix"])
    texts = (Path(path).read_text().upper().splitlines() for path in (first, second))
    alignments = module.PairwiseAligner(**settings).align(*("".join(text[1:]) for text in texts))
    try:
        return exactly(len(alignments))
    except OverflowError:
        return {"excuse": "overflow"}


def hmmlearn(module: Any, model_path: str, observations: str) -> Answer:
    """The log probability of the Viterbi path."""
    arrays = json.loads(Path(model_path).read_text())
    model = module.CategoricalHMM(n_components=len(arrays["startprob"]))
    for name in ("startprob", "transmat", "emissionprob"):
        setattr(model, f"{name}_", module.np.array(arrays[name]))
    symbols = [[int(word)] for word in Path(observations).read_text().split()]
    return exactly(model.decode(symbols)[0], slack=1e-9)


def tfm_matrix(module: Any, columns: list[list[float]]) -> Any:
    """It adds 0.25 to each count, as nearpath does by default."""
    counts = " ".join(str(column[letter]) for letter in range(4) for column in columns)
    return module.read_matrix(counts, log_type="log2")


def tfm_pvalue(module: Any, path: str, score: str) -> Answer:
    columns = json.loads(Path(path).read_text())[0]
    return exactly(module.score2pval(tfm_matrix(module, columns), float(score)), slack=1e-6)


def tfm_thresholds(module: Any, path: str, fraction: str) -> Answer:
    """Prints a line for each motif, so that a run stopped at its cap shows how far it came."""
    for columns in json.loads(Path(path).read_text()):
        score = module.pval2score(tfm_matrix(module, columns), float(fraction))
        print(json.dumps({"score": score}), flush=True)
    return {}


def expansion(module: Any, path: str, lowest: str, highest: str) -> Answer:
    """Multiplies out the product of 1 + x^n over the file's numbers, in NumPy's doubles."""
    terms = module.zeros(int(highest) + 1)
    terms[0] = 1
    for exponent in map(int, Path(path).read_text().split()):
        if exponent < len(terms):
            terms[exponent:] += terms[: len(terms) - exponent]
    return exactly(terms[int(lowest) :].sum(), slack=1e-9)


# Each with the module that it is handed, which is imported before the clock starts.
PEERS: dict[Callable[..., Answer], str] = {
    graphillion: "graphillion",
    networkx_count: "networkx",
    networkx_list: "networkx",
    openfst: "subprocess",
    biopython: "Bio.Align",
    hmmlearn: "hmmlearn.hmm",
    tfm_pvalue: "pytfmpval.tfmp",
    tfm_thresholds: "pytfmpval.tfmp",
    expansion: "numpy",
}


def main() -> None:
    section, _, name = sys.argv[2].rpartition(".")
    peers = importlib.import_module(f"sections.{section}").PEERS if section else PEERS
    (peer,) = (peer for peer in peers if peer.__name__ == name)
    module = importlib.import_module(peers[peer])
    signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))  # ends the process, even inside C
    started = time.perf_counter()
    answer = peer(module, *sys.argv[3:])
    seconds = time.perf_counter() - started
    signal.setitimer(signal.ITIMER_REAL, 0)
    print(json.dumps({"seconds": seconds, **answer}))


if __name__ == "__main__":
    main()
