"""Symbols, and putting values in their place."""

from collections.abc import Mapping
from functools import lru_cache

import sympy
from sympy import Expr

from smoothint_sym.algebra.quotient import Atom, Quotient
from smoothint_sym.algebra.signs import requiring
from smoothint_sym.exact.threads import cached_property

Values = tuple[tuple[sympy.Symbol, Quotient], ...]


class Variable(Atom):
    """A real symbol, or a whole one. It has the sign that the SymPy symbol assumes."""

    rank = 0

    def __init__(self, symbol: sympy.Symbol, is_whole: bool) -> None:
        self.symbol, self.is_whole = symbol, is_whole or bool(symbol.is_integer)
        self.is_positive = bool(symbol.is_positive)
        self.is_nonnegative = bool(symbol.is_nonnegative)
        super().__init__(label=(symbol, self.is_whole))

    @cached_property
    def order(self) -> tuple[int, str]:
        number = getattr(self.symbol, "dummy_index", "")
        return self.rank, f"{'index' if self.is_whole else 'real'} {self.symbol.name} {number}"

    @cached_property
    def symbols(self) -> frozenset[Atom]:
        return frozenset({self})

    def written(self, *arguments: Expr) -> Expr:
        return self.symbol


def sympy_symbols(x: Quotient | Atom) -> set[sympy.Symbol]:
    return {variable.label[0] for variable in x.symbols}


def substituted(x: Quotient, values: Mapping[sympy.Symbol, Quotient]) -> Quotient:
    """The quotient and its conditions with values in place of symbols, all at once."""
    pairs = tuple(values.items())
    found = _substituted(x.unconditional(), pairs)
    for requirement, part in x.conditions:
        moved = _substituted(part, pairs)
        found = found.under(moved.conditions, requiring(requirement, moved))
    return found


def _substituted(x: Quotient, values: Values) -> Quotient:
    changed = (atom for atom in x.atoms if not sympy_symbols(atom).isdisjoint(dict(values)))
    return x.replaced({atom: _image(atom, values) for atom in changed})


@lru_cache(maxsize=8192)
def _image(atom: Atom, values: Values) -> Quotient:
    if isinstance(atom, Variable):
        return dict(values)[atom.symbol]
    arguments = [_substituted(argument, values) for argument in atom.arguments]
    return atom.rebuilt(*arguments).under(*(argument.conditions for argument in arguments))
