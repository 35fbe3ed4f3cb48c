"""A term as a sum of strands exp(iπ·turn·n)·g(n), each with a g that does not oscillate."""

from collections import defaultdict
from functools import lru_cache, reduce
from typing import TypeAlias

from sympy import Expr, S

from smoothint_sym import progress
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.mpmath_route import Context, Mpf
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.whole import floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.numeric.mpmath_route.evaluator import Evaluator, out_of_reach
from smoothint_sym.numeric.mpmath_route.rough_points import exactly, has_waves, rough_points
from smoothint_sym.numeric.mpmath_route.summation import Strand

# (turn, k) ↦ g stands for the sum of exp(iπ·turn·n)·i^k·g(n), with 0 <= turn < 2 and k = 0 or 1.
Strands: TypeAlias = dict[tuple[Expr, int], e.Expression]
Sized: TypeAlias = tuple[Mpf, Mpf]  # a sum, and the size of its largest part

GUARD_BITS = 24
_MAX_PERIOD = 240
_MAX_WAVE_POWER = 64


def tree_sum(mp: Context, tree: e.Expression, first: int, last: int | None) -> Sized:
    """The sum over first <= n <= last, for first >= 1; without end if ``last`` is None."""
    return _remembered_sum(mp, mp.prec + GUARD_BITS, tree, first, last)


def added(mp: Context, tree: e.Expression, first: int, last: int) -> Sized:
    """The sum over first <= n <= last, term by term."""
    evaluate, total, size = Evaluator(mp), mp.zero, mp.zero
    with mp.extraprec(GUARD_BITS), progress.tracked(last - first + 1, "terms") as advance:
        for n in range(first, last + 1):
            checkpoint()
            term = evaluate(tree, [(exactly(mp, n), n)])
            total, size = total + term, max(size, abs(term))
            advance(1)
    return total, size


@lru_cache(maxsize=256)
def _remembered_sum(
    mp: Context, bits: int, tree: e.Expression, first: int, last: int | None
) -> Sized:
    evaluate = Evaluator(mp)

    def term(n: int) -> Mpf:
        return evaluate(tree, [(exactly(mp, n), n)])

    with mp.workprec(bits):
        if last is not None and last - first < bits:
            terms = [term(n) for n in range(first, last + 1)]
            return mp.fsum(terms), max(map(abs, terms), default=0)
        if not any(map(term, range(first, first + bits))) and evaluate.met_zero:
            raise out_of_reach("its terms cancel to every digit tried")
        is_smooth = not any(isinstance(p, Call) and p.function.name == "floor" for p in tree.walk())
        waves = [part.wave for part in tree.walk() if isinstance(part, e.Sinusoid)]
        if is_smooth and (strands := _strands(tree)) is not None:
            return _by_strands(mp, evaluate, strands, first, last)
        if is_smooth and all(w.period for w in waves) and e.period_of(tree) <= _MAX_PERIOD:
            return _by_periods(mp, evaluate, tree, first, last)
        strand = Strand(mp, lambda x: term(int(x)), is_smooth=False)
        return strand.sum(first, last), strand.scale


def _by_strands(
    mp: Context, evaluate: Evaluator, strands: Strands, first: int, last: int | None
) -> Sized:
    parts, scale = [], 0
    for (turn, k), g in strands.items():
        is_real = turn in (0, 1)
        if sign(turn - 1) > 0 or (is_real and k):
            continue  # the conjugate of another strand, or nothing real

        def at(x: Mpf, g: e.Expression = g) -> Mpf:
            return evaluate(g, [(x, 0)])

        strand = Strand(mp, at, turn, rough_points(mp, g, 1), scale=scale)
        found, scale = strand.sum(first, last), strand.scale
        parts.append((-mp.im(found) if k else mp.re(found)) * (1 if is_real else 2))
    return mp.fsum(parts), scale


def _by_periods(
    mp: Context, evaluate: Evaluator, tree: e.Expression, first: int, last: int | None
) -> Sized:
    """For periodic waves inside other functions: the sum over a whole period is smooth."""
    period = e.period_of(tree)

    def block(m: Mpf) -> Mpf:
        bits = mp.prec + min(max(0, mp.mag(m)), (last or first).bit_length() + 8 * mp.prec) + 16
        start = mp.fmul(m, period, exact=True)
        return evaluate(tree, [(mp.fadd(start, r, prec=bits), r) for r in range(period)])

    low, high = -(-first // period), None if last is None else (last + 1) // period - 1
    loose = [*range(first, low * period)]
    if last is not None and high is not None:
        loose += range((high + 1) * period, last + 1)
    rough = tuple(point // period for point in rough_points(mp, tree, period))
    ends = mp.fsum(evaluate(tree, [(exactly(mp, n), n)]) for n in loose)
    strand = Strand(mp, block, S.Zero, rough)
    return ends + strand.sum(low, high), max(strand.scale, abs(ends))


def _strands(node: e.Expression) -> Strands | None:
    """None where a wave stands inside anything but sums and products."""
    if not has_waves(node):
        return {(S.Zero, 0): node}
    match node:
        case Defined():
            return _strands(node.body)
        case e.Geometric():
            return {(S.One, 0): e.Geometric(-node.ratio)}
        case e.Sinusoid():
            half, turn, k = e.Constant(S.Half), node.wave.turn, int(node.wave.is_sine)
            return _gathered([(turn, -k, half), (-turn, k, half)])
        case e.Power() if node.exponent.is_Integer and 0 < node.exponent <= _MAX_WAVE_POWER:
            return _strands(e.Product((node.base,) * int(node.exponent)))
        case e.Sum() | e.Product():
            parts = [found for part in node.parts if (found := _strands(part)) is not None]
            if len(parts) < len(node.parts):
                return None
            if isinstance(node, e.Product):
                return reduce(_product, parts)
            return _gathered([(*key, g) for part in parts for key, g in part.items()])
    return None


def _product(left: Strands, right: Strands) -> Strands:
    return _gathered(
        [(s + t, j + k, f * g) for (s, j), f in left.items() for (t, k), g in right.items()]
    )


def _gathered(strands: list[tuple[Expr, int, e.Expression]]) -> Strands:
    gathered: dict[tuple[Expr, int], list[e.Expression]] = defaultdict(list)
    for turn, k, g in strands:
        turn = as_rational(turn)
        gathered[turn - 2 * floor_of(turn / 2), k % 2].append(-g if k % 4 > 1 else g)
    return {key: _merged(parts) for key, parts in gathered.items()}


def _merged(parts: list[e.Expression]) -> e.Expression:
    """Their sum, as one constant if it has no n, so that a power of a wave stays short."""
    total = parts[0] if len(parts) == 1 else e.Sum(tuple(parts))
    line = e.line_of(total)
    return e.Constant(line[1]) if line and line[0] == 0 else total
