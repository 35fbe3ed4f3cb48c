"""The maps with a smooth transition (§8.4 to §8.7, Appendix D)."""

from contextlib import suppress

import sympy
from sympy import Expr, S

from smoothint_sym.encoding.decoding import PAPER_TABLE
from smoothint_sym.encoding.extension import mpmath_route
from smoothint_sym.encoding.extension.preimages import roots_of
from smoothint_sym.encoding.extension.roots import PreimageStatus
from smoothint_sym.encoding.extension.steps import Step, step_of
from smoothint_sym.encoding.extension.values import Curve, Side
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.numeric.cross_check import confirmed
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.expression import PARITY, Series
from smoothint_sym.prover.rates import constant_text
from smoothint_sym.prover.runs import first_exception, first_sign_change
from smoothint_sym.series.family import Family
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    Claim,
    Evidence,
    Finding,
    Verdict,
    not_applicable,
    undecided,
)

# Appendix D's sharpness and range.
_LOGISTIC = step_of("logistic", 10)
_PLOTTED = 10
_NO_SUM = not_applicable("The logistic sum does not converge absolutely at sharpness 10.")


def _is_summable(family: Family) -> bool:
    with suppress(SmoothintError):
        _LOGISTIC.require_summable(family)
        return True
    return False


def _value(case: Case, step: Step, n: Expr, order: int = 0, side: Side | None = None) -> Real:
    curve = Curve(case.code, step)
    return confirmed(
        curve.integral(n, order, side), lambda mp: mpmath_route.integral(mp, curve, n, order, side)
    )


def _first_nonzero(case: Case) -> int | None:
    return first_exception(Series("a", case.family), {0})


def _smooth_sigmoid(case: Case) -> Finding:
    argument = (
        "Each derivative of `σ(n - N)` is `O(e^(-k·n))` for the logistic function of sharpness "
        "`k`, and smaller for the Gaussian one, so the differentiated series converge locally "
        "uniformly. `σ` must fall from 1 to 0, as in §8.5 and Appendix D: the rising `σ` of §8.4 "
        "would sum the bumps beyond `N` instead."
    )
    if _is_summable(case.family):
        witness = "`a_n` grows more slowly than `e^(k·n)` for the sharpness `k = 10`."
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=argument)
    ratio = constant_text(case.family.terms[-1].modulus)
    return Finding(
        Verdict.CONDITIONAL,
        Evidence.PROOF,
        "`a_n` grows about as fast as `e^(10·n)`, or faster.",
        f"It holds for the Gaussian, and for the logistic at a sharpness above `log({ratio})`.",
        argument,
    )


def _smoothstep(case: Case) -> Finding:
    n = _first_nonzero(case)
    if n is None:
        return Finding(Verdict.HOLDS, Evidence.IDENTITY, "Every `a_n` is zero, and so is the map.")
    k = max(1, n - 1)
    order = 2 if (case.a(k) + case.a(k + 1)).sign() else 3
    step, at = step_of("smoothstep"), sympy.Integer(k)
    jump = _value(case, step, at, order, "right") - _value(case, step, at, order, "left")
    name = "second" if order == 2 else "third"
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `N = {k}` the {name} derivative jumps by `{decimal_text(abs(jump))}`.",
        "It is `C^1`; a transition built from `e^(-1/x)` is `C^∞` and also interpolates.",
        "With `3·u^2 - 2·u^3` on each segment, the second derivative jumps at `k` by "
        "`6·δ·√(2π)·(a_k + a_(k+1))` and the third by `12·δ·√(2π)·(a_k - a_(k+1))`. "
        "Both vanish for all `k` only if every `a_n` does.",
    )


def _first_misread(case: Case, shift: Expr) -> tuple[int, int] | None:
    """(N, M): the logistic map at N + shift is no nearer to I(N) than to I(M)."""
    curve, indices = Curve(case.code, _LOGISTIC), range(1, PAPER_TABLE + 1)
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
    if not _is_summable(case.family):
        return _NO_SUM
    argument = (
        "As `σ(0) = 1/2`, bump `N` counts by half at the integer `N`, and almost fully at "
        "`N + 1/2`. The map is thus shifted by half a unit."
    )
    misread = _first_misread(case, S.Zero)
    if misread is None:
        witness = (
            f"For each `N ≤ {PAPER_TABLE}`, the table entry nearest to the map at `N` is `I(N)`."
        )
        return Finding(Verdict.HOLDS, Evidence.RANGE, witness, argument=argument)
    n, m = misread
    smooth, discrete = (decimal_text(x, 4) for x in (_value(case, _LOGISTIC, S(n)), case.I(n)))
    witness = f"At `N = {n}` it is `{smooth}`, no nearer to `I({n}) = {discrete}` than to `I({m})`."
    if _first_misread(case, S.Half) is None:
        correction = f"Read it at `N + 1/2`: there it identifies every `N ≤ {PAPER_TABLE}`."
        return Finding(Verdict.CONDITIONAL, Evidence.RANGE, witness, correction, argument)
    correction = "The interpolating extension equals the discrete `I(N)` at every integer."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)


def _markers(case: Case) -> Finding:
    if not _is_summable(case.family):
        return _NO_SUM
    argument = (
        f"All zeros of the logistic map from `1/2` to `{_PLOTTED} + 1/2` were enclosed. On the "
        "linear map, `k` is a strict extremum exactly when `a_k` and `a_(k+1)` differ in sign."
    )
    for n in range(1, _PLOTTED + 1):
        zeros = roots_of(Curve(case.code, _LOGISTIC), S.Zero, n - S.Half, n + S.Half)
        statuses = [zero.status for zero in zeros]
        if PreimageStatus.UNRESOLVED in statuses:
            return undecided(f"The zeros near `N = {n}` could not be separated.")
        if statuses != [PreimageStatus.UNIQUE]:
            break
    else:
        witness = f"Each `N ≤ {_PLOTTED}` has exactly one zero within `1/2` of it."
        return Finding(Verdict.HOLDS, Evidence.RANGE, witness, argument=argument)
    witness = f"The map has {'several zeros' if zeros else 'no zero'} within `1/2` of `N = {n}`."
    if first_sign_change(Series("a", case.family) * PARITY) is None:
        correction = "On the linear map, the extrema beyond 0 are exactly the integers."
        return Finding(Verdict.CONDITIONAL, Evidence.COUNTEREXAMPLE, witness, correction, argument)
    correction = "Only the linear map's extrema are integers, those where `a_n` changes sign."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, correction, argument)


def _sigmoid_limit(case: Case) -> Finding:
    n = _first_nonzero(case)
    if n is None:
        return Finding(
            Verdict.HOLDS, Evidence.IDENTITY, "Every `a_n` is zero, and so are both maps."
        )
    # Past the first coefficient that is not zero, if the linear map moves there too.
    k = n if case.a(n + 1).sign() else n - 1
    linear = _value(case, step_of("linear"), k + S.Half)
    argument = (
        "As the sharpness grows, `σ(n - N)` tends to 1 for `n < N`, to `1/2` for `n = N` and to 0 "
        "for `n > N`, and the sum converges by dominated convergence. At an integer the limit is "
        "the mean of `I(N - 1)` and `I(N)`."
    )
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"At `N = {k}.5` the limit is `{decimal_text(case.I(k))}`, "
        f"and the linear map is `{decimal_text(linear)}`.",
        "The limit is a staircase, equal to `I(⌊N⌋)` between the integers.",
        argument,
    )


CLAIMS = (
    Claim(
        "smoothstep",
        "8.4, 8.5",
        "The smoothstep transition makes `I` infinitely differentiable.",
        _smoothstep,
    ),
    Claim(
        "smooth-sigmoid",
        "8.5, 8.4, Appendix D",
        "The logistic and Gaussian transitions make `I` infinitely differentiable.",
        _smooth_sigmoid,
    ),
    Claim(
        "smoothing-keeps-code",
        "8.7, Appendix D",
        f"The logistic map of sharpness 10 still identifies each `N ≤ {PAPER_TABLE}` in the table.",
        _keeps_code,
    ),
    Claim(
        "smooth-markers",
        "8.7",
        f"On the logistic map of sharpness 10, one zero marks each integer up to {_PLOTTED}.",
        _markers,
    ),
    Claim(
        "sigmoid-limit",
        "Appendix D",
        "As the sharpness grows, the logistic map tends to the piecewise-linear one.",
        _sigmoid_limit,
    ),
)
