"""The proved rate at which a sequence grows or decays, on each residue class."""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import constant_of
from smoothint_sym.asymptotics.expansion import Summand
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Expression, period_of
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.leading_part import leading_parts
from smoothint_sym.prover.texts import (
    class_text,
    exact_text,
    is_short,
    scaled_text,
)

MAX_CLASSES = 60  # a wave with a longer period is treated as one without


class Rate(NamedTuple):
    """|x(N)| ~ size·scale on the N with the given residues."""

    size: Expr
    scale: Scale
    parities: tuple[int, ...]
    modulus: int = 2

    def compare(self, other: "Rate") -> int:
        """Positive when this one is the larger for large N."""
        return self.scale.compare(other.scale) or sign(self.size - other.size)

    def along(self, index: str) -> str:
        """The words that name its classes, or none if it holds on all."""
        words = f" along {class_text(self.parities, self.modulus, index)}"
        return words * (len(self.parities) < self.modulus)

    def sentence(self, name: str, index: str = "N") -> str:
        along = self.along(index)
        if is_short(self.size):
            return f"`|{name}| ~ {scaled_text(self.size, self.scale, index)}`{along}"
        value = decimal_text(Real.of(self.size))
        return f"`|{name}| ~ {scaled_text('c', self.scale, index)}`{along} with `c ≈ {value}`"


class Oscillates(UndecidedError):
    """A wave is as large as the leading term, so the sequence has a bound but no equivalent."""


def class_rates(expression: Expression) -> list[Rate]:
    """The leading term on each residue class where the expression does not end in zeros."""
    rates = []
    for rate, has_wave in _class_bounds(expression):
        if has_wave:
            raise Oscillates("a wave leads, so that there is no asymptotic equivalent")
        rates.append(rate)
    return rates


def class_count(expression: Expression) -> int:
    """The number of residue classes: 3 for cos(2πN/3), and 2 for (-1)^N or for no wave."""
    period = period_of(expression)
    return period if 2 < period <= MAX_CLASSES else 2


def _class_bounds(expression: Expression) -> Iterator[tuple[Rate, bool]]:
    """The amplitude of the leading terms on each class, and whether a wave is among them."""
    modulus, deadline = class_count(expression), Deadline()
    for residue in range(modulus):
        with LOCK, deadline.enforced():
            parts = leading_parts(expression, residue, modulus)
            part = next(part for part in parts if part.terms or part.scale is None)
            if part.scale is None:
                continue
            if part.main is None:
                raise UndecidedError("the leading coefficient is not known exactly")
            rate = Rate(_amplitude(part.terms), part.scale, (residue,), modulus)
        yield rate, any(term.wave != FLAT for term in part.terms)


def _amplitude(terms: Sequence[Summand]) -> Expr:
    """A bound on the sum of the terms over their scale: |a·cos + b·sin| <= √(a² + b²)."""
    by_turn: dict[Wave, list[Expr]] = {}
    for term in terms:
        by_turn.setdefault(Wave(term.wave.turn), []).append(constant_of(term.coefficient))
    sizes = (sympy.sqrt(a**2 + b[0] ** 2) if b else sign(a) * a for a, *b in by_turn.values())
    return sympy.Add(*sizes)


def wave_bound(expression: Expression) -> Rate:
    """|x(N)| <= (size + o(1))·scale, on all classes together."""
    rates = [rate._replace(parities=(0, 1), modulus=2) for rate, _ in _class_bounds(expression)]
    return max(rates, key=cmp_to_key(Rate.compare))


def extreme_rate(expression: Expression) -> Rate | None:
    """The largest rate of a class; None if all end in zeros."""
    best = None
    for rate in class_rates(expression):
        if best is None or (order := rate.compare(best)) > 0:
            best = rate
        elif order == 0:
            best = best._replace(parities=best.parities + rate.parities)
    return best


def rate_sentence(expression: Expression, name: str, index: str) -> str:
    """An asymptotic equivalent, or for a wave a bound with its amplitude."""
    try:
        rate = extreme_rate(expression)
    except Oscillates:
        size, scale, *_ = wave_bound(expression)
        value = f"= {exact_text(size)}" if is_short(size) else f"≈ {decimal_text(Real.of(size))}"
        return (
            f"`|{name}| = O({scaled_text('1', scale, index)})`: at most "
            f"`{scaled_text('c + o(1)', scale, index)}`, with the amplitude `c {value}`"
        )
    return f"`{name} = 0`" if rate is None else rate.sentence(name, index)
