"""A formula's Sum: term by term if it is short or falls geometrically, and else as a series."""

from collections.abc import Callable

import sympy
from flint import arb, ctx
from sympy import Expr
from sympy.core.function import Application

from smoothint_sym.errors import SmoothintError, quoted, suppress_undecided
from smoothint_sym.exact.balls import Inert, plus_minus, working_precision
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language import inputs
from smoothint_sym.language.expression import Expression
from smoothint_sym.numeric import exact
from smoothint_sym.series.family import Family, constant_part, family_of, require_convergent
from smoothint_sym.symbolic.summand import Held, majorant, tree_of, value_at

MAX_TERMS = 50_000
_FEW_TERMS = 2000
_MAX_WRITTEN_TERMS = 60
_TERMS_BETWEEN_CHECKS = 16

_INDEX = sympy.Dummy("n")


class Summed(Inert):
    """Σ summand over first <= n <= last. The summand is held as a Lambda of n."""

    def enclose(self) -> arb:
        function, first, last = self.args
        (index,), summand = function.args
        total, is_endless = arb(0), last is sympy.oo
        for at in range(int(first), int(first) + MAX_TERMS if is_endless else int(last) + 1):
            if is_endless and at > first and (at - int(first)) % _TERMS_BETWEEN_CHECKS == 0:
                start, ratio = majorant(summand, index, at)
                rest = start / (1 - ratio)
                scale = arb(1) if total.is_zero() else total.abs_upper()
                if ratio < 1 and rest <= scale * arb(2) ** -ctx.prec:
                    return total + plus_minus(rest)
            total += value_at(summand, index, at)
            if not total.is_finite():
                return total
        if is_endless:
            raise SmoothintError(f"an infinite sum does not settle within {MAX_TERMS} terms")
        return total


def constant(
    total: Expr,
    values: dict[Expr, Expr],
    convert: Callable[[dict[Expr, Expr], Expr], Expr],
    written: bool,
) -> Expr:
    """The Sum as a constant. ``convert(values, part)`` does that for a part without the index."""
    if len(total.limits) != 1:
        raise SmoothintError("a multiple sum cannot be evaluated")
    index, first, last = total.limits[0]
    first, last = convert(values, first), last if last is sympy.oo else convert(values, last)
    if not (first.is_Integer and (last is sympy.oo or (last.is_Integer and last >= first - 1))):
        raise SmoothintError("the limits of a sum must be whole numbers, in rising order")
    if last - first < (_MAX_WRITTEN_TERMS if written else 0):
        places = map(sympy.Integer, range(first, last + 1))
        return sympy.Add(*(convert(values | {index: at}, total.function) for at in places))

    def prepared(part: Expr) -> Expr:
        if part == index:
            return _INDEX
        if not part.has(index):
            found = convert(values, part)
            return found if found.is_Integer else Held(found)
        if not (part.is_Add or part.is_Mul or part.is_Pow or isinstance(part, Application)):
            raise SmoothintError(f"cannot sum {quoted(part)}")
        parts = [prepared(argument) for argument in part.args]
        if part.is_Mul and 0 in parts:
            return sympy.S.Zero
        return part.func(*parts, evaluate=part.is_Add)

    summand = prepared(total.function)
    if summand == 0:
        return summand
    if _is_quick(summand, first, last):
        return Summed(sympy.Lambda(_INDEX, summand), first, last)
    series = _series(
        tree_of(summand, _INDEX), inputs.index(first, "a sum's start", -MAX_TERMS), last
    )
    if last is sympy.oo:
        require_convergent(series)
    if series.first_index != first:
        return sympy.Add(*(term.exact_remainder(int(first) - 1) for term in series.terms))
    if last is sympy.oo:
        return constant_part(series)
    return exact.partial_sum(series, inputs.index(last, "a sum's end", int(first) - 1))


def _series(tree: Expression, first: int, last: Expr) -> Family:
    """The family to sum. A far tail is taken as the remainder of a series that starts early."""
    for early in (1, 3) if last is sympy.oo and first > _FEW_TERMS else ():
        with suppress_undecided(SmoothintError):
            return family_of(tree, "", early)
    return family_of(tree, "", first)


def _is_quick(summand: Expr, first: Expr, last: Expr) -> bool:
    """Whether to add the terms one by one. Otherwise the sum is taken as a family's."""
    if last is not sympy.oo and last - first < (
        MAX_TERMS if summand.has(sympy.exp) else _FEW_TERMS
    ):
        return True
    if summand.has(sympy.erfc, sympy.hermite):  # no family has these
        if last is not sympy.oo:
            raise SmoothintError(f"such a sum may have at most {MAX_TERMS} terms")
        return True
    with working_precision(64):
        start, ratio = majorant(summand, _INDEX, int(first) + _FEW_TERMS)
        return last is sympy.oo and start.is_finite() and ratio < 0.95


def hypergeometric_as_sum(above: list[Expr], below: list[Expr], z: Expr) -> Expr:
    """pFq as a Sum. Large parameters become a late first index, where the expansion is quick."""
    if is_zero(z):
        return sympy.S.One
    above, below = (above, [*below, sympy.S.One])
    for parameter in list(below):
        if parameter in above:
            above.remove(parameter)
            below.remove(parameter)
    first, index = max(min(map(floor_of, above + below), default=0) - 1, 0), sympy.Dummy()

    def term(at: Expr) -> Expr:
        def rising(x: Expr) -> Expr:
            return sympy.RisingFactorial(x - first, at, evaluate=False)

        quotient = sympy.Mul(*map(rising, above)) / sympy.Mul(*map(rising, below))
        return sympy.Mul(sympy.Pow(z, at, evaluate=False), quotient, evaluate=False)

    divisor = sympy.Pow(term(sympy.Integer(first)), -1, evaluate=False)
    return sympy.Mul(sympy.Sum(term(index), (index, first, sympy.oo)), divisor, evaluate=False)


def limit_as_sum(limit: Expr) -> Expr:
    """lim (Σ_{n<=m} aₙ + g(m)) as a convergent Sum, by telescoping g."""
    sequence, m, end = limit.args[:3]
    heads = [part for part in sequence.atoms(sympy.Sum) if part.limits[0][2] == m]
    if end is not sympy.oo or len(heads) != 1 or not heads[0].limits[0][1].is_Integer:
        raise SmoothintError(f"cannot evaluate the limit {quoted(limit)}")
    (head,), mark = heads, sympy.Dummy()
    marked = sequence.xreplace({head: mark})
    factor, rest = marked.diff(mark), marked.xreplace({mark: sympy.S.Zero})
    if factor.has(m, mark):
        raise SmoothintError(f"cannot evaluate the limit {quoted(limit)}")
    index, first, _ = head.limits[0]
    at = sympy.Integer(max(first, 3))  # from here log log n has a value
    step = factor * head.function + rest.xreplace({m: index}) - rest.xreplace({m: index - 1})
    return sequence.xreplace({m: at}) + sympy.Sum(step, (index, at + 1, sympy.oo))
