"""A closed form in its shortest shape, with its conditions and its values where those fail."""

from collections.abc import Callable, Iterator

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.series.closed_forms.conditions import solved
from smoothint_sym.series.closed_forms.identities import Identity, Sums
from smoothint_sym.series.closed_forms.induction import is_complex
from smoothint_sym.series.closed_forms.parts import value_at
from smoothint_sym.series.closed_forms.products import INDEX, products_of
from smoothint_sym.series.closed_forms.redundancy import merged
from smoothint_sym.series.closed_forms.restrictions import restrictions
from smoothint_sym.series.closed_forms.rewriting import standard
from smoothint_sym.series.closed_forms.shapes import plain_powers
from smoothint_sym.series.closed_forms.shortest import shortest
from smoothint_sym.series.closed_forms.telescoping import is_zero

Quantity = Callable[[Sums], Identity | None]

_MAX_CASES = 3  # more would be longer than the formula
_FIRST_TERMS = 8  # that may be left when the ratio of a power series is zero
_TAILS = (sympy.lerchphi, sympy.hyper, sympy.polygamma, sympy.zeta, sympy.loggamma, sympy.polylog)
_FACTORIALS = (sympy.factorial, sympy.gamma, sympy.binomial, sympy.RisingFactorial)


def shortened(formula: Expr, start: int) -> Expr:
    """The shortest shape of a formula that has its values at every whole ``INDEX`` >= start."""
    formula = standard(formula)
    small = (f for f in formula.atoms(sympy.polygamma) if f.args[1] in (1, 2, S.Half))
    formula = formula.xreplace({call: call.doit() for call in small})
    tails = [] if formula.has(sympy.harmonic) else formula.atoms(*_TAILS)
    if formula.free_symbols - {INDEX} and not is_complex(formula):  # ψ may become H
        tails = [call for call in tails if call.func is not sympy.polygamma]
    if tails := [call for call in tails if call.has(INDEX)]:  # it reads as a total less a tail
        terms = sympy.Add.make_args(formula)
        plain = sympy.Add(*(term for term in terms if term.has(INDEX) and not term.has(*tails)))
        return plain_powers(formula - plain) + shortened(plain, start)

    def is_valid(other: Expr) -> bool:
        if S.false in restrictions(other, start):
            return False
        if not other.has(INDEX) or other.atoms(*_FACTORIALS) <= formula.atoms(*_FACTORIALS):
            return True
        with suppress_undecided(SmoothintError):  # a moved binomial may differ at the first N
            gaps = (value_at(other, n) - value_at(formula, n) for n in (start, start + 1))
            return all(is_zero(sympy.expand_func(gap)) for gap in gaps)
        return False

    return shortest(formula, is_valid)


def finished(found: Identity, start: int) -> Identity | None:
    """Shortened, and with the conditions that its shape needs. None if they cannot all hold."""
    value = shortened(found.value, start)
    conditions = merged([*found.conditions, *restrictions(value, start)])
    return None if S.false in conditions else Identity(value, conditions)


def with_cases(found: Identity, sums: Sums, quantity: Quantity, start: int) -> Identity:
    """With the values of the same quantity at the points that the conditions leave out."""
    cases: dict[Boolean, Expr] = {}
    if sum(isinstance(condition, sympy.Ne) for condition in found.conditions) > _MAX_CASES:
        return found
    for condition in found.conditions:
        for part in sympy.And.make_args(condition):
            with suppress_undecided(SmoothintError):
                cases |= dict(_cases(part, sums, quantity, start))
    return found._replace(cases=tuple(cases.items()))


def _cases(
    condition: Boolean, sums: Sums, quantity: Quantity, start: int
) -> Iterator[tuple[Boolean, Expr]]:
    if not isinstance(condition, sympy.Rel) or condition.has(INDEX):
        return
    if isinstance(condition.lhs, sympy.sin | sympy.cos) and condition.rhs == 0:
        yield from _at_zeros_of_wave(condition.lhs, sums, quantity, start)
        return
    for x, point in _edges(condition):
        is_alone = sums.term.free_symbols <= {x, INDEX}
        is_asked = condition.rel_op == "!=" or (condition.rel_op in "<>" and is_alone)
        if is_asked and (found := _at(x, point, sums, quantity, start)):
            yield sympy.And(sympy.Eq(x, point, evaluate=False), *found.conditions), found.value
        if point == 0 and condition.rel_op != "!=" and _is_under_a_root(x, sums):
            yield from _mirrored(x, sums, quantity, start)


def _edges(condition: sympy.Rel) -> Iterator[tuple[Expr, Expr]]:
    """Each parameter and value at which the two sides of a simple condition are equal."""
    left, right = condition.args if condition.lhs.free_symbols else condition.args[::-1]
    sides = (left.args[0], -left.args[0]) if isinstance(left, sympy.Abs) else (left,)
    for side in sides:
        for x in sympy.ordered(side.free_symbols):
            if (slope := (side - right).diff(x)).is_Rational and slope != 0:
                yield x, sympy.expand(x - (side - right) / slope)
                break


def _at(x: Expr, point: Expr, sums: Sums, quantity: Quantity, start: int) -> Identity | None:
    # SymPy gives binomial(-1, n) no value, so such a binomial is written by its product.
    tops = ((call, call.args[0].subs(x, point)) for call in sums.term.atoms(sympy.binomial))
    negative = {
        call: (-1) ** (k := call.args[1]) * sympy.rf(-top, k) / sympy.factorial(k)
        for call, top in tops
        if top.is_Integer and top < 0
    }
    products = products_of(sums.term.xreplace(negative))
    vanishing = [p for p in products if p.ratio.subs(x, point) == 0]
    term = sympy.Add(*(p.term for p in products if p not in vanishing)).subs(x, point)
    # Of a power series at 0 only first terms are left. They count if no N comes before them.
    series = sympy.Add(*(p.term for p in vanishing))
    indices = range(sums.first, sums.first + _FIRST_TERMS * bool(vanishing))
    left = {n: sympy.expand_mul(value_at(series, n)).subs(x, point) for n in indices}
    head = sympy.Add(*left.values())
    is_total = quantity is Sums.total
    if any(value != 0 and n > (indices[-2] if is_total else start) for n, value in left.items()):
        return None
    if sympy.Tuple(term, head).has(sympy.zoo, sympy.nan):
        return None
    with suppress_undecided(SmoothintError):
        if (found := quantity(Sums(term, sums.first))) is not None:
            value = found.value + (0 if quantity is Sums.tail else head)
            return finished(found._replace(value=value), start)
    return None


def _is_under_a_root(x: Expr, sums: Sums) -> bool:
    """Whether only the formula, and not the term, asks for a sign of x."""
    is_ratio = any(product.ratio.has(x) for product in products_of(sums.term))
    return is_ratio and not any(condition.has(x) for condition in sums.domain)


def _mirrored(
    x: Expr, sums: Sums, quantity: Quantity, start: int
) -> Iterator[tuple[Boolean, Expr]]:
    """The formula for the other sign of x, such as cos √-x beside cosh √x."""
    found = quantity(Sums(sums.term.xreplace({x: -x}), sums.first))
    if found is None or not any(
        x.exp.q > 1 for x in found.value.atoms(sympy.Pow) if x.exp.is_Rational
    ):
        return
    needed = [*found.conditions, *restrictions(found.value, start), x > 0]
    turned = [
        solved(sympy.expand(part.lhs - part.rhs), part.rel_op)
        if isinstance(part, sympy.Rel)
        else part
        for condition in needed
        for part in sympy.And.make_args(condition.xreplace({x: -x}))
    ]
    if S.false not in (conditions := merged(turned)):
        yield sympy.And(*conditions), shortened(found.value, start).xreplace({x: -x})


def _at_zeros_of_wave(
    wave: Expr, sums: Sums, quantity: Quantity, start: int
) -> Iterator[tuple[Boolean, Expr]]:
    """The value where sin(kx) or cos(kx) is zero, if it is the same at all those x."""
    x, *others = wave.free_symbols
    if others or not (slope := wave.args[0] / x).is_Rational:
        return
    step = sympy.pi / slope
    if not is_zero(sums.term.xreplace({x: x + 2 * step}) - sums.term):
        return
    zero = S.Zero if isinstance(wave, sympy.sin) else step / 2
    whole = sympy.Dummy(integer=True)
    terms = (sums.term.xreplace({x: at, INDEX: whole}) for at in (zero, zero + step))
    one, other = (sympy.expand(term).xreplace({whole: INDEX}) for term in terms)
    if is_zero(one - other) and (found := _at(x, zero, Sums(one, sums.first), quantity, start)):
        yield sympy.And(sympy.Eq(wave, 0, evaluate=False), *found.conditions), found.value
