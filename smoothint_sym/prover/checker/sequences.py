"""Reading what only a statement may hold: a, S, tail, harmonic numbers and sums written out."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic, inputs
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import FLOOR
from smoothint_sym.language.node import Node
from smoothint_sym.language.reading import Reader
from smoothint_sym.prover.checker.separable_sums import Inseparable, Separation
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Kind, Series, Subsequence
from smoothint_sym.series.family import Family, constant_part, family_of, require_convergent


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
        if node.op == "harmonic" and _is_index(index := self.read(node.args[0]), len(node.args)):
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
        if any(part.op == "sum" for part in body.walk()):
            raise _refusal(node, "its terms hold a sum")
        if node.text == "N" or "N" not in body.free_names():
            return self._plain_sum(node, body, lower, upper)
        separation = Separation(self.values, node.text, self.first)
        try:
            # Fractions that diverge alone may converge together: their logarithms then cancel.
            converges = upper is None and separation.falls_like_a_square(body)
            sums = []
            for outside, term, m in separation.parts(body, converges):
                ends = lower + e.N * m, upper and upper + e.N * m  # of the new index k + m·N
                line = e.line_of(ends[0])
                if m < 0 and ends[1] and line and sign(line[0]) < 0:  # then its negative serves
                    negative = Node("neg", (Node("name", (), node.text, node.text),), node.text)
                    term, ends = term.substituted(node.text, negative), (-ends[1], -ends[0])
                total = self._plain_sum(node, term, *ends, may_diverge=converges)
                sums.append(arithmetic.multiplied(*map(self.read, outside), total))
        except Inseparable as reason:
            raise _refusal(node, str(reason)) from None
        return arithmetic.added(*sums)

    def _plain_sum(
        self,
        node: Node,
        body: Node,
        lower: e.Expression,
        upper: e.Expression | None,
        may_diverge: bool = False,
    ) -> e.Expression:
        first = _whole(node, lower.exact_at(self.first))
        rules = [lower - first] + ([upper - lower + 1] if upper else [])
        if any(first_exception(rule, (0, 1), self.first) is not None for rule in rules):
            raise _refusal(
                node, f"from N = {self.first} on, its lower limit falls or passes its upper limit"
            )
        term = _TermReader({**self.values, "N": S.Zero}, node.text, self, first).read(body)
        family = family_of(term, term.text(), first)
        before = arithmetic.added(lower, e.Constant(S.NegativeOne))
        if upper is None and may_diverge and not family.converges:
            return e.Constant(constant_part(family)) - _sequence(node, "S", family, before)
        if upper is None:
            return _sequence(node, "tail", family, before)
        head = _sequence(node, "S", family, upper)
        return (
            head if isinstance(lower, e.Constant) else head - _sequence(node, "S", family, before)
        )


@dataclass(frozen=True)
class _TermReader(Reader):
    """Reads the term of a written sum, which may hold the family's own a(m·k + h)."""

    outer: StatementReader
    first: int  # the least k

    def read(self, node: Node) -> e.Expression:
        is_named = node.op in self.outer.sequences or (node.op, node.text) == ("name", "total")
        if not is_named:
            return super().read(node)
        if self.index not in node.free_names():
            return self.outer.read(node)
        family, line = self.outer.family, e.line_of(index := self.read(node.args[0]))
        if node.op != "a" or line is None or not _is_line(index):
            raise _refusal(node, "the term of a sum may hold a(m*k + h), but not S or tail")
        term = Series("a", family, int(line[1]), int(line[0]))
        for k in range(self.first, term.regular_from):  # the formula may not serve before n = 1
            try:
                is_same = (term.at(k) - term.body.at(k)).sign() == 0
            except e.Undefined:
                is_same = False
            if not is_same:
                raise _refusal(
                    node, f"it has no value by the family's formula at {self.index} = {k}"
                )
        return term.body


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


def _is_index(index: e.Expression, arity: int) -> bool:
    """Whether a harmonic number is read as a sum. At order 1, ψ serves for any other index."""
    return _is_line(index) or (arity > 1 and e.line_of(index) is None and _is_whole(index))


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
