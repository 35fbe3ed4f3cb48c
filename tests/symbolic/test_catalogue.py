"""Every record against certified values or direct sums, at random and at boundary parameters."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import mpmath
import pytest
import sympy

import smoothint_sym as si
from smoothint_sym.symbolic.catalogue import CATALOGUE, formulas
from smoothint_sym.symbolic.evaluation import evaluate

mp = mpmath.MPContext()
mp.dps = 60
DELTA = Fraction(3, 10)
SCALE = mp.mpf(3) / 10 * mp.sqrt(2 * mp.pi)


def seeded(seed):
    draw = random.Random(seed).randint
    return (
        Fraction(draw(-8, 8), 10),
        Fraction(draw(1, 30), 7) * (-1) ** seed,
        Fraction(draw(2, 14), 4),
    )


BOUNDARIES = [
    (Fraction(1, 2), 1, 1),
    (0, 2, 1),
    (1, 2, 3),
    (-1, 2, Fraction(1, 2)),
    (Fraction(-2, 3), 0, 0),
    (Fraction(1, 3), 0, Fraction(-3, 2)),
    (1, 1, 1),
    (1, -1, 0),
    (-1, -1, 1),
    (Fraction(3, 2), 1, 2),
]
PARAMETERS = [*map(seeded, range(3)), *BOUNDARIES]


def real(x):
    x = Fraction(x)
    return mp.mpf(x.numerator) / x.denominator


def number(value):
    return mp.mpf(value.mpf)


def close(found, expected, digits=22):
    return abs(found - expected) <= mp.mpf(10) ** -digits * max(abs(expected), 1e-12)


@cache
def record(catalogue, name, **options):
    return catalogue.get(name, **options)


@dataclass
class Subject:
    """One member of the general family, through formulas for it alone or for all members."""

    parameters: tuple
    is_symbolic: bool

    def __post_init__(self):
        self.named = dict(zip(("alpha", "beta", "gamma"), self.parameters, strict=True))
        self.family = si.family("general", **self.named)
        self.given = self.named | {"delta": DELTA} if self.is_symbolic else {}
        self.formulas = formulas(
            *(("general", "delta") if self.is_symbolic else (self.family, DELTA))
        )

    def __call__(self, name, options=None, **at):
        formula = record(self.formulas, name, **(options or {}))
        symbols = {"N", *map(str, formula.expression.free_symbols)}
        at = {key: value for key, value in at.items() if key in symbols}
        return number(evaluate(formula, 30, **at, **self.given))

    def a(self, n, **changed):
        alpha, beta, gamma = ({k: real(v) for k, v in self.named.items()} | changed).values()
        return (alpha**n + beta * (-1) ** n) / mp.mpf(n) ** gamma

    def S(self, n):
        return number(si.partial_sum(self.family, n, 45))

    def tail(self, n):
        return number(si.tail(self.family, n, 45))

    def f(self, t):
        return mp.fsum(
            self.a(n) * mp.exp(-((t - n) ** 2) / (2 * real(DELTA) ** 2)) for n in range(1, 10)
        )

    def I(self, x, extension="linear", k=1):  # noqa: E743
        reach = range(1, int(x) + (12 if extension == "logistic" else 7))
        return SCALE * mp.fsum(self.a(n) * SIGMA[extension](n - x, k) for n in reach)


def clamp(x):
    return min(max(x, 0), 1)


SIGMA = {
    "linear": lambda x, k: 1 - clamp(x),
    "logistic": lambda x, k: 1 / (1 + mp.exp(k * x)),
    "gaussian": lambda x, k: mp.erfc(k * x / mp.sqrt(2)) / 2,
    "smoothstep": lambda x, k: 1 - 3 * clamp(k * x) ** 2 + 2 * clamp(k * x) ** 3,
    "interpolating": lambda x, k: (
        1 / (1 + mp.exp(k * (1 / (1 - x) - 1 / x))) if 0 < x < 1 else int(x <= 0)
    ),
}
INDICES = (0, 1, 12, 10**6 + 1)


def check_balance(s):
    beta = evaluate(s.formulas["balance"], 40, **s.given)
    alpha, _, gamma = s.parameters
    assert abs(float(si.total(si.family("general", alpha=alpha, beta=beta, gamma=gamma)))) < 1e-36


def check_asymptotic(s):
    for n in (1, 5, 400):
        error = abs(s("asymptotic", N=n) - s.S(n))
        assert error <= s("asymptotic-error", N=n) + 1e-28 * abs(s.S(n))


def check_asymptotic_error(s):
    """The bound is of the order of the first omitted term, so a tenfold N shrinks it well."""
    n = 10**4
    sizes = [s("asymptotic-error", {"order": order}, N=n) for order in (3, 5)]
    assert sizes[1] <= sizes[0]
    assert abs(s("asymptotic", {"order": 5}, N=n) - s.S(n)) <= sizes[1] + 1e-28 * abs(s.S(n))


def check_bound(name, side):
    def check(s):
        start = s.formulas[name].valid_from
        for n in (start, start + 1, start + 10):
            assert side * (s(name, N=n) - abs(s.tail(n))) >= -1e-28
        if not s.is_symbolic:
            assert close(s(name, N=10**9), abs(s.tail(10**9)), 6)
            assert s.tail(0) == 0 or abs(s(name, N=10**9) / abs(s.tail(10**9)) - 1) < 1e-6

    return check


def check_geometric(s):
    formula = s.formulas["geometric-bound"]
    assert close(s("geometric-bound", N=7), mp.mpf(2) ** -7)
    failures = [n for n in range(16) if abs(s.tail(n)) > mp.mpf(2) ** -n * (1 + mp.eps * 1e20)]
    assert bool(formula.warning) >= bool(failures)
    if failures and not s.is_symbolic:
        assert f"first at N = {failures[0]}" in formula.warning


def check_derivative(s):
    assert close(s("derivative", N="4.25"), SCALE * s.a(5))
    assert close(s("derivative", {"wrt": "delta"}, N=7), s.S(7) * mp.sqrt(2 * mp.pi))
    for name, order in [("beta", 1), ("gamma", 1), ("gamma", 2), ("alpha", 1), ("alpha", 3)]:

        def integral(x, name=name):
            return SCALE * mp.fsum(s.a(n, **{name: x}) for n in range(1, 8))

        expected = mp.diff(integral, real(s.named[name]), order)
        assert close(s("derivative", {"wrt": name, "order": order}, N=7), expected)


def check_series_inverse(s):
    errors = []
    for step in ("0.001", "0.0001"):
        x = real("3.9") + real(step)
        y = mp.nstr(s.I(x, "logistic", 10), 50)
        errors.append(abs(s("series-inverse", N0="3.9", y=y) - x))
    assert errors[0] < 1e-8 and 5e3 < errors[0] / errors[1] < 2e4  # the error is of order four


def check_asymptotic_inverse(s):
    is_first_order = s.parameters[0] == 1  # the alternating term then shifts N by about β/2
    for n in (120, 121):
        y = str(si.Encoding(s.family, DELTA).integral(n, digits=120))
        assert abs(s("asymptotic-inverse", y=y) - n) < (0.01 * n if is_first_order else 0.4)


def check_local_inverse(s):
    assert close(s("local-inverse", k=3, y=mp.nstr(s.I(real("3.25")), 50)), real("3.25"))


def check_gap(s):
    step = 2 if "N+2" in str(s.formulas["gap"]) else 1
    assert close(s("gap", N=9), SCALE * abs(s.S(9 + step) - s.S(9)))


def equal(name, expected, places=INDICES, symbol="N", options=None, **fixed):
    def check(s):
        for at in places:
            assert close(s(name, options, **{symbol: at}, **fixed), expected(s, at))

    return check


def ends(s, k):
    return SCALE * s.S(k), SCALE * s.S(k + 1)


CHECKS = {
    "coefficient": equal("coefficient", Subject.a, (1, 2, 13)),
    "partial-sum": equal("partial-sum", Subject.S),
    "tail": equal("tail", Subject.tail),
    "total": equal("total", Subject.tail, (0,)),
    "integral": equal("integral", lambda s, n: SCALE * s.S(n)),
    "integral-representation": equal("integral-representation", Subject.S),
    "bumps": equal("bumps", lambda s, t: s.f(real(t)), ("2.5", "8.9"), "t", N=9),
    "extension": equal("extension", lambda s, x: s.I(real(x)), ("0.5", 3, "7.25")),
    "asymptotic": check_asymptotic,
    "asymptotic-error": check_asymptotic_error,
    "asymptotic-size": lambda s: assert_ratio(s("asymptotic-size", N=10**4), abs(s.tail(10**4))),
    "remainder-bound": check_bound("remainder-bound", 1),
    "remainder-lower-bound": check_bound("remainder-lower-bound", -1),
    "geometric-bound": check_geometric,
    "derivative": check_derivative,
    "bump-derivative": equal(
        "bump-derivative", lambda s, t: mp.diff(s.f, real(t), 3), ("2.4",), "t", {"order": 3}, N=9
    ),
    "left-slope": equal("left-slope", lambda s, n: SCALE * (s.S(n) - s.S(n - 1)), (1, 6)),
    "right-slope": equal("right-slope", lambda s, n: SCALE * (s.S(n + 1) - s.S(n)), (0, 6)),
    "slope-jump": equal("slope-jump", lambda s, n: SCALE * (s.a(n + 1) - s.a(n)), (1, 6)),
    "local-inverse": check_local_inverse,
    "range-low": equal("range-low", lambda s, k: min(ends(s, k)), (0, 5), "k"),
    "range-high": equal("range-high", lambda s, k: max(ends(s, k)), (0, 5), "k"),
    "condition-number": equal(
        "condition-number", lambda s, k: 1 / abs(SCALE * s.a(k + 1)), (3,), "k"
    ),
    "series-inverse": check_series_inverse,
    "asymptotic-inverse": check_asymptotic_inverse,
    "balance": check_balance,
    "gap": check_gap,
}


def assert_ratio(found, expected):
    assert found == expected or abs(found / expected - 1) < 1e-9


def may_refuse(subject, name, error):
    """At a boundary a condition may fail, or the formula may not exist for the family."""
    is_stated = "holds only if" in str(error) or name not in subject.formulas
    return subject.parameters in BOUNDARIES[1:] and is_stated


@pytest.mark.slow
@pytest.mark.parametrize("name", CATALOGUE)
@pytest.mark.parametrize("is_symbolic", [False, True], ids=["numbers", "symbols"])
def test_record_agrees_with_independent_values(name, is_symbolic):
    checked = 0
    for parameters in PARAMETERS:
        subject = Subject(parameters, is_symbolic)
        try:
            CHECKS[name](subject)
            checked += 1
        except si.SmoothintError as error:
            assert may_refuse(subject, name, error), (parameters, error)
        except AssertionError as error:
            raise AssertionError(f"at {parameters}") from error
    assert checked >= 4


@pytest.mark.parametrize(
    "parameters", [PARAMETERS[0], *BOUNDARIES, (Fraction(-19, 20), 0, 1.5)], ids=str
)
def test_sympy_alone_evaluates_the_partial_sum(parameters):
    subject = Subject(parameters, False)
    expression = subject.formulas.partial_sum
    assert not expression.has(sympy.exp_polar, sympy.Sum, sympy.nan, sympy.zoo, sympy.I)
    assert all(type(f).__module__.startswith("sympy") for f in expression.atoms(sympy.Function))
    assert close(float(expression.subs(sympy.Symbol("N"), 10).evalf()), subject.S(10), 13)


def test_sympy_alone_evaluates_integrals_and_sums_of_bumps():
    subject, (N, t) = Subject((Fraction(1, 2), 1, 2), False), sympy.symbols("N t")
    integrals = subject.formulas.integral_representation.subs(N, 5)
    assert close(float(integrals.evalf(10)), subject.S(5), 9)
    # SymPy's own Sum stops at the first bump here, which is tiny.
    assert close(float(subject.formulas.bumps.subs({N: 9, t: 8}).evalf()), subject.f(8), 13)
    logistic = subject.formulas.get("derivative", extension="logistic").expression
    expected = mp.diff(lambda x: subject.I(x, "logistic", 10), 20.25)
    assert close(float(logistic.subs(N, sympy.Rational(81, 4)).evalf()), expected, 13)


MAPS = [("logistic", 10), ("gaussian", 3), ("smoothstep", 1), ("smoothstep", 0.4)]
MAPS += [("smoothstep", 1.25), ("interpolating", 1), ("interpolating", 2)]


@pytest.mark.parametrize(("extension", "k"), MAPS)
@pytest.mark.parametrize("is_symbolic", [False, True], ids=["numbers", "symbols"])
def test_smooth_maps_and_their_derivatives(extension, k, is_symbolic):
    s, sharpness = Subject(PARAMETERS[1], is_symbolic), real(str(k))
    options = {"extension": extension, "sharpness": "kappa" if is_symbolic else k}

    def smooth(x):
        return s.I(x, extension, sharpness)

    assert close(s("extension", options, N="4.3", kappa=k), smooth(real("4.3")))
    for order in (1, 4):
        found = s("derivative", options | {"order": order}, N="4.3", kappa=k)
        assert close(found, mp.diff(smooth, real("4.3"), order))
    left, right = (
        mp.diff(smooth, 4 + side * mp.mpf(10) ** -40, 2, direction=side) for side in (-1, 1)
    )
    for name, expected in [
        ("left-slope", left),
        ("right-slope", right),
        ("slope-jump", right - left),
    ]:
        assert abs(s(name, options | {"order": 2}, N=4, kappa=k) - expected) < 1e-20
