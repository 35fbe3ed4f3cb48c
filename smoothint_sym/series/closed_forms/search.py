"""Finding the closed form of a term, and checking it against the certified sum."""

from collections.abc import Callable, Iterator

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import constant_of, is_exact
from smoothint_sym.asymptotics.expansion import TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import UNIT
from smoothint_sym.errors import SmoothintError, TimeLimitError
from smoothint_sym.exact.balls import LOCK, ball, working_precision
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.series.algebra.form import Form, Kind, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.algebra.polynomial import Unsuited, length, tidy
from smoothint_sym.series.algebra.reading import read
from smoothint_sym.series.closed_forms import hypergeometric, roots
from smoothint_sym.series.closed_forms.differences import typed_antidifference
from smoothint_sym.series.closed_forms.gosper import gosper
from smoothint_sym.series.closed_forms.harmonic import harmonic_constant
from smoothint_sym.series.closed_forms.parts import combination
from smoothint_sym.series.closed_forms.powers import power_sum
from smoothint_sym.series.closed_forms.telescoping import MAX_STEPS, Split, split
from smoothint_sym.series.term import ClosedForm, Term

_BITS = 127
_AGREED_BITS = 100
_MAX_TIDIED_PARTS = 300
_ORDERS = (2, 4, 8, 16, 32)


def derived(tree: Expression, first: int, starts_at_zero: bool) -> ClosedForm:
    """R(first - 1) is 0 if it ``starts_at_zero``; else R's expansion has no constant term.

    A telescoping form is proved here by induction. Any other is still to be ``checked``.
    """
    with LOCK:
        try:
            return _proposed(tree, first, starts_at_zero)
        except TimeLimitError:
            raise
        except SmoothintError:
            return ClosedForm(first, S.Zero if starts_at_zero else None)


def checked(found: ClosedForm, term: Term) -> ClosedForm:
    """The closed form, unless its constant cannot be shown to match the certified sum."""
    try:
        if found.constant is None or _agrees(term, found.first, found.constant):
            return found
    except TimeLimitError:
        raise
    except SmoothintError:
        pass
    return ClosedForm(found.first)


def _proposed(tree: Expression, first: int, starts_at_zero: bool) -> ClosedForm:
    reading = read(tree, first)
    if reading is None or reading.form.poles_from(first):
        if (typed := typed_antidifference(tree)) is None:
            if starts_at_zero:
                raise Unsuited
            constant = harmonic_constant(tree, first, lambda x: derived(x, first, False).constant)
            return ClosedForm(first, None if constant is None else _short(constant))
        later = typed.reindexed(1, 1)
        return _telescoped(later, later, first, starts_at_zero)
    form = reading.form
    whole, rest = _split(form, first)
    if whole and (form - whole.difference() - sum(rest, Form()) or whole.poles_from(first)):
        raise Unsuited  # the step of the induction fails
    found = _telescoped(whole.shifted(1).tree, _level(whole.shifted(1)), first, starts_at_zero)
    if (written := _as_typed(whole, form, tree, first)) is not None:
        c = whole.tree.exact_at(first) - found.constant
        found = found._replace(remainder=lambda n: written(n) - tidy(c))
    if not rest:
        return found
    if starts_at_zero:
        raise Unsuited
    parts = (part for piece in rest for shape, f in piece for part in _summed(shape, f, first))
    found = combination(first, [(S.One, found), *parts])
    return found if found.constant is None else found._replace(constant=_short(found.constant))


def _split(form: Form, first: int) -> Split:
    whole, pieces = split(form)
    if len(form) == 1 and pieces:
        ((shape, function),) = form
        is_spread = len(function.factors) > MAX_STEPS  # too many poles to be moved together
        if is_spread and shape.z and not shape.powers and (found := gosper(shape, function)):
            return Split(found[0], [])
    rest: list[Form] = []
    for piece in pieces:
        ((shape, function),) = piece
        if _is_hypergeometric(shape):
            more, left = hypergeometric.reduced(shape, function, first)
            whole, rest = whole + more, rest + left
        else:
            rest.append(piece)
    return Split(whole, rest)


def _is_hypergeometric(shape: Shape) -> bool:
    return shape.z is not None and len(shape.gammas) == len(shape.powers) > 0


def _as_typed(
    whole: Form, form: Form, tree: Expression, first: int
) -> Callable[[Expr], Expr] | None:
    """G(N + 1) as a multiple of the next term, which keeps its factorials as they were typed."""
    if len(whole) == len(form) == 1:
        (shape, function), (own_shape, own) = *whole, *form
        if shape == own_shape and shape.gammas:
            factor = function * own.inverse()
            if not factor.poles_from(first):
                return lambda n: factor.shifted(1).tree.symbolic(n) * tree.symbolic(n + 1)
    return None


def _level(whole: Form) -> Expression:
    """The part of a form that may have a constant term."""
    parts = []
    for shape, function in whole:
        if shape == Shape():
            quotient = function.top // function.bottom
            parts.append((shape, RationalFunction.constant(quotient[0])))
        elif shape.ratio == 1 and shape.wave == Shape().wave:
            parts.append((shape, function))
    return Form(parts).tree


def _telescoped(
    whole: Expression, level: Expression, first: int, starts_at_zero: bool
) -> ClosedForm:
    """R(N) = whole(N) - c, where ``level`` has the same constant term as ``whole``."""
    start = whole.exact_at(first - 1)
    c = start if starts_at_zero else _constant_term(level)
    tree = whole + Constant(-c)
    return ClosedForm(first, _short(start - c), tree.symbolic, tree)


def _constant_term(tree: Expression) -> Expr:
    for order in _ORDERS:
        with working_precision(_BITS + 1):
            try:
                found = tree.expansion(Truncation(order))
            except TooCoarse:
                continue
            if all(scale.trend < 0 for scale in found.errors):
                if is_exact(c := found.coefficient(UNIT)):
                    return constant_of(c)
                break
    raise Unsuited


def _summed(
    shape: Shape, function: RationalFunction, first: int
) -> Iterator[tuple[Expr, ClosedForm]]:
    """One part that does not telescope, as multiples of known sums."""
    signs, factors = Shape(shape.ratio, shape.wave), {atom.of for atom, _ in shape.powers}
    if not shape.powers:
        ((factor, k),) = function.factors.items()
        yield S.One, roots.fraction_sum(signs, function.top, factor, k, first)
        return
    if _is_hypergeometric(shape):
        yield S.One, hypergeometric.hypergeometric_sum(shape, function, first)
        return
    factor, *others = factors | function.factors.keys()
    if others or shape.gammas:
        raise Unsuited
    exponents = {atom.kind: k for atom, k in shape.powers}
    root, logs = exponents.get(Kind.ROOT, S.Zero), int(exponents.get(Kind.LOG, 0))
    if factor.degree > 1:
        if (signs, root, logs, function.top.degree, function.degree) != (Shape(), 0, 1, 0, 0):
            raise Unsuited
        yield function.top.lead, roots.logarithm_sum(factor, first)
        return
    # The term vanishes where n + h does, and the known sums begin after that.
    start = first + (factor.sign_from(first) == 0)
    top, power = function.top, root - function.bottom.degree
    while top:
        top, digit = divmod(top, factor)
        if digit:
            yield digit[0], power_sum(signs, logs, -power, factor[0], start)
        power += 1


def _short(constant: Expr) -> Expr:
    if length(constant) > _MAX_TIDIED_PARTS:
        return constant
    return min(tidy(constant), sympy.expand_mul(constant), key=length)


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
