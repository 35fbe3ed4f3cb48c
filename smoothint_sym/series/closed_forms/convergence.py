"""How fast a term with parameters grows, and for which values its series converges."""

from typing import NamedTuple

import sympy
from sympy import And, Expr, Or, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.series.closed_forms.conditions import (
    compare,
    inside_unit_interval,
    known,
    solved,
)
from smoothint_sym.series.closed_forms.products import INDEX, Product, degree_of, line_of
from smoothint_sym.series.closed_forms.step_limit import attempted

_SMALL = sympy.Dummy("x", positive=True)  # 1/n


class Growth(NamedTuple):
    """A term is about constant·zⁿ·n!^factorials·n^power·(log n)^logs, apart from its wave."""

    z: Expr
    factorials: int
    power: Expr
    logs: Expr = S.Zero


def is_logarithmic(call: Expr) -> bool:
    """Whether the call is log(n + h), H(n + h) or ψ(n + h), or one of them at a multiple of n."""
    is_harmonic = isinstance(call, sympy.harmonic) and call.args[1:] in ((), (1,))
    is_digamma = isinstance(call, sympy.polygamma) and call.args[0] == 0
    if not (is_harmonic or is_digamma or isinstance(call, sympy.log)):
        return False
    line = line_of(call.args[is_digamma])
    return line is not None and known(line[0], ">", 0)


def growth_of(product: Product) -> Growth | None:
    """None if a factor is no power of n or of log n for large n."""
    power = sympy.Add(
        *(k * (h - 1) for h, k in product.gammas.items()),
        *(degree_of(base) * exponent for base, exponent in product.polynomials.items()),
    )
    logs = S.Zero
    for factor in sympy.Mul.make_args(product.rest):
        call, times = factor.as_base_exp()
        if times.has(INDEX):
            return None
        if is_logarithmic(call):
            logs += times
        elif (order := _order_at_infinity(call, times)) is not None:
            power += order * times
        else:
            return None
    return Growth(product.z, sum(product.gammas.values()), sympy.expand(power), logs)


def _order_at_infinity(formula: Expr, times: Expr) -> Expr | None:
    """The k with formula ~ c·n^k. Where c may vanish, only a positive power is still bounded."""
    if formula.has(sympy.floor, sympy.ceiling, sympy.Abs, sympy.sign, sympy.Mod):
        return None
    if any(power.exp.has(INDEX) for power in formula.atoms(sympy.Pow)):
        return None
    near = formula.xreplace({INDEX: 1 / _SMALL})
    if (lead := attempted(lambda: near.as_leading_term(_SMALL))) is None:
        return None
    c, order = lead.as_coeff_exponent(_SMALL)
    is_safe = not c.free_symbols or (c.is_polynomial() and known(times, ">", 0))
    return -order if is_safe and not c.has(_SMALL) else None


def monomial_converges(z: Expr, s: Expr) -> Boolean:
    """Exactly when Σ zⁿ/nˢ converges."""
    if z.free_symbols and not s.free_symbols:
        return inside_unit_interval(z, known(s, ">", 0), known(s, ">", 1))
    return Or(
        inside_unit_interval(z),
        And(compare(z, "==", -1), compare(s, ">", 0)),
        And(compare(z, "==", 1), compare(s, ">", 1)),
    )


def converges_if(product: Product) -> Boolean | None:
    """A condition that is enough for the series to converge; None if its growth is unknown."""
    if (growth := growth_of(product)) is None:
        return None
    z, factorials, power, logs = growth
    if factorials:
        return S(factorials < 0)
    absolutely, falls = _falls(power + 1, logs + 1), _falls(power, logs)
    if z.free_symbols:
        has_ends = absolutely is S.true
        return inside_unit_interval(
            z, has_ends or (falls is S.true and product.wave == 1), has_ends
        )
    if not known(z**2, "==", 1):
        return inside_unit_interval(z)
    # By Dirichlet's test, it is enough that the terms fall if the sums of zⁿ·wave are bounded.
    half = sympy.sin if known(z, ">", 0) else sympy.cos
    is_odd = isinstance(product.wave, sympy.sin) and (product.wave.args[0] / INDEX).has(INDEX) == 0
    is_bounded = S.true if is_odd else compare(half(product.angle / 2), "!=", 0)
    return falls if is_bounded is S.true else Or(absolutely, And(falls, is_bounded))


def _falls(power: Expr, logs: Expr) -> Boolean:
    """A condition under which n^power·(log n)^logs tends to zero."""
    return solved(logs if known(power, "==", 0) else power, "<")


def has_limit_if(product: Product) -> Boolean | None:
    """A condition under which the product itself has a limit; None if its growth is unknown."""
    if (growth := growth_of(product)) is None:
        return None
    z, factorials, power, logs = growth
    if factorials:
        return S(factorials < 0)
    falls = _falls(power, logs)
    if not known(z**2, "==", 1):
        return inside_unit_interval(z, falls is S.true, falls is S.true)
    return S.true if (z, product.wave, power, logs) == (1, 1, 0, 0) else falls
