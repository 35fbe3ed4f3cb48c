"""Estimates in powers of N for a family with parameters, one product of its term at a time."""

import math
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.asymptotics.scale import LEAST_START
from smoothint_sym.errors import SmoothintError
from smoothint_sym.series.closed_forms.conditions import (
    inside_unit_interval,
    known,
    size,
    solved,
)
from smoothint_sym.series.closed_forms.convergence import growth_of
from smoothint_sym.series.closed_forms.falling import (
    LOG,
    falling_series,
    polynomial_series,
    series_product,
)
from smoothint_sym.series.closed_forms.moments import moment, wave_moment
from smoothint_sym.series.closed_forms.products import INDEX, Product, products_of, shift_of
from smoothint_sym.series.closed_forms.redundancy import merged
from smoothint_sym.series.closed_forms.restrictions import restrictions
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import (
    arrangements,
    joined_powers,
    plain_powers,
    product,
)
from smoothint_sym.series.closed_forms.telescoping import shifted
from smoothint_sym.series.monomial_expansion import binomial
from smoothint_sym.symbolic.estimates.method import Estimates
from smoothint_sym.symbolic.estimates.parametric_bounds import NoBound, tail_bounds
from smoothint_sym.symbolic.statement import Derived, SizeBounds, named_if_long
from smoothint_sym.symbolic.symbols import N

MAX_ORDER = 12  # the coefficients are polynomials in the parameters, and grow fast


class ParametricEstimates(Estimates):
    """The estimates for any other family with parameters."""

    @property
    def _products(self) -> list[Product]:
        """Those with a numeric z come first, as they lead wherever the others converge."""
        products = products_of(self.family.expression(INDEX))
        return sorted(products, key=lambda x: (bool(x.z.free_symbols), x.factorials != 1))

    def _tails(self, order: int) -> list["_PowerTail | _FactorialTail"]:
        if order > MAX_ORDER:
            raise SmoothintError(f"order must be at most {MAX_ORDER} for such a family")
        kinds = (_PowerTail if x.factorials == 1 else _FactorialTail for x in self._products)
        return [kind(x, order) for kind, x in zip(kinds, self._products, strict=True)]

    def _remainder(self, order: int, side: int) -> Derived:
        tails = self._tails(order)
        body = sympy.Add(*(tail.value(side) for tail in tails))
        conditions = [condition for tail in tails for condition in _growth_conditions(tail.product)]
        conditions += (x for x in restrictions(body, LEAST_START) if not x.has(INDEX))
        return Derived(replaced(body, {INDEX: N}), tuple(conditions), None)

    def expansion(self, order: int) -> Derived:
        rest, constant = self._remainder(order, -1), self.sums.constant()
        if constant is None or any(x.factorials != 1 for x in self._products):
            constant = self.sums.total()
        constant = named_if_long(constant)
        conditions = merged((*constant.conditions, *rest.conditions))
        return Derived(constant.body + rest.body, conditions, None, constant.where)

    def expansion_error(self, order: int) -> Derived:
        series, errors = self.expansion(order), [tail.error() for tail in self._tails(order)]
        conditions = merged((*series.conditions, *(x for e in errors for x in e.conditions)))
        if S.false in conditions:
            raise SmoothintError("the terms left out must fall: ask for a higher order")
        start = max(1, self.sums.start, *(error.start for error in errors))
        return Derived(sympy.Add(*(x.upper for x in errors)), conditions, start, series.where)

    def size_expansion(self, order: int) -> Derived:
        convergence, rest = self.sums.convergence(), self._remainder(order, 1)
        body = sympy.Abs(rest.body, evaluate=False)
        return Derived(body, merged((*convergence, *rest.conditions)), None)

    def tail_bound(self, side: int) -> Derived:
        bounds = tail_bounds(self._products)
        if side < 0 and self._products[0].wave != 1:
            raise SmoothintError("the terms oscillate, so they give no lower bound")
        body = bounds.upper if side > 0 else bounds.lower
        return Derived(body, merged(bounds.conditions), max(bounds.start, self.sums.start))

    def asymptotic_inverse(self, order: int, scale: Expr) -> Derived:
        names = ", ".join(self.family.free_parameters)
        raise SmoothintError(f"the inverse for such a term needs a value for {names}")


def _no_expansion() -> SmoothintError:
    return SmoothintError("no expansion is known for such a term with parameters: give them values")


def _growth_conditions(of: Product) -> list[Boolean]:
    """The expansions hold where the terms fall geometrically, or |z| is 1."""
    growth = growth_of(of)
    if growth is None or growth.factorials > 0:
        raise _no_expansion()
    if growth.factorials or growth.z in (1, -1):
        return []
    if (condition := inside_unit_interval(growth.z)) is S.false:
        raise _no_expansion()
    return [condition]


def _bracket(front: Expr, terms: list[Expr], side: int) -> Expr:
    """side·front·Σ terms, with the sign of the first term in front of the bracket."""
    terms = [term for term in terms if term != 0]
    if front == 1 or not terms:
        return sympy.Add(*(product(S(side), term) for term in terms))
    lead = -1 if terms[0].could_extract_minus_sign() else 1
    bracket = sympy.Add(*(product(S(lead), term) for term in terms))
    return joined_powers(product(S(side * lead), plain_powers(front), bracket))


@dataclass(frozen=True)
class _PowerTail:
    """For zⁿ·wave·f(n), Taylor's formula for f(N + j) is summed against the moments of z."""

    product: Product
    order: int

    @property
    def _is_flat(self) -> bool:
        """Then the sum is Euler and Maclaurin's, and begins with an integral."""
        return self.product.ratio == 1 and self.product.wave == 1

    def _series(self) -> tuple[Expr, list[Expr]]:
        if (found := falling_series(self.product, self.order)) is None:
            raise _no_expansion()
        return found

    def value(self, side: int) -> Expr:
        z, wave, angle = self.product.ratio, self.product.wave, self.product.angle
        power, coefficients = self._series()
        found = [S.Zero] * self.order
        for j, u in enumerate(coefficients):
            if self._is_flat and u != 0:
                found[j] -= _integral(u, power - j)
            for k, place in enumerate(range(j + self._is_flat, self.order)):
                found[place] += u * wave_moment(k, z, wave, angle)
                u = ((power - j - k) * u + u.diff(LOG)) / (k + 1)
        top = power + int(self._is_flat)
        terms = [product(_tidy(c), INDEX ** (top - j)) for j, c in enumerate(found)]
        return _bracket(z**INDEX, terms, side)

    def error(self) -> SizeBounds:
        """The errors of the monomials' own expansions, and the tail of what they leave."""
        of, z = self.product, self.product.ratio
        if of.wave != 1 or of.rest != 1:
            raise NoBound
        power, coefficients = self._series()
        total, conditions = S.Zero, []
        for j, u in enumerate(coefficients):
            degree = self.order - j - self._is_flat
            if z in (1, -1):  # both Taylor series envelop, and have no even terms after the first
                degree += degree > 0 and degree % 2 == 0
                weight = abs(moment(degree, z))
            else:
                weight = moment(degree, size(z)) * size(z) ** N
            if u != 0:
                factor = size(sympy.factor(u * binomial(power - j, degree)))
                total += product(factor, weight, N ** (power - j - degree))
                conditions.append(solved(power - j - degree, "<"))
        left = self._left_out(power, coefficients)
        rest = tail_bounds(left) if left else SizeBounds(S.Zero, S.Zero)
        return SizeBounds(S.Zero, total + rest.upper, rest.start, (*conditions, *rest.conditions))

    def _left_out(self, power: Expr, coefficients: list[Expr]) -> list[Product]:
        """Products whose tails bound that of the term less its first monomials."""
        of, count = self.product, self.order
        if not of.powers:
            kept = sympy.Add(*(u * INDEX ** (power - j) for j, u in enumerate(coefficients)))
            rest = sympy.cancel(of.rational - kept)
            return [replace(of, rational=rest)] if rest != 0 else []
        ((base, exponent), *others) = of.polynomials.items()
        if others or (h := shift_of(base)) is None:
            raise NoBound
        if h == 0:
            return []
        # Taylor's remainder of (n + h)^e is taken at a point between n and n + h.
        c = of.constant * binomial(exponent, count) * h**count
        ends = [INDEX + h] * (not known(h, ">", 0)) + [INDEX] * (not known(h, "<", 0))
        return [Product(c, size(of.ratio), powers=((end, exponent - count),)) for end in ends]


def _tidy(coefficient: Expr) -> Expr:
    if coefficient.has(sympy.cos, sympy.sin):
        return coefficient.xreplace({LOG: sympy.log(INDEX)})
    return next(arrangements(coefficient)).xreplace({LOG: sympy.log(INDEX)})


def _integral(u: Expr, power: Expr) -> Expr:
    """v with (v·n^(power+1))′ = u·n^power, where both are functions of log n."""
    if power == -1:
        terms = (term.as_coeff_exponent(LOG) for term in sympy.Add.make_args(sympy.powsimp(u)))
        found = [c * (sympy.log(LOG) if k == -1 else LOG ** (k + 1) / (k + 1)) for c, k in terms]
        if sympy.expand(sympy.powsimp(sympy.Add(*found).diff(LOG) - u)) == 0:
            return sympy.Add(*found)
    elif u.is_polynomial(LOG):
        steps = range(sympy.degree(u, LOG) + 1)
        return sympy.Add(*(-u.diff(LOG, k) / (-power - 1) ** (k + 1) for k in steps))
    raise _no_expansion()


@dataclass(frozen=True)
class _FactorialTail:
    """With factorials, R(N) = t(N + 1)·g(N), and g(N) = 1 + ratio(N + 1)·g(N + 1) gives g."""

    product: Product
    order: int

    def _factor(self) -> list[Expr]:
        """The terms of g."""
        of, count = self.product, self.order + 1
        if of.wave != 1 or of.rest != 1:
            raise _no_expansion()
        depth = -sum(of.gammas.values())
        lift = int(depth == 0 and of.z == 1)
        ratio = polynomial_series({INDEX + 1 + h: S(k) for h, k in of.gammas.items()}, count)
        for steps, side in ((2, 1), (1, -1)):
            moved = {shifted(base, steps): side * k for base, k in of.polynomials.items()}
            ratio = series_product(ratio, polynomial_series(moved, count))
        left, terms = [S.One] + [S.Zero] * count, []
        for j in range(self.order):
            later = series_product(ratio, polynomial_series({INDEX + 1: S(lift - j)}, count))
            image = [-of.z * c for c in [S.Zero] * depth + later]
            image[0] += 1
            c = sympy.factor(left[j] / image[lift])
            for k in range(j, self.order):
                left[k] -= c * image[k - j + lift]
            terms.append(product(c, INDEX ** (lift - j)))
        return terms

    def value(self, side: int) -> Expr:
        of = self.product
        front = sympy.factor(shifted(of.rational, 1)) * replaced(of.kernel, {INDEX: INDEX + 1})
        return _bracket(front, self._factor(), side)

    def error(self) -> SizeBounds:
        """The error is the tail of t(n)·(1 - g(n - 1) + ratio(n)·g(n))."""
        of, g = self.product, sympy.Add(*self._factor())
        if of.powers:
            raise NoBound
        gammas = math.prod((INDEX + h) ** k for h, k in of.gammas.items())
        rest = of.rational * (1 - shifted(g, -1)) + of.z * gammas * shifted(of.rational, 1) * g
        if (rest := sympy.cancel(rest)) == 0:
            return SizeBounds(S.Zero, S.Zero)
        return tail_bounds([replace(of, rational=rest)])
