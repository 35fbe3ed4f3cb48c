"""A closed interval given for a parameter: the text "[0, 1/2]", or a pair."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import inputs

NumberOrRange: TypeAlias = inputs.Number | Sequence[inputs.Number] | sympy.Interval


class Range(NamedTuple):
    """low <= name <= high."""

    name: str
    low: Expr
    high: Expr

    @property
    def ends(self) -> tuple[str, str]:
        return plain(self.low), plain(self.high)

    def __str__(self) -> str:
        return "{} in [{}, {}]".format(self.name, *self.ends)


def is_range(value: object) -> bool:
    """Whether the value is written as an interval, well formed or not."""
    if isinstance(value, str):
        return _ends(value) is not None
    return isinstance(value, tuple | list | sympy.Interval)


def read_range(name: str, value: NumberOrRange) -> Range:
    """A single number is its own range."""
    ends: Sequence[inputs.Number]
    if isinstance(value, sympy.Interval):
        ends, is_closed = (value.start, value.end), not (value.left_open or value.right_open)
    elif isinstance(value, str) and (typed := _ends(value)) is not None:
        ends, is_closed = typed, value.strip()[0] + value.strip()[-1] == "[]"
    else:
        ends, is_closed = value if isinstance(value, tuple | list) else (value, value), True
    if len(ends) != 2 or not is_closed:
        raise SmoothintError(
            f"a range for {name} is a closed interval such as [0, 1/2], not {quoted(value)}"
        )
    low, high = (inputs.exact(end, name) for end in ends)
    if (order := sign(high - low)) < 0:
        raise SmoothintError(
            f"the range {quoted(value)} for {name} is empty: put its low end first"
        )
    return Range(name, low, high if order else low)


def single_point_error(name: str) -> SmoothintError:
    return SmoothintError(
        f"this needs a single point: give {name} one value "
        "(check, classify, epsilon and verify take a range)"
    )


def _ends(text: str) -> list[str] | None:
    """The items between the outer brackets, if there are several."""
    text = text.strip()
    if not text.startswith(("[", "(")):
        return None
    items, depth = [""], 0
    for place, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if depth == 0:
            return items if place == len(text) - 1 and len(items) > 1 else None
        if depth == 1 and character in ",;":
            items.append("")
        elif place:
            items[-1] += character
    return None
