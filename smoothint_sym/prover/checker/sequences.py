"""Reading what only a statement may hold: a, S, tail, harmonic numbers and sums written out."""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import arithmetic, inputs
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import FLOOR
from smoothint_sym.language.node import Node, inverse
from smoothint_sym.language.reading import Reader
from smoothint_sym.prover.expression import Kind, Series, Subsequence
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.series.family import Family, constant_part, family_of, require_convergent

_OFFSETS = (0, 1, 2, 3, 4, -1)  # the m for which a term in k + m·N is recognised


@dataclass(frozen=True)
class StatementReader(Reader):
    family: Family
    sequences: Mapping[str, tuple[Kind, Expr]]  # each name's quantity, and its factor
    first: int  # the least N of the statement

    def read(self, node: Node) -> e.Expression:
        if (node.op, node.text) == ("name", "total") and "total" not in self.values:
            return _sequence(node, "S", self.family, None)
        if node.op in self.sequences:
            kind, factor = self.sequences[node.op]
            value = _sequence(node, kind, self.family, self._limit(node.args[0]))
            return value if factor == 1 else arithmetic.multiplied(value, e.Constant(factor))
        if node.op == "sum":
            body, lower, upper = node.args
            return self._sum(node, body, self._limit(lower), self._limit(upper))
        if node.op == "harmonic" and _is_line(index := self.read(node.args[0])):
            order = self.constant(node.args[1]) if node.args[1:] else S.One
            return _sequence(node, "S", family_of(e.N**-order, f"1/n^({order})"), index)
        return super().read(node)

    def _limit(self, index: Node) -> e.Expression | None:
        """An index; None for infinity."""
        return None if (index.op, index.text) == ("name", "inf") else self.read(index)

    def _sum(
        self, node: Node, body: Node, lower: e.Expression | None, upper: e.Expression | None
    ) -> e.Expression:
        if lower is None:
            raise _refusal(node, "it starts at infinity")
        if any(part.op in self.sequences or part.op == "sum" for part in body.walk()):
            raise _refusal(node, "its terms hold a sum, or a, S or tail")
        if node.text == "N" or "N" not in body.free_names():
            return self._plain_sum(node, Reader(self.values, node.text).read(body), lower, upper)
        if body.op == "+":
            return arithmetic.added(*(self._sum(node, part, lower, upper) for part in body.args))
        factors = _factors(body)
        inside = [factor for factor in factors if node.text in factor.free_names()]
        if len(inside) < len(factors):  # what does not hold the index is taken out of the sum
            outside = (self.read(factor) for factor in factors if factor not in inside)
            rest = self._sum(node, Node("*", tuple(inside), body.source), lower, upper)
            return arithmetic.multiplied(*outside, rest)
        shift = e.N * self._offset(node, body)
        term = Reader({**self.values, "N": S.Zero}, node.text).read(body)
        return self._plain_sum(node, term, lower + shift, upper and upper + shift)

    def _offset(self, node: Node, body: Node) -> int:
        """The m for which the term depends on k + m·N alone, as 1/(N + k) does."""
        k, n = sympy.Dummy("k"), sympy.Dummy("N")
        term = Reader({**self.values, "N": n}, node.text).read(body)
        for offset in _OFFSETS:
            if n not in term.symbolic(k - offset * n).free_symbols:
                return offset
        raise _refusal(node, "its terms depend on N")

    def _plain_sum(
        self, node: Node, term: e.Expression, lower: e.Expression, upper: e.Expression | None
    ) -> e.Expression:
        first = _whole(node, lower.exact_at(self.first))
        rules = [lower - first] + ([upper - lower + 1] if upper else [])
        if any(first_exception(rule, (0, 1), self.first) is not None for rule in rules):
            raise _refusal(node, "its lower limit falls, or passes its upper limit")
        family = family_of(term, term.text(), first)
        before = arithmetic.added(lower, e.Constant(S.NegativeOne))
        if upper is None:
            return _sequence(node, "tail", family, before)
        head = _sequence(node, "S", family, upper)
        return (
            head if isinstance(lower, e.Constant) else head - _sequence(node, "S", family, before)
        )


def _factors(node: Node) -> list[Node]:
    if node.op == "inverse" and node.args[0].op == "*":
        return [inverse(factor) for factor in _factors(node.args[0])]
    return [x for part in node.args for x in _factors(part)] if node.op == "*" else [node]


def _sequence(node: Node, kind: Kind, family: Family, index: e.Expression | None) -> e.Expression:
    if index is None:
        if kind == "a":
            raise _refusal(node, "a has no infinite index")
        require_convergent(family)
        return e.Constant(constant_part(family) if kind == "S" else S.Zero)
    line = e.line_of(index)
    if line and line[0] == 0:
        try:
            return e.Constant(Series(kind, family).exact_at(_whole(node, line[1])))
        except e.Undefined:
            raise _refusal(node, f"the sums start at n = {family.first_index}") from None
    if line and _is_line(index):
        return Series(kind, family, int(line[1]), int(line[0]))
    if not line and _is_whole(index):
        return Subsequence(Series(kind, family), index)
    most = limits.MAX_SHIFT
    raise _refusal(
        node,
        f"the index must be whole, and in m*N + k, m lies from 0 to {most} and k within ±{most}",
    )


def _is_line(index: e.Expression) -> bool:
    line, most = e.line_of(index), limits.MAX_SHIFT
    return bool(line and all(x.is_Integer for x in line) and 0 < line[0] <= most >= abs(line[1]))


def _is_whole(index: e.Expression) -> bool:
    """Whether the way it is written makes it a whole number at every N >= 0."""
    match index:
        case e.Constant(value) | e.Geometric(value):
            return bool(value.is_Integer)
        case e.Power(base, exponent):
            return bool(exponent.is_Integer and exponent >= 0) and _is_whole(base)
        case Call(function):
            return function is FLOOR
    return isinstance(index, e.Index | e.Sum | e.Product | Defined) and all(
        map(_is_whole, index.children)
    )


def _whole(node: Node, index: Expr) -> int:
    return inputs.index(index, f"the index in {quoted(node.source)}", -limits.MAX_EARLY_TERMS - 1)


def _refusal(node: Node, reason: str) -> SmoothintError:
    return SmoothintError(f"cannot use {quoted(node.source)}: {reason}")
