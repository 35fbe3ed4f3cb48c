"""Any text gives a result or our own one-line error, in each of the parsers."""

from contextlib import contextmanager

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smoothint_sym as si

LEAVES = "0 1 2 0.5 -1 12 1e-30 10^30 0.123456789 pi e x"
PIECES = LEAVES + r" n N + - * / ^ ( ) { } [ ] | , . _ < = ≤ √ ² ½ \frac \left $ log Li S a tail"
PIECES += r" \lim_{n\to\infty} \prod_{k=1}^n k ... \cdots -> ~ O( o( inf ° %e psi ' {,} B_ hyper"


def trees(leaves, functions):
    def grow(inner):
        calls = st.builds("{}({})".format, st.sampled_from(functions.split()), inner)
        pairs = st.builds("({}){}({})".format, inner, st.sampled_from("+-*/^"), inner)
        return calls | pairs

    return st.recursive(st.sampled_from(leaves.split()), grow, max_leaves=6)


FUNCTIONS = "sqrt exp log cos sin abs zeta eta erf acosh sinc psi bernoulli -"
soup = st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=12).map("".join) | st.text(
    max_size=12
)
formulas = trees(LEAVES + " n n n", FUNCTIONS)
sides = trees(
    "0 1 2 0.5 -1 pi N N S(N) a(N+1) tail(2N) I(N-1)", "sqrt exp log abs erf acosh zeta -"
)
statements = st.builds("{} {} {}".format, sides, st.sampled_from(["<", ">=", "=", "!="]), sides)
cells = st.sampled_from(
    ["0.0292", "-0,0337", "−1e-3", "I", "N", "", '"', "1.234", "nan", "1e9999", "é"]
)
files = st.builds(
    lambda rows, between, encoding: "\n".join(map(between.join, rows)).encode(encoding, "replace"),
    st.lists(st.lists(cells, max_size=3), max_size=4),
    st.sampled_from(",;\t |"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
)


@contextmanager
def result_or_refusal():
    try:
        yield
    except si.SmoothintError as error:
        assert str(error).isprintable() and len(str(error)) < 400


@pytest.mark.slow
@settings(max_examples=400)
@given(soup | formulas)
def test_formulas(text):
    with result_or_refusal():
        family = si.family(text)
        assert float(si.partial_sum(family, 1)) == float(si.coefficient(family, 1))


@settings(max_examples=150)
@given(soup | statements)
def test_statements(text):
    with result_or_refusal():
        result = si.check(text, start=2, stop=60, time_limit=1)
        assert (result.verdict == "refuted") == (result.counterexample is not None)
        assert str(result).startswith(result.verdict)


@settings(max_examples=120)
@given(content=files | st.binary(max_size=24))
def test_files(cli, tmp_path, content):
    path = tmp_path / "observations.csv"
    path.write_bytes(content)
    outcome = cli("decode --n-max 30 --input", path)
    only_notes = all(line.startswith("smoothint: note: ") for line in outcome.err.splitlines())
    assert outcome.is_refusal() or (outcome.status == 0 and outcome.out and only_notes)
