"""The maps and the local inverse on NumPy, JAX, PyTorch and other standard arrays.

No shape and no branch depends on an array's contents, so the functions can be traced and compiled.
"""

from typing import NamedTuple

import array_api_compat
import numpy as np

from smoothint_sym.encoding.extension import array_steps
from smoothint_sym.encoding.extension.array_steps import Array, Namespace, choose
from smoothint_sym.encoding.extension.array_table import bump_offsets, step_offsets, table_of
from smoothint_sym.encoding.extension.steps import Linear, Ramp
from smoothint_sym.encoding.extension.values import Curve
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number

DEFAULT_SPAN = 100_000
MAX_SPAN = 10**7
_END_ULPS = 4  # a value this near the end of a segment counts as that end


class Span(NamedTuple):
    """The range of N that a call covers."""

    first: int
    last: int


def span_of(n_min: Number, n_max: Number | None) -> Span:
    first = inputs.index(n_min, "n_min")
    last = first + DEFAULT_SPAN if n_max is None else inputs.index(n_max, "n_max", first)
    if last - first > MAX_SPAN:
        raise SmoothintError("n_max - n_min must be at most 10^7 for arrays")
    return Span(first, last)


def integral(curve: Curve, n: Array, derivative: int, span: Span) -> Array:
    xp, (n,) = _floats(n=n)
    offsets = step_offsets(curve.code.family, curve.step)
    lookup = _Lookup(xp, curve, n, span, offsets)
    is_valid = lookup.covers(n)
    n = choose(xp, is_valid, n, span.first)
    whole = lookup.floor(n)
    y = (n - xp.astype(whole, n.dtype))[..., None] - xp.astype(lookup.offsets, n.dtype)
    weights = array_steps.excess(xp, curve.step, y, derivative)
    total = xp.sum(weights * lookup.rises(whole[..., None] + lookup.offsets), axis=-1)
    return choose(xp, is_valid, total if derivative else lookup.integrals(whole) + total, np.nan)


def f(curve: Curve, n: Array, t: Array, span: Span) -> Array:
    xp, (n, t) = _floats(n=n, t=t)
    near, rising = bump_offsets(curve.code), step_offsets(curve.code.family, curve.step)
    # Beyond these t the function is zero to within rounding.
    start = span.first or -near.stop
    stop = span.last + rising.stop + near.stop
    lookup = _Lookup(xp, curve, n, span, near, Span(start, stop))
    is_known = (t >= start) & (t <= stop)
    is_zero = (t > stop) | ((t < start) & (span.first == 0))
    is_valid = lookup.covers(n) & (is_known | is_zero)
    n, t = choose(xp, is_valid, n, span.first), choose(xp, is_known, t, start)
    indices = lookup.floor(t)[..., None] + lookup.offsets
    centres = xp.astype(indices, n.dtype)
    y = n[..., None] - centres
    weights = array_steps.excess(xp, curve.step, y, 0) + xp.astype(y >= 0, n.dtype)
    bumps = array_steps.bell(xp, t[..., None] - centres, float(curve.code.delta))
    total = xp.sum(weights * bumps * lookup.rises(indices), axis=-1) / float(curve.code.scale)
    return choose(xp, is_valid, choose(xp, is_known, total, 0.0), np.nan)


def local_inverse(curve: Curve, ramp: Ramp, value: Array, segment: Array, span: Span) -> Array:
    xp, (value, segment) = _floats(value=value, segment=segment)
    lookup = _Lookup(xp, curve, value, span, range(2))
    is_valid = lookup.covers(segment) & (segment == xp.floor(segment))
    whole = lookup.floor(choose(xp, is_valid, segment, span.first))
    base, rise = lookup.integrals(whole), lookup.rises(whole + 1)
    slack = _END_ULPS * float(xp.finfo(value.dtype).eps) * (xp.abs(base) + xp.abs(rise))
    is_valid &= (rise != 0) & (xp.abs(value - base - rise / 2) <= xp.abs(rise) / 2 + slack)
    height = choose(xp, is_valid, value - base, 0.0) / choose(xp, is_valid, rise, 1.0)
    end = xp.astype(whole + 1, value.dtype)
    if isinstance(ramp, Linear):
        return choose(xp, is_valid, (end - 1) + height, np.nan)
    is_inner = (height > 0) & (height < 1)
    inner = array_steps.inverse(xp, ramp, choose(xp, is_inner, height, 0.5))
    outer = choose(xp, height > 0.5, xp.zeros_like(height), -float(ramp.width))
    return choose(xp, is_valid, end + xp.where(is_inner, inner, outer), np.nan)


class _Lookup:
    """The table as arrays of the caller's library, type and device."""

    def __init__(
        self,
        xp: Namespace,
        curve: Curve,
        like: Array,
        span: Span,
        offsets: range,
        indices: Span | None = None,
    ) -> None:
        self.xp, self.span, self._device = xp, span, array_api_compat.device(like)
        first, last = indices or span
        bits = xp.finfo(like.dtype).bits
        if last + offsets.stop > 2 ** (np.finfo(f"float{bits}").nmant + 1):
            raise SmoothintError(f"n_max is too large for float{bits} to hold every integer")
        self._table = table_of(curve.code, first + min(0, offsets.start), last + offsets.stop, bits)
        self._index_type = xp.int64 if bits == 64 else xp.int32
        self.offsets = xp.arange(
            offsets.start, offsets.stop, dtype=self._index_type, device=self._device
        )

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
    arrays = [x for x in arguments.values() if array_api_compat.is_array_api_obj(x)]
    foreign = [x for x in arrays if not isinstance(x, np.ndarray | np.generic)]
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
        if not any(x is array for array in foreign):
            x = xp.asarray(_numpy_floats(x, name), dtype=dtype, device=device)
        if not xp.isdtype(x.dtype, ("real floating", "integral")):
            raise SmoothintError(f"{name} must hold real numbers")
        converted.append(xp.astype(x, dtype))
    try:
        np.broadcast_shapes(*(tuple(x.shape) for x in converted))
    except ValueError:
        raise SmoothintError(f"the shapes of {' and '.join(arguments)} do not broadcast") from None
    return xp, list(xp.broadcast_arrays(*converted))


def _numpy_floats(data: Array, name: str) -> Array:
    """A masked entry becomes nan."""
    try:
        array = np.ma.asarray(data)
    except (ValueError, TypeError):
        raise SmoothintError(f"{name} must be a rectangular array of numbers") from None
    if array.dtype.kind not in "iuf":
        raise SmoothintError(f"{name} must hold real numbers")
    return np.ma.filled(array.astype(np.float64, copy=False), np.nan)
