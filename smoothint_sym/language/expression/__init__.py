"""The expression tree: a real function of a whole number, for a term and for a statement alike.

Nothing in a tree is simplified, so it has a value exactly where the typed text has one.
"""

from smoothint_sym.language.expression.index import PARITY, Geometric, Index, N, Sinusoid
from smoothint_sym.language.expression.shapes import line_of, period_of
from smoothint_sym.language.expression.tree import (
    Absolute,
    Constant,
    Expression,
    Operand,
    Parameter,
    Power,
    Product,
    Span,
    Sum,
    Undefined,
    Unexpandable,
    applied,
    expression,
)

__all__ = [
    "PARITY",
    "Absolute",
    "Constant",
    "Expression",
    "Geometric",
    "Index",
    "N",
    "Operand",
    "Parameter",
    "Power",
    "Product",
    "Sinusoid",
    "Span",
    "Sum",
    "Undefined",
    "Unexpandable",
    "applied",
    "expression",
    "line_of",
    "period_of",
]
