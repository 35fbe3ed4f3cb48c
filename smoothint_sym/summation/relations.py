"""Sequences as atoms of the normal form, and their reduction to a few terms by a recurrence."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, TooLarge, in_one_ring, normal_form
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import UndecidedError
from smoothint_sym.language.functions.sequences import recurrence_of, sequence_function
from smoothint_sym.language.recurrences.definition import Recurrence

N = sympy.Symbol("N", integer=True, positive=True)
_MAX_STEPS = 300


class Unsupported(UndecidedError):
    """A formula is outside what recurrences can prove."""


class NeedsModulus(Unsupported):
    """A step can be taken only on each residue class of an index, for this modulus."""

    def __init__(self, modulus: int, index: Expr | None) -> None:
        super().__init__("a formula differs between residue classes")
        self.modulus, self.index = modulus, index


def require_whole_slopes(line: Expr) -> None:
    """Make sure that a linear formula changes by whole numbers when its indices do."""
    for symbol, slope in line.as_coefficients_dict().items():
        if symbol.is_Symbol and not slope.is_Integer:
            raise NeedsModulus(slope.q, symbol)


@dataclass(frozen=True, eq=False)
class Relation:
    """A sequence T with Σ coefficients[i](N)·T(N + i) = forcing(N) for all N >= ``start``.

    There T has a value, and the last coefficient is not zero. With m ``forcings``, the one at
    place r is a formula in M, written N, for the forcing at m·M + r.
    """

    name: str
    coefficients: Sequence[NormalForm]
    forcings: Sequence[NormalForm]
    start: int
    recurrence: Recurrence | None = None  # the definition, for a sequence of the language
    starts_at_zero: bool = False  # whether the order is 1 and T(start) is 0

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_homogeneous(self) -> bool:
        return all(forcing.is_zero for forcing in self.forcings)

    @property
    def is_reversible(self) -> bool:
        """Whether the sequence is part of one that has constant coefficients at all integers."""
        known = self.recurrence
        is_constant = all(c.number is not None for c in self.coefficients)
        return bool(known and known.start == known.first) and is_constant and self.is_homogeneous

    def at(self, index: Expr) -> NormalForm:
        """The atom T(index)."""
        return normal_form(sympy.Function(self.name)(index), [N])

    def solved(self, index: Expr, before: Sequence[NormalForm]) -> NormalForm:
        """T(index + order), from the terms before it."""
        *lower, leading = (c.substituted({N: index}) for c in self.coefficients)
        found = self.forcings[0] * 0
        if not self.is_homogeneous:
            residue = index.as_coeff_Add()[0] % (modulus := len(self.forcings))
            require_whole_slopes(inner := (index - residue) / modulus)
            found = self.forcings[residue].substituted({N: inner})
        for c, term in zip(lower, before, strict=True):
            found -= c * term
        return found / leading


class Relations:
    """The sequences that occur in one problem. The forcing of each holds only earlier ones."""

    def __init__(self) -> None:
        self.by_name: dict[str, Relation] = {}

    def add(self, relation: Relation) -> Relation:
        self.by_name[relation.name] = relation
        return relation

    def of_atom(self, atom: Expr) -> Relation | None:
        is_named = isinstance(atom, sympy.core.function.AppliedUndef)
        return self.by_name.get(atom.func.__name__) if is_named else None

    def of_recurrence(self, recurrence: Recurrence) -> Relation:
        if recurrence.name in self.by_name:
            if self.by_name[recurrence.name].recurrence != recurrence:
                raise Unsupported(f"two sequences are named {recurrence.name}")
            return self.by_name[recurrence.name]
        trees = (*recurrence.coefficients, recurrence.forcing)
        *coefficients, forcing = (self.read(tree.symbolic(N), [N]) for tree in trees)
        start = recurrence.start
        if any(N in form.symbols for form in (*coefficients, forcing)):
            start = max(start, 1)  # N is read as positive
        return self.add(Relation(recurrence.name, coefficients, [forcing], start, recurrence))

    def read(self, formula: Expr, indices: Iterable[sympy.Symbol]) -> NormalForm:
        """The normal form of a formula, with the sequences in it made known."""
        atoms = {}
        for part in sorted(formula.atoms(sympy.Function), key=sympy.default_sort_key):
            if (recurrence := recurrence_of(part)) is not None:
                atoms[part] = sympy.Function(self.of_recurrence(recurrence).name)(part.args[0])
        return normal_form(formula.xreplace(atoms), indices)

    def written(self, formula: Expr) -> Expr:
        """The formula with the language's own functions in place of the atoms of sequences."""
        known = {}
        for atom in formula.atoms(sympy.Function):
            if (relation := self.of_atom(atom)) and relation.recurrence:
                known[atom] = sequence_function(relation.recurrence).symbolic(atom.args[0])
        return formula.xreplace(known)

    def reduced(
        self,
        forms: Sequence[NormalForm],
        on_use: Callable[[Relation, Expr], None] = lambda relation, index: None,
    ) -> list[NormalForm]:
        """The forms with each sequence written through its lowest terms, by its recurrence.

        ``on_use`` is told the least index at which each recurrence is applied.
        """
        for relation in reversed(self.by_name.values()):
            offsets: dict[Expr, dict[int, Expr]] = defaultdict(dict)
            for atom in dict.fromkeys(atom for form in forms for atom in form.atoms):
                if self.of_atom(atom) is relation:
                    offset, line = atom.args[0].as_coeff_Add()
                    offsets[line + offset % 1][int(offset // 1)] = atom
            values: dict[Expr, NormalForm] = {}
            for line, atoms in offsets.items():
                values |= self._values(relation, line, atoms, on_use)
            forms = [form.replaced(values) for form in forms] if values else forms
        return in_one_ring(forms)

    def _values(
        self,
        relation: Relation,
        line: Expr,
        atoms: dict[int, Expr],
        on_use: Callable[[Relation, Expr], None],
    ) -> dict[Expr, NormalForm]:
        """T(line + offset) for each of these offsets, through the lowest few."""
        if line == S.Zero and relation.recurrence:
            value = relation.recurrence.value
            return {atom: normal_form(value(offset), [N]) for offset, atom in atoms.items()}
        is_known = line == S.Zero and relation.starts_at_zero and min(atoms) >= relation.start
        low, order = relation.start if is_known else min(atoms), relation.order
        if (count := max(atoms) - low + 1) <= order and not is_known:
            return {}
        if count > _MAX_STEPS:
            raise TooLarge("two terms of a sequence are too far apart")
        on_use(relation, line + low)
        terms = [relation.at(line + low + j) * int(not is_known) for j in range(order)]
        for j in range(count - order):
            checkpoint()
            terms.append(relation.solved(line + low + j, terms[j:]))
        return {atom: terms[offset - low] for offset, atom in atoms.items()}
