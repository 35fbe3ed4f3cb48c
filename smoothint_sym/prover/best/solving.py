"""Solving a relation for its constant C, by undoing one monotone operation after another.

Each step is an equivalence. The outcome is a list of bounds C ≥ g(N) or C ≤ g(N), each for a piece
of the range, which together say just what the relation says.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from sympy import S

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import UndecidedError, quoted
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import arithmetic
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.expression import Absolute, Constant, Expression, Power
from smoothint_sym.language.functions import EXP, LOG, POWER
from smoothint_sym.prover.best.pieces import Piece
from smoothint_sym.prover.best.unknown import (
    ZERO,
    Unknown,
    added,
    holds_unknown,
    linear_form,
    multiplied,
    negated,
    reciprocal,
)


class Bound(NamedTuple):
    """The demand that a quantity lie above ``target`` (direction 1) or below it (-1) on a piece."""

    direction: int
    is_strict: bool
    target: Expression
    piece: Piece

    def turned(self, factor: int, target: Expression) -> "Bound":
        """The bound after a rising (1) or a falling (-1) function is applied to both sides."""
        return self._replace(direction=self.direction * factor, target=target)


class Fails(Exception):
    """The relation fails at ``n`` for every constant that meets the conditions."""

    def __init__(self, n: int) -> None:
        self.n = n


class NotSolvable(UndecidedError):
    """The constant cannot be brought to one side."""


class SignCondition(NamedTuple):
    """``part`` keeps one sign, so that the operation on it is monotone."""

    part: Expression
    is_strict: bool
    is_needed: bool  # without it the statement has no value
    may_be_negative: bool = False


def conditions(margin: Expression) -> dict[Expression, SignCondition]:
    """The condition of each operation on the unknown that has one, inner ones first."""
    found: dict[Expression, SignCondition] = {}
    for node in margin.walk():
        if not node.children or not holds_unknown(part := node.children[0]):
            continue
        if isinstance(node, Power) and node.exponent.is_Integer:
            if node.exponent < 0 or node.exponent.is_even:
                is_free = not _is_never_negative(part)
                found[node] = SignCondition(part, bool(node.exponent < 0), not is_free, is_free)
        elif isinstance(node, Power):
            found[node] = SignCondition(part, sign(node.exponent) < 0, True)
        elif isinstance(node, Call) and node.function in (LOG, POWER):
            found[node] = SignCondition(part, True, node.function is LOG)
    return found


def _is_never_negative(node: Expression) -> bool:
    if isinstance(node, Defined):
        return _is_never_negative(node.body)
    if isinstance(node, Power):
        return not node.exponent.is_odd
    return isinstance(node, Call) and node.function is EXP


@dataclass(frozen=True)
class Solver:
    """``sides`` has the sign that each condition gives to its part."""

    sides: Mapping[Expression, int]
    deadline: Deadline

    def solve(self, node: Expression, bound: Bound) -> Iterator[Bound]:
        """Bounds on the unknown that say the same as this bound on the node."""
        if (form := linear_form(node)) is None:
            raise NotSolvable("it stands in several places, and not linearly")
        for divisor in form.divisors:
            self._require_signs(divisor, bound.piece, (1, -1), "its factor {} is zero")
        rest = added(bound.target, negated(form.offset))
        for piece, its_sign in self._signs(form.slope, bound.piece):
            if its_sign:
                inner = bound.turned(its_sign, multiplied(rest, reciprocal(form.slope)))
                yield from self._undo(form.core, inner._replace(piece=piece))
            else:
                self._require_of_zero(bound._replace(target=rest, piece=piece))

    def _signs(self, node: Expression, piece: Piece) -> Iterator[tuple[Piece, int]]:
        if isinstance(node, Constant):
            return iter([(piece, sign(node.value))])
        return piece.signs(node, self.deadline)

    def _require_signs(
        self, node: Expression, piece: Piece, signs: tuple[int, ...], complaint: str
    ) -> None:
        for part, its_sign in self._signs(node, piece):
            if its_sign not in signs:
                cause = complaint.format(quoted(node.text("N")))
                raise NotSolvable(f"{cause} at N = {part.first}")

    def _require_of_zero(self, bound: Bound) -> None:
        for piece, its_sign in self._signs(bound.target, bound.piece):
            if its_sign == bound.direction or (its_sign == 0 and bound.is_strict):
                raise Fails(piece.first)

    def _undo(self, core: Expression, bound: Bound) -> Iterator[Bound]:
        match core:
            case Unknown():
                yield bound
            case Power(base, exponent) if exponent != 0:
                yield from self._undo_power(core, base, bound)
            case Absolute(argument) if bound.direction < 0:
                yield from self.solve(argument, bound)
                yield from self.solve(argument, bound.turned(-1, negated(bound.target)))
            case Call(function, (x,)) if function is LOG:
                yield from self.solve(x, bound._replace(target=EXP(bound.target)))
            case Call(function, (x,)) if function is EXP:
                for part in self._where_positive(bound):
                    yield from self.solve(x, part._replace(target=LOG(part.target)))
            case Call(function, (base, exponent)) if function is POWER:
                if not holds_unknown(base):
                    self._require_signs(base, bound.piece, (1,), "the base {} is not positive")
                yield from self._undo(Call(EXP, (multiplied(exponent, LOG(base)),)), bound)
            case _:
                raise NotSolvable(f"{quoted(core.text('N'))} has no inverse that is known here")

    def _where_positive(self, bound: Bound) -> Iterator[Bound]:
        """Keep the parts of a bound on a positive quantity where the target is positive too.

        Elsewhere a lower bound holds anyway, and an upper bound fails.
        """
        for piece, its_sign in self._signs(bound.target, bound.piece):
            if its_sign > 0:
                yield bound._replace(piece=piece)
            elif bound.direction < 0:
                raise Fails(piece.first)

    def _undo_power(self, core: Power, base: Expression, bound: Bound) -> Iterator[Bound]:
        exponent, side = core.exponent, self.sides.get(core)
        if side == -1:  # x^k = (-1)^k·(-x)^k
            base = negated(base)
            bound = bound.turned(-1, negated(bound.target)) if exponent.is_odd else bound
        for piece, its_sign in self._signs(bound.target, bound.piece):
            part, target = bound._replace(piece=piece), bound.target
            if its_sign == 0 and sign(exponent) > 0:
                yield from self.solve(base, part._replace(target=ZERO))
            elif its_sign > 0:
                root = reciprocal(target) if exponent == -1 else _root(target, core)
                yield from self.solve(base, part.turned(sign(exponent), root))
            elif side is None:  # an odd power rises on the whole line
                root = negated(_root(negated(target), core))
                yield from self.solve(base, part._replace(target=root))
            elif bound.direction < 0:
                raise Fails(piece.first)


def _root(positive: Expression, power: Power) -> Expression:
    return arithmetic.raised(positive, S.One / power.exponent)
