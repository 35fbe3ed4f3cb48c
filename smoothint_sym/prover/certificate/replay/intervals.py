"""The interval check of ``library/Intervals.v``, replayed with fewer bits.

Coq does the same operations on a finer grid, so its intervals lie inside these: what is decided
here is decided there. Functions that Coq does not round correctly are widened here.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from mpmath import libmp
from mpmath.libmp import libmpi

from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.certificate.replay.claims import Claim, Fact, Inconclusive, Range, weakens
from smoothint_sym.prover.certificate.replay.rules import PREMISES
from smoothint_sym.prover.certificate.replay.syntax import ALTERNATING, ZERO, Expr, partial_sum

Box: TypeAlias = tuple[Any, Any]  # two of mpmath's raw numbers, which may be infinite

SPARE_BITS = 24  # what Coq gets on top
_MOST_TERMS = 60_000  # in one sum or factorial
MOST_PIECES = 5000
_WIDEST_GAP = 10**6  # Coq adds exactly, so its work grows with the gap between two exponents
_SECONDS_PER_OPERATION = 4e-5
_OPERATIONS = {"Ln": 150, "Exp": 150, "Sqrt": 3, "Power": 10, "Pow": 3}
_ARITHMETIC = {
    "Add": libmpi.mpi_add,
    "Sub": libmpi.mpi_sub,
    "Mul": libmpi.mpi_mul,
    "Div": libmpi.mpi_div,
}


class Unbounded(Inconclusive):
    """Interval arithmetic says nothing about an expression."""


def sign_of(box: Box) -> str | None:
    return "Gt" if libmp.mpf_sign(box[0]) > 0 else "Lt" if libmp.mpf_sign(box[1]) < 0 else None


def ends(box: Box) -> tuple[Fraction, Fraction]:
    if any(x in (libmp.finf, libmp.fninf) or abs(x[2]) > _WIDEST_GAP for x in box):
        raise Unbounded("an error term has no bound")
    low, high = (Fraction(*map(int, libmp.to_rational(x))) for x in box)
    return low, high


class Intervals:
    """Enclosures at one precision. ``operations`` counts what Coq will do to repeat them."""

    def __init__(self, bits: int, deadline: Deadline) -> None:
        self.bits, self.operations, self._deadline = bits, 0, deadline
        self._sums: dict[tuple[Expr, int], list[tuple[Box, int]]] = {}  # each with its operations
        self._longest: dict[tuple[Expr, int], int] = {}  # the most terms used of each sum

    def enclose(self, e: Expr, r: Range, facts: Iterable[Fact] = ()) -> Box:
        table: dict[Expr, Box] = {}
        for fact in facts:
            if r.within(fact.range) and fact.claim.left not in table:
                boxes = [self._box(end, r, {}) for end in fact.claim.parts[1:]]
                table[fact.claim.left] = libmp.libmpi.mpf_min_max([*boxes[0], *boxes[1]])
        return self._box(e, r, table)

    def sign(self, e: Expr, r: Range, facts: Iterable[Fact] = ()) -> str | None:
        try:
            return sign_of(self.enclose(e, r, facts))
        except Unbounded:
            return None

    def decides(self, claim: Claim, r: Range, facts: Sequence[Fact]) -> bool:
        if claim.op == "Within":
            e, low, high = claim.parts
            tests = [(low - e, "Le"), (e - high, "Le")]
        elif claim.left.op == "Div" and claim.right == ZERO:
            x, y = claim.left.args
            tests = [(x * y, claim.op), (y, "Ne")]
        else:
            tests = [(claim.left - claim.right, claim.op)]
        return all(weakens(self.sign(e, r, facts) or "", op) for e, op in tests)

    def pieces(
        self, claim: Claim, first: int, last: int, facts: Sequence[Fact], singly: bool = False
    ) -> list[int]:
        """Where each piece starts on which the claim is decided, then the first n left over."""
        starts, width = [first], last - first + 1
        while (low := starts[-1]) <= last and width:
            self._deadline.check()
            width = 1 if singly else width
            if len(starts) > MOST_PIECES:
                raise Inconclusive("the range splits into too many pieces")
            high = min(low + width - 1, last)
            if self.decides(claim, Range(low, high), facts):
                starts.append(high + 1)
                width *= 2
            else:
                width = (high - low + 1) // 2
        return starts

    def estimate(
        self, claim: Claim, r: Range, facts: Sequence[Fact], cuts: Sequence[int] = ()
    ) -> Fact:
        """The claim as a fact, where each cut starts a new piece of the range."""
        before, lasts = self.operations, [*(cut - 1 for cut in cuts), r.last]
        self._longest.clear()
        for first, last in zip([r.first, *cuts], lasts, strict=True):
            if not self.decides(claim, Range(first, last), facts):
                raise Inconclusive("interval arithmetic does not settle an inequality")
        operations, wanted = self.operations - before, []
        while self._longest:  # a sum comes before those in its term, which are smaller
            term, first = key = max(self._longest, key=lambda key: key[0].size)
            count = self._longest.pop(key)
            operations += self._sums[key][count][1]
            wanted.append(partial_sum(term, first, 0, first + count - 1))
            if count:
                self._box(term, Range(first + count - 1, first + count - 1), {})
        seconds = operations * _SECONDS_PER_OPERATION * max(self.bits / 128, 1)
        arguments = (PREMISES, self.bits + SPARE_BITS, wanted, list(cuts))
        return Fact(r, claim, "estimate", arguments, tuple(facts), seconds)

    def _box(self, e: Expr, r: Range, table: dict[Expr, Box]) -> Box:
        self.operations += _OPERATIONS.get(e.op, 1)
        if e.op in ("Hold", "Lim") and e in table:
            return table[e]
        boxes = [self._box(arg, r, table) for arg in e.open_args]
        match e.op:
            case "Num":
                return self._whole_numbers(Range(e.data[0], e.data[0]))
            case "Var":
                return self._whole_numbers(r)
            case "Pi":
                return self._widened(libmpi.mpi_pi(self.bits))
            case "Pow":
                return self._power(boxes[0], e.data[0])
            case "Lim":
                raise Unbounded("a limit has no enclosure")
            case "At" | "Sum" | "Power" | "Factorial":
                return self._sequence(e, r, boxes)
        return self._arithmetic(e.op, *boxes) if e.op in _ARITHMETIC else self._call(e.op, *boxes)

    def _whole_numbers(self, r: Range) -> Box:
        high = libmp.finf if r.last is None else libmp.from_int(r.last, self.bits, "c")
        return libmp.from_int(r.first, self.bits, "f"), high

    def _widened(self, box: Box, times: int = 1) -> Box:
        slack = libmp.from_man_exp(times, -self.bits)
        factor = libmp.mpf_sub(libmp.fone, slack), libmp.mpf_add(libmp.fone, slack)
        return libmpi.mpi_mul(box, factor, self.bits)

    def _arithmetic(self, op: str, x: Box, y: Box) -> Box:
        if op == "Div" and not sign_of(y):
            raise Unbounded("a divisor may be zero")
        if op in ("Add", "Sub") and any(
            p[1] and q[1] and abs(p[2] - q[2]) > _WIDEST_GAP for p in x for q in y
        ):
            raise Unbounded("two terms differ too much in size")
        return _ARITHMETIC[op](x, y, self.bits)

    def _power(self, box: Box, exponent: int) -> Box:
        return self._widened(libmpi.mpi_pow_int(box, exponent, self.bits), exponent)

    def _call(self, function: str, box: Box) -> Box:
        match function:
            case "Neg":
                return libmpi.mpi_neg(box)
            case "Abs":
                return libmpi.mpi_abs(box)
            case "Floor":
                return libmp.mpf_floor(box[0]), libmp.mpf_floor(box[1])
            case "Sqrt" if libmp.mpf_sign(box[0]) >= 0:
                return self._widened(libmpi.mpi_sqrt(box, self.bits))
            case "Exp" if all(x[2] + x[3] < 200 for x in box if x[1]):
                return self._widened(libmpi.mpi_exp(box, self.bits))
            case "Ln" if sign_of(box) == "Gt":
                return libmpi.mpi_log(self._widened(box), self.bits)
            case "Hold":
                return box
        raise Unbounded("an argument may lie outside the domain of its function")

    def _sequence(self, e: Expr, r: Range, boxes: list[Box]) -> Box:
        m, k = e.index
        image = Range(m * r.first + k, k if not m else None if r.last is None else m * r.last + k)
        if image.first < 0:
            raise Unbounded("an index is negative")
        n = image.first if image.first == image.last else None
        if e.op == "At":
            return self._box(e.args[0], image, {})
        if e.op == "Power" and n is not None and n.bit_length() < self.bits // 2:
            return self._power(boxes[0], n)
        if e.op == "Power" and n is None:
            if e.args == ALTERNATING.args:
                return libmp.fnone, libmp.fone
            self.operations += _OPERATIONS["Ln"] + _OPERATIONS["Exp"]
            rate = self._call("Ln", boxes[0])
            return self._call("Exp", self._arithmetic("Mul", self._whole_numbers(image), rate))
        if e.op == "Factorial" and n is None:
            return libmp.fone, libmp.finf
        if n is None or n > _MOST_TERMS or (e.op == "Sum" and n < e.data[0] - 1):
            raise Unbounded("a sum is too long to evaluate")
        if e.op == "Sum":
            return self._sum(e.args[0], e.data[0], n)
        self.operations += 2 * n
        return self._widened(self._whole_numbers(Range(math.factorial(n), math.factorial(n))), n)

    def _sum(self, term: Expr, first: int, last: int) -> Box:
        sums = self._sums.setdefault((term, first), [((libmp.fzero, libmp.fzero), 0)])
        before, count = self.operations, max(last - first + 1, 0)
        while len(sums) <= count:
            self._deadline.check()
            (total, self.operations), n = sums[-1], first + len(sums) - 1
            total = self._arithmetic("Add", total, self._box(term, Range(n, n), {}))
            if self.operations * _SECONDS_PER_OPERATION > 30:
                self.operations = before
                raise Unbounded("a sum is too long to evaluate")
            sums.append((total, self.operations + 1))
        self.operations = before + count // 200  # Coq finds it in a list
        self._longest[term, first] = max(count, self._longest.get((term, first), 0))
        return sums[count][0]
