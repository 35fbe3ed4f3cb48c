"""The zero test for what the atoms' own rules miss: relations among constants, and periods."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

from smoothint_sym.algebra.atoms.symbols import Variable, substituted
from smoothint_sym.algebra.atoms.unopened import PI, Floor
from smoothint_sym.algebra.atoms.waves import Wave
from smoothint_sym.algebra.parts import is_whole, terms_of, varying_terms
from smoothint_sym.algebra.polynomials import TooLarge
from smoothint_sym.algebra.quotient import Atom, NoValue, Quotient
from smoothint_sym.algebra.signs import possible_signs

_MAX_CLASSES = 64


def is_zero(x: Quotient) -> bool:
    """True only if the numerator is zero wherever its atoms have values."""
    numerator = x.part(x.top)
    if _has_zero_coefficients(numerator):
        return True
    periods: dict[Variable, int] = defaultdict(lambda: 1)
    for index, period in itertools.chain(*map(_periods, numerator.atoms)):
        periods[index] = math.lcm(periods[index], period)
    if not 1 < math.prod(periods.values()) <= _MAX_CLASSES:
        return False
    try:
        return all(
            not part.conditions and _has_zero_coefficients(part.part(part.top))
            for part in _on_residue_classes(numerator, periods)
        )
    except (NoValue, TooLarge):
        return False


def _has_zero_coefficients(x: Quotient) -> bool:
    """Whether, as a polynomial in the atoms that vary, it has only coefficients that are zero."""
    if all(atom.symbols for atom in x.atoms):
        return bool(x.top.is_zero())
    return all(possible_signs(c) == {0} for c in varying_terms(x).values())


def _periods(atom: Atom) -> Iterator[tuple[Variable, int]]:
    """The moduli of indices by which a wave or a floor becomes simpler."""
    if isinstance(atom, Wave | Floor):
        turns = atom.arguments[0] / PI if isinstance(atom, Wave) else atom.arguments[0]
        for monomial, c in terms_of(turns).items():
            if is_whole(monomial):
                yield from ((x, int(c.q)) for x in monomial.atoms if isinstance(x, Variable))
    for argument in atom.arguments:
        for inner in argument.atoms:
            yield from _periods(inner)


def _on_residue_classes(x: Quotient, periods: dict[Variable, int]) -> Iterator[Quotient]:
    for residues in itertools.product(*map(range, periods.values())):
        values = {}
        for (index, period), residue in zip(periods.items(), residues, strict=True):
            # N = period·M + r, where M must be as free to be positive or zero as N is.
            least = residue + 1 - period if index.is_positive else residue
            values[index.symbol] = Quotient.of(index) * period + least
        yield substituted(x, values)
