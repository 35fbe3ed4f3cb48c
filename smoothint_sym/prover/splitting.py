"""Arctangents, and sums of fractions or logarithms, split into parts that no identity links."""

from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.language import expression as e
from smoothint_sym.language.functions import GAMMA, LOG
from smoothint_sym.language.functions.waves import ATAN
from smoothint_sym.prover.series_nodes import Remainder, Series
from smoothint_sym.series.algebra.form import Kind
from smoothint_sym.series.algebra.reading import read
from smoothint_sym.series.family import family_of

_MAX_PARTS = 60
_MAX_SHIFT = 100
_MAX_DEGREE = 8
_X = sympy.Dummy("x")


def by_poles(node: Remainder) -> e.Expression | None:
    """The remainder of (±1)ⁿ·P(n)/Q(n) through those of (±1)ⁿ/(n + x)^s at N + k, 0 <= x < 1."""
    reading, m = read(node.term.tree, 1), node.step
    if reading is None or len(reading.form) != 1:
        return None
    ((shape, function),) = reading.form
    z, factors = shape.z, function.factors
    if shape.powers or z not in (1, -1) or not -function.degree > 0:
        return None
    is_small = all(f.degree == 1 and f[0].is_Rational and abs(f[0]) < _MAX_SHIFT for f in factors)
    if not is_small or function.bottom.degree * m > _MAX_PARTS:
        return None
    parts: list[e.Expression] = []
    for top, factor, s in function.partial_fractions():
        if (z, s) == (1, 1):  # R is -log(mN) + o(1), and the parts add up to -log N + o(1)
            parts.append(e.Constant(-top[0] * sympy.log(m)))
        for r in range(node.shift + 1, node.shift + 1 + m):  # n = m·j + r, with j >= N
            whole, x = divmod((r + factor[0]) / m, S.One)
            c = top[0] * z**r * z ** (m * whole) / m**s
            parts.append(_simple_remainder(z**m, x, s, int(whole) - 1) * c)
    return e.Sum(tuple(parts))


@lru_cache(maxsize=256)
def _simple_remainder(z: Expr, x: Expr, s: int, shift: int) -> e.Expression:
    (term,) = family_of(e.Geometric(z) * (e.N + x) ** -s, "").terms
    c, normalised = term.normalised
    return Remainder(normalised, shift) * c


def by_gammas(node: Series) -> e.Expression | None:
    """A partial sum of terms c + Σ c_j·log(n + h_j), such as a product gives, through log Γ."""
    first = max(node.family.first_index, 1)
    if node.kind != "S" or (reading := read(node.family.formula, first)) is None:
        return None
    index, parts = e.N.reindexed(node.step, node.shift), []
    for shape, function in reading.form:
        if shape.z != 1 or function.factors or function.degree or len(shape.powers) > 1:
            return None
        atom, k = next(iter(shape.powers), (None, 1))
        if atom and (atom.kind, atom.of.degree, k) != (Kind.LOG, 1, 1):
            return None
        parts.append((atom and atom.of[0], function.top.lead))
    if all(h is None for h, _ in parts):
        return None

    def rise(x: e.Expression) -> e.Expression:
        return e.Sum(tuple((x if h is None else LOG(GAMMA(x + (h + 1)))) * c for h, c in parts))

    at_first = Series("S", node.family).exact_at(first) - rise(e.N).exact_at(first)
    return rise(index) + at_first


def by_gaussian_factors(x: e.Expression) -> e.Expression | None:
    """atan(p/q) = arg(q + ip) up to a multiple of π, as the sum of the arguments of its factors.

    The two sides have the same limit, so the multiple is zero for large N.
    """
    if not all(isinstance(y, e.Constant | e.Index | e.Sum | e.Product | e.Power) for y in x.walk()):
        return None
    function = x.symbolic(_X)
    if any(not (atom.is_Rational or atom == _X) for atom in function.atoms()):
        return None
    powers = [power.exp for power in function.atoms(sympy.Pow)]
    if function.atoms(sympy.Function) or not all(k.is_Integer and abs(k) <= 4 for k in powers):
        return None
    p, q = (sympy.Poly(part, _X) for part in sympy.fraction(sympy.cancel(function)))
    if p.is_zero or max(p.degree(), q.degree()) > _MAX_DEGREE:
        return None
    ratio, excess = p.LC() / q.LC(), p.degree() - q.degree()
    limit = sympy.sign(ratio) * sympy.pi / 2 if excess > 0 else S.Zero
    parts = [ATAN(e.Constant(ratio)) if excess == 0 else e.Constant(limit)]
    whole = sympy.Poly(q.as_expr() + sympy.I * p.as_expr(), _X, domain=sympy.QQ_I)
    for factor, times in whole.factor_list()[1]:
        u, v = zip(*(c.as_real_imag() for c in factor.monic().all_coeffs()), strict=True)
        if side := next((sympy.sign(c) for c in v if c != 0), 0):
            parts.append(ATAN(_polynomial([c * side for c in v]) / _polynomial(u)) * (times * side))
    return e.Sum(tuple(parts))


def _polynomial(coefficients: list[Expr] | tuple[Expr, ...]) -> e.Expression:
    return e.Sum(tuple(e.N**k * c for k, c in enumerate(reversed(coefficients)) if c != 0))
