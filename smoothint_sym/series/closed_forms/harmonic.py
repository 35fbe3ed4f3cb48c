"""Euler sums: the constants of Σ zⁿ·Hₙ·P(n)/Q(n), where the roots of Q are whole."""

from collections.abc import Callable

import sympy
from sympy import Expr, S

from smoothint_sym.exact.polylog import polylog
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import DIGAMMA
from smoothint_sym.series.algebra.polynomial import Unsuited
from smoothint_sym.series.algebra.reading import read

_MAX_SHIFT = 12
_MAX_POWER = 30


def harmonic_constant(
    tree: e.Expression, first: int, constant_of: Callable[[e.Expression], Expr | None]
) -> Expr | None:
    """R(first - 1) of a term A(n) + B(n)·Hₙ. ``constant_of`` gives that of a term without Hₙ."""
    if first > _MAX_SHIFT or _degree(tree) != 1:
        return None
    plain, at_one = (_with_harmonic(tree, h) for h in (0, 1))
    if (reading := read(at_one - plain, first)) is None:
        return None
    total, rest = S.Zero, [plain]
    for shape, function in reading.form:
        if (z := shape.z) is None or shape.powers or function.degree > 0:
            return None
        parts = [(top[0], factor, s) for top, factor, s in function.partial_fractions()]
        if any(factor.degree > 1 for _, factor, _ in parts):
            return None
        shifted = [(c, factor[0], s) for c, factor, s in parts]
        for c, h, s in shifted + [(function.top.lead, S.Zero, 0)] * (function.degree == 0):
            if not (h.is_Integer and -first < h <= _MAX_SHIFT):
                return None
            head = sympy.Add(*(z**n * sympy.harmonic(n) / S(n) ** s for n in range(1, first + h)))
            total += c * z**-h * (_euler_sum(z, s) - head)
            rest.append(e.Geometric(z) * (e.N + h) ** -s * _harmonic_step(int(h)) * -c)
    other = constant_of(e.Sum(tuple(rest)))
    return None if other is None else total + other


def _euler_sum(z: Expr, s: int) -> Expr:
    """Σ zⁿ·Hₙ/nˢ over n >= 1. For z = s = 1, the constant term of (H² + H⁽²⁾)/2."""

    def zeta(order: int) -> Expr:
        return polylog(S(order), S.One)

    if z == 1 and 1 < s <= _MAX_POWER:
        products = sympy.Add(*(zeta(k + 1) * zeta(s - k) for k in range(1, s - 1)))
        return ((s + 2) * zeta(s + 1) - products) / 2
    if (z, s) == (1, 1):
        return (sympy.EulerGamma**2 + zeta(2)) / 2
    if (z, s) == (-1, 2):
        return -5 * zeta(3) / 8
    if s == 0 and sign(1 - z**2) > 0:
        return -sympy.log(1 - z) / (1 - z)
    if s == 1 and sign(1 - z**2) >= 0:
        return polylog(S(2), z) + sympy.log(1 - z) ** 2 / 2
    raise Unsuited


def _harmonic_step(h: int) -> e.Expression:
    """H(n + h) - H(n)."""
    steps = range(1, h + 1) if h > 0 else range(h + 1, 1)
    return e.Sum(tuple((1 if h > 0 else -1) / (e.N + j) for j in steps))


def _shift(node: e.Expression) -> int | None:
    """The h for which the node is ψ(n + h + 1) = H(n + h) - γ."""
    is_digamma = isinstance(node, Call) and node.function is DIGAMMA
    slope, offset = (is_digamma and e.line_of(node.children[0])) or (0, S.Zero)
    return (
        int(offset) - 1 if slope == 1 and offset.is_Integer and abs(offset) < _MAX_SHIFT else None
    )


def _degree(node: e.Expression) -> int:
    """In Hₙ; 2 also stands for anything that is not a polynomial in it."""
    if _shift(node) is not None:
        return 1
    degrees = [_degree(part) for part in node.children]
    if isinstance(node, e.Sum | Defined):
        return max(degrees, default=0)
    return sum(degrees) if isinstance(node, e.Product) else 2 * any(degrees)


def _with_harmonic(tree: e.Expression, value: int) -> e.Expression:
    for node in set(tree.walk()):
        if (h := _shift(node)) is not None:
            tree = tree.replaced(node, _harmonic_step(h) + (value - sympy.EulerGamma))
    return tree
