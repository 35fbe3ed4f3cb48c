"""Reading a typed inequality, chain or identity in N."""

import itertools
from dataclasses import dataclass
from typing import Literal

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact import constants
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import inputs
from smoothint_sym.language.reading import (
    NAMED_CONSTANTS,
    OutsideClass,
    Terms,
    as_linear,
    read_terms,
)
from smoothint_sym.language.syntax import Node, parse_chain
from smoothint_sym.prover import expression as e

SEQUENCES: dict[str, Literal["a", "S", "tail"]] = {"a": "a", "S": "S", "I": "S", "tail": "tail"}
_SIGNS_OF_MARGIN = {"<": (1,), "<=": (0, 1), ">": (1,), ">=": (0, 1), "=": (0,), "!=": (-1, 1)}
_MAX_PARTS = 4000


@dataclass(frozen=True)
class Link:
    """One relation of a chain."""

    left_tree: Node
    relation: str
    right_tree: Node
    left: e.Expression
    right: e.Expression

    @property
    def is_reversed(self) -> bool:
        return self.relation in (">", ">=")

    @property
    def margin(self) -> e.Expression:
        """The side that should be larger, minus the other."""
        return self.left - self.right if self.is_reversed else self.right - self.left

    @property
    def signs(self) -> tuple[int, ...]:
        """The signs of the margin at which the relation holds."""
        return _SIGNS_OF_MARGIN[self.relation]


def read_statement(text: str, code: IntegralMap) -> list[Link]:
    if not isinstance(text, str):
        raise SmoothintError(f"a statement is text, not {type(text).__name__}")
    values = {"delta": code.delta, **dict(code.family.parameters)}
    trees, relations = parse_chain(text, SEQUENCES, values)
    if not relations:
        raise SmoothintError(f"{quoted(text)} states nothing: it needs <, <=, >, >=, = or !=")
    names = {node.text for tree in trees for node in tree.walk() if node.op == "name"}
    index = "n" if "n" in names and "N" not in names else "N"
    if unknown := sorted(names - {index, *values, *NAMED_CONSTANTS}):
        raise SmoothintError(f"unknown name {quoted(unknown[0])} in the statement")
    reader = _Reader(code, values, index)
    sides = [reader.read(tree) for tree in trees]
    return [
        Link(trees[k], relation, trees[k + 1], sides[k], sides[k + 1])
        for k, relation in enumerate(relations)
    ]


@dataclass
class _Reader:
    code: IntegralMap
    values: dict[str, Expr]
    index: str

    def read(self, node: Node) -> e.Expression:
        if not any(part.op in SEQUENCES or part.text == self.index for part in node.walk()):
            return e.Constant(as_linear(self.terms(node))[1])
        match node.op:
            case "name":
                return e.N
            case "+":
                return e.Sum(tuple(map(self.read, node.args)))
            case "*":
                return e.Product(tuple(map(self.read, node.args)))
            case "neg":
                return -self.read(node.args[0])
            case "inverse":
                return e.Reciprocal(self.read(node.args[0]))
            case "abs":
                return abs(self.read(node.args[0]))
            case "sqrt":
                return self.power(node, sympy.S.Half)
            case "^" if (exponent := self.linear(node.args[1])) and exponent[0] == 0:
                return self.power(node, exponent[1])
            case "log" if (line := self.linear(node.args[0])) and sign(line[0]) > 0:
                return e.Logarithm(line[1] / line[0]) + constants.logarithm(line[0])
            case name if name in SEQUENCES:
                return self.sequence(node)
        return self.from_terms(node)

    def terms(self, node: Node) -> Terms:
        return read_terms(node, self.values, self.index)

    def linear(self, node: Node) -> tuple[Expr, Expr] | None:
        """(u, v) where the node is u·N + v at every N; None for anything else."""
        for part in node.walk():
            inner = (x for argument in part.args for x in argument.walk())
            has_index = any(x.text == self.index for x in inner)
            if part.op in SEQUENCES or (has_index and part.op not in ("+", "*", "neg")):
                return None
        terms = self.terms(node)
        return as_linear(terms) if all(term.s in (0, -1) for term in terms) else None

    def from_terms(self, node: Node) -> e.Expression:
        """Such as 0.999^N, exp(-N) or cos(πN)."""
        try:
            terms = () if any(part.op in SEQUENCES for part in node.walk()) else self.terms(node)
        except OutsideClass:
            terms = ()
        if not terms:
            raise SmoothintError(
                f"cannot use {quoted(node.source)}: a statement has a, S, I, tail, abs, "
                "arithmetic, r^N, and powers and logarithms of k*N + m"
            )
        parts = (e.Geometric(t.z) * t.c * (e.IndexPower(-t.s) if t.s != 0 else 1) for t in terms)
        return e.Sum(tuple(parts))

    def power(self, node: Node, exponent: Expr) -> e.Expression:
        constants.require_order(exponent)
        line = self.linear(node.args[0])
        if line and sign(line[0]) > 0 and (line[1] == 0 or not exponent.is_Integer):
            return e.IndexPower(exponent, line[1] / line[0]) * constants.power(line[0], exponent)
        if not exponent.is_Integer:
            return self.from_terms(node)
        base, times = self.read(node.args[0]), abs(int(exponent))
        size = sum(1 for _ in itertools.islice(base.walk(), _MAX_PARTS))
        if times > limits.MAX_STATEMENT_POWER or size * times > _MAX_PARTS:
            raise SmoothintError(
                f"cannot use {quoted(node.source)}: powers of an expression go up to "
                f"{limits.MAX_STATEMENT_POWER}, and fewer when nested"
            )
        product = e.Product((base,) * times) if times else base * 0 + 1
        return e.Reciprocal(product) if exponent < 0 else product

    def sequence(self, node: Node) -> e.Expression:
        step, shift = self.linear(node.args[0]) or (sympy.S.NegativeOne, sympy.S.Zero)
        kind, most = SEQUENCES[node.op], limits.MAX_SHIFT
        value: e.Expression
        if step == 0:
            fixed = e.Series(kind, self.code.family)
            number = fixed.at(inputs.index(shift, f"the index in {node.op}", fixed.least_index))
            assert number.exact is not None
            value = e.Constant(number.exact())
        elif step.is_Integer and shift.is_Integer and 0 < step <= most and abs(shift) <= most:
            value = e.Series(kind, self.code.family, int(shift), int(step))
        else:
            raise SmoothintError(
                f"cannot use {quoted(node.source)}: the index must be m*N + k, "
                f"with whole m from 0 to {most} and k within ±{most}"
            )
        return value * self.code.scale if node.op == "I" else value
