"""The true size of the tail against the paper's geometric bound and the corrected bounds."""

from collections.abc import Sequence

import numpy as np
import sympy
from matplotlib.axes import Axes
from sympy import Expr

from smoothint_sym.encoding.arrays.arguments import Floats
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric import quantities
from smoothint_sym.output.paper_families import is_from_the_paper
from smoothint_sym.output.plots import canvas, numbers
from smoothint_sym.output.plots.canvas import BLACK, BLUE, GREEN, VERMILION
from smoothint_sym.output.plots.titles import fitted, title_of
from smoothint_sym.series.family import Family, FamilyLike, require_convergent
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.special_values import real_value
from smoothint_sym.symbolic.symbols import N

MAX_INDEX = 10**18
_RANGES = (1000, 300, 100, 30, 10, 3)
_MOST_DECADES = 20  # that the tail may fall over the default range
_SAMPLES = 45
_LABEL_WIDTH = 340  # points
_TAIL = r"$|\mathrm{tail}(N)|$"


@with_default_settings
def decay(
    family: FamilyLike = "paper",
    n_max: Number | None = None,
    *,
    C: Number | None = None,
    rho: Number | None = None,
    ax: Axes | None = None,
) -> Axes:
    """|Σ_{n>N} aₙ| on log axes, with the proved bounds and their formulas.

    The bound C·ρ^(N+1)/(1 - ρ) of §4.1 is drawn for the paper's families, or when ``C`` or ``rho``
    is given. They are 1 and 1/2 by default.
    ``n_max`` is 1000 by default, or less for a tail that falls by 20 decades before that.
    """
    members = read_code(family, 1).family
    factor, ratio = inputs.guideline(1 if C is None else C, "1/2" if rho is None else rho)
    has_claim = C is not None or rho is not None or is_from_the_paper(members)
    require_convergent(members)
    if not members.terms:
        raise SmoothintError("every tail is zero, which logarithmic axes cannot show")
    first = max(1, members.first_index)  # a logarithmic axis has no place for N <= 0
    last = (
        _reach(members, first)
        if n_max is None
        else numbers.read_count(n_max, "n_max", first + 1, MAX_INDEX)
    )
    ns = sorted({max(first, min(last, round(x))) for x in np.geomspace(first, last, _SAMPLES)})
    true = _tails(members, ns)
    numbers.require_drawable(true, "the tail")
    kind = "corrected " * has_claim
    upper, upper_label = _bound(members, "remainder-bound", ns, f"{kind}upper bound")
    lower, lower_label = _bound(members, "remainder-lower-bound", ns, f"{kind}lower bound")
    claimed = _powers([_geometric(factor, ratio, n) for n in ns]) if has_claim else _no_curve(ns)

    name = "$|S(N)|$" if quantities.total(members).sign() == 0 else _TAIL
    constants = rf"$C = {numbers.label_number(factor)}$, $\rho = {numbers.label_number(ratio)}$"
    ax = canvas.labelled(ax, title_of(members), "$N$", name)
    ax.set(xscale="log", yscale="log", ylim=_window(true, upper, claimed))
    ax.plot(ns, _sizes(true), "o", color=BLACK, markersize=3.5, zorder=3, label=f"true {name}")
    for powers, colour, dashes, label in (
        (claimed, VERMILION, "--", rf"claimed bound $C\rho^{{N+1}}/(1-\rho)$, {constants}"),
        (upper, BLUE, "-", upper_label),
        (lower, GREEN, "-.", lower_label),
    ):
        if not np.isnan(powers).all():
            ax.plot(ns, _sizes(powers), color=colour, linestyle=dashes, label=label)
    return canvas.finished(ax, columns=1)


def _reach(family: Family, first: int) -> int:
    def size(n: int) -> float:  # over neighbours, as the tail may vanish on a class of N
        return float(np.fmax.reduce(_tails(family, [n, n + 1])))

    ends = [first - 1 + count for count in _RANGES]
    return next((n for n in ends if size(first) - size(n) <= _MOST_DECADES), ends[-1])


def _tails(family: Family, ns: Sequence[int]) -> Floats:
    return _powers([abs(quantities.tail(family, n)) for n in ns])


def _geometric(factor: Expr, ratio: Expr, n: int) -> Real:
    return Real.of(lazy_power(ratio, sympy.Integer(n + 1))) * factor / (1 - ratio)


def _no_curve(ns: Sequence[int]) -> Floats:
    return np.full(len(ns), np.nan)


def _bound(family: Family, name: str, ns: Sequence[int], kind: str) -> tuple[Floats, str]:
    """A bound of the catalogue from the N at which it is proved, and its label."""
    try:
        record = formulas(family)[name]
    except SmoothintError:  # the family has no such bound, and the figure no such curve
        return _no_curve(ns), kind
    proved = [n for n in ns if n >= (record.valid_from or 0)]
    with LOCK:
        values = [real_value(record.expression, {N: sympy.Integer(n)}) for n in proved]
    label = f"{kind} ${fitted(record.expression, _LABEL_WIDTH)}$"
    if len(proved) < len(ns):
        label += rf", $N \geq {record.valid_from}$"
    return np.concatenate([_no_curve(ns[len(proved) :]), _powers(values)]), label


def _powers(values: list[Real]) -> Floats:
    """log₁₀ of each number; nan, which leaves a gap, for one that is not positive."""
    return numbers.exponents(numbers.size_text(x) if x.sign() > 0 else "0" for x in values)


def _sizes(powers: Floats) -> Floats:
    """What is clipped here lies far outside the window."""
    return 10.0 ** np.clip(powers, -300, 300)


def _window(true: Floats, upper: Floats, claimed: Floats) -> tuple[float, float]:
    """The true values, the start of the claimed bound, and up to three more decades of bounds."""
    shown = np.append(true, np.clip(claimed[0], -numbers.MAX_EXPONENT, numbers.MAX_EXPONENT))
    low, high = np.nanmin(shown), np.nanmax(shown)
    everything = np.concatenate([true, upper, claimed])
    low, high = max(np.nanmin(everything), low - 3), min(np.nanmax(everything), high + 3)
    margin = 0.1 + 0.03 * (high - low)
    return 10.0 ** (low - margin), 10.0 ** (high + margin)
