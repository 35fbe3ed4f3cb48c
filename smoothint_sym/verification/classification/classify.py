"""The classification of a family whose parameters all have values."""

from collections.abc import Callable
from typing import TypeVar

import sympy

from smoothint_sym import limits
from smoothint_sym.encoding.integral_map import IntegralMap, family_text
from smoothint_sym.encoding.regions.region import read_region
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.real import Real
from smoothint_sym.language import inputs
from smoothint_sym.language.expression import PARITY
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.rounding import Precision, precision_of
from smoothint_sym.numeric.value import Value, certify, decimal_text
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.prover.rates import rate_sentence
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.prover.runs import first_sign_change
from smoothint_sym.prover.series_nodes import Kind, Series
from smoothint_sym.prover.texts import index_text
from smoothint_sym.series.family import Family, FamilyLike, constant_part, has_ranges, monomials_of
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.ranges import NumberOrRange
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.classification.balance import balancing_beta
from smoothint_sym.verification.classification.conditions import classify_symbolic
from smoothint_sym.verification.classification.divergence import divergence_reason
from smoothint_sym.verification.classification.noise import noise_scaling
from smoothint_sym.verification.classification.region import classify_region
from smoothint_sym.verification.classification.result import Classification
from smoothint_sym.verification.regions.survey import Survey
from smoothint_sym.verification.series_properties import distinct_codes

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
        workers = Judge(executor=executor, progress=progress)
        return classify_region(Survey(read_region(family, delta), workers))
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

    converges, found = attempt("converges", lambda: members.converges), distinct_codes(Case(code))
    reasons["injective"] = found.argument
    if converges is False:
        reasons["converges"] = divergence_reason(members)
    beta = attempt("balancing_beta", lambda: balancing_beta(members))

    def value(key: str, number: Real | None) -> Value | None:
        return None if number is None else attempt(key, lambda: certify(number, precision))

    def rate(key: str, kind: Kind, name: str, index: str) -> str:
        return attempt(key, lambda: rate_sentence(Series(kind, members), name, index)) or ""

    rates = {
        "decay": rate("decay", "a", "a_n", "n"),
        "tail_decay": rate("tail_decay", "tail", "tail(N)", "N") if converges else "",
        "noise_scaling": attempt("noise_scaling", lambda: noise_scaling(code, found)) or "",
    }
    return Classification(
        family_text(members),
        converges=converges,
        absolutely=attempt("absolutely", lambda: members.converges_absolutely),
        zero_sum=attempt("zero_sum", lambda: Case(code).tends_to_zero),
        alternates=attempt("alternates", lambda: _alternates(members, reasons)),
        injective=found.holds,
        collision=found.pair,
        total=value("total", quantities.total(members) if converges else None),
        total_formula=_total_formula(members) if converges else None,
        balancing_beta=value("balancing_beta", None if beta is None else Real.of(beta)),
        balancing_beta_formula=None if beta is None else plain(beta),
        decay=as_plain(rates["decay"]) or None,
        tail_decay=as_plain(rates["tail_decay"]) or None,
        noise_scaling=as_plain(rates["noise_scaling"]) or None,
        _reasons=tuple(reasons.items()),
        _rates=tuple(rates.items()),
    )


def _total_formula(family: Family) -> str:
    """In closed form where the terms have one."""
    forms = [term.closed_form for term in family.terms]
    if monomials_of(family) is None and all(form.constant is not None for form in forms):
        with LOCK:
            return plain(sympy.Add(*family.early_values, *(form.constant for form in forms)))
    return plain(constant_part(family))


def _alternates(family: Family, reasons: dict[str, str]) -> bool:
    first = family.first_index
    n = first_sign_change(PARITY * Series("a", family), first)
    if n is None:
        is_positive = quantities.coefficient(family, first) > 0
        exponent = "n" if is_positive == (first % 2 == 0) else "(n+1)"
        reasons["alternates"] = f"`a_n` has the sign `(-1)^{exponent}` for all `n`."
        return True
    n = max(n, first + 1)  # the witness is a pair of neighbours
    earlier, later = (_relation(quantities.coefficient(family, k)) for k in (n - 1, n))
    reasons["alternates"] = f"At `n = {index_text(n)}`, `a_(n-1) {earlier}` and `a_n {later}`."
    return False


def _relation(number: Real) -> str:
    """The number after = where six digits hold it exactly, and otherwise after ≈."""
    return f"{'=' if certify(number, Precision(6)).is_exact else '≈'} {decimal_text(number)}"
