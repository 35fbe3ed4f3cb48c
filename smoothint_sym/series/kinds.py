"""The kinds of term. The first that recognises a formula takes the whole of it."""

from collections.abc import Callable, Iterable

from smoothint_sym.language.expression import Expression
from smoothint_sym.language.expression.spelling import with_one_spelling
from smoothint_sym.series.general.asymptotics import Unsummable
from smoothint_sym.series.general.direct import IrregularTerm, general_terms
from smoothint_sym.series.general.hypergeometric import hypergeometric_terms
from smoothint_sym.series.general.logarithmic import logarithmic_terms
from smoothint_sym.series.general.recurrent import recurrent_terms
from smoothint_sym.series.monomial import Monomial
from smoothint_sym.series.power.recognition import power_terms
from smoothint_sym.series.power.term import PowerTerm, gathered_terms
from smoothint_sym.series.rational.recognition import rational_terms
from smoothint_sym.series.term import Term

# Each takes the formula and the first index, from 1 on, at which it must have a value.
KINDS: tuple[Callable[[Expression, int], tuple[Term, ...] | None], ...] = (
    recurrent_terms,
    power_terms,
    logarithmic_terms,
    rational_terms,
    hypergeometric_terms,
    general_terms,
)


def terms_of(formula: Expression, first: int) -> tuple[Term, ...]:
    formula = with_one_spelling(formula)
    try:
        return next(terms for kind in KINDS if (terms := kind(formula, first)) is not None)
    except Unsummable as error:
        return (IrregularTerm(formula, first, str(error)),)


def monomial_terms(monomials: Iterable[Monomial]) -> tuple[Term, ...]:
    """The terms of a sum of c·zⁿ/nˢ that is given by its constants."""
    return gathered_terms(PowerTerm(x.c, x.z, x.s) for x in monomials)
