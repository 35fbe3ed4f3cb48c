"""Searching every link of a statement, on each residue class, for where it fails."""

from dataclasses import dataclass, field

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError
from smoothint_sym.prover.checker.statement import Link
from smoothint_sym.prover.reasons import WavesLead
from smoothint_sym.prover.runs import modulus_of, stretches
from smoothint_sym.prover.scan import Run, sign_at

_FIRST_VALUES = 16  # most false statements fail at once, before any algebra is needed


@dataclass(eq=False)
class Strand:
    """One link on one residue class, and how far it has been settled."""

    link: Link
    residue: int
    modulus: int
    next: int | None  # the least N not yet settled; None when all are
    failure: Run | None = None  # the first that fails, or the last when searching for a start
    closing: Run | None = None  # the last run that an expansion settles
    points: int = 0
    intervals: int = 0
    obstacle: str = ""
    recurs: bool = False  # whether waves are proved to break the link infinitely often


@dataclass
class Search:
    """The state of the search for the first N at which some link fails."""

    links: tuple[Link, ...]
    first: int
    last: int | None
    deadline: Deadline
    strands: list[Strand] = field(init=False)
    glanced_to: int = field(init=False)  # every link holds up to here

    def __post_init__(self) -> None:
        self.glanced_to = self.first - 1
        self.strands = [
            Strand(link, residue, modulus, self.first)
            for link in self.links
            for modulus in [modulus_of(link.margin)]
            for residue in range(modulus)
        ]

    def first_failure(self) -> Strand | None:
        """The strand with the least failing N found. No open strand means that it is the least."""
        if self._glance() and self.first == self.last:  # one value is all there is to try
            return next((strand for strand in self.strands if strand.failure), None)
        # A strand that ran out of time may finish once a counterexample has shortened its range.
        for _ in range(2):
            pending = self.open_strands()
            for done, strand in enumerate(pending):
                if strand in self.open_strands():
                    self._follow(strand, self._horizon(), len(pending) - done, to_the_end=False)
        failed = [(s.failure.first, k) for k, s in enumerate(self.strands) if s.failure]
        return self.strands[min(failed)[1]] if failed else None

    def last_failure(self) -> Strand | None:
        """The strand that fails last: for ever, if any does."""
        for strand in self.strands:
            self._follow(strand, self.last, 1, to_the_end=True)
            if strand.failure and strand.failure.last is None:
                return strand
        failed = [(s.failure.last or 0, k) for k, s in enumerate(self.strands) if s.failure]
        return self.strands[max(failed)[1]] if failed else None

    def open_strands(self) -> list[Strand]:
        """Those that may still hide a failure below the least one known."""
        horizon = self._horizon()
        return [
            strand
            for strand in self.strands
            if strand.next is not None and (horizon is None or strand.next <= horizon)
        ]

    def _horizon(self) -> int | None:
        return min((s.failure.first - 1 for s in self.strands if s.failure), default=self.last)

    def _glance(self) -> bool:
        """Try the first few N, within a part of the time. True if that met an obstacle."""
        stop, obstacle = self.first + _FIRST_VALUES, ""
        deadline = self.deadline.share(1 if self.first == self.last else 4)
        for n in range(self.first, stop if self.last is None else min(stop, self.last + 1)):
            for strand in (s for s in self.strands if n % s.modulus == s.residue):
                try:
                    with deadline.enforced():
                        found = sign_at(strand.link.margin, n)
                except UndecidedError as error:
                    obstacle = str(error)
                    continue
                if found not in strand.link.signs:
                    for other in self.strands:
                        other.next = None
                    strand.failure = Run(n, n, found)
                    return False
            if obstacle:
                for strand in self.strands:
                    strand.obstacle = obstacle
                return True
            self.glanced_to = n
        return False

    def _follow(self, strand: Strand, last: int | None, shares: int, *, to_the_end: bool) -> None:
        assert strand.next is not None
        deadline = self.deadline.share(shares)
        with deadline.enforced():
            self._follow_runs(strand, strand.next, last, deadline, to_the_end)

    def _follow_runs(
        self, strand: Strand, first: int, last: int | None, deadline: Deadline, to_the_end: bool
    ) -> None:
        try:
            margin, modulus = strand.link.margin, strand.modulus
            or_zero = strand.link.signs == (0, 1)
            runs = stretches(margin, strand.residue, modulus, first, last, deadline, or_zero)
            for run in runs:
                strand.next = None if run.last is None else run.last + modulus
                if run.reason:
                    strand.intervals += strand.closing is not None
                    strand.closing = run
                elif run.first == run.last:
                    strand.points += 1
                else:
                    strand.intervals += 1
                if run.sign not in strand.link.signs:
                    strand.failure = run
                    if not to_the_end:
                        break
            strand.next = None
        except UndecidedError as error:
            strand.obstacle = str(error)
            if isinstance(error, WavesLead):
                signs = error.recurring_signs(strand.residue, strand.modulus)
                strand.recurs = not signs.issubset(strand.link.signs)
