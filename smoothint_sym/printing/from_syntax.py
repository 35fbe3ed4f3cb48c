"""The layout of a syntax tree, which keeps everything in the order in which it was typed."""

from smoothint_sym.language.node import Node
from smoothint_sym.printing.layout import (
    Call,
    Constant,
    Divisor,
    Iterated,
    Layout,
    Name,
    Negation,
    Number,
    Power,
    Sum,
    product,
)
from smoothint_sym.printing.names import TYPED_CONSTANTS


def syntax_layout(node: Node) -> Layout:
    match node.op:
        case "number":
            return Number(node.text.lower())
        case "name":
            return Constant(node.text) if node.text in TYPED_CONSTANTS else Name(node.text)
        case "*":
            return product([_factor(factor) for factor in node.args])
        case "inverse":
            return product([_factor(node)])
    parts = tuple(map(syntax_layout, node.args))
    match node.op:
        case "+":
            return Sum(parts)
        case "neg":
            return Negation(*parts)
        case "^":
            return Power(*parts)
        case "sum" | "prod":
            return Iterated(node.op, parts[0], Name(node.text), parts[1], parts[2])
        case "limit":
            return Iterated(node.op, parts[0], Name(node.text), None, Constant("inf"))
    return Call(node.text if node.op == "sequence" else node.op, parts)


def _factor(node: Node) -> Layout:
    return Divisor(syntax_layout(node.args[0])) if node.op == "inverse" else syntax_layout(node)
