"""Square tables: when they are matrices, and what their entries mean."""

import csv
import io
import itertools
import random

from reading import ReadingTest

DISTANCES = [[0, 3, 4, 7], [3, 0, 5, 8], [4, 5, 0, 9], [7, 8, 9, 0]]


def table(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def named(rows, names):
    return [[name, *row] for name, row in zip(names, rows)]


class Matrices(ReadingTest):
    def read(self, text, *options, of="trees"):
        """The edges as {(source, target): weight}, the set of their roles, and the warnings."""
        done = self.finish("export", self.file("g.txt", text), "--of", of, *options)
        rows = list(csv.reader(io.StringIO(done.stdout)))[1:]
        edges = [row for row in rows if row[1]]
        self.assertEqual(len({(a, b) for a, b, *_ in edges}), len(edges))
        roles = {row[3] if len(row) > 3 else "edge" for row in edges}
        return {(a, b): float(w) for a, b, w, *_ in edges}, roles, done.stderr

    def assert_distances(self, text, names, *options):
        with self.subTest(text):
            edges, roles, warnings = self.read(text, *options)
            pairs = itertools.combinations(range(4), 2)
            self.assertEqual(
                {frozenset(pair): weight for pair, weight in edges.items()},
                {frozenset((names[i], names[j])): DISTANCES[i][j] for i, j in pairs},
            )
            self.assertEqual((len(edges), roles, warnings), (6, {"undirected"}, ""))

    def test_names_on_any_side(self):
        for delimiter in ",;\t ":
            self.assert_distances(table(DISTANCES, delimiter), "1234")
            self.assert_distances(table(named(DISTANCES, "abcd"), delimiter), "abcd")
            for names in ("abcd", "0123"):
                rows = named(DISTANCES, names)
                for header in ([*names], ["", *names], ["from/to", *names]):
                    self.assert_distances(table([header, *rows], delimiter), names)
                self.assert_distances(table([[*names], *DISTANCES], delimiter), names)
        self.assert_distances(table([["", *"abcd"], *named(DISTANCES, "0123")]), "abcd")
        shuffled = [[row[0], *row[:0:-1]] for row in [["", *"abcd"], *named(DISTANCES, "abcd")]]
        self.assert_distances(table(shuffled), "abcd")
        self.assert_distances("Distances\n4\n# km\n" + table(DISTANCES), "1234")
        self.assert_distances(table([[f"{x:.18e}" for x in row] for row in DISTANCES], " "), "1234")
        self.assert_distances(table([[f"{x},0" for x in row] for row in DISTANCES], ";"), "1234")

    def test_one_triangle_is_enough(self):
        for keep in (lambda i, j: j <= i, lambda i, j: j >= i):
            ragged = [[x for j, x in enumerate(r) if keep(i, j)] for i, r in enumerate(DISTANCES)]
            self.assert_distances(table(ragged, " "), "1234")
            strict = [[x for x in row if x] for row in ragged]
            self.assert_distances("4\n" + table(named(strict, "abcd"), " "), "abcd")
            for filler in ("", "0", "inf", "NA"):
                rows = [
                    [x if keep(i, j) else filler for j, x in enumerate(row)]
                    for i, row in enumerate(DISTANCES)
                ]
                self.assert_distances(table([["", *"abcd"], *named(rows, "abcd")]), "abcd")
        self.assert_refused(["diagonal"], "g", "3\n4 5\n7 8 9\n", "--format", "matrix")

    def test_a_triangle_is_a_dag_where_only_that_has_an_answer(self):
        dag = "0 2 5 0\n0 0 1 4\n0 0 0 1\n0 0 0 0\n"
        self.assert_paths({"1>2>3>4": 4, "1>2>4": 6, "1>3>4": 6}, "g", dag)
        self.assertEqual(self.warnings("g", dag), "")
        _, roles, warnings = self.read(dag, of="simple-paths")
        self.assertEqual(roles, {"undirected"})
        self.assertIn("--undirected forward", warnings)
        self.assertEqual(
            self.read(dag, "--undirected=forward", of="simple-paths")[1:], ({"edge"}, "")
        )
        self.assert_refused(["--of simple-paths"], "g", ",a,b,c\na,,1,2\nb,,,3\nc,,,\n")
        self.assert_refused(["--of simple-paths"], "g", table(DISTANCES))

    def test_random_directed_matrices(self):
        generator = random.Random(15)
        for absent in ("0", "0.0", "", "inf", "-", "NA") * 3:
            size = generator.randint(4, 9)
            names = [f"v {i}" for i in range(size)]
            pairs = generator.sample(list(itertools.permutations(names, 2)), size)
            edges = {pair: generator.randint(2, 99) / 4 for pair in pairs}
            edges |= {("v 0", "v 1"): 0.125, ("v 1", "v 0"): 0.375}
            rows = [[edges.get((a, b), absent) for b in names] for a in names]
            text = table([["", *names], *named(rows, names)])
            self.assertEqual(self.read(text, of="simple-paths"), (edges, {"edge"}, ""), text)

    def test_what_stands_for_no_edge(self):
        def count(text, *options):
            edges, _, warnings = self.read(text, *options)
            return len(edges), "--no-edge" in warnings

        both = ",a,b,c\na,0,0,inf\nb,0,0,2\nc,inf,2,0\n"
        self.assertEqual(count(both), (2, True))
        self.assertEqual(count(both, "--no-edge", "none"), (2, False))
        self.assertEqual(count(both, "--no-edge", "0"), (1, False))
        coinciding = "0 0 3 4\n0 0 3 4\n3 3 0 5\n4 4 5 0\n"
        self.assertEqual(count(coinciding), (5, True))
        self.assertEqual(count(coinciding, "--no-edge", "none"), (6, False))
        for mark in ("-1", "9999"):
            text = ",a,b,c\na,X,1,X\nb,1,X,2\nc,X,2,X\n".replace("X", mark)
            self.assertEqual(count(text), (3, True))
            self.assertEqual(count(text, "--no-edge", mark), (2, False))
        self.assert_refused(["g:3:", "-inf"], "g", both.replace("0,2", "0,-inf"))

    def test_a_small_edge_list_is_no_matrix(self):
        for text, paths in {
            "0 1 4\n1 2 3\n0 2 9\n": {"0>1>2": 7, "0>2": 9},
            "1 2\n2 3\n": {"1>2>3": 2},
            "from,to,cost\n0,1,5\n2,0,3\n1,3,0\n": {"2>0>1>3": 8},
            ",0,1,2\n0,5,6,1\n1,6,7,2\n2,5,7,4\n": {"5>6>7": 3, "5>7": 4},
            "a b 1\nb c 2\n": {"a>b>c": 3},
        }.items():
            self.assert_paths(paths, "g", text)
            self.assertEqual(self.warnings("g", text), "")

    def test_a_table_that_may_be_either_is_never_taken_silently(self):
        edges = "0 1 5\n2 0 3\n1 3 0\n"
        self.assert_paths({"2>0>1>3": 8}, "g", edges)
        self.assertIn("--format matrix", self.warnings("g", edges))
        self.assertEqual(self.warnings("g", edges, "--format", "edges"), "")
        self.assertEqual(len(self.read(edges, "--format", "matrix")[0]), 6)
        triangle = "0 3 4\n3 0 5\n4 5 0\n"
        self.assertEqual(self.facts("g.csv", triangle, "--of", "trees")["optimum"], "7 (shortest)")
        self.assertIn("--format edges", self.warnings("g", triangle, "--of", "trees"))
        self.assertEqual(self.read(triangle, "--format", "matrix")[2], "")
        wide = "1 2 5 6\n2 3 7 8\n1 3 9 1\n3 4 2 2\n"
        self.assert_refused(["--format matrix", "--format edges"], "g", wide)
        self.assert_paths({"1>2>3>4": 16, "1>3>4": 3}, "g", wide, "--weight", 2)

    def test_a_matrix_may_be_longer_than_the_sample(self):
        size = 400
        rows = [["1.5" if abs(i - j) == 1 else "0.0" for j in range(size)] for i in range(size)]
        self.assertEqual(self.facts("g", table(rows), "--of", "trees")["optimum"][:5], "598.5")

    def test_a_faulty_matrix_is_no_edge_list(self):
        good = table([["", *"abcd"], *named(DISTANCES, "abcd")])
        for text, parts in {
            good.replace("\nd", "\nD"): ["g:1:", "not named"],
            good.replace(",8,9,", ",8,#REF!,"): ["g:5:", "no number"],
            good + "Total,14,16,18,24\n": ["g:1:", "not named"],
        }.items():
            self.assert_refused([*parts, "--format edges"], "g", text, "--weight", "hops")

    def test_faults_are_named(self):
        for text, parts in {
            "0 1 2\n1 0\n2 3 0\n": ["g:2:", "one entry for each row"],
            "0 1\n1 0\n2 3\n4 5\n": ["more rows than columns"],
            "0 1 2\n1 0 x\n2 3 0\n": ["g:2:", "no number"],
            ",a,b\na,0,1\nc,1,0\n": ["g:1:", "not named as the columns"],
            "a 0 1\na 1 0\n": ["g:2:", "repeated"],
        }.items():
            self.assert_refused(parts, "g", text, "--format", "matrix")
