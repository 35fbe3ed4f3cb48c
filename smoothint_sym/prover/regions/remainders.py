"""The remainder of a series, and whether it converges, for all the parameters of a box at once."""

from dataclasses import replace

from flint import arb
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import (
    ONE,
    Coefficient,
    coefficient_of,
    enclosure,
    inverse,
    is_exact,
    sign_of,
)
from smoothint_sym.asymptotics.expansion import Expansion, Summand, Truncation
from smoothint_sym.asymptotics.reindexing import term_at
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.summation import antidifference_scale, summed
from smoothint_sym.asymptotics.wave import FLAT, Wave
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball
from smoothint_sym.prover.regions.enclosure import NOT_NEGATIVE, POSITIVE
from smoothint_sym.prover.regions.formulas import factored
from smoothint_sym.prover.regions.uniform import PLAIN, Carrier, Expander, Uniform

_MAX_STEPS_PER_ORDER = 4


def remainder(expander: Expander, term: Uniform, truncation: Truncation) -> Uniform:
    """U with U(N) - U(N+1) = a(N), whose errors tend to zero.

    If the series converges, U(N) is a(N) + a(N+1) + ….
    """
    return {
        carrier: _plain(x, truncation)
        if carrier == PLAIN
        else _carried(expander, carrier, x, truncation)
        for carrier, x in term.items()
    }


def _plain(term: Expansion, truncation: Truncation) -> Expansion:
    found = term + summed(term, truncation)
    if any(scale.trend >= 0 for scale in found.errors):
        raise UndecidedError("the sums have no expansion with a vanishing error")
    return found


def _carried(
    expander: Expander, carrier: Carrier, term: Expansion, truncation: Truncation
) -> Expansion:
    """G with U = carrier·G: solve G(N) - ρ(N)·G(N+1) = term, where ρ is the carrier's ratio."""
    ratio, power = carrier
    rho = expander.constant(ratio) * expander.shifted_power(
        power, 1, 1, truncation.to_order(truncation.order + 1)
    )
    residual, pieces = term.valid_from(truncation.start), []
    floors: dict[Scale, Scale] = {}
    for _ in range(_MAX_STEPS_PER_ORDER * truncation.order):
        if (top := residual.top_term) is None:
            break
        floor = floors.setdefault(top.scale.rate, top.scale.raised(-truncation.order))
        if (step := _step(expander, rho, residual, truncation)) is None:
            break
        pieces += step[0]
        # The difference was chosen to cancel these terms, also where they are balls.
        waves = Wave(top.wave.turn), Wave(top.wave.turn, True)
        residual = (residual - step[1]).without(top.scale, *waves).cut(floor)
    envelope = expander.envelope(carrier)
    bounds = [_tail_bound(envelope, *bound, residual.start) for bound in residual.bounds.items()]
    return Expansion.sum([Expansion.of(pieces, start=residual.start), *bounds])


def _step(
    expander: Expander, rho: Expansion, residual: Expansion, truncation: Truncation
) -> tuple[list[Summand], Expansion] | None:
    """Terms t whose t(N) - ρ·t(N+1) begins as the residual does; None if a divisor may vanish."""
    assert residual.top_term is not None
    scale, turn = residual.top_term.scale, residual.top_term.wave.turn
    cos, sin = Wave(turn), Wave(turn, True)

    def difference(target: Scale, wave: Wave) -> Expansion:
        following = term_at(target, wave, 1, 1, replace(truncation, order=truncation.order + 1))
        return Expansion.of([Summand(ONE, target, wave)]) - rho * following

    def short(c: Coefficient) -> Coefficient:
        if not is_exact(c):
            return c
        return coefficient_of(expander.ranging(factored(expander.coefficient(c))))

    target = scale
    if (of_cos := difference(target, cos)).top_scale != scale:  # ρ tends to 1: one power more
        target = scale.raised(1)
        of_cos = difference(target, cos)
    # The difference acts on (cos, sin) as multiplication by the complex number p + iq.
    p, q = of_cos.coefficient(scale, cos), of_cos.coefficient(scale, sin)
    x, y = residual.coefficient(scale, cos), residual.coefficient(scale, sin)
    divisor = p if turn in (0, 1) else p * p + q * q
    if of_cos.top_scale != scale or not sign_of(divisor):
        return None
    if turn in (0, 1):
        c = short(x * inverse(divisor))
        return [Summand(c, target, cos)], of_cos.scaled(c)
    c, d = short((x * p + y * q) * inverse(divisor)), short((y * p - x * q) * inverse(divisor))
    both = of_cos.scaled(c) + difference(target, sin).scaled(d)
    return [Summand(c, target, cos), Summand(d, target, sin)], both


def _tail_bound(envelope: Scale, scale: Scale, size: arb, start: int) -> Expansion:
    """A bound on Σ_{n>=N} size·scale(n)·|carrier(n)/carrier(N)|, through the carrier's envelope."""
    largest = envelope.times(scale)
    if not _is_summable(largest):
        raise UndecidedError("the sums have no expansion that is uniform on this part of the box")
    if ball(largest.ratio) < 1 and largest.over(Scale(largest.ratio)).falls_from(start):
        return Expansion.of((), {scale: (size / (1 - ball(largest.ratio))).abs_upper()}, start)
    bound = Expansion.of((), {largest: size}, start)
    return (bound + summed(bound, Truncation(2, start))).scaled(ONE, envelope**-1)


def _is_summable(scale: Scale) -> bool:
    return scale.trend < 0 and antidifference_scale(scale).trend < 0


def converges(expander: Expander, term: Uniform, *, absolutely: bool = False) -> bool | None:
    """True or False for the whole box, or None if neither is shown."""
    parts = [(carrier, x) for carrier, x in term.items() if x.top_scale is not None]
    doubtful = [part for part in parts if not _converges(expander, *part, absolutely)]
    if not doubtful:
        return True
    # One divergent part beside convergent ones makes the series diverge.
    if len(doubtful) == 1 and _diverges(expander, *doubtful[0], absolutely):
        return False
    try:
        carrier, x = expander.led(dict(doubtful), Truncation(2))
    except UndecidedError:
        return None
    return False if _diverges(expander, carrier, x, absolutely) else None


def _converges(expander: Expander, carrier: Carrier, x: Expansion, absolutely: bool) -> bool:
    envelope = expander.envelope(carrier)
    if not all(_is_summable(envelope.times(scale)) for scale in x.errors):
        return False
    for _, scale, wave in x.terms:
        largest = envelope.times(scale)
        # Dirichlet's test: sizes that fall to 0, times a wave that the ratio's sign does not undo.
        swings = not absolutely and largest.trend < 0 and _swings(expander, carrier.ratio, wave)
        if not (swings or _is_summable(largest)):
            return False
    return True


def _swings(expander: Expander, ratio: Expr, wave: Wave) -> bool:
    """Whether, wherever |ratio| has its greatest value, the terms keep changing sign."""
    if wave.turn not in (0, 1):
        return True
    steady = ratio if wave == FLAT else -ratio  # where this is positive the terms have one sign
    return expander.on.signs(expander.on.ceiling(expander.modulus(ratio)) - steady) == POSITIVE


def _diverges(expander: Expander, carrier: Carrier, x: Expansion, absolutely: bool) -> bool:
    """Whether one term leads, and stays away from 0 or has one sign and a divergent sum."""
    on, (ratio, power), top = expander.on, carrier, x.top_term
    if top is None or top.wave.turn not in (0, 1) or 0 in on.signs(ratio):
        return False
    others = x.without(top.scale, top.wave).top_scale
    if not abs(enclosure(top.coefficient)) > 0 or (others and others.compare(top.scale) >= 0):
        return False
    if (modulus := -on.ceiling(-expander.modulus(ratio))) <= 0:
        return False
    least = Scale(modulus, -on.ceiling(-power)).times(top.scale)
    has_one_sign = absolutely or on.signs(ratio if top.wave == FLAT else -ratio) <= NOT_NEGATIVE
    return least.trend >= 0 or (has_one_sign and not _is_summable(least))
