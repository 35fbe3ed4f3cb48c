"""A claim's rule in words: for the general family, as a condition on α, β and γ."""

from typing import NamedTuple

from smoothint_sym.encoding.regions.safe_radius import KAPPA
from smoothint_sym.verification import series_properties as series
from smoothint_sym.verification.claims import linear_map, lookup, oscillation, threshold
from smoothint_sym.verification.claims import threshold_shift as shift
from smoothint_sym.verification.properties import Literal, Property
from smoothint_sym.verification.records import Clause, Rule, Verdict
from smoothint_sym.verification.regions.piece import Piece
from smoothint_sym.verification.regions.strata import (
    ALL,
    DESCRIPTIONS,
    NO_THEOREM,
    ONLY_IF_BALANCED,
    THEOREMS,
    Stratum,
)

VERBS = {
    Verdict.HOLDS: "holds",
    Verdict.FAILS: "fails",
    Verdict.CONDITIONAL: "is conditional",
    Verdict.NOT_APPLICABLE: "does not apply",
}
SIGN_OF_PARITY = "`β > α ≥ 0` or `α < 0 ≤ β`"
ALTERNATION = "`β > α ≥ 0`, or `β < -α^2` with `α ≥ 0`, or `α < 0 ≤ β`, or `β < α < 0`"
_COLLISION = "`sum((α^n + β·(-1)^n)/n^γ, n=m+1..N)`"

# For the general family, the words of properties that no union of strata describes.
_WORDS = {
    Literal(oscillation.HAS_SIGN_OF_PARITY): SIGN_OF_PARITY,
    Literal(oscillation.KEEPS_SETTING_RECORDS): threshold.NO_ZERO_SUM.words,
    Literal(series.ALTERNATES): ALTERNATION,
    Literal(series.CONVERGES_ABSOLUTELY): "`β = 0` or `γ > 1`",
    Literal(series.NO_ZERO_TERM): "`β ≠ -(-α)^n` for every `n`",
    Literal(series.INJECTIVE): f"{_COLLISION} is not zero for any `N > m ≥ 1`",
    ~series.INJECTIVE: f"{_COLLISION} is zero for some `N > m ≥ 1`",
    Literal(linear_map.SMALL_TERMS): "`|α^n + β·(-1)^n| ≤ n^γ/100` for every `n`",
}
_DISTINCT = f"The sums are distinct if `β = 0 ≠ α`, or if `|β| > κ`, where {KAPPA}."
_SUFFICIENT = {
    series.INJECTIVE: _DISTINCT,
    lookup.TABLE_IS_DISTINCT: _DISTINCT,
    linear_map.KINKS: f"It holds if the terms alternate, that is, if {ALTERNATION}.",
    lookup.SPLINE_INVERTS: "It fails if `|β| > |α|^29`, or if `α ≤ 0`.",
    threshold.EXAMPLE_IS_SEPARATED: "The codes are that far apart if `|β| > κ` and "
    f"`δ·√(2π)·(|β| - κ)·γ/(10^γ·(10 + γ)) ≥ 0.001`, where {KAPPA}.",
    shift.MOVED_FAR: "It fails if `S(1)·S(2) < 0` and `|S(1)| < 2·|S(2)|`, where `S(1) = α - β` "
    "and `S(2) = α - β + (α^2 + β)/2^γ`.",
}


class _Case(NamedTuple):
    verdict: Verdict
    strata: frozenset[Stratum]  # where it can apply
    others: tuple[Literal, ...]  # what it needs besides


def general_condition(rule: Rule) -> str:
    """The exact condition for each verdict, for all |α| < 1, real β and γ > 0."""
    verdicts = {
        verdict
        for stratum in Stratum
        for verdict in rule.possible_verdicts(
            lambda subject, on=stratum: THEOREMS.get(subject, NO_THEOREM).on(on)  # type: ignore[misc]
        )
    }
    if len(verdicts) == 1:
        return f"It {VERBS[verdicts.pop()]} for all `α`, `β` and `γ`."
    left, steps = ALL, list[tuple[Verdict, str]]()
    for verdict, strata, others in _merged(list(map(_in_strata, rule.clauses))):
        if not strata & left:
            continue
        words = [_description(strata, left), *map(general_words, others)]
        steps.append((verdict, " and ".join(filter(None, words))))
        left -= strata if not others else frozenset()
    return _sentences(steps, rule.otherwise) if left else _sentences(steps[:-1], steps[-1][0])


def general_words(literal: Literal) -> str:
    theorem = THEOREMS.get(literal.subject, NO_THEOREM)
    if theorem.holds | theorem.fails == ALL:
        return _description(theorem.holds if literal.is_true else theorem.fails, ALL)
    return _WORDS.get(literal, literal.words)


def sufficient_condition(subjects: list[Property]) -> str:
    """A formula for the general family that settles one of the properties, where one is known."""
    return next((_SUFFICIENT[subject] for subject in subjects if subject in _SUFFICIENT), "")


def _in_strata(clause: Clause) -> _Case:
    strata, others = ALL, []
    for literal in clause.literals:
        theorem = THEOREMS.get(literal.subject, NO_THEOREM)
        is_exact = theorem.holds | theorem.fails == ALL
        if is_exact or theorem == ONLY_IF_BALANCED:
            strata -= theorem.fails if literal.is_true else theorem.holds
        others += [literal] * (not is_exact)
    return _Case(clause.verdict, strata, tuple(others))


def _merged(cases: list[_Case]) -> list[_Case]:
    """Without the cases that a later one, with the same verdict, contains."""

    def contains(later: _Case, case: _Case) -> bool:
        possible = case.strata
        for subject, is_true in case.others:
            theorem = THEOREMS.get(subject, NO_THEOREM)
            possible -= theorem.fails if is_true else theorem.holds
        return later.verdict == case.verdict and not later.others and possible <= later.strata

    return [
        case
        for case, later in zip(cases, [*cases[1:], None], strict=True)
        if later is None or not contains(later, case)
    ]


def _description(strata: frozenset[Stratum], left: frozenset[Stratum]) -> str:
    """The shortest words that pick these strata out of those that are left."""
    if left <= strata:
        return ""
    return min((text for x, text in DESCRIPTIONS.items() if x & left == strata & left), key=len)


def condition_on(piece: Piece, rule: Rule) -> str:
    """The rule for any family, without what is the same at all points of the piece."""
    steps: list[tuple[Verdict, str]] = []
    for verdict, literals in rule.clauses:
        if any(piece.has(subject) == (not is_true) for subject, is_true in literals):
            continue
        if not (varying := [x.words for x in literals if piece.has(x.subject) is None]):
            return _sentences(steps, verdict)
        steps.append((verdict, " and ".join(varying)))
    return _sentences(steps, rule.otherwise)


def plain_condition(rule: Rule) -> str:
    steps = [(x.verdict, " and ".join(y.words for y in x.literals)) for x in rule.clauses]
    return _sentences(steps, rule.otherwise)


def _sentences(steps: list[tuple[Verdict, str]], otherwise: Verdict) -> str:
    joined: list[tuple[Verdict, str]] = []
    for verdict, words in steps:
        if joined and joined[-1][0] == verdict:
            words = f"{joined.pop()[1]}, or when {words}"
        joined.append((verdict, words))
    while joined and joined[-1][0] == otherwise:
        joined.pop()
    if not joined:
        return ""
    if len(joined) == 1:
        ((verdict, words),) = joined
        return f"It {VERBS[verdict]} exactly when {words}; otherwise it {VERBS[otherwise]}."
    sentences = (
        f"{'Otherwise it' if k else 'It'} {VERBS[verdict]} when {words}."
        for k, (verdict, words) in enumerate(joined)
    )
    return " ".join([*sentences, f"In all other cases it {VERBS[otherwise]}."])
