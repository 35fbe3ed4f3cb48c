"""What is true instead of a claim, for the general family with |α| < 1 and γ > 0."""

from smoothint_sym.encoding.regions.safe_radius import RADIUS_FORMULA, RADIUS_ORDER

_TAIL = "For `β ≠ 0`, `|tail(N)| ~ |β|/(2·N^γ)`."
_LIMIT = "`I(N)` tends to `δ·√(2π)·(Li_γ(α) - β·η(γ))`."
_EPSILON = f"{RADIUS_FORMULA} {RADIUS_ORDER}"
_SEE_GUIDELINE = "Take the `ε` that `smoothint verify epsilon-guideline` gives as a formula."

CORRECTIONS = {
    "total-zero": _LIMIT,
    "uniform-convergence": _LIMIT,
    "geometric-decay": "For `β ≠ 0`, `|a_n| ~ |β|/n^γ`.",
    "geometric-remainder": _TAIL,
    "integral-bound": f"{_LIMIT} {_TAIL}",
    "stability-improves": RADIUS_ORDER,
    "epsilon-guideline": _EPSILON,
    "epsilon-example": _SEE_GUIDELINE,
    "table-lookup": _SEE_GUIDELINE,
}
