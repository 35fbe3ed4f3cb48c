"""The law of each function: how to write it with simpler unknowns, as a fact.

Each returns None for an expression that is itself one of the unknowns.
"""

import math
from fractions import Fraction

from flint import fmpz

from smoothint_sym.prover.certificate.replay import function_rules
from smoothint_sym.prover.certificate.replay.algebra import identity
from smoothint_sym.prover.certificate.replay.claims import Fact, Inconclusive, NoCertificateError
from smoothint_sym.prover.certificate.replay.intervals import ends
from smoothint_sym.prover.certificate.replay.syntax import (
    ALTERNATING,
    LOG,
    ONE,
    VAR,
    ZERO,
    Expr,
    call,
    number,
    power,
    product_of,
    shift,
)
from smoothint_sym.prover.certificate.search import taylor
from smoothint_sym.prover.certificate.search.context import Context
from smoothint_sym.prover.certificate.search.ring import Growth, Monomial, Ratio

Factors = list[tuple[Expr, int]]

_MOST_EXPONENT = 200  # of one unknown in a product
_SMOOTH_BITS = 20  # a cofactor without smaller primes counts as one prime


def factored(context: Context, value: Ratio) -> tuple[int, Factors]:
    """The sign of a value other than zero, and positive irreducible factors of its modulus."""
    ring, content, factors = context.ring, Fraction(1), []
    for p, side in ((value.num, 1), (value.den, -1)):
        constant, irreducibles = p.factor()
        content *= Fraction(int(constant.p), int(constant.q)) ** side
        for f, k in irreducibles:
            e = ring.horner(f)
            if e not in ring.scales and context.nonzero(e).claim.op == "Lt":
                e, content = -e if len(f) == 1 else ring.horner(-f), content * (-1) ** k
            factors.append((e, side * int(k)))
    for whole, side in ((abs(content.numerator), 1), (content.denominator, -1)):
        factors += [(number(int(p)), side * k) for p, k in fmpz(whole).factor_smooth(_SMOOTH_BITS)]
    return 1 if content > 0 else -1, factors


def _positive_factors(context: Context, value: Ratio) -> Factors:
    its_sign, factors = factored(context, value) if value else (0, [])
    if its_sign <= 0:
        raise Inconclusive("a logarithm or a root has an argument that is not positive")
    return factors


def _approximately(context: Context, constant: Expr) -> Fraction:
    """A constant as a fraction, which is exact if it is rational. It only steers the search."""
    if not (value := context.value(constant)).unknowns:
        return sum((c for _, c in context.ring.terms(value.num)), Fraction(0))
    box = context.attempt.intervals.enclose(constant, context.range, context.bounds_in(constant))
    return ends(box)[0]


def _by_logs(context: Context, e: Expr, w: Expr) -> Fact:
    equation = context.equal(e.args[0], w if e.op == "Ln" else function_rules.logs(w))
    signs = [context.sign(factor) for factor in function_rules.unsigned_factors(w)]
    return function_rules.by_logs(context.range, e, w, equation, signs)


def geometric(context: Context, e: Expr) -> Fact | None:
    (z,), (m, _) = e.args, e.index
    if e == ALTERNATING:
        return function_rules.alternating()
    if not z.is_constant or not context.value(z):
        raise NoCertificateError("a power with the index as its exponent needs a constant base")
    its_sign, factors = factored(context, context.value(z**m))
    w = product_of([(number(its_sign), 1), *factors])
    if e != power(w) or factors != [(z, 1)]:
        return function_rules.geometric(
            context.range, e, context.equal(z**m, w), context.nonzero(z)
        )
    ratio = _approximately(context, z)
    if ratio <= 1:
        raise NoCertificateError("powers of an irrational number below 1 are not covered")
    context.ring.scales[e] = Growth(ratio=ratio)
    return None


def factorial(context: Context, e: Expr) -> Fact | None:
    r, (m, k) = context.range, e.index
    if m == 0:
        return function_rules.factorial_value(k) if k <= _MOST_EXPONENT else None
    if k > 0:
        return function_rules.factorial_step(r, m, k - 1)
    if k < 0:
        step, after, factor = (
            function_rules.factorial_step(r, m, k),
            e.at_index(m, k + 1),
            shift(m, k + 1, VAR),
        )
        return identity(r, e, after / factor, {after: step, ONE / factor: context.nonzero(factor)})
    if context.order and context.attempt.stirling:
        return function_rules.factorial_by_logs(e)
    context.ring.scales[e] = Growth(factorials=Fraction(m))
    return None


def logarithm(context: Context, e: Expr) -> Fact | None:
    (x,) = e.args
    value = context.value(x)
    w = product_of(_positive_factors(context, value))
    if function_rules.logs(w) != e:
        return _by_logs(context, e, w)
    if x == VAR:
        context.ring.scales[e] = Growth(logs=Fraction(1))
    if x.is_constant or x == VAR or not context.order:
        return None
    main = taylor.main_term(context, value)
    if not main - value:
        raise NoCertificateError("a logarithm of a logarithm is not covered")
    near_one = taylor.logarithm(context, context.ring.number(1) - value / main)
    return _by_logs(context, e, product_of([*_positive_factors(context, main), (near_one, 1)]))


def root(context: Context, e: Expr) -> Fact | None:
    (x,), r, ring = e.args, context.range, context.ring
    value = context.value(x)
    factors = _positive_factors(context, value) if value else [(ZERO, 2)]
    if factors == [(x, 1)]:
        if growth := ring.scales.get(x):
            ratio = _approximately(context, call("Sqrt", growth.ratio)) if growth.ratio > 1 else 1
            ring.scales[e] = Growth(growth[0] / 2, Fraction(ratio), growth[2] / 2, growth[3] / 2)
        if growth or x.is_constant or not context.order:
            return context.root_law(x)[e]
        main = taylor.main_term(context, value)
        factors = [*_positive_factors(context, main), (taylor.root(context, value / main), 1)]
    roots = [f for f, k in factors if k % 2]
    w = product_of([(f, k // 2) for f, k in factors] + [(call("Sqrt", f), 1) for f in roots])
    squares = {key: law for f in roots for key, law in context.root_law(f).items()}
    return function_rules.root_is(r, w, context.equal(x, w * w, squares), context.sign(w))


def exponential(context: Context, e: Expr) -> Fact | None:
    (x,), ring = e.args, context.ring
    small = value = context.value(x)
    large: list[tuple[Monomial, Ratio]] = []
    if context.order:
        large, small = taylor.large_terms(context, value)
    elif value.den.is_constant():
        large, small = [((), value)], ring.number(0)
    factors = [
        factor
        for scale, coefficient in large
        for factor in _exponentials(context, scale, coefficient)
    ]
    w = product_of(factors + ([(call("Exp", small.expr()), 1)] if small else []))
    if w != e:
        return _by_logs(context, e, w)
    if context.order and small:
        return taylor.exponential(context, small)
    if context.order and not x.is_constant:
        ring.scales[e] = _exponential_growth(context, *large[0])
    return None


def _exponentials(context: Context, scale: Monomial, coefficient: Ratio) -> Factors:
    """Factors of exp(coefficient·scale), as few kinds as possible so that equal ones cancel."""
    if coefficient.den.is_constant():
        terms = [(m + scale, q) for m, q in context.ring.terms(coefficient.num)]
    else:
        terms = [(((coefficient.expr(), 1), *scale), Fraction(1))]
    factors: Factors = []
    for monomial, q in terms:
        exponents, whole, exponent = dict(monomial), math.floor(q), product_of(monomial)
        per_step = product_of(pair for pair in monomial if pair != (VAR, 1))
        base = exponent.args[0] if exponent.op == "Ln" else call("Exp", exponent)
        if exponents.get(VAR) == 1 and per_step.is_constant and q == whole:
            base = power(per_step.args[0] if per_step.op == "Ln" else call("Exp", per_step))
        elif not (exponent.is_constant or exponent.op == "Ln" or q == whole):
            factors.append((call("Exp", number(abs(q)) * exponent), 1 if q > 0 else -1))
            continue
        if abs(whole) > _MOST_EXPONENT:
            raise NoCertificateError(f"exponents above {_MOST_EXPONENT} are not covered")
        factors.append((base, whole))
        if q - whole == Fraction(1, 2):
            factors.append((call("Sqrt", base), 1))
        elif q != whole:
            factors.append((call("Exp", number(q - whole) * exponent), 1))
    return factors


def _exponential_growth(context: Context, scale: Monomial, coefficient: Ratio) -> Growth:
    c = coefficient.expr()
    rate = _approximately(context, c)
    if rate > 0 and scale == ((LOG, 1),):
        return Growth(power=rate)
    if rate > 0 and scale == ((VAR, 1),):
        return Growth(ratio=_approximately(context, call("Exp", c)))
    if rate > 0 and dict(scale) == {VAR: 1, LOG: 1}:
        return Growth(factorials=rate)
    raise NoCertificateError("an exponential covers multiples of log N, N and N·log N only")
