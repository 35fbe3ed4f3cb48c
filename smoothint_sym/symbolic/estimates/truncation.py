"""The first terms of a remainder's expansion, and the size of the next, ready to be printed."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

import sympy
from flint import arb, fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.coefficients import constant_of, enclosure, is_exact, sign_of
from smoothint_sym.asymptotics.dominance import amplitudes, leading_term
from smoothint_sym.asymptotics.expansion import Expansion, Summand, Truncation
from smoothint_sym.asymptotics.scale import UNIT, Scale, by_growth
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.substitution import as_tree
from smoothint_sym.series.closed_forms.conditions import known
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.family import Family, numeric_terms
from smoothint_sym.symbolic.estimates.method import MAX_TERMS
from smoothint_sym.symbolic.symbols import N

BITS = 128
ALTERNATING = Wave(S.One)


@dataclass(frozen=True)
class Level:
    """The terms of one scale. Where only a bound is known, ``terms`` is empty."""

    scale: Scale
    terms: tuple[Summand, ...]
    bound: arb | None = None

    @property
    def flat(self) -> Expr:
        """The coefficient without a wave."""
        return sympy.Add(*(constant_of(t.coefficient) for t in self.terms if t.wave == FLAT))

    @property
    def swing(self) -> arb:
        """How far the waves, or the unknown part, can take the coefficient from ``flat``."""
        with working_precision(BITS):
            found = amplitudes(Expansion.of(self.terms)).get(self.scale, arb(0))
        return found if self.bound is None else self.bound

    @property
    def sign(self) -> Summand | None:
        """±1 or ±(-1)^N, if the sign of the level is always that."""
        with working_precision(BITS):
            for wave in (FLAT, ALTERNATING):
                turned = Expansion.of(self.terms) * Expansion.of([Summand(fmpq(1), UNIT, wave)])
                if top := leading_term(turned):
                    return Summand(fmpq(sign_of(top.coefficient) or 0), UNIT, wave)
        return None

    def times(self, factor: Summand) -> "Level":
        with working_precision(BITS):
            terms = (Expansion.of(self.terms) * Expansion.of([factor])).terms
        return Level(self.scale, tuple(terms), self.bound)


@dataclass(frozen=True)
class Truncated:
    """R(N) = unit·(the kept levels + about the omitted one), with a positive unit."""

    unit: Expr
    kept: tuple[Level, ...]
    omitted: Level | None  # None if the kept levels are all there is

    def times(self, factor: Summand) -> "Truncated":
        kept = tuple(level.times(factor) for level in self.kept)
        return Truncated(self.unit, kept, self.omitted and self.omitted.times(factor))

    def expression(self, factor: int = 1, *, tidy: bool = True) -> Expr:
        """The kept terms times ``factor``, with each exponential and each wave written once.

        Without ``tidy`` the coefficients stay as the prover will meet them.
        """
        series: dict[tuple[Scale, Wave], list[Expr]] = defaultdict(list)
        signs: dict[tuple[Scale, Wave], int] = {}
        for c, scale, wave in (term for level in self.kept for term in level.terms):
            value = (
                _in_cotangents(constant_of(c), wave)
                if tidy and scale.ratio == 1
                else constant_of(c)
            )
            key = scale.rate, wave
            # In front of a bracket stands the sign of its leading term.
            lead = signs.setdefault(key, sign(value))
            series[key].append(product(S(lead), value, scale.over(scale.rate).expression(N)))
        parts = []
        for (rate, wave), terms in series.items():
            front = self.unit * rate.expression(N) * wave.expression(N) * factor * signs[rate, wave]
            parts.append(product(front, sympy.Add(*terms)))
        return sympy.Add(*parts)

    def measure(self, level: Level) -> Expr:
        """What a coefficient of this level multiplies."""
        return self.unit * level.scale.expression(N)


def _in_cotangents(coefficient: Expr, wave: Wave) -> Expr:
    """Summing a wave of angle θ gives polynomials in cot(θ/2), but as quotients of cos and sin."""
    angle, u = sympy.expand_mul(sympy.pi * wave.turn), sympy.Dummy()
    halves = {sympy.cos(angle): (u**2 - 1) / (u**2 + 1), sympy.sin(angle): 2 * u / (u**2 + 1)}
    if not all(isinstance(x, sympy.cos | sympy.sin) for x in halves) or not coefficient.has(
        *halves
    ):
        return coefficient
    found = sympy.factor(coefficient.xreplace(halves)).xreplace({u: sympy.cot(angle / 2)})
    return min(found, coefficient, key=sympy.count_ops)


def remainder_expansion(family: Family, order: int) -> Expansion:
    truncation = Truncation(order)
    with working_precision(BITS):
        return Expansion.sum(term.remainder_expansion(truncation) for term in numeric_terms(family))


def leading_level(family: Family) -> Level | None:
    """The largest scale of the remainder; None if the remainder ends in zeros."""
    return next(iter(_levels(family, 1, S.One)), None)


def truncated(family: Family, count: int, coefficient: Expr) -> Truncated:
    """``count`` levels, and more if a sum that grows like a power needs them to reach o(1).

    ``coefficient`` is a_N, whose factorials are more telling than Stirling's formula for them.
    """
    levels = _levels(family, count + 1, S.One)
    if levels and levels[0].scale.exponent:
        with suppress_undecided(SmoothintError):
            unit = _unit(coefficient, levels[0].scale.trend < 0)
            relative = _levels(family, count + 1, unit)
            if relative[0].terms and not relative[0].scale.exponent:
                return _cut(unit, relative, count)
    while levels and levels[0].scale.rate == UNIT and _is_cut_too_early(levels, count):
        count += 1
        levels = levels if len(levels) > count + 1 else _levels(family, 2 * count, S.One)
    return _cut(S.One, levels, count)


def _is_cut_too_early(levels: list[Level], count: int) -> bool:
    if len(levels) <= count or count >= MAX_TERMS or not levels[count].terms:
        return False
    # A series in 1/log N never gets to the next power of N.
    return levels[count].scale.trend >= 0 and not levels[count].scale.logs.is_negative


def _cut(unit: Expr, levels: list[Level], count: int) -> Truncated:
    kept = tuple(level for level in levels[:count] if level.terms)
    return Truncated(unit, kept, levels[len(kept)] if len(kept) < len(levels) else None)


def _levels(family: Family, count: int, unit: Expr) -> list[Level]:
    """Those of R(N)/unit that are known exactly, then the bound on the rest if there is a rest."""
    best: list[Level] = []
    for order in (count + 1, 2 * count + 2, 3 * count + 6):
        with working_precision(BITS):
            found = remainder_expansion(family, order)
            if unit != 1:
                truncation = Truncation(order)
                found *= elementary.power(
                    as_tree(unit, N).expansion(truncation), -S.One, truncation
                )
            sizes = dict(found.errors)
            for c, scale, _ in found.terms:
                if not (is_exact(c) and sign_of(c)):
                    sizes[scale] = sizes.get(scale, arb(0)) + enclosure(c).abs_upper()
        worst = max(sizes, key=by_growth, default=None)
        above = (term for term in found.terms if worst is None or term.scale.compare(worst) > 0)
        levels = [Level(scale, tuple(terms)) for scale, terms in groupby(above, lambda t: t.scale)]
        if worst is None:
            return levels
        if len(levels) >= len(best):  # a deeper look that shows no more terms is not kept
            best = [*levels, Level(worst, (), sizes[worst])]
        if len(levels) >= count:
            break
    return best


def _unit(coefficient: Expr, is_falling: bool) -> Expr:
    """The size of the first omitted term of a falling series, or of the last of a rising one."""
    factors = []
    for factor in sympy.Mul.make_args(coefficient):
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        if factor.has(N) and not factor.has(sympy.cos, sympy.sin):
            is_negative = not base.has(N) and known(base, "<", 0)
            factors.append((-base) ** exponent if is_negative else factor)
    unit = sympy.Mul(*factors).xreplace({N: N + 1} if is_falling else {})
    with working_precision(BITS):
        top = leading_term(as_tree(unit, N).expansion(Truncation(3)))
        if top is None:
            raise SmoothintError("the coefficients have no lasting sign")
        return unit * sign_of(top.coefficient)
