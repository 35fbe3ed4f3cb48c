"""§4.3 and §5.2: what noise, and an error in δ, do to recovery."""

from contextlib import suppress
from itertools import pairwise, product

import sympy

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.decoding.gaps import smallest_relative_gap
from smoothint_sym.numeric.mpmath_route import Context, Mpf, partial_sum
from smoothint_sym.prover.rates import Oscillates
from smoothint_sym.prover.texts import index_text
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.claims.lookup import ONE_TO_ONE
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.geometric import is_geometric
from smoothint_sym.verification.records import (
    DIVERGES,
    INDEPENDENT,
    NOT_DERIVED,
    Cause,
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    when,
)
from smoothint_sym.verification.recovery import sum_scales
from smoothint_sym.verification.series_properties import (
    CONVERGES,
    KEEPS_SHRINKING,
    SUMS_TO_ZERO,
    distinct_codes,
)

_epsilon = sympy.Symbol("epsilon", positive=True)
_ALLOWED = (_epsilon / 2, _epsilon / 2)  # what §5.2 allows |I(N)| and |ΔI|
_IMPROVES = Rule(
    when(Verdict.NOT_APPLICABLE, ~CONVERGES),
    when(Verdict.CONDITIONAL, SUMS_TO_ZERO, KEEPS_SHRINKING),
)


def _triangle_inequality(_: Case) -> Finding:
    corners = product(*((-side, side) for side in _ALLOWED))
    largest = sympy.Max(*(abs(value + noise) for value, noise in corners))
    if not (_epsilon - largest).is_nonnegative:
        return NOT_DERIVED
    return holds(
        Evidence.IDENTITY,
        "Over the range allowed, `|I(N) + ΔI|` comes near `ε` and does not reach it.",
        "`|x + y|` is convex, so on the square `|x|, |y| ≤ ε/2` it is largest at a corner.",
        "It shows that `N` still passes the threshold, not that `N` is the first to pass.",
    )


def _improves(case: Case) -> Finding:
    if (verdict := _IMPROVES.verdict(case)) == Verdict.NOT_APPLICABLE:
        return DIVERGES
    near, far = case.nth(10), case.nth(1000)
    early, late = (abs(case.a(n + 1) + case.a(n + 2)) * case.code.scale / 2 for n in (near, far))
    witness = (
        f"Telling `N` from `N + 2` needs noise below {case.text(early, 3)} at `N = {near}`, "
        f"and {case.text(late, 3)} at {far}."
    )
    argument = (
        "Noise of half the distance between `I(N)` and `I(N+2)` makes them indistinguishable to "
        "any decoder. The series converges, so that distance tends to 0: a decaying amplitude "
        "packs the values closer together."
    )
    correction = "The noise that recovery tolerates at `N` tends to 0."
    if verdict == Verdict.CONDITIONAL and (start := KEEPS_SHRINKING.start(case)) is not None:
        correction = (
            f"The margin `ε - |I(N)|` by which `N` passes grows from `N = {index_text(start)}` on. "
            + correction
        )
    return Finding(verdict, Evidence.PROOF, witness, correction, argument, Cause.THRESHOLD)


def _delta_stability(case: Case) -> Finding:
    family, distinct = case.family, distinct_codes(case)
    if ONE_TO_ONE.verdict(case) == Verdict.FAILS:
        assert distinct.pair is not None
        return Finding(
            Verdict.FAILS,
            Evidence.COUNTEREXAMPLE,
            "`I({}) = I({})` for every `δ`.".format(*map(index_text, distinct.pair)),
            "Recovery needs distinct values of `I`, even with `δ` exact.",
            distinct.argument,
            Cause.COLLISION,
        )
    last = case.nth(PAPER_TABLE)
    gap = CrossChecked(
        smallest_relative_gap(family, last), lambda mp: _relative_gap(mp, family, last)
    )
    # The relative gaps close where S(N+2)/S(N) tends to 1.
    crowds = False
    with suppress(Oscillates):
        crowds = any(not is_geometric(x) and not is_geometric(x**-1) for x in sum_scales(family))
    return holds(
        Evidence.PROOF,
        f"For `N ≤ {last}`, `δ` may be off by up to about {case.text(gap * 50, 3)}%.",
        "A relative error `η` in `δ` multiplies `I` by `1 + η`, which moves no zero of `I`. The "
        "nearest value stays right while `2·|η|·max(|S(m)|, |S(n)|) < |S(m) - S(n)|` for every "
        "pair in the table, and distinct sums leave room for that.",
        "The paper's proviso is needed: the change allowed tends to 0 as the table grows." * crowds,
    )


def _relative_gap(mp: Context, family: Family, last: int) -> Mpf:
    sums = sorted(partial_sum(mp, family, n) for n in range(family.first_index, last + 1))
    return min((high - low) / (max(-low, high) or 1) for low, high in pairwise(sums))


CLAIMS = (
    Claim(
        "delta-stability",
        "4.3, 5.2",
        "Recovery survives a change of `δ` that is small next to the distances between the values.",
        _delta_stability,
        label="Proposition 4.1",
        rule=ONE_TO_ONE,
    ),
    Claim(
        "triangle-inequality",
        "5.2",
        "If `|I(N)|` and `|ΔI|` are both below `ε/2`, then `|I(N) + ΔI| < ε`.",
        _triangle_inequality,
        for_every_family=INDEPENDENT,
    ),
    Claim(
        "stability-improves",
        "5.2",
        "Recovery by the threshold becomes more stable as `N` grows.",
        _improves,
        rule=_IMPROVES,
    ),
)
