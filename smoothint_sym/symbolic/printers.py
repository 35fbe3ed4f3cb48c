"""Moved to ``smoothint_sym.printing``."""

from smoothint_sym.printing import mathematica, text
from smoothint_sym.printing import sympy_input as sympy_text
from smoothint_sym.printing.from_sympy import as_chain
from smoothint_sym.printing.symbols import latex_name as latex_symbol

__all__ = ["as_chain", "latex_symbol", "mathematica", "sympy_text", "text"]
