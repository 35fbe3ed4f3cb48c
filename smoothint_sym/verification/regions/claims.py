"""The paper's claims that can be judged on a box, each by a condition that is proved there."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.encoding.regions.separation import Separation
from smoothint_sym.errors import UndecidedError
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.verification.numbering import nth
from smoothint_sym.verification.records import Verdict
from smoothint_sym.verification.recovery import SMALL_EPSILON, SMALL_TABLE
from smoothint_sym.verification.regions.survey import Extent, Survey

_SLOW_TAIL = (
    "abs(tail(N)) > N^-100",
    1000,
)  # a bound that no geometric sequence meets, and its start


class Ruling(NamedTuple):
    """A verdict for every point, or else None with points at which the verdicts may differ."""

    verdict: Verdict | None
    reason: str
    points: tuple[Box, ...] = ()
    unplaced: Verdict | None = None  # a verdict that is proved to occur, at no known point


def _by(extent: Extent) -> Ruling:
    """For a claim that holds exactly where the property does."""
    verdicts = {True: Verdict.HOLDS, False: Verdict.FAILS, None: None}
    return Ruling(
        verdicts[extent.answer],
        extent.reason,
        tuple(extent.points.values()),
        verdicts[extent.unplaced],
    )


def _open(*extents: Extent) -> Ruling:
    points = tuple(point for extent in extents for point in extent.points.values())
    return Ruling(
        None, next((x.reason for x in extents if x.answer is None and x.reason), ""), points
    )


def _total_zero(survey: Survey) -> Ruling:
    return _by(survey.zero_sum)


def _injective(survey: Survey) -> Ruling:
    return _by(survey.injective)


def _improves(survey: Survey) -> Ruling:
    if survey.converges.answer is False:
        return Ruling(Verdict.NOT_APPLICABLE, "Every series of the box diverges.")
    if survey.converges.answer and survey.zero_sum.answer is False:
        return Ruling(
            Verdict.FAILS, "I(N) tends to a limit other than 0, and its values crowd there."
        )
    if survey.zero_sum.answer and survey.is_proved("abs(tail(N+1)) < abs(tail(N))", _SLOW_TAIL[1]):
        reason = "|I(N)| falls to 0 in the end, but the noise that recovery tolerates tends to 0."
        return Ruling(Verdict.CONDITIONAL, reason)
    return _open(survey.converges, survey.zero_sum)


def _guideline(survey: Survey) -> Ruling:
    if survey.converges.answer and survey.zero_sum.answer is False:
        return Ruling(Verdict.FAILS, "I(N) does not tend to 0, so the crossing does not follow M.")
    slow, start = _SLOW_TAIL
    if survey.converges.answer is False:
        slow = slow.replace("tail", "S")
    if survey.converges.answer is not None and survey.is_proved(slow, start):
        reason = f"{slow} from N = {start} on, so I(N) does not tend to 0 as fast as any C·ρ^N."
        return Ruling(Verdict.FAILS, reason)
    return _open(survey.converges, survey.zero_sum)


def _example(survey: Survey) -> Ruling:
    region, narrowest = survey.region, survey.region.at_least_width()
    code = narrowest.code_at(narrowest.samples[0])
    last = nth(code.family, SMALL_TABLE)
    (m, n), gap = smallest_gap(code.family, last)
    if gap * code.scale < SMALL_EPSILON:
        close = f"abs(I(N) - I({m})) < {SMALL_EPSILON}"
        search = survey.judge.search(region.problem(close, n, n))
        if not (search.left or search.counterexample):
            return Ruling(
                Verdict.FAILS, f"|I({m}) - I({n})| is below ε: even lookup confuses them."
            )
        return Ruling(None, "", (search.counterexample.point,) if search.counterexample else ())
    with suppress(UndecidedError):
        separation = Separation(narrowest, survey.judge, last)
        if point := separation.too_close(SMALL_EPSILON / code.scale):
            return Ruling(None, "", (point,))
        reason = "The threshold rule has one answer for all ten N, but ε suffices for lookup."
        return Ruling(Verdict.CONDITIONAL, reason)
    return Ruling(None, "")


def _threshold_stability(survey: Survey) -> Ruling:
    if survey.is_proved("abs(S(N)) >= abs(a(N+1))"):
        return Ruling(
            Verdict.NOT_APPLICABLE,
            "|I(N)| is never below the amplitude, so the proviso is never met.",
        )
    return _open(survey.zero_sum)


RULES: dict[str, Callable[[Survey], Ruling]] = {
    "converges": lambda survey: _by(survey.converges),
    "total-zero": _total_zero,
    "uniform-convergence": _total_zero,
    "alternating-signs": lambda survey: _by(survey.of_terms("(-1)^N*a(N) > 0", "(-1)^N*a(N) <= 0")),
    "injective": _injective,
    "delta-stability": _injective,
    "triangle-inequality": lambda _: Ruling(Verdict.HOLDS, "It does not depend on the family."),
    "threshold-stability": _threshold_stability,
    "stability-improves": _improves,
    "epsilon-guideline": _guideline,
    "epsilon-example": _example,
}
