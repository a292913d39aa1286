"""Whether a table's objects are its columns rather than its rows."""

import numpy as np

from ...engine.arrays import Array
from ...errors import InputError
from ..column_names import (
    FEATURE_LABELS,
    FEATURES,
    SAMPLE_LABELS,
    SAMPLES,
    SEQUENCE_FEATURES,
    plain_name,
)
from ..hints import Hints
from ..reading import some
from ..table import Table

_CERTAIN = ("otu id", "otuid", "asv id", "asvid", "feature id", "featureid")
ZEROS_OF_COUNTS = 0.15  # species with more zeros than this are counts, not traits


def with_doubts_about_orientation(table: Table, hints: Hints) -> Table:
    if plain_name(table.label_name) in _CERTAIN:
        raise InputError(
            f"{table.origin}: the rows are headed {table.label_name}, so the samples are in the "
            "columns. Set transpose 1 to map the samples, or transpose 0 to map the rows."
        )
    if sign := _sign(table, hints):
        return table.warned(
            f"each row was taken for an object, but {sign}. If the columns are the objects, set "
            "transpose 1, or else transpose 0."
        )
    return table


def _sign(table: Table, hints: Hints) -> str:
    labels, names, heading = table.row_labels or (), table.column_names or (), table.label_name
    if heading in SAMPLES or SAMPLE_LABELS.describe(labels) or min(table.shape) < 2:
        return ""
    if heading in SEQUENCE_FEATURES or FEATURE_LABELS.describe(labels):
        return f"the rows ({some(labels, 2)}) are named as taxa or genes are"
    if SAMPLE_LABELS.describe(names) and not hints.text_features:
        return f"the columns ({some(names, 2)}) are named as samples are"
    sample = table.sample()
    absent = (np.nan_to_num(sample) == 0).mean()
    if (
        heading in FEATURES
        and absent > ZEROS_OF_COUNTS
        and not (table.categorical or (sample < 0).any())
    ):
        return f"the rows are headed {heading} and hold counts"
    if _columns_have_one_sum(table.sample_of_columns(20), sample):
        return "it is the columns that all have the same sum"
    return ""


def _columns_have_one_sum(values: Array, sample: Array) -> bool:
    """As shares, rarefied counts and ranks have. Centred columns all have the sum 0."""
    if min(values.shape) < 4 or (sample < 0).any():
        return False
    columns = np.nansum(values, axis=0)
    rows = np.nansum(sample, axis=1)
    if not np.isfinite(columns).all() or not columns.all():
        return False
    shares = any(np.allclose(columns, whole, rtol=0.01) for whole in (1, 100))
    equal = shares or np.ptp(columns) <= 1e-6 * columns[0]
    return bool(equal and np.ptp(rows) > 0.05 * rows.max())
