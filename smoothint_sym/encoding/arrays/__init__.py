"""The float64 path: I(N) and the nearest N for whole arrays."""

from smoothint_sym.encoding.arrays.decode import NOT_FINITE, UNRESOLVED, decode_array
from smoothint_sym.encoding.arrays.integral import integral_array

__all__ = ["NOT_FINITE", "UNRESOLVED", "decode_array", "integral_array"]
