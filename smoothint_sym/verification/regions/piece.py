"""Deciding the properties of the families in one box."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice

from smoothint_sym import limits
from smoothint_sym.deadline import checkpoint, time_budget
from smoothint_sym.encoding.regions.cells import MAX_CELLS, Cell, doubtful_points
from smoothint_sym.encoding.regions.crossings import changes_sign, crossing, is_short
from smoothint_sym.encoding.regions.general_family import Pattern
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.properties import Always, Literal, Property
from smoothint_sym.verification.records import Rule, Verdict
from smoothint_sym.verification.regions import cell_tests
from smoothint_sym.verification.regions.implications import premises_for
from smoothint_sym.verification.regions.statements import BoxProver
from smoothint_sym.verification.regions.witness import Extent, Witness
from smoothint_sym.verification.series_properties import (
    CONVERGES,
    SUMS_TO_ZERO,
    NarrowBumps,
    Separated,
)

_POINT_SECONDS = 3
_CELL_SECONDS = limits.DEFAULT_PROOF_SECONDS / 3
_FEW_CELLS = 16  # before a statement goes to the prover
_EARLY_START = 40
_MAX_CROSSINGS = 4  # that are tried between two points


class _Mixed(Exception):
    """Both answers have been met, so the search for a proof ends."""


@dataclass
class Piece:
    """A box of a region. Each property is decided on it once."""

    region: Region
    prover: BoxProver
    case_at: Callable[[Box], Case]
    _extents: dict[Property, Extent] = field(default_factory=dict)
    _witnesses: dict[Box, Witness] = field(default_factory=dict)

    def has(self, subject: Property) -> bool | None:
        return self.extent(subject).answer

    def known(self, subject: Property) -> bool | None:
        """The answer for the whole piece, if it is at hand without a further proof."""
        return self._extents.get(subject, Extent()).answer

    def possible_verdicts(self, rule: Rule) -> set[Verdict]:
        """The verdicts that a point of the piece can have."""
        return rule.possible_verdicts(self.has)

    def examined(self, rule: Rule) -> list[tuple[Property, Extent]]:
        return [(x, self._extents[x]) for x in rule.subjects if x in self._extents]

    def is_simple(self, witness: Witness) -> bool:
        """Whether it is a point with short coordinates, whose own audit is quick."""
        if not is_short(witness.cell.box):
            return False
        if self.region.general is None or self.region.is_zero_at(witness.cell.box):
            return True
        pattern = witness.cell.ask(lambda cell: cell.pattern)
        return pattern is not None and pattern.start <= _EARLY_START

    def rank(self, witness: Witness) -> tuple[bool, ...]:
        """The best examples are short exact points at which the terms do not all vanish."""
        point = witness.point
        is_zero = point is not None and self.region.is_zero_at(point)
        return point is None, is_zero, not self.is_simple(witness)

    def special_witnesses(self) -> Iterator[Witness]:
        return iter(())

    def witness(self, point: Box) -> Witness:
        if point not in self._witnesses:
            self._witnesses[point] = Witness(Cell(self.region, point))
        return self._witnesses[point]

    @cached_property
    def samples(self) -> list[Witness]:
        return [self.witness(point) for point in self.region.samples]

    def holds_at(self, subject: Property, witness: Witness, quickly: bool = False) -> bool | None:
        """The answer at a witness. Unless ``quickly``, the prover for points may be asked."""
        if subject in witness.facts:
            return witness.facts[subject]
        test = cell_tests.cell_test(subject)
        if test and (found := witness.cell.ask(test)) is not None:
            return found
        if (point := witness.point) is not None and not quickly and is_short(point):
            with suppress(UndecidedError), time_budget(_POINT_SECONDS):
                return subject.holds(self.case_at(point))
        return self.known(subject)

    def extent(self, subject: Property) -> Extent:
        """Ask at the samples. If they agree, try to prove their answer on the whole box."""
        if subject not in self._extents:
            found = self._extents[subject] = Extent()  # a circular argument thus proves nothing
            try:
                with suppress(_Mixed):
                    found.answer = self._uniform_answer(subject, found)
            except UndecidedError as error:
                found.obstacle = str(error)
        return self._extents[subject]

    def _uniform_answer(self, subject: Property, extent: Extent) -> bool:
        def meet(witness: Witness, quickly: bool = False) -> None:
            checkpoint()
            if (answer := self.holds_at(subject, witness, quickly)) is not None:
                extent.witnesses.setdefault(answer, witness)
            if extent.is_mixed:
                raise _Mixed

        def visit(point: Box, quickly: bool = False) -> None:
            meet(witness := self.witness(point), quickly)
            for found in self._crossings(subject, witness):
                meet(found)

        depends_on_width = isinstance(subject, Separated | NarrowBumps)
        if not (self.region.members.free_parameters or depends_on_width):
            return subject.holds(self.case_at(self.region.samples[0]))
        for witness in self.samples:
            meet(witness, quickly=bool(self.region.general))
        for witness in self.samples:
            visit(witness.cell.box)
        if not extent.witnesses:
            raise UndecidedError("it is undecided even at single points")
        if subject is SUMS_TO_ZERO and (place := self.prover.zero_of_total()):
            facts: dict[Property, bool] = {CONVERGES: True, SUMS_TO_ZERO: True}
            meet(Witness(Cell(self.region, place), "the total is 0", facts))
        (answer,) = extent.witnesses
        self._prove(Literal(subject, answer), visit)
        return answer

    def _crossings(self, subject: Property, witness: Witness) -> Iterator[Witness]:
        """Places between the first sample and another at which a critical quantity vanishes."""
        cells = self.samples[0].cell, witness.cell
        quantities = cells[0].ask(lambda _: list(cell_tests.critical_quantities(subject, *cells)))
        for quantity in islice((x for x in quantities if changes_sign(x, *cells)), _MAX_CROSSINGS):
            if found := crossing(quantity, *cells):
                yield Witness(Cell(self.region, found.box, zero=found.zero), found.equation)

    def _prove(self, literal: Literal, visit: Callable[..., None]) -> None:
        """Prove it on the whole box, or raise UndecidedError. ``visit`` gets doubtful points."""
        if self.region.general is None:
            for premises in premises_for(literal):
                if all(self.has(subject) == is_true for subject, is_true in premises):
                    return None
        if cell_tests.can_show(literal, self.region):
            try:
                with time_budget(_CELL_SECONDS):
                    return self._prove_on_cells(literal, visit)
            except UndecidedError:
                if self.region.general:
                    raise
        return self.prover.prove(literal, visit)

    def _prove_on_cells(self, literal: Literal, visit: Callable[..., None]) -> None:
        test = cell_tests.cell_test(literal.subject)
        assert test is not None

        def make_cell(box: Box) -> Cell:
            return Cell(self.region, box, lambda: self._pattern)

        box = self.region.box
        near_edges = [] if box.is_closed else [*box.corners(reach=2), *box.corners(reach=3)]
        has_other_route = self.region.general is None and isinstance(literal.subject, Always)
        most = _FEW_CELLS if has_other_route else MAX_CELLS
        doubtful = doubtful_points(box, make_cell, test, literal.is_true, most)
        for point in chain(near_edges, doubtful):
            visit(point, quickly=True)

    @cached_property
    def _pattern(self) -> Pattern | None:
        return self.prover.pattern()
