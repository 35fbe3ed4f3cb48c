"""Sums up to one index from any index close below it, by a Taylor polynomial summed exactly.

Once a patch is made, each further remainder in its range costs one evaluation of a polynomial.
"""

from flint import acb, acb_poly, arb, arb_poly

from smoothint_sym.exact.balls import log2_size, plus_minus
from smoothint_sym.series.general.euler_maclaurin import Strand, box_about
from smoothint_sym.series.general.evaluation import taylor

WIDTH_BITS = 8  # a patch is at most 2^-8 of its index wide


class Patch:
    """The sums over n <= j < stop, for stop - width <= n <= stop."""

    def __init__(self, strands: list[Strand], stop: int, width: int, bits: int) -> None:
        self._stop, self._constant = stop, arb(0)
        self._sums: list[tuple[Strand, acb_poly]] = []
        radius, box = arb(stop // 4), box_about(stop, stop, arb(stop // 4))
        shrink = width / radius
        degree = (bits + 32) // -log2_size(shrink) + 2
        for strand in strands:
            coefficients = taylor(strand.amplitude, arb(stop), degree)
            # Cauchy's estimate bounds the rest of the Taylor series by a geometric one.
            rest = box.bound(box.factored(strand.amplitude)) * shrink**degree / (1 - shrink)
            polynomial = _antidifference(strand, coefficients)
            self._constant += strand.with_wave(polynomial[0], stop) + plus_minus(rest * width)
            self._sums.append((strand, polynomial))

    def sum_from(self, n: int) -> arb:
        total, offset = self._constant, acb(n - self._stop)
        for strand, polynomial in self._sums:
            total -= strand.with_wave(polynomial(offset), n)
        return total


def _antidifference(strand: Strand, coefficients: list[arb]) -> acb_poly:
    """Q with exp(iθ)·Q(h + 1) - Q(h) = P(h): the end terms, which are exact for a polynomial."""
    count, factorials = len(coefficients), [arb(1)]
    for k in range(1, count):
        factorials.append(factorials[-1] * k)
    # The coefficient of h^j in Σ c_k·P⁽ᵏ⁾ is Σ c_k·(j + k)!·p_(j+k)/j!, a convolution.
    weights = acb_poly([w / f for w, f in zip(strand.weights(count), factorials, strict=True)])
    scaled = acb_poly([c * f for c, f in zip(coefficients, factorials, strict=True)][::-1])
    product = weights * scaled
    found = acb_poly([product[count - 1 - j] / factorials[j] for j in range(count)])
    return found + acb_poly(arb_poly(coefficients).integral()) if strand.needs_integral else found
