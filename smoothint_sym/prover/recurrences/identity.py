"""Proving an identity for all N, by a recurrence for the difference and by its first zeros."""

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Expr

from smoothint_sym.deadline import Deadline, checkpoint
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.language.expression import Expression, line_of
from smoothint_sym.language.functions import is_sequence
from smoothint_sym.language.node import Node
from smoothint_sym.language.reading import Reader
from smoothint_sym.prover.recurrences.closure import Closure, closure_of
from smoothint_sym.prover.recurrences.rounding import rounding_verdict
from smoothint_sym.prover.recurrences.scope import Knowledge, Scope, SideReader
from smoothint_sym.prover.recurrences.sectors import Sector, on_residue_classes
from smoothint_sym.prover.recurrences.sums import form_at, form_in
from smoothint_sym.prover.recurrences.wording import Step, steps_of
from smoothint_sym.prover.scan import sign_at
from smoothint_sym.summation.binet import is_zero_by_roots
from smoothint_sym.summation.relations import Unsupported

_FIRST_VALUES = 6  # most false identities fail at once, before any algebra is needed
_MAX_FIXED_END = 3000
_SPARE_VALUES = 2  # beyond those that the proof needs: they would expose a wrong recurrence


class Proof(NamedTuple):
    """The lines of a proof, or the least N at which the sides differ or one has no value."""

    steps: tuple[Step, ...] = ()
    failure: int | None = None


def prove_identity(
    sides: tuple[Node, Node], margin: Expression, reader: SideReader, first: int, deadline: Deadline
) -> Proof | None:
    """The verdict on an identity for all N >= first, or None if this method gives none.

    ``margin`` is the tree of the difference of the ``sides``. With parameters the identity is
    proved wherever both have a value, and a failure is an N at which they are different rational
    functions. The time running out raises TimeLimitError.
    """
    difference = difference_of(*sides)
    with LOCK, deadline.enforced(), suppress_undecided(SmoothintError):
        knowledge = Knowledge(reader, frozenset(_whole_names(difference, reader)))

        def first_failure(indices: range) -> int | None:
            failures = (n for n in indices if not is_zero_at(n, margin, difference, knowledge))
            return next(failures, None)

        glanced = max(first + _FIRST_VALUES, *_fixed_ends(difference), 0)
        if (failure := first_failure(range(first, glanced))) is not None:
            return Proof(failure=failure)
        if found := rounding_verdict(sides, reader, first):
            return Proof(found[0]) if found[1] is None else Proof(failure=found[1])
        classes, stop = needed_zeros(difference, knowledge, first)
        if (failure := first_failure(range(glanced, stop + _SPARE_VALUES))) is not None:
            return Proof(failure=failure)
        knowledge.require_continuity()
        return Proof(tuple(steps_of(difference, knowledge, classes, range(first, stop))))
    return None


def _fixed_ends(node: Node) -> Iterator[int]:
    """Just past each fixed upper limit of a sum that holds N, where an identity tends to fail."""
    for part in node.walk():
        if part.op == "sum" and "N" in part.args[0].free_names() and part.args[2].is_digits:
            yield min(int(part.args[2].text[:9]) + 2, _MAX_FIXED_END)


def difference_of(left: Node, right: Node) -> Node:
    return Node("+", (left, Node("neg", (right,), right.source)), f"{left.source} - {right.source}")


def needed_zeros(
    difference: Node, knowledge: Knowledge, first: int
) -> tuple[list[tuple[Sector, Closure]], int]:
    """A recurrence for each residue class, and a stop.

    If the difference vanishes from ``first`` to before the stop, it does so at every later N.
    """

    def closure(sector: Sector, n: Expr) -> Closure:
        sector.require_at_least(n, first)
        form = form_in(Scope(knowledge, sector, {"N": n}), difference)
        return closure_of(form, sector, knowledge)

    classes = on_residue_classes(closure)
    return classes, max(
        len(classes) * (sector.start + found.zeros_needed - 1) + residue + 1
        for residue, (sector, found) in enumerate(classes)
    )


def is_zero_at(n: int, margin: Expression, difference: Node, knowledge: Knowledge) -> bool:
    """For a difference that is given as a tree and as syntax. Raises if that is not decided."""
    checkpoint()
    if not margin.symbols:
        if any(part.op == "sum" and part.args[2].is_infinity for part in difference.walk()):
            with suppress_undecided(SmoothintError):  # balls cannot show that a total is exact
                if form_at(knowledge, difference, n).is_zero:
                    return True
        return sign_at(margin, n) == 0
    form = form_at(knowledge, difference, n)
    if form.is_zero or is_zero_by_roots(form, knowledge.relations):
        return True
    if all(atom.is_Symbol for atom in form.numerator.atoms):
        return False
    raise Unsupported("the sides are not known to agree at one N")


def _whole_names(node: Node, reader: SideReader) -> Iterator[str]:
    """The parameters that must be whole for a side to have a value, as m in fibonacci(N + m)."""
    if is_sequence(node) and not any(part.op in ("sum", "prod") for part in node.walk()):
        with suppress_undecided(SmoothintError):
            line = line_of(Reader(reader.values, "N").read(node.args[0]))
            if line and line[0].is_Integer:
                offset, name = line[1].as_coeff_Add()
                name = name if name.is_Symbol else -name
                if offset.is_Integer and name.is_Symbol:
                    yield name.name
    if node.op not in ("sum", "prod"):  # an empty sum has a value whatever its term is
        for argument in node.args:
            yield from _whole_names(argument, reader)
