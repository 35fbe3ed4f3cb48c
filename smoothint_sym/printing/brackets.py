"""The tokens of a formula, nested by their brackets. Any text will do, balanced or not."""

import re
from typing import NamedTuple, TypeAlias

_TOKEN = re.compile(
    r"\d+(?:\.\d+)?(?:e[-+]?\d+)?|(?:zeta_derivative|elliptic_[ke]|[A-Za-z]+\d*)"
    r"|[<>!]=|->|\.\.\.?|\S"
)
_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_MAX_DEPTH = 40  # deeper brackets are set as plain signs
SEPARATORS = {",", ";", ":", "and", "or"}
RELATIONS = {*"=<>≤≥≠≈~→↦∈∉", "<=", ">=", "!=", "->", "..", "in"}
# The signs that an operand must follow.
OPERATORS = {*SEPARATORS, *RELATIONS, *"+-−±·*/^_"}


class Group(NamedTuple):
    opening: str
    items: list["Item"]
    closing: str


Item: TypeAlias = str | Group


def nested(formula: str) -> list[Item]:
    """The tokens, with each pair of brackets and its contents as one group."""
    stack = [Group("", [], "")]
    for token in _TOKEN.findall(formula):
        items = stack[-1].items
        awaits_operand = not items or is_operator(items[-1])
        if token == stack[-1].closing and not (token == "|" and awaits_operand):
            closed = stack.pop()
            stack[-1].items.append(closed)
        elif token in _CLOSING and len(stack) < _MAX_DEPTH:
            stack.append(Group(token, [], _CLOSING[token]))
        else:
            items.append(token)
    return [item for group in stack for item in (group.opening, *group.items) if item]


def split(items: list[Item], separator: str) -> list[list[Item]]:
    """The runs of items between the separators."""
    parts: list[list[Item]] = [[]]
    for item in items:
        if item == separator:
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def is_operator(item: Item) -> bool:
    return isinstance(item, str) and item in OPERATORS
