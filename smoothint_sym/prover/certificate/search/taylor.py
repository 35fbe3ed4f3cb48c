"""Expansions of ln, exp and sqrt about the main term of their argument."""

import math
from collections.abc import Callable
from fractions import Fraction

from smoothint_sym.prover.certificate.replay import function_rules, rules
from smoothint_sym.prover.certificate.replay.claims import Fact, NeedsOrder, NeedsParity, relation
from smoothint_sym.prover.certificate.replay.syntax import ALTERNATING, ONE, Expr, call, product_of
from smoothint_sym.prover.certificate.search import signs
from smoothint_sym.prover.certificate.search.context import Context
from smoothint_sym.prover.certificate.search.ring import BOUNDED, Growth, Monomial, Ratio

_MOST_TERMS = 60
_GEOMETRIC_TERMS = 3  # kept of a series in a quantity that falls geometrically


def _require_constant(coefficient: Ratio) -> None:
    if ALTERNATING in coefficient.unknowns:
        raise NeedsParity("a main term depends on the parity")
    if coefficient.has_error:
        raise NeedsOrder("the expansions cancel to the highest order tried")


def main_term(context: Context, value: Ratio) -> Ratio:
    scale, coefficient = value.leading()
    _require_constant(coefficient)
    return coefficient * context.ring.monomial(scale)


def _peeled(
    value: Ratio, keeps: Callable[[Growth], bool]
) -> tuple[list[tuple[Monomial, Ratio]], Ratio]:
    """The leading terms that are kept and free of remainders, and what is left of the value."""
    terms: list[tuple[Monomial, Ratio]] = []
    while value and len(terms) < _MOST_TERMS:
        scale, coefficient = value.leading()
        if coefficient.has_error or not keeps(value.ring.growth(scale)):
            break
        terms.append((scale, coefficient))
        value -= coefficient * value.ring.monomial(scale)
    return terms, value


def large_terms(context: Context, value: Ratio) -> tuple[list[tuple[Monomial, Ratio]], Ratio]:
    """The terms that do not tend to zero, and the rest."""
    terms, small = _peeled(value, lambda growth: growth >= BOUNDED)
    for _, coefficient in terms:
        _require_constant(coefficient)
    if small and context.ring.growth(small.leading()[0]) >= BOUNDED:
        raise NeedsOrder("an error term does not tend to zero")
    return terms, small


def _negligible(context: Context) -> Growth:
    return Growth(power=Fraction(-(context.order or 0)))


def _term_count(context: Context, small: Ratio) -> int:
    """How many powers of a small quantity reach the order."""
    growth, order = context.ring.growth(small.leading()[0]), context.order or 0
    if not growth.is_algebraic:
        return min(order, _GEOMETRIC_TERMS)
    return math.ceil(order / max(-growth.power, Fraction(1, 2)))


def _series(context: Context, function: str, small: Ratio) -> Fact:
    r, v = context.range, small.expr()
    if function == "log" and call("Ln", ONE - v) in context.being_rewritten:
        v *= ONE  # an expression has one law, so the series belongs to another spelling of it
    below_half = context.prove(relation(v, "Lt", function_rules.HALF))
    law, bounds = function_rules.taylor(
        r, function, _term_count(context, small) + (function == "exp"), below_half
    )
    context.add_error(bounds)
    value = context.value(law.right)
    is_long = len(value.num) + len(value.den) > 2 * (context.order or 0) + 4
    if not is_long or not context.ring.growth(small.leading()[0]).is_algebraic:
        return law
    # Many small terms become one remainder, which keeps every later polynomial short.
    _, left = _peeled(value, lambda growth: growth >= _negligible(context))
    main, size = (value - left).expr(), product_of(left.leading()[0])
    context.hold(signs.bound(context, (law.right - main) / size))
    return rules.chained(
        r, law, function_rules.remainder(r, law.right, main, context.nonzero(size))
    )


def exponential(context: Context, small: Ratio) -> Fact:
    return _series(context, "exp", small)


def logarithm(context: Context, small: Ratio) -> Expr:
    """The expression 1 − small, after teaching the context its logarithm."""
    law = _series(context, "log", small)
    context.laws.setdefault(law.claim.left, law)
    return law.claim.left.args[0]


def root(context: Context, near_one: Ratio) -> Expr:
    """An expression for a value that tends to 1, after teaching the context its root."""
    ring, form = context.ring, signs.Form(context)
    series, half = ring.number(1), ring.number(Fraction(1, 2))
    count = _term_count(context, near_one - series) if near_one - series else 0
    for step in range(_MOST_TERMS):
        if not (left := near_one - series * series):
            break
        scale, coefficient = left.leading()
        if coefficient.has_error or (step >= count and ring.growth(scale) < _negligible(context)):
            break
        series += half * coefficient * ring.monomial(scale)
    f, p = form.of(near_one), form.of(series)
    if call("Sqrt", f) not in context.laws:
        law = function_rules.root_value(context.range, context.sign(f), context.sign(p))
        context.hold(form.hull(ONE / (call("Sqrt", f) + p)))
        context.laws[law.claim.left] = law
    return f
