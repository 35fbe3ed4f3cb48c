"""Sums of terms whose ratio is a rational function of n, by binary splitting.

The terms are factor(n)·t_n, where t_first = 1 and t_(n+1) = t_n·p(n)/q(n), for polynomials with
integer coefficients. A run of terms is added exactly, by halves, so that the integers multiplied
have like lengths. Runs about as long as the precision are then joined in balls.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpz, fmpz_poly

from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact.balls import log2_size, plus_minus, working_precision

_ONE = fmpz_poly([1])
_LEAF_DEGREE = 48  # terms are joined as polynomials in n up to this degree
_MIN_RUN_BITS = 4000  # shorter runs cost more in Python than in arithmetic
_MAX_WORK_BITS = 2**30  # the length of all the denominators together: about a minute


class _Run(NamedTuple):
    """Consecutive terms add up to t·total/bottom, and take t to t·top/bottom."""

    top: fmpz
    bottom: fmpz
    total: fmpz


def infinite_sum(p: fmpz_poly, q: fmpz_poly, first: int, factor: fmpz_poly = _ONE) -> arb:
    """Σ factor(n)·t_n over n >= first. It is nan unless the terms end or fall geometrically.

    The error is relative to the largest partial sum, so terms that cancel need more precision.

    >>> with working_precision(80):
    ...     print(infinite_sum(fmpz_poly([1]), fmpz_poly([1, 1]), 0).str(20, radius=False))
    2.7182818284590452354
    """
    if (stop := _end(p, q, first)) is not None:
        return _sum(p, q, factor, first, stop)
    falls = p.degree() <= q.degree() and abs(p[q.degree()]) < abs(q.leading_coefficient())
    return _sum(p, q, factor, first, None) if falls else arb.nan()


def finite_sum(p: fmpz_poly, q: fmpz_poly, first: int, stop: int, factor: fmpz_poly = _ONE) -> arb:
    """Σ factor(n)·t_n over first <= n < stop. It is nan if a term is infinite."""
    if stop <= first:
        return arb(0)
    end = _end(p, q, first)
    return _sum(p, q, factor, first, stop if end is None else min(stop, end))


def reaches(p: fmpz_poly, q: fmpz_poly, first: int, bits: int) -> bool:
    """Whether ``infinite_sum`` gives that many bits in a minute or so."""
    index = abs(first) + bits
    with working_precision(64):
        ratio = arb(_ratio_bound(p, q, index))
        if not ratio < 1:
            return False
        return ratio == 0 or bits * q(index).bit_length() < -ratio.log() * _MAX_WORK_BITS


def _sum(p: fmpz_poly, q: fmpz_poly, factor: fmpz_poly, first: int, stop: int | None) -> arb:
    bits = ctx.prec + 32
    leaves = _leaves(*(tuple(map(int, x.coeffs())) for x in (p, q, factor)))
    total, term, n, needed, work = arb(0), arb(1), first, bits, 0
    largest = -math.inf
    while True:
        term_bits = max(p.height_bits(), q.height_bits())
        term_bits += max(p.degree(), q.degree()) * (abs(n) + needed // 16).bit_length()
        count = _run_length(p, q, n, needed, term_bits)
        if stop is not None and n + count >= stop:
            # The last term is added apart, since the ratio after it may be infinite.
            run = _split(leaves, n, stop - 1 - n)
            with working_precision(needed):
                part = term * (run.total + run.top * factor(stop - 1)) / run.bottom
            with working_precision(bits):
                return total + part
        run = _split(leaves, n, count)
        with working_precision(needed):
            share = term / run.bottom
            part, term = share * run.total, share * run.top
        with working_precision(bits):
            total += part
        n, work = n + count, work + count * term_bits
        if not term.is_finite():
            return term
        if not total.mid().is_zero():
            largest = max(largest, _size(total))
        rest = _rest(p, q, factor, n, term)
        if rest.is_finite():
            spare = largest - _size(rest.rad())
            if spare >= bits - 16 or rest.is_zero():
                with working_precision(bits):
                    return total + rest
            needed = bits - int(max(0, spare)) + 16  # what is left is small, and needs fewer bits
        if stop is None and work > 8 * _MAX_WORK_BITS:
            return arb.nan()


def _size(value: arb) -> int:
    with working_precision(32):
        return log2_size(+value)


def _run_length(p: fmpz_poly, q: fmpz_poly, n: int, needed: int, term_bits: int) -> int:
    """As many terms as fill the precision, or as will finish the sum if those are fewer."""
    count = max(2 * needed, _MIN_RUN_BITS) // term_bits + 1
    top, bottom = abs(int(p(n + count))), abs(int(q(n + count)))
    if 0 < 2 * top < bottom:
        count = min(count, int(needed / (math.log2(bottom) - math.log2(top))) + 2)
    return count if count < 16 else -(-count // 16) * 16


def _rest(p: fmpz_poly, q: fmpz_poly, factor: fmpz_poly, n: int, term: arb) -> arb:
    """A ball around zero that holds every sum of terms from n on, given t_n; or nan."""
    if n < 1:
        return arb.nan()
    # With A the factor's coefficients in absolute value, |factor(n+j)| <= A(n)·(1 + 1/n)^(j·deg).
    ratio = _ratio_bound(p, q, n) * fmpq(n + 1, n) ** max(0, factor.degree())
    if ratio >= 1:
        return arb.nan()
    size = fmpz_poly([abs(c) for c in factor.coeffs()])(n)
    with working_precision(64):
        return plus_minus(+term * (size / (1 - ratio)))


def _ratio_bound(p: fmpz_poly, q: fmpz_poly, n: int) -> fmpq:
    """The smaller of 1 and a bound on |p/q| from n on."""
    # If |p_i| <= r·q_i for all the coefficients about n, then |p| <= r·q to the right of n.
    shift = fmpz_poly([n, 1])
    tops, bottoms = p(shift), q(shift) * (1 if q.leading_coefficient() > 0 else -1)
    if p.degree() > q.degree() or not all(c > 0 for c in bottoms.coeffs()):
        return fmpq(1)
    return min(fmpq(1), max(fmpq(abs(tops[i]), c) for i, c in enumerate(bottoms.coeffs())))


def _end(p: fmpz_poly, q: fmpz_poly, first: int) -> int | None:
    """The index from which a zero of p makes every term vanish, if there is one."""
    zeros = [first] if p.is_zero() else [int(n) for n, _ in p.roots() if n >= first]
    return min((n + 1 for n in zeros if q(n) != 0), default=None)


_Leaves = list[tuple[fmpz_poly, fmpz_poly, fmpz_poly]]


@lru_cache(maxsize=64)
def _leaves(p: tuple[int, ...], q: tuple[int, ...], factor: tuple[int, ...]) -> _Leaves:
    """The runs of 1, 2, 4, ... terms from n, as polynomials in n."""
    top, bottom = fmpz_poly(list(p)), fmpz_poly(list(q))
    leaves = [(top, bottom, fmpz_poly(list(factor)) * bottom)]
    while len(leaves) < 6 and (max(len(p), len(q)) - 1) << len(leaves) <= _LEAF_DEGREE:
        top, bottom, total = leaves[-1]
        later = fmpz_poly([1 << (len(leaves) - 1), 1])
        after = bottom(later)
        leaves.append((top * top(later), bottom * after, total * after + top * total(later)))
    return leaves


def _split(leaves: _Leaves, n: int, count: int) -> _Run:
    """The run of ``count`` terms from n."""
    level = count.bit_length() - 1
    if count == 0:
        return _Run(fmpz(1), fmpz(1), fmpz(0))
    if count == 1 << level and level < len(leaves):
        tops, bottoms, totals = leaves[level]
        return _Run(tops(n), bottoms(n), totals(n))
    if count > 1024:
        checkpoint()
    longest = 1 << (len(leaves) - 1)
    half = 1 << level if count < 2 * longest else count // (2 * longest) * longest
    top, bottom, total = _split(leaves, n, half)
    later = _split(leaves, n + half, count - half)
    return _Run(top * later.top, bottom * later.bottom, total * later.bottom + top * later.total)
