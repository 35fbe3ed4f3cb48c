"""SymPy's ``hyperexpand`` for series beyond the classical ones, and the proof of its answer."""

from functools import partial

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym import algebra
from smoothint_sym.series.closed_forms.conditions import known, signed_root
from smoothint_sym.series.closed_forms.convergence import converges_if
from smoothint_sym.series.closed_forms.parts import moved, value_at
from smoothint_sym.series.closed_forms.products import INDEX, Product
from smoothint_sym.series.closed_forms.step_limit import attempted

_MAX_PARAMETERS = 5  # above and below together
_MAX_WITH_SYMBOLS = 3
_MAX_PARAMETER = 12
_UNWANTED = (sympy.hyper, sympy.exp_polar, sympy.I, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)


def proposed_sum(
    product: Product, z: Expr, gammas: dict[Expr, int], first: int
) -> tuple[Expr | None, tuple[Boolean, ...]]:
    """The total of weight·zⁿ·Π (h)ₙ^k, if SymPy finds one, and its conditions.

    With parameters it is proved here. With numbers alone the caller holds it against the sum.
    """
    shifts = [(factor - INDEX, int(k)) for factor, k in product.polynomials.items()]
    if any(h.has(INDEX) for h, _ in shifts) or converges_if(product) in (None, S.false):
        return None, ()
    # From 0 on, a factor n! leaves one parameter fewer, and SymPy knows those series best.
    start = max([0, *(1 - h.p for h, _ in shifts if h.is_Integer)])
    above = [S.One, *(start + h + int(k > 0) for h, k in shifts for _ in range(abs(k)))]
    below = [start + h + int(k < 0) for h, k in shifts for _ in range(abs(k))]
    above += [start + h for h, k in gammas.items() for _ in range(k)]
    below += [start + h for h, k in gammas.items() for _ in range(-k)]
    series = sympy.hyper(above, below, z)
    conditions: tuple[Boolean, ...] = ()
    if not _is_small([*series.ap, *series.bq]):
        return None, ()
    if product.term.free_symbols == {INDEX}:
        found = _expanded(series)
    elif known(z**2, "==", 1) and len(above) > len(below):
        found = None  # a differential equation says nothing of its singular point
    else:
        side, root, is_real = signed_root(z, 2)
        size = sympy.Dummy(positive=True)
        found = _expanded(general := sympy.hyper(above, below, side * size))
        if found is None or not attempted(partial(is_sum_of, found, general, size)):
            return None, ()
        if any(x.base == size and not x.exp.is_Integer for x in found.atoms(sympy.Pow)):
            conditions = (is_real,)
        found = found.xreplace({size: side * z}) if not conditions else _by_root(found, size, root)
    total = None if found is None else found * value_at(product.term, start)
    return moved(total, start, first, lambda n: value_at(product.term, n)), conditions


def _by_root(formula: Expr, square: Expr, root: Expr) -> Expr:
    """The formula is even in the root, as a series in its square is, so either sign will do."""
    positive = sympy.Dummy(positive=True)
    return formula.xreplace({square: positive**2}).xreplace({positive: root})


def _is_small(parameters: list[Expr]) -> bool:
    most = _MAX_WITH_SYMBOLS if any(a.free_symbols for a in parameters) else _MAX_PARAMETERS
    return len(parameters) <= most and all(
        (a.is_Rational or a.free_symbols)
        and max(abs(q := a.as_coeff_Add()[0]), q.q) <= _MAX_PARAMETER
        for a in parameters
    )


def _expanded(series: Expr) -> Expr | None:
    found = attempted(lambda: sympy.hyperexpand(series))
    if found is not None and found.has(sympy.I) and not found.free_symbols:
        plain = found.replace(sympy.exp_polar, sympy.exp)
        found = (
            None
            if found.has(sympy.hyper)
            else attempted(lambda: sympy.re(sympy.expand_complex(plain)))
        )
    return None if found is None or found.has(*_UNWANTED, sympy.Piecewise) else found


def is_sum_of(formula: Expr, series: sympy.hyper, x: Expr) -> bool:
    """Whether a function of x > 0 is the pFq, whose argument is a multiple of x.

    It has to solve the pFq's differential equation, and to begin with the same power series as
    far as the equation leaves a coefficient free.
    """

    def applied(shifts: list[Expr]) -> Expr:
        value = formula
        for shift in shifts:
            value = x * value.diff(x) + shift * value
        return value

    left = applied([S.Zero, *(b - 1 for b in series.bq)])
    if not algebra.normal_form(left - series.argument * applied(list(series.ap))).is_zero:
        return False
    count = int(max([0, *(1 - b for b in series.bq if b.is_Rational)])) + 1
    slope, wanted, coefficient = series.argument / x, S.Zero, S.One
    for n in range(count):
        wanted += coefficient * x**n
        above, below = (sympy.Mul(*(a + n for a in side)) for side in (series.ap, series.bq))
        coefficient *= slope * above / (below * (n + 1))
    head = sympy.series(formula, x, 0, count).removeO()
    return head.is_polynomial(x) and algebra.normal_form(head - wanted).is_zero
