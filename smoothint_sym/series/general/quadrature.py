"""Gauss-Legendre quadrature with a proved error, in the variable u = log x.

There a term without exponentials needs only one segment each time u doubles. All segments are
planned before a node is evaluated, so the cost is known beforehand. Arb's own integrator tells
it only afterwards, and cannot be interrupted.
"""

from functools import lru_cache
from typing import NamedTuple

from flint import acb, arb, ctx

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import log2_size, plus_minus, working_precision
from smoothint_sym.language.expression import Expression
from smoothint_sym.series import effort
from smoothint_sym.series.general.continuation import ComplexBox, X
from smoothint_sym.series.general.euler_maclaurin import Point
from smoothint_sym.series.general.evaluation import compiled

MAX_BITS = 7000  # beyond them, the nodes alone take too long
_MAX_SEGMENTS = 4000
_ELLIPSE_BITS = (2, 4, 7)  # log2 ρ of the Bernstein ellipses that are tried


class _Segment(NamedTuple):
    centre: arb
    half: arb
    nodes: int
    error: arb


def integral(tree: Expression, low: Point, high: Point, tolerance: arb, bits: int) -> arb:
    """The integral over a range where the tree is analytic; ``bits`` of it are wanted."""
    if bits > MAX_BITS:
        raise effort.OutOfReach("needs an integral that is known only by quadrature")
    pending, segments = [(arb(low).log(), arb(high).log())], []
    work, cost = 0, effort.value_cost(tree, ctx.prec, is_whole=False)
    while pending:
        checkpoint()
        left, right = pending.pop()
        middle = ((left * right).sqrt() if right > 2 * left else (left + right) / 2).mid()
        segment = None if right > 2 * left else _planned(tree, left, right, tolerance, bits)
        if segment is None:
            pending += [(left, middle), (middle, right)]
        else:
            segments.append(segment)
            work += segment.nodes
        is_long = len(segments) + len(pending) > _MAX_SEGMENTS
        # Far out, a term that needs segments of a fixed length would need too many of them.
        is_long |= segment is None and 1 < right - left < left / (4 * _MAX_SEGMENTS)
        if is_long or work * cost > effort.MAX_MICROSECONDS:
            raise effort.OutOfReach("needs too long a quadrature")
    function, total = compiled(tree), arb(0)
    for centre, half, nodes, error in segments:
        middle, part = centre.exp(), arb(0)
        for node, weight in _rule(nodes, ctx.prec | 127):
            checkpoint()
            step = (half * node).exp()
            above, below = middle * step, middle / step
            part += weight * (function(above) * above + function(below) * below)
        total += part * half + error
    return total


def _planned(tree: Expression, left: arb, right: arb, tolerance: arb, bits: int) -> _Segment | None:
    """With M a bound on the ellipse ρ >= 2, the error of n nodes is at most 16·M·half/ρ^2n."""
    centre, half, best = (left + right) / 2, (right - left) / 2, None
    most = bits // 4 + 16
    for size in _ELLIPSE_BITS:
        rho = arb(2**size)
        axes = (plus_minus(half * (rho + sign / rho) / 2) for sign in (1, -1))
        box = ComplexBox(centre + acb(*axes))
        bound = 16 * half * box.bound(box.factored(tree).times(X))
        if not bound.is_finite():
            break
        needed = 0 if bound <= tolerance else log2_size(bound / tolerance) // (2 * size) + 1
        if needed > most or (best and needed > best.nodes // 2):
            break
        nodes = most  # only a few degrees are used, since their nodes are dear
        while nodes // 2 >= max(needed, 2):
            nodes //= 2
        nodes += nodes % 2
        best = _Segment(centre, half, nodes, plus_minus(bound / rho ** (2 * nodes)))
    return best


@lru_cache(maxsize=64)
def _rule(count: int, bits: int) -> list[tuple[arb, arb]]:
    """The positive nodes with their weights, for an even count."""
    found = []
    with working_precision(bits):
        for k in range(count // 2):
            checkpoint()
            found.append(arb.legendre_p_root(count, k, weight=True))
    return found
