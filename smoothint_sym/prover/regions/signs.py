"""The possible signs of a formula in the parameters, on any box: open and endless ones too."""

import sympy
from sympy import Expr

from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import ANY, BITS, Signs
from smoothint_sym.prover.regions.formulas import SeriesValue
from smoothint_sym.prover.regions.rules import (
    absolute_values,
    algebraic,
    induction,
    monotonicity,
    sum_bounds,
)
from smoothint_sym.prover.regions.rules.bisection import by_bisection, by_intervals
from smoothint_sym.prover.regions.rules.closed_sums import by_closed_form
from smoothint_sym.prover.regions.rules.goals import Goal, Rules, SignProver
from smoothint_sym.prover.regions.translation import formula_of

_STEPS = 150

_FOR_PRODUCTS = Rules(
    (
        sum_bounds.by_signs_of_terms,
        algebraic.by_factors,
        absolute_values.by_cases,
    ),
    (algebraic.by_cutting,),
)
_FOR_SUMS = Rules(
    (
        sum_bounds.by_signs_of_terms,
        absolute_values.by_cases,
        by_closed_form,
        algebraic.by_factoring,
    ),
    (
        sum_bounds.by_bounds_on_sums,
        monotonicity.by_monotone_sums,
        induction.by_limit,
        induction.by_induction,
        monotonicity.by_monotonicity,
        monotonicity.by_concavity,
        algebraic.by_terms,
        algebraic.by_cutting,
    ),
)
_FOR_FORMULAS = Rules(
    (
        algebraic.by_coefficients,
        by_intervals,
        algebraic.by_factoring,
        monotonicity.by_plain_slopes,
        absolute_values.by_triangle_inequality,
        absolute_values.by_cases,
    ),
    (
        induction.by_induction,
        monotonicity.by_monotonicity,
        algebraic.by_squaring,
        algebraic.by_floor_bounds,
        monotonicity.by_critical_point,
        by_bisection,
        algebraic.by_logarithms,
        monotonicity.by_concavity,
        algebraic.by_common_denominator,
        algebraic.by_terms,
        algebraic.by_cutting,
    ),
)


def _rules_for(prover: SignProver, goal: Goal) -> Rules:
    """The rules worth trying on a goal. One that loses nothing is the only one."""
    formula = goal.formula
    if algebraic.simplified(prover, formula, goal.box) != formula:
        return Rules((algebraic.by_simplifying,), ())
    if algebraic.holds_only_index(goal):
        return Rules((algebraic.by_point_prover,), ())
    if absolute_values.parameter_in_modulus(prover, goal) is not None:
        return Rules((absolute_values.by_modulus,), ())
    if sum(not x.is_number for x in sympy.Mul.make_args(formula)) > 1 or formula.is_Pow:
        return _FOR_PRODUCTS
    if formula.is_Add and algebraic.has_plain_cofactors(prover, goal):
        return Rules((by_intervals, algebraic.by_factoring), (algebraic.by_cutting,))
    rules = _FOR_SUMS if formula.has(SeriesValue) else _FOR_FORMULAS
    return rules._replace(cheap=(algebraic.by_factors, *rules.cheap))


def sign_prover(residue: int = 0, modulus: int = 1, steps: int = _STEPS) -> SignProver:
    """A prover with all the rules. Use it inside ``working_precision(BITS)``."""
    return SignProver(_rules_for, steps, residue, modulus)


def possible_signs(formula: Expr, box: Box) -> Signs:
    """A set of -1, 0 and 1 that holds each sign which the formula takes on the box.

    The formula may hold N if the box has a side of that name, whose ends are whole.

    >>> from smoothint_sym.series.ranges import read_range
    >>> from sympy import exp
    >>> from sympy.abc import x
    >>> sorted(possible_signs(exp(x) - 1 - x, Box((read_range("x", "(-inf, inf)"),))))
    [0, 1]
    """
    with LOCK, working_precision(BITS):
        prover, formula = sign_prover(), formula_of(formula, box)
        if prover.has_value(formula, box):
            return prover.signs(formula, box)
        return prover.plain_signs(formula, box) or ANY


def has_value(formula: Expr, box: Box) -> bool:
    """Whether the formula is proved to have a real value at every point of the box."""
    with LOCK, working_precision(BITS):
        return sign_prover().has_value(formula_of(formula, box), box)
