"""The law of a partial sum, and the exact relations between sums."""

import math
from contextlib import suppress
from fractions import Fraction

from smoothint_sym.prover.certificate.replay import rules, series_rules
from smoothint_sym.prover.certificate.replay.algebra import identity
from smoothint_sym.prover.certificate.replay.claims import Fact, Inconclusive, Range
from smoothint_sym.prover.certificate.replay.syntax import (
    VAR,
    ZERO,
    Expr,
    factorial,
    following,
    number,
    partial_sum,
    power,
    shift,
    sum_of,
)
from smoothint_sym.prover.certificate.search.context import Context, Laws
from smoothint_sym.prover.certificate.search.partial_fractions import (
    MOST_SHIFT,
    in_standard_sums,
    linear,
    standard_term,
)

_MOST_TERMS = 150  # written out for an exact value
_NEAR = 8  # up to this shift, terms are written out where an expansion would also do


def law(context: Context, e: Expr) -> Fact | None:
    (term,), (first, m, k), r = e.args, e.data, context.range
    if m == 0:
        start = max(first - 1, 0)
        if not start <= k <= start + _MOST_TERMS:
            return None  # a constant that only interval arithmetic knows
        return (
            series_rules.unroll(r, e.at_index(0, start), k - start)
            if k > start
            else series_rules.sum_start(term, first)
        )
    is_plain = context.studied is not None and (context.studied == term or not context.order)
    if not is_plain and (split := context.attempt.decomposition(term, first)):
        return rules.instance(r, m, k, split)
    expands = context.order and not is_plain
    if k and (abs(k) <= _NEAR or not expands):
        return _written_out(r, e)
    if not expands:
        return None
    equation, error = context.attempt.expansion(term, first)
    context.add_error(rules.instance(r, m, k, error))
    return rules.instance(r, m, k, equation)


def _written_out(r: Range, e: Expr) -> Fact:
    """The sum up to m·n + k as the sum up to m·n, with the terms between them."""
    m, k = e.index
    plain = e.at_index(m, 0)
    if abs(k) > _MOST_TERMS:
        raise Inconclusive("a sum has too many terms to write out")
    if k > 0:
        return series_rules.unroll(r, plain, k)
    terms = sum_of(shift(m, j, e.args[0]) for j in range(k + 1, 1))
    return identity(r, e, plain - terms, {plain: series_rules.unroll(r, e, -k)})


def _constant_by_induction(context: Context, e: Expr) -> Fact:
    """e equals its first value on a range without end, because its steps are zero."""
    r = context.range
    unchanged = series_rules.by_induction(r.first, context.equal(following(e), e))
    first_value = context.equal(unchanged.right, context.value(unchanged.right).expr())
    return rules.chained(r, unchanged, first_value)


def zero_by_induction(attempt: Laws, e: Expr, first: int) -> Fact:
    """e = 0, where e is a multiple of an expression whose steps hold no sum."""
    context = Context(attempt, Range(first), None)
    r, ring, value = context.range, context.ring, context.value(e)
    sums = [ring.unknown(x).num for x in value.unknowns if x.op == "Sum"]
    factor = ring.ratio(value.num // sums[0], value.den) if sums else ring.number(1)
    if factor.is_constant:
        return _constant_by_induction(context, e)
    scaled = e / factor.expr()
    held = rules.chained(r, rules.held(scaled), _constant_by_induction(context, scaled))
    product = held.claim.left * factor.expr()
    zero = identity(r, product, ZERO, {held.claim.left: held})
    return rules.chained(r, context.equal(e, product), zero)


def decomposition(attempt: Laws, term: Expr, first: int) -> Fact | None:
    """The sum in terms of standard sums; None if it is one, or if it has no such form."""
    if first > MOST_SHIFT:
        return None
    whole = partial_sum(term, first)
    context = Context(attempt, Range(max(first, attempt.threshold)), None, studied=term)
    combination = in_standard_sums(context, term)
    if combination == whole:
        combination = _by_residues(term)
    elif combination is None:
        remainder = attempt.hints.remainder(term)
        combination = -remainder if remainder else _as_multiple(context, whole)
    if combination is None:
        return None
    shifts = [max(x.data[0] - 1, 0) - x.index[1] for x in combination.walk() if x.op == "Sum"]
    least = max(first - 1, 0, *shifts)
    for start in (least, least + 1, least + _NEAR, least + MOST_SHIFT):
        with suppress(Inconclusive):
            context = Context(attempt, Range(start), None, studied=term)
            constant = _constant_by_induction(context, whole - combination)
            return rules.moved(context.range, whole, combination, constant)
    return None


def _as_multiple(context: Context, whole: Expr) -> Expr | None:
    """A sum that is not rational, as a multiple of an earlier one or of the series of exp."""
    (term,), others = whole.args, list(context.attempt.general_sums)
    with suppress(Inconclusive):
        if (z := context.value(following(term) * (VAR + 1) / term)).is_constant:
            others.insert(0, partial_sum(power(z.expr()) / factorial(), 0))
    for other in others:
        with suppress(Inconclusive):
            if (factor := context.value(term) / context.value(other.args[0])).is_constant:
                return None if other == whole else factor.expr() * other
    context.attempt.general_sums.append(whole)
    return None


def _by_residues(term: Expr) -> Expr | None:
    """A standard sum over a residue class, by sums whose totals are logarithms, γ and π/4."""

    def doubled(z: Fraction | int, p: Expr, s: int = 1) -> Expr:
        return partial_sum(standard_term(z, p, s), 1, 2, 0)

    odd, (top, bottom) = linear(2, 1), term.args
    s = bottom.data[0] if bottom.op == "Pow" else 1
    if term == standard_term(1, odd, s):
        return doubled(1, VAR, s) - partial_sum(standard_term(1, VAR, s), 1) / 2**s
    for offset, sign in ((1, 1), (3, -1)):
        if term == standard_term(1, linear(4, offset)):
            return (doubled(1, odd) + doubled(-1, odd) * sign) / 2
    if top.op == "Power" and bottom == odd and (z := ratio_of(top)) > 0:
        w = Fraction(math.isqrt(z.numerator), math.isqrt(z.denominator))
        if w * w == z:
            return number(w / 2) * (doubled(w, VAR) - doubled(-w, VAR))
    return None


def ratio_of(geometric: Expr) -> Fraction:
    """The z of the factor zⁿ of a standard term."""
    (z,) = geometric.args
    return Fraction(*(part.data[0] for part in z.args or (z,)))
