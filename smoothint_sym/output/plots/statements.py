"""The sides of a statement and the margin between them, with the verdict marked."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from smoothint_sym import limits, printing
from smoothint_sym.encoding.arrays.arguments import Floats
from smoothint_sym.encoding.vocabulary import read_point, vocabulary_of
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language.expression import Expression
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.output.plots import canvas, numbers, titles
from smoothint_sym.output.plots.canvas import BLACK, BLUE, GREEN, GREY, VERMILION
from smoothint_sym.output.plots.value_axis import on_fitting_axis
from smoothint_sym.printing.layout import Negation, Sum
from smoothint_sym.prover.asymptotic.claims import is_asymptotic
from smoothint_sym.prover.checker.result import CheckResult, Outcome
from smoothint_sym.prover.checker.statement import Link, Statement, statement_syntax
from smoothint_sym.prover.texts import index_text
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.verification.check import check, index_range

_MAX_INDEX = 10**100  # matplotlib's ticks overflow before float64 does
_USUAL_COUNT = 30
_MAX_DENSE = 150  # up to this many N, each one is drawn
_SAMPLES = 70
_MAX_LINEAR_RATIO = 5000  # of the last N to the first, on a linear axis
_SIZE = (6.4, 5.4)  # inches
_TITLE_WIDTH, _LABEL_WIDTH = 380, 170  # points
_CURVES = ((BLUE, "-", "o"), (BLACK, "--", "s"), (GREY, "-.", "^"), (GREEN, ":", "D"))


@with_default_settings
def statement(
    statement: str,
    family: FamilyLike = "paper",
    start: Number | None = None,
    stop: Number | None = None,
    *,
    n_max: Number | None = None,
    delta: Number = limits.DEFAULT_DELTA,
    find_start: bool = False,
    time_limit: Number = limits.DEFAULT_PROOF_SECONDS,
    ax: Axes | None = None,
) -> Axes:
    """The sides of a statement against N, and in a panel below them the margin between them.

    The verdict is that of ``check``. A line marks the counterexample, or the N from which the
    statement is proved. The figure ends at ``n_max``, which by default lies well past that line.
    The axes of the sides are returned.
    """
    vocabulary = vocabulary_of(*read_point(family, delta))
    syntax = statement_syntax(statement, vocabulary, *index_range(family, start, stop))
    if is_asymptotic(syntax) or not syntax.holds_n:
        raise SmoothintError("a figure needs an inequality or an identity in N, without a limit")
    syntax.require_values()
    claim = syntax.statement()
    last = None if n_max is None else numbers.read_count(n_max, "n_max", claim.first, _MAX_INDEX)
    verdict = check(
        statement, family, start, stop, delta=delta, find_start=find_start, time_limit=time_limit
    )
    mark = verdict.start if verdict.counterexample is None else verdict.counterexample
    ns = _indices(claim.first, _last(claim, verdict, mark) if last is None else last, mark)

    above = canvas.new_axes(_SIZE) if ax is None else ax
    canvas.labelled(above, _title(claim), "", "sides")
    below = _panel_below(above)
    _draw_sides(above, claim, ns)
    _draw_margins(below, claim.links, ns)
    _draw_verdict(above, below, verdict, mark if ns[0] <= mark <= ns[-1] else None)
    if ns[0] > 0 and ns[-1] > _MAX_LINEAR_RATIO * ns[0]:
        below.set_xscale("log")
    else:
        below.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    canvas.finished(below, others=[above])
    return above


def _last(claim: Statement, verdict: CheckResult, mark: int) -> int:
    """The last N by default: the end of the range, or else three times as far as the mark."""
    if claim.last is not None and verdict.counterexample is None:
        return min(claim.last, _MAX_INDEX)
    usual = claim.first + max(_USUAL_COUNT - 1, 3 * (mark - claim.first))
    return min(usual, usual if claim.last is None else claim.last, _MAX_INDEX)


def _indices(first: int, last: int, mark: int) -> list[int]:
    """Every N, or in a long range a sample that has both parities and the N around the mark."""
    if first > _MAX_INDEX:
        raise SmoothintError("the range starts beyond N = 10^100, which no axis can show")
    if last - first < _MAX_DENSE:
        return list(range(first, last + 1))
    if first > 0 and last > _MAX_LINEAR_RATIO * first:
        places = [int(x) for x in np.geomspace(float(first), float(last), _SAMPLES)]
    else:
        places = [first + (last - first) * k // _SAMPLES for k in range(_SAMPLES)]
    around = {n + step for n in (*places, first, mark - 1, mark, last - 1) for step in (0, 1)}
    return sorted(n for n in around if first <= n <= last)


def _title(claim: Statement) -> titles.Typeset:
    formula = titles.whole_formula(claim.text, _TITLE_WIDTH)
    lines = [f"${formula}$"] if formula else []
    lines += [titles.title_of(claim.family)] * claim.uses_family
    return titles.Typeset("\n".join(lines))


def _panel_below(above: Axes) -> Axes:
    """Give the lower part of the axes' place to a second panel with the same N."""
    figure = above.figure
    if (place := above.get_subplotspec()) is None:
        (left, bottom), (right, top) = above.get_position().get_points()
        place = figure.add_gridspec(1, 1, left=left, bottom=bottom, right=right, top=top)[0]
    grid = place.subgridspec(2, 1, height_ratios=(5, 4))
    above.set_subplotspec(grid[0])
    above.tick_params(labelbottom=False)
    below: Axes = figure.add_subplot(grid[1], sharex=above)
    below.set(xlabel="$N$", ylabel="margin", axisbelow=True)
    return below


def _draw_sides(ax: Axes, claim: Statement, ns: Sequence[int]) -> None:
    trees = [claim.links[0].left, *(link.right for link in claim.links)]
    curves = on_fitting_axis(ax, [_texts(tree, ns) for tree in trees])
    for k, (side, curve, style) in enumerate(zip(claim.sides, curves, cycle(_CURVES))):
        formula = titles.whole_formula(side, _LABEL_WIDTH)
        _draw(ax, ns, curve, style, f"${formula}$" if formula else f"side {k + 1}")


def _draw_margins(ax: Axes, links: Sequence[Link], ns: Sequence[int]) -> None:
    """Each margin is rounded from its own exact value, so the sides may agree to any length."""
    texts = [_texts(link.margin, ns) for link in links]
    curves = on_fitting_axis(ax, texts, shows_sign=True)
    styles = cycle([(GREY, "-", "."), (BLUE, "--", "+"), (BLACK, "-.", "1")])
    failures: list[tuple[int, float]] = []
    for link, cells, curve, style in zip(links, texts, curves, styles, strict=False):
        larger, smaller = link.right_tree, link.left_tree
        if link.is_reversed:
            larger, smaller = smaller, larger
        difference = Sum((printing.layout_of(larger), Negation(printing.layout_of(smaller))))
        formula = titles.whole_formula(difference, _LABEL_WIDTH) if len(links) > 1 else None
        order = "left − right" if link.is_reversed else "right − left"
        place = f" of relation {links.index(link) + 1}" * (len(links) > 1)
        _draw(ax, ns, curve, style, f"${formula}$" if formula else f"margin{place}: {order}")
        points = zip(ns, cells, curve, strict=True)
        failures += [(n, y) for n, cell, y in points if cell and _sign(cell) not in link.signs]
    if failures:
        xs, ys = np.array(failures, dtype=float).T
        ax.plot(xs, ys, "x", color=VERMILION, markersize=5, label="the statement fails")


def _draw(
    ax: Axes, ns: Sequence[int], curve: Floats, style: tuple[str, str, str], label: str
) -> None:
    """A sample is drawn as points alone: a line would claim to know the N between them."""
    colour, dashes, marker = style
    is_dense = ns[-1] - ns[0] + 1 == len(ns)
    ax.plot(
        np.array(ns, dtype=float),
        curve,
        color=colour,
        linestyle=dashes if is_dense else "none",
        linewidth=1,
        marker=marker,
        markersize=(4 if len(ns) <= 2 * _USUAL_COUNT else 2.5) * (1.5 if marker in ".+1" else 1),
        markerfacecolor=colour if marker in "o." else "none",
        markeredgewidth=0.7,
        label=label,
    )


def _draw_verdict(above: Axes, below: Axes, verdict: CheckResult, mark: int | None) -> None:
    if verdict.counterexample is not None:
        colour, label = VERMILION, f"refuted at N = {index_text(verdict.counterexample)}"
    elif verdict.verdict == Outcome.PROVED:
        first = index_text(verdict.start)
        span = (
            f"N ≥ {first}" if verdict.stop is None else f"{first} ≤ N ≤ {index_text(verdict.stop)}"
        )
        colour, label = GREEN, f"proved for all {span}"
    else:
        checked = verdict.checked_to
        evidence = "" if checked is None else f"; checked to N = {index_text(checked)}"
        colour, label, mark = "none", f"{verdict.verdict}{evidence}", None
    if mark is None:  # the legend gives the verdict all the same
        below.plot([], [], linestyle="none", label=label)
        return
    above.axvline(float(mark), color=colour, linewidth=1.2, zorder=1.8)
    below.axvline(float(mark), color=colour, linewidth=1.2, zorder=1.8, label=label)


def _texts(tree: Expression, ns: Sequence[int]) -> list[str]:
    """Correctly rounded decimals, and an empty text where no value exists or can be proved."""

    def text(n: int) -> str:
        with suppress_undecided(SmoothintError):
            return decimal_text(tree.at(n), 17)
        return ""

    return [text(n) for n in ns]


def _sign(text: str) -> int:
    return 0 if text == "0" else -1 if text.startswith("-") else 1
