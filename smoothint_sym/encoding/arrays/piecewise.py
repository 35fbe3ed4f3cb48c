"""I(N) for arrays of N, from the cells they fall in. A cell is fitted when first needed."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from smoothint_sym.encoding.arrays.arguments import Floats, Integers, blocks
from smoothint_sym.encoding.arrays.taylor_cells import ORDER, Cell, cell_at
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.exact.balls import LOCK

TINY = 2.0**-1074


class _Table(NamedTuple):
    """The cells so far, in the order of their keys. A table is replaced, never changed."""

    firsts: Integers
    lasts: Integers
    centres: Integers
    columns: Floats  # a row each for radius, unit, high, error and the coefficients


class Piecewise:
    def __init__(self, code: IntegralMap) -> None:
        self._code = code
        below_all = np.array([-1])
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
        table, rows = self._located(ns)
        radius, unit, high, error, *coefficients = table.columns
        t = (ns - table.centres.take(rows)) / radius.take(rows)
        low = coefficients[-1].take(rows)
        for coefficient in reversed(coefficients[:-1]):
            low *= t
            low += coefficient.take(rows)
        return unit.take(rows), high.take(rows), low, error.take(rows)

    def _located(self, ns: Integers) -> tuple[_Table, Integers]:
        keys, table = _keys(ns), self._table
        rows = table.firsts.searchsorted(keys, "right") - 1
        if (keys > table.lasts.take(rows)).any():
            with LOCK:
                table = self._table = self._covering(keys)
            rows = table.firsts.searchsorted(keys, "right") - 1
        return table, rows

    def _covering(self, keys: Integers) -> _Table:
        table = self._table
        missing = np.sort(keys[keys > table.lasts[table.firsts.searchsorted(keys, "right") - 1]])
        cells: list[Cell] = []
        while missing.size:
            parity, half = divmod(int(missing[0]), 2**62)
            cells.append(cell_at(self._code, 2 * half + parity))
            missing = missing[missing.searchsorted(_keys(np.array(cells[-1].last)), "right") :]
        return _extended(table, cells) if cells else table


def _keys(ns: Integers) -> Integers:
    """An order with the even N before the odd ones, in which each cell is an interval."""
    return (ns >> 1) | ((ns & 1) << 62)


def _extended(table: _Table, cells: list[Cell]) -> _Table:
    firsts, lasts, centres = np.array([(c.first, c.last, c.centre) for c in cells]).T
    columns = np.array([(c.radius, c.unit, c.high, c.error, *c.coefficients) for c in cells]).T
    places = table.firsts.searchsorted(_keys(firsts))
    return _Table(
        np.insert(table.firsts, places, _keys(firsts)),
        np.insert(table.lasts, places, _keys(lasts)),
        np.insert(table.centres, places, centres),
        np.insert(table.columns, places, columns, axis=1),
    )


@lru_cache(maxsize=16)
def piecewise_of(code: IntegralMap) -> Piecewise:
    return Piecewise(code)
