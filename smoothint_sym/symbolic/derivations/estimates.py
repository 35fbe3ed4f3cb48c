"""Expansions of S(N), and bounds on the tail."""

from dataclasses import replace

from smoothint_sym.language import inputs
from smoothint_sym.symbolic import geometric
from smoothint_sym.symbolic.building_blocks import next_power
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Applied, Statement
from smoothint_sym.symbolic.symbols import N, unused_name

_TAIL = ("|tail(N)|", r"\Bigl|\sum_{n>N} a_n\Bigr|")


def asymptotic(setting: Setting, order: int = 3) -> Statement:
    return setting.sums.expansion(order).stated(("S(N)", "S(N)"), "~")


def asymptotic_error(setting: Setting, order: int = 3) -> Statement:
    series, error = setting.sums.expansion(order), setting.sums.expansion_error(order)
    name = unused_name(setting.family, "A")
    left = ("|S(N) - asymptotic|", f"|S(N) - {name}(N)|")
    return replace(error.stated(left, "<="), defines={Applied(name, N): series.body})


def asymptotic_size(setting: Setting, order: int = 3) -> Statement:
    found = setting.sums.size_expansion(order)
    return found.stated(("|S(N)|", "|S(N)|") if setting.sums.cancels else _TAIL, "~")


def remainder_bound(setting: Setting) -> Statement:
    return setting.sums.tail_bound(1).stated(_TAIL, "<=")


def remainder_lower_bound(setting: Setting) -> Statement:
    return setting.sums.tail_bound(-1).stated(_TAIL, ">=")


def geometric_bound(
    setting: Setting, C: inputs.Number = 1, rho: inputs.Number = "1/2"
) -> Statement:
    conditions = setting.sums.convergence()
    factor, ratio = inputs.guideline(C, rho)
    body = factor * next_power(ratio) / (1 - ratio)
    if not (warning := geometric.failure(setting.sums, body, factor, ratio)):
        return Statement(_TAIL, body, conditions, setting.sums.least, "<=")
    return Statement(_TAIL, body, conditions, None, "<=?", warning=warning)
