"""Stirling's series: log Γ, Γ and ψ of an expansion that grows."""

from collections.abc import Callable
from dataclasses import replace

import sympy
from flint import arb, arb_series, fmpq
from sympy import S

from smoothint_sym.asymptotics import elementary, taylor
from smoothint_sym.asymptotics.coefficients import HALF, enclosure, sign_of
from smoothint_sym.asymptotics.dominance import leading_term, sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.asymptotics.scale import INDEX, UNIT
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact.whole import ceiling_of


def log_gamma(x: Expansion, truncation: Truncation) -> Expansion:
    """log Γ(x) = (x - 1/2)·log x - x + log(2π)/2 + Σ B_2k/(2k(2k - 1)·x^(2k-1))."""
    x = _growing(x)
    assert x.top_scale is not None
    lost = max(1, ceiling_of(x.top_scale.power))  # log x is multiplied by x
    finer = replace(truncation, order=truncation.order + lost, exact=truncation.exact + lost)
    constant = Expansion.constant((sympy.log(2) + sympy.log(sympy.pi)) / 2)
    main = (x - Expansion.constant(S.Half)) * elementary.log(x, finer) - x + constant
    return main + _bernoulli_sum(x, 1, lambda k: fmpq(1, 2 * k * (2 * k - 1)), truncation)


def gamma(x: Expansion, truncation: Truncation) -> Expansion:
    return elementary.exp(log_gamma(x, truncation), truncation)


def reciprocal_gamma(x: Expansion, truncation: Truncation) -> Expansion:
    """1/Γ(x). It is zero once x runs through the negative integers, as in binomial(5, n)."""
    is_whole = not x.errors and all(
        wave == FLAT and scale in (INDEX, UNIT) and isinstance(c, fmpq) and c.q == 1
        for c, scale, wave in x.terms
    )
    if is_whole and x.coefficient(INDEX) < 0 and (start := sign_start(x)) is not None:
        return Expansion(start=start)
    return elementary.exp(-log_gamma(x, truncation), truncation)


def digamma(x: Expansion, truncation: Truncation) -> Expansion:
    """ψ(x) = log x - 1/(2x) - Σ B_2k/(2k·x^2k)."""
    x = _growing(x)
    half = elementary.power(x, S.NegativeOne, truncation).scaled(HALF)
    rest = _bernoulli_sum(x, 2, lambda k: fmpq(1, 2 * k), truncation)
    return elementary.log(x, truncation) - half - rest


def _growing(x: Expansion) -> Expansion:
    top = leading_term(x)
    if top is None or top.scale.trend <= 0 or sign_of(top.coefficient) != 1:
        raise NoExpansion("the argument of a factorial, of Γ or of ψ must grow to +∞")
    return x


def _bernoulli_sum(
    x: Expansion, first: int, weight: Callable[[int], fmpq], truncation: Truncation
) -> Expansion:
    """Σ weight(k)·B_2k·x^-(first + 2k - 2). For x > 0 the first omitted term bounds the rest."""
    count = truncation.order // 2 + 1
    degree = first + 2 * count - 2  # of that term
    coefficients = [fmpq(0)] * (degree + 1)
    fmpq.bernoulli(2 * count, cache=True)
    coefficients[first::2] = [weight(k) * fmpq.bernoulli(2 * k) for k in range(1, count + 1)]
    last = elementary.power(x, sympy.Integer(-degree), replace(truncation, order=1, exact=0))
    omitted = last.scaled(arb(coefficients.pop()))
    series = taylor.polynomial(coefficients, arb(degree) / 16)
    if not x.errors and [(t.scale, t.wave) for t in x.terms] == [(INDEX, FLAT), (UNIT, FLAT)]:
        a, b = (enclosure(term.coefficient) for term in x.terms)
        series = series._replace(applied=lambda _: _at_a_line(coefficients, a, b))
    reciprocal = elementary.power(x, S.NegativeOne, truncation.to_order(degree))
    kept = taylor.composed(series, reciprocal, truncation.to_order(degree))
    return kept + Expansion.of((), omitted.bounds, omitted.start)


def _at_a_line(coefficients: list[fmpq], a: arb, b: arb) -> arb_series:
    """Σ c_d·(a/t + b)^-d as a series in t. The binomial coefficients make it a convolution."""
    scaled, factorials, power = [], [arb(1)], arb(1)
    for d, c in enumerate(coefficients[1:], 1):
        power /= a
        scaled.append(power * c / factorials[-1])
        factorials.append(factorials[-1] * d)
    product = arb_series(scaled) * arb_series([0, -b / a]).exp()
    return arb_series([0, *(product[m] * factorials[m] for m in range(len(scaled)))])
