"""Functions such as Γ, which a step of 1 in the argument changes in a simple way.

Relatives are written through the one with the highest argument: where f(x) has a value, so has
f(x + 1). So shifting never needs a condition.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from flint import fmpq

from smoothint_sym.algebra.parts import (
    are_dependent,
    common_measure,
    constant_term,
)
from smoothint_sym.algebra.polynomials import MAX_STEPS
from smoothint_sym.algebra.quotient import (
    ZERO,
    Atom,
    Quotient,
    Rules,
)

_MAX_MULTIPLE = 12  # the m of Gauss's multiplication formula


class Stepped(Atom):
    """A function whose last argument is scale·direction + offset, with rational scale, offset."""

    def __init__(self, *arguments: Quotient, label: object = None) -> None:
        super().__init__(*arguments, label=label)
        self.others, self.x = self.arguments[:-1], self.arguments[-1]
        self.offset = constant_term(self.x)
        self.scale = common_measure((self.x - self.offset).top.coeffs())
        self.direction = (self.x - self.offset) / self.scale if self.scale else ZERO

    def below(self, above: Quotient, steps: int) -> Quotient:
        """The function at x, from its value at x + steps."""
        raise NotImplementedError

    def multiplied(self, m: int) -> Quotient | None:
        """The function through m values with 1/m of its slope, if there is such a formula."""
        return None

    @classmethod
    def rules(cls, atoms: Sequence["Stepped"]) -> Rules:
        groups = defaultdict(list)
        for atom in atoms:
            groups[type(atom), atom.label, atom.others, atom.direction].append(atom)
        return {
            atom: value
            for group in groups.values()
            for atom, value in (_shifts(group) or _multiplications(group)).items()
        }


def _shifts(atoms: Iterable[Stepped]) -> Rules:
    highest: dict[tuple[fmpq, fmpq], Stepped] = {}
    rules: Rules = {}
    for atom in sorted(atoms, key=lambda atom: -atom.offset):
        key = atom.scale, atom.offset - atom.offset.floor()
        if key in highest and (steps := highest[key].offset - atom.offset) <= MAX_STEPS:
            rules[atom] = atom.below(Quotient.of(highest[key]), int(steps.p))
        else:
            highest[key] = atom
    return rules


def _multiplications(atoms: Sequence[Stepped]) -> Rules:
    """Gauss's multiplication formula, if it links some of these atoms with each other."""
    unit = common_measure(atom.scale for atom in atoms)
    if not unit or max(atom.scale for atom in atoms) > unit * _MAX_MULTIPLE:
        return {}
    multiples = {atom: int((atom.scale / unit).p) for atom in atoms}
    offsets = [[(atom.offset + k) / m for k in range(m)] for atom, m in multiples.items()]
    if not are_dependent([{h - h.floor(): 1 for h in row} for row in offsets]):
        return {}
    found = {atom: atom.multiplied(m) for atom, m in multiples.items() if m > 1}
    return {atom: value for atom, value in found.items() if value is not None}
