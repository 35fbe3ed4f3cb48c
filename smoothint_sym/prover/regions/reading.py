"""A statement with ranges for some names, as formulas in N and the parameters."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import FUNCTIONS
from smoothint_sym.language.node import Node
from smoothint_sym.language.reading import Reader
from smoothint_sym.prover.checker.statement import Link
from smoothint_sym.prover.regions.formulas import INDEX, Head, Size, Summed
from smoothint_sym.prover.regions.maclaurin import by_total
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family, family_of, series_text

_NEVER_UNDEFINED = {
    FUNCTIONS[name] for name in ("exp", "cos", "sin", "atan", "floor", "min", "max")
}


class Margin(NamedTuple):
    """One relation: it holds where ``formula`` has one of ``signs`` and the guards have values."""

    formula: Expr
    signs: frozenset[int]
    guards: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class _Sequence(e.Expression):
    """A term or a sum of a series, which is only ever written as a formula."""

    formula: Expr

    def symbolic(self, n: Expr) -> Expr:
        return self.formula


@dataclass
class Reading:
    """What a statement says on a box, gathered while its relations are read."""

    family: Family
    values: Mapping[str, Expr]  # a symbol for a name that has a range
    multiples: Mapping[str, Expr]  # further names for S, each with its factor
    first: int
    series: list[Summed] = field(default_factory=list)
    convergent: set[int] = field(default_factory=set)  # the series that have to converge
    defined_from: float = -math.inf  # below it, an index comes before the first of its series
    period: int = 1  # of the waves that hold no parameter
    ratios: set[Expr] = field(default_factory=set)  # each z of a z^N that holds a parameter

    def margin(self, link: Link) -> Margin:
        reader = _BoxReader(self.values, "N", self, [])
        left, right = (
            self.written(reader.read(x), reader.guards) for x in (link.left_tree, link.right_tree)
        )
        formula = left - right if link.is_reversed else right - left
        for value, one in itertools.product(formula.atoms(sympy.Function), self.series):
            if formula.has(Head) and (total := by_total(value, one)) is not None:
                formula = formula.xreplace({value: total})
                self.convergent.add(one.number)
        return Margin(formula, frozenset(link.signs), _distinct(reader.guards))

    def written(self, node: e.Expression, guards: list[Expr]) -> Expr:
        """The tree in SymPy. That may cancel a divisor, so partial functions join the guards."""
        parts = [self.written(child, guards) for child in node.children]
        match node:
            case e.Sum() | e.Product():
                return (sympy.Add if isinstance(node, e.Sum) else sympy.Mul)(*parts)
            case Defined():
                return parts[0]
            case e.Absolute():
                return Size(parts[0])
            case Call(function) if function.name in ("min", "max"):
                gap = Size(parts[0] - parts[1]) * (1 if function.name == "max" else -1)
                return (parts[0] + parts[1] + gap) / 2
            case Call(function):
                found, is_partial = function.symbolic(*parts), function not in _NEVER_UNDEFINED
            case e.Power(_, exponent):
                found, is_partial = parts[0] ** exponent, node.condition is not None
            case e.Geometric(ratio) if ratio.free_symbols:
                self.ratios.add(_without_abs(ratio))
                guards.append(_without_abs(ratio))
                found, is_partial = ratio**INDEX, True
            case _:
                self.period = math.lcm(self.period, node.period)
                found, is_partial = node.symbolic(INDEX), isinstance(node, e.Constant | e.Geometric)
        found = _without_abs(found)
        guards += [found] * is_partial
        return found

    def summed(self, term: Node, index: str, first: int, values: Mapping[str, Expr]) -> Summed:
        reader = _BoxReader(values, index, None, [])
        return self.summed_tree(reader.read(term), first, reader.guards, term.source)

    def summed_tree(self, tree: e.Expression, first: int, guards: list[Expr], name: str) -> Summed:
        formula = self.written(tree, guards)
        has_parameter = any(x.free_symbols - {INDEX} for x in (formula, *guards))
        family = None if has_parameter else family_of(tree, name, first)
        new = Summed(len(self.series), formula, first, _distinct(guards), family)
        if not any(replace(known, number=new.number) == new for known in self.series):
            self.series.append(new)
        # Equal terms that were typed differently keep their own guards, but share their sums.
        return next(x for x in self.series if (x.term, x.first) == (formula, first))

    def own_series(self) -> Summed:
        own = dict(self.family.parameters)
        text = series_text(self.family.name, own)
        values = {name: self.values[name] for name in own}
        return self.summed(text.term, text.index or "n", self.family.first_index, values)


@dataclass(frozen=True)
class _BoxReader(Reader):
    """For text that has been read at one point already, and so is known to be well formed."""

    reading: Reading | None  # None inside a term, which holds no sums
    guards: list[Expr]

    def read(self, node: Node) -> e.Expression:
        found = self._sums(node, self.reading) if self.reading else None
        if found is None:
            found = super().read(node)
        if isinstance(found, e.Constant) and found.value.free_symbols:
            self.guards.append(_without_abs(found.value))
        return found

    def _sums(self, node: Node, reading: Reading) -> e.Expression | None:
        if (node.op, node.text) == ("name", "total") and "total" not in self.values:
            return _node(_sum_at("S", reading.own_series(), None, reading))
        if node.op in ("a", "S", "tail", *reading.multiples):
            kind = node.op if node.op in ("a", "tail") else "S"
            value = _sum_at(kind, reading.own_series(), self._index(node, node.args[0]), reading)
            return _node(value * reading.multiples.get(node.op, 1))
        if node.op == "sum":
            low, high = (self._index(node, end) for end in node.args[1:])
            assert low is not None
            one = reading.summed(
                node.args[0], node.text, int(low.subs(INDEX, reading.first)), self.values
            )
            if high is None:
                return _node(_sum_at("tail", one, low - 1, reading))
            before = _sum_at("S", one, low - 1, reading) if low.has(INDEX) else 0
            return _node(_sum_at("S", one, high, reading) - before)
        if node.op not in ("harmonic", "zeta", "eta", "Li"):
            return None
        first, *others = (self.read(argument) for argument in node.args)
        values = [x.value for x in (first, *others) if isinstance(x, e.Constant)]
        line = e.line_of(first)
        is_sum = line is not None and all(x.is_Integer for x in line) and line[0] > 0
        if node.op == "harmonic" and is_sum:
            one = reading.summed_tree(e.N ** -(values[0] if others else S.One), 1, [], node.source)
            return _node(_sum_at("S", one, self._index(node, node.args[0]), reading))
        if node.op == "harmonic" or not any(value.free_symbols for value in values):
            return None
        if node.op == "zeta":
            term = (e.N + (values[1] - 1) if others else e.N) ** -values[0]
        else:
            powers = e.Geometric(values[1]) if node.op == "Li" else -e.PARITY
            term = powers * e.N ** -values[0]
        return _node(_sum_at("S", reading.summed_tree(term, 1, [], node.source), None, reading))

    def _index(self, node: Node, index: Node) -> Expr | None:
        """m·N + k, or None for infinity."""
        if (index.op, index.text) == ("name", "inf"):
            return None
        found = e.line_of(replace(self, guards=[]).read(index))
        if found is None or not all(x.is_Integer for x in found):
            raise SmoothintError(f"cannot use {quoted(node.source)}: an index cannot have a range")
        return found[0] * INDEX + found[1]


def _sum_at(kind: str, one: Summed, index: Expr | None, reading: Reading) -> Expr:
    if kind == "tail" or index is None:
        reading.convergent.add(one.number)
    if index is None:
        return one.limit if kind == "S" else S.Zero
    if step := int(index.coeff(INDEX)):
        least = one.first - (kind != "a") - int(index.subs(INDEX, 0))
        reading.defined_from = max(reading.defined_from, -(-least // step))
    elif one.family:
        return Series(kind, one.family).exact_at(int(index))  # type: ignore[arg-type]
    elif (
        kind == "a"
        and abs(index) > 2**12
        and any(x.exp.has(INDEX) for x in one.term.atoms(sympy.Pow))
    ):
        raise SmoothintError(f"on a box, a term with powers z^n needs an index up to {2**12}")
    return {"a": one.term_at, "S": one.head, "tail": one.tail}[kind](index)


def _node(formula: Expr) -> e.Expression:
    # Only a plain number is a Constant, since the rules for constants cannot evaluate a sum.
    return _Sequence(formula) if formula.free_symbols else e.Constant(formula)


def _without_abs(formula: Expr) -> Expr:
    formula = formula.replace(sympy.Abs, Size)
    for kind, direction in ((sympy.Max, 1), (sympy.Min, -1)):
        formula = formula.replace(
            lambda x, kind=kind: isinstance(x, kind) and len(x.args) == 2,
            lambda x, d=direction: (sum(x.args) + d * Size(x.args[0] - x.args[1])) / 2,
        )
    return formula


def _distinct(guards: list[Expr]) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(x for x in guards if not x.is_Atom or not x.is_finite))
