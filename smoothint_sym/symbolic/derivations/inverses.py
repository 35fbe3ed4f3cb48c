"""N as a function of an observed value y of I: on a segment, near a point, and for large N."""

import math
from dataclasses import dataclass, replace

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.zero import height_bits
from smoothint_sym.language import inputs
from smoothint_sym.language.substitution import Substitution
from smoothint_sym.series.closed_forms.conditions import compare, known, size
from smoothint_sym.series.closed_forms.falling import series_power
from smoothint_sym.series.closed_forms.rewriting import replaced
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic.bound_proofs import has_signs
from smoothint_sym.symbolic.derivations.maps import Sharpness, read_map, require_chain_order
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Applied, Equation, Statement
from smoothint_sym.symbolic.symbols import N0, N, k, n, y

MAX_POINT = 1000
_MAX_POWER_BITS = 10_000
_MAX_WRITTEN_TERMS = 12

Point = inputs.Number | None


def _require_near(setting: Setting, at: Expr) -> None:
    """SymPy writes out z^N for a number N, so a point must be of moderate size."""
    powers = (power for power in setting.a(n).atoms(sympy.Pow) if power.has(n))
    most = min(MAX_POINT, _MAX_POWER_BITS // max([1, *map(height_bits, powers)]))
    if not known(size(at), "<=", most):
        raise SmoothintError(f"at must be at most {most}: leave it symbolic, and use evaluate")


@dataclass(frozen=True)
class _Segment:
    """The linear map on k <= N <= k + 1, where I = value + slope·(N - k)."""

    k: Expr
    value: Expr
    slope: Expr
    conditions: tuple[Boolean, ...]
    start: int | None  # the least k, if k is a symbol

    def is_invertible(self, setting: Setting) -> Boolean:
        coefficient = setting.sums.split_coefficient(N)[0]
        if self.start is not None and has_signs(coefficient, (-1, 1), self.start + 1):
            return S.true
        factors = sympy.Mul.make_args(setting.sums.split_coefficient(self.k + 1)[0])
        top = sympy.Mul(*(f for f in factors if not (f.is_Pow and f.exp.is_negative)))
        condition = compare(top, "!=", 0)
        if condition is S.false:
            raise SmoothintError("I is constant on this segment, so it has no inverse")
        return condition


def _segment(setting: Setting, at: Point) -> _Segment:
    first = setting.sums.first
    index = k if at is None else sympy.Integer(inputs.index(at, "at", first - 1))
    setting.reserve(setting.delta, index)
    if at is not None:
        _require_near(setting, index)
    slope = product(setting.scale, setting.a(index + 1))
    if at is not None and index < first + _MAX_WRITTEN_TERMS:
        head = sympy.Add(*(setting.a(sympy.Integer(j)) for j in range(first, index + 1)))
        return _Segment(index, product(setting.scale, head), slope, (), None)
    found = setting.integral()
    value = replaced(found.body, {N: index})
    return _Segment(index, value, slope, found.conditions, found.start if at is None else None)


def local_inverse(setting: Setting, at: Point = None) -> Statement:
    """Corollary 8.2. It holds where its result lies on the segment."""
    setting.reserve(y)
    segment = _segment(setting, at)
    value = sympy.Dummy(f"I_{segment.k}")
    inside = sympy.And(compare(segment.k, "<=", N), compare(N, "<=", segment.k + 1))
    conditions = (*segment.conditions, segment.is_invertible(setting), inside)
    body = segment.k + product(y - value, 1 / segment.slope)
    where = {value: segment.value}
    note = ("Here ", Equation(y, Applied("I", N)), " for the linear map.")
    return Statement(("N", "N"), body, conditions, segment.start, "=", where, k, N, note=note)


def _range_end(setting: Setting, at: Point, name: str, pick: type) -> Statement:
    segment = _segment(setting, at)
    if segment.start is not None and has_signs(setting.a(N), (0, 1), segment.start + 1):
        reach = segment.slope * int(name == "max")
    elif segment.slope.free_symbols:
        reach = pick(0, segment.slope, evaluate=False)
    else:
        reach = segment.slope * int(known(segment.slope, "<" if name == "min" else ">", 0))
    ends = f"{segment.k}, {segment.k + 1}"
    left = (f"{name} I on [{ends}]", rf"\{name}_{{[{ends}]}} I")
    return Statement(left, segment.value + reach, segment.conditions, segment.start, index=k)


def range_low(setting: Setting, at: Point = None) -> Statement:
    return _range_end(setting, at, "min", sympy.Min)


def range_high(setting: Setting, at: Point = None) -> Statement:
    return _range_end(setting, at, "max", sympy.Max)


def condition_number(setting: Setting, at: Point = None) -> Statement:
    segment = _segment(setting, at)
    conditions = (segment.is_invertible(setting),)
    top, weight = setting.sums.split_coefficient(segment.k + 1)
    body = product(1 / weight, 1 / (setting.scale * size(top)))
    left = ("|dN/dy|", r"\left|\frac{dN}{dy}\right|")
    return Statement(left, body, conditions, segment.start, index=k)


def series_inverse(
    setting: Setting,
    order: int = 3,
    at: Point = None,
    extension: str = "logistic",
    sharpness: Sharpness = None,
) -> Statement:
    """Lagrange's inversion of the Taylor series, with d_j the j-th derivative at the point."""
    require_chain_order(order)
    chosen = read_map(setting, extension, sharpness)
    point = N0 if at is None else inputs.exact(at, "at")
    setting.reserve(y, point)
    if at is not None:
        _require_near(setting, point)
    conditions = (*chosen.conditions(point), *chosen.conditions(point, order))
    if S.false in conditions:
        raise SmoothintError("the map is not smooth with a slope there: choose another point")
    d = [sympy.Dummy(f"d_{j}") for j in range(order + 1)]
    where = {d[j]: chosen.derivative(point, j) for j in range(order + 1)}
    is_plain = not (where[d[1]].free_symbols or where[d[1]].has(sympy.Sum))
    if where[d[1]] == 0 or (is_plain and known(Substitution({})(where[d[1]]), "==", 0)):
        raise SmoothintError("the map has no slope there, so it has no series inverse")
    # The coefficient of (y - d_0)^j is [x^(j-1)] F(x)^-j/(j·d_1^j), where F is the Taylor series
    # over its first term. With x scaled by d_1, that is a polynomial over d_1^(2j-1).
    relative = [d[j + 1] * d[1] ** (j - 1) / math.factorial(j + 1) for j in range(order)]
    parts = (
        product(
            sympy.factor_terms(series_power(relative[:j], sympy.Integer(-j))[-1] / j),
            d[1] ** (1 - 2 * j),
            (y - d[0]) ** j,
        )
        for j in range(1, order + 1)
    )
    conditions += (compare(d[1], "!=", 0),)
    note = ("Here ", Equation(y, Applied("I", N)), " for ", *chosen.title, ", and ")
    note += (sympy.Symbol("d_j"), " is its derivative of order ", sympy.Symbol("j"), " at ")
    note += (point if at is None else Equation(N, point), ".")
    body = point + sympy.Add(*parts)
    return Statement(("N", "N"), body, conditions, None, "~", where, note=note)


def asymptotic_inverse(setting: Setting, order: int = 3) -> Statement:
    require_chain_order(order)
    setting.reserve(setting.delta, y)
    found = setting.estimates().asymptotic_inverse(order, setting.scale)
    note = ("Here ", Equation(y, Applied("I", N)), " for a large whole ", N, ".")
    return replace(found, note=note).stated(("N", "N"), "~")
