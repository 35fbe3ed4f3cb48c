"""A sequence with constant coefficients, written in the roots of its polynomial (Binet's formula).

For an irreducible factor f of the polynomial, the sequence has parts n^j·Σ c(α)·α^n, where α runs
over the roots of f and c is a polynomial with rational coefficients.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy
from flint import acb, arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly
from sympy import Expr, S

from smoothint_sym.exact.balls import Inert, rational, working_precision
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.arithmetic import values_of
from smoothint_sym.language.expression import Constant
from smoothint_sym.language.recurrences.definition import Recurrence, power_modulo
from smoothint_sym.language.recurrences.polynomials import complex_roots

_X = sympy.Symbol("x")
_MAX_DEGREE = 24


class Mode(NamedTuple):
    """n^degree·ratio^n·(cosine·cos(π·turn·n) + sine·sin(π·turn·n)); a real root has no turn."""

    degree: int
    ratio: Expr
    cosine: Expr
    sine: Expr = S.Zero
    turn: Expr = S.Zero


@lru_cache(maxsize=64)
def modes_of(recurrence: Recurrence) -> tuple[Mode, ...] | None:
    """The parts whose sum is u(n) from the recurrence's ``start`` on, if it has such a form."""
    polynomial = recurrence.characteristic
    if recurrence.symbols or (polynomial is not None and polynomial.degree() > _MAX_DEGREE):
        return None
    if polynomial is None:
        return _by_radicals(recurrence)
    indices = range(recurrence.start, recurrence.start + polynomial.degree())
    parts = [(f, j) for f, times in polynomial.factor()[1] for j in range(times)]
    rows = [
        [n**j * _power_sum(f, n + i) for f, j in parts for i in range(f.degree())] for n in indices
    ]
    inverse, values = fmpq_mat(rows).inv(), [recurrence.value(n) for n in indices]
    modes: list[Mode] = []
    for unit, column in _rational_parts(values).items():
        weights = iter((inverse * fmpq_mat(len(column), 1, column)).entries())
        for factor, degree in parts:
            weight = fmpq_poly([next(weights) for _ in range(factor.degree())])
            for ratio, cosine, sine, turn in (
                _at_roots(factor, weight) if weight.degree() >= 0 else ()
            ):
                modes.append(Mode(degree, ratio, unit * cosine, unit * sine, turn))
    return tuple(modes)


def _by_radicals(recurrence: Recurrence) -> tuple[Mode, ...] | None:
    """For a homogeneous recurrence of order 1 or 2 whose constant coefficients are irrational."""
    c, n = values_of(*recurrence.coefficients), recurrence.start
    if c is None or recurrence.order > 2 or recurrence.forcing != Constant(S.Zero):
        return None
    if recurrence.order == 1:
        return (Mode(0, -c[0] / c[1], recurrence.value(n) / (-c[0] / c[1]) ** n),)
    x, y, middle = recurrence.value(n), recurrence.value(n + 1), -c[1] / c[2] / 2
    square = middle**2 - c[0] / c[2]
    if (side := sign(square)) == 0:
        slope = (y / middle - x) / middle**n
        return Mode(0, middle, x / middle**n - n * slope), Mode(1, middle, slope)
    gap = sympy.sqrt(side * square)
    weight = (y - middle * x) / gap
    if side > 0:
        roots = ((middle + j * gap, (x + j * weight) / 2) for j in (1, -1))
        return tuple(Mode(0, root, part / root**n) for root, part in roots)
    modulus, angle = sympy.sqrt(c[0] / c[2]), sympy.pi / 2 - sympy.atan(middle / gap)
    cos, sin = (wave(n * angle) / modulus**n for wave in (sympy.cos, sympy.sin))
    return (Mode(0, modulus, x * cos - weight * sin, x * sin + weight * cos, angle / sympy.pi),)


def _rational_parts(values: list[Expr]) -> dict[Expr, list[fmpq]]:
    """The values as a sum of constants, such as 1 and √2, each times a list of fractions."""
    columns: dict[Expr, list[fmpq]] = {}
    for place, value in enumerate(values):
        for part in sympy.Add.make_args(value):
            c, unit = part.as_coeff_Mul(rational=True)
            columns.setdefault(unit, [fmpq(0)] * len(values))[place] += fmpq(c.p, c.q)
    return columns


def _power_sum(factor: fmpq_poly, exponent: int) -> fmpq:
    """Σ α^exponent over the roots: the trace of multiplication by x^exponent."""
    diagonal = (power_modulo(exponent + i, factor)[i] for i in range(factor.degree()))
    return sum(diagonal, fmpq(0))


def _at_roots(factor: fmpq_poly, weight: fmpq_poly) -> Iterator[tuple[Expr, Expr, Expr, Expr]]:
    """(ratio, cosine, sine, turn) for each real root and for each pair of complex ones."""
    monic = [rational(c / factor.leading_coefficient()) for c in factor.coeffs()]
    c = [rational(weight[i]) for i in range(len(monic))]
    if factor.degree() == 1:
        yield -monic[0], c[0], S.Zero, S.Zero
    elif factor.degree() > 2:
        yield from _at_numbered_roots(factor.numer(), c)
    elif (square := monic[1] ** 2 / 4 - monic[0]) > 0:
        for root in (-monic[1] / 2 + side * sympy.sqrt(square) for side in (1, -1)):
            yield root, sympy.expand(c[0] + c[1] * root), S.Zero, S.Zero
    else:
        real, imaginary, modulus = -monic[1] / 2, sympy.sqrt(-square), sympy.sqrt(monic[0])
        turn = sympy.acos(real / modulus) / sympy.pi
        turn = turn if turn.is_Rational else S.Half - sympy.atan(real / imaginary) / sympy.pi
        yield modulus, 2 * (c[0] + c[1] * real), -2 * c[1] * imaginary, turn


def _at_numbered_roots(factor: fmpz_poly, c: list[Expr]) -> Iterator[tuple[Expr, Expr, Expr, Expr]]:
    """Roots of higher degree are constants that Arb encloses, unless α^m is a fraction."""
    name = sympy.Tuple(*map(int, factor.coeffs()))
    for place, root in enumerate(_isolated(name)):
        if root.imag < 0:
            continue
        modulus, turn = _as_radical(factor, root) or (None, None)
        if root.imag.is_zero():
            ratio = RootReal(name, place) if modulus is None else modulus * S.NegativeOne**turn
            yield ratio, sympy.Add(*(x * ratio**i for i, x in enumerate(c))), S.Zero, S.Zero
            continue
        if modulus is None:
            modulus, turn = RootModulus(name, place), RootAngle(name, place) / sympy.pi
        cosine, sine = (
            sympy.Add(*(x * modulus**i * wave(sympy.pi * turn * i) for i, x in enumerate(c)))
            for wave in (sympy.cos, sympy.sin)
        )
        yield modulus, 2 * cosine, -2 * sine, turn


def _as_radical(factor: fmpz_poly, root: acb) -> tuple[Expr, Expr] | None:
    """The modulus and the turn of a root, if some power α^m is a positive fraction."""
    for m in range(1, 6 * factor.degree()):
        power = power_modulo(m, fmpq_poly(factor))
        if power.degree() == 0 and power[0] > 0:
            with working_precision(128):
                steps = (root.arg() / arb.pi() * m).unique_fmpz()
            if steps is not None:
                return sympy.root(rational(power[0]), m), sympy.Rational(int(steps), m)
    return None


@lru_cache(maxsize=64)
def _isolated(coefficients: sympy.Tuple) -> list[acb]:
    """Disjoint balls, one about each root. Their order gives the roots their numbers."""
    with working_precision(128):
        return complex_roots(fmpz_poly([*map(int, coefficients)]))


@lru_cache(maxsize=256)
def _root(coefficients: sympy.Tuple, place: int, _bits: int) -> acb:
    rough = _isolated(coefficients)[place]
    roots = complex_roots(fmpz_poly([*map(int, coefficients)]))
    matches = [root for root in roots if root.overlaps(rough)]
    return matches[0] if len(matches) == 1 and ctx.prec > 128 else rough


class _OfRoot(Inert):
    """A real number made from (the coefficients of a polynomial, the number of a root)."""

    wording = "{}"

    @property
    def root(self) -> acb:
        return _root(self.args[0], int(self.args[1]), ctx.prec)

    def _shown(self, printer: object) -> str:
        polynomial = sympy.Poly(self.args[0][::-1], _X).as_expr()
        near = _isolated(self.args[0])[int(self.args[1])]
        digits = f"{float(near.real):.5g}" + f"{float(near.imag):+.5g}i" * (near.imag != 0)
        return f"{printer._print(polynomial)}, {digits}"  # type: ignore[attr-defined]

    def _sympystr(self, printer: object) -> str:
        return self.wording.format(f"root({self._shown(printer)})")

    def _latex(self, printer: object, exp: str | None = None) -> str:
        written = self.wording.format(rf"\operatorname{{root}}({self._shown(printer)})")
        return written if exp is None else rf"\left({written}\right)^{{{exp}}}"


class RootReal(_OfRoot):
    """The real part of a root of a polynomial."""

    def enclose(self) -> arb:
        return self.root.real


class RootModulus(_OfRoot):
    """The absolute value of a root of a polynomial."""

    wording = "abs({})"

    def enclose(self) -> arb:
        return abs(self.root)


class RootAngle(_OfRoot):
    """The argument of a complex root of a polynomial."""

    wording = "arg({})"

    def enclose(self) -> arb:
        return self.root.arg()
