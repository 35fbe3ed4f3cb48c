"""Every N with I(N) = value: the search for each kind of map, and its result."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from flint import fmpz
from sympy import Expr, S

from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.encoding.extension.isolation import isolated_roots
from smoothint_sym.encoding.extension.monotone_inverse import segment_roots
from smoothint_sym.encoding.extension.roots import PreimageStatus, Root
from smoothint_sym.encoding.extension.steps import Linear, Ramp
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import integer_text, working_precision
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import Value, certify, latex_equality

_LOG10_2 = 0.30103


@with_default_settings
@dataclass(frozen=True, repr=False)
class Preimage:
    """One solution of I(N) = value, an interval of them, or a piece left unresolved.

    ``lower <= N <= upper`` is proved. ``n`` is None unless the status is unique, ``slope`` is None
    if it is unresolved, and ``stable`` is None unless an epsilon was given.
    """

    status: PreimageStatus
    segment: int
    n: Value | None
    lower: Decimal
    upper: Decimal
    slope: Value | None
    stable: bool | None

    def to_dict(self) -> dict[str, object]:
        return {
            "status": self.status.value,
            "segment": self.segment,
            "n": None if self.n is None else str(self.n),
            "lower": f"{self.lower:f}",
            "upper": f"{self.upper:f}",
            "slope": None if self.slope is None else str(self.slope),
            "stable": self.stable,
        }

    def __str__(self) -> str:
        return f"{self.lower:f}..{self.upper:f}" if self.n is None else str(self.n)

    def latex(self) -> str:
        """The solution as a formula, without dollar signs."""
        if self.n is not None:
            return f"N {latex_equality(self.n)}"
        doubt = r" \text{ (unresolved)}" * (self.status == PreimageStatus.UNRESOLVED)
        return rf"{self.lower:f} \le N \le {self.upper:f}{doubt}"

    def __repr__(self) -> str:
        return f"<Preimage {self}: {self.status}>"


@dataclass(frozen=True, repr=False)
class Preimages:
    """The preimages in increasing order. The rest of the range is proved to hold none."""

    value: str
    n_min: str
    n_max: str | None
    preimages: tuple[Preimage, ...]

    def __iter__(self) -> Iterator[Preimage]:
        return iter(self.preimages)

    def __len__(self) -> int:
        return len(self.preimages)

    def __getitem__(self, index: int) -> Preimage:
        return self.preimages[index]

    def to_dict(self) -> dict[str, object]:
        asked = {"value": self.value, "n_min": self.n_min, "n_max": self.n_max}
        return {**asked, "preimages": [preimage.to_dict() for preimage in self]}

    def __str__(self) -> str:
        if not self.preimages:
            return f"There is no preimage with {self._range()}."
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, f"There is no other preimage with {self._range()}."])

    def __repr__(self) -> str:
        counts = {status: sum(p.status == status for p in self) for status in PreimageStatus}
        found = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
        return f"<Preimages of {self.value} with {self._range()}: {found or 'none'}>"

    def latex(self) -> str:
        """The solutions as one formula, without dollar signs."""
        return r" \text{ or } ".join(p.latex() for p in self) or r"N \in \emptyset"

    def _repr_markdown_(self) -> str:
        return f"```\n{self}\n```"

    def _range(self) -> str:
        return f"N >= {self.n_min}" if self.n_max is None else f"{self.n_min} <= N <= {self.n_max}"

    def _rows(self) -> list[list[str]]:
        is_judged = self[0].stable is not None
        rows = [["segment", "N", "slope", "status", "stable"]]
        for p in self:
            slope = "" if p.slope is None else str(p.slope)
            rows.append([str(p.segment), str(p), slope, p.status, "yes" if p.stable else "no"])
        return [row[: 4 + is_judged] for row in rows]


def roots_of(curve: Curve, value: Expr, low: Expr, high: Expr | None, bits: int = 96) -> list[Root]:
    if not curve.code.family.terms:  # all maps of aₙ = 0 are the same
        curve = Curve(curve.code, Linear(S.One))
    if isinstance(curve.step, Ramp) and curve.step.interpolates:
        return segment_roots(curve, curve.step, value, low, high)
    return isolated_roots(curve, value, low, high, bits)


def preimages(
    curve: Curve,
    value: Expr,
    low: Expr,
    high: Expr | None,
    precision: Precision,
    epsilon: Expr | None,
) -> Preimages:
    def rounded(root: Root) -> Preimage:
        n = certify(root.first, precision) if root.status == PreimageStatus.UNIQUE else None
        slope = None if root.slope is None else certify(root.slope, precision)
        size = abs(quantities.coefficient(curve.code.family, root.segment + 1))
        stable = None if epsilon is None else size > epsilon
        ends = _outer_decimals(root, precision.bits)
        return Preimage(root.status, root.segment, n, *ends, slope, stable)

    found = tuple(map(rounded, roots_of(curve, value, low, high, precision.bits)))
    return Preimages(_text(value), _text(low), None if high is None else _text(high), found)


def _outer_decimals(root: Root, bits: int) -> tuple[Decimal, Decimal]:
    """The ends, rounded outwards to a few more places than were asked for."""
    places = int((bits - 8) * _LOG10_2)

    def floor(number: Real) -> int:
        scaled = number * 10**places
        for precision, found in scaled.enclosures(bits + root.segment.bit_length() // 32 * 32):
            with working_precision(precision + 32):
                if found.is_finite() and found.rad() < 1:
                    least = int(found.lower().floor().fmpz())
                    is_whole = number.exact is not None and found.contains(least + 1)
                    return least + (is_whole and (scaled - (least + 1)).sign(precision) >= 0)
        raise UndecidedError("a preimage could not be enclosed to these digits")

    lower = max(floor(root.first), root.segment * 10**places)
    return _decimal(lower, places), _decimal(-floor(-root.last), places)


def _decimal(mantissa: int, places: int) -> Decimal:
    digits = integer_text(abs(mantissa)).zfill(places + 1)
    return Decimal("-" * (mantissa < 0) + f"{digits[:-places]}.{digits[-places:]}".rstrip("0"))


def _text(constant: Expr) -> str:
    """A decimal where the constant is one, else as it would be typed."""
    if constant.is_Rational and not constant.is_Integer:
        places = constant.q.bit_length()
        whole, rest = divmod(fmpz(10) ** places * abs(constant.p), constant.q)
        if not rest:
            return "-" * (constant.p < 0) + f"{_decimal(int(whole), places):f}"
    return plain(constant)
