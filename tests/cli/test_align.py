"""Alignments, against a brute force that writes out every one."""

import itertools
import re
from fractions import Fraction

from problem_cases import ProblemTest

UNIT = ["--match", 0, "--mismatch", -1, "--gap-open", -1, "--gap-extend", -1]
PROTEIN = ["--matrix", "BLOSUM62", "--gap-open", -10, "--gap-extend", -0.5]


def columns(rows, width):
    """Every string of M, D and I that uses up so many residues of each sequence."""
    if rows == width == 0:
        yield ""
    for move, down, right in ("M", 1, 1), ("D", 1, 0), ("I", 0, 1):
        if down <= rows and right <= width:
            yield from (move + rest for rest in columns(rows - down, width - right))


def steps(first, second, start, moves, scores, free_ends=False):
    """For each column: the cell after it, its move and its score."""
    match, mismatch, gap_open, gap_extend = scores
    (i, j), last = start, "M"
    for move in moves:
        if move == "M":
            score = match if first[i] == second[j] else mismatch
        elif free_ends and (j in (0, len(second)) if move == "D" else i in (0, len(first))):
            score = 0
        else:
            score = gap_extend if move == last else gap_open
        i, j, last = i + (move != "I"), j + (move != "D"), move
        yield (i, j, move), score


def global_alignments(first, second, scores, free_ends):
    return [
        ((0, 0), moves, sum(s for _, s in steps(first, second, (0, 0), moves, scores, free_ends)))
        for moves in columns(len(first), len(second))
    ]


def local_alignments(first, second, scores):
    """Those between two positive pairs that can be positive on both sides of every cut."""
    spans = [list(itertools.combinations(range(len(s) + 1), 2)) for s in (first, second)]
    candidates, before, after = [], set(), set()
    for (a, b), (c, d) in itertools.product(*spans):
        for moves in columns(b - a, d - c):
            places, gains = zip(*steps(first, second, (a, c), moves, scores))
            sums = list(itertools.accumulate(gains))
            if moves[0] == "M":
                before.update(p for p, s in zip(places, sums) if s > 0)
                after.update(p for p, s in zip(places, sums) if sums[-1] > s)
            if moves[0] == moves[-1] == "M" and gains[0] > 0 and gains[-1] > 0:
                candidates.append(((a, c), moves, sums[-1], places[:-1]))
    return [c[:3] for c in candidates if all(p in before and p in after for p in c[3])]


def as_listed(path):
    start = [int(x) - 1 for x in re.findall(r"(\d+)-", path.get("range", "1- 1-"))]
    moves = "".join(move * int(n) for n, move in re.findall(r"(\d+)(\w)", path["cigar"]))
    return tuple(start), moves, float(path["length"])


class Align(ProblemTest):
    problem = "align"

    def pair(self, first, second):
        return self.file("a.fa", f">a\n{first}\n"), self.file("b.fa", f">b\n{second}\n")

    def check_mode(self, mode):
        for draw in self.cases(18):
            first, second = (
                "".join(draw.choices("AC", k=draw.choice([1, 2, 3, 3, 4, 4, 5]))) for _ in "12"
            )
            halves = [draw.randint(1, 6), draw.randint(-4, 0), *draw.choices(range(-4, 1), k=2)]
            scores = [x / 2 for x in halves]
            options = [*self.pair(first, second), "--mode", mode]
            for name, value in zip(["match", "mismatch", "gap-open", "gap-extend"], scores):
                options += [f"--{name}", value]
            if mode == "local":
                every = local_alignments(first, second, scores)
            else:
                every = global_alignments(first, second, scores, mode == "semiglobal")
            self.assert_same(map(as_listed, self.solutions(*options)), every)
            best, gap = max((a[2] for a in every), default=0), draw.randint(0, 4)
            for limit, least in [
                (["--within", gap], best - gap),
                (["--within", f"{25 * gap}%"], best - abs(best) * gap / 4),
                (["--min", best - gap + 1], best - gap + 1),
            ]:
                near = [a for a in every if a[2] >= least]
                self.assert_same(map(as_listed, self.solutions(*options, *limit)), near)

    def test_global(self):
        self.check_mode("global")

    def test_semiglobal(self):
        self.check_mode("semiglobal")

    def test_local(self):
        self.check_mode("local")

    def test_cells_left_out_change_nothing(self):
        for draw in self.cases(9):
            first = "".join(draw.choices("ACGT", k=50))
            second = "".join(draw.choice([x, x, x, x, "", "A", x + "CT"]) for x in first)
            mode = draw.choice(["global", "local", "semiglobal"])
            options = [
                *self.pair(first, second),
                "--mode",
                mode,
                "--within",
                12,
                "--method",
                "exact",
            ]
            pruned = self.ask("count", *options)
            whole = self.ask("count", *options, "--weight", "score")
            self.assertIn("subset", str(pruned))
            self.assertNotIn("subset", str(whole))
            self.assertEqual(pruned["lower"], whole["lower"], self.seed)

    def test_known_counts(self):
        answer = self.ask("count", *self.pair("A" * 70, "A" * 35), *UNIT, "--within", 0)
        self.assertEqual(answer["lower"], "112186277816662845432")
        for limit, count in (["--min", -2], 3), (["--min", -3], 7), ([], 13):
            self.assert_count(self.ask("count", *self.pair("AC", "CA"), *UNIT, *limit), count)

    def test_haemoglobin(self):
        files = self.data("sequences/alpha.faa"), self.data("sequences/beta.faa")
        for gap, count in (0, 2), (5, 18), (20, 4342), (50, 91141826):
            answer = self.ask("count", *files, *PROTEIN, "--within", gap)
            self.assert_count(answer, count)
            self.assertEqual(answer["optimum"], "292.5")
        for gap, best, count in (-1, "56", 120), (0, "72", 43871473972250923949574614693932320000):
            scores = ["--match", 1, "--mismatch", 0, "--gap-open", gap]
            answer = self.ask("count", *files, *scores, "--within", 0, "--method", "exact")
            self.assertEqual((answer["optimum"], answer["lower"]), (best, str(count)))

    def test_ribosomal_genes(self):
        files = self.data("sequences/ecoli.fa"), self.data("sequences/bsubtilis.fa")
        self.assert_count(self.ask("count", *files, "--mode", "local", "--within", 0), 1990656)
        scores = ["--match", 1, "--mismatch", 0, "--gap-open", 0]
        answer = self.ask("count", *files, *scores, "--within", 0)
        self.assertEqual(answer["optimum"], "1286")
        self.assertGreater(Fraction(answer["lower"]), 2**63)

    def test_built_in_matrix_is_that_of_ncbi(self):
        letters = "ARNDCQEGHILKMFPSTWYVBZX*"
        pairs = list(itertools.product(letters, repeat=2))
        files = [self.file(f"{i}.fa", "".join(f">s\n{p[i]}\n" for p in pairs)) for i in (0, 1)]
        best = [
            [a["optimum"] for a in self.ask_each("count", *files, "--matrix", matrix)]
            for matrix in ("blosum62", self.data("sequences/BLOSUM62"))
        ]
        self.assertEqual(len(best[0]), len(pairs))
        self.assertEqual(*best)

    def test_rows_of_a_matrix_go_with_the_first_sequence(self):
        matrix = self.file("m", "# lopsided\n   A   T\nT 0.25 1\nA  1  -2\n")
        for first, second, best in ("A", "T", "-2"), ("t", "a", "0.25"), ("U", "T", "1"):
            answer = self.ask("count", *self.pair(first, second), "--matrix", matrix)
            self.assertEqual(answer["optimum"], best)
        self.assertIn(
            "'G' at position 2 is not in", self.refused(*self.pair("AG", "A"), "--matrix", matrix)
        )
        short = self.file("short", " A T\nA 1 2\n")
        self.assertIn("no row for T", self.refused(*self.pair("A", "A"), "--matrix", short))

    def best(self, first, second, *options):
        return self.ask("count", *self.pair(first, second), *options)["optimum"]

    def test_u_is_t_and_n_is_no_match(self):
        for options, match, mismatch in ([], 2, -3), (["--match", 5, "--gap-open", -9], 5, -1):
            self.assertEqual(self.best("GAUUACAu", "GATTACAT", *options), str(8 * match))
            self.assertEqual(
                self.best("GATNNACA", "GATNNACA", *options), str(6 * match + 2 * mismatch)
            )
            self.assertEqual(
                self.best("GATTACARCAT", "GATTACARCAT", *options), str(10 * match + mismatch)
            )
        (path,) = self.solutions(*self.pair("GAU", "GAT"), "--within", 0)
        self.assertEqual((path["first"], path["second"]), ("GAU", "GAT"))
        matrix = self.file("m.csv", ",A,T,X\nA,1,-2,-1\nT,-2,3,-1\nX,-1,-1,-1\n")
        self.assertEqual(self.best("UN", "TN", "--matrix", matrix), "2")

    def test_n_and_u_are_residues_of_proteins(self):
        self.assertEqual(self.best("LNNUE", "LNNTE", "--match", 1), "3")
        self.assertEqual(self.best("GANT", "GANT", "--match", 1, "--alphabet", "protein"), "4")
        self.assertEqual(self.best("GANT", "GANT", "--alphabet", "protein"), "21")
        self.assertEqual(self.best("ACGRU", "ACGRT", "--alphabet", "rna"), "5")

    def test_thin_evidence_for_an_alphabet_is_pointed_out(self):
        for letters in "NNNGA", "ACGRYT":
            self.assertIn("--alphabet", self.warnings(*self.pair(letters, letters)))
        for letters in "GATNNACA", "HEAGAWGHEE":
            self.assertEqual(self.warnings(*self.pair(letters, letters)), "")

    def test_rows_are_printed(self):
        files = self.pair("hea\r\ngaw\r", "HEAUW")
        (path,) = self.solutions(*files, "--gap-open", -4, "--within", 0)
        self.assertEqual((path["first"], path["second"]), ("HEAGAW", "HEA-UW"))
        self.assertEqual(path["cigar"], "3M1D2M")

    def test_a_pair_is_one_edge(self):
        shares = self.text("edges", "--as", "align", *self.pair("WCCW", "WCW"), "--within", 0)
        self.assertEqual(shares.count("W4 with W3"), 1)
        self.assertEqual(shares.count("C2 with C2"), 1)

    def test_records_pair_up_and_a_bad_one_spares_the_rest(self):
        first = self.file("a.fa", ">x\nAC\n>y\nA\nC1\n>z\nACG\n")
        done = self.finish(
            "count", "--as", "align", first, self.file("b.fa", "AC"), "--json", status=1
        )
        self.assertIn("a.fa:5: '1' at position 3 is not a residue", done.stderr)
        self.assertRegex(done.stdout, r'(?s)x with 1.*"13".*z with 1.*"25"')
        uneven = self.finish(
            "count",
            "--as",
            "align",
            self.file("c", ">1\nA\n>2\nA\n>3\nA"),
            self.file("d", ">1\nA\n>2\nA"),
            status=1,
        )
        self.assertIn("c:5: this sequence has no partner", uneven.stderr)

    def test_refusals(self):
        files = self.pair("AC", "CA")
        self.assertIn("did you mean -10", self.refused(*files, "--gap-open", 10, status=2))
        self.assertIn("either", self.refused(*files, "--match", 1, "--matrix", "x", status=2))
        self.assertIn("semiglobal", self.refused(*files, "--mode", "glocal", status=2))
        self.assertIn("digits", self.refused(*files, "--match", "1e-30", status=2))
        self.assertIn("empty", self.refused(*self.pair("", "A")))
        self.assertIn("--within", self.refused(*self.pair("A" * 20000, "A" * 20000)))
