"""The terms of a written sum that hold N, as sums of products (a part in N)·(a part in k)."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import sympy
from sympy import Expr

from smoothint_sym.exact.printing import plain
from smoothint_sym.language.expression import Constant
from smoothint_sym.language.node import Node, inverse, number
from smoothint_sym.language.reading import Reader
from smoothint_sym.language.syntax import parse

Factors: TypeAlias = tuple[Node, ...]
Piece: TypeAlias = tuple[Factors, Factors]  # the factors without the index, and those with it

_OFFSETS = (0, 1, -1, 2, -2, 3, -3, 4, -4)
_MAX_PIECES = 64
_MAX_DEGREE = 8
_K, _N = sympy.Symbol("k"), sympy.Symbol("N")


class Inseparable(Exception):
    """The term is no such sum, or too long a one."""


@dataclass(frozen=True)
class Separation:
    """A part in k may also be one in k + m·N. No rule gives a value to a term that had none."""

    values: Mapping[str, Expr]
    index: str

    def parts(self, body: Node) -> Iterator[tuple[Factors, Node, int]]:
        """Triples (the factors in N, the term in k + m·N, m)."""
        gathered: dict[Factors, list[Node]] = {}
        for outside, inside in self._pieces(body):
            term = Node("*", inside, body.source)
            if self.offset(term) is None:
                fractions = self._partial_fractions(term)
                pieces = [(outside + x, y) for part in fractions for x, y in self._pieces(part)]
            else:
                pieces = [(outside, inside)]
            for x, y in pieces:
                gathered.setdefault(x, []).append(Node("*", y, body.source))
        for outside, terms in gathered.items():
            offsets = [self.offset(term) for term in terms]
            for offset in dict.fromkeys(offsets):
                if offset is None:
                    raise Inseparable
                alike = (term for term, m in zip(terms, offsets, strict=True) if m == offset)
                yield outside, Node("+", tuple(alike), body.source), offset

    def offset(self, term: Node) -> int | None:
        """The m for which the term, and every argument in it, depends on k + m·N alone."""
        if "N" not in term.free_names():
            return 0
        inner = (x for node in term.walk() if node.op not in ("+", "*", "neg") for x in node.args)
        parts = [self._symbolic(node) for node in (term, *inner)]
        for m in _OFFSETS:
            if not any(_N in part.xreplace({_K: _K - m * _N}).free_symbols for part in parts):
                return m
        return None

    def _symbolic(self, node: Node) -> Expr:
        return Reader({**self.values, "N": _N}, self.index).read(node).symbolic(_K)

    def _pieces(self, node: Node) -> list[Piece]:
        if self.index not in (names := node.free_names()):
            return [((node,), ())]
        pieces = self._opened(node) if "N" in names else None
        if pieces and len(pieces) > _MAX_PIECES:
            raise Inseparable
        return pieces or [((), (node,))]

    def _opened(self, node: Node) -> list[Piece] | None:
        match node.op, node.args:
            case "+", parts:
                return [piece for part in parts for piece in self._pieces(part)]
            case "neg", (x,):
                return [((number(-1), *outside), inside) for outside, inside in self._pieces(x)]
            case "*", factors:
                return self._product(factors)
            case "^", (x, k) if k.is_digits and len(k.text) < 3 and 0 < int(k.text) <= _MAX_DEGREE:
                return self._product((x,) * int(k.text))
            case "^", (x, k) if not x.free_names() & {"N", self.index}:
                return self._exponential(node, k, (x,))
            case "exp", (k,):
                return self._exponential(node, k, ())
            case "inverse" | "sqrt" | "^" | "log", (x, *rest):
                is_fixed = not any(y.free_names() & {"N", self.index} for y in rest)
                return self._of_product(node, x, tuple(rest)) if is_fixed else None
        return None

    def _product(self, factors: Factors) -> list[Piece]:
        found: list[Piece] = [((), ())]
        for factor in factors:
            pairs = itertools.product(found, self._pieces(factor))
            found = [(a + c, b + d) for (a, b), (c, d) in pairs]
            if len(found) > _MAX_PIECES:
                found = self._collected(found)
        return found

    @staticmethod
    def _collected(pieces: list[Piece]) -> list[Piece]:
        """Pieces with the same factors in k, added up."""
        groups: dict[Factors, list[Node]] = {}
        for outside, inside in pieces:
            groups.setdefault(tuple(sorted(inside, key=repr)), []).append(Node("*", outside, ""))
        if len(groups) > _MAX_PIECES:
            raise Inseparable
        return [((Node("+", tuple(sums), ""),), inside) for inside, sums in groups.items()]

    def _exponential(self, node: Node, exponent: Node, base: Factors) -> list[Piece] | None:
        """b^(x + y) = b^x·b^y."""
        pieces = self._pieces(exponent)
        outside, inside = (
            Node("+", tuple(Node("*", x + y, "") for x, y in pieces if bool(y) == has_index), "")
            for has_index in (False, True)
        )
        if "N" in inside.free_names():
            return None
        x, y = (Node(node.op, (*base, part), node.source) for part in (outside, inside))
        return [((x,), (y,))]

    def _of_product(self, node: Node, argument: Node, rest: Factors) -> list[Piece] | None:
        """A power or a logarithm of a product."""
        if self.offset(argument) is None and argument.op == "+" and self._is_rational(argument):
            argument = self._typed(sympy.together(self._rational(argument)))  # as 1 + k/N
        factors = _factors(argument)
        inside = tuple(x for x in factors if self.index in x.free_names())
        outside = tuple(x for x in factors if x not in inside)
        x, y = (Node(node.op, (Node("*", p, ""), *rest), node.source) for p in (outside, inside))
        if node.op == "inverse":
            return [((x,), tuple(map(inverse, inside)))]
        return [((x,), ()), ((), (y,))] if node.op == "log" else [((x,), (y,))]

    def _partial_fractions(self, term: Node) -> list[Node]:
        """Of the rational factors in k and N, each times the other factors."""
        rational = [x for x in term.args if self._is_rational(x)]
        others = tuple(x for x in term.args if x not in rational)
        function = self._rational(Node("*", tuple(rational), term.source))
        parts = sympy.Add.make_args(sympy.apart(function, _K))
        return [Node("*", (self._typed(part), *others), term.source) for part in parts]

    def _typed(self, function: Expr) -> Node:
        return parse(plain(function.xreplace({_K: sympy.Symbol(self.index)})))

    def _rational(self, node: Node) -> Expr:
        """The node in lowest terms, which must keep a pole wherever it divides by zero."""
        top, bottom = sympy.fraction(sympy.together(self._symbolic(node)))
        if max(sympy.total_degree(part) for part in (top, bottom)) > _MAX_DEGREE:
            raise Inseparable
        function = sympy.cancel(top / bottom)
        for divisor in (part.args[0] for part in node.walk() if part.op == "inverse"):
            zeros = sympy.sqf_part(sympy.numer(sympy.together(self._symbolic(divisor))), _K, _N)
            if sympy.denom(sympy.cancel(sympy.denom(function) / zeros)).free_symbols:
                raise Inseparable
        return function

    def _is_rational(self, factor: Node) -> bool:
        """Whether it is built from k, N and fractions by + - × / and plain powers."""
        for node in factor.walk():
            if node.op == "name" and node.text not in ("N", self.index):
                value = Reader(self.values, None).read(node)
                if not (isinstance(value, Constant) and value.value.is_Rational):
                    return False
            elif node.op == "^":
                if not (node.args[1].is_digits and len(node.args[1].text) < 2):
                    return False
            elif node.op not in ("name", "number", "+", "*", "neg", "inverse"):
                return False
        return True


def _factors(node: Node) -> list[Node]:
    return [x for part in node.args for x in _factors(part)] if node.op == "*" else [node]
