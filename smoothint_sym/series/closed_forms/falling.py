"""A product with parameters as a series in falling powers of n, for large n."""

import sympy
from sympy import Expr, S

from smoothint_sym.series.closed_forms.convergence import growth_of, is_logarithmic
from smoothint_sym.series.closed_forms.products import INDEX, Product
from smoothint_sym.series.closed_forms.step_limit import attempted

LOG = sympy.Dummy("L")  # log n
_SMALL = sympy.Dummy("x", positive=True)  # 1/n


def series_power(coefficients: list[Expr], exponent: Expr) -> list[Expr]:
    """The coefficients of (1 + f₁x + f₂x² + …)^exponent, from F·P′ = exponent·F′·P."""
    field, (power, *f) = sympy.construct_domain([exponent, *coefficients], field=True)
    powered = [field.one]
    for j in range(1, len(f)):
        parts = (((power + 1) * i - j) * f[i] * powered[j - i] for i in range(1, j + 1))
        powered.append(sum(parts, field.zero) / j)
    return [field.to_sympy(coefficient) for coefficient in powered]


def series_product(left: list[Expr], right: list[Expr]) -> list[Expr]:
    count = min(len(left), len(right))
    return [sympy.expand(sum(left[i] * right[j - i] for i in range(j + 1))) for j in range(count)]


def polynomial_series(polynomials: dict[Expr, Expr], count: int) -> list[Expr]:
    """The first coefficients in 1/n of Π (p(n)/n^degree)^e, for monic polynomials p."""
    found = [S.One] + [S.Zero] * (count - 1)
    for base, exponent in polynomials.items():
        coefficients = [*sympy.Poly(base, INDEX).all_coeffs(), *[S.Zero] * count][:count]
        found = series_product(found, series_power(coefficients, exponent))
    return found


def falling_series(product: Product, count: int) -> tuple[Expr, list[Expr]] | None:
    """(σ, [u₀, u₁, …]) with product ~ zⁿ·wave·Σ uⱼ·n^(σ-j), for a product without factorials.

    The uⱼ may hold ``LOG``. None if a factor has no such series.
    """
    if product.factorials != 1 or (growth := growth_of(product)) is None:
        return None
    found = [product.constant * u for u in polynomial_series(product.polynomials, count)]
    for factor in sympy.Mul.make_args(product.rest) if product.rest != 1 else ():
        call, times = factor.as_base_exp()
        if (series := _series_of(call, times, count)) is None:
            return None
        found = series_product(found, series)
    return growth.power, found


def _series_of(call: Expr, times: Expr, count: int) -> list[Expr] | None:
    """The coefficients of call^times, from its leading power of n on."""
    if is_logarithmic(call):
        lead, *later = _logarithm_series(call, count)
        mark = sympy.Dummy()
        powered = series_power([S.One, *(c / mark for c in later)], times)
        return [sympy.expand_mul(c * mark**times).xreplace({mark: lead}) for c in powered]
    near = call.xreplace({INDEX: 1 / _SMALL})

    def expanded() -> list[Expr]:
        c, order = near.as_leading_term(_SMALL).as_coeff_exponent(_SMALL)
        series = sympy.expand((near / _SMALL**order).series(_SMALL, 0, count).removeO())
        relative = [x / c for x in reversed(sympy.Poly(series, _SMALL).all_coeffs())]
        return [c**times * u for u in series_power([*relative, *[S.Zero] * count][:count], times)]

    return attempted(expanded)


def _logarithm_series(call: Expr, count: int) -> list[Expr]:
    """log(mn + b), or ψ(mn + b) ~ log(mn) - Σ (-1)^k·B_k(b)/(k·(mn)^k)."""
    is_harmonic, x = isinstance(call, sympy.harmonic), sympy.Dummy()
    line = call.args[isinstance(call, sympy.polygamma)] + int(is_harmonic)
    slope, offset = line.diff(INDEX), line.subs(INDEX, 0)
    found = [LOG + sympy.log(slope) + sympy.EulerGamma * int(is_harmonic)]
    for k in range(1, count):
        top = offset**k if isinstance(call, sympy.log) else sympy.bernoulli(k, x).subs(x, offset)
        found.append(-top / (k * (-slope) ** k))
    return found
