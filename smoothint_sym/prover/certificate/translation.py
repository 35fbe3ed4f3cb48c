"""From the syntax tree of a statement to the expressions of a certificate.

The prover's own tree has its constants folded and its family in normal form. A certificate must
state what was typed, so it starts from the syntax, and asks the reader only about indices.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce

import sympy

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.expression import line_of
from smoothint_sym.language.node import Node, as_exponential
from smoothint_sym.language.reading import Reader, read_decimal
from smoothint_sym.language.syntax import parse
from smoothint_sym.prover.certificate.notation import LARGEST_NAT, NamedSeries, Names
from smoothint_sym.prover.certificate.replay.claims import NoCertificateError
from smoothint_sym.prover.certificate.replay.syntax import (
    LOG,
    ONE,
    PI,
    VAR,
    Expr,
    call,
    factorial,
    number,
    partial_sum,
    power,
    product_of,
)
from smoothint_sym.prover.runs import first_exception

_FUNCTIONS = {"abs": "Abs", "exp": "Exp", "log": "Ln", "sqrt": "Sqrt", "floor": "Floor"}
_MOST_EXPONENT = 200
_MOST_DIGITS = 400  # of one number
_HARMONIC = NamedSeries(ONE / VAR, 1, ("", "harmonic", "", ""))


def uncovered(node: Node, why: str = "") -> NoCertificateError:
    return NoCertificateError(f"{quoted(node.source)} is not covered{why and ': '}{why}")


@dataclass(frozen=True)
class Translator:
    """Translates syntax in the variable ``index``, which is at least ``least``."""

    values: Mapping[str, sympy.Expr]
    index: str | None
    least: int
    names: Names = field(default_factory=Names)

    def expr(self, node: Node) -> Expr:
        match node.op, node.args:
            case "number", _:
                return _decimal(node)
            case "name", _:
                return self._name(node)
            case "neg", (x,):
                inner = self.expr(x)
                return number(-inner.data[0]) if inner.op == "Num" else -inner
            case "inverse", (x,):
                return ONE / self.expr(x)
            case "+" | "*", (first, *others):
                return reduce(lambda e, x: self._joined(e, node.op, x), others, self.expr(first))
            case "^", (base, exponent):
                return self._power(node, base, exponent)
            case "log", (x, base):
                return call("Ln", self.expr(x)) / call("Ln", self.expr(base))
            case name, (x,) if name in _FUNCTIONS:
                return call(_FUNCTIONS[name], self.expr(x))
            case "min" | "max", _:
                return reduce(_larger if node.op == "max" else _smaller, map(self.expr, node.args))
            case "cos", (x,) if self._line(x) == (sympy.pi, 0):
                return power(-1)
            case "factorial" | "Gamma", (x,):
                return factorial(*self._index(node, x, -(node.op == "Gamma")))
            case "binomial", (top, bottom):
                (m, k), (p, q) = self._index(node, top), self._index(node, bottom)
                self._require_natural(node, m - p, k - q)
                return factorial(m, k) / (factorial(p, q) * factorial(m - p, k - q))
            case "a" | "S" | "tail" | "I", (x,) if self.names.family:
                return self._sequence(node, self.names.family, x)
            case "harmonic", (x,):
                return self._sequence(node, self.names.added(_HARMONIC), x)
            case "harmonic", (x, order) if self.index not in order.free_names():
                return self._sequence(node, NamedSeries(ONE / self._power(node, None, order), 1), x)
            case "sum", (body, lower, upper):
                return self._sum(node, body, lower, upper)
            case "prod", _:
                return self._product(node)
            case "zeta" | "stieltjes", (x,) if (line := self._line(x)) and line[0] == 0:
                return self._limit(node, line[1])
        raise uncovered(node)

    def constant(self, value: sympy.Expr) -> Expr:
        return replace(self, values={}, index=None).expr(parse(plain(value)))

    def series(self, term: Node, index: str, first: int) -> Expr:
        """The term of a sum that starts at ``first``."""
        if not 0 <= first <= LARGEST_NAT:
            raise NoCertificateError(
                f"a sum that starts below 0 or above {LARGEST_NAT} is not covered"
            )
        return replace(self, index=index, least=first).expr(term)

    def _joined(self, left: Expr, op: str, right: Node) -> Expr:
        if op == "+":
            return left - self.expr(right.args[0]) if right.op == "neg" else left + self.expr(right)
        return left / self.expr(right.args[0]) if right.op == "inverse" else left * self.expr(right)

    def _name(self, node: Node) -> Expr:
        if node.text == self.index:
            return VAR
        if node.text in self.values:
            return self.constant(self.values[node.text])
        match node.text:
            case "pi":
                return PI
            case "e":
                return call("Exp", 1)
            case "total" if family := self.names.family:
                return call("Lim", partial_sum(family.term, family.first))
            case "EulerGamma":
                harmonic = partial_sum(_HARMONIC.term, 1)
                return self.names.constant("EulerGamma", call("Lim", harmonic - LOG))
            case "Catalan":
                term = power(-1) / (number(2) * VAR + 1) ** 2
                return self.names.constant("Catalan", call("Lim", partial_sum(term, 0)))
        raise uncovered(node)

    def _limit(self, node: Node, order: sympy.Expr) -> Expr:
        """ζ(k) or the Stieltjes constant γₖ, by its definition."""
        if not (order.is_Integer and (2 if node.op == "zeta" else 0) <= order <= _MOST_EXPONENT):
            raise uncovered(node)
        k = int(order)
        if node.op == "zeta":
            return self.names.constant(f"zeta{k}", call("Lim", partial_sum(ONE / VAR**k, 1)))
        sequence = partial_sum(LOG**k / VAR, 1) - LOG ** (k + 1) / (k + 1)
        return self.names.constant(f"stieltjes{k}", call("Lim", sequence))

    def _line(self, node: Node) -> tuple[sympy.Expr, sympy.Expr] | None:
        try:
            return line_of(Reader(self.values, self.index).read(node))
        except SmoothintError:
            return None

    def _require_natural(self, node: Node, m: int, k: int) -> None:
        if m < 0 or m * self.least + k < 0:
            raise uncovered(node, "an index below 0 occurs in the range")
        if max(m, abs(k)) > LARGEST_NAT:
            raise uncovered(node, f"a fixed index may be at most {LARGEST_NAT}")

    def _index(self, node: Node, index: Node, offset: int = 0) -> tuple[int, int]:
        line = self._line(index)
        if not line or not all(x.is_Integer for x in line):
            raise uncovered(node, "the argument must be m*N + k with whole m and k")
        self._require_natural(node, int(line[0]), int(line[1]) + offset)
        return int(line[0]), int(line[1]) + offset

    def _power(self, node: Node, base: Node | None, exponent: Node) -> Expr:
        """A power of the base, or of a sum's own variable if there is none."""
        x, line = self.expr(base) if base else VAR, self._line(exponent)
        if x == call("Exp", 1):
            return call("Exp", self.expr(exponent))
        if line and line[0] == 0 and (2 * line[1]).is_Integer:
            if abs(line[1]) > (most := LARGEST_NAT if x.op == "Num" else _MOST_EXPONENT):
                raise uncovered(node, f"this exponent may be at most {most}")
            whole, half = divmod(int(2 * abs(line[1])), 2)
            value = product_of([(x, whole), (call("Sqrt", x), half)]) if whole or half else x**0
            return value if line[1] >= 0 else ONE / value
        if line and x.is_constant and all(part.is_Integer for part in line):
            side = 1 if line[0] > 0 else -1
            m, k = side * int(line[0]), side * int(line[1])
            if max(m, abs(k)) > _MOST_EXPONENT:
                raise uncovered(node, f"an exponent may be at most {_MOST_EXPONENT}")
            value = power(x, m, k) if m * self.least + k >= 0 else power(x, m, 0) / x**-k
            return value if side > 0 else ONE / value
        if x.op == "Num" and x.data[0] <= 0:
            raise uncovered(node, "the exponent must be m*N + k with whole m and k")
        return call("Exp", self.expr(exponent) * call("Ln", x))

    def _sequence(self, node: Node, series: NamedSeries, index: Node) -> Expr:
        whole = partial_sum(series.term, series.first)
        if (index.op, index.text) == ("name", "inf"):
            if node.op not in ("S", "I"):
                raise uncovered(node)
            value = call("Lim", whole)
        elif node.op == "a":
            return Expr("At", (series.term,), self._index(node, index))
        else:
            value = whole.at_index(*self._index(node, index))
        if node.op == "I":
            self.names.scale = self.constant(self.values["delta"]) * call("Sqrt", number(2) * PI)
            return self.names.scale * value
        return call("Lim", whole) - value if node.op == "tail" else value

    def _sum(self, node: Node, body: Node, lower: Node, upper: Node) -> Expr:
        if self.index != node.text and self.index in body.free_names():
            raise uncovered(node, f"its term holds {self.index}")
        m, k = self._index(node, lower)
        first = m * self.least + k
        series = self.names.numbered(self.series(body, node.text, first), first)
        self.names.written[series] = body, node.text
        head = self._sequence(replace(node, op="S"), series, upper)
        before = partial_sum(series.term, first, *self._index(node, lower, -1)) if m else None
        return head - before if before else head

    def _product(self, node: Node) -> Expr:
        """Π x as exp(Σ ln x). Coq's ln has a value everywhere, so the factors must be positive."""
        body, lower, _ = node.args
        translated, (m, k) = self.expr(as_exponential(node)), self._index(node, lower)
        factor = Reader(self.values, node.text).read(body)
        if first_exception(factor, signs=(1,), first=m * self.least + k) is not None:
            raise uncovered(node, "a factor is not positive")
        return translated


def _decimal(node: Node) -> Expr:
    """A decimal as its digits over a power of ten, so that it can be recognised."""
    value = read_decimal(node.text)
    exact = Fraction(int(value.p), int(value.q))
    if max(exact.numerator, exact.denominator) > 10**_MOST_DIGITS:
        raise uncovered(node, f"a number may have at most {_MOST_DIGITS} digits")
    scale = next(10**k for k in range(4 * _MOST_DIGITS) if (exact * 10**k).denominator == 1)
    return number(exact) if scale == 1 else number(exact * scale) / scale


def _larger(x: Expr, y: Expr) -> Expr:
    return (x + y + call("Abs", x - y)) / 2


def _smaller(x: Expr, y: Expr) -> Expr:
    return (x + y - call("Abs", x - y)) / 2
