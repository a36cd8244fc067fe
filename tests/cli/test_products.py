"""Partitions, polynomials and motifs: products of independent choices, against brute force."""

import itertools
import math
from collections import Counter
from fractions import Fraction

from problem_cases import ProblemTest

# JASPAR matrix MA0045 (HMG-I/Y).
MA0045 = """3 7 9 3 11 11 11 3 4 3 8 8 9 9 11 2
5 0 1 6 0 0 0 3 1 4 5 1 0 5 0 7
4 3 1 4 3 2 2 2 8 6 1 4 2 0 3 0
2 4 3 1 0 1 1 6 1 1 0 1 3 0 0 5"""


class Partition(ProblemTest):
    problem = "partition"

    def test_against_brute_force(self):
        for draw in self.cases(20):
            scale, most = draw.choice([1, 10**20]), draw.choice([0, 0, 3])
            numbers = [draw.randint(-2, 9) * scale for _ in range(draw.randint(1, 9))]
            splits = [
                tuple(
                    " ".join(str(n) for n, s in zip(numbers, signs) if s == side)
                    for side in (1, -1)
                )
                for signs in itertools.product((1, -1), repeat=len(numbers))
                if abs(sum(n * s for n, s in zip(numbers, signs))) <= most
            ]
            file = self.file("numbers", draw.choice([" ", ", ", "\n"]).join(map(str, numbers)))
            options = [file, *(["--within", most] if most else [])]
            self.assert_same([(p["left"], p["right"]) for p in self.solutions(*options)], splits)
            self.assert_count(self.ask("count", *options), len(splits))

    def test_a_column_of_a_table(self):
        plain = self.solutions("-", stdin="1000 400 600")
        for text, *options in [
            ["value\n1000\n400\n600"],
            ['Heirs\n\nname,share\nAda,"1,000.0"\nBo,400\nCy,600'],
            ["id;Amount (EUR)\n1;1.000,00\n2;400,00\n3;600,00"],
            [",0\n0,1000\n1,400\n2,600"],
            ["Ada,1000\nBo,400\nCy,600"],
            ["age\tscore\n31\t1000\n44\t400\n29\t600", "--column", "score"],
            ["\nList 7\n1000\n400\n600", "--skip", 2],
        ]:
            self.assertEqual(self.solutions("-", *options, stdin=text), plain, text)
        self.assertIn("--column", self.refused("-", stdin="age,score\n31,5\n44,5"))
        self.assertIn("'Total' looks like", self.refused("-", stdin="n,value\na,5\nTotal,5"))
        for heading in "value", "share":
            text = f"name,{heading}\nAda,NaN\nBo,4\nCy,4"
            self.assertIn(":2: column 2 has 'NaN'", self.refused("-", stdin=text))
        self.assertIn("taken for a heading", self.warnings("-", stdin="Ada,NaN\nBo,4\nCy,4"))
        self.assertIn("--column 2", self.warnings("-", stdin="1,5\n2,7\n3,9"))
        self.assertIn("one number or several", self.refused("-", stdin="1,0;2,0"))

    def test_refusals(self):
        self.assertIn(":2: '1.5' is not a whole number", self.refused("-", stdin="1\n1.5"))
        self.assertIn("one number or several", self.refused("-", stdin="1,000\n500\n500"))
        self.assertIn("no number", self.refused("-", stdin="# nothing\n"))
        self.assert_count(self.ask("count", "-", stdin="100,200,300"), 2)


class Polynomial(ProblemTest):
    problem = "polynomial"

    def test_against_expansion(self):
        for draw in self.cases(40):
            product, lines = Counter({0: 1}), []
            for _ in range(draw.randint(1, 5)):
                terms = [
                    (
                        draw.choice(["1", "3", "0", "0.25", "1/3", "2e3"]),
                        draw.choice([-2, 0, 1, 2, 5, 10**9 + 7]),
                    )
                    for _ in range(draw.randint(1, 3))
                ]
                form, power = (
                    draw.choice(["{}x^{}", "{} * x**({})", "{} x^{{{}}}"]),
                    draw.randint(0, 3),
                )
                line = " + ".join(form.format(*term) for term in terms)
                lines.append(line if power == 1 else f"({line})^{power}")
                for _ in range(power):
                    old, product = product, Counter()
                    for (exponent, value), (coefficient, step) in itertools.product(
                        old.items(), terms
                    ):
                        product[exponent + step] += value * Fraction(coefficient)
            file, limit = self.file("factors", "\n".join(lines)), draw.choice(list(product))
            low = sum(value for exponent, value in product.items() if exponent <= limit)
            high = sum(value for exponent, value in product.items() if exponent >= limit)
            self.assert_count(self.ask("count", file, "--max", limit), low)
            self.assert_count(self.ask("count", file, "--min", limit), high)

    def test_terms(self):
        paths = self.solutions("-", stdin="(1 + t)(2 + 3t^2) # two factors\n5")
        self.assertEqual(
            [(path["length"], path["term"]) for path in paths],
            [("0", "1 * 2 * 5"), ("1", "t * 2 * 5"), ("2", "1 * 3t^2 * 5"), ("3", "t * 3t^2 * 5")],
        )

    def test_binomial_tail(self):
        answer = self.ask("count", "-", "--max", 400, stdin="(1 + x)^1000")
        self.assert_count(answer, sum(math.comb(1000, k) for k in range(401)))

    def test_refusals(self):
        for text, message in [
            ("1 + x\n1 - x", ":2: a negative coefficient at '- x': terms that cancel"),
            ("1 + -2x", "negative coefficient"),
            ("x + y", "second variable"),
            ("1 + x^", "exponent is missing"),
            ("1 +", "expected a term"),
            ("2 3x", "expected + at '3x'"),
            ("(1 + x", "expected + or )"),
            ("(1 + x) + 1", "another factor"),
            ("1/0", "denominator"),
            ("1e999x", "1e300"),
            ("(1+x)^1000000000000", "0 to 10000000"),
            ("(1+x)^10000000" * 60, "edges"),
        ]:
            self.assertIn(message, self.refused("-", stdin=text))


class Motif(ProblemTest):
    problem = "motif"

    def test_against_brute_force(self):
        for draw in self.cases(15):
            width, pseudocount = draw.randint(1, 5), draw.choice([0.25, 1, 0.01])
            counts = {
                x: [draw.randint(0, 12) for _ in range(width)] for x in draw.sample("ACGT", 4)
            }
            given = {x: draw.randint(1, 5) for x in "ACGT"}
            chance = {x: Fraction(n, sum(given.values())) for x, n in given.items()}
            totals = [sum(column) + 4 * pseudocount for column in zip(*counts.values())]
            words = {
                "".join(word): sum(
                    math.log2((counts[x][i] + pseudocount) / totals[i] / chance[x])
                    for i, x in enumerate(word)
                )
                for word in itertools.product("ACGT", repeat=width)
            }
            text = ">m\n" + "".join(
                f"{x} [{' '.join(map(str, row))}]\n" for x, row in counts.items()
            )
            background = ",".join(map(str, given.values()))
            options = [
                self.file("m.pfm", text),
                "--pseudocount",
                pseudocount,
                "--background",
                background,
            ]
            paths = self.solutions(*options)
            self.assert_same([path["word"] for path in paths], words)
            for path in paths:
                self.assertAlmostEqual(float(path["length"]), words[path["word"]], 8)

            def tail(least, words=words, chance=chance):
                return sum(math.prod(chance[x] for x in w) for w, s in words.items() if s >= least)

            least = round(draw.choice(list(words.values())) - 0.001234, 6)
            self.assert_count(self.ask("count", *options, "--min", least), tail(least))
            wanted = Fraction("0.01234567")
            threshold = self.ask("threshold", *options, "--fraction", float(wanted))
            self.assertGreaterEqual(tail(float(threshold["lower"]) - 1e-9), wanted, self.seed)
            self.assertLess(tail(float(threshold["upper"]) + 1e-9), wanted, self.seed)

    def test_published_p_value(self):
        answer = self.ask("count", "-", "--min", 10, "--method", "exact", stdin=MA0045)
        self.assertEqual(Fraction(answer["lower"]), Fraction(541223, 4**16))

    def test_rational_scores_keep_exact_ties(self):
        answer = self.ask("count", "-", "--min", 1, "--pseudocount", 0, stdin="4 4\n2 2\n1 1\n1 1")
        self.assertEqual(
            (answer["guarantee"], Fraction(answer["lower"])), ("exact", Fraction(3, 16))
        )

    def test_meme_counts_by_its_sites(self):
        meme = (
            "MEME version 4\n\nALPHABET= ACGT\n\nBackground\u00a0letter frequencies\n"
            "A 0.4 C 0.1\nG 0.1 T 0.4\n\n"
            "MOTIF one\nletter-probability matrix: alength= 4 w= 2 nsites= 8\n"
            ".5 .25 .25 0\n0 0 0 1\nURL x\n"
        )
        lengths = [
            [(path["word"], path["length"]) for path in self.solutions("-", *options, stdin=text)]
            for text, options in [
                (meme, []),
                ("4 0\n2 0\n2 0\n0 8", ["--background", "T:4,A:4,C:1,G:1"]),
            ]
        ]
        self.assertEqual(*lengths)
        self.assertIn("need the heading", self.refused("-", stdin=meme.replace("Backg", "Bakg")))
        self.assertIn("given as 3, but 2", self.refused("-", stdin=meme.replace("w= 2", "w= 3")))
        self.assertIn("whole number", self.refused("-", stdin=meme.replace("w= 2", "w= 1e12")))

    def scores(self, text, *options):
        return {p["word"]: p["length"] for p in self.solutions("-", *options, stdin=text)}

    def test_probabilities_stand_for_twenty_sites(self):
        counts = self.scores("17 1\n1 1\n1 0\n1 18")
        meme = (
            "MEME version 4\nMOTIF m\nletter-probability matrix: %s\n.85 .05 .05 .05\n.05 .05 0 .9"
        )
        for text in ".85 .05\n.05 .05\n.05 0\n.05 .9", meme % "", meme % "nsites= 1":
            self.assertEqual(self.scores(text), counts, text)
        self.assertEqual(self.scores("85 5\n5 5\n5 0\n5 90", "--sites", 20), counts)
        sharp = ">AGCTTA\tsharp\t6\n" + "".join(
            "\t".join(".94" if x == y else ".02" for y in "ACGT") + "\n" for x in "AGCTTA"
        )
        self.assert_count(self.ask("count", "-", "--min", 9, stdin=sharp), Fraction(1, 4**6))
        self.assertIn("--sites", self.warnings("-", stdin="1 .1\n.2 1\n.1 .1\n.1 .1"))

    def test_layouts_agree(self):
        counts = self.scores("7 0 1\n1.5 2 1\n0.5 8 1\n1 0 7")
        for text in [
            "7 1.5 .5 1\n0 2 8 0\n1 1 1 7",
            "Pos\tT\tG\tC\tA\n1\t1\t.5\t1.5\t7\n2\t0\t8\t2\t0\n3\t7\t1\t1\t1",
            "A,C,G,T,best\n7,1.5,.5,1,A\n0,2,8,0,G\n1,1,1,7,T",
            "A motif\n;1;2;3\nA;7;0;1\nC;1,5;2;1\nG;0,5;8;1\nU;1;0;7",
            '"","A","C","G","T"\n"1",7,1.5,0.5,1\n"2",0,2,8,0\n"3",1,1,1,7',
            ">m, made up\n7,0,1\n1.5,2,1\n0.5,8,1\n1,0,7",
        ]:
            self.assertEqual(self.scores(text), counts, text)

    def test_a_square_matrix_needs_evidence_for_its_rows(self):
        uneven = "1 7 1 1\n1 1 1 7\n7 1 1 1\n7 1 1 1"
        even = "1 7 1 1\n1 1 7 1\n1 1 1 7\n7 1 1 1"
        for text, options, word, warned in [
            (uneven, [], "CTAA", False),
            ("1 1 7 7\n7 1 1 1\n1 1 1 1\n1 7 1 1", [], "CTAA", False),
            (">CGTA\tname\t4.5\n" + even, [], "CGTA", False),
            (even, ["--rows", "positions"], "CGTA", False),
            (even, ["--rows", "letters"], "TACG", False),
            (even, [], "TACG", True),
        ]:
            self.assertEqual(self.ask("list", "-", "-n", 1, *options, stdin=text)["word"], word)
            self.assertEqual("--rows" in self.warnings("-", *options, stdin=text), warned, text)

    def test_public_files(self):
        for name, widths in [
            ("MA0001.3.pfm", [10]),
            ("MA0007.pfm", [22]),
            ("minimal_test.meme", [19, 18, 18]),
            ("MEME.meme", [18, 45, 40]),
        ]:
            best = self.ask_each("list", self.data(f"motifs/{name}"), "-n", 1)
            self.assertEqual([len(path["word"]) for path in best], widths)

    def test_a_bad_motif_spares_the_rest(self):
        text = ">a\n1\n2\n3\n4\n>b\n1\n2 2\n3\n4\n>c\n4\n3\n2\n1\n"
        done = self.finish("list", "--as", "motif", "-", "-n", 1, stdin=text, status=1)
        self.assertIn(":8: this row has 2 counts", done.stderr)
        self.assertRegex(done.stdout, r"a\t.*\tT\nc\t.*\tA\n")

    def test_refusals(self):
        self.assertIn(
            "C has a count of 0 at position 2", self.refused("-", "--pseudocount", 0, stdin=MA0045)
        )
        self.assertIn("are these scores", self.refused("-", stdin="1\n-2\n1\n1"))
        self.assertIn("5 rows of 3", self.refused("-", stdin="1 1 1\n" * 5))
        self.assertIn("--rows positions", self.refused("-", stdin="9 1 1 1\n" + "1 1 1 1\n" * 2))
        self.assertIn(":2: cell 5 is empty", self.refused("-", stdin=",A,C,G,T\n1,2,3,4,"))
        self.assertIn(":1: expected a count", self.refused("-", stdin="NaN 1 1 1\n1 1 1 1"))
        self.assertIn("a second row for A", self.refused("-", stdin="A 1\nC 1\nG 1\nT 1\nA 1"))
        self.assertIn(
            "above 0", self.refused("-", "--background", "1,1,1,0", stdin=MA0045, status=2)
        )
        self.assertIn("each of", self.refused("-", "--background", "1,1", stdin=MA0045, status=2))
