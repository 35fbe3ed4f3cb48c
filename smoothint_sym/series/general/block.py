"""A general term at consecutive indices, for a table, by Taylor polynomials in integers."""

from flint import arb, ctx, fmpz_poly

from smoothint_sym.exact.balls import log2_size, working_precision
from smoothint_sym.series.block import Block, Units, block_of_balls, floor_of_middle
from smoothint_sym.series.general.euler_maclaurin import Strand, box_about
from smoothint_sym.series.general.evaluation import compiled, taylor
from smoothint_sym.series.general.summable import Summable

_HALF_BITS = 9  # one polynomial serves 2^9 indices on each side of its centre
_MAX_DEGREE = 64  # beyond it, evaluating the term itself is as quick


def block_of(term: Summable, scale: arb, span: range) -> Block:
    values: Units = []
    error = arb(0)
    for k in range(0, len(span), 2 << _HALF_BITS):
        piece = span[k : k + (2 << _HALF_BITS)]
        is_plain = len(term.strands) == 1 and term.strands[0].wave.turn in (0, 1)
        with working_precision(ctx.prec + term.lost_bits(piece.stop)):
            found = _by_polynomial(term.strands[0], scale, piece) if is_plain else None
            found = found or _by_values(term, scale, piece)
        assert isinstance(found.values, list)
        values, error = values + found.values, error + found.error
    return Block(values, error)


def _by_values(term: Summable, scale: arb, span: range) -> Block:
    balls = zip(span, map(compiled(term.tree), map(arb, span)), strict=True)
    return block_of_balls(scale * (x if x.is_finite() else term.tree.ball_at(n)) for n, x in balls)


def _by_polynomial(strand: Strand, scale: arb, span: range) -> Block | None:
    half = 1 << _HALF_BITS
    centre = span.start + half
    if centre < 16 * half or len(span) < half // 2:
        return None
    radius = arb(centre // 2)
    box, shrink = box_about(centre, centre, radius), half / radius
    # Cauchy's estimate bounds the rest of the Taylor series by a geometric one.
    size = box.bound(box.factored(strand.amplitude)) * abs(scale) / (1 - shrink)
    if not size.is_finite():
        return None
    degree = max(1, log2_size(size) // (centre.bit_length() - 2 - _HALF_BITS) + 1)
    if degree > _MAX_DEGREE:
        return None
    shift, error, whole = _HALF_BITS * degree, size * shrink**degree + 1, []
    for k, c in enumerate(taylor(strand.amplitude, arb(centre), degree)):
        scaled = c * scale * arb((1, shift))
        if not scaled.is_finite():
            return None
        whole.append(_floor(scaled))
        error += (scaled.rad() + 1) * arb((1, _HALF_BITS * k - shift))
    polynomial = fmpz_poly(whole)
    values = [polynomial(h) >> shift for h in range(-half, len(span) - half)]
    if strand.wave.turn == 1:
        values[1 - span.start % 2 :: 2] = [-x for x in values[1 - span.start % 2 :: 2]]
    return Block(values, error * len(span))


def _floor(value: arb) -> int:
    with working_precision(ctx.prec + _HALF_BITS * _MAX_DEGREE):
        return floor_of_middle(value)
