"""Division with remainder and partial fractions in one symbol. All other atoms are coefficients."""

import sympy

from smoothint_sym.algebra.form import NormalForm
from smoothint_sym.deadline import checkpoint

PartialFraction = tuple[NormalForm, NormalForm, int]


def divided(x: NormalForm, y: NormalForm, symbol: sympy.Symbol) -> tuple[NormalForm, NormalForm]:
    """The quotient and the remainder of two polynomials in the symbol."""
    lead, degree = y.coefficients(symbol)[-1], y.degree(symbol)
    quotient = x * 0
    while (excess := x.degree(symbol) - degree) >= 0:
        checkpoint()
        term = x.coefficients(symbol)[-1] / lead * symbol**excess
        quotient, x = quotient + term, x - term * y
    return quotient, x


def partial_fractions(
    function: NormalForm, symbol: sympy.Symbol
) -> tuple[NormalForm, list[PartialFraction]]:
    """(P, [(A, f, k), …]) with function = P + Σ A/f^k, each f irreducible and deg A < deg f.

    This holds where the denominators of the coefficients are not zero, as where two f coincide.
    """
    top, bottom = function.numerator, function.denominator
    polynomial, top = divided(top, bottom, symbol)
    fractions = []
    for factor, times in bottom.factors()[1]:
        if factor.degree(symbol) == 0:
            continue
        modulus = factor**times
        inverse = _inverse_modulo(bottom / modulus, modulus, symbol)
        rest = divided(top * inverse, modulus, symbol)[1]
        for k in range(times, 0, -1):
            rest, digit = divided(rest, factor, symbol)
            if not digit.is_zero:
                fractions.append((digit, factor, k))
    return polynomial, fractions


def _inverse_modulo(x: NormalForm, modulus: NormalForm, symbol: sympy.Symbol) -> NormalForm:
    """By Euclid's algorithm, for polynomials without a common factor."""
    before, now = modulus, divided(x, modulus, symbol)[1]
    multiple_before, multiple = x * 0, x**0
    while now.degree(symbol) > 0:
        quotient, rest = divided(before, now, symbol)
        before, now = now, rest
        multiple_before, multiple = multiple, multiple_before - quotient * multiple
    return multiple / now
