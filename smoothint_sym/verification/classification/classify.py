"""The classification of a family whose parameters all have values."""

from collections.abc import Callable
from typing import TypeVar

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.decoding.collisions import injectivity
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import is_zero, simplified
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.language.markup import as_plain
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.numeric.value import certify, decimal_text
from smoothint_sym.prover.expression import PARITY, Expression, Series
from smoothint_sym.prover.rates import (
    index_text,
    rate_sentence,
)
from smoothint_sym.prover.runs import first_sign_change
from smoothint_sym.series.family import Family, FamilyLike, constant_part
from smoothint_sym.series.family import family as read_family
from smoothint_sym.symbolic.power.parameters import split_by_beta
from smoothint_sym.verification.classification.conditions import classify_symbolic
from smoothint_sym.verification.classification.growth import divergence_reason, noise_scaling
from smoothint_sym.verification.classification.result import Classification

T = TypeVar("T")


def classify(
    family: FamilyLike = "paper", delta: Number = limits.DEFAULT_DELTA, digits: int | None = None
) -> Classification:
    """Convergence, the total, decay, alternation, injectivity and the noise radius's rate.

    >>> classify("(0.5^n + 11/16*(-1)^n)/n").collision
    (2, 4)
    >>> classify("exp-poly").conditions["converges"]
    'exactly when p > 0'
    """
    code = IntegralMap(read_family(family), inputs.width(delta))
    precision = precision_of(digits)
    if code.family.free_parameters:
        return classify_symbolic(code.family)
    members = code.family
    reasons: dict[str, str] = {}

    def attempt(key: str, answer: Callable[[], T]) -> T | None:
        try:
            return answer()
        except UndecidedError as error:
            reasons[key] = f"No proof: {error}."
            return None

    converges, found = members.converges, injectivity(members)
    reasons["injective"] = as_plain(found.argument)
    if cause := divergence_reason(members):
        reasons["converges"] = cause
    beta = attempt("balancing_beta", lambda: balancing_beta(members))
    total = quantities.total(members) if converges else None
    return Classification(
        str(members),
        converges,
        members.converges_absolutely,
        attempt("zero_sum", lambda: total is not None and total.sign() == 0),
        attempt("alternates", lambda: _alternates(members, reasons)),
        found.holds,
        found.pair,
        None if total is None else attempt("total", lambda: certify(total, precision)),
        plain(constant_part(members)) if converges else None,
        None
        if beta is None
        else attempt("balancing_beta", lambda: certify(Real.of(beta), precision)),
        None if beta is None else plain(beta),
        attempt("decay", lambda: _rate_text(Series("a", members), "a_n", "n")),
        attempt("tail_decay", lambda: _rate_text(Series("tail", members), "tail(N)", "N"))
        if converges
        else None,
        attempt("noise_scaling", lambda: noise_scaling(code, found)),
        _reasons=tuple(reasons.items()),
    )


def balancing_beta(family: Family) -> Expr | None:
    """The one β that makes the series converge to zero, the other parameters being kept."""
    try:
        parts = split_by_beta(family)
    except UndecidedError:
        raise
    except SmoothintError:  # the family has no β, or is not linear in it
        return None
    fixed, scaled = (Family(tuple(terms), "") for terms in parts)
    with LOCK:
        if fixed.converges and scaled.converges and not is_zero(constant_part(scaled)):
            ratio = -constant_part(fixed) / constant_part(scaled)
            return min(ratio, simplified(ratio), key=sympy.count_ops)
        # Divergent parts must cancel term by term, as they do for α = β = -1, or be absent.
        shapes = [(term.z, term.s) for term in fixed.terms + scaled.terms]
        if len(fixed.terms) == len(scaled.terms) == len(set(shapes)) == 1:
            return -fixed.terms[0].c / scaled.terms[0].c
        is_balanced = fixed.converges and not scaled.converges and is_zero(constant_part(fixed))
    return sympy.S.Zero if is_balanced else None


def _alternates(family: Family, reasons: dict[str, str]) -> bool:
    n = first_sign_change(PARITY * Series("a", family))
    if n is None:
        exponent = "n" if quantities.coefficient(family, 1) < 0 else "(n+1)"
        reasons["alternates"] = f"a_n has the sign (-1)^{exponent} for all n."
        return True
    n = max(n, 2)  # the witness is a pair of neighbours
    earlier, later = (_relation(quantities.coefficient(family, k)) for k in (n - 1, n))
    reasons["alternates"] = f"At n = {index_text(n)}, a_(n-1) {earlier} and a_n {later}."
    return False


def _relation(number: Real) -> str:
    """The number after = where six digits hold it exactly, and otherwise after ≈."""
    return f"{'=' if certify(number, Precision(6)).is_exact else '≈'} {decimal_text(number)}"


def _rate_text(sequence: Expression, name: str, index: str) -> str:
    return as_plain(rate_sentence(sequence, name, index))
