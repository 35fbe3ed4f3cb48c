"""The three geometric bounds of §4.1: on the terms, on the tail and on the integral."""

from contextlib import suppress
from dataclasses import replace

from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import UndecidedError
from smoothint_sym.language.expression import Geometric
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import constant_text, index_text
from smoothint_sym.verification import bound_table
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.geometric import geometric_bound, slow_decay
from smoothint_sym.verification.records import (
    DIVERGES,
    Cause,
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    when,
)
from smoothint_sym.verification.recovery import limit_cause
from smoothint_sym.verification.series_properties import CONVERGES, GEOMETRIC, SUMS_TO_ZERO
from smoothint_sym.verification.sharp_bounds import best_text, sharp_bound
from smoothint_sym.verification.wording import in_full

_TRIAL_SECONDS = 5  # the verdict does not rest on the trial
# By the kind of sequence: its name and its index.
_NAMES = {"a": ("a_n", "n"), "tail": ("tail(N)", "N"), "S": ("S(N)", "N")}
# A tail is geometric exactly when the terms are, which are its differences.
_TERMS = Rule(when(Verdict.HOLDS, GEOMETRIC))
_REMAINDER = Rule(when(Verdict.NOT_APPLICABLE, ~CONVERGES), when(Verdict.HOLDS, GEOMETRIC))
_INTEGRAL = Rule(when(Verdict.HOLDS, SUMS_TO_ZERO, GEOMETRIC))


def _trial(case: Case, series: Series) -> tuple[bool, str]:
    """Whether the given C and ρ satisfy the paper's bound, and where they first do not."""
    pair = f"`C = {constant_text(case.bound)}`, `ρ = {constant_text(case.rho)}`"
    # The bound on the terms is that on the tail, times this.
    share = (1 - case.rho) / case.rho if series.kind == "a" else 1
    factor = case.bound * case.rho / (1 - case.rho) * share
    try:
        with time_budget(_TRIAL_SECONDS):
            n = case.first_exception(Geometric(case.rho) * factor - abs(series), (0, 1))
    except UndecidedError:
        return False, f"{pair} is undecided."
    if n is None:
        return True, f"{pair} works for every index."
    name, index = _NAMES[series.kind]
    value, bound = getattr(case, series.kind)(n), bound_table.papers_bound(case, n) * share
    if series.kind == "S":
        name, value, bound = "I(N)", value * case.code.scale, bound * case.code.scale
    sides = f"|{name}| {case.equals(abs(value), 4)} > {case.text(bound, 4)}"
    return False, f"{pair} first fails at `{index} = {index_text(n)}`: `{sides}`."


def _geometric(
    case: Case, verdict: Verdict, series: Series, *, is_sharpened: bool = True
) -> Finding:
    name, index = _NAMES[series.kind]
    rate = slow_decay(series, name, index) if verdict == Verdict.FAILS else None
    works, witness = _trial(case, series)
    if verdict == Verdict.FAILS:
        return Finding(
            Verdict.FAILS,
            Evidence.PROOF,
            witness,
            f"{rate}, which outgrows every `C·ρ^{index}`. "
            f"{sharp_bound(case, series, name, index) if is_sharpened else ''}".rstrip(),
            f"The expansion with its proved remainder shows that {rate}. For any "
            f"`C` and any `ρ < 1` this divided by `C·ρ^{index}` is unbounded, so no pair "
            "of constants works.",
            Cause.RATE,
        )
    if not works:
        with suppress(UndecidedError):  # the rate alone proves that some constants exist
            factor, rho, peak, n = geometric_bound(series)
            bound = f"`|{name}| ≤ {in_full(factor)}·{in_full(rho)}^{index}` for all `{index}`"
            best = best_text(case, series, Geometric(rho), peak, n, index)
            witness = f"{bound}; the form `C·{in_full(rho)}^{index}` has {best}. {witness}"
    argument = (
        f"The expansion with its proved remainder shows that `|{name}|` is `O(r^{index})` for some "
        "`r < 1`. A large enough `C` then covers the first indices too."
    )
    return holds(Evidence.PROOF, witness, argument)


def _terms(case: Case) -> Finding:
    return _geometric(case, _TERMS.verdict(case), Series("a", case.family))


def _remainder(case: Case) -> Finding:
    if (verdict := _REMAINDER.verdict(case)) == Verdict.NOT_APPLICABLE:
        return DIVERGES
    return _geometric(case, verdict, Series("tail", case.family))


def _integral(case: Case) -> Finding:
    found = _geometric(case, _INTEGRAL.verdict(case), Series("S", case.family), is_sharpened=False)
    corrected = bound_table.corrected_bounds(case)
    found = replace(found, table=bound_table.rows(case, corrected))
    if found.verdict == Verdict.HOLDS:
        return found
    correction = corrected.sentence if corrected else found.correction
    if (cause := limit_cause(case)) == Cause.LIMIT:
        limit = case.text(case.total() * case.code.scale)
        correction = f"`I(N)` tends to `{limit}`, not to 0." + f" {correction}" * bool(corrected)
        found = replace(found, argument="Every such bound tends to 0, and `I(N)` does not.")
    # The bound is on the distance from the limit, where there is one other than 0.
    series = Series("tail" if cause == Cause.LIMIT else "S", case.family)
    correction = f"{correction} {sharp_bound(case, series, *_NAMES[series.kind])}".rstrip()
    return replace(found, correction=correction, cause=cause or Cause.RATE)


CLAIMS = (
    Claim(
        "geometric-decay",
        "4.1, 2.3, 4.2",
        "Some `C` and `ρ < 1` give `|a_n| ≤ C·ρ^n` for all `n`.",
        _terms,
        is_main=True,
        rule=_TERMS,
    ),
    Claim(
        "geometric-remainder",
        "4.1, 4.3",
        "Some `C` and `ρ < 1` give `|tail(N)| ≤ C·ρ^(N+1)/(1 - ρ)` for all `N`.",
        _remainder,
        rule=_REMAINDER,
    ),
    Claim(
        "integral-bound",
        "4.1, 4.3",
        "Some `C` and `ρ < 1` give `|I(N)| ≤ δ·√(2π)·C·ρ^(N+1)/(1 - ρ)` for all `N`.",
        _integral,
        is_main=True,
        rule=_INTEGRAL,
    ),
)
