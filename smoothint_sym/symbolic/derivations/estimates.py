"""Expansions of S(N), and bounds on the tail."""

from dataclasses import replace

import sympy

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.language import inputs
from smoothint_sym.series.closed_forms.conditions import size
from smoothint_sym.series.closed_forms.shapes import length, product
from smoothint_sym.symbolic import geometric
from smoothint_sym.symbolic.bound_proofs import has_signs
from smoothint_sym.symbolic.building_blocks import next_power
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Applied, Derived, Statement
from smoothint_sym.symbolic.summation import Summation
from smoothint_sym.symbolic.symbols import N, unused_name

_NOT_ELEMENTARY = (
    sympy.Sum,
    sympy.lerchphi,
    sympy.hyper,
    sympy.polygamma,
    sympy.zeta,
    sympy.loggamma,
    sympy.polylog,
    sympy.harmonic,
)
_TAIL = ("|tail(N)|", r"\Bigl|\sum_{n>N} a_n\Bigr|")


def asymptotic(setting: Setting, order: int = 3, powers_of: str = "M") -> Statement:
    return setting.estimates(powers_of).expansion(order).stated(("S(N)", "S(N)"), "~")


def asymptotic_error(setting: Setting, order: int = 3, powers_of: str = "M") -> Statement:
    estimates = setting.estimates(powers_of)
    series, error = estimates.expansion(order), estimates.expansion_error(order)
    name = unused_name(setting.family, "A")
    left = ("|S(N) - asymptotic|", f"|S(N) - {name}(N)|")
    return replace(error.stated(left, "<="), defines={Applied(name, N): series.body})


def asymptotic_size(setting: Setting, order: int = 3, powers_of: str = "M") -> Statement:
    found = setting.estimates(powers_of).size_expansion(order)
    return found.stated(("|S(N)|", "|S(N)|") if setting.sums.cancels else _TAIL, "~")


def remainder_bound(setting: Setting) -> Statement:
    return _tail_bound(setting, 1).stated(_TAIL, "<=")


def remainder_lower_bound(setting: Setting) -> Statement:
    return _tail_bound(setting, -1).stated(_TAIL, ">=")


def _tail_bound(setting: Setting, side: int) -> Derived:
    """The bound, or the size of the tail itself where that is elementary and shorter."""
    setting.sums.convergence()
    with suppress_undecided(SmoothintError) as attempt:
        bound = setting.estimates().tail_bound(side)
    exact = _size_of_tail(setting.sums)
    if attempt.error is None:
        return exact if exact and length(exact.body) < length(bound.body) else bound
    if exact is None:
        raise attempt.error
    return exact


def _size_of_tail(sums: Summation) -> Derived | None:
    tail = sums.tail()
    if any(call.has(N) for call in tail.body.atoms(*_NOT_ELEMENTARY)):
        return None
    sizes = []
    for factor in sympy.Mul.make_args(tail.body):
        base, exponent = factor.as_base_exp()
        signs = (x for x in (base, -base) if has_signs(x, (0, 1), sums.start))
        sizes.append(next(signs, size(base) if base.free_symbols else base) ** exponent)
    note = ("This is the size of the tail exactly.",)
    return Derived(product(*sizes), tail.conditions, tail.start, note=note)


def geometric_bound(
    setting: Setting, C: inputs.Number = 1, rho: inputs.Number = "1/2"
) -> Statement:
    conditions = setting.sums.convergence()
    factor, ratio = inputs.guideline(C, rho)
    body = factor * next_power(ratio) / (1 - ratio)
    if not (warning := geometric.failure(setting.estimates(), body, factor, ratio)):
        return Statement(_TAIL, body, conditions, setting.sums.least, "<=")
    return Statement(_TAIL, body, conditions, None, "<=?", warning=warning)
