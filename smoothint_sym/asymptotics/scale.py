"""The scales of growth in which an expansion is written, and how they compare."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cmp_to_key, lru_cache

import sympy
from flint import arb, ctx
from sympy import Expr, S

from smoothint_sym.exact.balls import ball, ball_sign, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.equality import by_value
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.exact.zero import height_bits, sign

LEAST_START = 3  # from here log N > 1, so that every scale is positive


@dataclass(frozen=True, eq=False)
class Scale:
    """ratio^N·N^power·(log N)^logs·(log log N)^loglogs·exp(Σ c·σ), with ratio > 0.

    ``exponent`` holds the pairs (σ, c). Each σ is a growing scale other than N, log N and
    log log N. For N! it is N·log N.

    Two scales are equal when their numbers are, however those are written.
    The comparison raises UndecidedError where the zero test cannot tell.
    """

    ratio: Expr = S.One
    power: Expr = S.Zero
    logs: Expr = S.Zero
    loglogs: Expr = S.Zero
    exponent: frozenset[tuple["Scale", Expr]] = frozenset()

    @cached_property
    def _value(self) -> tuple[object, ...]:
        numbers = map(by_value, (self.ratio, self.power, self.logs, self.loglogs))
        return *numbers, frozenset((scale, by_value(c)) for scale, c in self.exponent)

    @cached_property
    def _hash(self) -> int:
        return hash(self._value)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Scale) and self._hash == other._hash and self._value == other._value
        )

    @cached_property
    def spelling(self) -> object:
        """A token that only scales written alike share. A cache takes it before the scale."""
        inner = frozenset((scale.spelling, c) for scale, c in self.exponent)
        return _token(self.ratio, self.power, self.logs, self.loglogs, inner)

    def times(self, other: "Scale") -> "Scale":
        return _product(self.spelling, other.spelling, self, other)

    def over(self, other: "Scale") -> "Scale":
        return self.times(other._reciprocal)

    @cached_property
    def _reciprocal(self) -> "Scale":
        return self**-1

    def __pow__(self, exponent: Expr | int) -> "Scale":
        return _power(self.spelling, self, S(exponent))

    def raised(self, powers: int) -> "Scale":
        """The scale times N^powers."""
        return _raised(self.spelling, self, powers) if powers else self

    def compare(self, other: "Scale") -> int:
        """Positive when this scale outgrows the other."""
        return 0 if self == other else self.over(other).trend

    @cached_property
    def trend(self) -> int:
        """1 if the scale tends to infinity, -1 if to zero, and 0 if it is constant."""
        if not self.exponent:
            signs = (sign(x) for x in (self.ratio - 1, self.power, self.logs, self.loglogs))
            return next((found for found in signs if found), 0)
        return sign(max(self.logarithm, key=lambda part: by_growth(part[0]))[1])

    @cached_property
    def logarithm(self) -> list[tuple["Scale", Expr]]:
        """The pairs (σ, c) of log(scale) = Σ c·σ, without the part of ``loglogs``."""
        parts = [(INDEX, sympy.log(self.ratio)), (LOG, self.power), (LOGLOG, self.logs)]
        return [(scale, c) for scale, c in (*self.exponent, *parts) if c != 0]

    @cached_property
    def rate(self) -> "Scale":
        """The exponential part. Scales of one rate differ by powers of N and of logarithms."""
        return Scale(self.ratio, exponent=self.exponent)

    @cached_property
    def split(self) -> tuple["Scale", int]:
        """(base, j) with scale = base·N^j, the base being the same for every whole j."""
        power = self.power
        whole = floor_of(power.as_coeff_Add(rational=True)[0] if power.free_symbols else power)
        return self.raised(-whole), whole

    @cached_property
    def height(self) -> int:
        """The bits in the longest integer written in the scale."""
        inner = (max(scale.height, height_bits(c)) for scale, c in self.exponent)
        return max(height_bits(self.ratio), height_bits(self.power), height_bits(self.logs), *inner)

    def expression(self, n: Expr) -> Expr:
        log = sympy.log(n)
        powers = self.ratio**n * n**self.power * log**self.logs * sympy.log(log) ** self.loglogs
        for scale, c in self.exponent:  # exp(c·N·log N) reads better as N^(c·N)
            inner = c * scale.expression(n)
            powers *= n ** (inner / log) if scale.logs == 1 else sympy.exp(inner)
        return powers

    def at(self, n: int) -> arb:
        """The value at n >= 3."""
        x, (has_power, has_logs, has_loglogs, has_rate) = arb(n), self._factors
        value = x ** ball(self.power) if has_power else arb(1)
        if has_logs:
            value *= x.log() ** ball(self.logs)
        if has_loglogs:
            value *= x.log().log() ** ball(self.loglogs)
        if has_rate:
            # The exponent is needed to a fixed number of places, not of digits.
            with working_precision(ctx.prec + self._guard_bits(n)):
                parts = (ball(c) * scale.at(n) for scale, c in self.exponent)
                value *= sum(parts, ball(self.ratio).log() * n).exp()
        return value

    @cached_property
    def _factors(self) -> tuple[bool, bool, bool, bool]:
        """Which factors differ from 1. SymPy takes longer to say so than Arb to compute them."""
        has_rate = self.ratio != 1 or bool(self.exponent)
        return self.power != 0, self.logs != 0, self.loglogs != 0, has_rate

    def _guard_bits(self, n: int) -> int:
        powers = [ceiling_of(scale.power) + 1 for scale, _ in self.exponent]
        return (n.bit_length() * min(max([1, *powers]), 8) | 31) + 17

    @cached_property
    def elasticity(self) -> list[tuple["Scale", Expr]]:
        """The pairs (σ, c) of N·(d/dN) log(scale) = Σ c·σ, the largest σ first."""
        parts = [
            (INDEX, sympy.log(self.ratio)),
            (UNIT, self.power),
            (LOG**-1, self.logs),
            (LOG.times(LOGLOG) ** -1, self.loglogs),
            *(
                (scale.times(inner), c * d)
                for scale, c in self.exponent
                for inner, d in scale.elasticity
            ),
        ]
        return sorted(_gathered(parts), key=lambda part: by_growth(part[0]), reverse=True)

    def falls_from(self, start: int) -> bool:
        """Whether the scale is proved not to rise anywhere on [start, ∞), for start >= 3."""
        rising, falling = self._opposed
        if not rising:
            return True
        if falling is None or not all(scale.falls_from(start) for scale, _ in rising):
            return False
        return sum((c * scale.at(start) for scale, c in rising), falling) <= 0

    @cached_property
    def _opposed(self) -> tuple[list[tuple["Scale", arb]], arb | None]:
        """The positive parts of the elasticity over its largest scale, and that scale's factor."""
        parts = [(scale, Real.of(c).accurate()) for scale, c in self.elasticity]
        rising = [(scale.over(parts[0][0]), c) for scale, c in parts if c > 0]
        return rising, parts[0][1] if parts and parts[0][1] < 0 else None

    def log_slope(self, low: int, high: int) -> arb:
        """The slope of the scale on log-log axes, over the real range from low >= 3 to high."""
        return sum((ball(c) * scale.between(low, high) for scale, c in self.elasticity), arb(0))

    @cached_property
    def direction(self) -> int | None:
        """1 if the scale plainly rises for all N >= 3, -1 if it falls, and 0 if it is constant."""
        signs = {sign(c) for _, c in self.elasticity}
        return None if len(signs) > 1 else sum(signs)

    def direction_between(self, low: int, high: int) -> int | None:
        return ball_sign(self.log_slope(low, high)) if self.direction is None else self.direction

    def between(self, low: int, high: int) -> arb:
        """The values over the real range from low >= 3 to high."""
        if low == high:
            return self.at(low)
        if self.direction_between(low, high) is not None:
            return self.at(low).union(self.at(high))
        return self.at(low) * (self.log_slope(low, high) * (arb(high) / low).log()).union(0).exp()


UNIT, INDEX, LOG, LOGLOG = Scale(), Scale(power=S.One), Scale(logs=S.One), Scale(loglogs=S.One)
by_growth = cmp_to_key(Scale.compare)


def _gathered(parts: Iterable[tuple[Scale, Expr]]) -> list[tuple[Scale, Expr]]:
    sums: dict[Scale, Expr] = {}
    for scale, c in parts:
        sums[scale] = sums.get(scale, S.Zero) + c
    return [(scale, as_rational(c)) for scale, c in sums.items() if sign(c) != 0]


@lru_cache(maxsize=16384)
def _token(*_parts: object) -> object:
    return object()


@lru_cache(maxsize=16384)
def _product(_left: object, _right: object, left: Scale, right: Scale) -> Scale:
    return Scale(
        as_rational(left.ratio * right.ratio),
        as_rational(left.power + right.power),
        as_rational(left.logs + right.logs),
        as_rational(left.loglogs + right.loglogs),
        frozenset(_gathered([*left.exponent, *right.exponent])),
    )


@lru_cache(maxsize=4096)
def _power(_spelling: object, scale: Scale, exponent: Expr) -> Scale:
    return Scale(
        as_rational(lazy_power(scale.ratio, exponent)),
        as_rational(scale.power * exponent),
        as_rational(scale.logs * exponent),
        as_rational(scale.loglogs * exponent),
        frozenset(_gathered((inner, c * exponent) for inner, c in scale.exponent)),
    )


@lru_cache(maxsize=16384)
def _raised(_spelling: object, scale: Scale, powers: int) -> Scale:
    return Scale(scale.ratio, scale.power + powers, scale.logs, scale.loglogs, scale.exponent)


def least_power(base: Scale, floor: Scale) -> int:
    """The least whole j for which base·N^j is not outgrown by ``floor``, of the same rate."""
    return _least_power(base.spelling, floor.spelling, base, floor)


@lru_cache(maxsize=16384)
def _least_power(_base: object, _floor: object, base: Scale, floor: Scale) -> int:
    power = ceiling_of(floor.power - base.power)
    return power + (base.raised(power).compare(floor) < 0)
