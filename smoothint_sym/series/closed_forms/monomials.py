"""Closed forms of terms c·zⁿ/nˢ: Σ_{n<=N} zⁿ/nˢ = L - R(N), with R the tail where there is one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, Or, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.exact.balls import Inert
from smoothint_sym.exact.polylog import polylog, power_moment
from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.closed_forms.convergence import monomial_converges
from smoothint_sym.series.closed_forms.identities import Identity, divergence
from smoothint_sym.series.closed_forms.moments import moment
from smoothint_sym.series.closed_forms.products import INDEX as N
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.family import Family, monomials_of
from smoothint_sym.series.monomial import Monomial
from smoothint_sym.series.term import ClosedForm, Term

# Beyond this power of n, Φ and H_N are shorter than the polynomial they stand for.
_MAX_WRITTEN_DEGREE = 20
MAX_WRITTEN_TERMS = 12


@dataclass(frozen=True)
class MonomialSums:
    """The same quantities as ``Sums`` has, for terms c·zⁿ/nˢ from a first index of 1 or more."""

    terms: tuple[Monomial, ...]
    first: int
    domain: tuple[Boolean, ...] = ()

    @property
    def convergence(self) -> tuple[Boolean, ...]:
        return convergence_conditions(self.terms)

    def total(self) -> Identity:
        conditions = self.convergence
        if self.first > MAX_WRITTEN_TERMS:
            return Identity(replaced(tail(self.terms), {N: S(self.first - 1)}), conditions)
        return Identity(self.constant().value, conditions)

    def constant(self) -> Identity:
        return Identity(total(self.terms) - skipped(self.terms, self.first))

    def tail(self) -> Identity:
        conditions = self.convergence
        return Identity(tail(self.terms), conditions)

    def partial_sum(self) -> Identity:
        value = partial_sum(self.terms) - skipped(self.terms, self.first)
        # The conditions of a rational function of z are read off its shortest shape.
        others = (term for term in self.terms if not is_polynomial(term))
        return Identity(value, tuple(map(partial_sum_condition, others)))


def convergence_conditions(terms: Sequence[Monomial]) -> tuple[Boolean, ...]:
    """The conditions under which every term's series converges, unless one surely diverges."""
    conditions = tuple(monomial_converges(term.z, term.s) for term in terms)
    if S.false not in conditions:
        return conditions
    divergent = [term for term, x in zip(terms, conditions, strict=True) if x is S.false]
    term = next((term for term in divergent if persists(term, terms)), divergent[0])
    raise divergence(_at(term, sympy.Symbol("n")), persists(term, terms))


def persists(term: Monomial, terms: Sequence[Monomial]) -> bool:
    """Whether no values of the parameters make the term vanish, or cancel against others."""
    if not (known(term.c, "!=", 0) and known(term.z, "!=", 0)):
        return False
    rivals = (t for t in terms if not (known(t.z, "!=", term.z) or known(t.s, "!=", term.s)))
    return all(known(rival.c * term.c, ">", 0) for rival in rivals if rival is not term)


def is_polynomial(term: Monomial) -> bool:
    return bool(term.s.is_Integer and -_MAX_WRITTEN_DEGREE <= term.s <= 0)


def limit(term: Monomial) -> Expr:
    """L = Li_s(z): the sum of the series, or its continuation (the real part, for z > 1)."""
    z, s = term.z, term.s
    if is_polynomial(term) or (s.is_Integer and s < 0 and known(size(z), ">", 1)):
        return moment(-s.p, z)
    if s == 1:
        return sympy.EulerGamma if z == 1 else -sympy.log(z - 1 if known(z, ">", 1) else 1 - z)
    if z in (1, -1) or (s == 2 and z == S.Half):
        if not (elementary := polylog(s, z)).has(Inert):
            return elementary
        return sympy.zeta(s, evaluate=False) if z == 1 else -sympy.dirichlet_eta(s, evaluate=False)
    value = sympy.polylog(s, z, evaluate=False)
    # mpmath gives Li of a fractional order a spurious imaginary part from z = -0.9 down.
    is_misread = not (s.free_symbols or s.is_Integer) and known(10 * z, "<=", -9)
    return sympy.re(value, evaluate=False) if is_misread or known(z, ">", 1) else value


def remainder(term: Monomial) -> Expr:
    """R(N), for any term but 1/n."""
    z, s = term.z, term.s
    if z == 1:
        return sympy.zeta(s, N + 1, evaluate=False)
    if is_polynomial(term):
        return product(z**N, _polynomial(-s.p, z))
    if (z, s) == (-1, 1):
        halves = (sympy.polygamma(0, x, evaluate=False) for x in (N / 2 + 1, (N + 1) / 2))
        return product(-S.Half, z**N, next(halves) - next(halves))
    phi = sympy.lerchphi(z, s, N + 1)
    if z == -1:
        return -(z**N) * phi
    return z ** (N + 1) * (sympy.re(phi, evaluate=False) if known(z, ">", 1) else phi)


def _polynomial(degree: int, z: Expr) -> Expr:
    """Σ_{j>=1} z^j·(N + j)^degree, by the binomial theorem."""
    parts = (math.comb(degree, j) * moment(j, z) * N ** (degree - j) for j in range(degree + 1))
    return sympy.factor(sympy.Add(*parts)) if z.is_Rational else sympy.Add(*parts)


def _head(term: Monomial) -> Expr:
    """Σ_{n<=N} z^n/n^s."""
    z, s = term.z, term.s
    if z == 1 and is_polynomial(term):
        return sympy.factor(power_moment(-s.p, z) - _polynomial(-s.p, z) - N ** (1 - s) / (s - 1))
    if z == 1:
        return sympy.harmonic(*((N,) if s == 1 else (N, s)), evaluate=False)
    if s == 0:
        return product(z / (1 - z), 1 - z**N)
    return limit(term) - remainder(term)


def partial_sum(terms: Iterable[Monomial]) -> Expr:
    """The sum over 1 <= n <= N."""
    return sympy.Add(*(term.c * _head(term) for term in terms))


def offset(family: Family) -> Expr:
    """What a sum of monomials from its first index has more than one from n = 1."""
    return sympy.Add(*family.early_values) - skipped(monomials_of(family) or (), family.first_index)


def skipped(terms: Sequence[Monomial], first: int) -> Expr:
    """The sum over 1 <= n < first."""
    if first > MAX_WRITTEN_TERMS:
        return replaced(partial_sum(terms), {N: S(first - 1)})
    return sympy.Add(*(_at(term, S(at)) for term in terms for at in range(1, first)))


def partial_sum_condition(term: Monomial) -> Boolean:
    """L and R(N) are both infinite at z = 1 for s = 1, and in their polynomial forms."""
    if not term.z.free_symbols:
        return S.true
    if term.s == 1:
        return compare(term.z, "<", 1)
    if is_polynomial(term):
        return compare(term.z, "!=", 1)
    return Or(compare(term.z, "!=", 1), compare(term.s, "!=", 1))


def tail(terms: Iterable[Monomial]) -> Expr:
    return sympy.Add(*(product(term.c, remainder(term)) for term in terms))


def total(terms: Iterable[Monomial]) -> Expr:
    return sympy.Add(*(term.c * limit(term) for term in terms))


def _at(term: Monomial, n: Expr) -> Expr:
    return term.c * term.z**n / n**term.s


def closed_form_of(of: Term, first: int) -> ClosedForm:
    """Any term's closed form. A term c·z^n/n^s has none of its own, and takes the one here."""
    if (term := of.monomial) is None:
        return of.closed_form
    if known(size(term.z), ">", 1):  # its certified remainder has no constant term
        return ClosedForm(first, remainder=lambda at: _growing_remainder(term, at))
    whole = term.c * limit(term)
    rest = whole - term.c * _head(term) if term.z == 1 and known(term.s, "<=", 1) else tail([term])
    return ClosedForm(first, whole - skipped([term], first), lambda at: replaced(rest, {N: at}))


def _growing_remainder(term: Monomial, at: Expr) -> Expr:
    return replaced(-term.c * _head(term), {N: at})
