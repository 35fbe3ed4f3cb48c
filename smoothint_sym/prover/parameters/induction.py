"""Identities that hold a parameter, proved by the normal form and by induction on N."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy
from sympy import Expr

from smoothint_sym import printing
from smoothint_sym.algebra import NormalForm, normal_form
from smoothint_sym.deadline import checkpoint
from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.language.conditions import Condition, Requirement
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.prover.checker.argument import Step
from smoothint_sym.prover.checker.statement import Link, Statement
from smoothint_sym.prover.parameters.conditions import Assumptions
from smoothint_sym.prover.parameters.domain import INDEX, Domain, parameters_in
from smoothint_sym.prover.runs import first_exception
from smoothint_sym.prover.series_nodes import SUMMATION_INDEX, Series, Total
from smoothint_sym.series.family import Family

_MAX_WRITTEN_TERMS = 200
_BOUND = (sympy.Sum, sympy.Product)
_JUMPS = (sympy.floor, sympy.ceiling)


@dataclass(frozen=True)
class Equation:
    """One equation of a statement, as the formula D = right - left that has to vanish.

    ``totals`` has a closed form for some of the series with parameters. Any other total is an
    unknown number, which has to cancel.
    """

    statement: Statement
    link: Link
    totals: dict[Family, Expr]

    @cached_property
    def formula(self) -> Expr:
        tree, unknowns = self.link.margin, dict(self.totals)
        for node in [x for x in tree.walk() if isinstance(x, Series) and x.kind == "tail"]:
            tree = tree.replaced(node, Total(node.family) - replace(node, kind="S"))
        for total in [x for x in tree.walk() if isinstance(x, Total)]:
            value = unknowns.setdefault(total.family, sympy.Symbol(f"total_{len(unknowns)}"))
            tree = tree.replaced(total, Constant(value))
        return tree.symbolic(INDEX)

    def holds_at(self, n: int) -> bool:
        """Whether it is proved at N = n, wherever both sides have a value."""
        with suppress_undecided(SmoothintError):
            return self._vanishes(written_out(self.formula.xreplace({INDEX: sympy.S(n)})), n)
        return False

    def proof(self) -> list[Step] | None:
        """The argument that it holds for all N, or None if none is found."""
        with suppress_undecided(SmoothintError):
            if self._has_all_values() and self.holds_at(self.statement.first):
                return self._by_induction(written_out(self.formula))
        return None

    def _by_induction(self, formula: Expr) -> list[Step] | None:
        sums = sorted(formula.atoms(*_BOUND), key=sympy.default_sort_key)
        unknowns = {part: sympy.Symbol(f"sum_{j}") for j, part in enumerate(sums)}
        now, first = formula.xreplace(unknowns), self.statement.first
        if self._vanishes(now, first):
            return [Step("The difference of the two sides reduces to 0 by exact algebra.")]
        steps = {part: _next_value(part, unknown) for part, unknown in unknowns.items()}
        following = formula.xreplace(steps | {INDEX: INDEX + 1})
        for multiplier in _multipliers(now, following, list(unknowns.values())):
            if self._vanishes(following - multiplier * now, first) and self._is_finite(multiplier):
                return _steps(multiplier, first)
        return None

    def _vanishes(self, formula: Expr, first: int) -> bool:
        form = _normal_form(formula, first)
        return form.is_zero and all(map(self._assumptions(first).grant, _conditions(form, first)))

    def _is_finite(self, multiplier: Expr) -> bool:
        grant = self._assumptions(self.statement.first).grant
        factors = sympy.Mul.make_args(multiplier)
        divisors = (x.base for x in factors if x.is_Pow and not x.exp.is_positive)
        return all(grant(Condition(Requirement.NONZERO, divisor)) for divisor in divisors)

    def _assumptions(self, first: int) -> Assumptions:
        domain = Domain(self.statement)
        at_first = {INDEX: sympy.S(self.statement.first)}
        known = [x._replace(formula=x.formula.xreplace(at_first)) for x in domain.conditions]
        known = [x for x in known if not x.formula.atoms(sympy.Dummy)]
        if (k := self._first_term) is not None:
            of_terms = (
                x for x in domain.conditions if x.formula.atoms(sympy.Dummy) == {SUMMATION_INDEX}
            )
            known += [x._replace(formula=x.formula.subs(SUMMATION_INDEX, k)) for x in of_terms]
        return Assumptions(tuple(known), first)

    @cached_property
    def _first_term(self) -> int | None:
        """An index that lies in each sum of the statement, at every N."""
        sums = [
            x for link in self.statement.links for x in link.margin.symbolic(INDEX).atoms(sympy.Sum)
        ]
        ends = [part.limits[0][1:] for part in sums]
        if not ends or len({lower for lower, _ in ends}) > 1 or not ends[0][0].is_Integer:
            return None
        uppers = [upper.subs(INDEX, self.statement.first) for _, upper in ends]
        if any(upper.free_symbols for upper in uppers):  # as in an inner sum
            return None
        reach = min(uppers)
        has_terms = len(self.statement.guards.terms) == len({part.function for part in sums})
        return int(ends[0][0]) if has_terms and reach >= ends[0][0] else None

    def _has_all_values(self) -> bool:
        """Whether a value at one N implies values at all earlier N, but for rare parameters."""
        statement, first = self.statement, self.statement.first
        if any(parameters_in(x) for x in self.formula.atoms(*_JUMPS)):
            return False
        trees = [(self.link.margin, first)]
        trees += [(tree, family.first_index) for tree, family in statement.guards.terms]
        for tree, start in trees:
            for part in _parts_without_parameters(tree):
                if first_exception(part * 0, (0,), start) is not None:
                    return False
            if any(
                isinstance(x, Series) and x.step * start + x.shift < x.least_index
                for x in tree.walk()
            ):
                return False
        grant = self._assumptions(first).grant
        moving = (x for x in Domain(statement).conditions if x.formula.has(INDEX))
        return all(x.formula.atoms(sympy.Dummy) != {INDEX} or grant(x) for x in moving)


def written_out(formula: Expr) -> Expr:
    """The formula with each short sum or product between numbers written term by term."""
    if not formula.has(*_BOUND):
        return formula
    if not isinstance(formula, _BOUND):
        return formula.func(*map(written_out, formula.args))
    *inner, (index, lower, upper) = formula.limits
    if not (lower.is_Integer and upper.is_Integer):
        return formula
    if not 0 <= upper - lower + 1 <= _MAX_WRITTEN_TERMS:
        raise UndecidedError("a sum is too long to be written out")
    term, terms = formula.func(formula.function, *inner) if inner else formula.function, []
    for k in range(lower, upper + 1):
        checkpoint()
        terms.append(written_out(term.xreplace({index: sympy.S(k)})))
    return (sympy.Add if isinstance(formula, sympy.Sum) else sympy.Mul)(*terms)


def _next_value(part: Expr, unknown: Expr) -> Expr:
    """A sum or a product at N + 1, by its value at N."""
    (index, lower, upper), term = part.limits[-1], part.function
    gained, lost = (sympy.expand(end.subs(INDEX, INDEX + 1) - end) for end in (upper, lower))
    is_steady = all(
        count.is_Integer and 0 <= count <= _MAX_WRITTEN_TERMS for count in (gained, lost)
    )
    if len(part.limits) > 1 or term.has(INDEX, *_BOUND) or not is_steady:
        raise UndecidedError("a sum does not grow by a few terms from one N to the next")
    new = [term.xreplace({index: upper + j + 1}) for j in range(gained)]
    old = [term.xreplace({index: lower + j}) for j in range(lost)]
    if isinstance(part, sympy.Sum):
        return unknown + sympy.Add(*new) - sympy.Add(*old)
    if old:  # a factor that leaves may be zero
        raise UndecidedError("the lower limit of a product moves")
    return unknown * sympy.Mul(*new)


def _multipliers(now: Expr, following: Expr, unknowns: list[Expr]) -> Iterator[Expr]:
    """Candidates for ρ in D(N + 1) = ρ·D(N): those that make one of the sums cancel."""
    for unknown in unknowns[:1]:
        slopes = [normal_form(formula.diff(unknown), (INDEX,)) for formula in (following, now)]
        if not slopes[1].is_zero:
            ratio = slopes[0] / slopes[1]
            yield from [ratio.factored()] * ratio.symbols.isdisjoint(unknowns)
    yield sympy.S.One


def _parts_without_parameters(tree: Expression) -> Iterator[Expression]:
    if not tree.symbols:
        yield tree
        return
    for child in tree.children:
        yield from _parts_without_parameters(child)


_COUNT = sympy.Dummy("N", dummy_index=5, integer=True, nonnegative=True)  # N less its first value


def _normal_form(formula: Expr, first: int) -> NormalForm:
    return normal_form(formula.xreplace({INDEX: _COUNT + first}), (_COUNT,))


def _conditions(form: NormalForm, first: int) -> Iterator[Condition]:
    for requirement, formula in form.conditions:
        yield Condition(requirement, formula.xreplace({_COUNT: INDEX - first}))


def _steps(multiplier: Expr, first: int) -> list[Step]:
    factor = printing.statement_text(multiplier.xreplace({INDEX: sympy.Symbol("N")}))
    step = "D(N+1) = D(N)" if multiplier == 1 else f"D(N+1) = ({factor})·D(N)"
    return [
        Step("Let `D(N)` be the difference of the two sides. Exact algebra gives", step),
        Step(
            f"and `D({first}) = 0`. So `D(N) = 0` by induction, and by continuity also where "
            "only a step has no value."
        ),
    ]
