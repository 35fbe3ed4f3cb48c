"""The closed form of the partial sums, proved by induction on N."""

from smoothint_sym.series.family import power_terms_of
from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.proof import base_case_holds, step_holds
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    Claim,
    Evidence,
    Finding,
    Origin,
    holds,
    not_applicable,
    undecided,
)

_ARGUMENT = (
    "The formula is the one that 'smoothint formula partial-sum' prints. It reduces to 0 at "
    "`N = 0`. In `S(N) - S(N-1) - a_N`, the recurrences of `Φ`, `ψ` and the harmonic numbers "
    "bring each function to one argument, and then every coefficient cancels exactly. "
    "By induction the formula holds for every `N ≥ 0`."
)


def _closed_form(case: Case) -> Finding:
    if power_terms_of(case.family) is None:
        return not_applicable("This induction covers only sums of terms `c·z^n/n^s`.")
    formula = formulas(case.family).partial_sum
    if not base_case_holds(formula):
        return undecided("The closed form did not reduce to 0 at `N = 0`.")
    if not step_holds(formula, case.family):
        return undecided("`S(N) - S(N-1)` did not reduce to `a_N`.")
    witness = "`S(0) = 0` and `S(N) - S(N-1) = a_N` both reduce to identities."
    return holds(Evidence.IDENTITY, witness, argument=_ARGUMENT)


CLAIMS = (
    Claim(
        "closed-form",
        "3.2",
        "The partial sum `S(N)` equals its closed form.",
        _closed_form,
        Origin.ADDED,
    ),
)
