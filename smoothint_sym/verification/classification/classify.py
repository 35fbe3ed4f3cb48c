"""The classification of a family whose parameters all have values."""

from collections.abc import Callable
from typing import TypeVar

import sympy

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.decoding.collisions import injectivity
from smoothint_sym.encoding.integral_map import IntegralMap, family_text
from smoothint_sym.encoding.regions.region import has_ranges, read_region
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.expression import PARITY, Expression
from smoothint_sym.language.markup import as_plain
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.numeric.value import certify, decimal_text
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.rates import rate_sentence
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.prover.runs import first_sign_change
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.series.family import Family, FamilyLike, constant_part, power_terms_of
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.ranges import NumberOrRange
from smoothint_sym.verification.classification.balance import balancing_beta
from smoothint_sym.verification.classification.conditions import classify_symbolic
from smoothint_sym.verification.classification.divergence import divergence_reason
from smoothint_sym.verification.classification.noise import noise_scaling
from smoothint_sym.verification.classification.result import Classification
from smoothint_sym.verification.regions.classify import classify_region

T = TypeVar("T")


def classify(
    family: FamilyLike = "paper",
    delta: NumberOrRange = limits.DEFAULT_DELTA,
    digits: int | None = None,
    *,
    executor: Workers = None,
    progress: Progress | None = None,
) -> Classification:
    """Convergence, the total, decay, alternation, injectivity and the noise radius's rate.

    If a parameter has a range, each answer is for all the families of the box.

    >>> classify("(0.5^n + 11/16*(-1)^n)/n").collision
    (2, 4)
    >>> classify("exp-poly").conditions["converges"]
    'exactly when p > 0'
    """
    if has_ranges(family, delta):
        return classify_region(read_region(family, delta), Judge(Deadline(), executor, progress))
    code = IntegralMap(read_family(family), inputs.width(delta))  # type: ignore[arg-type]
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

    converges, found = attempt("converges", lambda: members.converges), injectivity(members)
    reasons["injective"] = as_plain(found.argument)
    if converges is False:
        reasons["converges"] = divergence_reason(members)
    beta = attempt("balancing_beta", lambda: balancing_beta(members))
    total = quantities.total(members) if converges else None
    return Classification(
        family_text(members),
        converges,
        attempt("absolutely", lambda: members.converges_absolutely),
        attempt("zero_sum", lambda: members.converges and quantities.total(members).sign() == 0),
        attempt("alternates", lambda: _alternates(members, reasons)),
        found.holds,
        found.pair,
        None if total is None else attempt("total", lambda: certify(total, precision)),
        _total_formula(members) if converges else None,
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


def _total_formula(family: Family) -> str:
    """In closed form where the terms have one."""
    forms = [term.closed_form for term in family.terms]
    if power_terms_of(family) is None and all(form.constant is not None for form in forms):
        with LOCK:
            return plain(sympy.Add(*family.early_values, *(form.constant for form in forms)))
    return plain(constant_part(family))


def _alternates(family: Family, reasons: dict[str, str]) -> bool:
    first = family.first_index
    n = first_sign_change(PARITY * Series("a", family), first)
    if n is None:
        is_positive = quantities.coefficient(family, first) > 0
        exponent = "n" if is_positive == (first % 2 == 0) else "(n+1)"
        reasons["alternates"] = f"a_n has the sign (-1)^{exponent} for all n."
        return True
    n = max(n, first + 1)  # the witness is a pair of neighbours
    earlier, later = (_relation(quantities.coefficient(family, k)) for k in (n - 1, n))
    reasons["alternates"] = f"At n = {index_text(n)}, a_(n-1) {earlier} and a_n {later}."
    return False


def _relation(number: Real) -> str:
    """The number after = where six digits hold it exactly, and otherwise after ≈."""
    return f"{'=' if certify(number, Precision(6)).is_exact else '≈'} {decimal_text(number)}"


def _rate_text(sequence: Expression, name: str, index: str) -> str:
    return as_plain(rate_sentence(sequence, name, index))
