"""Riemann's ζ of any argument, and the Bernoulli numbers."""

import math

import sympy
from flint import acb, arb, arb_series, ctx, fmpq
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.asymptotics import elementary, taylor
from smoothint_sym.asymptotics.coefficients import coefficient_of, sign_of
from smoothint_sym.asymptotics.dominance import leading_term, sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Truncation
from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact import constants, special
from smoothint_sym.exact.balls import plus_minus, rational
from smoothint_sym.exact.polylog import Li
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.special_balls import ZetaDerivative
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic as a
from smoothint_sym.language.calls import ComplexSector, FarOut, Function, Names
from smoothint_sym.language.conditions import (
    everywhere,
    nonzero,
)
from smoothint_sym.language.expression import Constant, Expression, Undefined, line_of
from smoothint_sym.language.functions.analytic import (
    about_limit,
    cauchy_series,
    constant_term,
    decaying,
    disc,
    is_bounded,
)
from smoothint_sym.language.functions.exponentials import power
from smoothint_sym.language.functions.factorials import GAMMA
from smoothint_sym.language.functions.hurwitz import HURWITZ
from smoothint_sym.language.functions.waves import COS

MAX_BERNOULLI_INDEX = 10_000  # of a Bernoulli number that is written as a fraction
_MAX_DIRICHLET_TERMS = 8  # in an expansion
_MAX_SUMMED_TERMS = 32  # in a value at a large argument, where Arb's own method is slow
_ONE = Constant(S.One)


def _exact(s: Expr) -> Expr:
    s = as_rational(s)
    return Li(s, S.One) if sign(s - limits.MAX_ORDER) > 0 else constants.zeta(s)


def _define(s: Expression, shift: Expression | None = None) -> Expression | None:
    if shift is not None and not (shift == _ONE and isinstance(s, Constant)):
        return HURWITZ(s, shift)
    if not isinstance(s, Constant):
        return None
    return a.constant(constants.zeta(s.value) if s.symbols else _exact(s.value))


def _edge(s: Real) -> None:
    if (s - 1).sign() == 0:
        raise Undefined("the pole of zeta at 1")


def _expansion(s: Expansion, truncation: Truncation) -> Expansion:
    if not is_bounded(s):
        return _dirichlet_series(s, truncation)
    if (c := constant_term(s)) == 1:
        return _about_the_pole(s.without(UNIT, FLAT), truncation)

    def coefficient(k: int) -> Expr:
        return special.zeta_derivative(k, c) / math.factorial(k)

    return about_limit(ZETA, coefficient, (s,), truncation)


def _dirichlet_series(s: Expansion, truncation: Truncation) -> Expansion:
    """1 + 2^-s + … + (J - 1)^-s. For s >= J + 1 the rest is at most 2·J^-s."""
    omitted = min(truncation.order + 2, _MAX_DIRICHLET_TERMS)
    top = leading_term(s)
    start = sign_start(s - Expansion.constant(S(omitted + 1)), truncation.start)
    if top is None or start is None or sign_of(top.coefficient) != 1:
        raise NoExpansion("the argument of zeta must tend to a limit or to +∞")
    *terms, last = (
        decaying(s.valid_from(start).scaled(coefficient_of(sympy.log(j))), truncation)
        for j in range(2, omitted + 1)
    )
    rest = Expansion.of((), last.scaled(fmpq(2)).bounds, max(start, last.start))
    return Expansion.sum([Expansion.constant(S.One), *terms, rest])


def _about_the_pole(u: Expansion, truncation: Truncation) -> Expansion:
    """ζ(1 + u) = 1/u + Σ γ_k·(-u)^k/k!, where the sum is at most 4 for |u| <= 1/2."""
    series = cauchy_series(
        lambda k: (-1) ** k * special.stieltjes(k) / math.factorial(k),
        lambda small: (1 + small).zeta(deflate=True),
        radius=arb(0.5),
        size=arb(4),
    )
    pole = elementary.power(u, S.NegativeOne, truncation)
    return pole + taylor.composed(series, u, truncation)


def _terms_needed(s: arb) -> int | None:
    """A J with s >= J + 2 and J^-s below the precision, if there is a small one."""
    if not s > _MAX_SUMMED_TERMS + 2:
        return None
    count = 2 ** math.ceil(ctx.prec / float(s.lower().min(arb(ctx.prec))))
    return count if count <= _MAX_SUMMED_TERMS else None


def _ball(s: arb) -> arb:
    if (count := _terms_needed(s)) is None:
        return s.zeta()
    least = s.lower().min(arb(2 * ctx.prec))
    return sum((j**-s for j in range(2, count)), 1 + plus_minus(2 * count**-least))


def _series(s: arb_series) -> arb_series:
    if (count := _terms_needed(s[0])) is None:
        return s.zeta()
    # Cauchy's estimate on the unit disc bounds each coefficient of the rest.
    rest = arb_series([plus_minus(2 * count ** (1 - s[0].lower()))] * ctx.cap)
    head = sum(((-arb(j).log() * s).exp() for j in range(2, count)), arb_series([1]))
    return head + rest(arb_series([0, *s.coeffs()[1:]]))


def _far_out(sector: ComplexSector) -> FarOut:
    """|ζ(z) - 1| <= ζ(r) - 1 <= 2^-r·(1 + 2/(r - 1)) for Re z >= r > 1."""
    r = sector.least_real
    return FarOut(1 + disc(2**-r * (1 + 2 / (r - 1))))


ZETA = Function(
    "zeta",
    sympy.zeta,
    Names("zeta", r"\zeta", "Zeta"),
    (1, 2),
    ("HurwitzZeta",),
    define=_define,
    domain=lambda s: nonzero(s - 1),
    exact=_exact,
    ball=_ball,
    expansion=_expansion,
    edge=_edge,
    derivative=lambda s: ZetaDerivative(1, s),
    series=_series,
    complex_ball=acb.zeta,
    far_out=_far_out,
    mpmath=lambda mp, s: mp.zeta(s),
)


class bernoulli(sympy.Function):
    """The Bernoulli number B_n with B_1 = -1/2, as most books have it. SymPy's own has +1/2."""

    @classmethod
    def eval(cls, n: Expr) -> Expr | None:
        is_known = n.is_Integer and 0 <= n <= MAX_BERNOULLI_INDEX
        return rational(fmpq.bernoulli(int(n))) if is_known else None


def _bernoulli(n: Expression) -> Expression:
    """B_n = -2·cos(πn/2)·n!·ζ(n)/(2π)^n, for n other than 1."""
    line = line_of(n)
    if line is None or not all(part.is_Integer or part.free_symbols for part in line):
        raise SmoothintError("the index of a Bernoulli number must be whole, such as 2n + 2")
    if isinstance(n, Constant) and (n.symbols or line[1] <= MAX_BERNOULLI_INDEX):
        if not n.symbols and line[1] < 0:
            raise SmoothintError("the index of a Bernoulli number must not be negative")
        return a.constant(bernoulli(line[1]))
    wave = COS(a.multiplied(n, Constant(sympy.pi / 2)))
    size = a.multiplied(GAMMA(a.added(n, _ONE)), power(Constant(1 / (2 * sympy.pi)), n))
    return a.multiplied(Constant(S(-2)), wave, size, ZETA(n))


def _first_bernoulli(n: Expression) -> Expression:
    """-n!/2, which is B_1 at the pole of ζ and has no value at a negative n."""
    return a.multiplied(Constant(-S.Half), GAMMA(a.added(n, _ONE)))


def _eta(s: Expression) -> Expression:
    """η(s) = (1 - 2^(1-s))·ζ(s)."""
    if isinstance(s, Constant):
        return a.constant(constants.eta(as_rational(s.value)))
    return a.multiplied(a.added(_ONE, a.negated(power(Constant(S(2)), _ONE - s))), ZETA(s))


FUNCTIONS = (
    ZETA,
    Function(
        "eta",
        sympy.dirichlet_eta,
        Names("eta", r"\eta", "DirichletEta"),
        spellings=("dirichlet_eta", "DirichletEta", "altzeta"),
        define=_eta,
        otherwise=lambda s: a.multiplied(Constant(sympy.log(2)), s),
        domain=everywhere,  # at the pole s = 1 of ζ
    ),
    Function(
        "bernoulli",
        bernoulli,
        Names("bernoulli", "B_{#1}", "BernoulliB"),
        spellings=("BernoulliB", "bern", "bernfrac"),
        define=_bernoulli,
        otherwise=_first_bernoulli,
    ),
)
