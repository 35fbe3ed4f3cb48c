"""The form of a sum: summed directly, or an atom with the recurrence of Zeilberger's algorithm."""

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, normal_form
from smoothint_sym.language.node import Node, named
from smoothint_sym.prover.recurrences import domains
from smoothint_sym.prover.recurrences.certificates import antidifference_in, require_certificate
from smoothint_sym.prover.recurrences.ranges import SectorTerm, WrittenSum, pieces, summed
from smoothint_sym.prover.recurrences.rearranging import (
    by_residues,
    interchanged,
    line_syntax,
    outline,
    with_factors_outside,
)
from smoothint_sym.prover.recurrences.scope import Knowledge, Scope, SideReader, TelescopedSum
from smoothint_sym.prover.recurrences.sectors import (
    Sector,
    common_start,
    on_residue_classes,
    slopes_of,
    whole_part,
)
from smoothint_sym.prover.recurrences.terms import TermReader
from smoothint_sym.summation.relations import (
    N,
    NeedsModulus,
    Relation,
    Unsupported,
    require_whole_slopes,
)
from smoothint_sym.summation.zeilberger import zeilberger

_NEAR_SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6)
_MAX_REARRANGEMENTS = 4


def form_in(scope: Scope, node: Node) -> NormalForm:
    """The normal form that the syntax equals in the scope's sector."""
    return TermReader(scope, _form_of_sum).read(node)


def form_at(knowledge: Knowledge, node: Node, n: int) -> NormalForm:
    """The syntax at one N, as a form in its parameters."""
    scope = Scope(knowledge, Sector(), {"N": sympy.Integer(n)})
    return knowledge.reduced([form_in(scope, node)], scope.sector)[0]


def last_term(reader: SideReader, node: Node, n: int) -> int | None:
    """For an infinite sum at one N: an index after which all terms are zero, if they are."""
    scope = Scope(Knowledge(reader), Sector(), {"N": sympy.Integer(n)})
    ((sector, _, term),) = _pieces(node, scope, S.Zero, None)
    zeros = (int(sector.zero_of(line) // 1) for line in sector.positive)
    return max(zeros, default=0) if term.is_zero else None


def _form_of_sum(node: Node, scope: Scope) -> NormalForm:
    moving = scope.moving_names(node)
    ways = [_directly, _by_recurrence, _by_factors, _in_other_order]
    if len(moving) == 1 and moving[0] != node.text and moving[0] in node.args[0].free_names():
        ways[:2] = _by_recurrence, _directly
    obstacles = []
    for way in ways if moving else ways[:1]:
        try:
            return way(node, scope)
        except NeedsModulus as need:
            if need.index in scope.sector.indices or scope.depth > _MAX_REARRANGEMENTS:
                raise
            return form_in(scope.deeper(), by_residues(node, need.modulus))
        except Unsupported as obstacle:
            obstacles.append(obstacle)
    raise obstacles[0]


def _by_factors(node: Node, scope: Scope) -> NormalForm:
    if len(scope.moving_names(node)) < 2 or (found := with_factors_outside(node)) is None:
        raise Unsupported("no factor can be taken out of a sum")
    return form_in(scope, found)


def _in_other_order(node: Node, scope: Scope) -> NormalForm:
    if scope.depth or (found := interchanged(node)) is None:
        raise Unsupported("the order of summation cannot be changed")
    scope.knowledge.rearranged[node] = found
    return form_in(scope.deeper(), found)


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


def _pieces(node: Node, scope: Scope, lowest: Expr, highest: Expr | None) -> list[SectorTerm]:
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


def _certificate(node: Node, parts: list[tuple[SectorTerm, NormalForm]]) -> TelescopedSum:
    shown = [(piece.term, whole) for piece, whole in parts if not piece.term.is_zero]
    return TelescopedSum(node, parts[0][0].sector.index, shown)


def _by_recurrence(node: Node, scope: Scope) -> NormalForm:
    """T(line), where T(N) is the sum as a function of one whole number."""
    index, lines = _as_one_index(node, scope)
    for name in lines:  # by way of names that cannot be typed, so that all change at once
        node = node.substituted(name, named(f"#{name}"))
    for name, line in lines.items():
        syntax = line_syntax(int(line.coeff(N)), "N", int(line.as_coeff_Add()[0]))
        node = node.substituted(f"#{name}", syntax)
    for _ in range(_MAX_REARRANGEMENTS):
        try:
            relation, shift = _relation_of(node, scope.knowledge)
        except NeedsModulus as need:
            if need.index != N:  # it is the sum's own index, which an outer one may be named like
                raise NeedsModulus(need.modulus, None) from None
            residue = index.as_coeff_Add()[0] % need.modulus
            require_whole_slopes(index := (index - residue) / need.modulus)
            node = node.substituted("N", line_syntax(need.modulus, "N", int(residue)))
            continue
        scope.sector.require_at_least(index + shift, relation.start)
        return relation.at(index + shift)
    raise Unsupported("a term needs too many residue classes")


def _as_one_index(node: Node, scope: Scope) -> tuple[Expr, dict[str, Expr]]:
    """A line x on which alone the sum depends, and what its names are when x is called N."""
    moving = scope.moving_names(node)
    lines = {name: line for name, line in scope.bindings.items() if name in node.free_names()}
    if len(moving) == 1:
        return lines[moving[0]], lines | {moving[0]: N}
    if all(line.free_symbols <= {N} for line in lines.values()):
        return N, lines
    for slope in (-1, 1, -2, 2) if len(moving) == 2 else ():
        first, second = moving
        other = sympy.Dummy()
        if outline(node, {first: N - slope * other, second: other}) == outline(
            node, {first: N, second: S.Zero}
        ):
            return lines[first] + slope * lines[second], lines | {first: N, second: S.Zero}
    raise Unsupported("a sum depends on two indices")


def _relation_of(node: Node, knowledge: Knowledge) -> tuple[Relation, int]:
    """(T, j) with the sum equal to T(N + j). A shift of a known sum needs no new recurrence."""
    for shift in _NEAR_SHIFTS if knowledge.sums else ():
        if known := knowledge.sums.get(outline(node, {"N": N - shift})):
            return known, shift
    relation = knowledge.sums[outline(node, {"N": N})] = _derived(node, knowledge)
    return relation, 0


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
    found: list[SectorTerm], knowledge: Knowledge
) -> tuple[list[NormalForm], list[tuple[SectorTerm, NormalForm]]]:
    """One recurrence operator for all sectors, and each sector's G, with its lines noted."""
    index, forms = found[0].sector.index, [piece.term for piece in found]
    if (telescoper := zeilberger(forms, N, index, knowledge.relations.reduced)) is None:
        raise Unsupported("Zeilberger's algorithm found no recurrence")
    multiples, parts = telescoper.multiples, []
    for piece, whole in zip(found, telescoper.certificates, strict=True):
        for line in list(piece.sector.positive):
            piece.sector.sign(line.xreplace({N: N + len(multiples) - 1}))
        terms = sum((p * piece.term.shifted(N, i) for i, p in enumerate(multiples)), whole * 0)
        require_certificate(terms, whole, piece.sector, knowledge)
        parts.append((piece, whole))
    return multiples, parts
