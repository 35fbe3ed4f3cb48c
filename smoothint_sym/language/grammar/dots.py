"""Filling in dots, as in ``1 + 1/2 + … + 1/n``. The last term is the rule; nothing is guessed."""

from collections.abc import Collection

from smoothint_sym.errors import SmoothintError, quoted, suppress_undecided
from smoothint_sym.exact.zero import is_zero
from smoothint_sym.language.grammar.cursor import NO_GENERAL_TERM
from smoothint_sym.language.node import INDEX_LETTERS, INFINITY, Node, named, number, unused_letter
from smoothint_sym.language.reading import read_constant

_MAX_FIRST_INDEX = 100


def filled_in(
    op: str, leading: list[Node], general: Node, is_endless: bool, declared: Collection[str]
) -> Node:
    """The sum or product of the general term, from the one index at which the leading ones fit."""
    in_leading = set().union(*(term.free_names() for term in leading))
    letters = general.free_names().intersection(INDEX_LETTERS) - in_leading - set(declared)
    if len(letters) != 1:
        raise SmoothintError(NO_GENERAL_TERM)
    (letter,) = letters

    def fits(place: int, term: Node) -> bool:
        instance = general.substituted(letter, number(place))
        if _shape(instance) == _shape(term):
            return True
        # One term alone fits too many rules, as 1 does in 1 + … + n², unless it is spelt out.
        return (len(leading) > 1 or _is_reciprocal(general)) and _are_equal(instance, term)

    firsts = [
        first
        for first in range(_MAX_FIRST_INDEX + 1)
        if all(fits(first + k, term) for k, term in enumerate(leading))
    ]
    if len(firsts) != 1:
        cause = "fit it in more than one way" if firsts else "are not its first values"
        cause = "are too few" if len(leading) == 1 else cause
        raise SmoothintError(
            f"the dots before {quoted(general.source)} are not filled in: the terms before them "
            + cause
        )
    index = unused_letter(general, *map(named, declared))
    ends = number(firsts[0]), INFINITY if is_endless else named(letter)
    return Node(op, (general.substituted(letter, named(index)), *ends), general.source, index)


def _shape(node: Node) -> tuple[object, ...]:
    return node.op, node.text, *map(_shape, node.args)


def _is_reciprocal(node: Node) -> bool:
    """Whether it is 1/n."""
    return [part.op for part in node.walk()] == ["*", "number", "inverse", "name"]


def _are_equal(left: Node, right: Node) -> bool:
    with suppress_undecided(SmoothintError):  # a term without a value fits nothing
        difference = read_constant(left, {}) - read_constant(right, {})
        return not difference.free_symbols and is_zero(difference)
    return False
