"""The interval given for a parameter: a text such as "[0, 1/2]" or "(1, inf)", or a pair."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Expr

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.printing import plain
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import inputs

NumberOrRange: TypeAlias = inputs.Number | Sequence[inputs.Number] | sympy.Interval


_INFINITY = re.compile(r"([-+\u2212]?)\s*(?:inf|infinity|\\?infty|oo|∞)", re.IGNORECASE)


class Range(NamedTuple):
    """The values of a parameter from ``low`` to ``high``. An end that is ∓∞ is open."""

    name: str
    low: Expr
    high: Expr
    low_open: bool = False
    high_open: bool = False

    @classmethod
    def real_line(cls, name: str) -> "Range":
        return cls(name, -sympy.oo, sympy.oo, True, True)

    @property
    def is_closed(self) -> bool:
        """Whether both ends belong to it, so that it is compact."""
        return not (self.low_open or self.high_open or self.is_endless)

    @property
    def is_endless(self) -> bool:
        return self.low == -sympy.oo or self.high == sympy.oo

    @property
    def ends(self) -> tuple[str, str]:
        low = "-inf" if self.low == -sympy.oo else plain(self.low)
        return low, "inf" if self.high == sympy.oo else plain(self.high)

    @property
    def interval(self) -> str:
        """The text that ``read_range`` reads, such as "[0, 1)"."""
        return "{}{}, {}{}".format("[("[self.low_open], *self.ends, "])"[self.high_open])

    @property
    def stored(self) -> tuple[str, str] | str:
        """The form in pickles and JSON: a pair if the range is closed, and else its text."""
        return self.ends if self.is_closed else self.interval

    def holds(self, value: Expr) -> bool:
        """Whether the constant lies in the range."""
        is_above = self.low == -sympy.oo or sign(value - self.low) >= self.low_open
        return is_above and (self.high == sympy.oo or sign(self.high - value) >= self.high_open)

    def __str__(self) -> str:
        return f"{self.name} in {self.interval}"


def is_range(value: object) -> bool:
    """Whether the value is written as an interval, well formed or not."""
    if isinstance(value, str):
        return _ends(value) is not None
    return isinstance(value, tuple | list | sympy.Interval)


def read_range(name: str, value: NumberOrRange) -> Range:
    """Read an interval. A pair is closed at its finite ends, and a number is its own range."""
    ends: Sequence[inputs.Number]
    if isinstance(value, sympy.Interval):
        ends, brackets = (value.start, value.end), "[("[bool(value.left_open)]
        brackets += "])"[bool(value.right_open)]
    elif isinstance(value, str) and (typed := _ends(value)) is not None:
        ends, brackets = typed, value.strip()[0] + value.strip()[-1]
    elif isinstance(value, tuple | list):
        ends, brackets = value, "[]"
    else:
        return Range(name, *[inputs.exact(value, name)] * 2)  # type: ignore[arg-type]
    if len(ends) != 2 or brackets[1] not in "])":
        raise SmoothintError(
            f"a range for {name} is an interval such as [0, 1/2] or (1, inf), not {quoted(value)}"
        )
    low, high = (_end(end, name) for end in ends)
    low_open = brackets[0] == "(" or low == -sympy.oo
    high_open = brackets[1] == ")" or high == sympy.oo
    if low == sympy.oo or high == -sympy.oo:
        order = -1
    else:
        order = 1 if low == -sympy.oo or high == sympy.oo else sign(high - low)
    if order < 0 or (order == 0 and (low_open or high_open)):
        advice = ": put its low end first" * (order < 0 and low != high)
        raise SmoothintError(f"the range {quoted(value)} for {name} is empty{advice}")
    return Range(name, low, high if order else low, low_open, high_open)


def _end(value: inputs.Number, name: str) -> Expr:
    is_written_out = isinstance(value, str | float) or value in (sympy.oo, -sympy.oo)
    if is_written_out and (found := _INFINITY.fullmatch(str(value).strip())):
        return sympy.oo if found[1] in ("", "+") else -sympy.oo
    return inputs.exact(value, name)


def single_point_error(name: str) -> SmoothintError:
    return SmoothintError(
        f"this needs a single point: give {name} one value "
        "(check, classify, epsilon, report and verify take a range)"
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
