"""What every kind of term answers. No other code looks inside a term.

A term t has partial sums t(K) + … + t(N) = R(K-1) - R(N). The remainder R is the tail where the
series converges. Otherwise it is fixed only up to a constant, which each kind chooses once.
Terms are asked only about n >= 1, and only when they hold no symbols.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import sympy
from flint import arb, fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import Inert, ball_sign, rational
from smoothint_sym.exact.mpmath_route import Context, Mpf
from smoothint_sym.language.expression import Expression, Span
from smoothint_sym.series.block import Block, block_of_balls
from smoothint_sym.series.monomial import Monomial

MAX_WRITTEN_TERMS = 120
MAX_WRITTEN_BITS = 60_000
_BITS_PER_STEP = 100  # what one exact value is counted as, for the time that it takes


class ClosedForm(NamedTuple):
    """What is known of a sum exactly: t(first) + … + t(N) = constant - remainder(N).

    ``constant`` is R(first - 1), the total of a convergent series, as a constant that can be
    enclosed. ``remainder`` writes R in SymPy's functions, at a symbol or a whole number from
    first - 1 on. Each gives None where no closed form was found, whatever the other does.
    """

    first: int = 1
    constant: Expr | None = None
    remainder: Callable[[Expr], Expr | None] = lambda _: None
    tree: Expression | None = None  # R(N), if the sum telescopes

    def times(self, c: Expr) -> "ClosedForm":
        """The closed form of c times the term."""

        def multiple(x: Expr | None) -> Expr | None:
            return None if x is None else sympy.Add(*(c * part for part in sympy.Add.make_args(x)))

        tree = None if self.tree is None else self.tree * c
        return ClosedForm(
            self.first, multiple(self.constant), lambda n: multiple(self.remainder(n)), tree
        )


class RemainderConstant(Inert):
    """R(N) of a term as an exact constant of its own, where no formula gives it."""


class UnwrittenRemainder(RemainderConstant):
    """R(N) as an exact constant, where the sum up to N is too long to write out."""


class Term(ABC):
    """One summand of a family's formula, which knows its own values and sums."""

    has_expansion = True  # without one, only finite sums are known, and ``converges`` is undecided

    @property
    @abstractmethod
    def tree(self) -> Expression:
        """The term as a function of its index."""

    @property
    @abstractmethod
    def converges(self) -> bool: ...

    @property
    @abstractmethod
    def converges_absolutely(self) -> bool: ...

    @abstractmethod
    def remainder(self, n: int) -> arb:
        """R(n) at the working precision, accurate relative to itself however small it is."""

    @abstractmethod
    def exact_remainder(self, n: int) -> Expr:
        """R(n) as an exact constant, which may be an inert one."""

    def unwritten_remainder(self, n: int) -> Expr:
        """The same, with no terms written out where the kind can avoid that."""
        return self.exact_remainder(n)

    @abstractmethod
    def remainder_expansion(self, truncation: Truncation) -> Expansion:
        """R(N) for large N, on no residue class in particular."""

    @property
    def closed_form(self) -> ClosedForm:
        """The sum in known functions. It is sought at the first use, which may take a moment."""
        return ClosedForm()

    @property
    def remainder_tree(self) -> Expression | None:
        """R(N) in elementary terms, if the sum telescopes."""
        return self.closed_form.tree

    @property
    def normalised(self) -> tuple[Expr, "Term"]:
        """(c, u) with term = c·u, so that multiples of one term share their work."""
        return S.One, self

    @property
    def monomial(self) -> Monomial | None:
        """The constants c, z and s if the term is c·z^n/n^s. They may hold parameters."""
        return None

    def expression(self, n: Expr) -> Expr:
        """The term in SymPy, at a symbolic index."""
        return self.tree.symbolic(n)

    def at(self, n: int) -> Expr:
        """The term exactly, at an index of any size."""
        return self.tree.exact_at(n)

    def ball_at(self, n: int) -> arb:
        return self.tree.ball_at(n)

    def finite_sum(self, first: int, stop: int) -> arb:
        """The terms with first <= n < stop, added one by one."""
        total = arb(0)
        for n in range(first, stop):
            if n % 256 == 0:
                checkpoint()
            total += self.ball_at(n)
        return total

    def adds_terms_up_to(self, n: int) -> bool:
        """Whether ``finite_sum`` is the best way to the sum up to n, however many terms it has."""
        return False

    def mpmath_sum(self, mp: Context, first: int, last: int | None) -> Mpf | None:
        """The sum by mpmath alone, if this kind has a quicker way than that for any tree."""
        return None

    def block(self, scale: arb, span: range) -> Block:
        """scale times the term at consecutive indices, as integers for a table."""
        return block_of_balls(scale * self.ball_at(n) for n in span)

    def written_sum(self, first: int, stop: int, max_bits: int) -> Expr | None:
        """The same sum written out exactly, or None if that takes over about ``max_bits``."""
        if stop - first <= MAX_WRITTEN_TERMS:
            return sympy.Add(*map(self.at, range(first, stop)))
        if (stop - first) * _BITS_PER_STEP > max_bits:
            return None
        total = fmpq(0)
        for n in reversed(range(first, stop)):  # the long values first, to give up early
            checkpoint()
            if not (value := self.at(n)).is_Rational:
                return None
            if (total := total + fmpq(value.p, value.q)).height_bits() > max_bits:
                return None
        return rational(total)

    def remainder_over(self, span: Span) -> arb:
        """A ball that holds R at every index of the span."""
        low, high, step = span
        if low == high:
            return self.remainder(low)
        # From one index of the span to the next, R falls by the sum of ``step`` terms.
        falls = (self.tree.over(Span(low + k, high - step + k, step)) for k in range(1, step + 1))
        fall = sum(falls, arb(0))
        if ball_sign(fall) is not None:
            return self.remainder(low).union(self.remainder(high))
        return self.remainder(low) - (fall * ((high - low) // step)).union(0)

    def reaches(self, n: int | None, bits: int) -> bool:
        """Whether the constant, and R(n) unless n is None, take a minute or so to this many bits.

        It is asked only above the usual limit on digits.
        """
        return False

    def log2_remainder(self, first: int) -> float:
        """About log2 |R(first - 1)|, or -inf if unknown. It only steers the precision."""
        return -math.inf

    def is_falling(self, first: int) -> bool:
        """Whether R is small and falling from here on, so that ``tail_bound`` is of use."""
        return False

    def tail_bound(self, first: int) -> arb:
        """A quick ball around zero that holds R(n) for all n >= first - 1, if ``is_falling``."""
        return arb.nan()
