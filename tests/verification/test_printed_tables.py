import io
import json
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smoothint_sym as si

SIDE_BY_SIDE = r"""\begin{tabular}{|c|c||c|c|}
\hline
\( N \) & \( I(N) \) & \( N \) & \( I(N) \) \\ \hline
1 & -0.2507 & 2 & 0.0626 \\
3 & -0.0863 & $10^6$ & $2.507 \times 10^{-7}$ \\
8 & 0.0292 & & \\ \hline
\end{tabular}"""


def checked(text, family="paper", ns=None, **options):
    return si.table(family, ns, against=io.StringIO(text), **options)


@pytest.fixture
def against(cli, tmp_path):
    def run(text, options=""):
        (tmp_path / "table.txt").write_text(text, "utf-8")
        return cli(f"table {options} --against", tmp_path / "table.txt")

    return run


def test_text_and_json_of_groups_side_by_side(against):
    outcome = against(SIDE_BY_SIDE)
    assert outcome.status == 1
    assert [line.split() for line in outcome.out.splitlines()[2:4]] == [
        ["line", "4", "I(2)", "truncated", "0.0626", "0.0627"],
        ["line", "5", "I(3)", "wrong", "-0.0863", "-0.0836"],
    ]
    record = json.loads(against(SIDE_BY_SIDE, "--format json").out)
    assert record["counts"] == {"right": 3, "truncated": 1, "wrong": 1, "undecided": 0}
    assert [entry["N"] for entry in record["entries"]] == [1, 2, 3, 10**6, 8]
    assert against(SIDE_BY_SIDE, "1..2").status == 0  # a truncated entry is not a wrong one


@pytest.mark.parametrize(
    ("family", "n", "printed", "verdict", "correct"),
    [
        ("paper", 2, "0.12", "right", "0.12"),  # 1/8 is a tie
        ("paper", 2, "0.13", "right", "0.13"),
        ("paper", 2, "0.124", "wrong", "0.125"),  # a whole unit short is no truncation
        ("paper", 3, "-0.166", "truncated", "-0.167"),
        ("paper", 3, "0.167", "wrong", "-0.167"),
        ("paper", 5, "-0.0", "truncated", "-0.1"),
        ("paper", 5, "0.0", "truncated", "-0.1"),
        ("paper", 5, "-0.0949", "wrong", "-0.0948"),
        ("paper", 5, "-182/1920", "right", "-182/1920"),
        ("paper", 5, "-91/961", "wrong", "-91/960"),
        ("paper", "1,000", "5.00e-3", "wrong", "5.00e-4"),
        ("paper", "inf", "0.000", "right", "0.000"),
        ("paper", 0, "1e-5", "wrong", "0"),
        ("1/n^2", "∞", "1.64493406", "truncated", "1.64493407"),
        ("1/sqrt(n)", 2, "12/7", "wrong", "1.7071067811865475244"),
        ("2^n", 100, str(2**101 - 2), "right", str(2**101 - 2)),
        ("2^n", 100, str(2**101 - 3), "wrong", str(2**101 - 2)),
        ("2^n", "10^6", "1.5", "wrong", "2.0e+301030"),
        ("2^n", "1e6", "1.98e301030", "right", "1.98e301030"),
    ],
)
def test_verdicts(family, n, printed, verdict, correct):
    (entry,) = checked(f"N\tS\n{n}\t{printed}", family)
    assert (entry.verdict, entry.correct) == (verdict, correct)


@settings(max_examples=60)
@given(st.integers(1, 40), st.integers(1, 30), st.integers(-1, 2))
def test_verdicts_agree_with_exact_arithmetic(n, places, offset):
    scaled = -sum(Fraction((-1) ** k, k) for k in range(1, n + 1)) * 10**places
    shown = math.floor(scaled) + offset
    expected = "right" if 2 * abs(scaled - shown) <= 1 else "wrong" if offset else "truncated"
    text = f"N,S\n{n},-{shown // 10**places}.{shown % 10**places:0{places}}"
    assert checked(text, "(-1)^n/n").verdict == expected


@pytest.mark.parametrize("style", ["text", "csv", "json", "markdown", "latex", "html"])
@pytest.mark.parametrize("precision", [{"digits": 3}, {"digits": 90}, {"places": 0}])
def test_our_own_tables_are_right(style, precision):
    table = si.table("paper", "1..3, 10^9", columns="a,N,S,tail,I", **precision)
    assert checked(table.render(style)).counts["right"] == 16


def test_an_integer_is_exact_among_fractions_and_else_rounded_with_a_note():
    *_, last = checked("N S\n1 1\n2 3/2\n3 2", "1/n")
    assert (last.verdict, last.correct) == ("wrong", "11/6")
    rounded = checked("N S\n1 1\n3 2", "1/n")
    assert rounded.verdict == "right" and "line 3 is no integer" in rounded.notes[-1]


def test_a_b_file_with_more_digits_than_python_reads():
    text = f"# A002275\n1 10\n5000 {'1' * 5000}0\n5001 {'1' * 5001}1\n"
    assert [entry.verdict for entry in checked(text, "10^n", columns="S")] == [
        "right",
        "right",
        "wrong",
    ]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("n,a_n,S_n,error\n2,0.5,1.5,7", {}, "a2 S2"),
        ("n,a_n,S_n,error\n2,0.5,1.5,7", {"columns": "S"}, "S2"),
        ("k,x,y\n2,9,1.5", {"columns": "N,skip,S"}, "S2"),
        ("n,a(n)\n2,1.5", {"columns": "S"}, "S2"),
        ("k H k H\n1 1 3 11/6\n2 3/2", {"columns": "S"}, "S1 S3 S2"),
        ("S,N,S,N\n1,1,1.5,2", {}, "S1 S2"),
        (",N,S\n0,2.0,1.5", {}, "S2"),
        ("N;1;2\nS;1;1,5\na;1;0,5", {}, "S1 a1 S2 a2"),
        ("1.0\n1.5", {"ns": "1..2", "columns": "S"}, "S1 S2"),
        ("N,S\n1,\n...\n2,1.5", {}, "S2"),
    ],
)
def test_which_column_is_which(text, options, expected):
    result = checked(text, "1/n", **options)
    assert [f"{entry.quantity}{entry.N}" for entry in result] == expected.split()
    assert result.verdict == "right"


def test_what_was_not_checked_is_said(against):
    notes = against("N,S,error\n1,,0\n2,0.125,0\n").err
    assert "not checked: column 3 ('error')" in notes and "without a value: 1" in notes
    assert "float64" in against(f"N,S\n3,{-1 / 6:.18e}\n").err


@pytest.mark.parametrize(
    ("text", "options", "naming"),
    [
        ("1 0.5\n2 0.25\n", "", "give --columns"),
        ("N,value\n1,0.5\n", "", "give --columns"),
        ("N,I,I\n1,0.5,0.25\n", "", "two columns"),
        ("N,x,y,z\n1,2,3,4\n", "--columns S", "4 columns, not 2"),
        ("S\n0.5\n", "", "no column is headed N"),
        ("S\n0.5\n", "1..10^30", "as many N"),
        ("N,S\n1.5,0.5\n", "", "line 2: N must be a whole number"),
        ("N,S\n,0.5\n", "", "line 2: a value has no N"),
        ("N,S\n1,0.5x\n", "", "line 2: '0.5x'"),
        ("N,a\n0,1\n", "", "line 2: a begins at N = 1"),
        ("N,tail\n1,1\n", "--family 1/n", "diverges"),
        ("N,S\n1,0.5\n", "2..3", "no entries"),
        ("N,S\n1,0.5\n", "--digits 3", "--digits"),
        ("N,S\n1,0.5\n", "--format csv", "text or json"),
    ],
)
def test_refusals(against, text, options, naming):
    assert against(text, options).is_refusal(naming)


@pytest.mark.parametrize(
    ("entry", "verdict"),
    [
        (r"$\pi^2/6$", "right"),
        (r"$\dfrac{\pi^{2}}{6}$", "right"),
        (r"$\zeta(2)$", "right"),
        (r"$\frac{\sqrt{\pi^4}}{6}$", "right"),
        (r"$\pi^2/8$", "wrong"),
    ],
)
def test_an_entry_in_closed_form(entry, verdict):
    found = checked(rf"$n$ & $S_n$ \\ 2 & 1.25 \\ $\infty$ & {entry} \\", "1/n^2")
    assert [(x.N, x.verdict) for x in found] == [(2, "right"), (None, verdict)]
    assert (r"\begin{" in found.latex()) == (verdict == "wrong")


def test_a_column_i_holds_values_unless_it_counts_the_rows():
    assert [x.quantity for x in checked("N,i\n8,0.0292")] == ["I"]
    assert [x.quantity for x in checked("i,N,I\n1,8,0.0292")] == ["I"]
