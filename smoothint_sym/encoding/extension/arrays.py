"""The maps and the local inverse on NumPy, JAX, PyTorch and other standard arrays.

No shape and no branch depends on an array's contents, so the functions can be traced and compiled.
"""

import operator

import array_api_compat
import numpy as np

from smoothint_sym.encoding.extension import array_steps
from smoothint_sym.encoding.extension.array_plan import Function, Plan, plan_of
from smoothint_sym.encoding.extension.array_steps import Array, Namespace, choose
from smoothint_sym.encoding.extension.curve import Curve
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.inputs import Number

_SHORT_LIST = 1000
_END_ULPS = 4  # a value this near the end of a segment counts as that end


def integral(
    curve: Curve, n: Array, derivative: int, n_min: Number | None, n_max: Number | None
) -> Array:
    xp, (n,) = _floats(n=n)
    plan = _plan(xp, curve, "integral", n, n_min, n_max)
    lookup, span = _Lookup(xp, plan, n), plan.span
    is_valid = lookup.covers(n)
    n = choose(xp, is_valid, n, span.first)
    whole = lookup.floor(n)
    y = (n - xp.astype(whole, n.dtype))[..., None] - xp.astype(lookup.offsets, n.dtype)
    weights = array_steps.excess(xp, plan.step, y, derivative)
    total = xp.sum(weights * lookup.rises(whole[..., None] + lookup.offsets), axis=-1)
    return choose(xp, is_valid, total if derivative else lookup.integrals(whole) + total, np.nan)


def f(curve: Curve, n: Array, t: Array, n_min: Number | None, n_max: Number | None) -> Array:
    xp, (n, t) = _floats(n=n, t=t)
    plan = _plan(xp, curve, "f", n, n_min, n_max)
    lookup, span, (start, stop) = _Lookup(xp, plan, n), plan.span, plan.indices
    is_known = (t >= start) & (t <= stop)
    is_zero = (t > stop) | ((t < start) & (span.first == plan.least))
    is_valid = lookup.covers(n) & (is_known | is_zero)
    n, t = choose(xp, is_valid, n, span.first), choose(xp, is_known, t, start)
    indices = lookup.floor(t)[..., None] + lookup.offsets
    centres = xp.astype(indices, n.dtype)
    y = n[..., None] - centres
    weights = array_steps.excess(xp, plan.step, y, 0) + xp.astype(y >= 0, n.dtype)
    bumps = array_steps.bell(xp, t[..., None] - centres, plan.delta)
    total = xp.sum(weights * bumps * lookup.rises(indices), axis=-1) / plan.scale
    return choose(xp, is_valid, choose(xp, is_known, total, 0.0), np.nan)


def local_inverse(
    curve: Curve, value: Array, segment: Array, n_min: Number | None, n_max: Number | None
) -> Array:
    xp, (value, segment) = _floats(value=value, segment=segment)
    plan = _plan(xp, curve, "local_inverse", value, n_min, n_max)
    lookup, span, ramp = _Lookup(xp, plan, value), plan.span, plan.step
    is_valid = lookup.covers(segment) & (segment == xp.floor(segment))
    whole = lookup.floor(choose(xp, is_valid, segment, span.first))
    base, rise = lookup.integrals(whole), lookup.rises(whole + 1)
    slack = _END_ULPS * float(xp.finfo(value.dtype).eps) * (xp.abs(base) + xp.abs(rise))
    is_reached = xp.abs(value - base - rise / 2) <= xp.abs(rise) / 2 + slack
    is_valid = is_valid & (rise != 0) & is_reached  # not in place: vmap may batch one side only
    height = choose(xp, is_valid, value - base, 0.0) / choose(xp, is_valid, rise, 1.0)
    end = xp.astype(whole + 1, value.dtype)
    if ramp.kind == "linear":
        return choose(xp, is_valid, (end - 1) + height, np.nan)
    is_inner = (height > 0) & (height < 1)
    inner = array_steps.inverse(xp, ramp, choose(xp, is_inner, height, 0.5))
    width = 1 / ramp.sharpness if ramp.kind == "smoothstep" else 1.0
    outer = choose(xp, height > 0.5, xp.zeros_like(height), -width)
    return choose(xp, is_valid, end + xp.where(is_inner, inner, outer), np.nan)


def _plan(
    xp: Namespace,
    curve: Curve,
    function: Function,
    like: Array,
    n_min: Number | None,
    n_max: Number | None,
) -> Plan:
    # torch.compile makes a symbol of an int that changes; operator.index asks for its value.
    first = operator.index(n_min) if type(n_min) is int else n_min
    last = operator.index(n_max) if type(n_max) is int else n_max
    return plan_of(curve, function, first, last, xp.finfo(like.dtype).bits)


class _Lookup:
    """The table as arrays of the caller's library, type and device."""

    def __init__(self, xp: Namespace, plan: Plan, like: Array) -> None:
        self.xp, self.span, self._table = xp, plan.span, plan.table
        self._device = array_api_compat.device(like)
        self._index_type = xp.int64 if xp.finfo(like.dtype).bits == 64 else xp.int32
        first, last = plan.offsets
        self.offsets = xp.arange(first, last + 1, dtype=self._index_type, device=self._device)

    def covers(self, n: Array) -> Array:
        return (n >= self.span.first) & (n <= self.span.last)

    def floor(self, n: Array) -> Array:
        return self.xp.astype(self.xp.floor(n), self._index_type)

    def integrals(self, m: Array) -> Array:
        return self._take(self._table.integrals, m)

    def rises(self, m: Array) -> Array:
        return self._take(self._table.rises, m)

    def _take(self, column: Array, m: Array) -> Array:
        xp = self.xp
        places = xp.reshape(m - self._table.first, (-1,))
        return xp.reshape(xp.take(xp.asarray(column, device=self._device), places), m.shape)


def _floats(**arguments: Array) -> tuple[Namespace, list[Array]]:
    """The library of the arguments, and the arguments broadcast in one float type."""
    others = [x for x in arguments.values() if not isinstance(x, (int, float))]
    arrays = [x for x in others if array_api_compat.is_array_api_obj(x)]
    foreign = [x for x in arrays if not isinstance(x, (np.ndarray, np.generic))]
    try:
        xp = array_api_compat.array_namespace(*(foreign or [np.zeros(0)]))
    except TypeError:
        raise SmoothintError("the arrays must come from one library") from None
    device = array_api_compat.device(foreign[0]) if foreign else None
    given = [x for x in foreign or arrays if xp.isdtype(x.dtype, "real floating")]
    dtype = xp.__array_namespace_info__().default_dtypes()["real floating"]
    if given:
        dtype = xp.float64 if max(xp.finfo(x.dtype).bits for x in given) > 32 else xp.float32
    converted = []
    for name, x in arguments.items():
        if _is_plain(x):
            x = xp.asarray(x, dtype=dtype, device=device)
        elif not any(x is array for array in foreign):
            x = xp.asarray(_numpy_floats(x, name), dtype=dtype, device=device)
        if not xp.isdtype(x.dtype, ("real floating", "integral")):
            raise SmoothintError(f"{name} must hold real numbers")
        converted.append(xp.astype(x, dtype))
    try:
        np.broadcast_shapes(*(tuple(x.shape) for x in converted))
    except ValueError:
        raise SmoothintError(f"the shapes of {' and '.join(arguments)} do not broadcast") from None
    return xp, list(xp.broadcast_arrays(*converted))


def _is_plain(data: object) -> bool:
    """A Python number or a short list of them: torch.compile cannot follow it through NumPy."""
    items = data if isinstance(data, (list, tuple)) and len(data) <= _SHORT_LIST else [data]
    return all(type(x) is float or (type(x) is int and abs(x) < 2**53) for x in items)


def _numpy_floats(data: Array, name: str) -> Array:
    """A masked entry becomes nan."""
    try:
        array = np.ma.asarray(data)
    except (ValueError, TypeError):
        raise SmoothintError(f"{name} must be a rectangular array of numbers") from None
    if array.dtype.kind not in "iuf":
        raise SmoothintError(f"{name} must hold real numbers")
    return np.ma.filled(array.astype(np.float64, copy=False), np.nan)
