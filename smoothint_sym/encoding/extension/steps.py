"""The weight w(y) that bump n has at y = N - n. It rises from 0 to 1; the paper's σ(x) is w(-x)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import sympy
from flint import arb, arb_poly
from sympy import Expr, S

from smoothint_sym.asymptotics.scale import INDEX, Scale
from smoothint_sym.encoding.bumps import bell_bound, bell_derivatives
from smoothint_sym.encoding.majorants import largest_scale
from smoothint_sym.errors import DivergentError, SmoothintError, quoted
from smoothint_sym.exact.balls import ball, plus_minus
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import is_zero, sign
from smoothint_sym.language import inputs
from smoothint_sym.series.family import Family, numeric_terms

MIN_SHARPNESS = sympy.Rational(1, 1000)
MAX_SHARPNESS = sympy.Integer(10) ** 30


@dataclass(frozen=True)
class Step:
    """A function that rises from 0 to 1, and so switches one bump on."""

    sharpness: Expr
    kind: ClassVar[str]
    default_sharpness: ClassVar[int] = 1

    def require_summable(self, family: Family) -> None:
        numeric_terms(family)

    def excess(self, y: arb, passed: bool) -> arb:
        """w(y), or w(y) - 1 for a bump that N has passed, accurate relative to itself."""
        raise NotImplementedError

    def slope(self, y: arb) -> arb:
        """w′(y), which rises up to ``steepest`` and then falls."""
        raise NotImplementedError

    @property
    def steepest(self) -> Expr:
        raise NotImplementedError


class Ramp(Step):
    """w(y) = h(x) with x = 1 + y/width, where h is 0 up to x = 0 and 1 from x = 1."""

    @property
    def width(self) -> Expr:
        return S.One

    @property
    def interpolates(self) -> bool:
        """Whether one bump rises at a time, so that I(N) is the discrete one at integers."""
        return sign(self.width - 1) <= 0

    @property
    def steepest(self) -> Expr:
        return -self.width / 2

    def derivative(self, x: Expr, order: int) -> Real:
        """The derivative of h at 0 <= x <= 1, taken from inside."""
        raise NotImplementedError

    def inverse(self, height: arb) -> arb:
        """The x at which h has this height, strictly between 0 and 1."""
        raise NotImplementedError

    def rise(self, x: arb) -> arb:
        """h′(x)."""
        raise NotImplementedError


class Linear(Ramp):
    """The step that rises along a straight line."""

    kind = "linear"

    def derivative(self, x: Expr, order: int) -> Real:
        return Real.of(x if order == 0 else int(order == 1))

    def inverse(self, height: arb) -> arb:
        return height

    def rise(self, x: arb) -> arb:
        return arb(1)


class Smoothstep(Ramp):
    kind = "smoothstep"

    @property
    def width(self) -> Expr:
        return 1 / self.sharpness

    def derivative(self, x: Expr, order: int) -> Real:
        derivatives = (x * x * (3 - 2 * x), 6 * x * (1 - x), 6 - 12 * x, -12)
        return Real.of(derivatives[order] if order < 4 else 0)

    def inverse(self, height: arb) -> arb:
        return 0.5 - ((1 - 2 * height).asin() / 3).sin()

    def rise(self, x: arb) -> arb:
        return 6 * x * (1 - x)

    def excess(self, y: arb, passed: bool) -> arb:
        x = self._clamped(y)
        return x * x * (3 - 2 * x) - passed

    def slope(self, y: arb) -> arb:
        return ball(self.sharpness) * self.rise(self._clamped(y))

    def _clamped(self, y: arb) -> arb:
        x = 1 + ball(self.sharpness) * y
        return arb(0) if x <= 0 else x.max(arb(0)).min(arb(1))


class Interpolating(Ramp):
    """h(x) = L(k·(1/(1-x) - 1/x)) for the logistic function L: flat to every order at 0 and 1."""

    kind = "interpolating"

    def derivative(self, x: Expr, order: int) -> Real:
        if is_zero(x * (1 - x)) or (order % 2 == 0 and is_zero(x - S.Half)):
            return Real.of(x if order == 0 else 0)
        return Real(lambda: self._derivative(ball(x), ball(1 - x), order))

    def inverse(self, height: arb) -> arb:
        level = (height / (1 - height)).log() / ball(self.sharpness)
        return 2 / (2 - level + (level * level + 4).sqrt())

    def rise(self, x: arb) -> arb:
        return self._derivative(x, 1 - x, 1)

    def _derivative(self, x: arb, rest: arb, order: int) -> arb:
        k = ball(self.sharpness)
        level, *inner = (k / rest**j + k / (-x) ** j for j in range(1, order + 2))
        passed = level.mid() > 0
        composed, change = arb_poly([]), arb_poly([0, *inner])
        for coefficient in reversed(_logistic_taylor(level, order, passed)):
            composed = arb_poly((composed * change + coefficient).coeffs()[: order + 1])
        return composed[order] * math.factorial(order) + (passed and order == 0)


class Sigmoid(Step):
    """w(y) = L(k·y) for an analytic L with L(x) + L(-x) = 1."""

    default_sharpness = 10

    @property
    def steepest(self) -> Expr:
        return S.Zero

    def taylor(self, x: arb, order: int, passed: bool) -> list[arb]:
        """The Taylor coefficients at x of L, or of L - 1 if ``passed``."""
        raise NotImplementedError

    def bound(self, x: arb, order: int) -> arb:
        """At least each of them in size, for ``passed`` = (x >= 0). Log-concave, falling in |x|."""
        raise NotImplementedError

    def pull(self, n: arb, passed: bool) -> tuple[arb, arb]:
        """``Factor.pull`` for the bumps on one side of N = n."""
        raise NotImplementedError

    def excess(self, y: arb, passed: bool) -> arb:
        return self.taylor(ball(self.sharpness) * y, 0, passed)[0]

    def slope(self, y: arb) -> arb:
        k = ball(self.sharpness)
        return k * self.taylor(k * y, 1, y.mid() > 0)[1]


class Logistic(Sigmoid):
    """The step that is the logistic function."""

    kind = "logistic"

    def require_summable(self, family: Family) -> None:
        scale = largest_scale(family)
        if scale is None or scale.rate.trend <= 0:
            return
        if _outgrows_exponentials(scale):
            raise DivergentError("the logistic sum diverges: these terms outgrow every exponential")
        if (room := sign(self.sharpness - sympy.log(scale.ratio))) <= 0:
            raise (DivergentError if room else SmoothintError)(
                "the logistic sum of this family needs a sharpness above "
                + quoted(f"log({plain(scale.ratio)})")
            )

    def taylor(self, x: arb, order: int, passed: bool) -> list[arb]:
        return _logistic_taylor(x, order, passed)

    def bound(self, x: arb, order: int) -> arb:
        # L^(j) is a sum of at most j! products L^a·(1-L)^b with a, b >= 1.
        return (-abs(x)).exp()

    def pull(self, n: arb, passed: bool) -> tuple[arb, arb]:
        return ball(self.sharpness if passed else -self.sharpness), arb(0)


class Gaussian(Sigmoid):
    """The step that is the distribution function of a Gaussian."""

    kind = "gaussian"

    def require_summable(self, family: Family) -> None:
        if (scale := largest_scale(family)) and _outgrows_exponentials(scale):
            raise SmoothintError(
                "the gaussian extension needs terms that grow at most exponentially"
            )

    def taylor(self, x: arb, order: int, passed: bool) -> list[arb]:
        side = -1 if passed else 1
        far = -side * x / arb(2).sqrt()
        # Arb's own bound for an inexact argument is far too wide deep in the tail.
        tail = far.mid().erfc() / 2 + plus_minus(far.rad() * (-far * far).exp())
        return [side * tail, *self._rises(x, order)]

    def slope(self, y: arb) -> arb:
        k = ball(self.sharpness)
        return k * self._rises(k * y, 1)[0]

    def bound(self, x: arb, order: int) -> arb:
        return bell_bound(x, max(0, order - 1))

    def pull(self, n: arb, passed: bool) -> tuple[arb, arb]:
        curvature = ball(self.sharpness) ** 2
        return curvature * n, curvature

    @staticmethod
    def _rises(x: arb, order: int) -> list[arb]:
        if not order:
            return []
        area, bells = (2 * arb.pi()).sqrt(), bell_derivatives(x, order - 1)
        return [bell / ((-1) ** j * math.factorial(j + 1) * area) for j, bell in enumerate(bells)]


def _outgrows_exponentials(scale: Scale) -> bool:
    return scale.trend > 0 and any(inner.compare(INDEX) > 0 for inner, _ in scale.exponent)


def _logistic_taylor(x: arb, order: int, passed: bool) -> list[arb]:
    """Taylor coefficients of the logistic function L, from L′ = L - L².

    The smaller of L and L - 1 is carried, so that nothing cancels.
    """
    side = -1 if passed else 1
    found = [side / (1 + (-side * x).exp())]
    for j in range(order):
        square = sum((found[i] * found[j - i] for i in range(j + 1)), arb(0))
        found.append((side * found[j] - square) / (j + 1))
    return found


KINDS = {step.kind: step for step in (Linear, Logistic, Gaussian, Smoothstep, Interpolating)}


def step_of(kind: str, sharpness: inputs.Number | None = None) -> Step:
    if not isinstance(kind, str) or kind not in KINDS:
        raise SmoothintError(f"unknown extension {quoted(kind)}: use one of {', '.join(KINDS)}")
    if sharpness is None:
        return KINDS[kind](sympy.Integer(KINDS[kind].default_sharpness))
    if KINDS[kind] is Linear:
        raise SmoothintError("the linear extension takes no sharpness")
    k = inputs.positive(sharpness, "sharpness")
    if sign(k - MIN_SHARPNESS) < 0 or sign(k - MAX_SHARPNESS) > 0:
        raise SmoothintError("sharpness must be between 0.001 and 1e30")
    return KINDS[kind](k)
