"""The value of a typed expression: a constant, a sum, a product or a limit."""

from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.real import Real
from smoothint_sym.language.expression import Undefined
from smoothint_sym.prover.checker.statement import Vocabulary, expression_syntax


def value_of(text: str, vocabulary: Vocabulary, n: int | None = None) -> Real:
    """The expression as a lazy number, at N = n if it holds N.

    >>> from smoothint_sym.series.family import family
    >>> value_of("limit(sqrt(n^2 + n) - n, n, inf)", Vocabulary(family())).exact()
    1/2
    """
    syntax = expression_syntax(text, vocabulary, n)
    syntax.require_values()
    if syntax.holds_n != (n is not None):
        cause = "holds N: give a value for it" if n is None else "holds no N"
        raise SmoothintError(f"{quoted(text)} {cause}")
    try:
        return syntax.reader().read(syntax.sides[0]).at(syntax.first)
    except Undefined as error:
        place = f" at N = {n}" * syntax.holds_n
        raise SmoothintError(f"{quoted(text)} has no value{place}, because of {error}") from None


def exact_value_of(text: str, vocabulary: Vocabulary) -> Expr:
    """The exact constant that an expression without N stands for."""
    exact = value_of(text, vocabulary).exact
    assert exact is not None
    return exact()
