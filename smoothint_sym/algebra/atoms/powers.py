"""Powers, on their real branch.

b^e has a value if b > 0, if b = 0 and e >= 0, or if b < 0 and e is whole. For a positive base
every law of exponents holds, so the power is taken apart at once. Any other power stays whole
until it meets a relative, since taking it apart may need a condition.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra.atoms.bases import (
    is_composite,
    oriented_factors,
    shares_a_factor,
    split_base,
)
from smoothint_sym.algebra.atoms.unopened import E, absolute
from smoothint_sym.algebra.parts import (
    are_dependent,
    binomial_terms,
    common_measure,
    constant_term,
    factors_of,
    is_whole,
    linear_relation,
    lone_atom,
    over_one_denominator,
    terms_of,
)
from smoothint_sym.algebra.polynomials import MAX_STEPS
from smoothint_sym.algebra.quotient import ONE, ZERO, Atom, NoValue, Quotient, Rules, product, total
from smoothint_sym.algebra.signs import is_nonnegative, is_positive, requiring
from smoothint_sym.exact.constants import lazy_power
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.conditions import Requirement

MINUS_ONE = -ONE


class Power(Atom):
    """base^exponent, for an exponent that is not an integer."""

    def __init__(self, base: Quotient, exponent: Quotient) -> None:
        super().__init__(base, exponent)
        self.base, self.exponent = self.arguments
        self.is_positive = is_positive(base)
        self.is_sign = self.base == MINUS_ONE and is_whole(exponent)
        self.is_root = exponent.number is not None
        self.is_nonnegative = self.is_root or is_nonnegative(base)

    @cached_property
    def relation(self) -> tuple[int, Quotient] | None:
        if self.is_sign:
            return 2, ONE
        number = self.exponent.number
        return (int(number.q), self.base) if number is not None and number.p == 1 else None

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return power(*arguments)

    def written(self, *arguments: Expr) -> Expr:
        base, exponent = arguments
        is_constant = self.is_positive and not self.symbols
        return lazy_power(base, exponent) if is_constant else base**exponent

    @classmethod
    def rules(cls, atoms: Sequence["Power"]) -> Rules:
        steps = (_split_bases, _split_exponents, _common_measures, _related_fractions)
        return next(filter(None, (step(atoms) for step in steps)), {})


@lru_cache(maxsize=4096)
def power(base: Quotient, exponent: Quotient) -> Quotient:
    if (times := exponent.integer) is not None:
        return base**times
    if base.number == 0:
        return ZERO if is_positive(exponent) else Quotient.of(Power(base, exponent))
    positive, rest = split_base(base)
    factors = [_of_positive(factor, exponent * k) for factor, k in positive]
    return product([*factors, _of_unknown_sign(rest, exponent)])


def _of_positive(base: Quotient, exponent: Quotient) -> Quotient:
    if isinstance(inner := lone_atom(base), Power) and inner.is_positive:
        return power(inner.base, inner.exponent * exponent)
    factors = []
    for monomial, c in terms_of(exponent).items():
        logarithms = [atom for atom in monomial.atoms if atom.is_logarithm]
        if base == E and len(logarithms) == 1 and _is_linear_in(monomial, logarithms[0]):
            (found,) = logarithms
            factors.append(power(found.arguments[0], monomial * c / Quotient.of(found)))
        elif monomial == ONE:
            factors.append(_root(base, c))
        else:
            unit = fmpq(1, c.q) if abs(c.p) <= MAX_STEPS else abs(c)
            factors.append(Quotient.of(Power(base, monomial * unit)) ** int((c / unit).p))
    return product(factors)


def _is_linear_in(monomial: Quotient, atom: Atom) -> bool:
    return atom not in (monomial / Quotient.of(atom)).atoms


def _root(base: Quotient, exponent: fmpq) -> Quotient:
    """A power with a rational exponent. If that is not whole, the base is not negative."""
    whole = int(exponent.floor())
    if not (part := exponent - whole):
        return base**whole
    unit = fmpq(1, part.q) if part.p <= MAX_STEPS else part
    return base**whole * Quotient.of(Power(base, Quotient.of(unit))) ** int((part / unit).p)


def _of_unknown_sign(base: Quotient, exponent: Quotient) -> Quotient:
    if base == ONE:
        return ONE
    if base == MINUS_ONE:
        return _of_minus_one(exponent)
    content, factors = factors_of(base)
    if is_whole(exponent) and any(isinstance(lone_atom(f), Power) for f, _ in factors):
        return _by_factors(base, exponent)
    if content == 1 and len(factors) == 1:
        ((factor, k),) = factors
        if isinstance(inner := lone_atom(factor), Power) and inner.is_root:
            return power(inner.base, inner.exponent * exponent * k)
        if k != 1 and is_nonnegative(factor):
            return power(factor, exponent * k)
        if k % 2 == 0 and not is_whole(exponent):
            return power(absolute(factor), exponent * k)
    if exponent.number is not None:
        return _root(base, exponent.number)
    return Quotient.of(Power(base, exponent))


def _of_minus_one(exponent: Quotient) -> Quotient:
    """(-1)^e, with one sign for each whole term of e whose coefficient is odd."""
    terms = {m: c for m, c in binomial_terms(exponent).items() if c.q == 1 and is_whole(m)}
    rest = exponent - total(m * c for m, c in terms.items())
    if rest.number:
        raise NoValue("a fractional power of a negative number is not real")
    odd = [m for m, c in terms.items() if c.p % 2] + [rest] * (rest.number is None)
    return product(MINUS_ONE if m == ONE else Quotient.of(Power(MINUS_ONE, m)) for m in odd)


def _by_factors(base: Quotient, whole: Quotient) -> Quotient:
    """A power with a whole exponent, factor by factor. That needs no condition."""
    content, factors = factors_of(base)
    powers = [power(Quotient.of(content), whole)]
    for factor, k in factors:
        if isinstance(inner := lone_atom(factor), Power):
            powers.append(power(inner.base, inner.exponent * whole) ** k)
        else:
            powers.append(power(factor, whole) ** k)
    return product(powers)


def _split_bases(atoms: Sequence[Power]) -> Rules:
    """(xy)^e = x^e·y^e, where another power has x or y in its base."""
    unsigned = [atom for atom in atoms if not atom.is_positive]
    bases = [atom.base for atom in unsigned]
    rules: Rules = {}
    known = {atom.base for atom in unsigned if atom.is_root}
    for atom in unsigned:
        base, exponent = atom.arguments
        if not shares_a_factor(base, bases):
            continue
        if is_whole(exponent):
            if is_composite(base) or factors_of(base)[0] != 1:
                rules[atom] = _by_factors(base, exponent)
        elif is_composite(base) and (factors := oriented_factors(base, known)):
            conditions = (
                requiring(Requirement.NONNEGATIVE, f) for f, _ in factors if f not in known
            )
            rules[atom] = product(power(f, exponent) ** k for f, k in factors).under(*conditions)
    return rules


def _split_exponents(atoms: Sequence[Power]) -> Rules:
    """x^(a + b) = x^a·x^b, where the exponents of one base of unknown sign are related."""
    groups = defaultdict(list)
    for atom in atoms:
        if not (atom.is_positive or atom.is_root or atom.is_sign):
            groups[atom.base].append(atom)
    rules: Rules = {}
    for base, group in groups.items():
        vectors = [binomial_terms(x.exponent - constant_term(x.exponent)) for x in group]
        if len(group) > 1 and are_dependent(vectors):
            found = _multiples(base, group)
            rules |= found or (_by_terms(base, group) if base.number is None else {})
    return rules


def _multiples(base: Quotient, atoms: Sequence[Power]) -> Rules:
    """x^(me + d) = (x^e)^m·x^d for whole m, d >= 0, which holds wherever x^e has a value."""
    for least in atoms:
        rules: Rules = {}
        slope = least.exponent - constant_term(least.exponent)
        for atom in atoms:
            m = ((atom.exponent - constant_term(atom.exponent)) / slope).integer
            d = (atom.exponent - least.exponent * m).integer if m and atom is not least else None
            if m and d is not None and 0 < m <= MAX_STEPS and 0 <= d <= MAX_STEPS:
                rules[atom] = Quotient.of(least) ** m * base**d
        if rules:
            return rules
    return {}


def _by_terms(base: Quotient, atoms: Sequence[Power]) -> Rules:
    """Each power as a product over the terms of its exponent, under the conditions for that."""
    rules: Rules = {}
    for atom in atoms:
        terms = binomial_terms(atom.exponent)
        if (len(terms) == 1 and min(terms.values()) > 0) or abs(
            terms.get(ONE, fmpq(0))
        ) > MAX_STEPS:
            continue
        found = product(power(base, m * abs(c)) ** (1 if c > 0 else -1) for m, c in terms.items())
        parts = [m * c for m, c in terms.items()]
        # If all terms but one are whole, that one is whole where the exponent is.
        if sum(not is_whole(part) for part in parts) > 1:
            found = found.under(requiring(Requirement.NONNEGATIVE, base))
        if not all(c > 0 and is_nonnegative(m) for m, c in terms.items()):
            found = found.under(requiring(Requirement.NONZERO, base))
        rules[atom] = found
    return rules


def _common_measures(atoms: Sequence[Power]) -> Rules:
    """x^(e/2) and x^(e/3) as powers of x^(e/6). By Bézout's identity, that has a value too."""
    groups: dict[tuple[Quotient, Quotient], dict[Power, fmpq]] = defaultdict(dict)
    for atom in atoms:
        terms = terms_of(atom.exponent) if atom.is_positive else binomial_terms(atom.exponent)
        if len(terms) == 1 and not atom.is_sign and min(terms.values()) > 0:
            ((monomial, c),) = terms.items()
            groups[atom.base, monomial][atom] = c
    rules: Rules = {}
    for (base, monomial), group in groups.items():
        unit = common_measure(group.values())
        if len(group) > 1 and max(group.values()) <= unit * MAX_STEPS:
            least = power(base, monomial * unit)
            if lone_atom(least) is not None:
                rules |= {x: least ** int((c / unit).p) for x, c in group.items() if c != unit}
    return rules


def _related_fractions(atoms: Sequence[Power]) -> Rules:
    """b^(1/(N(N + 1))) = b^(1/N)/b^(1/(N + 1)), for a positive b."""
    groups = defaultdict(list)
    for atom in atoms:
        if atom.is_positive and not atom.is_root:
            groups[atom.base].append(atom)
    rules: Rules = {}
    for base, group in groups.items():
        if len(group) < 3 or all(atom.exponent.bottom.is_one() for atom in group):
            continue
        relation = linear_relation(over_one_denominator([atom.exponent for atom in group]))
        if relation and sum(c != 0 for c in relation[1].values()) > 1:
            powers = (power(base, group[i].exponent * c) for i, c in relation[1].items())
            rules[group[relation[0]]] = product(powers)
    return rules
