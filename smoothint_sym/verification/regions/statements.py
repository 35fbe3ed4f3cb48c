"""Proving a property of any family on a box, by handing statements to the prover."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy
from sympy import Expr

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.regions.general_family import MAX_START, Pattern
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.regions.box import Box, with_index
from smoothint_sym.prover.regions.formulas import INDEX
from smoothint_sym.prover.regions.pointwise import convergence_by_pieces, leading_term, limit_of
from smoothint_sym.prover.regions.signs import possible_signs
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.prover.regions.zeros import bracket, exact_zero, opposite_points
from smoothint_sym.prover.series_nodes import Series
from smoothint_sym.series.family import constant_part
from smoothint_sym.verification import series_properties as series
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.properties import Always, Eventually, Inequality, Literal
from smoothint_sym.verification.regions.convergence import convergence_condition, has_terms
from smoothint_sym.verification.regions.strata import by_form

Visit = Callable[[Box], None]  # gets the points at which the other answer may hold

_SECONDS = limits.DEFAULT_PROOF_SECONDS / 3  # for one statement, as a claim may need several
_LATE = 99  # terms after which the sums are usually near their limit
_LARGE = 10**6
_N = sympy.Symbol("N")
_NO_PROOF = "no argument covers the whole region"


def _alternating(side: int, trend: int) -> list[Inequality]:
    """The terms have the sign side·(-1)ⁿ, and their sizes fall (trend -1) or rise (trend 1)."""
    return [
        Inequality(lambda x: x.a(0) * x.parity * side),
        Inequality(lambda x: (x.a(0) + x.a(1)) * x.parity * (-side * trend)),
    ]


_PATTERNS = [
    ("positive", [series.POSITIVE]),
    ("negative", [series.NEGATIVE]),
    *(("shrinking", _alternating(side, -1)) for side in (1, -1)),
    *(("growing", _alternating(side, 1)) for side in (1, -1)),
]


@dataclass(frozen=True)
class BoxProver:
    """Each statement has a time limit of its own."""

    region: Region
    workers: Judge  # only its executor and its progress are used
    case_at: Callable[[Box], Case]

    @property
    def _judge(self) -> Judge:
        return replace(self.workers, deadline=Deadline(_SECONDS))

    @property
    def _sample(self) -> Case:
        return self.case_at(self.region.samples[0])

    def _require(self, statement: str, start: int, stop: int | None, visit: Visit) -> None:
        search = self._judge.search(self.region.problem(statement, start, stop))
        if search.counterexample:
            visit(search.counterexample.point)
        if search.counterexample or search.left:
            raise UndecidedError(search.obstacle or _NO_PROOF)

    def start_of(self, inequality: Inequality, index: Expr = _N) -> int | None:
        """An N from which it is proved at every point, or None."""
        first = self.region.family.first_index
        start = first if index == _N else max(first, 1)
        with suppress(UndecidedError):
            found = self._judge.least_start(self.region.problem(inequality.text(index), start))
            return found.start if found else None
        return None

    def pattern(self) -> Pattern | None:
        """The pattern that the late terms have at the first sample, if it is proved on the box."""
        sample = self._sample
        for kind, inequalities in _PATTERNS:
            with suppress(UndecidedError):
                if all(
                    sample.holds_from(x.tree(sample.family), x.signs) is not None
                    for x in inequalities
                ):
                    starts = [self.start_of(inequality) for inequality in inequalities]
                    if None in starts:
                        return None
                    start = max(sample.first + 1, *(n for n in starts if n is not None))
                    return Pattern(kind, start) if start < sample.first + MAX_START else None
        return None

    def prove(self, literal: Literal, visit: Visit) -> None:
        """Prove it at every point of the box, or raise UndecidedError."""
        subject, is_true = literal
        if (
            self.region.form
            and by_form(subject, self.region.form.sides(self.region.box)) == is_true
        ):
            return
        if isinstance(subject, Always):
            self._always(subject, is_true, visit)
        elif isinstance(subject, Eventually):
            self._eventually(subject.inequality, is_true)
        elif subject in (series.CONVERGES, series.CONVERGES_ABSOLUTELY):
            self._convergence(is_true, subject is not series.CONVERGES, visit)
        elif subject is series.GEOMETRIC:
            self._geometric(is_true)
        elif subject is series.SUMS_TO_ZERO:
            self._total(is_true, visit)
        elif literal == ~series.INJECTIVE and (pair := series.distinct_codes(self._sample).pair):
            self._require(f"S(N) = S({pair[0]})", pair[1], pair[1], visit)
        else:
            raise UndecidedError(_NO_PROOF)

    def _convergence(self, answer: bool, absolutely: bool, visit: Visit) -> None:
        family, box = self.region.members, self.region.box
        with self._judge.deadline.enforced():
            for part, found in convergence_by_pieces(family.formula, box, absolutely) or ():
                if found != answer:
                    visit(part.simplest_point(inside=True))
            if convergence_condition(family, box, absolutely=absolutely) is not answer:
                raise UndecidedError(_NO_PROOF)
            if has_terms(family, box):
                return
        self._require("a(N) = a(N)", family.first_index, None, visit)  # each term has a value

    def _geometric(self, answer: bool) -> None:
        """The ratio test, at each point by itself."""
        family, box = self.region.members, self.region.box
        with self._judge.deadline.enforced():
            ratio = limit_of(abs(Series("a", family, 1) / Series("a", family)), box)
            if ratio is not None:
                signs = {-1} if ratio == sympy.oo else possible_signs(1 - ratio, box)
                if signs <= ({1} if answer else {-1, 0}):
                    return
        raise UndecidedError(_NO_PROOF)

    def _late_signs(self, inequality: Inequality) -> list[frozenset[int]]:
        """For even and for odd N, the signs that the leading term of the margin may have."""
        box = self.region.box
        with suppress(SmoothintError), self._judge.deadline.enforced():
            leader = leading_term(inequality.tree(self.region.members), box)
            if leader is not None:
                on_classes = (leader.subs((-1) ** INDEX, parity) for parity in (1, -1))
                return [possible_signs(x, with_index(box, _LARGE)) for x in on_classes]
        return []

    def _always(self, subject: Always, is_true: bool, visit: Visit) -> None:
        if is_true:
            first = self.region.family.first_index + subject.skipped
            return self._require(subject.inequality.text(), first, None, visit)
        with suppress(UndecidedError):
            failures = (subject.first_failure(self.case_at(x)) for x in self.region.samples)
            if (n := max((n for n in failures if n is not None), default=None)) is not None:
                return self._require(subject.inequality.negation.text(), n, n, visit)
        return self._eventually(subject.inequality, False)

    def _eventually(self, inequality: Inequality, is_true: bool) -> None:
        """It fails infinitely often if it does for all large N, or all large even or odd N."""
        claimed = inequality if is_true else inequality.negation
        on_classes = [signs <= {*claimed.signs} for signs in self._late_signs(claimed)]
        if on_classes and (all(on_classes) if is_true else any(on_classes)):
            return
        for index in (_N,) if is_true else (_N, 2 * _N, 2 * _N + 1):
            if self.start_of(claimed, index) is not None:
                return
        raise UndecidedError(_NO_PROOF)

    def _total(self, is_zero: bool, visit: Visit) -> None:
        first = max(self.region.family.first_index, 1)
        cases = [self.case_at(point) for point in self.region.samples]
        if all(case.family.converges for case in cases):
            return self._require(f"total {'=' if is_zero else '!='} 0", first, first, visit)
        # Next to divergent series the total is not enclosed, but the sums may keep away from 0.
        late = self._sample.S(first + _LATE) + self._sample.S(first + _LATE + 1)
        apart = f"S(N) + S(N+1) {'< -' if late.sign() < 0 else '> '}10^-9"
        if is_zero:
            raise UndecidedError(_NO_PROOF)
        return self._require(apart, first + _LATE, None, visit)

    def zero_of_total(self) -> Box | None:
        """A point, or a short segment that holds one, at which the series sums to zero."""

        def total(point: Box) -> Expr:
            return constant_part(self.case_at(point).family)

        convergent = [x for x in self.region.samples if self.case_at(x).family.converges]
        if (ends := opposite_points(total, convergent)) is None:
            return None
        if point := exact_zero(total, self.region.box, *ends):
            return point

        def sign_at(point: Box) -> int | None:
            return sign(total(point)) if self.case_at(point).family.converges else None

        place = bracket(sign_at, *ends)
        return place if place and (not place.names or self._has_continuous_total(place)) else None

    def _has_continuous_total(self, segment: Box) -> bool:
        """A series of continuous terms that converges uniformly has a continuous total."""
        if self.region.members.expression().has(sympy.floor, sympy.ceiling, sympy.sign):
            return False
        first = max(self.region.family.first_index, 1)
        problem = self.region.part(segment).problem("abs(tail(N)) < 10^6/N^(1/100)", first)
        return bool(self._judge.least_start(problem))
