"""State sequences, against a brute force in exact fractions."""

import itertools
import json
import math
from fractions import Fraction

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
        self.assertIn("m:2: this is not JSON", self.refused(self.file("m", '{"a":\n]'), seen))
        self.assertIn(
            "more than follow", self.refused(self.file("m", "M= 999999\nN= 9999\nA:"), seen)
        )
        self.assertIn("whole number", self.refused(self.file("m", "M= 2\nN= 1000000000000"), seen))

    def test_a_row_that_is_far_from_one_is_pointed_out(self):
        files = self.files({**COIN, "transmat": [[0.9, 0.5], [0.1, 0.5]]}, "0")
        self.assertIn("from state 0 sum to about 1.4", str(self.ask("count", *files)))
