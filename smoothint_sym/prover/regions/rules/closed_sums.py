"""Replacing a sum that telescopes by its closed form."""

from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.formulas import INDEX, PartialSum, SeriesTotal, SeriesValue
from smoothint_sym.prover.regions.growth_series import PointwiseExpander
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver, joined
from smoothint_sym.summation.gosper import antidifference


@lru_cache(maxsize=256)
def _proposed(term: Expr) -> Expr | None:
    with suppress_undecided(SmoothintError):
        return antidifference(term, INDEX)
    return None


def _closed_form(prover: SignProver, atom: Expr, box: Box) -> Expr | None:
    """The sum by a T with T(n+1) - T(n) = a(n), if that is shown to hold on the whole box."""
    one = atom.series
    if (found := _proposed(one.term)) is None:
        return None
    terms = with_index(box, one.first)
    error = found.xreplace({INDEX: INDEX + 1}) - found - one.term
    if not prover.has_value(found, terms) or prover.factored(error, terms) != 0:
        return None
    start = found.xreplace({INDEX: S(one.first)})
    following = start if isinstance(atom, SeriesTotal) else found.xreplace({INDEX: atom.index + 1})
    if isinstance(atom, PartialSum):
        return following - start
    limit = PointwiseExpander(prover, box).limit(found)
    return None if limit is None or limit.is_infinite else limit - following


def by_closed_form(prover: SignProver, goal: Goal) -> Proof | None:
    formula, box, is_strict = goal
    atoms = sympy.ordered(formula.atoms(SeriesValue))
    forms = {x: y for x in atoms if (y := _closed_form(prover.for_all_n, x, box)) is not None}
    proof = prover.prove(formula.xreplace(forms), box, is_strict) if forms else None
    return proof and joined(["the closed form of the sum"], proof)
