"""The machine-checked theorems in proofs/coq, by the claim whose verdict they back."""

from smoothint_sym.series.family import Family, family

THEOREMS = {
    "converges": ("sum_tends_to_zero",),
    "total-zero": ("sum_tends_to_zero",),
    "alternating-signs": ("coefficient_sign",),
    "oscillation": ("sum_sign",),
    "geometric-decay": ("no_geometric_coefficients",),
    "geometric-remainder": ("no_geometric_sums", "two_sided_bound"),
    "integral-bound": ("no_geometric_sums", "two_sided_bound"),
    "uniform-convergence": ("sum_tends_to_zero",),
    "local-minima": ("sum_sign",),
    "threshold-decoder": ("only_local_minimum",),
    "injective": ("sum_injective", "integral_injective"),
}


def theorems_for(claim_id: str, audited: Family) -> tuple[str, ...]:
    """The proofs speak of the paper's family and of no other."""
    return THEOREMS.get(claim_id, ()) if audited == family("paper") else ()
