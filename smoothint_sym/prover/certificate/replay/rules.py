"""The lemmas of ``Claims.v``, as functions from facts to a fact.

Each checks what Coq will check, so a mistake in the search ends here and never reaches a file.
"""

from smoothint_sym.prover.certificate.replay.claims import (
    EVERYWHERE,
    Claim,
    Fact,
    Inconclusive,
    Range,
    relation,
)
from smoothint_sym.prover.certificate.replay.syntax import (
    Expr,
    call,
)

PREMISES = object()  # among a lemma's arguments, the list of its premises


def require(condition: bool) -> None:
    if not condition:
        raise Inconclusive("a step does not hold on the whole range")


def given(fact: Fact, r: Range, claim: Claim) -> Fact:
    require(r.within(fact.range) and fact.claim.implies(claim))
    return fact


def reaches(r: Range, m: int, k: int, least: int = 0) -> None:
    require(0 <= least <= m * r.first + k)


def equal_by(
    r: Range, left: Expr, right: Expr, lemma: str, arguments: tuple[object, ...], *premises: Fact
) -> Fact:
    require(all(r.within(fact.range) for fact in premises))
    return Fact(r, relation(left, "Eq", right), lemma, (r, *arguments), premises)


def instance(r: Range, m: int, k: int, fact: Fact) -> Fact:
    require(fact.range.last is None)
    reaches(r, m, k, fact.range.first)
    arguments = (r, m, k, fact.range.first, fact.claim)
    return Fact(r, fact.claim.shifted(m, k), "instance", arguments, (fact,))


def joined(claim: Claim, low: Fact, high: Fact) -> Fact:
    r, cut = Range(low.range.first, high.range.last), high.range.first
    premises = given(low, Range(r.first, cut - 1), claim), given(high, high.range, claim)
    return Fact(r, claim, "joined", (r, cut, claim), premises)


def point(claim: Claim, m: int, k: int, j: int, fact: Fact) -> Fact:
    premise = given(fact, Range(j, j), claim.shifted(m, k))
    return Fact(Range(m * j + k, m * j + k), claim, "point", (m, k, j, claim), (premise,))


def parities(claim: Claim, r: Range, even: Fact, odd: Fact) -> Fact:
    premises = given(even, r, claim.shifted(2, 0)), given(odd, r, claim.shifted(2, 1))
    doubled = Range(2 * r.first, None if r.last is None else 2 * r.last + 1)
    return Fact(doubled, claim, "parities", (r, claim), premises)


def difference(r: Range, claim: Claim, sign: Fact) -> Fact:
    premise = given(sign, r, relation(claim.left - claim.right, claim.op))
    return Fact(r, claim, "difference", (r, claim.left, claim.op, claim.right), (premise,))


def chained(r: Range, equation: Fact, fact: Fact) -> Fact:
    """What ``fact`` says of the right side of the equation, said of its left side."""
    x, y, op, rest = equation.claim.left, fact.claim.left, fact.claim.op, fact.claim.parts[1:]
    premises = given(equation, r, relation(x, "Eq", y)), given(fact, r, fact.claim)
    if op == "Within":
        return Fact(r, Claim(op, (x, *rest)), "equal_bounds", (r, x, y, *rest), premises)
    return Fact(r, Claim(op, (x, *rest)), "chained", (r, x, y, op, *rest), premises)


def mirrored(fact: Fact) -> Fact:
    x, y = fact.claim.parts
    return equal_by(fact.range, y, x, "mirrored", (x, y), fact)


def moved(r: Range, x: Expr, y: Expr, fact: Fact) -> Fact:
    premise = given(fact, r, relation(x - y, "Eq", fact.right))
    return equal_by(r, x, y + fact.right, "moved", (x, y, fact.right), premise)


def held(e: Expr) -> Fact:
    return equal_by(EVERYWHERE, call("Hold", e), e, "held", (e,))
