"""Packings, against a brute force."""

import itertools
import math
from fractions import Fraction

from problem_cases import ProblemTest


def dot(counts, values):
    return sum(count * value for count, value in zip(counts, values))


class Knapsack(ProblemTest):
    problem = "knapsack"

    def test_an_infinite_limit_is_no_limit(self):
        items = self.file("k.csv", "weight,profit\n1,5\n2,6\n4,7\n")
        for limits, count in (["--max", "inf"], "8"), (["--max", 3, "--within", "inf"], "4"):
            self.assertEqual(
                self.answer("count", "--as", "knapsack", items, *limits)["upper"], count
            )
        numbers = self.file("p.txt", "1 2 4\n")
        answer = self.answer("count", "--as", "partition", numbers, "--within", "inf")
        self.assertEqual(answer["upper"], "8")

    def test_against_brute_force(self):
        for draw in self.cases(35):
            count, top = draw.randint(1, 6), draw.choice([5, 100, 10**12])
            weights = [Fraction(draw.randint(0, top), 4) for _ in range(count)]
            profits = [Fraction(draw.randint(-1, top), 2) for _ in range(count)]
            copies = draw.choices([0, 1, 1, 1, 2, 5], k=count)
            capacity = draw.randint(0, int(dot(copies, weights)))
            rows = [
                f"{float(p)},i{i},{c},{float(w)}"
                for i, (w, p, c) in enumerate(zip(weights, profits, copies))
            ]
            options = [
                self.file("k.csv", "\n".join(["value,name,copies,weight", *rows])),
                "--capacity",
                capacity,
            ]
            packings = {
                ", ".join(f"i{i}" + f" x{n}" * (n > 1) for i, n in enumerate(taken) if n): dot(
                    taken, profits
                )
                for taken in itertools.product(*(range(c + 1) for c in copies))
                if dot(taken, weights) <= capacity
            }
            listed = [
                (path["items"], Fraction(path["profit"])) for path in self.solutions(*options)
            ]
            self.assert_same(listed, packings.items())
            percent = draw.choice([0, 10, 50])
            least = max(packings.values()) * (100 - percent) / 100
            near = [items for items, profit in packings.items() if profit >= least]
            self.assert_count(self.ask("count", *options, "--within", f"{percent}%"), len(near))

    def test_best_profit_against_a_table(self):
        for draw in self.cases(20):
            weights = [draw.randint(1, 60) for _ in range(30)]
            spread = draw.choice([0, 3, 100])
            profits = [weight + 5 + draw.randint(0, spread) for weight in weights]
            best = [0] * draw.randint(1, 500)
            for weight, profit in zip(weights, profits):
                best = [
                    max(b, best[c - weight] + profit) if c >= weight else b
                    for c, b in enumerate(best)
                ]
            text = f"30 {len(best) - 1}\n" + "".join(f"{p} {w}\n" for p, w in zip(profits, weights))
            answer = self.ask("count", "-", "--within", 0, stdin=text)
            self.assertEqual(answer["facts"]["best_profit"], str(best[-1]), self.seed)

    def test_layouts_agree(self):
        for text in [
            "3 5\r\n10 2\r\n20 3\r\n30 4\r\n1 1 0\r\n",
            "\n3\n5\n\n10 2\n20 3\n30 4",
            "3\n0 10 2\n1 20 3\n2 30 4\n5\n",
        ]:
            self.assert_count(self.ask("count", "-", stdin=text), 5)
            self.assert_count(self.ask("count", "-", "--within", 0, stdin=text), 2)
            self.assert_count(self.ask("count", "-", "--min-profit", 20, stdin=text), 3)
            self.assert_count(self.ask("count", "-", "--max", 4, "--copies", 2, stdin=text), 5)
        for text in [
            'Trip\n"Name";Weight\n"a; b";2\n;\n#3;3\n5" nail;4',
            "\tweight\n\t2\n\t3\n\t4",
            "weight  x\n 2 a\n3  b\n4 c",
        ]:
            self.assert_count(self.ask("count", "-", "--capacity", 5, stdin=text), 5)

    def test_tables_as_people_save_them(self):
        def packings(text, *options):
            paths = self.solutions(self.file("items", text), "--capacity", 4, *options)
            return sorted((path["items"], path["length"], path["profit"]) for path in paths)

        expected = [("", "0", "0"), ("café", "1.5", "7"), ("rope", "2.75", "0.5")]
        for text, *options in [
            ["name;weight;profit\ncafé;1,5;7\nrope;2,75;0,5\n"],
            ["name\tweight\tvalue\ncafé\t1,5\t7\nrope\t2,75\t0,5\n".encode("utf-16")],
            ['2031 list of weights\n\nItem,Weight (kg),Value [$]\ncafé,"1,5",7\nrope,"2,75","0,5"'],
            ["item_name,unit_weight,value_per_weight,UnitProfit\ncafé,1.5,4.7,7\nrope,2.75,0.2,.5"],
            [
                "name,size,cost,gain\ncafé,9,1.5,7\nrope,9,2.75,.5",
                "--columns",
                "weight=cost,profit=4",
            ],
            ["café 1.5 7\nrope 2.75 .5", "--header", "no", "--columns", "name=1,weight=2,profit=3"],
        ]:
            self.assertEqual(packings(text, *options), expected, text)

    def test_a_column_that_may_have_been_meant_is_pointed_out(self):
        self.assertIn("'in stock' is not used", self.warnings("-", stdin="weight,in stock\n1,2"))
        self.assertIn("'mass_kg' is not used", self.warnings("-", stdin="size,mass_kg\n1,2"))
        self.assertEqual(
            self.warnings("-", "--columns", "copies=none", stdin="weight,units\n1,2"), ""
        )
        self.assert_count(self.ask("count", "-", stdin="weight,max copies\n1,2"), 3)

    def test_long_names_stay_whole(self):
        names = ["x" * 300 + end for end in "ab"]
        table = f"name,weight\n{names[0]},2\n{names[1]},3\n"
        listed = self.solutions("-", "--capacity", 5, stdin=table)
        self.assert_same([one["items"] for one in listed], ["", *names, ", ".join(names)])

    def test_published_counts(self):
        for name, count in (
            ("knapPI_1_100_1000_1", 6844986),
            ("kplib-similar-weights-n50.kp", 499744650202436),
        ):
            self.assert_count(self.ask("count", self.data(f"knapsack/{name}")), count)
        for name, low, high in [
            ("n_1200_c_10000000000_g_14_f_0.3_eps_0.1_s_300.in", 130.1222, 130.1243),
            ("knapPI_3_10000_1000_1", 542.8435, 542.8438),
        ]:
            answer = self.ask("count", self.data(f"knapsack/{name}"))
            self.assertTrue(answer["converged"])
            self.assertLessEqual(math.log10(int(Fraction(answer["lower"]))), high)
            self.assertGreaterEqual(math.log10(int(Fraction(answer["upper"]))), low)

    def test_published_optima(self):
        for name, best in [
            ("f5_l-d_kp_15_375", "481.069368"),
            ("knapPI_1_100_1000_1", "9147"),
            ("knapPI_3_10000_1000_1", "146919"),
            ("n_400_c_1000000_g_2_f_0.1_eps_0_s_100.in", "501979"),
        ]:
            answer = self.ask(
                "count", self.data(f"knapsack/{name}"), "--within", 0, "--min", "1e20"
            )
            self.assertEqual(answer["facts"]["best_profit"], best)

    def test_refusals(self):
        for text, message in [
            ("99999999 5\n1 1\n", "ends after 1 of its 99999999 items"),
            ("1000000000000 5\n1 1\n", "whole number"),
            ("1 5\n1 1\n2 2\n", ":3: more follows"),
            ("2\n0 1 1\n1 2 2\n", "capacity, is missing"),
            ("1 5\n1 -1\n", ":2: a weight cannot be negative"),
            ("weight,value\n1,5,2\n", ":2: the row is too long"),
            ("weight;value\n1,500;2\n", "--decimal"),
            ("weight;value\n;2\n", ":2: a weight is missing"),
            ("net weight,gross weight\n1,2\n", "--columns weight=NAME"),
            ("name,weight\na,1\nTotal,1\n", ":3: 'Total' looks like the sum"),
            ("name,weight\n", "no items"),
            ("weight,size\n1,2\n", "rename"),
            ("a,b\n1,2\n", "named weight"),
            ("weight,copies\n1,1e9\n", "0 to 1000000"),
        ]:
            self.assertIn(message, self.refused("-", stdin=text))
        self.assertIn("profit", self.refused("-", "--max", 1, "--within", 1, stdin="weight\n1"))
        self.assertIn(
            "--capacity", self.refused("-", "--within", 1, stdin="weight,value\n1,1", status=2)
        )
