"""Fractions of polynomials in atoms, and their arithmetic.

Every operation keeps one invariant. Wherever the formula behind a quotient has a value and its
conditions hold, each atom has a value, the denominator is not zero, and the two are equal.

An atom stays as it was typed until it meets a relative, as Γ(N) meets Γ(N + 2). Each kind of
atom knows how to write relatives through one another, and arithmetic asks it to.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any, TypeAlias

from flint import fmpq
from sympy import Expr

from smoothint_sym.algebra import polynomials
from smoothint_sym.algebra.polynomials import Polynomial
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.conditions import Requirement

Operand: TypeAlias = "Quotient | int | fmpq"
Rules: TypeAlias = "dict[Atom, Quotient]"
Conditions: TypeAlias = "frozenset[tuple[Requirement, Quotient]]"

_MAX_ROUNDS = 40  # of rewriting; stopping sooner only leaves some relatives apart


class NoValue(SmoothintError):
    """A formula has a value nowhere, as one that divides by zero."""


class Atom:
    """A symbol, or a function of quotients, that polynomials take as one variable."""

    rank = 1  # symbols come first in a ring, so that they decide the signs of factors
    is_whole = False
    is_positive = False
    is_nonnegative = False
    is_logarithm = False

    def __init__(self, *arguments: "Quotient", label: Any = None) -> None:
        self.arguments = tuple(argument.unconditional() for argument in arguments)
        self.label = label
        self._identity = (type(self), label, self.arguments)
        self._hash = hash(self._identity)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Atom) and self._identity == other._identity)

    @cached_property
    def order(self) -> tuple[int, str]:
        """The place in a ring, which depends on nothing but the atom."""
        inside = ", ".join(argument.order for argument in self.arguments)
        return self.rank, f"{type(self).__name__} {self.label}({inside})"

    @cached_property
    def symbols(self) -> frozenset["Atom"]:
        """The atoms of the symbols that it depends on."""
        return frozenset().union(*(argument.symbols for argument in self.arguments))

    @cached_property
    def quotient(self) -> "Quotient":
        return Quotient((self,), polynomials.context(1).gen(0))

    @cached_property
    def nested(self) -> tuple["Atom", ...]:
        """The atoms in its arguments, inner ones first, and then the atom itself."""
        inner = (x for argument in self.arguments for atom in argument.atoms for x in atom.nested)
        return *dict.fromkeys(inner), self

    @cached_property
    def relation(self) -> "tuple[int, Quotient] | None":
        """(q, r) if the q-th power of the atom is r, which does not hold the atom."""
        return None

    def rebuilt(self, *arguments: "Quotient") -> "Quotient":
        """The same function of other arguments."""
        raise NotImplementedError

    def written(self, *arguments: Expr) -> Expr:
        """The function in SymPy."""
        raise NotImplementedError

    @classmethod
    def rules(cls, atoms: Sequence[Any]) -> Rules:
        """One round of writing related atoms of this kind through common ones."""
        return {}

    @classmethod
    def kind(cls) -> type["Atom"]:
        """The class whose ``rules`` are asked about this atom."""
        return cls


class Quotient:
    """top/bottom in lowest terms, with a monic bottom. Variable i stands for ``ring[i]``."""

    def __init__(
        self,
        ring: tuple[Atom, ...],
        top: Polynomial,
        bottom: Polynomial | None = None,
        conditions: Conditions = frozenset(),
    ) -> None:
        self.ring, self.top, self.conditions = ring, top, conditions
        self.bottom = top.context().constant(1) if bottom is None else bottom

    @staticmethod
    def of(value: "Operand | Atom") -> "Quotient":
        if isinstance(value, Quotient):
            return value
        if isinstance(value, Atom):
            return value.quotient
        return Quotient((), polynomials.context(0).constant(value))

    @cached_property
    def atoms(self) -> tuple[Atom, ...]:
        """The atoms of the ring that occur."""
        if not self.ring:
            return ()
        found = zip(self.ring, self.top.degrees(), self.bottom.degrees(), strict=True)
        return tuple(atom for atom, above, below in found if above > 0 or below > 0)

    @cached_property
    def symbols(self) -> frozenset[Atom]:
        return frozenset().union(*(atom.symbols for atom in self.atoms))

    @cached_property
    def number(self) -> fmpq | None:
        """The value, if it is rational."""
        if self.atoms:
            return None
        return fmpq(0) if self.top.is_zero() else self.top.leading_coefficient()

    @property
    def integer(self) -> int | None:
        return int(self.number.p) if self.number is not None and self.number.q == 1 else None

    @cached_property
    def _text(self) -> str:
        """FLINT writes a polynomial far more quickly than Python hashes its terms."""
        if not self.atoms:
            return str(self.number)
        own = self.in_ring(self.atoms)
        return f"{own.top.str()} over {own.bottom.str()}"

    @cached_property
    def _identity(self) -> tuple[object, ...]:
        return self._text, self.atoms, self.conditions

    @cached_property
    def order(self) -> str:
        return f"{self._text} in {' '.join(atom.order[1] for atom in self.atoms)}"

    @cached_property
    def _hash(self) -> int:
        return hash(self._identity)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and self._identity == other._identity

    def in_ring(self, ring: tuple[Atom, ...]) -> "Quotient":
        """The same in another ring, which has every atom that occurs."""
        if ring == self.ring:
            return self
        places = {self.ring.index(atom): ring.index(atom) for atom in self.atoms}
        top, bottom = (polynomials.renamed(x, places, len(ring)) for x in (self.top, self.bottom))
        return Quotient(ring, top, bottom, self.conditions)

    def part(self, polynomial: Polynomial) -> "Quotient":
        """A polynomial of the same ring, such as a factor, without conditions."""
        return Quotient(self.ring, polynomial)

    def unconditional(self) -> "Quotient":
        return Quotient(self.ring, self.top, self.bottom) if self.conditions else self

    def under(self, *conditions: Conditions) -> "Quotient":
        """The same with further conditions."""
        if not any(conditions):
            return self
        return Quotient(self.ring, self.top, self.bottom, self.conditions.union(*conditions))

    def __add__(self, other: Operand) -> "Quotient":
        x, y = _number_last(self, Quotient.of(other))
        if (c := y.number) is not None:
            return Quotient(x.ring, x.top + x.bottom * c, x.bottom, x.conditions | y.conditions)
        x, y = unified([x, y])
        shared = x.bottom if x.bottom == y.bottom else x.bottom.gcd(y.bottom)
        left, right = x.bottom / shared, y.bottom / shared
        top = polynomials.product(x.top, right) + polynomials.product(y.top, left)
        bottom = polynomials.product(x.bottom, right)
        return lowest_terms(x.ring, top, bottom).under(x.conditions, y.conditions)

    def __mul__(self, other: Operand) -> "Quotient":
        x, y = _number_last(self, Quotient.of(other))
        if c := y.number:
            return Quotient(x.ring, x.top * c, x.bottom, x.conditions | y.conditions)
        x, y = unified([x, y])
        top, bottom = polynomials.product(x.top, y.top), polynomials.product(x.bottom, y.bottom)
        return lowest_terms(x.ring, top, bottom).under(x.conditions, y.conditions)

    def __neg__(self) -> "Quotient":
        return Quotient(self.ring, -self.top, self.bottom, self.conditions)

    def __sub__(self, other: Operand) -> "Quotient":
        return self + -other

    def __truediv__(self, other: Operand) -> "Quotient":
        return self * Quotient.of(other) ** -1

    def __pow__(self, exponent: int) -> "Quotient":
        if exponent == 1:
            return self
        pair = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        top, bottom = (polynomials.power(x, abs(exponent)) for x in pair)
        return lowest_terms(self.ring, top, bottom).under(self.conditions)

    def replaced(self, rules: Mapping[Atom, "Quotient"]) -> "Quotient":
        """The quotient with other values for some of its atoms. Its conditions stay as they are."""
        if not any(atom in rules for atom in self.atoms):
            return self
        own = self.in_ring(self.atoms)
        images = unified([rules[x] if x in rules else Quotient.of(x) for x in self.atoms])
        pairs = [(image.top, image.bottom) for image in images]
        top, bottom = polynomials.composed(own.top, own.bottom, pairs, images[0].top.context())
        conditions = (image.conditions for image in images)
        return lowest_terms(images[0].ring, top, bottom).under(self.conditions, *conditions)


ZERO, ONE = Quotient.of(0), Quotient.of(1)


def _number_last(x: Quotient, y: Quotient) -> tuple[Quotient, Quotient]:
    return (x, y) if x.atoms else (y, x)


def total(parts: Iterable[Quotient]) -> Quotient:
    return reduce(Quotient.__add__, _ready_to_combine(list(parts)) or [ZERO])


def product(factors: Iterable[Quotient]) -> Quotient:
    return reduce(Quotient.__mul__, _ready_to_combine(list(factors)) or [ONE])


def _ready_to_combine(quotients: list[Quotient]) -> list[Quotient]:
    """In one ring at once, and not pair by pair. Numbers need no ring."""
    return unified([x for x in quotients if x.atoms]) + [x for x in quotients if not x.atoms]


def unified(quotients: list[Quotient]) -> list[Quotient]:
    """The quotients in one ring, in which no atom is a relative of another."""
    for rounds in itertools.count():
        if all(x.ring == quotients[0].ring for x in quotients):
            break
        checkpoint()
        atoms = dict.fromkeys(atom for x in quotients for atom in x.atoms)
        ring = tuple(sorted(atoms, key=lambda atom: atom.order))
        if rounds > _MAX_ROUNDS or not (rules := _rules(ring)):
            return [x.in_ring(ring) for x in quotients]
        quotients = [x.replaced(rules) for x in quotients]
    return quotients


@lru_cache(maxsize=4096)
def _rules(ring: tuple[Atom, ...]) -> Rules:
    """One round for all kinds. Atoms inside others count too, as Γ(N) does in log Γ(N)."""
    everywhere = dict.fromkeys(inner for atom in ring for inner in atom.nested)
    rules: Rules = {}
    for kind in dict.fromkeys(atom.kind() for atom in everywhere):
        if len(atoms := [atom for atom in everywhere if atom.kind() is kind]) > 1:
            rules |= kind.rules(atoms)
    for atom in everywhere if rules else ():
        if any(inner in rules for argument in atom.arguments for inner in argument.atoms):
            arguments = [argument.replaced(rules) for argument in atom.arguments]
            found = atom.rebuilt(*(argument.unconditional() for argument in arguments))
            rules[atom] = found.under(*(argument.conditions for argument in arguments))
    return {atom: rules[atom] for atom in ring if atom in rules}


def lowest_terms(ring: tuple[Atom, ...], top: Polynomial, bottom: Polynomial) -> Quotient:
    """top/bottom without common factors, and with every power of an atom below its relation."""
    if bottom.is_zero():
        raise NoValue("division by zero")
    if not bottom.is_constant() and not (shared := top.gcd(bottom)).is_one():
        top, bottom = top / shared, bottom / shared
    for place, atom in enumerate(ring):
        if atom.relation is None:
            continue
        if max(top.degrees()[place], bottom.degrees()[place]) >= atom.relation[0]:
            above, below = (_reduced(ring, x, place, *atom.relation) for x in (top, bottom))
            return above / below
    lead = bottom.leading_coefficient()
    return Quotient(ring, top, bottom) if lead == 1 else Quotient(ring, top / lead, bottom / lead)


def _reduced(
    ring: tuple[Atom, ...], polynomial: Polynomial, place: int, degree: int, value: Quotient
) -> Quotient:
    """The polynomial with ``value`` for that power of one atom, by Horner's rule."""
    found = ZERO
    for coefficient in reversed(polynomials.coefficients(polynomial, place, degree)):
        found = found * value + Quotient(ring, coefficient)
    return found
