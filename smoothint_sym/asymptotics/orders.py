"""Trying an expansion again at a higher order when a short one does not answer the question."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from smoothint_sym.asymptotics.expansion import TooCoarse
from smoothint_sym.deadline import checkpoint

T = TypeVar("T")

ORDERS = (2, 4, 8, 16, 32)


def at_rising_orders(expand: Callable[[int], T], orders: Iterable[int] = ORDERS) -> Iterator[T]:
    """``expand(order)`` for each order in turn, leaving out those at which it raises TooCoarse.

    Each is computed when it is asked for, so the caller stops at the first that is good enough.
    """
    for order in orders:
        checkpoint()
        try:
            found = expand(order)
        except TooCoarse:
            continue
        yield found
