"""Induction on N: forwards from the first value, or backwards from the limit."""

from collections.abc import Iterator

import sympy
from sympy import Expr, S

from smoothint_sym import printing
from smoothint_sym.prover.regions.box import Box, index_ends, with_index
from smoothint_sym.prover.regions.formulas import (
    INDEX,
    PartialSum,
    SeriesTotal,
    Size,
    Tail,
    Unopened,
    aligned,
    with_tails,
)
from smoothint_sym.prover.regions.growth_series import PointwiseExpander
from smoothint_sym.prover.regions.rewriting import factored, linear_in, terms_of
from smoothint_sym.prover.regions.rules.algebraic import at
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver, joined, length
from smoothint_sym.prover.texts import class_text

_MAX_MULTIPLIERS = 3


def _step(prover: SignProver, formula: Expr, multiplier: Expr) -> Expr:
    """D(N + modulus) - multiplier·D(N), with the sums aligned so that they can cancel."""
    found = aligned(_following(prover, formula) - multiplier * formula)
    return sympy.Add(*terms_of(found)) if found.has(PartialSum, Tail) else found


def _following(prover: SignProver, formula: Expr) -> Expr:
    return formula.xreplace({INDEX: INDEX + prover.modulus})


def _moving_sums(formula: Expr) -> list[Expr]:
    return list(sympy.ordered(x for x in formula.atoms(PartialSum, Tail) if x.has(INDEX)))


def _multipliers(prover: SignProver, formula: Expr, box: Box) -> Iterator[Expr]:
    """Factors r for which D(N + modulus) - r·D(N) has lost a sum, a power or a factorial."""
    groups: dict[Expr, Expr] = {}
    for term in terms_of(formula):
        factors = [x for x in sympy.Mul.make_args(term) if not x.is_rational_function(INDEX)]
        key = sympy.Mul(*(x for x in factors if x.has(INDEX)))
        groups[key] = groups.get(key, S.Zero) + term
    sums = dict.fromkeys(_moving_sums(formula), S.One)
    if sums:
        parts = [part.xreplace(sums) for key, part in groups.items() if key.has(*sums)]
    else:
        parts = [part for key, part in groups.items() if key != 1] + [S.One] * (len(groups) > 1)
    # Any r will do, so the conditions under which the quotient cancels do not matter.
    ratios = (factored(_following(prover, x) / x, lambda _: True) for x in parts[:_MAX_MULTIPLIERS])
    hopeful = (r for r in dict.fromkeys(ratios) if -1 not in prover.sampled_signs(r, box))
    return (r for r in hopeful if prover.has_value(r, box))


def _longest(product: Expr) -> int:
    """The length of the longest factor that is no polynomial."""
    factors = (x.as_base_exp()[0] for x in sympy.Mul.make_args(product))
    return max((length(x) for x in factors if not x.is_polynomial()), default=0)


def by_induction(prover: SignProver, goal: Goal) -> Proof | None:
    """D(first) >= 0 and D(N + modulus) >= r·D(N) with r >= 0 give D >= 0 throughout."""
    formula, box, is_strict = goal
    if not formula.has(INDEX) or formula.has(Size) or prover.is_in_induction:
        return None
    low, high = index_ends(box)
    steps = box if high is None else with_index(box, low, high - prover.modulus)
    for r in _multipliers(prover, formula, steps):
        if not prover.condition(r, steps):
            continue
        # A strict step makes the next value positive, and so does a positive r.
        must_rise = is_strict and not prover.condition(r, steps, True)
        step = prover.factored(_step(prover, formula, r), steps)
        if _moving_sums(step) or (_longest(step) > length(formula) and not _moving_sums(formula)):
            continue
        with prover.induction():
            proof = prover.prove(step, steps, must_rise)
        if proof and (base := prover.prove(at(formula, INDEX, S(low)), box, is_strict)):
            factor = "" if r == 1 else f"({printing.statement_text(r)})·"
            rise = f"D(N + {prover.modulus}) - {factor}D(N) = {printing.statement_text(step)}"
            parity = class_text((prover.residue,), prover.modulus)
            how = f"induction on {parity}, where `{rise} {'≥>'[must_rise]} 0`"
            return joined(
                [
                    how
                    if goal == prover.first_goal and not step.has(Unopened)
                    else "induction on `N`"
                ],
                proof,
                base,
            )
    return None


def by_limit(prover: SignProver, goal: Goal) -> Proof | None:
    """A sequence that falls to a limit which is not negative is not negative."""
    formula, box, is_strict = goal
    if not formula.has(INDEX) or formula.has(Size) or not box["N"].is_endless:
        return None
    if formula.has(SeriesTotal):
        formula = with_tails(formula)
    if not (sums := _moving_sums(formula)):
        return None
    weight, others = linear_in(formula, sums[0])
    signs = frozenset() if _moving_sums(weight) else prover.signs(weight, box)
    if signs not in ({1}, {-1}):
        return None
    formula = min(signs) * (sums[0] + others / weight)
    fall = prover.factored(-_step(prover, formula, S.One), box)
    if _moving_sums(fall) or -1 in prover.sampled_signs(fall, box):
        return None
    limit = PointwiseExpander(prover, box).limit(formula)
    if limit is None or limit.is_infinite or not (at_the_end := prover.prove(limit, box)):
        return None
    proof = prover.prove(fall, box, is_strict and not prover.condition(limit, box, True))
    how = "telescoping (the difference of the sides falls to its limit as `N` grows)"
    return proof and joined([how], proof, at_the_end * (limit != 0))
