"""The report on a region: theorems to paste, then every claim with its condition."""

from smoothint_sym import printing
from smoothint_sym.encoding.regions.region import box_text
from smoothint_sym.exact.printing import plain
from smoothint_sym.output.report import opening
from smoothint_sym.output.report.theorems import GENERAL_THEOREMS, Theorem
from smoothint_sym.printing.markup import as_latex, text_latex
from smoothint_sym.verification.regions.result import (
    MIXED,
    NEEDS_POINT,
    VERDICT_WORDS,
    RegionAudit,
    RegionClaim,
)
from smoothint_sym.verification.results import section_label

PREAMBLE = r"""\usepackage{amsthm}
\newtheorem{theorem}{Theorem}
\renewcommand{\labelenumi}{\textup{(\roman{enumi})}}"""

_PASTING = r"""\section{Theorems}
Each \texttt{theorem} environment below can be pasted into a paper that loads \texttt{amsmath} and
\texttt{amsthm}."""
_PROOFS = r"""The theorems on the family $(\alpha^n + \beta(-1)^n)/n^\gamma$ are proved in the
note \texttt{proofs/note.tex} of smoothint-sym."""
_READING = r"""\clearpage
\section{Verdicts}
A verdict ``everywhere'' is proved for every point of the region. A claim is \emph{mixed} if it has
different verdicts at two points, which are given. \emph{Conditional} means true only in a narrower
form.
{\footnotesize
\begin{longtable}{@{}>{\raggedleft}p{1.8em}P{0.26}P{0.14}P{0.4}@{}}
\toprule No. & Claim & Place & Verdict \tabularnewline \midrule \endhead
\bottomrule \endfoot"""
_HEADINGS = {
    MIXED: "Claims whose verdict depends on the parameters",
    "fails": "Claims that fail everywhere",
    "conditional": "Claims that need a condition everywhere",
    "holds": "Claims that hold everywhere",
    "not-applicable": "Claims that apply nowhere",
    "undecided": "Claims left undecided",
}


def sections(audit: RegionAudit) -> list[str]:
    return [_setting(audit), _theorems(audit), _overview(audit), _details(audit)]


def _setting(audit: RegionAudit) -> str:
    region = audit.region
    width = "" if region.delta.free_symbols else f", and the width `δ = {plain(region.delta)}`"
    return "\n".join(
        [
            r"\section{Setting}",
            opening.definitions(region.family.first_index),
            rf"\[ a_n = {printing.latex(region.family.expression())} \]",
            as_latex(f"for {box_text(region.box)}{width}. {audit._scope}"),
            "",
            as_latex(f"Of the claims that are examined, {audit.tally()}."),
        ]
    )


def _theorems(audit: RegionAudit) -> str:
    region, theorems = audit.region, list(GENERAL_THEOREMS if audit._scope else ())
    if audit._facts:
        term = printing.statement_text(region.family.expression())
        lead = (
            f"Let `S(N)` be the partial sums of `a_n = {term}`, `n ≥ {region.family.first_index}`, "
            f"where {box_text(region.box)}. Then"
        )
        *others, last = audit._facts
        items = (*(f"{fact};" for fact in others), f"{last}.") if others else ()
        theorems.insert(0, Theorem("this region", lead if others else f"{lead} {last}.", items))
    if not theorems:
        return ""
    lead = "\n".join([_PASTING, *[_PROOFS] * bool(audit._scope)])
    return "\n\n".join([lead, *map(_theorem, theorems)])


def _theorem(theorem: Theorem) -> str:
    items = [rf"\item {_with_displays(item)}" for item in theorem.items]
    return "\n".join(
        [
            rf"\begin{{theorem}}[{theorem.name}]",
            _with_displays(theorem.lead),
            *([r"\begin{enumerate}", *items, r"\end{enumerate}"] if items else []),
            r"\end{theorem}",
        ]
    )


def _with_displays(text: str) -> str:
    """A formula on a line of its own is displayed, with the punctuation that follows it."""

    def line(part: str) -> str:
        if not (part.startswith("`") and part.count("`") == 2 and part.rstrip(".,")[-1] == "`"):
            return as_latex(part)
        _, formula, punctuation = part.split("`")
        return rf"\[ {printing.latex(formula)}{punctuation} \]"

    return "\n".join(map(line, text.split("\n")))


def _numbered(audit: RegionAudit) -> list[tuple[int, RegionClaim]]:
    """The paper's claims first, as in the report on a single point."""
    return list(enumerate(sorted(audit, key=lambda claim: claim.origin == "added"), start=1))


def _place(claim: RegionClaim, section: str) -> str:
    return text_latex("added, on " * (claim.origin == "added") + section_label(section))


def _overview(audit: RegionAudit) -> str:
    rows = (
        rf"{number} & {text_latex(claim.id)} & {_place(claim, claim.section.split(',')[0])} & "
        rf"{VERDICT_WORDS[claim.verdict]} \tabularnewline"
        for number, claim in _numbered(audit)
    )
    return "\n".join([_READING, *rows, r"\end{longtable}}"])


def _details(audit: RegionAudit) -> str:
    parts = []
    for verdict, heading in _HEADINGS.items():
        if entries := [_entry(k, x) for k, x in _numbered(audit) if x.verdict == verdict]:
            parts += [rf"\section{{{heading}}}", *entries]
    if others := [text_latex(claim.id) for claim in audit if claim.verdict == NEEDS_POINT]:
        parts += [r"\section{Claims that need a single point}", ", ".join(others) + "."]
    return "\n\n".join(parts)


def _entry(number: int, claim: RegionClaim) -> str:
    texts = claim._texts
    fields = [
        ("Claim", texts.statement),
        ("Reason", texts.witness),
        ("Condition", texts.condition * (claim.verdict == MIXED)),
        ("Sufficient", texts.sufficient_condition * (claim.verdict == MIXED)),
        *(("Example", example.sentence) for example in claim._examples),
        ("Instead", texts.correction),
    ]
    heading = rf"\claim{{{number}}}{{{text_latex(claim.id)}}}{{{_place(claim, claim.section)}}}"
    body = (rf"\field{{{name}}}{{{as_latex(text)}}}" for name, text in fields if text)
    return heading + "\n" + "\\nopagebreak\n".join(body)
