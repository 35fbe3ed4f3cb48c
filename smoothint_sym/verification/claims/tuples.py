"""The encoding of tuples (§10.2), with the family given on every axis."""

from contextlib import suppress

from smoothint_sym.encoding.decoding.collisions import injectivity
from smoothint_sym.encoding.tuples.rules import first_on_last_axis
from smoothint_sym.encoding.tuples.separable import Separable
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.claims import gaussians
from smoothint_sym.verification.records import Claim, Evidence, Finding, Verdict
from smoothint_sym.verification.recovery import SMALL_EPSILON

_MAX_SHOWN = 10**9


def _pair_integral(case: Case, m: int, n: int) -> Real:
    return case.I(m) * case.I(n)


def _integral(case: Case) -> Finding:
    # In d dimensions the claim is the d-th power of that for one axis.
    on_axis = next(c for c in gaussians.CLAIMS if c.id == "integral-identity").check(case)
    if on_axis.verdict != Verdict.HOLDS:
        return on_axis
    return Finding(
        Verdict.HOLDS,
        on_axis.evidence,
        f"It is exact: `I(2, 3) = I(2)·I(3) = {decimal_text(_pair_integral(case, 2, 3))}`.",
        argument="A bump in `d` dimensions is a product of `d` bumps in one, each with the "
        "integral `δ·√(2π)`. So the paper's `≈` is an equality, for any coefficients and every "
        "`δ > 0`. For separable coefficients the sum is the product of the partial sums.",
    )


def _threshold(case: Case) -> Finding:
    witness = "`(2, 1)` is never the least tuple to pass, since `(1, 2)` has the same integral."
    with suppress(UndecidedError):
        level = SMALL_EPSILON / case.code.scale**2
        found = first_on_last_axis(Separable((case.family,) * 2), level)
        if found and found[1] < _MAX_SHOWN and abs(_pair_integral(case, *found)) < SMALL_EPSILON:
            witness = (
                f"At `ε = 0.001` the lexicographic rule gives `{found}`, whatever was encoded."
            )
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        witness,
        "Compare the integrals with the observed value, which the rule never uses.",
        "The rule depends on `ε` alone. Nor does a choice of `ε` help: `(1, 2)` passes whenever "
        "`(2, 1)` does. It comes first lexicographically, and coordinate-wise neither is below "
        "the other, so `(2, 1)` is the least in neither order.",
    )


def _recovery(case: Case) -> Finding:
    one_to_one = injectivity(case.family)
    if one_to_one.holds:
        correction = "The marginals `I(N_1)`, `I(N_2)` of the axes determine the tuple, in order."
    elif one_to_one.pair:
        correction = "Marginals fail here too, since `S({}) = S({})`.".format(*one_to_one.pair)
    else:
        correction = "The marginals determine the tuple if `S` is one to one, which is undecided."
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"`I(1, 2) = I(2, 1) = {decimal_text(_pair_integral(case, 1, 2))}`.",
        correction,
        "With one family on every axis the integral is the product of the `I(N_i)`, which no "
        "permutation changes. So it determines at most which numbers occur, and their order "
        "needs more data, such as the integral of each axis's own factor.",
    )


CLAIMS = (
    Claim(
        "tuple-integral",
        "10.2",
        "In `d` dimensions the integral is `(δ·√(2π))^d` times the sum of the coefficients.",
        _integral,
    ),
    Claim(
        "tuple-threshold",
        "10.2",
        "The least multi-index with `|I| < ε` is the encoded tuple.",
        _threshold,
    ),
    Claim("tuple-recovery", "10.2", "A tuple can be recovered from its integral.", _recovery),
)
