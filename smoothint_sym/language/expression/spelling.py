"""One spelling for each number in a tree, so that equal parts look equal and cancel."""

from dataclasses import replace

from sympy import Expr

from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.equality import ValueKey, by_value
from smoothint_sym.language.expression.index import Geometric, Sinusoid
from smoothint_sym.language.expression.tree import Constant, Expression, Power


def with_one_spelling(tree: Expression) -> Expression:
    """The same tree, with each number written as it is at its first place."""
    numbers = {x: node for node in tree.walk() if (x := _irrational_in(node)) is not None}
    if len(numbers) < 2:
        return tree
    first: dict[ValueKey, Expr] = {}
    for number, node in numbers.items():
        with suppress_undecided():  # then the two stay apart here
            if (spelling := first.setdefault(by_value(number), number)) != number:
                changed = tree.replaced(node, _with_number(node, spelling))
                return tree if changed == tree else with_one_spelling(changed)
    return tree


def _irrational_in(node: Expression) -> Expr | None:
    match node:
        case Constant(number) | Geometric(number) | Power(_, number):
            pass
        case Sinusoid(wave):
            number = wave.turn
        case _:
            return None
    return None if number.is_Rational or number.free_symbols else number


def _with_number(node: Expression, number: Expr) -> Expression:
    match node:
        case Geometric():
            return Geometric(number)
        case Power(base):
            return Power(base, number)
        case Sinusoid(wave):
            return Sinusoid(replace(wave, turn=number))
    return Constant(number)
