"""The special values that stay unevaluated: each one's ball, and how it is written.

Build them through ``special``, which checks the arguments and finds the elementary cases.
"""

import itertools
import math
from collections import defaultdict

import sympy
from flint import acb, arb, arb_series, ctx
from sympy import Expr

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import Inert, Power, ball, log2_size, plus_minus, working_precision
from smoothint_sym.exact.series import series_length

_MAX_JOINED_STEPS = 200
_WIDE_BITS = 20  # a ball with fewer right bits is taken by its two ends
_NESTED_ROOT_DENOMINATORS = (5, 8, 10, 12)  # too long to print, but the zero test can use them


class Stepped(Inert):
    """A function with a recurrence from x to x + 1 in its last argument."""

    def next_value(self, value: Expr, x: Expr) -> Expr:
        """The value at x + 1, from the ``value`` at x."""
        raise NotImplementedError


class Gamma(Stepped):
    """The gamma function, kept unevaluated."""

    text, latex = "Gamma({})", r"\Gamma\left({}\right)"

    def enclose(self) -> arb:
        with _precision_for(self.args[0]):
            return ball(self.args[0]).gamma()

    def next_value(self, value: Expr, x: Expr) -> Expr:
        return value * x

    def in_fewer_constants(self) -> Expr | None:
        x = self.args[0]
        return sympy.pi / (sympy.sin(sympy.pi * x) * Gamma(1 - x)) if _is_reflected(x) else None


class LogGamma(Stepped):
    """The logarithm of the gamma function, kept unevaluated."""

    text, latex = "log(Gamma({}))", r"\log\Gamma\left({}\right)"

    def enclose(self) -> arb:
        return ball(self.args[0]).lgamma()

    def in_fewer_constants(self) -> Expr:
        return sympy.log(Gamma(self.args[0]), evaluate=False)

    def next_value(self, value: Expr, x: Expr) -> Expr:
        return value + sympy.log(x)


class Digamma(Stepped):
    """The digamma function ψ, kept unevaluated."""

    text, latex = "digamma({})", r"\psi\left({}\right)"

    def enclose(self) -> arb:
        with _precision_for(self.args[0]):
            return ball(self.args[0]).digamma()

    def next_value(self, value: Expr, x: Expr) -> Expr:
        return value + 1 / x

    def in_fewer_constants(self) -> Expr | None:
        x = self.args[0]
        if x.is_Rational and x.q in _NESTED_ROOT_DENOMINATORS and 0 < x < 1:
            return gauss_digamma(x)
        return Digamma(1 - x) - sympy.pi * sympy.cot(sympy.pi * x) if _is_reflected(x) else None


class Hurwitz(Stepped):
    """ζ(s, a) for a > 0."""

    text, latex = "zeta({}, {})", r"\zeta\left({}, {}\right)"

    def enclose(self) -> arb:
        with working_precision(ctx.prec + 32):
            return hurwitz_ball(*map(ball, self.args))

    def next_value(self, value: Expr, x: Expr) -> Expr:
        return value - Power(x, -self.args[0])


class ZetaDerivative(Inert):
    """ZetaDerivative(k, s): the k-th derivative of ζ at s."""

    text, latex = "zeta_derivative({}, {})", r"\zeta^{{({})}}\left({}\right)"

    def enclose(self) -> arb:
        k, s = int(self.args[0]), self.args[1]
        small_by = math.ceil(float(ball(s))) if ball(s) > 0 else 0  # the value is about 2^-s
        with working_precision(ctx.prec + small_by + 8 * k + 16), series_length(k + 1):
            return arb_series([ball(s), 1]).zeta()[k] * math.factorial(k)


class Stieltjes(Inert):
    """A Stieltjes constant, kept unevaluated."""

    text, latex = "stieltjes({})", r"\gamma_{{{}}}"

    def enclose(self) -> arb:
        return acb.stieltjes(int(self.args[0])).real


def gauss_digamma(x: sympy.Rational) -> Expr:
    """ψ(x) for a fraction 0 < x < 1, by Gauss's digamma theorem."""
    angle = sympy.pi * x
    logarithms = -_log_by_primes(sympy.Integer(2 * x.q)) + sum(
        sympy.cos(2 * k * angle) * _log_by_primes(sympy.expand(sympy.sin(sympy.pi * k / x.q) ** 2))
        for k in range(1, (x.q + 1) // 2)
    )
    return logarithms - sympy.EulerGamma - sympy.pi * sympy.cot(angle) / 2


def _log_by_primes(x: Expr) -> Expr:
    if not x.is_Rational:
        return sympy.log(x)
    return sympy.Add(*(times * sympy.log(prime) for prime, times in x.factors().items()))


def with_near_arguments_joined(constant: Expr) -> Expr:
    """Values a few whole steps apart, such as Γ(1001) and Γ(1000), in terms of the first."""
    chains: dict[tuple[object, ...], list[tuple[Expr, Stepped]]] = defaultdict(list)
    for value in constant.atoms(Stepped):
        offset, rest = value.args[-1].as_coeff_Add()
        chains[value.func, value.args[:-1], rest, offset % 1].append((offset, value))
    joined: dict[Expr, Expr] = {}
    for chain in chains.values():
        chain.sort(key=lambda link: link[0].p)
        for (start, before), (end, value) in itertools.pairwise(chain):
            if end - start <= _MAX_JOINED_STEPS:
                found = joined.get(before, before)
                for step in range(end - start):
                    found = value.next_value(found, before.args[-1] + step)
                joined[value] = found
    return constant.xreplace(joined) if joined else constant


def _is_reflected(x: Expr) -> bool:
    """Whether the reflection formula is used to take x from (1/2, 1) to 1 - x."""
    if x.is_Rational:
        return bool(x.q < 2 * x.p < 2 * x.q)
    with working_precision(128):
        return bool(0.5 < ball(x) < 1)


def _precision_for(x: Expr) -> working_precision:
    """Enough to keep the working precision after the point of x, up to sizes of 2^100000."""
    rough = ball(x)
    size = min(max(0, log2_size(rough)), 100_000) if rough.is_finite() else 0
    return working_precision(ctx.prec + size + size.bit_length() + 8)


def hurwitz_ball(s: arb, a: arb) -> arb:
    """ζ(s, a) for a > 0, to a relative accuracy."""
    if not (s.is_finite() and a > 0 and a.is_finite()):
        return arb.nan()
    if a.rel_accuracy_bits() < _WIDE_BITS and s > 0 and not a.is_exact():  # it falls as a grows
        return hurwitz_ball(s, a.lower()).union(hurwitz_ball(s, a.upper()))
    if a > 2 * (abs(s) + ctx.prec):
        return _hurwitz_far_out(s, a)
    if not (s > 16 and a > 2):
        return s.zeta(a)
    # Arb aims at an absolute error, and the value is only about a^-s.
    count = int(2 * (float(s) + ctx.prec)) + 1
    head = arb(0)
    for n in range(count):
        checkpoint()
        head += (a + n) ** -s
    return head + _hurwitz_far_out(s, a + count)


def _hurwitz_far_out(s: arb, a: arb) -> arb:
    """Euler-Maclaurin with no terms added first.

    Once s + 2k > 1, the rest after the term with B_2k is at most that term in size.
    """
    total, factor, small = a / (s - 1) + 0.5, s / (2 * a), arb((1, -ctx.prec))
    for k in range(1, ctx.prec + abs(int(float(s)))):
        term = arb.bernoulli(2 * k) * factor
        total += term
        if s + 2 * k > 1 and abs(term) < small:
            return (total + plus_minus(term)) * a**-s
        factor *= (s + 2 * k - 1) * (s + 2 * k) / (a * a * (2 * k + 1) * (2 * k + 2))
    return arb.nan()
