"""The rule of last resort: intervals on ever smaller parts of the box."""

from collections.abc import Iterator
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.deadline import checkpoint
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.enclosure import Enclosure, is_number
from smoothint_sym.prover.regions.formulas import INDEX, Unopened
from smoothint_sym.prover.regions.intervals import Interval, Intervals
from smoothint_sym.prover.regions.rewriting import terms_of
from smoothint_sym.prover.regions.rules.algebraic import has_varying_exponent, over
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver

_MAX_PARTS = 100
_MAX_HALVINGS = 4  # of each side
_PARTS_PER_STEP = 16
_MAX_LEADERS = 2


def by_intervals(prover: SignProver, goal: Goal) -> Proof | None:
    """The formula over one of its positive terms is positive, by intervals on the whole box."""
    intervals = prover.intervals(goal.box)
    if prover.is_new((by_intervals, goal)) and any(
        intervals.of(x).low > 0 for x in _quotients(prover, goal)
    ):
        return ("interval arithmetic on the quotient by one term",)
    return None


def by_bisection(prover: SignProver, goal: Goal) -> Proof | None:
    """The same on each of several parts of the box."""
    if prover.is_new((by_bisection, goal)) and any(
        _is_positive(prover, x, goal.box) for x in _quotients(prover, goal)
    ):
        return ("interval arithmetic on parts of the range",)
    return None


def _quotients(prover: SignProver, goal: Goal) -> Iterator[Expr]:
    formula, box, _ = goal
    if formula.has(Unopened) or 0 in prover.sampled_signs(formula, box):
        return
    leaders = [x for x in terms_of(formula) if prover.plain_signs(x, box) == {1}]
    leaders.sort(key=lambda x: -float(prover.sampled_value(x, box)))
    for leader in dict.fromkeys([*leaders[:_MAX_LEADERS], S.One]):
        yield sympy.Add(*(_merged(prover, x, box) for x in terms_of(over(formula, leader))))


def _merged(prover: SignProver, term: Expr, box: Box) -> Expr:
    """Write u^p·v^-p as one power, in whose base the intervals of u and v do not add up."""
    factors = list(sympy.Mul.make_args(term))
    powers = [
        x
        for x in factors
        if not is_number(x) and prover.plain_signs(x.as_base_exp()[0], box) == {1}
    ]
    while powers:
        u, p = (first := powers.pop()).as_base_exp()
        for second in powers:
            v, q = second.as_base_exp()
            gap = p + q
            if (
                is_number(gap)
                and (gap == 0 or has_varying_exponent(first))
                and (ratio := _quotient(u, v)) is not None
            ):
                powers.remove(second)
                factors = [x for x in factors if x not in (first, second)]
                factors += [ratio**p, v**gap]
                break
    return sympy.Mul(*factors)


@lru_cache(maxsize=1024)
def _quotient(u: Expr, v: Expr) -> Expr | None:
    """u/v as k + (u - k·v)/v, for a rational k with which a variable cancels in u - k·v."""
    for x in sorted(u.free_symbols & v.free_symbols, key=str):
        k = u.coeff(x) / v.coeff(x)
        if k.is_Rational and not (u - k * v).has(x):
            return k + (u - k * v) / v
    return None


def _is_positive(prover: SignProver, formula: Expr, whole: Box) -> bool:
    """Halve each part across its sides in turn, for a limited number of parts."""
    names = sorted({x.name for x in formula.free_symbols} & {*whole.names})
    waiting = [(whole, 0)]
    for count in range(1, _MAX_PARTS):
        checkpoint()
        box, depth = waiting.pop()
        if not _lower_bound(formula, box) > 0:
            if depth >= _MAX_HALVINGS * len(names) or prover.steps <= 0:
                return False
            waiting += ((half, depth + 1) for half in box.halves(names[depth % len(names)]))
        if not waiting:
            return True
        prover.steps -= count % _PARTS_PER_STEP == 0
    return False


def _lower_bound(formula: Expr, box: Box) -> arb:
    """By intervals, or by the mean value theorem if that is sharper."""
    found = Intervals(box).of(formula).low
    if found > 0 or formula.has(INDEX) or any(side.is_endless for side in box.sides):
        return found
    return max(found, Interval.around(Enclosure(box).bounds(formula)).low)
