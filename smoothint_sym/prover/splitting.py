"""Arctangents, and sums of fractions or logarithms, split into parts that no identity links."""

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, normal_form, partial_fractions
from smoothint_sym.algebra.trees import form_of_tree
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call
from smoothint_sym.language.functions import DIGAMMA, GAMMA, LOG
from smoothint_sym.language.functions.hurwitz import HURWITZ
from smoothint_sym.language.functions.waves import ATAN
from smoothint_sym.prover.series_nodes import Remainder, Series
from smoothint_sym.summation.arctangents import gaussian_factors, tangent_fraction

_MAX_POLES = 60
_X = sympy.Dummy("x")
_M = sympy.Dummy("m", integer=True, positive=True)


def by_poles(node: Remainder) -> e.Expression | None:
    """The remainder of (±1)ⁿ·P(n)/Q(n) with rational roots of Q, through ψ and ζ(s, x)."""
    if (form := _form(node.term.tree)) is None:
        return None
    alternates = not form.is_rational_in(_M)
    function = form * S.NegativeOne**_M if alternates else form
    if not function.is_rational_in(_M) or function.degree(_M) >= 0:
        return None
    factors = function.denominator.factors()[1]
    is_plain = all(f.degree(_M) == 0 or (f.degree(_M), f.atoms) == (1, [_M]) for f, _ in factors)
    if not is_plain or function.denominator.degree(_M) > _MAX_POLES:
        return None
    parts = []
    for top, factor, s in partial_fractions(function, _M)[1]:
        offset, slope = factor.coefficients(_M)
        x = e.N * node.step + ((offset / slope).expression() + node.shift + 1)  # the first n + h
        tail = (_zeta(s, x * S.Half) - _zeta(s, (x + 1) * S.Half)) * S.Half**s
        parts.append((tail if alternates else _zeta(s, x)) * (top / slope**s).expression())
    first_sign = e.PARITY.reindexed(node.step, node.shift + 1)
    return e.Sum(tuple(parts)) * first_sign if alternates else e.Sum(tuple(parts))


def _zeta(s: int, x: e.Expression) -> e.Expression:
    """The remainder of 1/n is -log N + o(1), and so is -ψ(N + h)."""
    return -DIGAMMA(x) if s == 1 else HURWITZ(e.expression(s), x)


def by_gammas(node: Series) -> e.Expression | None:
    """A partial sum of terms c + Σ c_j·log(n + h_j), such as a product gives, through log Γ."""
    first, term = max(node.family.first_index, 1), node.family.formula
    if node.kind != "S" or not all(t.has_expansion for t in node.family.terms):
        return None
    if not any(isinstance(x, Call) and x.function is LOG for x in term.walk()):
        return None
    if (form := _form(term.reindexed(1, first - 1))) is None or _M in form.denominator.symbols:
        return None
    logarithms = [atom for atom in form.atoms if atom.has(_M)]
    lines = [normal_form(x.args[0]) for x in logarithms if isinstance(x, sympy.log)]
    if len(lines) < len(logarithms) or not all(map(_is_line, lines)):
        return None
    coefficients = form.collected(logarithms)
    if not lines or any(sum(powers) > 1 for powers in coefficients):
        return None

    def rise(n: e.Expression) -> e.Expression:
        """Σ log(a·m + b) up to m = n - first + 1 is n·log a + log Γ(m + 1 + b/a) + a constant."""
        parts = []
        for powers, c in coefficients.items():
            part = n
            if any(powers):
                b, a = (x.expression() for x in lines[powers.index(1)].coefficients(_M))
                part = n * sympy.log(a) + LOG(GAMMA(n + (b / a + 2 - first)))
            parts.append(part * c.expression())
        return e.Sum(tuple(parts))

    at_first = Series("S", node.family).exact_at(first) - rise(e.N).exact_at(first)
    return rise(e.N.reindexed(node.step, node.shift)) + at_first


def _is_line(x: NormalForm) -> bool:
    return x.is_polynomial_in(_M) and x.degree(_M) == 1


def _form(term: e.Expression) -> NormalForm | None:
    with suppress_undecided(SmoothintError):
        return None if (found := form_of_tree(term, _M)).conditions else found
    return None


def by_gaussian_factors(x: e.Expression) -> e.Expression | None:
    """atan(p/q) = arg(q + ip) up to a multiple of π, as the sum of the arguments of its factors.

    The two sides have the same limit, so the multiple is zero for large N.
    """
    if not all(isinstance(y, e.Constant | e.Index | e.Sum | e.Product | e.Power) for y in x.walk()):
        return None
    fraction = tangent_fraction(sympy.atan(x.symbolic(_X), evaluate=False), _X)
    if fraction is None or fraction[0].is_zero:
        return None
    p, q = fraction
    ratio, excess = p.LC() / q.LC(), p.degree() - q.degree()
    limit = sympy.sign(ratio) * sympy.pi / 2 if excess > 0 else S.Zero
    parts = [ATAN(e.Constant(ratio)) if excess == 0 else e.Constant(limit)]
    for factor, times in gaussian_factors(p, q):
        u, v = zip(*(c.as_real_imag() for c in factor.all_coeffs()), strict=True)
        if side := next((sympy.sign(c) for c in v if c != 0), 0):
            parts.append(ATAN(_polynomial([c * side for c in v]) / _polynomial(u)) * (times * side))
    return e.Sum(tuple(parts))


def _polynomial(coefficients: list[Expr] | tuple[Expr, ...]) -> e.Expression:
    return e.Sum(tuple(e.N**k * c for k, c in enumerate(reversed(coefficients)) if c != 0))
