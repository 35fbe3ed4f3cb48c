"""A term with parameters has its closed forms in ``families``."""

from smoothint_sym.language.expression import Expression
from smoothint_sym.series.term import ClosedForm


def parametric(_tree: Expression, first: int) -> ClosedForm:
    return ClosedForm(first)
