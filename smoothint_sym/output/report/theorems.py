"""The theorems on the general family, as a paper would state them. The note proves them."""

from typing import NamedTuple

from smoothint_sym.encoding.regions import safe_radius
from smoothint_sym.verification.regions.conditions import ALTERNATION, SIGN_OF_PARITY
from smoothint_sym.verification.regions.strata import BALANCE


class Theorem(NamedTuple):
    """Its texts hold their mathematics between backticks."""

    name: str
    lead: str
    items: tuple[str, ...]


_FAMILY = "Let `a_n = (α^n + β·(-1)^n)/n^γ` with `|α| < 1` and `γ > 0`"
_SUMS = f"{_FAMILY}, and let `S(N)` be its partial sums"

GENERAL_THEOREMS = (
    Theorem(
        "convergence and decay",
        f"{_SUMS}.",
        (
            "The series converges to `T = Li_γ(α) - β·η(γ)`, where `η(γ) = -Li_γ(-1)`. So its "
            f"total is zero exactly when `{BALANCE}`.",
            "It converges absolutely exactly when `β = 0` or `γ > 1`.",
            "If `β ≠ 0`, then `|a_n| ~ |β|/n^γ` and\n`|S(N) - T| ~ |β|/(2·N^γ)`.",
            "A bound `C·ρ^N` with `ρ < 1` holds for `|a_N|`, or for `|S(N) - T|`, exactly when "
            "`β = 0`. It holds for `|S(N)|` exactly when `α = β = 0`.",
        ),
    ),
    Theorem(
        "oscillation",
        f"{_SUMS}.",
        (
            f"Every `a_n` has the sign `(-1)^n` exactly when {SIGN_OF_PARITY}.",
            f"Neighbouring terms have opposite signs exactly when {ALTERNATION}.",
            f"`S` changes sign at every step from some `N` on exactly when `{BALANCE} ≠ 0`. "
            "The same condition says when `|S(N)|` falls strictly from some `N` on.",
            "`S` is monotone from some `N` on exactly when `β = 0` and `α ≥ 0`.",
        ),
    ),
    Theorem(
        "a safe noise radius",
        f"{_SUMS}. Put `I(N) = δ·√(2π)·S(N)`, and\n`κ = {safe_radius.KAPPA_FORMULA}`,\n"
        f"{safe_radius.KAPPA_CASES}. Call `ν` safe for `M` if any two of `I(1), ..., I(M)` are at "
        "least `2·ν` apart. Lookup with `ε = ν` is then right under all noise below `ν`.",
        (
            "If `|β| > κ`, the `I(N)` are all distinct, and\n"
            f"`ν = {safe_radius.WITH_BETA}`\nis safe. This condition is sufficient, not necessary.",
            f"If `β = 0` and `α ≠ 0`, they are distinct, and\n`ν = {safe_radius.WITHOUT_BETA}`\n"
            "is safe.",
            "If `β ≠ 0` and the `I(N)` are distinct, the largest safe radius satisfies\n"
            f"`ν ~ {safe_radius.ORDER}`.",
        ),
    ),
)
