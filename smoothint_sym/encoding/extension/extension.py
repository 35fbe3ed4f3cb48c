"""``Extension``: one map I(N) of a real N, with its derivatives and inverses."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.bumps import require_within_reach
from smoothint_sym.encoding.extension import mpmath_route
from smoothint_sym.encoding.extension.curve import Curve, Side
from smoothint_sym.encoding.extension.monotone_inverse import Segments, stable_segments
from smoothint_sym.encoding.extension.preimages import Preimages, preimages, roots_of
from smoothint_sym.encoding.extension.right_inverse import right_inverse
from smoothint_sym.encoding.extension.roots import PreimageStatus
from smoothint_sym.encoding.extension.steps import Linear, step_of
from smoothint_sym.encoding.integral_map import IntegralMap, family_text
from smoothint_sym.errors import SmoothintError, UndecidedError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign, simplified
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.evaluate import Engine, by_engine
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.series.family import Family

MAX_DERIVATIVE = 20


@with_default_settings
@dataclass(frozen=True, repr=False)
class Extension:
    """I(N) and f_N(t) at every real N from one before the first index.

    Make one with ``Encoding.extension``.

    >>> from smoothint_sym import Encoding
    >>> logistic = Encoding().extension("logistic", sharpness=10)
    >>> print(logistic.integral(8, places=6), logistic.integral("8.5", places=6))
    -0.002264 0.028397
    """

    _curve: Curve

    @property
    def kind(self) -> str:
        return self._curve.step.kind

    @property
    def sharpness(self) -> Expr | None:
        """How steeply a bump's weight rises; None for the linear extension."""
        return None if isinstance(self._curve.step, Linear) else self._curve.step.sharpness

    @property
    def family(self) -> Family:
        return self._curve.code.family

    @property
    def delta(self) -> Expr:
        return self._curve.code.delta

    def __repr__(self) -> str:
        sharpness = "" if self.sharpness is None else f", sharpness = {plain(self.sharpness)}"
        terms = f"a_n = {family_text(self.family)}"
        return f"<Extension {self.kind}{sharpness}, {terms}, delta = {plain(self.delta)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        sharpness = None if self.sharpness is None else plain(self.sharpness)
        return _restore, (self.family, plain(self.delta), self.kind, sharpness)

    def integral(
        self,
        n: Number,
        digits: int | None = None,
        *,
        places: int | None = None,
        derivative: int = 0,
        side: Side | None = None,
        engine: Engine = "arb",
    ) -> Value:
        """I(n), or its derivative of that order. At a kink, ``side`` must choose one.

        n = "inf" gives the limit of I, for a convergent family.
        """
        curve, precision = self._curve, precision_of(digits, places)
        how = _order(derivative, "derivative"), _side(side)
        at = _index_or_infinity(curve, n, "N")
        if at is None:
            if derivative:
                raise SmoothintError("a derivative needs a finite N")
            return by_engine(
                curve.code.limit(), lambda mp: mpmath_route.limit(mp, curve), precision, engine
            )
        curve.require_integral_within_reach(at, how[0], precision)
        return by_engine(
            curve.integral(at, *how),
            lambda mp: mpmath_route.integral(mp, curve, at, *how),
            precision,
            engine,
        )

    def f(
        self,
        n: Number,
        t: Number,
        digits: int | None = None,
        *,
        places: int | None = None,
        derivative: int = 0,
        t_derivative: int = 0,
        side: Side | None = None,
        engine: Engine = "arb",
    ) -> Value:
        """f_n(t), differentiated ``derivative`` times in N and ``t_derivative`` times in t."""
        curve, at, point = self._curve, _index(self._curve, n, "N"), inputs.exact(t, "t")
        how = _order(derivative, "derivative"), _order(t_derivative, "t_derivative"), _side(side)
        precision = precision_of(digits, places)
        if not derivative:  # a derivative in N draws on the bumps near N alone
            require_within_reach(
                self.family, self.delta, max(curve.least + 1, floor_of(at)), point, precision
            )
        return by_engine(
            curve.f(at, point, *how),
            lambda mp: mpmath_route.f(mp, curve, at, point, *how),
            precision,
            engine,
        )

    def invert(
        self,
        value: Number,
        digits: int | None = None,
        *,
        places: int | None = None,
        n_min: Number | None = None,
        n_max: Number | None = None,
        segment: Number | None = None,
        epsilon: Number | None = None,
    ) -> Preimages:
        """Every N with I(N) = value: among all N, in a range, or on one segment [k, k+1].

        With ``epsilon``, each preimage tells whether |a_(k+1)| > epsilon on its segment (§8.5).

        >>> from smoothint_sym import Encoding
        >>> Encoding().extension().invert("0.028")
        <Preimages of 0.028 with N >= 0: 8 unique>
        """
        return preimages(
            self._curve,
            inputs.exact(value, "value"),
            *_range(self._curve, n_min, n_max, segment),
            precision_of(digits, places),
            None if epsilon is None else inputs.positive(epsilon, "epsilon"),
        )

    def local_inverse(
        self,
        value: Number,
        segment: Number,
        digits: int | None = None,
        *,
        places: int | None = None,
    ) -> Value:
        """The one N in [segment, segment + 1] with I(N) = value (Corollary 8.2)."""
        precision, (low, high) = (
            precision_of(digits, places),
            _range(self._curve, None, None, segment),
        )
        roots = roots_of(self._curve, inputs.exact(value, "value"), low, high, precision.bits)
        if any(root.status == PreimageStatus.UNRESOLVED for root in roots):
            raise UndecidedError("the preimages on this segment could not be separated")
        if len(roots) != 1 or roots[0].status != PreimageStatus.UNIQUE:
            count = "more than one" if roots else "no"
            raise SmoothintError(f"the value has {count} preimage on segment {quoted(low)}")
        return certify(roots[0].first, precision)

    def right_inverse(
        self, value: Number, digits: int | None = None, *, places: int | None = None
    ) -> Value:
        """g(value), for the g with I(g(y)) = y that is continuous on the whole range of I."""
        ramp = self._curve.monotone_ramp("the right inverse")
        found = right_inverse(self._curve, ramp, inputs.exact(value, "value"))
        return certify(found, precision_of(digits, places))

    def stable_segments(self, epsilon: Number) -> tuple[Segments, ...]:
        """All k with |a_(k+1)| > epsilon, the stability condition of §8.5."""
        return stable_segments(self.family, inputs.positive(epsilon, "epsilon"))

    def integral_array(
        self,
        n: Any,
        *,
        derivative: int = 0,
        n_min: Number | None = None,
        n_max: Number | None = None,
    ) -> Any:
        """I(n), or I′(n) from the right, on an array of NumPy, JAX, PyTorch or the like.

        The result is nan outside n_min <= n <= n_max. By default n_min is one before the first
        index, and n_max is n_min + 100000.
        """
        from smoothint_sym.encoding.extension import arrays

        order = _order(derivative, "derivative", 1)
        return arrays.integral(self._curve, n, order, n_min, n_max)

    def f_array(
        self, n: Any, t: Any, *, n_min: Number | None = None, n_max: Number | None = None
    ) -> Any:
        """f_n(t) on arrays that broadcast. The range is that of ``integral_array``."""
        from smoothint_sym.encoding.extension import arrays

        return arrays.f(self._curve, n, t, n_min, n_max)

    def local_inverse_array(
        self, value: Any, segment: Any, *, n_min: Number | None = None, n_max: Number | None = None
    ) -> Any:
        """``local_inverse`` on arrays that broadcast; nan where the segment misses the value."""
        from smoothint_sym.encoding.extension import arrays

        return arrays.local_inverse(self._curve, value, segment, n_min, n_max)


def extension(
    code: IntegralMap, kind: str = "linear", sharpness: Number | None = None
) -> Extension:
    step = step_of(kind, sharpness)
    step.require_summable(code.family)
    return Extension(Curve(code, step))


def _restore(family: Family, delta: str, kind: str, sharpness: str | None) -> Extension:
    """Pickles refer to this function by name: keep its name, place and arguments."""
    return extension(IntegralMap(family, inputs.width(delta)), kind, sharpness)


def _index(curve: Curve, value: Number, name: str) -> Expr:
    n = inputs.exact(value, name)
    if sign(n - curve.least) < 0:
        raise SmoothintError(f"{name} must be at least {curve.least}")
    if sign(n - limits.MAX_INDEX) > 0:
        raise SmoothintError(f"{name} must be at most 10^{limits.MAX_INDEX_EXPONENT}")
    return reduced if (reduced := simplified(n)).is_Rational else n


def _index_or_infinity(curve: Curve, value: Number, name: str) -> Expr | None:
    return None if inputs.is_infinity(value) else _index(curve, value, name)


def _range(
    curve: Curve, n_min: Number | None, n_max: Number | None, segment: Number | None
) -> tuple[Expr, Expr | None]:
    if segment is not None:
        if n_min is not None or n_max is not None:
            raise SmoothintError("give a segment or a range of N, not both")
        first = sympy.Integer(inputs.index(segment, "segment", curve.least))
        return first, first + 1
    low = _index(curve, curve.least if n_min is None else n_min, "n_min")
    high = None if n_max is None else _index_or_infinity(curve, n_max, "n_max")
    if high is not None and sign(high - low) < 0:
        raise SmoothintError("n_max must be at least n_min")
    return low, high


def _order(order: int, name: str, most: int = MAX_DERIVATIVE) -> int:
    if isinstance(order, bool) or not (isinstance(order, Integral) and 0 <= order <= most):
        raise SmoothintError(f"{name} must be a whole number from 0 to {most}")
    return int(order)


def _side(side: Side | None) -> Side | None:
    if side not in (None, "left", "right"):
        raise SmoothintError(f"side must be left or right, not {quoted(side)}")
    return side
