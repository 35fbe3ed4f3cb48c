"""The constants for which a statement holds: an interval, with a reason for each end."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from sympy import S

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import SmoothintError, UndecidedError
from smoothint_sym.exact.real import Real
from smoothint_sym.language.calls import Defined
from smoothint_sym.language.expression import Absolute, Expression
from smoothint_sym.prover.best.pieces import Piece, classes, require_value
from smoothint_sym.prover.best.solving import Bound, Fails, SignCondition, Solver, conditions
from smoothint_sym.prover.best.supremum import Supremum, supremum
from smoothint_sym.prover.best.unknown import ZERO, factors, known_parts, multiplied, negated
from smoothint_sym.prover.best.upper_limit import has_endless_wave, upper_limit
from smoothint_sym.prover.checker.statement import Link
from smoothint_sym.prover.runs import modulus_of

_MAX_SIGNED_PARTS = 3  # divisors and even powers, for each of which both signs are tried


@dataclass(frozen=True)
class Limitation:
    """A bound on C for each N of a piece, where it comes from, and its extreme value."""

    bound: Bound
    source: Link | SignCondition | None
    extreme: Supremum  # of direction·target

    @property
    def is_open(self) -> bool:
        """Whether the extreme value itself is ruled out."""
        return self.bound.is_strict and bool(self.extreme.places)


@dataclass(frozen=True)
class End:
    """The lower end (direction 1) or the upper end (-1), with all that sets it."""

    direction: int
    value: Real | None  # None where it is infinite, so that it rules out every constant
    causes: tuple[Limitation, ...]

    @property
    def is_open(self) -> bool:
        return any(cause.is_open for cause in self.causes)


def end_of(direction: int, limitations: list[Limitation]) -> End | None:
    highest, causes = None, list[Limitation]()
    for limitation in (x for x in limitations if x.bound.direction == direction):
        if (height := limitation.extreme.value) is None:
            return End(direction, None, (limitation,))
        order = 1 if highest is None else (height - highest).sign()
        if order > 0:
            highest, causes = height, []
        causes += [limitation] * (order >= 0)
    return None if highest is None else End(direction, highest * direction, tuple(causes))


@dataclass(frozen=True)
class AdmissibleValues:
    """The interval of constants for which a statement holds. None is no end."""

    lower: End | None
    upper: End | None

    @staticmethod
    def of(limitations: list[Limitation]) -> "AdmissibleValues":
        return AdmissibleValues(end_of(1, limitations), end_of(-1, limitations))

    @property
    def ends(self) -> list[End]:
        return [end for end in (self.lower, self.upper) if end is not None]

    def width_sign(self) -> int:
        """1 for an interval with an inside, 0 for one point, and -1 if it is empty."""
        values = [end.value for end in self.ends if end.value is not None]
        if len(values) < len(self.ends):
            return -1
        width = (values[1] - values[0]).sign() if len(values) == 2 else 1
        return -1 if width == 0 and any(end.is_open for end in self.ends) else width


@dataclass
class Branch:
    """The statement among the constants that give each divisor and base one sign throughout."""

    conditions: Mapping[Expression, SignCondition]
    sides: Mapping[Expression, int]
    domain: list[Limitation] = field(default_factory=list)
    demands: list[Limitation] = field(default_factory=list)
    fails_at: int | None = None  # an N at which no constant of the domain works
    is_void: bool = False  # no constant meets the conditions

    @property
    def interval(self) -> AdmissibleValues:
        return AdmissibleValues.of(self.domain + self.demands)

    @property
    def has_constants(self) -> bool:
        return not self.is_void and self.fails_at is None and self.interval.width_sign() >= 0

    @property
    def is_assumed(self) -> bool:
        """Whether the statement may also have a value for constants outside the domain."""
        binding = self.conditions.values() if self.is_void else (x.source for x in self.domain)
        return any(isinstance(x, SignCondition) and not x.is_needed for x in binding)

    def reaches_every_constant(self, deadline: Deadline) -> bool:
        """Whether each real C meets the conditions from some N on."""
        bounds = (x.bound for x in self.domain if x.bound.piece.last is None)
        try:
            return all(
                upper_limit(b.target * b.direction, b.piece, deadline).value is S.NegativeInfinity
                for b in bounds
            )
        except UndecidedError:
            return False


def branches(
    links: list[Link], first: int, last: int | None, deadline: Deadline
) -> Iterator[Branch]:
    """Solve the links for each choice of signs of their divisors and bases, positive first."""
    found = {node: x for link in links for node, x in conditions(link.margin).items()}
    known = [part for link in links for part in known_parts(link.margin)]
    for part in known:
        require_value(part, first)
    pieces = classes(first, last, math.lcm(*map(modulus_of, known)))
    signed = list(dict.fromkeys(x.part for x in found.values() if x.may_be_negative))
    for signs in itertools.product((1, -1), repeat=min(len(signed), _MAX_SIGNED_PARTS)):
        chosen = dict(zip(signed, signs, strict=False))
        sides = {
            node: chosen.get(x.part, 1) if x.may_be_negative else 1 for node, x in found.items()
        }
        branch, solver = Branch(found, sides), Solver(sides, deadline)
        _find_domain(branch, solver, pieces)
        if not branch.is_void:
            _find_demands(branch, solver, pieces, links)
        yield branch


def least_upper_bound(g: Expression, first: int, deadline: Deadline) -> tuple[Real, int | None]:
    """The supremum of g from ``first`` on, and the first N that attains it, if one does."""
    bounds = (Bound(1, False, g, piece) for piece in classes(first, None, modulus_of(g)))
    end = end_of(1, [Limitation(b, None, supremum(g, 1, b.piece, deadline)) for b in bounds])
    if end is None or end.value is None:
        raise SmoothintError("the sequence has no upper bound")
    places = (place.first for cause in end.causes for place in cause.extreme.places)
    return end.value, min(places, default=None)


def _find_domain(branch: Branch, solver: Solver, pieces: list[Piece]) -> None:
    try:
        for (node, condition), piece in itertools.product(branch.conditions.items(), pieces):
            wanted = Bound(branch.sides[node], condition.is_strict, ZERO, piece)
            branch.domain += _limitations(condition, condition.part, wanted, solver)
            if AdmissibleValues.of(branch.domain).width_sign() < 0:
                raise Fails(piece.first)
    except Fails:
        branch.is_void = True


def _find_demands(branch: Branch, solver: Solver, pieces: list[Piece], links: list[Link]) -> None:
    """What is undecided on one piece does not matter if the others leave no constant."""
    obstacles, failures = [], []
    for link, piece in itertools.product(links, pieces):
        for direction in (1, -1) if link.relation == "=" else (1,):
            wanted = Bound(direction, 0 not in link.signs, ZERO, piece)
            try:
                for limitation in _limitations(link, link.margin, wanted, solver):
                    branch.demands.append(limitation)
                    if limitation.extreme.value is None:
                        return
            except Fails as failure:
                failures.append(failure.n)
            except UndecidedError as error:
                obstacles.append(error)
    branch.fails_at = min(failures, default=None)
    if obstacles and branch.has_constants:
        raise obstacles[0]


def _limitations(
    source: Link | SignCondition, node: Expression, wanted: Bound, solver: Solver
) -> Iterator[Limitation]:
    for solved in solver.solve(node, wanted):
        for bound in _without_absolute_wave(solved):
            extreme = supremum(bound.target, bound.direction, bound.piece, solver.deadline)
            yield Limitation(bound, source, extreme)


def _without_absolute_wave(bound: Bound) -> list[Bound]:
    """C ≥ |x|·h as C ≥ ±x·h, where x never settles on a sign. Then |x| has no expansion."""
    parts = factors(bound.target)
    for k, part in enumerate(parts):
        part = part.body if isinstance(part, Defined) else part
        if isinstance(part, Absolute) and has_endless_wave(part):
            others = multiplied(*parts[:k], *parts[k + 1 :])
            if all(s == bound.direction for _, s in bound.piece.signs(others, Deadline())):
                target = multiplied(part.argument, others)
                return [bound._replace(target=x) for x in (target, negated(target))]
    return [bound]
