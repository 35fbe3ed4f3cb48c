"""Reading a typed inequality, chain or identity in N."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import inputs
from smoothint_sym.language.display import tree_text
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.node import Node
from smoothint_sym.language.reading import NAMED_CONSTANTS, Reader
from smoothint_sym.language.syntax import parse_statement
from smoothint_sym.prover.checker.sequences import StatementReader
from smoothint_sym.prover.series_nodes import Kind
from smoothint_sym.series.family import Family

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
    # Names for a node of the tree, such as the constant that is sought.
    nodes: Mapping[str, Expression] = field(default_factory=dict)


def read_statement(
    text: str, vocabulary: Vocabulary, start: int | None = None, stop: int | None = None
) -> Statement:
    """The range is the one in the text, cut down to any ``start`` and ``stop`` given."""
    if not isinstance(text, str):
        raise SmoothintError(f"a statement is text, not {type(text).__name__}")
    family = vocabulary.family
    values = {**vocabulary.values, **dict(family.parameters)}
    values = {name: value for name, value in values.items() if name not in vocabulary.nodes}
    declared = {*values, *vocabulary.nodes}
    sequences = dict(_SEQUENCES)
    for name, (factor, _) in vocabulary.multiples.items():
        sequences[name] = "S", factor
    for name in sequences.keys() & vocabulary.nodes.keys():
        if re.search(rf"\b{name}\s*(?:[(\[{{_\u2080-\u209c]|\\left)", text):
            raise SmoothintError(f"{name} is a sequence here: give the constant another name")
        del sequences[name]
    typed = parse_statement(text, sequences, declared)
    if not typed.relations:
        raise SmoothintError(f"{quoted(text)} states nothing: it needs <, <=, >, >=, = or !=")
    trees = [_in_capital_n(side, typed.index or "N") for side in typed.sides]
    if "n" not in values:  # as in |a_n| <= 2/N, where both letters mean the one variable
        trees = [_in_capital_n(tree, "n") for tree in trees]
    bounds = [bound for bound in (typed.first, typed.last) if bound is not None]
    names = set().union(*(tree.free_names() for tree in (*trees, *bounds)))
    if unknown := sorted(names - {"N", "inf", "total", *declared, *NAMED_CONSTANTS}):
        hint = ": Euler's constant is EulerGamma" if unknown[0] == "gamma" else ""
        raise SmoothintError(f"unknown name {quoted(unknown[0])} in the statement{hint}")
    first, last = _range(Reader(values, None), typed.first, typed.last, start, stop, family)
    reader = _NodeReader(values, "N", family, sequences, first, vocabulary.nodes)
    sides = [reader.read(tree) for tree in trees]
    links = tuple(
        Link(trees[k], relation, trees[k + 1], sides[k], sides[k + 1])
        for k, relation in enumerate(typed.relations)
    )
    operations = {node.op for tree in trees for node in tree.walk()}
    names |= {name for op, (_, name) in vocabulary.multiples.items() if op in operations}
    if hidden := [
        op
        for op, (_, name) in vocabulary.multiples.items()
        if op in operations and name in vocabulary.nodes
    ]:
        raise SmoothintError(f"{hidden[0]}(N) depends on the constant sought: give it another name")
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
class _NodeReader(StatementReader):
    """Also reads the names that stand for a node, which no index and no sum may hold."""

    nodes: Mapping[str, Expression]

    def read(self, node: Node) -> Expression:
        if node.op == "name" and node.text in self.nodes:
            return self.nodes[node.text]
        is_sequence = node.op in ("sum", *self.sequences)
        if is_sequence and (inside := sorted(self.nodes.keys() & node.free_names())):
            raise SmoothintError(f"cannot use {quoted(node.source)}: take {inside[0]} out of it")
        return super().read(node)
