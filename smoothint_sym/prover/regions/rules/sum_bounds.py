"""Rules that replace a sum by a bound, or read its sign off its terms."""

import itertools
from collections.abc import Iterator

import sympy
from sympy import Expr, S

from smoothint_sym.prover.regions.box import Box, index_ends, with_index
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    PartialSum,
    SeriesTotal,
    SeriesValue,
    Size,
    Tail,
    with_tails,
)
from smoothint_sym.prover.regions.growth_series import PointwiseExpander
from smoothint_sym.prover.regions.growth_sums import convergence
from smoothint_sym.prover.regions.rewriting import linear_in, summands
from smoothint_sym.prover.regions.rules.algebraic import simplified
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver, joined
from smoothint_sym.prover.regions.rules.tail_bounds import SplitTerm, SumBounds, bounds_after, split

_WRITTEN_TERMS = (0, 1, 2, 6)  # the terms that are added exactly before a bound takes over
_MAX_CHOICES = 4
_APART = "bounding each summand of the term apart"


def _bounds(prover: SignProver, atom: Expr, box: Box, written: int) -> Iterator[list[SumBounds]]:
    """For each summand of the term, the bounds that hold for its part of the sum."""
    first = {INDEX: S(index_ends(box)[0])} if atom.has(INDEX) else {}
    before, last = (
        (atom.index, None) if isinstance(atom, Tail) else (S(atom.series.first - 1), atom.index)
    )
    start = int(before.xreplace(first)) + written
    for factor, moving in summands(atom.series.term):
        if last is not None and last.xreplace(first) < start:
            yield []
            continue
        c, ratio, size = split(moving)
        term, c = SplitTerm(prover.for_all_n, ratio, size, with_index(box, start + 1)), c * factor
        exact = sympy.Add(*(term.at(before + k + 1) for k in range(written)))
        found = bounds_after(term, before + written, last, prover.direction(c, box) is None)
        found = [x._replace(low=x.low + exact, high=x.high + exact) for x in found]
        yield [_scaled(prover, x, c, box) for x in found]


def _scaled(prover: SignProver, bounds: SumBounds, c: Expr, box: Box) -> SumBounds:
    low, high, name, is_strict, _ = bounds
    is_strict = is_strict and 0 not in prover.signs(c, box)
    if (side := prover.direction(c, box)) is not None:
        return SumBounds(*(c * low, c * high)[::side], name, is_strict)  # type: ignore[call-arg]
    middle, radius = c * (low + high) / 2, Size(c) * (high - low) / 2
    return SumBounds(middle - radius, middle + radius, name)


def _by_tails_if_convergent(prover: SignProver, formula: Expr, box: Box) -> Expr:
    """Partial sums as the total less a tail, so that the totals cancel."""
    expander = PointwiseExpander(prover.for_all_n, box)
    for one in {atom.series for atom in formula.atoms(PartialSum)}:
        terms = expander.at_rising_orders(one.term)
        if not any(convergence(expander, x, absolutely=False) for x in terms):
            return formula
    return with_tails(formula)


def _on_one_side(found: list[SumBounds], side: int) -> list[tuple[Expr, SumBounds]]:
    """The distinct lower bounds for side 1, and upper ones for side -1, each with its source."""
    distinct: dict[Expr, SumBounds] = {}
    for bounds in found:
        distinct.setdefault(bounds.low if side > 0 else bounds.high, bounds)
    return list(distinct.items())


def _without_sums(
    prover: SignProver, formula: Expr, box: Box, written: int
) -> Iterator[tuple[Expr, Proof, bool]]:
    """Lower bounds that hold no sum, each with its argument and whether it is strict."""
    if not (atoms := list(sympy.ordered(formula.atoms(PartialSum, Tail)))):
        yield formula, (), False
        return
    weight, others = linear_in(formula, atoms[0])
    if weight.has(SeriesValue) or (side := prover.direction(weight, box)) is None:
        return
    options = (_on_one_side(found, side) for found in _bounds(prover, atoms[0], box, written))
    for choice in itertools.product(*options):
        bound, parts = sympy.Add(*(x for x, _ in choice)), [x for _, x in choice]
        names = joined([_APART] * (len(parts) > 1), (part.name for part in parts))
        has_gap = any(x.is_strict for x in parts) and 0 not in prover.signs(weight, box)
        for rest, more, is_strict in _without_sums(prover, others, box, written):
            yield rest + weight * bound, joined(names, more), has_gap or is_strict


def by_bounds_on_sums(prover: SignProver, goal: Goal) -> Proof | None:
    """Replace each sum by a bound, on the side that makes the formula smaller."""
    formula, box, is_strict = goal
    if formula.has(SeriesTotal) or len(formula.atoms(PartialSum)) > 1:
        formula = _by_tails_if_convergent(prover, formula, box)
        totals = {x: x.series.tail(S(x.series.first - 1)) for x in formula.atoms(SeriesTotal)}
        formula = formula.xreplace(totals)
    for written in _WRITTEN_TERMS[: 2 if prover.is_new((by_bounds_on_sums, goal)) else None]:
        choices = itertools.islice(_without_sums(prover, formula, box, written), _MAX_CHOICES)
        for smaller, names, has_gap in choices:
            if not prover.spend_step():
                return None
            smaller = simplified(prover, smaller, box)
            if prover.has_value(smaller, box) and (
                proof := prover.prove(smaller, box, is_strict and not has_gap)
            ):
                return joined(names, proof)
    return None


def by_signs_of_terms(prover: SignProver, goal: Goal) -> Proof | None:
    """A sum of terms that are not negative is not negative."""
    formula, box, is_strict = goal
    side, atom = formula.as_coeff_Mul()
    if not isinstance(atom, SeriesValue):
        return None
    one = atom.series
    least = int(
        atom.index.xreplace({INDEX: S(index_ends(box)[0])}) if atom.has(INDEX) else atom.index
    )
    first = least + 1 if isinstance(atom, Tail) else one.first
    if is_strict and isinstance(atom, PartialSum) and least < first:
        return None
    proof = prover.for_all_n.prove(side * one.term, with_index(box, first), is_strict)
    return proof and joined(["the sign of the terms"], proof)
