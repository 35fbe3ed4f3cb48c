"""What the way a tree is written shows: whether it is a line, and its period."""

import math

from sympy import Expr, S

from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.language.expression.index import Index
from smoothint_sym.language.expression.tree import Constant, Expression, Product, Sum


def line_of(node: Expression) -> tuple[Expr, Expr] | None:
    """(u, v) where the node is written as u·N + v; None for anything else."""
    if isinstance(node, Constant | Index):
        return (S.Zero, node.value) if isinstance(node, Constant) else (S.One, S.Zero)
    if not isinstance(node, Sum | Product):
        return None
    slope, offset = S.Zero, S(int(isinstance(node, Product)))
    for part in node.parts:
        if (line := line_of(part)) is None:
            return None
        if isinstance(node, Sum):
            slope, offset = slope + line[0], offset + line[1]
        elif slope != 0 and line[0] != 0:
            return None
        else:
            slope, offset = slope * line[1] + offset * line[0], offset * line[1]
    return as_rational(slope), as_rational(offset)


def period_of(node: Expression) -> int:
    """The least modulus on whose residue classes every periodic wave is constant."""
    return math.lcm(*(part.period for part in node.walk()))
