"""The textbook bounds on a sum: by a geometric series, by alternating signs, and by an integral."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.errors import suppress_undecided
from smoothint_sym.prover.regions.box import Box, index_ends, symbol, with_index
from smoothint_sym.prover.regions.derivatives import derivative
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    PartialSum,
    SeriesTotal,
    SeriesValue,
    Size,
    Tail,
    factored,
    linear_in,
    powers_apart,
    summands,
    with_tails,
)
from smoothint_sym.prover.regions.growth_series import PointwiseExpander
from smoothint_sym.prover.regions.rules.algebraic import gathered_powers, simplified
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver, joined

_WRITTEN_TERMS = (0, 1, 2, 6)  # the terms that are added exactly before a bound takes over
_MAX_CHOICES = 4
_LEIBNIZ = "Leibniz's bound on an alternating tail"


class Bounds(NamedTuple):
    """low <= a sum <= high, and the name of the argument."""

    low: Expr
    high: Expr
    name: str
    is_strict: bool = False


class _Term(NamedTuple):
    """The term ratio^n·size(n) of a series, for the n of ``box``."""

    prover: SignProver
    ratio: Expr
    size: Expr
    box: Box

    def at(self, index: Expr) -> Expr:
        return self.ratio**index * self.size.xreplace({INDEX: index})

    def convexity(self, degree: int) -> int:
        """1 if (-1)^degree times that derivative of the size is positive, 0 if not negative.

        Otherwise -1. So at degree 1, a result of 0 or 1 shows that the sizes fall.
        """
        prover, x = self.prover, symbol("N")
        with suppress_undecided():
            found = self.size.xreplace({INDEX: x})
            for _ in range(degree):
                if not prover.has_value(found, self.box):
                    return -1
                found = -derivative(found, x)
            if prover.has_value(found, self.box) and prover.prove(found, self.box):
                return int(bool(prover.prove(found, self.box, True)))
        return -1

    def tends_to_zero(self, formula: Expr) -> bool:
        return PointwiseExpander(self.prover, self.box).limit(formula) == 0

    @property
    def from_one_earlier(self) -> "_Term":
        return self._replace(box=with_index(self.box, index_ends(self.box)[0] - 1))


def _split(term: Expr) -> tuple[Expr, Expr, Expr]:
    """(c, z, b) with term = c·z^n·b(n)."""
    c, z, b = S.One, S.One, S.One
    for factor in sympy.Mul.make_args(powers_apart(term)):
        base, exponent = factor.as_base_exp()
        if not factor.has(INDEX):
            c *= factor
        elif not base.has(INDEX) and not (exponent / INDEX).has(INDEX):
            z *= base ** (exponent / INDEX)
        else:
            b *= factor
    return c, z, b


def _alternating(term: _Term, m: Expr, is_symmetric: bool = False) -> Iterator[Bounds]:
    """Leibniz's bounds on the tail after m, which convex sizes sharpen.

    A factor of unknown sign is best served by bounds that are symmetric.
    """
    if term.ratio != -1 or term.convexity(1) < 0 or not term.tends_to_zero(term.size):
        return
    last, first, second = (term.size.xreplace({INDEX: m + k}) for k in range(3))

    def between(low: Expr, high: Expr, convexity: int) -> Bounds:
        middle, radius = term.ratio ** (m + 1) * (low + high) / 2, (high - low) / 2
        return Bounds(middle - radius, middle + radius, _LEIBNIZ, convexity > 0)

    if is_symmetric:
        yield between(-first, first, term.convexity(1))
    if (convexity := term.from_one_earlier.convexity(2)) >= 0:
        yield between(first / 2, last / 2, convexity)
    if (convexity := term.convexity(2)) >= 0:
        yield between(first / 2, first - second / 2, convexity)
    yield between(first - second, first, term.convexity(1))


def _geometric(term: _Term, m: Expr) -> Iterator[Bounds]:
    """The tail after m is at most its first term over 1 - q, if no later ratio exceeds q."""
    prover, ratio, size, box = term
    signs = prover.signs(ratio, box)
    modulus = ratio if -1 not in signs else -ratio if 1 not in signs else Size(ratio)
    quotient = size.xreplace({INDEX: INDEX + 1}) / size
    quotient = prover.factored(quotient, box)
    if not (prover.prove(size, box, True) and prover.has_value(quotient, box)):
        return
    if prover.prove(quotient - quotient.xreplace({INDEX: INDEX + 1}), box):
        largest, q = quotient, modulus * quotient.xreplace({INDEX: m + 1})
    elif term.convexity(1) >= 0:
        largest, q = S.One, modulus
    else:
        return
    first = modulus ** (m + 1) * size.xreplace({INDEX: m + 1})
    is_geometric = prover.prove(1 - modulus * largest, box, True)
    falls = is_geometric or (
        prover.prove(1 - modulus * largest, box)
        and prover.prove(1 - modulus, box)
        and term.tends_to_zero(size)
    )
    if 1 not in signs and falls:
        middle = (-1) ** (m + 1) * first / 2
        yield Bounds(middle - first / 2, middle + first / 2, _LEIBNIZ)
    if is_geometric:
        low = first if -1 not in signs else -first / (1 - q)
        yield Bounds(low, first / (1 - q), "a geometric series above the tail")


def _antiderivative(term: _Term) -> Expr | None:
    """F with F′ = size, for falling sizes such as (n + h)^q and 1/(n·log(n)^p)."""
    prover, ratio, size, box = term
    if ratio != 1 or term.convexity(1) < 0:
        return None
    x = symbol("N")
    size = size.xreplace({INDEX: x})
    for base in (y.as_base_exp()[0] for y in sympy.Mul.make_args(size)):
        inverse = base / derivative(base, x)
        for guess in (size * inverse, size * inverse * sympy.log(base)):
            guess = gathered_powers(guess)
            multiple = factored(derivative(guess, x) / size)
            if multiple != 0 and not multiple.has(x) and prover.has_value(guess / multiple, box):
                return (guess / multiple).xreplace({x: INDEX})
    return None


def _by_integral(term: _Term, m: Expr, last: Expr | None) -> Iterator[Bounds]:
    """The terms after m, up to ``last`` or for ever, lie between two integrals."""
    if (integral := _antiderivative(term)) is None:
        return
    if last is None and not term.tends_to_zero(integral):
        return

    def shifted(by: Expr) -> Expr:
        """The integral from m + by to last + by."""
        end = S.Zero if last is None else integral.xreplace({INDEX: last + by})
        return end - integral.xreplace({INDEX: m + by})

    # A sum without terms equals both integrals.
    is_strict = last is None and term.convexity(1) > 0
    yield Bounds(shifted(S.One), shifted(S.Zero), "the integral test", is_strict)
    if (convexity := term.convexity(2)) >= 0:
        ends = term.at(m + 1) - (S.Zero if last is None else term.at(last + 1))
        name = "the trapezoid and midpoint rules for a convex term"
        yield Bounds(shifted(S.One) + ends / 2, shifted(S.Half), name, is_strict and convexity > 0)


def _bounds(prover: SignProver, atom: Expr, box: Box, written: int) -> Iterator[list[Bounds]]:
    """For each summand of the term, the bounds that hold for its part of the sum."""
    one, low = atom.series, index_ends(box)[0] if atom.has(INDEX) else 0
    least = int(atom.index.xreplace({INDEX: S(low)}))
    before = atom.index if isinstance(atom, Tail) else S(one.first - 1)
    start = int(before.xreplace({INDEX: S(low)})) + written
    m, terms = before + written, prover.for_all_n
    for factor, moving in summands(one.term):
        c, ratio, size = _split(moving)
        c, found = c * factor, []
        after = _Term(terms, ratio, size, with_index(box, start + 1))
        onward = after.from_one_earlier
        if not (terms.has_value(after.at(INDEX), after.box) and terms.prove(size, after.box)):
            yield found
            continue
        tails = [*_alternating(after, m, prover.direction(c, box) is None), *_geometric(after, m)]
        if isinstance(atom, Tail):
            found = [*tails, *_by_integral(onward, m, None)]
        elif least >= start:
            late = [*_alternating(after, atom.index), *_geometric(after, atom.index)]
            pairs = itertools.product(tails, late)
            found = [
                Bounds(x.low - y.high, x.high - y.low, x.name) for x, y in pairs if x.name == y.name
            ]
            found += _by_integral(onward, m, atom.index)
        exact = sympy.Add(*(after.at(before + k + 1) for k in range(written)))
        found = [x._replace(low=x.low + exact, high=x.high + exact) for x in found]
        yield [_scaled(prover, x, c, box) for x in found]


def _scaled(prover: SignProver, bounds: Bounds, c: Expr, box: Box) -> Bounds:
    low, high, name, is_strict = bounds
    is_strict = is_strict and 0 not in prover.signs(c, box)
    if (side := prover.direction(c, box)) is not None:
        return Bounds(*(c * low, c * high)[::side], name, is_strict)  # type: ignore[call-arg]
    middle, radius = c * (low + high) / 2, Size(c) * (high - low) / 2
    return Bounds(middle - radius, middle + radius, name)


def by_bounds_on_sums(prover: SignProver, goal: Goal) -> Proof | None:
    """Replace one sum by a bound that has no sum, on the side that makes the formula smaller."""
    formula, box, is_strict = goal
    if formula.has(SeriesTotal):
        formula = with_tails(formula)
        totals = {x: x.series.tail(S(x.series.first - 1)) for x in formula.atoms(SeriesTotal)}
        formula = formula.xreplace(totals)
    if not (atoms := list(sympy.ordered(formula.atoms(PartialSum, Tail)))):
        return None
    weight, others = linear_in(formula, atom := atoms[0])
    if weight.has(SeriesValue) or (side := prover.direction(weight, box)) is None:
        return None
    for written in _WRITTEN_TERMS[: 2 if prover.is_new((by_bounds_on_sums, goal)) else None]:
        choices = itertools.product(*_bounds(prover, atom, box, written))
        for parts in itertools.islice(choices, _MAX_CHOICES):
            bound = sympy.Add(*(part.low if side > 0 else part.high for part in parts))
            smaller = simplified(prover, others + weight * bound, box)
            has_gap = any(x.is_strict for x in parts) and 0 not in prover.signs(weight, box)
            if not prover.has_value(smaller, box):
                continue
            if proof := prover.prove(smaller, box, is_strict and not has_gap):
                split = ["bounding each summand of the term apart"] * (len(parts) > 1)
                return joined(split, (part.name for part in parts), proof)
    return None


def by_signs_of_terms(prover: SignProver, goal: Goal) -> Proof | None:
    """A sum of terms that are not negative is not negative."""
    formula, box, is_strict = goal
    side, atom = formula.as_coeff_Mul()
    if not isinstance(atom, SeriesValue):
        return None
    one = atom.series
    least = int(
        atom.index.xreplace({INDEX: S(index_ends(box)[0])}) if atom.has(INDEX) else atom.index
    )
    first = least + 1 if isinstance(atom, Tail) else one.first
    if is_strict and isinstance(atom, PartialSum) and least < first:
        return None
    proof = prover.for_all_n.prove(side * one.term, with_index(box, first), is_strict)
    return proof and joined(["the sign of the terms"], proof)
