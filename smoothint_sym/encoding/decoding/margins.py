"""How much noise decoding tolerates up to n_max, and how far it reaches at a given noise."""

import html
from dataclasses import dataclass, fields

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.decoding.gaps import smallest_gap, smallest_relative_gap
from smoothint_sym.encoding.decoding.search import BeyondLimit, first_reaching
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact.balls import log2_size, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.printing.markup import as_latex, as_plain

_ROUNDING = "Figures are rounded to nearest: to be safe, stay one unit inside their last digit."

_DELTA_PROOF_SECONDS = 5  # one figure of many must not hold up the rest


@dataclass(frozen=True, repr=False)
class Margins:
    """The limits within which every N from ``first_index`` to ``n_max`` decodes.

    Each is rounded to nearest, so its printed form may lie just outside the true limit.
    """

    n_max: int
    pair: tuple[int, int]  # the two N whose integrals are closest
    gap: Value  # the distance between those integrals
    noise_radius: (
        Value  # the nearest N is right for all noise below this, and no larger bound works
    )
    noise: Value  # the noise that ``epsilon_range`` allows for
    epsilon_range: tuple[Value, Value] | None  # first-match lookup is right iff low < ε <= high
    delta_tolerance: Value | None  # like the radius, for a relative error in δ; None if undecided
    places: int | None  # rounding I to so many decimal places stays inside the radius
    digits: int | None  # rounding I to so many significant digits stays inside ``delta_tolerance``
    paper_epsilon: Value  # C·ρ^n_max, §5.3
    paper_epsilon_is_valid: bool  # whether it lies in ``epsilon_range``
    first_index: int = 1  # JSON leaves out a first index of 1

    def to_dict(self) -> dict[str, object]:
        def plain(item: object) -> object:
            if isinstance(item, tuple):
                return [plain(part) for part in item]
            return str(item) if isinstance(item, Value) else item

        record = {field.name: plain(getattr(self, field.name)) for field in fields(self)}
        return {key: x for key, x in record.items() if (key, x) != ("first_index", 1)}

    def __str__(self) -> str:
        rows = (f"{as_plain(name):<21}{as_plain(text)}" for name, text in self._rows().items())
        return "\n".join([*rows, _ROUNDING])

    def latex(self) -> str:
        """The figures as a ``tabular``."""
        rows = (rf"{as_latex(name)} & {as_latex(text)} \\" for name, text in self._rows().items())
        return "\n".join([r"\begin{tabular}{ll}", *rows, r"\end{tabular}"])

    def _rows(self) -> dict[str, str]:
        """Each figure under its name, with the mathematics between backticks."""
        valid = (
            "no `ε` works"
            if self.epsilon_range is None
            else "`{} < ε ≤ {}`".format(*self.epsilon_range)
        )
        counts = {"decimal places": self.places, "significant digits": self.digits}
        enough = " or ".join(
            f"{count} {unit}" for unit, count in counts.items() if count is not None
        )
        side = "inside" if self.paper_epsilon_is_valid else "outside"
        error = self.delta_tolerance
        return {
            "range": f"`N = {self.first_index}..{self.n_max}`",
            "smallest gap": "`{}`, between `N = {}` and {}".format(self.gap, *self.pair),
            "noise radius": f"below `{self.noise_radius}`",
            "first-match lookup": f"{valid}, at noise up to `{self.noise}`",
            "relative error in `δ`": "undecided" if error is None else f"below `{error}`",
            "digits needed": enough or "no number of digits separates the pair",
            "the paper's `Cρ^M`": f"`{self.paper_epsilon}`, {side} the range for lookup",
        }

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __repr__(self) -> str:
        span = f"{self.first_index}..{self.n_max}"
        return f"<Margins for N = {span}: noise radius {self.noise_radius}, pair {self.pair}>"


def read_noise(noise: Number) -> Expr:
    size = inputs.exact(noise, "the noise")
    if sign(size) < 0:
        raise SmoothintError("the noise must not be negative")
    return size


def margins(
    code: IntegralMap, n_max: int, noise: Expr, bound: Expr, rho: Expr, precision: Precision
) -> Margins:
    pair, in_sums = smallest_gap(code.family, n_max)
    gap = in_sums * code.scale
    # The true N must match, so ν < ε; an earlier one, at least gap - ν away, must not.
    low, high = Real.of(noise), gap - noise
    paper = Real.of(bound * lazy_power(rho, sympy.Integer(n_max)))
    try:
        with time_budget(_DELTA_PROOF_SECONDS):
            relative = smallest_relative_gap(code.family, n_max)
        tolerance, leading = certify(relative / 2, precision), _places_below(relative)
    except UndecidedError:
        tolerance, leading = None, None
    places = _places_below(gap)
    return Margins(
        n_max=n_max,
        pair=pair,
        gap=certify(gap, precision),
        noise_radius=certify(gap / 2, precision),
        noise=certify(low, precision),
        epsilon_range=(certify(low, precision), certify(high, precision)) if low < high else None,
        delta_tolerance=tolerance,
        places=places,
        digits=None if leading is None else leading + 1,
        paper_epsilon=certify(paper, precision),
        paper_epsilon_is_valid=low < paper and paper <= high,
        first_index=code.family.first_index,
    )


def largest_n_max(code: IntegralMap, noise: Expr) -> int | None:
    """The largest M whose noise radius exceeds ``noise``; None if the limit on N comes first."""
    needed, least = Real.of(2 * noise) / code.scale, code.family.first_index + 1
    try:
        failing = first_reaching(lambda m: needed - smallest_gap(code.family, m).size, least, None)
    except BeyondLimit:
        return None
    return None if failing is None else failing - 1


def _places_below(size: Real) -> int | None:
    """The least p >= 0 with 10^-p < size; None for zero."""
    enclosure = size.accurate()
    if enclosure.is_zero():
        return None
    with working_precision(64 + log2_size(enclosure).bit_length()):
        places = max(0, int((-enclosure.log() / arb.const_log10()).lower().floor().fmpz()))
    while size <= lazy_power(sympy.Integer(10), sympy.Integer(-places)):
        places += 1
    return places
