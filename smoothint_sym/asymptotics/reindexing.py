"""An expansion in N read at step·N + shift."""

from dataclasses import replace
from functools import lru_cache

import sympy
from flint import ctx, fmpq

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.coefficients import ONE, coefficient_of
from smoothint_sym.asymptotics.expansion import Expansion, Summand, Truncation
from smoothint_sym.asymptotics.scale import INDEX, LEAST_START, UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.whole import ceiling_of


def reindexed(f: Expansion, step: int, shift: int, truncation: Truncation) -> Expansion:
    """f(step·N + shift), for step >= 1."""
    start = -((shift - f.start) // step)
    if (step, shift) == (1, 0):
        return f.on_class(truncation.residue, truncation.modulus)
    parts = [Expansion(start=max(start, LEAST_START))]
    for c, scale, wave in f.terms:
        # A term that lies d powers below the error of its rate needs no more than d + 1.
        depths = [scale.power - error.power for error in f.errors if error.rate == scale.rate]
        order = max(1, ceiling_of(max(depths)) + 1) if depths else truncation.order
        parts.append(term_at(scale, wave, step, shift, truncation.to_order(order)).scaled(c))
    for scale, size in f.errors.items():
        moved = term_at(scale, FLAT, step, shift, truncation.to_order(1))
        moved = moved.valid_from(start)
        parts.append(Expansion.of((), {s: size * x for s, x in moved.bounds.items()}, moved.start))
    return Expansion.sum(parts)


def term_at(scale: Scale, wave: Wave, step: int, shift: int, truncation: Truncation) -> Expansion:
    """scale·wave at step·N + shift."""
    moved = _scale_at(scale, step, shift, replace(truncation, residue=0, modulus=1), ctx.prec)
    if wave == FLAT:
        return moved
    waves = Expansion.of(Summand(coefficient_of(c), UNIT, w) for c, w in wave.shifted(step, shift))
    return moved * waves.on_class(truncation.residue, truncation.modulus)


@lru_cache(maxsize=2048)
def _scale_at(scale: Scale, step: int, shift: int, truncation: Truncation, bits: int) -> Expansion:
    start = max(truncation.start, -((shift - LEAST_START) // step))
    x = Expansion.of([Summand(fmpq(step), INDEX), Summand(fmpq(shift), UNIT)], start=start)
    factor = coefficient_of(lazy_power(scale.ratio, sympy.Integer(shift)))
    result = elementary.power(x, scale.power, truncation).scaled(factor, Scale(scale.ratio) ** step)
    if scale.logs != 0 or scale.loglogs != 0:
        log = elementary.log(x, truncation)
        result *= elementary.power(log, scale.logs, truncation)
        if scale.loglogs != 0:
            result *= elementary.power(elementary.log(log, truncation), scale.loglogs, truncation)
    if scale.exponent:
        # The exponent is needed to N^-order absolutely, so each part to more powers than that.
        lost = max(1, *(ceiling_of(inner.power) for inner, _ in scale.exponent))
        finer = replace(truncation, order=truncation.order + lost, exact=truncation.exact + lost)
        exponent = Expansion.sum(
            _scale_at(inner, step, shift, finer, bits).scaled(ONE * coefficient_of(c))
            for inner, c in scale.exponent
        )
        result *= elementary.exp(exponent, truncation)
    return result
