"""Signs, oscillation and the points of cancellation (§2.3, §3.2, §3.3, §4.2, §4.3)."""

from smoothint_sym.errors import UndecidedError
from smoothint_sym.language.expression import PARITY, Expression
from smoothint_sym.numeric import exact
from smoothint_sym.prover.runs import first_sign_change, holds_from
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.series.family import require_convergent
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    ALL_ZERO,
    Cause,
    Claim,
    Evidence,
    Finding,
    Verdict,
    holds,
    undecided,
)
from smoothint_sym.verification.recovery import SMALL_EPSILON, crossing, limit_cause, shrinking

_BY_PROVER = (
    "An expansion with a proved remainder fixes the sign beyond a computed index, and enclosures "
    "or exact arithmetic settle the indices below it."
)
_MAX_COMPARED = 2000


def _eventual_signs(case: Case, expression: Expression, name: str, index: str) -> str:
    """What the signs are from some index on, as a sentence."""
    even, odd = f"for even `{index}`", f"for odd `{index}`"
    patterns = (
        (expression, (0,), "zero"),
        (expression, (1,), "positive"),
        (expression, (-1,), "negative"),
        (expression * PARITY, (1,), f"positive {even} and negative {odd}"),
        (expression * PARITY, (-1,), f"negative {even} and positive {odd}"),
        (expression, (0, 1), "never negative"),
        (expression, (0, -1), "never positive"),
    )
    try:
        for tested, signs, words in patterns:
            if (start := case.holds_from(tested, signs)) is not None:
                return f"From `{index} = {index_text(start)}` on, `{name}` is {words}."
    except UndecidedError:  # the verdict rests on its witness, and not on this
        return f"No pattern in the signs of `{name}` was proved."
    return f"`{name}` changes sign infinitely often, but not at every step."


def _alternating_signs(case: Case) -> Finding:
    coefficient = Series("a", case.family)
    n = case.first_exception(PARITY * coefficient, (1,))
    if n is None:
        return holds(Evidence.PROOF, "`(-1)^n·a_n > 0` for all `n`.", _BY_PROVER)
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `n = {index_text(n)}`, `a_n {case.equals(case.a(n))}`.",
        _eventual_signs(case, coefficient, "a_n", "n"),
        _BY_PROVER,
    )


def _oscillation(case: Case) -> Finding:
    total = Series("S", case.family)
    n = first_sign_change(PARITY * total, case.first)
    if n is not None:
        n = max(n, case.first + 1)  # the witness is a pair of neighbours
        values = f"`{case.text(case.S(n - 1))}` and `{case.text(case.S(n))}`"
        witness = f"At `N = {index_text(n)}`, `S(N-1)` and `S(N)` are {values}."
        correction = _eventual_signs(case, total, "S(N)", "N")
        late = ((crossing(case.family), (-1,)), (shrinking(case.family), (1,)))
        is_late = all(case.proved_from(*signs) is not None for signs in late)
        verdict = Verdict.CONDITIONAL if is_late else Verdict.FAILS
        cause = limit_cause(case)
        return Finding(verdict, Evidence.COUNTEREXAMPLE, witness, correction, _BY_PROVER, cause)
    start = case.holds_from(shrinking(case.family), (1,))
    if start is None:
        return Finding(
            Verdict.FAILS,
            Evidence.PROOF,
            "The sign alternates, but `|S(N+1)| ≥ |S(N)|` for infinitely many `N`.",
            _eventual_signs(case, shrinking(case.family), "|S(N)| - |S(N+1)|", "N"),
            _BY_PROVER,
        )
    witness = (
        f"The sign alternates at every step, and `|S(N)|` falls from `N = {index_text(start)}` on."
    )
    return holds(Evidence.PROOF, witness, _BY_PROVER)


def _best_cancellation(case: Case) -> Finding:
    argument = (
        "Over all `k`, the place where `|I(k)|` is least does not depend on the integer that was "
        "encoded. Over the bumps that `f_N` has, it is `N` exactly when `|I(N)|` is below every "
        "earlier value."
    )

    def beaten(n: int, k: int) -> Finding:
        sides = (f"|I({index_text(j)})| {case.equals(abs(case.I(j)), 4)}" for j in (k, n))
        witness = f"`N = {index_text(n)}` is not that point: `{'`, and `'.join(sides)}`."
        correction = "Only the value of `I(N)` can identify `N`, not its smallness."
        return Finding(
            Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument, Cause.THRESHOLD
        )

    k = case.first_exception(shrinking(case.family), (1,))
    start = case.first if k is None else case.proved_from(shrinking(case.family), (1,))
    if start is None:
        assert k is not None
        return beaten(k + 1, k)
    if start - case.first > _MAX_COMPARED:
        return undecided(
            f"`|I|` falls only from `N = {index_text(start)}` on, too late to compare."
        )
    record: int | None = start
    if start > case.first:
        k = min(range(case.first, start), key=lambda j: abs(case.S(j)))
        least = case.S(k).sign() * exact.partial_sum(case.family, k)
        record = holds_from(least - abs(Series("S", case.family)), (1,), start)
        if record is None:
            return beaten(start, k)
    assert record is not None
    return Finding(
        Verdict.CONDITIONAL,
        Evidence.PROOF,
        f"`|I(k)|` falls for ever from `k = {start}` on, so over all `k` it has no least value.",
        f"Among `k ≤ N` it is least at `k = N`, for every `N ≥ {index_text(record)}`. That needs "
        "`f_N` itself, and not only its integral.",
        argument,
        Cause.THRESHOLD,
    )


def _zero_crossings(case: Case) -> Finding:
    if case.is_zero:
        return ALL_ZERO
    note = "The paper adapts `ε` to the scale of the oscillation, read here as `|I(N+1) - I(N)|`."
    room = abs(Series("a", case.family, 1)) - abs(Series("S", case.family))
    n = case.first_exception(room, (1,))
    if n is None:
        if case.first_exception(crossing(case.family), (-1,)) is None:
            zero = case.equals(case.first - case.S(case.first) / case.a(case.first + 1), 4)
            note += f" The exact zeros lie between the integers, the first at `N {zero}`."
        return holds(Evidence.PROOF, "`|I(N)| < |I(N+1) - I(N)|` for all `N`.", _BY_PROVER, note)
    size, swing = (case.equals(abs(x * case.code.scale), 4) for x in (case.S(n), case.a(n + 1)))
    witness = f"At `N = {index_text(n)}`, `|I(N)| {size}` and `|I(N+1) - I(N)| {swing}`."
    start = case.holds_from(room, (1,))
    return Finding(
        Verdict.FAILS if start is None else Verdict.CONDITIONAL,
        Evidence.COUNTEREXAMPLE,
        witness,
        "Infinitely many `N` lie at least a whole step away from zero."
        if start is None
        else f"It holds for all `N ≥ {index_text(start)}`.",
        _BY_PROVER,
        limit_cause(case),
        note,
    )


def _spurious_crossings(case: Case) -> Finding:
    require_convergent(case.family)
    if not case.tends_to_zero:
        last = case.holds_from(crossing(case.family), (1,))
        assert last is not None
        witness = f"The limit is not 0, and `I` has no zero from `N = {index_text(last)}` on."
        return holds(Evidence.PROOF, witness, _BY_PROVER)
    start = case.holds_from(SMALL_EPSILON - abs(Series("S", case.family)) * case.code.scale, (1,))
    assert start is not None
    size = f"|I| {case.equals(abs(case.I(start)), 4)}"
    alternates = case.holds_from(crossing(case.family), (-1,)) is not None
    return Finding(
        Verdict.FAILS,
        Evidence.PROOF,
        f"With `ε = 0.001` every real `N` passes from `{index_text(start)}` on, where `{size}`.",
        "Large `N` all pass any fixed threshold, so it cannot tell them apart.",
        "Since `I(N) → 0`, for each `ε > 0` all large `N`, whole or not, satisfy `|I(N)| < ε`.",
        Cause.THRESHOLD,
        "Exact zeros do not thin out either: one lies between any two large integers." * alternates,
    )


def _local_minima(case: Case) -> Finding:
    if case.is_zero:
        return ALL_ZERO
    start = case.holds_from(crossing(case.family), (-1,))
    if start is not None:
        falls = case.holds_from(shrinking(case.family), (1,))
        return holds(
            Evidence.PROOF,
            f"The linear map has one zero in each `(N, N+1)` with `N ≥ {index_text(start)}`.",
            f"`I(N)` and `I(N+1)` have opposite signs, and a line joins them. {_BY_PROVER}",
            f"Among the integers alone, no `N > {index_text(falls)}` is a local minimum of `|I|`."
            if falls is not None
            else "",
        )
    return Finding(
        Verdict.FAILS,
        Evidence.PROOF,
        _eventual_signs(case, Series("S", case.family), "I(N)", "N"),
        "Zeros and local minima of `|I|` are too few to give each large `N` one of its own.",
        "On the linear map a maximum of `|I|` lies at an integer, and there is one between any two "
        "minima. So each step has a minimum of its own only if `I` changes sign at each step.",
        limit_cause(case),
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
        "4.2, 3.3",
        "Each `N` is a near-zero crossing: `|I(N)| < ε` for an `ε` on the oscillation's scale.",
        _zero_crossings,
    ),
    Claim(
        "alternating-signs",
        "4.2, 2.3",
        "`a_n` has the sign `(-1)^n`.",
        _alternating_signs,
    ),
    Claim(
        "spurious-crossings",
        "4.2",
        "Near-zero crossings away from the integers become rare as `N` grows.",
        _spurious_crossings,
    ),
    Claim(
        "local-minima",
        "4.3",
        "Each large `N` corresponds to one zero crossing or local minimum of `|I|`.",
        _local_minima,
    ),
)
