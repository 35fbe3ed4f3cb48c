"""From the trees of a statement to formulas in N and the parameters, and back."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, UndecidedError, quoted, suppress_undecided
from smoothint_sym.exact.polylog import Li
from smoothint_sym.language import arithmetic
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import FUNCTIONS, call_of, function_of, power
from smoothint_sym.prover.checker.statement import Link, Statement
from smoothint_sym.prover.regions.box import Box, symbol
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    Label,
    Opaque,
    PartialSum,
    SeriesFormula,
    SeriesTotal,
    SeriesValue,
    Size,
    Unopened,
    fixed_tree,
    line,
)
from smoothint_sym.prover.regions.maclaurin import by_total
from smoothint_sym.prover.regions.rewriting import summands
from smoothint_sym.prover.series_nodes import Series, Total
from smoothint_sym.series.family import Family, family_of

_MAX_POWER_INDEX = 2**12  # SymPy would write z^n out
_FORMULA_NODES = (e.Index, e.Geometric, e.Sinusoid)


class Margin(NamedTuple):
    """One relation: it holds where ``formula`` has one of ``signs`` and the guards have values."""

    formula: Expr
    signs: frozenset[int]
    guards: tuple[Expr, ...]


@dataclass
class Translation:
    """Writes trees as formulas, and gathers what must hold for the formulas to mean the trees.

    With ``hides_fixed``, only arithmetic is written out of a part that holds no parameter.
    """

    hides_fixed: bool = False
    typed: Mapping[Family, e.Expression] = field(default_factory=dict)  # terms before they cancel
    guards: list[Expr] = field(default_factory=list)  # SymPy may cancel a part that has no value
    term_guards: dict[tuple[Expr, int], None] = field(default_factory=dict)  # with the first n
    # The series that must converge, each with whether the statement has no value otherwise.
    # That is not so for one that stands for a function, such as ζ, whose domain is larger.
    convergent: dict[SeriesFormula, bool] = field(default_factory=dict)
    # Whether a formula may divide by zero where the statement has a value, as for sinc at 0.
    has_removable_gap: bool = False
    defined_from: float = -math.inf  # below it, an index comes before the first of its series
    period: int = 1  # of the waves that hold no parameter
    ratios: set[Expr] = field(default_factory=set)  # each z of a z^N that holds a parameter

    def margins(self, statement: Statement) -> tuple[Margin, ...]:
        terms = statement.guards.terms
        self.typed = {family: tree for tree, family in terms}
        for tree, family in terms:
            self._term(tree, family.first_index)
        for value in statement.guards.constants:
            self.formula(e.Constant(value))
        shared = list(self.guards)
        return tuple(self._margin(link, shared) for link in statement.links)

    def _margin(self, link: Link, shared: list[Expr]) -> Margin:
        self.guards = list(shared)
        formula = self.formula(link.margin)
        series = sorted({atom.series for atom in formula.atoms(PartialSum)}, key=repr)
        for value, one in itertools.product(sympy.ordered(formula.atoms(sympy.Function)), series):
            if (total := by_total(value, one)) is not None:
                formula = formula.xreplace({value: total})
                self.convergent.setdefault(one, False)
        return Margin(formula, frozenset(link.signs), _distinct(self.guards))

    def formula(self, node: e.Expression) -> Expr:
        match node:
            case e.Sum() | e.Product():
                kind = sympy.Add if isinstance(node, e.Sum) else sympy.Mul
                return kind(*map(self.formula, node.children))
            case e.Constant(value):
                return self._guarded(self._constant(value)) if node.symbols else value
            case _ if self.hides_fixed and not node.symbols:
                return self._opaque(node)
            case Series() | Total():
                return self._sequence(node)
            case Defined():
                self.has_removable_gap |= node.otherwise is not None
                return self.formula(node.body)
            case e.Absolute(argument):
                return Size(self.formula(argument))
            case Call(function, arguments):
                found = function.symbolic(*map(self.formula, arguments))
                is_total = isinstance(found, sympy.Max | sympy.Min)
                return _by_sizes(found) if is_total else self._guarded(_by_sizes(found))
            case e.Power(base, exponent):
                found = _by_sizes(self.formula(base) ** self._constant(exponent))
                is_total = node.condition is None and exponent != -1  # sinc divides without one
                return found if is_total else self._guarded(found)
            case e.Geometric(ratio) if node.symbols:
                self.ratios.add(ratio := self._guarded(self._constant(ratio)))
                return self._guarded(ratio**INDEX)
            case _ if isinstance(node, _FORMULA_NODES):
                self.period = math.lcm(self.period, node.period)
                found = self._constant(node.symbolic(INDEX))
                return self._guarded(found) if isinstance(node, e.Geometric) else found
        return self._opaque(node)

    def _guarded(self, formula: Expr) -> Expr:
        self.guards.append(formula)
        return formula

    def _opaque(self, node: e.Expression) -> Expr:
        self.period = math.lcm(self.period, e.period_of(node))
        found = Opaque(Label(node), INDEX, *sympy.ordered(map(with_real_symbols, node.symbols)))
        return self._guarded(found)

    def _constant(self, value: Expr) -> Expr:
        """A formula in the parameters, with ζ, η and Li as the totals of their series."""
        value = _by_sizes(with_real_symbols(value)).replace(_has_gap, self._by_definition)
        for call in sympy.ordered(value.atoms(sympy.Function)):
            if call.free_symbols and (term := _dirichlet_term(call)) is not None:
                one = SeriesFormula(term, 1)
                is_only_a_series = isinstance(call, Li | sympy.polylog) and call.args[1] != 1
                self.convergent[one] = is_only_a_series or self.convergent.get(one, False)
                self.term_guards[term, 1] = None
                side = -1 if call.func is sympy.dirichlet_eta else 1
                value = value.xreplace({call: side * one.limit})
        return value

    def _by_definition(self, call: Expr) -> Expr:
        function = function_of(call.func)
        assert function is not None and function.define is not None
        body = function.define(*map(e.Constant, call.args))
        self.has_removable_gap = True
        return call if body is None else body.symbolic(INDEX)

    def _term(self, tree: e.Expression, first: int) -> Expr:
        """The formula of a term. Its guards are claimed for every n from ``first`` on."""
        outer, self.guards = (self.guards, self.hides_fixed), []
        self.hides_fixed = False
        formula = self.formula(tree)
        if tree.symbols:
            self.term_guards |= dict.fromkeys((x, first) for x in _distinct(self.guards))
        self.guards, self.hides_fixed = outer
        return formula

    def series(self, family: Family) -> SeriesFormula | None:
        """The family as a formula. None if that may not give all of its terms."""
        tree, first = self.typed.get(family, family.formula), family.first_index
        if not tree.symbols and any(isinstance(x, Defined) and x.otherwise for x in tree.walk()):
            return None
        one = SeriesFormula(self._term(tree, first), first, None if tree.symbols else family)
        if family not in self.typed:
            early = zip(itertools.count(first), family.early_values)
            if any(sympy.expand(one.term_at(S(n)) - with_real_symbols(x)) != 0 for n, x in early):
                return None
        return one

    def _sequence(self, node: Series | Total) -> Expr:
        if (one := self.series(node.family)) is None:
            return self._opaque(node)
        is_endless = isinstance(node, Total) or node.kind == "tail"
        if is_endless:
            self.convergent[one] = True
        parts = _fixed_parts(one)
        if is_endless and any(x.family and not x.family.converges for _, x in parts):
            parts = ((S.One, one),)
        if isinstance(node, Total):
            return sympy.Add(*(c * part.limit for c, part in parts))
        index = node.step * INDEX + node.shift
        if node.step:
            least = -((node.shift - node.least_index) // node.step)
            self.defined_from = max(self.defined_from, least)
        if node.kind != "a":
            return sympy.Add(*(c * _sum_at(node.kind, part, index) for c, part in parts))
        has_power = any(x.exp.has(INDEX) for x in one.term.atoms(sympy.Pow))
        if not node.step and abs(node.shift) > _MAX_POWER_INDEX and has_power:
            raise SmoothintError(
                f"on a box, a term with powers z^n needs an index up to {_MAX_POWER_INDEX}"
            )
        return one.term_at(index)


def _sum_at(kind: str, one: SeriesFormula, index: Expr) -> Expr:
    return _settled(one.partial_sum(index) if kind == "S" else one.tail(index))


@lru_cache(maxsize=256)
def _fixed_parts(one: SeriesFormula) -> tuple[tuple[Expr, SeriesFormula], ...]:
    """The series as Σ c·part, with all parameters in the factors c, if it can be so written."""
    parts = summands(one.term)
    if one.family is None and all(term.free_symbols <= {INDEX} for _, term in parts):
        with suppress_undecided(SmoothintError):
            return tuple((c, series_of(term, one.first)) for c, term in parts)
    return ((S.One, one),)


def _has_gap(formula: Expr) -> bool:
    """Whether the formula is a call in the parameters whose definition misses some values."""
    function = function_of(formula.func)
    return bool(function and function.otherwise and formula.free_symbols)


def _dirichlet_term(call: Expr) -> Expr | None:
    """The term of the series that defines a value of ζ, -η or Li."""
    match (call.func.__name__.lower(), *call.args):
        case ("zeta", s):
            return INDEX**-s
        case ("zeta" | "hurwitz", s, shift):
            return (INDEX + shift - 1) ** -s
        case ("dirichlet_eta", s):
            return S.NegativeOne**INDEX * INDEX**-s
        case ("li" | "polylog", s, z):
            return z**INDEX * INDEX**-s
    return None


def with_real_symbols(formula: Expr) -> Expr:
    """The formula with this folder's symbol for each parameter."""
    return formula.xreplace({x: symbol(x.name) for x in formula.free_symbols - {INDEX}})


def _by_sizes(formula: Expr) -> Expr:
    """Write abs, max and min with Size."""
    formula = formula.replace(sympy.Abs, Size)
    for kind, direction in ((sympy.Max, 1), (sympy.Min, -1)):
        formula = formula.replace(kind, lambda *x, d=direction: _extreme(x, d))
    return formula


def _extreme(values: Iterable[Expr], direction: int) -> Expr:
    found, *others = values
    for x in others:
        found = (found + x + direction * Size(found - x)) / 2
    return found


def _distinct(guards: list[Expr]) -> tuple[Expr, ...]:
    return tuple(dict.fromkeys(x for x in guards if not x.is_Atom or not x.is_finite))


def formula_of(value: Expr | e.Expression, box: Box) -> Expr:
    """A tree, or a SymPy formula in N or n and the names of the box, with this folder's symbols."""
    if not isinstance(value, e.Expression):
        value = sympy.sympify(value, strict=True)
        indices = {"N"} | {"n"} - {side.name for side in box.sides}
        value = value.xreplace({x: INDEX for x in value.free_symbols if x.name in indices})
        value = e.Constant(value.replace(sympy.factorial, lambda x: sympy.gamma(x + 1)))
    return Translation().formula(value)


def tree_of(formula: Expr) -> e.Expression:
    """The tree of a formula that holds no parameter. Raises SmoothintError if there is none."""
    if formula == INDEX:
        return e.N
    if not formula.free_symbols and not formula.has(Unopened, Size):
        return arithmetic.constant(formula)
    if isinstance(formula, Unopened):
        tree, (step, shift) = fixed_tree(formula), map(int, line(formula.index) or ())
        assert tree is not None
        return tree.reindexed(step, shift) if step else e.Constant(tree.exact_at(shift))
    if formula.is_Add or formula.is_Mul:
        combined = arithmetic.added if formula.is_Add else arithmetic.multiplied
        return combined(*map(tree_of, formula.args))
    if formula.is_Pow:
        return power(*map(tree_of, formula.args))
    call = (FUNCTIONS["abs"], formula.args) if isinstance(formula, Size) else call_of(formula)
    if call is None:
        raise UndecidedError(f"{quoted(formula.func)} is no function of the language")
    return call[0](*map(tree_of, call[1]))


@lru_cache(maxsize=256)
def series_of(term: Expr, first: int) -> SeriesFormula:
    """The series with this term, and with its family if it has no parameter."""
    if term.free_symbols - {INDEX}:
        return SeriesFormula(term, first)
    tree = tree_of(term)
    return SeriesFormula(term, first, family_of(tree, tree.text(), first))


def substituted(formula: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """The formula with values for N or for parameters, which also go into the terms of its sums."""
    changed = {}
    for atom in formula.atoms(Unopened):
        index, new = atom.index.xreplace(values), atom
        if isinstance(atom, Opaque) and values.keys() & set(atom.args[2:]):
            raise UndecidedError("a part of the statement has no formula in the parameters")
        if isinstance(atom, SeriesValue) and values.keys() & set(atom.series.parameters):
            own = {x: value for x, value in values.items() if x != INDEX}
            one = series_of(atom.series.term.xreplace(own), atom.series.first)
            if isinstance(atom, SeriesTotal):
                changed[atom] = one.limit
                continue
            new = one.partial_sum(index) if isinstance(atom, PartialSum) else one.tail(index)
        changed[atom] = _settled(new.func(new.args[0], index, *new.args[2:]))
    return formula.xreplace({**values, **changed})


def _settled(atom: Expr) -> Expr:
    """The exact value of an unopened sequence, if it holds neither N nor a parameter."""
    return atom if atom.free_symbols else tree_of(atom).exact_at(0)
