"""One matrix as each program writes it."""

import bz2
import gzip
import io
import lzma
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from loading import DELTA, NAMES, SQUARE, codes, load, refusal
from scipy.spatial.distance import squareform
from support import ROOT, smacof

NUMBERS = ("1", "2", "3", "4")
FULL = squareform([20.1, 14.6, 8.4, 6.9, 18.7, 15.9])
ROWS = SQUARE.split("\n", 1)[1]
BARE = "0 20.1 14.6 8.4\n20.1 0 6.9 18.7\n14.6 6.9 0 15.9\n8.4 18.7 15.9 0\n"
LOWER = "Oslo\nRome 20.1\nBern 14.6 6.9\nRiga 8.4 18.7 15.9\n"
PAIRS = (
    "Oslo Rome 20.1\nOslo Bern 14.6\nOslo Riga 8.4\nRome Bern 6.9\nRome Riga 18.7\nBern Riga 15.9\n"
)


def numbered(text, names=NUMBERS):
    for old, new in zip(NAMES, names, strict=True):
        text = text.replace(old, new)
    return text


def each(text, pattern):
    return "".join(pattern.format(line, k=k) + "\n" for k, line in enumerate(text.splitlines(), 1))


NAMED = {
    "write.csv": SQUARE,
    "write.csv2": SQUARE.replace(",", ";").replace(".", ","),
    "write.table": SQUARE[1:].replace(",", " "),
    "write.table with tabs": SQUARE[1:].replace(",", "\t"),
    "no header": ROWS,
    "no header, tabs": ROWS.replace(",", "\t"),
    "no row names": "Oslo Rome Bern Riga\n" + BARE,
    "savetxt header": "# Oslo,Rome,Bern,Riga\n" + BARE.replace(" ", ","),
    "quoted decimal commas": SQUARE.replace("20.1", '"20,1"').replace("14.6", '"14,6"')
    .replace("8.4", '"8,4"').replace("6.9", '"6,9"').replace("18.7", '"18,7"')
    .replace("15.9", '"15,9"'),
    "Excel's sep line": "sep=;\n" + SQUARE.replace(",", ";"),
    "margin": ",,,,,\n" + each(SQUARE, ",{},,"),
    "titles and notes": "Distances\nYear,2019\n\n" + SQUARE + "\nn = 4\nBy air, rounded\n",
    "double spaced": SQUARE.replace("\n", "\n\n"),
    "padded": SQUARE.replace(",", " , "),
    "marks on the diagonal": SQUARE.replace(",0", ",x"),
    "columns in another order": ",Riga,Oslo,Rome,Bern\nOslo,8.4,0,20.1,14.6\n"
    "Rome,18.7,20.1,0,6.9\nBern,15.9,14.6,6.9,0\nRiga,0,8.4,18.7,15.9\n",
    "mash table in another order": "#query\tRiga\tOslo\tRome\tBern\nOslo\t8.4\t0\t20.1\t14.6\n"
    "Rome\t18.7\t20.1\t0\t6.9\nBern\t15.9\t14.6\t6.9\t0\nRiga\t0\t8.4\t18.7\t15.9\n",
    "snp-dists": "snp-dists 0.8.2" + SQUARE.replace(",", "\t"),
    "index and names": ",name" + SQUARE.split("\n")[0] + "\n" + each(ROWS, "{k},{}"),
    "SPSS": "ROWTYPE_,VARNAME_,Oslo,Rome,Bern,Riga\nN,,9,9,9,9\n" + each(ROWS, "PROX,{}"),
    "Markdown": each(SQUARE.replace(",", " | "), "| {} |")
    .replace("\n", "\n|---|---|---|---|---|\n", 1),
    "print(dist)": "     Oslo Rome Bern\nRome 20.1\nBern 14.6  6.9\nRiga  8.4 18.7 15.9\n",
    "print(dist) unaligned": "Oslo Rome Bern\nRome 20.1\nBern 14.6 6.9\nRiga 8.4 18.7 15.9\n",
    "print(dist, upper)": "     Oslo Rome Bern Riga\nOslo      20.1 14.6  8.4\n"
    "Rome 20.1       6.9 18.7\nBern 14.6  6.9      15.9\nRiga  8.4 18.7 15.9\n",
    "panels": "     Oslo Rome\nRome 20.1\nBern 14.6  6.9\nRiga  8.4 18.7\n"
    "     Bern\nRome\nBern\nRiga 15.9\n",
    "panels in a book": "     Oslo Rome\nRome 20.1\nBern 14.6 6.9\nRiga 8.4 18.7\n\n"
    "     Bern\nRiga 15.9\n",
    "pandas panels": "      Oslo  Rome  \\\ncity\nOslo   0.0  20.1\nRome  20.1   0.0\n"
    "Bern  14.6   6.9\nRiga   8.4  18.7\n\n      Bern  Riga\ncity\nOslo  14.6   8.4\n"
    "Rome   6.9  18.7\nBern   0.0  15.9\nRiga  15.9   0.0\n",
    "panels in a sheet": ",Oslo,Rome\nOslo,0,20.1\nRome,20.1,0\nBern,14.6,6.9\nRiga,8.4,18.7\n\n"
    ",Bern,Riga\nOslo,14.6,8.4\nRome,6.9,18.7\nBern,0,15.9\nRiga,15.9,0\n",
    "upper, no empty row or column": ",Rome,Bern,Riga\nOslo,20.1,14.6,8.4\nRome,,6.9,18.7\n"
    "Bern,,,15.9\n",
    "lower, no empty row": ",Oslo,Rome,Bern,Riga\nRome,20.1\nBern,14.6,6.9\nRiga,8.4,18.7,15.9\n",
    "upper, no empty row": ",Oslo,Rome,Bern,Riga\nOslo,0,20.1,14.6,8.4\nRome,,0,6.9,18.7\n"
    "Bern,,,0,15.9\n",
    "lower with names": LOWER,
    "title over a diagonal": "Distances\n" + each(LOWER, "{} 0"),
    "wrapped without a count": "Oslo 0 20.1\n 14.6 8.4\nRome 20.1 0\n 6.9 18.7\n"
    "Bern 14.6 6.9\n 0 15.9\nRiga 8.4 18.7\n 15.9 0\n",
    "PHYLIP lower": "    4\n" + LOWER,
    "PHYLIP upper": "4\nOslo 20.1 14.6 8.4\nRome 6.9 18.7\nBern 15.9\nRiga\n",
    "mash triangle": "\t4\n" + LOWER.replace(" ", "\t"),
    "tab, then spaces": "4\n" + "".join(
        f"{name}\t{row}\n" for name, row in zip(NAMES, BARE.splitlines(), strict=True)
    ),
    "mothur column": "Rome Oslo 20.1\nBern Oslo 14.6\nBern Rome 6.9\nRiga Oslo 8.4\n"
    "Riga Rome 18.7\nRiga Bern 15.9\n",
    "mash dist": each(PAIRS.replace(" ", "\t"), "{}\t0\t456/1000"),
    "pairs among other columns": "a b n distance\n" + "".join(
        line.rsplit(" ", 1)[0] + " 30 " + line.rsplit(" ", 1)[1] + "\n"
        for line in PAIRS.splitlines()
    ),
    "pairs, the value first": "".join(
        f"{line.split()[2]},{line[:4]},{line[5:9]}\n" for line in PAIRS.splitlines()
    ),
    "a column of remarks": each(SQUARE, "{},checked"),
    "pandas' stack": "level_0 level_1 0\n" + PAIRS,
    "Clustal": "".join(
        f"{k + 1}: {NAMES[k]} {row}\n" for k, row in enumerate(BARE.splitlines())
    ),
    "dashes on the diagonal": ";Oslo;Rome;Bern;Riga\nOslo;-;20,1;14,6;8,4\nRome;;-;6,9;18,7\n"
    "Bern;;;-;15,9\nRiga;;;;-\n",
    "pivoted": "from,Bern,Riga,Rome\nBern,,15.9,\nOslo,14.6,8.4,20.1\nRome,6.9,18.7,\n",
    "fenced": f"```\n{SQUARE}```\n",
    "pairs listed twice": PAIRS + PAIRS,
}  # fmt: skip

UNNAMED = {
    "square": BARE,
    "one line": "20.1 14.6 6.9 8.4 18.7 15.9\n",
    "one column": "20.1\n14.6\n6.9\n8.4\n18.7\n15.9\n",
    "one column, decimal commas": "d\n20,1\n14,6\n6,9\n8,4\n18,7\n15,9\n",
    "numbered column": ",0\n" + each("20.1\n14.6\n6.9\n8.4\n18.7\n15.9", "{k},{}"),
    "a title with a word for each row": "Distances by air\n20.1\n14.6 6.9\n8.4 18.7 15.9\n",
    "upper": "20.1 14.6 8.4\n6.9 18.7\n15.9\n",
    "upper half of a sheet": ",20.1,14.6,8.4\n,,6.9,18.7\n,,,15.9\n,,,\n",
    "lower half of a sheet": ",,,\n20.1,,,\n14.6,6.9,,\n8.4,18.7,15.9,\n",
    "blank diagonal": ",20.1,14.6,8.4\n20.1,,6.9,18.7\n14.6,6.9,,15.9\n8.4,18.7,15.9,\n",
    "padded with zeros": "0 0 0 0\n20.1 0 0 0\n14.6 6.9 0 0\n8.4 18.7 15.9 0\n",
    "square in one line": BARE.replace("\n", " ") + "\n",
    "count and square": "4\n" + BARE,
    "Fortran": "0.201D+02\n0.146D+02 0.69D+01\n0.84D+01 0.187D+02 0.159D+02\n",
    "R without names": "     [,1] [,2] [,3] [,4]\n" + each(BARE, "[{k},] {}"),
    "print(dist)": numbered(NAMED["print(dist) unaligned"]),
    "numbered rows": numbered(ROWS),
    "numbered pairs": numbered(PAIRS),
    "numbered, blank diagonal": numbered(SQUARE.replace(",0", ",")),
    "numbered PHYLIP": "4\n" + numbered(LOWER),
}


@pytest.mark.parametrize("kind", NAMED)
def test_labelled(tmp_path, kind):
    inputs = load(tmp_path, NAMED[kind])
    assert (inputs.labels, inputs.stored.delta.tolist(), codes(inputs)) == (NAMES, DELTA, [])


@pytest.mark.parametrize("kind", UNNAMED)
def test_unlabelled(tmp_path, kind):
    inputs = load(tmp_path, UNNAMED[kind])
    assert (inputs.labels, inputs.stored.delta.tolist(), codes(inputs)) == (NUMBERS, DELTA, [])


@pytest.mark.parametrize(
    "names",
    [
        ("NA", "NaN", "Inf", "None"),
        ("007", "7", "1e3", "1_0"),
        ("0.5", "1.5", "2.5", "3.5"),
        ("#1", "#2", "#3", "#4"),
        ("5' end", "3' end", "O'Neil", "a;b"),
        ("東京", "Москва", "Αθήνα", "Łódź"),
    ],
)
@pytest.mark.parametrize("separator", [",", "\t"])
def test_labels_stay_as_written(tmp_path, names, separator):
    inputs = load(tmp_path, numbered(SQUARE.replace(",", separator), names))
    assert (inputs.labels, inputs.stored.delta.tolist()) == (names, DELTA)


@pytest.mark.parametrize("names", [("10.1", "10.2", "10.3", "10.10"), ("1", "2", "3", "x")])
def test_pairs_whose_labels_are_numbers(tmp_path, names):
    inputs = load(tmp_path, numbered(PAIRS, names))
    assert (inputs.labels, inputs.stored.delta.tolist()) == (names, DELTA)


def test_phylip_names_of_ten_columns(tmp_path):
    text = "4\nSalmonella\nE. coli 1 20.1\nKlebsiella14.6 6.9\nB 12      8.4 18.7\n 15.9\n"
    inputs = load(tmp_path, text)
    assert inputs.labels == ("Salmonella", "E. coli 1", "Klebsiella", "B 12")
    assert inputs.stored.delta.tolist() == DELTA


@pytest.mark.parametrize("form", ["write.table", "lower with names", "PHYLIP upper"])
def test_labels_of_several_words_between_spaces(tmp_path, form):
    names = ("Site 1", "Site 2", "New York", "Site 14")
    inputs = load(tmp_path, numbered(NAMED[form], names))
    assert (inputs.labels, inputs.stored.delta.tolist()) == (names, DELTA)


def test_a_table_from_a_journal(tmp_path):
    text = (
        "Table 1. Correlations\nVariable,1,2,3,4\n1. Anger,—\n2. Fear,.36,—\n"
        "3. Joy,−.44,.19,—\n4. Hope,.75,.51,.64,—\nNote. N = 120 adults.\n"
    )
    inputs = load(tmp_path, text, similarity="corr")
    assert inputs.labels == ("1. Anger", "2. Fear", "3. Joy", "4. Hope")
    assert inputs.stored.delta == pytest.approx([0.8, 1.2, 0.9, 0.5, 0.7, 0.6])


def test_thousands_separators(tmp_path):
    text = ',a,b,c\na,0,"1,204",876\nb,"1,204",0,"2,310"\nc,876,"2,310",0\n'
    assert load(tmp_path, text).stored.delta.tolist() == [1204, 876, 2310]
    doubtful = "a;0;1.204;876\nb;1.204;0;2.310\nc;876;2.310;0\n"
    assert "decimal" in refusal(tmp_path, doubtful)
    assert load(tmp_path, doubtful, decimal="comma").stored.delta.tolist() == [1204, 876, 2310]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-8-sig", ("Genève", "Köln", "Århus", "Łódź")),
        ("utf-16", ("Genève", "Köln", "Århus", "東京")),
        ("utf-16-le", ("Genève", "Köln", "Århus", "Łódź")),
        ("utf-32", ("Genève", "Köln", "Århus", "Łódź")),
        ("cp1252", ("Genève", "Köln", "Århus", "L’Aquila")),
        ("cp1250", ("Wrocław", "Łódź", "Gdańsk", "Kraków")),
        ("cp1251", ("Москва", "Казань", "Самара", "Новосибирск")),
    ],
)
def test_encodings(tmp_path, encoding, names):
    content = numbered(SQUARE, names).replace("\n", "\r\n").encode(encoding)
    assert load(tmp_path, content).labels == names


def test_a_stray_byte_does_not_spoil_the_other_labels(tmp_path):
    names = ("Genève", "Köln", "Århus", "Łódź")
    content = numbered(SQUARE, names).encode() + "# checked by Zoë\n".encode("cp1252")
    assert load(tmp_path, content).labels == names


def archive(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as file:
        for name, text in members.items():
            file.writestr(name, text)
    return buffer.getvalue()


def artifact(content):
    return archive(
        {
            "0a1b/metadata.yaml": "type: DistanceMatrix",
            "0a1b/provenance/action/action.yaml": "",
            "0a1b/data/distance-matrix.tsv": content.replace(b",", b"\t"),
        }
    )


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, artifact, lambda b: archive({"d.csv": b})]
)
def test_wrappings(tmp_path, pack):
    packed = pack(SQUARE.encode())
    assert load(tmp_path, packed).stored.delta.tolist() == DELTA
    assert "delta.txt" in refusal(tmp_path, packed[:-20])


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Read me"
    for title, factor in (("air", 1), ("road", 2)):
        sheet = book.create_sheet(title)
        sheet["B1"] = "Distances"
        for row, name in enumerate(NAMES):
            sheet.cell(3, 3 + row, name)
            sheet.cell(4 + row, 2, name)
            for column in range(row):
                sheet.cell(4 + row, 3 + column, factor * FULL[row, column])
    book.save(path := tmp_path / "book.xlsx")
    inputs = load(tmp_path, path)
    assert (inputs.labels, inputs.stored.delta.tolist()) == (NAMES, DELTA)
    assert "sheet air (the first of 2" in inputs.description
    assert load(tmp_path, path, sheet="road").stored.delta.tolist() == [2 * d for d in DELTA]
    assert "air, road" in refusal(tmp_path, path, sheet="rail")


@pytest.mark.parametrize("array", [FULL, squareform(FULL), np.asfortranarray(FULL).astype(">f8")])
def test_arrays(tmp_path, array):
    np.save(path := tmp_path / "d.npy", array)
    for source in (path, array, array.tolist()):
        assert load(tmp_path, source).stored.delta.tolist() == DELTA


def test_nothing_is_unpickled(tmp_path):
    np.save(path := tmp_path / "d.npy", np.array([{}, 1, 2], object))
    assert "never unpickled" in refusal(tmp_path, path)


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        ("", b"20.1\n14.6\t6.9\n8.4\t18.7\t15.9\n"),
        (".gz", gzip.compress(BARE.encode())),
        (".bin", FULL.tobytes()),
        (".bin", np.array(DELTA, "<f4").tobytes()),
    ],
    ids=["text", "gz", "bin", "bin4"],
)
def test_plink(tmp_path, suffix, content):
    for kind in ("mdist", "mibs"):
        (tmp_path / f"p.{kind}{suffix}").write_bytes(content)
        (tmp_path / f"p.{kind}.id").write_text("".join(f"family\t{name}\n" for name in NAMES))
    inputs = load(tmp_path, tmp_path / f"p.mdist{suffix}")
    assert inputs.labels == NAMES
    assert inputs.stored.delta == pytest.approx(DELTA)
    assert "similarity 1" in refusal(tmp_path, tmp_path / f"p.mibs{suffix}")
    (tmp_path / "p.mdist.id").write_text("".join(f"f\t{k}\n" for k in range(9)))
    assert ".id file" in refusal(tmp_path, tmp_path / f"p.mdist{suffix}")


def test_standard_input_and_the_description(tmp_path):
    text = NAMED["write.csv2"].replace("6,9", "NA")
    done = smacof("check", "-", cwd=tmp_path, input=text)
    assert "4 objects, square, semicolons, decimal commas, 1 missing" in done.stdout


@pytest.mark.parametrize("form", ["write.csv", "PHYLIP lower", "mothur column", "panels"])
@pytest.mark.parametrize("code", ["-1", "999", "lost"])
def test_missing_code(tmp_path, form, code):
    delta = load(tmp_path, NAMED[form].replace("14.6", code.rjust(4)), missing=code).stored.delta
    np.testing.assert_array_equal(delta, [20.1, np.nan, 6.9, 8.4, 18.7, 15.9])


def test_two_and_three_objects(tmp_path):
    for text in (",a,b\na,0,3\nb,3,0\n", "3\n", "0 3\n3 0\n", "a b 3\n", "a\nb 3\n", "  a\nb 3\n"):
        assert load(tmp_path, text, ndim=1).stored.delta.tolist() == [3]
    for text in (
        "3\n4 5\n",
        "3 4\n5\n",
        "a,b,3\na,c,4\nb,c,5\n",
        "1 2 3\n1 3 4\n2 3 5\n",
        "0 3 4\n3 0 5\n4 5 0\n",
        "a,b,c\n0,3,4\n3,0,5\n4,5,0\n",
        "Site 1,Site 2,Site 3\n0,3,4\n3,0,5\n4,5,0\n",
        "Road distances\n3 4 5\n",
        "3\na\nb 3\nc 4 5\n",
        "  a b\nb 3\nc 4 5\n",
    ):
        assert load(tmp_path, text).stored.delta.tolist() == [3, 4, 5], text


MANUAL = "".join((ROOT / f"docs/{page}.md").read_text("utf-8") for page in ("formats", "reading"))
EXAMPLES = re.findall(r"```data ?(.*)\n([^`]*)```", MANUAL)


def test_the_manual_has_its_examples():
    assert len(EXAMPLES) == 4


@pytest.mark.parametrize(("keys", "text"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_an_example_in_the_manual(tmp_path, keys, text):
    inputs = load(tmp_path, text, **dict(key.split("=") for key in keys.split()))
    assert codes(inputs) == []
    if keys:
        expected = {
            "model=indiff": [[7, 4, 8], [5, 6, 9]],
            "distance=braycurtis": [17 / 27, 24 / 30, 11 / 27],
        }
        np.testing.assert_allclose(inputs.stored.delta, expected[keys.split()[0]])
    else:
        assert inputs.stored.delta.tolist() == DELTA
