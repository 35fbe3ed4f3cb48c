"""Why a series diverges, and where its sums go."""

from contextlib import suppress
from functools import cmp_to_key

import sympy

from smoothint_sym.asymptotics.coefficients import is_exact, sign_of
from smoothint_sym.asymptotics.expansion import Expansion, Summand
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.summation import antidifference_scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.residue_classes import class_step, leading_expansion
from smoothint_sym.errors import UndecidedError, quoted
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import plain
from smoothint_sym.language.expression import Expression
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.reasons import EventualSign
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family

_DIRECTION_SECONDS = 2  # the direction only adds to an answer that is known already


def divergence_reason(family: Family) -> str:
    """The part that drives a divergent series, and the infinity it tends to if that is proved."""
    limit = ""
    with suppress(UndecidedError), LOCK:
        limit = {1: "`S(N) → +∞`. ", -1: "`S(N) → -∞`. ", 0: ""}[_direction(family)]
    terms = leading_expansion(family.formula, family.first_index)
    if (part := _driving_part(terms)) is None:
        return f"{limit}The series diverges."
    with LOCK:
        shown = quoted(plain(part.expression(sympy.Symbol("n"))))
    cause = f"the part {shown} in the expansion of `a_n`" if terms.errors else f"its term {shown}"
    return f"{limit}The series diverges, because of {cause}."


def _driving_part(terms: Expansion) -> Summand | None:
    """The part whose own sums are the largest, if it is known exactly."""

    def order(one: Summand, other: Summand) -> int:
        by_sums = _sum_scale(one).compare(_sum_scale(other))
        return by_sums or (one.wave == FLAT) - (other.wave == FLAT)

    part = max(terms.terms, key=cmp_to_key(order), default=None)
    if part is None or not (is_exact(part.coefficient) and sign_of(part.coefficient)):
        return None
    is_hidden = any(order(Summand(1, scale), part) >= 0 for scale in terms.errors)
    return None if is_hidden or _sum_scale(part).trend < 0 else part


def _sum_scale(part: Summand) -> Scale:
    """The size of the part's partial sums, up to a constant. It only ranks the parts."""
    is_slow = part.wave == FLAT and part.scale.rate == UNIT
    return antidifference_scale(part.scale) if is_slow else part.scale


def _direction(family: Family) -> int:
    """The sign of the infinity that the sums of a divergent series tend to, or 0 for none."""
    with suppress(UndecidedError), time_budget(_DIRECTION_SECONDS):
        signs = {found.sign for found in _in_the_end(family, Series("a", family))} - {0}
        if len(signs) == 1:  # the sums are monotone in the end
            return signs.pop()
    with time_budget(_DIRECTION_SECONDS):
        sums = _in_the_end(family, Series("S", family))
    signs = {found.sign for found in sums}
    grows = all(found.leader is not None and found.leader.trend > 0 for found in sums)
    return signs.pop() if grows and len(signs) == 1 else 0


def _in_the_end(family: Family, sequence: Expression) -> list[EventualSign]:
    step = class_step(family)
    return [Asymptote(sequence, residue, step, {}).eventually(1) for residue in range(step)]
