"""The formulas for a safe noise radius of the general family, as text. The note proves them."""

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
