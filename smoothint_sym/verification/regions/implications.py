"""Sufficient conditions, by which a property of any family is proved on a region."""

from smoothint_sym.verification import series_properties as series
from smoothint_sym.verification.claims import (
    linear_map,
    lookup,
    oscillation,
    smooth_maps,
    threshold,
)
from smoothint_sym.verification.claims import threshold_shift as shift
from smoothint_sym.verification.properties import (
    Always,
    Eventually,
    Inequality,
    Literal,
    Property,
    as_literal,
)

_POWER = -100  # any power of N outgrows every geometric sequence
_FACTOR = 1000


def _always(inequality: Inequality) -> Always:
    return Always(inequality.text(), inequality.negation.text(), inequality)


def _eventually(inequality: Inequality) -> Eventually:
    return Eventually(inequality.text(), inequality.negation.text(), inequality)


_ALL_POSITIVE, _ALL_NEGATIVE = _always(series.POSITIVE), _always(series.NEGATIVE)
_ENDS_POSITIVE, _ENDS_NEGATIVE = _eventually(series.POSITIVE), _eventually(series.NEGATIVE)
_ENDS_ALTERNATING = _eventually(series.ALTERNATING)
_SLOW_TERMS = _eventually(Inequality(lambda x: abs(x.a(0)) - x.index**_POWER))
_SLOW_SUMS = _eventually(Inequality(lambda x: abs(x.S(0)) - x.index**_POWER))
_MODEST_DECAY = _eventually(Inequality(lambda x: abs(x.a(1)) * _FACTOR - abs(x.a(0))))
_MODEST_GROWTH = _eventually(Inequality(lambda x: abs(x.a(0)) * _FACTOR - abs(x.a(1))))
_NEVER_NEAR_ZERO = _always(Inequality(lambda x: abs(x.S(0)) - abs(x.a(1)), (0, 1)))
_KEEPS_NO_SIGN = series.ALTERNATING._replace(signs=(0, 1))
_NONZERO_LIMIT = (series.CONVERGES, ~series.SUMS_TO_ZERO)

# Each conclusion, with the lists of premises that suffice for it.
_SUFFICIENT: dict[Property | Literal, list[tuple[Property | Literal, ...]]] = {
    series.VANISHES: [(series.ALL_TERMS_ZERO,)],
    ~series.VANISHES: [(~series.ALL_TERMS_ZERO,)],
    ~series.SUMS_TO_ZERO: [(~series.CONVERGES,), (_ALL_POSITIVE,), (_ALL_NEGATIVE,)],
    ~series.GEOMETRIC: [(~series.CONVERGES,), (_SLOW_TERMS,)],
    series.NO_ZERO_TERM: [(_ALL_POSITIVE,), (_ALL_NEGATIVE,), (series.ALTERNATES,)],
    series.INJECTIVE: [(_ALL_POSITIVE,), (_ALL_NEGATIVE,)],
    ~series.KEEPS_CROSSING: [(_ENDS_POSITIVE,), (_ENDS_NEGATIVE,), _NONZERO_LIMIT],
    ~series.KEEPS_SHRINKING: [
        (_ALL_POSITIVE,),
        (_ALL_NEGATIVE,),
        (*_NONZERO_LIMIT, _ENDS_ALTERNATING),
    ],
    linear_map.KINKS: [(series.ALTERNATES,)],
    linear_map.FEW_ZERO_TERMS: [(series.NO_ZERO_TERM,)],
    linear_map.STRICTLY_MONOTONE: [(_ALL_POSITIVE,), (_ALL_NEGATIVE,)],
    ~linear_map.STRICTLY_MONOTONE: [
        (_eventually(_KEEPS_NO_SIGN),),
        (~lookup.NEVER_FALLS, ~lookup.NEVER_RISES),
        (~_ALL_POSITIVE, ~_ALL_NEGATIVE, series.NO_ZERO_TERM),
    ],
    lookup.NEVER_FALLS: [(_ALL_POSITIVE,)],
    lookup.NEVER_RISES: [(_ALL_NEGATIVE,)],
    lookup.STOPS_FALLING: [(lookup.NEVER_FALLS,)],
    lookup.STOPS_RISING: [(lookup.NEVER_RISES,)],
    ~lookup.STOPS_FALLING: [(_ENDS_NEGATIVE,), (_ENDS_ALTERNATING,)],
    ~lookup.STOPS_RISING: [(_ENDS_POSITIVE,), (_ENDS_ALTERNATING,)],
    ~lookup.UNEVEN_STEPS: [(_MODEST_DECAY, _MODEST_GROWTH)],
    lookup.TABLE_IS_DISTINCT: [(series.INJECTIVE,)],
    ~lookup.SPLINE_INVERTS: [(series.ALTERNATES,), (_always(_KEEPS_NO_SIGN),)],
    ~oscillation.ALWAYS_CROSSES: [(~series.KEEPS_CROSSING,)],
    oscillation.KEEPS_SETTING_RECORDS: [
        (oscillation.ALWAYS_SHRINKS,),
        (series.SUMS_TO_ZERO, series.KEEPS_SHRINKING, threshold.NO_ZERO_SUM),
    ],
    ~oscillation.KEEPS_SETTING_RECORDS: [(~series.KEEPS_SHRINKING,), (~threshold.NO_ZERO_SUM,)],
    smooth_maps.SUMMABLE: [(series.CONVERGES,), (_MODEST_GROWTH,)],
    threshold.NO_ZERO_SUM: [(_ALL_POSITIVE,), (_ALL_NEGATIVE,)],
    threshold.GEOMETRIC_CLASS: [(series.SUMS_TO_ZERO, series.GEOMETRIC)],
    ~threshold.GEOMETRIC_CLASS: [(_ALL_POSITIVE,), (_ALL_NEGATIVE,), _NONZERO_LIMIT, (_SLOW_SUMS,)],
    ~shift.PROVISO_IS_MET: [(_NEVER_NEAR_ZERO,)],
    ~shift.MOVED_FAR: [(~shift.PROVISO_IS_MET,)],
}
_PREMISES = {
    as_literal(conclusion): [tuple(map(as_literal, premises)) for premises in options]
    for conclusion, options in _SUFFICIENT.items()
}


def premises_for(conclusion: Literal) -> list[tuple[Literal, ...]]:
    return _PREMISES.get(conclusion, [])
