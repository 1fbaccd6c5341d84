import csv
import math

import pytest

from duffing import Finding, Fit, InputError
from duffing.studies.paper.comparison import comparison, read_published
from duffing.studies.paper.table1 import table1
from duffing.tables.table import Table, plus_minus

HEADER = "A,a_hat,a_err,b_hat,b_err,c_hat,c_err,A_hat,A_err"


def fit(values, error, findings=()):
    estimates = dict(zip("abcA", values, strict=True))
    return Fit("volterra", "inertial", estimates, dict.fromkeys("abcA", error), 9, 0.1, [*findings])


FITS = {
    1.5: fit([math.nan] * 4, math.nan, [Finding("not_applicable", "Noise > 100 %.", "rejected")]),
    0.6: fit([1.1, -2.5, 1.0, 0.6], 0.05),
}


@pytest.fixture
def published(tmp_path):
    path = tmp_path / "published.csv"
    path.write_text(f"{HEADER}\n0.6,1,0.2,-2,0.25,1,0.1,0.6,0.3\n")
    return read_published(path)


def test_table_1_has_three_standard_deviations_and_marks_a_failed_row():
    table = table1(FITS, 1, -2, 1)
    assert table.csv() == f"{HEADER}\n0.6,1.1,0.15,-2.5,0.15,1,0.15,0.6,0.15\n1.5,,,,,,,,\n"
    assert "| 0.6 | 1.10 ± 0.15 | -2.50 ± 0.15 |" in table.markdown()
    assert "| 1.5 | n/a | n/a | n/a | n/a |\n\nA = 1.5: Noise > 100 %." in table.markdown()
    assert r"0.6 & $1.10 \pm 0.15$ & $-2.50 \pm 0.15$" in table.latex()
    assert r"Noise \textgreater{} 100 \%." in table.latex()


def test_comparison_measures_each_cell_in_published_bars(published):
    table = comparison(FITS, 1, -2, 1, published)
    rows = list(csv.DictReader(table.csv().splitlines()))
    assert [row["distance"] for row in rows] == ["0.5", "-2", "0", "0", "", "", "", ""]
    assert [row["inside"] for row in rows[:5]] == ["yes", "no", "yes", "yes", ""]
    assert "3 of 4 cells lie inside the published bars" in table.markdown()


def test_a_failed_fit_counts_as_outside(published):
    assert comparison({0.6: FITS[1.5]}, 1, -2, 1, published).markdown().startswith("0 of 4 cells")


def test_another_oscillator_is_not_compared(published):
    assert "has no cell" in comparison(FITS, 2, -2, 1, published).markdown()


@pytest.mark.parametrize("text", ["A,a_hat\n1,1", f"{HEADER}\n1,2", f"{HEADER}\n1,1,0,1,1,1,1,1,1"])
def test_a_damaged_published_table_is_refused(tmp_path, text):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=r"bad\.csv"):
        read_published(tmp_path / "bad.csv")


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.2345, 0.0996, "1.23 ± 0.10"),
        (-41.9, 12.3, "-42 ± 12"),
        (1.843e5, 1.2e3, "(1.843 ± 0.012)e5"),
        (2e-9, 3e-10, "(2.00 ± 0.30)e-9"),
        (1, math.nan, "n/a"),
    ],
)
def test_a_value_is_rounded_by_its_error(value, error, text):
    assert plus_minus(value, error).plain == text


def test_text_stays_text_in_every_format():
    table = Table(["name", "n"], [["=1+1", -1.0], ["<b>|*x*\n\\input{y} $_", 2]])
    assert table.csv().splitlines()[1] == "'=1+1,-1"
    assert r"| \<b>\|\*x\* \\input{y} \$\_ | 2 |" in table.markdown()
    assert "<td>&lt;b&gt;|*x*" in table.html()
    assert r"\textbackslash{}input\{y\} \$\_ & 2" in table.latex()


def test_the_suffix_picks_the_format(tmp_path):
    table = table1(FITS, 1, -2, 1)
    table.write(tmp_path / "new" / "t.tex")
    assert (tmp_path / "new" / "t.tex").read_text() == table.latex()
    with pytest.raises(InputError, match=r"not as t\.doc"):
        table.write(tmp_path / "t.doc")


def test_cells_keep_their_types_beside_others_and_long_text_is_whole():
    sentence = "word " * 99 + "end"
    table = Table(["n", "x", "x"], [[10**12 + 1, True, sentence], [None, 0.5, None]])
    assert table.csv() == f"n,x,x\n1000000000001,yes,{sentence}\n,0.5,\n"
    assert f"<td>{sentence}</td>" in table.html()


def test_a_table_without_rows_has_its_header():
    table = Table(["a", "<b>"], [])
    assert table.csv() == "a,<b>\n"
    assert table.markdown() == "| a | \\<b> |\n| --- | --- |\n"
    assert "<th>&lt;b&gt;</th>" in table.html()
