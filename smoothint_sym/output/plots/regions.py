"""A box of two parameters, mapped into the parts where a statement is proved, refuted and open."""

from contextlib import suppress
from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.output.plots import canvas
from smoothint_sym.output.plots.titles import Typeset, title_of, whole_formula
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.printing.symbols import latex_name
from smoothint_sym.prover.regions.box import Box, merged
from smoothint_sym.prover.regions.subdivision import Subdivision
from smoothint_sym.prover.regions.translated_problem import translated
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.ranges import NumberOrRange
from smoothint_sym.verification.check import index_range
from smoothint_sym.verification.regions.check import read_problem

_RESOLUTION = Fraction(1, 48)  # of each side
_TITLE_WIDTH = 280  # points, for the statement
# A light blue, a dark orange and white stay apart in grey, and in any colour vision.
_STYLES = {"proved": ("#A6CEE9", ""), "refuted": (canvas.VERMILION, ""), "open": ("white", "/////")}


@with_default_settings
def regions(
    statement: str,
    family: FamilyLike,
    start: Number | None = None,
    stop: Number | None = None,
    *,
    delta: NumberOrRange = limits.DEFAULT_DELTA,
    time_limit: Number = limits.DEFAULT_PROOF_SECONDS,
    executor: Workers = None,
    progress: Progress | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Where a statement holds, for a family in which two parameters have a range.

    In a proved part it holds for every N at every point. In a refuted part it fails at every
    point. The rest is open: it lies along the border, or the time ran out.
    """
    problem = read_problem(statement, family, delta, *index_range(family, start, stop))
    whole = problem.box
    if len(whole.names) != 2:
        raise SmoothintError(
            f"a map needs a range for exactly two parameters, not {len(whole.names)}"
        )
    if endless := [name for name in whole.names if whole[name].is_endless]:
        raise SmoothintError(f"a map needs a range of finite length for {endless[0]}")
    seconds = float(Real.of(inputs.positive(time_limit, "the time limit")))
    judge = Judge(Deadline(seconds), executor, progress)
    search = Subdivision(problem, judge.deadline, executor, progress, _RESOLUTION).run()
    if search.left and not search.counterexample:
        with suppress(SmoothintError):  # a thin failure lies below the resolution of the map
            search.counterexample = judge.shared(2).search(problem).counterexample

    claim = translated(problem).statement
    span = f"N ≥ {claim.first}" if claim.last is None else f"{claim.first} ≤ N ≤ {claim.last}"
    formula = whole_formula(claim.text, _TITLE_WIDTH)
    lines = [f"${formula}$ for all {span}" if formula else f"The statement for all {span}"]
    title = Typeset("\n".join(lines + [title_of(problem.family)] * claim.uses_family))
    ax = canvas.labelled(ax, title, *(f"${latex_name(k)}$" for k in whole.names))
    parts = {
        "proved": search.proved,
        "refuted": search.refuted,
        "open": [x.cell.box for x in search.left],
    }
    for kind, boxes in parts.items():
        share = sum(box.share_of(whole) for box in boxes)
        for k, box in enumerate(merged(boxes)):
            (left, right), (bottom, top) = _ends(box)
            colour, hatch = _STYLES[kind]
            patch = Rectangle(
                (left, bottom), right - left, top - bottom, facecolor=colour, hatch=hatch
            )
            # An edge of the same colour closes the seams that readers of PDF and SVG would show.
            patch.set(edgecolor=canvas.GREY if hatch else colour, linewidth=0 if hatch else 0.3)
            patch.set_label(f"{kind}: {_percent(share)}" if k == 0 else "")
            ax.add_patch(patch)
    if search.counterexample and not search.refuted:  # too thin to be drawn as an area
        n, point = search.counterexample
        place = (float(Real.of(point.values[name])) for name in whole.names)
        ax.plot(*place, "x", color=canvas.BLACK, clip_on=False, zorder=3, label=f"fails at N = {n}")
    across, up = _ends(whole)
    ax.set(xlim=across, ylim=up)
    return canvas.with_legend(ax, columns=4)


def _ends(box: Box) -> list[tuple[float, float]]:
    return [(float(Real.of(box[k].low)), float(Real.of(box[k].high))) for k in box.names]


def _percent(share: Fraction | int) -> str:
    """Never 0% or 100% unless it is so."""
    return "100%" if share == 1 else f"{min(max(float(share), 0.001), 0.999):.1%}"
