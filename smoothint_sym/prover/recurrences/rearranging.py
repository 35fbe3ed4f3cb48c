"""Other ways to write a sum, as syntax. Each has the same terms, where all of them have values."""

from dataclasses import replace

import sympy
from sympy import Expr

from smoothint_sym.language.node import (
    Node,
    factors_in,
    inverse,
    named,
    negative,
    number,
    unused_letter,
)


def outline(node: Node, lines: dict[str, Expr]) -> object:
    """The syntax with its sums and products of names and whole numbers multiplied out.

    Pieces of syntax with equal outlines are the same function. ``lines`` go in place of names.
    """
    if node.op == "name":
        return lines.get(node.text, sympy.Symbol(node.text))
    if node.is_digits:
        return sympy.Integer(node.text)
    is_binder = node.op in ("sum", "prod")
    depth = sum(part.op in ("sum", "prod") for part in node.walk())
    inner = {**lines, node.text: sympy.Symbol(f"#{depth}")} if is_binder else lines
    parts = [outline(x, inner if place == 0 else lines) for place, x in enumerate(node.args)]
    if node.op in ("+", "*", "neg") and all(isinstance(part, Expr) for part in parts):
        combined = sympy.Add(*parts) if node.op == "+" else sympy.Mul(*parts)
        return sympy.expand(-combined if node.op == "neg" else combined)
    return node.op, "" if is_binder else node.text, *parts


def line_syntax(slope: int, name: str, offset: int) -> Node:
    """slope·name + offset."""
    multiple = named(name) if slope == 1 else _product([number(slope), named(name)])
    if not slope or not offset:
        return multiple if slope else number(offset)
    return Node("+", (multiple, number(offset)), f"{multiple.source}{offset:+}")


def with_factors_outside(node: Node) -> Node | None:
    """Σ c·f(k) as c·Σ f(k), if some factor is free of k."""
    body, lower, upper = node.args
    inside = [x for x in factors_in(body) if node.text in x.free_names()]
    outside = [x for x in factors_in(body) if node.text not in x.free_names()]
    if not any(factor.free_names() for factor in outside):
        return None
    return _product([*outside, replace(node, args=(_product(inside), lower, upper))])


def by_residues(node: Node, modulus: int) -> Node:
    """The sum as one over the k = modulus·j + r for each r."""
    body, lower, upper = node.args

    def end(limit: Node, rounding: str, residue: int) -> Node:
        moved = Node("+", (limit, number(-residue)), limit.source)
        quotient = _product([moved, inverse(number(modulus))])
        return limit if limit.is_infinity else Node(rounding, (quotient,), limit.source)

    terms = (
        body.substituted(node.text, line_syntax(modulus, node.text, r)) for r in range(modulus)
    )
    sums = (
        replace(node, args=(term, end(lower, "ceiling", r), end(upper, "floor", r)))
        for r, term in enumerate(terms)
    )
    return Node("+", tuple(sums), node.source)


def interchanged(node: Node) -> Node | None:
    """A double sum over a rectangle or a triangle, with the order of summation changed."""
    (body, low, high), k = node.args, node.text
    sums = [x for x in factors_in(body) if x.op == "sum"]
    if len(sums) != 1 or high.is_infinity or sums[0].args[2].is_infinity:
        return None
    (inner,), j = sums, unused_letter(node)
    term, first, last = inner.args
    term = _product(
        [x for x in factors_in(body) if x is not inner] + [term.substituted(inner.text, named(j))]
    )

    def is_same(x: Node, y: Node) -> bool:
        return outline(x, {}) == outline(y, {})

    mirrored = Node("+", (high, negative(named(k))), "")
    if k not in first.free_names() | last.free_names():  # each range is checked where it is summed
        ends, inner_ends = (first, last), (low, high)
    elif is_same(first, low) and is_same(last, named(k)):
        ends, inner_ends = (low, high), (named(j), high)
    elif is_same(first, named(k)) and is_same(last, high):
        ends, inner_ends = (low, high), (low, named(j))
    elif is_same(first, number(0)) and is_same(low, first) and is_same(last, mirrored):
        ends, inner_ends = (low, high), (low, Node("+", (high, negative(named(j))), ""))
    else:
        return None
    return Node("sum", (Node("sum", (term, *inner_ends), node.source, k), *ends), node.source, j)


def _product(factors: list[Node]) -> Node:
    if len(factors) < 2:
        return factors[0] if factors else number(1)
    return Node("*", tuple(factors), "*".join(factor.source for factor in factors))
