"""``TupleEncoding``: the values and the decoders for tuples of integers."""

from collections.abc import Callable, Iterable, Mapping, Set
from typing import Any, TypeAlias

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.decoding.decoder import decode
from smoothint_sym.encoding.decoding.observed import observation
from smoothint_sym.encoding.decoding.result import Decoding
from smoothint_sym.encoding.integral_map import IntegralMap, family_text
from smoothint_sym.encoding.tuples import rules
from smoothint_sym.encoding.tuples.coefficients import Point
from smoothint_sym.encoding.tuples.coupled import Coupled
from smoothint_sym.encoding.tuples.gap import closest_pair
from smoothint_sym.encoding.tuples.matches import Matches, matches
from smoothint_sym.encoding.tuples.nearest import nearest
from smoothint_sym.encoding.tuples.results import TupleDecoding, TupleGap
from smoothint_sym.encoding.tuples.separable import Separable
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.series.family import FamilyLike, numeric_terms
from smoothint_sym.series.family import family as read_family
from smoothint_sym.symbolic.bump import bump_area

MAX_DIMENSION = 1000

PerAxis: TypeAlias = Number | Iterable[Number]


@with_default_settings
class TupleEncoding:
    """(N₁, …, N_d) ↦ I, the integral of the bumps at all n <= N in d dimensions.

    ``coefficients`` is one family for every axis, a list with a family for each, or a function
    of n₁, …, n_d. ``dimension`` is 2 unless it or the list says otherwise.

    >>> code = TupleEncoding("paper", dimension=2)
    >>> print(code.integral((3, 5), digits=6))
    0.00397062
    >>> code.decode("0.00397062", n_max=30)
    <TupleDecoding ambiguous: (3, 5), (5, 3) (2 candidates, nearest (3, 5))>
    """

    def __init__(
        self,
        coefficients: FamilyLike | Iterable[FamilyLike] | Callable[..., Number] = "paper",
        dimension: Number | None = None,
        delta: Number = limits.DEFAULT_DELTA,
    ) -> None:
        families = _listed(coefficients)
        if dimension is None:
            dimension = 2 if families is None else len(families)
        self._dimension = inputs.index(dimension, "the dimension", 1)
        if self._dimension > MAX_DIMENSION:
            raise SmoothintError(f"the dimension may be at most {MAX_DIMENSION}")
        self._delta = inputs.width(delta)
        self._scale = bump_area(self._delta) ** self._dimension
        self._coefficients: Separable | Coupled
        if callable(coefficients) and not isinstance(coefficients, Expr):
            self._coefficients = Coupled(coefficients, self._dimension)
            return
        given = self._per_axis(coefficients if families is None else families, "the families")
        self._coefficients = Separable(tuple(map(read_family, given)))
        for family in self._coefficients.families:
            numeric_terms(family)

    @property
    def dimension(self) -> int:
        return self._dimension

    @property
    def delta(self) -> Expr:
        return self._delta

    def __repr__(self) -> str:
        if isinstance(self._coefficients, Coupled):
            kind = f"coupled by {getattr(self._coefficients.function, '__name__', 'a function')}"
        else:
            families = self._coefficients.families
            kind = "a_n = " + "; ".join(
                map(family_text, families[:1] if len({*families}) == 1 else families)
            )
        return f"<TupleEncoding d = {self.dimension}, {kind}, delta = {plain(self.delta)}>"

    def __reduce__(self) -> tuple[type["TupleEncoding"], tuple[object, int, str]]:
        held = self._coefficients
        given = held.function if isinstance(held, Coupled) else held.families
        return TupleEncoding, (given, self.dimension, plain(self.delta))

    def integral(
        self, ns: Iterable[Number], digits: int | None = None, *, places: int | None = None
    ) -> Value:
        """I(ns) = (δ√(2π))^d times the sum of the coefficients over all n <= ns."""
        number = self._coefficients.sum(self._point(ns)) * self._scale
        return certify(number, precision_of(digits, places))

    def f(
        self,
        ns: Iterable[Number],
        t: Iterable[Number],
        digits: int | None = None,
        *,
        places: int | None = None,
    ) -> Value:
        """f(t) = Σ aₙ·exp(-‖t-n‖²/2δ²) over all n <= ns."""
        point = [inputs.exact(x, "t") for x in self._each_axis(t, "t")]
        number = self._coefficients.bumps(self._point(ns), point, self.delta)
        return certify(number, precision_of(digits, places))

    def marginals(
        self, ns: Iterable[Number], digits: int | None = None, *, places: int | None = None
    ) -> tuple[Value, ...]:
        """Each axis's own integral δ√(2π)·S(Nᵢ). Their product is I(ns)."""
        precision = precision_of(digits, places)
        axes = zip(self._codes(), self._point(ns), strict=True)
        return tuple(certify(code.integral(n), precision) for code, n in axes)

    def decode(
        self, value: Number, tolerance: Number | None = None, n_max: PerAxis | None = None
    ) -> TupleDecoding:
        """Exactly the tuples up to ``n_max`` with |I - value| < tolerance, and the nearest.

        ``n_max`` is required: one number, or one for each axis. The default tolerance is half a
        unit in the last digit of ``value``.
        """
        seen, shape = observation(value, tolerance), self._shape(n_max)
        found = self._within(seen.value, seen.tolerance, shape, seen.extra_bits)
        best = None
        with suppress_undecided():
            target = Real.of(seen.value) / self._scale
            best = nearest(self._coefficients, found, target, seen.extra_bits)
        return TupleDecoding(found, best, certify(Real.of(seen.tolerance), Precision(6)))

    def decode_marginals(
        self,
        values: Iterable[Number],
        tolerance: PerAxis | None = None,
        n_max: PerAxis | None = None,
    ) -> tuple[Decoding, ...]:
        """Each coordinate from its marginal, by the certified decoder of a single N."""
        tolerances = self._per_axis(tolerance, "the tolerance")
        bounds = self._per_axis(n_max, "n_max")
        seen = self._each_axis(values, "the marginals")
        return tuple(map(decode, self._codes(), seen, tolerances, bounds))

    def lexicographic_rule(self, epsilon: Number, n_max: PerAxis | None = None) -> Point | None:
        """The paper's rule: the lexicographically least tuple with |I| < ε; None if there is none.

        ``n_max`` may be left out where the answer has the first index on all axes but the last.
        """
        threshold = inputs.positive(epsilon, "epsilon")
        if n_max is None and isinstance(self._coefficients, Separable):
            found = rules.first_on_last_axis(self._coefficients, threshold / self._scale)
            if found or self.dimension == 1:
                return found
        return next(iter(self._within(0, threshold, self._shape(n_max))), None)

    def coordinatewise_rule(self, epsilon: Number, n_max: PerAxis) -> tuple[Point, ...]:
        """The paper's rule in the coordinate-wise order: every minimal tuple with |I| < ε.

        That order is partial, so the paper's minimum exists only if exactly one is returned.
        """
        threshold, shape = inputs.positive(epsilon, "epsilon"), self._shape(n_max)
        rules.check_marked(shape)
        return rules.minimal(self._within(0, threshold, shape))

    def smallest_gap(self, n_max: Number, digits: int = 6) -> TupleGap:
        """The closest two integrals up to ``n_max``. Axes of one family are taken in any order.

        >>> TupleEncoding().smallest_gap(10, digits=3)
        <TupleGap 1.57e-6 between (6, 9) and (7, 8)>
        """
        last, precision = (
            inputs.index(n_max, "n_max", max(self._coefficients.firsts) + 1),
            precision_of(digits),
        )
        pair, size = closest_pair(self._coefficients, self.dimension, last)
        return TupleGap(certify(size * self._scale, precision), pair)

    def _within(
        self, value: Expr, tolerance: Expr, shape: Point, extra: int = limits.MAX_EXTRA_BITS
    ) -> Matches:
        low, high = (Real.of(value + side * tolerance) / self._scale for side in (-1, 1))
        return matches(self._coefficients, shape, low, high, extra)

    def _codes(self) -> list[IntegralMap]:
        if isinstance(self._coefficients, Coupled):
            raise SmoothintError("only separable coefficients have marginals")
        return [IntegralMap(family, self.delta) for family in self._coefficients.families]

    def _point(self, ns: Iterable[Number]) -> Point:
        axes = zip(self._each_axis(ns, "N"), self._coefficients.firsts, strict=True)
        return tuple(inputs.index(n, "N", first - 1) for n, first in axes)

    def _shape(self, n_max: PerAxis | None) -> Point:
        """The number of N on each axis."""
        if n_max is None:
            raise SmoothintError("a search among tuples needs n_max")
        axes = zip(self._per_axis(n_max, "n_max"), self._coefficients.firsts, strict=True)
        return tuple(inputs.index(n, "n_max", first) - first + 1 for n, first in axes)

    def _per_axis(self, given: object, name: str) -> list[Any]:
        """A value for each axis, from one value for all of them or from a sequence."""
        entries = _listed(given)
        return [given] * self.dimension if entries is None else self._each_axis(entries, name)

    def _each_axis(self, given: object, name: str) -> list[Any]:
        entries = _listed(given)
        if entries is None or len(entries) != self.dimension:
            raise SmoothintError(
                f"{name} must list one entry for each axis, {self.dimension} in all"
            )
        return entries


def _listed(given: object) -> list[Any] | None:
    """The entries of an ordered collection; None for anything else."""
    is_single = isinstance(given, str | bytes | Set | Mapping) or getattr(given, "ndim", 1) == 0
    return list(given) if isinstance(given, Iterable) and not is_single else None
