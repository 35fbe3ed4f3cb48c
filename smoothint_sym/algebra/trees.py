"""From an expression tree to its normal form, and back."""

import sympy

from smoothint_sym.algebra.atoms.gammas import ReciprocalGamma, reciprocal_gamma
from smoothint_sym.algebra.atoms.powers import Power, power
from smoothint_sym.algebra.atoms.symbols import Variable
from smoothint_sym.algebra.atoms.unopened import PI, Unopened, absolute
from smoothint_sym.algebra.atoms.waves import turn
from smoothint_sym.algebra.atoms.zetas import Hurwitz
from smoothint_sym.algebra.form import NormalForm
from smoothint_sym.algebra.parts import varying_terms
from smoothint_sym.algebra.quotient import ONE, Atom, Quotient, product, total
from smoothint_sym.algebra.reading import OPENED, applied, read
from smoothint_sym.algebra.writing import formula_of
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined, Function
from smoothint_sym.language.functions import DIGAMMA, GAMMA, RECIPROCAL_GAMMA, function_of
from smoothint_sym.language.functions import power as tree_power
from smoothint_sym.language.functions.hurwitz import HURWITZ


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


class Subtree(Atom):
    """A part of a tree that stays as it is. ``serial`` gives it its place in a ring."""

    def __init__(self, node: e.Expression, index: Quotient, serial: int) -> None:
        super().__init__(index, label=(node, serial))
        self.node, self.serial = node, serial

    @cached_property
    def order(self) -> tuple[int, str]:
        return self.rank, f"subtree {self.serial:06}"

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        raise UndecidedError("a part of a statement cannot be shifted")


def tree_of(x: Quotient) -> e.Expression:
    """The quotient as a tree in its one symbol."""
    if not x.symbols:
        return e.Constant(formula_of(x))
    top, bottom = (_polynomial_tree(x.part(part)) for part in (x.top, x.bottom))
    return top if x.bottom.is_one() else top / bottom


def _polynomial_tree(x: Quotient) -> e.Expression:
    terms = []
    for monomial, c in varying_terms(x).items():
        factors = [power_tree(atom, k) for atom, k in monomial]
        factors = [e.Constant(formula_of(c))] * (c.number != 1 or not factors) + factors
        terms.append(factors[0] if len(factors) == 1 else e.Product(tuple(factors)))
    return terms[0] if len(terms) == 1 else e.Sum(tuple(terms))


def power_tree(atom: Atom, times: int) -> e.Expression:
    """A whole power of an atom that holds the symbol."""
    if isinstance(atom, Power):
        return tree_power(tree_of(atom.base), tree_of(atom.exponent * times))
    if isinstance(atom, ReciprocalGamma) and times < 0:
        tree, times = GAMMA(tree_of(atom.x)), -times
    else:
        tree = _atom_tree(atom)
    return tree if times == 1 else tree**times


def _atom_tree(atom: Atom) -> e.Expression:
    if isinstance(atom, Variable | Subtree):
        return atom.node if isinstance(atom, Subtree) else e.N
    arguments = [tree_of(argument) for argument in atom.arguments]
    if isinstance(atom, ReciprocalGamma):
        return RECIPROCAL_GAMMA(*arguments)
    if isinstance(atom, Hurwitz):
        return -DIGAMMA(arguments[1]) if atom.others[0] == ONE else HURWITZ(*arguments)
    if isinstance(atom, Unopened) and isinstance(atom.label, Function):
        return atom.label(*arguments)
    placeholders = (sympy.Dummy() for _ in arguments)
    if (function := function_of(atom.written(*placeholders).func)) is None:
        raise UndecidedError("a function has no form as a tree")
    return function(*arguments)
