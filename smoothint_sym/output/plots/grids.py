"""Heat maps: the integral of a pair (N₁, N₂), and an atlas of families."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from smoothint_sym import limits
from smoothint_sym.encoding.arrays.arguments import Flags, Floats
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language.inputs import Number
from smoothint_sym.output.plots import canvas, numbers
from smoothint_sym.output.plots.atlas_rows import AtlasLike, Member, members_of
from smoothint_sym.output.plots.titles import general_title, title_of
from smoothint_sym.series.family import FamilyLike

MAX_INDEX = 100
MAX_CELLS = 4 * limits.MAX_ATLAS_FAMILIES
_MAX_VECTOR_CELLS = 10_000
_MAX_LABELS = 18
_LETTERS = {"alpha": "α", "beta": "β", "gamma": "γ"}
_ATLAS_MARKS = {
    "best": ("*", "largest radius"),
    "diverges": ("x", "diverges"),
    "not one to one": ("o", "not one to one"),
    "undecided": ("$?$", r"undecided, or no $\beta$"),
}


@with_default_settings
def heatmap(
    family: FamilyLike = "paper",
    n_max: Number | None = None,
    *,
    delta: Number = limits.DEFAULT_DELTA,
    ax: Axes | None = None,
) -> Axes:
    """I(N₁, N₂) with the family on both axes (§10.2): colour for its size, a mark for its sign."""
    code = read_code(family, delta)
    first = code.family.first_index
    last = numbers.read_last(code.family, n_max, "n_max", numbers.Counts(1, 15, MAX_INDEX))
    texts = numbers.sum_texts(code.family, last, code.scale)
    sizes, negative = numbers.exponents(texts), np.array([text[0] == "-" for text in texts])
    powers = np.add.outer(sizes, sizes)  # I(N₁, N₂) = I(N₁)·I(N₂)
    ax = canvas.labelled(ax, title_of(code), "$N_1$", "$N_2$")
    _paint(ax, powers, r"$\log_{10} |I(N_1, N_2)|$", first)
    _mark(
        ax,
        np.not_equal.outer(negative, negative) & ~np.isnan(powers),
        "o",
        "negative",
        0.3,
        first=first,
    )
    _mark(ax, np.isnan(powers), "x", "zero", 0.4, first=first)
    ax.set_aspect("equal")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    return canvas.with_legend(ax)


@with_default_settings
def atlas(source: AtlasLike, *, ax: Axes | None = None) -> Axes:
    """A cell for each family of an atlas, or of its CSV or JSON file, coloured by noise radius."""
    members = members_of(source)
    across, down = _directions(members)
    columns, column_of = _places(members, across)
    rows, row_of = _places(members, down)
    if len(rows) * len(columns) > MAX_CELLS:
        raise SmoothintError("the families of this atlas do not lie on a grid")
    radii = np.full((len(rows), len(columns)), np.nan)
    radii[row_of, column_of] = [member.radius for member in members]

    title = general_title(_held(members, across + down))
    ax = canvas.labelled(ax, title, _axis_name(across), _axis_name(down))
    _paint(ax, radii, r"$\log_{10}$ of the relative noise radius")
    for status, (marker, label) in _ATLAS_MARKS.items():
        chosen = np.zeros(radii.shape, dtype=bool)
        chosen[row_of, column_of] = [member.status == status for member in members]
        _mark(ax, chosen, marker, label, 0.5, least=10 * (status == "best"))
    _name_ticks(ax.xaxis, columns, min(_MAX_LABELS, 50 // max(len(x) + 1 for x in columns)))
    _name_ticks(ax.yaxis, rows, _MAX_LABELS)
    return canvas.with_legend(ax, columns=4)


def _directions(members: list[Member]) -> tuple[list[str], list[str]]:
    """The parameter with most values runs across, and the others that vary run down."""
    names = ["alpha", "gamma", "beta"]
    if len(_places(members, names[:2])[0]) == len(members):
        names.pop()  # β is fixed, or follows from the others as on the zero-sum surface
    counts = {name: len(_places(members, [name])[0]) for name in names}
    across = max(names, key=counts.__getitem__)
    others = [name for name in names if name != across]
    return [across], [name for name in others if counts[name] > 1] or others[:1]


def _places(members: list[Member], names: list[str]) -> tuple[list[str], list[int]]:
    """The labels along one side, in order of value, and each member's place among them."""
    keys = [tuple(m.point[name] for name in names if name in m.point) for m in members]
    place_of = {key: place for place, key in enumerate(sorted(set(keys)))}
    return [", ".join(map(_short, key)) for key in place_of], [place_of[key] for key in keys]


def _held(members: list[Member], shown: list[str]) -> str:
    """What the parameters on neither axis are, for the title."""
    notes = []
    for name in (name for name in _LETTERS if name not in shown):
        values, _ = _places(members, [name])
        is_fixed = len(values) == 1 and values[0]
        notes.append(f",  {_LETTERS[name]} " + (f"= {values[0]}" if is_fixed else "varies by cell"))
    return "".join(notes)


def _short(value: Decimal) -> str:
    """Six digits at most, and no zeros at the end: pandas saves 1 as 1.0."""
    digits, mark, power = format(value, ".6g").partition("e")
    digits = digits.rstrip("0").removesuffix(".") if "." in digits else digits
    return (digits + mark + power).replace("-", "−")


def _axis_name(names: list[str]) -> str:
    return ", ".join(f"$\\{name}$" for name in names)


def _name_ticks(axis: Axis, labels: Sequence[str], most: int) -> None:
    step = -(-len(labels) // max(1, most))
    axis.set_ticks(range(1, len(labels) + 1, step), labels[::step], fontsize="small")


def _paint(ax: Axes, powers: Floats, label: str, first: int = 1) -> None:
    """Cells centred on first, first + 1, …. Cividis rises evenly in lightness for any eye."""
    y, x = (np.arange(count + 1) + (first - 0.5) for count in powers.shape)
    mesh = ax.pcolormesh(
        x,
        y,
        np.ma.masked_invalid(powers),
        cmap="cividis",
        edgecolors="face",  # or PDF and SVG readers show seams
        linewidth=0.5 * (powers.size <= _MAX_VECTOR_CELLS),
        rasterized=powers.size > _MAX_VECTOR_CELLS,
    )
    ax.grid(False)
    if not np.isnan(powers).all():
        ax.figure.colorbar(mesh, ax=ax, label=label, panchor=False)


def _mark(
    ax: Axes, chosen: Flags, marker: str, label: str, share: float, least: int = 0, first: int = 1
) -> None:
    """White with a black edge, to show on any colour; ``share`` is of a cell's side."""
    if chosen.any():
        rows, columns = np.nonzero(chosen)
        size = max(least, min(7, share * 200 / max(chosen.shape)))
        ax.plot(
            columns + first,
            rows + first,
            linestyle="",
            marker=marker,
            markersize=size,
            markerfacecolor="white",
            markeredgecolor=canvas.BLACK,
            markeredgewidth=min(0.8, size / 7),
            rasterized=chosen.size > _MAX_VECTOR_CELLS,
            label=label,
        )
