"""The closed form of a term without parameters, and its check against the certified sum."""

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.balls import LOCK, ball, working_precision
from smoothint_sym.exact.zero import simplified
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.substitution import Substitution, as_tree
from smoothint_sym.series.closed_forms.constant_terms import constant_term
from smoothint_sym.series.closed_forms.derivation import derive
from smoothint_sym.series.closed_forms.parts import NoClosedForm, value_at
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.series.closed_forms.shapes import length
from smoothint_sym.series.closed_forms.telescoping import shifted
from smoothint_sym.series.term import ClosedForm, Term

_BITS = 127
_AGREED_BITS = 100
_MAX_TIDIED_LENGTH = 300


def derived(tree: Expression, first: int, starts_at_zero: bool) -> ClosedForm:
    """R(first - 1) is 0 if it ``starts_at_zero``; else R's expansion has no constant term.

    A telescoping form is proved by induction. Any other is still to be ``checked``.
    """
    with LOCK, suppress_undecided(SmoothintError):
        return _proposed(tree.symbolic(INDEX), first, starts_at_zero)
    return ClosedForm(first, S.Zero if starts_at_zero else None)


def checked(found: ClosedForm, term: Term) -> ClosedForm:
    """The closed form, unless its constant cannot be shown to match the certified sum."""
    with suppress_undecided(SmoothintError):
        if found.constant is None or _agrees(term, found.first, found.constant):
            return found
    return ClosedForm(found.first)


def _proposed(term: Expr, first: int, starts_at_zero: bool) -> ClosedForm:
    whole, rest = derive(term, first)
    start, later = value_at(whole, first), shifted(whole, 1)
    if starts_at_zero and rest:
        raise NoClosedForm
    c = start if starts_at_zero else _exact(constant_term(whole).value)
    if rest is None:
        tree = as_tree(later - c, INDEX)
        return ClosedForm(first, _short(start - c), lambda n: value_at(later, n) - c, tree)
    constant = None
    with suppress_undecided(SmoothintError):  # a function whose values cannot be enclosed
        constant = None if rest.constant is None else _exact(rest.constant)

    def remainder(n: Expr) -> Expr | None:
        found = rest.remainder(n)
        return None if found is None else found + value_at(later, n) - c

    return ClosedForm(first, None if constant is None else _short(constant + start - c), remainder)


def _exact(constant: Expr) -> Expr:
    """With the package's own special values. Elementary functions stay as they are written."""
    calls = (f for f in constant.atoms(sympy.Function) if ".elementary." not in type(f).__module__)
    return constant.xreplace({call: Substitution({})(call) for call in calls})


def _short(constant: Expr) -> Expr:
    if length(constant) > _MAX_TIDIED_LENGTH:
        return constant
    return min(sympy.expand_mul(constant), constant, simplified(constant), key=length)


def _agrees(term: Term, first: int, constant: Expr) -> bool:
    for bits in (_BITS, 4 * _BITS, 32 * _BITS):  # more are needed where large parts cancel
        with working_precision(bits):
            certified = term.remainder(first - 1)
            gap = ball(constant) - certified
            if not gap.contains(0):
                return False
            size = (
                sum((abs(term.ball_at(first + j)) for j in range(3)), arb(0))
                if constant == 0
                else certified
            )
            if gap.is_zero() or abs(gap) < abs(size) * arb((1, -_AGREED_BITS)):
                return True
    return False
