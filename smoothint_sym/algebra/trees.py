"""From an expression tree to its normal form."""

import sympy

from smoothint_sym.algebra.atoms.gammas import reciprocal_gamma
from smoothint_sym.algebra.atoms.powers import power
from smoothint_sym.algebra.atoms.unopened import PI, absolute
from smoothint_sym.algebra.atoms.waves import turn
from smoothint_sym.algebra.form import NormalForm
from smoothint_sym.algebra.quotient import Quotient, product, total
from smoothint_sym.algebra.reading import OPENED, applied, read
from smoothint_sym.deadline import checkpoint
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import RECIPROCAL_GAMMA


def form_of_tree(tree: e.Expression, index: sympy.Symbol) -> NormalForm:
    """The normal form of a tree in which every defined function is replaced by its body."""
    reader = TreeReader(index)
    return NormalForm(reader.quotient(tree), reader.indices)


class TreeReader:
    """The rule for each kind of node. A subclass adds those of its own nodes."""

    def __init__(self, index: sympy.Symbol) -> None:
        self.index, self.indices = index, frozenset({index})
        self.n = self.constant(index)

    def constant(self, value: sympy.Expr) -> Quotient:
        return read(value, self.indices)

    def quotient(self, node: e.Expression) -> Quotient:
        checkpoint()
        match node:
            case e.Constant(value):
                return self.constant(value)
            case e.Index():
                return self.n
            case e.Geometric(ratio):
                return power(self.constant(ratio), self.n)
            case e.Sinusoid(wave):
                return turn(self.constant(wave.turn) * PI * self.n)[wave.is_sine]
            case e.Sum(parts):
                return total(map(self.quotient, parts))
            case e.Product(parts):
                return product(map(self.quotient, parts))
            case e.Power(base, exponent):
                return applied(power, self.quotient(base), self.constant(exponent))
            case e.Absolute(argument):
                return applied(absolute, self.quotient(argument))
            case Defined(body=body):
                return self.quotient(body)
            case Call(function, (x,)) if function is RECIPROCAL_GAMMA:
                return applied(reciprocal_gamma, self.quotient(x))
        return self.unopened(node)

    def unopened(self, node: e.Expression) -> Quotient:
        if isinstance(node, Call) and (rule := OPENED.get(node.function.symbolic)):
            return applied(rule, *map(self.quotient, node.arguments))
        return self.constant(node.symbolic(self.index))
