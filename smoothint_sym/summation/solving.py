"""Solving a recurrence in closed form. These are proposals, which the caller has to prove."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import sympy
from flint import fmpq, fmpq_mat
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, normal_form, partial_fractions, term_ratio
from smoothint_sym.exact.balls import Inert, rational
from smoothint_sym.language.expression import Constant
from smoothint_sym.language.recurrences.definition import Recurrence
from smoothint_sym.language.recurrences.roots import modes_of
from smoothint_sym.summation.key_equation import shift_between
from smoothint_sym.summation.relations import N

_MAX_MULTIPLE = 12  # the q in (q·N)!
_MAX_GUESSED_ORDER = 6
_MAX_GUESSED_DEGREE = 5
GUESSING_VALUES = 2 * max(_MAX_GUESSED_ORDER, _MAX_GUESSED_DEGREE + 1) + 4


def hypergeometric_term(ratio: NormalForm) -> Expr | None:
    """An h with h(N + 1)/h(N) = ratio, in factorials wherever they can stand for Γ."""
    whole = S.One
    for q in range(_MAX_MULTIPLE, 0, -1):  # Γ(N + 1/q)···Γ(N + q/q) is (q·N)!/q^(q·N)
        classes = _fractional_offsets(ratio)
        counts = {classes[sympy.Rational(j, q)] for j in range(q) if math.gcd(j, q) == 1}
        if len(counts) == 1 and (count := counts.pop()):
            whole *= sympy.factorial(q * N) ** count
            ratio /= normal_form(sympy.prod(q * N + j + 1 for j in range(q)), [N]) ** count
    nets: dict[NormalForm, int] = {}
    rest = ratio**0
    for factor, times in (x for x in ratio.factors()[1] if N in x[0].symbols):
        gaps = ((low, shift_between(low, factor, N)) for low in nets)
        low, gap = next(((low, gap) for low, gap in gaps if gap is not None), (factor, 0))
        nets[low] = nets.get(low, 0) + times
        between = (low.shifted(N, j) for j in range(min(gap, 0), max(gap, 0)))
        rest *= math.prod(between, start=rest**0) ** (times if gap > 0 else -times)
    ratio *= rest / rest.shifted(N)
    for low, times in (x for x in nets.items() if x[1]):
        if low.degree(N) > 1:
            return None
        offset, slope = low.coefficients(N)
        whole *= sympy.RisingFactorial((offset / slope).factored(), N, evaluate=False) ** times
        ratio /= (low / slope) ** times
    return _with_binomials(whole * ratio.factored() ** N) * rest.factored()


def tidied(form: NormalForm) -> Expr:
    """The form as a product, with binomials if it is hypergeometric and they make it shorter."""
    ratio = term_ratio(form, N)
    term = ratio and hypergeometric_term(ratio)
    if term is None or N in (constant := form / term).symbols:
        return form.factored()
    return min(constant.factored() * term, form.factored(), key=sympy.count_ops)


def _fractional_offsets(ratio: NormalForm) -> Counter[Expr]:
    """For each fraction h in [0, 1), the net power of the factors N + h + (a whole number)."""
    found: Counter[Expr] = Counter()
    for factor, times in ratio.factors()[1]:
        if factor.symbols == {N} and factor.degree(N) == 1:
            offset, slope = factor.coefficients(N)
            if (h := (offset / slope).number) is not None:
                found[h % 1] += times
    return found


def _with_binomials(product: Expr) -> Expr:
    powers = product.as_powers_dict()
    top, bottom = sympy.factorial(2 * N), sympy.factorial(N)
    risings = [x for x in powers if isinstance(x, sympy.RisingFactorial) and powers[x] == 1]
    if len(risings) == 1 and powers.get(bottom) == -1 and powers.get(S.NegativeOne) == N:
        binomial = sympy.binomial(-risings[0].args[0], N)  # (-1)^N·(-x)_N/N!
        return product * bottom / risings[0] / S.NegativeOne**N * binomial
    count = powers.get(top, 0)
    if count * powers.get(bottom, 0) >= 0 or abs(powers[bottom]) < 2 * abs(count):
        return product
    return product * (sympy.binomial(2 * N, N) * bottom**2 / top) ** count


def partial_sum(term: Expr, first: int) -> Expr:
    """term(first) + … + term(N) by harmonic numbers, if the term has only whole poles."""
    form, index = normal_form(term, [N]), sympy.Symbol("j")
    if form.is_rational_in(N):
        polynomial, fractions = partial_fractions(form, N)
        offsets = [factor.expression() - N for _, factor, _ in fractions]
        if polynomial.is_zero and all(h.is_Integer and h + first > 0 for h in offsets):
            parts = (
                top.expression() * (sympy.harmonic(N + h, k) - sympy.harmonic(first - 1 + h, k))
                for (top, _, k), h in zip(fractions, offsets, strict=True)
            )
            return sympy.Add(*parts)
    return sympy.Sum(term.xreplace({N: index}), (index, first, N))


def guesses(values: Sequence[fmpq], first: int) -> Iterator[Expr]:
    """Formulas in N that give these values from N = first on, the simplest kinds first."""
    for degree in range(_MAX_GUESSED_DEGREE + 1):
        found = _annihilator(values, first, 1, degree)
        if found and values[-1] != 0 and 0 not in found:
            term = hypergeometric_term(normal_form(-found[0] / found[1], [N]))
            size = term and term.xreplace({N: first + len(values) - 1}).doit()
            if term is not None and size:
                yield rational(values[-1]) / size * term
            break
    for order in range(1, _MAX_GUESSED_ORDER + 1):
        if (found := _annihilator(values, first, order, 0)) and found[0] != 0:
            coefficients, firsts = tuple(map(Constant, found)), tuple(map(rational, values[:order]))
            yield from _by_roots(Recurrence("u", coefficients, first, firsts))
            break


def _annihilator(values: Sequence[fmpq], first: int, order: int, degree: int) -> list[Expr] | None:
    """Polynomials p_i of this degree with Σ p_i(n)·value(n + i) = 0 at every n that is covered."""
    unknowns = [(i, d) for i in range(order + 1) for d in range(degree + 1)]
    places = range(len(values) - order)
    rows = [[values[j + i] * (first + j) ** d for i, d in unknowns] for j in places]
    kernel, nullity = fmpq_mat(rows).numer_denom()[0].nullspace()
    if not nullity:
        return None
    found = [S.Zero] * (order + 1)
    for place, (i, d) in enumerate(unknowns):
        found[i] += int(kernel[place, 0]) * N**d
    return found if found[-1] != 0 else None


def _by_roots(recurrence: Recurrence) -> Iterator[Expr]:
    """Through Fibonacci numbers if the roots are powers of φ, and else by Binet's formula."""
    assert recurrence.characteristic is not None
    for step in range(1, 7):
        golden = [(-1) ** step, -int(sympy.lucas(step)), 1]
        if recurrence.characteristic.coeffs() == golden:
            yield _by_fibonacci(recurrence, step)
    parts = []
    for degree, ratio, cosine, sine, turn in modes_of(recurrence) or ():
        wave = cosine * sympy.cos(sympy.pi * turn * N) + sine * sympy.sin(sympy.pi * turn * N)
        parts.append(N**degree * ratio**N * wave)
    if parts and not sympy.Add(*parts).has(Inert):
        yield sympy.Add(*parts)


def _by_fibonacci(recurrence: Recurrence, step: int) -> Expr:
    (x, y), index = recurrence.values, step * recurrence.first
    for sequence in (sympy.fibonacci, sympy.lucas):
        for shift in sorted(range(-8, 9), key=abs):
            low, high = sequence(index + shift), sequence(index + shift + step)
            if low * y == high * x:
                return (x / low if low else y / high) * sequence(step * N + shift)
    rows = [[sympy.fibonacci(index + step * i + j) for j in (0, 1)] for i in (0, 1)]
    a, b = sympy.Matrix(rows).solve(sympy.Matrix([x, y]))
    return a * sympy.fibonacci(step * N) + b * sympy.fibonacci(step * N + 1)
