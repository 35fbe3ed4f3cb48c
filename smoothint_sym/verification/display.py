"""Verdicts as text for a terminal and as HTML for a notebook."""

import textwrap
from collections.abc import Iterable, Sequence

from smoothint_sym.printing.markup import as_html, as_plain
from smoothint_sym.printing.tables import latex_table
from smoothint_sym.verification import results as counting
from smoothint_sym.verification.records import BoundRow, Evidence, Origin, Verdict
from smoothint_sym.verification.results import Result, evidence_words, section_label
from smoothint_sym.verification.wording import power_text

_WIDTH = 100
_INDENT = " " * 9
_FEW = 12  # so few claims are all shown
_HEADINGS = {
    Verdict.HOLDS: "What holds",
    Verdict.UNDECIDED: "What is undecided",
    Verdict.NOT_APPLICABLE: "What does not apply",
}


def summary(heading: str, results: Sequence[Result], *, everything: bool = False) -> str:
    """The counts, the main results, the failures by cause, and our own checks apart."""
    width = max((len(result.id) for result in results), default=0)
    counted = counting.counted_apart(results)
    lines = [heading, "", *counted]
    for title, group, shown in _groups(results):
        shown = group if everything or len(results) <= _FEW else shown
        lines += ["", title]
        for result in shown:
            lines += _entry(result, width, everything)
        for verdict in Verdict:
            ids = [r.id for r in group if r.verdict == verdict and r not in shown]
            label = f"also {verdict}:" if shown else f"{verdict}:"
            lines += _wrapped(f"  {label} ", ", ".join(ids))
    return "\n".join([*lines, "", *_wrapped("", _closing(results, everything))])


def _groups(results: Sequence[Result]) -> list[tuple[str, list[Result], list[Result]]]:
    """Each title with its claims, and those of them that a short summary shows."""
    claimed = counting.of_origin(results, Origin.PAPER)
    held, *unsettled = (
        (title, [r for r in claimed if r.verdict == verdict])
        for verdict, title in _HEADINGS.items()
    )
    groups = [(*held, [result for result in held[1] if result._is_main])]
    for cause, group in counting.by_cause(claimed).items():
        title = f"Cause: {as_plain(cause.sentence)}" if cause else "Separate points"
        groups.append((title, group, counting.leading(group, cause)))
    groups += [(title, group, []) for title, group in unsettled]
    groups.append(("Checks of our own", counting.of_origin(results, Origin.ADDED), []))
    return [group for group in groups if group[1]]


def _entry(result: Result, width: int, everything: bool) -> list[str]:
    place = section_label(result.section.split(",")[0]).replace("Appendix", "App.")
    backing = [evidence_words(result), "mpmath" * result.mpmath_confirmed]
    backing.append("Coq" * bool(result.theorems))
    line = f"{place:<6} {result.id:<{width}}  {result.verdict:<5}  "
    lines = [(line + "; ".join(filter(None, backing))).rstrip()]
    if everything:
        lines += _wrapped(_INDENT, f"Claim: {result.statement}")
    if everything or result.verdict != Verdict.HOLDS or result.evidence == Evidence.RANGE:
        lines += _wrapped(_INDENT, result.witness)
    if result.correction:
        lines += _wrapped(_INDENT, f"Instead: {result.correction}")
    if everything and result.note:
        lines += _wrapped(_INDENT, f"Note: {result.note}")
    return lines


def _closing(results: Sequence[Result], everything: bool) -> str:
    digits = [result.mpmath_digits for result in results if result.mpmath_digits]
    text = "'smoothint verify ID' explains a claim" + (
        "." if everything else ", and --all shows every witness."
    )
    if not digits:
        return text
    reach = f"{min(digits)} digits" + " or more" * (min(digits) < max(digits))
    return f"mpmath confirmed the numbers in {len(digits)} of these, to {reach}. {text}"


def explanations(heading: str, results: Iterable[Result]) -> str:
    return "\n\n".join([heading, *map(explanation, results)])


def explanation(result: Result) -> str:
    fields = {
        "Claim": result.statement,
        "Verdict": result.verdict,
        "Evidence": evidence_words(result),
        "Witness": result.witness,
        "Argument": result.argument,
        "Instead": result.correction,
        "Note": result.note,
        "Cause": result.cause and as_plain(result.cause.sentence) + ".",
        "mpmath": counting.mpmath_words(result),
        "Coq": ", ".join(result.theorems),
    }
    lines = (
        line for name, text in fields.items() if text for line in _wrapped(f"{name:<10}", text)
    )
    title = f"{result.id} ({counting.place_words(result)})"
    return "\n".join([title, *lines, *_bound_lines(result.table)])


def _bound_lines(table: Iterable[BoundRow]) -> Iterable[str]:
    """One number to a line, so that the digits of a row stand above each other."""
    for row in table:
        yield f"\nN = {power_text(row.n)}"
        for name, value, remark in counting.row_entries(row):
            aligned = value if value.startswith("-") else " " + value
            yield f"  {as_plain(name):<16}{aligned}  {remark}".rstrip()


def html_table(results: Iterable[Result]) -> str:
    def row(tag: str, *cells: str) -> str:
        marked = (f'<{tag} style="text-align:left">{as_html(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(marked)}</tr>"

    names = ("claim", "place", "statement", "verdict", "evidence", "witness", "instead, or note")
    rows = [row("th", *names)]
    for result in sorted(results, key=lambda result: result.origin == Origin.ADDED):
        found = result._finding
        evidence = evidence_words(result) + "; mpmath" * result.mpmath_confirmed
        texts = (found.verdict, evidence, found.witness, found.correction or found.note)
        rows.append(row("td", result.id, counting.place_words(result), result._statement, *texts))
    return f"<table>{''.join(rows)}</table>"


def latex_overview(results: Iterable[Result]) -> str:
    rows = ([x.id, x.verdict, x._finding.witness] for x in results)
    return latex_table(["Claim", "Verdict", "Witness"], rows)


def latex_explanation(result: Result) -> str:
    found = result._finding
    fields = {
        "Claim": result._statement,
        "Verdict": ", ".join(filter(None, [result.verdict, evidence_words(result)])),
        "Witness": found.witness,
        "Argument": found.argument,
        "Instead": found.correction,
        "Note": found.note,
    }
    return latex_table([], [row for row in fields.items() if row[1]])


def _wrapped(label: str, text: str) -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_on_hyphens=False,
        break_long_words=False,
    )
