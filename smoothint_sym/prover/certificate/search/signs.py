"""Signs and bounds on a range: divide by the largest monomial, then use interval arithmetic.

After the division every part is bounded: a power of 1/n, a constant, a remainder, or a monomial
such as n³/2ⁿ that is proved to fall.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from flint import fmpq_mpoly

from smoothint_sym.prover.certificate.replay import rules
from smoothint_sym.prover.certificate.replay.claims import (
    Claim,
    Fact,
    Inconclusive,
    NeedsConstant,
    NeedsOrder,
    NeedsParity,
    Range,
    relation,
    within,
)
from smoothint_sym.prover.certificate.replay.intervals import ends
from smoothint_sym.prover.certificate.replay.syntax import (
    ALTERNATING,
    ONE,
    ROOT,
    VAR,
    ZERO,
    Expr,
    call,
    following,
    number,
    power,
    product_of,
    shift,
    sum_of,
)
from smoothint_sym.prover.certificate.search.context import Context
from smoothint_sym.prover.certificate.search.ring import (
    BOUNDED,
    Growth,
    Monomial,
    Ratio,
    horner,
    quotient,
)

_FARTHEST = 2**100  # the last piece of a range starts below this
_NEGLIGIBLE = 2**16  # from here on a geometric term keeps one bound, as it is too small to add


def sign(context: Context, e: Expr) -> Fact | None:
    """The sign of e as a fact; None where an exact context would have to expand."""
    intervals, r = context.attempt.intervals, context.range
    if not e.has_sums:
        facts = context.bounds_in(e)
        for op in ("Gt", "Lt"):
            if intervals.decides(relation(e, op), r, facts):
                return intervals.estimate(relation(e, op), r, facts)
    value = context.value(e)
    if not value:
        return context.equal(e, ZERO)
    if context.order is None:
        return None
    (top, _), (bottom, _) = (next(context.ring.by_scale(p)) for p in (value.num, value.den))
    op = leading_sign(context, value.leading()[1])
    form = Form(context)
    num, den = form.over(value.num, top), form.over(value.den, bottom)
    if r.last is not None:
        first = Range(r.first, r.first)
        op = intervals.sign(num / den, first, form.facts(num / den, first)) or op
    scaled = (num * product_of(top)) / (den * product_of(bottom))
    return rules.chained(r, context.equal(e, scaled), form.covered(relation(scaled, op)))


def leading_sign(context: Context, coefficient: Ratio) -> str:
    e, r = coefficient.expr(), Range(context.range.first)
    bounds = [Fact(r, fact.claim, "") for fact in context.bounds_in(e)]
    if op := context.attempt.intervals.sign(e, r, bounds):
        return op
    if ALTERNATING in coefficient.unknowns:
        raise NeedsParity("a sign depends on the parity")
    if coefficient.has_error:
        raise NeedsOrder("the expansions cancel to the highest order tried")
    raise NeedsConstant("a constant cannot be told from zero")


def bound(context: Context, e: Expr, symmetric: bool = False) -> Fact:
    """Numbers between which e stays on the range."""
    form = Form(context)
    bounded = form.of(context.value(e))
    return rules.chained(context.range, context.equal(e, bounded), form.hull(bounded, symmetric))


def outward(low: Fraction, high: Fraction, unit: Fraction) -> tuple[Expr, Expr]:
    """Decimals strictly outside an interval, about ``unit`` away."""
    exponent = (unit.numerator.bit_length() - unit.denominator.bit_length()) * 3 // 10
    step = Fraction(10) ** exponent
    return number((round(low / step) - 1) * step), number((round(high / step) + 1) * step)


class Form:
    """Writes rational functions in bounded parts, and remembers which of them must fall."""

    def __init__(self, context: Context) -> None:
        self.context, self.intervals = context, context.attempt.intervals
        self.falling: dict[Expr, tuple[Growth, bool]] = {}  # and whether a factor rises

    def of(self, value: Ratio) -> Expr:
        unit, _ = next(self.context.ring.by_scale(value.den))
        num, den = self.over(value.num, unit), self.over(value.den, unit)
        return num if den == ONE else num / den

    def over(self, p: fmpq_mpoly, unit: Monomial) -> Expr:
        """p/unit, as polynomials in 1/n or 1/√n, each times a monomial in the other scales."""
        classes: dict[Monomial, dict[int, Expr]] = {}
        for scale, coefficient in self.context.ring.by_scale(p):
            exponents = dict(monomial := quotient(scale, unit))
            if self.context.ring.growth(monomial) > BOUNDED:
                raise NeedsOrder("an error term has no bound")
            halves = 2 * exponents.pop(VAR, 0) + exponents.pop(ROOT, 0)
            others = tuple(sorted(exponents.items(), key=repr))
            classes.setdefault(others, {})[halves] = coefficient.expr()
        parts = []
        for others, by_halves in classes.items():
            top = max(by_halves) if others else 0
            step = 1 if any((top - halves) % 2 for halves in by_halves) else 2
            places = range(top, min(by_halves) - 1, -step)
            part = horner(
                ONE / (VAR if step == 2 else ROOT), [by_halves.get(k, ZERO) for k in places]
            )
            if others:
                monomial = quotient((*others, (ROOT, top) if top % 2 else (VAR, top // 2)), ())
                part = call("Hold", self._held(monomial)) * part
            parts.append(part)
        return sum_of(parts)

    def _held(self, monomial: Monomial) -> Expr:
        """The monomial with one geometric factor, which has a narrower interval than several."""
        ring = self.context.ring
        primes = tuple(x for x in monomial if x[0].op == "Power" and x[0].args[0].op == "Num")
        others, ratio = [pair for pair in monomial if pair not in primes], ring.growth(primes).ratio
        e = product_of([(power(ratio) if primes else ONE, 1), *others])
        self.falling[e] = ring.growth(monomial), ratio > 1 or any(k > 0 for _, k in others)
        return e

    def _starts(self, piece: Range) -> Iterator[tuple[Expr, int]]:
        """The monomials whose own interval on the piece is useless, and where each is bounded."""
        for e, (growth, has_rising_factor) in self.falling.items():
            if growth[:2] < (0, Fraction(99, 100)) and (piece.last or piece.first) > _NEGLIGIBLE:
                yield e, _NEGLIGIBLE if not growth.factorials else min(piece.first, 256)
            elif piece.last is None and has_rising_factor:
                yield e, piece.first
            elif growth.factorials and piece.first != piece.last:
                yield e, min(piece.first, 256)

    def facts(self, e: Expr, piece: Range, proved: bool = False) -> list[Fact]:
        """The bounds for e on a piece. Unless ``proved``, monomials are only guessed to fall."""
        facts = self.context.bounds_in(e)
        for monomial, first in self._starts(piece):
            if proved:
                facts.append(self.context.attempt.falling(monomial, first))
                continue
            ratio = following(monomial) / monomial - 1
            if self.intervals.sign(ratio, Range(first, first)) != "Lt":
                raise Inconclusive("a term still rises")
            claim = within(call("Hold", monomial), ZERO, shift(0, first, monomial))
            facts.append(Fact(Range(first), claim, ""))
        return facts

    def _last_pieces(self) -> Iterator[Range]:
        r = self.context.range
        first = r.first
        while r.last is None and first < _FARTHEST:
            self.context.attempt.deadline.check()
            yield Range(first)
            first = 2 * first + 1 if first < 2**20 else 16 * first
        if r.last is not None:
            yield r

    def covered(self, claim: Claim) -> Fact:
        """The claim on the context's range: a last piece, and those that bisection finds before."""
        r, e = self.context.range, claim.left
        first = Range(r.first, r.first)
        if not self.intervals.decides(claim, first, self.facts(e, first)):
            raise Inconclusive("the expansion is too coarse at the start of the range")
        for piece in self._last_pieces():
            with suppress(Inconclusive):
                if r.last is not None or self.intervals.decides(claim, piece, self.facts(e, piece)):
                    facts = self.facts(e, piece, proved=True)
                    break
        else:
            raise Inconclusive("the main term does not take over")
        last = piece.first - 1 if r.last is None else r.last
        *starts, end = self.intervals.pieces(claim, r.first, last, facts)
        if end <= last:
            raise Inconclusive("the expansion is too coarse in a part of the range")
        cuts = [*starts, end][1:] if r.last is None else starts[1:]
        return self.intervals.estimate(claim, r, facts, cuts)

    def hull(self, e: Expr, symmetric: bool = False) -> Fact:
        """Bounds of an expression in bounded parts, to about three digits."""
        r = self.context.range
        for piece in self._last_pieces():
            with suppress(Inconclusive):
                self.facts(e, piece)
                facts = self.facts(e, piece, proved=True)
                break
        else:
            raise Inconclusive("an error term has no bound")
        end = max(piece.first, 2 * r.first) if r.last is None else r.last
        cuts = [cut for k in range(1, end.bit_length()) if r.first < (cut := r.first << k) < end]
        cuts += [end] if r.first < end and r.last is None else []
        pieces = map(Range, [r.first, *cuts], [*(cut - 1 for cut in cuts), r.last])
        values = [x for piece in pieces for x in ends(self.intervals.enclose(e, piece, facts))]
        size = max(*map(abs, values), Fraction(1, 10**60))
        low, high = outward(
            -size if symmetric else min(values), size if symmetric else max(values), size / 1000
        )
        return self.intervals.estimate(within(e, -high if symmetric else low, high), r, facts, cuts)
