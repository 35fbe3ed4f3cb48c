"""The sums Σ jᵏ·zʲ over j >= 1, with or without a wave, as rational functions of z."""

from itertools import pairwise

import sympy
from sympy import Expr, S

from smoothint_sym.exact.polylog import power_moment


def moment(degree: int, z: Expr) -> Expr:
    """Li_{-degree}(z) = z·A(z)/(1 - z)^(degree+1), with A the Eulerian polynomial."""
    if z.is_Rational:
        return power_moment(degree, z)
    polynomial = sympy.Add(*(a * z**j for j, a in enumerate(_eulerian(degree))))
    return z * polynomial / (1 - z) ** (degree + 1)


def _eulerian(degree: int) -> list[int]:
    row = [1]
    for m in range(2, degree + 1):
        row = [(j + 1) * a + (m - j) * b for j, (b, a) in enumerate(pairwise([0, *row, 0]))]
    return row


def wave_moment(degree: int, z: Expr, wave: Expr, angle: Expr) -> Expr:
    """Σ j^degree·zʲ·f(θ + j·angle), where ``wave`` is 1 or f(θ) with f the cosine or the sine.

    With w = z·e^(iu), the moment w·A(w)/(1 - w)^(degree+1) is multiplied out over a real
    denominator, and each power of e^(iu) that results moves the wave.
    """
    if wave == 1:
        return moment(degree, z)
    phase, top = wave.args[0], list(enumerate(_eulerian(degree), 1))

    def moved(steps: Expr, quarters: int = 0) -> Expr:
        return wave.func(sympy.factor_terms(phase + steps * angle) + quarters * sympy.pi / 2)

    half = S(degree + 1) / 2
    if z == 1:  # 1 - w = -2i·sin(u/2)·e^(iu/2)
        waves = sympy.Add(*(a * moved(j - half, degree + 1) for j, a in top))
        return waves / (2 * sympy.sin(angle / 2)) ** (degree + 1)
    if z == -1:  # 1 - w = 2·cos(u/2)·e^(iu/2)
        waves = sympy.Add(*(a * z**j * moved(j - half) for j, a in top))
        return waves / (2 * sympy.cos(angle / 2)) ** (degree + 1)
    waves = sympy.Add(
        *(
            a * sympy.binomial(degree + 1, k) * (-1) ** k * z ** (j + k) * moved(S(j - k))
            for j, a in top
            for k in range(degree + 2)
        )
    )
    return waves / sympy.factor_terms(1 - 2 * z * sympy.cos(angle) + z**2) ** (degree + 1)
