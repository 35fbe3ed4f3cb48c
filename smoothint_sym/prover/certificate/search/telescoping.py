"""The expansion of a partial sum, from a correction whose steps nearly cancel its terms.

For g = S + correction, the steps of g are bounded by those of one monomial b. So g is within a
multiple of b of a constant, and S = constant − correction + θ·b with a bounded θ.
"""

from dataclasses import dataclass
from fractions import Fraction

from smoothint_sym.prover.certificate.replay import rules, series_rules
from smoothint_sym.prover.certificate.replay.algebra import identity
from smoothint_sym.prover.certificate.replay.claims import Fact, NeedsOrder, NoCertificateError
from smoothint_sym.prover.certificate.replay.syntax import (
    ALTERNATING,
    LOG,
    ONE,
    VAR,
    Expr,
    following,
    partial_sum,
    product_of,
)
from smoothint_sym.prover.certificate.search import signs
from smoothint_sym.prover.certificate.search.context import Context
from smoothint_sym.prover.certificate.search.ring import BOUNDED, Growth, Monomial, Ratio, quotient

_MOST_TERMS = 120


@dataclass(frozen=True)
class Telescope:
    """S = constant − correction + θ·b, the bounds of θ, and those of the constant if a limit."""

    equation: Fact
    error: Fact
    limit_bounds: Fact | None


def telescope(context: Context, term: Expr, first: int, order: int) -> Telescope:
    r, whole = context.range, partial_sum(term, first)
    correction, left = _correction(context, context.value(following(term)), order)
    scale = _antidifference(context, left, alternates=False)
    g, b = whole + correction, product_of(scale)
    converges = context.ring.growth(scale) < BOUNDED
    drop = b - following(b) if converges else -b - following(-b)
    positive, step = context.sign(b), context.sign(drop)
    ratio = signs.bound(context, (following(g) - g) / drop, symmetric=True)
    error = series_rules.telescoped(r.first, g, positive, step, ratio)
    unknown = error.claim.left
    constant = unknown.args[0].args[0].args[1]
    laws = {unknown: rules.held(unknown.args[0]), ONE / b: positive}
    equation = identity(r, whole, constant - correction + unknown * b, laws)
    return Telescope(
        equation, error, series_rules.limit_bounds(g, positive, error) if converges else None
    )


def _correction(context: Context, steps: Ratio, order: int) -> tuple[Expr, Monomial]:
    """Cancel the leading term of the steps again and again. Also returns the size that is left."""
    ring = context.ring
    correction = ring.number(0)
    small_enough = None
    for _ in range(_MOST_TERMS):
        if not steps:
            return correction.expr(), ((VAR, -order - 2),)
        scale, coefficient = steps.leading()
        growth = ring.growth(scale)
        small_enough = small_enough or growth.times(Growth(power=Fraction(-order)))
        can_stop = not growth.is_algebraic or growth.power < -1
        if can_stop and (coefficient.has_error or growth <= small_enough):
            return correction.expr(), scale
        alternates = ALTERNATING in coefficient.unknowns
        trial = product_of(
            [*_antidifference(context, scale, alternates), (ALTERNATING, alternates)]
        )
        step = context.value(following(trial) - trial)
        if not step or ring.growth(step.leading()[0]) != growth:
            break
        if alternates:
            sign = ring.unknown(ALTERNATING).num
            coefficient = ring.ratio(coefficient.num // sign * sign, coefficient.den)
        factor = coefficient / step.leading()[1]
        if not factor.is_constant:
            raise NeedsOrder("the term is not expanded far enough to be summed")
        correction -= factor * context.value(trial)
        steps -= factor * step
    raise NoCertificateError("the partial sums have no expansion in powers and logarithms")


def _antidifference(context: Context, scale: Monomial, alternates: bool) -> Monomial:
    """The monomial whose steps have this size."""
    growth, e = context.ring.growth(scale), product_of(scale)
    if growth.factorials > 0:
        step = context.value(following(e) - e).leading()[0]
        return quotient(scale, quotient(step, scale))
    if alternates or not growth.is_algebraic:
        return scale
    if growth.power != -1:
        return quotient(scale, ((VAR, -1),))
    context.value(LOG)
    return quotient(scale, ((VAR, -1), (LOG, -1)))
