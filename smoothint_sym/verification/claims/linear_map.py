"""The piecewise-linear map, its inverses and its gradient (§8.1 to §8.5, §9.1)."""

from contextlib import suppress

import sympy
from sympy import Expr

from smoothint_sym.encoding.extension.right_inverse import covering_stretch
from smoothint_sym.encoding.extension.segments import stable_segments
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.zero import sign
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify, decimal_text
from smoothint_sym.prover.expression import Series
from smoothint_sym.prover.rates import index_text
from smoothint_sym.prover.runs import first_exception, first_sign_change
from smoothint_sym.series.family import Family, on_parity
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    Claim,
    Evidence,
    Finding,
    Verdict,
    not_applicable,
    undecided,
)

_EPSILON = "0.01"
_k, _rest, _start, _slope = sympy.symbols("k u C s")


def _segment(n: Expr) -> Expr:
    """I on [k, k+1], with C = I(k) and s = δ√(2π)·a_(k+1)."""
    return _start + _slope * (n - _k)


def _first_turn(family: Family) -> int | None:
    """The least n at which aₙ is zero or differs in sign from a₁."""
    return first_sign_change(Series("a", family))


def _has_small_slopes(family: Family) -> bool:
    """Whether aₙ tends to 0 on a parity class. Its last term dominates there."""
    classes = (on_parity(family, parity) for parity in (0, 1))
    return any(not terms or (terms[-1].growth or -sign(terms[-1].s)) < 0 for terms in classes)


def _kinks(case: Case) -> Finding:
    if sympy.expand(_segment(_k + 1) - (_start + _slope)) != 0:
        return undecided("SymPy did not confirm the identity.")
    argument = (
        "The piece on `[k, k+1]` runs from `I(k)` to `I(k+1)`, so the pieces meet. "
        "The slope changes at `k` by `δ·√(2π)·(a_(k+1) - a_k)`."
    )
    k = first_exception(Series("a", case.family, 1) - Series("a", case.family), {-1, 1})
    if k is None:
        jump = decimal_text((case.a(2) - case.a(1)) * case.code.scale)
        witness = f"`a_(k+1) ≠ a_k` for every `k`; at `N = 1` the slope jumps by `{jump}`."
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=argument)
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"There is no kink at `N = {index_text(k)}`, as the slopes on both sides are equal.",
        "The map is continuous, with a kink at `k` exactly when `a_(k+1) ≠ a_k`.",
        argument,
    )


def _local_inverse(case: Case) -> Finding:
    formula = _k + (_segment(_k + _rest) - _start) / _slope
    if sympy.cancel(formula - (_k + _rest)) != 0:
        return undecided("SymPy did not confirm the identity.")
    argument = (
        "`N = k + (I - I(k))/(δ·√(2π)·a_(k+1))` solves the linear piece on `[k, k+1]`. "
        "The segment `k` must be known beforehand."
    )
    n = first_exception(Series("a", case.family), {-1, 1})
    if n is None:
        witness = "No `a_n` is zero, so each linear piece is one to one."
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=argument)
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"`a_n = 0` at `n = {index_text(n)}`, so `I` is constant on `[n - 1, n]`.",
        "The formula holds on the segments with `a_(k+1) ≠ 0`.",
        argument,
    )


def _global_inverse(case: Case) -> Finding:
    argument = (
        "A continuous function on an interval is one to one only if it is strictly monotone, "
        "which here means that all `a_n` have one sign. Otherwise two local inverses give "
        "different `N` for one value, and cannot be glued."
    )
    n = _first_turn(case.family)
    if n is None:
        witness = "All `a_n` have one sign, so `I` is strictly monotone."
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=argument)
    correction = "Only a branch can be inverted: choose the segment."
    with suppress(UndecidedError):  # the verdict does not depend on it
        if stretch := covering_stretch(case.family):
            end = "∞)" if stretch[1] is None else f"{index_text(stretch[1])}]"
            span = f"[{index_text(stretch[0])}, {end}"
            correction = f"A continuous right inverse exists: `I` takes all its values on `{span}`."
    return Finding(
        Verdict.FAILS, Evidence.COUNTEREXAMPLE, _collision(case, n), correction, argument
    )


def _collision(case: Case, n: int) -> str:
    """Two points with one value, on either side of the turn at n - 1."""
    if case.a(n).sign() == 0:
        return f"`I` is constant on `[n - 1, n]` for `n = {index_text(n)}`."
    before, after = abs(case.a(n - 1)), abs(case.a(n))
    side, offset = (1, before / after) if before <= after else (-1, after / before)
    other = offset * side + (n - 1)
    if certify(other, Precision(6)).is_exact:
        return f"`I({n - 1 - side}) = I({decimal_text(other)})`."
    points = "I(k - 1) = I(k + u)" if side > 0 else "I(k + 1) = I(k - u)"
    return f"`{points}` for `k = {index_text(n - 1)}` and `u ≈ {decimal_text(offset)}`."


def _stable_inversion(case: Case) -> Finding:
    if not case.family.terms:
        return not_applicable("No segment meets the condition, as every `a_n` is zero.")
    argument = (
        "On a segment with `|a_(k+1)| > ε`, an error `Δ` in `I` moves `N` by less than "
        "`|Δ|/(δ·√(2π)·ε)`. Where `I` is not monotone, the value does not tell the segment."
    )
    runs = stable_segments(case.family, sympy.Rational(_EPSILON))
    if not runs:
        extent = "no segment meets the condition"
    elif runs[-1].last is None:
        extent = "infinitely many segments meet the condition"
    else:
        extent = f"the last segment to meet the condition is `k = {index_text(runs[-1].last)}`"
    witness = f"For `ε = {_EPSILON}`, {extent}."
    if _first_turn(case.family) is None:
        return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=argument)
    correction = "The inverse is stable within one such segment, which must be known beforehand."
    return Finding(Verdict.CONDITIONAL, Evidence.PROOF, witness, correction, argument)


def _gradient(case: Case) -> Finding:
    argument = (
        "Any differentiable map through the points `(k, I(k))` has the slope `δ·√(2π)·a_k` "
        "somewhere in `(k - 1, k)`, by the mean value theorem. So it is stationary between two "
        "coefficients of opposite sign, and its slope is as small as the coefficients get."
    )
    n = _first_turn(case.family)
    if n is not None:
        place = f"N = {index_text(n - 1)}"
        return Finding(
            Verdict.FAILS,
            Evidence.COUNTEREXAMPLE,
            f"Each differentiable map through the `I(k)` is stationary within 1 of `{place}`.",
            "A gradient leads to the encoded `N` only from its own monotone stretch.",
            argument,
        )
    if _has_small_slopes(case.family):
        return Finding(
            Verdict.CONDITIONAL,
            Evidence.PROOF,
            "`I` is strictly monotone, but its slope comes arbitrarily close to 0.",
            "The gradient is bounded away from 0 only on a bounded range of `N`.",
            argument,
        )
    witness = "All `a_n` have one sign and stay away from 0."
    return Finding(Verdict.HOLDS, Evidence.PROOF, witness, argument=argument)


CLAIMS = (
    Claim(
        "linear-extension",
        "8.4, 8.3",
        "The linear extension is continuous, with a kink at each integer.",
        _kinks,
    ),
    Claim(
        "local-inverse",
        "8.4",
        "On each segment `[k, k+1]` the linear map has the inverse of Corollary 8.2.",
        _local_inverse,
    ),
    Claim(
        "global-inverse",
        "8.4, 9.2",
        "The local inverses glue to one continuous inverse on the range of `I`.",
        _global_inverse,
    ),
    Claim(
        "stable-inversion",
        "8.5",
        "The condition `|a_(k+1)| > ε` makes the inversion stable.",
        _stable_inversion,
    ),
    Claim(
        "no-gradient-loss",
        "9.1",
        "The embedding of real `N` is reversible and loses no gradient.",
        _gradient,
    ),
)
