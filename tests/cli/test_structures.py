"""--of, --via and --avoid: what the verbs do alike for every structure, against a plain search."""

import itertools
import os
import random
import unittest
from decimal import Decimal

from harness import CommandTest

EFFORT = float(os.environ.get("NEARPATH_TEST_EFFORT", "1"))
STRUCTURES = ["paths", "simple-paths", "trees", "arborescences", "matchings", "perfect-matchings"]


def simple_paths(edges, source, target, both_ways):
    arcs = [(u, v, i) for i, (u, v, _) in enumerate(edges)]
    arcs += [(v, u, i) for u, v, i in arcs if both_ways]
    stack = [([source], [])]
    while stack:
        seen, used = stack.pop()
        if seen[-1] == target:
            yield used
        else:
            stack += [
                ([*seen, v], [*used, i]) for u, v, i in arcs if u == seen[-1] and v not in seen
            ]


def spans(chosen, vertices, root, directed):
    reached = {root}
    for _ in vertices:
        reached |= {v for u, v, _ in chosen if u in reached}
        reached |= {u for u, v, _ in chosen if v in reached and not directed}
    return len(chosen) == len(vertices) - 1 and reached == vertices


def solutions(structure, edges, size, both_ways, via, avoid):
    """Each as a list of edge ids."""
    vertices = set(range(size)) - avoid
    if structure.endswith("paths"):
        for used in simple_paths(edges, 0, size - 1, both_ways):
            if via <= {v for i in used for v in edges[i][:2]} <= vertices:
                yield used
        return
    usable = [i for i, (u, v, _) in enumerate(edges) if u != v and {u, v} <= vertices]
    for count in range(size):
        for used in itertools.combinations(usable, count):
            chosen = [edges[i] for i in used]
            touched = [v for edge in chosen for v in edge[:2]]
            if structure.endswith("matchings"):
                needed = via | vertices if structure == "perfect-matchings" else via
                good = len(set(touched)) == len(touched) and needed <= set(touched)
            else:
                good = spans(chosen, vertices, 0, structure == "arborescences" and not both_ways)
            if good:
                yield list(used)


class Structures(CommandTest):
    def check(self, structure, dice):
        size = dice.randint(4, 6)
        ends = [(v, v + 1) for v in range(size - 1)]
        ends += [(dice.randrange(size), dice.randrange(size)) for _ in range(6)]
        if structure == "paths":
            ends = [sorted(pair) for pair in ends if pair[0] != pair[1]]
        edges = [(u, v, Decimal(dice.randint(0, 40)) / 10) for u, v in ends]
        rows = "".join(f"{u},{v},{weight}\n" for u, v, weight in edges)
        words = [self.file("graph.csv", "from,to,weight\n" + rows), "--of", structure]
        both_ways = structure != "paths" and dice.random() < 0.5
        words += ["--undirected", "both"] * both_ways
        if structure.endswith("paths") or structure == "arborescences":
            words += ["--from", 0] + ["--to", size - 1] * (structure != "arborescences")
        inner = dice.sample(range(1, size - 1), 2)
        via, avoid = ({v} if dice.random() < 0.4 else set() for v in inner)
        words += [word for v in via for word in ("--via", v)]
        words += [word for v in avoid for word in ("--avoid", v)]
        found = list(solutions(structure, edges, size, both_ways, via, avoid))
        lengths = sorted(sum(edges[i][2] for i in used) for used in found)

        info = self.answer("info", *words)
        self.assertEqual(int(info["paths"]), len(found))
        beyond = self.answer("threshold", *words, "--count", len(found) + 1)
        self.assertEqual((beyond["lower"], beyond["upper"]), (None, None))
        if not found:
            self.assertIn("none: ", self.rows("count", *words)["optimum"])
            return
        self.assertEqual(
            [Decimal(info[end]) for end in ("shortest", "longest")], [lengths[0], lengths[-1]]
        )
        rank = dice.randint(1, len(found))
        for amount, length in (["--count", rank], rank - 1), (["--fraction", 1], -1):
            answer = self.answer("threshold", *words, *amount)
            self.assertEqual(
                {Decimal(answer[end]) for end in ("lower", "upper")}, {lengths[length]}
            )
        points = self.answer("profile", *words, "--points", 4)["points"]
        self.assertEqual(Decimal(points[-1]["limit"]), lengths[-1])
        for point in points:
            self.assert_holds(point, sum(length <= Decimal(point["limit"]) for length in lengths))

        words += ["--within", lengths[rank - 1] - lengths[0]]
        near = [used for used in found if sum(edges[i][2] for i in used) <= lengths[rank - 1]]
        self.assertEqual(int(self.answer("count", *words)["lower"]), len(near))
        self.assertCountEqual([row["edges"] for row in self.answers("list", *words)], near)
        for row in self.answers("sample", *words, "-n", 5):
            self.assertIn(row["edges"], near)
        shares = {row["edge"]: row["share"] for row in self.answer("edges", *words)["edges"]}
        for i in range(len(edges)):
            self.assertAlmostEqual(shares.get(i, 0), sum(i in used for used in near) / len(near))

    def test_every_verb_agrees_with_a_plain_search(self):
        for structure in STRUCTURES:
            for seed in range(max(2, round(6 * EFFORT))):
                with self.subTest(structure=structure, seed=seed):
                    self.check(structure, random.Random(f"{structure} {seed}"))

    def test_via_and_avoid_on_a_dag(self):
        graph = self.file("g.txt", "s a 1\ns b 2\na b 2\na c 1\nb c 1\nb t 3\nc t 1\n")
        for words, count, optimum in (
            (["--via", "b"], "3", "4"),
            (["--avoid", "a"], "2", "4"),
            (["--via", "c", "--via", "a"], "2", "3"),
            (["--via", "a", "--avoid", "a"], "0", None),
            (["--avoid", "s"], "0", None),
        ):
            answer = self.answer("count", graph, "--max", 5, *words)
            self.assertEqual((answer["upper"], answer["optimum"]), (count, optimum), words)

    def test_avoiding_a_vertex_breaks_its_cycle(self):
        graph = self.file("g.txt", "s a 1\na b 1\nb a 1\na t 1\n")
        words = ["count", graph, "--from", "s", "--to", "t"]
        advice = self.refusal(1, *words).splitlines()[1]
        self.assertTrue(advice.startswith("nearpath: --of simple-paths"), advice)
        self.assertEqual(self.answer(*words, "--avoid", "b")["upper"], "1")

    def test_a_graph_in_pieces_says_why_it_has_no_tree(self):
        graph = self.file("g.txt", "a b 1\nc d 1\n")
        rows = self.rows("count", graph, "--of", "trees")
        self.assertEqual(rows["count"], "0")
        self.assertIn("in pieces", rows["optimum"])
        self.assertIn("in pieces", self.finish("count", graph, "--of", "trees", "--json").stderr)

    def test_questions_that_make_no_sense_are_refused(self):
        graph = self.file("g.txt", "a b 1\nb c 1\nc a 1\n")
        for words, cause in (
            (["trees", "--from", "a"], "no source or target"),
            (["arborescences"], "one root"),
            (["simple-paths", "--undirected", "both"], "name a source and a target"),
            (["simple-paths", "--from", "a", "--to", "c", "--efficient"], "efficient"),
        ):
            self.assertIn(cause, self.refusal(2, "count", graph, "--of", *words))

    def test_one_limit_may_remove_the_optimum_of_another_weight(self):
        """What is left has lengths 4, 8 and 12, none a multiple of 4 above the optimum of 1."""
        graph = self.file("g.txt", "s t 1 9\ns t 4 1\ns t 8 1\ns t 12 1\n")
        for structure in ("simple-paths", "trees"):
            for most, count in (3, "0"), (4, "1"), (7, "1"), (8, "2"), (9, "2"):
                words = ["--of", structure, "--weight", "1,2", "--max", f"{most},1"]
                self.assertEqual(self.answer("count", graph, *words)["upper"], count, words)
                lengths = [row["length"][0] for row in self.answers("list", graph, *words)]
                self.assertEqual(lengths, ["4", "8"][: int(count)], words)

    def test_a_huge_weight_disturbs_no_structure(self):
        graph = self.file("g.txt", "a b 1\nb c 0.5\nc d 1\nd a 2\na c 1e300\n")
        for structure, ends, optimum in (
            ("simple-paths", ["--from", "a", "--to", "d"], "2.5"),
            ("trees", [], "2.5"),
            ("arborescences", ["--from", "a"], "2.5"),
            ("perfect-matchings", [], "2"),
        ):
            words = [graph, "--of", structure, *ends]
            answer = self.answer("count", *words, "--within", "1%")
            self.assertEqual((answer["upper"], answer["optimum"]), ("1", optimum), structure)
            self.assertEqual(self.answer("list", *words, "-n", 1)["length"], optimum)
            self.assertEqual(self.answer("threshold", *words, "--count", 1)["upper"], optimum)


if __name__ == "__main__":
    unittest.main()
