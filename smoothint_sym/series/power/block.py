"""z^n/n^s at consecutive indices, as a table needs it."""

from collections.abc import Iterator

from flint import arb, fmpz_poly

from smoothint_sym.exact.balls import ball
from smoothint_sym.series.block import Block, block_of_balls, rational_block
from smoothint_sym.series.power.direct import tail_bound
from smoothint_sym.series.power.kernel import Kernel

_MAX_WHOLE_ORDER = 16
_MAX_RATIONAL_DECAY = 1000  # of z^n across a block; beyond it the integers grow too long


def power_block(kernel: Kernel, scale: arb, span: range) -> Block:
    """Integers near scale·z^n/n^s over the span."""
    if kernel.growth < 0:
        for count in (0, len(span) // 16, len(span) // 4):
            if abs(scale * tail_bound(kernel, span.start + count)) < 1:  # the rest is below a unit
                values, error = _block(kernel, scale, span[:count]) if count else ([], arb(0))
                return Block(values, error + 1)
    return _block(kernel, scale, span)


def _block(kernel: Kernel, scale: arb, span: range) -> Block:
    s = kernel.whole_order
    if s is None or abs(s) > _MAX_WHOLE_ORDER or kernel.decay(len(span)) > _MAX_RATIONAL_DECAY:
        return block_of_balls(_balls(kernel, scale, span))
    n = fmpz_poly([0, 1])
    return rational_block(scale, ball(kernel.term.z), n ** max(0, -s), n ** max(0, s), span)


def _balls(kernel: Kernel, scale: arb, span: range) -> Iterator[arb]:
    z, weight = ball(kernel.term.z), kernel.weight()
    running = scale * kernel.power(span[0])
    for n in span:
        yield running * weight(n)
        running *= z
