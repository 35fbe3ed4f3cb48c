"""``verify`` on a region: each claim's rule is applied to what is proved there."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial

from smoothint_sym import limits
from smoothint_sym.deadline import time_budget
from smoothint_sym.errors import DisagreementError, UndecidedError
from smoothint_sym.prover.texts import joined
from smoothint_sym.verification import series_properties as series
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.claims.closed_form import HAS_CLOSED_FORM
from smoothint_sym.verification.claims.linear_map import STRICTLY_MONOTONE
from smoothint_sym.verification.claims.oscillation import HAS_SIGN_OF_PARITY
from smoothint_sym.verification.numbering import renumbered
from smoothint_sym.verification.properties import Literal
from smoothint_sym.verification.records import Claim, Finding, Rule, Verdict
from smoothint_sym.verification.regions import conditions
from smoothint_sym.verification.regions.corrections import CORRECTIONS
from smoothint_sym.verification.regions.piece import Piece
from smoothint_sym.verification.regions.result import (
    MIXED,
    NEEDS_POINT,
    ClaimTexts,
    Example,
    RegionAudit,
    RegionClaim,
)
from smoothint_sym.verification.regions.survey import Survey
from smoothint_sym.verification.regions.witness import Witness

PointAudit = Callable[[Claim, Case], Finding]

_MAIN_PROPERTIES = (
    series.CONVERGES,
    series.SUMS_TO_ZERO,
    series.GEOMETRIC,
    HAS_SIGN_OF_PARITY,
    series.KEEPS_CROSSING,
    series.INJECTIVE,
    STRICTLY_MONOTONE,
)
_SAMPLE_SECONDS = 2  # the verdict does not rest on this cross-check


def verify_region(survey: Survey, claims: list[Claim], at_point: PointAudit) -> RegionAudit:
    judged = tuple(_ClaimAudit(claim, survey, at_point).result() for claim in claims)
    known = ({piece.known(subject) for piece in survey.pieces} for subject in _MAIN_PROPERTIES)
    facts = (
        Literal(subject, True in answers).words
        for subject, answers in zip(_MAIN_PROPERTIES, known, strict=True)
        if answers in ({True}, {False})
    )
    return RegionAudit(survey.region, judged, survey.scope, tuple(facts))


class _ClaimAudit:
    """Works out the verdict on one claim, with its texts and examples."""

    def __init__(self, claim: Claim, survey: Survey, at_point: PointAudit) -> None:
        self.claim, self.survey, self.at_point = claim, survey, at_point
        self.examples: dict[frozenset[Verdict], Example] = {}
        self.is_general = bool(survey.scope)
        self.texts = ClaimTexts(renumbered(claim.wording, survey.region.family.first_index))

    def result(self) -> RegionClaim:
        claim = self.claim
        if claim.for_every_family:
            verdict = self._for_every_family()
        elif claim.rule is None or self._needs_formula(claim.rule):
            verdict = NEEDS_POINT
        else:
            with time_budget(limits.DEFAULT_PROOF_SECONDS):
                verdict = self._by_rule(claim.rule)
        examples = tuple(self.examples.values()) if verdict == MIXED else ()
        return RegionClaim(
            claim.id, claim.section, claim.origin.value, verdict, self.texts, examples
        )

    def _needs_formula(self, rule: Rule) -> bool:
        """Which closed forms are found differs from point to point, by no rule."""
        is_known = all(piece.region.general for piece in self.survey.pieces)
        return HAS_CLOSED_FORM in rule.subjects and not is_known

    def _for_every_family(self) -> str:
        """The verdict at one point. The paper's own family serves, as its numbers are quick."""
        sample = self.survey.case_at(self.survey.region.samples[0])
        found = self.at_point(self.claim, sample.with_family("paper"))
        is_decided = found.verdict != Verdict.UNDECIDED
        self.texts = self.texts._replace(
            witness=self.claim.for_every_family if is_decided else found.witness,
            correction=found.correction if self.claim.origin == "added" else "",
        )
        return found.verdict.value

    def _by_rule(self, rule: Rule) -> str:
        possible: set[Verdict] = set()
        for piece in self.survey.pieces:
            possible |= (here := piece.possible_verdicts(rule))
            if len(self.survey.pieces) > 1 or len(here) > 1:
                self._find_examples(rule, piece, here)
            if self._is_mixed:
                break
        self._describe(rule, possible)
        if self._is_mixed:
            return MIXED
        if len(possible) > 1:
            self.texts = self.texts._replace(witness=self._obstacle(rule))
            return Verdict.UNDECIDED.value
        (verdict,) = possible
        self._hold_against_sample(rule, verdict)
        self.texts = self.texts._replace(witness=self._reason(rule, verdict))
        return verdict.value

    @property
    def _is_mixed(self) -> bool:
        return any(not one & other for one in self.examples for other in self.examples)

    def _find_examples(self, rule: Rule, piece: Piece, possible: set[Verdict]) -> None:
        for witness in _witnesses(rule, piece):
            if all(frozenset({verdict}) in self.examples for verdict in possible):
                break
            verdicts = possible & rule.possible_verdicts(partial(piece.holds_at, witness=witness))
            is_new = not any(known <= verdicts for known in self.examples)
            if is_new and (len(verdicts) == 1 or verdicts != possible):
                self.examples[frozenset(verdicts)] = self._example(piece, witness, verdicts)
        for vague in [x for x in self.examples if any(y < x for y in self.examples)]:
            del self.examples[vague]

    def _example(self, piece: Piece, witness: Witness, verdicts: set[Verdict]) -> Example:
        """Where the point is simple, the audit of that point confirms it and gives its numbers."""
        point, numbers = witness.point, ""
        if point is not None and piece.is_simple(witness):
            found = self.at_point(self.claim, self.survey.case_at(point))
            self._require_agreement(found.verdict, verdicts)
            numbers = found.witness * (found.verdict != Verdict.UNDECIDED)
        return Example(" or ".join(sorted(verdicts)), point, witness.place, numbers)

    def _hold_against_sample(self, rule: Rule, verdict: Verdict) -> None:
        piece = self.survey.pieces[0]
        if piece.is_simple(piece.samples[0]):
            with suppress(UndecidedError), time_budget(_SAMPLE_SECONDS):
                found = rule.verdict(self.survey.case_at(piece.region.samples[0]))
                self._require_agreement(found, {verdict})

    def _require_agreement(self, found: Verdict, expected: set[Verdict]) -> None:
        if found not in (*expected, Verdict.UNDECIDED):
            raise DisagreementError(
                f"a region and one of its points disagree on {self.claim.id}: please report it"
            )

    def _describe(self, rule: Rule, possible: set[Verdict]) -> None:
        pieces = self.survey.pieces
        if self.is_general:
            condition = conditions.general_condition(rule)
            sufficient = conditions.sufficient_condition(rule.subjects)
            correction = CORRECTIONS.get(self.claim.id, "") * (possible != {Verdict.HOLDS})
            if len(pieces) > 1:
                condition = (
                    f"{conditions.plain_condition(rule)} For `|α| < 1` and `γ > 0`: {condition}"
                )
            self.texts = ClaimTexts(self.texts.statement, "", condition, sufficient, correction)
        elif len(possible) > 1:
            is_one = len(pieces) == 1 and not pieces[0].region.general
            words = (
                conditions.condition_on(pieces[0], rule)
                if is_one
                else conditions.plain_condition(rule)
            )
            if series.CONVERGES in rule.subjects and pieces[0].known(series.CONVERGES) is None:
                words += self.survey.where_it_converges
            self.texts = self.texts._replace(condition=words)

    def _reason(self, rule: Rule, verdict: Verdict) -> str:
        """The properties that give the verdict at every point."""

        def is_known(literal: Literal) -> bool:
            return all(x.known(literal.subject) == literal.is_true for x in self.survey.pieces)

        def sentence(literals: Iterable[Literal]) -> str:
            return joined(list(dict.fromkeys(literal.words for literal in literals)))

        own = [x.literals for x in rule.clauses if x.verdict == verdict]
        if known := [literals for literals in own if all(map(is_known, literals))]:
            return f"At every point {sentence(known[0])}."
        if verdict != rule.otherwise:
            return f"At each point {', or '.join(map(sentence, own))}."
        excluded = [
            [Literal(subject, not is_true) for subject, is_true in clause.literals]
            for clause in rule.clauses
            if clause.verdict != verdict
        ]
        reasons = [next(filter(is_known, opposites), None) for opposites in excluded]
        if None not in reasons:
            return f"At every point {sentence(filter(None, reasons))}."
        unless = (" or ".join(x.words for x in opposites) for opposites in excluded)
        return f"At each point {'; and '.join(unless)}."

    def _obstacle(self, rule: Rule) -> str:
        seen = "".join(f"At the points tried it is '{x.verdict}'. " for x in self.examples.values())
        for piece in self.survey.pieces:
            for subject, extent in piece.examined(rule):
                if extent.obstacle:
                    return f"{seen}Whether {subject.words} is open: {extent.obstacle}."
        return f"{seen}No proof covers the region."


def _witnesses(rule: Rule, piece: Piece) -> Iterator[Witness]:
    """The places at which to look for each verdict, those that make the best examples first."""
    found = [x for _, extent in piece.examined(rule) for x in extent.witnesses.values()]
    places = dict.fromkeys([*piece.samples[:2], *found, *piece.special_witnesses(), *piece.samples])
    return iter(sorted(places, key=piece.rank))
