"""Decoding success against noise."""

import numpy as np
from matplotlib.axes import Axes

from smoothint_sym import limits
from smoothint_sym.encoding.decoding.gaps import smallest_gap
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language.inputs import Number
from smoothint_sym.output.plots import canvas, numbers
from smoothint_sym.output.plots.canvas import BLACK, BLUE, GREEN, GREY, VERMILION
from smoothint_sym.output.plots.chances import chances
from smoothint_sym.output.plots.titles import title_of
from smoothint_sym.series.family import FamilyLike

MAX_INDEX = 1000
_SAMPLES = 200


@with_default_settings
def noise(
    family: FamilyLike = "paper",
    n_max: Number | None = None,
    *,
    delta: Number = limits.DEFAULT_DELTA,
    ax: Axes | None = None,
) -> Axes:
    """How likely each decoder is to return N <= n_max from I(N) plus uniform noise below ν.

    Lookup and binary search take ε = 2ν, the least that §5.2 allows. 30 codes by default.
    """
    code = read_code(family, delta)
    last = numbers.read_last(code.family, n_max, "n_max", numbers.Counts(2, 30, MAX_INDEX))
    found = chances(code, last)
    gaps = found.neighbours[:-1, 1]
    if not gaps.size:
        raise SmoothintError(f"all N up to {last} have the same code, whatever the noise")
    levels = np.geomspace(gaps.min() / 30, gaps.sum() * 3, _SAMPLES)
    radius = smallest_gap(code.family, last).size * code.scale / 2

    x, y = r"bound $\nu$ on the uniform noise", rf"chance of the right $N \leq {last}$"
    ax = canvas.labelled(ax, title_of(code), x, y)
    ax.set(xscale="log", xlim=(levels[0], levels[-1]), ylim=(-0.03, 1.03))
    for chance, colour, dashes, label in (
        (found.nearest(levels), BLUE, "-", "nearest value"),
        (found.lookup(levels), VERMILION, "--", r"first-match lookup, $\varepsilon = 2\nu$"),
        (found.binary_search(levels), GREEN, "-.", r"binary search, $\varepsilon = 2\nu$"),
        # It reads no value, so it has one answer for all N.
        (np.full(_SAMPLES, 1 / found.count), BLACK, ":", "threshold rule, at best"),
    ):
        ax.plot(levels, chance, color=colour, linestyle=dashes, label=label)
    if radius.sign():
        label = f"noise radius, ${numbers.label_number(radius)}$"
        ax.axvline(float(radius), color=GREY, linewidth=0.8, label=label)
    return canvas.finished(ax)
