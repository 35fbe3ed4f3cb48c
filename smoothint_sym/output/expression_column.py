"""A column of a table that is any expression in N."""

from collections.abc import Sequence
from dataclasses import dataclass

from smoothint_sym import printing
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.vocabulary import Values, vocabulary_of
from smoothint_sym.errors import SmoothintError, UndecidedError, quoted, suppress_undecided
from smoothint_sym.language.expression import Expression, Undefined
from smoothint_sym.language.node import Node
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify
from smoothint_sym.prover.checker.statement import expression_syntax


@dataclass(frozen=True)
class ExpressionColumn:
    """The correctly rounded values of an expression. ``name`` is the expression as typed."""

    name: str
    syntax: Node
    tree: Expression
    precision: Precision

    @property
    def latex(self) -> str:
        """The heading, with fractions at full size."""
        formula = printing.latex(self.syntax)
        return r"\displaystyle " * (r"\frac" in formula) + formula

    def texts(self, indices: Sequence[int]) -> Sequence[str]:
        return [self._text(n) for n in indices]

    def _text(self, n: int) -> str:
        try:
            with suppress_undecided() as attempt:
                return str(certify(self.tree.at(n), self.precision))
        except Undefined:
            raise SmoothintError(
                f"the column {quoted(self.name)} has no value at N = {n}"
            ) from None
        raise UndecidedError(f"in the column {quoted(self.name)} at N = {n}, {attempt.error}")


def read_column(
    name: str, code: IntegralMap, values: Values, first: int, precision: Precision
) -> ExpressionColumn:
    """The column for rows from N = ``first`` on."""
    syntax = expression_syntax(name, vocabulary_of(code, values), first)
    if unknown := syntax.free_names:
        if unknown == [name]:
            raise SmoothintError(
                f"unknown column {quoted(name)}: use N, a, S, tail, I, or an expression in N"
            )
        raise SmoothintError(f"the column {quoted(name)} needs a value for {', '.join(unknown)}")
    (side,) = syntax.sides
    return ExpressionColumn(name, side, syntax.reader().read(side), precision)
