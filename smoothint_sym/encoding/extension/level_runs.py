"""The sign of S(k) - level at the whole numbers k, as runs."""

from collections.abc import Iterator

from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.encoding.decoding.centred_sums import height, level
from smoothint_sym.encoding.decoding.search import BeyondLimit, bits_near
from smoothint_sym.encoding.decoding.segments import Segment, crossing, segments
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.residue_classes import class_step
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.runs import merged, sign_runs
from smoothint_sym.prover.scan import Run
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import Family

_SCANNED_UP_TO = 10**6  # a range so short is quicker without a proof for all N


def level_runs(
    code: IntegralMap, value: Expr, residue: int, first: int, last: int | None
) -> tuple[Run, ...]:
    """``sign_runs`` of I(k) - value on one residue class.

    Where S is monotone, a secant search finds a far change of sign much sooner than a scan.
    """
    if last is None or last - first > _SCANNED_UP_TO:
        try:
            return _by_search(code, value, residue, first, last)
        except BeyondLimit:
            raise UndecidedError(
                f"the search is not settled by N = 10^{limits.MAX_INDEX_EXPONENT}: "
                "limit the range of N"
            ) from None
        except UndecidedError:
            pass
    gap = Series("S", code.family) - value / code.scale
    return sign_runs(gap, residue, first, last, class_step(code.family))


def stays_from(code: IntegralMap, value: Expr, side: int) -> int | None:
    """The least k from which I - value has the sign ``side``; None proves there is none."""
    start, residues = code.family.first_index - 1, range(class_step(code.family))
    runs = [run for residue in residues for run in level_runs(code, value, residue, start, None)]
    for run in runs:
        if run.sign != side:
            if run.last is None:
                return None
            start = max(start, run.last + 1)
    return start


def _by_search(
    code: IntegralMap, value: Expr, residue: int, first: int, last: int | None
) -> tuple[Run, ...]:
    step, empty = class_step(code.family), code.family.first_index - 1  # there I = 0
    runs = [Run(empty, empty, -sign(value))] if first == empty and empty % step == residue else []
    target = level(code, value)
    for whole in segments(code.family, last):
        part = whole.within(first, last)
        if part.first % step == residue and part.count != 0:
            runs += _monotone_runs(code.family, part, target)
    return tuple(merged(iter(runs)))


def _monotone_runs(family: Family, part: Segment, target: Real) -> Iterator[Run]:
    """Cut a monotone segment into its runs before the target, at it, and past it."""
    if part.direction == 0:
        yield Run(part.first, part.last, (height(family, part.first) - target).sign())
        return
    reached = crossing(family, part, target)
    if reached != part.first:
        yield Run(
            part.first, part.last if reached is None else reached - part.step, -part.direction
        )
    if reached is None:
        return
    if (height(family, reached) - target).sign(bits_near(reached)) == 0:
        yield Run(reached, reached, 0)
        reached += part.step
    if part.last is None or reached <= part.last:
        yield Run(reached, part.last, part.direction)
