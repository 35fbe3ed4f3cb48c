"""Signs, oscillation and the points of cancellation (§2.3, §3.2, §3.3, §4.2, §4.3)."""

from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.expression import PARITY, Expression, Series
from smoothint_sym.prover.rates import index_text
from smoothint_sym.prover.runs import first_exception, first_sign_change, holds_from, sign_runs
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import Claim, Evidence, Finding, Verdict, not_applicable
from smoothint_sym.verification.recovery import SMALL_EPSILON

_BY_PROVER = (
    "On each parity class an expansion with a proved remainder fixes the sign beyond a computed "
    "index, and enclosures or exact arithmetic settle the indices below it."
)
_CORRECTED_BY_PROVER = f"The corrected statement is proved for all indices. {_BY_PROVER}"
_ALL_ZERO = "Every coefficient is zero."


def _eventual_signs(expression: Expression, name: str, index: str) -> str:
    """What the signs are from some index on, as a sentence."""
    even, odd = (sign_runs(expression, parity)[-1] for parity in (0, 1))
    words: dict[int | None, str] = {1: "positive", -1: "negative", 0: "zero"}
    pattern = words[even.sign]
    if even.sign != odd.sign:
        pattern += f" for even and {words[odd.sign]} for odd `{index}`"
    start = index_text(max(1, even.first - 1, odd.first - 1))
    return f"From `{index} = {start}` on, `{name}` is {pattern}."


def _shrinking(case: Case) -> Expression:
    return abs(Series("S", case.family)) - abs(Series("S", case.family, 1))


def _alternating_signs(case: Case) -> Finding:
    coefficient = Series("a", case.family)
    n = first_exception(PARITY * coefficient, (1,))
    if n is None:
        return Finding(
            Verdict.HOLDS, Evidence.PROOF, "`(-1)^n·a_n > 0` for all `n`.", "", _BY_PROVER
        )
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `n = {index_text(n)}`, `a_n = {decimal_text(case.a(n))}`.",
        _eventual_signs(coefficient, "a_n", "n"),
        _CORRECTED_BY_PROVER,
    )


def _oscillation(case: Case) -> Finding:
    total = Series("S", case.family)
    n = first_sign_change(PARITY * total)
    if n is not None:
        n = max(n, 2)  # the witness is a pair of neighbours
        values = f"`{decimal_text(case.S(n - 1))}` and `{decimal_text(case.S(n))}`"
        witness = f"At `N = {index_text(n)}`, `S(N-1)` and `S(N)` are {values}."
        correction = _eventual_signs(total, "S(N)", "N")
        return Finding(
            Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, _CORRECTED_BY_PROVER
        )
    start = holds_from(_shrinking(case), (1,))
    if start is None:
        return Finding(
            Verdict.FAILS,
            Evidence.PROOF,
            "The sign alternates, but `|S(N+1)| ≥ |S(N)|` for infinitely many `N`.",
            _eventual_signs(_shrinking(case), "|S(N)| - |S(N+1)|", "N"),
            _BY_PROVER,
        )
    witness = f"The sign alternates at every step, and `|S(N)|` falls from `N = {start}` on."
    return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=_BY_PROVER)


def _best_cancellation(case: Case) -> Finding:
    correction = "Only the value of `I(N)` can identify `N`, not its smallness."
    argument = (
        "Where `|I|` is least does not depend on the integer that was encoded, so it can be right "
        "for at most one."
    )
    n = first_exception(_shrinking(case), (0,))
    if n is None:
        witness = "`|I(N)|` is the same for every `N`."
        return Finding(Verdict.FAILS, Evidence.PROOF, witness, correction, argument)
    worse, better = (n, n + 1) if abs(case.S(n)) > abs(case.S(n + 1)) else (n + 1, n)
    sides = (f"|I({k})| = {decimal_text(abs(case.I(k)), 4)}" for k in (worse, better))
    witness = f"`N = {worse}` is not that point: `{' > '.join(sides)}`."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)


def _zero_crossings(case: Case) -> Finding:
    n = first_exception(Series("S", case.family), (0,))
    if n is None:
        return not_applicable(_ALL_ZERO)
    witness = f"`I({n}) ≈ {decimal_text(case.I(n), 4)}` is not zero"
    if case.S(n).sign() == -case.S(n + 1).sign():
        crossing = n - case.S(n) / case.a(n + 1)
        witness += f", and the next zero is at `N = {decimal_text(crossing, 4)}`"
    turns = first_exception(Series("a", case.family) * Series("a", case.family, 1), (-1,)) is None
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        witness + ".",
        "The integers are the extrema of the interpolated map, not its zeros."
        if turns
        else "The interpolated map turns only at integers, but need not vanish there.",
        "Between `k` and `k + 1` the interpolated map is a line with slope `δ·√(2π)·a_(k+1)`, so "
        "it turns at `k` exactly when `a_k` and `a_(k+1)` have opposite signs.",
    )


def _spurious_crossings(case: Case) -> Finding:
    if not case.family.converges or case.total().sign() != 0:
        return not_applicable("`I(N)` does not tend to 0.")
    start = holds_from(SMALL_EPSILON - abs(Series("S", case.family)) * case.code.scale, (1,))
    assert start is not None
    size = f"|I(k)| = {decimal_text(abs(case.I(start)), 4)}"
    return Finding(
        Verdict.FAILS,
        Evidence.PROOF,
        f"With `ε = 0.001` every `k` passes from `{index_text(start)}` on, where `{size}`.",
        "Large `N` all pass any fixed threshold, so it cannot tell them apart.",
        "Since `I(k) → 0`, for each `ε > 0` all but finitely many `k` satisfy `|I(k)| < ε`.",
    )


def _local_minima(case: Case) -> Finding:
    if not case.family.terms:
        return not_applicable(_ALL_ZERO)
    even, odd = (sign_runs(_shrinking(case), parity)[-1] for parity in (0, 1))
    start = max(1, even.first - 1, odd.first - 1)
    argument = (
        "Two neighbours cannot both be strict local minima, and `I` cannot vanish at all large "
        f"`N` unless the coefficients do. {_BY_PROVER}"
    )
    if even.sign != odd.sign or not even.sign:
        return Finding(
            Verdict.FAILS,
            Evidence.PROOF,
            _eventual_signs(_shrinking(case), "|S(N)| - |S(N+1)|", "N"),
            "At most every second `N` is a strict local minimum of `|I|`.",
            argument,
        )
    # A strictly monotone size is zero at most at its first index.
    trend = "falls" if even.sign > 0 else "rises"
    return Finding(
        Verdict.FAILS,
        Evidence.PROOF,
        f"`|I(N)|` {trend} strictly from `N = {index_text(start)}` on, where it is "
        f"`{decimal_text(abs(case.I(start)), 4)}`.",
        f"No `N > {index_text(start)}` is a zero or a local minimum of `|I|`.",
        argument,
    )


CLAIMS = (
    Claim(
        "best-cancellation",
        "2.3, 3.2",
        "The encoded `N` is the point where `|I|` is least.",
        _best_cancellation,
    ),
    Claim(
        "oscillation",
        "3.2, 3.3",
        "`S(N)` oscillates about 0, and from some `N` on it shrinks.",
        _oscillation,
    ),
    Claim(
        "zero-crossings",
        "3.3, 4.2",
        "The zero crossings of the interpolated `I` mark the integers.",
        _zero_crossings,
    ),
    Claim("alternating-signs", "4.2, 2.3", "`a_n` has the sign `(-1)^n`.", _alternating_signs),
    Claim(
        "spurious-crossings",
        "4.2",
        "Indices that pass `|I(k)| < ε` by accident become rare as `N` grows.",
        _spurious_crossings,
    ),
    Claim(
        "local-minima",
        "4.3",
        "Each large `N` is a zero or a local minimum of `|I|`.",
        _local_minima,
    ),
)
