"""A family's term, sum or tail at the index that a statement gives it."""

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import expression as e
from smoothint_sym.language import inputs
from smoothint_sym.language.functions.sequences import is_whole
from smoothint_sym.language.node import Node
from smoothint_sym.prover.series_nodes import Kind, Series, Subsequence, Total
from smoothint_sym.series.family import Family, constant_part, require_convergent


def sequence_at(node: Node, kind: Kind, family: Family, index: e.Expression | None) -> e.Expression:
    """The tree for the syntax ``node``, whose index is given as a tree, or as None for infinity."""
    if index is None:
        return _at_infinity(node, kind, family)
    if index.symbols:
        raise refusal(node, f"its index holds {min(map(str, index.symbols))}, which is not whole")
    line = e.line_of(index)
    if line and line[0] == 0:
        return _at_number(node, kind, family, whole_index(node, line[1]))
    if line and is_line(index):
        return Series(kind, family, int(line[1]), int(line[0]))
    if not line and is_whole(index):
        return Subsequence(Series(kind, family), index)
    most = limits.MAX_SHIFT
    raise refusal(
        node,
        f"the index must be whole, and in m*N + k, m lies from 0 to {most} and k within ±{most}",
    )


def _at_infinity(node: Node, kind: Kind, family: Family) -> e.Expression:
    if kind == "a":
        raise refusal(node, "a has no infinite index")
    if family.free_parameters:
        return Total(family) if kind == "S" else Total(family) * 0
    require_convergent(family)
    return e.Constant(constant_part(family) if kind == "S" else S.Zero)


def _at_number(node: Node, kind: Kind, family: Family, index: int) -> e.Expression:
    series = Series(kind, family)
    if index < series.least_index:
        raise refusal(node, f"the sums start at n = {family.first_index}")
    if family.free_parameters:
        return Series(kind, family, index, 0)
    return e.Constant(series.exact_at(index))


def is_line(index: e.Expression) -> bool:
    """Whether the index is m·N + k with small whole numbers m > 0 and k."""
    line, most = e.line_of(index), limits.MAX_SHIFT
    return bool(line and all(x.is_Integer for x in line) and 0 < line[0] <= most >= abs(line[1]))


def whole_index(node: Node, index: Expr) -> int:
    return inputs.index(index, f"the index in {quoted(node.source)}", -limits.MAX_EARLY_TERMS - 1)


def refusal(node: Node, reason: str) -> SmoothintError:
    return SmoothintError(f"cannot use {quoted(node.source)}: {reason}")
