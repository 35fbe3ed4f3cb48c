"""Values and derivatives at real N, against the definitions summed naively in mpmath."""

import pickle
import random
from fractions import Fraction

import mpmath
import pytest
import sympy

from smoothint_sym import DivergentError, Encoding, SmoothintError
from smoothint_sym.cli.extension_options import KINDS as OPTION_KINDS
from smoothint_sym.encoding import window
from smoothint_sym.encoding.bumps import Bump
from smoothint_sym.encoding.extension.curve import Weight
from smoothint_sym.encoding.extension.steps import KINDS, step_of
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.series.family import family
from smoothint_sym.symbolic.transitions import TRANSITIONS

mp = mpmath.MPContext()
mp.dps = 80
PAPER = Encoding()
ARB = {"engine": "arb"}
COEFFICIENTS = {
    "paper": lambda n: (mp.mpf(2) ** -n + (-1) ** n) / n,
    "n^2*(-3/2)^n": lambda n: n**2 * mp.mpf(-1.5) ** n,
    "(1+(-1)^n)/sqrt(n)": lambda n: (1 + (-1) ** n) / mp.sqrt(n),
}


def sigma(kind, k, x):
    if kind == "logistic":
        return 1 / (1 + mp.exp(k * x))
    if kind == "gaussian":
        return mp.erfc(k * x / mp.sqrt(2)) / 2
    u = min(max(k * x if kind == "smoothstep" else x, 0), 1)
    if kind == "smoothstep":
        return 1 - (3 * u**2 - 2 * u**3)
    if kind == "linear" or u in (0, 1):
        return 1 - u
    return 1 / (1 + mp.exp(k * (1 / (1 - u) - 1 / u)))


def agrees(value, expected, digits=28):
    return abs(mp.mpf(value.mpf) - expected) < abs(expected) * mp.mpf(10) ** -digits


@pytest.mark.parametrize("formula", COEFFICIENTS)
@pytest.mark.parametrize(
    ("kind", "k"),
    [
        ("linear", None),
        ("logistic", 3),
        ("gaussian", 2),
        ("smoothstep", 0.375),
        ("interpolating", 2),
    ],
)
def test_values_and_derivatives_follow_the_definition(formula, kind, k):
    a, extension = COEFFICIENTS[formula], Encoding(formula, "1/2").extension(kind, k)
    indices = range(1, 16 if kind == "gaussian" else 45)

    def integral(n):
        return mp.sqrt(mp.pi / 2) * mp.fsum(sigma(kind, k, i - n) * a(i) for i in indices)

    def f(n, t):
        return mp.fsum(sigma(kind, k, i - n) * a(i) * mp.exp(-2 * (t - i) ** 2) for i in indices)

    n, t = mp.mpf(3.25), mp.mpf(4.125)
    assert agrees(extension.integral(3.25, 30), integral(n))
    assert agrees(extension.f(3.25, 4.125, 30), f(n, t))
    h = mp.mpf(10) ** -18
    slope = (integral(n + h) - integral(n - h)) / (2 * h)
    mixed = sum(i * j * f(n + i * h, t + j * h) for i in (1, -1) for j in (1, -1)) / (4 * h * h)
    assert agrees(extension.integral(3.25, 30, derivative=1), slope)
    assert agrees(extension.f(3.25, 4.125, 30, derivative=1, t_derivative=1), mixed)


@pytest.mark.parametrize("seed", range(15))
def test_both_routes_agree_on_random_input(seed):
    rng = random.Random(seed)
    ratios, kind = ["1", "-1", "1/2", "-3/2", "0.01", "1/e"], list(KINDS)[seed % 5]
    formula = " + ".join(
        f"({z})^n/n^({rng.choice([0, 1, -2, 0.5])})" for z in rng.sample(ratios, 2)
    )
    sharpness = None if kind == "linear" else rng.choice([None, "pi", 5])
    extension = Encoding(formula, rng.choice([0.05, 2])).extension(kind, sharpness)
    n = Fraction(rng.randrange(40), 4)
    how = {"derivative": rng.randrange(4), "side": "right", "engine": "mpmath"}
    assert str(extension.integral(n, 8, **how)) == str(extension.integral(n, 8, **how | ARB))
    how["t_derivative"] = rng.randrange(3)
    assert str(extension.f(n, n + 0.3, 8, **how)) == str(extension.f(n, n + 0.3, 8, **how | ARB))


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_covers_what_the_window_leaves_out(seed):
    """At a few bits the part left out is large enough to show a wrong bound."""
    rng = random.Random(seed)
    members = family(f"({rng.choice(['1', '1/20', '2', '9/10'])})^n/n^({rng.choice([0, 6, -6])})")
    n, order = sympy.Rational(rng.randrange(4, 240), 4), rng.randrange(4)
    step = step_of(rng.choice(["logistic", "gaussian"]), rng.choice([1, 2]))
    bumps = [Bump(sympy.Integer(3), n + rng.randrange(-20, 20), order)] * (seed % 2)
    stretches = [
        window.WeightedRange(1, int(n), (Weight(step, n, order, True), *bumps)),
        window.WeightedRange(int(n) + 1, None, (Weight(step, n, order, False), *bumps)),
    ]
    with working_precision(8):
        found = window.window(members, stretches)
    with working_precision(128):
        left_out = 0
        for (first, last, factors), kept in zip(stretches, found.kept, strict=True):
            for i in set(range(first, (last or 200) + 1)) - set(kept):
                summand = ball(members.terms[0].at(i))
                for factor in factors:
                    summand *= factor.at(i)
                left_out += abs(summand)
        assert 0 < left_out <= found.rest.rad()


def test_the_logistic_map_is_shifted_by_half_a_unit():
    logistic = PAPER.extension("logistic")
    assert [str(logistic.integral(n, places=6)) for n in (8, 8.5)] == ["-0.002264", "0.028397"]


@pytest.mark.parametrize("kind", ["linear", "smoothstep", "interpolating"])
@pytest.mark.parametrize("n", [0, 1, 8, 10**18 + 1, 10**1000])
def test_ramps_equal_the_discrete_map_at_integers(kind, n):
    assert str(PAPER.extension(kind).integral(n, 40)) == str(PAPER.integral(n, 40))
    assert str(PAPER.extension(kind).f(n, n, 40)) == str(PAPER.f(n, n, 40))


def test_the_interpolating_map_is_flat_at_integers_to_every_order():
    smooth = PAPER.extension("interpolating")
    assert all(str(smooth.integral(8, derivative=order)) == "0" for order in range(1, 21))
    assert 0 < abs(smooth.integral("8.0001", derivative=20).mpf) < mp.mpf("1e-4000")


@pytest.mark.parametrize("kind", ["logistic", "gaussian"])
def test_huge_n_follows_the_leading_term_and_adds_no_more_terms(kind, monkeypatch):
    calls, value = [], Weight.value
    monkeypatch.setattr(Weight, "value", lambda self, x: calls.append(x) or value(self, x))
    extension = PAPER.extension(kind)
    extension.integral("50.25")
    few = len(calls)
    found = extension.integral("10^900 + 1/4", 20)
    assert len(calls) - few <= few
    # N·aₙ → (-1)^n and N·S(N) → 1/2 along even N.
    swing = mp.fsum(
        (sigma(kind, 10, j - mp.mpf(0.25)) - (j <= 0)) * (-1) ** j for j in range(-9, 9)
    )
    assert agrees(found, (0.5 + swing) * mp.sqrt(2 * mp.pi) / 5 / mp.mpf(10) ** 900, 19)


@pytest.mark.parametrize("kind", ["logistic", "gaussian"])
def test_a_value_deep_in_the_tail_keeps_its_digits(kind):
    found = PAPER.extension(kind, 10**9).integral("1/2", 30)
    assert agrees(found, -sigma(kind, 10**9, mp.mpf(0.5)) * mp.sqrt(2 * mp.pi) / 10)


def test_exact_zeros_are_proved():
    assert PAPER.extension().integral("9/5").is_exact
    assert str(Encoding("1").extension().f(2, "3/2", t_derivative=1)) == "0"


def test_a_kink_needs_a_side():
    linear, smoothstep = PAPER.extension(), PAPER.extension("smoothstep")
    scale = mp.sqrt(2 * mp.pi) / 5
    assert agrees(linear.integral(1, 30, derivative=1, side="left"), -scale / 2)
    assert agrees(linear.integral(1, 30, derivative=1, side="right"), scale * 5 / 8)
    assert agrees(linear.integral(0, 30, derivative=1), -scale / 2)
    assert agrees(Encoding("1").extension().integral(3, 30, derivative=1), scale)
    assert str(smoothstep.integral(1, derivative=1)) == "0"
    for extension, order in ((linear, 1), (linear, 2), (smoothstep, 2), (smoothstep, 4)):
        with pytest.raises(SmoothintError, match="side"):
            extension.integral(1, derivative=order)


def test_the_logistic_sum_must_converge():
    with pytest.raises(DivergentError, match=r"log\(3\)"):
        Encoding("3^n").extension("logistic", 1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: PAPER.extension("cubic"), "unknown extension"),
        (lambda: PAPER.extension("linear", 2), "no sharpness"),
        (lambda: PAPER.extension("logistic", 0), "positive"),
        (lambda: PAPER.extension("logistic", "1e31"), "between"),
        (lambda: Encoding("general").extension(), "alpha"),
        (lambda: PAPER.extension().integral(-0.5), "at least 0"),
        (lambda: PAPER.extension().integral(1, derivative=21), "derivative"),
        (lambda: PAPER.extension().integral(1, derivative=1, side="up"), "side"),
        (lambda: PAPER.extension().integral(0, derivative=1, side="left"), "left side"),
        (lambda: Encoding(delta=10**9).f(10**18, 10**9), "too wide"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(SmoothintError, match=cause):
        call()


def test_an_extension_survives_pickling():
    extension = Encoding("trig", "pi/10").extension("gaussian", "e")
    assert pickle.loads(pickle.dumps(extension)) == extension


def test_formulas_numbers_and_options_know_the_same_kinds():
    assert tuple(KINDS) == OPTION_KINDS
    defaults = {kind: step.default_sharpness for kind, step in KINDS.items()}
    assert defaults == {kind: t.default_sharpness for kind, t in TRANSITIONS.items()}
