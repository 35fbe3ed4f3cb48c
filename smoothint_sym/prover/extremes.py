"""The sign of an expression from the two extremes of a bounded part: a wave or a floor."""

from collections.abc import Callable
from dataclasses import dataclass, field

import sympy

from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import COS, SIN
from smoothint_sym.prover.floors import GuessedFloor, is_floor
from smoothint_sym.prover.reasons import Bounded, EventualSign
from smoothint_sym.prover.series_nodes import Series

_MAX_PARTS = 3  # each doubles the work


def by_extremes(
    expression: e.Expression, prove: Callable[[e.Expression], EventualSign], or_zero: bool
) -> EventualSign | None:
    """``prove`` finds the sign of a part. With ``or_zero``, "not negative" is a result too."""
    terms = {x for x in expression.walk() if isinstance(x, Series) and x.kind == "a"}
    for term in terms:  # written out, so that their waves show
        expression = expression.replaced(term, term.body)
    if len(_bounded_parts(expression)) > _MAX_PARTS:
        return None
    with suppress_undecided():
        found = _Extremes(prove, [term.regular_from for term in terms]).between(expression)
        return found if or_zero or not found.or_zero else None
    return None


@dataclass
class _Extremes:
    prove: Callable[[e.Expression], EventualSign]
    starts: list[int] = field(default_factory=list)

    def proof(self, part: e.Expression) -> EventualSign:
        with suppress_undecided() as attempt:
            found = self.prove(part)
        if attempt.error:
            found = self.between(part)
        self.starts.append(found.start)
        return found

    def between(self, expression: e.Expression) -> EventualSign:
        """A function that is monotone or concave is at least the smaller of its two ends."""
        for part in _bounded_parts(expression):
            if (bend := self.curvature(expression, part.node)) is not None:
                shape = ("linear", "convex", "concave")[bend]
            elif self.is_monotone(expression, part):
                shape, bend = "monotone", 0
            else:
                continue
            if isinstance(part.node, Call) and not is_floor(part.node):
                self.proof(part.node + 2)  # the angle must have a value
            ends = [self.proof(expression.replaced(part.node, end)) for end, _ in part.ends]
            samples = list(ends)
            if bend and not any(map(_strict_sign, ends)):
                middle = (part.ends[0][0] + part.ends[1][0]) / 2
                samples.append(self.proof(expression.replaced(part.node, middle)))
            signs = {sample.sign for sample in samples} - {0}
            if len(signs) != 1 or (its_sign := signs.pop()) == bend:
                continue
            is_strict = any(map(_strict_sign, samples)) and all(
                _strict_sign(end) or not is_met
                for end, (_, is_met) in zip(ends, part.ends, strict=True)
            )
            if is_strict or its_sign > 0:
                start, found = max(self.starts), samples[-1].expansion
                return EventualSign(
                    start, its_sign, found, extremes=(part, shape), or_zero=not is_strict
                )
        raise UndecidedError("the extremes of its bounded parts give no sign")

    def curvature(self, node: e.Expression, w: e.Expression) -> int | None:
        """1 if the node is convex in w, -1 if concave, 0 if linear, and None if not known."""
        if node == w or w not in node.walk():
            return 0
        if isinstance(node, e.Sum | Defined):
            kinds = {self.curvature(part, w) for part in node.children} - {0}
            return None if len(kinds) > 1 else next(iter(kinds), 0)
        moving = [part for part in node.children if w in part.walk()]
        inner = self.curvature(moving[0], w) if len(moving) == 1 else None
        if isinstance(node, e.Product) and inner is not None:
            others = e.Product(tuple(part for part in node.parts if part is not moving[0]))
            return inner and inner * self.proof(others).sign
        is_even_power = isinstance(node, e.Power) and node.exponent.is_even and node.exponent > 0
        return 1 if inner == 0 and (is_even_power or isinstance(node, e.Absolute)) else None

    def is_monotone(self, node: e.Expression, part: Bounded) -> bool:
        """Whether the node is constant or strictly monotone in the part, given both its ends."""
        if node == part.node:
            return True
        moving = [child for child in node.children if part.node in child.walk()]
        if len(moving) != 1 or not self.is_monotone(moving[0], part):
            return False
        if isinstance(node, e.Power) and node.exponent.is_Integer:
            if node.exponent.is_odd and node.exponent > 0:
                return True
            ends = (self.proof(node.base.replaced(part.node, end)) for end, _ in part.ends)
            return {*map(_strict_sign, ends)} in ({1}, {-1})
        if isinstance(node, Call):
            return node.function.is_increasing
        return isinstance(node, e.Sum | e.Product | e.Power | Defined)


def _strict_sign(proof: EventualSign) -> int:
    return 0 if proof.or_zero else proof.sign


def _bounded_parts(expression: e.Expression) -> list[Bounded]:
    """The outer ones first."""
    nodes = dict.fromkeys(expression.walk())
    return [part for part in map(_bounded, reversed(nodes)) if part]


def _bounded(node: e.Expression) -> Bounded | None:
    if isinstance(node, GuessedFloor) or is_floor(node):
        (x,) = (node.floor if isinstance(node, GuessedFloor) else node).children
        return Bounded(node, ((x - 1, False), (x, True)))
    if isinstance(node, e.Sinusoid) and node.wave.period is None:
        # As π is irrational, a wave with a rational angle is never ±1 at a whole N > 0.
        rest, multiple = sympy.expand(node.wave.turn * sympy.pi).as_coeff_Add()
        is_met = rest == 0 or not (multiple / sympy.pi).is_Integer
    elif isinstance(node, Call) and node.function in (COS, SIN):
        is_met = True
    else:
        return None
    return Bounded(node, ((e.expression(-1), is_met), (e.expression(1), is_met)))
