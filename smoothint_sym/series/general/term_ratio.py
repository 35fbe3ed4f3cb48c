"""Terms whose ratio a(n+1)/a(n) is a rational function, which binary splitting sums quickly."""

import math
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined

_MAX_DEGREE = 64
_ONE, _NEXT = fmpq_poly([1]), fmpq_poly([1, 1])


class TermRatio(NamedTuple):
    """a(n+1) = a(n)·p(n)/q(n) for n >= start, where neither p nor q has a zero."""

    p: fmpz_poly
    q: fmpz_poly
    start: int


class _NotHypergeometric(Exception):
    pass


def ratio_of(tree: e.Expression) -> TermRatio | None:
    try:
        top, bottom, start = _ratio(tree)
    except _NotHypergeometric:
        return None
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    p, q = top.numer() * bottom.denom(), bottom.numer() * top.denom()
    content = math.gcd(int(p.content()), int(q.content()))
    return TermRatio(p // content, q // content, start)


def _ratio(node: e.Expression) -> tuple[fmpq_poly, fmpq_poly, int]:
    match node:
        case e.Constant():
            return _ONE, _ONE, 1
        case e.Geometric() if node.ratio.is_Rational and node.ratio != 0:
            return _ONE * node.ratio.p, _ONE * node.ratio.q, 1
        case Defined():
            return _ratio(node.body)
        case e.Product():
            tops, bottoms, starts = zip(*map(_ratio, node.parts), strict=True)
            return math.prod(tops, start=_ONE), math.prod(bottoms, start=_ONE), max(starts)
        case e.Power() if node.exponent.is_Integer:
            top, bottom, start = _ratio(node.base)
            times = int(node.exponent)
            if times < 0:
                top, bottom = bottom, top
            return _raised(top, abs(times)), _raised(bottom, abs(times)), start
        case Call() if node.function.name in ("Gamma", "rgamma"):
            y = _polynomial(node.arguments[0])
            if y.degree() != 1 or y[1].q != 1 or not 0 < y[1] <= _MAX_DEGREE:
                raise _NotHypergeometric
            rising = math.prod((y + k for k in range(int(y[1]))), start=_ONE)
            start = int((-y[0] / y[1]).floor()) + 1
            return (rising, _ONE, start) if node.function.name == "Gamma" else (_ONE, rising, start)
    if (polynomial := _polynomial(node)).is_zero():
        raise _NotHypergeometric
    last_zero = max((int(root) for root, _ in polynomial.numer().roots()), default=0)
    return polynomial(_NEXT), polynomial, last_zero + 1


def _polynomial(node: e.Expression) -> fmpq_poly:
    match node:
        case e.Constant() if node.value.is_Rational:
            return fmpq_poly([fmpq(node.value.p, node.value.q)])
        case e.Index():
            return fmpq_poly([0, 1])
        case e.Sum():
            return sum(map(_polynomial, node.parts), fmpq_poly())
        case e.Product():
            return math.prod(map(_polynomial, node.parts), start=_ONE)
        case e.Power() if node.exponent.is_Integer and node.exponent >= 0:
            return _raised(_polynomial(node.base), int(node.exponent))
    raise _NotHypergeometric


def _raised(polynomial: fmpq_poly, times: int) -> fmpq_poly:
    if polynomial.degree() * times > _MAX_DEGREE:
        raise _NotHypergeometric
    return polynomial**times
