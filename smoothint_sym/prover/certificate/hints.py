"""What the rest of the package knows about the series of a statement.

The premise is offered only where exact arithmetic shows it to be true. A closed form of the
partial sums is only a guess, which Coq checks by induction.
"""

from collections.abc import Iterator
from dataclasses import replace

import sympy

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language.expression import Sum
from smoothint_sym.language.node import Node
from smoothint_sym.language.reading import Reader, read_constant
from smoothint_sym.language.syntax import parse
from smoothint_sym.prover.certificate.notation import NamedSeries
from smoothint_sym.prover.certificate.replay.claims import Claim, relation
from smoothint_sym.prover.certificate.replay.syntax import Expr, call, partial_sum
from smoothint_sym.prover.certificate.search.context import Hints
from smoothint_sym.prover.certificate.translation import Translator
from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.series.family import Family, constant_part, family_of

_VARYING = {"a", "S", "I", "tail", "sum"}


class StatementHints(Hints):
    """Answers the search's questions from the families that a statement holds."""

    def __init__(self, statement: Statement, translator: Translator) -> None:
        self._statement, self._translator = statement, translator

    @cached_property
    def _families(self) -> dict[NamedSeries, Family]:
        names, values = self._translator.names, self._translator.values
        found = {names.family: self._statement.family} if names.family else {}
        for series, (body, index) in names.written.items():
            found[series] = family_of(Reader(values, index).read(body), body.source, series.first)
        return found

    def remainder(self, term: Expr) -> Expr | None:
        for series, family in self._families.items():
            with suppress_undecided(SmoothintError):
                trees = [x.remainder_tree for x in family.terms] if series.term == term else []
                if trees and all(trees):
                    text = Sum(tuple(filter(None, trees))).text("N")
                    return Translator({}, "N", series.first + 1).expr(parse(text))
        return None

    def named_total(self) -> Claim | None:
        for series, family in self._families.items():
            total = call("Lim", partial_sum(series.term, series.first))
            with suppress_undecided(SmoothintError):
                for value in self._spellings(constant_part(family)) if family.converges else ():
                    if value != total:
                        return relation(total, "Eq", value)
        return None

    def _spellings(self, exact: sympy.Expr) -> Iterator[Expr]:
        """A constant as the statement spells it, and then as the package does."""
        sides = [x for link in self._statement.links for x in (link.left_tree, link.right_tree)]
        for node in (part for side in sides for part in _constants(side)):
            with suppress_undecided(SmoothintError):
                with LOCK:
                    is_equal = is_zero(read_constant(node, self._translator.values) - exact)
                if is_equal:
                    yield self._translator.expr(node)
        yield self._translator.constant(exact)


def _constants(side: Node) -> Iterator[Node]:
    """The constant parts of a side, each with either sign.

    The constants of one sum or product also count together.
    """

    def is_constant(node: Node) -> bool:
        varies = any(part.op in _VARYING for part in node.walk())
        return not varies and not node.free_names() & {"N", "total"}

    for node in side.walk():
        fixed = tuple(filter(is_constant, node.args))
        groups = [fixed[:count] for count in range(len(fixed), 1, -1) if node.op in ("+", "*")]
        for part in [*[node] * is_constant(node), *(replace(node, args=x) for x in groups)]:
            yield part
            yield part.args[0] if part.op == "neg" else Node("neg", (part,), part.source)
