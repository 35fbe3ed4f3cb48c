"""What all the figures share: their axes, colours, titles and legends."""

import io
import re
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from smoothint_sym.output.plots.titles import Typeset

# From Okabe and Ito's palette. Curves also differ in dashes or markers, for print in grey.
BLUE, VERMILION, GREEN, BLACK, GREY = "#0072B2", "#D55E00", "#009E73", "#000000", "#707070"
SIZE = (6.4, 4.2)  # inches

_LEGEND_DROP = 34 / 72  # inches: past the tick labels and the axis label


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=100, metadata={"Software": None})
        return image.getvalue()


class _Axes(Axes):
    def _repr_png_(self) -> bytes:
        assert isinstance(self.figure, _Figure)
        return self.figure._repr_png_()


def new_axes(size: tuple[float, float] = SIZE) -> Axes:
    """Axes on a figure that pyplot knows nothing of, so that no backend is chosen."""
    return _Figure(figsize=size, layout="compressed").add_subplot(axes_class=_Axes)


def labelled(ax: Axes | None, title: str, x: str, y: str) -> Axes:
    """``ax`` or new axes. A title may hold a user's text, so only ours is read as markup."""
    ax = new_axes() if ax is None else ax
    pad = 16 if re.search(r"\\(sum|prod)", title.rpartition("\n")[2]) else None  # for its limits
    is_math = isinstance(title, Typeset)
    ax.set_title(title, parse_math=is_math, usetex=False, fontsize="medium", pad=pad)
    ax.set(xlabel=x, ylabel=y, axisbelow=True)
    return ax


def finished(ax: Axes, columns: int = 2, others: Sequence[Axes] = ()) -> Axes:
    """Add a light grid and the legend, which also serves the ``others`` above these axes."""
    for panel in (*others, ax):
        panel.grid(color="#E4E4E4", linewidth=0.6)
    return with_legend(ax, columns, others)


def with_legend(ax: Axes, columns: int = 2, others: Sequence[Axes] = ()) -> Axes:
    """The legend goes below the axes, where it hides no data whatever the family."""
    if handles := [x for panel in (*others, ax) for x in panel.get_legend_handles_labels()[0]]:
        drop = ScaledTranslation(0, -_LEGEND_DROP, ax.figure.dpi_scale_trans)
        ax.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=ax.transAxes + drop,
            ncols=columns,
            frameon=False,
            fontsize="small",
        )
    return ax
