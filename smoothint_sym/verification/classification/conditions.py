"""The classification of a family with symbols: conditions in place of answers."""

from contextlib import suppress

from sympy import And, Or, S
from sympy.logic.boolalg import Boolean

from smoothint_sym import printing
from smoothint_sym.encoding.integral_map import family_text
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.printing.from_sympy import as_chain
from smoothint_sym.series.family import Family
from smoothint_sym.series.power.monomial import Monomial
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.power.classification import conditions_of
from smoothint_sym.verification.classification.result import Classification


def classify_symbolic(family: Family) -> Classification:
    if (terms := _monomials(family)) is None:
        raise SmoothintError(
            f"give a value for {', '.join(family.free_parameters)}: conditions on symbols are "
            "found only for sums of terms c*z^n/n^s"
        )
    with LOCK:
        exact = conditions_of(terms, family.first_index)
    conditions = exact_conditions(family)
    diverges = exact["converges"] is S.false
    if not diverges:
        conditions["zero_sum"] = "exactly when it converges and the total is 0"
    reasons = {
        "injective": "It is enough that the terms have one sign, or alternate with `|a_n|` "
        "strictly monotone. Give the parameters values for a proof or a colliding pair."
    }
    if len(terms) > 2:
        reasons["converges"] = "Here it is assumed that at most two terms coincide in `z` and `s`."
    return Classification(
        family_text(family),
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
        return printing.text(formulas(family)[name].expression)
    return None


def _text(condition: Boolean, *, inner: bool = False) -> str:
    """With brackets wherever "and" and "or" meet."""
    if not isinstance(condition, And | Or) or as_chain(condition):
        return f"`{printing.text(condition)}`"
    parts = sorted((_text(part, inner=True) for part in condition.args), key=len)
    text = (" and " if isinstance(condition, And) else " or ").join(parts)
    return f"({text})" if inner else text


def _answer(condition: Boolean | None) -> bool | None:
    return bool(condition) if condition in (S.true, S.false) else None


def _monomials(family: Family) -> tuple[Monomial, ...] | None:
    """The terms, if all have the form c·z^n/n^s."""
    found = tuple(x for term in family.terms if (x := term.monomial) is not None)
    return found if len(found) == len(family.terms) else None


def exact_conditions(family: Family) -> dict[str, str]:
    """By question, the condition on the symbols under which the answer is yes."""
    if (terms := _monomials(family)) is None:
        return {}
    with LOCK:
        return {
            key: f"exactly when {_text(condition)}"
            for key, condition in conditions_of(terms, family.first_index).items()
            if condition is not None and _answer(condition) is None
        }
