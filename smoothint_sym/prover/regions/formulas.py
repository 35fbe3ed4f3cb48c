"""Formulas in the index and the parameters, in which a series' sums are unopened atoms."""

from dataclasses import dataclass
from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.exact.threads import cached_property
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family, constant_part

INDEX = sympy.Symbol("N", integer=True)

_MAX_WRITTEN_TERMS = 40


class Size(sympy.Function):
    """|x|, which SymPy is not to rewrite."""

    is_real = True


class Atom(sympy.Function):
    """A sum of one series. The arguments are its number, an index and its parameters."""

    is_real = True


class Head(Atom):
    """S(m)."""


class Rest(Atom):
    """tail(m)/z^(m+1), for terms z^n·b(n). For a divergent series, tail means Total - S."""


class Total(Atom):
    """The total, or the constant term of the sums if they diverge."""


@dataclass(frozen=True)
class Summed:
    """A series that a statement sums. ``family`` is given if the series has no parameter."""

    number: int
    term: Expr
    first: int
    guards: tuple[Expr, ...]  # the term has a value where all of these have
    family: Family | None

    @cached_property
    def parameters(self) -> list[Expr]:
        return sorted(self.term.free_symbols - {INDEX}, key=str)

    @cached_property
    def parts(self) -> tuple[Expr, Expr]:
        """(z, b) with term = z^n·b(n). Taking z out keeps the sign of a tail where z vanishes."""
        ratio, rest = S.One, S.One
        for factor in sympy.Mul.make_args(powers_apart(self.term)):
            base, exponent = factor.as_base_exp()
            if base.free_symbols and not base.has(INDEX) and (exponent / INDEX).is_Integer:
                ratio *= base ** (exponent / INDEX)
            else:
                rest *= factor
        return ratio, rest

    def term_at(self, index: Expr) -> Expr:
        return self.term.xreplace({INDEX: index})

    def head(self, index: Expr) -> Expr:
        return Head(self.number, index, *self.parameters)

    def rest(self, index: Expr) -> Expr:
        return Rest(self.number, index, *self.parameters)

    def tail(self, index: Expr) -> Expr:
        return self.parts[0] ** (index + 1) * self.rest(index)

    @property
    def total_by_tail(self) -> Expr:
        index = S(max(self.first, 1))
        return self.head(index) + self.tail(index)

    @property
    def limit(self) -> Expr:
        return (
            constant_part(self.family) if self.family else Total(self.number, 0, *self.parameters)
        )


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
def anchored(formula: Expr, series: tuple[Summed, ...], extra: int = 0) -> Expr:
    """Neighbouring sums written by one of them and the terms between, so that they can cancel.

    Of each tail, ``extra`` more terms are written out.
    """
    groups: dict[tuple[object, ...], dict[int, Expr]] = {}
    for atom in formula.atoms(Head, Rest):
        shift, moving = atom.args[1].as_coeff_Add()
        groups.setdefault((atom.func, atom.args[0], moving), {})[int(shift)] = atom
    written = {}
    for (kind, number, moving), atoms in groups.items():
        one = series[int(number)]  # type: ignore[call-overload]
        low, high = min(atoms), max(atoms) + extra
        if kind is Head and moving == 0 and high - one.first < _MAX_WRITTEN_TERMS:
            low = one.first - 1
        ratio, reduced = one.parts
        for shift, atom in atoms.items() if high - low <= _MAX_WRITTEN_TERMS else ():
            if kind is Head:
                terms = (one.term_at(moving + S(k)) for k in range(low + 1, shift + 1))
                is_empty = moving == 0 and low == one.first - 1
                written[atom] = sympy.Add(*terms, 0 if is_empty else one.head(moving + S(low)))
            else:
                terms = (
                    ratio**k * reduced.xreplace({INDEX: moving + S(shift + 1 + k)})
                    for k in range(high - shift)
                )
                last = ratio ** (high - shift) * one.rest(moving + S(high))
                written[atom] = sympy.Add(*terms, last)
    return formula.xreplace(written)


@lru_cache(maxsize=1024)
def opened(formula: Expr, series: tuple[Summed, ...], extra: int = 0) -> Expr:
    """The formula with every S(m) that does not cancel written as the limit less a tail."""
    formula = anchored(formula, series)
    heads = {atom: series[int(atom.args[0])] for atom in formula.atoms(Head) if atom.has(INDEX)}
    tails = {atom: one.limit - one.tail(atom.args[1]) for atom, one in heads.items()}
    return anchored(formula.xreplace(tails), series, extra)


def for_values(formula: Expr, series: tuple[Summed, ...]) -> Expr:
    """The form that loses least in balls: a total less a sum is a tail, but a sum alone is kept."""
    return opened(formula, series) if formula.has(Total) else anchored(formula, series)


@lru_cache(maxsize=1024)
def written_at(formula: Expr, series: tuple[Summed, ...], n: int) -> Expr:
    """The formula at N = n, with its sums written out as far as they can be."""
    formula, known = for_values(formula, series).xreplace({INDEX: S(n)}), {}
    for atom in formula.atoms(Atom):
        one, index = series[int(atom.args[0])], atom.args[1]
        if isinstance(atom, Total):
            known[atom] = one.total_by_tail
        elif one.family:
            head = Series("S", one.family).exact_at(int(index))
            known[atom] = head if isinstance(atom, Head) else one.limit - head
    return anchored(formula.xreplace(known), series, 1)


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
    if leader is None or formula.has(Atom):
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
