"""The identity check of ``library/Algebra.v``, replayed step for step."""

from collections.abc import Iterator, Mapping

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from smoothint_sym.prover.certificate.replay.claims import Fact, Inconclusive, Range, relation
from smoothint_sym.prover.certificate.replay.rules import PREMISES
from smoothint_sym.prover.certificate.replay.syntax import BINARY, ONE, Expr

MOST_EXPONENT = 5000
_MOST_TERMS = 20_000
_SECONDS_PER_PRODUCT = 1e-5  # of two coefficients, in Coq


def is_arithmetic(e: Expr) -> bool:
    """Whether the algebra looks inside the node, rather than take it as an unknown."""
    return e.op in BINARY or e.op in ("Num", "Neg", "Pow") or (e.op == "Power" and not e.index[0])


def unknowns(e: Expr) -> Iterator[Expr]:
    """The parts that are not arithmetic, and 1/d for each divisor d that is not a number."""
    if not is_arithmetic(e):
        yield e
        return
    inner = [list(unknowns(arg)) for arg in e.args]
    for found in inner:
        yield from found
    if e.op == "Div" and inner[1]:
        yield ONE / e.args[1]


def identity(r: Range, left: Expr, right: Expr, laws: Mapping[Expr, Fact]) -> Fact:
    """The fact left = right, by eliminating each unknown that ``laws`` defines."""
    seen: dict[Expr, None] = {}

    def visit(e: Expr) -> None:
        for unknown in unknowns(e):
            if unknown not in seen:
                if law := laws.get(unknown):
                    visit(law.right if law.claim.op == "Eq" else law.claim.left)
                seen[unknown] = None

    visit(left - right)
    defined = [unknown for unknown in reversed(seen) if unknown in laws]
    free = [unknown for unknown in reversed(seen) if unknown not in laws]
    facts = tuple(laws[unknown] for unknown in defined)
    replay = _Replay(defined + free)
    if not all(r.within(fact.range) for fact in facts) or not replay.vanishes(left - right, facts):
        raise Inconclusive("an identity does not follow by algebra")
    seconds = replay.products * _SECONDS_PER_PRODUCT
    return Fact(r, relation(left, "Eq", right), "algebra", (PREMISES, free), facts, seconds)


class _Replay:
    def __init__(self, table: list[Expr]) -> None:
        self.ring = fmpq_mpoly_ctx.get(("x", max(len(table), 1)), "lex")
        self.table = dict(zip(table, self.ring.gens(), strict=False))
        self.products = 0

    def times(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        self.products += len(p) * len(q)
        if len(p) * len(q) > 100 * _MOST_TERMS or len(product := p * q) > _MOST_TERMS:
            raise Inconclusive("the polynomials grow too large")
        return product

    def expand(self, e: Expr) -> fmpq_mpoly:
        if not is_arithmetic(e):
            return self.table[e]
        if e.op == "Num":
            return self.ring.constant(e.data[0])
        p, q = self.expand(e.args[0]), self.expand(e.args[1]) if e.op in BINARY else None
        if q is None:
            if e.op == "Neg":
                return -p
            if not 0 <= e.data[-1] <= MOST_EXPONENT:
                raise Inconclusive("a power is too high to multiply out")
            result = self.ring.constant(1)
            for _ in range(e.data[-1]):
                result = self.times(p, result)
            return result
        if e.op != "Div":
            return self.times(p, q) if e.op == "Mul" else p + q if e.op == "Add" else p - q
        if q.is_zero():
            raise Inconclusive("a division by zero")
        return p / q if q.is_constant() else self.times(p, self.table[ONE / e.args[1]])

    def vanishes(self, e: Expr, facts: tuple[Fact, ...]) -> bool:
        parts = [self.expand(e)]
        for (unknown, x), fact in zip(self.table.items(), facts, strict=False):
            claim, one = fact.claim, self.ring.constant(1)
            split = [_coefficients(p, x) for p in parts if not p.is_zero()]
            if claim.op == "Eq" and claim.left == unknown**2:
                square = self.expand(claim.right)
                parts = [self.at(cs[odd::2], square, one) for cs in split for odd in (0, 1)]
            elif claim.op == "Eq" and claim.left == unknown:
                parts = [self.at(cs, self.expand(claim.right), one) for cs in split]
            elif claim.implies(relation(unknown.args[-1], "Ne")) and unknown.op == "Div":
                parts = [self.at(cs, one, self.expand(claim.left)) for cs in split]
            else:
                return False
        return all(p.is_zero() for p in parts)

    def at(self, coefficients: list[fmpq_mpoly], num: fmpq_mpoly, den: fmpq_mpoly) -> fmpq_mpoly:
        """The polynomial at num/den, times den to its degree."""
        total, scale = self.ring.constant(0), self.ring.constant(1)
        for coefficient in reversed(coefficients):
            total = self.times(num, total) + self.times(scale, coefficient)
            scale = self.times(den, scale)
        return total


def _coefficients(p: fmpq_mpoly, x: fmpq_mpoly) -> list[fmpq_mpoly]:
    found = []
    while not p.is_zero():
        p, constant = divmod(p, x)
        found.append(constant)
    return found
