"""One printer for formulas, statements and proofs.

A SymPy formula, a syntax tree or the text of a formula becomes a ``Layout``, which fixes the order
of its parts. Each notation is written from that layout.

>>> from sympy import Symbol, pi, sqrt
>>> x, N = Symbol("x"), Symbol("N")
>>> formula = x * x**N / sqrt(2 * pi)
>>> text(formula), mathematica(formula)
('x^(N + 1)/sqrt(2*pi)', 'x^(N + 1)/Sqrt[2*Pi]')
>>> print(latex(formula))
\\frac{x^{N + 1}}{\\sqrt{2 \\pi}}
"""

import re
from typing import TypeAlias

from sympy import Basic

from smoothint_sym.exact.balls import LOCK
from smoothint_sym.language.node import Node
from smoothint_sym.printing import line_breaks
from smoothint_sym.printing.from_sympy import formula_layout
from smoothint_sym.printing.from_syntax import syntax_layout
from smoothint_sym.printing.from_text import text_layout
from smoothint_sym.printing.layout import Layout
from smoothint_sym.printing.linear import MathematicaInput, StatementPrinter, SympyInput, Text
from smoothint_sym.printing.typesetter import Latex, Style

Printable: TypeAlias = Basic | Node | Layout | str


def layout_of(formula: Printable) -> Layout:
    """The layout of a SymPy formula, of a syntax tree, or of text that is already printed."""
    if isinstance(formula, Layout):
        return formula
    if isinstance(formula, Node):
        return syntax_layout(formula)
    if isinstance(formula, str):
        return text_layout(formula)
    with LOCK:
        return formula_layout(formula)


def text(formula: Printable) -> str:
    """Plain text: in ASCII for a SymPy formula, and as ``statement_text`` for a syntax tree."""
    return (StatementPrinter() if isinstance(formula, Node) else Text()).write(layout_of(formula))


def statement_text(formula: Printable) -> str:
    """Text for a statement or a proof, such as ``|S(N)|·N!``. It may stand between backticks."""
    return StatementPrinter().write(layout_of(formula))


def sympy_input(formula: Basic) -> str:
    """Text that ``sympy.sympify`` reads back."""
    return SympyInput().write(layout_of(formula))


def mathematica(formula: Printable) -> str:
    """Input for Mathematica."""
    return MathematicaInput().write(layout_of(formula))


def latex(formula: Printable, inline: bool = False) -> str:
    """LaTeX for math mode, which needs amsmath only. ``inline`` writes quotients with a slash."""
    layout = layout_of(formula)
    if not inline:
        return Latex.suited_to(layout).write(layout)
    written = Latex.suited_to(layout, style=Style.INLINE).write(layout)
    return re.sub(r"(\d{20})(?=\d)", r"\1\\allowbreak ", written)  # long numbers may span lines


def displayed(formula: Printable, end: str = "") -> str:
    """A whole LaTeX display that ends in the punctuation ``end``, broken to fit the page."""
    layout = layout_of(formula)
    typesetter = Latex.suited_to(layout)
    if line_breaks.width(whole := typesetter.write(layout)) <= line_breaks.TEXT_WIDTH:
        return rf"\[ {whole}{end} \]"
    room = line_breaks.TEXT_WIDTH - line_breaks.INDENT
    rows = line_breaks.lines(line_breaks.pieces(layout, room, typesetter), room)
    if max(map(line_breaks.width, rows)) > line_breaks.TEXT_WIDTH:  # running text breaks anywhere
        return rf"\begin{{center}}${latex(layout, inline=True)}{end}$\end{{center}}"
    return "\\begin{multline*}\n" + " \\\\\n{}".join(rows) + end + "\n\\end{multline*}"
