"""The theorems on the family (αⁿ + β(-1)ⁿ)/n^γ with |α| < 1 and γ > 0, which the note proves.

That domain falls into five strata, on each of which most properties are constant.
"""

from enum import Enum
from typing import NamedTuple

from sympy import S

from smoothint_sym.encoding.regions.general_family import GeneralFamily, Sides
from smoothint_sym.encoding.regions.logic import all_of, any_of, negated
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.series.range_arithmetic import (
    NEGATIVE,
    NOT_NEGATIVE,
    POSITIVE,
    ZERO,
    compare,
    greatest_size,
    intersection,
    is_below,
)
from smoothint_sym.series.ranges import Range
from smoothint_sym.verification import series_properties as series
from smoothint_sym.verification.claims import (
    closed_form,
    linear_map,
    lookup,
    oscillation,
    smooth_maps,
    threshold,
)
from smoothint_sym.verification.properties import Property


class Stratum(Enum):
    """A part of the general family's parameter space on which the same theorems hold."""

    UNBALANCED = "β ≠ 0, and the total is not 0"
    BALANCED = "β ≠ 0, and the total is 0"
    POSITIVE_TERMS = "β = 0 and α > 0"
    GEOMETRIC_ALTERNATING = "β = 0 and α < 0"
    VANISHING = "α = β = 0"


ALL = frozenset(Stratum)
BALANCED = frozenset({Stratum.BALANCED})
_VANISHING = frozenset({Stratum.VANISHING})
_POSITIVE = frozenset({Stratum.POSITIVE_TERMS})
_BETA_ZERO = _VANISHING | _POSITIVE | {Stratum.GEOMETRIC_ALTERNATING}
_NONE = frozenset[Stratum]()
BALANCE = "β·η(γ) = Li_γ(α)"

# The unions of strata that have a short description.
DESCRIPTIONS = {
    _BETA_ZERO: "`β = 0`",
    ALL - _BETA_ZERO: "`β ≠ 0`",
    _VANISHING: "`α = β = 0`",
    ALL - _VANISHING: "`α ≠ 0` or `β ≠ 0`",
    _VANISHING | BALANCED: f"`{BALANCE}`",
    ALL - _VANISHING - BALANCED: f"`{BALANCE.replace('=', '≠')}`",
    BALANCED: f"`{BALANCE} ≠ 0`",
    _POSITIVE: "`β = 0` and `α > 0`",
    _VANISHING | _POSITIVE: "`β = 0` and `α ≥ 0`",
}


class StrataTheorem(NamedTuple):
    """The strata on which a property holds, and those on which it fails. It varies on the rest."""

    holds: frozenset[Stratum]
    fails: frozenset[Stratum]

    def on(self, stratum: Stratum) -> bool | None:
        return True if stratum in self.holds else False if stratum in self.fails else None


def _exactly(strata: frozenset[Stratum]) -> StrataTheorem:
    return StrataTheorem(strata, ALL - strata)


ONLY_IF_BALANCED = StrataTheorem(_NONE, ALL - BALANCED)
_STRICTLY_SHRINKING = StrataTheorem(_BETA_ZERO - _VANISHING, _VANISHING)

THEOREMS: dict[Property, StrataTheorem] = {
    series.CONVERGES: _exactly(ALL),
    series.SUMS_TO_ZERO: _exactly(_VANISHING | BALANCED),
    series.VANISHES: _exactly(_VANISHING),
    series.GEOMETRIC: _exactly(_BETA_ZERO),
    series.KEEPS_CROSSING: _exactly(BALANCED),
    series.KEEPS_SHRINKING: _exactly(BALANCED),
    series.INJECTIVE: _STRICTLY_SHRINKING,
    series.NO_ZERO_TERM: _STRICTLY_SHRINKING,
    closed_form.HAS_CLOSED_FORM: _exactly(ALL),
    linear_map.KINKS: _STRICTLY_SHRINKING,
    linear_map.FEW_ZERO_TERMS: _exactly(ALL - _VANISHING),
    linear_map.STRICTLY_MONOTONE: _exactly(_POSITIVE),
    lookup.NEVER_FALLS: _exactly(_VANISHING | _POSITIVE),
    lookup.STOPS_FALLING: _exactly(_VANISHING | _POSITIVE),
    lookup.NEVER_RISES: _exactly(_VANISHING),
    lookup.STOPS_RISING: _exactly(_VANISHING),
    lookup.UNEVEN_STEPS: _exactly(_NONE),
    lookup.TABLE_IS_DISTINCT: _STRICTLY_SHRINKING,
    lookup.SPLINE_INVERTS: StrataTheorem(_NONE, _BETA_ZERO - _POSITIVE),
    oscillation.ENDS_NEAR_ZERO: _exactly(BALANCED),
    oscillation.ALWAYS_CROSSES: ONLY_IF_BALANCED,
    oscillation.ALWAYS_NEAR_ZERO: ONLY_IF_BALANCED,
    oscillation.KEEPS_SETTING_RECORDS: ONLY_IF_BALANCED,
    smooth_maps.SUMMABLE: _exactly(ALL),
    threshold.NO_ZERO_SUM: _STRICTLY_SHRINKING,
    threshold.GEOMETRIC_CLASS: _exactly(_VANISHING),
    threshold.ORDER_IS_RHO: _exactly(_NONE),
}
_ONE, _MINUS_ONE = Range("", S.One, S.One), Range("", S.NegativeOne, S.NegativeOne)
_SUMMABLE_RATIO = S(20_000)  # below e^10
NO_THEOREM = StrataTheorem(_NONE, _NONE)


def by_form(subject: Property, sides: Sides) -> bool | None:
    """What is known of the family also outside the domain."""
    alpha, beta, _ = sides
    if subject is smooth_maps.SUMMABLE:
        return compare(greatest_size(alpha), _SUMMABLE_RATIO) <= 0 or None
    if subject is not series.GEOMETRIC or alpha.holds(S.NegativeOne):
        return None
    is_inside = all_of([is_below(_MINUS_ONE, alpha), is_below(alpha, _ONE)])
    return all_of([is_inside, negated(any_of([is_below(beta, ZERO), is_below(ZERO, beta)]))])


def parts_without_beta(general: GeneralFamily, box: Box) -> dict[Stratum, Box]:
    """The parts of the box in the three strata with β = 0, where it has any."""
    alphas = {
        Stratum.POSITIVE_TERMS: POSITIVE,
        Stratum.GEOMETRIC_ALTERNATING: NEGATIVE,
        Stratum.VANISHING: ZERO,
    }
    parts = {k: general.restricted(box, alpha=alpha, beta=ZERO) for k, alpha in alphas.items()}
    return {stratum: part for stratum, part in parts.items() if part is not None}


def _common(answers: list[bool | None]) -> bool | None:
    return answers[0] if len(set(answers)) == 1 else None


def _signs(general: GeneralFamily, box: Box) -> list[tuple[bool | None, bool | None]]:
    """For α < 0 and for α ≥ 0: whether all β + (-α)ⁿ are positive, and whether all are negative."""
    alpha, beta, _ = general.sides(box)
    found = []
    if part := intersection(alpha, NEGATIVE):
        found.append((negated(is_below(beta, ZERO)), is_below(beta, part)))
    if part := intersection(alpha, NOT_NEGATIVE):
        least = Range("", -(part.high**2), -(part.low**2), part.high_open, part.low_open)
        found.append((is_below(part, beta), is_below(beta, least)))
    return found


def has_sign_of_parity(general: GeneralFamily, box: Box) -> bool | None:
    return _common([positive for positive, _ in _signs(general, box)])


def alternates(general: GeneralFamily, box: Box) -> bool | None:
    return _common([any_of(either) for either in _signs(general, box)])


def converges_absolutely(general: GeneralFamily, box: Box) -> bool | None:
    _, beta, gamma = general.sides(box)
    has_beta = any_of([is_below(beta, ZERO), is_below(ZERO, beta)])
    return any_of([negated(has_beta), is_below(_ONE, gamma)])
