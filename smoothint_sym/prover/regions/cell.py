"""A sub-box with what is still to be shown on it, and what one attempt at it reports."""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.formulas import INDEX
from smoothint_sym.prover.regions.problem import Problem
from smoothint_sym.prover.regions.translated_problem import translated


class Obligation(NamedTuple):
    """One relation at N = low, low + modulus, …, high; None is no end."""

    link: int
    low: int
    high: int | None


@dataclass(frozen=True)
class Cell:
    """A sub-box with what is still to be shown on it."""

    box: Box
    obligations: tuple[Obligation, ...]
    expanded_on: Box  # a box around it, whose expansions it uses
    depth: int = 0
    is_retried: bool = False  # whether the whole box has had its first attempt
    has_values: bool = False  # whether the series and the constants are known to have values


class Argument(NamedTuple):
    """How one relation was proved from N = ``start`` on."""

    link: int
    start: int
    methods: tuple[str, ...]


@dataclass
class CellReport:
    """What one attempt found. With no obligation left, the statement is proved on the cell."""

    cell: Cell
    obstacle: str = ""  # empty if the attempt only ran out of steps
    is_far: bool = False  # whether the obstacle lies at large N
    needs_expansions: bool = False  # whether an expansion could not be made on this box
    fails_at: int | None = None  # an N at which the statement fails on the whole cell
    suspects: tuple[tuple[int, Box], ...] = ()  # an N and a point at which it may fail
    closeness: float = math.inf  # the least margin seen at a point, where one N was not settled
    weights: dict[str, float] | None = None  # how much each parameter moves that margin
    settled_from: int | None = None
    arguments: tuple[Argument, ...] = ()
    misses: int = 0  # the number of single N that were tried and not settled
    has_enclosures: bool = False  # whether some N were settled by enclosures


def first_cell(problem: Problem, box: Box) -> Cell:
    claim = translated(problem)
    first, modulus, obligations = claim.statement.first, claim.modulus, []
    for low, (link, margin) in product(range(first, first + modulus), enumerate(claim.margins)):
        # A relation without N is the same at every N.
        is_constant = not any(x.has(INDEX) for x in (margin.formula, *margin.guards))
        last = first if is_constant else claim.statement.last
        if last is None:
            obligations.append(Obligation(link, low, None))
        elif low <= last:
            high = last - (last - low) % modulus
            obligations.append(Obligation(link, low, high))
    return Cell(box, tuple(obligations), box)
