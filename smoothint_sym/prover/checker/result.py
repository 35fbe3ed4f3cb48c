"""What ``check`` returns."""

import textwrap
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Literal, Self

import sympy

from smoothint_sym import limits, printing
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language.inputs import Number
from smoothint_sym.language.syntax import parse
from smoothint_sym.numeric.value import Value, latex_equality
from smoothint_sym.printing.markup import as_html, as_latex, as_plain
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.prover.texts import exact_text

if TYPE_CHECKING:
    from smoothint_sym.prover.certificate.document import Certificate


def _wrapped(marked: str) -> list[str]:
    """The lines of a paragraph, with no break inside a short formula."""
    pieces = [
        piece.replace(" ", "\0") if k % 2 and len(piece) <= 50 else piece
        for k, piece in enumerate(marked.split("`"))
    ]
    lines = textwrap.wrap("".join(pieces), 100, break_long_words=False)
    return [line.replace("\0", " ") for line in lines]


class Outcome(StrEnum):
    """The three answers that a check can give."""

    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"


_OPENINGS = {
    Outcome.PROVED: "We have",
    Outcome.REFUTED: "It is false that",
    Outcome.UNDECIDED: "The claim is that",
}


@with_default_settings
@dataclass(frozen=True)
class BestConstant:
    """The sharpest value of a constant: beyond it, the statement fails."""

    name: str
    value: Value
    exact: str | None  # in the language of statements; None if there is no form of modest size
    attained_at: int | None  # the first N with equality; None if the value is only approached
    equality: tuple[str, ...]  # every N with equality, such as "N = 9" or "odd N ≥ 3"
    kind: Literal["least", "greatest"]
    holds_as_typed: bool  # False where equality breaks a strict inequality
    scope: str  # a sentence that says for which constants the typed statement holds

    def latex(self) -> str:
        """The constant as a formula, without dollar signs."""
        name = printing.latex(sympy.Symbol(self.name))
        if self.exact is None or self.value.is_exact:
            return f"{name} {latex_equality(self.value)}"
        return f"{name} = {printing.latex(parse(self.exact))} {latex_equality(self.value)}"

    def to_dict(self) -> dict[str, object]:
        return vars(self) | {"value": str(self.value), "equality": list(self.equality)}


@with_default_settings
@dataclass(frozen=True, repr=False)
class CheckResult:
    """The verdict on a statement for N from ``start`` to ``stop`` (None for no end)."""

    verdict: Outcome
    statement: str
    family: str
    start: int
    stop: int | None
    _steps: tuple[Step, ...]
    counterexample: int | None = None
    left: Value | None = None  # the sides of the relation that fails there
    right: Value | None = None
    settled_from: int | None = None  # N₁: from here on an expansion gives the proof
    reason: str | None = None  # why there is no verdict, or why a smaller N may also fail
    _source: Statement | None = field(default=None, compare=False)
    best: BestConstant | None = field(default=None, kw_only=True)  # None unless one was found
    _finding: str = field(default="", kw_only=True)  # the answer to a search for a best constant
    # Evidence beside "undecided": it holds up to this N, or the sides agree to so many digits.
    checked_to: int | None = field(default=None, kw_only=True)
    agreeing_digits: int | None = field(default=None, kw_only=True)

    def undecided(self, reason: str) -> Self:
        """The same statement without a verdict, for this reason."""
        steps = (Step(f"No verdict: {reason}."),)
        return replace(self, verdict=Outcome.UNDECIDED, reason=reason, _steps=steps)

    @property
    def values(self) -> dict[str, str]:
        """The exact value that was put in for each name, the family's parameters included."""
        given = self._source.values if self._source else ()
        return {name: exact_text(x) for name, x in given if x != sympy.Symbol(name)}

    def _setting(self) -> str:
        """What the names stand for, in backtick markup."""
        parts = [f"`{name} = {value}`" for name, value in self.values.items()]
        if self._source and self._source.uses_family:
            first = self._source.family.first_index
            term = printing.statement_text(self._source.family.expression())
            parts.insert(0, f"`a_n = {term}`" + f" from `n = {first}`" * (first != 1))
        if self._source and self._source.family.where:
            parts.append(f"`{self._source.family.where}`")
        return f"Here {', '.join(parts)}." if parts else ""

    @property
    def argument(self) -> list[str]:
        """The reasoning, a sentence at a time."""
        return [f"{as_plain(step.sentence)} {step.formula}".strip() for step in self._paragraphs()]

    def _names(self) -> str:
        """The values over which the parameters range, if any do."""
        return ""

    def _range(self) -> str:
        indices = f"N ≥ {self.start}" if self.stop is None else f"{self.start} ≤ N ≤ {self.stop}"
        has_n = self._source is None or self._source.holds_n
        return ", ".join(filter(None, (indices * has_n, self._names())))

    def _scope(self) -> str:
        """What the statement is claimed for, in backtick markup; empty for a single fact."""
        return self._range() and f"for all `{self._range()}`"

    def _claim(self) -> str:
        return f"{self.statement} {as_plain(self._scope())}".strip()

    def __str__(self) -> str:
        lines = _wrapped(self._finding)
        lines.append(f"{self.verdict}: {self._claim()}")
        for step in (Step(self._setting()), *self._paragraphs()):
            lines += _wrapped(step.sentence)
            lines += ["    " + step.formula] * bool(step.formula)
        return "\n".join(lines)

    def summary(self) -> str:
        """The verdict and what it is about, with no proof: a few lines."""
        lines = [f"{self.verdict}: {self._claim()}"]
        lines += _wrapped(self._setting()) + _wrapped(self._finding)
        if self.verdict == Outcome.REFUTED and not self._finding:
            lines += self.argument
        elif self.verdict == Outcome.UNDECIDED:
            lines += _wrapped(f"No verdict: {self.reason}. {self._evidence()}")
        return "\n".join(lines)

    def _evidence(self) -> str:
        """What is known in spite of "undecided", in words that do not read as a proof."""
        known = []
        if self.checked_to is not None:
            known.append(f"it holds for `{self.start} ≤ N ≤ {self.checked_to}`")
        if self.agreeing_digits is not None:
            has_n = self._source is not None and self._source.holds_n
            after = self.start if self.checked_to is None else self.checked_to + 1
            place = f"at `N = {after}` " * has_n
            known.append(f"{place}the two sides agree to {self.agreeing_digits} digits")
        return f"Evidence, not a proof: {', and '.join(known)}." if known else ""

    def _paragraphs(self) -> tuple[Step, ...]:
        return (*self._steps, *[Step(self._evidence())] * bool(self._evidence()))

    def __repr__(self) -> str:
        has_n = self._source is None or self._source.holds_n
        place = f" at N = {self.counterexample}" * (self.counterexample is not None and has_n)
        place += f" with {self.best.name} = {self.best.value}" if self.best else ""
        return f"<{self.verdict}{place}: {self._claim()}>"

    def __bool__(self) -> bool:
        """True only when the statement is proved."""
        return self.verdict == Outcome.PROVED

    def latex(self) -> str:
        """The verdict and its argument as paragraphs, for a document that loads amsmath."""
        scope = self._scope()
        opening = as_latex(f"{_OPENINGS[self.verdict]}{f', {scope},' * bool(scope)}")
        lines = [rf"\noindent\textbf{{{self.verdict.title()}.}} {opening}"]
        lines.append(printing.displayed(self.statement, "."))
        lines += [as_latex(self._setting()), as_latex(self._finding)]
        steps = self._paragraphs()
        for step, following in zip(steps, (*steps[1:], Step("The end.")), strict=False):
            end = "." if following.sentence[:1].isupper() else ","
            lines += [
                as_latex(step.sentence),
                step.formula and printing.displayed(step.formula, end),
            ]
        return "\n".join(filter(None, lines))

    def _repr_html_(self) -> str:
        opening = as_html(f"`{self.statement}` {self._scope()}".strip() + ".")
        lines = [f"<b>{self.verdict.title()}:</b> {opening} {as_html(self._setting())}"]
        lines.append(as_html(self._finding))
        for step in self._paragraphs():
            lines += [as_html(step.sentence), step.formula and f"${as_html(f'`{step.formula}`')}$"]
        return "".join(f"<p>{line}</p>" for line in lines if line)

    def coq(self, time_limit: Number = limits.DEFAULT_PROOF_SECONDS) -> "Certificate":
        """The text of a Coq file that proves the verdict; ``.premises`` lists what it assumes.

        Raises NoCertificateError, which names the cause, outside the class of docs/proofs.md.
        """
        from smoothint_sym.prover.certificate.verdicts import certificate_of

        return certificate_of(self, time_limit)

    def to_dict(self) -> dict[str, object]:
        return {
            "verdict": self.verdict.value,
            "counterexample": self.counterexample,
            "statement": self.statement,
            "family": self.family,
            "first_index": self._source.family.first_index if self._source else 1,
            "values": self.values,
            "start": self.start,
            "stop": self.stop,
            "left": None if self.left is None else str(self.left),
            "right": None if self.right is None else str(self.right),
            "settled_from": self.settled_from,
            "reason": self.reason,
            "checked_to": self.checked_to,
            "agreeing_digits": self.agreeing_digits,
            "best": None if self.best is None else self.best.to_dict(),
            "argument": self.argument,
        }
