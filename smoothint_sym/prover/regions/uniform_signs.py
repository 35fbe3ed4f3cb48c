"""Reading a sign off a uniform expansion, for a whole span of N and a whole box."""

import itertools
from functools import lru_cache
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import enclosure, is_exact
from smoothint_sym.asymptotics.dominance import amplitudes
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.balls import ball_sign, integer_power, plus_minus, working_precision
from smoothint_sym.prover.regions.enclosure import (
    ANY,
    BITS,
    NOT_NEGATIVE,
    POSITIVE,
    Enclosure,
    Signs,
    is_number,
)
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.uniform import Expander, Uniform

_MAX_LEADERS = 4


class Shape(NamedTuple):
    """ratio^N·N^power·slow(N), with ratio >= 0. Only the first two depend on the parameters."""

    ratio: Expr
    power: Expr
    slow: Scale


class SlackTerm(NamedTuple):
    """(exact + some number in the ball ``slack``)·shape."""

    shape: Shape
    exact: Expr
    slack: arb


def pieces_of(expander: Expander, parts: Uniform, parity: int | None) -> list[SlackTerm]:
    """The expansion multiplied out, like terms merged. A negative ratio needs the parity of N."""
    exact: dict[Shape, list[Expr]] = {}
    slack: dict[Shape, arb] = {}
    for (ratio, power), x in parts.items():
        modulus = expander.modulus(ratio)
        # On odd N, a ratio of unknown sign leaves only the size of its terms.
        factor = 1 if modulus == ratio or parity == 0 else -1 if parity and modulus == -ratio else 0
        terms = [(scale, c) for c, scale, wave in x.terms if wave == FLAT]
        terms += [(scale, plus_minus(size)) for scale, size in amplitudes(x).items()]
        for scale, c in terms:
            slow = Scale(logs=scale.logs, loglogs=scale.loglogs, exponent=scale.exponent)
            shape = Shape(
                modulus * expander.formula(scale.ratio), power + expander.formula(scale.power), slow
            )
            exact.setdefault(shape, [])
            if factor and is_exact(c):
                exact[shape].append(factor * expander.coefficient(c))
            else:
                value = enclosure(c) * factor if factor else plus_minus(enclosure(c))
                slack[shape] = slack.get(shape, arb(0)) + value
    pieces = (
        SlackTerm(shape, _short(sympy.Add(*summands)), slack.get(shape, arb(0)))
        for shape, summands in exact.items()
    )
    return [piece for piece in pieces if piece.exact != 0 or not piece.slack.is_zero()]


def _short(coefficient: Expr) -> Expr:
    return coefficient if is_number(coefficient) else factored(coefficient)


class Balance:
    """Pieces on one box, each with the least value that its coefficient takes there."""

    def __init__(self, on: Enclosure, pieces: list[SlackTerm]) -> None:
        self.on, self.pieces = on, pieces
        self._least: dict[tuple[int, bool], list[tuple[Shape, arb]] | None] = {}
        self._envelopes: dict[tuple[Shape, Shape], Scale | None] = {}

    def signs(self, low: int, high: int | None) -> Signs:
        """The signs that the sum may have for low <= N <= high; None is no end."""
        found = ANY
        for is_paired in (False, True) if high is None else (False,):
            for sign in self._possible_at(low):
                if (sign, is_paired) not in self._least:
                    self._least[sign, is_paired] = self._lower_terms(sign, is_paired)
                if (terms := self._least[sign, is_paired]) is not None:
                    found &= {sign * s for s in self._signs_above(terms, low, high)}
                if len(found) == 1:
                    return found
        return found

    def _possible_at(self, n: int) -> tuple[int, ...]:
        """The signs worth trying: a bound that fails at the centre fails for the box."""
        centre, total = self.on.centre, arb(0)
        for shape, c, slack in self.pieces:
            total += (centre.jet(c).value + slack) * self._size(shape, n)
        if found := ball_sign(total):
            return (found,)
        is_exact_tie = all(slack.is_zero() for _, _, slack in self.pieces)
        return (1, -1) if is_exact_tie or total.is_zero() or not total.is_finite() else ()

    def _lower_terms(self, sign: int, is_paired: bool) -> list[tuple[Shape, arb]] | None:
        """Terms whose sum is at most sign times that of the pieces."""
        pieces = [SlackTerm(shape, sign * c, sign * slack) for shape, c, slack in self.pieces]
        if is_paired and len(pieces := self._paired(pieces)) == len(self.pieces):
            return None
        terms = []
        for shape, c, slack in pieces:
            least = (self.on.bounds(c) + slack).lower()
            if not least.is_finite():
                return None
            if least > 0 or not (slack >= 0 and self.on.signs(c) <= NOT_NEGATIVE):
                terms.append((shape, least))
        return terms

    def _paired(self, pieces: list[SlackTerm]) -> list[SlackTerm]:
        """c·σ - d·τ >= (c - d)·σ where τ <= σ and d >= 0. This serves where τ = σ on a face."""

        def is_settled(formula: Expr) -> bool:
            return self.on.signs(formula) <= NOT_NEGATIVE

        exact = [piece for piece in pieces if piece.slack.is_zero()]
        for small, large in itertools.permutations(exact, 2):
            gaps = large.shape.ratio - small.shape.ratio, large.shape.power - small.shape.power
            if all(map(is_number, gaps)) or large.shape.slow != small.shape.slow:
                continue
            needed = (*gaps, -small.exact, large.exact + small.exact)
            is_hopeless = any(self.on.centre.jet(x).value < 0 for x in needed)
            if not is_hopeless and all(map(is_settled, needed)):
                kept = [piece for piece in pieces if piece is not small and piece is not large]
                return self._paired([large._replace(exact=needed[-1]), *kept])
        return pieces

    def _signs_above(self, terms: list[tuple[Shape, arb]], low: int, high: int | None) -> Signs:
        """What a sum of these terms shows: that it is positive, not negative, or nothing."""
        found = NOT_NEGATIVE if all(c >= 0 for _, c in terms) else ANY
        leaders = [(shape, c) for shape, c in terms if c > 0]
        leaders.sort(key=lambda term: -(term[1] * self._size(term[0], low)).mid())
        for leader, total in leaders[:_MAX_LEADERS]:
            for shape, c in terms:
                if c < 0:
                    total += c * self._largest(shape, leader, low, high)
                elif high is not None and shape is not leader:
                    inverse = self._largest(leader, shape, low, high)
                    total += c / inverse if inverse > 0 else 0
            if total > 0:
                if self.on.signs(leader.ratio) == POSITIVE:
                    return POSITIVE
                found = NOT_NEGATIVE
        return found

    def _size(self, shape: Shape, n: int) -> arb:
        """The shape at the centre of the box."""
        ratio, power = (self.on.centre.jet(x).value for x in shape[:2])
        return integer_power(ratio, n) * arb(n) ** power * shape.slow.at(n)

    def _largest(self, shape: Shape, unit: Shape, low: int, high: int | None) -> arb:
        """An upper bound on shape/unit over the span and the box, or nan."""
        scale = self._envelope(shape, unit)
        return arb.nan() if scale is None else _supremum(scale, low, high)

    def _envelope(self, shape: Shape, unit: Shape) -> Scale | None:
        if (shape, unit) not in self._envelopes:
            found = None
            with suppress_undecided():
                ratio = self.on.ceiling(shape.ratio / unit.ratio)
                power = self.on.ceiling(shape.power - unit.power)
                outer = Scale(ratio if ratio > 0 else S.Half, power)
                found = outer.times(shape.slow.over(unit.slow))
            self._envelopes[shape, unit] = found
        return self._envelopes[shape, unit]


@lru_cache(maxsize=16384)
def _supremum(scale: Scale, low: int, high: int | None) -> arb:
    with working_precision(BITS):
        if scale.falls_from(low):
            return scale.at(low).upper()
        return arb.nan() if high is None else scale.between(low, high).upper()
