"""The supremum of a sequence over a piece of the range, and every N that attains it."""

from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.expression import Constant, Expression
from smoothint_sym.language.functions import EXP
from smoothint_sym.numeric.value import decimal_text
from smoothint_sym.prover.best.pieces import NoValueAtIndex, Piece, require_value
from smoothint_sym.prover.best.unknown import negated
from smoothint_sym.prover.best.upper_limit import UpperLimit, has_endless_wave, upper_limit
from smoothint_sym.prover.runs import stretches

_FIRST_LOOK = 64  # values that are compared before any proof is tried


@dataclass(frozen=True)
class Supremum:
    """``value`` is None for +∞. Without ``places`` it is only approached, as ``limit`` says."""

    value: Real | None
    places: tuple[Piece, ...] = ()
    limit: UpperLimit | None = None
    # The runs of one sign of g(N + step) - g(N), where the proof is by them.
    slopes: tuple[tuple[Piece, int], ...] = ()


def supremum(g: Expression, direction: int, piece: Piece, deadline: Deadline) -> Supremum:
    """The supremum of direction·g. Raises UndecidedError when no proof is found."""
    height = g if direction > 0 else negated(g)
    require_value(g, piece.first)
    if isinstance(g, Constant) or piece.first == piece.last:
        return Supremum(height.at(piece.first), (piece,))
    limit: UpperLimit | UndecidedError | None = None
    if piece.last is None:
        try:
            limit = upper_limit(height, piece, deadline.share(2))
        except UndecidedError as error:
            limit = error
        if isinstance(limit, UpperLimit) and limit.value is S.Infinity:
            return Supremum(None, limit=limit)
    if not has_endless_wave(g):
        with suppress(UndecidedError):
            return _by_slopes(height, _slopes(g, direction, piece, deadline.share(2)), piece, limit)
    try:
        return _by_climbing(
            height, piece, limit if isinstance(limit, UpperLimit) else None, deadline
        )
    except UndecidedError as error:
        if not isinstance(limit, UpperLimit) or limit.value is S.NegativeInfinity:
            raise
        near = decimal_text(Real.of(direction * limit.value), 10)
        raise UndecidedError(
            f"large N ask for a constant of at {'least' if direction > 0 else 'most'} about "
            f"{near}, but no sharp one was proved, as {error}"
        ) from None


def _slopes(
    g: Expression, direction: int, piece: Piece, deadline: Deadline
) -> tuple[tuple[Piece, int], ...]:
    while isinstance(g, Defined) or (isinstance(g, Call) and g.function is EXP):
        (g,) = g.children  # exp(x) rises where x does
    starts = piece if piece.last is None else piece._replace(last=piece.last - piece.step)
    try:
        runs = starts.signs(g.reindexed(1, piece.step) - g, deadline)
        return tuple((part, direction * its_sign) for part, its_sign in runs)
    except NoValueAtIndex as error:  # name the N that has no value, not its neighbour
        require_value(g, error.n)
        require_value(g, error.n + piece.step)
        raise


def _by_slopes(
    height: Expression,
    slopes: tuple[tuple[Piece, int], ...],
    piece: Piece,
    limit: UpperLimit | UndecidedError | None,
) -> Supremum:
    """The supremum is at the top of a rise, or is the limit if the last rise has no end."""
    tops: list[Piece] = []
    top: Piece | None = piece._replace(last=piece.first)
    for part, its_sign in slopes:
        end = None if part.last is None else part.last + piece.step
        if its_sign > 0:
            top = None if end is None else Piece(end, end, piece.step)
        elif top is not None and its_sign == 0:
            top = top._replace(last=end)
        elif top is not None:
            tops, top = [*tops, top], None
    found = [Supremum(height.at(part.first), (part,)) for part in (*tops, top) if part]
    if slopes[-1][0].last is None and slopes[-1][1] > 0:
        if not isinstance(limit, UpperLimit):
            raise limit or UndecidedError("the limit for large N is not known")
        found.append(Supremum(Real.of(limit.value), limit=limit))
    return replace(_highest(found), slopes=slopes)


def _highest(candidates: list[Supremum]) -> Supremum:
    best = candidates[0]
    for other in candidates[1:]:
        assert best.value is not None and other.value is not None
        if (order := (other.value - best.value).sign()) > 0:
            best = other
        elif order == 0:
            best = replace(best, places=best.places + other.places)
    return best


def _by_climbing(
    height: Expression, piece: Piece, limit: UpperLimit | None, deadline: Deadline
) -> Supremum:
    """Prove that the best value so far is never passed. Where it is, climb on from there."""
    first_look = range(piece.first, piece.first + _FIRST_LOOK * piece.step, piece.step)
    points = [n for n in first_look if piece.last is None or n <= piece.last]
    for n in points:
        require_value(height, n)
    level = height.exact_at(max(points, key=height.at))
    if limit is not None and limit.value is not S.NegativeInfinity and Real.of(limit.value) > level:
        level = limit.value
    while True:
        places, passed = _compared(height, level, piece, deadline)
        if passed is None:
            return Supremum(Real.of(level), places, None if places else limit)
        piece = piece._replace(first=passed)
        level = height.exact_at(_summit(height, piece, deadline))


def _compared(
    height: Expression, level: Expr, piece: Piece, deadline: Deadline
) -> tuple[tuple[Piece, ...], int | None]:
    """Where the sequence meets the level, and the first N at which it passes it."""
    places, gap = [], Constant(level) - height
    for run in stretches(gap, piece.residue, piece.step, piece.first, piece.last, deadline):
        if run.sign is None:
            require_value(height, run.first)
        elif run.sign < 0:
            return (), run.first
        elif run.sign == 0:
            places.append(Piece(run.first, run.last, piece.step))
    return tuple(places), None


def _summit(height: Expression, piece: Piece, deadline: Deadline) -> int:
    """An N that is no lower than the first of the piece, and no lower than its neighbours."""
    n, stride, is_widening = piece.first, piece.step, True
    last = limits.MAX_INDEX if piece.last is None else piece.last
    while stride >= piece.step:
        deadline.check()
        if piece.last is None and n + stride > last:
            raise UndecidedError("the values keep rising, and their limit is not known")
        near = [k for k in (n + stride, n - stride) if piece.first <= k <= last]
        for k in near:
            require_value(height, k)
        higher = next((k for k in near if height.at(k) > height.at(n)), None)
        n, is_widening = n if higher is None else higher, is_widening and higher is not None
        stride = 2 * stride if is_widening else stride // 2 if higher is None else stride
    return n
