"""Counting under one limit

Every entrant counts the paths within one limit, to eps 0.01 and on all cores unless said.
`knapsack` and `clustered` are limited to a quarter of their total weight, and the four families
after them, which are made to defeat the spectral engine, by `graphs.py --limit`. `exact`,
`staircase`, `spectral` and `sampling` are `nearpath count --method` of that name. A named engine
runs alone, so `not converged` is a true interval that is wider than eps; `auto` then turns to
another.

The cap is 2 s. Our engines get three times what `auto` took if that is more, the dense table twice,
and Graphillion 110 times, up to 30 s. Rows that a target depends on give the slower entrant up to
90 s. An entrant is not run where an easier row of the same family shows that it would meet its cap.
NetworkX and OpenFst are not run on over 10^7 paths, nor OpenFst where its 24-bit weights cannot
tell the lengths apart. Only nearpath takes the weights of `logs`, which are not whole.

About half of `auto`'s time on grid 30 is what any question costs, as the row of grid 5 shows:
starting a process and loading ten shared libraries. That limits the lead over the paper's τ′.
Linking the libraries statically would not close the gap, and would cut the parsers off from the
system's security updates.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal

import graphs
import report
from harness import Bench, Entry, Graph, Row, Section, Target, deadline, speedup, worst
from real import Plain, plain_copy

CAP = 2.0  # seconds; an entrant also gets three times as long as auto took
MOST_LISTED = 10**7  # listing takes a step for each path, so it is not started on more
ENGINES = ("exact", "staircase", "spectral", "sampling")
PAPER, PLAIN, DENSE = "paper's τ′", "plain staircase", "dense table"
BASELINES = {PAPER: "paper", PLAIN: "staircase", DENSE: "dense"}
GRAPHILLION, NETWORKX, OPENFST = "Graphillion", "NetworkX", "OpenFst"
OTHERS = (*BASELINES, GRAPHILLION, NETWORKX, OPENFST)
# Their lengths differ only in digits that a float lacks, so OpenFst miscounts them.
CLUSTERS = ("clustered", "scales", "populations", "tie")
# These get so many times what auto took, so that a run stopped at its cap still shows the target.
TO_SHOW = {DENSE: 2, GRAPHILLION: 110}
LONGEST_CAP = 30
ONE_THREAD = ", 1 thread"


@dataclass(frozen=True)
class Case:
    """`within` is a percentage; without it the family has a limit of its own. `patience` gives
    some entrants a longer cap, where a target compares with them."""

    graph: Graph
    within: int = 0
    eps: float = 0.01
    patience: dict[str, float] = field(default_factory=dict, compare=False)

    def no_harder_than(self, other: Case, entrant: str) -> bool:
        """The work of the paper's τ′ depends on neither the limit nor the size of the weights."""
        exact = entrant.startswith(("exact", DENSE, GRAPHILLION, NETWORKX, OPENFST))
        return (
            self.graph.family == other.graph.family
            and (self.graph.top == other.graph.top or entrant == PAPER)
            and self.graph.size <= other.graph.size
            and (self.within <= other.within or entrant == PAPER)
            and (self.eps >= other.eps or exact)
        )


TINY = Case(Graph("grid", 5), 50)
GRID_30 = Case(Graph("grid", 30), 50, patience={PAPER: 90, PLAIN: 10})
GRID_100 = Case(Graph("grid", 100), 10, patience={PLAIN: 10, "staircase": 10})
GRID_1000 = Case(Graph("grid", 1000), 50)
LAYERED_1000 = Case(Graph("layered", 1000), 50)
CLUSTERED_200 = Case(Graph("clustered", 200), patience={PLAIN: 30, "staircase": 10})
GROWING = [
    TINY,
    Case(Graph("grid", 10), 50),
    Case(Graph("grid", 20), 50, patience={PAPER: 20}),
    GRID_30,
    Case(Graph("grid", 100), 50),
    Case(Graph("grid", 300), 50),
    GRID_1000,
]
CASES = [
    *GROWING[:4],
    GRID_100,
    *GROWING[4:],
    Case(Graph("grid", 1000), 10),
    Case(Graph("grid", 100), 50, 0.1),
    Case(Graph("grid", 100), 50, 0.0001),
    Case(Graph("grid", 12, 10**7), 10),
    Case(Graph("grid", 20, 10**7), 50),
    Case(Graph("grid", 22, 10**7), 50, patience={GRAPHILLION: 20}),
    Case(Graph("grid", 25, 10**7), 50, patience={GRAPHILLION: 10}),
    Case(Graph("grid", 20, 1000), 50),
    Case(Graph("grid", 100, 1000), 50),
    Case(Graph("grid", 300, 10), 10),
    Case(Graph("layered", 5), 50),
    Case(Graph("layered", 100), 50),
    LAYERED_1000,
    Case(Graph("layered", 100, 1000), 50),
    Case(Graph("complete", 20), 200),
    Case(Graph("complete", 1000), 200),
    Case(Graph("complete", 300, 100), 200),
    Case(Graph("knapsack", 20)),
    Case(Graph("knapsack", 1000)),
    Case(Graph("knapsack", 1000), eps=0.0001),
    Case(Graph("knapsack", 10000)),
    Case(Graph("knapsack", 1000, 1000)),
    Case(Graph("clustered", 200), eps=0.1),
    CLUSTERED_200,
    *(Case(Graph(family, 120)) for family in ("scales", "populations", "tie", "logs")),
]
REAL = [
    ("circuits/c6288.bench", "--min", "100"),
    ("lattices/AMI-3E0501_u3005_140580_140868.lat.gz", "--within", "1%"),
    ("graphs/ErdosRenyi_2k_14k_A.mtx", "--max", "0"),
]
# The manual has these rows, and those of the first two public files.
QUOTED = [
    GROWING[1],
    GRID_30,
    GRID_1000,
    Case(Graph("grid", 22, 10**7), 50),
    Case(Graph("grid", 100, 1000), 50),
    Case(Graph("knapsack", 1000)),
    CLUSTERED_200,
]
COLUMNS = ("auto", *OTHERS)


class Contest:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.section = Section(matrix=True)
        self.rows: dict[Case, Row] = {}
        # For each entrant, the least time that each case is known to take it.
        self.needs: dict[str, dict[Case, float]] = {}

    def ours(self, row: Row, words: list[object], case: Case | None) -> Entry:
        """Enters auto and each engine, and returns auto's entry."""
        auto = row.add(self.bench.ours("auto", words, 120))
        cap = max(CAP, 3 * auto.seconds)
        row.add(self.bench.ours("auto" + ONE_THREAD, [*words, "--threads", 1], cap))
        for engine in ENGINES:
            patience = max(cap, case.patience.get(engine, 0) if case else 0)
            if not self.hopeless(row, engine, case, patience):
                named = [*words, "--method", engine]
                self.note(row.add(self.bench.ours(engine, named, patience)), case)
        return auto

    def others(self, row: Row, plain: Plain, eps: float, case: Case | None) -> None:
        auto = row.entries["auto"]
        for entrant in OTHERS:
            if entrant in (NETWORKX, OPENFST) and auto.bounds and auto.bounds[0] > MOST_LISTED:
                row.add(Entry(entrant, "too many"))
            elif entrant == OPENFST and case and case.graph.family in CLUSTERS:
                row.add(Entry(entrant, "24-bit weights"))
            else:
                cap = max(CAP, case.patience.get(entrant, 0) if case else 0)
                cap = max(cap, min(TO_SHOW.get(entrant, 0) * auto.seconds, LONGEST_CAP))
                if not self.hopeless(row, entrant, case, cap):
                    self.note(row.add(self.other(entrant, plain, eps, cap)), case)

    def other(self, entrant: str, plain: Plain, eps: float, cap: float) -> Entry:
        bench = self.bench
        if entrant in BASELINES:
            command = [bench.folder / "baseline", BASELINES[entrant], plain.file, plain.limit, eps]
            return bench.run(entrant, command, cap)
        if entrant == OPENFST:
            return bench.peer(entrant, ["openfst", plain.file, 2 * MOST_LISTED, plain.gap], cap)
        name = "graphillion" if entrant == GRAPHILLION else "networkx_count"
        return bench.peer(entrant, [name, plain.file, plain.limit], cap)

    def hopeless(self, row: Row, entrant: str, case: Case | None, cap: float) -> bool:
        """Whether the entrant has failed, or taken longer than `cap`, on a case no harder."""
        if case is None or entrant in case.patience:
            return False
        found = any(
            seconds > cap and easier.no_harder_than(case, entrant)
            for easier, seconds in self.needs.get(entrant, {}).items()
        )
        if found:
            row.add(Entry(entrant, "skipped"))
        return found

    def note(self, entry: Entry, case: Case | None) -> None:
        if case:
            failed = entry.outcome in ("time", "memory", "32-bit costs")
            self.needs.setdefault(entry.entrant, {})[case] = math.inf if failed else entry.seconds

    def row(self, wanted: Case) -> Row:
        """Runs the case, unless that has been done."""
        case = replace(wanted, graph=self.bench.fit(wanted.graph))
        if case in self.rows:
            return self.rows[case]
        limit = ["--within", f"{case.within}%"] if case.within else ["--max", own_limit(case.graph)]
        eps = "" if case.eps == 0.01 else f", eps {case.eps}"
        question = f", within {case.within}%" if case.within else ""
        row = self.rows[case] = self.section.row(f"{case.graph}{question}{eps}")
        file = self.bench.file(case.graph)
        answer = self.ours(row, ["count", file, *limit, "--eps", case.eps], case).record
        if (
            answer.get("limit") and case.graph.family != "logs"
        ):  # the others take whole weights only
            most = math.floor(Decimal(answer["limit"]))
            self.others(row, Plain(file, most, most - int(answer["optimum"])), case.eps, case)
        return row

    def real_row(self, name: str, option: str, value: str) -> None:
        path = self.bench.data / name
        row = self.section.row(f"{path.name} {option} {value}")
        row.quoted = COLUMNS if (name, option, value) in REAL[:2] else ()
        answer = self.ours(row, ["count", path, option, value], None).record
        copy = plain_copy(self.bench, [path], answer) if answer.get("limit") else None
        if copy:
            self.others(row, copy, 0.01, None)


def own_limit(graph: Graph) -> str:
    if graph.family in ("knapsack", "clustered"):
        edges = graphs.edges(graph.family, graph.size, graph.top)
        return str(sum(weights[0] for _, _, weights in edges) // 4)
    return str(graphs.limit(graph.family, graph.size, graph.top))


def against(rows: list[Row], ours: str, theirs: str, goal: float, over: float = 0) -> list[Target]:
    """One for each row where `theirs` answered, or ran out of time, after `over` seconds."""
    return [
        speedup(row.name, goal, row.entries.get(ours, Entry(ours, "skipped")), entry)
        for row in rows
        if (entry := row.entries.get(theirs))
        and entry.outcome in ("ok", "time")
        and entry.seconds > over
    ]


def auto_against_engines(rows: list[Row]) -> list[Target]:
    """Sampling is left out: its guarantee is weaker, so auto may not choose it under one limit."""
    targets = []
    for row in rows:
        auto = row.entries["auto"]
        times = [row.entries[engine].seconds for engine in ENGINES[:3] if row.entries[engine].ok]
        if times or not auto.ok:
            measured = auto.seconds / min(times) if auto.ok else None
            targets.append(Target(row.name, 2, measured, ceiling=True))
    return targets


def targets(contest: Contest) -> list[Target]:
    rows = contest.section.rows
    found = [deadline("a small graph", 0.005, contest.row(TINY).entries["auto"])]
    for case, seconds in ((GRID_1000, 1.6), (LAYERED_1000, 2.2)):
        found.append(deadline(contest.row(case).name, seconds, contest.row(case).entries["auto"]))
    for case, ours, theirs, goal in [
        (GRID_30, "auto", PAPER, 10_000),
        (GRID_30, "staircase", PLAIN, 10),
        (GRID_100, "staircase", PLAIN, 10),
        (CLUSTERED_200, "staircase", PLAIN, 10),
    ]:
        for target in against([contest.row(case)], ours, theirs, goal):
            found.append(replace(target, name=f"{ours} against {theirs}: {target.name}"))
    slow = against(rows, "auto", GRAPHILLION, 100, over=1)
    return [
        *found,
        worst("auto against Graphillion where that takes over 1 s", 100, slow),
        worst("auto against the dense table", 1, against(rows, "auto", DENSE, 1)),
        worst("auto's time over the best certified engine's", 2, auto_against_engines(rows)),
    ]


def run(bench: Bench) -> Section:
    contest = Contest(bench)
    section = contest.section
    for case in CASES:
        contest.row(case)
    for name, option, value in REAL:
        if (bench.data / name).exists():
            contest.real_row(name, option, value)
        else:
            section.remarks.append(f"Not run, for want of the file: `{name}`.")
    section.targets = targets(contest)
    for case in QUOTED:
        contest.row(case).quoted = COLUMNS
    sizes = {bench.fit(case.graph).size: contest.row(case) for case in GROWING}
    section.plot = report.plot(
        "Counting the paths of an N × N grid within 50% of the shortest, to 1%",
        {2 * size * (size - 1): row for size, row in sizes.items()},
        ["auto", "staircase", PLAIN, PAPER, OPENFST, NETWORKX],
    )
    return section
