"""A family's closed form, from those of its terms, checked before it is printed."""

from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import filterfalse

import sympy
from flint import arb
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.series.family import Family
from smoothint_sym.series.term import Term
from smoothint_sym.symbolic.complex_values import is_complex
from smoothint_sym.symbolic.conditions import compare
from smoothint_sym.symbolic.power.closed_forms import closed_form_of
from smoothint_sym.symbolic.recurrences import falls_by
from smoothint_sym.symbolic.rewriting import replaced, standard
from smoothint_sym.symbolic.special_values import real_value
from smoothint_sym.symbolic.symbols import N

_BITS = 192
_AGREED_BITS = 100
_CHECKED = (0, 3)  # steps beyond the empty sum


@dataclass(frozen=True)
class Closed:
    """S(N) = constant - remainder, for N >= start. What was not found is None."""

    constant: Expr | None = None
    remainder: Expr | None = None
    start: int = 0
    conditions: tuple[Boolean, ...] = ()


@lru_cache(maxsize=64)
def closed_form(family: Family) -> Closed:
    first = max(family.first_index, 1)
    if family.free_parameters:
        return _with_parameters(family, first)
    parts = [_checked(term, first) for term in family.terms]
    constants, remainders = [p.constant for p in parts], [p.remainder for p in parts]
    constant = None if None in constants else sympy.Add(*family.early_values, *constants)
    remainder = None if None in remainders else sympy.Add(*remainders)
    return Closed(constant, remainder, first - 1)


def _with_parameters(family: Family, first: int) -> Closed:
    """The remainder by induction. The term has checked the constant at sample values."""
    form = family.terms[0].closed_form
    now, before = form.remainder(N), form.remainder(N - 1)
    if len(family.terms) > 1 or form.constant is None or now is None or before is None:
        return Closed()
    if not falls_by(_tidied(now), _tidied(before), family.expression(N), first):
        return Closed()
    constant = sympy.Add(*family.early_values, _tidied(form.constant))
    conditions = tuple(
        compare(c.lhs, c.rel_op, c.rhs) if isinstance(c, sympy.Rel) else c for c in form.conditions
    )
    return Closed(constant, _tidied(now), first - 1, conditions)


def _checked(term: Term, first: int) -> Closed:
    """The remainder by induction and by value, and the constant by value."""
    form = closed_form_of(term, first)
    now, before = form.remainder(N), form.remainder(N - 1)
    remainder = None
    if now is not None and before is not None:
        now, before = _tidied(now), _tidied(before)
        places = (first - 1 + step for step in _CHECKED)
        is_right = all(_agrees(now, term, at) for at in places)
        remainder = now if is_right and falls_by(now, before, term.expression(N), first) else None
    proposals = [form.constant]
    if form.constant is None and remainder is not None:
        proposals = [form.remainder(S(first - 1)), replaced(remainder, {N: S(first - 1)})]
    constants = (_tidied(proposal) for proposal in proposals if proposal is not None)
    return Closed(next((c for c in constants if _agrees(c, term, first - 1)), None), remainder)


def _tidied(remainder: Expr) -> Expr:
    """With (-1)^N for (-1)^(N+k), N! for Γ(N + 1), and real factors outside Re and Im."""
    remainder, shorter = standard(remainder), {}
    for part in remainder.atoms(sympy.Pow, sympy.gamma):
        shift, moving = part.args[-1].as_coeff_Add()
        if shift.is_Integer and moving == N and part.is_Pow and part.base == -1:
            shorter[part] = (-1) ** (shift % 2) * part.base**N
        elif shift.is_Integer and (moving / N).is_Integer and moving != 0 and not part.is_Pow:
            shorter[part] = sympy.factorial(part.args[0] - 1, evaluate=False)
    remainder = replaced(remainder, shorter)
    calls = remainder.atoms(sympy.re, sympy.im)
    return remainder.xreplace({call: _factored_out(call) for call in calls if is_complex(call)})


def _factored_out(call: Expr) -> Expr:
    """Re(c·x) as c·Re(x) for a real c, and Re(i·x) as -Im(x)."""
    factors, part, front = list(sympy.Mul.make_args(call.args[0])), call.func, S.One
    if sympy.I in factors:
        factors.remove(sympy.I)
        part, front = (sympy.im, -front) if part is sympy.re else (sympy.re, front)
    inside = sympy.Mul(*filter(is_complex, factors))
    return sympy.Mul(front, *filterfalse(is_complex, factors), part(inside, evaluate=False))


def _agrees(formula: Expr, term: Term, at: int) -> bool:
    """Whether the formula gives the certified R(at), to about 30 digits."""
    with suppress(SmoothintError):
        value = real_value(formula, {N: S(at)})
        for bits in (_BITS, 4 * _BITS):
            with working_precision(_BITS):
                certified = term.remainder(at)
                size = abs(certified) + sum(abs(term.ball_at(at + j)) for j in (1, 2, 3))
            with working_precision(bits):
                if abs(value.enclose() - certified) <= size * arb((1, -_AGREED_BITS)):
                    return True
    return False
