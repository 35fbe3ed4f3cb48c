"""A sequence that is given by a linear recurrence and its first values."""

import math
from dataclasses import dataclass
from functools import reduce

import sympy
from flint import fmpq, fmpq_poly, fmpz_mat, fmpz_poly
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact.balls import LOCK, height_bits, rational
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Constant, Expression, Undefined
from smoothint_sym.language.recurrences.polynomials import (
    ONE,
    X,
    as_fraction,
    characteristic_of,
    lcm,
)

_MAX_SYMBOLIC_STEPS = 20_000  # where the values are not all fractions
_SHORT_SYMBOLIC_STEPS = 100
_MAX_SYMBOLIC_PARTS = 500
_REMEMBERED = 1024
_ZERO = Constant(S.Zero)


@dataclass(frozen=True)
class Recurrence:
    """The sequence u with Σ coefficients[i](n)·u(n + i) = forcing(n), which begins with ``values``.

    The first of these is u(``first``), and the equation gives every value after the last of them.
    """

    name: str
    coefficients: tuple[Expression, ...]
    first: int
    values: tuple[Expr, ...]
    forcing: Expression = _ZERO
    is_two_sided: bool = False  # whether the equation also gives the values before the first

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def start(self) -> int:
        """The least n for which the equation is claimed."""
        return self.first + len(self.values) - self.order

    @cached_property
    def symbols(self) -> frozenset[Expr]:
        """The parameters that have no value yet."""
        trees = (*self.coefficients, self.forcing, *map(Constant, self.values))
        return frozenset().union(*(tree.symbols for tree in trees))

    @cached_property
    def characteristic(self) -> fmpq_poly | None:
        """The polynomial of a homogeneous recurrence with constant rational coefficients.

        The sequence satisfies it from ``start`` on. It is None where none is known.
        """
        fractions = [x for tree in self.coefficients if (x := as_fraction(tree))]
        if len(fractions) <= self.order or any(p.degree() > 0 for x in fractions for p in x):
            return None
        extra = ONE if self.forcing == _ZERO else characteristic_of(self.forcing)
        own = fmpq_poly([top[0] / bottom[0] for top, bottom in fractions])
        return None if extra is None else own * extra / own.leading_coefficient()

    def value(self, n: int) -> Expr:
        """u(n), exactly. It raises UndecidedError where that would take too long."""
        if n < self.first and not self.is_two_sided:
            raise Undefined(f"{self.name}({n}), which is before its first value")
        with LOCK:
            if 0 <= n - self.first < _REMEMBERED:
                return self._stepped(n)
            if self.characteristic is not None:
                return self._by_powers(n, self.characteristic)
            if n - self.first > (most := limits.MAX_RECURRENCE_STEPS):
                raise UndecidedError(f"{self.name}({n}) is over {most} steps from its first value")
            return self._by_products(n) if self._rows else self._stepped(n)

    def has_short_value(self, n: int, bits: int = limits.MAX_EXACT_BITS) -> bool:
        """Whether u(n) takes at most about this many bits, for constant coefficients."""
        if self.characteristic is None:  # the values are then written with roots and the like
            return abs(n - self.first) <= _SHORT_SYMBOLIC_STEPS
        whole = self.characteristic.numer()
        growth = math.log2(1 + max(abs(int(c)) for c in whole.coeffs()))
        return abs(n - self.first) <= bits / growth

    @cached_property
    def _known(self) -> list[Expr]:
        return list(self.values)

    def _stepped(self, n: int) -> Expr:
        known = self._known
        if n - self.first > _MAX_SYMBOLIC_STEPS:
            raise UndecidedError(
                f"{self.name}({n}) is over {_MAX_SYMBOLIC_STEPS} steps from its first value"
            )
        while len(known) <= n - self.first:
            checkpoint()
            place = len(known) - self.order
            known.append(self.next_value(self.first + place, known[place:]))
        return known[n - self.first]

    def next_value(self, n: int, before: list[Expr]) -> Expr:
        """u(n + order) from the values before it, by the equation at n."""
        *lower, leading, forcing = self._row_at(n)
        if leading == 0 or (not leading.free_symbols and sign(leading) == 0):
            raise self.no_value(n, "a division by zero")
        parts = (c * value for c, value in zip(lower, before, strict=True))
        found = (forcing - sympy.Add(*parts)) / leading
        if found.is_Rational:
            return found
        found = sympy.expand(found)
        if len(found.args) > _MAX_SYMBOLIC_PARTS or height_bits(found) > limits.MAX_EXACT_BITS:
            raise UndecidedError(f"{self.name}({n + self.order}) is too long to be written exactly")
        return found

    def no_value(self, n: int, cause: str) -> SmoothintError:
        return SmoothintError(
            f"the recurrence gives no value for {self.name}({n + self.order}), because of {cause}"
        )

    def _row_at(self, n: int) -> list[Expr]:
        if self._rows:
            return [sympy.Integer(int(polynomial(n))) for polynomial in self._rows]
        trees = (*self.coefficients, self.forcing)
        try:
            row = [x.symbolic(sympy.Integer(n)) if x.symbols else x.exact_at(n) for x in trees]
        except Undefined as error:
            raise self.no_value(n, str(error)) from None
        if any(x.has(sympy.zoo, sympy.nan) for x in row):
            raise self.no_value(n, "a division by zero")
        return row

    @cached_property
    def _rows(self) -> list[fmpz_poly] | None:
        """The coefficients and the forcing as integer polynomials, if all data are rational."""
        trees = (*self.coefficients, self.forcing)
        fractions = [x for tree in trees if (x := as_fraction(tree))]
        if len(fractions) < len(trees) or not all(x.is_Rational for x in self.values):
            return None
        common = reduce(lcm, (bottom for _, bottom in fractions))
        cleared = [top * common // bottom for top, bottom in fractions]
        scale = math.lcm(*(int(polynomial.denom()) for polynomial in cleared))
        cleared = [polynomial * scale for polynomial in cleared]
        # Where the equation as typed divides by zero, the leading polynomial has to vanish too.
        lost = common // common.gcd(cleared[-2] ** max(common.degree(), 1))
        return [(polynomial * lost.numer()).numer() for polynomial in cleared]

    def _by_powers(self, n: int, characteristic: fmpq_poly) -> Expr:
        """If x^k = Σ c_j·x^j modulo the polynomial, then u(start + k) = Σ c_j·u(start + j)."""
        if 0 <= n - self.first < len(self.values):
            return self.values[n - self.first]
        if not self.has_short_value(n):
            raise UndecidedError(f"a value of {self.name} is too long to be written exactly")
        power = power_modulo(n - self.start, characteristic)
        terms = enumerate(map(rational, power.coeffs()))
        return sympy.Add(*(c * self._stepped(self.start + j) for j, c in terms))

    @cached_property
    def _last_state(self) -> list[tuple[int, list[fmpq]]]:
        """The n and the values u(n), …, u(n + order - 1) at which the last long run ended."""
        return [(self.start, [fmpq(x.p, x.q) for x in self.values[-self.order :]])]

    def _by_products(self, n: int) -> Expr:
        """By binary splitting of the product of the matrices that make one step each."""
        if n < self.start:
            return self.values[n - self.first]
        at, state = max((x for x in self._last_state if x[0] <= n), key=lambda x: x[0])
        if at < n:
            product, size = self._steps(at, n), self.order
            state = [
                sum((product[i, j] * x for j, x in enumerate(state)), fmpq(product[i, size]))
                / product[size, size]
                for i in range(size)
            ]
            # A statement asks for neighbouring indices in any order, so a few states are kept.
            self._last_state[1:] = [*self._last_state[1:][-7:], (n, state)]
        return rational(state[0])

    def _steps(self, low: int, high: int) -> fmpz_mat:
        """A multiple of the matrix that takes (u(low), …, 1) to (u(high), …, 1)."""
        if high - low > 1:
            checkpoint()
            middle = (low + high) // 2
            return self._steps(middle, high) * self._steps(low, middle)
        assert self._rows is not None
        *lower, leading, forcing = (polynomial(low) for polynomial in self._rows)
        if leading == 0:
            raise self.no_value(low, "a division by zero")
        size = self.order
        matrix = fmpz_mat(size + 1, size + 1)
        for i, c in enumerate(lower):
            matrix[i, i + 1], matrix[size - 1, i] = leading, -c
        matrix[size - 1, size], matrix[size, size] = forcing, leading
        return matrix

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


def power_modulo(exponent: int, modulus: fmpq_poly) -> fmpq_poly:
    """x^exponent modulo a polynomial. For a negative exponent, x must not divide it."""
    base = X if exponent >= 0 else -(modulus // X) / modulus[0]
    found = ONE
    for bit in bin(abs(exponent))[2:]:
        checkpoint()
        found = found * found * (base if bit == "1" else ONE) % modulus
    return found
