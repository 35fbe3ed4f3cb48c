"""§5.2: how far noise moves the answer of the threshold rule, under the paper's proviso."""

from collections.abc import Iterator
from typing import Any

from sympy import Expr

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.decoding.procedures import threshold_rule
from smoothint_sym.encoding.regions.logic import SumTable, all_of, any_of, is_positive
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric import exact
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.properties import Tested
from smoothint_sym.verification.records import (
    Cause,
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    not_applicable,
    when,
)
from smoothint_sym.verification.recovery import closest
from smoothint_sym.verification.wording import in_full, short_decimal

EXAMINED = 30  # the N that are examined one by one
_SEARCHED = 10**4
_READING = (
    "The rule is read as §5.2 uses it, without the local-minimum clause, and each `I(k)` has noise "
    "of its own. The amplitude is read as the smaller step of `I` next to `N`. Read as `|I(N)|`, "
    "which is below `ε`, it could never meet the proviso."
)


def _amplitudes(table: SumTable, n: int) -> list[Any]:
    """The sizes of the steps of S next to n. The amplitude is the smaller one."""
    return [abs(table.a(k)) for k in range(max(n, table.first + 1), n + 2)]


def meets_proviso(table: SumTable, n: int) -> bool | None:
    """Whether some ε below the amplitude makes the rule return n."""
    size = abs(table.S(n))

    def above() -> Iterator[Any]:
        yield from _amplitudes(table, n)
        yield from (abs(table.S(k)) for k in reversed(range(table.first, n)))

    return all_of(is_positive(x - size) for x in above())


def _can_move_up(table: SumTable, n: int) -> bool | None:
    """Whether noise within the proviso can stop both n and n + 1 from passing."""
    size, following = abs(table.S(n)), abs(table.S(n + 1))
    room = (amplitude + following - size * 2 for amplitude in _amplitudes(table, n))
    return all_of(map(is_positive, (size, following * 2 - size, *room)))


def _can_move_down(table: SumTable, n: int) -> bool | None:
    """Whether noise within the proviso can make some k <= n - 2 pass."""

    def can_pass(rival: Any) -> bool | None:
        room = (amplitude - rival for amplitude in _amplitudes(table, n))
        return all_of(map(is_positive, (*room, abs(table.S(n - 1)) * 3 - rival * 2)))

    return any_of(can_pass(abs(table.S(k))) for k in range(table.first, n - 1))


def moves_far(table: SumTable, n: int) -> bool | None:
    """Whether the rule returns n for some ε, and noise then moves its answer by more than 1."""
    if (is_met := meets_proviso(table, n)) is False:
        return False
    return all_of([is_met, any_of(move(table, n) for move in (_can_move_up, _can_move_down))])


def _first_moved(case: Case) -> int | None:
    rows = case.rows(EXAMINED)
    return case.remembered(
        _first_moved, lambda: next((n for n in rows if moves_far(case, n)), None)
    )


def _why_none_later(case: Case) -> str:
    """Why no N beyond those examined refutes the claim. It is empty if |I| halves at each step."""
    last, closest_row = case.nth(EXAMINED), min(case.rows(EXAMINED), key=lambda k: abs(case.S(k)))
    now, after = (abs(Series("S", case.family, shift)) for shift in (0, 1))
    least = case.S(closest_row).sign() * exact.partial_sum(case.family, closest_row)
    reasons = {
        "no step of `I` exceeds `|I(N)|`": now - abs(Series("a", case.family, 1)),
        "no `|I(N)|` is below all earlier ones": now - least,
    }
    for reason, slack in reasons.items():
        if first_exception(slack, (0, 1), last + 1) is None:
            return reason
    is_record = all(abs(case.S(last - 1)) < abs(case.S(k)) for k in range(case.first, last - 1))
    if is_record and first_exception(now - 2 * after, (0, 1), last - 1) is None:
        return ""
    raise UndecidedError(f"no `N ≤ {last}` refutes it, and no proof covers the later ones")


def _later(case: Case) -> str:
    return case.remembered(_why_none_later, lambda: _why_none_later(case))


def _is_moved_far(case: Case) -> bool:
    if _first_moved(case) is not None:
        return True
    _later(case)  # raises unless the later N are covered
    return False


MOVED_FAR = Tested(
    "some `ε` and noise that meet the proviso move the answer by more than 1",
    "no `ε` and noise that meet the proviso move the answer by more than 1",
    _is_moved_far,
)
PROVISO_IS_MET = Tested(
    "some `|I(N)|` is below all earlier ones and below both steps next to it",
    "no `|I(N)|` is below all earlier ones and below both steps next to it",
    lambda case: any(meets_proviso(case, n) for n in case.rows(EXAMINED)) or not _later(case),
)
_RULE = Rule(
    when(Verdict.FAILS, MOVED_FAR),
    when(Verdict.HOLDS, PROVISO_IS_MET),
    otherwise=Verdict.NOT_APPLICABLE,
)


def _threshold_stability(case: Case) -> Finding:
    if (verdict := _RULE.verdict(case)) == Verdict.FAILS:
        return _refuted(case)
    if verdict == Verdict.NOT_APPLICABLE:
        return not_applicable("No `N` that the rule returns has an amplitude above `ε`.")
    last = case.nth(EXAMINED)
    if reason := _later(case):
        witness = "No `ε` and noise that meet the proviso move `N` by more than 1."
        argument = f"Each `N ≤ {last}` was examined, and beyond that {reason}."
        return holds(Evidence.PROOF, witness, argument, _READING)
    argument = (
        f"Each `N ≤ {last}` was examined. Where `|I|` halves, `|I(N+1)| < ε/2` and "
        "`|I(N-2)| ≥ 2·ε`, so noise below `ε/2` lets the first pass and not the second."
    )
    witness = f"`|I|` at least halves at every step from `N = {last - 1}` on."
    return holds(Evidence.PROOF, witness, argument, _READING)


def _epsilon_and_noise(case: Case, n: int, amplitude: Real) -> tuple[Expr, Expr]:
    """Short decimals for ε, and for the noise to add to each |I(k)|, that move the answer n."""

    def most_noise(epsilon: Expr) -> Real:
        return min(Real.of(epsilon / 2), amplitude - epsilon)

    size, earlier = abs(case.I(n)), [abs(case.I(k)) for k in range(case.first, n)]
    if _can_move_up(case, n):
        least = min(size, abs(case.I(n + 1)))
        epsilon = short_decimal(size, min([2 * least, (amplitude + least) / 2, *earlier]))
        return epsilon, short_decimal(epsilon - least, most_noise(epsilon))
    rival = min(earlier[:-1])
    epsilon = short_decimal(max(size, rival * 2 / 3), min(earlier))
    return epsilon, -short_decimal(rival - epsilon, most_noise(epsilon))


def _refuted(case: Case) -> Finding:
    answer = _first_moved(case)
    assert answer is not None
    amplitude = min(_amplitudes(case, answer)) * case.code.scale
    epsilon, noise = _epsilon_and_noise(case, answer, amplitude)
    last = answer + _SEARCHED
    moved = threshold_rule(case.code, epsilon - noise, False, last)
    result = f"beyond {last}, or loses it" if moved is None else f"to {moved}"
    (m, n), gap = closest(case, case.nth(PAPER_TABLE))
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `ε = {in_full(epsilon)}`, adding {in_full(noise)} to each `|I(k)|` moves `N` "
        f"from {answer} {result}.",
        f"For `N ≤ {case.nth(PAPER_TABLE)}` the nearest `I(N)` is right under noise below about "
        f"{case.text(gap / 2)}."
        if gap.sign()
        else f"No noise is safe for any decoder, as `I({m}) = I({n})`.",
        f"The amplitude at `N = {answer}` is {case.text(amplitude)}. It exceeds "
        "`ε + |ΔI|`, so the witness meets the proviso.",
        Cause.THRESHOLD,
        _READING,
    )


CLAIMS = (
    Claim(
        "threshold-stability",
        "5.2",
        "Noise `ΔI` below `ε/2` moves the threshold rule's `N` by at most 1, provided that the "
        "amplitude around `N` exceeds `ε + |ΔI|`.",
        _threshold_stability,
        rule=_RULE,
    ),
)
