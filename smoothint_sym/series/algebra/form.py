"""The normal form of a term: a sum of rational functions, each times a different shape.

A shape is zⁿ times a wave times powers of p(n), log p(n) and Γ(n + h), for monic polynomials p.
"""

import math
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

from sympy import Expr, S

from smoothint_sym.asymptotics.wave import FLAT, Wave, wave_product
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import rational
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.language.expression import Expression, Geometric, Product, Sinusoid, Sum
from smoothint_sym.language.functions import GAMMA, LOG
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.algebra.polynomial import ONE, Polynomial, Unsuited

_MAX_SHAPES = 64
ALTERNATING = Wave(S.One)


class Kind(IntEnum):
    ROOT = 0  # p(n) itself, to a power between 0 and 1
    LOG = 1  # to a positive whole power
    GAMMA = 2  # of n + h with 0 < h <= 1, to a whole power


class Atom(NamedTuple):
    kind: Kind
    of: Polynomial

    @property
    def tree(self) -> Expression:
        inner = self.of.tree
        return inner if self.kind == Kind.ROOT else (LOG if self.kind == Kind.LOG else GAMMA)(inner)


class Shape(NamedTuple):
    ratio: Expr = S.One  # positive: a sign belongs to the wave
    wave: Wave = FLAT
    powers: frozenset[tuple[Atom, Expr]] = frozenset()

    @property
    def z(self) -> Expr | None:
        """The z for which ratioⁿ·wave is zⁿ, if that is real."""
        return {FLAT: self.ratio, ALTERNATING: -self.ratio}.get(self.wave)

    @property
    def gammas(self) -> dict[Expr, int]:
        """The exponent of Γ(n + h) for each h."""
        return {atom.of[0]: int(k) for atom, k in self.powers if atom.kind == Kind.GAMMA}

    @property
    def factors(self) -> list[Expression]:
        z = self.z
        signed = [Geometric(self.ratio if z is None else z)] * (
            z != 1 if z is not None else self.ratio != 1
        )
        atoms = [atom.tree if k == 1 else atom.tree**k for atom, k in self.powers]
        return [*signed, *[Sinusoid(self.wave)] * (z is None), *atoms]

    def with_atoms_shifted(self, shift: int) -> "Shape":
        """The roots and logarithms at n + shift; the rest as it is."""
        powers = (
            (atom if atom.kind == Kind.GAMMA else Atom(atom.kind, atom.of.shifted(shift)), k)
            for atom, k in self.powers
        )
        return self._replace(powers=frozenset(powers))


_PLAIN = Shape()  # of a rational function alone


class Form:
    """Σ function·shape. Parts with one shape are added, and zeros are dropped."""

    def __init__(self, parts: Iterable[tuple[Shape, RationalFunction]] = ()) -> None:
        sums: dict[Shape, RationalFunction] = {}
        for shape, function in parts:
            checkpoint()
            sums[shape] = sums[shape] + function if shape in sums else function
            if len(sums) > _MAX_SHAPES:
                raise Unsuited
        self.parts = {shape: function for shape, function in sums.items() if function}

    @staticmethod
    def of(function: RationalFunction, shape: Shape | None = None) -> "Form":
        return Form([(shape or _PLAIN, function)])

    @staticmethod
    def constant(value: Expr) -> "Form":
        return Form.of(RationalFunction.constant(value))

    @staticmethod
    def product(
        powers: Iterable[tuple[Atom, Expr]], ratio: Expr = S.One, wave: Wave = FLAT
    ) -> "Form":
        """ratioⁿ·wave·Π atom^exponent, with the whole powers of roots moved out of the shape."""
        exponents: dict[Atom, Expr] = {}
        for atom, k in powers:
            exponents[atom] = undisguised(exponents.get(atom, S.Zero) + k)
        function = RationalFunction(ONE)
        for atom, k in exponents.items():
            if atom.kind == Kind.ROOT and (whole := floor_of(k)):
                function, exponents[atom] = (
                    function * RationalFunction.power(atom.of, whole),
                    k - whole,
                )
        kept = frozenset(power for power in exponents.items() if power[1] != 0)
        return Form.of(function, Shape(undisguised(ratio), wave, kept))

    def __iter__(self) -> Iterator[tuple[Shape, RationalFunction]]:
        return iter(self.parts.items())

    def __len__(self) -> int:
        return len(self.parts)

    def __add__(self, other: "Form") -> "Form":
        return Form([*self, *other])

    def __sub__(self, other: "Form") -> "Form":
        return self + other.scaled(S.NegativeOne)

    def __mul__(self, other: "Form") -> "Form":
        return Form(part for a, f in self for b, g in other for part in _product(a, b, f * g))

    def __pow__(self, exponent: int) -> "Form":
        if exponent < 2:
            return self if exponent else Form.constant(S.One)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def scaled(self, factor: Expr) -> "Form":
        return Form((shape, function.scaled(factor)) for shape, function in self)

    def shifted(self, shift: int) -> "Form":
        """The form at n + shift, for shift >= 0."""
        parts = []
        for shape, function in self:
            steps = (
                RationalFunction.power(atom.of.shifted(j), int(k))
                for atom, k in shape.powers
                if atom.kind == Kind.GAMMA
                for j in range(shift)
            )
            moved = math.prod(steps, start=function.shifted(shift))
            size, atoms = lazy_power(shape.ratio, S(shift)), shape.with_atoms_shifted(shift)
            for c, wave in shape.wave.shifted(1, shift):
                parts.append((atoms._replace(wave=wave), moved.scaled(c * size)))
        return Form(parts)

    def difference(self) -> "Form":
        """G(n) - G(n + 1), whose sum from n on is G(n)."""
        return self - self.shifted(1)

    def poles_from(self, first: int) -> list[int]:
        return [n for _, function in self for n in function.poles_from(first)]

    @property
    def tree(self) -> Expression:
        parts = tuple(Product((*function.tree.children, *s.factors)) for s, function in self)
        return parts[0] if len(parts) == 1 else Sum(parts)


def _product(
    a: Shape, b: Shape, function: RationalFunction
) -> Iterator[tuple[Shape, RationalFunction]]:
    """The parts of function·a·b."""
    if _PLAIN in (a, b):
        yield b if a == _PLAIN else a, function
        return
    for c, wave in wave_product(a.wave, b.wave):
        for shape, moved in Form.product([*a.powers, *b.powers], a.ratio * b.ratio, wave):
            yield shape, (function * moved).scaled(rational(c))
