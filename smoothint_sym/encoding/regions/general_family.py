"""Recognising the paper's family (αⁿ + β(-1)ⁿ)/n^γ by its terms, and bounds that hold for it.

The bounds are proved in the note for |α| < 1 and γ > 0, which is called the domain here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr, S, oo

from smoothint_sym.exact.balls import ball
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.series.family import Family, monomials_of
from smoothint_sym.series.range_arithmetic import (
    NEGATIVE,
    POSITIVE,
    ZERO,
    affine_image,
    affine_line,
    greatest_size,
    intersection,
    is_below,
    least_size,
)
from smoothint_sym.series.ranges import Range

MAX_START = 200  # of the pattern, as the sums before it are compared one by one
UNIT_INTERVAL = Range("", S.NegativeOne, S.One, True, True)


class Pattern(NamedTuple):
    """From ``start`` on the terms are positive, negative, or alternate and shrink or grow."""

    kind: str  # "positive", "negative", "shrinking" or "growing"
    start: int


class Sides(NamedTuple):
    """The values of α, β and γ on a box."""

    alpha: Range
    beta: Range
    gamma: Range


class Chart(NamedTuple):
    """A bounded box on which ``term(n)`` is aₙ times the positive factor ``unit``."""

    box: Box
    term: Callable[[int], Expr]
    unit: Expr = S.One
    two_terms: Callable[[int], Expr] | None = None  # aₙ + aₙ₊₁, in a form that cancels less


@dataclass(frozen=True)
class GeneralFamily:
    """aₙ = factor·(αⁿ + β(-1)ⁿ)/n^γ from n = 1, with a positive constant as the factor.

    Each of α, β and γ is a constant, or is affine in a parameter of its own.
    """

    alpha: Expr
    beta: Expr
    gamma: Expr
    factor: Expr = S.One

    @property
    def coordinates(self) -> dict[str, Expr]:
        return {"alpha": self.alpha, "beta": self.beta, "gamma": self.gamma}

    def sides(self, box: Box) -> Sides:
        def side(name: str, formula: Expr) -> Range:
            if (line := affine_line(formula)) is None:
                return Range(name, formula, formula)
            return affine_image(box[line[0]], *line[1:])._replace(name=name)

        return Sides(*(side(*item) for item in self.coordinates.items()))

    def restricted(self, box: Box, **wanted: Range) -> Box | None:
        """The part of the box on which α, β or γ lie in the ranges given; None if it is empty."""
        for name, values in wanted.items():
            if (line := affine_line(self.coordinates[name])) is None:
                if not values.holds(self.coordinates[name]):
                    return None
                continue
            parameter, slope, offset = line
            preimage = affine_image(values, 1 / slope, -offset / slope)
            if (side := intersection(box[parameter], preimage)) is None:
                return None
            box = box.with_range(side)
        return box

    def at(self, box: Box, **values: Expr) -> Box | None:
        return self.restricted(box, **{k: Range(k, x, x) for k, x in values.items()})

    def domain(self, box: Box) -> Box | None:
        return self.restricted(box, alpha=UNIT_INTERVAL, gamma=POSITIVE)

    def outside_domain(self, box: Box) -> list[Box]:
        """The rest of the box. The faces α = ±1 stand apart, as the family is simpler there."""
        parts = [self.at(box, alpha=end) for end in (S.One, S.NegativeOne)]
        beyond = Range("", S.One, oo, True, True), Range("", -oo, S.NegativeOne, True, True)
        parts += [self.restricted(box, alpha=values) for values in beyond]
        not_positive = NEGATIVE._replace(high_open=False)
        parts.append(self.restricted(box, alpha=UNIT_INTERVAL, gamma=not_positive))
        return [part for part in parts if part is not None]

    def pattern(self, box: Box) -> Pattern | None:
        """How the terms behave from some n on, at every point of a box in the domain."""
        alpha, beta, gamma = self.sides(box)
        has_beta = bool(is_below(beta, ZERO) or is_below(ZERO, beta))
        if beta.low == beta.high == 0 and is_below(ZERO, alpha):
            return Pattern("positive", 1)
        # The sizes are then (|β| + |α|ⁿ)/n^γ.
        is_aligned = is_below(ZERO, alpha) is False and is_below(beta, ZERO) is False
        if (is_aligned and (has_beta or is_below(alpha, ZERO))) or (
            has_beta and alpha.low == alpha.high == 0
        ):
            return Pattern("shrinking", 1)
        size, ratio = ball(least_size(beta)), ball(greatest_size(alpha))
        if not (size > 0 and ratio < 1):
            return None
        for n in range(2, MAX_START):
            if size > _kappa(ratio, ball(gamma.low), n):
                # For β > 0 the step from an even n is never in doubt.
                return Pattern("shrinking", n - (n % 2 and is_below(ZERO, beta) is True))
        return None

    def tail_bound(self, box: Box, n: int) -> arb:
        """A bound on |S(N) - S(n)| and on |a_N| for all N > n, in the units of the chart."""
        alpha, beta, gamma = self.sides(box)
        ratio = ball(greatest_size(alpha))
        geometric = ratio ** (n + 1) / (1 - ratio)
        if beta.is_endless:
            both = 1 + geometric / ball(least_size(beta))
        else:
            both = geometric + ball(greatest_size(beta))
        return ball(self.factor) * both / arb(n + 1) ** ball(gamma.low)

    def chart(self, box: Box) -> Chart:
        """An endless β is replaced by 1/|β|, and an endless γ by 2^-γ."""
        _, beta, gamma = self.sides(box)
        unit, weight, root = S.One, self.beta, None
        if beta.is_endless and (least := least_size(beta)) != 0:
            (unit,) = self.beta.free_symbols
            box, weight = (
                box.with_side(unit.name, S.Zero, 1 / least),
                S(1 if beta.high == oo else -1),
            )
        if gamma.is_endless:
            (root,) = self.gamma.free_symbols
            box = box.with_side(root.name, S.Zero, 2**-gamma.low)

        return Chart(box, *self._formulas(unit, weight, root))

    @lru_cache(maxsize=64)  # noqa: B019
    def _formulas(
        self, unit: Expr, weight: Expr, root: Expr | None
    ) -> tuple[Callable[[int], Expr], Expr, Callable[[int], Expr]]:
        def decay(base: Expr) -> Expr:
            """base^-γ."""
            return base**-self.gamma if root is None else root ** (sympy.log(base) / sympy.log(2))

        def term(n: int) -> Expr:
            return self.factor * (unit * self.alpha**n + (-1) ** n * weight) * decay(S(n))

        def two_terms(n: int) -> Expr:
            q = decay(S(n + 1) / n)
            both = unit * self.alpha**n * (1 + self.alpha * q) + (-1) ** n * weight * (1 - q)
            return self.factor * both * decay(S(n))

        return cache(term), unit, cache(two_terms)


def _kappa(ratio: arb, gamma: arb, start: int) -> arb:
    """κ: if |β| exceeds it, the terms alternate and shrink from ``start`` on. The ratio is |α|."""
    first = 1 + (1 + ratio) * (2 * start + 1) / (2 * gamma)
    return ratio**start * first.max(ratio * (1 + ratio) / ((1 - ratio) * gamma))


def recognised(family: Family) -> GeneralFamily | None:
    """The family as a member of the general one, however it was typed."""
    terms = monomials_of(family)
    if not terms or family.first_index != 1 or len({term.s for term in terms}) > 1:
        return None
    others = [term for term in terms if term.z != -1]
    factor, alpha = (others[0].c, others[0].z) if others else (S.One, S.Zero)
    if len(others) > 1 or factor.free_symbols or sign(factor) <= 0:
        return None
    beta = sympy.Add(*(term.c for term in terms if term.z == -1)) / factor
    found = GeneralFamily(alpha, beta, terms[0].s, factor)
    varying = [x for x in found.coordinates.values() if x.free_symbols]
    lines = [line for x in varying if (line := affine_line(x))]
    return found if len({line[0] for line in lines}) == len(varying) else None
