"""What a statement with O(…), o(…) or ~ claims, read off its syntax."""

from dataclasses import replace
from typing import NamedTuple

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.node import Node, negative, number
from smoothint_sym.prover.checker.statement import Syntax

ORDERS = ("O", "o")
_ZERO, _ONE = number(0), number(1)


class OrderClaim(NamedTuple):
    """left - main = O(bound), or o(bound). For ``left ~ main`` the bound is ``main`` itself."""

    kind: str  # O, o or ~
    left: Node
    main: Node
    bound: Node

    @property
    def gap(self) -> Node:
        if self.main == _ZERO:
            return self.left
        parts = self.main.args if self.main.op == "+" else (self.main,)
        return Node("+", (self.left, *map(negative, parts)), self.left.source)


def is_asymptotic(syntax: Syntax) -> bool:
    """Whether the statement speaks of large N, or of infinity, and not of each N."""
    has_infinity = any(side.is_infinity or side.is_minus_infinity for side in syntax.sides)
    is_limit = "limit" in syntax.operations and not syntax.holds_n
    return has_order(syntax) or is_limit or has_infinity


def has_order(syntax: Syntax) -> bool:
    return "~" in syntax.relations or not syntax.operations.isdisjoint(ORDERS)


def order_claims(syntax: Syntax) -> list[OrderClaim]:
    """One claim for each relation of the chain."""
    if syntax.last is not None:
        raise SmoothintError("a statement about N → ∞ has no last N")
    pairs = zip(syntax.sides, syntax.relations, syntax.sides[1:], strict=False)
    return [_claim(left, relation, right) for left, relation, right in pairs]


def _claim(left: Node, relation: str, right: Node) -> OrderClaim:
    orders = [part for side in (left, right) for part in side.walk() if part.op in ORDERS]
    if relation == "~" and not orders:
        return OrderClaim("~", left, right, right)
    if relation != "=" or len(orders) != 1:
        raise SmoothintError("write an order as f = g + O(h), with = and a single O(…) or o(…)")
    if _holds_order(left):
        left, right = right, left
    return OrderClaim(orders[0].op, left, *_split(right))


def _holds_order(node: Node) -> bool:
    return any(part.op in ORDERS for part in node.walk())


def _split(side: Node) -> tuple[Node, Node]:
    """(g, h) for a side that is g + O(h) once it is multiplied out."""
    if side.op in ORDERS:
        return _ZERO, side.args[0]
    if side.op not in ("+", "*", "neg"):
        raise SmoothintError(f"cannot use {quoted(side.source)}: O(…) must be added or multiplied")
    (place,) = (k for k, part in enumerate(side.args) if _holds_order(part))
    main, bound = _split(side.args[place])

    def with_part(part: Node, neutral: Node) -> Node:
        is_kept = part != neutral or (side.op, place, side.args[1].op) == ("*", 0, "inverse")
        parts = (*side.args[:place], *[part] * is_kept, *side.args[place + 1 :])
        return parts[0] if len(parts) == 1 else replace(side, args=parts)

    if side.op == "neg":
        return negative(main), bound
    if side.op == "+":
        return with_part(main, _ZERO), bound
    return _ZERO if main == _ZERO else with_part(main, _ONE), with_part(bound, _ONE)
