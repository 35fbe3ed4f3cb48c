"""Convergence and its rate (§3.1, §4.1, §4.3)."""

import math

import sympy
from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.expression import Geometric, Series
from smoothint_sym.prover.rates import constant_text, extreme_rate, index_text
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.series.family import Family, require_convergent
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import Claim, Evidence, Finding, Verdict

_n = sympy.Symbol("n")
_RULE = (
    "A term `c·z^n/n^s` converges exactly when `|z| < 1`, or `z = -1` and `s > 0`, or `z = 1` and "
    "`s > 1`. Terms that differ in `z` or `s` cannot cancel each other's divergence."
)


def _divergence(family: Family) -> str:
    term = next(term for term in family.terms if not term.converges)
    return f"The term `{plain(term.expression(_n))}` makes the series diverge."


def _converges(case: Case) -> Finding:
    if not case.family.converges:
        correction = "Only the finite sums `S(N)` exist."
        return Finding(Verdict.FAILS, Evidence.PROOF, _divergence(case.family), correction, _RULE)
    manner = "absolutely" if case.family.converges_absolutely else "conditionally, not absolutely"
    return Finding(Verdict.HOLDS, Evidence.PROOF, f"It converges {manner}.", argument=_RULE)


def _total_zero(case: Case) -> Finding:
    if not case.family.converges:
        return Finding(
            Verdict.FAILS, Evidence.PROOF, _divergence(case.family), "There is no total.", _RULE
        )
    sums = ", ".join(f"`{constant_text(t.c * t.constant)}`" for t in case.family.terms) or "`0`"
    argument = f"A term sums to `c·Li_s(z)`. Term by term, that gives {sums}."
    if case.total().sign() == 0:
        witness = "The terms' sums cancel exactly."
        return Finding(Verdict.HOLDS, Evidence.IDENTITY, witness, argument=argument)
    return Finding(
        Verdict.FAILS,
        Evidence.COUNTEREXAMPLE,
        f"The total is `{decimal_text(case.total(), 10)}`.",
        f"`I(N)` tends to `{decimal_text(case.total() * case.code.scale)}`.",
        argument,
    )


def _geometric_constants(family: Family) -> tuple[Expr, Expr] | None:
    """C and ρ < 1 with |aₙ| <= C·ρⁿ for all n, if there are any."""
    if any(term.growth >= 0 for term in family.terms):
        return None
    if not family.terms:
        return sympy.S.One, sympy.S.Half
    rho = family.terms[-1].modulus
    if sign(family.terms[-1].s) < 0:
        rho = (1 + rho) / 2
    # For s < 0 the largest value of n^-s·(|z|/ρ)^n is (-s/(e·log(ρ/|z|)))^-s.
    peaks = (
        sign(t.c) * t.c * (t.s / (sympy.E * sympy.log(t.modulus / rho))) ** -t.s
        if sign(t.s) < 0
        else sign(t.c) * t.c
        for t in family.terms
    )
    return sympy.Add(*peaks), rho


def _bound_text(bound: Expr, rho: Expr, exponent: str) -> str:
    """C·ρ^exponent, where constants too long to print are rounded up, never down."""

    def at_least(constant: Expr, room: Expr) -> str:
        if constant_text(constant) == plain(constant).replace("*", "·"):
            return constant_text(constant)
        # Enough digits that rounding moves it by less than the room/100 that is added.
        digits = 4 + math.ceil(float(Real.of(sympy.log(constant / room))) / math.log(10))
        return decimal_text(Real.of(constant + room / 100), digits)

    factor = "" if bound == 1 else f"({at_least(bound, bound)})·"
    return f"{factor}({at_least(rho, rho * (1 - rho))})^{exponent}"


def _trial(case: Case, kind: str) -> str:
    """Whether the given C and ρ satisfy the paper's bound, and where they first do not."""
    pair = f"`C = {constant_text(case.bound)}`, `ρ = {constant_text(case.rho)}`"
    if kind == "a":
        series, factor, value = Series("a", case.family), case.bound, case.a
    else:
        series, value = Series("tail", case.family), case.tail
        factor = case.bound * case.rho / (1 - case.rho)
    bound = Geometric(case.rho) * factor
    try:
        n = first_exception(bound - abs(series), (0, 1))
    except UndecidedError:
        return f"{pair} is undecided."
    if n is None:
        return f"{pair} works for every index."
    name = "a_n" if kind == "a" else "tail(N)"
    sides = f"|{name}| = {decimal_text(abs(value(n)), 4)} > {decimal_text(bound.at(n), 4)}"
    return f"{pair} first fails at `{'n' if kind == 'a' else 'N'} = {index_text(n)}`: `{sides}`."


def _no_geometric_rate(case: Case, series: Series, name: str, index: str) -> Finding:
    rate = extreme_rate(series)
    assert rate is not None
    return Finding(
        Verdict.FAILS,
        Evidence.PROOF,
        _trial(case, series.kind),
        f"{rate.sentence(name, index)}, which outgrows every `C·ρ^{index}`.",
        f"The expansion with its proved remainder gives {rate.sentence(name, index)}. For any "
        f"`C` and any `ρ < 1` this divided by `C·ρ^{index}` is unbounded, because `ρ^(-{index})` "
        f"outgrows every power of `{index}`. So no pair of constants works.",
    )


def _geometric_decay(case: Case) -> Finding:
    constants = _geometric_constants(case.family)
    if constants is None:
        return _no_geometric_rate(case, Series("a", case.family), "a_n", "n")
    return Finding(
        Verdict.HOLDS,
        Evidence.PROOF,
        f"`|a_n| ≤ {_bound_text(*constants, 'n')}` for all `n`. {_trial(case, 'a')}",
        argument="Every term has `|z| < 1`. With `ρ` at least each `|z|`, and above it where "
        "`s < 0`, each `n^(-s)·(|z|/ρ)^n` is bounded; `C` adds these bounds.",
    )


def _geometric_remainder(case: Case) -> Finding:
    require_convergent(case.family)
    constants = _geometric_constants(case.family)
    if constants is None:
        return _no_geometric_rate(case, Series("tail", case.family), "tail(N)", "N")
    bound, rho = constants
    return Finding(
        Verdict.HOLDS,
        Evidence.PROOF,
        f"`|tail(N)| ≤ {_bound_text(bound / (1 - rho), rho, '(N+1)')}`. {_trial(case, 'tail')}",
        argument="Sum the geometric bound on `|a_n|` over `n > N`.",
    )


def _uniform_convergence(case: Case) -> Finding:
    total = _total_zero(case)
    if total.verdict != Verdict.HOLDS:
        return total
    n = first_exception(Series("S", case.family), (0,))
    if n is None:
        return Finding(Verdict.HOLDS, Evidence.PROOF, "`I(N) = 0` for every `N` and `δ`.")
    width = 1 / (abs(case.S(n)) * sympy.sqrt(2 * sympy.pi))
    return Finding(
        Verdict.CONDITIONAL,
        Evidence.PROOF,
        f"Unless `S(N) = 0`, some `δ` makes `|I(N)| = 1`; "
        f"for `N = {n}` it is `δ ≈ {decimal_text(width, 4)}`.",
        "The convergence is uniform over bounded `δ`, and only over those.",
        "`|I(N)| ≤ D·√(2π)·|S(N)|` for all `δ ≤ D`, and `S(N) → 0`. Over all `δ > 0` the supremum "
        "is infinite whenever `S(N) ≠ 0`, which happens for infinitely many `N`. This argument "
        "needs no geometric rate.",
    )


CLAIMS = (
    Claim("converges", "3.1", "The series `Σ a_n` converges.", _converges),
    Claim("total-zero", "3.1", "`Σ a_n = 0`, so `I(N) → 0`.", _total_zero),
    Claim(
        "geometric-decay",
        "4.1, 2.3",
        "Some `C` and `ρ < 1` give `|a_n| ≤ C·ρ^n` for all `n`.",
        _geometric_decay,
    ),
    Claim(
        "geometric-remainder",
        "4.1, 4.3",
        "Some `C` and `ρ < 1` give `|tail(N)| ≤ C·ρ^(N+1)/(1 - ρ)` for all `N`.",
        _geometric_remainder,
    ),
    Claim("uniform-convergence", "4.3", "`I(N)` tends to 0 uniformly.", _uniform_convergence),
)
