"""An expansion for large N: main terms, an explicit error, and the N from which it holds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import sympy
from flint import arb, arb_poly, fmpq
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import (
    ONE,
    Coefficient,
    Combination,
    coefficient_of,
    constant_of,
    convolution,
    enclosure,
    is_exact,
    sign_of,
)
from smoothint_sym.asymptotics.scale import LEAST_START, UNIT, Scale, by_growth, least_power
from smoothint_sym.asymptotics.wave import FLAT, Wave, wave_product
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import plus_minus
from smoothint_sym.exact.threads import cached_property

# Terms that differ by whole powers of N form one polynomial, so that FLINT can multiply them.
Blocks: TypeAlias = dict[tuple[Scale, Wave], dict[int, Coefficient]]
Bounds: TypeAlias = dict[Scale, arb]

_MAX_RATES = 40
_MAX_EXACT_PARTS = 32  # a longer exact coefficient is carried on as a ball


class TooCoarse(UndecidedError):
    """An operation needs more terms of its operand than this truncation gives."""


class NoExpansion(UndecidedError):
    """A function has no expansion in the scales, at any order."""


@dataclass(frozen=True)
class Truncation:
    """What is asked of an expansion: ``order`` powers of N, for N ≡ residue from ``start`` on.

    Coefficients after the first ``exact`` powers are balls. A later start sharpens the error.
    """

    order: int
    start: int = LEAST_START
    residue: int = 0
    modulus: int = 1
    exact: int = 10**6

    def to_order(self, order: int) -> "Truncation":
        return replace(self, order=order)


class Summand(NamedTuple):
    """coefficient·scale·wave."""

    coefficient: Coefficient
    scale: Scale
    wave: Wave = FLAT

    def expression(self, n: Expr) -> Expr:
        """The term in SymPy; the coefficient must be exact."""
        return constant_of(self.coefficient) * self.scale.expression(n) * self.wave.expression(n)


@dataclass(frozen=True, eq=False)
class Expansion:
    """f(N) = Σ terms + θ·Σ ε·τ(N) with |θ| <= 1, where f has a value at every N >= start.

    ``errors`` maps each scale τ to its ε. All arithmetic belongs inside a ``working_precision``.
    """

    blocks: Blocks = field(default_factory=dict)
    errors: Bounds = field(default_factory=dict)
    start: int = LEAST_START

    @staticmethod
    def of(
        terms: Iterable[Summand], errors: Bounds | None = None, start: int = LEAST_START
    ) -> "Expansion":
        blocks: Blocks = {}
        for c, scale, wave in terms:
            base, power = scale.split
            _add_block(blocks, (base, wave), {power: c})
        return _settled(blocks, errors or {}, start)

    @staticmethod
    def constant(value: Expr) -> "Expansion":
        return Expansion.of([Summand(coefficient_of(value), UNIT)])

    @staticmethod
    def sum(parts: Iterable["Expansion"]) -> "Expansion":
        blocks: Blocks = {}
        errors: Bounds = {}
        start = LEAST_START
        for part in parts:
            for key, block in part.blocks.items():
                _add_block(blocks, key, block)
            _add_bounds(errors, part.errors.items())
            start = max(start, part.start)
        return _settled(blocks, errors, start)

    @cached_property
    def terms(self) -> list[Summand]:
        """The main terms, the largest first."""
        terms = [
            Summand(c, base.raised(power), wave)
            for (base, wave), block in self.blocks.items()
            for power, c in sorted(block.items(), reverse=True)
        ]
        if len(self.blocks) > 1:
            terms.sort(key=lambda term: (by_growth(term.scale), term.wave == FLAT), reverse=True)
        return terms

    @cached_property
    def top_term(self) -> Summand | None:
        """A main term of the largest scale: the one without a wave, if there is one."""
        tops = (
            Summand(block[max(block)], base.raised(max(block)), wave)
            for (base, wave), block in self.blocks.items()
        )
        return max(tops, key=lambda top: (by_growth(top.scale), top.wave == FLAT), default=None)

    def errors_are_below(self, scale: Scale | None) -> bool:
        """Whether the scale outgrows every error. None stands for zero, which outgrows none."""
        return all(scale is not None and scale.compare(error) > 0 for error in self.errors)

    @cached_property
    def top_scale(self) -> Scale | None:
        """The largest scale of a term or an error; None for the zero function."""
        scales = [*self.errors, *([self.top_term.scale] if self.top_term else [])]
        return max(scales, key=by_growth, default=None)

    def coefficient(self, scale: Scale, wave: Wave = FLAT) -> Coefficient:
        base, power = scale.split
        return self.blocks.get((base, wave), {}).get(power, fmpq(0))

    def without(self, scale: Scale, *waves: Wave) -> "Expansion":
        """The expansion less its main terms of this scale and these waves."""
        base, power = scale.split
        blocks = dict(self.blocks)
        for wave in waves:
            block = {j: c for j, c in blocks.pop((base, wave), {}).items() if j != power}
            blocks |= {(base, wave): block} if block else {}
        return Expansion(blocks, self.errors, self.start)

    def valid_from(self, start: int) -> "Expansion":
        return self if start <= self.start else Expansion(self.blocks, self.errors, start)

    def cut(self, floor: Scale) -> "Expansion":
        """The terms below ``floor``, and of its rate, moved into the error."""
        return _settled(self.blocks, {floor: arb(0)} | self.errors, self.start)

    def on_class(self, residue: int, modulus: int) -> "Expansion":
        """The expansion for N ≡ residue, where some waves are constants."""
        blocks: Blocks = {}
        for (base, wave), block in self.blocks.items():
            if wave != FLAT and wave.is_constant_modulo(modulus):
                value = coefficient_of(wave.at(residue))
                wave, block = FLAT, {j: c * value for j, c in block.items()}
            _add_block(blocks, (base, wave), block)
        return _settled(blocks, self.errors, self.start)

    def in_balls(self) -> "Expansion":
        """The expansion with balls for coefficients, which keeps long calculations quick."""
        blocks = {
            key: {j: enclosure(c) for j, c in block.items()} for key, block in self.blocks.items()
        }
        return Expansion(blocks, self.errors, self.start)

    def __add__(self, other: "Expansion") -> "Expansion":
        return Expansion.sum((self, other))

    def __neg__(self) -> "Expansion":
        return self.scaled(-ONE)

    def __sub__(self, other: "Expansion") -> "Expansion":
        return self + -other

    def scaled(self, factor: Coefficient, scale: Scale = UNIT) -> "Expansion":
        return self * Expansion.of([Summand(factor, scale)])

    def __mul__(self, other: "Expansion") -> "Expansion":
        blocks: Blocks = {}
        for (base, wave), block in self.blocks.items():
            for (other_base, other_wave), other_block in other.blocks.items():
                checkpoint()
                both, lift = base.times(other_base).split
                product = convolution(block, other_block)
                for factor, joint in wave_product(wave, other_wave):
                    lifted = {
                        j + lift: c if factor == 1 else c * factor for j, c in product.items()
                    }
                    _add_block(blocks, (both, joint), lifted)
        # |(A + a)(B + b) - AB| <= |a|·(|B| + |b|) + |A|·|b|.
        start = max(self.start, other.start)
        errors: Bounds = {}
        if self.errors:
            _add_bounds(errors, _products(self.errors, other.valid_from(start).bounds))
        if other.errors:
            _add_bounds(errors, _products(other.errors, Expansion(self.blocks, {}, start).bounds))
        return _settled(blocks, errors, start)

    @cached_property
    def bounds(self) -> Bounds:
        """A few pairs (τ, ε) with |f(N)| <= Σ ε·τ(N) from the start on."""
        sizes = dict(self.errors)
        _add_bounds(sizes, (_size(key[0], block, self.start) for key, block in self.blocks.items()))
        return _folded(sizes, self.start)

    def ball_at(self, n: int) -> arb:
        """An enclosure of f(n), for n >= start."""
        value = plus_minus(sum((size * scale.at(n) for scale, size in self.errors.items()), arb(0)))
        reciprocal = 1 / arb(n)
        for scale, wave, polynomial in self._polynomials:
            value += polynomial(reciprocal) * scale.at(n) * wave.ball_at(n)
        return value

    @property
    def _polynomials(self) -> list[tuple[Scale, Wave, arb_poly]]:
        """Each block as its top scale times a polynomial in 1/N, at the working precision."""
        found = []
        for (base, wave), block in self.blocks.items():
            powers = range(max(block), min(block) - 1, -1)
            polynomial = arb_poly([enclosure(block.get(j, 0)) for j in powers])
            found.append((base.raised(powers[0]), wave, polynomial))
        return found

    def expression(self, n: Expr) -> Expr:
        """The main terms in SymPy; their coefficients must be exact."""
        return sympy.Add(*(term.expression(n) for term in self.terms))

    def __repr__(self) -> str:
        n = sympy.Symbol("N")
        parts = [
            f"({t.coefficient})*{t._replace(coefficient=ONE).expression(n)}" for t in self.terms
        ]
        sizes = (
            f"{c.upper().str(3, radius=False)}*{s.expression(n)}" for s, c in self.errors.items()
        )
        return (
            f"<{' + '.join([*parts, *(f'B({size})' for size in sizes)]) or 0}, N >= {self.start}>"
        )


def _add_block(blocks: Blocks, key: tuple[Scale, Wave], block: Mapping[int, Coefficient]) -> None:
    target = blocks.setdefault(key, {})
    for j, c in block.items():
        target[j] = target[j] + c if j in target else c


def _add_bounds(bounds: Bounds, more: Iterable[tuple[Scale, arb]]) -> None:
    for scale, size in more:
        bounds[scale] = (bounds[scale] + size if scale in bounds else size).abs_upper()


def _products(left: Bounds, right: Bounds) -> Iterable[tuple[Scale, arb]]:
    return ((s.times(t), x * y) for s, x in left.items() for t, y in right.items())


def _size(base: Scale, block: Mapping[int, Coefficient], start: int) -> tuple[Scale, arb]:
    """|Σ c·N^j| <= N^top·Σ |c|·start^(j - top), for N >= start."""
    top, total, x = max(block), arb(0), arb(start)
    for j, c in block.items():
        total += enclosure(c).abs_upper() * x ** (j - top)
    return base.raised(top), total


def _tops(scales: Iterable[Scale]) -> dict[Scale, Scale]:
    """The largest scale of each rate."""
    tops: dict[Scale, Scale] = {}
    for scale in scales:
        if scale.compare(tops.setdefault(scale.rate, scale)) > 0:
            tops[scale.rate] = scale
    return tops


def _folded(bounds: Bounds, start: int) -> Bounds:
    """Merge each bound into the largest of its rate, where their ratio no longer rises."""
    bounds = {scale: size for scale, size in bounds.items() if not size.is_zero()}
    if len(bounds) < 2:
        return bounds
    tops = _tops(bounds)
    if len(tops) > _MAX_RATES:
        ranked = sorted(tops, key=by_growth, reverse=True)
        tops |= dict.fromkeys(ranked[_MAX_RATES:], tops[ranked[_MAX_RATES - 1]])
    folded: Bounds = {}
    for scale, size in bounds.items():
        ratio = scale.over(tops[scale.rate])
        if ratio != UNIT and ratio.falls_from(start):
            scale, size = tops[scale.rate], size * ratio.at(start)
        _add_bounds(folded, [(scale, size)])
    return folded


def _settled(blocks: Blocks, errors: Bounds, start: int) -> Expansion:
    """Drop the zero terms, and move a term into the error if an error of its rate outgrows it."""
    floors, errors = _tops(errors), dict(errors)
    rates = {base.rate for base, _ in blocks} if len(blocks) > _MAX_RATES else set()
    dropped = set(sorted(rates, key=by_growth, reverse=True)[_MAX_RATES:]) if rates else set()
    kept: Blocks = {}
    for (base, wave), block in blocks.items():
        block = {j: _shortened(c) for j, c in block.items() if not _is_zero(c)}
        if block and (base.rate in floors or base.rate in dropped):
            least = max(block) + 1 if base.rate in dropped else least_power(base, floors[base.rate])
            if below := {j: c for j, c in block.items() if j < least}:
                _add_bounds(errors, [_size(base, below, start)])
                block = {j: c for j, c in block.items() if j >= least}
        if block:
            kept[base, wave] = block
    return Expansion(kept, _folded(errors, start), start)


def _is_zero(c: Coefficient) -> bool:
    if isinstance(c, Combination):
        return sign_of(c) == 0
    return not c if is_exact(c) else c.is_zero()


def _shortened(c: Coefficient) -> Coefficient:
    is_long = isinstance(c, Combination) and len(c.parts) > _MAX_EXACT_PARTS
    return enclosure(c) if is_long else c
