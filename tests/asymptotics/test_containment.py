"""Every operation on expansions encloses the function, from the very first N that it claims."""

import random
import re

import mpmath
import pytest
import sympy
from flint import arb

import smoothint_sym as si
from smoothint_sym.asymptotics.dominance import LowerBound
from smoothint_sym.asymptotics.expansion import TooCoarse, Truncation
from smoothint_sym.asymptotics.reindexing import reindexed
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.summation import summed
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse

mp = mpmath.MPContext()
mp.dps = 120
NAMES = {name: getattr(mp, name) for name in ("log", "exp", "sqrt", "cos", "sin", "atan", "pi")}
NAMES |= {"Gamma": mp.gamma, "digamma": mp.digamma, "floor": mp.floor, "binomial": mp.binomial}

GROWING = ["n + {a}", "{k}*n - {a}", "n^2 + {b}*n + {a}", "n + {b}*sqrt(n)", "n + {b}*log(n)"]
SMALL = ["{b}/(n + {a})", "{b}/sqrt(n)", "{b}*log(n)/n", "{b}*(-1)^n/n", "{b}*(9/10)^n + 1/n"]
OPERATIONS = {
    "sum": "sqrt({g}) - log({h}) + {u}",
    "product": "sqrt({g})*log({h})*(1 + {u})",
    "quotient": "({g})/({h} + {u})",
    "power": "({g})^({b}/3)",
    "whole power": "(1 + {u})^(8 + {k})",
    "power in n": "({g})^({u})",
    "log": "log({g} + {u})",
    "log of log": "log(log({g}))",
    "exp": "exp({b}*n/7 + {u})",
    "exp of a root": "exp(-sqrt({g}))",
    "cos": "cos({b}*n + {a} + {u})",
    "sin": "sin(2*pi*n/{k} + {u})*cos(n)",
    "atan": "atan({b} + {u}) + atan({g})",
    "bounded wave": "1/({k} + sin(n))",
    "abs": "abs({a} - n + {u}) + abs(sin(n)/n + 1/n^2)",
    "min": "min({u}, {v})",
    "floor": "floor(sqrt({g}))",
    "Gamma": "Gamma({k}*n + {a})/Gamma(n/2 + 1)",
    "binomial": "binomial({k}*n, n)",
    "digamma": "digamma({g})",
}
TERMS = [
    "1/(n + {a})^({k}/2)",
    "(-1)^n*log(n + {a})/sqrt(n)",
    "log(n)^{k}/(n^2 + {a})",
    "({b}/10)^n/(n + {a})",
    "sin({b}*n)/(n + {a})",
    "cos(2*pi*n/{k})*sqrt(n + {a})",
    "1/(n*log(n + {a})^{k})",
    "1/(n*log(n + 2)*log(log(n + 2))^2)",
    "({b})^n/Gamma(n + {a})",
    "Gamma(n + {a})",
    "exp(({b})*sqrt(n)/4)",
    "2^(-n^2/{k})*cos(n)",
]


def drawn(template, seed):
    """The tree, and the same function in mpmath."""
    draw = random.Random(f"{template}{seed}")

    def filled(text):
        b = draw.choice([-7, -3, -1, 1, 2, 9])
        return text.format(
            a=f"({draw.randint(1, 40)}/4)", b=f"({b})", k=draw.randint(2, 5), **parts
        )

    parts = {}
    for name, pool in (("g", GROWING), ("h", GROWING), ("u", SMALL), ("v", SMALL)):
        parts[name] = f"({filled(draw.choice(pool))})"
    text = filled(template)
    code = re.sub(r"\d+", r"mpf(\g<0>)", text).replace("^", "**")
    return Reader({}, "n").read(parse(text)), lambda n: in_digits(code, n), draw


def in_digits(code, n):
    negative, mantissa, exponent, _ = eval(code, NAMES | {"mpf": mp.mpf, "n": mp.mpf(n)})._mpf_
    return arb(((-1) ** negative * int(mantissa), int(exponent))) * arb(1, 1e-90)


def places(start, draw):
    return [start, start + 1, start + 2, 2 * start + 1, start * draw.randint(3, 10**4)]


def assert_encloses(expansion, value, n):
    found = expansion.ball_at(n)
    assert found.is_finite() and found.overlaps(value), (n, found, value)


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("seed", range(4))
def test_an_operation_encloses_its_function(operation, seed):
    tree, value, draw = drawn(OPERATIONS[operation], seed)
    with working_precision(300):
        for order in (seed + 1, seed + 3):
            try:
                found = tree.expansion(Truncation(order, exact=draw.choice([3, 100])))
            except TooCoarse:
                assert order < 3
                continue
            for n in places(found.start, draw):
                assert_encloses(found, value(n), n)
            if order >= 3 and operation not in ("bounded wave", "min"):  # so it says something
                assert all(found.top_term.scale.compare(scale) > 0 for scale in found.errors)


@pytest.mark.parametrize("template", TERMS)
@pytest.mark.parametrize("seed", range(2))
def test_reindexing_encloses_the_function(template, seed):
    tree, value, draw = drawn(template, seed)
    step, shift = draw.randint(1, 3), draw.randint(-9, 9)
    with working_precision(300):
        found = reindexed(tree.expansion(Truncation(3)), step, shift, Truncation(3))
        for n in places(found.start, draw)[:4]:
            assert_encloses(found, value(step * n + shift), n)


@pytest.mark.parametrize("template", TERMS)
@pytest.mark.parametrize("order", [2, 5])
def test_a_sum_differs_by_its_terms(template, order):
    tree, value, _ = drawn(template, order)
    with working_precision(300):
        found = summed(tree.expansion(Truncation(order)), Truncation(order))
        total = arb(0)
        for n in range(found.start + 1, found.start + 60):
            total += value(n)
            assert_encloses(found, found.ball_at(found.start) - total, n)


def test_the_error_falls_with_the_order_and_prints_as_it_reads():
    tree = Reader({}, "n").read(parse("log(1 + 1/n)"))
    with working_precision(128):
        found = tree.expansion(Truncation(3, start=50))
        assert found.expression(si.N) == 1 / si.N - 1 / (2 * si.N**2)
        assert list(found.errors) == [Scale(power=sympy.Integer(-3))] and found.start == 50
        assert 1 / 3 < found.errors[Scale(power=sympy.Integer(-3))] < 0.35
    assert "B(0.34" in repr(found) and "N >= 50" in repr(found)


@pytest.mark.parametrize("seed", range(20))
def test_a_proved_range_holds_no_root(seed):
    draw = random.Random(seed)
    low, high = sorted(draw.sample(range(10, 10 ** draw.randint(2, 12)), 2))
    tree = Reader({}, "n").read(parse(f"(n - {low})*(n - {high})*log(n)/sqrt(n)"))
    with working_precision(128):
        bound, at = LowerBound(tree.expansion(Truncation(3)), 1), 3
        for _ in range(2000):
            at = bound.reach(at, 10**15)
            if not bound.is_positive_at(at + 1):
                break
            at += 1
    assert at == low - 1
