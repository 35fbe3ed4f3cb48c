"""Blocks of fixed-point terms, against exact fractions."""

from flint import arb, fmpq, fmpz_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from smoothint_sym.exact.balls import working_precision
from smoothint_sym.numeric import limbs
from smoothint_sym.numeric.fixed_point import ERROR_DIGITS, GUARD_DIGITS, FixedPoint
from smoothint_sym.numeric.texts import index_texts, joined
from smoothint_sym.series.block import Quotients, rational_block

n = fmpz_poly([0, 1])
polynomials = st.lists(st.integers(-30, 30), min_size=1, max_size=3).map(fmpz_poly)
odd_polynomials = polynomials.map(lambda q: 2 * q * n + 1)
starts = st.sampled_from([0, 1, 970, 10**5, 99_999_990])


@settings(max_examples=150)
@given(
    st.sampled_from([fmpq(1), fmpq(-1), fmpq(1, 3), fmpq(-999, 1000), fmpq(7, 5)]),
    polynomials,
    odd_polynomials,
    st.sampled_from([0, 1, 970]),
)
def test_the_error_covers_every_value(z, p, q, first):
    span, scale = range(first, first + 40), fmpq(10**40, 7)
    with working_precision(800):
        values, error = rational_block(arb(scale), arb(z), p, q, span)
        units = values.over(span) if isinstance(values, Quotients) else values
        errors = [abs(u - scale * z**k * p(k) / q(k)) for u, k in zip(units, span, strict=True)]
        assert sum(errors) <= error < 1000


@settings(max_examples=150)
@given(
    polynomials,
    st.lists(st.sampled_from([n + 1, 2 * n - 1999, n**2 + 1, -3 * n**0]), max_size=5),
    starts,
    st.integers(0, 45),
    st.sampled_from([None, 0, -(10**20) - 12345678901, 10**61 // 7]),
    st.booleans(),
    st.integers(1, 3),
)
def test_long_division_in_numpy_rounds_as_exact_arithmetic_does(
    p, factors, first, places, anchor, alternates, step
):
    q = n**0
    for factor in factors:
        q *= factor
    span, top = range(first, first + 30), 10 ** (places + GUARD_DIGITS) * 22 // 7
    listed = [top // 3, -top * 1000, 5][:step]
    terms = [Quotients(top, p, q, alternates), listed]
    run = FixedPoint(places + GUARD_DIGITS, span, step, anchor, terms)
    exact = [fmpq(top * p(k), q(k)) * (-1) ** (k * alternates % 2) for k in span]
    exact[:step] = [x + y for x, y in zip(exact, listed, strict=False)]
    if anchor is not None:
        exact = [anchor + sum(exact[:k], fmpq(0)) for k in range(31)]
    texts = limbs.to_places(run)
    if texts is None:
        assert first > 10**4
        return
    assert len(texts) == len(exact[::step])
    for text, plain, value in zip(texts, run.to_places(), exact[::step], strict=True):
        if text:
            distance = abs(int(text.replace(".", "")) * 10**GUARD_DIGITS - value)
            assert distance < 10**GUARD_DIGITS // 2
            assert plain in (text, "")
        else:
            tie = value - (value / 10**GUARD_DIGITS).floor() * 10**GUARD_DIGITS
            assert abs(tie - 10**GUARD_DIGITS // 2) < 2 * 10**ERROR_DIGITS
    indices = range(first, first + step * len(texts), step)
    lines = [f"<{k} & {text}>\n" for k, text in zip(indices, texts, strict=True)]
    assert joined([index_texts(indices), texts], " & ", "<", ">") == "".join(lines)
