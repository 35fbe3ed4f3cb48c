"""Limits: in terms of the constants of the expansions, and in closed form where one is proved."""

from fractions import Fraction

from smoothint_sym.prover.certificate.replay import rules, series_rules
from smoothint_sym.prover.certificate.replay.algebra import identity
from smoothint_sym.prover.certificate.replay.claims import (
    EVERYWHERE,
    Fact,
    NoCertificateError,
    relation,
)
from smoothint_sym.prover.certificate.replay.syntax import (
    LOG,
    ONE,
    PI,
    ROOT,
    VAR,
    ZERO,
    Expr,
    call,
    factorial,
    number,
    partial_sum,
)
from smoothint_sym.prover.certificate.search import signs, taylor
from smoothint_sym.prover.certificate.search.context import Context, Laws
from smoothint_sym.prover.certificate.search.partial_fractions import linear, standard_term
from smoothint_sym.prover.certificate.search.ring import Growth

# The logarithm of √n·(2n)!/(4ⁿ·n!²), which Wallis's product evaluates.
_WALLIS = (
    partial_sum(LOG, 1, 2, 0) - number(2) * partial_sum(LOG, 1) - VAR * call("Ln", 4) + LOG / 2
)


def limit(context: Context, e: Expr) -> Fact:
    """The limit of e is the constant term of its expansion."""
    large, small = taylor.large_terms(context, context.value(e))
    if any(scale for scale, _ in large):
        raise NoCertificateError("a series does not converge")
    scale, coefficient = small.leading() if small else (((VAR, -1),), small)
    if not coefficient.has_error and context.ring.growth(scale) > Growth(power=Fraction(-1, 2)):
        raise NoCertificateError("a series whose tail is larger than 1/√N is not covered")
    constant = large[0][1].expr() if large else ZERO
    return series_rules.limit_is(
        e, constant, signs.bound(context, (e - constant) * ROOT, symmetric=True)
    )


def known_limit(attempt: Laws, term: Expr, first: int) -> Fact | None:
    """A limit that the library evaluates, and that fixes the constant of this sum."""
    total = call("Lim", partial_sum(term, first))
    top, bottom = term.args if term.op == "Div" else (term, ONE)
    is_geometric = top.op == "Power" and top.index == (1, 0) and top.args[0].is_constant
    if first == 0 and is_geometric and bottom == factorial():
        claim = relation(total, "Eq", call("Exp", top.args[0]))
        return Fact(EVERYWHERE, claim, "exponential_series", top.args)
    if first != 1:
        return None
    if term == standard_term(-1, linear(2, 1)):
        return Fact(EVERYWHERE, relation(total, "Eq", -(PI / 4)), "leibniz_series")
    if term == LOG:
        claim = relation(call("Lim", _WALLIS), "Eq", -(call("Ln", PI) / 2))
        return Fact(EVERYWHERE, claim, "wallis_product")
    if not is_geometric or bottom != VAR:
        return None
    (z,), context = top.args, Context(attempt, EVERYWHERE, None)
    above, below = context.sign(z + 1), context.sign(z - 1)
    if above.claim.op == "Lt" or below.claim.op != "Lt":
        return None
    claim = relation(total, "Eq", -call("Ln", ONE - z))
    return Fact(EVERYWHERE, claim, "logarithm_series", (z,), (above, below))


def solved(attempt: Laws, found: Fact, known: Fact) -> Fact | None:
    """Equate two values of one limit, and solve for a constant that only the first one holds."""
    context, total = Context(attempt, EVERYWHERE, None), known.claim.left
    value, closed = context.value(found.right), context.value(known.right)
    for constant in reversed(value.unknowns):
        x = context.ring.unknown(constant)
        slope = context.ring.ratio(value.num // x.num, value.den)
        if constant.op == "Lim" and constant not in closed.unknowns + slope.unknowns:
            rest, scale = (value - slope * x).expr(), slope.expr()
            left, right = (total - rest) / scale, (known.right - rest) / scale
            isolated = context.equal(constant, left, {total: found})
            return rules.chained(
                EVERYWHERE, isolated, identity(EVERYWHERE, left, right, {total: known})
            )
    return None
