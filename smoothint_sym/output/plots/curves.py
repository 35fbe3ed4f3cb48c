"""The paper's curves: f_N(t), I(N), S(N), and I for real N."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.encoding.arrays.arguments import Floats
from smoothint_sym.encoding.extension import extension as extension_of
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric import quantities
from smoothint_sym.numeric.quantities import has_total
from smoothint_sym.output.plots import canvas, numbers
from smoothint_sym.output.plots.canvas import BLACK, BLUE, GREY, VERMILION
from smoothint_sym.output.plots.numbers import Counts
from smoothint_sym.output.plots.titles import title_of
from smoothint_sym.series.family import Family, FamilyLike

MAX_POINTS = 10_000
MAX_CURVE_INDEX = 200
_MAX_MARKED = 100
_WIDTHS = (1e-9, 1e9)  # of a bump that float64 can place on the t axis


@with_default_settings
def bumps(
    family: FamilyLike = "paper",
    n: Number | None = None,
    *,
    delta: Number = limits.DEFAULT_DELTA,
    ax: Axes | None = None,
) -> Axes:
    """f_n(t), with each coefficient marked at its bump's centre (§7.1). Five bumps by default."""
    code = read_code(family, delta)
    first = code.family.first_index
    last = numbers.read_last(code.family, n, "N", Counts(1, 5, MAX_CURVE_INDEX))
    heights = numbers.on_linear_axis(numbers.coefficient_texts(code.family, last), "a coefficient")
    width = float(Real.of(code.delta))
    if not _WIDTHS[0] <= width <= _WIDTHS[1]:
        raise SmoothintError("the bumps are drawn only for δ from 1e-9 to 1e9")
    centres, margin = np.arange(first, last + 1), max(1, 4 * width)
    t = np.linspace(first - margin, last + margin, 100 * (last - first + 2) + 1)
    if width < 0.1:  # an even grid would miss so narrow a bump
        t = np.union1d(t, np.add.outer(centres, width * np.linspace(-5, 5, 61)))
    values = np.exp(-0.5 * (np.subtract.outer(t, centres) / width) ** 2) @ heights
    name = f"$f_{{{last}}}(t)$"
    ax = canvas.labelled(ax, title_of(code), "$t$", name)
    ax.plot(t, values, color=BLUE, label=name)
    _mark(ax, centres, heights, "$a_n$ at $t = n$")
    return _finished(ax)


@with_default_settings
def integral(
    family: FamilyLike = "paper",
    n_max: Number | None = None,
    *,
    delta: Number = limits.DEFAULT_DELTA,
    ax: Axes | None = None,
) -> Axes:
    """I(N) up to N = n_max, and its limit if there is one (§7.1). 30 codes by default."""
    code = read_code(family, delta)
    last = numbers.read_last(code.family, n_max, "n_max", Counts(1, 30, MAX_POINTS))
    return _sequence(ax, title_of(code), "I(N)", code.family, code.scale, last)


@with_default_settings
def partial_sums(
    family: FamilyLike = "paper", n_max: Number | None = None, *, ax: Axes | None = None
) -> Axes:
    """S(N) up to N = n_max, and the total if there is one (§7.2). 20 sums by default."""
    members = read_code(family, 1).family
    last = numbers.read_last(members, n_max, "n_max", Counts(1, 20, MAX_POINTS))
    return _sequence(ax, title_of(members), "S(N)", members, S.One, last)


@with_default_settings
def extension(
    family: FamilyLike = "paper",
    n_max: Number | None = None,
    *,
    kind: str = "logistic",
    sharpness: Number | None = None,
    delta: Number = limits.DEFAULT_DELTA,
    ax: Axes | None = None,
) -> Axes:
    """I for real N up to n_max: the linear map, and the smooth one of this ``kind`` (§8).

    Ten bumps by default.
    """
    code = read_code(family, delta)
    last = numbers.read_last(code.family, n_max, "n_max", Counts(1, 10, MAX_CURVE_INDEX))
    smooth = extension_of(code, kind, sharpness)
    knots = np.arange(code.family.first_index - 1, last + 1)
    table = numbers.on_linear_axis(["0", *numbers.sum_texts(code.family, last, code.scale)], "I(N)")
    count = knots.size - 1
    n = np.linspace(knots[0], last, count * max(40, 600 // count) + 1)
    values = smooth.integral_array(n, n_max=last)
    if not (np.abs(values) < 10.0**numbers.MAX_EXPONENT).all():
        raise SmoothintError(f"the {kind} map is too large for an axis to show")
    ax = canvas.labelled(ax, title_of(code), "$N$", "$I(N)$")
    ax.plot(knots, table, color=VERMILION, linestyle="--", linewidth=1.2, label="linear")
    if smooth.sharpness is not None:
        label = f"{kind}, sharpness ${numbers.label_number(smooth.sharpness)}$"
        ax.plot(n, values, color=BLUE, label=label)
    _mark(ax, knots, table, "whole $N$")
    return _finished(ax)


def _sequence(
    ax: Axes | None, title: str, name: str, family: Family, factor: Expr, last: int
) -> Axes:
    first = family.first_index
    values = numbers.on_linear_axis(numbers.sum_texts(family, last, factor), name)
    ax = canvas.labelled(ax, title, "$N$", f"${name}$")
    marker = "o" if len(values) <= _MAX_MARKED else ""
    ax.plot(
        range(first, last + 1),
        values,
        color=BLUE,
        marker=marker,
        ms=4,
        linewidth=1,
        label=f"${name}$",
    )
    if has_total(family):
        _draw_limit(ax, quantities.total(family) * factor, values)
    return _finished(ax)


def _draw_limit(ax: Axes, limit: Real, values: Floats) -> None:
    """A distant limit is only named, as its line would flatten the curve."""
    label, height = f"limit, ${numbers.label_number(limit, 6)}$", float(limit)
    if np.abs(values - height).min() <= 5 * (np.ptp(values) or np.abs(values).max()):
        ax.axhline(height, color=GREY, linestyle="--", linewidth=1, zorder=1.5, label=label)
    else:
        ax.plot([], [], linestyle="", label=f"{label}, is off the scale")


def _mark(ax: Axes, x: ArrayLike, y: Floats, label: str) -> None:
    ax.plot(x, y, "o", color=BLACK, markersize=4 if len(y) <= _MAX_MARKED else 2, label=label)


def _finished(ax: Axes) -> Axes:
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    return canvas.finished(ax, columns=3)
