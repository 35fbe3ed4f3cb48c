"""Dropping from a formula's conditions whatever is always true, or follows from the others.

A comparison of one quantity with a rational number is a set of values of that quantity, so most
of the work is done with intervals.
"""

from collections.abc import Iterable
from functools import lru_cache, reduce

import sympy
from sympy import And, Basic, Expr, Interval, Or, S, Set
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.closed_forms.conditions import avoids_poles, compare, solved

_ELEMENTARY = (sympy.exp, sympy.Abs)
_ASSUMPTIONS = {
    "<": "negative",
    "<=": "nonpositive",
    "==": "zero",
    "!=": "nonzero",
    ">=": "nonnegative",
    ">": "positive",
}


def essential(conditions: Iterable[Boolean], given: list[Boolean]) -> tuple[Boolean, ...]:
    """Conditions that say the same as these do, where ``given`` holds."""
    kept = list(dict.fromkeys(conditions))
    for place in reversed(range(len(kept))):
        others = [*given, *kept[:place], *kept[place + 1 :]]
        kept[place] = _reduced(kept[place], others)
    # Alternatives go last: they are the longest to read.
    return tuple(sorted((c for c in kept if c is not S.true), key=lambda c: isinstance(c, Or)))


def merged(conditions: Iterable[Boolean]) -> tuple[Boolean, ...]:
    """The essential conditions, with those on one quantity joined into a range and its gaps."""
    groups: dict[Basic, list[Boolean]] = {}
    for condition in essential(conditions, []):
        found = None if isinstance(condition, Or) else _values(condition)
        groups.setdefault(found[0] if found else condition, []).append(condition)
    kept = []
    for quantity, parts in groups.items():
        _, values = (isinstance(both := And(*parts), And) and _values(both)) or (None, S.EmptySet)
        if not values.is_empty and not values.is_FiniteSet:
            ends = (values.inf, values.sup)
            hull = Interval(*ends, *(end not in values for end in ends))
            if (gaps := hull - values).is_FiniteSet or gaps.is_empty:
                parts = [_within(quantity, hull), *(compare(quantity, "!=", x) for x in gaps)]
        kept += [part for part in parts if part is not S.true]
    return tuple(kept)


def _reduced(condition: Boolean, others: list[Boolean]) -> Boolean:
    if condition in others or _is_always_true(condition):
        return S.true
    if _is_off_the_poles(condition, others) or _follows_for_waves(condition, others):
        return S.true
    if (own := _values(condition)) is not None:
        quantity, values = own
        known = (found for other in others for found in _consequences(other))
        if sets := [its_values for its_quantity, its_values in known if its_quantity == quantity]:
            possible = reduce(Set.intersect, sets)
            if possible - values is S.EmptySet:
                return S.true
            if possible.intersect(values) is S.EmptySet:
                return S.false
        elif values in (S.EmptySet, S.Reals):
            return S(values is not S.EmptySet)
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


@lru_cache(maxsize=1024)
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
    if _is_plain_number(condition.lhs):
        condition = condition.reversed
    if not isinstance(condition, sympy.Rel) or not _is_plain_number(condition.rhs):
        return None
    quantity, values = condition.lhs, _side(condition.rel_op, condition.rhs)
    if not isinstance(quantity, sympy.Abs):
        return quantity, values
    mirrored = _side(condition.rel_op.translate(str.maketrans("<>", "><")), -condition.rhs)
    halves = values & Interval(0, S.Infinity), mirrored & Interval(-S.Infinity, 0)
    shift, inner = quantity.args[0].as_coeff_Add()
    moved = (sympy.imageset(lambda x: x - shift, half) if shift else half for half in halves)
    return inner, sympy.Union(*moved)


def _is_plain_number(value: Expr) -> bool:
    return bool(value.is_Rational or (value / sympy.pi).is_Rational)


@lru_cache(maxsize=256)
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


@lru_cache(maxsize=1024)
def _is_always_true(condition: Boolean) -> bool:
    if not isinstance(condition, sympy.Rel):
        return condition is S.true
    return has_sign(condition.lhs - condition.rhs, condition.rel_op)


def has_sign(value: Expr, relation: str) -> bool:
    """Whether ``value relation 0`` by SymPy's rules of signs, as for exp(p) != 0 or p² + 1 > 0.

    It is meant wherever the value is real, so that no square root is negative.
    """
    if any(not isinstance(call, _ELEMENTARY) for call in value.atoms(sympy.Function)):
        return False  # SymPy would take signs from unproved floating-point values
    roots = (x for x in value.atoms(sympy.Pow) if x.exp == S.Half and x.free_symbols)
    value = value.xreplace({root: sympy.Dummy(nonnegative=True) for root in roots})
    real = value.xreplace({x: sympy.Dummy(real=True) for x in value.free_symbols if not x.is_real})
    return bool(getattr(real, f"is_{_ASSUMPTIONS[relation]}"))


def _is_off_the_poles(condition: Boolean, others: list[Boolean]) -> bool:
    """Whether another condition keeps a quantity from a set such as {-1, -2, …}, or a point."""
    if (own := _excluded(condition)) is None:
        return False
    quantity, poles = own
    for other in others:
        its_quantity, more = _excluded(other) or (None, poles)
        if its_quantity == quantity and more.inf <= poles.inf and poles.sup <= more.sup:
            return True
        for its_quantity, values in _consequences(other):
            if (
                its_quantity == quantity
                and values.intersect(Interval(poles.inf, poles.sup)).is_empty
            ):
                return True
    return False


def _excluded(condition: Boolean) -> tuple[Expr, Set] | None:
    if isinstance(condition, sympy.Not) and isinstance(condition.args[0], sympy.Contains):
        quantity, poles = condition.args[0].args
        return quantity, poles
    if isinstance(condition, sympy.Ne) and condition.rhs.is_Integer:
        return condition.lhs, sympy.Range(condition.rhs, condition.rhs + 1)
    return None


def _follows_for_waves(condition: Boolean, others: list[Boolean]) -> bool:
    """Whether the others keep a formula in a sine or cosine from zero, or positive, as it says."""
    if not isinstance(condition, sympy.Ne | sympy.StrictGreaterThan | sympy.StrictLessThan):
        return False
    value = sympy.expand(condition.lhs - condition.rhs)
    if len(calls := value.atoms(sympy.cos, sympy.sin)) != 1:
        return False
    (wave,) = calls
    if not value.is_polynomial(wave) or sympy.degree(value, wave) != 1:
        return False

    def follows(x: Expr, relation: str) -> bool:
        return _reduced(solved(x, relation), others) is S.true

    if value == wave and condition.rel_op != "<" and not wave.args[0].is_number:
        turns = sympy.expand(wave.args[0] / sympy.pi + S.Half * int(isinstance(wave, sympy.cos)))
        misses = (_reduced(avoids_poles(x), others) is S.true for x in (1 - turns, 1 + turns))
        is_not_whole = condition.rel_op == "!=" and follows(turns, "!=") and all(misses)
        return is_not_whole or (follows(turns, ">") and follows(1 - turns, ">"))
    # It is linear in the wave, so it lies between its values where that is 1 and -1.
    ends = [sympy.factor(value.xreplace({wave: S(end)})) for end in (1, -1)]
    sides = {">": (1,), "<": (-1,), "!=": (1, -1)}[condition.rel_op]
    return any(all(follows(side * end, ">") for end in ends) for side in sides)
