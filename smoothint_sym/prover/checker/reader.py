"""The meaning of what only a statement may hold: a, S, tail, total, and sums written out.

A written sum becomes a partial sum or a tail of a family wherever it can, since those have
expansions. Any other stays a BoundSum.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.errors import (
    DivergentError,
    SmoothintError,
    UndecidedError,
    quoted,
    suppress_undecided,
)
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic
from smoothint_sym.language import expression as e
from smoothint_sym.language.functions import EXP, FLOOR
from smoothint_sym.language.functions.sequences import is_whole
from smoothint_sym.language.node import BINDERS, Node, as_exponential, factors_in, named, negative
from smoothint_sym.language.reading import Reader
from smoothint_sym.prover.asymptotic.limit import is_infinite, limit_of, limit_text
from smoothint_sym.prover.bound_sums import BoundSum, BoundTerm
from smoothint_sym.prover.checker.indices import (
    is_line,
    refusal,
    sequence_at,
    whole_index,
)
from smoothint_sym.prover.checker.inner_sums import by_formulas, in_closed_form
from smoothint_sym.prover.checker.products import closed_product
from smoothint_sym.prover.checker.separable_sums import Inseparable, Separation
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import Kind
from smoothint_sym.series.family import Family, constant_part, family_of

_EARLY_VALUES = 10  # a sum such as one from 3 to N - 2 has no value at the first N


class TypedTerm(NamedTuple):
    """The term of a family with parameters as it was typed, before anything in it cancels."""

    tree: e.Expression
    family: Family


@dataclass
class Guards:
    """The parts of a statement that hold a parameter and may have cancelled in its tree.

    The statement has a value only where each of them has one.
    """

    constants: dict[Expr, None] = field(default_factory=dict)  # a set, in the order of reading
    terms: dict[TypedTerm, None] = field(default_factory=dict)


class Place(Enum):
    """What is being read."""

    SIDE = auto()
    FAMILY_TERM = auto()  # an inner sum has to be given a closed form
    BOUND_TERM = auto()  # its first index is not known, so an inner sum stays as it is


@dataclass(frozen=True)
class StatementReader(Reader):
    """Reads a side of a statement, or the term of a sum in it."""

    family: Family
    multiples: Mapping[str, tuple[Kind, Expr]]  # each sequence's quantity, and its factor
    first: int  # the least value of the index
    nodes: Mapping[str, e.Expression] = field(default_factory=dict)  # names that stand for a tree
    guards: Guards = field(default_factory=Guards)
    place: Place = Place.SIDE

    def read(self, node: Node) -> e.Expression:
        found = self._read(node)
        if isinstance(found, e.Constant) and found.symbols and not found.value.is_Symbol:
            self.guards.constants[found.value] = None
        return found

    def _read(self, node: Node) -> e.Expression:
        if node.op == "name" and node.text in self.nodes:
            return self.nodes[node.text]
        if (node.op, node.text) == ("name", "total") and "total" not in self.values:
            return sequence_at(node, "S", self.family, None)
        if node.op in ("sum", "prod", *self.multiples):
            if inside := sorted(self.nodes.keys() & node.free_names()):
                raise SmoothintError(
                    f"cannot use {quoted(node.source)}: take {inside[0]} out of it"
                )
            return self._sequence(node) if node.op in self.multiples else self._written(node)
        if node.op == "limit":
            if is_infinite(value := self.limit(node)):
                raise DivergentError(f"{quoted(node.source)} is {limit_text(value)}")
            return e.Constant(value)
        if node.op in ("O", "o"):
            raise refusal(node, "an order belongs in a statement such as f = g + O(h)")
        if node.op == "harmonic" and self.place is Place.SIDE:
            return self._harmonic(node) or super().read(node)
        return super().read(node)

    def for_large_n(self) -> "StatementReader":
        """The same reader, to which the first few N do not matter."""
        return replace(self, first=max(self.first, self.family.first_index) + _EARLY_VALUES)

    def limit_body(self, node: Node) -> e.Expression:
        """The expression under a limit, as a tree in the limit's own index."""
        if self.index in node.free_names():
            raise refusal(node, f"a limit cannot depend on {self.index}")
        body = node.args[0].substituted(node.text, named("N"))
        return replace(self.for_large_n(), index="N", place=Place.SIDE).read(body)

    def limit(self, node: Node) -> Expr:
        """The exact value of a limit, which may be ±∞."""
        if (body := self.limit_body(node)).symbols:
            raise refusal(node, "a limit with a parameter can only be compared with constants")
        return limit_of(body)

    def _end(self, index: Node) -> e.Expression | None:
        """An index, or None for infinity."""
        return None if index.is_infinity else self.read(index)

    def _sequence(self, node: Node) -> e.Expression:
        kind, factor = self.multiples[node.op]
        value = sequence_at(node, kind, self.family, self._end(node.args[0]))
        return value if factor == 1 else arithmetic.multiplied(value, e.Constant(factor))

    def _harmonic(self, node: Node) -> e.Expression | None:
        """A harmonic number as a partial sum. At order 1, ψ serves where the index is no line."""
        index, has_order = self.read(node.args[0]), len(node.args) > 1
        if has_order and self.index in node.args[1].free_names():
            return None
        if not (is_line(index) or (has_order and e.line_of(index) is None and is_whole(index))):
            return None
        order = self.constant(node.args[1]) if has_order else S.One
        return sequence_at(node, "S", family_of(e.N**-order, f"1/n^({order})"), index)

    def _written(self, node: Node) -> e.Expression:
        """A sum or a product with its limits."""
        lower, upper = map(self._end, node.args[1:])
        if lower is None:
            raise refusal(node, "it starts at infinity")
        for end in (lower, upper):
            if end is not None and (names := [x for x in end.symbols if not x.is_Dummy]):
                name = min(map(str, names))
                advice = f"write N for {name} if it is the variable, or give it a value"
                raise refusal(node, f"a limit holds {name}, which is not whole: {advice}")
        convert = self._product if node.op == "prod" else self._sum
        if self.place is not Place.BOUND_TERM and (found := convert(node, lower, upper)):
            return found
        if self.place is Place.SIDE and upper and (found := self._without_parameters(node)):
            return found
        term = _Term(self, node)
        self.guards.constants.update(dict.fromkeys(term.guards()))
        return BoundSum(term, lower, upper, node.op == "prod")

    def _without_parameters(self, node: Node) -> e.Expression | None:
        """A finite sum with the factors that hold only parameters taken out, if it has some."""
        body, indices = node.args[0], {node.text, self.index}
        factors = factors_in(body) if node.op == "sum" else []
        outside = [x for x in factors if not x.free_names() & indices and self.read(x).symbols]
        if not outside:
            return None
        inside = Node("*", tuple(x for x in factors if x not in outside), body.source)
        rest = replace(node, args=(inside, *node.args[1:]))
        return arithmetic.multiplied(*map(self.read, (*outside, rest)))

    def _holds_index(self, node: Node) -> bool:
        """Whether the term of this sum or product depends on the index being read."""
        return self.index != node.text and self.index in node.args[0].free_names()

    def _product(
        self, node: Node, lower: e.Expression, upper: e.Expression | None
    ) -> e.Expression | None:
        """The product by Γ, or else as the exponential of a sum if its factors are positive."""
        closed = None
        if upper and not self._holds_index(node) and self._runs_upwards(lower, upper):
            first = whole_index(node, lower.exact_at(self.first))
            factor = self._term_reader(node.text, first).read(node.args[0])
            closed = closed_product(factor, first, lower, upper)
            if self.place is Place.FAMILY_TERM or factor.symbols:
                return closed
        with suppress_undecided(SmoothintError):
            (of_logarithms,) = as_exponential(node).args
            if (total := self._sum(of_logarithms, lower, upper)) and not total.symbols:
                return EXP(total)
        return closed

    def _sum(
        self, node: Node, lower: e.Expression, upper: e.Expression | None
    ) -> e.Expression | None:
        """The sum by partial sums and tails of families, or None if it cannot be so written."""
        body, found = node.args[0], None
        if not self._holds_index(node):
            found = self._plain_sum(node, body, lower, upper)
        elif not any(part.op in BINDERS for part in body.walk()):
            in_n = node.substituted(self.index or "N", named("N"))
            with suppress_undecided(SmoothintError):  # a part may lack a value that the whole has
                found = replace(self, index="N")._separated_sum(in_n, lower, upper)
        return in_closed_form(found) if found and self.place is Place.FAMILY_TERM else found

    def _separated_sum(
        self, node: Node, lower: e.Expression, upper: e.Expression | None
    ) -> e.Expression | None:
        """A sum whose term holds N, if that splits into products of a part in N and one in k."""
        body, separation = node.args[0], Separation(self.values, node.text, self.first)
        try:
            # Fractions that diverge alone may converge together: their logarithms then cancel.
            converges = upper is None and separation.falls_like_a_square(body)
            parts = list(separation.parts(body, converges))
        except Inseparable:
            return None
        sums = []
        for outside, term, m in parts:
            ends = lower + e.N * m, upper and upper + e.N * m  # of the new index k + m·N
            if (total := self._plain_sum(node, term, *ends, may_diverge=converges)) is None:
                return None
            sums.append(arithmetic.multiplied(*map(self.read, outside), total))
        return arithmetic.added(*sums)

    def _runs_upwards(self, lower: e.Expression, upper: e.Expression | None) -> bool:
        """Whether the lower limit is whole, never falls, and never passes the upper one."""
        if not all(is_whole(end) for end in (lower, upper) if end):
            return False
        rules = [lower - lower.exact_at(self.first)] + ([upper - lower + 1] if upper else [])
        return all(first_exception(rule, (0, 1), self.first) is None for rule in rules)

    def _plain_sum(
        self,
        node: Node,
        body: Node,
        lower: e.Expression,
        upper: e.Expression | None,
        may_diverge: bool = False,
    ) -> e.Expression | None:
        """The sum of a term without N, as a difference of partial sums of one family."""
        if upper and not is_whole(upper):
            upper = FLOOR(upper)
        if upper and (line := e.line_of(lower)) and sign(line[0]) < 0:  # then -k runs upwards
            body = body.substituted(node.text, negative(named(node.text)))
            lower, upper = arithmetic.negated(upper), arithmetic.negated(lower)
        if not self._runs_upwards(lower, upper):
            return None
        first = whole_index(node, lower.exact_at(self.first))
        if (family := self._family_of(node, body, first, upper is None)) is None:
            return None
        before = arithmetic.added(lower, e.Constant(S.NegativeOne))
        if upper is None and may_diverge and not family.converges:
            return e.Constant(constant_part(family)) - sequence_at(node, "S", family, before)
        if upper is None:
            return sequence_at(node, "tail", family, before)
        with suppress_undecided(SmoothintError):  # a limit beyond those of a sequence's index
            head = sequence_at(node, "S", family, upper)
            is_fixed = isinstance(lower, e.Constant)
            return head if is_fixed else head - sequence_at(node, "S", family, before)
        return None

    def _family_of(self, node: Node, body: Node, first: int, is_endless: bool) -> Family | None:
        """The family with this term. A finite sum need not have one: it can be added up."""
        typed = self._term_reader(node.text, first).read(body)
        if (term := by_formulas(typed, first)) is None:
            return None
        with suppress_undecided(SmoothintError) as attempt:
            family = family_of(term, term.text(), first)
            if term.symbols:
                self.guards.terms[TypedTerm(term, family)] = None
            return family
        if is_endless and attempt.error:
            raise attempt.error
        return None

    def _term_reader(self, index: str, first: int) -> "StatementReader":
        values = {**self.values, self.index or "N": S.Zero}  # what is left of it cancels
        return replace(self, values=values, index=index, first=first, place=Place.FAMILY_TERM)


@dataclass(frozen=True, eq=False)
class _Term(BoundTerm):
    """The term of a BoundSum as syntax, which is read anew for each value of N."""

    reader: StatementReader
    node: Node  # the whole sum

    @property
    def written(self) -> tuple[Node, StatementReader]:
        return self.node, self.reader

    @property
    def body(self) -> Node:
        return self.node.args[0]

    @property
    def name(self) -> str:
        return self.node.text

    @property
    def index(self) -> Expr:
        return _index_symbol(self.name)

    @cached_property
    def _outer(self) -> str | None:
        """The name of N here, if the term holds it."""
        name = self.reader.index
        return name if name != self.name and name in self.body.free_names() else None

    def at(self, n: int) -> e.Expression:
        return _term_at(self, n if self._outer else 0)

    def symbolic(self, n: Expr) -> Expr:
        outer = _index_symbol(self._outer or "")
        return self.read(outer, Guards()).symbolic(self.index).xreplace({outer: n})

    def guards(self) -> list[Expr]:
        """The constants in the term that hold parameters. Raises if the term cannot be read."""
        self.read(_index_symbol(self._outer or ""), found := Guards())
        return [constant for constant in found.constants if not constant.atoms(sympy.Dummy)]

    def read(self, n: Expr, guards: Guards) -> e.Expression:
        values = {**self.reader.values, self._outer or "": n}
        reader = replace(self.reader, values=values, index=self.name, place=Place.BOUND_TERM)
        return replace(reader, guards=guards).read(self.body)

    @cached_property
    def _key(self) -> tuple[object, ...]:
        reader = self.reader
        meanings = tuple(reader.values.items()), tuple(reader.multiples.items())
        return self.node, reader.index, reader.family.key, meanings

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Term) and self._key == other._key


@lru_cache(maxsize=1024)
def _term_at(term: _Term, n: int) -> e.Expression:
    try:
        return term.read(sympy.Integer(n), Guards())
    except UndecidedError:
        raise
    except SmoothintError as error:  # it was read with a symbol for N, so this N is the cause
        raise e.Undefined(f"a term ({error})") from None


def _index_symbol(name: str) -> Expr:
    return sympy.Dummy(name, dummy_index=0, integer=True)
