"""The best constant in a corrected bound |x(N)| <= C·scale(N)."""

from sympy import Expr

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.deadline import Deadline, time_budget
from smoothint_sym.encoding.residue_classes import has_free_wave
from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.real import Real
from smoothint_sym.language.expression import Expression
from smoothint_sym.numeric.mpmath_route import constant
from smoothint_sym.prover.best.ends import least_upper_bound
from smoothint_sym.prover.best.exact_forms import exact_constant, shortest_form
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text, scaled_text
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.geometric import largest_order, scale_expression

_SECONDS = 5  # no verdict rests on the constant
_SHORT_FORM = 24


def sharp_bound(case: Case, series: Series, name: str, index: str) -> str:
    """The sentence "Also |x| ≤ C·(its own rate)" with the least C; empty if that is not proved."""
    # The peaks of a free wave are only approached, and the search would be long.
    if not case.is_printed or has_free_wave(case.family):
        return ""
    try:
        with time_budget(_SECONDS):
            if (order := largest_order(series)) is None:
                return ""
            first, scale = max(case.first, _positive_from(order)), scale_expression(order)
            peak, n = least_upper_bound(abs(series) / scale, first, Deadline())
    except DisagreementError:
        raise
    except SmoothintError:
        return ""
    bound = f"Also `|{name}| ≤ {scaled_text('C', order, index)}` for `{index} ≥ {first}`"
    if n is None:
        limit = exact_constant(peak) or peak
        return f"{bound}, with best `C {_value(case, peak, limit)}`, not attained."
    return f"{bound}, with {best_text(case, series, scale, peak, n, index)}."


def best_text(case: Case, series: Series, scale: Expression, peak: Real, n: int, index: str) -> str:
    """A constant that is attained at n, with its value confirmed from x(n)/scale(n)."""
    with LOCK:
        written = scale.exact_at(n)
    divisor = CrossChecked(scale.at(n), lambda mp: constant(mp, written))
    again = abs(getattr(case, series.kind)(n)) / divisor
    return f"best `C {_value(case, peak, again)}`, at `{index} = {index_text(n)}`"


def _value(case: Case, peak: Real, again: Real | Expr) -> str:
    decimal, exact = case.equals(again), shortest_form(peak)
    if exact is None or len(exact) > _SHORT_FORM or decimal == f"= {exact}":
        return decimal
    return f"= {exact}" if decimal.startswith("=") else f"= {exact} {decimal}"


def _positive_from(scale: Scale) -> int:
    if scale.loglogs != 0:
        return 3
    return 2 if scale.logs != 0 else 1 if scale.power != 0 or scale.exponent else 0
