"""The other families that §10.1 proposes."""

import sympy

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.real import Real
from smoothint_sym.series.family import FamilyLike, family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    INDEPENDENT,
    NOT_DERIVED,
    Cause,
    Claim,
    Evidence,
    Finding,
    Origin,
    Rule,
    Verdict,
    holds,
    undecided,
    when,
)
from smoothint_sym.verification.series_properties import (
    CONVERGES,
    INJECTIVE,
    SUMS_TO_ZERO,
    distinct_codes,
)

_EXPONENTIAL_PART = "e^-n/n"  # of the first variant, at p = 1, where it is largest
_TRIG = "trig"
_OFFERED = "The paper offers this family for future work, and claims nothing of its total."
_SUBTRACT = "It converges, but the limit must be subtracted before any threshold is applied."
_ADMISSIBLE = Rule(
    when(Verdict.FAILS, ~CONVERGES),
    when(Verdict.FAILS, ~INJECTIVE),
    when(Verdict.HOLDS, SUMS_TO_ZERO),
    otherwise=Verdict.CONDITIONAL,
)


def _total(case: Case, formula: FamilyLike) -> Real:
    return Case(IntegralMap(family(formula), case.code.delta)).total()


def _admissible(case: Case) -> Finding:
    verdict = _ADMISSIBLE.verdict(case)
    if not case.family.converges:
        correction = "Its codes have no limit; those of a finite range may still be distinct."
        return Finding(
            Verdict.FAILS,
            Evidence.PROOF,
            "The series diverges.",
            correction,
            cause=Cause.DIVERGENCE,
        )
    if (found := distinct_codes(case)).pair:
        correction = f"No decoder tells `{found.pair[0]}` from `{found.pair[1]}`."
        return Finding(
            Verdict.FAILS,
            Evidence.COUNTEREXAMPLE,
            found.argument,
            correction,
            cause=Cause.COLLISION,
        )
    if verdict == Verdict.CONDITIONAL:
        witness = f"It is one to one, but its total is `{case.text(case.total())}`."
        return Finding(
            Verdict.CONDITIONAL, Evidence.PROOF, witness, _SUBTRACT, found.argument, Cause.LIMIT
        )
    witness = "It converges to 0 and is one to one."
    return holds(Evidence.PROOF, witness, argument=found.argument)


def _exp_poly(case: Case) -> Finding:
    largest = _total(case, _EXPONENTIAL_PART)
    if not largest < sympy.S.Half:
        return undecided("The bound on the exponential part is too weak.")
    totals = [case.text(_total(case, family("exp-poly", p=p))) for p in (1, 2)]
    return Finding(
        Verdict.CONDITIONAL,
        Evidence.PROOF,
        f"Its total is `{totals[0]}` for `p = 1`, `{totals[1]}` for `p = 2`, and never 0.",
        _SUBTRACT,
        f"For `p ≥ 1` the total is `Li_p(1/e) - η(p)`, where `Li_p(1/e) ≤ Li_1(1/e) = "
        f"{case.text(largest, 4)}` and `η(p) ≥ 1 - 2^(-p) ≥ 1/2`.",
        note=_OFFERED,
    )


def _trig(case: Case) -> Finding:
    total = _total(case, _TRIG)
    if total.sign() == 0:
        return holds(Evidence.IDENTITY, "Its total is 0.")
    if (total + sympy.log(1 + 1 / sympy.E)).sign() != 0:
        return NOT_DERIVED
    return Finding(
        Verdict.CONDITIONAL,
        Evidence.COUNTEREXAMPLE,
        f"Its total is `{case.text(total, 10)}`, not 0.",
        _SUBTRACT,
        "`cos(π·n) = (-1)^n`, so the total is `-log(1 + 1/e)`.",
        note=_OFFERED,
    )


CLAIMS = (
    Claim(
        "admissible",
        "10.1",
        "The family serves as an encoding: it converges to 0 and distinct `N` get distinct codes.",
        _admissible,
        Origin.ADDED,
        rule=_ADMISSIBLE,
    ),
    Claim(
        "exp-poly-variant",
        "10.1",
        "`(e^(-n) + (-1)^n)/n^p` with `p ≥ 1` can take the place of the paper's coefficients.",
        _exp_poly,
        Origin.ADDED,
        for_every_family=INDEPENDENT,
    ),
    Claim(
        "trig-variant",
        "10.1",
        "`cos(π·n)·e^(-n)/n` can take the place of the paper's coefficients.",
        _trig,
        Origin.ADDED,
        for_every_family=INDEPENDENT,
    ),
)
