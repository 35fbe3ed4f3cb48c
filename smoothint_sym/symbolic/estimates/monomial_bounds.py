"""Elementary bounds on the size of the tail, each valid from an explicit N and sharp as N grows."""

from collections.abc import Sequence

import sympy
from sympy import S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball, working_precision
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.language.substitution import as_tree
from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.closed_forms.convergence import monomial_converges
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.series.family import family_of, monomials_of
from smoothint_sym.series.monomial import Monomial
from smoothint_sym.symbolic.building_blocks import next_power
from smoothint_sym.symbolic.estimates.largest_term import leader
from smoothint_sym.symbolic.estimates.monomial_expansion import TermExpansion, expansion
from smoothint_sym.symbolic.statement import SizeBounds
from smoothint_sym.symbolic.symbols import M, N

_MAX_CANCELLING_TERMS = 40


def term_bounds(term: Monomial) -> SizeBounds:
    """Bounds on R(N)·sign(z)^(N+1), without the factor c. ``upper`` bounds |R(N)| too."""
    z, s = term.z, term.s
    if z == 1:  # the integral test, at the midpoint for the upper bound as n^-s is convex
        lower, upper = (N + 1) ** (1 - s), 2 ** (s - 1) * (2 * N + 1) ** (1 - s)
        return SizeBounds(
            product(1 / (s - 1), lower), product(1 / (s - 1), upper), 0, (monomial_converges(z, s),)
        )
    if z == -1:  # the case below, in the customary form
        lower, upper = (N + 1) ** -s / 2, 2 ** (s - 1) * (2 * N + 1) ** -s
        return SizeBounds(lower, upper, 0, (monomial_converges(z, s),))
    if known(s, "<", 0):
        return _rising_bounds(term)
    # Φ(z, s, N+1) is the Laplace transform of u^(s-1)/Γ(s)/(1 - z·e^-u), and by Jensen's
    # inequality (1 - z)/(1 - z·e^-u) lies between 1 and e^(-uz/(1-z)).
    shift = 1 / (1 - z)
    conditions: tuple[Boolean, ...]
    if z.free_symbols:
        far, near = sympy.Max(1, shift, evaluate=False), sympy.Min(1, shift, evaluate=False)
        is_inside = sympy.And(compare(S.NegativeOne, "<=", z), compare(z, "<", 1))
        conditions = (monomial_converges(z, s),) if s == 0 else (is_inside, compare(s, ">", 0))
    else:
        far, near = (shift, S.One) if term.z_sign > 0 else (S.One, shift)
        conditions = (compare(s, ">=", 0),)
    lower, upper = (product(shift, next_power(size(z)), (N + x) ** -s) for x in (far, near))
    return SizeBounds(lower, upper, 0, conditions)


def _rising_bounds(term: Monomial) -> SizeBounds:
    # For s < 0 the j-th factor (1 + j/(N+1))^-s lies between 1 and q^j, q = ((N+2)/(N+1))^-s.
    z, s, modulus = term.z, term.s, size(term.z)
    first = next_power(modulus) * (N + 1) ** -s
    ratio = modulus * (N + 2) ** -s * (N + 1) ** s
    excess = 1 / (1 - ratio) - 1 / (1 - modulus)
    lower = 1 / (1 - z) - (0 if known(z, ">", 0) else excess)
    bounds = product(first, lower), product(first, 1 / (1 - z) + excess)
    if z.free_symbols:
        return SizeBounds(*bounds, 0, (compare(ratio, "<", 1),))
    # The ratio is below 1 once N + 1 > 1/(|z|^(1/s) - 1).
    with working_precision(128 + 4 * (height_bits(z) + height_bits(s))):
        threshold = 1 / (ball(modulus).log() / ball(s)).expm1()
        if not threshold.is_finite():
            raise SmoothintError("|z| is too close to 1 to tell from which N the bound holds")
        return SizeBounds(*bounds, int(threshold.upper().floor().fmpz()))


def tail_bounds(terms: Sequence[Monomial]) -> SizeBounds:
    """Bounds on |Σ_{n>N} aₙ|."""
    if not terms:
        return SizeBounds(S.Zero, S.Zero)
    first = leader(terms)
    has_symbols = any(part.free_symbols for term in terms for part in (term.c, term.z, term.s))
    if first.is_tied and not has_symbols:
        return _tied_bounds(terms, first.term)
    each = [term_bounds(term) for term in terms]
    pairs = list(zip(terms, each, strict=True))
    upper = sympy.Add(*(product(size(term.c), bounds.upper) for term, bounds in pairs))
    lower = sympy.Add(
        *(
            product(size(term.c), bounds.lower if _adds_to(term, first.term) else -bounds.upper)
            for term, bounds in pairs
        )
    )
    conditions = tuple(condition for bounds in each for condition in bounds.conditions)
    return SizeBounds(lower, upper, max(bounds.start for bounds in each), conditions)


def _adds_to(term: Monomial, other: Monomial) -> bool:
    return term is other or (known(term.c * other.c, ">", 0) and known(term.z * other.z, ">", 0))


def _tied_bounds(terms: Sequence[Monomial], first: Monomial) -> SizeBounds:
    """Leading terms may cancel on one parity, so expand until something is left on both."""
    group = [term for term in terms if known(term.modulus, "==", first.modulus)]
    others = [(term, term_bounds(term)) for term in terms if term not in group]
    for count in range(1, _MAX_CANCELLING_TERMS):
        parts = [expansion(term, count) for term in group]
        if all(_outlasts_error(parts, parity) for parity in (0, 1)):
            break
    middle = sympy.Abs(sympy.Add(*(part.value() for part in parts)), evaluate=False)
    error = sympy.Add(
        *(part.error() for part in parts),
        *(product(size(term.c), bounds.upper) for term, bounds in others),
    )
    start = max([parts[0].start, *(bounds.start for _, bounds in others)])
    lower, upper = (replaced(middle + side * error, {M: 2 * N + 1}) for side in (-1, 1))
    return SizeBounds(lower, upper, start)


def _outlasts_error(parts: list[TermExpansion], parity: int) -> bool:
    powers = (
        p.term.c * p.front * p.term.z_sign**parity * p.coefficient(j) * N ** -p.power(j)
        for p in parts
        for j in range(p.count)
    )
    kept = monomials_of(family_of(as_tree(sympy.Add(*powers), N), ""))
    return bool(kept and all(known(kept[-1].s, "<", p.power(p.count)) for p in parts))
