"""The lemmas of ``Series.v``, as functions from facts to a fact."""

from smoothint_sym.prover.certificate.replay.claims import (
    EVERYWHERE,
    Fact,
    Range,
    relation,
    within,
)
from smoothint_sym.prover.certificate.replay.function_rules import rest
from smoothint_sym.prover.certificate.replay.rules import equal_by, given, reaches, require
from smoothint_sym.prover.certificate.replay.syntax import (
    ROOT,
    ZERO,
    Expr,
    call,
    following,
    partial_sum,
    shift,
)


def unroll(r: Range, low: Expr, count: int) -> Fact:
    """The sum that has ``count`` more terms than ``low``."""
    (term,), (first, m, k), value = low.args, low.data, low
    reaches(r, m, k, max(first - 1, 0))
    for j in range(1, count + 1):
        value += shift(m, k + j, term)
    return equal_by(r, low.at_index(m, k + count), value, "unroll", (term, first, m, k, count))


def sum_start(term: Expr, first: int) -> Fact:
    e, value = partial_sum(term, first, 0, max(first - 1, 0)), ZERO if first else shift(0, 0, term)
    return equal_by(EVERYWHERE, e, value, "sum_start", (term, first))


def by_induction(first: int, step: Fact) -> Fact:
    e, r = step.right, Range(first)
    premise = given(step, r, relation(following(e), "Eq", e))
    return Fact(r, relation(e, "Eq", shift(0, first, e)), "by_induction", (first, e), (premise,))


def falling(first: int, positive: Fact, step: Fact) -> Fact:
    e, r = positive.claim.left, Range(first)
    premises = (
        given(positive, r, relation(e, "Gt")),
        given(step, r, relation(e - following(e), "Gt")),
    )
    return Fact(
        r, within(call("Hold", e), ZERO, shift(0, first, e)), "falling", (first, e), premises
    )


def telescoped(first: int, g: Expr, positive: Fact, step: Fact, ratio: Fact) -> Fact:
    """g lies within c·b of a constant, as its steps are at most c times those of b or of −b."""
    r, b, c = Range(first), positive.claim.left, ratio.right
    converges = step.claim.left.args[0] == b
    drop = b - following(b) if converges else -b - following(-b)
    require(c.is_constant)
    premises = (
        given(positive, r, relation(b, "Gt")),
        given(step, r, relation(drop, "Gt")),
        given(ratio, r, within((following(g) - g) / drop, -c, c)),
    )
    constant = call("Lim", g) if converges else call("Hold", shift(0, first, g))
    lemma = "converging" if converges else "diverging"
    return Fact(r, within(rest(g, constant, b), -c, c), lemma, (first, g, b, c), premises)


def limit_bounds(g: Expr, positive: Fact, near: Fact) -> Fact:
    r, b, c, limit = near.range, positive.claim.left, near.right, call("Lim", g)
    premises = (
        given(positive, r, relation(b, "Gt")),
        given(near, r, within(rest(g, limit, b), -c, c)),
    )
    return Fact(r, within(limit, g - c * b, g + c * b), "limit_bounds", (r, g, b, c), premises)


def limit_is(e: Expr, limit: Expr, near: Fact) -> Fact:
    first, c = near.range.first, near.right
    require(limit.is_constant and c.is_constant)
    premise = given(near, Range(first), within((e - limit) * ROOT, -c, c))
    claim = relation(call("Lim", e), "Eq", limit)
    return Fact(EVERYWHERE, claim, "limit_is", (first, e, limit, c), (premise,))
