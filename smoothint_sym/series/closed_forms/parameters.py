"""Closed forms for terms with free parameters, such as xⁿ/n! and 1/(n + a)².

They are tails of ζ, Φ and pFq, so they come with the conditions under which those converge.
"""

import itertools
from collections.abc import Callable
from functools import partial

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.balls import LOCK, height_bits
from smoothint_sym.language.expression import Expression
from smoothint_sym.series.closed_forms.bounded import attempted
from smoothint_sym.series.closed_forms.hypergeometric import expanded
from smoothint_sym.series.term import ClosedForm

_INDEX = sympy.Dummy("n", integer=True, positive=True)
_SAMPLES = tuple(map(sympy.Rational, ("1/17", "-3/11", "17/5", "35/4")))
_MAX_PARAMETERS = 4
_MAX_DEGREE = 12
_MAX_HEIGHT_BITS = 10
_DIGITS = 30

_Tail = tuple[Callable[[Expr], Expr], list[Boolean]]


def parametric(tree: Expression, first: int) -> ClosedForm:
    """SymPy's proposal, if it has the right values at samples of the parameters."""
    with LOCK:
        term = tree.symbolic(_INDEX)
        # One step of SymPy's may take long on long numbers, so the size is bounded too.
        degree = sum(abs(x.exp) for x in term.atoms(sympy.Pow) if x.exp.is_Integer)
        if (
            len(tree.symbols) > _MAX_PARAMETERS
            or degree > _MAX_DEGREE
            or height_bits(term) > _MAX_HEIGHT_BITS
        ):
            return ClosedForm(first)
        tail = attempted(lambda: _by_poles(term, first) or _by_ratio(term, first))
        if tail is None or S.false in tail[1]:
            return ClosedForm(first)
        remainder, conditions = tail[0], tuple(dict.fromkeys(c for c in tail[1] if c != S.true))
        for total in (attempted(lambda: _total(term, first)), remainder(S(first - 1))):
            found = ClosedForm(first, total, remainder, None, conditions)
            if total is not None and attempted(partial(_holds, found, term)):
                return found
    return ClosedForm(first)


def _by_poles(term: Expr, first: int) -> _Tail | None:
    """For zⁿ times partial fractions c/(n + h)^s."""
    z, rest = S.One, S.One
    for factor in sympy.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if (slope := exponent.diff(_INDEX)) != 0 and not (base.has(_INDEX) or slope.has(_INDEX)):
            z, factor = z * base**slope, base ** exponent.subs(_INDEX, 0)
        rest *= factor
    is_fraction = rest.is_rational_function(_INDEX)
    parts, conditions = [], []
    for part in sympy.Add.make_args(sympy.apart(rest, _INDEX) if is_fraction else rest):
        c, power = part.as_independent(_INDEX, as_Add=False)
        base, exponent = power.as_base_exp()
        if (h := _shift(base)) is None or exponent.has(_INDEX):
            return None
        parts.append((c * base.diff(_INDEX) ** exponent, -exponent, h))
        conditions += [first + h > 0] + [base.diff(_INDEX) > 0] * (not exponent.is_Integer)
        conditions += [sympy.Ne(factor, 0) for factor, _ in sympy.factor_list(sympy.denom(c))[1]]
    top, bottom = (
        (sympy.degree(x, _INDEX) for x in rest.as_numer_denom()) if is_fraction else (0, 0)
    )
    conditions.append(
        _converges(z, bottom - top if is_fraction else sympy.Min(*(s for _, s, _ in parts)))
    )

    def tail(n: Expr) -> Expr:
        return sympy.Add(*(c * _lerch(z, s, n + 1 + h) for c, s, h in parts)) * z ** (n + 1)

    return tail, conditions


def _lerch(z: Expr, s: Expr, a: Expr) -> Expr:
    if z != 1:
        return sympy.lerchphi(z, s, a, evaluate=False)
    return -sympy.polygamma(0, a, evaluate=False) if s == 1 else sympy.zeta(s, a, evaluate=False)


def _shift(line: Expr) -> Expr | None:
    """h, if this is a multiple of n + h."""
    slope = line.diff(_INDEX)
    return None if slope == 0 or slope.has(_INDEX) else line.subs(_INDEX, 0) / slope


def _converges(z: Expr, decay: Expr) -> Boolean:
    """For terms like zⁿ/n^decay."""
    return decay > int(z == 1) if z in (1, -1) else abs(z) < 1


def _ratio(term: Expr) -> tuple[Expr, list[Expr], list[Expr]] | None:
    """(z, a, b) with t(n + 1)/t(n) = z·Π(n + a)/Π(n + b)."""
    if (ratio := sympy.hypersimp(term, _INDEX)) is None:
        return None
    z, sides = S.One, []
    for direction, polynomial in zip((1, -1), sympy.cancel(ratio).as_numer_denom(), strict=True):
        shifts: list[Expr] = []
        for factor in sympy.Mul.make_args(sympy.factor(polynomial)):
            base, times = factor.as_base_exp()
            if not base.has(_INDEX):
                z *= factor**direction
            elif (h := _shift(base)) is None or times > _MAX_DEGREE:
                return None
            else:
                z, shifts = z * base.diff(_INDEX) ** (direction * times), shifts + [h] * times
        sides.append(shifts)
    return z, sides[0], sides[1]


def _series(ratio: tuple[Expr, list[Expr], list[Expr]], n: Expr) -> Expr:
    z, above, below = ratio
    return sympy.hyper([1, *(n + a for a in above)], [n + b for b in below], z)


def _by_ratio(term: Expr, first: int) -> _Tail | None:
    if (ratio := _ratio(term)) is None or len(ratio[1]) > len(ratio[2]):
        return None
    z, above, below = ratio
    conditions = [first + b > 0 for b in below]
    if len(above) == len(below):
        conditions.append(_converges(z, sum(below) - sum(above)))
    return lambda n: term.subs(_INDEX, n + 1) * _series(ratio, n + 1), conditions


def _total(term: Expr, first: int) -> Expr | None:
    """An elementary form of the whole pFq, which SymPy knows best from n = 0."""
    if not term.has(sympy.gamma, sympy.factorial, sympy.binomial, sympy.RisingFactorial):
        return None
    if first > _MAX_DEGREE or (ratio := _ratio(term)) is None:
        return None
    start = 0 if all((b <= 0) != S.true for b in ratio[2]) and term.subs(_INDEX, 0) != 0 else first
    if (whole := expanded(_series(ratio, S(start)))) is None:
        return None
    head = sympy.Add(*(term.subs(_INDEX, n) for n in range(start, first)))
    return whole * term.subs(_INDEX, start) - head


def _holds(found: ClosedForm, term: Expr) -> bool:
    """Whether the constant less R is the sum of two terms, at samples that meet the conditions."""
    symbols = sorted(term.free_symbols - {_INDEX}, key=str)
    added = term.subs(_INDEX, found.first) + term.subs(_INDEX, found.first + 1)
    whole, samples = found.partial_sum(S(found.first + 1)), []
    assert whole is not None
    for values in itertools.product(_SAMPLES, repeat=len(symbols)):
        at = {
            x: value + S(j) / 101 for j, (x, value) in enumerate(zip(symbols, values, strict=True))
        }
        if all(condition.subs(at) == S.true for condition in found.conditions):
            samples.append(at)
    pairs = (
        (x.subs(at).evalf(_DIGITS) for x in (whole, added))
        for at in samples[:: len(samples) // 3 or 1]
    )
    return bool(samples) and all(abs(x - y) < abs(y) * 1e-20 for x, y in pairs)
