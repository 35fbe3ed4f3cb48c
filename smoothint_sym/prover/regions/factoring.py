"""A formula as a product, by FLINT's factoring of polynomials in its transcendental parts."""

import math
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import Expr, S

from smoothint_sym.exact.balls import rational

Quotient: TypeAlias = tuple[Any, Any]  # two polynomials without a common factor

_MAX_DEGREE = 200
_MAX_TERMS = 1500
_MAX_SPLIT_BASE = 10**6


class _TooLarge(Exception):
    pass


@lru_cache(maxsize=8192)
def factored(formula: Expr) -> Expr:
    """The formula in irreducible factors, 0 if it cancels, or itself if it is too large."""
    try:
        opened = _in_generators(formula)
        generators = sorted(_generators(opened), key=sympy.default_sort_key)
        if not generators:
            return opened
        ring = fmpq_mpoly_ctx.get(("x", len(generators)), "lex")
        top, bottom = _quotient(opened, dict(zip(generators, ring.gens(), strict=True)), ring)
    except (_TooLarge, ZeroDivisionError):
        return formula
    if top.is_zero():
        return S.Zero
    factors = []
    for polynomial, direction in ((top, 1), (bottom, -1)):
        content, parts = polynomial.factor()
        factors.append(rational(content) ** direction)
        factors += [_written(part, generators) ** (direction * int(k)) for part, k in parts]
    return sympy.Mul(*factors)


class _Generator(sympy.Function):
    """A power that SymPy is not to merge with others."""


@lru_cache(maxsize=8192)
def _in_generators(formula: Expr) -> Expr:
    """b^(2x - y + 1) as (b^x)²·(b^y)⁻¹·b, and a whole base by its primes."""
    if formula.is_Add or formula.is_Mul:
        return formula.func(*map(_in_generators, formula.args))
    if not (formula.is_Pow or formula.func is sympy.exp):
        return formula
    base, exponent = formula.args if formula.is_Pow else (sympy.E, formula.args[0])
    if exponent.is_Integer:
        return _in_generators(base) ** exponent
    is_short = base.is_Rational and base > 0 and max(base.p, base.q) <= _MAX_SPLIT_BASE
    factors = []
    for root, times in sympy.factorrat(base).items() if is_short else [(base, 1)]:
        for part in sympy.Add.make_args(sympy.expand_mul(exponent * times)):
            multiple, rest = part.as_coeff_Mul(rational=True)
            if part.is_Integer:
                factors.append(_in_generators(S(root)) ** part)
            else:
                factors.append(_Generator(root, rest / multiple.q) ** multiple.p)
    return sympy.Mul(*factors)


def _generators(formula: Expr) -> set[Expr]:
    if formula.is_Add or formula.is_Mul or formula.is_Pow:
        return set().union(*map(_generators, formula.args))
    return set() if formula.is_Rational else {formula}


def _quotient(formula: Expr, variables: dict[Expr, Any], ring: Any) -> Quotient:
    if formula.is_Rational:
        return ring.constant(fmpq(formula.p, formula.q)), ring.constant(1)
    if formula in variables:
        return variables[formula], ring.constant(1)
    if formula.is_Pow:
        top, bottom = _quotient(formula.base, variables, ring)
        k, count = abs(int(formula.exp)), max(len(top), len(bottom))
        if k > _MAX_DEGREE or math.comb(count + k - 1, k) > _MAX_TERMS:
            raise _TooLarge
        if top.is_zero() and formula.exp < 0:
            raise ZeroDivisionError
        return (top**k, bottom**k) if formula.exp > 0 else (bottom**k, top**k)

    def combined(x: Quotient, y: Quotient) -> Quotient:
        top = x[0] * y[1] + y[0] * x[1] if formula.is_Add else x[0] * y[0]
        bottom = x[1] * y[1]
        if max(len(top), len(bottom)) > _MAX_TERMS:
            raise _TooLarge
        common = top.gcd(bottom)
        return top / common, bottom / common

    return reduce(combined, (_quotient(part, variables, ring) for part in formula.args))


def _written(polynomial: Any, generators: list[Expr]) -> Expr:
    plain = [x.args[0] ** x.args[1] if isinstance(x, _Generator) else x for x in generators]
    return sympy.Add(
        *(
            sympy.Mul(rational(c), *(x ** int(k) for x, k in zip(plain, powers, strict=True) if k))
            for powers, c in polynomial.terms()
        )
    )
