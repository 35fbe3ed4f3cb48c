"""Where in a box the families converge, sum to zero, alternate and are injective."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from sympy import Expr, S

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.decoding.collisions import injectivity
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.encoding.regions.separation import Separation, collision_of, early_pairs
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact.threads import cached_property
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.checker.result import Outcome
from smoothint_sym.prover.checker.verdict import verdict_on
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.convergence import doubtful_points
from smoothint_sym.prover.regions.problem import member, statement_at
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.prover.regions.zeros import exact_zero, opposite_points
from smoothint_sym.series.family import Family, constant_part

_LATE = 99  # terms after which the sums are usually near their limit
_MAX_WITNESSES = 3  # values of N at which a failure on the whole box is tried


@dataclass
class Extent:
    """Where a property holds. ``answer`` is for the whole box: None if it is mixed or undecided."""

    answer: bool | None = None
    reason: str = ""
    points: dict[bool, Box] = field(default_factory=dict)  # one for each answer that was met
    unplaced: bool | None = None  # an answer that is proved to occur, at no known point

    @property
    def is_mixed(self) -> bool:
        return len({*self.points, self.unplaced} - {None}) == 2


@dataclass
class Survey:
    """Each question has its own time limit, and is answered once."""

    region: Region
    workers: Judge  # only its executor and its progress are used

    @property
    def judge(self) -> Judge:
        return replace(self.workers, deadline=Deadline(limits.DEFAULT_PROOF_SECONDS))

    def family_at(self, point: Box) -> Family:
        return member(self.region.family, point)

    def is_proved(self, statement: str, start: int | None = None, stop: int | None = None) -> bool:
        """For a sufficient condition that may well be false, and so gets only half the time."""
        search = self.judge.shared(2).search(self.region.problem(statement, start, stop))
        return not (search.left or search.counterexample)

    def extent(
        self, at: Callable[[Box], bool | None], proof: Callable[[bool, Callable[[Box], bool]], str]
    ) -> Extent:
        """Ask at the samples; if they agree, try to prove their answer.

        The proof gets that answer and a function to show it further points, which returns True
        once both answers are met. It returns its reason, or raises UndecidedError.
        """
        found = Extent()

        def meets_both(point: Box) -> bool:
            with suppress(UndecidedError):
                if (answer := at(point)) is not None:
                    found.points.setdefault(answer, point)
            return found.is_mixed

        try:
            with self.judge.deadline.enforced():
                if any(map(meets_both, self.region.samples)):
                    return found
                if not found.points:
                    raise UndecidedError("it is undecided even at single points")
                (answer,) = found.points
                reason = proof(answer, meets_both)
                return found if found.is_mixed else replace(found, answer=answer, reason=reason)
        except _Crossing as crossing:
            return replace(found, reason=str(crossing), unplaced=not next(iter(found.points)))
        except UndecidedError as error:
            return found if found.is_mixed else replace(found, reason=f"No proof: {error}.")

    def _convergence(self, absolutely: bool) -> Extent:
        def at(point: Box) -> bool:
            family = self.family_at(point)
            return family.converges_absolutely if absolutely else family.converges

        def proof(answer: bool, meets_both: Callable[[Box], bool]) -> str:
            problem = self.region.problem("a(N) = 0", max(self.region.family.first_index, 1))
            any(map(meets_both, doubtful_points(problem, answer, absolutely)))
            return "An expansion of a_n that is uniform on the box shows it."

        return self.extent(at, proof)

    @cached_property
    def converges(self) -> Extent:
        return self._convergence(False)

    @cached_property
    def absolutely(self) -> Extent:
        return self._convergence(True)

    @cached_property
    def zero_sum(self) -> Extent:
        def total(point: Box) -> Expr:
            return constant_part(self.family_at(point))

        def at(point: Box) -> bool:
            return self.family_at(point).converges and sign(total(point)) == 0

        def proof(answer: bool, meets_both: Callable[[Box], bool]) -> str:
            if self.converges.answer is False:
                return "No series of the box converges."
            convergent = [x for x in self.region.samples if self.family_at(x).converges]
            if ends := opposite_points(total, convergent):
                if (point := exact_zero(total, self.region.box, *ends)) and meets_both(point):
                    return ""
                if self.converges.answer:  # then it converges uniformly, so the total is continuous
                    raise _Crossing("The total changes sign between ({}) and ({}).".format(*ends))
            first = max(self.region.family.first_index, 1)
            if not self.converges.answer:
                is_negative = any(sign(total(point)) < 0 for point in convergent)
                apart = f"S(N) + S(N+1) {'< -' if is_negative else '> '}10^-9"
                if not answer and self.is_proved(apart, first + _LATE):
                    return f"{apart} from N = {first + _LATE} on, so S does not tend to 0."
                raise UndecidedError("the total is not enclosed next to series that may diverge")
            self._require(f"total {'=' if answer else '!='} 0", first, first, meets_both)
            return (
                "The total is 0 at every point." if answer else "Enclosures keep the total from 0."
            )

        return self.extent(at, proof)

    def _require(
        self, statement: str, start: int, stop: int | None, meets_both: Callable[[Box], bool]
    ) -> None:
        """Prove it on the box, or meet the other answer at a counterexample."""
        search = self.judge.search(self.region.problem(statement, start, stop))
        if search.counterexample and meets_both(search.counterexample.point):
            return
        if search.counterexample or search.left:
            raise UndecidedError(search.obstacle or "one argument does not serve the whole box")

    def of_terms(self, statement: str, opposite: str) -> Extent:
        """A statement for all n from the first on. It fails everywhere if it does at one n."""
        first = self.region.family.first_index
        problem, witnesses = self.region.problem(statement, first), set()

        def at(point: Box) -> bool | None:
            found = verdict_on(statement_at(problem, point), self.judge.deadline)
            witnesses.add(found.counterexample)
            return None if found.verdict == Outcome.UNDECIDED else bool(found)

        def proof(answer: bool, meets_both: Callable[[Box], bool]) -> str:
            if answer:
                self._require(statement, first, None, meets_both)
                return f"{statement} is proved for all N."
            for _ in range(_MAX_WITNESSES):
                n = max(n for n in witnesses if n is not None)
                search = self.judge.search(self.region.problem(opposite, n, n))
                if not (search.left or search.counterexample):
                    return f"{opposite} at N = {n}."
                if not search.counterexample or meets_both(search.counterexample.point):
                    break
            raise UndecidedError("no one N is shown to fail on the whole box")

        return self.extent(at, proof)

    @cached_property
    def alternates(self) -> Extent:
        return self.of_terms("a(N)*a(N+1) < 0", "a(N)*a(N+1) >= 0")

    @cached_property
    def injective(self) -> Extent:
        region, first = self.region, self.region.family.first_index

        def proof(answer: bool, meets_both: Callable[[Box], bool]) -> str:
            if not answer:
                m, n = injectivity(self.family_at(region.samples[0])).pair or (first, first + 1)
                self._require(f"S(N) = S({m})", n, n, meets_both)
                return f"S({m}) = S({n})."
            if found := collision_of(region, early_pairs(first, None), list(region.samples)):
                if found.point and meets_both(found.point):
                    return ""
                raise _Crossing("S({}) = S({}) {}.".format(*found.pair, found.place))
            separation = Separation(region, self.judge, None)
            if (point := separation.too_close(S.Zero)) and not meets_both(point):
                raise UndecidedError(f"it is undecided at {point}")
            assert separation.pattern is not None
            early = ", and the sums before differ from all later ones" * (
                separation.start > first + 1
            )
            return f"From n = {separation.start} on the terms {separation.pattern.words}{early}."

        return self.extent(lambda point: injectivity(self.family_at(point)).holds, proof)


class _Crossing(Exception):
    """The other answer occurs, by the intermediate value theorem."""
