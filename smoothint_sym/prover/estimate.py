"""A form expanded in r^N·N^p·(log N)^k: exact coefficients, and a proved bound on the rest."""

from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.deadline import Deadline
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.zero import height_bits, is_zero, sign, simplified
from smoothint_sym.prover.form import INDEX, Atom, Form, Linear, Log, Rest
from smoothint_sym.series.power.expansion import (
    binomial,
    expansion_coefficient,
    least_order,
    remainder_constant,
)


class Scale(NamedTuple):
    """ratio^N·N^power·(log N)^logs."""

    ratio: Expr = S.One
    power: Expr = S.Zero
    logs: int = 0

    def times(self, other: "Scale") -> "Scale":
        ratio = simplified(self.ratio * other.ratio)
        return Scale(ratio, self.power + other.power, self.logs + other.logs)

    def compare(self, other: "Scale") -> int:
        """Positive when this scale outgrows the other."""
        by_ratio = sign(self.ratio - other.ratio)
        return by_ratio or sign(self.power - other.power) or self.logs - other.logs

    def expression(self, n: Expr) -> Expr:
        return self.ratio**n * n**self.power * sympy.log(n) ** self.logs


@dataclass
class Estimate:
    """Σ terms + θ·Σ errors with |θ| <= 1, for every N of the form's class from its start on."""

    terms: dict[Scale, Expr]
    errors: dict[Scale, arb] = field(default_factory=dict)


def estimate_of(form: Form, parity: int, order: int, deadline: Deadline) -> Estimate:
    """The form's numerator, with about ``order`` terms taken of each atom."""
    total = Estimate({})
    with working_precision(128):
        for monomial, c in form.numerator.items():
            factors = [Estimate({Scale(monomial.ratio): c})]
            for atom, exponent in monomial.powers:
                if isinstance(atom, Linear):
                    factors.append(_expansion(atom, exponent, parity, order))
                else:
                    factors += [_expansion(atom, S.One, parity, order)] * int(exponent)
            product = reduce(lambda left, right: _product(left, right, deadline), factors)
            for scale, coefficient in product.terms.items():
                total.terms[scale] = total.terms.get(scale, S.Zero) + coefficient
            for scale, bound in product.errors.items():
                total.errors[scale] = total.errors.get(scale, arb(0)) + bound
    for scale in list(total.terms):
        deadline.check()
        if is_zero(total.terms[scale]):
            del total.terms[scale]
    return total


def _product(left: Estimate, right: Estimate, deadline: Deadline) -> Estimate:
    result = Estimate({})
    for scale, c in left.terms.items():
        deadline.check()
        for other, d in right.terms.items():
            both = scale.times(other)
            result.terms[both] = result.terms.get(both, S.Zero) + c * d
    # (A + a)(B + b) - AB = aB + Ab + ab.
    for first, second in (
        (left.errors, _sizes(right) if left.errors else {}),
        (_sizes(left) if right.errors else {}, right.errors),
        (left.errors, right.errors),
    ):
        for scale, size in first.items():
            for other, other_size in second.items():
                both = scale.times(other)
                result.errors[both] = result.errors.get(both, arb(0)) + size * other_size
    return result


def _sizes(estimate: Estimate) -> dict[Scale, arb]:
    return {scale: _size(c) for scale, c in estimate.terms.items() if c != 0}


def _size(constant: Expr) -> arb:
    with working_precision(128 + 2 * height_bits(constant)):
        return ball(constant).abs_upper()


@lru_cache(maxsize=1024)
def _expansion(atom: Atom, exponent: Expr, parity: int, order: int) -> Estimate:
    if atom == INDEX:
        return Estimate({Scale(power=exponent): S.One})
    if isinstance(atom, Rest):
        return _rest(atom, parity, order)
    # Taylor's remainder in x = shift/N, |x| <= 1/2: the derivative is taken at 1 + ξ >= 1/2.
    shift, error = atom.shift, (2 * atom.shift) ** order
    if isinstance(atom, Log):
        terms = {Scale(power=sympy.Integer(-k)): -((-shift) ** k) / k for k in range(1, order)}
        terms[Scale(logs=1)] = S.One
        errors = {Scale(power=sympy.Integer(-order)): _size(error / order)}
        return Estimate(terms, errors if shift != 0 else {})
    # Here 0 < exponent < 1 < order, so (1 + ξ)^(exponent - order) <= 2^order.
    terms = {Scale(power=exponent - k): binomial(exponent, k) * shift**k for k in range(order)}
    return Estimate(
        terms, {Scale(power=exponent - order): _size(binomial(exponent, order) * error)}
    )


def _rest(atom: Rest, parity: int, order: int) -> Estimate:
    term, step = atom.term, sympy.Integer(atom.step)
    order += least_order(term) - 1
    ratio, z_sign = simplified(term.modulus**step), term.z_sign ** (atom.step * parity)

    def placed(k: int, coefficient: Expr) -> tuple[Scale, Expr]:
        return Scale(ratio, -term.s - k), z_sign * coefficient * lazy_power(step, -term.s) / step**k

    terms = dict(placed(k, expansion_coefficient(term, k)) for k in range(order))
    if term.z == 1 and term.s == 1:
        terms |= {Scale(logs=1): S.NegativeOne, Scale(): -sympy.log(step)}
    elif term.z == 1:
        terms |= [placed(-1, 1 / (term.s - 1))]
    scale, bound = placed(order, remainder_constant(term, order))
    return Estimate(terms, {scale: _size(bound)})
