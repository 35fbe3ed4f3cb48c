"""§8.7: the zeros and the extrema of the smooth map, as markers of the integers."""

from collections import Counter

from flint import arb
from sympy import S

from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.encoding.extension.preimages import roots_of
from smoothint_sym.encoding.extension.roots import PreimageStatus
from smoothint_sym.encoding.extension.segment_bounds import Model
from smoothint_sym.encoding.extension.steps import Sigmoid
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import ball, ball_sign, working_precision
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.claims.smooth_maps import LOGISTIC, NO_SUM, is_summable
from smoothint_sym.verification.records import (
    ALL_ZERO,
    Claim,
    Evidence,
    Finding,
    Verdict,
    holds,
    not_applicable,
)
from smoothint_sym.verification.wording import in_full, listed

_PLOTTED = 10  # Appendix D's range
_MAX_PIECES = 2000  # of one segment
_CUT = 7 / 16  # not the middle, where equal neighbours put an extremum


def zeros(curve: Curve, last: int) -> list[int]:
    """For each zero within 1/2 of the N up to ``last``, the nearest integer."""
    roots = roots_of(curve, S.Zero, curve.code.family.first_index - S.Half, last + S.Half)
    if any(root.status != PreimageStatus.UNIQUE for root in roots):
        raise UndecidedError("the zeros of the logistic map could not be separated")
    return [root.segment + (root.first > root.segment + S.Half) for root in roots]


def extrema(curve: Curve, last: int) -> list[int]:
    """For each extremum from the first index to last + 1, the integer before it."""
    segments = range(curve.code.family.first_index, last + 1)
    with working_precision(128):
        return [k for k in segments for _ in range(_turns(Model(curve, S.Zero, k)))]


def _turns(model: Model) -> int:
    """The zeros of I′ on one segment: a piece holds one if I″ keeps its sign and I′ does not."""
    step = model.step
    assert isinstance(step, Sigmoid)

    def sign_of(order: int, u: arb) -> int | None:
        k = ball(step.sharpness)
        parts = (a * step.taylor(k * (u - j), order, j <= 0)[order] for j, a in model.terms)
        return ball_sign(sum(parts, model.rest))

    count, pieces = 0, [(model.at(arb(0)), model.at(arb(1)))]
    for _ in range(_MAX_PIECES):
        if not pieces:
            return count
        low, high = pieces.pop()
        if model.slopes(low, high).sign:
            continue
        ends = sign_of(1, low.u), sign_of(1, high.u)
        if all(ends) and sign_of(2, low.u.union(high.u)):
            count += ends[0] != ends[1]
            continue
        cut = model.at((low.u + (high.u - low.u) * _CUT).mid())
        pieces += [(low, cut), (cut, high)]
    raise UndecidedError("the extrema of the logistic map could not be separated")


def _markers(case: Case) -> Finding:
    if case.is_zero:
        return ALL_ZERO
    if not is_summable(case.family):
        return NO_SUM
    curve, last = Curve(case.code, LOGISTIC), case.nth(_PLOTTED)
    found = {"zeros": zeros(curve, last), "extrema": extrema(curve, last)}
    if not any(found.values()):
        return not_applicable(f"Up to `N = {last}` the map has no zero and no extremum.")
    argument = (
        f"On the logistic map of sharpness 10, all zeros from `{in_full(case.first - S.Half)}` to "
        f"`{in_full(last + S.Half)}` and all extrema from `{case.first}` to `{last + 1}` were "
        "enclosed. A zero marks the nearest integer. An extremum marks the integer before it, as "
        "the map is shifted by half a unit."
    )
    for kind, marked in found.items():
        for n, count in Counter(marked).items():
            if count > 1:
                witness = f"{count} {kind} mark `N = {n}`."
                correction = "On the linear map, each extremum is an integer."
                return Finding(
                    Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument
                )
    missed = {k: [n for n in case.rows(_PLOTTED) if v and n not in v] for k, v in found.items()}
    notes = (
        f"None of the {k} marks `N = {listed(ns, _PLOTTED)}`." for k, ns in missed.items() if ns
    )
    sizes = ", ".join(f"{kind}: {len(marked)}" for kind, marked in found.items())
    witness = f"Up to `N = {last}`, no two of a kind mark the same integer ({sizes})."
    return holds(Evidence.RANGE, witness, argument, " ".join(notes))


CLAIMS = (
    Claim(
        "smooth-markers",
        "8.7",
        "Each zero crossing or extremum of the smooth map corresponds to one integer.",
        _markers,
    ),
)
