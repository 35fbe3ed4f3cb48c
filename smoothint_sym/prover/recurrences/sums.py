"""The form of a sum: summed directly, or an atom with the recurrence of Zeilberger's algorithm."""

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, normal_form
from smoothint_sym.language.node import Node, named, number
from smoothint_sym.prover.recurrences import domains
from smoothint_sym.prover.recurrences.certificates import antidifference_in, require_certificate
from smoothint_sym.prover.recurrences.ranges import Piece, WrittenSum, pieces, summed
from smoothint_sym.prover.recurrences.scope import Certificate, Knowledge, Scope
from smoothint_sym.prover.recurrences.sectors import (
    Sector,
    common_start,
    on_residue_classes,
    slopes_of,
    whole_part,
)
from smoothint_sym.prover.recurrences.terms import TermReader
from smoothint_sym.summation.dependence import content
from smoothint_sym.summation.relations import (
    N,
    NeedsModulus,
    Relation,
    Unsupported,
    require_whole_slopes,
)
from smoothint_sym.summation.zeilberger import zeilberger

_NEAR_SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6)
_MAX_STEP = 6


def form_in(scope: Scope, node: Node) -> NormalForm:
    """The normal form that the syntax equals in the scope's sector."""
    return TermReader(scope, _form_of_sum).read(node)


def form_at(knowledge: Knowledge, node: Node, n: int) -> NormalForm:
    """The syntax at one N, as a form in its parameters."""
    scope = Scope(knowledge, Sector(), {"N": sympy.Integer(n)})
    return knowledge.reduced([form_in(scope, node)], scope.sector)[0]


def last_term(knowledge: Knowledge, node: Node, n: int) -> int | None:
    """For an infinite sum at one N: an index after which all terms are zero, if they are."""
    scope = Scope(knowledge, Sector(), {"N": sympy.Integer(n)})
    ((sector, _, term),) = _pieces(node, scope, S.Zero, None)
    zeros = (int(sector.zero_of(line) // 1) for line in sector.positive)
    return max(zeros, default=0) if term.is_zero else None


def _form_of_sum(node: Node, scope: Scope) -> NormalForm:
    moving = scope.moving_names(node)
    ways = [_directly, _by_recurrence] if moving else [_directly]
    if len(moving) == 1 and moving[0] != node.text and moving[0] in node.args[0].free_names():
        ways.reverse()
    for way in ways[:-1]:
        try:
            return way(node, scope)
        except NeedsModulus:
            raise
        except Unsupported:
            continue
    return ways[-1](node, scope)


def _written(node: Node, scope: Scope, multiple: NormalForm) -> WrittenSum:
    body, lower, upper = node.args
    low = domains.whole_line(form_in(scope, lower), scope.sector)
    high = (
        S.Zero if upper.is_infinity else domains.rational_line(form_in(scope, upper), scope.sector)
    )
    if low is None or high is None:
        raise Unsupported("a limit of a sum is not linear in N")

    def term_at(k: Expr) -> NormalForm:
        return form_in(scope.with_name(node.text, k), body)

    return WrittenSum(multiple, low, None if upper.is_infinity else whole_part(high), term_at)


def _pieces(node: Node, scope: Scope, lowest: Expr, highest: Expr | None) -> list[Piece]:
    taken = [index.name for index in scope.sector.indices]
    name = node.text if node.text not in taken else f"{node.text}{len(taken)}"
    index = sympy.Symbol(name, integer=True)
    if name in scope.knowledge.whole_names:
        raise Unsupported("the index of a sum is also a parameter")

    def term_in(sector: Sector) -> NormalForm:
        return form_in(scope.with_name(node.text, index, sector), node.args[0])

    return list(pieces(scope.sector, index, lowest, highest, term_in))


def _directly(node: Node, scope: Scope) -> NormalForm:
    """By an antidifference in each sector, or term by term if there are only so many."""
    written = _written(node, scope, normal_form(1, [N]))
    lowest = slopes_of(written.lower)
    highest = None if written.upper is None else slopes_of(written.upper)
    if written.upper is not None and lowest == highest:
        return written.between(written.lower, written.upper)
    parts = [
        (piece, antidifference_in(piece.term, piece.sector, scope.knowledge))
        for piece in _pieces(node, scope, lowest, highest)
    ]
    found = summed(parts, [written], scope.sector, {})
    scope.knowledge.certificates.setdefault(node, _certificate(node, parts))
    return found


def _certificate(node: Node, parts: list[tuple[Piece, NormalForm]]) -> Certificate:
    shown = [(piece.term, whole) for piece, whole in parts if not piece.term.is_zero]
    return Certificate(node, parts[0][0].sector.index, shown)


def _by_recurrence(node: Node, scope: Scope) -> NormalForm:
    """T(line), where T(N) is the sum as a function of one whole number."""
    moving = scope.moving_names(node)
    lines = {name: line for name, line in scope.bindings.items() if name in node.free_names()}
    if len(moving) == 1:
        index, lines[moving[0]] = lines[moving[0]], N
    elif all(line.free_symbols <= {N} for line in lines.values()):
        index = N
    else:
        raise Unsupported("a sum depends on two indices")
    for name in lines:  # by way of names that cannot be typed, so that all change at once
        node = node.substituted(name, named(f"#{name}"))
    for name, line in lines.items():
        node = node.substituted(f"#{name}", _syntax(line))
    for _ in range(_MAX_STEP):
        try:
            relation, shift = _relation_of(node, scope.knowledge)
        except NeedsModulus as need:  # the term itself differs between residue classes
            residue = index.as_coeff_Add()[0] % need.modulus
            require_whole_slopes(index := (index - residue) / need.modulus)
            node = node.substituted("N", _syntax(need.modulus * N + residue))
            continue
        scope.sector.require_at_least(index + shift, relation.start)
        return relation.at(index + shift)
    raise Unsupported("a term needs too many residue classes")


def _syntax(line: Expr) -> Node:
    slope, offset = int(line.coeff(N)), int(line.as_coeff_Add()[0])
    multiple = named("N") if slope == 1 else Node("*", (number(slope), named("N")), f"{slope}*N")
    if not slope or not offset:
        return multiple if slope else number(offset)
    return Node("+", (multiple, number(offset)), f"{multiple.source}{offset:+}")


def _relation_of(node: Node, knowledge: Knowledge) -> tuple[Relation, int]:
    """(T, j) with the sum equal to T(N + j). A shift of a known sum needs no new recurrence."""
    for shift in _NEAR_SHIFTS if knowledge.sums else ():
        if known := knowledge.sums.get(_outline(node, {"N": N - shift})):
            return known, shift
    relation = knowledge.sums[_outline(node, {"N": N})] = _derived(node, knowledge)
    return relation, 0


def _outline(node: Node, lines: dict[str, Expr]) -> object:
    """The syntax with its sums and products of names and whole numbers multiplied out."""
    if node.op == "name":
        return lines.get(node.text, sympy.Symbol(node.text))
    if node.is_digits:
        return sympy.Integer(node.text)
    inner = {**lines, node.text: sympy.Symbol(f"#{len(lines)}")} if node.op == "sum" else lines
    parts = [_outline(x, inner if place == 0 else lines) for place, x in enumerate(node.args)]
    if node.op in ("+", "*", "neg") and all(isinstance(part, Expr) for part in parts):
        combined = sympy.Add(*parts) if node.op == "+" else sympy.Mul(*parts)
        return sympy.expand(-combined if node.op == "neg" else combined)
    return node.op, "" if node.op == "sum" else node.text, *parts


def _derived(node: Node, knowledge: Knowledge) -> Relation:
    """The recurrence of a sum in N, with what its limits and the edges of its sectors add."""
    scope, one = Scope(knowledge, Sector(), {"N": N}), normal_form(1, [N])
    limits = on_residue_classes(lambda x, n: _written(node, Scope(knowledge, x, {"N": n}), one))
    _, lower, upper, _ = limits[0][1]
    highest = None if upper is None else slopes_of(upper) / len(limits)
    multiples, parts = _telescoped(
        _pieces(node, scope, slopes_of(lower) / len(limits), highest), knowledge
    )
    domains.require_nonzero(multiples[-1], scope.sector)

    def forcing(sector: Sector, n: Expr) -> NormalForm:
        sums = [
            _written(node, Scope(knowledge, sector, {"N": n + i}), p.substituted({N: n}))
            for i, p in enumerate(multiples)
        ]
        return knowledge.reduced([summed(parts, sums, sector, {N: n})], sector)[0]

    classes = on_residue_classes(forcing)
    start = max(scope.sector.start, common_start([sector for sector, _ in classes]))
    relation = Relation(knowledge.new_name(), multiples, [form for _, form in classes], start)
    knowledge.certificates[node] = _certificate(node, parts)._replace(relation=relation)
    return knowledge.relations.add(relation)


def _telescoped(
    found: list[Piece], knowledge: Knowledge
) -> tuple[list[NormalForm], list[tuple[Piece, NormalForm]]]:
    """One recurrence operator for all sectors, and each sector's G, with its lines noted."""
    index = found[0].sector.index
    # An atom of its own for each sector keeps the terms of different sectors from cancelling.
    marks = [sympy.Function(f"#{place}")(N) for place in range(len(found))]

    def shifted_term(i: int) -> NormalForm:
        terms = (piece.term.shifted(N, i) * mark for piece, mark in zip(found, marks, strict=True))
        return sum(terms, found[0].term * 0)

    if (telescoping := zeilberger(shifted_term, N, index, knowledge.relations.reduced)) is None:
        raise Unsupported("Zeilberger's algorithm found no recurrence")
    common = content(telescoping.multiples)
    multiples, marked = (
        [p / common for p in telescoping.multiples],
        telescoping.antidifference / common,
    )
    parts = []
    for piece, mark in zip(found, marks, strict=True):
        whole = marked.replaced({x: int(x == mark) for x in marks})
        for line in list(piece.sector.positive):
            piece.sector.sign(line.xreplace({N: N + len(multiples) - 1}))
        terms = sum((p * piece.term.shifted(N, i) for i, p in enumerate(multiples)), whole * 0)
        require_certificate(terms, whole, piece.sector, knowledge)
        parts.append((piece, whole))
    return multiples, parts
