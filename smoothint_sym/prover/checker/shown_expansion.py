"""The part of an expansion that a proof shows: the fewest true terms that fix its sign.

A term is true when it outgrows every error, for only then is its coefficient that of the function.
All other terms go into the bound, and the shortened form is checked to fix the sign by itself.
"""

from dataclasses import dataclass
from functools import lru_cache

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import (
    coefficient_of,
    constant_of,
    enclosure,
    is_exact,
    sign_of,
)
from smoothint_sym.asymptotics.dominance import LowerBound, amplitudes
from smoothint_sym.asymptotics.expansion import Bounds, Expansion, Summand
from smoothint_sym.asymptotics.scale import Scale, by_growth
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.exact.balls import dyadic
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.printing import statement_text
from smoothint_sym.printing.layout import (
    Layout,
    Negation,
    Product,
    Token,
    fraction_parts,
    quotient,
    total,
)
from smoothint_sym.prover.texts import is_short, scaled_layout

_MAX_TERMS = 4
_MAX_BOUNDS = 3
_DIGITS = (2, 3, 4, 5, 6, 8, 16)  # of a bound; more are shown only where the sign needs them
_N = sympy.Symbol("N")
_THETA = Token("θ")


@dataclass(frozen=True)
class ShownExpansion:
    """f = Σ terms + θ·Σ bounds with |θ| <= 1. If it is ``one_sided``, the bounds oppose the
    first term, and what has the sign of that term is left out: then it is a bound on f.
    """

    terms: list[Summand]
    bounds: Bounds
    digits: int
    one_sided: bool = False

    @property
    def has_error(self) -> bool:
        return bool(self.bounds) and not self.one_sided

    @property
    def _sign(self) -> int:
        return sign_of(self.terms[0].coefficient) or 1

    def fixes_sign(self, start: int) -> bool:
        """Whether the first term outweighs the rest, as they are printed, for all N >= start."""
        rounded = {
            scale: size * _allowance(self.digits) ** 2 for scale, size in self.bounds.items()
        }
        shown = Expansion(Expansion.of(self.terms).blocks, rounded, start)
        return LowerBound(shown, self._sign).outweighs_from(self.terms[0].scale, start)

    def rivals(self) -> list[str]:
        """What the first term has to outweigh, in words."""
        if self.one_sided:
            return ["the others"] * bool(self.bounds)
        rivals = ["the error"] * bool(self.bounds)
        rivals += ["the waves"] * any(term.wave != FLAT for term in self.terms)
        signs = {sign_of(term.coefficient) for term in self.terms if term.wave == FLAT}
        return rivals + ["all terms of the other sign"] * (signs != {self._sign})

    @cached_property
    def is_rounded(self) -> bool:
        return any(isinstance(_size(term), str) for term in self.terms)

    @cached_property
    def text(self) -> str:
        """The relation and its right side, such as ``= 1/(2·N) + θ·0.25/N^2``."""
        relation = "=" if not self.one_sided else "≥" if self._sign > 0 else "≤"
        return f"{relation} {statement_text(self._layout())}"

    def _layout(self) -> Layout:
        """A growth such as √(2πN)(N/e)^N is written once, before a bracket."""
        lead = self.terms[0]
        terms = [term for term in self.terms if term.scale.rate == lead.scale.rate]
        bounds = {s: size for s, size in self.bounds.items() if s.rate == lead.scale.rate}
        if not lead.scale.exponent or len(terms) + len(bounds) == 1:
            return total(self._parts(self.terms, self.bounds))
        unit, factor = _common_factor(lead)
        inverse = coefficient_of(self._sign / factor)
        inner = self._parts(
            [Summand(c * inverse, scale.over(unit), wave) for c, scale, wave in terms],
            {s.over(unit): bound * abs(enclosure(inverse)) for s, bound in bounds.items()},
            sign=1,
        )
        above, below = fraction_parts(scaled_layout(factor, unit.expression(_N)))
        grouped = quotient([*above, total(inner)], below)
        others = self._parts(
            [term for term in self.terms if term.scale.rate != unit.rate],
            {s: bound for s, bound in self.bounds.items() if s not in bounds},
        )
        return total([grouped if self._sign > 0 else Negation(grouped), *others])

    def _parts(self, terms: list[Summand], bounds: Bounds, sign: int | None = None) -> list[Layout]:
        """The terms, and then the bounds, which oppose ``sign`` if they are one-sided."""
        parts = [_term(term) for term in terms]
        sizes = [
            scaled_layout(self._rounded_up(bounds[scale]), scale.expression(_N))
            for scale in sorted(bounds, key=by_growth, reverse=True)
        ]
        sizes = sizes[:_MAX_BOUNDS] + [Token("…")] * (len(sizes) > _MAX_BOUNDS)
        if self.one_sided:
            return parts + [Negation(x) if (sign or self._sign) > 0 else x for x in sizes]
        if len(sizes) == 1:
            above, below = fraction_parts(sizes[0])
            return [*parts, quotient([*above[:1], _THETA, *above[1:]], below)]
        return parts + [Product((_THETA, total(sizes)))] * bool(sizes)

    def _rounded_up(self, bound: arb) -> str:
        return _decimal((bound * _allowance(self.digits)).upper(), self.digits)


@lru_cache(maxsize=16)  # it is asked for once to group the residue classes, and again to print
def shown_expansion(expansion: Expansion, start: int) -> ShownExpansion:
    """The shortest form of an expansion whose first term fixes its sign for N >= start."""
    terms = expansion.terms
    true_count = sum(expansion.errors_are_below(term.scale) for term in terms[:_MAX_TERMS])
    counts = range(1, true_count + 1)
    if not expansion.errors and len(terms) <= _MAX_TERMS:  # an exact formula is shown whole
        counts = range(len(terms), len(terms) + 1)
    for count in counts:
        kept, rest = _split(expansion, count)
        shown = ShownExpansion(kept, _bounds(rest, expansion.errors, start), _DIGITS[0])
        if shown.fixes_sign(start):
            return shown
    sign = sign_of(terms[0].coefficient)
    opposed = [t for t in terms[1:] if t.wave != FLAT or sign_of(t.coefficient) != sign]
    bounds = _bounds(opposed, expansion.errors, start)
    choices = [ShownExpansion(terms[:1], bounds, digits, one_sided=True) for digits in _DIGITS]
    return next((shown for shown in choices if shown.fixes_sign(start)), choices[-1])


def _common_factor(lead: Summand) -> tuple[Scale, Expr]:
    """The scale and the constant to put before a bracket: as in Stirling's formula if they fit."""
    if is_exact(lead.coefficient):
        for power in (S.Half, -S.Half):
            factor = (2 * sympy.pi) ** power
            if (constant_of(lead.coefficient) / factor).is_Rational:
                return lead.scale.rate.times(Scale(power=power)), factor
    return lead.scale, S.One


def _split(expansion: Expansion, count: int) -> tuple[list[Summand], list[Summand]]:
    """The terms to show and the others. One that is alone in its rate, as 2^N in N! - 2^N, is
    as short as its bound, so it is shown too.
    """
    kept = expansion.terms[:count]
    rest: list[Summand] = []
    rates = [scale.rate for scale in (*expansion.errors, *(t.scale for t in expansion.terms))]
    for term in expansion.terms[count:]:
        is_alone = rates.count(term.scale.rate) == 1 and len(kept) < _MAX_TERMS
        (kept if is_alone else rest).append(term)
    return kept, rest


def _bounds(terms: list[Summand], errors: Bounds, start: int) -> Bounds:
    """A few bounds on the terms and the errors together, for N >= start."""
    sizes = amplitudes(Expansion(Expansion.of(terms).blocks, errors, start))
    for term in terms:
        if term.wave == FLAT:
            sizes[term.scale] = (
                sizes.get(term.scale, arb(0)) + enclosure(term.coefficient).abs_upper()
            )
    bounds: Bounds = {}
    for scale in sorted(sizes, key=by_growth, reverse=True):
        hosts = [host for host in bounds if host.rate == scale.rate or len(bounds) >= _MAX_BOUNDS]
        # If σ/τ does not rise, σ(N) <= (σ/τ)(start)·τ(N).
        host = next((host for host in reversed(hosts) if scale.over(host).falls_from(start)), scale)
        bounds[host] = bounds.get(host, arb(0)) + sizes[scale] * scale.over(host).at(start)
    return bounds


def _allowance(digits: int) -> arb:
    """Rounding to this many digits moves a number by less than this factor."""
    return 1 + 6 / arb(10) ** digits


def _size(term: Summand) -> Expr | str:
    """The size of the coefficient: exact if that is short, and else six digits."""
    its_sign = sign_of(term.coefficient)
    size = term.coefficient * (its_sign or 1)
    if is_exact(size) and its_sign is not None:
        exact = constant_of(size)
        return exact if is_short(exact) else decimal_text(Real.of(exact), 6)
    return _decimal(enclosure(size).mid(), 6)


def _term(term: Summand) -> Layout:
    shape = term.scale.expression(_N) * term.wave.expression(_N)
    size = scaled_layout(_size(term), shape)
    return Negation(size) if sign_of(term.coefficient) == -1 else size


def _decimal(exact: arb, digits: int) -> str:
    mantissa, exponent = dyadic(exact)
    return decimal_text(Real.of(mantissa * lazy_power(sympy.Integer(2), sympy.S(exponent))), digits)
