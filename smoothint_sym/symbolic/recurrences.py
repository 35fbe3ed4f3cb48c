"""Proving the step R(N-1) - R(N) = a_N for a remainder in special functions.

Each function is brought to one argument by its recurrence, and then stands for an unknown:

    ζ(s, a+1) = ζ(s, a) - a^-s           Φ(z, s, a+1) = (Φ(z, s, a) - a^-s)/z
    ψ(x+1) = ψ(x) + 1/x                  log Γ(x+1) = log Γ(x) + log x
    H_(m+1)^(s) = H_m^(s) + (m+1)^-s     F(1, a; b; z) = 1 + z·(a/b)·F(1, a+1; b+1; z)

The factor of every unknown, and what is left, are elementary. The prover shows that they vanish,
or SymPy's algebra where they hold parameters.
"""

from collections import defaultdict
from typing import Any

import sympy
from sympy import Expr, S

from smoothint_sym.symbolic.bound_proofs import has_signs
from smoothint_sym.symbolic.complex_values import is_complex
from smoothint_sym.symbolic.symbols import N

_SHIFTED = (sympy.zeta, sympy.lerchphi, sympy.polygamma, sympy.loggamma, sympy.harmonic)
_GAMMAS = (sympy.gamma, sympy.factorial, sympy.binomial, sympy.RisingFactorial)
_X = sympy.Dummy("x")


class _Unproved(Exception):
    """The remainder has a form that these rules do not cover."""


def falls_by(now: Expr, before: Expr, coefficient: Expr, first: int) -> bool:
    """Whether before - now = coefficient at every whole N >= first."""
    try:
        real, wrapped = _apart(_without_real_parts(before) - _without_real_parts(now))
        parts = _by_unknown(real - coefficient)
        parts[S.One] += _from_complex(wrapped)
    except _Unproved:
        return False
    return all(_vanishes(part, first) for part in parts.values())


def _vanishes(part: Expr, first: int) -> bool:
    if part.free_symbols <= {N}:
        return part == 0 or has_signs(part, (0,), first)
    if part.has(*_GAMMAS):
        part = sympy.expand_func(part.rewrite(sympy.gamma))  # Γ(x + 1) becomes x·Γ(x)
    # SymPy does not split z^(N+k) for a symbol z, which might be zero.
    marks: dict[tuple[Expr, Expr], Expr] = defaultdict(sympy.Dummy)
    split = {}
    for power in part.atoms(sympy.Pow):
        shift, moving = power.exp.as_coeff_Add()
        if moving != 0:
            split[power] = marks[power.base, moving] * power.base**shift
    return bool(sympy.expand(part.xreplace(split).as_numer_denom()[0]) == 0)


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


def _by_unknown(expression: Expr) -> dict[Expr, Expr]:
    """The factor of each unknown after the recurrences, and under the key 1 the rest."""
    unknowns: dict[tuple[Any, ...], Expr] = {}
    series = sorted(
        expression.atoms(sympy.hyper), key=lambda f: -sympy.Add(*f.ap, *f.bq).as_coeff_Add()[0]
    )
    calls = (call for call in (*sympy.ordered(expression.atoms(*_SHIFTED)), *series) if call.has(N))
    reduced = expression.xreplace({call: _reduced(call, unknowns) for call in calls})
    parts: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for term in _summands(reduced):
        factor, unknown = (
            term.as_independent(*unknowns.values(), as_Add=False) if unknowns else (term, S.One)
        )
        parts[unknown] += factor
    return parts


def _reduced(call: Expr, unknowns: dict[tuple[Any, ...], Expr]) -> Expr:
    if isinstance(call, sympy.hyper):
        return _reduced_series(call, unknowns)
    if isinstance(call, sympy.harmonic):
        x, fixed = call.args[0] + 1, (*call.args[1:], S.One)[:1]
    else:
        x, fixed = sympy.expand(call.args[-1]), call.args[:-1]
    # Of the arguments a whole step apart, the first one met is the unknown's.
    kin = (key for key in unknowns if key[:2] == (call.func, fixed) and (x - key[2]).is_Integer)
    key = next(kin, (call.func, fixed, x))
    value, base = unknowns.setdefault(key, sympy.Dummy()), key[2]
    for j in range(x - base):
        factor, term = _recurrence(call, fixed, base + j)
        value = factor * value + term
    for j in range(-1, x - base - 1, -1):
        factor, term = _recurrence(call, fixed, base + j)
        value = (value - term) / factor
    return value


def _recurrence(call: Expr, fixed: tuple[Expr, ...], x: Expr) -> tuple[Expr, Expr]:
    """(p, q) with f(x + 1) = p·f(x) + q."""
    if isinstance(call, sympy.lerchphi):
        return 1 / fixed[0], -(x ** -fixed[1]) / fixed[0]
    if isinstance(call, sympy.polygamma):
        return S.One, (-1) ** fixed[0] * sympy.factorial(fixed[0]) * x ** (-fixed[0] - 1)
    if isinstance(call, sympy.loggamma):
        return S.One, sympy.log(x)
    return S.One, x ** -fixed[0] * (1 if isinstance(call, sympy.harmonic) else -1)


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
        parts = _by_unknown(inside)
        rest = parts.pop(S.One, S.Zero)
        if any(sympy.expand(factor) != 0 for factor in parts.values()):
            raise _Unproved
        if root is None:
            total += _real_part(rest)
        else:
            by_polynomial[root.poly][root] = rest
    return total + sympy.Add(*(_over_roots(*item) for item in by_polynomial.items()))


def _real_part(value: Expr) -> Expr:
    index = sympy.Dummy(integer=True)

    def real(term: Expr) -> Expr:
        factor, call = term.as_independent(sympy.log, as_Add=False)
        if isinstance(call, sympy.log) and not is_complex(factor):
            x, y = call.args[0].as_real_imag()
            return factor * sympy.log(x**2 + y**2) / 2
        return sympy.powsimp(term).as_real_imag()[0]

    return sympy.Add(*map(real, _summands(value.xreplace({N: index})))).xreplace({index: N})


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
