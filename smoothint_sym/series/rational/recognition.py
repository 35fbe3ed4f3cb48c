"""Recognising a sum of terms zⁿ·P(n)/Q(n) and c·zⁿ/(n + h)^s, one for each z."""

from collections import defaultdict
from functools import cmp_to_key
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.algebra.atoms.powers import Power
from smoothint_sym.algebra.atoms.symbols import Variable
from smoothint_sym.algebra.parts import factors_of, lone_atom, varying_terms
from smoothint_sym.algebra.quotient import Atom, Quotient
from smoothint_sym.algebra.writing import formula_of
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.polylog import MAX_POLYNOMIAL_DEGREE
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import GAMMA, RECIPROCAL_GAMMA
from smoothint_sym.series.general.domain import require_defined
from smoothint_sym.series.power.term import PowerTerm, gathered_terms
from smoothint_sym.series.rational.fraction import RationalFunction
from smoothint_sym.series.rational.polynomial import INDEX, Polynomial, Unsuited
from smoothint_sym.series.rational.reading import FractionReader, polynomial_of
from smoothint_sym.series.rational.shifted import ShiftedTerm
from smoothint_sym.series.rational.term import RationalTerm
from smoothint_sym.series.term import Term


class _Part(NamedTuple):
    """zⁿ·function(n)·base(n)^root, with a monic base of degree 1 and 0 <= root < 1."""

    z: Expr
    function: RationalFunction
    base: Polynomial | None
    root: Expr


def rational_terms(tree: e.Expression, first: int) -> tuple[Term, ...] | None:
    """The terms, the fastest to decay first; None if the expression is of another kind."""
    if tree.symbols or _factorial_growth(tree):
        return None
    reader = FractionReader(first)
    with suppress_undecided(SmoothintError) as attempt:
        parts = sorted(_parts(reader, tree), key=cmp_to_key(_compare))
        terms = tuple(term for part in parts for term in _terms(part, first))
        has_pole = any(part.function.poles_from(first) for part in parts)
    if attempt.error:
        return None
    for n in sorted(reader.doubtful):
        require_defined(tree, n, n)
    return None if has_pole or len(terms) > limits.MAX_TERMS else terms


def _factorial_growth(node: e.Expression) -> Expr:
    """The k of a factor n!^k in a product, which rules the term out at a glance; else 0."""
    match node:
        case Call(function, (x,)) if function in (GAMMA, RECIPROCAL_GAMMA) and (
            line := e.line_of(x)
        ):
            return line[0] if function is GAMMA else -line[0]
        case e.Power(base, exponent):
            return _factorial_growth(base) * exponent
        case e.Product() | Defined():
            return sympy.Add(*map(_factorial_growth, node.children))
    return S.Zero


def _parts(reader: FractionReader, tree: e.Expression) -> list[_Part]:
    top, bottom = reader.fraction(tree)
    content, factors = factors_of(bottom)
    below: dict[Atom, int] = {}
    divisor = RationalFunction.constant(formula_of(Quotient.of(1 / content)))
    for factor, k in factors:
        if isinstance(atom := lone_atom(factor), Power) and atom.symbols:
            below[atom] = k
        else:
            divisor *= reader.reciprocal(polynomial_of(factor), k)
    tops: dict[frozenset[tuple[Atom, int]], dict[int, Expr]] = defaultdict(dict)
    for monomial, c in varying_terms(top).items():
        powers = frozenset(power for power in monomial if not isinstance(power[0], Variable))
        tops[powers][sum(k for _, k in set(monomial) - powers)] = formula_of(c)
    parts = []
    for powers, coefficients in tops.items():
        exponents = dict(powers)
        exponents |= {atom: exponents.get(atom, 0) - k for atom, k in below.items()}
        polynomial = Polynomial(coefficients.get(k, S.Zero) for k in range(max(coefficients) + 1))
        if polynomial:
            parts.append(_part(reader, RationalFunction(polynomial) * divisor, exponents))
    return parts


def _part(reader: FractionReader, function: RationalFunction, powers: dict[Atom, int]) -> _Part:
    z = S.One
    roots: dict[Polynomial, Expr] = defaultdict(lambda: S.Zero)
    for atom in sorted(filter(powers.get, powers), key=lambda atom: atom.order):
        if not isinstance(atom, Power):
            raise Unsuited
        exponent = atom.exponent * powers[atom]
        if atom.is_sign and atom.exponent == reader.n:
            z *= (-1) ** (powers[atom] % 2)
        elif atom.is_positive and not (atom.base.symbols or (exponent / reader.n).symbols):
            z *= lazy_power(formula_of(atom.base), formula_of(exponent / reader.n))
        elif not exponent.symbols and (line := polynomial_of(atom.base)).degree == 1:
            function = function.scaled(lazy_power(line.lead, formula_of(exponent)))
            roots[line.monic()] += formula_of(exponent)
        else:
            raise Unsuited
    for line, exponent in roots.items():
        whole = floor_of(exponent := as_rational(exponent))
        function, roots[line] = function * RationalFunction.power(line, whole), exponent - whole
    left = [pair for pair in roots.items() if pair[1] != 0]
    if len(left) > 1:
        raise Unsuited
    return _Part(as_rational(z), function, *(left[0] if left else (None, S.Zero)))


def _compare(left: _Part, right: _Part) -> int:
    sizes = [sign(part.z) * part.z for part in (left, right)]
    order = sign(sizes[0] - sizes[1]) or sign(right.z - left.z)
    if order == 0:  # terms with one z could cancel, so their convergence is a joint question
        raise Unsuited
    return order


def _terms(part: _Part, first: int) -> tuple[Term, ...]:
    z, function, base, root = part
    if {*function.factors, base or INDEX} == {INDEX}:
        top, s = function.top.coefficients, function.bottom.degree - root
        if base or sum(c != 0 for c in top) <= limits.MAX_TERMS or not function.factors:
            return gathered_terms(PowerTerm(c, z, s - k) for k, c in enumerate(top))
    if base is None and function.degree <= MAX_POLYNOMIAL_DEGREE:
        return (RationalTerm(z, function, first),)
    if base is None or function.powers.keys() - {base} or base.sign_from(first) <= 0:
        raise Unsuited
    power = PowerTerm(function.top.lead, z, -root - function.degree)
    return (ShiftedTerm(power, base[0], first),)
