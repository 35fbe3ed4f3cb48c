"""A vertical axis that suits its values: linear, logarithmic, or logarithmic on both sides of 0."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator

from smoothint_sym.encoding.arrays.arguments import Floats
from smoothint_sym.errors import SmoothintError
from smoothint_sym.output.plots import numbers
from smoothint_sym.output.plots.canvas import BLACK

_MAX_LINEAR_DECADES = 1.3  # that values of one sign may span on a linear axis
_MAX_SIGNED_DECADES = 2.5
_MAX_POWER = 1e15  # beyond it, a float no longer holds a whole power of ten


def on_fitting_axis(
    ax: Axes, curves: Sequence[Sequence[str]], shows_sign: bool = False
) -> list[Floats]:
    """Set the scale of ``ax`` for these decimals, and return their heights on it.

    An empty text is a gap. With ``shows_sign``, the axis shows how near each value is to 0.
    """
    powers = np.array([numbers.exponents(text or "0" for text in curve) for curve in curves])
    signs = np.array([[_sign(text) for text in curve] for curve in curves])
    known = powers[~np.isnan(powers)]
    low, high = (known.min(), known.max()) if known.size else (0, 0)
    is_positive = not (signs <= 0).any()
    if max(-low, high) > numbers.MAX_EXPONENT:
        return list(_by_exponent(ax, signs, powers, low, high))
    if is_positive and high - low > _MAX_LINEAR_DECADES:
        ax.set_yscale("log")
        return [np.array([float(text or "nan") for text in curve]) for curve in curves]
    if high - low > (_MAX_LINEAR_DECADES if shows_sign else _MAX_SIGNED_DECADES):
        least = math.floor(low)
        ax.set_yscale("symlog", linthresh=10.0**least, linscale=max(0.5, (high - low) / 8))
        steps = _ticks(least, high, signs)
        ax.yaxis.set_major_locator(FixedLocator([sign * 10.0**power for sign, power in steps]))
    if shows_sign:
        ax.axhline(0, color=BLACK, linewidth=0.6, zorder=1.7)
    return [np.array([float(text or "nan") for text in curve]) for curve in curves]


def _sign(text: str) -> float:
    return math.nan if not text else 0 if text == "0" else -1 if text.startswith("-") else 1


def _ticks(low: float, high: float, signs: Floats) -> list[tuple[int, int]]:
    """A few pairs (sign, power of ten) for each sign that occurs, and 0."""
    powers = MaxNLocator(3, integer=True).tick_values(low, high)
    shown = [int(power) for power in powers if low <= power <= high + 1]
    return [(0, 0)] + [(sign, p) for sign in (-1, 1) if (signs == sign).any() for p in shown]


def _by_exponent(ax: Axes, signs: Floats, powers: Floats, low: float, high: float) -> Floats:
    """Values outside the range of floats are drawn by their exponents, and labelled as powers."""
    if max(-low, high) > _MAX_POWER:
        raise SmoothintError("the values are too large or too small for any axis: lower n_max")
    floor = low - max(1, (high - low) / 8)  # the exponent that is drawn at the height of 0
    steps = _ticks(low, high, signs)[(not (signs <= 0).any()) :]
    labels = [f"${'-' * (sign < 0)}10^{{{power}}}$" if sign else "$0$" for sign, power in steps]
    ax.yaxis.set_major_locator(FixedLocator([sign * (power - floor) for sign, power in steps]))
    ax.yaxis.set_major_formatter(FixedFormatter(labels))
    heights: Floats = signs * np.nan_to_num(powers - floor)
    return heights
