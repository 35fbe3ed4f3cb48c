"""N from an observed value, for large N, by inverting the leading term's remainder."""

from collections.abc import Sequence

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError
from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.closed_forms.falling import series_power
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.monomial import Monomial
from smoothint_sym.symbolic.estimates.largest_term import decay, leader
from smoothint_sym.symbolic.estimates.monomial_expansion import TermExpansion
from smoothint_sym.symbolic.statement import Derived
from smoothint_sym.symbolic.symbols import y


def asymptotic_inverse(terms: Sequence[Monomial], limit: Expr, order: int, scale: Expr) -> Derived:
    """From the leading remainder. For z = ±1, later orders need it to be the only such term."""
    if not terms:
        raise SmoothintError("I is constant, so it has no inverse")
    first = leader(terms)
    term, w = first.term, sympy.Dummy("w")
    if first.is_tied:
        raise SmoothintError("two terms lead together, so the size of I depends on the parity of N")
    # |R(N)| of the leading term, as the observation gives it.
    offset = y - product(scale, limit)
    reach = product(sympy.Abs(offset, evaluate=False), 1 / (scale * size(term.c)))
    conditions = first.conditions
    if (term.z, term.s) == (1, 1):
        body, inner = sympy.exp(w) - S.Half, product(offset, 1 / (scale * term.c))
    elif term.z in (1, -1):
        conditions += (compare(decay(term), "!=", 0),)
        if S.false in conditions:
            raise SmoothintError("S(N) keeps to two limits, so its size does not tell N")
        is_alone = sum(known(size(other.z), "==", 1) for other in terms) == 1
        body, inner = _power_inverse(term, reach, order if is_alone else 1, w)
    else:
        rate = sympy.log(1 / size(term.z)) if term.z.is_Rational else -sympy.log(size(term.z))
        conditions += (compare(size(term.z), "<", 1),) if term.z.free_symbols else ()
        inner = sympy.log(size(term.z / (1 - term.z)) / reach, evaluate=False) / rate
        body = w
        for _ in range(order - 1):  # N = w - (s/rate)·log N, solved by iteration
            body = w - term.s / rate * sympy.log(body)
    return Derived(body, conditions, None, {w: inner})


def _power_inverse(term: Monomial, reach: Expr, order: int, w: Expr) -> tuple[Expr, Expr]:
    # |R| = A·F(1/M²)/M^p. With w = (A/|R|)^(1/p), Lagrange's formula gives
    # M = w - Σ_j [x^j] F(x)^(-(2j-1)/p) / ((2j-1)·w^(2j-1)).
    part, power = TermExpansion(term, order), decay(term)
    lead = part.coefficient(0)
    relative = [part.coefficient(j).doit() / lead for j in range(order)]
    corrections = (
        product(
            sympy.factor(series_power(relative[: j + 1], (1 - 2 * j) / power)[-1] / (2 - 4 * j)),
            w ** (1 - 2 * j),
        )
        for j in range(1, order)
    )
    inner = (2 ** (term.s - 1) * size(lead) / reach) ** (1 / power)
    return w / 2 - S.Half + sympy.Add(*corrections), inner
