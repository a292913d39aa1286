"""Write the synthetic gut study in data/: counts, a tree, a taxonomy and a sample sheet.

Sixteen people give three to six weekly samples. Diet differs between them, an antibiotic is taken
in some weeks, and the community drifts with time. Sex and the sequencing run have no effect.
"""

from pathlib import Path

import numpy as np

DATA = Path(__file__).parent.parent / "data"
RANDOM = np.random.default_rng(23)
SUBJECTS, FEATURES_A_GENUS = 16, 10
# The names are real, and nothing else is.
FAMILIES = {
    ("Bacteroidota", "Bacteroidia", "Bacteroidales"): {
        "Bacteroidaceae": ["Bacteroides"],
        "Prevotellaceae": ["Prevotella"],
        "Rikenellaceae": ["Alistipes"],
    },
    ("Firmicutes", "Clostridia", "Lachnospirales"): {"Lachnospiraceae": ["Blautia", "Roseburia"]},
    ("Firmicutes", "Clostridia", "Oscillospirales"): {
        "Ruminococcaceae": ["Faecalibacterium", "Ruminococcus"]
    },
    ("Firmicutes", "Bacilli", "Lactobacillales"): {
        "Enterococcaceae": ["Enterococcus"],
        "Streptococcaceae": ["Streptococcus"],
    },
    ("Actinobacteriota", "Actinobacteria", "Bifidobacteriales"): {
        "Bifidobacteriaceae": ["Bifidobacterium"]
    },
    ("Proteobacteria", "Gammaproteobacteria", "Enterobacterales"): {
        "Enterobacteriaceae": ["Escherichia", "Klebsiella"]
    },
}
# Each is the change in a genus's log abundance.
FIBRE = {"Roseburia": 1.0, "Ruminococcus": 1.0, "Bacteroides": -1.0, "Alistipes": -0.8}
ANTIBIOTIC = {"Escherichia": 1.5, "Enterococcus": 1.3, "Klebsiella": 1.0, "Faecalibacterium": -1.0}
A_WEEK = {"Bifidobacterium": 0.2, "Blautia": -0.12}
RARE = dict.fromkeys(("Escherichia", "Klebsiella", "Enterococcus", "Streptococcus"), -1.2)

Lineage = tuple[str, ...]


def lineages() -> list[Lineage]:
    return [
        ("Bacteria", *higher, family, genus)
        for higher, families in FAMILIES.items()
        for family, genera in families.items()
        for genus in genera
        for _ in range(FEATURES_A_GENUS)
    ]


def newick(members: dict[str, Lineage], rank: int = 1) -> str:
    """Taxa are clades, and those of one rank join in a random order."""
    clades = list(members)
    if rank < 6:
        taxa = dict.fromkeys(lineage[rank] for lineage in members.values())
        clades = [
            newick({name: each for name, each in members.items() if each[rank] == taxon}, rank + 1)
            for taxon in taxa
        ]
    while len(clades) > 1:
        pair = [clades.pop(RANDOM.integers(len(clades))) for _ in range(2)]
        lengths = RANDOM.gamma(4, 0.04 / rank**1.5, 2)
        clades.append(f"({pair[0]}:{lengths[0]:.5f},{pair[1]}:{lengths[1]:.5f})")
    return clades[0]


def samples(genera: list[str]) -> list[tuple[str, list[object], np.ndarray]]:
    """Each one's label, its line of the sheet, and its counts."""

    def effect(changes: dict[str, float]) -> np.ndarray:
        return np.array([changes.get(genus, 0.0) for genus in genera])

    def noise(of_genus: float, of_feature: float) -> np.ndarray:
        shared = RANDOM.normal(0, of_genus, len(genera) // FEATURES_A_GENUS)
        return np.repeat(shared, FEATURES_A_GENUS) + RANDOM.normal(0, of_feature, len(genera))

    def counts(logarithms: np.ndarray, depth: float) -> np.ndarray:
        return RANDOM.multinomial(int(depth), np.exp(logarithms) / np.exp(logarithms).sum())

    base, found = noise(0.2, 1.3) + effect(RARE), []
    base[RANDOM.random(len(base)) < 0.1] -= 7  # too rare to be seen more than once or twice
    for number in range(SUBJECTS):
        subject, fibre, sex = f"P{number + 1:02}", number % 2, "FM"[number // 2 % 2]
        own = base + noise(0.35, 0.7) + fibre * effect(FIBRE)
        own[RANDOM.random(len(own)) < 0.3] = -np.inf
        weeks = RANDOM.integers(3, 7)
        treated = RANDOM.choice(weeks, weeks // 2, replace=False)
        for week in range(weeks):
            now = own + noise(0.25, 0.4) + week * effect(A_WEEK)
            now += (week in treated) * effect(ANTIBIOTIC)
            depth = 41 if (number, week) == (4, 1) else RANDOM.lognormal(9.2, 0.5)  # a failed one
            line = [subject, ("western", "fibre")[fibre], sex, "yes" if week in treated else "no"]
            line += [7 * week, f"run{RANDOM.integers(1, 3)}"]
            found.append((f"{subject}.d{7 * week}", line, counts(now, depth)))
    for run in 1, 2:
        line = ["NA"] * 5 + [f"run{run}"]
        found.append((f"blank{run}", line, counts(noise(0, 3) - 2 * effect(RARE), 300)))
    return found


def write(name: str, rows: list[list[object]]) -> None:
    text = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    (DATA / f"gut-{name}.tsv").write_text(text, encoding="utf-8")


def main() -> None:
    features = {f"ASV{number:03}": each for number, each in enumerate(lineages(), 1)}
    (DATA / "gut-tree.nwk").write_text(f"{newick(features)};\n", encoding="utf-8")
    found = samples([lineage[-1] for lineage in features.values()])
    write("counts", [["sample", *features], *([label, *counts] for label, _, counts in found)])
    heading = ["sample", "subject", "diet", "sex", "antibiotic", "day", "run"]
    write("samples", [heading, *([label, *line] for label, line, _ in found)])
    taxonomy: list[list[object]] = [["Feature ID", "Taxon"]]
    for name, lineage in features.items():
        assigned = lineage[: 5 if RANDOM.random() < 0.08 else 6]
        levels = (f"{prefix}__{taxon}" for prefix, taxon in zip("dpcofg", assigned, strict=False))
        taxonomy.append([name, "; ".join(levels)])
    write("taxonomy", taxonomy)


if __name__ == "__main__":
    main()
