"""The integral of a smooth term: by its expansion term by term, or by quadrature."""

import math
from functools import lru_cache

from flint import arb

from smoothint_sym.asymptotics.coefficients import enclosure, sign_of
from smoothint_sym.asymptotics.dominance import least_start
from smoothint_sym.asymptotics.expansion import Expansion, Truncation
from smoothint_sym.asymptotics.scale import UNIT, Scale
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.balls import ball, plus_minus, working_precision
from smoothint_sym.language.calls import Call
from smoothint_sym.language.expression import Expression
from smoothint_sym.series import effort
from smoothint_sym.series.general import quadrature
from smoothint_sym.series.general.asymptotics import is_plain
from smoothint_sym.series.general.euler_maclaurin import Point, bit_length
from smoothint_sym.series.general.waves import has_waves

_MAX_SLOW_ORDER = 150  # of an expansion that is not built by FLINT's series
_MAX_GAMMA_ORDER = 2500
_FEW_BITS = 400  # up to here quadrature is quicker than a long expansion


def integral(tree: Expression, low: Point, high: Point, tolerance: arb, bits: int) -> arb:
    """The integral over a range where the tree is analytic; ``bits`` of it are wanted."""
    rough = _plain_expansion(tree)
    if rough is not None and (bits > _FEW_BITS or not rough.errors or effort.has_gamma(tree)):
        is_far = low >= rough.start * (16 if rough.errors else 1)
        middles = [low if is_far else 256 * rough.start]
        if middles[0] < 4 * bits:  # from there a part such as 2^-x is below the tolerance
            middles.append(4 * bits)
        for middle in (middle for middle in middles if middle < high):
            far = _by_expansion(tree, rough, middle, high, tolerance, bits)
            if far is not None and middle is low:
                return far
            if far is not None:
                return far + quadrature.integral(tree, low, middle, tolerance, bits)
    return quadrature.integral(tree, low, high, tolerance, bits)


@lru_cache(maxsize=256)
def _plain_expansion(tree: Expression) -> Expansion | None:
    """A short expansion, if longer ones hold at real x too and have elementary integrals."""
    if has_waves(tree):
        return None
    with working_precision(128), suppress_undecided() as attempt:
        if any(map(_uses_whole_indices, tree.walk())):
            return None
        short, long = (_in_powers(tree, Truncation(order, exact=2)) for order in (3, 6))
    if attempt.error:
        return None
    return long if is_plain(short, long) and _is_elementary(long) else None


def _in_powers(tree: Expression, truncation: Truncation) -> Expansion:
    """The expansion, with what falls exponentially, as in erf x, bounded by a power of x."""
    found = tree.expansion(truncation)
    blocks = {key: block for key, block in found.blocks.items() if key[0].rate.trend >= 0}
    errors = {scale: size for scale, size in found.errors.items() if scale.rate.trend >= 0}
    floor = UNIT.raised(-truncation.order)
    steep = [(s.over(floor), size) for s, size in found.bounds.items() if s.rate.trend < 0]
    if not (steep and blocks):
        return found
    least = max(found.start, truncation.start)
    start = least_start(lambda n: all(ratio.falls_from(n) for ratio, _ in steep), least)
    if start is None:
        return found
    rest = sum((size * ratio.at(start) for ratio, size in steep), arb(0))
    return Expansion(blocks, errors, start) + Expansion.of((), {floor: rest}, start)


def _uses_whole_indices(node: Expression) -> bool:
    """The expansions of cos(2πN + 1/N) and of 1/Γ(5 - N), for example, hold only at whole N."""
    if not (isinstance(node, Call) and node.function.name in ("cos", "sin", "rgamma", "floor")):
        return False
    top = node.arguments[0].expansion(Truncation(3)).top_term
    if top is None or top.scale.trend <= 0:
        return False
    return node.function.name != "rgamma" or sign_of(top.coefficient) != 1


def _is_elementary(found: Expansion) -> bool:
    scales = [*found.errors, *(base for base, _ in found.blocks)]
    return all(wave == FLAT for _, wave in found.blocks) and all(
        s.rate == UNIT and s.loglogs == 0 and s.logs.is_Integer and s.logs >= 0 for s in scales
    )


def _by_expansion(
    tree: Expression, rough: Expansion, low: Point, high: Point, tolerance: arb, bits: int
) -> arb | None:
    start = 1 << min(bit_length(low) - 1, 4000)  # a round one, so that ranges share expansions
    has_gamma, most = effort.has_gamma(tree), math.inf
    if has_gamma or len({base.power for base, _ in rough.blocks}) > 1:
        most = _MAX_GAMMA_ORDER if has_gamma else _MAX_SLOW_ORDER
    # Each power gains the factor x/start, less what the Bernoulli numbers in Γ take back.
    gain = bit_length(low) - 1 - math.log2(max(rough.start, has_gamma * bits // 40))
    order = int(bits / max(gain, 1)) + 3 if rough.errors else 6
    for _ in range(3):
        if order > most:
            return None
        found = _in_powers(tree, Truncation(order, start if rough.errors else 3, exact=2))
        if found.start > low or not _is_elementary(found):
            return None
        errors = (_integrated(s, {0: size}, low, high) for s, size in found.errors.items())
        error = sum(map(plus_minus, errors), arb(0))
        if error.rad() <= tolerance * 256:
            blocks = found.blocks.items()
            return sum((_integrated(base, block, low, high) for (base, _), block in blocks), error)
        order += order // 2
    return None


def _integrated(base: Scale, block: dict[int, arb], low: Point, high: Point) -> arb:
    return _primitive(base, block, arb(high)) - _primitive(base, block, arb(low))


def _primitive(base: Scale, block: dict[int, arb], x: arb) -> arb:
    """A primitive of Σ c_j·x^(p+j)·(log x)^k, by parts."""
    p, logs, log = ball(base.power), int(base.logs), x.log()
    powers = [log**i for i in range(logs + 2)]
    total, place, last = arb(0), x ** (p + max(block) + 1), max(block)
    for j in sorted(block, reverse=True):
        place, last = place / x ** (last - j), j
        if (q := p + (j + 1)).is_zero():
            total += enclosure(block[j]) * powers[logs + 1] / (logs + 1)
            continue
        inner = 1 / q
        for i in range(1, logs + 1):
            inner = (powers[i] - i * inner) / q
        total += enclosure(block[j]) * place * inner
    return total
