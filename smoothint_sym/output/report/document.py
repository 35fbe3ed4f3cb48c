"""The report as a whole."""

import html
import os
import warnings
from dataclasses import dataclass
from pathlib import Path

from smoothint_sym import limits
from smoothint_sym.encoding.integral_map import IntegralMap, family_text, read_code
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.output.report import certificates, compiling, exhibits, opening, region, verdicts
from smoothint_sym.output.report.subject import Subject
from smoothint_sym.printing.markup import prose_latex
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.ranges import NumberOrRange
from smoothint_sym.verification.audit import Audit, verify

_PREAMBLE = r"""% Compile with pdflatex. No other file is needed: the figures are drawn in this one.
\documentclass[11pt]{article}
\usepackage[a4paper,margin=25mm]{geometry}
\usepackage{amsmath,amssymb,array,booktabs,graphicx,longtable}
\usepackage[font=small,labelfont=bf,width=0.92\textwidth]{caption}
% Take this sign from Computer Modern, of which every installation has outlines.
\DeclareTextSymbolDefault{\textsection}{OMS}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt plus 1pt}
\setlength{\emergencystretch}{6em}
\clubpenalty=10000 \widowpenalty=10000
\raggedbottom
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{#1\textwidth}}
% \claim{number}{id}{place in the paper}, then a \field{name}{text} for each part.
\newcommand{\claim}[3]{\par\addpenalty{-150}\addvspace{12pt}%
  \textbf{No.~#1\enspace#2}\enspace(#3)\par\nopagebreak}
\newcommand{\field}[2]{{\parskip=2pt \leftskip=6em \rightskip=0pt plus 6em
  \leavevmode\llap{\makebox[6em][l]{\small\textsc{#1}}}#2\par}}"""

_BEGIN, _END = r"\begin{document}", "\\end{document}\n"

_LEFT_OUT = r"""\section{Left out}
These parts could not be given for this family, each for the reason stated."""


@with_default_settings
@dataclass(frozen=True, repr=False)
class Report:
    """A finished document. Make one with ``report``."""

    family: str
    omitted: tuple[str, ...]  # each part that does not exist for this family, and why
    _tally: str
    _source: str
    _code: IntegralMap | None  # None for a region

    def latex(self) -> str:
        """The whole document, figures included."""
        return self._source

    def pdf(self) -> bytes:
        """The compiled document. It needs pdflatex."""
        return compiling.compiled(self._source)

    def write(self, path: str | os.PathLike[str]) -> tuple[Path, ...]:
        """Write NAME.tex with NAME.pdf beside it, or NAME.pdf alone, and return the paths.

        Without pdflatex, NAME.tex is written with a warning.
        """
        written = compiling.write_files(self._source, Path(path))
        if not compiling.has_tex():
            warnings.warn(f"no PDF was made: {compiling.NO_TEX}", stacklevel=2)
        return written

    def write_coq(self, beside: str | os.PathLike[str]) -> tuple[Path, ...]:
        """Write Coq proofs of the corrected bounds beside NAME.tex or NAME.pdf; return the paths.

        A bound that gets none, and a premise that one takes, are named in a warning.
        """
        if self._code is None:
            raise SmoothintError("Coq certificates need a single value for each parameter")
        written, notes = certificates.write_certificates(self._code, Path(beside))
        for note in notes:
            warnings.warn(note, stacklevel=2)
        return tuple(written)

    def __str__(self) -> str:
        omitted = (f"Left out: {line}" for line in self.omitted)
        return "\n".join([f"Report on a_n = {self.family}", f"Claims: {self._tally}", *omitted])

    def __repr__(self) -> str:
        return f"<Report on a_n = {self.family}; {self._tally}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def report(
    family: FamilyLike = "paper",
    delta: NumberOrRange = limits.DEFAULT_DELTA,
    *,
    C: Number = 1,
    rho: Number = "1/2",
    digits: int | None = None,
) -> Report:
    """Verdicts, witnesses, corrected statements, formulas, a table and figures for a family.

    On a region it holds theorems to paste, and each claim with its condition.
    The arguments are those of ``verify``. Nothing is written until ``write`` is called.
    """
    audit = verify(family, delta, C=C, rho=rho, digits=digits)
    if not isinstance(audit, Audit):
        parts = [_PREAMBLE, region.PREAMBLE, _BEGIN, opening.title(), *region.sections(audit), _END]
        name = f"{family_text(audit.region.family)}, for {audit.region.box.inequalities()}"
        return Report(name, (), audit.tally(), "\n\n".join(filter(None, parts)), None)
    code = read_code(family, delta)  # type: ignore[arg-type]
    subject = Subject(code, *inputs.guideline(C, rho))
    parts = [
        _PREAMBLE,
        _BEGIN,
        opening.title(),
        opening.setting(subject),
        opening.summary(audit),
        opening.series(subject),
        opening.reading(audit),
        verdicts.overview(audit),
        verdicts.details(audit),
        verdicts.bounds(audit),
        exhibits.formulas(subject),
        exhibits.table(subject),
        exhibits.figures(subject),
    ]
    if subject.omissions:
        parts += [_LEFT_OUT, *map(prose_latex, subject.omitted())]
    source = "\n\n".join([*filter(None, parts), _END])
    return Report(family_text(code.family), subject.omitted(), audit.tally(), source, code)
