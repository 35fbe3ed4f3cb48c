"""What ``classify`` returns."""

import html
import textwrap
from dataclasses import dataclass

from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.numeric.value import Value
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.printing.tables import latex_table

QUESTIONS = {
    "converges": "converges",
    "absolutely": "absolutely",
    "zero_sum": "sums to zero",
    "alternates": "alternates",
    "injective": "injective",
}
_FACTS = {
    "total": "total",
    "balancing_beta": "balancing `β`",
    "decay": "terms",
    "tail_decay": "tail",
    "noise_scaling": "noise radius",
}
_ANSWERS = {True: "yes", False: "no", None: "undecided"}


@with_default_settings
@dataclass(frozen=True, repr=False)
class Classification:
    """Each answer is True or False with proof, or None.

    None means undecided, or for a family with symbols that it depends on them: then
    ``conditions`` says how.
    """

    family: str
    converges: bool | None
    absolutely: bool | None
    zero_sum: bool | None
    alternates: bool | None  # every two neighbouring terms have strictly opposite signs
    injective: bool | None
    collision: tuple[int, int] | None = None
    total: Value | None = None
    total_formula: str | None = None
    balancing_beta: Value | None = None
    balancing_beta_formula: str | None = None
    decay: str | None = None
    tail_decay: str | None = None
    noise_scaling: str | None = None
    # These hold their mathematics between backticks. ``_rates`` repeats the three fields above.
    _conditions: tuple[tuple[str, str], ...] = ()
    _reasons: tuple[tuple[str, str], ...] = ()
    _rates: tuple[tuple[str, str], ...] = ()

    @property
    def conditions(self) -> dict[str, str]:
        """By question, the condition on the symbols under which the answer is yes."""
        return {key: as_plain(text) for key, text in self._conditions}

    @property
    def reasons(self) -> dict[str, str]:
        """By question, the proof in short, the witness, or why it is undecided."""
        return {key: as_plain(text) for key, text in self._reasons}

    def _answer(self, key: str) -> str:
        return dict(self._conditions).get(key) or _ANSWERS[getattr(self, key)]

    def _rows(self) -> list[tuple[str, str]]:
        rows, reasons = [], dict(self._reasons)
        for key, label in QUESTIONS.items():
            rows.append((label, ". ".join(filter(None, [self._answer(key), reasons.get(key)]))))
        for key, label in _FACTS.items():
            if text := dict(self._rates).get(key) or self._number(key):
                rows.append((label, text))
            elif key in reasons:
                rows.append((label, f"undecided. {reasons[key]}"))
        return rows

    def _number(self, key: str) -> str:
        value, formula = getattr(self, key), getattr(self, f"{key}_formula", None)
        if isinstance(value, Value) and value.is_exact and formula and formula[-1].isdigit():
            value = None
        parts = [str(part) for part in (formula, value) if part is not None]
        return f"`{' ≈ '.join(parts)}`" if parts else ""

    def latex(self) -> str:
        """The answers as a table."""
        term, _, start = self.family.partition(" from ")
        heading = f"`{term}`" + f" from `{start}`" * bool(start)
        return latex_table([], [("`a_n`", heading), *self._rows()])

    def __str__(self) -> str:
        lines = [f"a_n = {self.family}", ""]
        for label, text in (map(as_plain, row) for row in self._rows()):
            lines += textwrap.wrap(
                text, 100, initial_indent=f"{label:<14}", subsequent_indent=" " * 14
            )
        return "\n".join(lines)

    def __repr__(self) -> str:
        answers = ", ".join(f"{key}={getattr(self, key)}" for key in QUESTIONS)
        return f"<Classification {answers}>"

    def _repr_html_(self) -> str:
        cells = '<tr><th>{}</th><td style="text-align:left">{}</td></tr>'
        rows = [("a_n", self.family), *(map(as_plain, row) for row in self._rows())]
        return f"<table>{''.join(cells.format(*map(html.escape, row)) for row in rows)}</table>"

    def to_dict(self) -> dict[str, object]:
        record = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        record |= {key: str(value) for key, value in record.items() if isinstance(value, Value)}
        record["collision"] = self.collision and list(self.collision)
        return record | {"conditions": self.conditions, "reasons": self.reasons}
