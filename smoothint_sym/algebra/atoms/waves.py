"""Sines and cosines. Those of related angles are opened by the addition formulas."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra.atoms.powers import MINUS_ONE, power
from smoothint_sym.algebra.atoms.unopened import PI
from smoothint_sym.algebra.parts import (
    are_dependent,
    binomial_terms,
    common_measure,
    is_whole,
    over_one_denominator,
    terms_of,
)
from smoothint_sym.algebra.polynomials import MAX_STEPS
from smoothint_sym.algebra.quotient import ONE, ZERO, Atom, Quotient, Rules, total
from smoothint_sym.exact.threads import cached_property

Turn = tuple[Quotient, Quotient]  # the cosine and the sine of an angle

_SQUARED_COSINES = {fmpq(1, 6): fmpq(3, 4), fmpq(1, 4): fmpq(1, 2), fmpq(1, 3): fmpq(1, 4)}


class Wave(Atom):
    """cos x or sin x; ``label`` is the function in SymPy."""

    @cached_property
    def relation(self) -> tuple[int, Quotient] | None:
        if self.label is sympy.cos:
            return None
        return 2, ONE - Quotient.of(Wave(*self.arguments, label=sympy.cos)) ** 2

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return turn(*arguments)[self.label is sympy.sin]

    def written(self, *arguments: Expr) -> Expr:
        return self.label(*arguments)

    @classmethod
    def rules(cls, atoms: Sequence["Wave"]) -> Rules:
        """If the angles are linearly dependent, write all through those of their single terms."""
        angles = list(dict.fromkeys(atom.arguments[0] for atom in atoms))
        terms = dict(zip(angles, over_one_denominator(angles), strict=True))
        phases = {angle: found.pop(PI, fmpq(0)) for angle, found in terms.items()}
        terms = {angle: found for angle, found in terms.items() if found}
        if len(terms) < 2 or not are_dependent(list(terms.values())):
            return {}
        multiples = defaultdict(list)
        for found in terms.values():
            for monomial, c in found.items():
                multiples[monomial].append(abs(c))
        units = {monomial: common_measure(cs) for monomial, cs in multiples.items()}
        rules: Rules = {}
        for atom in atoms:
            (angle,) = atom.arguments
            opened = turn(PI * phases[angle])
            for monomial, c in terms.get(angle, {}).items():
                is_near = max(multiples[monomial]) <= units[monomial] * MAX_STEPS
                unit = units[monomial] if is_near else abs(c)
                opened = _added(opened, _multiple(monomial * unit, int((c / unit).p)))
            if (value := opened[atom.label is sympy.sin]) != Quotient.of(atom):
                rules[atom] = value
        return rules


def cosine(x: Quotient) -> Quotient:
    return turn(x)[0]


def sine(x: Quotient) -> Quotient:
    return turn(x)[1]


@lru_cache(maxsize=4096)
def turn(angle: Quotient) -> Turn:
    """The cosine and the sine. Whole multiples of π, and of π/2 if constant, are taken out."""
    if not angle.top.is_zero() and _leading_sign(angle) < 0:
        cos, sin = turn(-angle)
        return cos, -sin
    if PI.atoms[0] in angle.atoms:
        half_turns = {m: c for m, c in binomial_terms(angle / PI).items() if is_whole(m)}
        whole = total(m * c for m, c in half_turns.items() if c.q == 1)
        if whole != ZERO:
            side = power(MINUS_ONE, whole)
            cos, sin = turn(angle - whole * PI)
            return cos * side, sin * side
        if quarters := int((2 * half_turns.get(ONE, fmpq(0))).floor()):
            cos, sin = turn(angle - PI * fmpq(quarters, 2))
            return [(cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos)][quarters % 4]
        if (square := _SQUARED_COSINES.get((angle / PI).number or fmpq(0))) is not None:
            half = Quotient.of(fmpq(1, 2))
            return power(Quotient.of(square), half), power(Quotient.of(1 - square), half)
    if angle.top.is_zero():
        return ONE, ZERO
    return Quotient.of(Wave(angle, label=sympy.cos)), Quotient.of(Wave(angle, label=sympy.sin))


def _leading_sign(angle: Quotient) -> int:
    """The sign of the first term other than a rational multiple of π, which no phase changes."""
    first = next((c for monomial, c in terms_of(angle).items() if monomial != PI), 1)
    return 1 if first > 0 else -1


def _added(x: Turn, y: Turn) -> Turn:
    return x[0] * y[0] - x[1] * y[1], x[1] * y[0] + x[0] * y[1]


@lru_cache(maxsize=1024)
def _multiple(angle: Quotient, times: int) -> Turn:
    if times < 0:
        cos, sin = _multiple(angle, -times)
        return cos, -sin
    if times == 1:
        return turn(angle)
    return _added(_multiple(angle, times // 2), _multiple(angle, times - times // 2))
