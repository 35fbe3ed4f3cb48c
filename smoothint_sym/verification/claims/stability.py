"""§4.3 and §5.2: what noise, and an error in δ, do to recovery."""

import math
from itertools import accumulate, pairwise

import sympy
from flint import arb
from sympy import Expr

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.decoding.collisions import injectivity
from smoothint_sym.encoding.decoding.gaps import smallest_relative_gap
from smoothint_sym.encoding.decoding.procedures import threshold_rule
from smoothint_sym.exact.balls import log2_size, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.numeric.cross_check import confirmed
from smoothint_sym.numeric.mpmath_route import Context, Mpf, coefficient
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.runs import first_exception, holds_from
from smoothint_sym.series.family import Family, require_convergent
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import Claim, Evidence, Finding, Verdict
from smoothint_sym.verification.recovery import closest, shown, sum_scales

_TRIED_FIRST = 4
_SEARCHED = 10**4
_CRITERION = (
    "The rule is read as §5.2 uses it, without the local-minimum clause, and each `I(k)` may be "
    "perturbed on its own. The triangle inequality shows that `N` still passes, not that it "
    "passes first. The shift is at most 1 for every `ε` exactly when `|I(N+1)| ≤ |I(N)|/2` for "
    "all `N` before the first zero of `I`."
)


def _threshold_stability(case: Case) -> Finding:
    n = _first_slow_step(case)
    if n is None:
        witness = "`|I|` at least halves at every step, unless it has already reached 0."
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=_CRITERION)
    # All earlier |I(k)| are at least 2|I(n)|, so this ε selects n; the noise hides n and n + 1.
    here, after = abs(case.I(n)), abs(case.I(n + 1))
    least = here if here < after else after
    epsilon = _short_decimal(here, least * 2)
    noise = _short_decimal(Real.of(epsilon) - least, Real.of(epsilon / 2))
    moved = threshold_rule(case.code, epsilon - noise, False, n + _SEARCHED)
    result = f"to {moved}" if moved else f"beyond {n + _SEARCHED}, or loses it"
    witness = (
        f"At `ε = {shown(epsilon, 40)}`, adding {shown(noise, 40)} to each `|I(k)|` moves `N` "
        f"from {n} {result}."
    )
    swing = abs(case.a(n + 1)) * case.code.scale
    relation = (
        "exceeds `ε + |ΔI|`, so the proviso of §5.2 is met and does not save the claim"
        if swing > epsilon + noise
        else "is at most `ε + |ΔI|`, so it refutes the statement only without the proviso of §5.2"
    )
    proviso = (
        f" This witness's amplitude `|I({n + 1}) - I({n})| ≈ {shown(swing)}` {relation}. If the "
        "amplitude is read as `|I(N)|`, the proviso can never be met."
    )
    correction = _radius_advice(case)
    return Finding(
        Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, _CRITERION + proviso
    )


def _first_slow_step(case: Case) -> int | None:
    """The least N with |S(N+1)| > |S(N)|/2, unless S is zero by then."""
    for n in range(1, _TRIED_FIRST):
        if case.S(n).sign() == 0:
            return None
        if abs(case.S(n + 1)) * 2 > abs(case.S(n)):
            return n
    now, after = Series("S", case.family), Series("S", case.family, 1)
    slow = first_exception(2 * abs(after) - abs(now), (-1, 0), _TRIED_FIRST)
    if slow is None or first_exception(now, (-1, 1), _TRIED_FIRST, slow) is not None:
        return None
    return slow


def _short_decimal(low: Real, high: Real) -> Expr:
    """A decimal with few digits strictly between two positive numbers."""
    width = (high - low).accurate()
    middle = ((low + high) / 2).accurate(64 + log2_size(high.accurate()) - log2_size(width))
    exponent = math.ceil(log2_size(width) * math.log10(2))
    while True:  # ends once the unit is below the width
        with working_precision(64 + middle.bits()):
            units = int((middle / arb(10) ** exponent + 0.5).mid().floor().fmpz())
        decimal = units * lazy_power(sympy.Integer(10), sympy.Integer(exponent))
        if low < decimal and high > decimal:
            return decimal
        exponent -= 1


def _radius_advice(case: Case) -> str:
    (m, n), gap = closest(case, PAPER_TABLE)
    if gap.sign() == 0:
        return f"No noise is safe for any decoder, as `I({m}) = I({n})`."
    radius = shown(gap / 2)
    return f"For `N ≤ {PAPER_TABLE}` the nearest `I(N)` is right under noise below about {radius}."


def _improves(case: Case) -> Finding:
    require_convergent(case.family)
    early, late = (abs(case.a(n + 1) + case.a(n + 2)) * case.code.scale / 2 for n in (10, 1000))
    witness = (
        f"Telling `N` from `N + 2` needs noise below {shown(early, 3)} at `N = 10`, "
        f"and {shown(late, 3)} at 1000."
    )
    argument = (
        "Noise of half the distance between `I(N)` and `I(N+2)` makes them indistinguishable to "
        "any decoder. The series converges, so that distance tends to 0: a decaying amplitude "
        "packs the values closer together."
    )
    correction = "The noise that can be tolerated at `N` tends to 0 as `N` grows."
    return Finding(Verdict.FAILS, Evidence.PROOF, witness, correction, argument)


def _delta_stability(case: Case) -> Finding:
    family, distinct = case.family, injectivity(case.family)
    if distinct.pair is not None:
        witness = "`I({}) = I({})` for every `δ`.".format(*distinct.pair)
        correction = "Recovery needs distinct values of `I`, even with `δ` exact."
        return Finding(
            Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, distinct.argument
        )
    gap = smallest_relative_gap(family, PAPER_TABLE)
    margin = shown(confirmed(gap, lambda mp: _relative_gap_in_mpmath(mp, family), 20) * 50, 3)
    witness = f"For `N ≤ {PAPER_TABLE}`, `δ` may be off by up to about {margin}%."
    argument = (
        "A relative error `η` in `δ` multiplies `I` by `1 + η`. The nearest value is right for all "
        "errors up to `|η|` exactly when `2|η|·max(|S(m)|, |S(n)|) < |S(m) - S(n)|` for every pair."
    )
    if _crowds(family):
        correction = "Bound `N` first: the tolerated error tends to 0 as the bound grows."
        argument += " Here `S(N+2)/S(N) → 1` on a parity class, so no `η` serves all `N`."
        return Finding(Verdict.CONDITIONAL, Evidence.PROOF, witness, correction, argument)
    if distinct.holds and _spreads(family):
        argument += (
            " Here the sums are distinct, and from some `N` on they differ by a fixed factor or in "
            "sign, so one `η` serves all `N`."
        )
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=argument)
    correction = "Bound `N` first: no margin for all `N` was proved."
    return Finding(Verdict.CONDITIONAL, Evidence.RANGE, witness, correction, argument)


def _relative_gap_in_mpmath(mp: Context, family: Family) -> Mpf:
    sums = sorted(accumulate(coefficient(mp, family, n) for n in range(1, PAPER_TABLE + 1)))
    return min((high - low) / (max(-low, high) or 1) for low, high in pairwise(sums))


def _crowds(family: Family) -> bool:
    """Whether S(N+2)/S(N) tends to 1 on a parity class."""
    return any(scale is not None and sign(scale.ratio - 1) == 0 for scale in sum_scales(family))


def _spreads(family: Family) -> bool:
    """Whether late sums keep a relative distance, given that ``_crowds`` is false."""
    now, after = Series("S", family), Series("S", family, 1)
    if holds_from(now * after, (-1,)) is not None:
        return True
    scale = sum_scales(family)[0]
    if scale is None:
        return False
    # |S| then moves away from its last value by a factor between 1 and the ratio, at each step.
    excess = abs(after) - abs(now) * ((15 + scale.ratio) / 16)
    return holds_from(excess, (sign(scale.ratio - 1),)) is not None


CLAIMS = (
    Claim(
        "delta-stability",
        "4.3, 5.2",
        "Every `N` is still recovered after a small enough relative change of `δ`.",
        _delta_stability,
    ),
    Claim(
        "threshold-stability",
        "5.2",
        "Noise below `ε/2` moves the threshold rule's `N` by at most 1.",
        _threshold_stability,
    ),
    Claim(
        "stability-improves",
        "5.2",
        "Recovery tolerates more noise as `N` grows.",
        _improves,
    ),
)
