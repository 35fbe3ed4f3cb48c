"""Whether a condition of the algebra may be taken for granted in the proof of an identity.

Both sides are continuous where they have values. So a condition may fail on a set without
interior, such as x = 0 for x ≠ 0: the identity extends to it from the points nearby.
"""

from dataclasses import dataclass

import sympy
from sympy import Expr
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.conditions import Condition, Requirement, nonzero
from smoothint_sym.language.functions import is_analytic
from smoothint_sym.prover.parameters.domain import INDEX, Domain, half_line, parameters_in, range_of
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.signs import possible_signs
from smoothint_sym.prover.series_nodes import SUMMATION_INDEX

_SAMPLES = (sympy.Rational(7, 3), sympy.Rational(2, 7))


@dataclass(frozen=True)
class Assumptions:
    """What is known at every N >= first: the conditions without N that the statement itself has."""

    known: tuple[Condition, ...]
    first: int

    def grant(self, condition: Condition) -> bool:
        """Whether it holds at every N >= first, on a dense part of the domain."""
        requirement, formula = condition
        if condition in self.known or Condition(Requirement.POSITIVE, formula) in self.known:
            return True
        if requirement is Requirement.NO_POLE:
            return self._has_no_pole(formula)
        signs = self._signs(formula)
        if requirement is not Requirement.NONZERO and -1 in signs:
            return False
        return 0 not in signs or requirement is Requirement.NONNEGATIVE or self._is_rare(formula)

    def _signs(self, formula: Expr) -> frozenset[int]:
        names = sorted(x.name for x in parameters_in(formula))
        box = Box(tuple(range_of(name, self.known) for name in names))
        return _signs_on(formula, box, self.first)

    def _has_no_pole(self, formula: Expr) -> bool:
        """For a linear formula. One that holds a parameter meets poles only on planes."""
        if not _is_linear(formula, formula.free_symbols):
            return False
        if parameters_in(formula):
            return self._has_interior
        start, slope = formula.subs(INDEX, self.first), formula.diff(INDEX)
        misses_whole_numbers = slope.is_Integer and start.is_Rational and not start.is_Integer
        return bool(misses_whole_numbers) or self._signs(formula) == {1}

    def _is_rare(self, formula: Expr) -> bool:
        """Whether at each N its zeros have no interior: it is analytic, and not 0 at a sample."""
        symbols = sorted(parameters_in(formula), key=str)
        if not symbols:
            return _has_no_whole_zero(formula, self.first)
        if not (self._has_interior and _is_analytic(formula)):
            return False
        if isinstance(formula, sympy.sin | sympy.cos):  # it is enough that the angle moves
            return any(self.grant(*nonzero(formula.args[0].diff(x))) for x in symbols)
        for sample in _SAMPLES:
            value = formula.xreplace({x: sample / (j + 1) for j, x in enumerate(symbols)})
            if value.is_real is not False and 0 not in self._signs(value):
                return True
        return False

    @cached_property
    def _has_interior(self) -> bool:
        """Whether every point of the domain is a limit of inner points."""
        closed = [x for x in self.known if x.requirement is Requirement.NONNEGATIVE]
        halves = [half_line(condition) for condition in closed]
        return all(half and half.holds(self._inner_value(half.name)) for half in halves)

    def _inner_value(self, name: str) -> Expr:
        return Box((range_of(name, self.known),)).simplest_point(inside=True).values[name]


def has_values_on(domain: Domain, box: Box) -> bool:
    """Whether the statement's conditions are shown to hold on the whole box, at every N."""
    statement = domain.statement
    if domain.other_calls or (domain.needs_convergence and not domain.totals):
        return False
    if not all(_holds_on(condition, box) for condition in domain.of_totals):
        return False
    least = min([statement.first, *(family.first_index for _, family in statement.guards.terms)])
    for requirement, formula in domain.conditions:
        if len(indices := formula.atoms(sympy.Dummy)) > 1 or indices - {INDEX, SUMMATION_INDEX}:
            return False
        first = statement.first if INDEX in indices else least
        if not _signs_on(formula, box, first) <= requirement.signs:
            return False
    return True


def _holds_on(condition: Boolean, box: Box) -> bool:
    if isinstance(condition, sympy.And | sympy.Or):
        quantifier = all if isinstance(condition, sympy.And) else any
        return quantifier(_holds_on(part, box) for part in condition.args)
    if not isinstance(condition, sympy.Rel):
        return False
    signs = possible_signs(condition.lhs - condition.rhs, box)
    return all(condition.func(its_sign, 0) for its_sign in signs)


def _signs_on(formula: Expr, box: Box, first: int) -> frozenset[int]:
    """The signs on the box, for every index from ``first`` on."""
    indices = dict.fromkeys(formula.atoms(sympy.Dummy), sympy.Symbol("N"))
    return possible_signs(formula.xreplace(indices), with_index(box, first) if indices else box)


def _is_linear(formula: Expr, symbols: set[Expr]) -> bool:
    slopes = (formula.diff(symbol) for symbol in symbols)
    return formula.is_polynomial(*symbols) is True and not any(x.free_symbols for x in slopes)


def _is_analytic(formula: Expr) -> bool:
    """Whether it is analytic in the parameters on a convex set: roots and logs are of lines."""
    for part in sympy.preorder_traversal(formula):
        is_root = part.is_Pow and not part.exp.is_integer
        if is_root or isinstance(part, sympy.log):
            if (symbols := parameters_in(part.args[0])) and not _is_linear(part.args[0], symbols):
                return False
        elif isinstance(part, sympy.Function) and not is_analytic(part):
            return False
    return True


def _has_no_whole_zero(formula: Expr, first: int) -> bool:
    if not (formula.has(INDEX) and formula.is_polynomial(INDEX)):
        return False
    polynomial = sympy.Poly(formula, INDEX)
    is_rational = polynomial.domain in (sympy.ZZ, sympy.QQ)
    return is_rational and not any(x.is_Integer and x >= first for x in polynomial.ground_roots())
