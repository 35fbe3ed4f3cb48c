"""The constant that is sought, as a node of the expression tree."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from flint import arb
from sympy import Expr, S

from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.language import arithmetic
from smoothint_sym.language.calls import Defined
from smoothint_sym.language.expression import Constant, Expression, Power, Product, Span, Sum

ZERO, ONE = Constant(S.Zero), Constant(S.One)


@dataclass(frozen=True, eq=False)
class Unknown(Expression):
    """The constant to find. It is no Constant, so the reader folds nothing around it."""

    name: str

    def symbolic(self, n: Expr) -> Expr:
        return sympy.Symbol(self.name)

    def at(self, n: int) -> Real:
        raise self._misplaced()

    def over(self, span: Span) -> arb:
        raise self._misplaced()

    def _expand(self, truncation: Truncation) -> Expansion:
        raise self._misplaced()

    def _misplaced(self) -> SmoothintError:
        return SmoothintError(f"{self.name} cannot be found inside a limit, a sum or an index")


def holds_unknown(node: Expression) -> bool:
    return any(isinstance(part, Unknown) for part in node.walk())


def known_parts(node: Expression) -> Iterator[Expression]:
    """The largest parts without the unknown."""
    if not holds_unknown(node):
        yield node
        return
    for child in node.children:
        yield from known_parts(child)


class AffineParts(NamedTuple):
    """slope·core + offset, where only ``core`` holds the unknown."""

    slope: Expression
    core: Expression
    offset: Expression
    divisors: tuple[Expression, ...] = ()  # the form holds where none of these is zero


def linear_form(node: Expression) -> AffineParts | None:
    """Sums and products multiplied out; None if the unknown is in two different cores."""
    if isinstance(node, Defined):
        return linear_form(node.body)
    if isinstance(node, Power) and node.exponent == 1:
        return linear_form(node.base)
    if not isinstance(node, Sum | Product):
        return AffineParts(ONE, node, ZERO)
    known = [part for part in node.parts if not holds_unknown(part)]
    found = [linear_form(part) for part in node.parts if holds_unknown(part)]
    forms = [form for form in found if form is not None]
    if len(forms) < len(found):
        return None
    if isinstance(node, Product) and len(forms) == 2:
        forms = [*filter(None, [_quotient(*forms) or _quotient(*forms[::-1])])]
    if len({form.core for form in forms}) != 1:
        return None
    divisors = tuple(divisor for form in forms for divisor in form.divisors)
    if isinstance(node, Sum):
        slopes, offsets = (form.slope for form in forms), (form.offset for form in forms)
        return AffineParts(added(*slopes), forms[0].core, added(*known, *offsets), divisors)
    if len(forms) > 1:
        return None
    slope, core, offset, _ = forms[0]
    return AffineParts(multiplied(slope, *known), core, multiplied(offset, *known), divisors)


def _quotient(top: AffineParts, other: AffineParts) -> AffineParts | None:
    """(p·x + q)/(r·x + s) = p/r + (q - s·p/r)/(r·x + s), which has x in one place."""
    core = other.core
    if not (isinstance(core, Power) and core.exponent == -1 and other.offset == ZERO):
        return None
    if (bottom := linear_form(core.base)) is None or bottom.core != top.core:
        return None
    if bottom.slope == ZERO:
        return None
    whole = multiplied(top.slope, reciprocal(bottom.slope))
    rest = added(top.offset, negated(multiplied(bottom.offset, whole)))
    divisors = (*top.divisors, *other.divisors, *bottom.divisors, bottom.slope)
    return AffineParts(
        multiplied(rest, other.slope), core, multiplied(whole, other.slope), divisors
    )


def added(*parts: Expression) -> Expression:
    kept = [part for part in parts if part != ZERO]
    return kept[0] if len(kept) == 1 else arithmetic.added(*kept)


def multiplied(*parts: Expression) -> Expression:
    """The product, with its constant factors gathered."""
    flat = [factor for part in parts for factor in factors(part)]
    size = arithmetic.multiplied(*(x for x in flat if isinstance(x, Constant)))
    rest = [x for x in flat if not isinstance(x, Constant)]
    if size == ZERO or not rest:
        return size
    rest += [size] * (size != ONE)
    return rest[0] if len(rest) == 1 else Product(tuple(rest))


def factors(node: Expression) -> list[Expression]:
    return (
        [x for part in node.parts for x in factors(part)] if isinstance(node, Product) else [node]
    )


def reciprocal(node: Expression) -> Expression:
    """1/node, factor by factor, for a node that is not zero."""
    parts = (
        x.base if isinstance(x, Power) and x.exponent == -1 else arithmetic.raised(x, -S.One)
        for x in factors(node)
    )
    return multiplied(*parts)


def negated(node: Expression) -> Expression:
    return multiplied(node, Constant(-S.One))
