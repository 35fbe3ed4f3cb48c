"""The textbook bounds on a sum: by a geometric series, by signs that swing, and by an integral."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.errors import suppress_undecided
from smoothint_sym.prover.regions.box import Box, index_ends, symbol, with_index
from smoothint_sym.prover.regions.derivatives import derivative
from smoothint_sym.prover.regions.formulas import INDEX, Size, line, powers_apart
from smoothint_sym.prover.regions.growth_series import PointwiseExpander
from smoothint_sym.prover.regions.rewriting import factored
from smoothint_sym.prover.regions.rules.algebraic import gathered_powers
from smoothint_sym.prover.regions.rules.goals import SignProver

_LEIBNIZ = "Leibniz's bound on an alternating sum"


class SumBounds(NamedTuple):
    """low <= a sum <= high, and the name of the argument."""

    low: Expr
    high: Expr
    name: str
    is_strict: bool = False
    is_for_any_end: bool = False  # whether they hold too if the sum stops early


class SplitTerm(NamedTuple):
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
    def from_one_earlier(self) -> "SplitTerm":
        return self._replace(box=with_index(self.box, index_ends(self.box)[0] - 1))


def split(term: Expr) -> tuple[Expr, Expr, Expr]:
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


def _alternating(term: SplitTerm, m: Expr, is_symmetric: bool = False) -> Iterator[SumBounds]:
    """Leibniz's bounds on the tail after m, which convex sizes sharpen.

    A factor of unknown sign is best served by bounds that are symmetric.
    """
    if term.ratio != -1 or term.convexity(1) < 0 or not term.tends_to_zero(term.size):
        return
    last, first, second = (term.size.xreplace({INDEX: m + k}) for k in range(3))

    def between(low: Expr, high: Expr, convexity: int) -> SumBounds:
        middle, radius = term.ratio ** (m + 1) * (low + high) / 2, (high - low) / 2
        return SumBounds(middle - radius, middle + radius, _LEIBNIZ, convexity > 0)

    if is_symmetric:
        yield between(-first, first, term.convexity(1))
    if (convexity := term.from_one_earlier.convexity(2)) >= 0:
        yield between(first / 2, last / 2, convexity)
    if (convexity := term.convexity(2)) >= 0:
        yield between(first / 2, first - second / 2, convexity)
    yield between(first - second, first, term.convexity(1))
    yield between(S.Zero, first, 0)._replace(is_for_any_end=True)


def _by_dirichlet(term: SplitTerm, wave: Expr, m: Expr, is_endless: bool) -> Iterator[SumBounds]:
    """Falling sizes times sin or cos of θ·n + φ sum to at most the first over |sin(θ/2)|."""
    prover, ratio, size, box = term
    if ratio != 1 or (angle := line(wave.args[0])) is None:
        return
    signs = prover.signs(sine := sympy.sin(angle[0] / 2), box)
    falls = signs in ({1}, {-1}) and prover.prove(size, box) and term.convexity(1) >= 0
    if falls and (not is_endless or term.tends_to_zero(size)):
        high = term.at(m + 1) / (min(signs) * sine)
        yield SumBounds(-high, high, "Dirichlet's bound on a wave with falling sizes")


def _geometric(term: SplitTerm, m: Expr) -> Iterator[SumBounds]:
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
        yield SumBounds(middle - first / 2, middle + first / 2, _LEIBNIZ, False, True)
    if is_geometric:
        high, name = first / (1 - q), "a geometric series above the terms"
        if -1 not in signs:
            yield SumBounds(first, high, name)
        yield SumBounds(-high if -1 in signs else S.Zero, high, name, False, True)


def _antiderivative(term: SplitTerm) -> Expr | None:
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


def _by_integral(term: SplitTerm, m: Expr, last: Expr | None) -> Iterator[SumBounds]:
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
    yield SumBounds(shifted(S.One), shifted(S.Zero), "the integral test", is_strict)
    if (convexity := term.convexity(2)) >= 0:
        ends = term.at(m + 1) - (S.Zero if last is None else term.at(last + 1))
        name = "the trapezoid and midpoint rules for a convex term"
        yield SumBounds(
            shifted(S.One) + ends / 2, shifted(S.Half), name, is_strict and convexity > 0
        )


def bounds_after(
    term: SplitTerm, m: Expr, last: Expr | None, is_symmetric: bool
) -> list[SumBounds]:
    """Bounds on the sum of the terms after m, up to ``last`` or for ever."""
    prover, ratio, size, box = term
    waves = [x for x in sympy.Mul.make_args(size) if x.func in (sympy.sin, sympy.cos)]
    if waves and prover.signs(ratio, box) <= {0, 1}:  # a wave is at most 1 in size
        sizes = term._replace(size=size / sympy.Mul(*waves))
        found = [SumBounds(-x.high, x.high, x.name) for x in bounds_after(sizes, m, last, False)]
        return found if waves[1:] else [*found, *_by_dirichlet(sizes, waves[0], m, last is None)]
    if not (prover.has_value(term.at(INDEX), box) and prover.prove(size, box)):
        return []
    tails = [*_alternating(term, m, is_symmetric), *_geometric(term, m)]
    by_integral = _by_integral(term.from_one_earlier, m, last)
    if last is None:
        return [*tails, *by_integral]
    late = [*_alternating(term, last), *_geometric(term, last)]
    differences = (
        SumBounds(x.low - y.high, x.high - y.low, x.name) for x, y in zip(tails, late, strict=False)
    )
    return [*(x for x in tails if x.is_for_any_end), *differences, *by_integral]
