"""``Encoding``: the values and the decoders for one family and one bump width."""

from typing import TYPE_CHECKING, Any, Literal

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding import quadrature
from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.integral_map import IntegralMap, family_text
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric import mpmath_route
from smoothint_sym.numeric.evaluate import Engine, by_engine
from smoothint_sym.numeric.mpmath_route import Context, Mpf
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.numeric.value import Value
from smoothint_sym.series.family import Family, FamilyLike
from smoothint_sym.series.family import family as read_family

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from smoothint_sym.encoding.decoding.margins import Margins
    from smoothint_sym.encoding.decoding.result import Decoding
    from smoothint_sym.encoding.extension import Extension
    from smoothint_sym.encoding.regions.decoder import RegionDecoder
    from smoothint_sym.encoding.regions.margins import RegionMargins


@with_default_settings
class Encoding:
    """N ↦ I(N), the integral of N Gaussian bumps of width ``delta`` with weights aₙ.

    The bumps stand at the family's first index K and after it, so the codes are the N >= K.
    N = K - 1 has no bump, and I = 0.

    >>> print(Encoding("paper", delta="0.2").integral(8, places=4))
    0.0292
    """

    def __init__(self, family: FamilyLike = "paper", delta: Number = limits.DEFAULT_DELTA) -> None:
        self._code = IntegralMap(read_family(family), inputs.width(delta))

    @property
    def family(self) -> Family:
        return self._code.family

    @property
    def delta(self) -> Expr:
        return self._code.delta

    @property
    def _first(self) -> int:
        return self.family.first_index

    def __repr__(self) -> str:
        return f"<Encoding a_n = {family_text(self.family)}, delta = {plain(self.delta)}>"

    def latex(self) -> str:
        """aₙ and δ as a formula, without dollar signs."""
        from smoothint_sym import printing  # a first value does not wait for the printers

        start = rf" \quad (n \ge {self._first})" * (self._first != 1)
        return rf"a_n = {self.family.latex()}{start}, \quad \delta = {printing.latex(self.delta)}"

    def __reduce__(self) -> tuple[type["Encoding"], tuple[Family, str]]:
        return Encoding, (self.family, plain(self.delta))

    def integral(
        self,
        n: Number,
        digits: int | None = None,
        *,
        places: int | None = None,
        engine: Engine | Literal["quadrature"] = "arb",
    ) -> Value:
        """I(n) = δ√(2π)·S(n) for a whole n, or its limit for "inf".

        ``engine="mpmath"`` also sums the series in mpmath, and ``"quadrature"`` also integrates
        f_n numerically (n <= 100). Either must give the same digits.
        """
        code, last = self._code, inputs.index_or_infinity(n, "N", self._first - 1)

        def in_mpmath(mp: Context) -> Mpf:
            if engine == "quadrature":
                if last is None:
                    raise SmoothintError("quadrature needs a finite N")
                return quadrature.integral_by_quadrature(mp, code, last)
            scale = mpmath_route.constant(mp, code.scale)
            if last is None:
                return scale * mpmath_route.total(mp, code.family)
            return scale * mpmath_route.partial_sum(mp, code.family, last)

        return by_engine(
            code.limit() if last is None else code.integral(last),
            in_mpmath,
            precision_of(digits, places),
            "mpmath" if engine == "quadrature" else engine,
        )

    def f(
        self,
        n: Number,
        t: Number,
        digits: int | None = None,
        *,
        places: int | None = None,
        engine: Engine = "arb",
    ) -> Value:
        """f_n(t) = Σ aₖ·exp(-(t-k)²/2δ²) over k from the first index to n.

        >>> print(Encoding().f(5, t=2, digits=10))
        0.6249970497
        """
        from smoothint_sym.encoding.bumps import bump_sum, require_within_reach

        code, last = self._code, inputs.index(n, "N", self._first - 1)
        point = inputs.exact(t, "t")
        require_within_reach(code.family, code.delta, last, point, precision_of(digits, places))
        return by_engine(
            bump_sum(code.family, code.delta, last, point),
            lambda mp: quadrature.bump_function(mp, code, last)(mpmath_route.constant(mp, point)),
            precision_of(digits, places),
            engine,
        )

    def decode(
        self, value: Number, tolerance: Number | None = None, n_max: Number | None = None
    ) -> "Decoding":
        """Exactly the N up to ``n_max`` with |I(N) - value| < tolerance, and the nearest N.

        The default tolerance is half a unit in the last digit of ``value``.

        >>> Encoding().decode("0.028", tolerance="0.005")
        <Decoding ambiguous: 8, 10 (2 candidates, nearest 8)>
        >>> Encoding().decode(0.0292)
        <Decoding unique: 8>
        """
        from smoothint_sym.encoding.decoding.decoder import decode

        return decode(self._code, value, tolerance, n_max)

    def epsilon(
        self,
        n_max: Number,
        noise: Number = 0,
        digits: int | None = None,
        *,
        C: Number = 1,
        rho: Number = "1/2",
    ) -> "Margins | RegionMargins":
        """The smallest gap among the codes up to I(n_max), and the margins that follow from it.

        ``noise`` narrows the valid range of ε. ``C`` and ``rho`` give the paper's choice C·ρ^n_max.
        If a parameter of the family has a range, the margins are safe for the whole box.

        >>> Encoding().epsilon(30, digits=6)
        <Margins for N = 1..30: noise radius 0.000288118, pair (28, 30)>
        """
        from smoothint_sym.encoding.decoding import margins

        if self.family.ranges:
            return self._on_box().epsilon(n_max, noise, digits, C=C, rho=rho)
        last, precision = inputs.index(n_max, "n_max", self._first + 1), precision_of(digits)
        guideline = inputs.guideline(C, rho)
        return margins.margins(self._code, last, margins.read_noise(noise), *guideline, precision)

    def _on_box(self) -> "RegionDecoder":
        from smoothint_sym.encoding.regions.decoder import RegionDecoder

        return RegionDecoder(self.family, self.delta)

    def largest_n_max(self, noise: Number) -> int | None:
        """The largest M for which all N <= M decode under noise up to ``noise``.

        None means that every M up to the limit on N does.

        >>> Encoding().largest_n_max("1e-6")
        501
        """
        from smoothint_sym.encoding.decoding import margins

        if self.family.ranges:
            return self._on_box().largest_n_max(noise)
        return margins.largest_n_max(self._code, margins.read_noise(noise))

    def threshold_rule(
        self, epsilon: Number, n_max: Number | None = None, *, local_minimum: bool = True
    ) -> int | None:
        """§5.1: the least k with |I(k)| < ε where |I| has a local minimum. It reads no value.

        >>> Encoding().threshold_rule("0.1"), Encoding().threshold_rule("1e-3", local_minimum=False)
        (2, 251)
        """
        from smoothint_sym.encoding.decoding import decoder, procedures

        threshold, last = (
            inputs.positive(epsilon, "epsilon"),
            decoder.read_n_max(self.family, n_max),
        )
        return procedures.threshold_rule(self._code, threshold, local_minimum, last)

    def table_lookup(
        self, value: Number, epsilon: Number | None = None, n_max: Number | None = None
    ) -> int | None:
        """§7.4: the least N with |I(N) - value| < ε, or None. ε defaults as in ``decode``."""
        from smoothint_sym.encoding.decoding import decoder, observed, procedures

        seen = observed.observation(value, epsilon)
        return procedures.table_lookup(self._code, seen, decoder.read_n_max(self.family, n_max))

    def binary_search(
        self, value: Number, epsilon: Number | None = None, n_max: Number = PAPER_TABLE
    ) -> int | None:
        """§6: bisection of the table in order of N. It misses matches unless I is monotone."""
        from smoothint_sym.encoding.decoding import observed, procedures

        seen = observed.observation(value, epsilon)
        return procedures.binary_search(self._code, seen, inputs.index(n_max, "n_max", self._first))

    def spline_inversion(self, value: Number, n_max: Number = PAPER_TABLE) -> tuple[float, ...]:
        """§6: every root of SciPy's cubic spline through the table, in float64 and not certified.

        >>> [round(root) for root in Encoding().spline_inversion("0.028")]
        [1, 2, 4, 4, 6, 6, 8, 8]
        """
        from smoothint_sym.encoding.decoding import procedures

        target = inputs.exact(value, "the value")
        return procedures.spline_inversion(
            self._code, target, inputs.index(n_max, "n_max", self._first + 1)
        )

    def integral_array(self, ns: "ArrayLike") -> "NDArray[Any]":
        """I(N) in float64 for an array of whole N, of any shape."""
        from smoothint_sym.encoding.arrays import integral_array

        return integral_array(self._code, ns)

    def decode_array(self, values: "ArrayLike", n_max: Number | None = None) -> "NDArray[Any]":
        """The N whose I(N) is nearest to each value, in an int64 array of the same shape.

        An entry is -1 for nan, ±inf or a masked value, and -2 where no nearest N can be proved.
        """
        from smoothint_sym.encoding.arrays import decode_array

        return decode_array(self._code, values, n_max)

    def extension(self, kind: str = "linear", sharpness: Number | None = None) -> "Extension":
        """I extended to real N (§8)."""
        from smoothint_sym.encoding.extension import extension

        return extension(self._code, kind, sharpness)
