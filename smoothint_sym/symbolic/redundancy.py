"""Dropping from a formula's conditions whatever is always true, or follows from the others.

A comparison of one quantity with a rational number is a set of values of that quantity, so most
of the work is done with intervals.
"""

from collections.abc import Iterable
from functools import reduce

import sympy
from sympy import And, Expr, Interval, Or, S, Set
from sympy.logic.boolalg import Boolean

from smoothint_sym.symbolic.conditions import compare

_ELEMENTARY = (sympy.exp, sympy.Abs)


def essential(conditions: Iterable[Boolean], given: list[Boolean]) -> tuple[Boolean, ...]:
    """Conditions that say the same as these do, where ``given`` holds."""
    kept = list(dict.fromkeys(conditions))
    for place in reversed(range(len(kept))):
        others = [*given, *kept[:place], *kept[place + 1 :]]
        kept[place] = _reduced(kept[place], others)
    # Alternatives go last: they are the longest to read.
    return tuple(sorted((c for c in kept if c is not S.true), key=lambda c: isinstance(c, Or)))


def _reduced(condition: Boolean, others: list[Boolean]) -> Boolean:
    if condition in others or _is_always_true(condition):
        return S.true
    if (own := _values(condition)) is not None:
        quantity, values = own
        known = (found for other in others for found in _consequences(other))
        possible = reduce(
            Set.intersect, (v for q, v in known if q == quantity), Interval(-S.Infinity, S.Infinity)
        )
        if possible - values is S.EmptySet:
            return S.true
        if possible.intersect(values) is S.EmptySet:
            return S.false
    if isinstance(condition, And):
        return And(*(_reduced(part, others) for part in condition.args))
    if isinstance(condition, Or):
        return _joined(Or(*(_reduced(part, others) for part in condition.args)))
    return condition


def _joined(condition: Boolean) -> Boolean:
    """Alternatives about one quantity as one range, where they make one."""
    if not isinstance(condition, Or):
        return condition
    groups: dict[Expr | None, list[Boolean]] = {}
    for part in condition.args:
        found = _values(part)
        groups.setdefault(found[0] if found else None, []).append(part)
    alternatives = groups.pop(None, [])
    for quantity, parts in groups.items():
        _, values = _values(Or(*parts)) or (None, None)
        is_range = len(parts) > 1 and isinstance(values, Interval)
        alternatives += [_within(quantity, values)] if is_range else parts
    return Or(*alternatives)


def _within(quantity: Expr, values: Interval) -> Boolean:
    below, above = ("<" if is_open else "<=" for is_open in (values.left_open, values.right_open))
    if values.sup is S.Infinity:
        is_free = values.inf is S.NegativeInfinity
        return S.true if is_free else compare(quantity, below.replace("<", ">"), values.inf)
    if values.inf is S.NegativeInfinity:
        return compare(quantity, above, values.sup)
    if values.inf == -values.sup and below == above:
        return compare(sympy.Abs(quantity, evaluate=False), above, values.sup)
    return And(compare(values.inf, below, quantity), compare(quantity, above, values.sup))


def _values(condition: Boolean) -> tuple[Expr, Set] | None:
    """The one quantity that the condition is about, and exactly the values that it allows."""
    if isinstance(condition, And | Or):
        parts = [found for part in condition.args if (found := _values(part))]
        if len(parts) < len(condition.args) or len({quantity for quantity, _ in parts}) > 1:
            return None
        join = sympy.Intersection if isinstance(condition, And) else sympy.Union
        return parts[0][0], join(*(values for _, values in parts))
    if not isinstance(condition, sympy.Rel):
        return None
    if condition.lhs.is_Rational:
        condition = condition.reversed
    if not isinstance(condition, sympy.Rel) or not condition.rhs.is_Rational:
        return None
    quantity, values = condition.lhs, _side(condition.rel_op, condition.rhs)
    if not isinstance(quantity, sympy.Abs):
        return quantity, values
    mirrored = _side(condition.rel_op.translate(str.maketrans("<>", "><")), -condition.rhs)
    halves = values & Interval(0, S.Infinity), mirrored & Interval(-S.Infinity, 0)
    return quantity.args[0], sympy.Union(*halves)


def _side(relation: str, number: Expr) -> Set:
    below, above = Interval.open(-S.Infinity, number), Interval.open(number, S.Infinity)
    if relation == "!=":
        return below | above
    strict = below if "<" in relation else above if ">" in relation else S.EmptySet
    return strict | sympy.FiniteSet(number) if "=" in relation else strict


def _consequences(condition: Boolean) -> list[tuple[Expr, Set]]:
    """For some quantities, a set that holds their value whenever the condition does."""
    if own := _values(condition):
        return [own]
    if isinstance(condition, And):
        return [found for part in condition.args for found in _consequences(part)]
    if isinstance(condition, Or):
        cases = [dict(_consequences(part)) for part in condition.args]
        shared = (quantity for quantity in cases[0] if all(quantity in case for case in cases))
        return [(q, sympy.Union(*(case[q] for case in cases))) for q in shared]
    return []


def _is_always_true(condition: Boolean) -> bool:
    """By SymPy's rules of signs, as for exp(p) != 0 or p² + 1 > 0."""
    if not isinstance(condition, sympy.Rel):
        return condition is S.true
    difference = condition.lhs - condition.rhs
    if any(not isinstance(call, _ELEMENTARY) for call in difference.atoms(sympy.Function)):
        return False  # SymPy would take signs from unproved floating-point values
    real = difference.xreplace({x: sympy.Dummy(real=True) for x in difference.free_symbols})
    signs = {
        "<": "negative",
        "<=": "nonpositive",
        "==": "zero",
        "!=": "nonzero",
        ">=": "nonnegative",
        ">": "positive",
    }
    return bool(getattr(real, f"is_{signs[condition.rel_op]}"))
