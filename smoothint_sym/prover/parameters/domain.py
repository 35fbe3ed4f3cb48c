"""The values of its parameters at which a statement has a value, and the words for them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym import printing
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.conditions import Condition, Requirement
from smoothint_sym.language.functions import POWER, domain_of
from smoothint_sym.language.functions.sequences import recurrence_of
from smoothint_sym.prover.bound_sums import BoundSum
from smoothint_sym.prover.checker.statement import Statement
from smoothint_sym.prover.series_nodes import SUMMATION_INDEX, Series, Total
from smoothint_sym.series.closed_forms.families import total_of
from smoothint_sym.series.closed_forms.identities import Identity
from smoothint_sym.series.family import Family
from smoothint_sym.series.range_arithmetic import affine_line, intersection
from smoothint_sym.series.ranges import Range

INDEX = sympy.Dummy("N", dummy_index=4, integer=True)
_RELATIONS = {Requirement.NONZERO: "≠", Requirement.NONNEGATIVE: "≥", Requirement.POSITIVE: ">"}
_PROBES = 6  # an exponent that is whole at so many N is taken for one that needs no positive base


@dataclass(frozen=True)
class Domain:
    """What the typed statement asks of its parameters.

    A condition may hold ``INDEX`` for N, or the index of a sum, for each value of which it is then
    asked. A power whose exponent holds a parameter asks for a positive base.
    """

    statement: Statement

    @cached_property
    def _parts(self) -> list[Condition | Expr]:
        """The conditions, and the calls whose domains have no such description."""
        guards = self.statement.guards
        parts: list[Condition | Expr] = []
        for constant in guards.constants:
            parts += _of_formula(constant)
        for link in self.statement.links:
            parts += _of_tree(link.margin, INDEX)
        for tree, _ in guards.terms:
            parts += _of_tree(tree, SUMMATION_INDEX)
        return list(dict.fromkeys(parts))

    @cached_property
    def conditions(self) -> list[Condition]:
        """Those that hold a parameter."""
        found = (part for part in self._parts if isinstance(part, Condition))
        return [part for part in found if parameters_in(part.formula)]

    @property
    def other_calls(self) -> list[Expr]:
        """The calls with a parameter whose domains no condition describes, such as Ei(p)."""
        return [x for x in self._parts if not isinstance(x, Condition) and parameters_in(x)]

    @cached_property
    def _endless(self) -> list[e.Expression]:
        nodes = (node for link in self.statement.links for node in link.margin.walk())
        return [node for node in nodes if node.symbols and _is_endless(node)]

    @property
    def needs_convergence(self) -> bool:
        return bool(self._endless)

    @cached_property
    def totals(self) -> dict[Family, Identity]:
        """A closed form for the total of every endless sum, or none unless each has one."""
        families = [node.family for node in self._endless if isinstance(node, Series | Total)]
        with suppress_undecided(SmoothintError):
            found = {family: total for family in families if (total := total_of(family))}
            if len(families) == len(self._endless) and found.keys() == {*families}:
                return found
        return {}

    @property
    def of_totals(self) -> list[Boolean]:
        """The conditions under which the ``totals`` are right. Each series converges there."""
        return [condition for total in self.totals.values() for condition in total.conditions]

    def texts(self, with_totals: bool = False) -> list[str]:
        """What is asked, in backtick markup: a short phrase for each thing."""
        conditions = self.conditions
        positive = {formula for kind, formula in conditions if kind is Requirement.POSITIVE}
        needed = (
            x
            for x in conditions
            if x.requirement is Requirement.POSITIVE or x.formula not in positive
        )
        phrases = [
            *map(_condition_text, needed),
            *map(_call_text, self.other_calls),
        ]
        if with_totals:
            phrases += [f"`{_text(condition)}`" for condition in self.of_totals]
        elif self.needs_convergence:
            phrases.append("each series convergent")
        return list(dict.fromkeys(phrases))


def parameters_in(formula: Expr) -> set[Expr]:
    return {symbol for symbol in formula.free_symbols if not symbol.is_Dummy}


def range_of(name: str, conditions: Iterable[Condition]) -> Range:
    """An interval that holds every value of the parameter which the conditions allow."""
    side = Range.real_line(name)
    for half in map(half_line, conditions):
        if half is not None and half.name == name:
            common = intersection(side, half)
            side = common if common and common.low != common.high else side
    return side


def half_line(condition: Condition) -> Range | None:
    """The values that a linear inequality in one parameter allows."""
    is_open = condition.requirement is Requirement.POSITIVE
    if not (is_open or condition.requirement is Requirement.NONNEGATIVE):
        return None
    if (found := _root(condition.formula)) is None:
        return None
    name, root, direction = found
    if direction > 0:
        return Range(name, root, sympy.oo, is_open, True)
    return Range(name, -sympy.oo, root, True, is_open)


def _root(formula: Expr) -> tuple[str, Expr, int] | None:
    """The name, the zero and the sign of the slope, if the formula is linear in one parameter."""
    if not parameters_in(formula) or (line := affine_line(formula)) is None:
        return None
    name, slope, offset = line
    return name, -offset / slope, sign(slope)


def _is_endless(node: e.Expression) -> bool:
    is_tail = isinstance(node, Series) and node.kind == "tail"
    return is_tail or isinstance(node, Total) or (isinstance(node, BoundSum) and not node.upper)


def _of_tree(tree: e.Expression, index: Expr) -> Iterator[Condition | Expr]:
    match tree:
        case e.Constant(value):  # x^(N - 1) is held as x^N/x, though it has a value at x = 0
            yield from filter(_is_not_a_divisor, _of_formula(value))
        case e.Geometric(ratio):
            yield from _of_formula(ratio)
        case e.Power(base, exponent):
            yield from _of_power(base.symbolic(index), exponent)
        case Call(function, (base, exponent)) if function is POWER:
            yield from _of_power(base.symbolic(index), exponent.symbolic(index))
        case Defined(arguments=arguments) if not isinstance(tree.symbolic(index), sympy.Pow):
            yield from _of_call(tree.symbolic(index))
            for argument in arguments:
                yield from _of_tree(argument, index)
            return
        case Call():
            yield from _of_call(tree.symbolic(index))
        case BoundSum():
            yield from _of_formula(tree.symbolic(index))
    for child in tree.children:
        yield from _of_tree(child, index)


def _of_formula(formula: Expr) -> Iterator[Condition | Expr]:
    for part in sympy.preorder_traversal(formula):
        yield from _of_power(part.base, part.exp) if part.is_Pow else _of_call(part)


def _of_power(base: Expr, exponent: Expr) -> Iterator[Condition]:
    if exponent.is_Integer:
        factors = (x.base if x.is_Pow else x for x in sympy.Mul.make_args(base))
        yield from (Condition(Requirement.NONZERO, x) for x in factors if exponent < 0)
    elif not exponent.free_symbols and sign(exponent) > 0:
        yield Condition(Requirement.NONNEGATIVE, base)
    elif not _looks_whole(exponent):
        yield Condition(Requirement.POSITIVE, base)


def _looks_whole(exponent: Expr) -> bool:
    """If this is wrong, a proof meets a condition that is not granted, and fails."""
    indices = exponent.atoms(sympy.Dummy)
    values = (exponent.xreplace(dict.fromkeys(indices, S(k + 1))) for k in range(_PROBES))
    return all(value.is_Integer for value in values)


def _of_call(call: Expr) -> Iterator[Condition | Expr]:
    if isinstance(call, sympy.Function):
        conditions = domain_of(call)
        yield from [call] if conditions is None else conditions


def _condition_text(condition: Condition) -> str:
    requirement, formula = condition
    indices = sorted({x.name for x in formula.free_symbols if x.is_Dummy})
    each = f" for each `{', '.join(indices)}`" * bool(indices)
    if requirement is Requirement.NO_POLE:
        return f"`{_text(formula)}` not 0 or a negative integer{each}"
    relation = _RELATIONS[requirement]
    if (found := _root(formula)) is None:
        return f"`{_text(formula)} {relation} 0`{each}"
    name, root, direction = found
    relation = relation if direction > 0 else {"≥": "≤", ">": "<"}.get(relation, relation)
    return f"`{name} {relation} {_text(root)}`"


def _call_text(call: Expr) -> str:
    """A sequence asks for a whole index. Of any other function only the name can be given."""
    if recurrence_of(call) is None:
        return f"`{_text(call)}` defined"
    parts = sympy.Add.make_args(call.args[0])
    return f"`{_text(sympy.Add(*(x for x in parts if not x.is_integer)))}` whole"


def _text(formula: Expr) -> str:
    names = {x: sympy.Symbol(x.name, integer=True) for x in formula.free_symbols if x.is_Dummy}
    return printing.statement_text(formula.xreplace(names))


def _is_not_a_divisor(part: Condition | Expr) -> bool:
    return not (isinstance(part, Condition) and part.requirement is Requirement.NONZERO)
