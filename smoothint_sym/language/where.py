"""Reading a user's own sequences, as in "u(n+2) = 2u(n+1) + u(n), u(0) = 0, u(1) = 1"."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic, inputs
from smoothint_sym.language.calls import Function
from smoothint_sym.language.expression import Constant, Expression, line_of
from smoothint_sym.language.functions.sequences import sequence_function
from smoothint_sym.language.node import INDEX_LETTERS, Node, number, shifted
from smoothint_sym.language.reading import NAMED_CONSTANTS, Reader
from smoothint_sym.language.recurrences.definition import Recurrence
from smoothint_sym.language.recurrences.polynomials import as_fraction, whole_roots
from smoothint_sym.language.spellings import FUNCTION_SPELLINGS, SYMBOLS
from smoothint_sym.language.syntax import StatementText, parse_statement

_EXAMPLE = "u(n+1) = 2u(n) + 1, u(0) = 0"
_APPLIED = re.compile(r"(?<![A-Za-z\\])([A-Za-z]+)\s*(?:\\left\s*)?[(\[_₀-₉ₙₖ]")
_AT_NUMBER = re.compile(_APPLIED.pattern + r"(?:(?<=[₀-₉])|[\s{(]*-?[0-9]+(?![0-9A-Za-z*/^+-]))")
_RESERVED = {*INDEX_LETTERS, *FUNCTION_SPELLINGS, *SYMBOLS, *NAMED_CONSTANTS, "inf", "total"}
_N = Node("name", (), "n", "n")

Sequences: TypeAlias = Mapping[str, Function]


class _Typed(NamedTuple):
    """What the text says of one sequence."""

    name: str
    equations: list[StatementText]
    first_values: list[tuple[Node, Node]]  # an index, and the value there


def with_sequences(node: Node, sequences: Sequences) -> Node:
    """The syntax with each call of one of these sequences bound to its definition."""
    if not sequences:
        return node
    arguments = tuple(with_sequences(argument, sequences) for argument in node.args)
    if node.op in sequences:
        return Node("sequence", arguments, node.source, node.op, sequences[node.op])
    return replace(node, args=arguments)


def sequence_names(where: str, declared: Collection[str]) -> list[str]:
    return [typed.name for typed in _parsed(where, frozenset(declared))]


def parameters_in(where: str, declared: Collection[str]) -> set[str]:
    """The names in the definitions that are neither sequences, indices nor constants."""
    names: set[str] = set()
    for typed in _parsed(where, frozenset(declared)):
        names = names.union(*(value.free_names() for _, value in typed.first_values))
        for equation in typed.equations:
            names |= {x for side in equation.sides for x in side.free_names()} - {equation.index}
    return names - NAMED_CONSTANTS.keys()


@lru_cache(maxsize=64)
def read_where(where: str, parameters: tuple[tuple[str, Expr], ...]) -> Sequences:
    """The sequences that the text defines. One may use those that are defined before it."""
    found: dict[str, Function] = {}
    for typed in _parsed(where, frozenset(dict(parameters))):
        recurrence = _recurrence(typed, Reader(dict(parameters), "n"), found)
        found[typed.name] = sequence_function(recurrence)
    return found


@lru_cache(maxsize=64)
def _parsed(where: str, declared: frozenset[str]) -> list[_Typed]:
    clauses = list(_clauses(where)) if where else []
    # A sequence is what stands first in an equation, or has a value given at a number.
    lefts = [side.strip() for clause in clauses for side in clause.split("=")[:-1]]
    given = [m[1] for x in lefts if (m := _AT_NUMBER.match(x)) and m[1] not in _RESERVED]
    applied = [[m[1] for m in _APPLIED.finditer(x) if m[1] not in _RESERVED] for x in clauses]
    names = given + [x[0] for x in applied if x and not set(x) & set(given)]
    if taken := [name for name in names if name in declared]:
        raise SmoothintError(f"{taken[0]} names both a sequence and a parameter")
    found = {name: _Typed(name, [], []) for name in names}
    order: dict[str, None] = {}
    for clause in clauses:
        text = parse_statement(clause, names, {*declared, *names}) if names else None
        calls = [x for side in text.sides for x in side.walk() if x.op in found] if text else []
        if not text or not calls or set(text.relations) != {"="}:
            raise SmoothintError(
                f"{quoted(clause)} defines no sequence: write as in {quoted(_EXAMPLE)}, with a"
                " name that no function, index or constant has"
            )
        if any(call.args[0].free_names() for call in calls):
            name = next((call.op for call in calls if call.op not in order), calls[0].op)
            found[name].equations.append(text)
            order[name] = None
            continue
        for side in text.sides[:-1]:
            if side.op not in found or any(x.op in found for x in text.sides[-1].walk()):
                raise SmoothintError(f"{quoted(clause)} is no first value such as u(0) = 1")
            found[side.op].first_values.append((side.args[0], text.sides[-1]))
    return [found[name] for name in {**order, **found}]


def _clauses(where: str) -> Iterator[str]:
    """The equations in the text. A condition such as "n >= 2" stays with the one before it."""
    pieces, depth = [""], 0
    for part in re.split(r"(\\[,;]|[][(){},;\n]|\band\b|\bwith\b)", where):
        depth += (part in ("(", "[", "{")) - (part in (")", "]", "}"))
        if depth == 0 and part in (",", ";", "\n", "and", "with"):
            pieces.append("")
        else:
            pieces[-1] += part
    clause = ""
    for piece in filter(None, (piece.strip(" \t\r$") for piece in pieces)):
        if clause and re.match(r"for\b|[nNkjmi]\s*(?:>|≥|\\ge)", piece):
            piece = f"{clause}, {piece}"
        elif clause:
            yield clause
        clause = piece
    yield clause


def _recurrence(typed: _Typed, reader: Reader, earlier: Sequences) -> Recurrence:
    name = typed.name
    if len(typed.equations) != 1 or len(typed.equations[0].sides) != 2:
        count = "more than one recurrence" if typed.equations else "first values but no recurrence"
        raise SmoothintError(f"the sequence {name} has {count}")
    (text,) = typed.equations
    left, right = (with_sequences(side, earlier) for side in text.sides)
    equation = Node("+", (left, Node("neg", (right,), right.source)), "")
    equation = equation.substituted(text.index or "n", _N)
    parts = _linear_parts(equation, name, reader)
    free = parts.pop(None, None)
    shifts = [j for j, part in parts.items() if j is not None and not _is_zero(reader.read(part))]
    if len(shifts) < 2:
        raise SmoothintError(f"the recurrence for {name} has to link two of its values or more")
    if max(shifts) - min(shifts) > limits.MAX_RECURRENCE_ORDER:
        raise SmoothintError(
            f"the order of a recurrence may be at most {limits.MAX_RECURRENCE_ORDER}"
        )
    lowest, moved = min(shifts), shifted(_N, -min(shifts))
    coefficients = tuple(
        reader.read(parts.get(shift, number(0)).substituted("n", moved))
        for shift in range(lowest, max(shifts) + 1)
    )
    first, values = _first_values(typed, reader, earlier, len(coefficients) - 1)
    found = Recurrence(name, coefficients, first, values)
    if free is not None:
        forcing = Node("neg", (free.substituted("n", moved),), free.source)
        found = replace(found, forcing=reader.read(forcing))
    if text.last is not None:
        raise SmoothintError(f"the recurrence for {name} cannot have a last index")
    start = first if text.first is None else _index(reader, text.first) + lowest
    if start > found.start:
        raise SmoothintError(
            f"the recurrence for {name} starts too late to give {name}({first + len(values)}):"
            " give that value"
        )
    return _without_divisions_by_zero(_without_spare_values(found, max(start, first)))


def _linear_parts(node: Node, name: str, reader: Reader) -> dict[int | None, Node]:
    """The factor of each u(n + shift) in the node, and under None the part that is free of u."""
    holders = [part for part in node.args if any(x.op == name for x in part.walk())]
    if node.op == name and not holders:
        line = line_of(reader.read(node.args[0]))
        if line is None or line[0] != 1 or not line[1].is_Integer:
            raise SmoothintError(
                f"cannot use {quoted(node.source)} in a recurrence: an index has to be n plus or"
                " minus a whole number"
            )
        return {int(line[1]): number(1)}
    if not holders:
        if later := [x for x in node.walk() if _is_unknown_call(x)]:
            raise SmoothintError(
                f"the recurrence for {name} uses {later[0].op}, which has to be defined before it"
            )
        return {None: node}
    if node.op == "+":
        sums: dict[int | None, list[Node]] = {}
        for part in node.args:
            for shift, factor in _linear_parts(part, name, reader).items():
                sums.setdefault(shift, []).append(factor)
        return {shift: Node("+", tuple(terms), node.source) for shift, terms in sums.items()}
    if node.op not in ("*", "neg") or len(holders) > 1:
        raise SmoothintError(
            f"the recurrence for {name} is not linear, because of {quoted(node.source)}"
        )
    others = [_linear_parts(x, name, reader)[None] for x in node.args if x is not holders[0]]
    inner = _linear_parts(holders[0], name, reader)
    return {shift: Node(node.op, (factor, *others), node.source) for shift, factor in inner.items()}


def _is_unknown_call(node: Node) -> bool:
    """Whether it calls a sequence that is not bound: its name is none that the language has."""
    known = {*_RESERVED, "name", "number", "neg", "inverse", "sequence"}
    return node.op not in known and node.op not in FUNCTION_SPELLINGS.values()


def _is_zero(tree: Expression) -> bool:
    if isinstance(tree, Constant) and not tree.symbols:
        return sign(tree.value) == 0
    fraction = as_fraction(tree)
    return fraction is not None and fraction[0].degree() < 0 and fraction[1].degree() == 0


def _index(reader: Reader, node: Node) -> int:
    least = -limits.MAX_EARLY_TERMS
    found = inputs.index(reader.constant(node), "the index of a first value", least)
    if found > -least:
        raise SmoothintError(f"the index of a first value may be at most {-least}")
    return found


def _first_values(
    typed: _Typed, reader: Reader, earlier: Sequences, order: int
) -> tuple[int, tuple[Expr, ...]]:
    name, given = typed.name, dict[int, Expr]()
    for index, node in typed.first_values:
        n, value = _index(reader, index), reader.constant(with_sequences(node, earlier))
        if letters := sorted(x.name for x in value.free_symbols if x.name in ("n", "N")):
            raise SmoothintError(f"the first value {name}({n}) cannot depend on {letters[0]}")
        if given.setdefault(n, value) != value:
            raise SmoothintError(f"{name}({n}) is given twice, with different values")
    first = min(given, default=0)
    indices = range(first, max(first + order, max(given, default=0) + 1))
    if missing := [n for n in indices if n not in given]:
        raise SmoothintError(
            f"the recurrence for {name} has order {order}, so it needs {order} first"
            f" value{'s in a row' * (order > 1)}: {name}({missing[0]}) is missing"
        )
    return first, tuple(given[n] for n in indices)


def _without_spare_values(found: Recurrence, start: int) -> Recurrence:
    """Drop the last given values while the equation, claimed from ``start``, gives them too."""
    kept = len(found.values)
    for n in reversed(range(start, found.start)):
        place = n - found.first
        *before, given = found.values[place : place + found.order + 1]
        try:
            computed = found.next_value(n, before)
        except SmoothintError:  # the given value bridges a division by zero
            continue
        gap = sympy.expand(computed - given)
        if gap.free_symbols or sign(gap) != 0:
            raise SmoothintError(
                f"{found.name}({n + found.order}) is given as {quoted(given)}, but the recurrence"
                f" gives {quoted(computed)}: to start it later, end it as in 'for n >= 2'"
            )
        kept -= kept == place + found.order + 1
    return replace(found, values=found.values[:kept])


def _without_divisions_by_zero(found: Recurrence) -> Recurrence:
    """Refuse the least n at which a rational coefficient or forcing leaves no next value."""
    trees = (arithmetic.raised(found.coefficients[-1], sympy.S.NegativeOne), *found.coefficients)
    parts = (part for tree in (*trees, found.forcing) for part in tree.walk())
    divisors = [fraction[1] for part in parts if (fraction := as_fraction(part))]
    zeros = (n for x in divisors for n in (whole_roots(x) if x.degree() >= 0 else [found.start]))
    if (n := min((n for n in zeros if n >= found.start), default=None)) is not None:
        raise found.no_value(n, "a division by zero")
    return found
