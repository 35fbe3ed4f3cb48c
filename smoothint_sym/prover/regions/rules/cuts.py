"""Cutting a box where a formula is likely to change its sign or its form."""

from collections.abc import Iterator

import sympy
from sympy import Expr, S

from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.formulas import SeriesValue, Size
from smoothint_sym.prover.regions.intervals import linear_parts
from smoothint_sym.prover.regions.rewriting import factored


def critical_values(formula: Expr, box: Box) -> Iterator[tuple[str, Expr]]:
    """Values of one parameter, in its range, at which some part of the formula is 0 or ±1."""
    seen = set()
    for part in _critical_parts(formula):
        parts = linear_parts(part)
        if parts is not None and len(parts[1]) == 1:
            ((k, x),) = parts[1]
            place = x.name, -parts[0] / k
            if place not in seen and x.name in box.names and x.name != "N":
                seen.add(place)
                if box[x.name].holds(place[1]):
                    yield place


def _critical_parts(formula: Expr) -> Iterator[Expr]:
    for part in sympy.preorder_traversal(formula):
        if isinstance(part, SeriesValue):
            yield from _critical_parts(part.series.term)
        elif isinstance(part, Size) or (part.is_Pow and not part.exp.is_number):
            yield from (part.args[0] - c for c in (S.Zero, S.One, S.NegativeOne))
            if part.is_Pow:
                yield from (part.exp - c for c in (S.Zero, S.One))
        elif part.func is sympy.log:
            yield part.args[0] - 1
        elif part.is_Add and len(part.free_symbols) == 1 and linear_parts(part) is None:
            yield from (x.as_base_exp()[0] for x in sympy.Mul.make_args(factored(part)))
        yield part


def pieces(box: Box, name: str, value: Expr) -> list[Box]:
    """The face on which the parameter has this value, and the open parts on each side of it."""
    side, found = box[name], [box.pinned({name: value})]
    if side.low.is_infinite or sign(value - side.low) > 0:
        found.append(box.with_range(side._replace(high=value, high_open=True)))
    if side.high.is_infinite or sign(side.high - value) > 0:
        found.append(box.with_range(side._replace(low=value, low_open=True)))
    return found
