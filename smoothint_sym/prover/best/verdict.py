"""The best constant of a statement, with the verdict on the statement that results."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import DisagreementError, SmoothintError, UndecidedError, quoted
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.language.reading import NAMED_CONSTANTS
from smoothint_sym.language.syntax import parse
from smoothint_sym.language.tokens import canonical_name
from smoothint_sym.numeric.rounding import Precision
from smoothint_sym.numeric.value import certify
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.prover.best.ends import Branch, End, branches
from smoothint_sym.prover.best.exact_forms import (
    exact_constant,
    exact_form,
    substituted,
)
from smoothint_sym.prover.best.headline import headline, remarks, short_form
from smoothint_sym.prover.best.solving import NotSolvable
from smoothint_sym.prover.best.unknown import Unknown, holds_unknown
from smoothint_sym.prover.best.wording import Wording, places_of
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.result import BestConstant, CheckResult, Outcome
from smoothint_sym.prover.checker.statement import Link, Statement, Vocabulary, read_statement
from smoothint_sym.prover.checker.verdict import blank_verdict, verdict_on

_WEAKER = {"<": "<=", ">": ">="}


def best_verdict(
    text: str,
    vocabulary: Vocabulary,
    name: str,
    start: int | None,
    stop: int | None,
    precision: Precision,
    deadline: Deadline,
) -> CheckResult:
    """Proved with the best constant in place of ``name``; refuted if no constant works."""
    name = _constant_name(name, vocabulary)

    def read(stand_in: Expression) -> Statement:
        return read_statement(text, replace(vocabulary, nodes={name: stand_in}), start, stop)

    statement = read(Unknown(name))
    links = [link for link in statement.links if holds_unknown(link.margin)]
    if not links:
        raise SmoothintError(f"the statement has no constant {quoted(name)}")
    if any(link.relation == "!=" for link in links):
        raise SmoothintError("a best constant belongs to an inequality or an identity, not to !=")
    question = _Question(statement, name, read, precision, deadline)
    try:
        with deadline.enforced():
            return question.answer(links)
    except NotSolvable as error:
        return question.undecided(f"the statement could not be solved for {name}: {error}")
    except UndecidedError as error:
        return question.undecided(str(error))


def _constant_name(name: object, vocabulary: Vocabulary) -> str:
    if not isinstance(name, str):
        raise SmoothintError(f"the best constant is given by its name, not {type(name).__name__}")
    name = canonical_name(name)
    if name in dict(vocabulary.family.parameters) or name in vocabulary.family.free_parameters:
        raise SmoothintError(f"{quoted(name)} is a parameter of the family, not a constant to find")
    if name in vocabulary.values and name != "delta":
        raise SmoothintError(f"{quoted(name)} is given a value, so it is not a constant to find")
    if not name.isidentifier() or name in ("N", "n", "inf", "total", *NAMED_CONSTANTS):
        raise SmoothintError(f"{quoted(name)} cannot name the constant to find: use one like C")
    return name


@dataclass(frozen=True)
class _Question:
    statement: Statement
    name: str
    read: Callable[[Expression], Statement]
    precision: Precision
    deadline: Deadline

    @property
    def wording(self) -> Wording:
        return Wording(self.statement, self.name)

    def answer(self, links: list[Link]) -> CheckResult:
        statement, others = self.statement, None
        if fixed := tuple(link for link in statement.links if link not in links):
            others = verdict_on(replace(statement, links=fixed), self.deadline)
            if others.verdict == Outcome.UNDECIDED:
                return self.undecided(others.reason or "")
            if others.verdict == Outcome.REFUTED:
                reason = f"a part without `{self.name}` fails at `N = {others.counterexample}`"
                found = self._none(reason, list(others._steps), others.counterexample)
                return replace(found, left=others.left, right=others.right)
        tried = []
        for branch in branches(links, statement.first, statement.last, self.deadline):
            if branch.has_constants:
                return self._found(branch, others._steps if others else ())
            tried.append(branch)
            if self._rules_out_all(branch):
                return self._none(self._reason(branch), self._evidence(branch), branch.fails_at)
        return self._none_among([branch for branch in tried if not branch.is_void])

    def undecided(self, reason: str) -> CheckResult:
        blank, steps = blank_verdict(self.statement), (Step(f"No verdict: {reason}."),)
        return replace(
            blank, _steps=steps, reason=reason, _finding=f"Best `{self.name}`: undecided."
        )

    def _none(
        self, reason: str, steps: list[Step], n: int | None = None, scope: str = ""
    ) -> CheckResult:
        return replace(
            blank_verdict(self.statement),
            verdict=Outcome.REFUTED,
            counterexample=n,
            reason=as_plain(f"no constant works{scope}: {reason}"),
            _steps=tuple(steps),
            _finding=f"Best `{self.name}`: none. No constant works{scope}: {reason}.",
        )

    def _rules_out_all(self, branch: Branch) -> bool:
        """Whether a branch without constants also speaks for every C outside its domain."""
        if not branch.is_assumed:
            return True
        is_endless = any(x.extreme.value is None for x in branch.demands)
        return is_endless and branch.reaches_every_constant(self.deadline)

    def _none_among(self, tried: list[Branch]) -> CheckResult:
        if not tried:
            return self.undecided(f"no {self.name} gives each divisor and base one sign for all N")
        scope = " among " + ", or among ".join(map(self.wording.domain, tried))
        steps = [step for branch in tried for step in self._evidence(branch)]
        return self._none("; ".join(map(self._reason, tried)), steps, scope=scope)

    def _reason(self, branch: Branch) -> str:
        if branch.is_void:
            return f"for each `{self.name}` the statement has no value at some `N`"
        if branch.fails_at is not None:
            return f"the statement fails at `N = {branch.fails_at}` whatever `{self.name}` is"
        ends = branch.interval.ends
        if endless := [end for end in ends if end.value is None]:
            side = "above" if endless[0].direction > 0 else "below"
            return f"as `N` grows, `{self.name}` would have to lie {side} every bound"
        needs = (self.wording.demand(end) for end in ends)
        return "it would need both " + " and ".join(needs)

    def _evidence(self, branch: Branch) -> list[Step]:
        if branch.is_void or branch.fails_at is not None:
            return []
        causes = [cause for end in branch.interval.ends for cause in end.causes]
        endless = [cause for cause in causes if cause.extreme.value is None]
        steps = self.wording.steps(endless or [x for x in branch.demands if x in causes])
        if endless and branch.is_assumed and self._rules_out_all(branch):
            note = "Any constant gives the divisors the signs that this needs, once `N` is large."
            steps.insert(1, Step(note))
        return steps

    def _sharp_end(self, branch: Branch) -> End:
        """The end that the relations set, as against the end of a domain."""
        interval, directions = branch.interval, {x.bound.direction for x in branch.demands}
        demanded = [e for e in interval.ends if any(x in branch.demands for x in e.causes)]
        if interval.width_sign() == 0 or len(demanded) == len(directions) == 1:
            return (demanded or interval.ends)[0]
        outcome = as_plain(self.wording.conclusion(branch))
        if len(directions) == 2:
            raise SmoothintError(
                f"no one {self.name} is best, as it is bounded on both sides: {outcome}"
            )
        raise SmoothintError(
            f"no {self.name} is best, as no N makes the statement tight: {outcome}"
        )

    def _found(self, branch: Branch, other_steps: tuple[Step, ...]) -> CheckResult:
        end = self._sharp_end(branch)
        assert end.value is not None
        places, exact = places_of(end), exact_form(end.value)
        best = BestConstant(
            self.name,
            certify(end.value, self.precision),
            exact,
            places[0].first if places else None,
            tuple(as_plain(place.text()) for place in places),
            "least" if end.direction > 0 else "greatest",
            not end.is_open,
            as_plain(self.wording.conclusion(branch)),
        )
        steps = self.wording.steps(branch.demands)
        steps.append(Step(f"So {self.wording.conclusion(branch)}."))
        result, proof = self._resulting(end, best)
        steps += remarks(end, best, self.precision)
        if proof is None:
            steps += other_steps
        else:
            steps += [Step("The resulting statement is also proved directly."), *proof._steps]
        return replace(
            proof or blank_verdict(result),
            verdict=Outcome.PROVED,
            best=best,
            _steps=tuple(steps),
            _finding=headline(end, best, self.precision),
        )

    def _resulting(self, end: End, best: BestConstant) -> tuple[Statement, CheckResult | None]:
        """The statement with the constant in it, and a second proof of it if one is quick."""
        assert end.value is not None
        statement, is_read = self.statement, False
        with suppress(SmoothintError):
            if (constant := exact_constant(end.value)) is not None:
                statement, is_read = self.read(Constant(constant)), True
        tight = [cause.source for cause in end.causes if cause.is_open]
        links = []
        for typed, link in zip(self.statement.links, statement.links, strict=True):
            link = replace(link, relation=_WEAKER[link.relation]) if typed in tight else link
            if short := short_form(end):
                value = parse(short)
                left, right = (
                    substituted(x, self.name, value) for x in (link.left_tree, link.right_tree)
                )
                link = replace(link, left_tree=left, right_tree=right)
            links.append(link)
        sides = [links[0].left_tree, *(link.right_tree for link in links)]
        relations = [link.relation for link in links]
        statement = replace(statement, links=tuple(links), sides=sides, relations=relations)
        if not is_read:
            return statement, None
        proof = None
        with suppress(UndecidedError):
            proof = verdict_on(statement, self.deadline.share(3))
        if proof is not None and proof.verdict == Outcome.REFUTED:
            raise DisagreementError(f"the best {self.name} fails its own check: please report it")
        return statement, proof or None
