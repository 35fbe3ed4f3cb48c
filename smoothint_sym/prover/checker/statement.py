"""Reading a typed inequality, chain or identity in N."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import inputs
from smoothint_sym.language.display import tree_text
from smoothint_sym.language.expression import Constant, Expression, N, Undefined, line_of
from smoothint_sym.language.node import Node
from smoothint_sym.language.reading import NAMED_CONSTANTS, Reader
from smoothint_sym.language.syntax import parse_statement
from smoothint_sym.prover.expression import Series
from smoothint_sym.series.family import Family, constant_part, family_of, require_convergent

Kind = Literal["a", "S", "tail"]
_SEQUENCES: dict[str, tuple[Kind, Expr]] = {kind: (kind, S.One) for kind in ("a", "S", "tail")}
_SIGNS_OF_MARGIN = {"<": (1,), "<=": (0, 1), ">": (1,), ">=": (0, 1), "=": (0,), "!=": (-1, 1)}
_RELATIONS = {"<=": "≤", ">=": "≥", "!=": "≠"}


@dataclass(frozen=True)
class Link:
    """One relation of a chain."""

    left_tree: Node
    relation: str
    right_tree: Node
    left: Expression
    right: Expression

    @property
    def is_reversed(self) -> bool:
        return self.relation in (">", ">=")

    @property
    def margin(self) -> Expression:
        """The side that should be larger, minus the other."""
        return self.left - self.right if self.is_reversed else self.right - self.left

    @property
    def signs(self) -> tuple[int, ...]:
        """The signs of the margin at which the relation holds."""
        return _SIGNS_OF_MARGIN[self.relation]


@dataclass(frozen=True)
class Statement:
    """A chain of relations, claimed for N from ``first`` to ``last`` (None for no end)."""

    links: tuple[Link, ...]
    first: int
    last: int | None
    family: Family
    uses_family: bool
    values: tuple[tuple[str, Expr], ...]  # those that were put in for a name

    @property
    def text(self) -> str:
        """The chain as it was understood, in the notation of the markup."""
        rest = (
            f" {_RELATIONS.get(link.relation, link.relation)} {tree_text(link.right_tree)}"
            for link in self.links
        )
        return tree_text(self.links[0].left_tree) + "".join(rest)


@dataclass(frozen=True)
class Vocabulary:
    """What the names in a statement stand for, besides a, S, tail and total."""

    family: Family
    values: Mapping[str, Expr] = field(default_factory=dict)
    # Further names for a multiple of S, each with its factor and the value that this depends on.
    multiples: Mapping[str, tuple[Expr, str]] = field(default_factory=dict)


def read_statement(
    text: str, vocabulary: Vocabulary, start: int | None = None, stop: int | None = None
) -> Statement:
    """The range is the one in the text, cut down to any ``start`` and ``stop`` given."""
    if not isinstance(text, str):
        raise SmoothintError(f"a statement is text, not {type(text).__name__}")
    family = vocabulary.family
    values = {**vocabulary.values, **dict(family.parameters)}
    sequences = dict(_SEQUENCES)
    for name, (factor, _) in vocabulary.multiples.items():
        sequences[name] = "S", factor
    typed = parse_statement(text, sequences, values)
    if not typed.relations:
        raise SmoothintError(f"{quoted(text)} states nothing: it needs <, <=, >, >=, = or !=")
    trees = [_in_capital_n(side, typed.index or "N") for side in typed.sides]
    if "n" not in values:  # as in |a_n| <= 2/N, where both letters mean the one variable
        trees = [_in_capital_n(tree, "n") for tree in trees]
    bounds = [bound for bound in (typed.first, typed.last) if bound is not None]
    names = set().union(*(tree.free_names() for tree in (*trees, *bounds)))
    if unknown := sorted(names - {"N", "inf", "total", *values, *NAMED_CONSTANTS}):
        hint = ": Euler's constant is EulerGamma" if unknown[0] == "gamma" else ""
        raise SmoothintError(f"unknown name {quoted(unknown[0])} in the statement{hint}")
    first, last = _range(Reader(values, None), typed.first, typed.last, start, stop, family)
    reader = _StatementReader(values, "N", family, sequences, first)
    sides = [reader.read(tree) for tree in trees]
    links = tuple(
        Link(trees[k], relation, trees[k + 1], sides[k], sides[k + 1])
        for k, relation in enumerate(typed.relations)
    )
    operations = {node.op for tree in trees for node in tree.walk()}
    names |= {name for op, (_, name) in vocabulary.multiples.items() if op in operations}
    own = dict(family.parameters).keys()
    uses_family = bool(operations & sequences.keys() or names & {"total", *own})
    used = tuple((k, v) for k, v in values.items() if k in names or (uses_family and k in own))
    return Statement(links, first, last, family, uses_family, used)


def _range(
    reader: Reader,
    typed_first: Node | None,
    typed_last: Node | None,
    start: int | None,
    stop: int | None,
    family: Family,
) -> tuple[int, int | None]:
    firsts, lasts = [start] * (start is not None), [stop] * (stop is not None)
    if typed_first is not None:
        firsts.append(
            inputs.index(reader.constant(typed_first), "the start", -limits.MAX_EARLY_TERMS)
        )
    if typed_last is not None:
        lasts.append(inputs.index(reader.constant(typed_last), "the end of the range"))
    first = max((n for n in firsts if n is not None), default=max(family.first_index, 1))
    last = min((n for n in lasts if n is not None), default=None)
    if last is not None and last < first:
        raise SmoothintError(f"the end of the range must be at least {first}")
    return first, last


def _in_capital_n(node: Node, index: str) -> Node:
    """The statement with its variable called N, as it is in the verdict."""
    if index == "N":
        return node
    if node.op == "name" and node.text == "N" and index != "n":
        raise SmoothintError(f"the statement runs over {index}, so it cannot also hold N")
    if node.op == "name":
        return replace(node, text="N") if node.text == index else node
    is_bound = [node.op == "sum" and node.text == index and k == 0 for k in range(len(node.args))]
    renamed = (
        x if bound else _in_capital_n(x, index)
        for x, bound in zip(node.args, is_bound, strict=True)
    )
    return replace(node, args=tuple(renamed))


@dataclass(frozen=True)
class _StatementReader(Reader):
    family: Family
    sequences: Mapping[str, tuple[Kind, Expr]]
    first: int

    def read(self, node: Node) -> Expression:
        if (node.op, node.text) == ("name", "total") and "total" not in self.values:
            return _total(self.family)
        if node.op in self.sequences:
            kind, factor = self.sequences[node.op]
            value = self._sequence(node, kind, self.family, node.args[0])
            if isinstance(value, Constant):
                return Constant(value.value * factor)
            return value if factor == 1 else value * factor
        if node.op == "sum":
            return self._sum(node)
        if node.op == "harmonic" and _is_index(line_of(self.read(node.args[0]))):
            order = self.constant(node.args[1]) if node.args[1:] else S.One
            return self._sequence(node, "S", family_of(N**-order, f"1/n^({order})"), node.args[0])
        return super().read(node)

    def _line(self, node: Node, index: Node) -> tuple[int, int] | None:
        """(m, k) of an index m·N + k; None for infinity."""
        if (index.op, index.text) == ("name", "inf"):
            return None
        line, most = line_of(self.read(index)), limits.MAX_SHIFT
        if line and line[0] == 0:
            return 0, inputs.index(
                line[1], f"the index in {quoted(node.source)}", -limits.MAX_EARLY_TERMS
            )
        if line and _is_index(line):
            return int(line[0]), int(line[1])
        raise SmoothintError(
            f"cannot use {quoted(node.source)}: the index must be m*N + k, "
            f"with whole m from 0 to {most} and k within ±{most}"
        )

    def _sequence(self, node: Node, kind: Kind, family: Family, index: Node) -> Expression:
        line = self._line(node, index)
        if line is None and kind == "a":
            raise SmoothintError(f"cannot use {quoted(node.source)}: a has no infinite index")
        if line is None:
            total = _total(family)
            return total if kind == "S" else Constant(S.Zero)
        return _at_line(kind, family, *line)

    def _sum(self, node: Node) -> Expression:
        body, lower, upper = node.args
        if node.text != "N" and "N" in body.free_names():
            raise SmoothintError(f"cannot use {quoted(node.source)}: its terms depend on N")
        low, high = self._line(node, lower), self._line(node, upper)
        if low is None:
            raise SmoothintError(f"cannot use {quoted(node.source)}: it starts at infinity")
        first = low[0] * self.first + low[1]
        if high is not None and (high[0] < low[0] or high[0] * self.first + high[1] < first - 1):
            raise SmoothintError(f"cannot use {quoted(node.source)}: it ends before it starts")
        if any(part.op in self.sequences or part.op == "sum" for part in body.walk()):
            raise SmoothintError(f"cannot use {quoted(node.source)}: its terms hold a sum or a_n")
        family = family_of(Reader(self.values, node.text).read(body), body.source, first)
        if high is None:
            return _at_line("tail", family, low[0], low[1] - 1)
        head = _at_line("S", family, *high)
        return head - _at_line("S", family, low[0], low[1] - 1) if low[0] else head


def _is_index(line: tuple[Expr, Expr] | None) -> bool:
    most = limits.MAX_SHIFT
    return bool(line and all(x.is_Integer for x in line) and 0 < line[0] <= most >= abs(line[1]))


def _total(family: Family) -> Expression:
    require_convergent(family)
    return Constant(constant_part(family))


def _at_line(kind: Kind, family: Family, step: int, shift: int) -> Expression:
    if step:
        return Series(kind, family, shift, step)
    try:
        return Constant(Series(kind, family).exact_at(shift))
    except Undefined as error:
        raise SmoothintError(
            f"{error} has no value: the sums start at {family.first_index}"
        ) from None
