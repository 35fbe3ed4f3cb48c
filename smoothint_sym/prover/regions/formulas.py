"""SymPy formulas in N and the parameters, in which the sums of a series stay unopened."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import Condition, normal_form
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family, constant_part

INDEX = sympy.Symbol("N", integer=True)

_MAX_WRITTEN_TERMS = 40
_MAX_TERMS = 200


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


def factored(formula: Expr, holds: Callable[[Condition], bool] | None = None) -> Expr:
    """The formula in irreducible factors, or itself if that needs a condition that fails."""
    found, conditions = _factors(formula)
    return found if all(holds and holds(x) for x in conditions) else formula


@lru_cache(maxsize=8192)
def _factors(formula: Expr) -> tuple[Expr, tuple[Condition, ...]]:
    atoms = sympy.ordered(formula.atoms(Unopened))
    hidden = {x: sympy.Symbol(f"#{k}", real=True) for k, x in enumerate(atoms)}

    def shown(x: Expr) -> Expr:
        return x.replace(sympy.Abs, Size).xreplace({y: atom for atom, y in hidden.items()})

    with suppress_undecided(SmoothintError):
        form = normal_form(formula.xreplace(hidden), (INDEX,))
        conditions = (x._replace(formula=shown(x.formula)) for x in form.conditions)
        return shown(form.factored()), tuple(conditions)
    return formula, ()


def innermost_size(formula: Expr) -> Expr | None:
    """An absolute value that holds no other one."""
    sizes = (x for x in formula.atoms(Size) if not x.args[0].has(Size))
    return min(sizes, key=sympy.default_sort_key, default=None)


@lru_cache(maxsize=4096)
def relative(formula: Expr) -> tuple[Expr, Expr] | None:
    """(P, formula/P), for the first product P of powers whose exponents hold a parameter.

    In the quotient such powers are merged, as in (n/(n+1))^p, which varies far less than n^p does.
    """
    leaders = (_moving_powers(x) for x in sympy.preorder_traversal(formula) if x.is_Mul or x.is_Pow)
    leader = next(filter(None, leaders), None)
    if leader is None or formula.has(Unopened):
        return None

    def divided(part: Expr) -> Expr:
        if part.is_Add or isinstance(part, Size):
            return part.func(*map(divided, part.args))
        factors, powers = sympy.Mul.make_args(part), _moving_powers(part)
        inner = [x for x in factors if (x.is_Add or isinstance(x, Size)) and relative(x)]
        if inner and not powers:
            return sympy.Mul(*(divided(x) if x is inner[0] else x for x in factors))
        logs: dict[Expr, Expr] = {}
        for power, direction in (*((x, 1) for x in powers), *((x, -1) for x in leader)):
            for summand in sympy.Add.make_args(power.exp):
                c, rest = summand.as_coeff_Mul()
                logs[rest] = logs.get(rest, 0) + direction * c * sympy.log(power.base)
        merged = sympy.exp(sympy.Add(*(k * x for k, x in logs.items())), evaluate=False)
        return sympy.Mul(*(x for x in factors if x not in powers), merged, evaluate=False)

    return sympy.Mul(*leader), divided(formula)


def _moving_powers(product: Expr) -> list[Expr]:
    return [x for x in sympy.Mul.make_args(product) if x.is_Pow and x.exp.free_symbols - {INDEX}]


@lru_cache(maxsize=1024)
def summands(term: Expr) -> tuple[tuple[Expr, Expr], ...]:
    """Pairs (c, t) with term = Σ c·t, where c is free of N and no two t are equal."""
    parts: dict[Expr, Expr] = {}
    for part in terms_of(term):
        c, moving = part.as_independent(INDEX, as_Add=False)
        parts[moving] = parts.get(moving, S.Zero) + c
    return tuple((c, moving) for moving, c in parts.items() if c != 0)


@lru_cache(maxsize=4096)
def terms_of(formula: Expr) -> tuple[Expr, ...]:
    """The terms after multiplying out. Divisors, powers and arguments stay as they are."""
    if formula.is_Add:
        parts = [x for part in formula.args for x in terms_of(part)]
    elif formula.is_Mul and math.prod(len(terms_of(x)) for x in formula.args) <= _MAX_TERMS:
        parts = [sympy.Mul(*x) for x in itertools.product(*map(terms_of, formula.args))]
    else:
        return (formula,)
    return sympy.Add.make_args(sympy.Add(*parts))


def linear_in(formula: Expr, part: Expr) -> tuple[Expr, Expr]:
    """(w, v) with formula = w·part + v, where v is free of the part. So is w, if it is linear."""
    terms = terms_of(formula)
    weight = sympy.Add(*(x / part for x in terms if x.has(part)))
    return weight, sympy.Add(*(x for x in terms if not x.has(part)))
