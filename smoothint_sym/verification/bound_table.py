"""I(N) by mpmath from N = 1 to 10^18, beside the bound of §4.1 and the corrected bounds."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.language.expression import Geometric, N
from smoothint_sym.numeric.mpmath_route import Context, Mpf, constant
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify
from smoothint_sym.prover.rates import extreme_rate
from smoothint_sym.prover.runs import holds_from
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.symbolic import symbols
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.special_values import real_value
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.records import BoundRow

INDICES = (1, 2, 3, 5, 10, 100, 1000, 10**6, 10**9, 10**12, 10**18)


class Corrected(NamedTuple):
    """Proved bounds on |S(N) - total| for all N from ``start``."""

    lower: Callable[[int], Real] | None  # a tail that comes back to zero has none
    upper: Callable[[int], Real]
    start: int
    sentence: str
    statements: dict[str, str]  # the "lower" and the "upper" bound, as ``check`` reads them


def papers_bound(case: Case, n: int) -> Real:
    """C·ρ^(n+1)/(1 - ρ)."""

    def power(mp: Context) -> Mpf:
        with mp.extraprec(n.bit_length()):
            return constant(mp, case.rho) ** n

    return CrossChecked(Geometric(case.rho).at(n), power) * (case.bound * case.rho / (1 - case.rho))


def corrected_bounds(case: Case) -> Corrected | None:
    """The simplest proved bounds on the distance from the limit, if there are any."""
    if case.family.converges and not case.is_zero:
        for find in (_harmonic_bounds, _catalogue_bounds):
            with suppress(SmoothintError):
                if found := find(case):
                    return found
    return None


def rows(case: Case, corrected: Corrected | None) -> tuple[BoundRow, ...]:
    found = []
    for n in sorted({max(n, case.first) for n in (case.first, *INDICES)}):
        try:
            found.append(_row(case, corrected, n))
        except DisagreementError:
            raise
        except SmoothintError:  # the table ends where this family's values do
            break
    return tuple(found)


def _row(case: Case, corrected: Corrected | None, n: int) -> BoundRow:
    precision, scale = Precision(case.digits or limits.DEFAULT_DIGITS), case.code.scale

    def rounded(number: Real) -> str:
        return str(certify(case.confirm(number, precision.count), precision))

    bound, distance, lower, upper = papers_bound(case, n), None, None, None
    if case.family.converges and not case.tends_to_zero:
        distance = rounded(abs(case.tail(n)) * scale)
    if corrected and n >= corrected.start:
        lower = rounded(corrected.lower(n) * scale) if corrected.lower else None
        upper = rounded(corrected.upper(n) * scale)
    is_within = abs(case.S(n)) <= bound
    return BoundRow(
        n, rounded(case.I(n)), rounded(bound * scale), is_within, distance, lower, upper
    )


def _name(case: Case) -> str:
    return "|S(N)|" if case.tends_to_zero else "|tail(N)|"


def _harmonic_bounds(case: Case) -> Corrected | None:
    """k/(N+1) and k/N, for a tail that behaves like k/N with k rational."""
    tail = Series("tail", case.family)
    rate = extreme_rate(tail)
    if (
        not rate
        or rate.scale.compare(Scale(power=sympy.S.NegativeOne))
        or not rate.size.is_Rational
    ):
        return None
    k: Expr = rate.size
    above, below = (
        holds_from(x, (1,), max(1, case.first))
        for x in (abs(tail) * (N + 1) - k, k - abs(tail) * N)
    )
    if above is None or below is None:
        return None
    start, times = max(above, below), "N" if k.q == 1 else f"{k.q}·N"
    upper = f"{k.p}/N" if k.q == 1 else f"{k.p}/({times})"
    lower = f"{k.p}/({times} + {k.q})"
    return Corrected(
        lambda n: CrossChecked.constant(k / (n + 1)),
        lambda n: CrossChecked.constant(k / n),
        start,
        f"`{lower} < {_name(case)} < {upper}` for all `N ≥ {index_text(start)}`.",
        {"lower": f"{lower} < {_name(case)}", "upper": f"{_name(case)} < {upper}"},
    )


def _catalogue_bounds(case: Case) -> Corrected:
    upper, lower = formulas(case.family)["remainder-bound"], None
    with suppress(SmoothintError):
        lower = formulas(case.family)["remainder-lower-bound"]
    start = max(1, case.first, upper.valid_from or 0, (lower or upper).valid_from or 0)

    def values(expression: Expr) -> Callable[[int], Real]:
        def at(n: int) -> Real:
            with LOCK:
                index = {symbols.N: sympy.Integer(n)}
                with sympy.evaluate(False):  # 2^N is never multiplied out
                    written = expression.xreplace(index)
                return CrossChecked(real_value(expression, index), lambda mp: constant(mp, written))

        return at

    formula = plain(upper.expression).replace("*", "·")
    bound = f"`{_name(case)} ≤ {formula}`" if len(formula) <= 60 else None
    text = bound or f"`{_name(case)}` obeys 'smoothint formula remainder-bound'"
    sentence = f"{text} for all `N ≥ {index_text(start)}`."
    statements = {"lower": f"{plain(lower.expression)} ≤ {_name(case)}"} if lower else {}
    statements["upper"] = f"{_name(case)} ≤ {formula}"
    below = values(lower.expression) if lower else None
    return Corrected(below, values(upper.expression), start, sentence, statements)
