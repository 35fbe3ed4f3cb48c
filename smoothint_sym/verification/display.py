"""Verdicts as text for a terminal and as HTML for a notebook."""

import html
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from smoothint_sym.verification.records import Verdict

if TYPE_CHECKING:
    from smoothint_sym.verification.audit import Audit, ClaimResult

_WIDTH = 100


def summary(audit: "Audit") -> str:
    """A line for each claim, with the witness and the correction unless it holds."""
    width = max((len(result.id) for result in audit), default=0)
    lines = [_heading(audit), "", f"{'§':<6} {'claim':<{width}}  {'verdict':<14}  evidence"]
    for result in audit:
        place = result.section.split(",")[0].replace("Appendix ", "App. ")
        evidence = f"{result.evidence}" + (
            f"; Coq: {', '.join(result.theorems)}" * bool(result.theorems)
        )
        lines.append(f"{place:<6} {result.id:<{width}}  {result.verdict:<14}  {evidence}")
        if result.verdict != Verdict.HOLDS:
            lines += _wrapped(" " * 9, result.witness)
        if result.correction:
            lines += _wrapped(" " * 9, f"Instead: {result.correction}")
    return "\n".join([*lines, "", f"{audit.tally()}. 'smoothint verify ID' explains a claim."])


def explanations(audit: "Audit") -> str:
    return "\n\n".join([_heading(audit), *map(explanation, audit)])


def explanation(result: "ClaimResult") -> str:
    fields = {
        "Claim": result.statement,
        "Verdict": result.verdict,
        "Evidence": result.evidence,
        "Witness": result.witness,
        "Argument": result.argument,
        "Instead": result.correction,
        "Coq": ", ".join(result.theorems),
    }
    lines = (
        line for name, text in fields.items() if text for line in _wrapped(f"{name:<10}", text)
    )
    return "\n".join([f"{result.id} ({section_label(result.section)})", *lines])


def section_label(section: str) -> str:
    return ", ".join("§" * part[0].isdigit() + part for part in section.split(", "))


def as_html(results: Iterable["ClaimResult"]) -> str:
    def row(tag: str, cells: Iterable[str]) -> str:
        escaped = (f'<{tag} style="text-align:left">{html.escape(c)}</{tag}>' for c in cells)
        return f"<tr>{''.join(escaped)}</tr>"

    header = row("th", ("claim", "statement", "verdict", "evidence", "witness", "instead"))
    rows = (
        row("td", (r.id, r.statement, r.verdict, r.evidence, r.witness, r.correction or ""))
        for r in results
    )
    return f"<table>{header}{''.join(rows)}</table>"


def _heading(audit: "Audit") -> str:
    return f"a_n = {audit.family},  δ = {audit.delta}"


def _wrapped(label: str, text: str) -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
    )
