"""A term as a sum of products, each split into the kinds of factor that decide how it is summed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S
from sympy.simplify.fu import TR8

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.series.closed_forms.conditions import known

INDEX = sympy.Dummy("n")

_MAX_GAMMA_STEP = 12
_MAX_EXPANDED_POWER = 8  # of a sum or a wave


@dataclass(frozen=True)
class Product:
    """rational·ratioⁿ·factorials·wave·Π baseᵉ·rest, as formulas in ``INDEX``.

    ``rational`` is a rational function of n and holds the constant factors too. ``factorials``
    is a product of Γ and its kin, as typed. ``wave`` is 1, or the cosine or sine of un + v.
    ``powers`` pairs monic polynomials with exponents that are not whole numbers.
    """

    rational: Expr = S.One
    ratio: Expr = S.One
    factorials: Expr = S.One
    wave: Expr = S.One
    powers: tuple[tuple[Expr, Expr], ...] = ()
    rest: Expr = S.One

    @property
    def kernel(self) -> Expr:
        """All but the rational function."""
        powers = (base**exponent for base, exponent in self.powers)
        return sympy.Mul(self.ratio**INDEX, self.factorials, self.wave, *powers, self.rest)

    @property
    def term(self) -> Expr:
        return self.rational * self.kernel

    @property
    def is_hypergeometric(self) -> bool:
        """Whether the quotient of neighbouring terms is a rational function of n."""
        return self.wave == 1 and self.rest == 1 and not self.powers

    @cached_property
    def _steps(self) -> tuple[Expr, dict[Expr, int]]:
        z, gammas = self.ratio, Counter[Expr]()
        for factor in sympy.Mul.make_args(self.factorials):
            call, times = factor.as_base_exp()
            for slope, offset, k in _gamma_arguments(call) or ():
                k *= int(times)
                z *= S(slope) ** (slope * k)
                if slope < 0:  # by the reflection formula
                    slope, offset, k = -slope, 1 - offset, -k
                for j in range(slope):
                    gammas[sympy.expand((offset + j) / slope)] += k
            z *= 2 ** (call.args[0].diff(INDEX) / 2 * times) if _is_double(call) else 1
        return z, {h: k for h, k in gammas.items() if k}

    @property
    def z(self) -> Expr:
        """The z in ratioⁿ·factorials = constant·zⁿ·Π Γ(n + h)^k."""
        return self._steps[0]

    @property
    def gammas(self) -> dict[Expr, int]:
        """The exponent k of Γ(n + h) in that product, for each h."""
        return self._steps[1]

    @property
    def angle(self) -> Expr:
        """The u in the wave's argument un + v."""
        return S.Zero if self.wave == 1 else self.wave.args[0].diff(INDEX)

    @cached_property
    def _factored(self) -> tuple[Expr, dict[Expr, Expr]]:
        constant, found = S.One, Counter[Expr]()
        for factor in factors_of(self.rational):
            base, times = factor.as_base_exp()
            if base.has(INDEX):
                lead, base = monic(base)
                factor, found[base] = lead**times, found[base] + times
            constant *= factor
        return constant, {base: k for base, k in found.items() if k != 0}

    @property
    def constant(self) -> Expr:
        """The leading coefficient of the rational function."""
        return self._factored[0]

    @property
    def polynomials(self) -> dict[Expr, Expr]:
        """The exponent of each monic factor of the rational function, and of each power."""
        found = dict(self._factored[1])
        for base, exponent in self.powers:
            found[base] = found.get(base, S.Zero) + exponent
        return found


def factors_of(function: Expr) -> Iterator[Expr]:
    """The irreducible factors of a rational function in ``INDEX``, each with its exponent."""
    for factor in sympy.Mul.make_args(function):
        base = factor.as_base_exp()[0]
        is_line = base.has(INDEX) and shift_of(base) is not None
        yield from sympy.Mul.make_args(factor if is_line or base.is_Atom else sympy.factor(factor))


def monic(polynomial: Expr) -> tuple[Expr, Expr]:
    """The leading coefficient in ``INDEX``, and the polynomial divided by it."""
    if shift_of(polynomial) is not None:
        return S.One, polynomial
    lead, *others = sympy.Poly(polynomial, INDEX).all_coeffs()
    lower = (sympy.cancel(c / lead) * INDEX**k for k, c in enumerate(reversed(others)))
    return lead, sympy.Add(INDEX ** len(others), *lower)


def degree_of(polynomial: Expr) -> int:
    return 1 if shift_of(polynomial) is not None else int(sympy.degree(polynomial, INDEX))


def shift_of(polynomial: Expr) -> Expr | None:
    """The h for which the polynomial is n + h, if there is one."""
    return None if (shift := polynomial - INDEX).has(INDEX) else shift


def line_of(formula: Expr) -> tuple[Expr, Expr] | None:
    """The slope and the offset, if the formula is linear in ``INDEX``."""
    if not formula.is_polynomial(INDEX) or (slope := formula.diff(INDEX)).has(INDEX):
        return None
    return slope, formula.xreplace({INDEX: S.Zero})


def products_of(term: Expr) -> list[Product]:
    """The term multiplied out, with the products that differ only by a rational function added."""
    rationals: dict[Product, Expr] = {}
    for summand in _summands(term):
        found = _read(summand)
        key = replace(found, rational=S.One)
        rationals[key] = rationals.get(key, S.Zero) + found.rational
    return [replace(key, rational=value) for key, value in rationals.items() if value != 0]


def _summands(term: Expr) -> Iterator[Expr]:
    """Multiplied out, but for rational functions of n. Each summand holds at most one wave."""
    if term.is_Add:
        for part in term.args:
            yield from _summands(part)
        return
    factors = [_exponentials(factor) for factor in sympy.Mul.make_args(term)]
    waves = [f for f in factors if _is_wave(f.as_base_exp()[0]) and _is_small_power(f)]
    if sum(f.as_base_exp()[1] for f in waves) > 1:  # TR8 turns products of waves into sums
        factors = [f for f in factors if f not in waves] + [
            sympy.expand_mul(TR8(sympy.Mul(*waves)))
        ]
    for place, factor in enumerate(factors):
        base = factor.as_base_exp()[0]
        is_sum = base.is_Add and _is_small_power(factor)
        if is_sum and not base.is_rational_function(INDEX):
            others = sympy.Mul(*factors[:place], *factors[place + 1 :])
            for part in sympy.Add.make_args(sympy.expand_multinomial(factor, deep=False)):
                yield from _summands(part * others)
            return
    yield sympy.Mul(*factors)


def _is_small_power(factor: Expr) -> bool:
    times = factor.as_base_exp()[1]
    return bool(times.is_Integer and 0 < times <= _MAX_EXPANDED_POWER)


def _exponentials(factor: Expr) -> Expr:
    call = factor.as_base_exp()[0]
    is_hyperbolic = isinstance(call, sympy.cosh | sympy.sinh) and call.has(INDEX)
    return factor.rewrite(sympy.exp) if is_hyperbolic and line_of(call.args[0]) else factor


def _is_wave(call: Expr) -> bool:
    is_circular = isinstance(call, sympy.cos | sympy.sin) and call.has(INDEX)
    return is_circular and line_of(call.args[0]) is not None


def _is_double(call: Expr) -> bool:
    return isinstance(call, sympy.factorial2)


def _gamma_arguments(call: Expr) -> list[tuple[int, Expr, int]] | None:
    """Each (m, b, k) of the call as a product of Γ(mn + b)^k; None for any other function."""
    match call:
        case sympy.gamma(args=(x,)):
            arguments = [(x, 1)]
        case sympy.factorial(args=(x,)):
            arguments = [(x + 1, 1)]
        case sympy.factorial2(args=(x,)):
            arguments = [(x / 2 + 1, 1)]
        case sympy.binomial(args=(top, bottom)):
            arguments = [(top + 1, 1), (bottom + 1, -1), (top - bottom + 1, -1)]
        case sympy.RisingFactorial(args=(x, count)):
            arguments = [(x + count, 1), (x, -1)]
        case _:
            return None
    found = []
    for x, k in arguments:
        slope, offset = line_of(x) or (S.Half, S.Zero)
        if not (slope.is_Integer and abs(slope) <= _MAX_GAMMA_STEP):
            return None
        found += [(int(slope), offset, k)] * (slope != 0)
    return found


def _read(summand: Expr) -> Product:
    rational = ratio = factorials = wave = rest = S.One
    powers = []
    for factor in sympy.Mul.make_args(summand):
        base, exponent = factor.as_base_exp()
        if factor.is_rational_function(INDEX):
            rational *= factor
        elif not base.has(INDEX) and (line := line_of(exponent)):
            rational, ratio = rational * base ** line[1], ratio * base ** line[0]
        elif exponent.is_Integer and _gamma_arguments(base) is not None:
            factorials *= factor
        elif _is_wave(factor):
            wave = factor
        elif not exponent.has(INDEX) and base.is_polynomial(INDEX) and _rises(base):
            lead, base = monic(base)
            whole, _ = exponent.as_coeff_Add()
            whole = S(whole.p // whole.q)
            rational *= lead**exponent * base**whole
            powers.append((base, exponent - whole))
        else:
            rest *= factor
    ordered = tuple(sorted(powers, key=sympy.default_sort_key))
    return Product(rational, ratio, factorials, wave, ordered, rest)


def _rises(polynomial: Expr) -> bool:
    return known(monic(polynomial)[0], ">", 0)
