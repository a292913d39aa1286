"""Several sources, in one file or in many."""

import numpy as np
import pytest
from loading import NAMES, load, lower, refusal

SOURCES = ("ann", "bob", "cy")
STACK = np.array(
    [
        [[abs(i * i - j * j) * k + 0.5 * (i != j) for j in range(4)] for i in range(4)]
        for k in (1, 2, 3)
    ]
)
DELTA = [lower(square).tolist() for square in STACK]


def rows(square, names=None, separator=",", half=False):
    return "".join(
        separator.join([*(names or [])[k : k + 1], *map(str, row[: k if half else 4])]) + "\n"
        for k, row in enumerate(square.tolist())
    )


def stacked(write):
    return "".join(write(name, square) for name, square in zip(SOURCES, STACK, strict=True))


def pairs(pattern):
    return stacked(
        lambda name, square: "".join(
            pattern.format(source=name, a=NAMES[j], b=NAMES[i], d=square[i, j])
            for i in range(4)
            for j in range(i)
        )
    )


HEADER = "," + ",".join(NAMES) + "\n"
DIGITS = ("10", "20", "30", "40")
FILES = {
    "triangles": (stacked(lambda _, s: rows(s, None, " ", True).lstrip()), None, False),
    "squares": (stacked(lambda _, s: rows(s)), None, False),
    "titled triangles": (stacked(lambda n, s: n + rows(s, None, " ", True)), None, True),
    "vectors apart": (stacked(lambda _, s: " ".join(map(str, lower(s))) + "\n\n"), None, False),
    "tables": (stacked(lambda _, s: HEADER + rows(s, NAMES)), NAMES, False),
    "names in the corner": (stacked(lambda n, s: n + HEADER + rows(s, NAMES)), NAMES, True),
    "titled tables": (stacked(lambda n, s: f"{n}\n{HEADER}{rows(s, NAMES)}\n"), NAMES, True),
    "rows with labels": (stacked(lambda _, s: rows(s, NAMES, " ")), NAMES, False),
    "one header": (HEADER + stacked(lambda _, s: rows(s, NAMES)), NAMES, False),
    "PHYLIP": (stacked(lambda _, s: "  4\n" + rows(s, NAMES, " ", True)), NAMES, False),
    "digits": (stacked(lambda _, s: ",10,20,30,40\n" + rows(s, DIGITS)), DIGITS, False),
    "source column": (
        "judge,city" + HEADER + stacked(lambda n, s: rows(s, [f"{n},{c}" for c in NAMES])),
        NAMES,
        True,
    ),
    "pairs": ("judge,a,b,d\n" + pairs("{source},{a},{b},{d}\n"), NAMES, True),
    "pairs, source last": (pairs("{a} {b} {d} {source}\n"), NAMES, True),
}


@pytest.mark.parametrize("kind", FILES)
def test_one_file(tmp_path, kind):
    text, labels, named = FILES[kind]
    inputs = load(tmp_path, text, model="indiff")
    assert inputs.stored.delta.tolist() == DELTA
    assert inputs.labels == (labels or ("1", "2", "3", "4"))
    assert inputs.sources == (SOURCES if named else ("1", "2", "3"))
    assert load(tmp_path, text, model="indiff", nsources=3, nobj=4).stored.delta.tolist() == DELTA


@pytest.mark.parametrize("kind", FILES)
def test_a_stack_is_never_one_matrix(tmp_path, kind):
    assert "indiff" in refusal(tmp_path, FILES[kind][0])


def test_titles_with_numbers(tmp_path):
    for names in (None, NAMES):
        text = "".join(f"Subject {k}\n" + rows(s, names, " ") for k, s in enumerate(STACK, 1))
        inputs = load(tmp_path, text, model="indiff")
        assert (inputs.stored.delta.tolist(), inputs.sources[2]) == (DELTA, "Subject 3")


def test_a_column_for_each_source(tmp_path):
    ends = [(NAMES[j], NAMES[i]) for i in range(4) for j in range(i)]
    lines = (",".join([*end, *map(str, d)]) for end, *d in zip(ends, *DELTA, strict=True))
    inputs = load(tmp_path, "a,b,ann,bob,cy\n" + "\n".join(lines), model="indiff")
    assert (inputs.stored.delta.tolist(), inputs.sources) == (DELTA, SOURCES)


def test_files_are_matched_by_label(tmp_path):
    (tmp_path / "ann.csv").write_text(rows(STACK[0], NAMES))
    (tmp_path / "bob.csv").write_text(rows(STACK[1][::-1, ::-1], NAMES[::-1]))
    (tmp_path / "cy.csv").write_text(rows(STACK[2][:3, :3], NAMES[:3]))
    inputs = load(tmp_path, [f"{name}.csv" for name in SOURCES], model="indiff")
    assert inputs.sources == SOURCES
    np.testing.assert_array_equal(inputs.stored.delta, [*DELTA[:2], DELTA[2][:3] + [np.nan] * 3])


def test_arrays(tmp_path):
    for source in (STACK, list(STACK), [square[np.triu_indices(4, 1)] for square in STACK]):
        assert load(tmp_path, source, model="indiff").stored.delta.tolist() == DELTA


def test_a_vector_needs_its_counts(tmp_path):
    text = "\n".join(map(str, np.ravel(DELTA)))
    assert "nobj or nsources" in refusal(tmp_path, text, model="indiff")
    for key in ({"nobj": 4}, {"nsources": 3}):
        assert load(tmp_path, text, model="indiff", **key).stored.delta.tolist() == DELTA


def test_a_fault_in_a_later_source_is_found(tmp_path):
    text = FILES["titled tables"][0].replace("Riga,27.5", "Riga,oops")
    assert "line 20, between Riga and Oslo: 'oops'" in refusal(tmp_path, text, model="indiff")
