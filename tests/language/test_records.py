"""Every function record is complete, and its parts agree with each other and with mpmath."""

import itertools
import math
import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import acb, arb, arb_series, ctx

import smoothint_sym as si
from smoothint_sym import printing
from smoothint_sym.asymptotics.expansion import Truncation
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.mpmath_route import constant
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.series import series_length
from smoothint_sym.language import calls
from smoothint_sym.language.calls import Call, ComplexSector
from smoothint_sym.language.conditions import Requirement
from smoothint_sym.language.expression import Constant, N, Undefined
from smoothint_sym.language.functions import FUNCTIONS, call_of
from smoothint_sym.language.reading import Reader, read_constant
from smoothint_sym.language.spellings import FUNCTION_SPELLINGS, NAMES, RESERVED_CALLS, SYMBOLS
from smoothint_sym.language.syntax import parse

mp = mpmath.MPContext()
mp.dps = 130
R = sympy.Rational
RECORDS = {**calls._RECORDS, **FUNCTIONS}
PRIMITIVES = [record for record in calls._RECORDS.values() if record.expansion]
NEEDED = ("exact", "ball", "expansion", "derivative", "series", "complex_ball", "mpmath")
INSIDE_THE_UNIT = ("asin", "acos", "atanh", "elliptic_k", "elliptic_e", "Li")
WHOLE = ("bernoulli", "stieltjes", "fibonacci", "lucas", "factorial2")


def sample(record):
    """Arguments in the record's domain."""
    if record.name == "lerchphi":
        return [R(1, 3), R(2), R(7, 5)]
    last = R(4) if record.name in WHOLE else R(2, 5) if record.name in INSIDE_THE_UNIT else R(7, 5)
    return [R(2)] * (record.arity[0] - 1) + [last]


def enclosed(value):
    """An mpmath number, taken to be right to 100 digits."""
    return arb(mp.nstr(value, 115)) * arb(1, "1e-100")


def tree(text):
    return Reader({}, "n").read(parse(text))


@pytest.mark.parametrize("record", RECORDS.values(), ids=str)
def test_no_record_has_a_gap(record):
    assert all(record.names)
    assert repr(pickle.loads(pickle.dumps(record))) == record.name
    arguments = [Constant(x) for x in sample(record)]
    try:
        found = record(*arguments[:-1], N + 2)
    except si.SmoothintError as refusal:
        assert "must be constants" in str(refusal)
        return
    for call in (part for part in found.walk() if isinstance(part, Call)):
        assert [field for field in NEEDED if getattr(call.function, field) is None] == []


@pytest.mark.parametrize("record", FUNCTIONS.values(), ids=str)
def test_a_value_is_the_same_in_balls_in_mpmath_and_in_sympy(record):
    arguments = sample(record)
    value = record(*map(Constant, arguments)).value
    with working_precision(200):
        found = ball(value)
        assert found.rel_accuracy_bits() > 150
        with mp.workdps(70):
            assert found.overlaps(arb(mp.nstr(constant(mp, value), 65)) * arb(1, "1e-55"))
    if isinstance(record.symbolic, type):
        expected = complex(record.symbolic(*arguments).evalf(20))
        assert float(found) == pytest.approx(expected.real, rel=1e-12)
    with working_precision(200):
        assert ball(read_constant(parse(plain(value)), {})).overlaps(found)


@pytest.mark.parametrize(
    "record", [x for x in FUNCTIONS.values() if isinstance(x.symbolic, type)], ids=str
)
def test_printed_forms_use_the_records_names_and_read_back(record):
    *fixed, _ = sample(record)
    formula = record.symbolic(*fixed, sympy.Symbol("x"), evaluate=False)
    assert call_of(formula)[0] is record
    if record.name != "ceiling":
        assert record.names.mathematica.partition("[")[0] in printing.mathematica(formula).replace(
            "E^", "Exp"
        ).replace("x!!", "Factorial2").replace("x!", "Factorial")
    values = {"x": sample(record)[-1]}
    read, direct = read_constant(parse(printing.text(formula)), values), sample(record)
    with working_precision(100):
        assert ball(read).overlaps(ball(record(*map(Constant, direct)).value))


@pytest.mark.parametrize("record", PRIMITIVES, ids=str)
def test_the_parts_of_a_primitive_agree(record):
    *fixed, x = sample(record)
    as_mp = [mp.mpf(y.p) / y.q for y in (*fixed, x)]
    symbol = sympy.Symbol("x", positive=True)
    with working_precision(400), series_length(4):
        balls = [ball(y) for y in (*fixed, x)]
        value = record.ball(*balls)
        assert value.overlaps(enclosed(record.mpmath(mp, *as_mp)))
        assert value.overlaps(ball(record.exact(*fixed, x)))
        assert record.complex_ball(*map(acb, balls)).overlaps(acb(value))
        series = record.series(*(arb_series([y]) for y in balls[:-1]), arb_series([balls[-1], 1]))
        with mp.workdps(20):
            coefficients = mp.taylor(lambda y: record.mpmath(mp, *as_mp[:-1], y), as_mp[-1], 2)
        assert [float(series[k]) for k in range(3)] == pytest.approx(list(map(float, coefficients)))
        slope = record.derivative(*fixed, symbol).subs(symbol, x)
        assert float(slope) == pytest.approx(float(series[1]))


@pytest.mark.parametrize("record", [x for x in RECORDS.values() if x.shift], ids=str)
def test_a_shift_rule_gives_the_value_one_step_down(record):
    *fixed, x = sample(record)
    now, above = (record(*map(Constant, (*fixed, y))).value for y in (x, x + 1))
    with working_precision(200):
        assert abs(ball(record.shift(above, *fixed, x)) - ball(now)) < 1e-40


def has_value(record, *arguments):
    try:
        record(*map(Constant, arguments))
    except si.SmoothintError:
        return False
    return True


def is_met(condition):
    requirement, x = condition
    if requirement is Requirement.NO_POLE:
        return not (x.is_Integer and x <= 0)
    return x.is_finite and sympy.sign(x) in requirement.signs


@pytest.mark.parametrize(
    "record", [x for x in FUNCTIONS.values() if x.domain(*sample(x)) is not None], ids=str
)
def test_a_domain_is_where_the_function_has_a_value(record):
    *fixed, _ = sample(record)
    for x in (*(R(k, 2) for k in range(-5, 6)), sympy.pi / 2, sympy.pi):
        conditions = record.domain(*fixed, x)
        assert all(map(is_met, conditions)) == has_value(record, *fixed, x), x


@pytest.mark.parametrize("record", [x for x in PRIMITIVES if x.arity[0] == 1], ids=str)
def test_a_primitive_has_a_domain_and_increases_if_its_record_says_so(record):
    assert record.domain(*sample(record)) is not None
    points = [R(k, 4) for k in range(-19, 20) if has_value(record, R(k, 4))]
    with working_precision(100):
        values = [record.ball(ball(x)) for x in points]
    assert record.is_increasing == all(x < y for x, y in itertools.pairwise(values))


@pytest.mark.parametrize(
    ("name", "fixed"),
    [(x.name, ()) for x in PRIMITIVES if x.far_out and x.arity[0] == 1]
    + [("hurwitz", (s,)) for s in (0.5, 2, 9)],
)
@pytest.mark.parametrize("slope", [0, 0.5, 0.96875])
def test_the_form_for_large_arguments_holds_on_its_sector(name, fixed, slope):
    record = RECORDS[name]
    with working_precision(200):
        far = record.far_out(*map(arb, fixed), ComplexSector(arb(2), arb(slope)))
        for z in (acb(x, x * slope * side) for x in (2, 3, 50) for side in (0, 1)):
            claimed = far.factor * (1 if far.power is None else z**far.power) + far.logs * z.log()
            assert claimed.overlaps(record.complex_ball(*map(acb, fixed), z))


EXPANDED = {
    "erf(sqrt(n)/2)": lambda n: mp.erf(mp.sqrt(n) / 2),
    "erfc(n/3)": lambda n: mp.erfc(n / 3),
    "erfc(2 - n/3)": lambda n: mp.erfc(2 - n / 3),
    "erf(1/2 + 1/n)": lambda n: mp.erf(0.5 + 1 / n),
    "erf(sqrt(n) + cos(n)/8)": lambda n: mp.erf(mp.sqrt(n) + mp.cos(n) / 8),
    "acosh(n)": mp.acosh,
    "acosh(1 + 1/n)": lambda n: mp.acosh(1 + 1 / n),
    "zeta(n/2)": lambda n: mp.zeta(n / 2),
    "zeta(1 + 1/n)": lambda n: mp.zeta(1 + 1 / n),
    "zeta(2 - 1/n)": lambda n: mp.zeta(2 - 1 / n),
    "zeta(5/2, n/2)": lambda n: mp.zeta(2.5, n / 2),
    "zeta(-7/2, n)": lambda n: mp.zeta(-3.5, n),
    "zeta(pi, 1/2 + 1/n)": lambda n: mp.zeta(mp.pi, 0.5 + 1 / n),
    "psi(2, n)": lambda n: mp.psi(2, n),
    "bernoulli(2n)": lambda n: mp.bernoulli(2 * int(n)),
}


@pytest.mark.parametrize(
    "text", [pytest.param(x, marks=[pytest.mark.slow] * ("cos(" in x)) for x in EXPANDED]
)
def test_a_function_lies_in_its_expansion_from_the_start_on(text):
    with working_precision(400):
        for truncation in (Truncation(1), Truncation(4), Truncation(26, exact=2)):
            expansion = tree(text).expansion(truncation)
            for n in (expansion.start, expansion.start + 1, 5 * expansion.start):
                assert expansion.ball_at(n).overlaps(enclosed(EXPANDED[text](mp.mpf(n))))
        assert expansion.ball_at(5000).rel_accuracy_bits() > 40


@pytest.mark.parametrize("bits", [64, 150, 330])
def test_zeta_at_a_large_argument(bits):
    record = FUNCTIONS["zeta"]
    for s in (35, 70.5, 400):
        with working_precision(1000), series_length(3):
            true = arb_series([s, 1]).zeta()
        with working_precision(bits), series_length(3):
            series = record.series(arb_series([s, 1]))
            assert record.ball(arb(s)).overlaps(true[0])
            assert all(series[k].overlaps(true[k]) for k in range(3))


def erf_total():
    return arb(2).zeta() - sum(arb(n).erfc() / n**2 for n in range(1, 60))


def acosh_total():
    """By acosh x = log 2x - Σ C(2k, k)/(2k·(4x²)^k), summed over x >= 256."""
    head = sum(arb(n).acosh() / n**2 for n in range(1, 256))
    weights = ((k, arb(math.comb(2 * k, k)) / (2 * k * 4**k)) for k in range(1, ctx.prec // 16))
    rest = sum(weight * arb(2 * k + 2).zeta(256) for k, weight in weights)
    with series_length(2):
        zeta = arb_series([2, 1]).zeta(256)
    return head + arb(2).log() * zeta[0] - zeta[1] - rest


@pytest.mark.parametrize("digits", [100, pytest.param(1000, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("term", "total"),
    [
        ("erf(n)/n^2", erf_total),
        ("acosh(n)/n^2", acosh_total),
        ("bernoulli(2n)/(2n)!", lambda: 1 / (arb.const_e() - 1) - 0.5),
    ],
)
def test_totals(term, total, digits):
    found = str(si.total(term, digits))
    with working_precision(digits * 7 // 2):
        assert abs(arb(found) - total()) < arb(10) ** (1 - digits)


def test_zeta_and_harmonic_numbers_in_a_term():
    assert str(si.total("(zeta(n+1) - 1)/(n+1)", 100)) == mp.nstr(1 - mp.euler, 100)
    assert str(si.total("harmonic(n, 2)/n^2", 30)) == mp.nstr(7 * mp.zeta(4) / 4, 30)


@pytest.mark.parametrize("term", ["erf(n)/2^n", "acosh(n)/2^n", "zeta(2n)/4^n", "eta(n)/2^n"])
def test_the_mpmath_route_agrees(term):
    assert str(si.total(term, 25, engine="mpmath")) == str(si.total(term, 25))


@pytest.mark.parametrize(
    ("statement", "start", "counterexample"),
    [
        ("erfc(N) < exp(-N^2)/(N*sqrt(pi))", 1, None),
        ("erf(N) < 1 - 10^-1000", 1, 48),
        ("acosh(N) < log(2N)", 1, None),
        ("zeta(N) > 1 + 2^-N", 2, None),
        ("(-1)^n*bernoulli(2n+2) > 0", 0, None),
        ("bernoulli(2n+1) = 0", 0, 0),
        ("eta(N) < 1", 1, None),  # ζ has a pole at 1, and η has none
        ("sinc(N - 300) <= 1", 1, None),
        ("sinc(N - 300) < 1", 1, 300),
    ],
)
def test_statements(statement, start, counterexample):
    found = si.check(statement, start=start, time_limit=120)
    assert found.verdict == ("proved" if counterexample is None else "refuted")
    assert found.counterexample == counterexample


@pytest.mark.slow
@pytest.mark.parametrize("statement", ["erf(p*N) > 4/5", "acosh(p*N + 1) < log(2*p*N + 2)"])
def test_on_a_box(statement):
    assert si.check(statement, si.family("paper", p="[1, 2]"), time_limit=60).verdict == "proved"


def test_bernoulli_numbers_satisfy_their_recurrence():
    numbers = [tree("bernoulli(n)").exact_at(k) for k in range(14)]
    assert numbers[:3] == [1, Fraction(-1, 2), Fraction(1, 6)]
    assert all(
        sum(math.comb(n + 1, k) * numbers[k] for k in range(n + 1)) == 0 for n in range(1, 14)
    )


@pytest.mark.parametrize(
    ("text", "n"),
    [
        ("binomial(-2n-3, -n)", 1),
        ("binomial(-3, n-2)", 1),
        ("binomial(n-3, n-4)", 2),
        ("acosh(n)", 0),
        ("zeta(n)", 1),
        ("zeta(2, n)", 0),
        ("bernoulli(n)", -1),
    ],
)
def test_points_without_a_value(text, n):
    with pytest.raises(Undefined):
        tree(text).at(n)


def test_a_new_word_never_captures_a_parameter():
    """A stored family holds its text, in which the word may have been a parameter's name."""
    words = {*FUNCTION_SPELLINGS, *NAMES, *SYMBOLS, "O", "o", "B", "J"} - RESERVED_CALLS
    later = [word for word in words if word.isascii() and word.isidentifier()]
    for word in set(later) - {"pi", "sum", "prod", "in", "for", "all", "over", "choose", "frac"}:
        assert parse(f"{word}(n+1)", [word]).op == "*", word
    family = si.family("erf(n+1)/n^3 + psi*O(-1)^n", erf=2, psi=3, O=0)
    assert pickle.loads(pickle.dumps(family)) == family == si.family("2*(n+1)/n^3")


@pytest.mark.slow
def test_the_mpmath_route_takes_sequences_of_ones_own():
    tribonacci = "u(n+3) = u(n+2) + u(n+1) + u(n), u(0) = 0, u(1) = 0, u(2) = 1"
    family = si.family("u(n)/3^n", where=tribonacci)
    assert str(si.total(family, 10, engine="mpmath")) == "0.2142857143"  # x²/(1 - x - x² - x³)
    family = si.family("1/u(n)", where="u(n+1) = (n+1)*u(n) + 1, u(0) = 1")
    assert str(si.partial_sum(family, 3, 4, engine="mpmath")) == "0.7625"  # 1/2 + 1/5 + 1/16
