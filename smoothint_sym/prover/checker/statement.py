"""Reading a typed inequality, chain or identity in N."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, S

from smoothint_sym import limits, printing
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import inputs
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.functions import is_sequence
from smoothint_sym.language.node import Node, named
from smoothint_sym.language.reading import NAMED_CONSTANTS, Reader
from smoothint_sym.language.syntax import StatementText, parse_statement
from smoothint_sym.language.where import with_sequences
from smoothint_sym.prover.checker.reader import Guards, StatementReader, TypedTerm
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

    @property
    def is_recurrent(self) -> bool:
        """Whether it is an identity that a recurrence serves better than expansions do."""
        if self.relation != "=":
            return False
        has_sequence = any(map(is_sequence, (*self.left_tree.walk(), *self.right_tree.walk())))
        return has_sequence or any(part.is_added_up for part in self.margin.walk())


@dataclass(frozen=True)
class Statement:
    """A chain of relations, claimed for N from ``first`` to ``last`` (None for no end)."""

    links: tuple[Link, ...]
    first: int
    last: int | None
    family: Family
    uses_family: bool
    values: tuple[tuple[str, Expr], ...]  # those that were put in for a name
    sides: list[Node] = field(compare=False)
    relations: list[str] = field(compare=False)
    reader: StatementReader = field(compare=False)  # the one that read the sides

    @property
    def guards(self) -> Guards:
        return self.reader.guards

    @property
    def text(self) -> str:
        """The chain as it was understood, in the notation of the markup."""
        return chain_text(self.sides, self.relations)

    @property
    def holds_n(self) -> bool:
        """Whether N occurs. If it does not, the statement is a single fact about constants."""
        return _holds_n(self.sides)


def _holds_n(sides: list[Node]) -> bool:
    return any("N" in side.free_names() for side in sides)


def chain_text(sides: list[Node], relations: Iterable[str]) -> str:
    pairs = zip(relations, sides[1:], strict=True)
    rest = (
        f" {_RELATIONS.get(relation, relation)} {printing.statement_text(side)}"
        for relation, side in pairs
    )
    return printing.statement_text(sides[0]) + "".join(rest)


@dataclass(frozen=True)
class Vocabulary:
    """What the names in a statement stand for, besides a, S, tail and total."""

    family: Family
    values: Mapping[str, Expr] = field(default_factory=dict)
    # Further names for a multiple of S, each with its factor and the value that this depends on.
    multiples: Mapping[str, tuple[Expr, str]] = field(default_factory=dict)
    # Names for a node of the tree, such as the constant that is sought.
    nodes: Mapping[str, Expression] = field(default_factory=dict)


@dataclass(frozen=True)
class Syntax:
    """A statement as it was typed, with its variable called N and its range worked out."""

    sides: list[Node]
    relations: list[str]
    first: int
    last: int | None
    vocabulary: Vocabulary
    names: frozenset[str]  # all that occur in the sides and in the range

    @property
    def text(self) -> str:
        return chain_text(self.sides, self.relations)

    @property
    def holds_n(self) -> bool:
        return _holds_n(self.sides)

    @property
    def operations(self) -> set[str]:
        return {node.op for side in self.sides for node in side.walk()}

    @property
    def uses_family(self) -> bool:
        family = self.vocabulary.family
        shared = self.names.intersection(dict(family.parameters))
        if shared and family.where:  # a parameter may belong to a recurrence alone
            shared &= family.syntax.term.free_names()
        is_named = self.operations & _sequences(self.vocabulary).keys() or "total" in self.names
        return bool(is_named or shared)

    @property
    def values(self) -> tuple[tuple[str, Expr], ...]:
        """Each name that matters and was given a value, with that value."""
        used = set(self.names)
        used |= {
            name for op, (_, name) in self.vocabulary.multiples.items() if op in self.operations
        }
        used |= dict(self.vocabulary.family.parameters).keys() if self.uses_family else set()
        return tuple(item for item in _values(self.vocabulary).items() if item[0] in used)

    @property
    def free_names(self) -> list[str]:
        """The names that were given neither a value nor a range."""
        vocabulary = self.vocabulary
        names = self.names.union(vocabulary.family.free_parameters * self.uses_family)
        known = {"N", "inf", "total", *_values(vocabulary), *vocabulary.nodes, *NAMED_CONSTANTS}
        return sorted(names - known)

    def require_values(self) -> None:
        if self.free_names:
            raise SmoothintError(
                f"this needs a value for {', '.join(map(quoted, self.free_names))}"
            )

    def reader(self) -> StatementReader:
        """A reader for the sides and their parts."""
        vocabulary = self.vocabulary
        family = replace(vocabulary.family, ranges=())
        return StatementReader(
            _values(vocabulary), "N", family, _sequences(vocabulary), self.first, vocabulary.nodes
        )

    def unread(self) -> Statement:
        """The statement with its text, its range and its names, but without links."""
        return Statement(
            (),
            self.first,
            self.last,
            self.vocabulary.family,
            self.uses_family,
            self.values,
            self.sides,
            self.relations,
            self.reader(),
        )

    def statement(self) -> Statement:
        unread, trees = self.unread(), self.sides
        sides = [unread.reader.read(tree) for tree in trees]
        links = tuple(
            Link(trees[k], relation, trees[k + 1], sides[k], sides[k + 1])
            for k, relation in enumerate(self.relations)
        )
        if self.uses_family and any(map(_is_symbolic, _parameters(unread.family).values())):
            _note_typed_term(unread.reader)
        return replace(unread, links=links)


def read_statement(
    text: str, vocabulary: Vocabulary, start: int | None = None, stop: int | None = None
) -> Statement:
    """The range is the one in the text, cut down to any ``start`` and ``stop`` given."""
    syntax = statement_syntax(text, vocabulary, start, stop)
    syntax.require_values()
    return syntax.statement()


def statement_syntax(
    text: str, vocabulary: Vocabulary, start: int | None = None, stop: int | None = None
) -> Syntax:
    syntax = _syntax(text, vocabulary, start, stop)
    if not syntax.relations:
        raise SmoothintError(f"{quoted(text)} states nothing: it needs <, <=, >, >=, = or !=")
    return syntax


def expression_syntax(text: str, vocabulary: Vocabulary, first: int | None = None) -> Syntax:
    syntax = _syntax(text, vocabulary, first, None)
    if syntax.relations:
        raise SmoothintError(f"{quoted(text)} is a statement, not an expression: check decides it")
    return syntax


def _syntax(text: str, vocabulary: Vocabulary, start: int | None, stop: int | None) -> Syntax:
    if not isinstance(text, str):
        raise SmoothintError(f"a statement is text, not {type(text).__name__}")
    values, family = _values(vocabulary), vocabulary.family
    declared = {*values, *vocabulary.nodes, *family.free_parameters}
    _require_distinct_names(text, vocabulary)
    own = family.sequences
    typed = parse_statement(text, {*_sequences(vocabulary), *own}, {*declared, *own})
    sides = [_in_capital_n(with_sequences(side, own), typed.index or "N") for side in typed.sides]
    if "n" not in values:  # as in |a_n| <= 2/N, where both letters mean the one variable
        sides = [_in_capital_n(side, "n") for side in sides]
    bounds = [bound for bound in (typed.first, typed.last) if bound is not None]
    names = frozenset().union(*(tree.free_names() for tree in (*sides, *bounds)))
    if "gamma" in names - declared:
        raise SmoothintError(
            "unknown name 'gamma' in the statement: Euler's constant is EulerGamma"
        )
    first, last = _range(Reader(values, None), typed, start, stop, family)
    syntax = Syntax(sides, typed.relations, first, last, vocabulary, names)
    for op, (_, name) in vocabulary.multiples.items():
        if op in syntax.operations and name in vocabulary.nodes:
            raise SmoothintError(f"{op}(N) depends on the constant sought: give it another name")
    return syntax


def _in_capital_n(side: Node, variable: str) -> Node:
    """The side with its variable called N, as it is in the verdict."""
    if variable not in ("N", "n") and "N" in side.free_names():
        raise SmoothintError(f"the statement runs over {variable}, so it cannot also hold N")
    return side if variable == "N" else side.substituted(variable, named("N"))


def _values(vocabulary: Vocabulary) -> dict[str, Expr]:
    values = {**vocabulary.values, **dict(vocabulary.family.parameters)}
    return {name: value for name, value in values.items() if name not in vocabulary.nodes}


def _sequences(vocabulary: Vocabulary) -> dict[str, tuple[Kind, Expr]]:
    sequences = dict(_SEQUENCES)
    for name, (factor, _) in vocabulary.multiples.items():
        sequences[name] = "S", factor
    return {name: meaning for name, meaning in sequences.items() if name not in vocabulary.nodes}


def _require_distinct_names(text: str, vocabulary: Vocabulary) -> None:
    for name in sorted(vocabulary.nodes.keys() & {*_SEQUENCES, *vocabulary.multiples}):
        if re.search(rf"\b{name}\s*(?:[(\[{{_\u2080-\u209c]|\\left)", text):
            raise SmoothintError(f"{name} is a sequence here: give the constant another name")


def _parameters(family: Family) -> dict[str, Expr]:
    return {name: sympy.Symbol(name) for name in family.free_parameters} | dict(family.parameters)


def _is_symbolic(value: Expr) -> bool:
    return bool(value.free_symbols)


def _note_typed_term(reader: StatementReader) -> None:
    """Add the family's own term, and the constants in it, to the reader's guards."""
    family, values = reader.family, _parameters(reader.family)
    text = family.syntax
    tree = replace(reader, values=values, index=text.index or "n").read(text.term)
    reader.guards.terms[TypedTerm(tree, family)] = None


def _range(
    reader: Reader, typed: StatementText, start: int | None, stop: int | None, family: Family
) -> tuple[int, int | None]:
    def end(bound: Node | None, name: str, least: int) -> int | None:
        if bound is None:
            return None
        if (value := reader.constant(bound)).free_symbols:
            raise SmoothintError("the range of N cannot depend on a name without a single value")
        return inputs.index(value, name, least)

    firsts = start, end(typed.first, "the start", -limits.MAX_EARLY_TERMS)
    lasts = stop, end(typed.last, "the end of the range", 0)
    first = max((n for n in firsts if n is not None), default=max(family.first_index, 1))
    last = min((n for n in lasts if n is not None), default=None)
    if last is not None and last < first:
        raise SmoothintError(f"the end of the range must be at least {first}")
    return first, last
