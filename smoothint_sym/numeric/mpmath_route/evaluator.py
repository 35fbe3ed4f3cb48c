"""An expression tree at a real point, in mpmath, with the precision raised to what it loses."""

from collections.abc import Callable, Sequence
from functools import partial

from sympy import Expr

from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.mpmath_route import Context, Mpf, constant
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined, Function

Point = tuple[Mpf, int]  # x, and the whole n at which signs and waves are taken
Tracked = tuple[Mpf, int]  # a value, and about how many of its last bits are wrong

_MAX_LOST_BITS = 30_000
_GUARD = 16


class _Cancelled(Exception):
    """Every bit of some part was lost."""


def out_of_reach(reason: str) -> UndecidedError:
    return UndecidedError(f"the mpmath route does not reach this sum: {reason}")


class Evaluator:
    """Computes trees in one mpmath context, and keeps the constants that it has met."""

    def __init__(self, mp: Context) -> None:
        self._mp = mp
        self._constants: dict[tuple[Expr, int, bool], Mpf] = {}
        self._accepts_zero = False
        self._last = (0, 0)  # the size of the last point, and the bits lost there
        self.met_zero = False  # whether some value was taken for zero because all of it cancelled

    def __call__(self, node: e.Expression, points: Sequence[Point]) -> Mpf:
        """The sum of the node's values at the points, to the context's precision."""
        mp, wanted = self._mp, self._mp.prec
        size = max(0, mp.mag(points[0][0]))
        patience, extra = wanted + 8 * size + 512, _GUARD
        if abs(size - self._last[0]) < 32 + size // 16:  # a neighbour loses about as much
            extra += self._last[1] + 2 * max(0, size - self._last[0]) * (self._last[1] > size // 2)
        try:
            while extra <= _MAX_LOST_BITS:
                mp.prec = -(-(wanted + extra) // 64) * 64  # few precisions, so that caches serve
                self._accepts_zero = extra >= patience
                try:
                    value, lost = self._sum([self._at(node, *point) for point in points])
                except _Cancelled:
                    extra = max(extra + 1, min(patience, 2 * extra + wanted + size))
                    continue
                if lost <= mp.prec - wanted:
                    self._last = size, lost
                    return value
                extra = max(lost + _GUARD, 2 * extra if lost > mp.prec - _GUARD else 0)
        except ZeroDivisionError:
            raise out_of_reach("a divisor cannot be told from zero") from None
        finally:
            mp.prec = wanted
        raise out_of_reach("a term far out needs too many digits")

    def _constant(self, value: Expr, as_logarithm: bool = False) -> Mpf:
        key = (value, self._mp.prec, as_logarithm)
        if key not in self._constants:
            found = constant(self._mp, value)
            self._constants[key] = self._mp.log(abs(found)) if as_logarithm else found
        return self._constants[key]

    def _at(self, node: e.Expression, x: Mpf, n: int) -> Tracked:
        mp = self._mp
        match node:
            case e.Index():
                return x, 0
            case e.Constant():
                return self._constant(node.value), 0
            case e.Sum():
                return self._sum([self._at(part, x, n) for part in node.parts])
            case e.Product():
                values, losses = zip(*(self._at(part, x, n) for part in node.parts), strict=True)
                return mp.fprod(values), max(losses) + 1
            case e.Power():
                return self._power(self._at(node.base, x, n), (self._constant(node.exponent), 0))
            case e.Geometric():
                if not (ratio := self._constant(node.ratio)):
                    return mp.mpf(x == 0), 0
                size, lost = mp.one, 0
                if node.ratio not in (1, -1):
                    self._require_room(lost := max(0, mp.mag(x)) + 8)
                    size = mp.exp(x * self._constant(node.ratio, as_logarithm=True))
                return -size if ratio < 0 and n % 2 else size, lost
            case e.Sinusoid():
                turn, period = node.wave.turn, node.wave.period
                angle = self._constant(turn * (n % period)) if period else self._constant(turn) * n
                value = mp.sinpi(angle) if node.wave.is_sine else mp.cospi(angle)
                return (value, 4) if period else self._near_zero(value, mp.mag(angle))
            case e.Absolute():
                value, lost = self._at(node.argument, x, n)
                return abs(value), lost
            case Defined():
                try:
                    return self._at(node.body, x, n)
                except (ZeroDivisionError, ValueError):  # a pole of the definition
                    if node.otherwise is None:
                        raise
                    return self._at(node.otherwise, x, n)
            case Call() if node.function.mpmath is None:  # a sequence, known by its recurrence
                if x != n:
                    raise out_of_reach(f"{node.function.name} has values at whole numbers only")
                return constant(mp, node.exact_at(n)), 0
            case Call():
                if node.function.name == "log" and (rest := _less_one(node.arguments[0])):
                    value, lost = self._at(rest, x, n)
                    if abs(value) < 0.125:
                        return _log1p(mp, value), lost + 1
                return self._call(node.function, [self._at(a, x, n) for a in node.arguments])
        raise out_of_reach("it has a part of an unknown kind")

    def _call(self, function: Function, arguments: list[Tracked]) -> Tracked:
        """The record's value. For the commonest functions the loss is known and not measured."""
        mp, (x, lost) = self._mp, arguments[-1]
        assert function.mpmath is not None
        at, size = partial(function.mpmath, mp), max(0, mp.mag(x))
        match function.name:
            case "pow":
                return self._power(*arguments)
            case "min" | "max":
                chosen = at(*(value for value, _ in arguments))
                return next(argument for argument in arguments if argument[0] == chosen)
            case "log":
                return self._near_zero(at(abs(x)), lost) if x else (mp.one / x, 0)
            case "atan":
                return at(x), lost
            case "digamma":
                return self._near_zero(at(x), lost)
        self._require_room(size)
        match function.name:
            case "floor":  # a whole number may have been computed as slightly less
                return at(x + mp.ldexp(1, size + lost + 4 - mp.prec)), lost + size + 32
            case "cos" | "sin":
                return self._near_zero(at(x), lost + mp.mag(x)) if x else (at(x), 0)
            case "exp" | "Gamma" | "rgamma":
                return at(x), lost + size + size.bit_length()
        return self._measured(partial(at, *(value for value, _ in arguments[:-1])), x, lost)

    def _measured(self, function: Callable[[Mpf], Mpf], x: Mpf, lost: int) -> Tracked:
        """A value, with the loss that moving x by its own error shows."""
        mp = self._mp
        try:
            value, moved = function(x), function(x + mp.ldexp(x, lost + 4 - mp.prec))
        except ValueError:  # mpmath's word for a pole
            raise ZeroDivisionError from None
        if value == moved:
            return value, 4
        return self._near_zero(value, mp.mag(moved - value) + mp.prec)

    def _power(self, base: Tracked, exponent: Tracked) -> Tracked:
        mp, (x, lost), (y, more) = self._mp, base, exponent
        if not (x and y):
            return x**y, 0
        lost = max(lost, more + abs(mp.mag(x)).bit_length() * (more > 0 or not mp.isint(y)))
        self._require_room(lost := lost + max(0, mp.mag(y)))
        return mp.power(x, y if x > 0 else mp.nint(y)), lost

    def _sum(self, parts: list[Tracked]) -> Tracked:
        if len(parts := [part for part in parts if part[0]]) <= 1:
            return parts[0] if parts else (self._mp.zero, 0)
        total = sum((value for value, _ in parts[1:]), parts[0][0])
        return self._near_zero(total, max(self._mp.mag(v) + lost for v, lost in parts) + 1)

    def _near_zero(self, value: Mpf, error: int) -> Tracked:
        """A value whose absolute error is 2^error units in the last place of 1."""
        if value and (lost := error - self._mp.mag(value)) < self._mp.prec - _GUARD:
            return value, max(0, lost)
        if not self._accepts_zero:
            raise _Cancelled
        self.met_zero = True
        return self._mp.zero, 0

    def _require_room(self, lost: int) -> None:
        """Stop before a function is called on an argument of which no bit is right."""
        if lost > _MAX_LOST_BITS:
            raise out_of_reach("a term far out needs too many digits")


def _log1p(mp: Context, x: Mpf) -> Mpf:
    """mpmath's own doubles the precision, where a few terms of the series would do."""
    if not x or (count := mp.prec // -mp.mag(x) + 2) > 16:
        return mp.log1p(x)
    return -mp.fsum((-x) ** k / k for k in range(1, count))


def _less_one(node: e.Expression) -> e.Expression | None:
    """x, if the node is written as 1 + x."""
    if not (isinstance(node, e.Sum) and node.parts.count(one := e.expression(1)) == 1):
        return None
    return e.Sum(tuple(part for part in node.parts if part != one))
