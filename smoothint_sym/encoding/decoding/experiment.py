"""A seeded trial of every decoder on the same noisy observations (§5.4)."""

import random
from collections import Counter

from sympy import Expr

from smoothint_sym.encoding.decoding import procedures
from smoothint_sym.encoding.decoding.centred_sums import level
from smoothint_sym.encoding.decoding.decoder import nearest
from smoothint_sym.encoding.decoding.observed import Observation
from smoothint_sym.encoding.decoding.spline_bounds import BallSpline
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import UndecidedError
from smoothint_sym.language import inputs
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify

SEED = 0
_GRID = 10**6  # noise is a multiple of ε/(2·_GRID)


def successes(code: IntegralMap, n_max: int, epsilon: Expr, repeats: int) -> Counter[str]:
    """How often each decoder returns N from I(N) plus uniform noise below ε/2.

    Every N up to n_max is sent ``repeats`` times.
    """
    generator, right = random.Random(SEED), Counter[str]()
    blind = {
        "threshold rule": procedures.threshold_rule(code, epsilon, True, n_max),
        "threshold rule without its clause": procedures.threshold_rule(code, epsilon, False, n_max),
    }
    spline = BallSpline(code.family, n_max)
    for n in range(code.family.first_index, n_max + 1):
        sent = inputs.exact(certify(code.integral(n), Precision(15, in_places=True)), "I")
        for _ in range(repeats):
            steps = int(generator.random() * (2 * _GRID - 1)) - _GRID + 1
            seen = Observation(sent + epsilon * steps / (2 * _GRID), epsilon)
            answers = blind | _answers(code, seen, n_max, spline)
            right.update({name: int(answer == n) for name, answer in answers.items()})
    return right


def _answers(
    code: IntegralMap, seen: Observation, n_max: int, spline: BallSpline
) -> dict[str, int | None]:
    roots = spline.rounded_roots(level(code, seen.value))
    first_root = min(roots, default=None)
    if first_root is not None and not roots[first_root]:
        raise UndecidedError("an observation all but touches the spline")
    return {
        "binary search": procedures.binary_search(code, seen, n_max),
        "first spline root": first_root,
        "first-match lookup": procedures.table_lookup(code, seen, n_max),
        "nearest value": nearest(code, seen, n_max),
    }
