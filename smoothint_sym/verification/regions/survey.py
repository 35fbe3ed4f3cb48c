"""A whole region, cut into the pieces on which its properties are decided."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

from smoothint_sym import limits
from smoothint_sym.deadline import time_budget
from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.properties import Property
from smoothint_sym.verification.regions.convergence import convergence_condition
from smoothint_sym.verification.regions.general_piece import GeneralPiece
from smoothint_sym.verification.regions.piece import Piece
from smoothint_sym.verification.regions.statements import BoxProver
from smoothint_sym.verification.regions.witness import Extent


class Survey:
    """The part of the region that the theorems on the general family cover is a piece apart."""

    def __init__(
        self, region: Region, workers: Judge, case_of: Callable[[IntegralMap], Case] = Case
    ) -> None:
        region.require_no_spare_name()
        region.require_values()
        self.region = region

        @cache
        def case_at(point: Box) -> Case:
            return case_of(region.code_at(point))

        def piece(part: Region) -> Piece:
            is_general = part.general is not None and part.members.free_parameters
            kind = GeneralPiece if is_general else Piece
            return kind(part, BoxProver(part, workers, case_at), case_at)

        self.case_at = case_at
        self.pieces = list(map(piece, _parts(region)))

    @property
    def scope(self) -> str:
        """The legend of the conditions on α, β and γ, if the region has a piece where they hold."""
        scope = self.pieces[0].region.scope
        return scope and f"{scope} `η(γ) = -Li_γ(-1)` is Dirichlet's eta function."

    @cached_property
    def where_it_converges(self) -> str:
        """The condition on the parameters as a sentence, if the answer varies and one is found."""
        with suppress(UndecidedError):
            found = convergence_condition(self.region.members, self.region.box, absolutely=False)
            if isinstance(found, str):
                return f" The series converges exactly when {found}."
        return ""

    def extent(self, subject: Property) -> Extent:
        whole, answers = Extent(), set()
        for piece in self.pieces:
            with time_budget(limits.DEFAULT_PROOF_SECONDS):
                part = piece.extent(subject)
            answers.add(part.answer)
            known = {} if part.answer is None else {part.answer: piece.samples[0]}
            whole.witnesses = known | part.witnesses | whole.witnesses
            whole.obstacle = whole.obstacle or part.obstacle
            if whole.is_mixed:
                return whole
        whole.answer = answers.pop() if len(answers) == 1 else None
        return whole


def _parts(region: Region) -> Iterator[Region]:
    form = region.form
    if form is None or (domain := form.domain(region.box)) is None:
        yield region
        return
    yield from map(region.part, (domain, *form.outside_domain(region.box)))
