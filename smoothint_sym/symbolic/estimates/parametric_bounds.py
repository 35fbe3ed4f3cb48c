"""Bounds on a tail with parameters, by the ratio, Leibniz, Dirichlet and integral tests.

Each factor of the product is monotone from N + 1 on, so its worst case is there or at infinity.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.series.closed_forms.conditions import compare, known, size, solved
from smoothint_sym.series.closed_forms.convergence import Growth, growth_of, is_logarithmic
from smoothint_sym.series.closed_forms.products import INDEX, Product, degree_of, shift_of
from smoothint_sym.series.closed_forms.redundancy import has_sign
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import joined_powers
from smoothint_sym.symbolic.statement import SizeBounds
from smoothint_sym.symbolic.symbols import N


class NoBound(SmoothintError):
    """None of the tests gives a bound on this tail."""

    def __init__(self) -> None:
        super().__init__("no bound is known for such a term with parameters: give them values")


def tail_bounds(products: list[Product]) -> SizeBounds:
    """Bounds on the size of the tail, by the triangle inequality. The first product is to lead."""
    first, *others = each = [_Test(x).bounds() for product in products for x in _pieces(product)]
    rest = sympy.Add(*(bounds.upper for bounds in others))
    conditions = tuple(condition for bounds in each for condition in bounds.conditions)
    if S.false in conditions:
        raise NoBound
    return SizeBounds(
        first.lower - rest, first.upper + rest, max(x.start for x in each), conditions
    )


def _pieces(product: Product) -> Iterator[Product]:
    """With a numerator multiplied out, highest power first, unless its signs are plain."""
    top, bottom = sympy.fraction(sympy.factor(product.rational))
    shifts = [shift_of(base) for base in Product(top).polynomials]
    if all(h is not None and not h.free_symbols for h in shifts):
        yield product
        return
    for (k,), c in sympy.Poly(top, INDEX).terms():
        yield replace(product, rational=sympy.factor(c) * INDEX**k / bottom)


def _at(formula: Expr, n: Expr) -> Expr:
    return replaced(formula, {INDEX: n})


def _size_by_factors(value: Expr, exponent: Expr) -> Expr:
    """|value|^exponent, so that |x|·|x²|^N becomes one power."""
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.factor_terms(value)))
    return sympy.Mul(
        *(
            size(base) ** sympy.expand(k * exponent) if k.is_Integer else size(base**k) ** exponent
            for base, k in powers
        )
    )


def _extreme(value: Expr, direction: Expr, side: int) -> Expr:
    """The greater (side 1) or lesser of 1 and a value that exceeds 1 as ``direction`` exceeds 0."""
    if known(side * direction, "<=", 0):
        return S.One
    if known(side * direction, ">", 0):
        return value
    return (sympy.Max if side > 0 else sympy.Min)(1, value, evaluate=False)


@dataclass
class _Test:
    """Picks the test that suits a product, and notes where its factors are positive."""

    product: Product
    start: int = 0
    conditions: list[Boolean] = field(default_factory=list)

    def bounds(self) -> SizeBounds:
        if (growth := growth_of(self.product)) is None or growth.factorials > 0:
            raise NoBound
        for base in (*self.factors, *(INDEX + h for h in self.product.gammas)):
            self._require_rising(base)
        if growth.factorials or not known(growth.z**2, "==", 1):
            lower, upper = self._ratio_test(growth)
        else:
            lower, upper = self._oscillation_test(growth) or self._integral_test(growth)
        lower = lower if self.product.wave == 1 else S.Zero
        return SizeBounds(lower, upper, self.start, tuple(self.conditions))

    @property
    def factors(self) -> dict[Expr, Expr]:
        """The exponent of each polynomial and each logarithm."""
        rest = self.product.rest
        calls = dict(x.as_base_exp() for x in sympy.Mul.make_args(rest)) if rest != 1 else {}
        if not all(map(is_logarithmic, calls)) or any(
            isinstance(f, sympy.polygamma) for f in calls
        ):
            raise NoBound
        return self.product.polynomials | calls

    def _require_rising(self, base: Expr) -> None:
        """Have the factor be positive, rising and log-concave from N + 1 on."""
        if base.is_Function:
            base = base.args[0] - int(isinstance(base, sympy.log))
        slope, *lower = sympy.Poly(base, INDEX).all_coeffs()
        if len(lower) > 1:
            self.conditions += [solved(c, ">=") for c in lower]
        elif lower[0].free_symbols:
            self.conditions.append(solved(N + 1 + lower[0] / slope, ">"))
        else:
            self.start = max(self.start, floor_of(-lower[0] / slope))

    def _size(self, n: Expr) -> Expr:
        """The size of the term at n, without its wave."""
        product = self.product
        factorials = _at(product.factorials, n)
        is_signed = any(h.free_symbols or h < 0 for h in product.gammas)
        if is_signed and product.factorials.has(sympy.binomial, sympy.RisingFactorial):
            calls = [x.as_base_exp() for x in sympy.Mul.make_args(factorials)]
            factorials = sympy.Mul(
                *(x**k if x.func is sympy.factorial else size(x) ** k for x, k in calls)
            )
        powers = (sympy.factor(_at(base, n)) ** k for base, k in self.factors.items())
        constants = _size_by_factors(product.ratio, n) * _size_by_factors(product.constant, S.One)
        return joined_powers(sympy.Mul(constants, factorials, *powers))

    def _gamma_pairs(self) -> tuple[list[tuple[Expr, Expr]], list[Expr]]:
        """The h of the Γ above, each with one of those below, and the others below."""
        gammas = sorted(
            self.product.gammas.items(), key=lambda item: sympy.default_sort_key(item[0])
        )
        above, below = ([h for h, k in gammas for _ in range(k * side)] for side in (1, -1))
        return list(zip(above, below, strict=False)), below[len(above) :]

    def _ratio_test(self, growth: Growth) -> tuple[Expr, Expr]:
        """With q above the size of every later ratio. Those ratios have one sign."""
        pairs, below = self._gamma_pairs()
        q = size(growth.z) / sympy.Mul(*(N + 1 + b for b in below))
        q *= sympy.Mul(*(_extreme((N + 1 + a) / (N + 1 + b), a - b, 1) for a, b in pairs))
        for base, k in self.factors.items():
            if base.is_polynomial(INDEX) and shift_of(base) is None:
                base, k = INDEX, k * degree_of(base)
            q *= _extreme((_at(base, N + 2) / _at(base, N + 1)) ** k, k, 1)
        top, bottom = sympy.fraction(sympy.together(q))
        self.conditions.append(compare(top, "<", bottom))
        first = self._size(N + 1)
        lower = first if has_sign(growth.z, ">=") else first * (1 - q)
        if has_sign(growth.z, "<=") and self.product.wave == 1:  # Leibniz's bound
            return lower, first
        return lower, first * bottom / (bottom - top)

    def _oscillation_test(self, growth: Growth) -> tuple[Expr, Expr] | None:
        """For terms whose size falls to zero, times (-1)ⁿ or a wave."""
        product = self.product
        falls = [solved(k, "<=") for k in self.factors.values()]
        if S.false in falls and product.factorials == product.rest == 1:
            falls = [compare(self._steepest_rise(), "<=", 0)]
        falls += [solved(a - b, "<=") for a, b in self._gamma_pairs()[0]]
        falls.append(solved(growth.logs if growth.power == 0 else growth.power, "<"))
        is_alternating = known(growth.z, "<", 0)
        if S.false in falls or not (is_alternating or product.wave != 1):
            return None
        first = self._size(N + 1)
        if product.wave == 1:
            self.conditions += falls
            is_convex = product.factorials == 1 and all(
                shift_of(base) is not None and not known(k, ">", 0)
                for base, k in self.factors.items()
            )
            return first / 2 if is_convex else first - self._size(N + 2), first
        if known(growth.power, "<", -1):
            return None
        half = (sympy.cos if is_alternating else sympy.sin)(product.angle / 2)
        self.conditions += [*falls, compare(half, "!=", 0)]
        return S.Zero, first / size(half)

    def _steepest_rise(self) -> Expr:
        """A bound on n·t′(n)/t(n) from N + 1 on. Each factor's share is monotone."""
        shares = []
        for base, k in self.factors.items():
            now = k * sympy.cancel(INDEX * base.diff(INDEX) / base)
            h, limit = shift_of(base), k * degree_of(base)
            excess = _extreme(1 + _at(now, N + 1) - limit, -k * (1 if h is None else h), 1)
            shares.append(limit + excess - 1)
        return sympy.Add(*shares)

    def _integral_test(self, growth: Growth) -> tuple[Expr, Expr]:
        """By a multiple of (n + h)^σ, or of 1/(n·log(n)^p). It bounds the sum of the sizes."""
        product, factors = self.product, self.factors
        if product.factorials != 1:
            raise NoBound
        c, is_positive = size(product.constant), int(known(growth.z, ">", 0))
        if growth.logs != 0:
            if factors != {INDEX: -1, sympy.log(INDEX): growth.logs}:
                raise NoBound
            self.start, power = 2, growth.logs + 1
            ends = (sympy.log(N + 1), sympy.log(N))
            self.conditions.append(solved(power, "<"))
            return c * ends[0] ** power / -power * is_positive, c * ends[1] ** power / -power
        shifts = [shift_of(base) for base in factors]
        lines = (h for h, k in zip(shifts, factors.values(), strict=True) if not known(k, ">", 0))
        h = S.Zero if None in shifts else next(lines, S.Zero)
        self._require_rising(INDEX - 1 + h)
        power = growth.power + 1
        self.conditions.append(solved(power, "<"))
        bounds = []
        for side, end in ((-1, N + 1), (1, N)):
            excess = S.One
            for (base, k), shift in zip(factors.items(), shifts, strict=True):
                value = (_at(base, N + 1) / (N + 1 + h) ** degree_of(base)) ** k
                excess *= _extreme(value, k if shift is None else k * (shift - h), side)
            bounds.append(c * excess * (end + h) ** power / -power)
        return bounds[0] * is_positive, bounds[1]
