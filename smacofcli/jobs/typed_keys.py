"""The keys as typed arguments, for editors and type checkers.

Written by scripts/make_reference.py from the table of keys. Do not edit it.
"""

from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeAlias, TypedDict

Data: TypeAlias = Any  # a path, or an array, a data frame or the like


class EstimatorKeys(TypedDict, total=False):
    """Every key but those that scikit-learn's MDS has as parameters of its own."""

    name: str | None
    """Names the result folder and the default files; from the file's name."""
    weights: Data | None
    """Non-negative weights, shaped like delta."""
    haveweights: int | None
    """1 reads the weights from <name>Weights.txt."""
    weightpower: float | None
    """Multiplies each weight by delta to this power: -1 is Sammon's mapping, -2 Kamada and
    Kawai's."""
    labels: Data | None
    """The objects' names; else the data's own, else 1 to n."""
    havelabels: int | None
    """1 reads <name>Labels.txt; 2 numbers the objects."""
    rowlabels: Data | None
    """The rows' names."""
    columnlabels: Data | None
    """The columns' names."""
    haverowlabels: int | None
    """1 reads <name>RowLabels.txt; 2 numbers the rows."""
    havecolumnlabels: int | None
    """1 reads <name>ColumnLabels.txt; 2 numbers the columns."""
    xini: Data | None
    """The first start, one object a row; <name>Xini.txt. A configuration.csv works."""
    lower: Data | None
    """Lower bounds, shaped like delta; <name>LowerBounds.txt."""
    upper: Data | None
    """Upper bounds, shaped like delta; <name>UpperBounds.txt."""
    nobj: int | None
    """The number of objects. If given, the data must agree."""
    nrows: int | None
    """The number of rows. If given, the data must agree."""
    ncols: int | None
    """The number of columns. If given, the data must agree."""
    nsources: int | None
    """The number of sources. If given, the data must agree."""
    layout: (
        Literal[
            "auto",
            "lower",
            "condensed",
            "square",
            "pairs",
            "features",
            "long",
            "napping",
            "triplets",
            "oddoneout",
        ]
        | None
    )
    """How the data file is arranged; long is rows of object, feature and value; napping is an
    x and a y for each source; triplets is anchor, nearer and farther; oddoneout is two
    alike and the odd one."""
    missing: str | float | Iterable[str | float] | None
    """Further codes for a missing value, beside NA, NaN and an empty cell."""
    blank: float | Literal["missing"] | None
    """The value of an empty cell, and of a pair that a list leaves out."""
    half: Literal["both", "lower", "upper"] | None
    """The half of a square matrix to fit, where the other holds something else, such as
    p-values."""
    similarity: (
        float
        | Literal[
            "none",
            "corr",
            "reverse",
            "reciprocal",
            "ranks",
            "exp",
            "gaussian",
            "cooccurrence",
            "gravity",
            "confusion",
            "transition",
            "membership",
            "probability",
            "titre",
        ]
        | None
    )
    """Converts similarities s: a number c gives c - s."""
    minbasis: float | Literal["none"] | None
    """The least column basis, as a titre such as 1280."""
    distance: (
        Literal[
            "euclidean",
            "braycurtis",
            "jaccard",
            "cityblock",
            "cosine",
            "correlation",
            "canberra",
            "chebyshev",
            "hamming",
            "sqeuclidean",
            "seuclidean",
            "hellinger",
            "chord",
            "ruzicka",
            "sorensen",
            "kulczynski",
            "horn",
            "chisquare",
            "gower",
            "aitchison",
            "spearman",
            "unifrac",
            "weightedunifrac",
            "normalizedunifrac",
            "manhattan",
            "bray",
            "chisq",
        ]
        | None
    )
    """The dissimilarity between rows of features."""
    standardize: str | Iterable[str] | None
    """What is done to the features before the distance is taken."""
    pseudocount: float | None
    """Added to every value before its logarithm is taken."""
    sheet: str | int | None
    """The sheet of a workbook that holds delta; else the first with numbers. In an .h5ad file:
    X, a layer or an entry of obsm. In a .mat file: the variable."""
    cutoff: str | None
    """The label to read from a mothur shared file that has several."""
    column: str | int | None
    """The column of a pair list or a long table that holds the values, by its name or its
    number from 1."""
    include: str | float | Iterable[str | float] | None
    """The columns of a table that are data; for comparisons, in the layout's order. A name
    that matches nothing is an error."""
    exclude: str | float | Iterable[str | float] | None
    """The columns of a table that are not data."""
    labelcolumn: str | int | None
    """The column of a table that names the rows, by its name or its number from 1."""
    header: Literal["auto"] | int | None
    """Whether the first row of delta names the columns."""
    rownames: Literal["auto"] | int | None
    """Whether the first column of delta names the rows."""
    transpose: Literal["auto"] | int | None
    """1 takes each column for an object, as in a table of species by samples; in an unfolding,
    for a row."""
    separator: (
        Literal["auto", "comma", "semicolon", "tab", "space", "bar", ",", ";", "|", "\t", " "]
        | None
    )
    """What stands between the cells of delta."""
    decimal: Literal["auto", "point", "comma", ".", ","] | None
    """The decimal mark of the data files."""
    encoding: str | None
    """The encoding of data files that have no byte-order mark."""
    detected: str | float | Iterable[str | float] | None
    """Written by a fit: the keys that the readers chose for delta, as key=value. They hold for
    that file alone."""
    metadata: Data | None
    """A table with a row for each object, for where, explain and the figures."""
    where: str | None
    """Keeps the objects for which this condition on metadata holds."""
    drop: str | float | Iterable[str | float] | None
    """The objects to leave out. A label that matches nothing is an error."""
    taxonomy: Data | None
    """A table of the features' lineages, if the feature table has none."""
    rank: (
        int
        | Literal["domain", "kingdom", "phylum", "class", "order", "family", "genus", "species"]
        | None
    )
    """Sums the features to this rank of their lineages."""
    mintotal: float | None
    """Leaves out the objects whose total is below this."""
    minprevalence: float | None
    """Leaves out the features that are present in fewer objects; below 1 it is a share."""
    rarefy: int | None
    """Draws this many counts from each object without replacement, and leaves out the objects
    that have fewer."""
    rarefactions: int | None
    """The distances are the mean of this many draws."""
    tree: Data | None
    """The features' phylogeny, as a Newick file or a .qza."""
    model: (
        Literal[
            "metric",
            "nonmetric",
            "unfolding",
            "indiff",
            "sphere",
            "rstress",
            "cityblock",
            "classical",
        ]
        | None
    )
    """What is fitted."""
    ndim: int | None
    """The number of dimensions, at most n - 1."""
    correction: Literal["none", "lingoes", "cailliez"] | None
    """Removes negative eigenvalues by adding a constant to the squared dissimilarities
    (lingoes), or to the dissimilarities (cailliez)."""
    constant: int | None
    """1 fits an additive constant (AC2; with bounds, AC4)."""
    bounds: int | None
    """Lets each disparity move between bounds (AC3): 1 from files, 2 delta ± range/alpha, 3 (1
    ± 1/alpha)·delta."""
    alpha: float | None
    """The larger, the narrower the bounds; above 0."""
    transform: Literal["ratio", "interval", "ordinal", "spline"] | None
    """How the data may be transformed; ordinal for model nonmetric."""
    ties: Literal["primary", "secondary", "tertiary"] | int | None
    """Tied data may part (primary), stay tied (secondary), or keep only their means in order
    (tertiary, which implies negative 1)."""
    degree: int | None
    """The degree of the monotone spline."""
    ninner: int | None
    """The spline's interior knots, at quantiles of the data."""
    negative: int | None
    """1 lets data and disparities be negative."""
    normalize: Literal["squares", "variance"] | None
    """What a free transformation holds fixed; variance implies negative 1."""
    loss: Literal["squares", "huber", "tukey"] | None
    """A residual beyond tuning counts linearly (huber), or no further (tukey), so that gross
    errors do not bend the map."""
    tuning: float | Literal["auto"] | None
    """That residual, in the units of the data; auto takes 1.345 (huber) or 4.685 (tukey)
    robust standard deviations."""
    r: float | None
    """Fits distance^(2r) to the data; 0 fits logarithm to logarithm."""
    powerdelta: int | None
    """1 raises the data to the power 2r too."""
    constraint: Literal["none", "linear", "diagonal", "custom"] | None
    """Ties the map to external variables (X = ZC), or to your own projection. With model
    classical, linear is distance-based redundancy analysis."""
    external: Data | None
    """The table Z of predictors, one object a row."""
    predictors: str | float | Iterable[str | float] | None
    """The columns of external that are used, beside any covariates; by default all."""
    covariates: str | float | Iterable[str | float] | None
    """The columns of external that are partialled out."""
    sitescores: Literal["lc", "wa"] | None
    """The points: linear combinations of the predictors, or each object's own data projected
    on those axes."""
    nfree: int | None
    """Leading dimensions that stay unconstrained."""
    unique: int | None
    """1 gives each object a uniqueness: a dimension of its own."""
    projection: str | Callable[[Any], Any] | None
    """Your projection, which runs only under --allow-code."""
    individual: Literal["indscal", "identity", "idioscal", "free"] | None
    """How the sources may differ."""
    conditional: int | None
    """1 gives each source or row its own transformation; the default is 1 for indiff without
    constant or bounds, else 0."""
    lambda_: float | None
    """The smaller, the stronger the penalty against a collapsed unfolding."""
    omega: float | None
    """The larger, the sooner that penalty sets in; 0 turns it off."""
    prefscal: int | None
    """1 uses that penalty exactly as published (PREFSCAL), without our additions."""
    surface: (
        Literal[
            "sphere",
            "ellipsoid",
            "hyperboloid",
            "paraboloid",
            "circle",
            "ellipse",
            "hyperbola",
            "parabola",
        ]
        | None
    )
    """The quadric that the points lie on; the last four need ndim 2."""
    algorithm: Literal["primal", "dual"] | None
    """Keep the points on the surface throughout (primal), or pull them to it (dual)."""
    penalty: float | None
    """The first penalty, which is raised until the points lie on the surface."""
    geodesic: int | None
    """1 fits great-circle distances on a sphere of fitted radius."""
    fixed: Data | None
    """Coordinates of the objects, rows or columns that stay where they are, by label."""
    fixedscale: int | None
    """1 multiplies the fixed coordinates by one fitted factor."""
    circle: Literal["none", "rows", "columns", "row", "column"] | None
    """The set that lies on a circle or sphere about the origin."""
    externaltransform: Literal["linear", "ordinal", "spline"] | None
    """How each numeric predictor may be rescaled: not at all, in any way that keeps its order,
    or by a rising spline."""
    method: Literal["fast", "plain"] | None
    """fast accelerates and escapes poor minima; plain is the textbook iteration, and the
    default where kitmax is set."""
    starts: int | Literal["auto"] | None
    """The number of starts; auto is 1 with method plain or init file, and else goes on until
    the best map has been found several times."""
    seed: int | None
    """Seeds all randomness."""
    itmax: int | None
    """The most iterations of a start."""
    epsi: float | None
    """Stop when an iteration gains less than 10^-epsi."""
    kitmax: int | None
    """The most Guttman transforms in an iteration."""
    kepsi: float | None
    """Stop those when one gains less than 10^-kepsi."""
    landmarks: int | Literal["auto"] | None
    """Fit this many objects to each other, and every other object to them alone; auto does so
    above 50,000 rows of features, or 10,000 objects with paths 1; 0 fits every pair."""
    paths: int | None
    """1 gives every pair its shortest path through the observed pairs. A list of pairs without
    values has length 1."""
    toolong: float | None
    """First drop the values from this one up (step-across)."""
    neighbours: int | None
    """First drop all pairs but those of each object with this many nearest (Isomap)."""
    kverbose: Literal[0, False] | None
    """1 prints each Guttman transform."""
    width: int | None
    """The width of the printed numbers."""
    precision: int | None
    """Their decimals."""
    shepard: int | Literal["all"] | None
    """The most pairs in shepard.csv; beyond that, a seeded sample."""
    savefeatures: int | None
    """0 leaves the table of features (placing.npz) out of the result, which can then take no
    new objects."""
    report: Literal[0, False] | None
    """1 also writes report.html."""


class FitKeys(EstimatorKeys, total=False):
    """Every key but delta."""

    init: Literal["torgerson", "file", "random"] | int | None
    """The first start; also written 2, 1 and 3."""
    verbose: Literal[0, False] | None
    """1 prints each iteration."""
