"""State sequences, against a brute force in exact fractions."""

import itertools
import json
import math
from fractions import Fraction

from harness import run
from problem_cases import ProblemTest

COIN = {
    "startprob": [0.5, 0.5],
    "transmat": [[0.9, 0.1], [0.1, 0.9]],
    "emissionprob": [[0.5, 0.5], [0.5, 0.5]],
}


def random_row(draw, size):
    cuts = sorted(
        draw.choice([0, draw.randrange(1000), draw.randrange(1000)]) for _ in range(size - 1)
    )
    return [(b - a) / 1000 for a, b in zip([0, *cuts], [*cuts, 1000])]


def every_sequence(model, seen):
    """The probability of each possible state sequence."""
    found = {}
    for states in itertools.product(range(len(model["startprob"])), repeat=len(seen)):
        factors = [model["startprob"][states[0]], model.get("endprob", [1] * 9)[states[-1]]]
        factors += [model["transmat"][a][b] for a, b in zip(states, states[1:])]
        factors += [model["emissionprob"][state][symbol] for state, symbol in zip(states, seen)]
        if all(factors):
            found[" ".join(map(str, states))] = math.prod(Fraction(str(x)) for x in factors)
    return found


class Hmm(ProblemTest):
    problem = "hmm"

    def files(self, model, seen):
        return self.file("model.json", json.dumps(model)), self.file("seen", seen)

    def test_against_brute_force(self):
        for draw in self.cases(35):
            states, symbols = draw.randint(1, 3), draw.randint(1, 3)
            model = {
                "startprob": random_row(draw, states),
                "transmat": [random_row(draw, states) for _ in range(states)],
                "emissionprob": [random_row(draw, symbols) for _ in range(states)],
            }
            if draw.random() < 0.3:
                model["endprob"] = random_row(draw, states)
            seen = draw.choices(range(symbols), k=draw.randint(1, 6))
            files = self.files(model, " ".join(map(str, seen)))
            chances = every_sequence(model, seen)
            paths = self.solutions(*files)
            self.assert_same([path["states"] for path in paths], chances)
            for path in paths:
                self.assertAlmostEqual(float(path["length"]), math.log(chances[path["states"]]), 7)
            if not chances:
                self.assertIn("no posterior", self.refused(*files, "--posterior"))
                continue
            least = round(math.log(draw.choice(list(chances.values()))) - 0.01, 5)
            near = [p for p in chances.values() if math.log(p) >= least]
            self.assert_count(self.ask("count", *files, "--min", least), len(near))
            posterior = self.ask("count", *files, "--min", least, "--posterior", "--eps", 1e-9)
            self.assert_count(posterior, sum(near) / sum(chances.values()))

    def test_known_probabilities(self):
        paths = self.solutions(*self.files(COIN, "010"))
        chances = [round(8 * math.exp(float(path["length"])), 6) for path in paths]
        self.assertEqual(chances, [0.405] * 2 + [0.045] * 4 + [0.005] * 2)

    def test_tied_best_sequences(self):
        for seen in "010", "01" * 2000:
            answer = self.ask("count", *self.files(COIN, seen), "--within", 0)
            self.assertEqual((answer["guarantee"], answer["lower"]), ("exact", "2"))

    def test_ties_against_brute_force(self):
        for draw in self.cases(25):

            def row(size, draw=draw):
                return draw.choices([0, 0.1, 0.2, 0.2, 0.3, 0.4, 0.6], k=size)

            model = {
                "startprob": row(3),
                "transmat": [row(3) for _ in range(3)],
                "emissionprob": [row(2) for _ in range(3)],
            }
            model.update(draw.choice([{}, {"endprob": row(3)}]))
            seen = draw.choices(range(2), k=draw.randint(1, 6))
            chances = list(every_sequence(model, seen).values())
            answer = self.ask("count", *self.files(model, " ".join(map(str, seen))), "--within", 0)
            self.assert_count(answer, chances.count(max(chances, default=0)))

    def test_a_near_tie_is_not_taken_for_a_tie(self):
        files = self.files({**COIN, "startprob": [0.5, 0.50000000000001]}, "010")
        done = run("count", "--as", "hmm", *files, "--within", 0, "--json")
        self.assert_holds(json.loads(done.stdout), 1)

    def test_posterior_of_a_long_sequence_sums_to_one(self):
        self.assert_count(self.ask("count", *self.files(COIN, "0110" * 1000), "--posterior"), 1)

    def test_umdhmm_is_numbered_from_one(self):
        model = self.file("m.hmm", "M= 3\nN= 2\nA:\n.5 .5\n0 1\nB:\n1 0 0\n0 .5 .5\npi:\n1 0\n")
        paths = self.solutions(model, self.file("s", "T= 3\n1 1 3\nT= 2\n1\n2\n"))
        self.assertEqual([path["states"] for path in paths], ["1 1 2", "1 2"])
        self.assertIn("T is given as 3, but 2", self.refused(model, self.file("s", "T= 3\n1 1")))
        self.assertIn("no symbol '12'", self.refused(model, self.file("s", "1 12 3")))

    def test_ambiguous_bases_sum_their_letters(self):
        model = {"start": [1], "transition": [[1]], "emission": [[0.1, 0.2, 0.3, 0.4]]}
        files = self.files({**model, "symbols": list("ACGT")}, ">one\r\nac\r\nNr\r\n>two\r\nT")
        best = [math.exp(float(a["optimum"])) for a in self.ask_each("count", *files)]
        self.assertEqual([round(x, 8) for x in best], [0.008, 0.4])

    def test_u_is_t(self):
        model = {"start": [1], "transition": [[1]], "emission": [[0.1, 0.2, 0.3, 0.4]]}
        for symbols, seen in ("ACGT", "U"), ("ACGU", "T"):
            answer = self.ask("count", *self.files({**model, "symbols": list(symbols)}, seen))
            self.assertAlmostEqual(float(answer["optimum"]), math.log(0.4))

    def test_observations_in_a_table(self):
        model = {**COIN, "emissionprob": [[0.9, 0.1], [0.2, 0.8]], "symbols": ["dry", "wet"]}
        plain = self.solutions(*self.files(model, "dry wet wet"))
        for text, *options in [
            ['# log\n"dry";"wet"\n# later\n"wet"'],
            ["Weather log\n\nday;seen;mm\n1;dry;0\n2;wet;2,5\n3;wet;1\n"],
            ['"","x"\n"1","dry"\n"2","wet"\n"3","wet"\n'],
            ["Observation\ndry\nwet\nwet"],
            ["a\tb\nwet\tdry\nwet\twet\ndry\twet", "--column", "B"],
        ]:
            self.assertEqual(self.solutions(*self.files(model, text), *options), plain, text)
        self.assertIn("--column", self.refused(*self.files(model, "a,b\ndry,wet\nwet,dry")))
        self.assertIn(
            "seen:3: column 2 has 'fog'", self.refused(*self.files(model, "t,obs\n1,dry\n2,fog"))
        )
        self.assertIn("'dyr' is taken for a heading", self.warnings(*self.files(model, "dyr\nwet")))
        self.assertIn("--comment", self.refused(*self.files(model, "t,obs\n#N/A,dry\n2,wet")))
        numbered = self.solutions(*self.files(COIN, ",0\n0,1\n1,1\n"))
        self.assertEqual(numbered, self.solutions(*self.files(COIN, "1 1")))

    def test_a_model_may_have_comments_and_long_numbers(self):
        text = '# made up\n// one state\n{"start": [1,], "transition": [[1]],\n"emission": [[%s]]}'
        seen = self.file("seen", "0")
        self.assert_count(self.ask("count", self.file("m", text % 1), seen), 1)
        self.assertIn(
            "m:4: a probability lies between 0 and 1, unlike '1" + "0" * 25,
            self.refused(self.file("m", text % 10**25), seen),
        )

    def test_teaching_example(self):
        files = self.data("hmm/t2.hmm"), self.data("hmm/t2.1500.seq")
        self.assertTrue(self.ask("count", *files, "--within", "1%")["converged"])

    def test_word_segmentation(self):
        text = self.data("hmm/hmm_model.utf8").read_text(encoding="utf-8")
        rows = [line for line in text.splitlines() if line and line[0] != "#"]
        start, *moves = ([math.exp(float(x)) for x in row.split()] for row in rows[:5])
        emits = [dict(pair.rsplit(":", 1) for pair in row.split(",")) for row in rows[5:]]
        sentence = "我来自北京邮电大学"
        model = {
            "states": list("BEMS"),
            "symbols": list(sentence),
            "startprob": start,
            "transmat": moves,
            "emissionprob": [[math.exp(float(e.get(c, "-inf"))) for c in sentence] for e in emits],
            "endprob": [0, 1, 0, 1],
        }
        best = self.ask("list", *self.files(model, sentence), "-n", 1)
        self.assertEqual(best["states"], "B E B M E B M M E")

    def test_a_long_label_is_cut_between_characters(self):
        for lead in ("", "a"):
            files = self.files({**COIN, "states": [lead + "é" * 200, "b"]}, "0 1")
            self.assertIn("é...\n", self.text("export", "--as", "hmm", *files))

    def test_refusals(self):
        for change, message in [
            ({"transmat": [[1, 0]]}, "a row for each of the 2 states"),
            ({"startprob": [-0.5, 1]}, "between 0 and 1"),
            ({"startprob": [None, 1]}, "expected a probability"),
            ({"symbols": ["a", "a"]}, "two symbols"),
            ({"endprobs": [1, 0]}, "did you mean"),
            ({"start": [1, 0]}, "are the same"),
        ]:
            self.assertIn(message, self.refused(*self.files({**COIN, **change}, "0")))
        self.assertIn(
            "seen:2: the model has no symbol '2', which is at position 4",
            self.refused(*self.files(COIN, "01\n12")),
        )
        seen = self.file("seen", "1")
        self.assertIn("m:2: bad JSON", self.refused(self.file("m", '{"a":\n]'), seen))
        self.assertIn(
            "more than follow", self.refused(self.file("m", "M= 999999\nN= 9999\nA:"), seen)
        )
        self.assertIn("whole number", self.refused(self.file("m", "M= 2\nN= 1000000000000"), seen))

    def test_a_row_that_is_far_from_one_is_pointed_out(self):
        files = self.files({**COIN, "transmat": [[0.9, 0.5], [0.1, 0.5]]}, "0")
        self.assertIn("from state 0 sum to about 1.4", str(self.ask("count", *files)))
