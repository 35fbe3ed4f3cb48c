"""Three-valued logic for questions about a table of sums. None stands for "not shown either way".

At a single point every answer is True or False, so one formula serves a point and a cell.
"""

from collections.abc import Iterable
from typing import Any, Protocol


class SumTable(Protocol):
    """The terms and the partial sums, as numbers that can be added and have a ``sign()``."""

    @property
    def first(self) -> int: ...

    def a(self, n: int) -> Any: ...

    def S(self, n: int) -> Any: ...


def is_positive(number: Any) -> bool | None:
    found = number.sign()
    return None if found is None else bool(found > 0)


def negated(answer: bool | None) -> bool | None:
    return None if answer is None else not answer


def all_of(answers: Iterable[bool | None]) -> bool | None:
    """The conjunction. It stops at the first False."""
    found: bool | None = True
    for answer in answers:
        if answer is False:
            return False
        found = found and answer
    return found


def any_of(answers: Iterable[bool | None]) -> bool | None:
    return negated(all_of(map(negated, answers)))
