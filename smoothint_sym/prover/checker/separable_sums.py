"""The terms of a written sum that hold N, as sums of products (a part in N)·(a part in k).

Such a sum is made of partial sums and tails of families, which have expansions even where the sum
has no recurrence, as for log(N + k) or sqrt(k/N).
"""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import sympy
from sympy import Expr

from smoothint_sym.algebra import NormalForm, normal_form, partial_fractions
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.expression import Constant, line_of
from smoothint_sym.language.node import Node, factors_in, inverse, number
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
    first: int  # the least N

    def falls_like_a_square(self, body: Node) -> bool:
        """Whether it is a rational function of degree -2 or less in k."""
        return self._is_rational(body) and self._rational(body)[0].degree(_K) <= -2

    def parts(self, body: Node, as_fractions: bool) -> Iterator[tuple[Factors, Node, int]]:
        """Triples (the factors in N, the term in k + m·N, m).

        With ``as_fractions``, a rational term is split into partial fractions as a whole.
        """
        gathered: dict[Factors, list[Node]] = {}
        for outside, inside in [((), (body,))] if as_fractions else self._pieces(body):
            term = Node("*", inside, body.source)
            if self.offset(Node("*", self._aligned((outside, inside))[1], "")) is None:
                fractions = self._partial_fractions(term)
                pieces = [(outside + x, y) for part in fractions for x, y in self._pieces(part)]
            else:
                pieces = [(outside, inside)]
            for x, y in map(self._aligned, pieces):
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
            moved = (part.xreplace({_K: _K - m * _N}) for part in parts)
            if not any(x.has(_N) and sympy.powsimp(x, combine="exp").has(_N) for x in moved):
                return m
        return None

    def _aligned(self, piece: Piece) -> Piece:
        """A factor zᵏ beside a part in k + m·N, as z^(k + m·N)/z^(m·N)."""
        outside, inside = piece
        plain_powers = tuple(x for x in inside if self._is_geometric(x))
        rest = tuple(x for x in inside if x not in plain_powers)
        if not plain_powers or not (m := self.offset(Node("*", rest, ""))):
            return piece
        power, shift = Node("*", plain_powers, ""), parse(f"{m}*N")
        places = number(0), shift, Node("+", (parse(self.index), shift), "")
        at_zero, at_shift, moved = (power.substituted(self.index, x) for x in places)
        return (*outside, at_zero, inverse(at_shift)), (*rest, moved)

    def _is_geometric(self, node: Node) -> bool:
        if node.op == "inverse":
            return self._is_geometric(node.args[0])
        if node.op != "^" or node.args[0].free_names() & {"N", self.index}:
            return False
        if self._form(node.args[0]).is_zero:  # nothing can be divided by its powers
            return False
        is_fixed = "N" not in node.free_names() and self._is_rational(node.args[1])
        return is_fixed and line_of(Reader(self.values, self.index).read(node.args[1])) is not None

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
            found = self._collected([(a + c, b + d) for (a, b), (c, d) in pairs])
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
            function, lost = self._rational(argument)  # such as 1 + k/N
            argument = argument if lost else self._typed(function)
        factors = factors_in(argument)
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
        function, lost = self._rational(Node("*", tuple(rational), term.source))
        polynomial, fractions = partial_fractions(function, _K)
        parts = [top / factor**k for top, factor, k in fractions]
        parts += [polynomial] * (not polynomial.is_zero)
        for factor in (f for part in parts for f, _ in part.denominator.factors()[1]):
            if factor.symbols == {_N} and factor.degree(_N) == 1:
                root = (_N - factor / factor.coefficients(_N)[1]).expression()
                if root.is_Integer and root >= self.first:  # two of the poles meet there
                    raise Inseparable
        # A divisor that has cancelled stays, times zero, so that it still may not vanish.
        kept = [Node("*", (number(0), inverse(divisor)), term.source) for divisor in lost]
        return [Node("*", (self._typed(part), *others), term.source) for part in parts] + kept

    def _typed(self, function: NormalForm) -> Node:
        return parse(plain(function.factored().xreplace({_K: sympy.Symbol(self.index)})))

    def _form(self, node: Node) -> NormalForm:
        return normal_form(self._symbolic(node), (_K, _N))

    def _rational(self, node: Node) -> tuple[NormalForm, list[Node]]:
        """The node in lowest terms, and the divisors whose zeros are no longer poles."""
        function = self._form(node)
        if max(function.top.total_degree(), function.bottom.total_degree()) > _MAX_DEGREE:
            raise Inseparable
        poles = {factor for factor, _ in function.denominator.factors()[1]}
        divisors = (part.args[0] for part in node.walk() if part.op == "inverse")
        zeros = {x: {f for f, _ in self._form(x).numerator.factors()[1]} for x in divisors}
        return function, [divisor for divisor, factors in zeros.items() if not factors <= poles]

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
