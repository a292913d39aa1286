"""What the name of a column or a row says about it. Its values must bear that out."""

import re
from collections import Counter
from collections.abc import Sequence


def plain_name(name: str) -> str:
    """Lower-case words without a unit: `SampleID` and `Depth (m)` give `sample id` and `depth`."""
    name = re.sub(r"(?<=\S)\s*[(\[].*[)\]]$", "", name[:80])
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    return " ".join(re.findall(r"[^\W_]+", name))


class Names:
    """A set of names, as alternatives of a regular expression over `plain_name`."""

    def __init__(self, *alternatives: str) -> None:
        self.pattern = "|".join(alternatives)

    def __contains__(self, name: str) -> bool:
        return bool(re.fullmatch(self.pattern, plain_name(name)))

    def describe(self, names: Sequence[str]) -> bool:
        """Whether most of these names are in the set."""
        some = names[:: max(len(names) // 50, 1)]
        return sum(name in self for name in some) > 0.7 * len(some)


_SAMPLING_UNIT = (
    "sample|site|plot|station|quadrat|transect|relev[eé]|specimen|isolate|strain|judge|subj(ect)?|"
    "respondent|resp|participant|panell?ist|assessor|rater|consumer|customer|patient|person|"
    "individual|observation|obs|record|proband|probe|muestra|parcela|[eé]chantillon|sujet|vpn?"
)
_THING = (
    "object|case|row|item|stimulus|card|product|brand|model|store|student|user|household|animal|"
    "country|nation|state|region|city|town|location|locality|lake|stand|core|trap|well|variety|"
    "cultivar|genotype|accession|population|document|file|run|entry|serial|index|key|code"
)
_FEATURE = (
    "z?otus?|asvs?|esv|features?|tax(on|a|onomy)|species|spp?|genus|clade|genes?|transcript|"
    "protein|metabolite|compound|pathway|gene family|locus|marker|snp|variable|attribute|term|word"
)
_NUMBER = "ids?|no|nr|num|number|code|name|label"

ROW_NAMES = Names("", "unnamed 0", "row ?names?", "rn")
# Whole numbers under these headings identify something, wherever the column stands.
IDENTIFIERS = Names(
    r"(.* )?(id|uid|identifier)|id .*|[fi]id|pid|labels?|names?|index|rep(licate)?|barcode",
    rf"({_SAMPLING_UNIT})( ?({_NUMBER}))?|({_THING}|{_FEATURE}|tax) ?(id|no|nr|code|name|label)",
    rf"({_THING}) (num|number)|num ?otus|(zip|post(al)?) ?code|unnamed 0",
)
# These may also head the labels, but elsewhere they could be data.
LABELS = Names(IDENTIFIERS.pattern, _THING, _FEATURE, "group|no|nr|number|wavelength")
REMARKS = Names(
    r"(.* )?(remarks?|comments?|notes?|descriptions?|annotations?|lineage|taxonomy|sequence)",
    "bemerkung(en)?|kommentar|observaciones|remarques?|(.* )?(date|timestamp|url|e ?mail)",
)
# When, and in which group, an object was observed.
DESIGN = Names(
    "(sampling |survey |collection )?(year|yr|date|month|season)|jahr|a[nñ]o|ann[eé]e|timestamp",
    "group|class|target|cluster|segment|category|treatment|condition|batch|session|wave|visit|cohort",
    "phenotype",
)
# Features in a table of mixed measurements, but not beside counts or ratings.
COVARIATES = Names(
    r"(water |soil |sampling )?(depth|elev(ation)?|alt(itude)?|temp(erature)?|p ?h|salinity|area|"
    r"moisture|slope|aspect|effort)( (c?m|km|m2|ha|c|ft))?",
    "lat(itude)?|lon(g|gitude)?|lng|easting|northing|utm.*|[xy]( coord.*)?|days?|week|time|hour",
    "age|sex|gender|bmi|income|education|weight|wt|duration.*|progress|finished|status|block|trial",
    "(total |n |num )?reads|library size|richness|shannon|region|country|habitat|zone|run|order",
    "((un)?weighted )?base|sample size",
)
# What tables of genes, taxa and peaks say about each of their rows.
FEATURE_PROPERTIES = Names(
    r"chr(om(osome)?)?|strand|(chrom |gene )?(start|end|stop)|pos(ition)?|gc|base ?mean|confidence",
    r"(gene |effective |eff )?length|width|size|(row )?(m z|mz|rt|retention time)|mass|score",
    r"p ?(value|val|adj)|fdr|log2? ?(fc|fold change)|level|rank|prevalence|identity|e ?value",
)
TOTALS = Names(
    "(grand |row |col(umn)? |sub ?)?(totals?|sums?|means?|averages?|avg)|total .*|.* total",
    "all|overall|margin|gesamt|summe|insgesamt|mittelwert|totale?s?|totaal|somme|moyenne|suma",
    "summa|soma|итого|всего|合計|合计|总计",
)
STATISTICS = Names("s ?d|se|sem|std|st ?dev|std dev|variance|min|max|median|n|count|base|cv|range")
UNIT_ROWS = Names("units?|einheit(en)?|unit[eé]s?|unidad(es)?|(q2 )?types?")

FEATURES = Names(rf"({_FEATURE})( ?({_NUMBER}|symbol))?|scientific name")
SEQUENCE_FEATURES = Names(r"(z?otu|asv|esv|clade|gene)s?( ?(id|name))?|feature ?id|gene family")
FEATURE_LABELS = Names(
    r"(z?otu|asv|esv|denovo|gene|ens[a-z]*[gt]) ?\d+( .*)?|[0-9a-f]{32}|[acgt]{40,}",
    "[dk] (bacteria|archaea|fungi|eukaryota).*",
)
SAMPLES = Names(rf"({_SAMPLING_UNIT})( ?({_NUMBER}))?")
SAMPLE_LABELS = Names(rf"({_SAMPLING_UNIT}) ?(\d.*|[a-z])|[sed]rr\d+.*|gsm\d+|.* (bam|fastq|fq)")
VALUES = Names(
    "values?|counts?|n|abundances?|cover|reads|freq(uency)?|amount|biomass|density|score|rating",
    "rank|response|quantity|tpm|intensity|concentration|(relative|rel) abund(ance)?",
)
LINEAGES = Names("(consensus ?)?(lineage|taxonomy)", "classification")
RANKS = Names("domain|kingdom|phylum|class|order|family|genus|species")
DISSIMILARITIES = Names(r"delta|d|(.* )?(dist|distances?|diss|dissim|dissimilarity)( .*)?")
SIMILARITIES = Names(
    r"(.* )?(sim|similarity|similarities|ani|aai|identity|pident|cor|corr|correlation)( .*)?",
    "r|r2|rho|kinship|relatedness|pi hat|co ?occurrences?|affinity|bit ?score|tanimoto|overlap",
)

_UNIT = (
    r"[kcmdnµμu]?(m|g|l|s|mol|eq|pa|v|w|j|hz)|%|‰|°[cf]?|deg ?[cf]?|pp[mbt]|psu|ntu|ha|ft|in|mi|"
    r"lbs?|oz|h|hrs?|min|sec|d|days?|yrs?|years?|ind|counts?|n|cells|cfu|units?|kcal|[$€£]|usd|eur|"
    r"(kilo|centi|milli)?(met(er|re)|gram|lit(er|re))s?|miles|percent|points|score|text|number"
)


def is_unit(cell: str) -> bool:
    power = rf"({_UNIT})[\^-]*[123²³]?"
    return bool(re.fullmatch(rf"(?i)[(\[].*[)\]]|{power}( ?[/ ·] ?{power})*", cell[:40]))


def is_total(label: str) -> bool:
    """By its name alone; `TOTALS` also has names that only the values can confirm."""
    return bool(
        re.fullmatch(r"(?i)(grand |row |column |sub-?)?(totals?|sum|mean|average):?", label)
    )


# What HTSeq, STAR, featureCounts, HUMAnN and samtools call the reads that they gave to no feature.
# R puts an X before an underscore.
_COUNTER = re.compile(
    r"X?__ambiguous|(X?__)?(no_feature|too_low_aQual|not_aligned|alignment_not_unique)|"
    r"N_(unmapped|multimapping|noFeature|ambiguous)|UNMAPPED|UNINTEGRATED|UNGROUPED|\*|"
    r"Unassigned_(Unmapped|NoFeatures|Ambiguity|MultiMapping)"
)
_LINEAGE = re.compile(
    r"(Root; ?)?(([dkpcofgs]|sk|D_\d+)__|(Bacteria|Archaea|Eukaryota|Fungi)(\(\d+\))?[;|])"
)


def is_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(name))


def is_lineage(name: str) -> bool:
    """Such as k__Bacteria|p__Firmicutes, or Bacteria;Firmicutes."""
    return bool(_LINEAGE.match(name))


def numbered_series(names: Sequence[str]) -> list[bool]:
    """Which names belong to a series such as Otu001, Otu002, … or Q1_1, Q1_2, …"""
    stems = [found[0] if (found := re.match(r"\D*(?=\d)", name)) else None for name in names]
    counts = Counter(stems)
    return [stem is not None and counts[stem] > 2 for stem in stems]
