"""The piecewise-linear map, its inverses and its gradient (§8.1 to §8.5, §9.1)."""

from contextlib import suppress

import sympy

from smoothint_sym.encoding.extension.monotone_inverse import stable_segments
from smoothint_sym.encoding.extension.right_inverse import covering_stretch
from smoothint_sym.errors import SmoothintError
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify
from smoothint_sym.prover.runs import first_sign_change
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.claims.smooth_maps import LOGISTIC, is_summable, map_value
from smoothint_sym.verification.properties import Always, Eventually, Inequality, Tested
from smoothint_sym.verification.records import (
    NOT_DERIVED,
    Cause,
    Claim,
    Evidence,
    Finding,
    Rule,
    Verdict,
    holds,
    not_applicable,
    when,
)
from smoothint_sym.verification.series_properties import NO_ZERO_TERM, NONZERO, VANISHES

_EPSILON = "0.01"
STABLE_SLOPE = sympy.Rational(_EPSILON)
_k, _real, _value, _scale = sympy.symbols("k N I c")
_a, _sum = sympy.Function("a"), sympy.Function("S")
# As the paper prints them, with c = δ√(2π): I on [k, k+1] in Theorem 8.1, and N in Corollary 8.2.
_PIECE = _scale * (_sum(_k) + (_real - _k) * _a(_k + 1))
_INVERSE = _k + (_value - _scale * _sum(_k)) / (_scale * _a(_k + 1))


def _is_continuous() -> bool:
    """Whether the piece on [k, k+1] ends where the next one begins."""
    following = _PIECE.subs(_k, _k + 1).subs(_sum(_k + 1), _sum(_k) + _a(_k + 1))
    return bool(sympy.expand((_PIECE - following).subs(_real, _k + 1)) == 0)


def _inverts() -> bool:
    """Whether the formula of the corollary undoes the formula of the theorem."""
    return bool(sympy.cancel(_INVERSE.subs(_value, _PIECE) - _real) == 0)


def _first_turn(case: Case) -> tuple[int | None, int | None]:
    """The first n with aₙ ≠ 0, and the first later n at which aₙ no longer has that sign."""
    terms = Series("a", case.family)
    moving = None if case.is_zero else case.first_exception(terms, {0})
    return moving, case.first if moving is None else first_sign_change(terms, moving)


KINKS = Always(
    "`a_(n+1) ≠ a_n` for every `n`",
    "`a_(n+1) = a_n` for some `n`",
    Inequality(lambda x: x.a(1) - x.a(0), (-1, 1)),
    needs="the sign of `a_(k+1) - a_k` for every `k`",
)
FEW_ZERO_TERMS = Eventually(
    "only finitely many `a_n` are zero",
    "infinitely many `a_n` are zero",
    NONZERO,
    needs="the sign of `a_n` for all large `n`",
)
STRICTLY_MONOTONE = Tested(
    "after any leading zeros all `a_n` have one strict sign",
    "the `a_n` do not keep one strict sign",
    lambda case: case.remembered(_first_turn, lambda: _first_turn(case))[1] is None,
)
SMALL_TERMS = Always(
    f"`|a_n| ≤ {_EPSILON}` for every `n`",
    f"`|a_n| > {_EPSILON}` for some `n`",
    Inequality(lambda x: -abs(x.a(0)) + STABLE_SLOPE, (0, 1)),
)

_KINKS = Rule(when(Verdict.HOLDS, KINKS))
_LOCAL_INVERSE = Rule(when(Verdict.HOLDS, NO_ZERO_TERM), when(Verdict.HOLDS, FEW_ZERO_TERMS))
_GLOBAL_INVERSE = Rule(when(Verdict.HOLDS, STRICTLY_MONOTONE))
_STABLE_INVERSION = Rule(when(Verdict.NOT_APPLICABLE, SMALL_TERMS), otherwise=Verdict.HOLDS)
_GRADIENT = Rule(
    when(Verdict.FAILS, VANISHES), when(Verdict.HOLDS, NO_ZERO_TERM), otherwise=Verdict.CONDITIONAL
)


def _has_both_signs(case: Case) -> bool:
    terms = Series("a", case.family)
    return all(case.first_exception(terms, signs) is not None for signs in ((0, 1), (-1, 0)))


def _kinks(case: Case) -> Finding:
    if not _is_continuous():
        return NOT_DERIVED
    argument = (
        "The piece on `[k, k+1]` runs from `I(k)` to `I(k+1)`, so the pieces meet. "
        "The slope changes at `k` by `δ·√(2π)·(a_(k+1) - a_k)`."
    )
    if _KINKS.verdict(case) == Verdict.HOLDS:
        n = case.first
        jump = case.text((case.a(n + 1) - case.a(n)) * case.code.scale)
        witness = f"`a_(k+1) ≠ a_k` for every `k`; at `N = {n}` the slope jumps by `{jump}`."
        return holds(Evidence.PROOF, witness, argument)
    k = KINKS.first_failure(case)
    assert k is not None
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"There is no kink at `N = {index_text(k)}`, as the slopes on both sides are equal.",
        "The map is continuous, with a kink at `k` exactly when `a_(k+1) ≠ a_k`.",
        argument,
    )


def _local_inverse(case: Case) -> Finding:
    if not _inverts():
        return NOT_DERIVED
    argument = (
        "`N = k + (I - I(k))/(δ·√(2π)·a_(k+1))` solves the linear piece on `[k, k+1]`. "
        "The segment `k` must be known beforehand."
    )
    verdict, n = _LOCAL_INVERSE.verdict(case), NO_ZERO_TERM.first_failure(case)
    if n is None:
        witness = "No `a_n` is zero, so each linear piece is one to one."
        return holds(Evidence.PROOF, witness, argument)
    if verdict == Verdict.HOLDS:
        start = FEW_ZERO_TERMS.start(case)
        assert start is not None
        witness = f"No `a_n` with `n ≥ {index_text(start)}` is zero."
        note = f"The paper excepts rare zeros, such as that at `n = {index_text(n)}`."
        return holds(Evidence.PROOF, witness, argument, note)
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"`a_n = 0` for infinitely many `n`, the first being {index_text(n)}.",
        "The formula holds on the segments with `a_(k+1) ≠ 0`.",
        argument,
    )


def _global_inverse(case: Case) -> Finding:
    argument = (
        "A continuous function on an interval is one to one only if it is strictly monotone, "
        "which here means that all `a_n` have one sign. Otherwise two local inverses give "
        "different `N` for one value, and cannot be glued."
    )
    is_monotone = _GLOBAL_INVERSE.verdict(case) == Verdict.HOLDS
    moving, n = case.remembered(_first_turn, lambda: _first_turn(case))
    if is_monotone and moving == case.first:
        witness = "All `a_n` have one sign, so `I` is strictly monotone."
        return holds(Evidence.PROOF, witness, argument)
    if is_monotone:
        witness = f"All `a_n` with `n ≥ {moving}` have one sign, so `I` is strictly monotone there."
        note = "The earlier terms are zero. The paper excepts such segments, and they add no value."
        return holds(Evidence.PROOF, witness, argument, note)
    assert n is not None
    correction = "Only a branch can be inverted: choose the segment."
    with suppress(SmoothintError):  # the verdict does not depend on it
        if stretch := covering_stretch(case.family):
            end = "∞)" if stretch[1] is None else f"{index_text(stretch[1])}]"
            span = f"[{index_text(stretch[0])}, {end}"
            correction = f"A continuous right inverse exists: `I` takes all its values on `{span}`."
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        _collision(case, n),
        correction,
        argument,
        Cause.TURNS if case.a(n).sign() else None,
    )


def _collision(case: Case, n: int) -> str:
    """Two points with one value, on either side of the turn at n - 1."""
    if case.a(n).sign() == 0:
        return f"`I` is constant on `[n - 1, n]` for `n = {index_text(n)}`."
    before, after = abs(case.a(n - 1)), abs(case.a(n))
    side, offset = (1, before / after) if before <= after else (-1, after / before)
    other = offset * side + (n - 1)
    if certify(other, Precision(6)).is_exact:
        return f"`I({n - 1 - side}) = I({case.text(other)})`."
    points = "I(k - 1) = I(k + u)" if side > 0 else "I(k + 1) = I(k - u)"
    return f"`{points}` for `k = {index_text(n - 1)}` and `u {case.equals(offset)}`."


def _stable_inversion(case: Case) -> Finding:
    if not _inverts():
        return NOT_DERIVED
    if _STABLE_INVERSION.verdict(case) == Verdict.NOT_APPLICABLE:
        return not_applicable(f"For `ε = {_EPSILON}`, no segment meets the condition.")
    runs = stable_segments(case.family, STABLE_SLOPE)
    if runs[-1].last is None:
        extent = "infinitely many segments meet the condition"
    else:
        extent = f"the last segment to meet the condition is `k = {index_text(runs[-1].last)}`"
    return holds(
        Evidence.PROOF,
        f"For `ε = {_EPSILON}`, {extent}.",
        "On a segment with `|a_(k+1)| > ε`, an error `Δ` in `I` moves the `N` of the formula by "
        "less than `|Δ|/(δ·√(2π)·ε)`.",
        "`I` is not monotone, so the value does not tell the segment: it must be known."
        if _has_both_signs(case)
        else "",
    )


def _gradient(case: Case) -> Finding:
    if (verdict := _GRADIENT.verdict(case)) == Verdict.FAILS:
        witness = "Every `a_n` is zero, and so is every gradient."
        return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, witness, "The map is constant.")
    argument = "On `(k, k+1)` the linear map has the slope `δ·√(2π)·a_(k+1)`."
    start = sympy.Integer(case.first)
    if is_summable(case.family) and (slope := map_value(case, LOGISTIC, start, 1)).sign():
        argument += (
            f" The logistic map of sharpness 10 has the slope `{case.text(slope, 4)}` at "
            f"`N = {start}`. It is analytic, so its slope vanishes only at isolated points."
        )
    if (n := NO_ZERO_TERM.first_failure(case)) is not None:
        witness = f"The linear map is flat on `[n - 1, n]` for `n = {index_text(n)}`."
        correction = "On the linear map it holds where `a_(k+1) ≠ 0`."
        return Finding(verdict, Evidence.COUNTEREXAMPLE, witness, correction, argument)
    note = "Gradient loss is read as a map that is flat on whole intervals, as rounding is."
    if _has_both_signs(case):
        note += " The slope changes sign, so it leads to `N` only from nearby."
    return holds(
        Evidence.PROOF, "No `a_n` is zero, so the linear map is nowhere flat.", argument, note
    )


CLAIMS = (
    Claim(
        "linear-extension",
        "8.4, 8.3",
        "The linear extension is continuous, with a kink at each integer.",
        _kinks,
        label="Theorem 8.1",
        is_main=True,
        rule=_KINKS,
    ),
    Claim(
        "local-inverse",
        "8.4",
        "On each segment `[k, k+1]` the linear map has the inverse of Corollary 8.2.",
        _local_inverse,
        label="Corollary 8.2",
        rule=_LOCAL_INVERSE,
    ),
    Claim(
        "global-inverse",
        "8.4, 9.2",
        "The local inverses glue to one continuous inverse on the range of `I`.",
        _global_inverse,
        label="Corollary 8.2",
        is_main=True,
        rule=_GLOBAL_INVERSE,
    ),
    Claim(
        "stable-inversion",
        "8.5",
        "The condition `|a_(k+1)| > ε` makes the local inversion formula stable.",
        _stable_inversion,
        rule=_STABLE_INVERSION,
    ),
    Claim(
        "no-gradient-loss",
        "9.1",
        "The paper's maps of real `N` code an index without gradient loss.",
        _gradient,
        rule=_GRADIENT,
    ),
)
