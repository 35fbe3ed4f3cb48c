"""The encoding of tuples (§10.2), with the family given on every axis."""

from contextlib import suppress
from itertools import product

from smoothint_sym.encoding.tuples.rules import first_on_last_axis
from smoothint_sym.encoding.tuples.separable import Separable
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.mpmath_route import Context, Mpf, coefficient, constant
from smoothint_sym.prover.texts import index_text
from smoothint_sym.verification.case import MAX_QUADRATURE_DIGITS, Case
from smoothint_sym.verification.claims.gaussians import has_the_claimed_area
from smoothint_sym.verification.claims.lookup import ONE_TO_ONE
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.records import (
    NOT_DERIVED,
    Cause,
    Claim,
    Evidence,
    Finding,
    Verdict,
    holds,
    undecided,
)
from smoothint_sym.verification.recovery import SMALL_EPSILON
from smoothint_sym.verification.series_properties import distinct_codes

_MAX_SHOWN = 10**9


def _pair_integral(case: Case, m: int, n: int) -> Real:
    """I(m, n) as the encoding of tuples computes it."""
    by_axis = case.I(m) * case.I(n)
    assert isinstance(by_axis, CrossChecked)
    number = Separable((case.family,) * 2).sum((m, n)) * case.code.scale**2
    return CrossChecked(number, by_axis.in_mpmath)


def _over_the_plane(mp: Context, case: Case, *last: int) -> Mpf:
    """The integral of each bump in polar coordinates, which takes no product of two integrals."""
    delta = constant(mp, case.code.delta)

    def ring(widths: Mpf) -> Mpf:
        return 2 * mp.pi * widths * mp.exp(-(widths**2) / 2)

    volume = delta**2 * mp.quad(ring, [0, mp.sqrt(2 * mp.prec)])
    axes = ([coefficient(mp, case.family, n) for n in range(case.first, end + 1)] for end in last)
    return mp.fsum(x * y * volume for x, y in product(*axes))


def _integral(case: Case) -> Finding:
    if not has_the_claimed_area(case):
        return NOT_DERIVED
    pair = case.nth(2), case.nth(3)
    value = CrossChecked(_pair_integral(case, *pair), lambda mp: _over_the_plane(mp, case, *pair))
    shown = case.text(value, most=MAX_QUADRATURE_DIGITS)
    return holds(
        Evidence.IDENTITY,
        f"Quadrature over the plane, in polar coordinates, agrees at `I{pair} = {shown}`.",
        "A bump in `d` dimensions is a product of `d` bumps in one, each with the integral "
        "`δ·√(2π)`. For separable coefficients the sum is the product of the partial sums.",
        "The paper's `≈` is an equality, for any coefficients and every `δ > 0`.",
    )


def _threshold(case: Case) -> Finding:
    pair, swapped = (case.first, case.first + 1), (case.first + 1, case.first)
    if (_pair_integral(case, *pair) - _pair_integral(case, *swapped)).sign():
        return undecided(f"`I{pair}` and `I{swapped}` differ, and no other witness is known.")
    witness = f"`{swapped}` is never the least tuple to pass, since `{pair}` has the same integral."
    with suppress(UndecidedError):
        level = SMALL_EPSILON / case.code.scale**2
        found = first_on_last_axis(Separable((case.family,) * 2), level)
        if found and found[1] < _MAX_SHOWN:
            case.confirm(_pair_integral(case, *found))
            witness = (
                f"At `ε = 0.001` the lexicographic rule gives `{found}`, whatever was encoded."
            )
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        witness,
        "Compare the integrals with the observed value, which the rule never uses.",
        f"The rule depends on `ε` alone. Nor does a choice of `ε` help: `{pair}` passes whenever "
        f"`{swapped}` does. It comes first lexicographically, and coordinate-wise neither is below "
        f"the other, so `{swapped}` is the least in neither order.",
        Cause.THRESHOLD,
    )


def _recovery(case: Case) -> Finding:
    found = distinct_codes(case)
    if ONE_TO_ONE.verdict(case) == Verdict.FAILS:
        assert found.pair is not None
        return Finding(
            Verdict.FAILS,
            Evidence.COUNTEREXAMPLE,
            "The components {} and {} have the same marginal.".format(*map(index_text, found.pair)),
            "A marginal determines its component only where `S` is one to one.",
            found.argument,
            Cause.COLLISION,
        )
    m, n = case.first, case.first + 1
    return holds(
        Evidence.PROOF,
        "Axis `i` contributes the factor `I(N_i)`, and no two `N` have the same integral.",
        found.argument,
        "The marginals are needed, as the whole integral does not tell the order: "
        f"`I({m}, {n}) = I({n}, {m}) {case.equals(_pair_integral(case, m, n))}`.",
    )


CLAIMS = (
    Claim(
        "tuple-integral",
        "10.2",
        "In `d` dimensions the integral is `(δ·√(2π))^d` times the sum of the coefficients.",
        _integral,
        for_every_family="A bump in `d` dimensions is a product of `d` bumps in one.",
    ),
    Claim(
        "tuple-threshold",
        "10.2",
        "The least multi-index with `|I| < ε` is the encoded tuple.",
        _threshold,
        for_every_family="A pair and its mirror image have the same integral, so the rule never "
        "returns the later one.",
    ),
    Claim(
        "tuple-recovery",
        "10.2",
        "With separable coefficients, each component can be recovered from its marginal.",
        _recovery,
        rule=ONE_TO_ONE,
    ),
)
