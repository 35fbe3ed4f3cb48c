"""What the joint decoder and the search for the smallest gap return."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from smoothint_sym.encoding.decoding.result import DecodeStatus
from smoothint_sym.encoding.tuples.coefficients import Point
from smoothint_sym.encoding.tuples.matches import Matches
from smoothint_sym.errors import SmoothintError
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.numeric.value import Value, latex_equality

MAX_CANDIDATES = 10**6
_SHOWN = 12


def tuple_text(ns: Point) -> str:
    return f"({', '.join(map(str, ns))})"


@with_default_settings
@dataclass(frozen=True, repr=False)
class TupleDecoding:
    """Every tuple with |I - value| < tolerance. Iterate for them all, or test one with ``in``.

    ``nearest`` minimises |I - value|, whether or not it is within the tolerance, and is the
    lexicographically first in a tie. It is None if the limits on precision leave it undecided.
    """

    _matches: Matches
    nearest: Point | None
    tolerance: Value

    @property
    def count(self) -> int:
        return self._matches.count

    @property
    def status(self) -> DecodeStatus:
        statuses = {0: DecodeStatus.NONE, 1: DecodeStatus.UNIQUE}
        return statuses.get(self.count, DecodeStatus.AMBIGUOUS)

    @property
    def candidates(self) -> tuple[Point, ...]:
        """The matching tuples in lexicographic order, if there are at most a million."""
        if self.count > MAX_CANDIDATES:
            raise SmoothintError(f"{self.count} tuples are too many to hold: iterate over them")
        return tuple(self)

    def __iter__(self) -> Iterator[Point]:
        return iter(self._matches)

    def __contains__(self, ns: object) -> bool:
        return ns in self._matches

    def to_dict(self, limit: int = 1000) -> dict[str, object]:
        """A record with the first ``limit`` candidates; "truncated" tells if there are more."""
        return {
            "status": self.status.value,
            "nearest": self.nearest and list(self.nearest),
            "count": self.count,
            "candidates": [list(ns) for ns in islice(self, min(limit, self.count))],
            "truncated": self.count > limit,
            "tolerance": str(self.tolerance),
        }

    def __str__(self) -> str:
        listed = ", ".join(map(tuple_text, islice(self, _SHOWN))) + ", ..." * (self.count > _SHOWN)
        if self.status == DecodeStatus.UNIQUE:
            return listed
        nearest = f"nearest {tuple_text(self.nearest) if self.nearest else 'undecided'}"
        if self.status == DecodeStatus.NONE:
            return f"none within the tolerance ({nearest})"
        return f"ambiguous: {listed} ({self.count} candidates, {nearest})"

    def latex(self) -> str:
        """The candidates as a formula, without dollar signs."""
        shown = [*map(tuple_text, islice(self, _SHOWN)), *[r"\dots"] * (self.count > _SHOWN)]
        if self.status == DecodeStatus.UNIQUE:
            return rf"\mathbf{{N}} = {shown[0]}"
        return r"\mathbf{N} \in " + (rf"\{{{', '.join(shown)}\}}" if shown else r"\emptyset")

    def __repr__(self) -> str:
        return f"<TupleDecoding {'unique: ' * (self.status == DecodeStatus.UNIQUE)}{self}>"


@dataclass(frozen=True, repr=False)
class TupleGap:
    """The least difference between two integrals, and a pair of tuples that has it."""

    size: Value
    pair: tuple[Point, Point]

    def to_dict(self) -> dict[str, object]:
        pair = [list(ns) for ns in self.pair]
        return {"dimension": len(pair[0]), "size": str(self.size), "pair": pair}

    def __str__(self) -> str:
        return f"{self.size} between {' and '.join(map(tuple_text, self.pair))}"

    def latex(self) -> str:
        """The gap as a formula, without dollar signs."""
        one, other = map(tuple_text, self.pair)
        return rf"\lvert I{one} - I{other} \rvert {latex_equality(self.size)}"

    def __repr__(self) -> str:
        return f"<TupleGap {self}>"
