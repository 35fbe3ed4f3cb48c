"""The sums themselves, the gap between codes and the balancing β."""

import sympy

from smoothint_sym.symbolic.building_blocks import product
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Statement
from smoothint_sym.symbolic.symbols import N


def coefficient(setting: Setting) -> Statement:
    return Statement(("a(N)", "a_N"), setting.a(N), start=setting.sums.first)


def partial_sum(setting: Setting) -> Statement:
    return setting.sums.partial_sum().stated(("S(N)", "S(N)"))


def tail(setting: Setting) -> Statement:
    return setting.sums.tail().stated(("tail(N)", r"\sum_{n>N} a_n"))


def total(setting: Setting) -> Statement:
    left = ("total", rf"\sum_{{n={setting.sums.first}}}^{{\infty}} a_n")
    return setting.sums.total().stated(left)


def integral(setting: Setting) -> Statement:
    setting.reserve(setting.delta)
    return setting.integral().stated(("I(N)", "I(N)"))


def integral_representation(setting: Setting) -> Statement:
    return setting.sums.integral_representation().stated(("S(N)", "S(N)"))


def gap(setting: Setting) -> Statement:
    """Where the leading remainder alternates, the neighbour of I(N) is I(N+2)."""
    setting.reserve(setting.delta)
    step, body, below = setting.sums.gap()
    left = f"|I(N+{step}) - I(N)|"
    distance = sympy.Abs(body, evaluate=False) if body not in (0, 1) else body
    body = product(setting.scale, distance, below)
    return Statement((left, left), body, start=setting.sums.least)


def balance(setting: Setting) -> Statement:
    return setting.sums.balance().stated(("beta", r"\beta"))
