"""An expansion in N read at step·N + shift, or at any other index that grows."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import sympy
from flint import ctx, fmpq

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.coefficients import coefficient_of, sign_of
from smoothint_sym.asymptotics.dominance import sign_start
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Summand, Truncation
from smoothint_sym.asymptotics.scale import INDEX, LEAST_START, UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.whole import ceiling_of


def reindexed(f: Expansion, step: int, shift: int, truncation: Truncation) -> Expansion:
    """f(step·N + shift), for step >= 1."""
    start = -((shift - f.start) // step)
    if (step, shift) == (1, 0):
        return f.on_class(truncation.residue, truncation.modulus)

    def moved(scale: Scale, wave: Wave, order: int) -> Expansion:
        return term_at(scale, wave, step, shift, truncation.to_order(order))

    return _term_by_term(f, moved, max(start, LEAST_START), truncation.order)


def at_index(f: Expansion, x: Expansion, truncation: Truncation) -> Expansion:
    """f(x), for an x that takes whole values."""
    start = sign_start(margin := x - Expansion.constant(sympy.Integer(f.start)))
    if start is None or margin.top_term is None or sign_of(margin.top_term.coefficient) != 1:
        raise NoExpansion("the index of a sum must grow")

    def moved(scale: Scale, wave: Wave, order: int) -> Expansion:
        cut = truncation.to_order(order)
        angle = x.scaled(coefficient_of(sympy.pi * wave.turn))
        swing = (elementary.sin if wave.is_sine else elementary.cos)(angle, cut)
        return _scale_of(scale, x.valid_from(start), cut) * swing

    return _term_by_term(f, moved, start, truncation.order)


def _term_by_term(
    f: Expansion, moved: Callable[[Scale, Wave, int], Expansion], start: int, order: int
) -> Expansion:
    parts = [Expansion(start=start)]
    for c, scale, wave in f.terms:
        # A term that lies d powers above the error of its rate needs no more than d + 1.
        depths = [scale.power - error.power for error in f.errors if error.rate == scale.rate]
        needed = max(1, *(ceiling_of(depth) + 1 for depth in depths)) if depths else order
        parts.append(moved(scale, wave, needed).scaled(c))
    for scale, size in f.errors.items():
        error = moved(scale, FLAT, 1).valid_from(start)
        parts.append(Expansion.of((), {s: size * x for s, x in error.bounds.items()}, error.start))
    return Expansion.sum(parts)


def term_at(scale: Scale, wave: Wave, step: int, shift: int, truncation: Truncation) -> Expansion:
    """scale·wave at step·N + shift."""
    on_all = replace(truncation, residue=0, modulus=1)
    moved = _scale_at(scale.spelling, scale, step, shift, on_all, ctx.prec)
    if wave == FLAT:
        return moved
    waves = Expansion.of(Summand(coefficient_of(c), UNIT, w) for c, w in wave.shifted(step, shift))
    return moved * waves.on_class(truncation.residue, truncation.modulus)


@lru_cache(maxsize=2048)
def _scale_at(
    _spelling: object, scale: Scale, step: int, shift: int, truncation: Truncation, _bits: int
) -> Expansion:
    start = max(truncation.start, -((shift - LEAST_START) // step))
    x = Expansion.of([Summand(fmpq(step), INDEX), Summand(fmpq(shift), UNIT)], start=start)
    factor = coefficient_of(lazy_power(scale.ratio, sympy.Integer(shift)))
    rest = _scale_of(replace(scale, ratio=sympy.S.One), x, truncation)
    return rest.scaled(factor, Scale(scale.ratio) ** step)


def _scale_of(scale: Scale, x: Expansion, truncation: Truncation) -> Expansion:
    result = elementary.power(x, scale.power, truncation)
    if scale.logs != 0 or scale.loglogs != 0:
        log = elementary.log(x, truncation)
        result *= elementary.power(log, scale.logs, truncation)
        if scale.loglogs != 0:
            result *= elementary.power(elementary.log(log, truncation), scale.loglogs, truncation)
    if parts := scale.rate.logarithm:
        # The exponent is needed to N^-order absolutely, so each part to more powers than that.
        lost = max(1, *(ceiling_of(inner.power) for inner, _ in parts))
        finer = replace(truncation, order=truncation.order + lost, exact=truncation.exact + lost)
        terms = (_scale_of(inner, x, finer).scaled(coefficient_of(c)) for inner, c in parts)
        result *= elementary.exp(Expansion.sum(terms), truncation)
    return result
