"""What a sequence comes close to for large N, from its expansion."""

from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import constant_of
from smoothint_sym.asymptotics.expansion import Summand
from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact import constants
from smoothint_sym.exact.balls import LOCK, working_precision
from smoothint_sym.exact.equality import by_value
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Expression, Sinusoid
from smoothint_sym.prover.best.pieces import Piece
from smoothint_sym.prover.leading_part import LeadingPart, leading_parts
from smoothint_sym.prover.reasons import BITS
from smoothint_sym.prover.series_nodes import Series


class UpperLimit(NamedTuple):
    """The upper limit of a sequence, which may be ±∞."""

    value: Expr
    leader: Summand | None = None  # where it is infinite: what the sequence is asymptotic to
    by_wave: bool = False  # the sequence has no limit, but a wave brings it close again and again


def has_endless_wave(node: Expression) -> bool:
    """Whether it holds a wave without a period, such as sin(N)."""
    return any(
        has_endless_wave(part.family.formula)
        if isinstance(part, Series)
        else isinstance(part, Sinusoid) and part.wave.period is None
        for part in node.walk()
    )


def upper_limit(sequence: Expression, piece: Piece, deadline: Deadline) -> UpperLimit:
    """lim sup along an endless piece; UndecidedError if no expansion shows it."""
    with LOCK, deadline.enforced(), working_precision(BITS):
        parts = leading_parts(sequence, piece.residue, piece.step)
        return next(found for found in map(_read_off, parts) if found is not None)


def _read_off(part: LeadingPart) -> UpperLimit | None:
    if part.vanishes:
        return UpperLimit(S.Zero)
    top, terms = part.scale, part.terms
    if top != UNIT and part.least is not None:
        return UpperLimit(min(part.signs) * S.Infinity, terms[0] if len(terms) == 1 else None)
    if part.main is None:
        return None
    waves = [term for term in terms if term.wave != FLAT]
    if not waves:
        return UpperLimit(part.steady) if top == UNIT else None
    # For a rational θ ≠ 0, θ/π is irrational, so θN is dense modulo 2π along every class.
    turns = [term.wave.turn for term in waves]
    if len(set(map(by_value, turns))) > 1 or not any(map(_is_irrational, turns)):
        raise UndecidedError("the highest values that its waves reach together are not known")
    squares = sympy.Add(*(constant_of(term.coefficient) ** 2 for term in waves))
    crest = part.steady + constants.power(as_rational(squares), S.Half)
    if top == UNIT:
        return UpperLimit(crest, by_wave=True)
    return UpperLimit(sign(crest) * S.Infinity, by_wave=True) if sign(crest) else None


def _is_irrational(turn: Expr) -> bool:
    """Whether the turn is known to be irrational: p + q/π, or by SymPy, as √2 is."""
    rest = sympy.expand_mul(turn).as_coeff_Add()[1]
    return rest != 0 and bool((rest * sympy.pi).is_Rational or rest.is_irrational)
