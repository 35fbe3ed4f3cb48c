"""Signs that can be read off a quotient, and conditions on those that cannot."""

from collections.abc import Callable
from functools import lru_cache

from smoothint_sym.algebra.parts import constant_term, factors_of, is_whole
from smoothint_sym.algebra.polynomials import Polynomial
from smoothint_sym.algebra.quotient import Atom, Conditions, Quotient
from smoothint_sym.algebra.writing import formula_of
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.conditions import Requirement

Signs = frozenset[int]
_ANY = frozenset({-1, 0, 1})


def is_positive(x: Quotient) -> bool:
    return possible_signs(x) == {1}


def is_nonnegative(x: Quotient) -> bool:
    return -1 not in possible_signs(x)


def is_nonzero(x: Quotient) -> bool:
    return 0 not in possible_signs(x)


@lru_cache(maxsize=8192)
def possible_signs(x: Quotient) -> Signs:
    """The signs that x may have, judging by its coefficients and by what its symbols assume."""
    if x.number is not None:
        return frozenset({(x.number > 0) - (x.number < 0)})
    if not x.symbols:
        with suppress_undecided(SmoothintError):
            return frozenset({sign(formula_of(x))})
        return _ANY
    above, below = (_polynomial_signs(x.ring, part) for part in (x.top, x.bottom))
    return frozenset(a * b for a in above for b in below if b)


def _polynomial_signs(ring: tuple[Atom, ...], polynomial: Polynomial) -> Signs:
    # A positive whole atom is 1 + y with y >= 0, which shows that N - 1 is not negative.
    counts = [atom.is_whole and atom.is_positive for atom in ring]
    if any(counts):
        variables = zip(polynomial.context().gens(), counts, strict=True)
        polynomial = polynomial.compose(*(y + int(is_count) for y, is_count in variables))
    of_atoms = [{0, 1} if c else _atom_signs(atom) for atom, c in zip(ring, counts, strict=True)]
    terms = []
    for powers, c in polynomial.terms():
        found = {1 if c > 0 else -1}
        for signs, k in zip(of_atoms, powers, strict=True):
            found = {a * b ** int(k) for a in found for b in signs}
        terms.append(found)
    sides = frozenset().union(*terms) - {0}
    if len(sides) > 1:
        return _ANY
    return sides if any(0 not in found for found in terms) else sides | {0}


def _atom_signs(atom: Atom) -> Signs:
    if atom.is_positive:
        return frozenset({1})
    if not atom.symbols:
        return possible_signs(Quotient.of(atom))
    return frozenset({0, 1}) if atom.is_nonnegative else _ANY


def is_no_pole(x: Quotient) -> bool:
    """Whether x is known never to be zero or a negative integer."""
    offset = constant_term(x)
    return is_positive(x) or (offset.q != 1 and is_whole(x - offset))


_TESTS: dict[Requirement, Callable[[Quotient], bool]] = {
    Requirement.NONZERO: is_nonzero,
    Requirement.NONNEGATIVE: is_nonnegative,
    Requirement.POSITIVE: is_positive,
    Requirement.NO_POLE: is_no_pole,
}


def requiring(requirement: Requirement, x: Quotient) -> Conditions:
    """The condition that x meets the requirement, unless that is known."""
    x = x.unconditional()
    if _TESTS[requirement](x):
        return frozenset()
    if requirement is Requirement.NONZERO and not x.top.is_zero():
        factors = (f for f, k in factors_of(x)[1] if k > 0 and not is_nonzero(f))
        return frozenset((requirement, factor) for factor in factors)
    return frozenset({(requirement, x)})
