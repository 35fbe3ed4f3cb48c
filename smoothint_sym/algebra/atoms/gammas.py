"""Γ and the other functions that a step of 1 in the argument changes in a simple way.

Relatives are written through the one with the highest argument: where f(x) has a value, so has
f(x + 1). The atom for Γ is 1/Γ, which has a value everywhere, and whose rule
1/Γ(x) = x/Γ(x + 1) has no exception. So shifting never needs a condition.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra.atoms.powers import MINUS_ONE, logarithm, power
from smoothint_sym.algebra.atoms.unopened import PI, constant
from smoothint_sym.algebra.atoms.waves import sine
from smoothint_sym.algebra.parts import (
    are_dependent,
    common_measure,
    constant_term,
    is_whole,
    rising,
)
from smoothint_sym.algebra.polynomials import MAX_STEPS
from smoothint_sym.algebra.quotient import (
    ONE,
    ZERO,
    Atom,
    NoValue,
    Quotient,
    Requirement,
    Rules,
    product,
    total,
)
from smoothint_sym.algebra.signs import is_no_pole, is_positive, requiring
from smoothint_sym.exact import special

_MAX_MULTIPLE = 12  # the m of Gauss's multiplication formula
_MAX_WRITTEN_FACTORIAL = 2000
_HALF = Quotient.of(fmpq(1, 2))


class Stepped(Atom):
    """A function whose last argument is scale·direction + offset, with rational scale, offset."""

    def __init__(self, *arguments: Quotient) -> None:
        super().__init__(*arguments)
        self.others, self.x = self.arguments[:-1], self.arguments[-1]
        self.offset = constant_term(self.x)
        self.scale = common_measure((self.x - self.offset).top.coeffs())
        self.direction = (self.x - self.offset) / self.scale if self.scale else ZERO

    def below(self, above: Quotient, steps: int) -> Quotient:
        """The function at x, from its value at x + steps."""
        raise NotImplementedError

    def multiplied(self, m: int) -> Quotient | None:
        """The function through m values with 1/m of its slope, if there is such a formula."""
        return None

    @classmethod
    def rules(cls, atoms: Sequence["Stepped"]) -> Rules:
        groups = defaultdict(list)
        for atom in atoms:
            groups[type(atom), atom.others, atom.direction].append(atom)
        return {
            atom: value
            for group in groups.values()
            for atom, value in (_shifts(group) or _multiplications(group)).items()
        }


def _shifts(atoms: Iterable[Stepped]) -> Rules:
    highest: dict[tuple[fmpq, fmpq], Stepped] = {}
    rules: Rules = {}
    for atom in sorted(atoms, key=lambda atom: -atom.offset):
        key = atom.scale, atom.offset - atom.offset.floor()
        if key in highest and (steps := highest[key].offset - atom.offset) <= MAX_STEPS:
            rules[atom] = atom.below(Quotient.of(highest[key]), int(steps.p))
        else:
            highest[key] = atom
    return rules


def _multiplications(atoms: Sequence[Stepped]) -> Rules:
    """Gauss's multiplication formula, if it links some of these atoms with each other."""
    unit = common_measure(atom.scale for atom in atoms)
    if not unit or max(atom.scale for atom in atoms) > unit * _MAX_MULTIPLE:
        return {}
    multiples = {atom: int((atom.scale / unit).p) for atom in atoms}
    offsets = [[(atom.offset + k) / m for k in range(m)] for atom, m in multiples.items()]
    if not are_dependent([{h - h.floor(): 1 for h in row} for row in offsets]):
        return {}
    found = {atom: atom.multiplied(m) for atom, m in multiples.items() if m > 1}
    return {atom: value for atom, value in found.items() if value is not None}


class ReciprocalGamma(Stepped):
    """1/Γ(x), which is zero at the poles of Γ."""

    def __init__(self, x: Quotient) -> None:
        super().__init__(x)
        self.is_positive = is_positive(x)

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return reciprocal_gamma(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        if not self.symbols and is_no_pole(self.x):
            return 1 / special.gamma(*arguments)
        return 1 / (
            sympy.factorial(arguments[0] - 1) if is_whole(self.x) else sympy.gamma(*arguments)
        )

    def below(self, above: Quotient, steps: int) -> Quotient:
        return above * rising(self.x, steps)

    def multiplied(self, m: int) -> Quotient:
        size = power(PI * 2, _HALF * (m - 1)) * power(Quotient.of(m), _HALF - self.x)
        return size * product(reciprocal_gamma((self.x + k) / m) for k in range(m))


@lru_cache(maxsize=4096)
def reciprocal_gamma(x: Quotient) -> Quotient:
    offset = constant_term(x)
    if (n := x.integer) is not None and n <= _MAX_WRITTEN_FACTORIAL:
        return Quotient.of(fmpq(1, math.factorial(n - 1))) if n > 0 else ZERO
    if x.number is not None and abs(steps := int(offset.ceil()) - 1) <= MAX_STEPS:
        least = x - steps
        value = power(PI, -_HALF) if least == _HALF else Quotient.of(ReciprocalGamma(least))
        return value / rising(least, steps) if steps > 0 else value * rising(x, -steps)
    if offset.q != 1 and x.symbols and is_whole(x - offset) and x.top.leading_coefficient() < 0:
        return sine(PI * x) / PI / reciprocal_gamma(ONE - x)  # Euler's reflection formula
    return Quotient.of(ReciprocalGamma(x))


def gamma(x: Quotient) -> Quotient:
    return reciprocal_gamma(x) ** -1


def rising_factorial(x: Quotient, count: Quotient) -> Quotient:
    """Γ(x + count)/Γ(x). It may also have a value where the first Γ has a pole."""
    if (n := count.integer) is not None and abs(n) <= MAX_STEPS:
        return rising(x, n) if n >= 0 else rising(x + n, -n) ** -1
    if is_whole(count) and _counts_down(x):
        return (
            power(MINUS_ONE, count) * _gamma_off_poles(ONE - x) * reciprocal_gamma(ONE - x - count)
        )
    return _gamma_off_poles(x + count) * reciprocal_gamma(x)


def binomial(top: Quotient, bottom: Quotient) -> Quotient:
    """Γ(top + 1)/(Γ(bottom + 1)·Γ(top - bottom + 1)), or (-1)^k·(-top)_k/k! for a negative top."""
    if (k := bottom.integer) is not None and 0 <= k <= MAX_STEPS:
        return rising(top - (k - 1), k) / math.factorial(k)
    if is_whole(bottom) and _counts_down(top + 1):
        above = power(MINUS_ONE, bottom) * _gamma_off_poles(bottom - top)
        return above * reciprocal_gamma(-top) * reciprocal_gamma(bottom + 1)
    above = _gamma_off_poles(top + 1)
    return above * reciprocal_gamma(bottom + 1) * reciprocal_gamma(top - bottom + 1)


def _counts_down(x: Quotient) -> bool:
    """Whether x is whole and, for large indices, a pole of Γ."""
    if x.number is not None:
        return x.integer is not None and x.integer <= 0
    return is_whole(x) and all(c < 0 for c in (x - constant_term(x)).top.coeffs())


def _gamma_off_poles(x: Quotient) -> Quotient:
    return gamma(x).under(requiring(Requirement.NO_POLE, x))


class Hurwitz(Stepped):
    """ζ(s, x), the sum of (x + j)^-s over j >= 0. For s = 1 it stands for -ψ(x)."""

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return hurwitz(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        s, x = arguments
        if s == 1:
            return -(sympy.digamma(x) if self.symbols else special.digamma(x))
        return sympy.zeta(s, x) if self.symbols else special.hurwitz(s, x)

    def below(self, above: Quotient, steps: int) -> Quotient:
        return above + _power_sum(self.others[0], self.x, steps)

    def multiplied(self, m: int) -> Quotient | None:
        (s,) = self.others
        if s.number is None:
            return None
        parts = total(hurwitz(s, (self.x + k) / m) for k in range(m)) * power(Quotient.of(m), -s)
        return parts - logarithm(Quotient.of(m)) if s == ONE else parts

    @classmethod
    def rules(cls, atoms: Sequence["Stepped"]) -> Rules:
        """Beside a harmonic number of the same order, ζ(s, x) is written as one too."""
        harmonics = {(x.others, x.direction) for x in atoms if isinstance(x, Harmonic)}
        rules: Rules = {
            atom: hurwitz(*atom.others, ONE) - harmonic(*atom.others, atom.x - 1)
            for atom in atoms
            if type(atom) is Hurwitz and atom.symbols and atom.scale
            if (atom.others, atom.direction) in harmonics
        }
        return rules or super().rules(atoms)


class Harmonic(Stepped):
    """The sum of j^-s for j from 1 to x, continued as ζ(s, 1) - ζ(s, x + 1)."""

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return harmonic(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        s, x = arguments
        return sympy.harmonic(x, s, evaluate=not x.is_Integer) if s != 1 else sympy.harmonic(x)

    def below(self, above: Quotient, steps: int) -> Quotient:
        return above - _power_sum(self.others[0], self.x + 1, steps)

    def multiplied(self, m: int) -> Quotient | None:
        (s,) = self.others
        if s.number is None:
            return None
        size = power(Quotient.of(m), -s)
        parts = total(harmonic(s, (self.x - k) / m) for k in range(m)) * size
        return parts + (
            logarithm(Quotient.of(m)) if s == ONE else hurwitz(s, ONE) * (ONE - size * m)
        )

    @classmethod
    def kind(cls) -> type[Atom]:
        return Hurwitz


@lru_cache(maxsize=4096)
def hurwitz(s: Quotient, x: Quotient) -> Quotient:
    if (n := x.integer) is not None and n <= 0:
        raise NoValue("ζ(s, x) and ψ(x) have a pole at 0 and at every negative integer")
    if n is not None and 1 < n <= MAX_STEPS:
        return hurwitz(s, ONE) - _power_sum(s, ONE, n - 1)
    if n == 1 and s == ONE:
        return constant(sympy.EulerGamma)
    if n == 1 and s.integer is not None and s.integer in range(2, MAX_STEPS, 2):
        k = s.integer
        return (PI * 2) ** k * (abs(fmpq.bernoulli(k)) / (2 * math.factorial(k)))
    return Quotient.of(Hurwitz(s, x))


@lru_cache(maxsize=4096)
def harmonic(s: Quotient, x: Quotient) -> Quotient:
    if (n := x.integer) is not None and 0 <= n <= MAX_STEPS:
        return _power_sum(s, ONE, n)
    if not (x.symbols or s.symbols):
        return hurwitz(s, ONE) - hurwitz(s, x + 1)
    return Quotient.of(Harmonic(s, x))


class Lerch(Stepped):
    """Φ(z, s, x), the sum of z^j/(x + j)^s over j >= 0."""

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return lerch(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        return sympy.lerchphi(*arguments)

    def below(self, above: Quotient, steps: int) -> Quotient:
        z, s = self.others
        return above * z**steps + total(z**j * power(self.x + j, -s) for j in range(steps))


def lerch(z: Quotient, s: Quotient, x: Quotient) -> Quotient:
    return Quotient.of(Lerch(z, s, x))


def _power_sum(s: Quotient, first: Quotient, count: int) -> Quotient:
    return total(power(first + j, -s) for j in range(count))
