"""Verdicts as text for a terminal and as HTML for a notebook."""

import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from smoothint_sym.language.markup import as_html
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


def html_table(results: Iterable["ClaimResult"]) -> str:
    def row(tag: str, *cells: str) -> str:
        marked = (f'<{tag} style="text-align:left">{as_html(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(marked)}</tr>"

    rows = [row("th", "claim", "statement", "verdict", "evidence", "witness", "instead")]
    for result in results:
        found = result._finding
        texts = (found.verdict, found.evidence, found.witness, found.correction)
        rows.append(row("td", result.id, result._statement, *texts))
    return f"<table>{''.join(rows)}</table>"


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
