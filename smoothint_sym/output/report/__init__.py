"""One self-contained LaTeX document on a family: verdicts, formulas, a table and figures."""

from smoothint_sym.output.report.document import Report, report

__all__ = ["Report", "report"]
