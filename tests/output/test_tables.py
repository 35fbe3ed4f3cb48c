import csv
import io
import json
import math
import pickle
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st
from tex import compile_tex

import smoothint_sym as si

SECTION_7_4 = """
    -0.2507 0.0627 -0.0836 0.0496 -0.0475 0.0373 -0.0337 0.0292 -0.0264 0.0238 -0.0218 0.0200
    -0.0185 0.0173 -0.0162 0.0152 -0.0143 0.0135 -0.0128 0.0122 -0.0117 0.0111 -0.0107 0.0102
    -0.0098 0.0095 -0.0091 0.0088 -0.0085 0.0082
"""


def test_the_papers_table(cli):
    rows = [f"{n},{value}" for n, value in enumerate(SECTION_7_4.split(), start=1)]
    assert cli("table 1..30 --places 4 --format csv").out.splitlines() == ["N,I", *rows]


@settings(max_examples=80)
@given(
    st.one_of(
        strategies.rational_terms().map(strategies.formula),
        st.sampled_from(
            ["paper", "trig", "0", "(0.9^n+2(-1)^n)/n^1.5", "(-1)^n/8", "10^-n", "n/4"]
        ),
    ),
    st.sampled_from([1, 2, 150, 10**4 - 5, 10**20]),
    st.sampled_from([1, 1, 2, 7]),
    st.sampled_from(
        [{"digits": 1}, {"digits": 25}, {"digits": 700}, {"places": 2}, {"places": 40}]
    ),
)
def test_every_row_equals_the_value_certified_alone(formula, first, step, precision):
    family = si.family(formula)
    if "places" in precision and not all(term.growth <= 0 for term in family.terms):
        first = min(first, 150)
    if precision.get("digits") == 700:
        first = min(first, 150)
    functions = {"a": si.coefficient, "S": si.partial_sum}
    if family.converges and precision.get("digits") != 700:
        functions["tail"] = si.tail
    indices = range(first, first + 12 * step, step)
    expected = [
        (str(n), *(str(function(family, n, **precision)) for function in functions.values()))
        for n in indices
    ]
    assert list(si.table(family, indices, columns=functions, **precision)) == expected


@settings(max_examples=25)
@given(
    strategies.rational_terms([Fraction(1), Fraction(-1)], range(5)),
    st.sampled_from([1, 999, 2**36 - 3000]),
    st.sampled_from([1, 3]),
    st.sampled_from([0, 2, 13, 50]),
    st.sampled_from(["a", "S"]),
)
def test_long_blocks_in_numpy_equal_short_ones_in_python(terms, first, step, places, column):
    family, indices = strategies.formula(terms), range(first, first + 2100, step)
    whole = list(si.table(family, indices, places=places, columns=column))
    for part in (slice(0, 100), slice(-100, None)):
        assert whole[part] == list(si.table(family, indices[part], places=places, columns=column))


@pytest.mark.parametrize("first", [0, 1, 3])
@pytest.mark.parametrize(
    ("formula", "term"),
    [
        ("2^-n", lambda n: Fraction(1, 2**n)),
        ("(-1)^n/(2n+1)", lambda n: Fraction((-1) ** n, 2 * n + 1)),
        ("1/n!", lambda n: Fraction(1, math.factorial(n))),
    ],
    ids=["power", "rational", "factorial"],
)
def test_any_family_from_any_first_index(formula, term, first):
    family, ns = si.family(formula, first_index=first), range(first - 1, first + 12)
    sums = [sum(map(term, range(first, n + 1)), Fraction(0)) for n in ns]
    for name, rows, exact in (("S", ns, sums), ("a", ns[1:], list(map(term, ns[1:])))):
        table = si.table(family, rows, places=9, columns=name)
        assert [Fraction(text) for _, text in table] == [round(x, 9) for x in exact]
        b_file = "".join(f"{n} {x}\n" for n, x in zip(rows, exact, strict=True))
        for text in (b_file, table.render("json")):
            result = si.table(family, against=io.StringIO(text), columns=name)
            assert (result.verdict, result.notes) == ("right", ())
        with pytest.raises(si.SmoothintError, match=f"at least {rows[0]}"):
            si.table(family, [rows[0] - 1], columns=name)


def test_a_long_exact_sum_of_a_general_term_is_decided():
    exact = sum(Fraction((-1) ** n, 2 * n + 1) for n in range(1, 301))
    result = si.table("(-1)^n/(2n+1)", against=io.StringIO(f"300 {exact}"), columns="S")
    assert result.verdict == "right"


def test_rows_stay_right_across_blocks():
    rows, code = list(si.table("paper", "0..9000", 30)), si.Encoding()
    assert len(rows) == 9001
    for n in (0, 1, 4095, 4096, 8191, 8192, 9000):
        assert rows[n] == (str(n), str(code.integral(n, 30)))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("0..10:5", [0, 5, 10]),
        ("1 .. 2", [1, 2]),
        ("1..8 --step 3", [1, 4, 7]),
        ("1..3,7..9 --step 2", [1, 3, 7, 9]),
        ("5,1e3 10^18 2..3", [5, 1000, 10**18, 2, 3]),
    ],
)
def test_choosing_rows(cli, rows, expected):
    assert [row["N"] for row in cli(f"table {rows} --format json").json["rows"]] == expected


def test_formats_hold_the_same_cells():
    table = si.table("paper", [1, 2, 10**6], 8, columns="a,tail")
    rows = [list(row) for row in table]
    markdown = table.render("markdown").splitlines()
    assert list(csv.reader(io.StringIO(table.render("csv")))) == [["N", "a", "tail"], *rows]
    assert [line.split() for line in str(table).splitlines()[1:]] == rows
    assert [line.replace("|", " ").split() for line in markdown[2:]] == rows
    assert [
        [str(x) for x in row.values()] for row in json.loads(table.render("json"))["rows"]
    ] == rows
    assert all(cell in table._repr_html_() for row in rows for cell in row)


def test_pandas_gets_the_column_names_and_rows_stay_tuples():
    table = si.table("paper", "1..2", places=3, columns="S,a")
    rows = [("1", "-0.500", "-0.500"), ("2", "0.125", "0.625")]
    assert list(table) == pickle.loads(pickle.dumps(list(table))) == rows
    assert repr(list(table)) == repr(rows)
    frame = pytest.importorskip("pandas").DataFrame(table)
    assert frame.to_dict("list") == {
        "N": ["1", "2"],
        "S": ["-0.500", "0.125"],
        "a": ["-0.500", "0.625"],
    }


def test_decimal_points_line_up_beyond_the_first_block():
    lines = str(si.table("(-1)^n n^2", "1..20000", places=1, columns="S")).splitlines()[1:]
    assert len({line.index(".") for line in lines}) == 1


def test_latex_tables_compile():
    short = si.table("paper", "1..5,10^9", 4, columns="a,S,I").render("latex")
    long = si.table("paper", "1..90", places=10).render("latex")
    wide = si.table("paper", "1..3,10^9", 120, columns="S,I").render("latex")
    assert (r"\begin{tabular}" in short) and (r"\begin{longtable}" in long)
    assert not compile_tex("\n\n\\noindent ".join([short, long, wide])).overfull


def test_memory_does_not_grow_with_the_rows():
    class Sink:
        def writelines(self, pieces):
            for _ in pieces:
                pass

    def peak(rows):
        tracemalloc.start()
        si.table("paper", range(1, rows), places=10).write(Sink(), "csv")
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(15_000)  # imports and caches
    assert peak(60_000) < 1.3 * peak(15_000)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_an_endless_table_ends_quietly_with_its_reader():
    line = f'"{sys.executable}" -m smoothint_sym table 1..10^30 --format csv --places 4 | head -2'
    run = subprocess.run(line, shell=True, capture_output=True, text=True, timeout=120)
    assert (run.stdout, run.stderr) == ("N,I\n1,-0.2507\n", "")
