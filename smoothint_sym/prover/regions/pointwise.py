"""Limits, orders of growth and convergence, claimed at each point of a box by itself.

Each function takes SymPy formulas or the trees of a statement. None and False mean "not shown".
"""

from collections.abc import Callable
from typing import TypeVar

from sympy import Expr

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.enclosure import BITS
from smoothint_sym.prover.regions.formulas import INDEX
from smoothint_sym.prover.regions.growth import GrowthSeries
from smoothint_sym.prover.regions.growth_series import PointwiseExpander
from smoothint_sym.prover.regions.growth_sums import convergence
from smoothint_sym.prover.regions.rules.algebraic import simplified
from smoothint_sym.prover.regions.rules.cuts import critical_values, pieces
from smoothint_sym.prover.regions.signs import sign_prover
from smoothint_sym.prover.regions.translation import formula_of, substituted

T = TypeVar("T")

_MAX_PIECES = 60
_LARGE = 10**6  # only the N from here on matter


def limit_of(f: Expr | Expression, box: Box) -> Expr | None:
    """The limit as N → ∞: a formula in the parameters, or ±∞.

    >>> from smoothint_sym.series.ranges import read_range
    >>> from sympy.abc import N, x
    >>> limit_of((1 + x / N) ** N, Box((read_range("x", "(-inf, inf)"),)))
    exp(x)
    """
    found = by_pieces(lambda on, g: on.limit(g), box, f)
    return _common(found) if found else None


def leading_term(f: Expr | Expression, box: Box) -> Expr | None:
    """A product g, nowhere zero for large N, with f ~ g."""

    def leader(on: PointwiseExpander, formula: Expr) -> Expr | None:
        found = next(filter(None, map(on.leader, on.at_rising_orders(formula))), None)
        return found and found[1] * found[0].formula(INDEX)

    found = by_pieces(leader, box, f)
    return _common(found) if found else None


def is_big_o(f: Expr | Expression, g: Expr | Expression, box: Box) -> bool:
    """Whether |f| <= C·|g| for large N is proved, where C may depend on the point."""
    return by_pieces(lambda on, x, y: _is_below(on, x, y, False), box, f, g) is not None


def is_little_o(f: Expr | Expression, g: Expr | Expression, box: Box) -> bool:
    """Whether |f| <= ε·|g| for large N is proved, for each ε > 0."""
    return by_pieces(lambda on, x, y: _is_below(on, x, y, True), box, f, g) is not None


def converges(term: Expr | Expression, box: Box, absolutely: bool = False) -> bool | None:
    """True if the series converges at every point, and False if it diverges at every point."""
    answers = {answer for _, answer in convergence_by_pieces(term, box, absolutely) or ()}
    return answers.pop() if len(answers) == 1 else None


def convergence_by_pieces(
    term: Expr | Expression, box: Box, absolutely: bool = False
) -> list[tuple[Box, bool]] | None:
    """Disjoint parts that cover the box, each with whether the series converges there."""

    def answer(on: PointwiseExpander, formula: Expr) -> bool | None:
        found = (convergence(on, x, absolutely=absolutely) for x in on.at_rising_orders(formula))
        return next((x for x in found if x is not None), None)

    return by_pieces(answer, box, term)


def by_pieces(
    question: Callable[..., T | None], box: Box, *values: Expr | Expression
) -> list[tuple[Box, T]] | None:
    """Answer on disjoint parts of the box. It is cut where a sign that was needed changes."""
    with LOCK, working_precision(BITS), suppress_undecided(SmoothintError):
        formulas, prover = [formula_of(value, box) for value in values], sign_prover()
        waiting, answers = [box], []
        for _ in range(_MAX_PIECES):
            on = PointwiseExpander(prover, part := waiting.pop())
            answer = question(
                on, *(simplified(prover, x, with_index(part, _LARGE)) for x in formulas)
            )
            if answer is not None:
                answers.append((part, answer))
            elif cut := next((x for y in on.doubts for x in critical_values(y, part)), None):
                waiting += pieces(part, *cut)
            else:
                return None
            if not waiting:
                return answers
    return None


def _is_below(on: PointwiseExpander, f: Expr, g: Expr, strictly: bool) -> bool | None:
    for large in on.at_rising_orders(g):
        if len(large.terms) == 1 and not large.errors:  # its ratio may vanish, as in x^N
            ((growth, c),) = large.terms.items()
            found = None if growth.wave != 1 or 0 in on.signs(c) else (growth, c)
        else:
            found = on.leader(large)
        if found or large == GrowthSeries({}):
            for small in on.at_rising_orders(f):
                below = (
                    found and on.is_below(x, found[0], strictly=strictly) for x in small.growths
                )
                if all(below):
                    return True
            return None
    return None


def _common(answers: list[tuple[Box, Expr]]) -> Expr | None:
    """The answer on the largest part, if on each face it becomes the answer there."""
    _, general = max(answers, key=lambda pair: len(pair[0].names))
    for part, answer in answers:
        values = {x: part.values[x.name] for x in general.free_symbols if x.name in part.values}
        with LOCK, suppress_undecided(SmoothintError):
            if substituted(general, values) == answer:
                continue
        return None
    return general
