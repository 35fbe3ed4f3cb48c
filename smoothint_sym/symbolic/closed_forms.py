"""A family's closed forms. Without parameters they are also held against the certified sums."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import filterfalse

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import working_precision
from smoothint_sym.series.closed_forms import families
from smoothint_sym.series.closed_forms.identities import Identity, Sums
from smoothint_sym.series.closed_forms.induction import falls_by, is_complex
from smoothint_sym.series.closed_forms.monomials import closed_form_of
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.series.closed_forms.rewriting import replaced, standard
from smoothint_sym.series.closed_forms.special_cases import Quantity, shortened
from smoothint_sym.series.family import Family, monomials_of
from smoothint_sym.series.term import Term
from smoothint_sym.symbolic.special_values import real_value

_BITS = 192
_AGREED_BITS = 100
_CHECKED = (0, 3)  # steps beyond the empty sum


@dataclass(frozen=True)
class Closed:
    """S(N) = constant - remainder, with ``INDEX`` for N. What was not found is None."""

    constant: Expr | None = None
    remainder: Expr | None = None


@lru_cache(maxsize=256)
def identity(family: Family, quantity: Quantity, is_sought: bool) -> Identity | None:
    """A quantity of ``Sums`` in its shortest shape. Only c·zⁿ/nˢ has one that is not sought."""
    has_formula = monomials_of(family) is not None
    if not (has_formula or is_sought):
        return None
    if family.free_parameters or (has_formula and quantity is not Sums.constant):
        found = families.identity_of(family, quantity)
        return found and found._replace(value=_tidied(found.value))
    constant, remainder = (closed := _closed_form(family)).constant, closed.remainder
    value = remainder if quantity is Sums.tail else constant
    if quantity is Sums.partial_sum:
        value = None if constant is None or remainder is None else constant - remainder
    return None if value is None else Identity(shortened(value, families.least_index(family)))


@lru_cache(maxsize=64)
def _closed_form(family: Family) -> Closed:
    parts = [_checked(term, max(family.first_index, 1)) for term in family.terms]
    constants, remainders = [p.constant for p in parts], [p.remainder for p in parts]
    constant = None if None in constants else sympy.Add(*family.early_values, *constants)
    return Closed(constant, None if None in remainders else sympy.Add(*remainders))


def _checked(term: Term, first: int) -> Closed:
    """The remainder by induction and by value, and the constant by value."""
    form = closed_form_of(term, first)
    now, before = form.remainder(INDEX), form.remainder(INDEX - 1)
    remainder = None
    if now is not None and before is not None:
        now, before = _tidied(now), _tidied(before)
        places = (first - 1 + step for step in _CHECKED)
        is_right = all(_agrees(now, term, at) for at in places)
        remainder = (
            now
            if is_right and falls_by(now, before, term.expression(INDEX), first, INDEX)
            else None
        )
    proposals = [form.constant]
    if form.constant is None and remainder is not None:
        proposals = [form.remainder(S(first - 1)), replaced(remainder, {INDEX: S(first - 1)})]
    constants = (_tidied(proposal) for proposal in proposals if proposal is not None)
    return Closed(next((c for c in constants if _agrees(c, term, first - 1)), None), remainder)


def _tidied(remainder: Expr) -> Expr:
    """With (-1)^N for (-1)^(N+k), N! for Γ(N + 1), and real factors outside Re and Im."""
    remainder, shorter = standard(remainder), {}
    for part in remainder.atoms(sympy.Pow, sympy.gamma):
        shift, moving = part.args[-1].as_coeff_Add()
        if shift.is_Integer and moving == INDEX and part.is_Pow and part.base == -1:
            shorter[part] = (-1) ** (shift % 2) * part.base**INDEX
        elif shift.is_Integer and (moving / INDEX).is_Integer and moving != 0 and not part.is_Pow:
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
    with suppress_undecided(SmoothintError):
        value = real_value(formula, {INDEX: S(at)})
        for bits in (_BITS, 4 * _BITS):
            with working_precision(_BITS):
                certified = term.remainder(at)
                size = abs(certified) + sum(abs(term.ball_at(at + j)) for j in (1, 2, 3))
            with working_precision(bits):
                if abs(value.enclose() - certified) <= size * arb((1, -_AGREED_BITS)):
                    return True
    return False
