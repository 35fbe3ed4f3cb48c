"""Proving the step R(N-1) - R(N) = a_N for a remainder in special functions.

Each function is brought to one argument by the shift rule in its record, and then stands for an
unknown. For pFq that rule is F(1, a; b; z) = 1 + z·(a/b)·F(1, a+1; b+1; z). The normal form shows
that what is left vanishes. It applies most rules itself, but not inside a real part.
"""

from collections import defaultdict
from typing import Any

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import normal_form
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.language.functions import call_of
from smoothint_sym.series.closed_forms.products import INDEX as N
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.splitting import split_up
from smoothint_sym.series.closed_forms.telescoping import is_zero

_SHIFTED = (sympy.zeta, sympy.lerchphi, sympy.polygamma, sympy.loggamma, sympy.harmonic)
_X = sympy.Dummy("x")


class _Unproved(SmoothintError):
    """The remainder has a form that these rules do not cover."""


def falls_by(now: Expr, before: Expr, coefficient: Expr, first: int, index: Expr) -> bool:
    """Whether before - now = coefficient at every whole index >= first where all have values."""
    now, before, coefficient = (replaced(x, {index: N}) for x in (now, before, coefficient))
    with suppress_undecided(SmoothintError):
        real, wrapped = _apart(_without_real_parts(before) - _without_real_parts(now))
        return _vanishes(_with_series_reduced(real) - coefficient + _from_complex(wrapped), first)
    return False


def is_complex(expression: Expr) -> bool:
    return bool(expression.has(sympy.I, sympy.CRootOf))


def _vanishes(part: Expr, first: int) -> bool:
    """The index is declared to start at ``first``, which lets logarithms and roots be split."""
    part = split_up(part, first)
    later = replaced(part, {N: first + sympy.Dummy(integer=True, nonnegative=True)})
    return is_zero(part) or normal_form(later).is_zero


def _without_real_parts(formula: Expr) -> Expr:
    """A real recurrence holds for real parts too, as for Re Φ(z, s, a) at z > 1."""
    calls = (call for call in formula.atoms(sympy.re) if not is_complex(call))
    return formula.xreplace({call: call.args[0] for call in calls})


def _apart(difference: Expr) -> tuple[Expr, dict[Expr | None, Expr]]:
    """The plain part, and what stands in real parts, by the root of a polynomial that it holds."""
    real = []
    wrapped: dict[Expr | None, Expr] = defaultdict(lambda: S.Zero)
    for term in _summands(difference):
        if not (is_complex(term) and term.has(N)):
            real.append(term)
            continue
        calls = [f for f in sympy.Mul.make_args(term) if isinstance(f, sympy.re | sympy.im)]
        roots = term.atoms(sympy.CRootOf)
        if len(calls) > 1 or len(roots) > 1 or (calls and is_complex(term / calls[0])):
            raise _Unproved
        root = next(iter(roots), None)
        if calls:  # Im x = Re(-ix)
            turn = -sympy.I if isinstance(calls[0], sympy.im) else S.One
            term = term / calls[0] * calls[0].args[0] * turn
        elif root is None or not root.is_real:
            raise _Unproved
        wrapped[root] += _unevaluated(term, {root: _X}) if root else term
    return sympy.Add(*real), wrapped


def _unevaluated(expression: Expr, values: dict[Expr, Expr]) -> Expr:
    if expression in values or not expression.args or not expression.has(*values):
        return values.get(expression, expression)
    parts = (_unevaluated(part, values) for part in expression.args)
    return expression.func(*parts, evaluate=not isinstance(expression, _SHIFTED))


def _summands(expression: Expr) -> list[Expr]:
    """With products multiplied out, but nothing changed inside a function or a power."""
    if expression.is_Add:
        return [term for part in expression.args for term in _summands(part)]
    found = [S.One]
    for factor in sympy.Mul.make_args(expression):
        is_open = factor.is_Add and factor.has(N, sympy.Dummy)
        found = [a * b for a in found for b in (_summands(factor) if is_open else [factor])]
    return found


def _with_series_reduced(formula: Expr) -> Expr:
    """With an unknown for each pFq, and with each log Γ brought to one argument."""
    unknowns: dict[tuple[Any, ...], Expr] = {}
    series = sorted(
        (f for f in formula.atoms(sympy.hyper) if f.has(N)),
        key=lambda f: -sympy.Add(*f.ap, *f.bq).as_coeff_Add()[0],
    )
    values = {call: _reduced_series(call, unknowns) for call in series}
    return _by_one_argument(formula.xreplace(values), (sympy.loggamma,))


def _by_one_argument(formula: Expr, functions: tuple[type, ...]) -> Expr:
    """With an unknown for each of these functions at its highest argument, and at no other."""
    values = {}
    unknowns: dict[tuple[Any, ...], Expr] = {}
    calls = [call for call in sympy.ordered(formula.atoms(*functions)) if call.has(N)]
    for call in calls:
        found = call_of(call)
        if found is None or (shift := found[0].shift) is None:
            raise _Unproved
        *fixed, x = found[1]
        kin = (f for f in calls if (f.func, f.args[:-1]) == (call.func, call.args[:-1]))
        steps = max(gap for f in kin if (gap := sympy.expand(f.args[-1] - x)).is_Integer)
        value = unknowns.setdefault((found[0], *fixed, sympy.expand(x + steps)), sympy.Dummy())
        for j in reversed(range(steps)):
            value = shift(value, *fixed, sympy.expand(x + j))
        values[call] = value
    return formula.xreplace(values)


def _elementary(formula: Expr) -> Expr:
    """A complex formula whose special functions cancel, without them."""
    shifted = _by_one_argument(formula, (sympy.zeta, sympy.lerchphi, sympy.polygamma))
    terms = _summands(_with_series_reduced(shifted))
    special = [term for term in terms if term.free_symbols - formula.free_symbols]
    if sympy.expand(sympy.Add(*special)) != 0:
        raise _Unproved
    return sympy.Add(*(term for term in terms if term not in special))


def _reduced_series(call: Expr, unknowns: dict[tuple[Any, ...], Expr]) -> Expr:
    above, below = [a for a in call.ap if a != 1], list(call.bq)
    if len(above) != len(call.ap) - 1:
        raise _Unproved

    def key(shift: int) -> tuple[Any, ...]:
        moved = (tuple(sorted((x + shift for x in part), key=str)) for part in (above, below))
        return sympy.hyper, call.argument, *moved

    def ratio(shift: int) -> Expr:
        top, bottom = (sympy.Mul(*(x + shift for x in part)) for part in (above, below))
        return call.argument * top / bottom

    if key(1) in unknowns:
        return 1 + ratio(0) * unknowns[key(1)]
    # The later series comes first and is the unknown,
    # so that nothing is divided by a parameter that may vanish.
    return unknowns.setdefault(key(0), sympy.Dummy())


def _from_complex(wrapped: dict[Expr | None, Expr]) -> Expr:
    """The real parts, as an elementary function of N."""
    total = S.Zero
    by_polynomial: dict[sympy.Poly, dict[Expr, Expr]] = defaultdict(dict)
    for root, inside in wrapped.items():
        rest = _elementary(inside)
        if root is None:
            total += _real_part(rest)
        else:
            by_polynomial[root.poly][root] = rest
    return total + sympy.Add(*(_over_roots(*item) for item in by_polynomial.items()))


def _real_part(value: Expr) -> Expr:
    reals = {x: sympy.Dummy(real=True) for x in value.free_symbols}
    reals[N] = sympy.Dummy(integer=True)

    def real(term: Expr) -> Expr:
        factor, call = term.as_independent(sympy.log, as_Add=False)
        if isinstance(call, sympy.log) and not is_complex(factor):
            x, y = call.args[0].as_real_imag()
            return factor * sympy.log(x**2 + y**2) / 2
        return sympy.powsimp(term).as_real_imag()[0]

    total = sympy.Add(*map(real, _summands(value.xreplace(reals))))
    return total.xreplace({dummy: x for x, dummy in reals.items()})


def _over_roots(polynomial: sympy.Poly, parts: dict[Expr, Expr]) -> Expr:
    """Σ g(α) over all roots α of f, given as g at the real ones and 2·Re g at one of each pair."""
    shares = [part / (1 if root.is_real else 2) for root, part in parts.items()]
    met = {other for root in parts for other in (root, root.conjugate())}
    is_whole = len(met) == polynomial.degree() == sum(2 - bool(root.is_real) for root in parts)
    if not is_whole or any(sympy.expand(share - shares[0], denom=False) != 0 for share in shares):
        raise _Unproved
    f, total = polynomial.as_expr(_X), S.Zero
    for term in _summands(shares[0]):
        front, moving = term.as_independent(_X, as_Add=False)
        top, pole = moving.as_independent(N, as_Add=False)
        base, exponent = pole.as_base_exp()
        if top == 1 and pole == sympy.log(N - _X):
            total += front * sympy.log(polynomial.monic().as_expr(N))
        elif base == N - _X and exponent.is_Integer and exponent < 0 and top.is_polynomial(_X):
            # Σ c(α)/(N - α) = (c·f′ mod f)(N)/f(N), and higher powers are its derivatives.
            simple = (sympy.rem(top * f.diff(_X), f, _X) / f).xreplace({_X: N})
            order = -exponent - 1
            total += front * (-1) ** order * simple.diff(N, order) / sympy.factorial(order)
        else:
            raise _Unproved
    return total
