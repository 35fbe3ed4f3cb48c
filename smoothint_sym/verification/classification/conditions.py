"""The classification of a family with symbols: conditions in place of answers."""

from collections.abc import Callable
from contextlib import suppress

from sympy import And, Expr, Or, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.series.family import Family
from smoothint_sym.series.power.term import PowerTerm
from smoothint_sym.symbolic import printers
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.conditions import compare, size
from smoothint_sym.symbolic.power.convergence import convergence
from smoothint_sym.verification.classification.result import Classification


def classify_symbolic(family: Family) -> Classification:
    terms = family.terms
    with LOCK:
        exact = {
            "converges": _every_term(terms, convergence),
            "absolutely": _every_term(terms, _absolute_convergence),
            "alternates": _alternation(terms),
        }
        conditions = {
            key: f"exactly when {_text(condition)}"
            for key, condition in exact.items()
            if condition is not None and _answer(condition) is None
        }
    diverges = exact["converges"] is S.false
    if not diverges:
        conditions["zero_sum"] = "exactly when it converges and the total is 0"
    reasons = {
        "injective": "It is enough that the terms have one sign, or alternate with |a_n| strictly "
        "monotone. Give the parameters values for a proof or a colliding pair."
    }
    if len(terms) > 2:
        reasons["converges"] = "Here it is assumed that at most two terms coincide in z and s."
    return Classification(
        str(family),
        converges=_answer(exact["converges"]),
        absolutely=_answer(exact["absolutely"]),
        zero_sum=False if diverges else None,
        alternates=_answer(exact["alternates"]),
        injective=None,
        total_formula=_formula_text(family, "total"),
        balancing_beta_formula=_formula_text(family, "balance"),
        _conditions=tuple(conditions.items()),
        _reasons=tuple(reasons.items()),
    )


def _formula_text(family: Family, name: str) -> str | None:
    with suppress(SmoothintError):  # it diverges, or has no β
        return printers.text(formulas(family)[name].expression)
    return None


def _text(condition: Boolean, *, inner: bool = False) -> str:
    """With brackets wherever "and" and "or" meet."""
    if not isinstance(condition, And | Or) or printers.as_chain(condition):
        return printers.text(condition)
    parts = sorted((_text(part, inner=True) for part in condition.args), key=len)
    text = (" and " if isinstance(condition, And) else " or ").join(parts)
    return f"({text})" if inner else text


def _answer(condition: Boolean | None) -> bool | None:
    return bool(condition) if condition in (S.true, S.false) else None


def _absolute_convergence(term: PowerTerm) -> Boolean:
    modulus = size(term.z)
    return Or(compare(modulus, "<", 1), And(compare(modulus, "==", 1), compare(term.s, ">", 1)))


def _every_term(terms: tuple[PowerTerm, ...], is_good: Callable[[PowerTerm], Boolean]) -> Boolean:
    """Every term is good or absent, or else two that coincide cancel and the others are so."""

    def all_good(kept: list[PowerTerm]) -> Boolean:
        return And(*(Or(is_good(term), compare(term.c, "==", 0)) for term in kept))

    def cancel(one: PowerTerm, other: PowerTerm) -> Boolean:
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


def _alternation(terms: tuple[PowerTerm, ...]) -> Boolean | None:
    """For one term, or for c·(αⁿ + β(-1)ⁿ)/n^γ: there β + (-α)ⁿ must keep one strict sign."""
    if len(terms) == 1:
        return And(compare(terms[0].z, "<", 0), compare(terms[0].c, "!=", 0))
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
