"""The same table from any source, with the types and the index that the source declares."""

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from table_files import COUNTS, SITES, SPECIES, said

from smacofcli.errors import InputError
from smacofcli.readers import Hints, read_table
from smacofcli.readers.table import ColumnType

FRAME = pd.DataFrame(COUNTS, columns=SPECIES)


def read(source, **hints):
    return read_table(source, Hints(features=True, layout="features", **hints))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("frames")


@settings(max_examples=12)
@given(st.permutations(range(12)), st.integers(4, 12), st.sampled_from(["column", "index"]))
def test_every_source_gives_the_same_table(folder, order, count, place):
    rows = order[:count]
    frame = (FRAME / 8).assign(site=SITES).iloc[rows]
    held = frame.set_index("site") if place == "index" else frame
    held.to_parquet(folder / "t.parquet")
    held.to_csv(folder / "t.csv", index=place == "index")
    book = openpyxl.Workbook()
    for row in (list(frame), *frame.values.tolist()):
        book.active.append(row)
    book.save(folder / "t.xlsx")
    files = [folder / f"t.{kind}" for kind in ("parquet", "csv", "xlsx")]
    for source in (held, pa.Table.from_pandas(held), pl.DataFrame(frame.to_dict("list")), *files):
        table = read(source)
        assert table.row_labels == tuple(SITES[row] for row in rows)
        assert table.values.tolist() == (COUNTS[rows] / 8).tolist()


@pytest.mark.parametrize(
    "index", [pd.RangeIndex(12, 0, -1), pd.RangeIndex(0, 24, 2), pd.Index([5, *range(20, 31)])]
)
@pytest.mark.parametrize("name", [None, "plot"])
def test_an_index_is_kept(tmp_path, index, name):
    frame = FRAME.set_axis(index).rename_axis(name)
    frame.to_parquet(path := tmp_path / "t.parquet")
    for table in (read(frame), read(path)):
        assert (table.row_labels, table.indexed) == (tuple(map(str, index)), name is None)


def test_a_default_index_gives_no_names(tmp_path):
    FRAME.to_parquet(path := tmp_path / "t.parquet")
    assert (read(FRAME).indexed, read(path).row_labels) == (True, None)
    assert read(pa.Table.from_pandas(FRAME.iloc[::-1]).slice(2)).row_labels is None


@pytest.mark.parametrize(
    "frame",
    [
        FRAME.assign(zone=pd.Categorical([1, 2] * 6)),
        pa.table(FRAME).append_column("zone", pa.array(["1", "2"] * 6).dictionary_encode()),
        *(
            pl.DataFrame(FRAME.to_dict("list")).with_columns(
                zone=pl.Series(["1", "2"] * 6, dtype=t)
            )
            for t in (pl.Categorical, pl.Enum(["1", "2"]))
        ),
    ],
)
def test_categories_of_digits_are_no_quantities(frame):
    assert read_table(frame).declared(9) is ColumnType.CATEGORY
    assert read(frame).column_names == SPECIES
    assert read(frame, text_features=True).categorical == (9,)


def test_digits_as_text_are_doubted():
    assert "column soil has its digits as text" in said(read(FRAME.assign(soil=["1", "2"] * 6)))


def test_only_the_texts_of_a_mixed_column_are_parsed():
    frame = pd.DataFrame({"a": [1.234, "1,5", None], "b": [1, 2, 3]})
    np.testing.assert_equal(read(frame, decimal="comma").values[:, 0], [1.234, 1.5, np.nan])


def test_a_lazy_frame():
    with pytest.raises(InputError, match="collect"):
        read(pl.LazyFrame({"a": [1, 2]}))
