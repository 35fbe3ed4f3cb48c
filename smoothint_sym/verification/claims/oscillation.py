"""Signs, oscillation and the points of cancellation (§2.3, §3.2, §3.3, §4.2, §4.3)."""

from smoothint_sym.errors import UndecidedError
from smoothint_sym.language.expression import PARITY, Expression
from smoothint_sym.numeric import exact
from smoothint_sym.prover.runs import holds_from
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.properties import Always, Eventually, Inequality, Tested
from smoothint_sym.verification.records import (
    ALL_ZERO,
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
from smoothint_sym.verification.recovery import SMALL_EPSILON, limit_cause
from smoothint_sym.verification.series_properties import (
    CONVERGES,
    CROSSING,
    KEEPS_CROSSING,
    KEEPS_SHRINKING,
    SHRINKING,
    SUMS_TO_ZERO,
    VANISHES,
)

_BY_PROVER = (
    "An expansion with a proved remainder fixes the sign beyond a computed index, and enclosures "
    "or exact arithmetic settle the indices below it."
)
_MAX_COMPARED = 2000
_NO_RECOVERY = (
    "The paper adds that this enables recovery, which does not follow: see "
    "`smoothint verify threshold-decoder`."
)


def _closest_before(case: Case, start: int) -> int:
    """The N below ``start`` with the least |S(N)|."""
    if start - case.first > _MAX_COMPARED:
        raise UndecidedError(
            f"`|I|` falls only from `N = {index_text(start)}` on, too late to compare"
        )
    return min(range(case.first, start), key=lambda j: abs(case.S(j)))


def _records_from(case: Case) -> int | None:
    """The N from which each |S(N)| is below all earlier ones."""
    start = KEEPS_SHRINKING.start(case)
    if start is None or start == case.first:
        return start
    k = _closest_before(case, start)
    least = case.S(k).sign() * exact.partial_sum(case.family, k)
    return holds_from(least - abs(Series("S", case.family)), (1,), start)


_NEAR_ZERO = Inequality(lambda x: abs(x.a(1)) - abs(x.S(0)))
HAS_SIGN_OF_PARITY = Always(
    "`(-1)^n·a_n > 0` for every `n`",
    "`(-1)^n·a_n ≤ 0` for some `n`",
    Inequality(lambda x: x.a(0) * x.parity),
)
ALWAYS_CROSSES = Always("`S` changes sign at every step", "`S` fails to change sign", CROSSING)
ALWAYS_SHRINKS = Always("`|S|` falls at every step", "`|S|` fails to fall", SHRINKING)
ALWAYS_NEAR_ZERO = Always(
    "`|S(N)| < |a_(N+1)|` for every `N`", "`|S(N)| ≥ |a_(N+1)|` for some `N`", _NEAR_ZERO
)
ENDS_NEAR_ZERO = Eventually(
    "`|S(N)| < |a_(N+1)|` for all large `N`",
    "`|S(N)| ≥ |a_(N+1)|` for infinitely many `N`",
    _NEAR_ZERO,
)
KEEPS_SETTING_RECORDS = Tested(
    "each late `|S(N)|` is below all earlier ones",
    "infinitely many `|S(N)|` are not below all earlier ones",
    lambda case: _records_from(case) is not None,
)

_ALTERNATING_SIGNS = Rule(when(Verdict.HOLDS, HAS_SIGN_OF_PARITY))
_OSCILLATION = Rule(
    when(Verdict.HOLDS, ALWAYS_CROSSES, KEEPS_SHRINKING),
    when(Verdict.CONDITIONAL, KEEPS_CROSSING, KEEPS_SHRINKING),
)
_BEST_CANCELLATION = Rule(when(Verdict.CONDITIONAL, KEEPS_SHRINKING, KEEPS_SETTING_RECORDS))
_ZERO_CROSSINGS = Rule(
    when(Verdict.NOT_APPLICABLE, VANISHES),
    when(Verdict.HOLDS, SUMS_TO_ZERO, ALWAYS_NEAR_ZERO),
    when(Verdict.CONDITIONAL, SUMS_TO_ZERO, ENDS_NEAR_ZERO),
)
_SPURIOUS_CROSSINGS = Rule(
    when(Verdict.NOT_APPLICABLE, ~CONVERGES), when(Verdict.HOLDS, ~SUMS_TO_ZERO)
)
_LOCAL_MINIMA = Rule(when(Verdict.NOT_APPLICABLE, VANISHES), when(Verdict.HOLDS, KEEPS_CROSSING))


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
    if _ALTERNATING_SIGNS.verdict(case) == Verdict.HOLDS:
        return holds(Evidence.PROOF, "`(-1)^n·a_n > 0` for all `n`.", _BY_PROVER)
    n = HAS_SIGN_OF_PARITY.first_failure(case)
    assert n is not None
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `n = {index_text(n)}`, `a_n {case.equals(case.a(n))}`.",
        _eventual_signs(case, Series("a", case.family), "a_n", "n"),
        _BY_PROVER,
    )


def _oscillation(case: Case) -> Finding:
    verdict = _OSCILLATION.verdict(case)
    if (n := ALWAYS_CROSSES.first_failure(case)) is not None:
        values = f"`{case.text(case.S(n))}` and `{case.text(case.S(n + 1))}`"
        witness = f"At `N = {index_text(n + 1)}`, `S(N-1)` and `S(N)` are {values}."
        correction = _eventual_signs(case, Series("S", case.family), "S(N)", "N")
        cause = limit_cause(case)
        return Finding(verdict, Evidence.COUNTEREXAMPLE, witness, correction, _BY_PROVER, cause)
    if (start := KEEPS_SHRINKING.start(case)) is None:
        return Finding(
            Verdict.FAILS,
            Evidence.PROOF,
            "The sign alternates, but `|S(N+1)| ≥ |S(N)|` for infinitely many `N`.",
            _eventual_signs(case, SHRINKING.tree(case.family), "|S(N)| - |S(N+1)|", "N"),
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

    if _BEST_CANCELLATION.verdict(case) == Verdict.FAILS:
        if (start := case.if_proved(lambda: KEEPS_SHRINKING.start(case))) is not None:
            return beaten(start, _closest_before(case, start))
        k = ALWAYS_SHRINKS.first_failure(case)
        assert k is not None
        return beaten(k + 1, k)
    start, record = KEEPS_SHRINKING.start(case), _records_from(case)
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
    if (verdict := _ZERO_CROSSINGS.verdict(case)) == Verdict.NOT_APPLICABLE:
        return ALL_ZERO
    note = "The paper adapts `ε` to the scale of the oscillation, read here as `|I(N+1) - I(N)|`."
    if verdict == Verdict.HOLDS:
        if ALWAYS_CROSSES.holds(case):
            zero = case.equals(case.first - case.S(case.first) / case.a(case.first + 1), 4)
            note += f" The exact zeros lie between the integers, the first at `N {zero}`."
        witness = "`|I(N)| < |I(N+1) - I(N)|` for all `N`, and both tend to 0."
        return holds(Evidence.PROOF, witness, _BY_PROVER, f"{note} {_NO_RECOVERY}")
    correction = "`I(N)` does not tend to 0, so no small `ε` serves every `N`."
    if (n := ALWAYS_NEAR_ZERO.first_failure(case)) is None:
        witness = "`|I(N)| < |I(N+1) - I(N)|` for all `N`, but the series diverges."
        return Finding(
            verdict, Evidence.PROOF, witness, correction, _BY_PROVER, Cause.DIVERGENCE, note
        )
    size, swing = (case.equals(abs(x * case.code.scale), 4) for x in (case.S(n), case.a(n + 1)))
    witness = f"At `N = {index_text(n)}`, `|I(N)| {size}` and `|I(N+1) - I(N)| {swing}`."
    if case.family.converges:
        correction = "Infinitely many `N` lie at least a whole step away from zero."
    if case.tends_to_zero and (start := ENDS_NEAR_ZERO.start(case)) is not None:
        correction = f"It holds for all `N ≥ {index_text(start)}`."
    cause = limit_cause(case)
    return Finding(verdict, Evidence.COUNTEREXAMPLE, witness, correction, _BY_PROVER, cause, note)


def _spurious_crossings(case: Case) -> Finding:
    if (verdict := _SPURIOUS_CROSSINGS.verdict(case)) == Verdict.NOT_APPLICABLE:
        return DIVERGES
    if verdict == Verdict.HOLDS:
        last = case.holds_from(CROSSING.tree(case.family), (-1,))
        assert last is not None
        witness = f"The limit is not 0, and `I` has no zero from `N = {index_text(last)}` on."
        return holds(Evidence.PROOF, witness, _BY_PROVER)
    start = case.holds_from(SMALL_EPSILON - abs(Series("S", case.family)) * case.code.scale, (1,))
    assert start is not None
    size = f"|I| {case.equals(abs(case.I(start)), 4)}"
    alternates = KEEPS_CROSSING.holds(case)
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
    if (verdict := _LOCAL_MINIMA.verdict(case)) == Verdict.NOT_APPLICABLE:
        return ALL_ZERO
    if verdict == Verdict.HOLDS:
        start, note = KEEPS_CROSSING.start(case), _NO_RECOVERY
        assert start is not None
        if (falls := KEEPS_SHRINKING.start(case)) is not None:
            late = f"`N > {index_text(falls)}`"
            note = f"Among the integers alone, no {late} is a local minimum of `|I|`. {note}"
        return holds(
            Evidence.PROOF,
            f"The linear map has one zero in each `(N, N+1)` with `N ≥ {index_text(start)}`.",
            f"`I(N)` and `I(N+1)` have opposite signs, and a line joins them. {_BY_PROVER}",
            note,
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
        rule=_BEST_CANCELLATION,
    ),
    Claim(
        "oscillation",
        "3.2, 3.3",
        "`S(N)` oscillates about 0, and from some `N` on it shrinks.",
        _oscillation,
        rule=_OSCILLATION,
    ),
    Claim(
        "zero-crossings",
        "4.2, 3.3",
        "Each `N` is a near-zero crossing: `|I(N)| < ε` for an `ε` on the oscillation's scale.",
        _zero_crossings,
        rule=_ZERO_CROSSINGS,
    ),
    Claim(
        "alternating-signs",
        "4.2, 2.3",
        "`a_n` has the sign `(-1)^n`.",
        _alternating_signs,
        rule=_ALTERNATING_SIGNS,
    ),
    Claim(
        "spurious-crossings",
        "4.2",
        "Near-zero crossings away from the integers become rare as `N` grows.",
        _spurious_crossings,
        rule=_SPURIOUS_CROSSINGS,
    ),
    Claim(
        "local-minima",
        "4.3",
        "Each large `N` corresponds to one zero crossing or local minimum of `|I|`.",
        _local_minima,
        rule=_LOCAL_MINIMA,
    ),
)
