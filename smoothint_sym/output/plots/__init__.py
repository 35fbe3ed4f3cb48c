"""Figures. Each function draws on ``ax``, or on a new figure, and returns the axes.

A new figure does not belong to pyplot: save it with ``ax.figure.savefig``, or pass axes of your own
to see it in a window. Jupyter displays the returned axes.

>>> decay("paper").get_yscale()
'log'
"""

from smoothint_sym.output.plots.curves import bumps, extension, integral, partial_sums
from smoothint_sym.output.plots.grids import atlas, heatmap
from smoothint_sym.output.plots.regions import regions
from smoothint_sym.output.plots.statements import statement
from smoothint_sym.output.plots.success import noise
from smoothint_sym.output.plots.tails import decay

__all__ = [
    "atlas",
    "bumps",
    "decay",
    "extension",
    "heatmap",
    "integral",
    "noise",
    "partial_sums",
    "regions",
    "statement",
]
