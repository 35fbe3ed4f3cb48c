"""What the figures of §7.1 and the listings of Appendices A and B show."""

import itertools
from functools import cache

import sympy
from flint import arb, ctx
from sympy import S

from smoothint_sym.encoding.bumps import bump_sum
from smoothint_sym.encoding.quadrature import bump_function
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.numeric import exact, quantities
from smoothint_sym.numeric.mpmath_route import Context, Mpf, constant
from smoothint_sym.prover.runs import first_exception, holds_from
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.verification.case import MAX_QUADRATURE_DIGITS, Case
from smoothint_sym.verification.cross_checked import CrossChecked
from smoothint_sym.verification.geometric import is_proved_slow
from smoothint_sym.verification.numbering import subscript
from smoothint_sym.verification.records import (
    ALL_ZERO,
    Cause,
    Claim,
    Evidence,
    Finding,
    Origin,
    Verdict,
    holds,
)

_SHOWN = 5  # the bumps of §7.1
_NEGLIGIBLE = sympy.Rational(1, 100)
_PLOTTED, _POINTS = 20, 1000  # Appendix B's range of N, and its grid on [0, 22]
_SPACING = sympy.Rational(_PLOTTED + 2, _POINTS - 1)
_HALF_UNIT = sympy.Rational(5, 10**5)  # of the fourth place


def _five_bumps(case: Case) -> Finding:
    last = case.nth(_SHOWN)

    def height(n: int) -> Real:
        number = bump_sum(case.family, case.code.delta, last, S(n))
        return CrossChecked(number, lambda mp: bump_function(mp, case.code, last)(mp.mpf(n)))

    heights, f = [height(n) for n in case.rows(_SHOWN)], f"f{subscript(last)}"
    argument = (
        f"`{f}(t)·exp(t^2/(2·δ^2))` is a sum of five exponentials, so it has at most four zeros. "
        "Alternating signs at the five centres therefore mean exactly five lobes."
    )
    for n, (one, other) in enumerate(itertools.pairwise(heights), case.first):
        if one.sign() * other.sign() >= 0:
            return Finding(
                Verdict.FAILS,
                Evidence.COUNTEREXAMPLE,
                f"`{f}({n}) = {case.text(one, 4)}` and "
                f"`{f}({n + 1}) = {case.text(other, 4)}` are not of opposite sign.",
                "It holds if the first five `a_n` alternate in sign and `δ` is small enough.",
                argument,
            )
    values = ", ".join(case.text(value, 3) for value in heights)
    return holds(Evidence.RANGE, f"Its values there are `{values}`.", argument)


def _later_bumps(case: Case) -> Finding:
    if case.is_zero:
        return ALL_ZERO
    last, tallest = case.nth(_SHOWN), max(case.rows(_SHOWN), key=lambda n: abs(case.a(n)))
    height = case.a(tallest).sign() * exact.coefficient(case.family, tallest)
    excess = abs(Series("a", case.family)) - height * _NEGLIGIBLE
    argument = "Bump `n` has the height `|a_n|`, whatever `δ` is."
    n = first_exception(excess, {-1}, last + 1)
    if n is None:
        witness = f"`|a_n| < |a{subscript(tallest)}|/100` for every `n > {last}`."
        return holds(Evidence.PROOF, witness, argument)
    start = holds_from(excess, {-1}, last + 1)
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"The bump at `n = {index_text(n)}` has the height `{case.text(abs(case.a(n)), 3)}`, "
        f"and the tallest of the five `{case.text(abs(case.a(tallest)), 3)}`.",
        "Infinitely many later bumps reach 1% of the tallest of the five."
        if start is None
        else f"The bumps stay below 1% of that from `n = {index_text(start)}` on.",
        argument,
        Cause.RATE if is_proved_slow(Series("a", case.family)) else None,
    )


def _trapezoid_area(case: Case, n: int) -> arb:
    """The trapezoid rule on the grid for the n-th bump. Successive ratios are geometric."""
    with working_precision(ctx.prec + 32 + 2 * height_bits(case.code.delta)):
        h, spread = ball(_SPACING), 2 * ball(case.code.delta) ** 2
        first = value = (-n * n / spread).exp()
        ratio, shrink = (h * (2 * n - h) / spread).exp(), (-2 * h * h / spread).exp()
        total = first / 2
        for _ in range(_POINTS - 1):
            value, ratio = value * ratio, ratio * shrink
            total += value
        return h * (total - value / 2)


def _trapezoid_in_mpmath(mp: Context, case: Case, last: int) -> Mpf:
    f, h = bump_function(mp, case.code, last), constant(mp, _SPACING)
    values = [f(mp.fadd(case.nth(0), j * h, exact=True)) for j in range(_POINTS)]
    return h * (mp.fsum(values) - (values[0] + values[-1]) / 2)


def _trapezoid(case: Case) -> Finding:
    @cache
    def rule(last: int, _bits: int) -> arb:
        if last < case.first:
            return arb(0)
        area = _trapezoid_area(case, last - case.nth(0))
        return rule(last - 1, _bits) + quantities.coefficient(case.family, last).enclose() * area

    def error(last: int) -> Real:
        return Real(lambda: rule(last, ctx.prec)) - case.code.integral(last)

    wrong = next((n for n in case.rows(_PLOTTED) if abs(error(n)) >= _HALF_UNIT), None)
    n = case.first if wrong is None else wrong
    found = CrossChecked(
        Real(lambda: rule(n, ctx.prec)), lambda mp: _trapezoid_in_mpmath(mp, case, n)
    )
    size = case.text(abs(found - case.I(n)), 3, MAX_QUADRATURE_DIGITS)
    miss = f"`N = {n}` the rule is off by `{size}`."
    argument = (
        f"The grid starts at `t = {case.nth(0)}`, which cuts off part of the first bumps, and it "
        "must be fine next to `δ`. The listing calls np.trapz, which NumPy now names np.trapezoid."
    )
    if wrong is None:
        witness = f"Every error is below `5e-5`; at {miss}"
        return holds(Evidence.RANGE, witness, argument)
    correction = "`I(N) = δ·√(2π)·S(N)` is exact, and needs no quadrature."
    return Finding(Verdict.FAILS, Evidence.COUNTEREXAMPLE, f"At {miss}", correction, argument)


CLAIMS = (
    Claim(
        "five-bumps",
        "7.1, Appendix A",
        "`f_#5` shows five bumps of alternating sign, at `t = #1` to `#5`.",
        _five_bumps,
    ),
    Claim(
        "later-bumps",
        "7.1",
        "The bumps after the fifth are negligible, read as under 1% of the tallest before.",
        _later_bumps,
    ),
    Claim(
        "trapezoid-rule",
        "Appendix B",
        "The trapezoid rule with 1000 points on `[#0, #22]` gives `I(#1)` to `I(#20)` to four "
        "places.",
        _trapezoid,
        Origin.ADDED,
    ),
)
