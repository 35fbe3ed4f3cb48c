"""A box of the general family, on which the theorems decide most properties."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from sympy import Rational, S

from smoothint_sym.encoding.regions.cells import Cell
from smoothint_sym.encoding.regions.crossings import is_short
from smoothint_sym.encoding.regions.general_family import GeneralFamily
from smoothint_sym.encoding.regions.logic import all_of
from smoothint_sym.errors import suppress_undecided
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.series.range_arithmetic import NEGATIVE, POSITIVE
from smoothint_sym.verification.claims import oscillation, threshold
from smoothint_sym.verification.properties import Property
from smoothint_sym.verification.records import Rule, Verdict
from smoothint_sym.verification.regions import cell_tests, strata, zero_total
from smoothint_sym.verification.regions.piece import Piece
from smoothint_sym.verification.regions.strata import NO_THEOREM, THEOREMS, Stratum
from smoothint_sym.verification.regions.witness import Extent, Witness

# With α = 1/2 and γ = 1 these make S(1), a_2 and a_3 - a_2 zero, among others.
_BETAS = (S(2), S.Half, Rational(-1, 4), Rational(-1, 10), S.NegativeOne)
_BALANCED_WITNESSES = 4  # on each side of α = 0
# Where the total is zero, each holds if its inequality does up to the start of the pattern.
_ON_SURFACE = {
    oscillation.ALWAYS_CROSSES: oscillation.ALWAYS_CROSSES,
    oscillation.ALWAYS_NEAR_ZERO: oscillation.ALWAYS_NEAR_ZERO,
    oscillation.KEEPS_SETTING_RECORDS: threshold.NO_ZERO_SUM,
    threshold.NO_ZERO_SUM: threshold.NO_ZERO_SUM,
}


class GeneralPiece(Piece):
    """The box lies in |α| < 1, γ > 0, and some parameter of the family varies on it."""

    @property
    def general(self) -> GeneralFamily:
        assert self.region.general is not None
        return self.region.general

    @cached_property
    def strata(self) -> dict[Stratum, list[Box]]:
        """The strata that the box meets, each with boxes in which to look for its points."""
        general, box = self.general, self.region.box
        with_beta = (general.restricted(box, beta=side) for side in (POSITIVE, NEGATIVE))
        found = {
            Stratum.UNBALANCED: [part for part in with_beta if part is not None],
            Stratum.BALANCED: zero_total.balanced_parts(general, box),
            **{k: [part] for k, part in strata.parts_without_beta(general, box).items()},
        }
        return {stratum: parts for stratum, parts in found.items() if parts}

    def possible_verdicts(self, rule: Rule) -> set[Verdict]:
        by_stratum = (rule.possible_verdicts(partial(self._has_on, x)) for x in self.strata)
        return set[Verdict]().union(*by_stratum)

    def known(self, subject: Property) -> bool | None:
        answers = {THEOREMS.get(subject, NO_THEOREM).on(stratum) for stratum in self.strata}
        return super().known(subject) if len(answers) > 1 or None in answers else answers.pop()

    def _has_on(self, stratum: Stratum, subject: Property) -> bool | None:
        theorem = THEOREMS.get(subject, NO_THEOREM)
        if (found := theorem.on(stratum)) is not None or subject in _ON_SURFACE:
            return found
        return self.has(subject)

    def extent(self, subject: Property) -> Extent:
        answers = {THEOREMS.get(subject, NO_THEOREM).on(stratum) for stratum in self.strata}
        if None in answers:
            return super().extent(subject)
        if len(answers) == 1:
            return Extent(answers.pop())
        places = sorted(self.special_witnesses(), key=self.rank)[::-1]
        return Extent(witnesses={witness.facts[subject]: witness for witness in places})

    def special_witnesses(self) -> Iterator[Witness]:
        return iter(self._stratum_witnesses)

    @cached_property
    def _stratum_witnesses(self) -> list[Witness]:
        found: list[Witness] = []
        for stratum, parts in self.strata.items():
            for part in parts:
                if stratum == Stratum.BALANCED:
                    with suppress_undecided():
                        places = zero_total.balanced_places(self.general, part)
                        found += map(self._balanced, islice(places, _BALANCED_WITNESSES))
                else:
                    points = self.region.part(part).samples
                    found += (x for x in map(self.witness, points) if _facts(stratum) == x.facts)
        return found

    @cached_property
    def samples(self) -> list[Witness]:
        """With points of β = 0, where the family is of another kind."""
        faces = strata.parts_without_beta(self.general, self.region.box).values()
        points = [point for face in faces for point in self.region.part(face).samples]
        first, *others = self.region.samples
        lines = (
            self.general.at(self.region.box, alpha=S.Half, beta=x, gamma=S.One) for x in _BETAS
        )
        simple = (line.simplest_point() for line in lines if line is not None)
        return [self.witness(x) for x in dict.fromkeys((first, *simple, *others, *points))]

    def witness(self, point: Box) -> Witness:
        if point not in self._witnesses:
            self._witnesses[point] = Witness(Cell(self.region, point))
            with suppress_undecided():
                self._witnesses[point] = self._placed(point)
        return self._witnesses[point]

    def _placed(self, point: Box) -> Witness:
        """The point, with what the theorems say of its stratum."""
        alpha, beta, gamma = (side.low for side in self.general.sides(point))
        if without_beta := strata.parts_without_beta(self.general, point):
            (stratum,) = without_beta
        elif Stratum.BALANCED in self.strata and not sign(
            zero_total.balancing_beta(alpha, gamma) - beta
        ):
            return self._balanced(point)
        else:
            stratum = Stratum.UNBALANCED
        return Witness(Cell(self.region, point), facts=_facts(stratum))

    def _balanced(self, place: Box) -> Witness:
        cell, facts = Cell(self.region, place), _facts(Stratum.BALANCED)

        def add_facts(cell: Cell) -> None:
            for subject, always in _ON_SURFACE.items() if cell.pattern else ():
                found = all_of(always.inequality.holds_at(cell, n) for n in cell_tests.rows(cell))
                facts.update({} if found is None else {subject: found})

        cell.ask(add_facts)
        return Witness(cell, f"`{strata.BALANCE}`" * (not is_short(place)), facts)


def _facts(stratum: Stratum) -> dict[Property, bool]:
    answers = {subject: theorem.on(stratum) for subject, theorem in THEOREMS.items()}
    return {subject: answer for subject, answer in answers.items() if answer is not None}
