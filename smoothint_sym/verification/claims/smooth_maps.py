"""The maps with a smooth transition (§8.4 to §8.7, Appendix D)."""

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.scale import Scale
from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.extension import mpmath_route
from smoothint_sym.encoding.extension.curve import Curve, Side
from smoothint_sym.encoding.extension.steps import Step, step_of
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.geometric import is_geometric, largest_order
from smoothint_sym.verification.properties import Tested
from smoothint_sym.verification.records import (
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    not_applicable,
    when,
)
from smoothint_sym.verification.series_properties import ALL_TERMS_ZERO, VANISHES
from smoothint_sym.verification.wording import in_full

LOGISTIC = step_of("logistic", 10)  # as in Appendix D
NO_SUM = not_applicable("`a_n` grows too fast for the logistic sum at sharpness 10.")


def is_summable(family: Family) -> bool:
    """Whether aₙ·e^(-10·n) falls geometrically, as it does if Σ aₙ converges."""
    scale = None if family.converges else largest_order(Series("a", family))
    return scale is None or is_geometric(scale.times(Scale(sympy.exp(-LOGISTIC.sharpness))))


def map_value(case: Case, step: Step, n: Expr, order: int = 0, side: Side | None = None) -> Real:
    curve = Curve(case.code, step)
    return CrossChecked(
        curve.integral(n, order, side), lambda mp: mpmath_route.integral(mp, curve, n, order, side)
    )


SUMMABLE = Tested(
    "`a_n` grows more slowly than `e^(10·n)`",
    "`a_n` grows about as fast as `e^(10·n)`, or faster",
    lambda case: is_summable(case.family),
)
_SMOOTH_SIGMOID = Rule(when(Verdict.HOLDS, SUMMABLE), otherwise=Verdict.CONDITIONAL)
_SMOOTHSTEP = Rule(when(Verdict.HOLDS, VANISHES))
_SIGMOID_LIMIT = Rule(when(Verdict.HOLDS, VANISHES), when(Verdict.NOT_APPLICABLE, ~SUMMABLE))


def _first_nonzero(case: Case) -> int:
    n = ALL_TERMS_ZERO.first_failure(case)
    assert n is not None
    return n


def _smooth_sigmoid(case: Case) -> Finding:
    argument = (
        "Each derivative of `σ(n - N)` is `O(e^(-k·n))` for the logistic function of sharpness "
        "`k`, and smaller for the Gaussian one, so the differentiated series converge locally "
        "uniformly. `σ` must fall from 1 to 0, as in §8.5 and Appendix D: the rising `σ` of §8.4 "
        "would sum the bumps beyond `N` instead."
    )
    if _SMOOTH_SIGMOID.verdict(case) == Verdict.HOLDS:
        witness = "`a_n` grows more slowly than `e^(k·n)` for the sharpness `k = 10`."
        return holds(Evidence.PROOF, witness, argument)
    return Finding(
        Verdict.CONDITIONAL,
        Evidence.PROOF,
        "`a_n` grows about as fast as `e^(10·n)`, or faster.",
        "It holds for the logistic at a sharpness `k` for which `Σ |a_n|·e^(-k·n)` converges.",
        argument,
    )


def _smoothstep(case: Case) -> Finding:
    if _SMOOTHSTEP.verdict(case) == Verdict.HOLDS:
        return holds(Evidence.IDENTITY, "Every `a_n` is zero, and so is the map.")
    k = max(case.first, _first_nonzero(case) - 1)
    order = 2 if (case.a(k) + case.a(k + 1)).sign() else 3
    step, at = step_of("smoothstep"), sympy.Integer(k)
    jump = map_value(case, step, at, order, "right") - map_value(case, step, at, order, "left")
    name = "second" if order == 2 else "third"
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `N = {k}` the {name} derivative jumps by `{case.text(abs(jump))}`.",
        "It is `C^1`; a transition built from `e^(-1/x)` is `C^∞` and also interpolates.",
        "With `3·u^2 - 2·u^3` on each segment, the second derivative jumps at `k` by "
        "`6·δ·√(2π)·(a_k + a_(k+1))` and the third by `12·δ·√(2π)·(a_k - a_(k+1))`. "
        "Both vanish for all `k` only if every `a_n` does.",
        note="The paper names the smoothstep as one choice among others, which do serve.",
    )


def _first_misread(case: Case, shift: Expr) -> tuple[int, int] | None:
    """(N, M): the logistic map at N + shift is no nearer to I(N) than to I(M)."""
    curve, indices = Curve(case.code, LOGISTIC), case.rows(PAPER_TABLE)
    with working_precision(128):
        table = {m: case.code.integral(m).enclose() for m in indices}
    for n in indices:
        value, own = curve.integral(n + shift), case.code.integral(n)
        with working_precision(128):
            rough = value.enclose()
            rivals = [m for m in indices if not abs(rough - table[n]) < abs(rough - table[m])]
        for m in rivals:
            if m != n and not _is_nearer(value, own, case.code.integral(m)):
                return n, m
    return None


def _is_nearer(value: Real, own: Real, other: Real) -> bool:
    """Whether the value lies on the side of ``own`` from the mean of the two."""
    side = (own - other).sign()
    return side != 0 and (2 * value - own - other).sign() == side


def _keeps_code(case: Case) -> Finding:
    if not is_summable(case.family):
        return NO_SUM
    argument = (
        "As `σ(0) = 1/2`, bump `N` counts by half at the integer `N`, and almost fully at "
        "`N + 1/2`. The map is thus shifted by half a unit."
    )
    misread, last = _first_misread(case, S.Zero), case.nth(PAPER_TABLE)
    if misread is None:
        witness = f"For each `N ≤ {last}`, the table entry nearest to the map at `N` is `I(N)`."
        return holds(Evidence.RANGE, witness, argument)
    n, m = misread
    smooth, discrete = (case.text(x, 4) for x in (map_value(case, LOGISTIC, S(n)), case.I(n)))
    witness = (
        f"At `N = {n}` the map is `{smooth}`, no nearer to `I({n}) = {discrete}` than to `I({m})`."
    )
    if _first_misread(case, S.Half) is None:
        correction = f"Read it at `N + 1/2`: there it identifies every `N ≤ {last}`."
        return Finding(Verdict.CONDITIONAL, Evidence.RANGE, witness, correction, argument)
    correction = "The interpolating extension equals the discrete `I(N)` at every integer."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)


def _sigmoid_limit(case: Case) -> Finding:
    if (verdict := _SIGMOID_LIMIT.verdict(case)) == Verdict.HOLDS:
        return holds(Evidence.IDENTITY, "Every `a_n` is zero, and so are both maps.")
    if verdict == Verdict.NOT_APPLICABLE:
        return NO_SUM
    n = _first_nonzero(case)
    # Past the first coefficient that is not zero, if the linear map moves there too.
    k = n if case.a(n + 1).sign() else n - 1
    linear = map_value(case, step_of("linear"), k + S.Half)
    argument = (
        "As the sharpness grows, `σ(n - N)` tends to 1 for `n < N`, to `1/2` for `n = N` and to 0 "
        "for `n > N`, and the sum converges by dominated convergence. At an integer the limit is "
        "the mean of `I(N - 1)` and `I(N)`."
    )
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `N = {in_full(k + S.Half)}` the limit is `{case.text(case.I(k))}`, "
        f"and the linear map is `{case.text(linear)}`.",
        "The limit is a staircase, equal to `I(⌊N⌋)` between the integers.",
        argument,
    )


CLAIMS = (
    Claim(
        "smoothstep",
        "8.4, 8.5",
        "The smoothstep transition makes `I` infinitely differentiable.",
        _smoothstep,
        rule=_SMOOTHSTEP,
    ),
    Claim(
        "smooth-sigmoid",
        "8.5, 8.4, Appendix D",
        "The logistic and Gaussian transitions make `I` infinitely differentiable.",
        _smooth_sigmoid,
        rule=_SMOOTH_SIGMOID,
    ),
    Claim(
        "smoothing-keeps-code",
        "8.7, Appendix D",
        "Smoothing keeps the code: at sharpness 10 it still identifies each `N ≤ #30`.",
        _keeps_code,
    ),
    Claim(
        "sigmoid-limit",
        "Appendix D",
        "As the sharpness grows, the logistic map tends to the piecewise-linear one.",
        _sigmoid_limit,
        is_main=True,
        rule=_SIGMOID_LIMIT,
    ),
)
