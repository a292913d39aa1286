"""How often the tests of `explain` reject a true null hypothesis, in synthetic repeated samples.

python -m benchmarks.false_positives [STUDIES]
"""

import sys
import warnings
from collections import defaultdict

import numpy as np
from scipy.spatial.distance import pdist
from scipy.stats import kstest

import smacofcli
from smacofcli.engine.arrays import Array

_SUBJECTS, _PERMUTATIONS = 16, 99
_FORMULA = "sex + mass + side + diet * phase"
_TESTS = {"permanova_p": "PERMANOVA", "p": "fit to the map", "dispersion_p": "dispersion"}


def _study(seed: int, effect: float) -> tuple[smacofcli.Result, dict[str, Array]]:
    """Counts of 30 species, from 2 to 8 for each subject. Only `sex` and `phase` may matter."""
    random = np.random.default_rng(seed)
    sizes = random.integers(2, 9, _SUBJECTS)
    subjects = np.repeat(np.arange(_SUBJECTS), sizes)
    sex = np.arange(_SUBJECTS) % 2
    phase = np.concatenate([random.permutation(size) % 2 for size in sizes])
    sheet = {
        "mouse": subjects,
        "sex": np.array(["f", "m"])[sex][subjects],
        "phase": np.array(["early", "late"])[phase],
        "diet": random.permutation(list("aaabbbbbcccccccc"))[subjects],
        "mass": (random.normal(size=_SUBJECTS) + sex)[subjects],
        "side": random.choice(["left", "right", "right"], len(subjects)),
    }
    logarithms = random.normal(2, 0.6, (_SUBJECTS, 30))[subjects]
    logarithms += random.normal(0, 0.4, logarithms.shape)
    logarithms += np.c_[sex[subjects], phase] @ random.normal(0, effect, (2, 30))
    delta = pdist(random.poisson(np.exp(logarithms)), "braycurtis")
    return smacofcli.fit(delta, model="classical"), sheet


def _p_values(seed: int) -> dict[str, float]:
    def explain(effect: float, columns: str, **options: str) -> smacofcli.Analysis:
        common = {"columns": columns, "replicates": _PERMUTATIONS, "seed": seed, "threads": 1}
        return smacofcli.explain(*_study(seed, effect), **common, **options)

    found = {"diet, without --subject: PERMANOVA": explain(0, "diet").variables[0]["permanova_p"]}
    alone = explain(0, "diet,mass,side", subject="mouse", pairwise="diet")
    for row in alone.variables:
        name = f"{row['variable']} ({row['permuted']})"
        found |= {f"{name}: {test}": row[key] for key, test in _TESTS.items() if row[key]}
    found["diet, b vs c (between)"] = alone.contrasts[2]["p"]
    for row in explain(0.6, "mass", subject="mouse", formula=_FORMULA).terms[:-2]:
        real = ", a real effect" if row["term"] in ("sex", "phase") else ""
        found[f"term {row['term']} ({row['permuted']}{real})"] = row["p"]
    return found


def main(studies: int) -> None:
    warnings.simplefilter("ignore", smacofcli.SmacofWarning)
    gathered = defaultdict(list)
    for seed in range(studies):
        for name, p in _p_values(seed).items():
            gathered[name].append(p)
    print("| test | p ≤ 0.05 | p ≤ 0.5 | Kolmogorov-Smirnov p |\n|---|---|---|---|")
    for name, found in gathered.items():
        p = np.array(found, float)
        smooth = p - np.random.default_rng(0).uniform(0, 1 / (_PERMUTATIONS + 1), len(p))
        uniform = kstest(smooth, "uniform").pvalue
        print(f"| {name} | {np.mean(p <= 0.05):.1%} | {np.mean(p <= 0.5):.0%} | {uniform:.2f} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
