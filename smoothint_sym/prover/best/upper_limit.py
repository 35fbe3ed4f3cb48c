"""What a sequence comes close to for large N, from its expansion."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import constant_of, is_exact, sign_of
from smoothint_sym.asymptotics.dominance import leading_term
from smoothint_sym.asymptotics.expansion import Expansion, NoExpansion, Summand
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
from smoothint_sym.prover.eventual import Asymptote
from smoothint_sym.prover.form import Form
from smoothint_sym.prover.reasons import BITS
from smoothint_sym.prover.series_nodes import Series

_ORDERS = (2, 4, 7, 11, 17, 26)


class Limit(NamedTuple):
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


def upper_limit(sequence: Expression, piece: Piece, deadline: Deadline) -> Limit:
    """lim sup along an endless piece; UndecidedError if no expansion shows it."""
    with LOCK, deadline.enforced(), working_precision(BITS):
        for expansion in _expansions(Asymptote(sequence, piece.residue, piece.step, {})):
            if (found := _read_off(expansion)) is not None:
                return found
    raise UndecidedError("no expansion shows the limit for large N")


def _expansions(asymptote: Asymptote) -> Iterator[Expansion]:
    """Ever longer expansions, of the sequence as written and of its exact algebraic form."""
    for order in _ORDERS:
        for is_direct in (True, False):
            if (form := asymptote.direct if is_direct else asymptote.form) is None:
                continue
            whole = form.numerator if form.factor is None else form.numerator / form.factor
            try:
                found = asymptote.expansion(Form(whole, None, form.start), order)
            except NoExpansion:
                if is_direct and asymptote.form is not None:
                    continue
                raise
            if found is not None:
                yield found


def _read_off(expansion: Expansion) -> Limit | None:
    top = expansion.top_scale
    if top is None or top.trend < 0:
        return Limit(S.Zero)
    if top.trend > 0 and (leader := leading_term(expansion)) is not None:
        its_sign = sign_of(leader.coefficient)
        rest = expansion.without(top, FLAT).top_scale
        is_sharp = rest is None or top.compare(rest) > 0
        return Limit(its_sign * S.Infinity, leader if is_sharp else None) if its_sign else None
    terms = [term for term in expansion.terms if term.scale == top]
    if any(top.compare(scale) <= 0 for scale in expansion.errors):
        return None
    if not all(is_exact(term.coefficient) for term in terms):
        return None
    steady = constant_of(expansion.coefficient(top))
    waves = [term for term in terms if term.wave != FLAT]
    if not waves:
        return Limit(steady) if top == UNIT else None
    # For a rational θ ≠ 0, θ/π is irrational, so θN is dense modulo 2π along every class.
    turns = [term.wave.turn for term in waves]
    if len(set(map(by_value, turns))) > 1 or not any(map(_is_irrational, turns)):
        raise UndecidedError("the highest values that its waves reach together are not known")
    squares = sympy.Add(*(constant_of(term.coefficient) ** 2 for term in waves))
    crest = steady + constants.power(as_rational(squares), S.Half)
    if top == UNIT:
        return Limit(crest, by_wave=True)
    return Limit(sign(crest) * S.Infinity, by_wave=True) if sign(crest) else None


def _is_irrational(turn: Expr) -> bool:
    """Whether the turn is known to be irrational: p + q/π, or by SymPy, as √2 is."""
    rest = sympy.expand_mul(turn).as_coeff_Add()[1]
    return rest != 0 and bool((rest * sympy.pi).is_Rational or rest.is_irrational)
