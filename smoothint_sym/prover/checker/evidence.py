"""What is known of a statement that is neither proved nor refuted. None of it is a proof."""

import math
from collections.abc import Iterator
from contextlib import suppress

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.balls import ball_sign, log2_size, working_precision
from smoothint_sym.prover.checker.statement import Link

_BITS = 400  # about 120 digits
_TIES = 60  # values of N that are still compared after one that could not be settled
_SECONDS = 5.0


def agreeing_digits(link: Link, n: int) -> int | None:
    """A proved lower bound d with |left - right| <= 10^-d·|left| at N = n.

    Beside a side that may be zero, d counts places after the point. It is None if the sides can
    be told apart, or are known to be equal.
    """
    try:
        with Deadline(_SECONDS).enforced():
            left, right = (side.at(n).enclosure_at(_BITS) for side in (link.left, link.right))
    except SmoothintError:
        return None
    with working_precision(_BITS):
        gap, may_be_equal = (left - right).abs_upper(), left.overlaps(right)
    if not (may_be_equal and gap.is_finite()) or _is_known_tie(link, n):
        return None
    size = 0 if left.contains(0) or right.contains(0) else log2_size(left.abs_lower()) - 1
    digits = math.floor((size - log2_size(gap)) * math.log10(2))
    return digits if digits > 0 else None


def _is_known_tie(link: Link, n: int) -> bool:
    with suppress(SmoothintError), Deadline(_SECONDS).enforced():
        return link.margin.at(n).sign(_BITS, extra=_BITS) == 0
    return False


def later_failure(links: tuple[Link, ...], first: int, last: int | None) -> tuple[Link, int] | None:
    """A failure that balls show soon after an N at which the sides could not be told apart."""
    with suppress(SmoothintError), Deadline(_SECONDS).enforced():
        return next(_failures(links, first, last), None)
    return None


def _failures(links: tuple[Link, ...], first: int, last: int | None) -> Iterator[tuple[Link, int]]:
    for n in range(first, first + _TIES if last is None else min(first + _TIES, last + 1)):
        for link in links:
            found = ball_sign(link.margin.at(n).enclosure_at(_BITS))
            if found is not None and found not in link.signs:
                yield link, n
