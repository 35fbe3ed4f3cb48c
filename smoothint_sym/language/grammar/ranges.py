"""The range of an index, under a summation sign or after "for all"."""

from dataclasses import dataclass

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.grammar.arithmetic import RELATIONS, ArithmeticParser
from smoothint_sym.language.node import (
    INDEX_LETTERS,
    INFINITY,
    Node,
    negative,
    number,
    strict_bound,
)


@dataclass(frozen=True)
class IndexBounds:
    """An index with its inclusive bounds, each None when the text gives none."""

    index: str
    first: Node | None = None
    last: Node | None = None
    is_equation: bool = False  # "k = 1" alone, which is a range only with an upper limit


def index_range(parser: ArithmeticParser) -> IndexBounds:
    """``k``, ``k ≥ 1``, ``1 ≤ k < n``, ``k = 1``, ``k = 1..n`` or ``k = 1, 2, …``."""
    start, sides, relations = parser.position, [parser.expression()], []
    if _is_index(sides[0]) and parser.accept("in"):
        return _in_a_set(parser, sides[0].text)
    while parser.peek() in RELATIONS:
        relations.append(parser.take().text)
        sides.append(parser.expression())
    if relations == ["="] and _is_index(sides[0]):
        found = _listed(parser, sides[0].text, sides[1])
    else:
        found = _between(parser, sides, relations)
    bounds = [bound for bound in (found.first, found.last) if bound] if found else []
    if found is None or any(found.index in bound.free_names() for bound in bounds):
        shown = quoted(parser.node(start, "").source)
        raise SmoothintError(f"{shown} is not a range such as 'n >= 1' or '1 <= n <= 10'")
    return found


def _in_a_set(parser: ArithmeticParser, index: str) -> IndexBounds:
    """ℕ gives no first index, since it holds 0 for some authors only."""
    if parser.accept("ℤ"):
        return IndexBounds(index, negative(INFINITY), INFINITY)
    parser.expect("ℕ")
    return IndexBounds(index)


def _is_index(node: Node) -> bool:
    return node.op == "name" and len(node.text) == 1 and node.text != "e"


def _between(
    parser: ArithmeticParser, sides: list[Node], relations: list[str]
) -> IndexBounds | None:
    if relations and set(relations) <= {">", ">="}:
        sides, relations = sides[::-1], [sign.replace(">", "<") for sign in relations[::-1]]
        order = [1, 0]
    else:
        order = [0, 1]
    if not set(relations) <= {"<", "<="} or len(sides) > 3:
        return None
    places = [
        place
        for place in ([1] if len(sides) == 3 else order[: len(sides)])
        if _is_index(sides[place]) and sides[place].text not in parser.declared
    ]
    if not places:
        return None
    place = min(places, key=lambda k: sides[k].text not in INDEX_LETTERS)
    first = last = None
    if place > 0:
        first = strict_bound(sides[0], 1) if relations[0] == "<" else sides[0]
    if place < len(relations):
        last = strict_bound(sides[-1], -1) if relations[-1] == "<" else sides[-1]
    return IndexBounds(sides[place].text, first, last)


def _listed(parser: ArithmeticParser, index: str, first: Node) -> IndexBounds | None:
    if any(map(parser.accept, ("..", "...", "->"))):
        return IndexBounds(index, first, parser.expression())
    if parser.peek() != "," or "..." not in (parser.peek(k) for k in range(2 * 5)):
        return IndexBounds(index, first, is_equation=True)
    if not first.is_digits or len(first.text) > 100:
        return None
    expected = int(first.text)
    while parser.accept(",") and parser.peek() != "...":
        expected += 1
        if parser.take().text != number(expected).text:
            return None
    parser.expect("...")
    return IndexBounds(index, first, parser.expression() if parser.accept(",") else None)
