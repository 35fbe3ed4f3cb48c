"""The not-a-knot spline of §6 in balls, for verdicts that float64 cannot earn."""

from itertools import pairwise
from typing import TypeAlias

from flint import arb, arb_mat

from smoothint_sym.encoding.decoding.centred_sums import height
from smoothint_sym.exact.balls import ball_sign, working_precision
from smoothint_sym.exact.real import Real
from smoothint_sym.series.family import Family

_BITS = 256
_MAX_HALVINGS = 10

_Cubic: TypeAlias = list[arb]  # Bernstein coefficients: they enclose it, and it meets the outer two


class BallSpline:
    """The cubic spline through the heights up to n_max, of which there are at least four."""

    def __init__(self, family: Family, n_max: int) -> None:
        knots = range(family.first_index, n_max + 1)
        values = [height(family, n).accurate(_BITS // 2) for n in knots]
        self._cells: dict[int, list[_Cubic]] = {n: [] for n in knots}
        with working_precision(_BITS):
            pieces = zip(pairwise(values), pairwise(knot_slopes(values)), strict=True)
            for n, ((y0, y1), (d0, d1)) in enumerate(pieces, knots.start):
                left, right = _halves([y0, y0 + d0 / 3, y1 - d1 / 3, y1])
                self._cells[n].append(left)
                self._cells[n + 1].append(right)

    def rounded_roots(self, level: Real) -> dict[int, bool]:
        """The integers to which a root of spline = level may round; True where one does."""
        target, found = level.accurate(_BITS // 2), {}
        with working_precision(_BITS):
            for n, cubics in self._cells.items():
                if (has_root := _has_root(cubics, target, _MAX_HALVINGS)) is not False:
                    found[n] = has_root is True
        return found


def _has_root(cubics: list[_Cubic], target: arb, halvings: int) -> bool | None:
    """Whether one of the cubics takes the value; None if balls do not show it."""
    unsettled = []
    for cubic in cubics:
        signs = [ball_sign(x - target) for x in cubic]
        if {signs[0], signs[-1]} == {-1, 1}:
            return True
        if set(signs) not in ({1}, {-1}):
            unsettled.append(cubic)
    if not unsettled:
        return False
    if not halvings:
        return None
    return _has_root([half for c in unsettled for half in _halves(c)], target, halvings - 1)


def _halves(cubic: _Cubic) -> tuple[_Cubic, _Cubic]:
    """De Casteljau's subdivision."""
    rows = [cubic]
    for _ in range(3):
        rows.append([(x + y) / 2 for x, y in pairwise(rows[-1])])
    return [row[0] for row in rows], [row[-1] for row in reversed(rows)]


def knot_slopes(y: list[arb]) -> list[arb]:
    """The second derivative is continuous at every knot, and the third next to each end."""
    size = len(y)
    inner = [[0] * (k - 1) + [1, 4, 1] + [0] * (size - k - 2) for k in range(1, size - 1)]
    rows = [[2, 4] + [0] * (size - 2), *inner, [0] * (size - 2) + [4, 2]]
    sides = [
        4 * y[1] - 5 * y[0] + y[2],
        *(3 * (y[k + 1] - y[k - 1]) for k in range(1, size - 1)),
        5 * y[-1] - 4 * y[-2] - y[-3],
    ]
    return list(arb_mat(rows).solve(arb_mat(size, 1, sides)).entries())
