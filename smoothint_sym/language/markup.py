"""Moved to ``smoothint_sym.printing.markup``."""

from smoothint_sym.printing import displayed
from smoothint_sym.printing.markup import as_html, as_latex, as_plain, prose_latex, text_latex

__all__ = ["as_html", "as_latex", "as_plain", "displayed", "prose_latex", "text_latex"]
