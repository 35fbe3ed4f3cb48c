"""I(N) as a piecewise polynomial in N. Each ``TaylorCell`` is fitted when first needed."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from smoothint_sym import limits
from smoothint_sym.encoding.arrays.arguments import LAST_INDEX, Floats, Integers, blocks
from smoothint_sym.encoding.arrays.faulhaber import ORDER
from smoothint_sym.encoding.arrays.first_rows import first_rows
from smoothint_sym.encoding.arrays.taylor_cells import TaylorCell, cell_at
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_step
from smoothint_sym.exact.balls import LOCK

TINY = 2.0**-1074


class _Table(NamedTuple):
    """The cells so far, in the order of their keys. A table is replaced, never changed."""

    firsts: Integers
    lasts: Integers
    centres: Integers
    columns: Floats  # a row each for radius, unit, high, error and the coefficients


class Piecewise:
    """The polynomial pieces of I(N) that have been fitted so far."""

    def __init__(self, code: IntegralMap) -> None:
        self._code = code
        self._step = class_step(code.family)
        self._first_rows = first_rows(code)
        below_all = np.array([-LAST_INDEX])
        self._table = _Table(below_all, below_all, below_all, np.zeros((ORDER + 6, 1)))

    def values(self, ns: Integers) -> Floats:
        """I(N) within 1.5 ulp: under one from the cell, and half from the last addition."""
        result = np.empty(ns.size)
        for block in blocks(ns.size):
            unit, high, low, _ = self._parts(ns[block])
            result[block] = (high + low) * unit
        return result

    def distances(self, ns: Integers, values: Floats) -> tuple[Floats, Floats]:
        """|I(N) - value|, inf where it overflows, and a bound on its error."""
        unit, high, low, error = self._parts(ns)
        near = high * unit - values
        distances = np.abs(near + low * unit)
        errors = error * unit + (np.abs(near) + distances) * 2.0**-52 + 2 * TINY
        overflows = ~np.isfinite(distances)
        distances[overflows], errors[overflows] = np.inf, 0.0
        return distances, errors

    def _parts(self, ns: Integers) -> tuple[Floats, Floats, Floats, Floats]:
        """(unit, high, low, error) with |I(N)/unit - high - low| <= error."""
        if (rows := self._first_rows) is None:
            return self._by_cells(ns)
        is_other = (ns < rows.first) | (ns >= rows.stop)
        if is_other.all():
            return self._by_cells(ns)
        parts = rows.parts.take(ns - rows.first, axis=1, mode="clip")
        if is_other.any():
            parts[:, is_other] = self._by_cells(ns[is_other])
        unit, high, low, error = parts
        return unit, high, low, error

    def _by_cells(self, ns: Integers) -> tuple[Floats, Floats, Floats, Floats]:
        table, rows = self._located(ns)
        radius, unit, high, error, *coefficients = table.columns
        t = (ns - table.centres.take(rows)) / radius.take(rows)
        low = coefficients[-1].take(rows)
        for coefficient in reversed(coefficients[:-1]):
            low *= t
            low += coefficient.take(rows)
        return unit.take(rows), high.take(rows), low, error.take(rows)

    def _located(self, ns: Integers) -> tuple[_Table, Integers]:
        keys, table = _keys(ns, self._step), self._table
        rows = table.firsts.searchsorted(keys, "right") - 1
        if (keys > table.lasts.take(rows)).any():
            with LOCK:
                table = self._table = self._covering(ns, keys)
            rows = table.firsts.searchsorted(keys, "right") - 1
        return table, rows

    def _covering(self, ns: Integers, keys: Integers) -> _Table:
        table, step = self._table, self._step
        is_new = keys > table.lasts[table.firsts.searchsorted(keys, "right") - 1]
        missing, places = np.unique(keys[is_new], return_index=True)
        ns, place = ns[is_new][places], 0
        cells: list[TaylorCell] = []
        while place < missing.size:
            cells.append(cell := cell_at(self._code, n := int(ns[place])))
            place = int(missing.searchsorted(missing[place] + (cell.last - n) // step, "right"))
        return _extended(table, cells, step) if cells else table


def _keys(ns: Integers, step: int) -> Integers:
    """An order with one residue class after the other, in which each cell is an interval."""
    quotients = ns // step
    room = 2**63 // step + 2 * limits.MAX_EARLY_TERMS  # for one class, its negative N included
    return (ns - quotients * step) * room - 2**62 + quotients


def _extended(table: _Table, cells: list[TaylorCell], step: int) -> _Table:
    firsts, lasts, centres = np.array([(c.first, c.last, c.centre) for c in cells]).T
    columns = np.array([(c.radius, c.unit, c.high, c.error, *c.coefficients) for c in cells]).T
    places = table.firsts.searchsorted(_keys(firsts, step))
    return _Table(
        np.insert(table.firsts, places, _keys(firsts, step)),
        np.insert(table.lasts, places, _keys(lasts, step)),
        np.insert(table.centres, places, centres),
        np.insert(table.columns, places, columns, axis=1),
    )


@lru_cache(maxsize=16)
def piecewise_of(code: IntegralMap) -> Piecewise:
    return Piecewise(code)
