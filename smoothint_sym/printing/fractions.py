"""Which factors of a displayed product stand above a bar, below it, or beside it."""

from dataclasses import dataclass

from smoothint_sym.printing.layout import (
    ONE,
    Call,
    Divisor,
    Iterated,
    Layout,
    Number,
    Power,
    Product,
    Sum,
    fraction_parts,
    has_divisor,
)
from smoothint_sym.printing.names import canonical

_MAX_SHORT_PARTS = 9


@dataclass(frozen=True)
class Stack(Layout):
    """Factors above and below one fraction bar."""

    above: tuple[Layout, ...]
    below: tuple[Layout, ...]


def stacks_of(whole: Product) -> list[Layout]:
    """The product as fractions and single factors. A tall factor stands beside its fraction."""
    runs: list[tuple[list[Layout], list[Layout]]] = [([], [])]
    for factor in whole.factors:
        if isinstance(factor, Divisor):
            runs[-1][1].extend(fraction_parts(factor)[1])
        elif runs[-1][1]:
            runs.append(([factor], []))
        else:
            runs[-1][0].append(factor)
    return [part for above, below in runs for part in _arranged(above, below)]


def _arranged(above: list[Layout], below: list[Layout]) -> list[Layout]:
    if not below:
        return above
    is_whole_quotient = len(above) == 1 and not all(isinstance(x, Number) for x in below)
    if is_whole_quotient and not _has_operator(above[0]) and _has_only_short_quotients(above[0]):
        return [Stack(tuple(above), tuple(below))]
    before = [factor for factor in above if has_divisor(factor)]
    after = [factor for factor in above if factor not in before and _is_tall(factor)]
    kept = [factor for factor in above if factor not in before + after]
    return [*before, Stack(tuple(kept) or (ONE,), tuple(below)), *after]


def _is_tall(factor: Layout) -> bool:
    """Whether a display sets the factor with a fraction or a large sign in it."""
    if isinstance(factor, Sum):
        return any(has_divisor(term) or _is_tall(term) for term in factor.terms)
    if isinstance(factor, Product):
        return has_divisor(factor) or any(map(_is_tall, factor.factors))
    if isinstance(factor, Power):
        return isinstance(factor.base, Sum | Call) and _is_tall(factor.base)
    if isinstance(factor, Call) and canonical(factor.name) == "abs":
        return _is_tall(factor.arguments[0])
    if isinstance(factor, Call) and factor.name == "binomial":
        return True
    return _has_operator(factor) or not _has_only_short_quotients(factor)


def _has_operator(layout: Layout) -> bool:
    return any(isinstance(part, Iterated) for part in layout.walk())


def _has_only_short_quotients(layout: Layout) -> bool:
    return all(is_short(x) for x in layout.walk() if isinstance(x, Product) and has_divisor(x))


def is_short(whole: Product) -> bool:
    """Whether a quotient is easily read with a slash, as (N + 1)·x/2 is."""
    parts = list(whole.walk())
    divisors = sum(isinstance(part, Divisor) for part in parts)
    return has_divisor(whole) and divisors == 1 and len(parts) <= _MAX_SHORT_PARTS
