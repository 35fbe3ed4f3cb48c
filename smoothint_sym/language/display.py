"""Moved to ``smoothint_sym.printing``."""

from smoothint_sym.printing import latex as tree_latex
from smoothint_sym.printing import statement_text as tree_text

__all__ = ["tree_latex", "tree_text"]
