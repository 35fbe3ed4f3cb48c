"""One noise radius that is safe on a whole box, and how far decoding reaches at a given noise."""

import html
import textwrap
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.decoding import margins
from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.encoding.regions.separation import Pair, Separation, collision_of, early_pairs
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import Value, certify, decimal_text
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.verdict import Judge

_KEPT = Fraction(993, 1000)  # of the least radius found; with the rounding, over 99% is left
_SAFE_DIGITS = 4
_DESCENT_STEPS = (4, 8, 16, 32, 64)  # parts of a side
_MAX_MOVES = 4  # at each step


@dataclass(frozen=True, repr=False)
class RegionMargins:
    """The noise within which every N up to ``n_max`` decodes, at every point of ``box``."""

    box: Box
    first_index: int
    n_max: int
    noise_radius: Value  # a short decimal that is proved safe, within 1% of the least radius
    gap: Value  # twice that
    pair: Pair  # the two N that are closest at ``point``
    point: Box | None  # None for a collision whose place is known only to lie on a segment
    radius_at_point: Value  # no larger radius is safe for the whole box
    noise: Value
    epsilon_range: tuple[Value, Value] | None  # first-match lookup is right if low < ε <= high
    paper_epsilon: Value  # C·ρ^n_max, §5.3
    paper_epsilon_is_valid: bool  # whether it lies in ``epsilon_range``
    _place: str

    @property
    def parameters(self) -> dict[str, str] | None:
        return None if self.point is None else self.point.texts()

    def to_dict(self) -> dict[str, object]:
        return {
            "box": self.box.to_dict(),
            "first_index": self.first_index,
            "n_max": self.n_max,
            "noise_radius": str(self.noise_radius),
            "gap": str(self.gap),
            "pair": list(self.pair),
            "parameters": self.parameters,
            "radius_at_point": str(self.radius_at_point),
            "noise": str(self.noise),
            "epsilon_range": self.epsilon_range and [str(x) for x in self.epsilon_range],
            "paper_epsilon": str(self.paper_epsilon),
            "paper_epsilon_is_valid": self.paper_epsilon_is_valid,
        }

    def __str__(self) -> str:
        m, n = self.pair
        rows = {"range": f"N = {self.first_index}..{self.n_max}", "box": self.box.inequalities()}
        if self.noise_radius == 0:
            rows["noise radius"] = f"0, since I({m}) = I({n}) {self._place}"
        else:
            rows["noise radius"] = f"{self.noise_radius} is proved safe at every point of the box"
            rows["least radius"] = (
                f"less than 1% above that: it is {self.radius_at_point} {self._place}, "
                f"between N = {m} and {n}"
            )
        valid = (
            "{} < ε ≤ {}".format(*self.epsilon_range)
            if self.epsilon_range
            else "no ε is proved to work"
        )
        rows["first-match lookup"] = f"{valid}, at noise up to {self.noise}"
        side = "inside" if self.paper_epsilon_is_valid else "outside"
        rows["the paper's Cρ^M"] = f"{self.paper_epsilon}, {side} that range"
        lines = (f"{name:<21}{text}" for name, text in rows.items())
        return "\n".join(textwrap.fill(line, 100, subsequent_indent=" " * 21) for line in lines)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __repr__(self) -> str:
        span = f"{self.first_index}..{self.n_max}"
        return f"<Margins for N = {span} on a box: noise radius {self.noise_radius}>"


class _Sample(NamedTuple):
    radius: Real
    pair: Pair
    point: Box


def region_margins(
    region: Region,
    n_max: int,
    noise: Expr,
    guideline: tuple[Expr, Expr],
    precision: Precision,
    judge: Judge,
) -> RegionMargins:
    """Prove a little less than the worst radius found. A counterexample is a worse point."""
    first = region.family.first_index
    narrowest, separation = region.at_least_width(), None
    points = list(narrowest.samples)

    def result(safe: Expr, least: Real, pair: Pair, point: Box | None, place: str) -> RegionMargins:
        low, high = Real.of(noise), _rounded_down(Real.of(2 * safe - noise)) if safe != 0 else safe
        paper = Real.of(guideline[0] * lazy_power(guideline[1], sympy.Integer(n_max)))
        return RegionMargins(
            box=region.box,
            first_index=first,
            n_max=n_max,
            noise_radius=_shown(safe),
            gap=_shown(2 * safe),
            pair=pair,
            point=point,
            radius_at_point=certify(least, precision),
            noise=certify(low, precision),
            epsilon_range=(certify(low, precision), _shown(high)) if low < high else None,
            paper_epsilon=certify(paper, precision),
            paper_epsilon_is_valid=low < paper and paper <= high,
            _place=place,
        )

    with judge.deadline.enforced():
        worst = _worst([_sample(narrowest, n_max, point) for point in points])
        while True:
            if worst.radius.sign() != 0:
                pairs = [*early_pairs(first, n_max), worst.pair]
                if found := collision_of(narrowest, pairs, [*points, worst.point]):
                    return result(sympy.S.Zero, Real.of(0), found.pair, found.point, found.place)
                worst = _descended(narrowest, n_max, worst)
            safe = _rounded_down(worst.radius * _KEPT)
            if safe != 0:
                separation = separation or Separation(narrowest, judge, n_max)
                if point := separation.too_close(2 * safe / narrowest.code_at(worst.point).scale):
                    points.append(worst.point)
                    worst = _sample(narrowest, n_max, point)
                    continue
            return result(safe, *worst, f"at {worst.point}")


def region_reach(region: Region, noise: Expr, judge: Judge) -> int | None:
    """The largest M whose radius exceeds the noise at every point; None for the limit on N."""
    narrowest = region.at_least_width()
    codes, first = (
        [narrowest.code_at(point) for point in narrowest.samples],
        region.family.first_index,
    )
    with judge.deadline.enforced():
        reaches = [margins.largest_n_max(code, noise) for code in codes]
        while True:
            reach = min((m for m in reaches if m is not None), default=None)
            if reach == first:
                return reach
            separation = Separation(narrowest, judge, limits.MAX_INDEX if reach is None else reach)
            if (point := separation.too_close(2 * noise / codes[0].scale)) is None:
                return reach
            reaches.append(margins.largest_n_max(narrowest.code_at(point), noise))
            if reaches[-1] is None or reaches[-1] == reach:
                raise UndecidedError(f"the reach at {point} was not found")


def _sample(region: Region, n_max: int, point: Box) -> _Sample:
    code = region.code_at(point)
    pair, size = smallest_gap(code.family, n_max)
    return _Sample(size * code.scale / 2, pair, point)


def _worst(samples: list[_Sample]) -> _Sample:
    """About the least: it only has to be a good guess."""
    return min(samples, key=lambda sample: sample.radius.accurate(24).mid())


def _descended(region: Region, n_max: int, worst: _Sample) -> _Sample:
    """A compass search, so that a worst point inside the box needs few proofs."""
    for parts in _DESCENT_STEPS:
        for _ in range(_MAX_MOVES):
            near = [
                worst.point.pinned({name: x})
                for name, low, high in map(region.box.__getitem__, region.box.names)
                for direction in (-1, 1)
                for x in [
                    worst.point.values[name] + direction * rational(region.box.width(name) / parts)
                ]
                if sign(x - low) >= 0 and sign(high - x) >= 0 and x.is_Rational and x.q < 2**32
            ]
            found = _worst([worst, *(_sample(region, n_max, point) for point in near)])
            if found is worst:
                break
            worst = found
    return worst


def _rounded_down(number: Real) -> Expr:
    """A decimal of few digits that does not exceed the number."""
    if number.sign() == 0:
        return sympy.S.Zero
    near = Decimal(decimal_text(number, _SAFE_DIGITS + 8))
    context = Context(_SAFE_DIGITS, ROUND_FLOOR, -(10**9), 10**9)
    found = context.plus(near)
    if number < Fraction(found):
        found = context.next_minus(found)
    return rational(Fraction(found))


def _shown(decimal: Expr) -> Value:
    """A number of at most one digit more than ``_SAFE_DIGITS``, without rounding."""
    short = certify(Real.of(decimal), Precision(_SAFE_DIGITS))
    return short if short.is_exact else certify(Real.of(decimal), Precision(_SAFE_DIGITS + 1))
