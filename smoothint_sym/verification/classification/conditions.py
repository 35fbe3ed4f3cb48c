"""The classification of a family with symbols: conditions in place of answers."""

from contextlib import suppress

from sympy import And, Or, Pow, S
from sympy.logic.boolalg import Boolean

from smoothint_sym import limits, printing
from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.integral_map import family_text
from smoothint_sym.errors import SmoothintError, TimeLimitError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.language.expression import PARITY
from smoothint_sym.printing.from_sympy import as_chain
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.signs import possible_signs
from smoothint_sym.series.closed_forms.families import convergence_of
from smoothint_sym.series.family import Family, monomials_of
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.verification.classification.monomials import conditions_of
from smoothint_sym.verification.classification.result import QUESTIONS, Classification
from smoothint_sym.verification.regions.convergence import (
    Answer,
    convergence_condition,
    has_terms,
    whole_space,
)

_SECONDS = limits.DEFAULT_PROOF_SECONDS / 2
_DEFINED = "This is claimed wherever all terms have values."


def classify_symbolic(family: Family) -> Classification:
    with time_budget(_SECONDS):
        answers = _answers(family, whole_space(family))
    if answers["converges"] is False:
        answers |= {"absolutely": False, "zero_sum": False}
    conditions = _conditions(answers)
    if answers.get("zero_sum") is None:
        conditions["zero_sum"] = "exactly when it converges and the total is 0"
    settled = {key: x if isinstance(x := answers.get(key), bool) else None for key in QUESTIONS}
    return Classification(
        family_text(family),
        converges=settled["converges"],
        absolutely=settled["absolutely"],
        zero_sum=settled["zero_sum"],
        alternates=settled["alternates"],
        injective=settled["injective"],
        total_formula=_formula_text(family, "total"),
        balancing_beta_formula=_formula_text(family, "balance"),
        _conditions=tuple(conditions.items()),
        _reasons=tuple(_reasons(family, answers).items()),
    )


def exact_conditions(family: Family, box: Box) -> dict[str, str]:
    """By question, the condition on the symbols under which the answer is yes, on a box."""
    with time_budget(_SECONDS):
        return _conditions(_answers(family, box))


def _conditions(answers: dict[str, Answer]) -> dict[str, str]:
    return {key: f"exactly when {x}" for key, x in answers.items() if isinstance(x, str)}


def _answers(family: Family, box: Box) -> dict[str, Answer]:
    if (monomials := monomials_of(family)) is not None:
        with LOCK:
            exact = conditions_of(monomials, family.first_index)
            return {key: _answer(condition) for key, condition in exact.items()}
    answers: dict[str, Answer] = {"converges": None, "absolutely": None}
    with suppress(TimeLimitError):
        for key in ("converges", "absolutely"):
            answers[key] = convergence_condition(family, box, absolutely=key == "absolutely")
        answers |= _by_signs(family, box)
    return answers


def _by_signs(family: Family, box: Box) -> dict[str, Answer]:
    """What follows if the terms have one sign, or alternate, for all values of the symbols."""
    indices = with_index(box, family.first_index)
    if possible_signs(family.formula, indices) in ({1}, {-1}):
        return {"zero_sum": False, "alternates": False, "injective": True}
    if possible_signs(family.formula * PARITY, indices) in ({1}, {-1}):
        return {"alternates": True}
    return {}


def _reasons(family: Family, answers: dict[str, Answer]) -> dict[str, str]:
    reasons = {}
    if answers.get("injective") is None:
        reasons["injective"] = (
            "It is enough that the terms have one sign, or alternate with `|a_n|` strictly "
            "monotone. Give the parameters values for a proof or a colliding pair."
        )
    if monomials_of(family) is not None:
        if len(family.terms) > 2:
            reasons["converges"] = (
                "Here it is assumed that at most two terms coincide in `z` and `s`."
            )
    elif answers["converges"] is None:
        reasons["converges"] = _sufficient_condition(family)
    elif has_terms(family, whole_space(family)):
        is_general = isinstance(answers["converges"], bool)
        names = ", ".join(f"`{name}`" for name in family.free_parameters)
        reasons |= {"converges": f"For all real {names}."} if is_general else {}
    else:
        reasons["converges"] = _DEFINED + _first_term_warning(family)
    return reasons


def _sufficient_condition(family: Family) -> str:
    with suppress(SmoothintError):
        if (enough := And(*convergence_of(family) or [S.false])) not in (S.true, S.false):
            return f"No exact condition was found. It is enough that {_text(enough)}."
    return "No condition was found. Give the parameters values or ranges."


def _first_term_warning(family: Family) -> str:
    """For a term such as 1/(n·log(n)^p), which at n = 1 holds a power of zero."""
    n = max(family.first_index, 1)
    with LOCK:
        term = family.formula.symbolic(S(n))
    if not (term.has(S.ComplexInfinity) or any(x.base == 0 for x in term.atoms(Pow))):
        return ""
    return f" The term with `n = {n}` can divide by zero: a first index of {n + 1} leaves it out."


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


def _answer(condition: Boolean | None) -> Answer:
    if condition is None:
        return None
    return bool(condition) if condition in (S.true, S.false) else _text(condition)
