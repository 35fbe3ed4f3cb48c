"""``smoothint report``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym.cli import documents, options

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family

_FORMATS = ("tex", "pdf")


@click.command("report")
@options.family_options
@options.delta_option
@options.guideline_options
@click.option(
    "--digits",
    type=options.WHOLE_NUMBER,
    help="Print witnesses to this many digits, confirmed by mpmath.",
)
@click.option("--coq", is_flag=True, help="Also write Coq proofs of the corrected bounds.")
@documents.format_option(_FORMATS, "Write only this.  [default: both, or by the ending .pdf]")
@options.output_option
def command(
    family: "Family",
    delta: str,
    C: str,
    rho: str,
    digits: int | None,
    coq: bool,
    style: str | None,
    output: Path | None,
) -> None:
    """Write a LaTeX report on a family, and its PDF.

    It holds the verdicts, witnesses, corrected statements, formulas, a table and figures. The
    files are smoothint-report.tex and smoothint-report.pdf, or NAME.tex and NAME.pdf for
    --output NAME.tex. The PDF needs pdflatex.

    If a parameter has a range, it holds theorems to paste, and each claim with its condition.
    """
    target, chosen = documents.destination(output, style, "report", _FORMATS)
    if coq and str(target) == "-":
        raise click.UsageError("--coq writes beside the report, so --output must name a file")

    from smoothint_sym.encoding.integral_map import read_code
    from smoothint_sym.output.report import certificates, compiling, report

    code = read_code(family, delta) if coq else None  # refuses a range before any work is done
    document = report(family, delta, C=C, rho=rho, digits=digits)
    if style or str(target) == "-":
        documents.deliver(document.pdf if chosen == "pdf" else document.latex().encode, target)
    else:
        for path in compiling.write_files(document.latex(), target):
            click.echo(path)
        if not compiling.has_tex():
            click.echo(f"smoothint: no PDF was made: {compiling.NO_TEX}", err=True)
    if code:
        written, notes = certificates.write_certificates(code, target)
        for path in written:
            click.echo(path)
        for note in notes:
            click.echo(f"smoothint: {note}", err=True)
