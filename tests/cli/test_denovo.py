"""Peptides, against a brute force that scores each as the manual says."""

import itertools
import re
from fractions import Fraction

from problem_cases import ProblemTest

PROTON, WATER, STEP = 1.007276467, 18.010564684, 0.01
ELEMENTS = {"C": 12, "H": 1.00782503207, "N": 14.0030740048, "O": 15.9949146196, "S": 31.972071}
FORMULAS = (
    "G C2H3N1O1 8, A C3H5N1O1 8, S C3H5N1O2 7, P C5H7N1O1 8, V C5H9N1O1 8, T C4H7N1O2 9, "
    "C[Carbamidomethyl] C5H8N2O2S1 13, L C6H11N1O1 6, N C4H6N2O2 9, D C4H5N1O3 8, Q C5H8N2O2 9, "
    "K C6H12N2O1 10, E C5H7N1O3 7, M C5H9N1O1S1 12, H C6H7N3O1 11, F C9H9N1O1 10, "
    "R C6H12N4O1 11, Y C9H9N1O2 11, W C11H10N2O1 13, M[Oxidation] C5H9N1O2S1 20"
)
MASS, COST = {}, {}
for name, formula, cost in map(str.split, FORMULAS.split(", ")):
    MASS[name] = sum(ELEMENTS[x] * int(n) for x, n in re.findall(r"(\D)(\d+)", formula))
    COST[name] = int(cost)
STEPS = {name: round(mass / STEP) for name, mass in MASS.items()}
REWARDS = {
    ("y", 1): ([18, 18, 18, 18, 15, 11, 7, 4], [15, 13, 13, 13, 12, 10, 8, 5]),
    ("b", 1): ([10, 10, 10, 8, 7, 5, 4, 2], [8, 8, 8, 8, 7, 6, 5, 3]),
    ("y", 2): ([7, 6, 6, 6, 6, 5, 3, 2], [11, 11, 10, 10, 8, 8, 6, 4]),
    ("b", 2): ([0] * 8, [4, 4, 4, 4, 4, 4, 3, 2]),
}


def peptides(lightest, heaviest):
    if lightest <= 0:
        yield ()
    for name, steps in STEPS.items():
        if steps <= heaviest:
            yield from ((name, *rest) for rest in peptides(lightest - steps, heaviest - steps))


def mass_of(peptide):
    return sum(MASS[name] for name in peptide) + WATER


def ion(kind, charge, prefix, mass):
    return (prefix if kind == "b" else mass - prefix) / charge + PROTON


def cleavage(prefix, mass, charge, peaks):
    total = -3 if charge > 2 else -5
    for (kind, ion_charge), rewards in REWARDS.items():
        offs = [abs(peak - ion(kind, ion_charge, prefix, mass)) / 0.02 for peak in peaks]
        earned = [
            rewards[charge > 2][rank.bit_length() - 1] - int(6 * off)
            for rank, off in enumerate(offs, 1)
            if off <= 1 and ion_charge <= charge
        ]
        total += max([0, *earned])
    return total


def score(peptide, *spectrum):
    """Both ions of a cleavage come from the peptide's own masses on the grid."""
    mass = sum(STEPS[name] for name in peptide) * STEP + WATER
    prefixes = itertools.accumulate(STEPS[name] for name in peptide[:-1])
    earned = sum(cleavage(steps * STEP, mass, *spectrum) for steps in prefixes)
    return earned + 12 * (peptide[-1] in "KR") - sum(COST[name] for name in peptide)


def mgf(mass, charge, peaks, keys=""):
    rows = "".join(f"{peak} {1000 - rank}\n" for rank, peak in enumerate(peaks))
    head = f"BEGIN IONS\nPEPMASS={mass / charge + PROTON} 5e4\nCHARGE={charge}+\n{keys}\n"
    return f"{head}{rows}END IONS\n"


def ladder(masses):
    mass = sum(masses) + WATER
    prefixes = list(itertools.accumulate(masses))[:-1]
    return mass, [ion(kind, 1, prefix, mass) for kind in "yb" for prefix in prefixes]


def facts(answer):
    return answer["facts"]


class Denovo(ProblemTest):
    problem = "denovo"

    def check_peptides(self, paths, observed, *spectrum):
        """Each peptide within 0.03 Da is one path, and any other is marked. Gives their scores."""
        window = [round((observed - WATER + off) / STEP) for off in (-0.06, 0.06)]
        near = {"".join(p): p for p in peptides(*window)}
        scores = {near[path["peptide"]]: int(path["length"]) for path in paths}
        self.assertEqual(scores, {p: score(p, *spectrum) for p in scores}, self.seed)
        self.assertEqual(len(scores), len(paths), self.seed)
        self.assert_same(
            [path["peptide"] for path in paths if "note" not in path],
            [name for name, p in near.items() if abs(observed - mass_of(p)) <= 0.03],
        )
        for path in paths:
            error = 1e6 * (observed / mass_of(near[path["peptide"]]) - 1)
            self.assertAlmostEqual(float(path["error_ppm"]), error, delta=0.02)
        return scores

    def test_against_brute_force(self):
        for draw in self.cases(8):
            true = (*draw.choices(list(MASS), k=2), draw.choice("GAK"))
            charge = draw.randint(1, 3)
            mass, peaks = ladder([MASS[name] for name in true])
            peaks += [ion(kind, 2, MASS[true[0]], mass) for kind in "yb"]
            peaks = [peak + draw.uniform(-0.015, 0.015) for peak in peaks]
            peaks += [draw.uniform(50, mass) for _ in range(30)]
            draw.shuffle(peaks)
            observed = mass + draw.uniform(-0.03, 0.03)
            file = self.file("s.mgf", mgf(observed, charge, peaks, "SEQ=" + "".join(true)))
            options = [file, "--mass-step", STEP, "--precursor-tolerance", "0.03Da"]
            scores = self.check_peptides(self.solutions(*options), observed, charge, peaks)
            least = max(scores.values()) - 15
            self.assert_same(
                [path["peptide"] for path in self.solutions(*options, "--within", 15)],
                ["".join(p) for p, s in scores.items() if s >= least],
            )
            found = facts(self.ask("count", *options, "--within", 0))
            as_good = [p for p, s in scores.items() if s >= scores[true]]
            self.assertEqual(int(found["rank"]), len(as_good), self.seed)
            self.assertEqual(int(found["better"]), sum(s > scores[true] for s in scores.values()))
            chance = sum(Fraction(2 ** p.count("L"), 20 ** len(p)) for p in as_good)
            self.assertAlmostEqual(Fraction(found["spectral_probability"]) / chance, 1, delta=0.01)

    def test_a_precursor_error_within_the_tolerance_leaves_the_rank(self):
        # The grid rounds D and E up the most, and M and L down.
        for peptide in "TFAEDVHSLK", "DDEDEDDK", "MLMLMK":
            mass, peaks = ladder([MASS[name] for name in peptide])
            text = "".join(
                mgf(mass * (1 + ppm * 1e-6), 2, peaks, f"SEQ={peptide}")
                for ppm in (0, 15, 19.9, -19.9, 20.1)
            )
            *inside, outside = map(facts, self.ask_each("count", "-", "--within", 0, stdin=text))
            self.assertEqual(
                {(one["annotated_score"], one["rank"]) for one in inside},
                {(inside[0]["annotated_score"], "1")},
            )
            self.assertEqual(outside["annotated_error_ppm"], "20.1")
            self.assertIn("outside the precursor tolerance", outside["note"])

    def test_a_peptide_outside_the_tolerance_is_marked(self):
        mass, peaks = ladder([MASS[name] for name in "TFAEDVHSLK"])
        best = self.ask("list", "-", "--within", 0, stdin=mgf(mass * (1 + 21e-6), 2, peaks))
        self.assertEqual(
            (best["peptide"], best["error_ppm"], best["note"]),
            ("TFAEDVHSLK", "21", "outside the precursor tolerance"),
        )

    def test_lines_between_the_records(self):
        mass, peaks = ladder([MASS[name] for name in "PEK"])
        two, three = (re.sub("CHARGE=.*", "", mgf(mass, charge, peaks)) for charge in (2, 3))
        text = f"CHARGE=2+\n{two}MASS=Monoisotopic\nsecond run\n{two}CHARGE=3+\n{three}COM=end\n"
        best = self.ask_each("list", "-", "-n", 1, stdin=text)
        self.assertEqual([path["peptide"] for path in best], ["PEK"] * 3)
        lost = two.replace("BEGIN", "BEGN")
        for text in lost + two, two + lost:
            self.assertIn("no BEGIN IONS before", self.refused("-", "--charge", 2, stdin=text))

    def test_a_graph_that_is_too_large_names_the_remedy(self):
        options = ["--as", "denovo", "-", "--max-memory", "32M"]
        done = self.finish("count", *options, stdin=mgf(1800.9, 2, []), status=3)
        self.assertIn("--within", done.stderr)

    def test_modifications(self):
        masses = [MASS["E"] + 42.010565, MASS["S"] + 79.966331, 103.009185, MASS["K"] + 8.014199]
        mass, peaks = ladder(masses)
        options = [
            "--fixed-mod",
            "K[+8.014199]",
            "--variable-mod",
            "ST[Phospho],[Acetyl]-",
            "--variable-mod",
            "S[phospho]",
        ]
        text = mgf(mass, 2, peaks, "SEQ=+42.011ES(+79.97)CK")
        (best,) = self.solutions("-", *options, "--within", 0, stdin=text)
        self.assertEqual(best["peptide"], "[Acetyl]-ES[Phospho]CK[+8.014199]")
        self.assertEqual(facts(self.ask("count", "-", *options, stdin=text))["rank"], "1")
        self.assertIn("not searched for", facts(self.ask("count", "-", stdin=text))["note"])

    def test_a_mass_that_no_peptide_has(self):
        self.assert_count(self.ask("count", "-", stdin=mgf(100.5, 1, [])), 0)

    def test_a_bad_spectrum_spares_the_rest(self):
        mass, peaks = ladder([MASS[name] for name in "PEK"])
        good = mgf(mass, 2, peaks).replace("CHARGE=2+", "")
        text = "CHARGE=2+\n" + good + good.replace("END", "12,5 3\nEND") + good + good[:-9]
        done = self.finish("list", "--as", "denovo", "-", "-n", 1, stdin=text, status=1)
        self.assertEqual(
            re.findall(r"(\d)\t\d+\t(\w+)\t\S+ ppm\n", done.stdout), [("1", "PEK"), ("3", "PEK")]
        )
        self.assertIn(":19: expected the m/z of a peak", done.stderr)
        self.assertIn("END IONS is missing", done.stderr)

    def test_a_neutral_precursor_mass(self):
        mass, peaks = ladder([MASS[name] for name in "PEK"])
        text = re.sub("PEPMASS=.*", f"PEPMASS={mass}", mgf(mass, 3, peaks, "SEQUENCE=PEK"))
        self.assertIn("neutral mass", facts(self.ask("count", "-", stdin=text))["precursor"])
        text = text.replace("SEQUENCE", "X")
        best = self.ask("list", "-", "--neutral-mass", "--within", 0, stdin=text)
        self.assertEqual(best["peptide"], "PEK")

    def test_public_spectra(self):
        text = self.data("spectra/sample_preprocessed_spectra.mgf").read_text()
        some = "BEGIN IONS".join(text.split("BEGIN IONS")[:4])
        answers = self.ask_each("count", "-", "--within", 0, stdin=some)
        self.assertEqual([facts(a)["annotated"][:3] for a in answers], ["IAH", "VKE", "C[C"])
        self.assertEqual(facts(answers[2])["rank"], "1")

    def test_refusals(self):
        text = mgf(500, 2, [100])
        for option, value in [
            ("--fixed-mod", "C[Unheard]"),
            ("--fixed-mod", "G[-50]"),
            ("--variable-mod", "B[+1]"),
            ("--fragment-tolerance", "20"),
            ("--precursor-tolerance", "1kg"),
            ("--enzyme", "pepsin"),
        ]:
            self.assertTrue(self.refused("-", option, value, stdin=text, status=2))
        self.assertIn(
            "more than one charge", self.refused("-", stdin=text.replace("2+", "2+ and 3+"))
        )
        self.assertIn("PEPMASS is missing", self.refused("-", stdin=text.replace("PEPMASS", "X")))
        self.assertIn("8000 Da", self.refused("-", stdin=mgf(1e12, 2, [])))
        self.assertIn("no BEGIN IONS", self.refused("-", stdin="100 1\n"))
