"""The exact algebraic form of an expression on one residue class.

Shifts are removed with R(x-1) - R(x) = a(x) and Γ(x+1) = x·Γ(x), and denominators are cleared.
So what cancels identically is gone, also where no finite expansion could show that.
"""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import (
    ONE,
    coefficient_of,
    constant_of,
    inverse,
    sign_of,
)
from smoothint_sym.asymptotics.dominance import sign_start
from smoothint_sym.asymptotics.expansion import TooCoarse, Truncation
from smoothint_sym.asymptotics.scale import INDEX, LEAST_START, Scale, by_growth
from smoothint_sym.asymptotics.wave import FLAT
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact import constants
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined
from smoothint_sym.language.functions import EXP, GAMMA, LOG, POWER, RECIPROCAL_GAMMA
from smoothint_sym.prover.expression import Remainder, Series
from smoothint_sym.prover.polynomial import (
    Monomial,
    Polynomial,
    added,
    atom_power,
    multiplied,
    nonzero,
    number,
    scaled,
)

_ORDERS = (2, 4, 8)
_MAX_DEGREE = 100  # to which a sum is multiplied out
_MAX_GAMMA_STEP = 12
_LOG_N = Call(LOG, (e.N,))


class Form(NamedTuple):
    """expression × factor = numerator with a positive factor, for N >= ``start`` in the class."""

    numerator: e.Expression
    factor: e.Expression | None
    start: int


def form_of(
    expression: e.Expression, residue: int, modulus: int, signs: Mapping[e.Expression, int]
) -> Form:
    """``signs`` are those already known; any other is found for large N, which raises the start."""
    builder = _Builder(residue, modulus, signs)
    numerator, factor = builder.cleared(builder.polynomial(expression))
    shown = builder.tree(factor) if factor != number(ONE) else None
    return Form(builder.tree(nonzero(numerator)), shown, builder.start)


class _Builder:
    def __init__(self, residue: int, modulus: int, signs: Mapping[e.Expression, int]) -> None:
        self.residue, self.modulus, self.signs = residue, modulus, signs
        self.start = LEAST_START
        self.sums: dict[e.Expression, Polynomial] = {}  # the positive atoms that can be opened
        self.rank: dict[object, int] = {}  # a fixed order, so that equal sums give equal trees

    def polynomial(self, node: e.Expression) -> Polynomial:
        match node:
            case e.Constant() | e.Index() | e.Geometric() | e.Sinusoid():
                terms = node.expansion(self._truncation(1)).terms
                return {Monomial(scale, wave): c for c, scale, wave in terms}
            case e.Sum(parts):
                return added(map(self.polynomial, parts))
            case e.Product(parts):
                return multiplied(*map(self.polynomial, parts))
            case e.Power(base, exponent):
                return self.power(base, exponent)
            case e.Absolute(argument):
                return scaled(self.polynomial(argument), self.sign(argument))
            case Defined(body=body):
                return self.polynomial(body)
            case Series():
                self.start = max(self.start, node.regular_from, replace(node, shift=0).regular_from)
                return self.polynomial(node.body)
            case Remainder():
                return self.remainder(node)
            case Call(function, (x,)) if function is LOG:
                return self.logarithm(x)
            case Call(function, (x,)) if function is EXP:
                return self.exponential(self.polynomial(x))
            case Call(function, (base, x)) if function is POWER:
                return self.exponential(multiplied(self.logarithm(base), self.polynomial(x)))
            case Call(function, (x,)) if function in (GAMMA, RECIPROCAL_GAMMA):
                if (found := self.gamma(x, S.One if function is GAMMA else -S.One)) is not None:
                    return found
        self.start = max(self.start, node.expansion(self._truncation(_ORDERS[1])).start)
        if isinstance(node, Call):  # equal arguments in disguise should give one atom
            node = node.rebuilt(tuple(self.tree(self.polynomial(x)) for x in node.arguments))
        return atom_power(node)

    def _truncation(self, order: int) -> Truncation:
        return Truncation(order, residue=self.residue, modulus=self.modulus)

    def sign(self, node: e.Expression) -> int:
        if node in self.signs:
            return self.signs[node]
        if (line := e.line_of(node)) is not None and line[0] != 0:
            self.start = max(self.start, floor_of(-line[1] / line[0]) + 1)
            return sign(line[0])
        for order in _ORDERS:
            try:
                found = node.expansion(self._truncation(order))
            except TooCoarse:
                continue
            if found.top_term and (start := sign_start(found)) is not None:
                self.start = max(self.start, start)
                return sign_of(found.top_term.coefficient) or 0
        raise UndecidedError("the sign of a divisor or a base was not found")

    def tree(self, polynomial: Polynomial) -> e.Expression:
        parts = []
        for monomial in sorted(polynomial, key=self._place):
            scale, wave, powers = monomial
            factors = [e.Geometric(scale.ratio)] * (scale.ratio != 1)
            factors += [e.N**scale.power] * (scale.power != 0) + [e.Sinusoid(wave)] * (wave != FLAT)
            factors += [
                atom**k for atom, k in sorted(powers, key=lambda item: self._place(item[0]))
            ]
            parts.append(e.Product((e.Constant(constant_of(polynomial[monomial])), *factors)))
        return e.Sum(tuple(parts))

    def _place(self, key: object) -> int:
        return self.rank.setdefault(key, len(self.rank))

    def is_positive(self, atom: e.Expression) -> bool:
        return atom in self.sums or (isinstance(atom, Call) and atom.function in (EXP, GAMMA))

    def power(self, base: e.Expression, exponent: Expr) -> Polynomial:
        if exponent.is_Integer and exponent >= 0:
            polynomial = self.polynomial(base)
            if len(polynomial) > 1 and exponent > _MAX_DEGREE:
                raise UndecidedError("a power is too high to multiply out")
            return multiplied(*[polynomial] * int(exponent))
        its_sign = self.sign(base)
        if its_sign == 0 or (its_sign < 0 and not exponent.is_Integer):
            raise UndecidedError("a power has no value")
        size, monomial = self.factored(scaled(self.polynomial(base), its_sign), exponent.is_Integer)
        factor = constants.lazy_power(size, exponent) * (its_sign if exponent.is_odd else 1)
        return {monomial**exponent: coefficient_of(factor)}

    def factored(self, positive: Polynomial, is_whole: bool = False) -> tuple[Expr, Monomial]:
        """A positive polynomial as a constant times powers of positive atoms."""
        numerator, factor = ({}, {}) if len(positive) == 1 else self.cleared(positive)
        numerator, (below,) = nonzero(numerator or positive), factor or number(ONE)
        atoms = {atom for m in numerator for atom, _ in m.powers if self.is_positive(atom)}
        first = min(numerator, key=self._place)
        shared = frozenset(item for item in first.powers if item[0] in atoms)
        shared = shared.intersection(*(m.powers for m in numerator))
        common = Monomial(min((m.scale for m in numerator), key=by_growth), FLAT, shared)
        rest = multiplied(numerator, {common**-S.One: ONE})
        top = max(rest, key=lambda m: (by_growth(m.scale), -self._place(m)))
        size = rest[top] * (sign_of(rest[top]) or self._unsigned())
        parts = [{common: ONE}, {below**-S.One: ONE}]
        if rest.keys() != {Monomial()}:
            rest = scaled(rest, inverse(size))
            parts += [self._sum(*part) for part in ([(rest, 1)] if is_whole else self._split(rest))]
        (monomial,) = multiplied(*parts)
        return constant_of(size), monomial

    @staticmethod
    def _unsigned() -> int:
        raise UndecidedError("a coefficient is too close to zero to tell its sign")

    def _sum(self, positive: Polynomial, times: int) -> Polynomial:
        atom = self.tree(positive)
        self.sums.setdefault(atom, positive)
        return atom_power(atom, S(times))

    def _split(self, monic: Polynomial) -> list[tuple[Polynomial, int]]:
        """A polynomial in N over ℚ in its monic factors, from where each is positive."""
        degrees = {
            m.scale.power: c for m, c in monic.items() if m == Monomial(Scale(power=m.scale.power))
        }
        is_plain = len(degrees) == len(monic) and all(
            k.is_Integer and k <= _MAX_DEGREE and isinstance(c, fmpq) for k, c in degrees.items()
        )
        if not is_plain or degrees[max(degrees)] != 1:
            return [(monic, 1)]
        factors = []
        for factor, times in fmpq_poly(
            [degrees.get(k, 0) for k in range(max(degrees) + 1)]
        ).factor()[1]:
            coefficients = enumerate((factor / factor.leading_coefficient()).coeffs())
            part = added({Monomial(INDEX**k): c} for k, c in coefficients)
            self.sign(self.tree(part))
            factors.append((part, int(times)))
        return factors

    def cleared(self, polynomial: Polynomial) -> tuple[Polynomial, Polynomial]:
        """(P·Q, Q), with Q a monomial that leaves every sum in P·Q a power in [0, 1)."""
        factor = number(ONE)
        for atom in reversed(list(self.sums)):  # a sum holds only sums that were made before it
            floors = {m: floor_of(dict(m.powers).get(atom, S.Zero)) for m in polynomial}
            lift = -min([0, *floors.values()])
            if not any(floors.values()):
                continue
            if max(floors.values()) + lift > _MAX_DEGREE:
                raise UndecidedError("a power is too high to multiply out")
            opened = {
                k: multiplied(*[self.sums[atom]] * (k + lift), atom_power(atom, S(-k)))
                for k in set(floors.values())
            }
            polynomial = added(multiplied({m: c}, opened[floors[m]]) for m, c in polynomial.items())
            factor = multiplied(factor, atom_power(atom, S(lift)))
        return polynomial, factor

    def logarithm(self, argument: e.Expression) -> Polynomial:
        if self.sign(argument) <= 0:
            raise UndecidedError("a logarithm has no value")
        size, (scale, _, powers) = self.factored(self.polynomial(argument))
        parts = [
            number(coefficient_of(sympy.log(size))),
            {Monomial(INDEX): coefficient_of(sympy.log(scale.ratio))},
            scaled(atom_power(_LOG_N), coefficient_of(scale.power)),
        ]
        for atom, k in powers:
            is_exponential = isinstance(atom, Call) and atom.function is EXP
            of_atom = self.polynomial(atom.children[0]) if is_exponential else None
            parts.append(scaled(of_atom or atom_power(Call(LOG, (atom,))), coefficient_of(k)))
        return added(parts)

    def exponential(self, exponent: Polynomial) -> Polynomial:
        factors = []
        for monomial, coefficient in nonzero(exponent).items():
            c = undisguised(constant_of(coefficient))
            (atom, times), *others = monomial.powers or [(e.N, S.Zero)]
            is_alone = not others and times == 1 and monomial[:2] == Monomial()[:2]
            if monomial == Monomial():
                factors.append(number(coefficient_of(constants.lazy_power(sympy.E, c))))
            elif monomial == Monomial(INDEX):
                factors.append(
                    {Monomial(Scale(undisguised(constants.lazy_power(sympy.E, c)))): ONE}
                )
            elif is_alone and atom == _LOG_N:
                factors.append({Monomial(Scale(power=c)): ONE})
            elif is_alone and isinstance(atom, Call) and atom.function is LOG:
                factors.append(atom_power(atom.arguments[0], c))
            else:
                factors.append(atom_power(Call(EXP, (self.tree({monomial: ONE}),)), c))
        return multiplied(*factors)

    def gamma(self, argument: e.Expression, exponent: Expr) -> Polynomial | None:
        """Γ(mN + h)^±1 through Γ(N + x) with 0 < x <= 1, by Gauss's multiplication formula."""
        step, offset = e.line_of(argument) or (S.Zero, S.Zero)
        is_short = step.is_Integer and 0 < step <= _MAX_GAMMA_STEP
        if not is_short or abs(floor_of(offset)) > _MAX_DEGREE * step:
            return None
        size = (2 * sympy.pi) ** ((1 - step) / 2) * constants.lazy_power(step, offset - S.Half)
        factors = [{Monomial(Scale(step**step) ** exponent): coefficient_of(size**exponent)}]
        for k in range(step):
            x = undisguised((offset + k) / step)
            passed = ceiling_of(x) - 1
            self.start = max(self.start, 1 - passed)
            factors.append(atom_power(Call(GAMMA, (e.N + (x - passed),)), exponent))
            for j in itertools.chain(range(passed), range(passed, 0)):
                line = e.N + (x - passed + j)
                constant, monomial = self.factored(self.polynomial(line), is_whole=True)
                times = exponent if passed > 0 else -exponent
                factors.append({monomial**times: coefficient_of(constant**times)})
        return multiplied(*factors)

    def remainder(self, node: Remainder) -> Polynomial:
        term, step, shift = node.term, node.step, node.shift
        if term.remainder_tree is not None:
            return self.polynomial(term.remainder_tree.reindexed(step, shift))
        between = range(1, shift + 1) if shift > 0 else range(shift + 1, 1)
        steps = added(self.polynomial(term.tree.reindexed(step, j)) for j in between)
        return added([atom_power(Remainder(term, 0, step)), scaled(steps, -1 if shift > 0 else 1)])
