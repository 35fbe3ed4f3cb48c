"""A formula for a safe noise radius of the general family, which the note proves."""

import sympy
from sympy import Expr, S

from smoothint_sym.encoding.regions.general_family import least_beta
from smoothint_sym.exact.zero import sign
from smoothint_sym.symbolic.bump import bump_area

KAPPA_FORMULA = "|α|^k·max(1 + (1 + |α|)·(k + 1/2)/γ, |α|·(1 + |α|)/((1 - |α|)·γ))"
KAPPA_CASES = "with `k = 3` for `β > 0` and `k = 2` for `β < 0`, or `κ = 0` if `α < 0 < β`"
KAPPA = f"`κ = {KAPPA_FORMULA}`, {KAPPA_CASES}"
WITH_BETA = "δ·√(2π)·(|β| - κ)·γ/(2·M^γ·(M + γ))"
WITHOUT_BETA = "δ·√(2π)·(1 - |α|)·|α|^M/(2·M^γ)"
ORDER = "δ·√(2π)·|β|·γ/(2·M^(γ+1))"

RADIUS_FORMULA = (
    "Lookup with `ε = ν` is right for all `N ≤ M` under noise below `ν`. "
    f"If `|β| > κ`, take `ν = {WITH_BETA}`, where {KAPPA}. "
    f"If `β = 0`, take `ν = {WITHOUT_BETA}`. These conditions are only sufficient."
)
RADIUS_ORDER = f"If `β ≠ 0` and the sums are distinct, the largest safe radius is `ν ~ {ORDER}`."


def safe_radius(alpha: Expr, beta: Expr, gamma: Expr, delta: Expr, last: int) -> Expr | None:
    """The ν of that sentence at one point of the domain; None where its conditions fail."""
    ratio, side = alpha * sign(alpha), sign(beta)
    if side == 0:
        gap = (1 - ratio) * ratio**last / S(last) ** gamma
    else:
        is_aligned = sign(alpha) < 0 < side
        kappa = S.Zero if is_aligned else least_beta(ratio, gamma, 3 if side > 0 else 2, sympy.Max)
        gap = (beta * side - kappa) * gamma / (S(last) ** gamma * (last + gamma))
    return bump_area(delta) * gap / 2 if sign(gap) > 0 else None
