"""The closed form of the partial sums, proved by induction on N."""

import sympy

from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.induction import base_case_holds, step_holds
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.numbering import subscript
from smoothint_sym.verification.properties import Tested
from smoothint_sym.verification.records import (
    Claim,
    Evidence,
    Finding,
    Origin,
    Rule,
    Verdict,
    holds,
    not_applicable,
    undecided,
    when,
)

HAS_CLOSED_FORM = Tested(
    "`S(N)` has a closed form",
    "no closed form is found",
    lambda case: not formulas(case.family).partial_sum.has(sympy.Sum),
)
_CLOSED_FORM = Rule(when(Verdict.HOLDS, HAS_CLOSED_FORM), otherwise=Verdict.NOT_APPLICABLE)


def _closed_form(case: Case) -> Finding:
    if _CLOSED_FORM.verdict(case) == Verdict.NOT_APPLICABLE:
        return not_applicable("No closed form was found.")
    formula, start = formulas(case.family).partial_sum, max(case.first - 1, 0)
    if not step_holds(formula, case.family):
        return undecided("`S(N) - S(N-1)` did not reduce to `a_N`.")
    if not base_case_holds(formula, case.family):
        return undecided(
            "`S(N) - S(N-1) = a_N` reduces to an identity, but the value at "
            f"`N = {start}` did not reduce to `S({start})`."
        )
    base = f"S({start}) = " + ("0" if case.first > 0 else _early_sum(case.first))
    return holds(
        Evidence.IDENTITY,
        f"`{base}` and `S(N) - S(N-1) = a_N` both reduce to identities.",
        "The formula is the one that 'smoothint formula partial-sum' prints. In "
        "`S(N) - S(N-1) - a_N`, recurrences bring each of its functions to one argument, and then "
        f"every coefficient cancels exactly. By induction it holds for every `N ≥ {start}`.",
    )


def _early_sum(first: int) -> str:
    """The terms up to a_0."""
    return " + ".join([f"a{subscript(first)}", *["..."] * (first < -1), *["a_0"] * (first < 0)])


CLAIMS = (
    Claim(
        "closed-form",
        "3.2",
        "The partial sum `S(N)` equals its closed form.",
        _closed_form,
        Origin.ADDED,
        rule=_CLOSED_FORM,
    ),
)
