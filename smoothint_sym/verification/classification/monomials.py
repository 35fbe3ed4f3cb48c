"""When a sum of terms c·z^n/n^s with symbols converges, and when it alternates."""

from collections.abc import Callable

from sympy import And, Expr, Or, S, numer
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.closed_forms.conditions import compare, size
from smoothint_sym.series.closed_forms.convergence import monomial_converges
from smoothint_sym.series.monomial import Monomial


def conditions_of(terms: tuple[Monomial, ...], first_index: int) -> dict[str, Boolean | None]:
    """By question, the exact condition for yes; None where none is known."""
    is_known = first_index == 1 or (first_index > 1 and len(terms) == 1)
    return {
        "converges": _every_term(terms, lambda term: monomial_converges(term.z, term.s)),
        "absolutely": _every_term(terms, _absolute_convergence),
        "alternates": _alternation(terms) if is_known else None,
    }


def _absolute_convergence(term: Monomial) -> Boolean:
    modulus = size(term.z)
    return Or(compare(modulus, "<", 1), And(compare(modulus, "==", 1), compare(term.s, ">", 1)))


def _every_term(terms: tuple[Monomial, ...], is_good: Callable[[Monomial], Boolean]) -> Boolean:
    """Every term is good or absent, or else two that coincide cancel and the others are so."""

    def all_good(kept: list[Monomial]) -> Boolean:
        return And(*(Or(is_good(term), compare(numer(term.c), "==", 0)) for term in kept))

    def cancel(one: Monomial, other: Monomial) -> Boolean:
        pairs = ((one.z, other.z), (one.s, other.s), (one.c, -other.c))
        return And(*(_equal(left, right) for left, right in pairs))

    cases = [
        And(cancel(one, other), all_good([t for t in terms if t not in (one, other)]))
        for k, one in enumerate(terms)
        for other in terms[k + 1 :]
    ]
    return Or(all_good(list(terms)), *cases)


def _equal(left: Expr, right: Expr) -> Boolean:
    if left.free_symbols:
        return compare(left, "==", right)
    flip = -1 if right.could_extract_minus_sign() else 1
    return compare(flip * right, "==", flip * left)


def _alternation(terms: tuple[Monomial, ...]) -> Boolean | None:
    """For one term, or for c·(αⁿ + β(-1)ⁿ)/n^γ: there β + (-α)ⁿ must keep one strict sign."""
    if len(terms) == 1:
        return And(compare(terms[0].z, "<", 0), compare(numer(terms[0].c), "!=", 0))
    if len(terms) != 2 or terms[0].s != terms[1].s:
        return None
    other, alternating = sorted(terms, key=lambda term: term.z == -1)
    if alternating.z != -1 or other.c.free_symbols:
        return None
    alpha, beta = other.z, alternating.c / other.c
    return Or(
        And(
            compare(S.Zero, "<=", alpha),
            compare(alpha, "<=", 1),
            Or(compare(beta, ">", alpha), compare(beta, "<", -(alpha**2))),
        ),
        And(
            compare(S.NegativeOne, "<=", alpha),
            compare(alpha, "<", 0),
            Or(compare(beta, ">=", 0), compare(beta, "<", alpha)),
        ),
        And(compare(alpha, "<=", -1), compare(beta, ">", alpha)),
    )
