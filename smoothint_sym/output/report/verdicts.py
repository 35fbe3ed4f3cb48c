"""The claims in a report: a table of all, then each with its witness and argument."""

from smoothint_sym.printing.markup import as_latex, text_latex
from smoothint_sym.verification import results as counting
from smoothint_sym.verification.audit import Audit
from smoothint_sym.verification.records import Evidence, Origin, Verdict
from smoothint_sym.verification.results import Result
from smoothint_sym.verification.wording import power_text

_HEADINGS = {
    Verdict.HOLDS: "Claims that hold",
    Verdict.UNDECIDED: "Claims left undecided",
    Verdict.NOT_APPLICABLE: "Claims that do not apply",
}
_TITLES = {Origin.PAPER: "Claims of the paper", Origin.ADDED: "Checks of our own"}
_TABLE = r"""\clearpage
\section{Verdicts}
The claims are numbered in the paper's order. A tick marks those whose numbers mpmath confirmed.
{\footnotesize
\begin{longtable}{@{}>{\raggedleft}p{1.8em}P{0.22}P{0.12}P{0.15}P{0.25}c@{}}
\toprule No. & Claim & Place & Verdict & Evidence & mpmath \\ \midrule \endhead
\bottomrule \endfoot"""
_ADDED = "The paper does not make these statements, so their verdicts are no verdicts on it."
_BOUNDS = r"""\clearpage
\section{The bound of \S4.1 beside the true values}
LEAD
{\footnotesize
\begin{longtable}{@{}rlP{0.58}l@{}}
\toprule $N$ & Quantity & Value & \\ \endhead
\bottomrule \endfoot"""


def numbers(audit: Audit) -> dict[str, int]:
    """Each claim's number: the paper's come first."""
    ordered = (result for origin in Origin for result in counting.of_origin(audit, origin))
    return {result.id: number for number, result in enumerate(ordered, start=1)}


def overview(audit: Audit) -> str:
    rows: list[str] = []
    number = numbers(audit)
    for origin, title in _TITLES.items():
        rows += [r"\midrule"] * bool(rows) + [
            rf"\multicolumn{{6}}{{@{{}}l}}{{\emph{{{title}}}}} \\*"
        ]
        for result in counting.of_origin(audit, origin):
            cells = (
                str(number[result.id]),
                text_latex(result.id),
                text_latex(counting.section_label(result.section.split(",")[0])),
                _verdict(result),
                _evidence(result),
                r"$\checkmark$" * result.mpmath_confirmed,
            )
            rows.append(" & ".join(cells) + r" \\")
    return "\n".join([_TABLE, *rows, r"\end{longtable}}"])


def details(audit: Audit) -> str:
    claimed, number = counting.of_origin(audit, Origin.PAPER), numbers(audit)
    causes = counting.by_cause(claimed)
    groups: list[tuple[str, list[Result]]] = []
    groups += [(r"\section{Claims that fail or need a condition}", [])] * bool(causes)
    groups += [
        (rf"\subsection{{{_bold(cause.sentence) if cause else 'Separate points'}}}", group)
        for cause, group in causes.items()
    ]
    for verdict, heading in _HEADINGS.items():
        if group := [result for result in claimed if result.verdict == verdict]:
            groups.append((rf"\section{{{heading}}}", group))
    groups.append(
        (f"\\section{{{_TITLES[Origin.ADDED]}}}\n{_ADDED}", counting.of_origin(audit, Origin.ADDED))
    )
    return "\n\n".join(
        part
        for title, group in groups
        for part in (title, *(_entry(number[r.id], r) for r in group))
    )


def bounds(audit: Audit) -> str:
    """The table of ``integral-bound``."""
    result = audit["integral-bound"]
    if not result.table:
        return ""
    route = (
        "computed by mpmath, and enclosed by Arb" if result.mpmath_confirmed else "enclosed by Arb"
    )
    lead = f"`I(N)` is {route}. The paper's bound is `δ·√(2π)·C·ρ^(N+1)/(1 - ρ)` on `|I(N)|`."
    if result.correction:
        lead += f" Instead: {result._finding.correction}"
    if any(row.upper for row in result.table):
        lead += " The corrected bounds below are multiplied by `δ·√(2π)`."
    lines = [_BOUNDS.replace("LEAD", as_latex(lead))]
    for row in result.table:
        index = as_latex(f"`{power_text(row.n)}`")
        cells = [
            f"{as_latex(name)} & {_signed(value)} & {remark}"
            for name, value, remark in counting.row_entries(row)
        ]
        lines.append(rf"\midrule {index} & " + " \\\\*\n & ".join(cells) + r" \\")
    return "\n".join([*lines, r"\end{longtable}}"])


def _signed(decimal: str) -> str:
    """With room for a sign, so that the digits of a row stand above each other."""
    return r"\leavevmode\phantom{$-$}" * (not decimal.startswith("-")) + as_latex(f"`{decimal}`")


def _bold(sentence: str) -> str:
    return r"\boldmath " + as_latex(sentence)


def _entry(number: int, result: Result) -> str:
    finding = result._finding
    fields = {
        "Claim": as_latex(result._statement),
        "Verdict": ", ".join(filter(None, [_verdict(result), _evidence(result)])),
        "Reason" if result.evidence == Evidence.NONE else "Witness": as_latex(finding.witness),
        "Argument": as_latex(finding.argument),
        "Instead": as_latex(finding.correction),
        "Note": as_latex(finding.note),
        "mpmath": counting.mpmath_words(result).capitalize() + "." if result._confirmations else "",
        "In Coq": ", ".join(rf"\texttt{{{_identifier(name)}}}" for name in result.theorems),
    }
    place = text_latex(counting.place_words(result))
    heading = rf"\claim{{{number}}}{{{text_latex(result.id)}}}{{{place}}}"
    body = (rf"\field{{{name}}}{{{text}}}" for name, text in fields.items() if text)
    return heading + "\n" + "\\nopagebreak\n".join(body)


def _verdict(result: Result) -> str:
    verdict = result.verdict.replace("-", " ")
    return rf"\textbf{{{verdict}}}" if result.verdict == Verdict.FAILS else verdict


def _evidence(result: Result) -> str:
    return counting.evidence_words(result).replace(" N", " $N$")


def _identifier(name: str) -> str:
    return text_latex(name).replace(r"\_", r"\symbol{95}")  # the typewriter font's own underscore
