"""A term as a quick function of a real x: its value in balls, and its Taylor coefficients."""

from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any, TypeAlias

from flint import arb, arb_series, ctx
from sympy import S

from smoothint_sym.exact.balls import ball, ball_sign
from smoothint_sym.exact.series import series_length
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined

Number: TypeAlias = Any  # an arb or an arb_series, which share their methods
Compiled: TypeAlias = Callable[[Number], Number]

_LONG_BITS = 1000
_STRIDE = 64


def compiled(tree: e.Expression) -> Compiled:
    """The tree at the working precision. It may give nan at the edge of a domain."""
    return _compiled(tree, ctx.prec)


def taylor(tree: e.Expression, x: arb, count: int, rate: arb | None = None) -> list[arb]:
    """The first coefficients of tree(x + h)·exp(-rate·h) in h; nan where it is not smooth."""
    with series_length(count):
        try:
            found = arb_series([1]) * compiled(tree)(arb_series([x, 1]))
        except (ValueError, ZeroDivisionError):
            return [arb.nan()] * count
        if rate is not None and not rate.is_zero():
            found *= arb_series([0, -rate]).exp()
        return [found[k] if k < found.prec else arb.nan() for k in range(count)]


def beside_one(node: e.Expression) -> e.Expression | None:
    """w if the node is written as log(1 + w). Far out, adding 1 would lose every digit of w."""
    if not (isinstance(node, Call) and node.function.name == "log"):
        return None
    parts = list(node.arguments[0].children) if isinstance(node.arguments[0], e.Sum) else []
    if (one := e.Constant(S.One)) not in parts:
        return None
    parts.remove(one)
    return e.Sum(tuple(parts))


@lru_cache(maxsize=512)
def _compiled(node: e.Expression, _bits: int) -> Compiled:
    if (small := beside_one(node)) is not None:
        return _log1p(compiled(small))
    parts = [compiled(child) for child in node.children]
    match node:
        case e.Constant():
            value = ball(node.value)
            return lambda _: value
        case e.Index():
            return lambda x: x
        case e.Geometric():
            return _geometric(ball(node.ratio))
        case e.Sinusoid():
            return _sinusoid(ball(node.wave.turn), node.wave.is_sine)
        case e.Sum():
            return reduce(_plus, parts) if parts else lambda _: arb(0)
        case e.Product():
            return reduce(_times, parts) if parts else lambda _: arb(1)
        case e.Power():
            return _power(parts[0], node)
        case e.Absolute():
            return lambda x: _absolute(parts[0](x))
        case Defined():
            return parts[0]
    assert isinstance(node, Call)
    on_balls, on_series = node.function.ball, node.function.series or _not_smooth
    assert on_balls is not None

    def call(x: Number) -> Number:
        values = [part(x) for part in parts]
        if isinstance(x, arb):
            return on_balls(*values)
        return on_series(*(arb_series([1]) * value for value in values))

    first = parts[0]
    if len(parts) == 1:  # tables call this a million times
        return lambda x: on_balls(first(x)) if type(x) is arb else call(x)
    return call


def _plus(left: Compiled, right: Compiled) -> Compiled:
    return lambda x: left(x) + right(x)


def _times(left: Compiled, right: Compiled) -> Compiled:
    return lambda x: left(x) * right(x)


def _geometric(ratio: arb) -> Compiled:
    if ratio.is_zero():
        return lambda _: ratio
    modulus, rate = abs(ratio), abs(ratio).log()

    def size(x: Number) -> Number:
        return modulus**x if isinstance(x, arb) and x.is_integer() else (rate * x).exp()

    return size if ratio > 0 else lambda x: size(x) * x.cos_pi()


def _sinusoid(turn: arb, is_sine: bool) -> Compiled:
    is_long = ctx.prec > _LONG_BITS

    @lru_cache(maxsize=2 * _STRIDE)
    def pair(n: int) -> tuple[arb, arb]:
        return (turn * n).sin_cos_pi()

    def at(x: Number) -> Number:
        if is_long and isinstance(x, arb) and x.is_integer() and x < 2**32:
            # By the addition formulas, neighbouring indices share their sines and cosines.
            n = int(x.fmpz())
            (sin, cos), (near_sin, near_cos) = pair(n - n % _STRIDE), pair(n % _STRIDE)
            return sin * near_cos + cos * near_sin if is_sine else cos * near_cos - sin * near_sin
        return (turn * x).sin_pi() if is_sine else (turn * x).cos_pi()

    return at


def _power(base: Compiled, node: e.Power) -> Compiled:
    if node.exponent is S.NegativeOne:
        return lambda x: 1 / base(x)
    if node.exponent is S.Half:
        return lambda x: base(x).sqrt()
    exponent = ball(node.exponent)
    return lambda x: base(x) ** exponent


def _log1p(small: Compiled) -> Compiled:
    def at(x: Number) -> Number:
        if isinstance(w := small(x), arb):
            return w.log1p()
        series = (1 + w).log()
        return arb_series([w[0].log1p(), *series.coeffs()[1:]], prec=series.prec)

    return at


def _not_smooth(*_: Number) -> Number:
    raise ValueError


def _absolute(y: Number) -> Number:
    return abs(y) if isinstance(y, arb) else y * (ball_sign(y[0]) or _not_smooth())
