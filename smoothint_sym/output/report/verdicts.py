"""The claims in a report: a table of all, then each with its witness and argument."""

from smoothint_sym.language.markup import as_latex, text_latex
from smoothint_sym.verification.audit import Audit, ClaimResult
from smoothint_sym.verification.display import section_label
from smoothint_sym.verification.records import Evidence, Verdict

_HEADINGS = {
    Verdict.FAILS: "Claims that fail",
    Verdict.CONDITIONAL: "Claims that need a condition",
    Verdict.HOLDS: "Claims that hold",
    Verdict.UNDECIDED: "Claims left undecided",
    Verdict.NOT_APPLICABLE: "Claims that do not apply",
}
_TABLE = r"""\clearpage
\section{Verdicts}
The claims are numbered in the paper's order. The sections that follow group them by verdict.
{\small
\begin{longtable}{@{}>{\raggedleft}p{1.8em}P{0.25}P{0.15}P{0.16}P{0.27}@{}}
\toprule No. & Claim & Place & Verdict & Evidence \\ \midrule \endhead
\bottomrule \endfoot"""


def overview(audit: Audit) -> str:
    rows = []
    for number, result in enumerate(audit, start=1):
        verdict = result.verdict.replace("-", " ")
        cells = (
            str(number),
            text_latex(result.id),
            text_latex(section_label(result.section.split(",")[0])),
            rf"\textbf{{{verdict}}}" if result.verdict == Verdict.FAILS else verdict,
            _evidence(result),
        )
        rows.append(" & ".join(cells) + r" \\")
    return "\n".join([_TABLE, *rows, r"\end{longtable}}"])


def details(audit: Audit) -> str:
    parts = []
    for verdict, heading in _HEADINGS.items():
        entries = [_entry(k, r) for k, r in enumerate(audit, start=1) if r.verdict == verdict]
        parts += [rf"\section{{{heading}}}", *entries] if entries else []
    return "\n\n".join(parts)


def _entry(number: int, result: ClaimResult) -> str:
    finding = result._finding
    fields = {
        "Claim": as_latex(result._statement),
        "Reason" if result.evidence == Evidence.NONE else "Witness": as_latex(finding.witness),
        "Argument": as_latex(finding.argument),
        "Instead": as_latex(finding.correction),
        "In Coq": ", ".join(rf"\texttt{{{_identifier(name)}}}" for name in result.theorems),
    }
    place = text_latex(section_label(result.section))
    heading = rf"\claim{{{number}}}{{{text_latex(result.id)}}}{{{place}}}{{{_evidence(result)}}}"
    body = (rf"\field{{{name}}}{{{text}}}" for name, text in fields.items() if text)
    return heading + "\n" + "\\nopagebreak\n".join(body)


def _evidence(result: ClaimResult) -> str:
    return "" if result.evidence == Evidence.NONE else result.evidence.replace(" N", " $N$")


def _identifier(name: str) -> str:
    return text_latex(name).replace(r"\_", r"\symbol{95}")  # the typewriter font's own underscore
