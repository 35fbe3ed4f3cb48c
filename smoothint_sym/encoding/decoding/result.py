"""What the certified decoder returns."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from smoothint_sym.numeric.value import Value


class DecodeStatus(StrEnum):
    UNIQUE = "unique"
    AMBIGUOUS = "ambiguous"
    NONE = "none"


class Candidates(NamedTuple):
    """N = first, first + step, …, last. ``last`` is None when the run never ends."""

    first: int
    last: int | None
    step: int

    def __str__(self) -> str:
        shown = [str(self.first + k * self.step) for k in range(3)]
        if self.last is None:
            return ", ".join([*shown[:2], "..."])
        if (size := (self.last - self.first) // self.step + 1) <= 3:
            return ", ".join(shown[:size])
        return ", ".join([*shown[:2], "...", str(self.last)])


@dataclass(frozen=True, repr=False)
class Decoding:
    """Every N with |I(N) - value| < tolerance. ``n in decoding`` tests one.

    ``nearest`` minimises |I(N) - value|, whether or not it is within the tolerance, and is the
    smaller N in a tie. It is None when I(N) keeps coming nearer as N grows.
    """

    candidates: tuple[Candidates, ...]
    nearest: int | None
    distance: Value | None  # |I(nearest) - value|
    tolerance: Value

    @property
    def count(self) -> int | None:
        """The number of candidates; None when there are infinitely many."""
        count = 0
        for first, last, step in self.candidates:
            if last is None:
                return None
            count += (last - first) // step + 1
        return count

    @property
    def status(self) -> DecodeStatus:
        if not self.candidates:
            return DecodeStatus.NONE
        return DecodeStatus.UNIQUE if self.count == 1 else DecodeStatus.AMBIGUOUS

    def __contains__(self, n: int) -> bool:
        return any(
            first <= n and (last is None or n <= last) and (n - first) % step == 0
            for first, last, step in self.candidates
        )

    def to_dict(self) -> dict[str, object]:
        return {
            "status": self.status.value,
            "nearest": self.nearest,
            "count": self.count,
            "candidates": [run._asdict() for run in self.candidates],
            "distance": None if self.distance is None else str(self.distance),
            "tolerance": str(self.tolerance),
        }

    def __str__(self) -> str:
        if self.status == DecodeStatus.UNIQUE:
            return str(self.nearest)
        nearest = "no N is nearest" if self.nearest is None else f"nearest {self.nearest}"
        if self.status == DecodeStatus.NONE:
            away = "" if self.distance is None else f", at a distance of {self.distance}"
            return f"none within the tolerance ({nearest}{away})"
        listed = "; ".join(map(str, self.candidates))
        return f"ambiguous: {listed} ({self.count or 'infinitely many'} candidates, {nearest})"

    def latex(self) -> str:
        """The candidates as a formula, without dollar signs."""
        if self.status == DecodeStatus.UNIQUE:
            return f"N = {self.candidates[0].first}"
        runs = (str(run).replace("...", r"\dots") for run in self.candidates)
        return r"N \in " + (r" \cup ".join(rf"\{{{run}\}}" for run in runs) or r"\emptyset")

    def __repr__(self) -> str:
        return f"<Decoding {'unique: ' * (self.status == DecodeStatus.UNIQUE)}{self}>"


def compacted(pieces: Iterable[tuple[int, int | None]], modulus: int = 2) -> tuple[Candidates, ...]:
    """Disjoint runs of step ``modulus``, as few runs in order of their first N.

    Classes that are evenly spaced join into one run of a smaller step.

    >>> [tuple(run) for run in compacted([(5, 9), (11, None), (2, 8)])]
    [(2, 2, 1), (4, 9, 1), (11, None, 2)]
    """
    joining: dict[int, list[int]] = defaultdict(list)
    leaving: dict[int, list[int]] = defaultdict(list)
    for first, last in pieces:
        joining[first].append(first % modulus)
        if last is not None:
            leaving[last + modulus].append(first % modulus)
    # Between two cuts, each class is wholly in or wholly out.
    cuts, active = sorted({*joining, *leaving}), set[int]()
    runs: list[Candidates] = []
    for low, stop in zip(cuts, [*cuts[1:], None], strict=False):
        active = active.difference(leaving[low]).union(joining[low])
        for run in _between_cuts(active, modulus, low, stop):
            _append(runs, run, modulus)
    return _regrouped(runs)


def _between_cuts(residues: set[int], step: int, low: int, stop: int | None) -> list[Candidates]:
    firsts = sorted(low + (residue - low) % step for residue in residues)
    if firsts and {b - a for a, b in pairwise([*firsts, firsts[0] + step])} == {step / len(firsts)}:
        firsts, step = firsts[:1], step // len(firsts)
    if stop is None:
        return [Candidates(first, None, step) for first in firsts]
    ends = ((first, stop - 1 - (stop - 1 - first) % step) for first in firsts if first < stop)
    return [Candidates(first, last, 1 if first == last else step) for first, last in ends]


def _append(runs: list[Candidates], run: Candidates, modulus: int) -> None:
    """Add a run, as part of the one before where it continues that."""
    if runs and (before := runs[-1]).last is not None:
        step = run.first - before.last
        if 0 < step <= modulus and all(r.first == r.last or r.step == step for r in (before, run)):
            runs[-1] = Candidates(before.first, run.last, step)
            return
    runs.append(run)


def _regrouped(runs: list[Candidates]) -> tuple[Candidates, ...]:
    """The last N of a run of step 2 joins a run of step 1 that follows it directly."""
    for k in range(len(runs) - 1):
        (first, last, step), after = runs[k], runs[k + 1]
        if step == 2 and after.step == 1 and last == after.first - 1:
            runs[k] = Candidates(first, last - 2, 2 if last - 2 > first else 1)
            runs[k + 1] = after._replace(first=last)
    return tuple(runs)
