"""The verdict on a user's statement."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from smoothint_sym import printing
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import DisagreementError, SmoothintError, TimeLimitError, UndecidedError
from smoothint_sym.language.expression import Undefined
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import Value, certify
from smoothint_sym.prover.bound_sums import closed_form_steps
from smoothint_sym.prover.checker.argument import Step, steps_of
from smoothint_sym.prover.checker.evidence import agreeing_digits, later_failure
from smoothint_sym.prover.checker.result import CheckResult, Outcome
from smoothint_sym.prover.checker.search import Search, Strand
from smoothint_sym.prover.checker.statement import Link, Statement
from smoothint_sym.prover.texts import class_text

if TYPE_CHECKING:
    from smoothint_sym.prover.recurrences.identity import Proof

_SIDE_DIGITS = (12, 24, 48, 96, 192)
_MAX_LATER_STARTS = 20  # tried for an identity that fails at its first few N
_EQUAL_CONSTANTS = "Exact algebra shows that the two sides are equal."
_UNEQUAL_CONSTANTS = "Certified enclosures tell the two sides apart."


def blank_verdict(statement: Statement) -> CheckResult:
    """The statement as undecided, with no argument yet."""
    return CheckResult(
        Outcome.UNDECIDED,
        statement.text,
        str(statement.family),
        statement.first,
        statement.last,
        (),
        _source=statement,
    )


def verdict_on(statement: Statement, deadline: Deadline, find_start: bool = False) -> CheckResult:
    """With ``find_start``, the verdict is on the least start from which the statement holds."""
    recurrent = [link for link in statement.links if link.is_recurrent]
    found = _by_recurrences(statement, recurrent, deadline, find_start)
    if found is None:
        found = _by_signs(statement, statement.links, deadline, find_start)
    equations = [link for link in statement.links if link.relation == "="]
    if found.verdict == Outcome.UNDECIDED and len(equations) > len(recurrent):
        last_resort = _by_recurrences(statement, equations, deadline, find_start)
        return found if last_resort is None else last_resort
    return found


def _by_signs(
    statement: Statement, links: tuple[Link, ...], deadline: Deadline, find_start: bool
) -> CheckResult:
    """The verdict on these links, from the sign of each one's margin."""
    blank = blank_verdict(statement)
    last = statement.last if statement.holds_n else statement.first
    search = Search(links, statement.first, last, deadline)
    if find_start and statement.holds_n:
        return _least_start(search, blank)
    failed = search.first_failure()
    if failed is not None:
        return _refuted(search, failed, blank)
    if unsettled := search.open_strands():
        return _with_evidence(search, unsettled, blank)
    return _proved(search, blank) if statement.holds_n else _proved_fact(statement, blank)


def _by_recurrences(
    statement: Statement, equations: list[Link], deadline: Deadline, find_start: bool
) -> CheckResult | None:
    """The verdict, if a recurrence settles some of the equations. Signs settle the other links."""
    note: tuple[Step, ...] = ()
    for _ in range(_MAX_LATER_STARTS if find_start else 1):
        proofs = recurrence_proofs(statement, equations, deadline)
        failures = {
            proof.failure: link for link, proof in proofs.items() if proof.failure is not None
        }
        n = min(
            (n for n in failures if statement.last is None or n <= statement.last), default=None
        )
        if not proofs or (find_start and n is not None and n == statement.last):
            return None
        if n is None or not find_start:
            break
        statement, note = replace(statement, first=n + 1), (_least_start_step(n, "does not hold"),)
    else:
        return None
    others = tuple(link for link in statement.links if link not in proofs)
    if n is not None:
        earlier = _by_signs(replace(statement, last=n - 1), others, deadline, False)
        if earlier.verdict == Outcome.REFUTED:
            return replace(earlier, stop=statement.last)
        lead = "The smallest counterexample" if earlier else "A counterexample"
        refuted = _with_sides(failures[n], n, lead, blank_verdict(statement))
        return refuted if earlier else _with_doubt(refuted, earlier.reason or "")
    found = _by_signs(statement, others, deadline, find_start)
    if not found or any(proof.failure is not None for proof in proofs.values()):
        return None if found else found  # a finite range below the failure is evaluated
    steps = tuple(Step(*pair) for proof in proofs.values() for pair in proof.steps)
    note = note if found.start == statement.first else ()
    return replace(found, _steps=note + found._steps + steps)


def recurrence_proofs(
    statement: Statement, equations: list[Link], deadline: Deadline
) -> dict[Link, "Proof"]:
    """The equations that a recurrence proves or refutes within half of the time that is left."""
    if not (equations and statement.holds_n):
        return {}
    from smoothint_sym.prover.recurrences.identity import prove_identity

    proofs = {}
    for link in equations:
        with suppress(TimeLimitError):
            share = deadline.share(2 * len(equations))
            sides = link.left_tree, link.right_tree
            proof = prove_identity(sides, link.margin, statement.reader, statement.first, share)
            if proof is not None:
                proofs[link] = proof
    return proofs


def _proved_fact(statement: Statement, blank: CheckResult) -> CheckResult:
    """The proof of a statement without N, which compares constants."""
    steps: list[Step] = []
    for link in statement.links:
        there = _with_sides(link, statement.first, "", blank)
        steps += there._steps[:1] if link.relation == "=" else there._steps
    return replace(blank, verdict=Outcome.PROVED, _steps=tuple(steps))


def _with_evidence(search: Search, unsettled: list[Strand], blank: CheckResult) -> CheckResult:
    """No proof was found. Say how far the statement holds, or refute it beyond a tie."""
    strand = min(unsettled, key=lambda s: s.next or 0)
    assert strand.next is not None
    n, result = max(strand.next, search.glanced_to + 1), blank.undecided(strand.obstacle)
    digits = agreeing_digits(strand.link, n)
    if digits and (failure := later_failure(search.links, n + 1, search.last)):
        refuted = _with_sides(*failure, "A counterexample", blank)
        return _with_doubt(refuted, f"at N = {n}, {strand.obstacle}")
    return replace(result, checked_to=n - 1 if n > blank.start else None, agreeing_digits=digits)


def _proved(search: Search, blank: CheckResult) -> CheckResult:
    starts = [s.closing.reason.start for s in search.strands if s.closing and s.closing.reason]
    closed = dict.fromkeys(strand.link for strand in search.strands if strand.closing)
    closed_forms = (Step(*pair) for link in closed for pair in closed_form_steps(link.margin))
    steps = (*closed_forms, *steps_of(search.strands))
    return replace(
        blank, verdict=Outcome.PROVED, _steps=steps, settled_from=max(starts, default=None)
    )


def _undecided(unsettled: list[Strand], blank: CheckResult) -> CheckResult:
    return blank.undecided(min(unsettled, key=lambda s: s.next or 0).obstacle)


def _refuted(search: Search, failed: Strand, blank: CheckResult) -> CheckResult:
    assert failed.failure is not None
    unsettled = search.open_strands()
    lead = "A counterexample" if unsettled else "The smallest counterexample"
    result = _with_sides(failed.link, failed.failure.first, lead, blank)
    return _with_doubt(result, unsettled[0].obstacle) if unsettled else result


def _with_doubt(refuted: CheckResult, obstacle: str) -> CheckResult:
    reason = f"a smaller N may also fail: {obstacle}"
    return replace(refuted, _steps=(*refuted._steps, Step(f"Note that {reason}.")), reason=reason)


def _with_sides(link: Link, n: int, lead: str, blank: CheckResult) -> CheckResult:
    """The refutation at n, with enough digits of each side to show the difference."""
    try:
        sides = link.left.at(n), link.right.at(n)
    except Undefined as error:
        raise SmoothintError(f"the statement has no value at N = {n}, because of {error}") from None
    is_tie = (sides[0] - sides[1]).sign() == 0
    values: list[Value] = []
    with suppress(UndecidedError):
        for digits in _SIDE_DIGITS:
            values = [certify(side, Precision(digits)) for side in sides]
            if is_tie or str(values[0]) != str(values[1]):
                break
    sentence = f"{lead} is `N = {n}`" + (", where the two sides are equal." if is_tie else ".")
    if blank._source is not None and not blank._source.holds_n:
        sentence = _EQUAL_CONSTANTS if is_tie else _UNEQUAL_CONSTANTS
    steps = [Step(sentence)]
    for tree, value in zip((link.left_tree, link.right_tree), values, strict=False):
        if tree.op != "number":
            relation = "=" if value.is_exact else "≈"
            steps.append(Step("", f"{printing.statement_text(tree)} {relation} {value}"))
    left, right = values or (None, None)
    return replace(
        blank,
        verdict=Outcome.REFUTED,
        _steps=tuple(steps),
        counterexample=n,
        left=left,
        right=right,
    )


def _least_start(search: Search, blank: CheckResult) -> CheckResult:
    failed = search.last_failure()
    run = failed.failure if failed else None
    if failed and run and (run.last is None or run.last == search.last):
        n = run.first if run.last is None else run.last
        where = class_text((failed.residue,), failed.modulus, f"N ≥ {n}")
        extent = f"every {where}" if run.last is None else "its end"
        lead = f"No start works, as it fails at {extent}. One case"
        return _with_sides(failed.link, n, lead, blank)
    for strand in search.strands:
        if strand.recurs and strand.failure and strand.failure.sign is not None:
            lead = "No start works, as waves lead and keep returning to where it fails. One case"
            return _with_sides(strand.link, strand.failure.first, lead, blank)
    if unsettled := [strand for strand in search.strands if strand.next is not None]:
        return _undecided(unsettled, blank)
    if run is None or run.last is None:
        return _proved(search, blank)
    # Prove it again from the start found, so that the argument speaks of that range alone.
    proof = Search(search.links, run.last + 1, search.last, Deadline(search.deadline.seconds))
    blank = replace(blank, start=proof.first)
    if proof.first_failure():
        raise DisagreementError("two searches disagree on this statement: please report it")
    if proof.open_strands():
        return _undecided(proof.open_strands(), blank)
    result = _proved(proof, blank)
    how = "has no value" if run.sign is None else "fails"
    return replace(result, _steps=(_least_start_step(run.last, how), *result._steps))


def _least_start_step(failure: int, how: str) -> Step:
    return Step(f"The least start is `{failure + 1}`: the statement {how} at `N = {failure}`.")
