"""Recognising a sum of terms zⁿ·P(n)/Q(n) and c·zⁿ/(n + h)^s, one for each z."""

from functools import cmp_to_key

from sympy import S

from smoothint_sym import limits
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.expression import Expression
from smoothint_sym.series.algebra.form import Kind, Shape
from smoothint_sym.series.algebra.fraction import RationalFunction
from smoothint_sym.series.algebra.polynomial import INDEX, Unsuited
from smoothint_sym.series.algebra.reading import read
from smoothint_sym.series.general.domain import require_defined
from smoothint_sym.series.power.term import PowerTerm, normal_form
from smoothint_sym.series.rational.shifted import ShiftedTerm
from smoothint_sym.series.rational.term import RationalTerm
from smoothint_sym.series.term import Term


def rational_terms(tree: Expression, first: int) -> tuple[Term, ...] | None:
    """The terms, the fastest to decay first; None if the expression is of another kind."""
    if (reading := read(tree, first)) is None:
        return None
    try:
        shapes = sorted(reading.form.parts, key=cmp_to_key(_compare))
        terms = tuple(t for s in shapes for t in _terms(s, reading.form.parts[s], first))
        has_pole = bool(reading.form.poles_from(first))
    except TimeLimitError:
        raise
    except UndecidedError:
        return None
    for n in reading.doubtful:
        require_defined(tree, n, n)
    return None if has_pole or len(terms) > limits.MAX_TERMS else terms


def _compare(left: Shape, right: Shape) -> int:
    order = sign(left.ratio - right.ratio) or sign(left.wave.turn - right.wave.turn)
    if order == 0:  # terms with one z could cancel, so their convergence is a joint question
        raise Unsuited
    return order


def _terms(shape: Shape, function: RationalFunction, first: int) -> tuple[Term, ...]:
    z = shape.z
    if z is None or len(shape.powers) > 1:
        raise Unsuited
    atom, root = next(iter(shape.powers), (None, S.Zero))
    if atom is not None and (atom.kind != Kind.ROOT or atom.of.degree > 1):
        raise Unsuited
    if {*function.factors, atom.of if atom else INDEX} == {INDEX}:
        top, s = function.top.coefficients, function.bottom.degree - root
        if atom or sum(c != 0 for c in top) <= limits.MAX_TERMS or not function.factors:
            return normal_form(PowerTerm(c, z, s - k) for k, c in enumerate(top))
    if atom is None:
        return (RationalTerm(shape, function, first),)
    if function.powers.keys() - {atom.of} or atom.of.sign_from(first) <= 0:
        raise Unsuited
    power = PowerTerm(function.top.lead, z, -root - function.degree)
    return (ShiftedTerm(power, atom.of[0], first),)
