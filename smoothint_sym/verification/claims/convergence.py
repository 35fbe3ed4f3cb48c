"""Convergence, and the total (§3.1, §4.3)."""

from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family, divergence
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.geometric import is_proved_slow
from smoothint_sym.verification.records import (
    Cause,
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    when,
)
from smoothint_sym.verification.series_properties import CONVERGES, SUMS_TO_ZERO

_CONVERGES = Rule(when(Verdict.HOLDS, CONVERGES))
_TOTAL_ZERO = Rule(when(Verdict.HOLDS, SUMS_TO_ZERO))


def _divergence(family: Family, correction: str) -> Finding:
    error = str(divergence(next(term for term in reversed(family.terms) if not term.converges)))
    reason = f"{error[0].upper()}{error[1:]}."
    return Finding(Verdict.FAILS, Evidence.PROOF, reason, correction, cause=Cause.DIVERGENCE)


def _converges(case: Case) -> Finding:
    if _CONVERGES.verdict(case) == Verdict.FAILS:
        return _divergence(case.family, "Only the finite sums `S(N)` exist.")
    manner = "absolutely" if case.family.converges_absolutely else "conditionally, not absolutely"
    argument = "The form of `a_n` for large `n` decides this, and no sample of the sums."
    return holds(Evidence.PROOF, f"It converges {manner}.", argument)


def _total_zero(case: Case) -> Finding:
    if _TOTAL_ZERO.verdict(case) == Verdict.HOLDS:
        case.confirm(case.total())
        argument = "The closed form of the total reduces to 0. A small enclosure would not do."
        return holds(Evidence.IDENTITY, "The terms' sums cancel exactly.", argument)
    if not case.family.converges:
        return _divergence(case.family, "There is no total.")
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"The total is `{case.text(case.total(), 10)}`.",
        f"`I(N)` tends to `{case.text(case.total() * case.code.scale)}`.",
        cause=Cause.LIMIT,
    )


def _uniform_convergence(case: Case) -> Finding:
    total = _total_zero(case)
    if total.verdict != Verdict.HOLDS:
        return total
    note = "The printed proof rests on `|a_n| ≤ C·ρ^n`, which fails. The claim needs no rate."
    return holds(
        Evidence.PROOF,
        "`S(N) → 0`, so for the fixed `δ` the largest `|I(M)|` with `M ≥ N` tends to 0.",
        "`|I(N)| ≤ D·√(2π)·|S(N)|` for all `δ ≤ D`, and between two integers the linear map lies "
        "between its values there. So the convergence is uniform in real `N` and in bounded `δ`.",
        note if is_proved_slow(Series("a", case.family)) else "",
    )


CLAIMS = (
    Claim(
        "converges",
        "3.1",
        "The series `Σ a_n` converges.",
        _converges,
        rule=_CONVERGES,
    ),
    Claim(
        "total-zero",
        "3.1",
        "`Σ a_n = 0`, so `I(N) → 0`.",
        _total_zero,
        is_main=True,
        rule=_TOTAL_ZERO,
    ),
    Claim(
        "uniform-convergence",
        "4.3",
        "`I(N)` tends to 0 uniformly.",
        _uniform_convergence,
        label="Proposition 4.1",
        rule=_TOTAL_ZERO,
    ),
)
