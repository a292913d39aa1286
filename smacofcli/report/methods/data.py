"""How the data became dissimilarities and weights."""

from collections.abc import Iterator
from math import comb
from typing import Any

from ...parameters import Keys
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
_MOST_NAMED = 5
_WEIGHTINGS = {-1.0: " (Sammon, 1969)", -2.0: " (Kamada & Kawai, 1989)"}


def describe_data(result: Result) -> Iterator[str]:
    keys = Keys.stored(result.parameters)
    if "comparisons" in result.summary:
        question = "which of three objects was the odd one out"
        if keys.layout == "triplets":
            question = "which of two objects was more like a third"
        yield f"The data were {result.comparisons:,} judgements of {question}."
        yield from _chosen_objects(result, keys)
        return
    yield from _selection(keys)
    yield from _chosen_objects(result, keys)
    if keys.features:
        yield from _counts(result, keys)
        yield from _features(result, keys)
    if keys.layout == "napping":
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
    if keys.weights is not None:
        yield "The pairs had given weights."
    if power := keys.weightpower:
        weighted = "weighted" if keys.weights is None else "further weighted"
        source = _WEIGHTINGS.get(power, "")
        yield f"Each pair was {weighted} by its dissimilarity to the power {power:g}{source}."


def _items(value: Any) -> list[str]:
    """A key that holds a list may have been stored as one, as text with commas, or as a number."""
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    texts = (f"{item:g}" if isinstance(item, float) else str(item).strip() for item in items)
    return [text for text in texts if text]


def _selection(keys: Keys) -> Iterator[str]:
    if keys.include:
        yield f"Only the columns matching {joined(_items(keys.include))} were used."
    if keys.exclude:
        yield f"The columns matching {joined(_items(keys.exclude))} were left out."
    if keys.transpose and keys.model == "unfolding":
        yield "The table was transposed, so that its columns were the rows of the unfolding."
    if str(keys.delta).endswith(".mat") and keys.sheet:
        yield f"The data were the MATLAB variable {keys.sheet}."
    if keys.half != "both":
        yield f"Only the {keys.half} triangle of the matrix was used."
    if codes := _items(keys.missing or ""):
        yield f"Values coded {joined(codes)} were treated as missing."
    if keys.blank is not None:
        yield f"Empty or unlisted entries were given the value {keys.blank:g}."


def _left_out(result: Result, key: str) -> list[str]:
    return result.summary.get("left_out", {}).get(key, [])


def _chosen_objects(result: Result, keys: Keys) -> Iterator[str]:
    if keys.where is not None:
        condition, count = " ".join(keys.where.split()), len(_left_out(result, "where"))
        yield (
            f"Only the objects whose metadata met the condition “{condition}” were used, which "
            f"left out {count or 'none'}."
        )
    if dropped := _left_out(result, "drop"):
        names = f" ({joined(dropped)})" if len(dropped) <= _MOST_NAMED else ""
        yield f"The data of {counted(len(dropped), 'object')}{names} were left out by name."


def _counts(result: Result, keys: Keys) -> Iterator[str]:
    read = result.summary.get("nfeatures_read")
    at_rank = result.summary.get("nfeatures_at_rank", read)
    if keys.rank is not None:
        rank = f"the rank of {keys.rank}" if isinstance(keys.rank, str) else f"level {keys.rank}"
        summed = (
            f"{read:,} features were summed to {at_rank:,} taxa" if read else "features were summed"
        )
        yield (
            f"The {summed} at {rank}, and those that were unassigned there were pooled by "
            "their nearest assigned parent."
        )
    if keys.mintotal:
        count = len(_left_out(result, "mintotal"))
        yield f"Objects with a total below {keys.mintotal:,.10g} were left out ({count or 'none'})."
    if least := keys.minprevalence:
        objects = f"{100 * least:g}% of the objects" if least < 1 else f"{least:g} objects"
        share = f" ({at_rank - result.summary['nfeatures']:,} of {at_rank:,})" if read else ""
        yield f"Features that were present in fewer than {objects} were left out{share}."
    if keys.rarefy is not None:
        yield (
            f"Each object was rarefied to {counted(keys.rarefy, 'count')}, drawn without "
            f"replacement (seed {keys.seed}); objects with fewer were left out "
            f"({len(_left_out(result, 'rarefy')) or 'none'})."
        )


def _features(result: Result, keys: Keys) -> Iterator[str]:
    steps = keys.standardize
    if steps:
        yield f"The values were {', then '.join(STANDARDIZATIONS[step] for step in steps)}."
    count = result.summary.get("nfeatures")
    features = counted(count, "feature") if count else "the features"
    yield f"The objects were compared on {features} by {DISTANCES[keys.distance]}."
    if keys.rarefactions > 1:
        yield f"These were averaged over {keys.rarefactions:,} independent rarefactions."
    if gaps := result.summary.get("feature_gaps"):
        yield (
            f"The table lacked {counted(gaps, 'value')}, so each pair was compared on the features "
            "that both objects had."
        )
    if keys.pseudocount:
        yield f"A pseudocount of {keys.pseudocount:g} was added before taking log-ratios."


def _similarities(keys: Keys) -> Iterator[str]:
    similarity = keys.similarity
    if similarity == "corr":
        yield "Correlations r were converted to dissimilarities √(1 − r)."
    elif similarity == "titre":
        floor = "" if keys.minbasis is None else f", and at least log₂ {keys.minbasis:g}"
        yield (
            "Titres were converted to antigenic distances b − log₂ titre, where b is the serum's "
            f"highest log₂ titre{floor} (Smith et al., 2004). A titre beyond the dilutions "
            "counted as one twofold dilution beyond its limit."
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


def _paths(keys: Keys) -> Iterator[str]:
    if not keys.paths:
        return
    if keys.toolong:
        yield (
            f"Dissimilarities of {keys.toolong:g} or more were dropped (step-across; De'ath, 1999)."
        )
    if keys.neighbours:
        yield (
            f"Only the dissimilarities from each object to its nearest "
            f"{counted(keys.neighbours, 'neighbour')} were kept (Isomap; Tenenbaum, de Silva & "
            "Langford, 2000)."
        )
    pairs = "remaining" if keys.toolong or keys.neighbours else "observed"
    yield f"Each pair's dissimilarity was its shortest path through the {pairs} pairs."
