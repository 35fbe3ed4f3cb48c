"""A term's analytic continuation over a complex box, enclosed tightly even if the box is vast.

The box holds u = log x, and is symmetric about the real axis. A value is kept as
exp(c₀·x·u + c₁·x + c₂·u + c₃·log u + rest)·factor. The real numbers c add up under products, so
what cancels in Γ(2x + 1)/(4^x·Γ(x + 1)²) cancels before a wide ball meets it. A finite result also
proves that the term is analytic on the box.
"""

from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb
from sympy import Expr

from smoothint_sym.exact.balls import ball, ball_sign
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, ComplexSector, Defined, Function
from smoothint_sym.language.functions.analytic import disc
from smoothint_sym.series.general.evaluation import beside_one

Line: TypeAlias = tuple[Expr, Expr] | None  # (a, b) of an argument a·x + b
Growth: TypeAlias = tuple[Any, ...]  # c₀, c₁, c₂, c₃, and the rest as a complex ball

_STIRLING_FROM = 4
_FAR_FROM = 4
_ZERO, _ONE = arb(0), arb(1)
NO_GROWTH: Growth = (_ZERO,) * 5


class Factored(NamedTuple):
    """A value on a complex box: a ball, times a growth that is kept symbolic."""

    factor: acb
    growth: Growth = NO_GROWTH

    def times(self, other: "Factored") -> "Factored":
        return Factored(self.factor * other.factor, _combined(self.growth, other.growth))


X = Factored(acb(1), (_ZERO, _ZERO, _ONE, _ZERO, _ZERO))


def exponential(rate: arb) -> Factored:
    """exp(rate·x)."""
    return Factored(acb(1), (_ZERO, rate, _ZERO, _ZERO, _ZERO))


class NotAnalytic(Exception):
    """The box may hold a pole or a branch point."""


class ComplexBox:
    """The points x = exp(u)."""

    def __init__(self, u: acb) -> None:
        self.u = u

    @cached_property
    def x(self) -> acb:
        return self.u.exp()

    @cached_property
    def _centre(self) -> "ComplexBox":
        return ComplexBox(self.u.mid())

    def factored(self, tree: e.Expression) -> Factored:
        """The tree over the box; its factor is nan unless it is analytic there."""
        try:
            return self._of(tree)
        except NotAnalytic:
            return Factored(acb(arb.nan(), arb.nan()))

    def value(self, y: Factored) -> acb:
        return y.factor if y.growth is NO_GROWTH else self._exponent(y.growth).exp() * y.factor

    def bound(self, y: Factored) -> arb:
        """An upper bound on |y|, or nan."""
        exponent = self._exponent(y.growth).real
        if not (y.factor.is_finite() and exponent.is_finite()):
            return arb.nan()
        return (exponent.upper().exp() * y.factor.abs_upper()).abs_upper()

    def _exponent(self, growth: Growth) -> acb:
        steep, rate, power, logs, rest = growth
        total = self.u * power + rest
        if not (steep.is_zero() and rate.is_zero()):
            total += self.x * (self.u * steep + rate)
        return total if logs.is_zero() else total + self.u.log(analytic=True) * logs

    def _over_u(self, y: acb) -> acb:
        return y / self.u

    def _of(self, node: e.Expression) -> Factored:
        if (small := beside_one(node)) is not None:
            w = self._of(small)
            if (size := self.bound(w)) < 1 / 16:  # |log(1 + w)/w - 1| <= |w|
                return w._replace(factor=w.factor * (1 + disc(size)))
        parts = [self._of(child) for child in node.children]
        if not all(part.factor.is_finite() for part in parts):
            raise NotAnalytic
        match node:
            case e.Constant():
                return Factored(acb(ball(node.value)))
            case e.Index():
                return X
            case e.Geometric():
                if (ratio := ball(node.ratio)).is_zero():
                    return Factored(acb(0))
                signs = acb(1) if ratio > 0 else self.x.cos_pi()
                return exponential(abs(ratio).log())._replace(factor=signs)
            case e.Sinusoid():
                turns = self.x * ball(node.wave.turn)
                return Factored(turns.sin_pi() if node.wave.is_sine else turns.cos_pi())
            case e.Sum():
                return self._sum(parts)
            case e.Product():
                return reduce(Factored.times, parts, Factored(acb(1)))
            case e.Power():
                return _power(parts[0], ball(node.exponent))
            case e.Absolute():
                return _absolute(parts[0])
            case Defined():
                return parts[0]
        assert isinstance(node, Call)
        return self._call(node, *parts)

    def _sum(self, parts: list[Factored]) -> Factored:
        """The part that is largest at the centre lends the sum its growth."""
        if not all(part.factor.is_finite() for part in parts):
            raise NotAnalytic
        parts = [part for part in parts if not part.factor.is_zero()] or [Factored(acb(0))]
        top, *rest = sorted(parts, key=lambda part: -self._centre.bound(part).mid())
        others = (
            self.value(Factored(part.factor, _combined(part.growth, _scaled(top.growth, -_ONE))))
            for part in rest
        )
        return Factored(sum(others, top.factor), top.growth)

    def _call(self, node: Call, *parts: Factored) -> Factored:
        """The functions that shape the growth are opened here; any other is asked."""
        y, z = parts[0], parts[-1]
        match node.function.name:
            case "exp":
                return _exp(self.value(y))
            case "log":
                return self._log(y)
            case "pow":
                return self._variable_power(y, z, e.line_of(node.arguments[1]))
            case "Gamma" | "rgamma" | "digamma" as name if self.bound(y) < _STIRLING_FROM:
                return self._near_zero(name, y)
            case "Gamma" | "rgamma" as name:
                found = self._gamma(y, e.line_of(node.arguments[0]))
                return found if name == "Gamma" else _power(found, -_ONE)
            case "digamma":  # |ψ(y) - log y| <= 1/Re y
                slip = disc(1 / self._least_real(y, e.line_of(node.arguments[0])))
                return self._sum([self._log(y), Factored(slip)])
            case "max" | "min" as name:
                gap = self._sum([y, z._replace(factor=-z.factor)])
                return y if (_side(gap) > 0) == (name == "max") else z
        return self._by_record(node.function, parts)

    def _by_record(self, function: Function, parts: tuple[Factored, ...]) -> Factored:
        """By the record's form for large arguments where that applies, and else by Arb."""
        *fixed, y = parts
        if function.far_out and (sector := self._sector(y)):
            found = function.far_out(*(self.value(part).real for part in fixed), sector)
            if found is not None:
                main = Factored(found.factor)
                if found.power is not None:
                    main = main.times(_power(y, found.power))
                if not found.logs:
                    return main
                return self._sum([self._log(y).times(Factored(acb(found.logs))), main])
        if function.complex_ball is None:
            raise NotAnalytic
        return Factored(function.complex_ball(*map(self.value, parts)))

    def _sector(self, y: Factored) -> ComplexSector | None:
        """A sector that holds y, found from its logarithm, which a wide box does not blur."""
        if not y.factor.real > 0:
            return None
        logarithm = self._exponent(y.growth) + y.factor.log()
        if not (angle := logarithm.imag.abs_upper()) < 1:
            return None
        least_real = (logarithm.real.lower().exp() * angle.cos()).lower()
        return ComplexSector(least_real, angle.tan().upper()) if least_real >= _FAR_FROM else None

    def _log(self, y: Factored) -> Factored:
        rest = _right_half(y.factor).log()
        steep, rate, power, logs, more = y.growth
        if steep.is_zero() and rate.is_zero() and logs.is_zero() and self.u.real > 0:
            factor = self._over_u(rest + more) + power
            if not power.is_zero() and factor.is_finite():
                return Factored(factor, (_ZERO, _ZERO, _ZERO, _ONE, _ZERO))
        return Factored(self._exponent(y.growth) + rest)

    def _variable_power(self, base: Factored, exponent: Factored, line: Line) -> Factored:
        steep, rate, power, logs, more = base.growth
        rest = _right_half(base.factor).log()
        if line and steep.is_zero() and rate.is_zero() and logs.is_zero():
            rest += more
            (a, b), middle = map(ball, line), rest.real.mid()
            rest = self.x * a * (rest - middle) + rest * b
            return _exp(rest, (a * power, a * middle, b * power, _ZERO, _ZERO))
        y = self.value(exponent)
        middle = y.real.mid()
        rest = (y - middle) * self._exponent(base.growth) + y * rest
        return _exp(rest, _scaled(base.growth, middle))

    def _near_zero(self, name: str, y: Factored) -> Factored:
        """Γ, 1/Γ or ψ by Arb. The recurrence takes out the pole at 0, which y may tend to."""
        value = self.value(y)
        if name == "rgamma":
            return y.times(Factored((value + 1).rgamma()))
        if name == "Gamma":
            return _power(y, -_ONE).times(Factored((value + 1).gamma()))
        pole = _power(y._replace(factor=-y.factor), -_ONE)
        return self._sum([pole, Factored((value + 1).digamma())])

    def _least_real(self, y: Factored, line: Line) -> arb:
        """A positive lower bound on Re y. A wide ball would blur the lower end of a line."""
        found, cosine = self.value(y).real.lower(), self.u.imag.cos().lower()
        if line and ball(line[0]) > 0 and cosine > 0:
            found = (ball(line[0]) * self.u.real.lower().exp() * cosine + ball(line[1])).lower()
        if not found > 0:
            raise NotAnalytic
        return found

    def _gamma(self, argument: Factored, line: Line) -> Factored:
        """Stirling's formula, whose error in log Γ(y) is at most 1/(12·Re y)."""
        rest = disc(1 / (12 * self._least_real(argument, line))) + (2 * arb.pi()).log() / 2
        if line:
            a, b = map(ball, line)
            w = (-self.u).exp() * (b / a)
            if a > 0 and w.abs_upper() < 1:  # y = a·x·(1 + w), and |y·log(1 + w) - b| <= |b·w|
                rest += disc(b * w.abs_upper()) + (b - 0.5) * a.log() - w.log1p() / 2
                return _exp(rest, (a, a * (a.log() - 1), b - 0.5, _ZERO, _ZERO))
        y = _right_half(self.value(argument))
        return _exp((y - 0.5) * y.log() - y + rest)


def _exp(rest: acb, growth: Growth = NO_GROWTH) -> Factored:
    """The exponential stays in the exponent: as a wide ball it would hold zero."""
    if not rest.is_finite():
        raise NotAnalytic
    return Factored(acb(1), (*growth[:4], growth[4] + rest))


def _combined(left: Growth, right: Growth) -> Growth:
    if left is NO_GROWTH or right is NO_GROWTH:
        return right if left is NO_GROWTH else left
    return tuple(a + b for a, b in zip(left, right, strict=True))


def _scaled(growth: Growth, by: arb) -> Growth:
    return growth if growth is NO_GROWTH else tuple(c * by for c in growth)


def _right_half(y: acb) -> acb:
    if not y.real > 0:
        raise NotAnalytic
    return y


def _side(y: Factored) -> int:
    if not (found := ball_sign(y.factor.real)):
        raise NotAnalytic
    return found


def _absolute(y: Factored) -> Factored:
    return y._replace(factor=y.factor * _side(y))


def _power(y: Factored, exponent: arb) -> Factored:
    if not exponent.is_integer():
        factor = (_right_half(y.factor).log() * exponent).exp()
    else:
        whole = int(exponent.fmpz())
        factor = (y.factor if whole >= 0 else 1 / y.factor) ** abs(whole)
    return Factored(factor, _scaled(y.growth, exponent))
