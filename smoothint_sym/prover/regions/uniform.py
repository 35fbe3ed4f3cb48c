"""Expansions for large N that hold at every point of a box.

Scales such as α^N and N^-γ have no fixed order of growth on a box, and α^N may vanish. So each is
kept outside, as a carrier, and multiplies an ordinary Expansion. In its coefficients a parameter is
a constant that is known only to lie in its interval.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy
from flint import arb, fmpq
from sympy import Expr, S

from smoothint_sym.asymptotics import elementary
from smoothint_sym.asymptotics.coefficients import ONE, Coefficient, coefficient_of, constant_of
from smoothint_sym.asymptotics.expansion import (
    Expansion,
    NoExpansion,
    Summand,
    TooCoarse,
    Truncation,
)
from smoothint_sym.asymptotics.reindexing import reindexed
from smoothint_sym.asymptotics.scale import LOG, UNIT, Scale
from smoothint_sym.errors import UndecidedError, quoted
from smoothint_sym.exact.balls import Inert, ball, rational
from smoothint_sym.language.expression import Geometric, N
from smoothint_sym.language.functions import call_of
from smoothint_sym.prover.regions.box import fraction_of
from smoothint_sym.prover.regions.enclosure import NOT_NEGATIVE, POSITIVE, Enclosure, is_number
from smoothint_sym.prover.regions.formulas import INDEX, Size, Unopened, line

_MAX_CARRIERS = 24


class Carrier(NamedTuple):
    """ratio^N·N^power. Both may depend on the parameters, and the ratio may have any sign."""

    ratio: Expr = S.One
    power: Expr = S.Zero


PLAIN = Carrier()
Uniform: TypeAlias = dict[Carrier, Expansion]  # the sum of the products


class Ranging(Inert):
    """An unknown number between its last two arguments. The first tells it from others.

    That is a symbol, which keeps the slow test for a zero in disguise away from it.
    """

    def enclose(self) -> arb:
        return ball(self.args[1]).union(ball(self.args[2]))

    def _eval_is_positive(self) -> bool | None:
        """With its sign known, SymPy writes the root of its square without an absolute value."""
        return True if self.args[1].is_Rational and self.args[1] > 0 else None

    def _eval_evalf(self, prec: int) -> None:
        return None


class Expander:
    """Expands formulas on one box. ``atom`` expands the sums in them."""

    def __init__(self, on: Enclosure, atom: Callable[[Expr, Truncation], Uniform]) -> None:
        self.on, self._atom = on, atom
        self._unknowns: dict[Expr, Expr] = {}
        self._coefficients: dict[Coefficient, Expr] = {}
        self._known: dict[tuple[Expr, Truncation], Uniform] = {}

    def ranging(self, formula: Expr) -> Expr:
        """A formula in the parameters as a constant, whose ball holds all its values."""
        if is_number(formula):
            return formula
        if formula.is_Add or formula.is_Mul or formula.is_Pow or formula.func is sympy.exp:
            return formula.func(*map(self.ranging, formula.args))
        if formula not in self._unknowns:
            if formula.is_Symbol and not self.on.box[formula.name].is_endless:
                ends = self.on.box[formula.name][1:3]
            elif abs(values := self.on.bounds(formula)) < 2**2000:
                values += arb(0, (1, -2000))
                ends = rational(fraction_of(values.lower())), rational(fraction_of(values.upper()))
            else:
                raise UndecidedError("a constant has no bound on this part of the box")
            self._unknowns[formula] = Ranging(sympy.Symbol(f"x{len(self._unknowns)}"), *ends)
        return self._unknowns[formula]

    def formula(self, constant: Expr) -> Expr:
        """The inverse of ``ranging``."""
        return constant.xreplace({unknown: x for x, unknown in self._unknowns.items()})

    def coefficient(self, exact: Coefficient) -> Expr:
        """An exact coefficient as a formula in the parameters."""
        if exact not in self._coefficients:
            self._coefficients[exact] = self.formula(constant_of(exact))
        return self._coefficients[exact]

    def constant(self, formula: Expr) -> Expansion:
        return Expansion.constant(self.ranging(self._finite(formula)))

    def _finite(self, formula: Expr) -> Expr:
        if not self.on.jet(formula).value.is_finite():
            raise UndecidedError("a constant may have no value there")
        return formula

    def expanded(self, formula: Expr, truncation: Truncation) -> Uniform:
        if (formula, truncation) not in self._known:
            self._known[formula, truncation] = self._expanded(formula, truncation)
        return self._known[formula, truncation]

    def _expanded(self, formula: Expr, truncation: Truncation) -> Uniform:
        if not formula.has(INDEX):
            return {PLAIN: self.constant(formula).valid_from(truncation.start)}
        if formula == INDEX:
            return {PLAIN: N.expansion(truncation)}
        if isinstance(formula, Unopened):
            return self._atom(formula, truncation)
        if formula.is_Pow or formula.func is sympy.exp:
            return self._exponential(*formula.as_base_exp(), truncation)  # type: ignore[call-arg]
        parts = [self.expanded(part, truncation) for part in formula.args]
        if formula.is_Add:
            return added(parts)
        if formula.is_Mul:
            return reduce(lambda x, y: self.times(x, y, truncation), parts)
        if isinstance(formula, Size) and len(parts[0]) == 1:
            (((ratio, power), x),) = parts[0].items()
            return {Carrier(self.modulus(ratio), power): elementary.absolute(x, truncation)}
        if isinstance(formula, Size):
            return {PLAIN: elementary.absolute(self.collapsed(parts[0]), truncation)}
        if formula.func is sympy.log:
            return self._logarithm(parts[0], truncation)
        if (call := call_of(formula)) is None or call[0].expansion is None:
            raise NoExpansion(f"{quoted(formula.func)} has no expansion on a box")
        arguments = map(self.collapsed, parts[-len(call[1]) :])
        return {PLAIN: call[0].expansion(*arguments, truncation)}

    def modulus(self, ratio: Expr) -> Expr:
        signs = self.on.signs(ratio)
        return ratio if -1 not in signs else -ratio if 1 not in signs else Size(ratio)

    def carried(self, ratio: Expr, power: Expr, x: Expansion, truncation: Truncation) -> Uniform:
        """ratio^N·N^power·x, with only what depends on the parameters left in the carrier."""
        number, ratio = _number_apart(ratio, as_sum=False)
        fixed, power = _number_apart(sympy.expand_mul(power), as_sum=True)
        x = x * Geometric(number).expansion(truncation) if number != 1 else x
        return {Carrier(ratio, power): x.scaled(ONE, Scale(power=fixed)) if fixed != 0 else x}

    def times(self, left: Uniform, right: Uniform, truncation: Truncation) -> Uniform:
        return added(
            self.carried(z * w, p + q, x * y, truncation)
            for (z, p), x in left.items()
            for (w, q), y in right.items()
        )

    def envelope(self, carrier: Carrier) -> Scale:
        """A scale that the size of the carrier does not exceed, anywhere in the box."""
        ratio = self.on.ceiling(self.modulus(carrier.ratio))
        return Scale(ratio if ratio > 0 else S.Half, self.on.ceiling(carrier.power))

    def collapsed(self, parts: Uniform) -> Expansion:
        """One Expansion, in which all that has a carrier is only bounded."""
        return Expansion.sum(
            x
            if carrier == PLAIN
            else Expansion({}, x.bounds, x.start).scaled(ONE, self.envelope(carrier))
            for carrier, x in parts.items()
        )

    def led(self, parts: Uniform, truncation: Truncation) -> tuple[Carrier, Expansion]:
        """(C, x) with parts = C·x, for the carrier C that outgrows the others."""
        if len(parts) == 1:
            return next(iter(parts.items()))
        for z, p in parts:
            if 0 not in self.on.signs(z):
                inverse = {Carrier(1 / z, -p): Expansion.constant(S.One)}
                x = self.collapsed(self.times(parts, inverse, truncation))
                if x.top_term and x.top_term.scale == x.top_scale:
                    return Carrier(z, p), x
        raise TooCoarse("no one part of a divisor, a base or a logarithm outgrows the others")

    def _exponential(self, base: Expr, exponent: Expr, truncation: Truncation) -> Uniform:
        if not exponent.has(INDEX):
            return self._power(self.expanded(base, truncation), exponent, truncation)
        if not base.has(INDEX) and (found := line(exponent)):
            factor = self.constant(base ** found[1]).valid_from(truncation.start)
            return self.carried(self._finite(base ** found[0]), S.Zero, factor, truncation)
        if not base.has(INDEX) and self.on.signs(base) != POSITIVE:
            raise NoExpansion("a power whose exponent is not linear in N needs a positive base")
        logarithm = self.expanded(exponent * sympy.log(base), truncation)
        return {PLAIN: elementary.exp(self.collapsed(logarithm), truncation)}

    def _power(self, parts: Uniform, exponent: Expr, truncation: Truncation) -> Uniform:
        if exponent.is_Integer and 0 < exponent <= _MAX_CARRIERS and len(parts) > 1:
            return reduce(lambda x, y: self.times(x, y, truncation), [parts] * int(exponent))
        (ratio, power), x = self.led(parts, truncation)
        allowed = {-1, 1} if exponent.is_Integer else POSITIVE
        if not self.on.signs(ratio) <= allowed | (
            NOT_NEGATIVE if self.on.signs(exponent) == POSITIVE else POSITIVE
        ):
            raise UndecidedError("a divisor or a base is not kept away from zero")
        if not is_number(exponent) and x.top_term:
            top = Scale(x.top_term.scale.ratio, x.top_term.scale.power)
            x = x.scaled(ONE, top**-1)
            ratio, power = ratio * self.formula(top.ratio), power + self.formula(top.power)
        raised = elementary.power(x, self.ranging(exponent), truncation)
        return self.carried(ratio**exponent, power * exponent, raised, truncation)

    def _logarithm(self, parts: Uniform, truncation: Truncation) -> Uniform:
        (ratio, power), x = self.led(parts, truncation)
        if self.on.signs(ratio) != POSITIVE:
            raise UndecidedError("the argument of a logarithm is not kept positive")
        large = self.constant(sympy.log(ratio)) * N.expansion(truncation)
        large += Expansion.of([Summand(coefficient_of(self.ranging(power)), LOG)])
        return {PLAIN: large + elementary.log(x, truncation)}

    def shifted_power(
        self, power: Expr, step: int, shift: int, truncation: Truncation
    ) -> Expansion:
        """((step·N + shift)/N)^power."""
        terms = [Summand(fmpq(step), UNIT), Summand(fmpq(shift), UNIT.raised(-1))]
        x = Expansion.of(terms, start=truncation.start)
        if power == 0:
            return Expansion.constant(S.One)
        return elementary.power(x, self.ranging(power), truncation)

    def reindexed(self, parts: Uniform, step: int, shift: int, truncation: Truncation) -> Uniform:
        """The parts at step·N + shift."""
        moved = []
        for (ratio, power), x in parts.items():
            factor = self.constant(ratio**shift) * self.shifted_power(
                power, step, shift, truncation
            )
            x = reindexed(x, step, shift, truncation) * factor
            moved.append(self.carried(ratio**step, power, x, truncation))
        return added(moved)


def added(summands: Iterable[Uniform]) -> Uniform:
    groups: dict[Carrier, list[Expansion]] = {}
    for parts in summands:
        for carrier, x in parts.items():
            groups.setdefault(carrier, []).append(x)
    if len(groups) > _MAX_CARRIERS:
        raise NoExpansion("too many different powers depend on the parameters")
    return {carrier: Expansion.sum(group) for carrier, group in groups.items()}


def start_of(parts: Uniform) -> int:
    return max(x.start for x in parts.values())


def _number_apart(formula: Expr, *, as_sum: bool) -> tuple[Expr, Expr]:
    """The summands, or the factors, that are numbers, and the others."""
    kind = sympy.Add if as_sum else sympy.Mul
    parts = kind.make_args(formula)
    return kind(*filter(is_number, parts)), kind(*(x for x in parts if not is_number(x)))
