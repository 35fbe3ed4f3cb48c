"""The places on the positive axis near which a term is not smooth.

A term is smooth except where the argument of a division, a root or a function comes close to zero,
so those are searched for: by a change of sign, or a dip in size, on a geometric grid.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache

from smoothint_sym import limits
from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.mpmath_route import Context, Mpf
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call
from smoothint_sym.numeric.mpmath_route.evaluator import Evaluator

_FINE_OCTAVES, _STEPS_PER_OCTAVE = 40, 6


@lru_cache(maxsize=256)
def rough_points(mp: Context, tree: e.Expression, period: int) -> tuple[int, ...]:
    """For a tree whose waves are constant on each residue class modulo ``period``."""
    evaluate, found = Evaluator(mp), set[int]()
    with mp.workprec(40):
        for part in set(_watched(tree, False)):
            for residue in range(period if has_waves(part) else 1):

                def at(x: int, part: e.Expression = part, residue: int = residue) -> Mpf:
                    return evaluate(part, [(exactly(mp, x), residue)])

                found.update(_near_zeros(at, _grid(sparse=e.line_of(part) is not None)))
    return tuple(sorted(found))


def exactly(mp: Context, n: int) -> Mpf:
    return mp.mpf(n, prec=n.bit_length() + 1)


def has_waves(tree: e.Expression) -> bool:
    """Whether the tree has a sign or a wave, which only a whole n gives a value."""
    return any(
        isinstance(part, e.Sinusoid) or (isinstance(part, e.Geometric) and sign(part.ratio) < 0)
        for part in tree.walk()
    )


def _watched(node: e.Expression, is_inside: bool) -> Iterator[e.Expression]:
    """The parts that can be zero, inside anything but sums and products."""
    if is_inside and isinstance(node, e.Sum | Call):
        is_never_zero = isinstance(node, Call) and node.function.name in ("Gamma", "rgamma", "exp")
        yield from () if is_never_zero else (node,)
    if isinstance(node, Call) and node.function.name in ("min", "max"):
        yield node.arguments[0] - node.arguments[1]
    is_polynomial = isinstance(node, e.Power) and node.exponent.is_Integer and node.exponent > 0
    is_inside |= isinstance(node, Call | e.Absolute | e.Power) and not is_polynomial
    for child in node.children:
        yield from _watched(child, is_inside)


@lru_cache(maxsize=2)
def _grid(sparse: bool) -> list[int]:
    end = limits.MAX_INDEX**2
    if sparse:  # a line has one zero at most
        return [1, end]
    fine = range(4 * _STEPS_PER_OCTAVE, _FINE_OCTAVES * _STEPS_PER_OCTAVE)
    points = [round(2 ** (k / _STEPS_PER_OCTAVE)) for k in fine]
    while points[-1] < limits.MAX_INDEX:
        points.append(1 << points[-1].bit_length() * 9 // 8)
    return points


def _near_zeros(at: Callable[[int], Mpf], grid: list[int]) -> Iterator[int]:
    values: list[Mpf] = []
    for k, x in enumerate(grid):
        with suppress_undecided() as attempt:
            values.append(at(x))
        if attempt.error:
            if k < _STEPS_PER_OCTAVE * 4:  # a pole before the first index, or a tower of powers
                yield from _near_zeros(at, grid[k + 1 :])
            return
        if k and values[-2] and values[-1] * values[-2] <= 0:
            yield _crossing(at, grid[k - 1], x)
        elif k > 1 and abs(values[-2]) * (1 + 1e-6) < min(abs(values[-3]), abs(values[-1])):
            yield _dip(at, grid[k - 2], x)


def _crossing(at: Callable[[int], Mpf], low: int, high: int) -> int:
    start = at(low)
    while high - low > 1:
        is_wide = high.bit_length() > low.bit_length() + 2
        middle = 1 << (low.bit_length() + high.bit_length()) // 2 if is_wide else (low + high) // 2
        low, high = (middle, high) if at(middle) * start > 0 else (low, middle)
    return high


def _dip(at: Callable[[int], Mpf], low: int, high: int) -> int:
    while high - low > 2:
        left, right = (2 * low + high) // 3, (low + 2 * high) // 3
        low, high = (low, right) if abs(at(left)) < abs(at(right)) else (left + 1, high)
    return low
