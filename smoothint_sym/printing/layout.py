"""The layout of a formula: its parts in the order in which they are printed.

A layout is made from a SymPy formula, a syntax tree or text, and each notation writes it out.
It holds no brackets for precedence: the notation adds those that it needs.
"""

from collections.abc import Iterator
from dataclasses import dataclass


class Layout:
    """A part of a printed formula."""

    def walk(self) -> Iterator["Layout"]:
        """This part and every part inside it."""
        pending: list[object] = [self]
        while pending:
            part = pending.pop()
            if isinstance(part, Layout):
                yield part
                pending += vars(part).values()
            elif isinstance(part, tuple):
                pending += part


@dataclass(frozen=True)
class Number(Layout):
    """A whole number or a decimal such as 1.5e-12, without a sign."""

    digits: str


@dataclass(frozen=True)
class Name(Layout):
    """An index or a parameter."""

    name: str


@dataclass(frozen=True)
class Constant(Layout):
    """One of the constants in ``names.CONSTANTS``, such as π."""

    name: str


@dataclass(frozen=True)
class Sum(Layout):
    """Terms that are added. A ``Negation`` among them is subtracted."""

    terms: tuple[Layout, ...]


@dataclass(frozen=True)
class Negation(Layout):
    """Its operand with a minus sign."""

    operand: Layout


@dataclass(frozen=True)
class Product(Layout):
    """Factors that are multiplied from left to right. Any but the first may be a ``Divisor``."""

    factors: tuple[Layout, ...]


@dataclass(frozen=True)
class Divisor(Layout):
    """A factor of a product by which the others are divided."""

    operand: Layout


@dataclass(frozen=True)
class Power(Layout):
    """A base with a raised exponent."""

    base: Layout
    exponent: Layout


@dataclass(frozen=True)
class Call(Layout):
    """A function, by its name in SymPy or in the language, and its arguments."""

    name: str
    arguments: tuple[Layout, ...]


@dataclass(frozen=True)
class Iterated(Layout):
    """A sum, prod, integral or limit. A limit has no ``first``, and tends to ``last``."""

    kind: str
    body: Layout
    index: Layout
    first: Layout | None
    last: Layout


@dataclass(frozen=True)
class Chain(Layout):
    """Parts with a sign between each two: a relation, a comma, "and" or "or"."""

    parts: tuple[Layout, ...]
    signs: tuple[str, ...]


@dataclass(frozen=True)
class Listing(Layout):
    """A list as one argument, such as the upper parameters of a hypergeometric function."""

    items: tuple[Layout, ...]


@dataclass(frozen=True)
class Cases(Layout):
    """Values, each with its condition. The first that applies counts; None means "otherwise"."""

    rows: tuple[tuple[Layout, Layout | None], ...]


@dataclass(frozen=True)
class Root(Layout):
    """A root of a polynomial, by its number in SymPy and by its place to 6 and to 30 digits."""

    polynomial: Layout
    variable: Layout
    number: int
    near: Layout
    nearer: Layout


@dataclass(frozen=True)
class Progression(Layout):
    """The set of first, first + step, first + 2·step, … without end."""

    first: int
    step: int

    def shown(self, dots: str) -> tuple[Layout, ...]:
        """The first three members, and dots."""
        members = (self.first + k * self.step for k in range(3))
        numbers = (Negation(Number(str(-m))) if m < 0 else Number(str(m)) for m in members)
        return (*numbers, Token(dots))


# The remaining parts occur only in text from between backticks, which need not be a formula.


@dataclass(frozen=True)
class Token(Layout):
    """A word or a sign that is set as it stands."""

    text: str


@dataclass(frozen=True)
class Subscript(Layout):
    """A base with a lowered index."""

    base: Layout
    index: Layout


@dataclass(frozen=True)
class Bracketed(Layout):
    """Brackets that have a meaning of their own, as in the interval [0, 1]."""

    opening: str
    inner: Layout
    closing: str


@dataclass(frozen=True)
class Row(Layout):
    """Parts that stand side by side."""

    parts: tuple[Layout, ...]


ONE = Number("1")


def product(factors: list[Layout]) -> Layout:
    """The product of any number of factors."""
    if not factors or isinstance(factors[0], Divisor):
        factors = [ONE, *factors]
    return factors[0] if len(factors) == 1 else Product(tuple(factors))


def quotient(above: list[Layout], below: list[Layout]) -> Layout:
    return product([*above, Divisor(product(below))] if below else above)


def fraction_parts(layout: Layout) -> tuple[list[Layout], list[Layout]]:
    """The factors above the bar and those below it, as ``quotient`` takes them."""
    above: list[Layout] = []
    below: list[Layout] = []
    for factor in layout.factors if isinstance(layout, Product) else (layout,):
        if not isinstance(factor, Divisor):
            above += [factor] * (factor != ONE)
        elif isinstance(factor.operand, Product) and not has_divisor(factor.operand):
            below += factor.operand.factors
        else:
            below.append(factor.operand)
    return above, below


def total(terms: list[Layout]) -> Layout:
    """The sum of any number of terms."""
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Number("0")


def has_divisor(layout: Layout) -> bool:
    """Whether the layout itself is a quotient, with or without a sign."""
    if isinstance(layout, Negation):
        return has_divisor(layout.operand)
    return isinstance(layout, Product) and any(isinstance(f, Divisor) for f in layout.factors)
