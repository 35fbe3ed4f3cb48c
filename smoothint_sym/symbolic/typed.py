"""The closed form of a typed expression: a sum, which may hold N, a product or a limit."""

import sympy
from sympy import Expr

from smoothint_sym import printing
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.prover.bound_sums import BoundSum
from smoothint_sym.prover.checker.statement import Syntax, Vocabulary, expression_syntax
from smoothint_sym.prover.checker.values import exact_value_of
from smoothint_sym.prover.recurrences.closed_forms import closed_form
from smoothint_sym.prover.series_nodes import Series, Total
from smoothint_sym.series.closed_forms.rewriting import replaced, standard
from smoothint_sym.series.family import Family
from smoothint_sym.series.term import RemainderConstant
from smoothint_sym.symbolic.statement import Derived, Statement
from smoothint_sym.symbolic.summation import Summation, shortened_in_n
from smoothint_sym.symbolic.symbols import N

_WHEREVER = ("It holds wherever both sides have a value.",)


def typed_formula(text: str, family: Family) -> Statement:
    """S, tail and total in the text are those of the family."""
    syntax = expression_syntax(text, Vocabulary(family))
    if syntax.holds_n or syntax.free_names or (syntax.uses_family and family.free_parameters):
        found = _by_series(syntax) or _by_recurrence(syntax)
    else:
        value = exact_value_of(text, syntax.vocabulary)
        is_closed = not value.has(RemainderConstant)
        found = Derived(shortened_in_n(standard(value), 0), start=None) if is_closed else None
    if found is None:
        raise SmoothintError(f"no closed form was found for {quoted(text)}")
    return found.stated((printing.text(syntax.sides[0]), printing.latex(syntax.sides[0])))


def _by_series(syntax: Syntax) -> Derived | None:
    """With the closed form of each sum in its place, if the terms of all are free of N."""
    tree = syntax.reader().read(syntax.sides[0])
    if any(isinstance(node, BoundSum) for node in tree.walk()):
        return None
    start = syntax.first if syntax.holds_n else None
    values: dict[Expr, Derived] = {}
    for node in dict.fromkeys(x for x in tree.walk() if isinstance(x, Series | Total)):
        if (found := _closed(node)) is None:
            return None
        values[name := sympy.Dummy()] = found
        tree = tree.replaced(node, Constant(name))
        start = None if start is None else max(start, found.start or 0)
    formula = tree.symbolic(N)
    if formula in values:
        return Derived(
            values[formula].body, values[formula].conditions, start, cases=values[formula].cases
        )
    body = replaced(formula, {name: found.body for name, found in values.items()})
    conditions = tuple(condition for found in values.values() for condition in found.conditions)
    note = _WHEREVER if formula.free_symbols - {N, *values} else ()
    return Derived(shortened_in_n(body, start or 0), conditions, start, note=note)


def _closed(node: Expression) -> Derived | None:
    assert isinstance(node, Series | Total)
    sums = Summation(node.family)
    place = None if isinstance(node, Total) else (node.kind, node.step, node.shift)
    is_total = place in (None, ("tail", 0, sums.first - 1))
    if isinstance(node, Total) or is_total:
        found = sums.total()
    elif node.kind == "a":
        found = Derived(sums.coefficient(N), start=sums.first)
    else:
        found = sums.partial_sum() if node.kind == "S" else sums.tail()
    if found.body.has(sympy.Sum):
        return None
    if isinstance(node, Total) or is_total or (node.step, node.shift) == (1, 0):
        return found
    at, least = {N: node.step * N + node.shift}, (found.start or 0) - node.shift
    if node.step == 0 and least > 0:
        return None
    conditions = tuple(replaced(condition, at) for condition in found.conditions)
    return Derived(replaced(found.body, at), conditions, -(-least // (node.step or 1)))


def _by_recurrence(syntax: Syntax) -> Derived | None:
    if not syntax.holds_n:
        return None
    if (found := closed_form(syntax.sides[0], syntax.reader())) is None:
        return None
    return Derived(found.formula, start=found.start, note=_WHEREVER * bool(syntax.free_names))
