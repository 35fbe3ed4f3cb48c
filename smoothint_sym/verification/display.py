"""Verdicts as text for a terminal and as HTML for a notebook."""

import html
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from smoothint_sym.verification.records import Evidence, Verdict

if TYPE_CHECKING:
    from smoothint_sym.verification.audit import Audit, ClaimResult

_WIDTH = 100
_INDENT = " " * 9
# The claims that the paper's results rest on.
_MAIN = (
    *("converges", "total-zero", "geometric-decay", "geometric-remainder", "alternating-signs"),
    *("integral-identity", "table", "worked-example", "injective", "threshold-decoder"),
    *("threshold-stability", "epsilon-guideline", "binary-search", "local-inverse"),
    *("global-inverse", "sigmoid-limit", "tuple-recovery"),
)


def summary(audit: "Audit", *, everything: bool = False) -> str:
    """One screen: the main claims with their witnesses, and the others listed by verdict."""
    shown = [result for result in audit if everything or result.id in _MAIN or result.theorems]
    if len(audit) <= len(_MAIN):
        shown = list(audit)
    width = max((len(result.id) for result in shown), default=0)
    lines = [_heading(audit), ""]
    for result in shown:
        place = section_label(result.section.split(",")[0]).replace("Appendix", "App.")
        coq = f"; Coq: {', '.join(result.theorems)}" if result.theorems else ""
        lines.append(
            f"{place:<6} {result.id:<{width}}  {result.verdict:<5}  {result.evidence}{coq}"
        )
        if everything:
            lines += _wrapped(_INDENT, f"Claim: {result.statement}")
        if everything or result.verdict != Verdict.HOLDS or result.evidence == Evidence.RANGE:
            lines += _wrapped(_INDENT, result.witness)
        if result.correction:
            lines += _wrapped(_INDENT, f"Instead: {result.correction}")
    if others := [result for result in audit if result not in shown]:
        lines += ["", "Further claims, shown with their witnesses by --all:"]
    for verdict in Verdict:
        ids = ", ".join(result.id for result in others if result.verdict == verdict)
        lines += _wrapped(f"  {verdict + ':':<16}", ids)
    return "\n".join([*lines, "", f"In all, {audit.tally()}. 'smoothint verify ID' explains one."])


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
