"""SymPy formulas in N and the parameters, in which the sums of a series stay unopened."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr, S

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family, constant_part

INDEX = sympy.Symbol("N", integer=True)

_MAX_WRITTEN_TERMS = 40


class Size(sympy.Function):
    """|x|, which SymPy is not to rewrite."""

    is_real = True


@dataclass(frozen=True)
class _Ordered:
    """Any hashable value, in the order of its text. SymPy sorts the terms of a sum."""

    text: str
    value: Any

    def __lt__(self, other: "_Ordered") -> bool:
        return self.text < other.text


class Label(sympy.AtomicExpr):
    """An object of ours as the argument of a SymPy function."""

    __slots__ = ("held",)
    held: _Ordered
    is_commutative = True

    def __new__(cls, value: object) -> "Label":
        label: Label = super().__new__(cls)
        label.held = _Ordered(repr(value), value)
        return label

    def _hashable_content(self) -> tuple[_Ordered]:
        return (self.held,)

    def _sympystr(self, printer: object) -> str:
        return self.held.text


class Unopened(sympy.Function):
    """A sequence that has no formula. The arguments are a label, an index and its parameters."""

    is_real = True

    @property
    def index(self) -> Expr:
        return self.args[1]


class Opaque(Unopened):
    """A part of the statement that has no formula here, and is left to its own tree."""

    @property
    def tree(self) -> Expression:
        return self.args[0].held.value


class SeriesValue(Unopened):
    """A sum of one series."""

    @property
    def series(self) -> "SeriesFormula":
        return self.args[0].held.value


class PartialSum(SeriesValue):
    """S(m)."""


class Tail(SeriesValue):
    """tail(m). For a divergent series it means SeriesTotal - S(m)."""


class ScaledTail(SeriesValue):
    """tail(m)/z^(m+1), for terms z^n·b(n). It keeps its sign where z vanishes."""


class SeriesTotal(SeriesValue):
    """The total, or the constant term in the expansion of the sums if they diverge."""


@dataclass(frozen=True)
class SeriesFormula:
    """A series whose term is a formula in INDEX. ``family`` is given if it has no parameter."""

    term: Expr
    first: int
    family: Family | None = None

    @cached_property
    def parameters(self) -> list[Expr]:
        return sorted(self.term.free_symbols - {INDEX}, key=str)

    @cached_property
    def parts(self) -> tuple[Expr, Expr]:
        """(z, b) with term = z^n·b(n), where z is 1 or holds a parameter."""
        ratio, rest = S.One, S.One
        for factor in sympy.Mul.make_args(powers_apart(self.term)):
            base, exponent = factor.as_base_exp()
            if base.free_symbols and not base.has(INDEX) and (exponent / INDEX).is_Integer:
                ratio *= base ** (exponent / INDEX)
            else:
                rest *= factor
        return ratio, rest

    @cached_property
    def _label(self) -> Label:
        return Label(self)

    def term_at(self, index: Expr) -> Expr:
        return self.term.xreplace({INDEX: index})

    def partial_sum(self, index: Expr) -> Expr:
        return PartialSum(self._label, index, *self.parameters)

    def tail(self, index: Expr) -> Expr:
        return Tail(self._label, index, *self.parameters)

    def scaled_tail(self, index: Expr) -> Expr:
        return ScaledTail(self._label, index, *self.parameters)

    @property
    def total_by_tail(self) -> Expr:
        index = S(max(self.first, 1))
        return self.partial_sum(index) + self.tail(index)

    @property
    def limit(self) -> Expr:
        if self.family:
            return constant_part(self.family)
        return SeriesTotal(self._label, 0, *self.parameters)


def fixed_tree(atom: Expr) -> Expression | None:
    """The tree that gives an unopened sequence at the index N; None if it has parameters."""
    if isinstance(atom, Opaque):
        return None if atom.tree.symbols else atom.tree
    if (family := atom.series.family) is None:
        return None
    if isinstance(atom, PartialSum):
        return Series("S", family)
    return Series("tail", family) if family.converges else -Series("S", family) + atom.series.limit


def line(formula: Expr) -> tuple[Expr, Expr] | None:
    """(u, v) where the formula is u·N + v."""
    offset, rest = sympy.expand_mul(formula).as_independent(INDEX, as_Add=True)
    slope = sympy.Add(*(part / INDEX for part in sympy.Add.make_args(rest)))
    return None if slope.has(INDEX) else (slope, offset)


def powers_apart(formula: Expr, parity: int | None = None) -> Expr:
    """z^(uN + v) as z^v·z^(uN). With the parity of N, a negative number z gives up its sign."""

    def apart(power: Expr) -> Expr:
        base, exponent = power.as_base_exp()
        if base.has(INDEX) or (found := line(exponent)) is None:
            return power
        slope, offset = found
        if parity is not None and base.is_number and base.is_negative and slope.is_Integer:
            return (-1) ** (slope * parity % 2) * base**offset * (-base) ** (slope * INDEX)
        return base**offset * base ** (slope * INDEX)

    return formula.replace(lambda x: (x.is_Pow or x.func is sympy.exp) and x.exp.has(INDEX), apart)


@lru_cache(maxsize=1024)
def aligned(formula: Expr, extra: int = 0) -> Expr:
    """Write neighbouring sums by one of them and the terms between, so that they can cancel.

    Of each tail, ``extra`` more terms are written out.
    """
    groups: dict[tuple[type, SeriesFormula, Expr], dict[int, Expr]] = {}
    for atom in formula.atoms(PartialSum, Tail, ScaledTail):
        shift, moving = atom.index.as_coeff_Add()
        groups.setdefault((atom.func, atom.series, moving), {})[int(shift)] = atom
    written = {}
    for (kind, one, moving), atoms in groups.items():
        low, high = min(atoms), max(atoms) + extra
        if kind is PartialSum and moving == 0 and high - one.first < _MAX_WRITTEN_TERMS:
            low = one.first - 1
        ratio, reduced = one.parts if kind is ScaledTail else (S.One, one.term)
        for shift, atom in atoms.items() if high - low <= _MAX_WRITTEN_TERMS else ():
            if kind is PartialSum:
                terms = (one.term_at(moving + S(k)) for k in range(low + 1, shift + 1))
                is_empty = moving == 0 and low == one.first - 1
                last = S.Zero if is_empty else one.partial_sum(moving + S(low))
            else:
                terms = (
                    ratio**k * reduced.xreplace({INDEX: moving + S(shift + 1 + k)})
                    for k in range(high - shift)
                )
                last = ratio ** (high - shift) * kind(atom.args[0], moving + high, *atom.args[2:])
            written[atom] = sympy.Add(*terms, last)
    return formula.xreplace(written)


@lru_cache(maxsize=1024)
def with_tails(formula: Expr) -> Expr:
    """Write every S(m) that moves with N, and does not cancel, as the total less a tail."""
    formula = aligned(formula)
    moving = (atom for atom in formula.atoms(PartialSum) if atom.has(INDEX))
    return aligned(formula.xreplace({x: x.series.limit - x.series.tail(x.index) for x in moving}))


@lru_cache(maxsize=1024)
def scaled(formula: Expr, extra: int = 0) -> Expr:
    """Take the factor z^(m+1) out of each tail, and align the sums."""
    tails = {
        x: x.series.parts[0] ** (x.index + 1) * x.series.scaled_tail(x.index)
        for x in formula.atoms(Tail)
    }
    return aligned(formula.xreplace(tails), extra)


@lru_cache(maxsize=1024)
def by_tails(formula: Expr, extra: int = 0) -> Expr:
    """The form that is expanded for large N: its only moving sums are scaled tails."""
    return scaled(with_tails(scaled(formula)), extra)


def for_values(formula: Expr) -> Expr:
    """The form that loses least in balls: a total less a sum is a tail, but a sum alone is kept."""
    return by_tails(formula) if formula.has(SeriesTotal) else scaled(formula)


@lru_cache(maxsize=1024)
def written_at(formula: Expr, n: int) -> Expr:
    """The formula at N = n, with its sums written out as far as they can be."""
    formula, known = for_values(formula).xreplace({INDEX: S(n)}), {}
    for atom in formula.atoms(SeriesValue):
        one = atom.series
        if isinstance(atom, SeriesTotal):
            known[atom] = one.total_by_tail
        elif one.family:
            before = Series("S", one.family).exact_at(int(atom.index))
            known[atom] = before if isinstance(atom, PartialSum) else one.limit - before
    return scaled(formula.xreplace(known), 1)
