"""The syntax tree: what a text says, before any name or function has a meaning."""

from collections.abc import Iterator
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Node:
    """``op`` is number, name, +, *, neg, inverse, ^, sum or a function; ``source`` is as typed.

    A sum has the arguments (body, first, last). A logarithm may have its base as a second one.
    """

    op: str
    args: tuple["Node", ...]
    source: str
    text: str = ""  # of a number or a name, or the index of a sum

    def walk(self) -> Iterator["Node"]:
        yield self
        for argument in self.args:
            yield from argument.walk()

    def free_names(self) -> set[str]:
        """The names in the tree, except where they are the index of a sum."""
        if self.op == "name":
            return {self.text}
        inner = [argument.free_names() for argument in self.args]
        if self.op == "sum":
            inner[0].discard(self.text)
        return set().union(*inner)

    def substituted(self, name: str, value: "Node") -> "Node":
        """The tree with a name replaced. No sum in it may run over that name."""
        if (self.op, self.text) == ("name", name):
            return value
        return replace(self, args=tuple(x.substituted(name, value) for x in self.args))

    @property
    def is_digits(self) -> bool:
        return self.op == "number" and self.text.isdigit()


INFINITY = Node("name", (), "inf", "inf")


def number(value: int) -> Node:
    digits = Node("number", (), str(abs(value)), str(abs(value)))
    return digits if value >= 0 else Node("neg", (digits,), str(value))


def inverse(divisor: Node) -> Node:
    return Node("inverse", (divisor,), f"1/{divisor.source}")


def shifted(node: Node, step: int) -> Node:
    """``node + step``."""
    if node.is_digits and len(node.text) < 100:
        return number(int(node.text) + step)
    if node.op == "+" and len(node.args) == 2 and node.args[1] == number(-step):
        return node.args[0]
    return Node("+", (node, number(step)), f"{node.source}{step:+}")


def strict_bound(bound: Node, step: int) -> Node:
    """The nearest whole number strictly above (``step`` 1) or below (``step`` -1) a bound."""
    if (bound.op, bound.text) == ("name", "inf"):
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
