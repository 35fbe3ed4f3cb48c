"""One row of an atlas: a family's classification, claims and noise radius."""

from typing import Any, TypeAlias

from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.decoding.centred_sums import height
from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.encoding.decoding.segments import segments
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify, decimal_text
from smoothint_sym.series.family import Family, family
from smoothint_sym.verification.audit import verdicts_of
from smoothint_sym.verification.classification.balance import balancing_beta
from smoothint_sym.verification.classification.classify import classify
from smoothint_sym.verification.classification.grid import Point
from smoothint_sym.verification.classification.result import QUESTIONS

Row: TypeAlias = dict[str, Any]

DIGITS = 12
_RATES = ("decay", "tail_decay", "noise_scaling")
CLAIM_IDS = (
    "geometric-decay",
    "threshold-stability",
    "delta-stability",
    "epsilon-guideline",
)
COLUMNS = (
    "rank",
    *Point._fields,
    "admissible",
    "relative_radius",
    "equal_spacing_limit",
    "noise_radius",
    *QUESTIONS,
    "total",
    *_RATES,
    *CLAIM_IDS,
    "note",
)


def atlas_row(point: Point, n_max: int, delta: str, seconds: float) -> Row:
    """The row for a point. Only text and numbers come and go, so any executor serves."""
    row: Row = dict.fromkeys(COLUMNS) | {"admissible": False}
    try:
        with time_budget(seconds):
            _fill(row, point, n_max, delta)
    except DisagreementError:
        raise
    except SmoothintError as error:
        row["note"] = str(error)
    return row


def _fill(row: Row, point: Point, n_max: int, delta: str) -> None:
    alpha, gamma = inputs.exact(point.alpha, "alpha"), inputs.exact(point.gamma, "gamma")
    row["alpha"], row["gamma"] = (decimal_text(Real.of(x), DIGITS) for x in (alpha, gamma))
    members = family("general", alpha=alpha, gamma=gamma)
    beta = balancing_beta(members) if point.beta is None else inputs.exact(point.beta, "beta")
    if beta is None:
        raise SmoothintError("no beta makes this series converge to zero")
    row["beta"] = decimal_text(Real.of(beta), DIGITS)
    code = IntegralMap(family(members, beta=beta), inputs.width(delta))
    answers = classify(code.family, delta, DIGITS)
    row |= {key: getattr(answers, key) for key in (*QUESTIONS, *_RATES)}
    row["total"] = None if answers.total is None else str(answers.total)
    row["note"] = next((answers.reasons.get(k) for k in QUESTIONS if row[k] is None), None)
    row |= {name: verdict.value for name, verdict in verdicts_of(code, CLAIM_IDS).items()}
    gap = smallest_gap(code.family, n_max).size
    row["noise_radius"] = str(certify(gap * code.scale / 2, Precision(DIGITS)))
    row["equal_spacing_limit"] = str(certify(1 / Real.of(2 * (n_max - 1)), Precision(DIGITS)))
    relative = gap / (2 * _spread(code.family, n_max)) if gap.sign() else gap
    row["relative_radius"] = str(certify(relative, Precision(DIGITS)))
    row["admissible"] = bool(answers.converges and answers.injective)


def _spread(members: Family, n_max: int) -> Real:
    """max S - min S over 1..n_max: both lie at ends of the monotone segments."""
    ends = {n for part in segments(members, n_max) for n in (part.first, part.last) if n}
    heights = [height(members, n) for n in sorted(ends)]
    return max(heights) - min(heights)
