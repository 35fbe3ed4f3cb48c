"""The syntax tree: what a text says, before any name or function has a meaning."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from smoothint_sym.language.calls import Function

BINDERS = ("sum", "prod", "limit")  # each binds its index in its first argument
INDEX_LETTERS = ("n", "N", "k", "j", "m", "i")  # which stand for whole numbers
_SPARE_LETTERS = "kjmilrstuvwpqhgfdcbzyxKJMLRTUVWPQGFDBZYX"


@dataclass(frozen=True)
class Node:
    """One operation of a text, with the ``source`` from which it was read.

    ``op`` is number, name, +, *, neg, inverse, ^, sum, prod, limit, O, o, or the name of a function
    or a sequence. A sum or a product has the arguments (body, first, last), and a limit (body,).
    A logarithm may have its base as a second argument.
    """

    op: str
    args: tuple["Node", ...]
    source: str
    text: str = ""  # of a number or a name, or the index of a sum, a product or a limit
    function: Function | None = None  # of the op "sequence": a user's own, whose name is ``text``

    def walk(self) -> Iterator["Node"]:
        yield self
        for argument in self.args:
            yield from argument.walk()

    def free_names(self) -> set[str]:
        """The names in the tree, except where a sum, a product or a limit binds them."""
        if self.op == "name":
            return {self.text}
        inner = [argument.free_names() for argument in self.args]
        if self.op in BINDERS:
            inner[0].discard(self.text)
        return set().union(*inner)

    def substituted(self, name: str, value: "Node") -> "Node":
        """The tree with a free name replaced. An index that the value holds is renamed first."""
        if self.op == "name":
            return value if self.text == name else self
        if self.op not in BINDERS:
            return replace(self, args=tuple(x.substituted(name, value) for x in self.args))
        ends = [end.substituted(name, value) for end in self.args[1:]]
        body, index = self.args[0], self.text
        if index != name and name in body.free_names():
            if index in value.free_names():
                index = unused_letter(body, value)
                body = body.substituted(self.text, named(index))
            body = body.substituted(name, value)
        return replace(self, args=(body, *ends), text=index)

    @property
    def is_infinity(self) -> bool:
        return (self.op, self.text) == ("name", "inf")

    @property
    def is_minus_infinity(self) -> bool:
        return self.op == "neg" and self.args[0].is_infinity

    @property
    def is_digits(self) -> bool:
        return self.op == "number" and self.text.isdigit()


def named(name: str) -> Node:
    return Node("name", (), name, name)


INFINITY = named("inf")


def unused_letter(*trees: Node) -> str:
    """A letter for a new index, which none of the trees holds."""
    taken = {part.text for tree in trees for part in tree.walk()}
    return next(letter for letter in _SPARE_LETTERS if letter not in taken)


def negative(node: Node) -> Node:
    if node.op == "neg":
        return node.args[0]
    return node if node.text == "0" else Node("neg", (node,), f"-({node.source})")


def number(value: int) -> Node:
    digits = Node("number", (), str(abs(value)), str(abs(value)))
    return digits if value >= 0 else Node("neg", (digits,), str(value))


def inverse(divisor: Node) -> Node:
    return Node("inverse", (divisor,), f"1/{divisor.source}")


def as_exponential(product: Node) -> Node:
    """Π x written as exp(Σ log x), which is its value where every factor is positive."""
    body, *ends = product.args
    terms = Node("log", (body,), product.source)
    return Node("exp", (replace(product, op="sum", args=(terms, *ends)),), product.source)


def shifted(node: Node, step: int) -> Node:
    """``node + step``."""
    if node.is_digits and len(node.text) < 100:
        return number(int(node.text) + step)
    if node.op == "+" and len(node.args) == 2 and node.args[1] == number(-step):
        return node.args[0]
    return Node("+", (node, number(step)), f"{node.source}{step:+}")


def strict_bound(bound: Node, step: int) -> Node:
    """The nearest whole number strictly above (``step`` 1) or below (``step`` -1) a bound."""
    if bound.is_infinity or bound.is_minus_infinity:
        return bound
    if not _is_whole(bound):
        bound = Node("floor" if step > 0 else "ceiling", (bound,), bound.source)
    return shifted(bound, step)


def _is_whole(node: Node) -> bool:
    if node.op == "^":
        return _is_whole(node.args[0]) and node.args[1].is_digits
    if node.op in ("+", "*", "neg"):
        return all(map(_is_whole, node.args))
    return node.is_digits or (node.op == "name" and node.text in ("n", "N"))


def factors_in(node: Node) -> list[Node]:
    """The factors of a product, with those of any product among them."""
    return [x for part in node.args for x in factors_in(part)] if node.op == "*" else [node]
