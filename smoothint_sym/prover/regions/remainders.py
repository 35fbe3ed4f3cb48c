"""The remainder of a series, for all the parameters of a box at once."""

from flint import arb
from sympy import Expr

from smoothint_sym.asymptotics.coefficients import (
    ONE,
    Coefficient,
    coefficient_of,
    is_exact,
    sign_of,
)
from smoothint_sym.asymptotics.expansion import Expansion, Summand, Truncation
from smoothint_sym.asymptotics.reindexing import term_at
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.asymptotics.summation import Differences, antidifference_scale, summed
from smoothint_sym.asymptotics.wave import Wave
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.uniform import PLAIN, Carrier, Expander, Uniform


def remainder(expander: Expander, term: Uniform, truncation: Truncation) -> Uniform:
    """U with U(N) - U(N+1) = a(N), whose errors tend to zero.

    If the series converges, U(N) is a(N) + a(N+1) + ….
    """
    return {
        carrier: _plain(x, truncation)
        if carrier == PLAIN
        else summed(x, truncation, _CarriedDifferences(expander, carrier, truncation))
        for carrier, x in term.items()
    }


def _plain(term: Expansion, truncation: Truncation) -> Expansion:
    found = term + summed(term, truncation)
    if any(scale.trend >= 0 for scale in found.errors):
        raise UndecidedError("the sums have no expansion with a vanishing error")
    return found


class _CarriedDifferences(Differences):
    """The equation G(N) - ρ(N)·G(N+1) = term, where ρ is the ratio of a carrier C. So U = C·G."""

    def __init__(self, expander: Expander, carrier: Carrier, truncation: Truncation) -> None:
        self.expander, self.carrier = expander, carrier
        # A step that gains one power of N needs one more term of ρ.
        self.truncation = truncation.to_order(truncation.order + 1)
        growth = expander.shifted_power(carrier.power, 1, 1, self.truncation)
        self.rho = expander.constant(carrier.ratio) * growth

    def target(self, scale: Scale, turn: Expr, truncation: Truncation) -> Scale | None:
        """None if the divisor may vanish somewhere in the box."""
        cos, sin = Wave(turn), Wave(turn, True)
        for target in (scale, scale.raised(1)):  # one power more where ρ tends to 1
            if (found := self.of(target, cos, scale, truncation)).top_scale == scale:
                p, q = found.coefficient(scale, cos), found.coefficient(scale, sin)
                return target if sign_of(p if turn in (0, 1) else p * p + q * q) else None
        return None

    def of(self, target: Scale, wave: Wave, scale: Scale, truncation: Truncation) -> Expansion:
        following = term_at(target, wave, 1, 1, self.truncation)
        return Expansion.of([Summand(ONE, target, wave)]) - self.rho * following

    def shortened(self, c: Coefficient) -> Coefficient:
        if not is_exact(c):
            return c
        return coefficient_of(self.expander.ranging(factored(self.expander.coefficient(c))))

    def bound(self, scale: Scale, size: arb, start: int) -> Expansion:
        return _tail_bound(self.expander.envelope(self.carrier), scale, size, start)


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
