"""Decoding large N by one division, for a family whose I(N) nears its limit like 1/N."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from smoothint_sym.encoding.arrays.arguments import Flags, Floats, Integers
from smoothint_sym.encoding.arrays.piecewise import piecewise_of
from smoothint_sym.encoding.arrays.reciprocal import Reciprocal, reciprocal_of
from smoothint_sym.encoding.integral_map import IntegralMap


@dataclass(frozen=True)
class Estimator:
    """Finds a large N from its integral by one division.

    With x = |lead/(value - limit)| - shift, the code of N lies at x = N ± wobble.
    """

    reciprocal: Reciprocal
    least: float  # from here on, the codes before ``start`` are farther than a neighbour of N

    def write(
        self, values: Floats, limits: "np.finfo[np.floating]", last: int, out: Integers
    ) -> Flags:
        """Write the nearest N <= last, and return where that is proved and beyond doubt."""
        form = self.reciprocal
        step = 2 if form.alternates else 1
        x = form.lead / (values - form.limit[0] - form.limit[1] if form.limit[0] else values)
        if form.alternates:
            parity = (x < 0).astype(np.float64)
            np.abs(x, out=x)
            x -= form.shift
            n = np.rint((x - parity) * 0.5)
            n += n
            n += parity
        else:
            x -= form.shift
            n = np.rint(x)
        out[:] = n
        # The midpoint of two codes is within step²/start of the midpoint of their x.
        room = step / 2 - form.wobble - step**2 / form.start
        # Rounding here, and the value's own resolution, grow with x.
        blur = 1.1 * float(limits.eps) / 2 + 2.0**-49
        x -= n
        np.abs(x, out=x)
        x += n * (blur + n * (blur * abs(form.limit[0] / form.lead)) if form.limit[0] else blur)
        # Subnormal values have no such relative resolution.
        most = min(last, 2.0**50, abs(form.lead) / float(limits.tiny) / 2)
        return (x < room) & (n >= self.least) & (n <= most)


@lru_cache(maxsize=64)
def estimator_of(code: IntegralMap) -> Estimator | None:
    form = reciprocal_of(code)
    if form is None:
        return None
    early = np.arange(code.family.first_index, form.start)
    distances, errors = piecewise_of(code).distances(early, np.full(early.size, form.limit[0]))
    closest = float((distances - errors).min()) - abs(form.limit[1])
    if closest <= 0:
        return None
    return Estimator(form, max(form.start, abs(form.lead) / closest - form.shift) + 8)
