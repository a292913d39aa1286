"""How the data became dissimilarities and weights."""

from collections.abc import Iterator, Mapping
from math import comb
from typing import Any

from ...parameters import FEATURE_LAYOUTS
from ...results import Result
from ..formatting import counted, joined

STANDARDIZATIONS = {
    "sqrt": "square-root transformed",
    "fourthroot": "fourth-root transformed",
    "log1p": "transformed to log(1 + x)",
    "presence": "reduced to presence or absence",
    "total": "divided by each object's total",
    "clr": "transformed to centred log-ratios (Aitchison, 1986)",
    "max": "divided by each feature's maximum",
    "range": "scaled from 0 to 1 within each feature",
    "zscore": "converted to z-scores within each feature",
    "wisconsin": "divided by each feature's maximum and then by each object's total (Wisconsin "
    "double standardisation)",
}
DISTANCES = {
    "euclidean": "Euclidean distances",
    "sqeuclidean": "squared Euclidean distances",
    "seuclidean": "Euclidean distances on features scaled to unit variance",
    "cityblock": "city-block (Manhattan) distances",
    "chebyshev": "Chebyshev distances",
    "canberra": "Canberra distances",
    "cosine": "cosine distances (1 − cosine)",
    "correlation": "correlation distances (1 − Pearson's r)",
    "spearman": "rank correlation distances (1 − Spearman's ρ)",
    "hamming": "Hamming distances (the share of features that differ)",
    "braycurtis": "Bray–Curtis dissimilarities",
    "jaccard": "Jaccard dissimilarities of presence and absence",
    "sorensen": "Sørensen dissimilarities of presence and absence",
    "ruzicka": "Ružička (quantitative Jaccard) dissimilarities",
    "kulczynski": "Kulczyński dissimilarities",
    "horn": "Morisita–Horn dissimilarities",
    "hellinger": "Hellinger distances",
    "chord": "chord distances",
    "chisquare": "chi-square distances",
    "gower": "Gower dissimilarities",
    "aitchison": "Aitchison distances (Aitchison, 1986)",
    "unifrac": "unweighted UniFrac distances (Lozupone & Knight, 2005)",
    "weightedunifrac": "weighted UniFrac distances, not normalised (Lozupone et al., 2007)",
    "normalizedunifrac": "normalised weighted UniFrac distances (Lozupone et al., 2007)",
}
_EXPECTED = ", where e is the product of the row and column sums divided by the total"
SIMILARITIES = {
    "reverse": "max + min − s",
    "ranks": "by ranking them from the largest down",
    "confusion": "1 − s",
    "membership": "1 − s",
    "probability": "1 / √(arcsin s)",
    "reciprocal": "1 / s",
    "transition": "1 / √s",
    "exp": "−log(s / max)",
    "gaussian": "√(−log(s / max))",
    "cooccurrence": f"1 / (1 + s / e){_EXPECTED}",
    "gravity": f"√(e / s){_EXPECTED}",
}
_WEIGHTINGS = {-1: " (Sammon, 1969)", -2: " (Kamada & Kawai, 1989)"}


def describe_data(result: Result) -> Iterator[str]:
    keys = result.parameters
    if "comparisons" in result.summary:
        question = "which of three objects was the odd one out"
        if keys["layout"] == "triplets":
            question = "which of two objects was more like a third"
        yield f"The data were {result.comparisons:,} judgements of {question}."
        return
    yield from _selection(keys)
    if keys.get("layout") in FEATURE_LAYOUTS:
        yield from _features(result, keys)
    if keys.get("layout") == "napping":
        yield (
            "Each source's dissimilarities were the Euclidean distances between the objects on "
            "its napping sheet (Pagès, 2005)."
        )
    yield from _similarities(keys)
    if "asymmetry" in result.summary or any(
        each["code"] == "asymmetric" for each in result.warnings
    ):
        yield "The two values of each pair were replaced by their weighted mean (Heiser, 1987)."
    yield from _paths(keys)
    yield from _missing_pairs(result)
    if "weights" in keys:
        yield "The pairs had given weights."
    if power := keys.get("weightpower"):
        yield (
            f"Each pair was {'further ' * ('weights' in keys)}weighted by its dissimilarity to "
            f"the power {power:g}{_WEIGHTINGS.get(power, '')}."
        )


def _items(value: Any) -> list[str]:
    """A key that holds a list may have been stored as one, as text with commas, or as a number."""
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    texts = (f"{item:g}" if isinstance(item, float) else str(item).strip() for item in items)
    return [text for text in texts if text]


def _selection(keys: Mapping[str, Any]) -> Iterator[str]:
    if keys.get("include"):
        yield f"Only the columns matching {joined(_items(keys['include']))} were used."
    if keys.get("exclude"):
        yield f"The columns matching {joined(_items(keys['exclude']))} were left out."
    if keys.get("transpose") == 1 and keys.get("model") == "unfolding":
        yield "The table was transposed, so that its columns were the rows of the unfolding."
    if str(keys.get("delta")).endswith(".mat") and "sheet" in keys:
        yield f"The data were the MATLAB variable {keys['sheet']}."
    if keys.get("half", "both") != "both":
        yield f"Only the {keys['half']} triangle of the matrix was used."
    if codes := _items(keys.get("missing", "")):
        yield f"Values coded {joined(codes)} were treated as missing."
    if keys.get("blank", "missing") != "missing":
        yield f"Empty or unlisted entries were given the value {keys['blank']:g}."


def _features(result: Result, keys: Mapping[str, Any]) -> Iterator[str]:
    steps = [step for step in _items(keys.get("standardize", "")) if step != "none"]
    if steps:
        yield f"The values were {', then '.join(STANDARDIZATIONS[step] for step in steps)}."
    count = result.summary.get("nfeatures")
    features = counted(count, "feature") if count else "the features"
    yield f"The objects were compared on {features} by {DISTANCES[keys['distance']]}."
    if gaps := result.summary.get("feature_gaps"):
        yield (
            f"The table lacked {counted(gaps, 'value')}, so each pair was compared on the features "
            "that both objects had."
        )
    if keys.get("pseudocount"):
        yield f"A pseudocount of {keys['pseudocount']:g} was added before taking log-ratios."


def _similarities(keys: Mapping[str, Any]) -> Iterator[str]:
    similarity = keys.get("similarity", "none")
    if similarity == "corr":
        yield "Correlations r were converted to dissimilarities √(1 − r)."
    elif similarity == "titre":
        least = keys.get("minbasis", "none")
        yield (
            "Titres were converted to antigenic distances b − log₂ titre, where b is the serum's "
            f"highest log₂ titre{'' if least == 'none' else f', and at least log₂ {least:g}'} "
            "(Smith et al., 2004). A titre beyond the dilutions counted as one twofold dilution "
            "beyond its limit."
        )
    elif similarity != "none":
        rule = SIMILARITIES[similarity] if isinstance(similarity, str) else f"{similarity:g} − s"
        yield f"Similarities s were converted to dissimilarities {rule}."


def _missing_pairs(result: Result) -> Iterator[str]:
    """They can be counted if shepard.csv holds every observed pair, and not a sample."""
    summary, limit = result.summary, result.parameters.get("shepard", 0)
    observed = len(result.tables["shepard"]["delta"])
    pairs = result.nrows * result.ncols if "nrows" in summary else comb(result.nobj, 2)
    pairs *= summary.get("nsources", 1)
    whole = (limit == "all" or observed < limit) and not summary.get("landmarks")
    if whole and observed < pairs:
        yield f"Of the {pairs:,} pairs, the {observed:,} that had a value were fitted."


def _paths(keys: Mapping[str, Any]) -> Iterator[str]:
    if not keys.get("paths"):
        return
    if keys.get("toolong"):
        yield (
            f"Dissimilarities of {keys['toolong']:g} or more were dropped (step-across; "
            "De'ath, 1999)."
        )
    if keys.get("neighbours"):
        yield (
            f"Only the dissimilarities from each object to its nearest "
            f"{counted(keys['neighbours'], 'neighbour')} were kept (Isomap; Tenenbaum, de Silva & "
            "Langford, 2000)."
        )
    pairs = "remaining" if keys.get("toolong") or keys.get("neighbours") else "observed"
    yield f"Each pair's dissimilarity was its shortest path through the {pairs} pairs."
