"""The closed form of a sum that holds N, and its values far out by its recurrence.

A closed form is proposed from the recurrence or from the first values, and then proved like any
other identity.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy
from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra import NormalForm, normal_form
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.node import Node
from smoothint_sym.language.recurrences.definition import Recurrence
from smoothint_sym.language.syntax import parse_statement
from smoothint_sym.language.where import with_sequences
from smoothint_sym.prover.recurrences.identity import difference_of, is_zero_at, needed_zeros
from smoothint_sym.prover.recurrences.scope import Knowledge, Scope, SideReader
from smoothint_sym.prover.recurrences.sectors import Sector, common_start, on_residue_classes
from smoothint_sym.prover.recurrences.sums import form_at, form_in
from smoothint_sym.prover.recurrences.wording import Step, steps_of
from smoothint_sym.summation.gosper import antidifference
from smoothint_sym.summation.relations import N, Relation, Unsupported
from smoothint_sym.summation.solving import (
    GUESSING_VALUES,
    guesses,
    hypergeometric_term,
    partial_sum,
    tidied,
)

_PLAIN_N = sympy.Symbol("N")
_MAX_START = 300


class ClosedSum(NamedTuple):
    """A formula in the plain symbol N that equals the sum from ``start`` on, and its syntax.

    With parameters, the two are equal wherever both have a value.
    """

    formula: Expr
    start: int
    syntax: Node
    steps: tuple[Step, ...]  # its proof


def closed_form(
    node: Node, reader: SideReader, first: int = 0, *, with_sums: bool = False
) -> ClosedSum | None:
    """A closed form for syntax in N, from the least start not below ``first``.

    ``with_sums`` admits sums whose terms do not hold N, which have expansions as well.
    """
    with LOCK, suppress_undecided(SmoothintError):
        knowledge = Knowledge(_from(reader, first))
        classes = on_residue_classes(
            lambda x, n: _reduced_form(node, Scope(knowledge, x, {"N": n}))
        )
        start = common_start([sector for sector, _ in classes])
        forms = [form for _, form in classes]
        for formula in _proposals(node, forms, start, knowledge) if start <= _MAX_START else ():
            with suppress_undecided(SmoothintError):
                if with_sums or not formula.has(sympy.Sum):
                    return _proved(formula, node, first, start, knowledge)
    return None


def _from(reader: SideReader, first: int) -> SideReader:
    return replace(reader, first=first)  # type: ignore[type-var]


def _reduced_form(node: Node, scope: Scope) -> NormalForm:
    return scope.knowledge.reduced([form_in(scope, node)], scope.sector)[0]


def _proposals(
    node: Node, forms: list[NormalForm], start: int, knowledge: Knowledge
) -> Iterator[Expr]:
    solved = None
    with suppress_undecided(SmoothintError):
        solved = _solved(forms[0], node, start, knowledge) if len(forms) == 1 else None
    if solved is not None and not solved.has(sympy.Sum):
        yield solved
    tree = knowledge.reader.read(node)
    if not tree.symbols:
        values = [tree.exact_at(n) for n in range(start, start + GUESSING_VALUES)]
        if all(value.is_Rational for value in values):
            yield from guesses([fmpq(value.p, value.q) for value in values], start)
    if solved is not None and solved.has(sympy.Sum):
        yield solved


def _solved(form: NormalForm, node: Node, start: int, knowledge: Knowledge) -> Expr:
    """The form with a solution of its recurrence in place of each sum."""
    formula, values = form.factored(), {}
    for atom in formula.atoms(sympy.Function):
        if (relation := knowledge.relations.of_atom(atom)) and not relation.recurrence:
            values[atom] = _first_order(relation, knowledge).xreplace({N: atom.args[0]})
    formula = knowledge.relations.written(formula.xreplace(values))
    if formula.has(sympy.Sum):
        return formula
    return min(
        formula,
        sympy.expand_mul(formula),
        normal_form(formula, [N]).factored(),
        key=sympy.count_ops,
    )


def _first_order(relation: Relation, knowledge: Knowledge) -> Expr:
    """T = h·(C + Σ forcing/(p₁·h)), where h solves the homogeneous recurrence."""
    if relation.order != 1 or not (relation.is_homogeneous or len(relation.forcings) == 1):
        raise Unsupported("the recurrence is not of the first order")
    (low, high), start = relation.coefficients, _regular_from(relation)
    if (h := hypergeometric_term(-low / high)) is None:
        raise Unsupported("the recurrence has no hypergeometric solution")
    constant = _value(relation, start, knowledge) / h.xreplace({N: start})
    if relation.is_homogeneous:
        return constant.factored() * h
    term = knowledge.relations.written(
        (relation.forcings[0] / high / h.xreplace({N: N + 1})).factored()
    )
    whole = antidifference(term, N)
    if whole is None:
        return h * (constant.factored() + partial_sum(term.xreplace({N: N - 1}), start + 1))
    constant -= whole.xreplace({N: start})
    return constant.factored() * h + tidied(normal_form(whole * h, [N]))


def _regular_from(relation: Relation) -> int:
    """A start past the whole roots of the first coefficient, where a solution may drop to zero."""
    roots = sympy.roots(
        relation.coefficients[0].factored(), N, filter="Z", cubics=False, quartics=False
    )
    return max([relation.start, *(int(root) + 1 for root in roots if root.is_Integer)])


def _value(relation: Relation, n: int, knowledge: Knowledge) -> NormalForm:
    if relation.starts_at_zero:
        return knowledge.relations.reduced([relation.at(sympy.Integer(n))])[0]
    for certificate in knowledge.certificates.values():
        if certificate.relation is relation:
            return form_at(knowledge, certificate.node, n)
    raise Unsupported("a sum has no first value")


def _syntax(formula: Expr, reader: SideReader) -> Node:
    sequences = reader.family.sequences
    declared = {*sequences, *(x.name for x in formula.free_symbols if x.name != "N")}
    (node,) = parse_statement(plain(formula), sequences, declared).sides
    return with_sequences(node, sequences)


def _proved(formula: Expr, node: Node, first: int, start: int, knowledge: Knowledge) -> ClosedSum:
    syntax = _syntax(formula, knowledge.reader)
    difference = difference_of(node, syntax)
    margin = knowledge.reader.read(difference)
    classes, stop = needed_zeros(difference, knowledge, start + GUESSING_VALUES // 2)
    least = stop
    with suppress_undecided(SmoothintError):
        while least > first and is_zero_at(least - 1, margin, difference, knowledge):
            least -= 1
    if least > start + GUESSING_VALUES // 2:
        raise Unsupported("a proposed closed form was not proved")
    knowledge.require_continuity()
    steps = tuple(steps_of(difference, knowledge, classes, range(least, stop), "E"))
    return ClosedSum(formula.xreplace({N: _PLAIN_N}), least, syntax, steps)


def sequence_of(node: Node, reader: SideReader) -> Recurrence | None:
    """A sum in N as a sequence that its recurrence continues."""
    with LOCK, suppress_undecided(SmoothintError):
        reader, sector = _from(reader, 0), Sector()
        knowledge = Knowledge(reader)
        form = form_in(Scope(knowledge, sector, {"N": N}), node)
        relation = knowledge.relations.of_atom(form.expression())
        if relation is None or form != relation.at(N) or not relation.order:
            return None
        if sector.start <= _MAX_START and (relation.is_homogeneous or len(relation.forcings) == 1):
            forms = (*relation.coefficients, relation.forcings[0])
            formulas = (knowledge.relations.written(x.factored()) for x in forms)
            *coefficients, forcing = (reader.read(_syntax(x, reader)) for x in formulas)
            start = sector.start
            values = tuple(map(reader.read(node).exact_at, range(start, start + relation.order)))
            return Recurrence("the sum", tuple(coefficients), start, values, forcing)
    return None
