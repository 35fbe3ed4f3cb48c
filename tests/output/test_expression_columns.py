"""A table's column may be any expression in N, and the table goes where a user wants it."""

import csv
import io
import json
import pickle
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import pytest
from tex import compile_tex

import smoothint_sym as si

COLUMNS = "S,1/(2N),N*abs(S(N))"


def partial_sum(last):
    return sum((Fraction(1, 2**n) + (-1) ** n) / n for n in range(1, last + 1))


@pytest.mark.parametrize("digits", [2, 30])
def test_each_cell_is_the_exact_value_rounded(digits):
    divide = Context(digits, ROUND_HALF_EVEN).divide
    for n, *cells in si.table("paper", "1..40", digits, columns=COLUMNS):
        n = int(n)
        exact = partial_sum(n), Fraction(1, 2 * n), n * abs(partial_sum(n))
        assert list(map(Decimal, cells)) == [divide(x.numerator, x.denominator) for x in exact]


@pytest.mark.parametrize(
    ("typed", "columns"),
    [
        ("a S I", ("N", "a", "S", "I")),
        ("partial-sum, n", ("S", "N")),
        ("sum, total", ("N", "S", "total")),
        ("N^2,100/N", ("N", "N^2", "100/N")),
        (r"binomial(2N,N), 2\,N", ("N", "binomial(2N,N)", r"2\,N")),
    ],
)
def test_columns_are_split_and_named(typed, columns):
    assert si.table("paper", [1], columns=typed).columns == columns


def test_headings_stay_text_in_every_format():
    names = ["|S(N)|", "-S(N)", "binomial(2N,N)", "2*N*N"]
    table = si.table("paper", [2], 3, columns=names)
    cells = ["2", "0.125", "-0.125", "6.00", "8.00"]
    heading, row = csv.reader(io.StringIO(table.render("csv")))
    assert (heading, row) == (["N", "|S(N)|", "(-S(N))", *names[2:]], cells)
    assert json.loads(table.render("json"))["rows"] == [
        dict(zip(["N", *names], [2, *cells[1:]], strict=True))
    ]
    assert r"| \|S(N)\| |" in table.render("markdown")
    assert r"$|S(N)|$" in table.latex() and r"\binom{2 N}{N}" in table.latex()
    packages = table.latex().partition("{")[2].partition("}")[0].split(", ")
    assert compile_tex(table.latex(), packages).overfull == []
    assert list(pickle.loads(pickle.dumps(table))) == [tuple(cells)]


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("1/(N-2)", "has no value at N = 2"),
        ("x", "unknown column"),
        ("c*N", "needs a value for c"),
        ("S(N) < 1", "is a statement"),
    ],
)
def test_a_bad_column_leaves_the_file_as_it_was(column, message, tmp_path):
    (path := tmp_path / "t.csv").write_text("old")
    with pytest.raises(si.SmoothintError, match=message):
        si.table("paper", "1..3", columns=column).write(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("ending", "format"),
    [("csv", "csv"), ("TEX", "latex"), ("md", "markdown"), ("json", "json"), ("dat", "text")],
)
def test_the_ending_of_a_path_chooses_the_format(ending, format, tmp_path):
    table, path = si.table("paper", "1..3", columns=COLUMNS), tmp_path / f"t.{ending}"
    table.write(str(path))
    assert path.read_text() == table.render(format)
    assert si.table("paper", against=path).counts["right"] == 3
    table.write(path, "html")
    assert path.read_text() == table.render("html")


def test_a_data_frame_has_numbers_and_loses_none():
    pytest.importorskip("pandas")
    frame = si.table("paper", [2, 1000], 3, columns="S,N!").to_pandas()
    assert [kind.kind for kind in frame.dtypes] == ["i", "f", "O"]
    assert list(frame["S"]) == [0.125, 0.0005] and frame["N!"][1] == Decimal("4.02e2567")


def test_the_command_follows_the_ending_unless_a_format_is_given(cli, tmp_path):
    path = tmp_path / "t.csv"
    cli("table 2 --columns 'sum,c/N' --param c=3 --digits 3 --output", path)
    assert path.read_text() == "N,S,c/N\n2,0.125,1.50\n"
    cli("table 2 --format latex --output", path)
    assert path.read_text().startswith("% Needs")
    assert cli("table 2 --param c=3").is_refusal("'c'")
    assert cli("table 2 --columns c/N --param c=[1,2]").is_refusal("c")


def test_a_column_may_hold_a_sequence(cli):
    line = "table 9..10 --places 0 --format csv --columns 'u(N),fibonacci(N)' --where"
    assert cli(line, "u(n+1) = 2u(n) + 1, u(0) = 0").out.split()[1:] == ["9,511,34", "10,1023,55"]


def test_a_terminal_is_told_what_i_is_for_a_users_own_family(cli, monkeypatch):
    assert cli("table 1 --family 1/n").err == ""
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert "I = δ·√(2π)·S" in cli("table 1 --family 1/n").err
    assert cli("table 1").err == cli("table 1 --family 1/n --columns S").err == ""
