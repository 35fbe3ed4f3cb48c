"""The exact algebraic form of an expression on one residue class.

Shifts are removed with R(x-1) - R(x) = a(x), Γ(x+1) = x·Γ(x) and the like, and denominators are
cleared. So what cancels identically is gone, also where no expansion could show that.
"""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import sympy
from sympy import Expr, S

from smoothint_sym.asymptotics.coefficients import (
    ONE,
    coefficient_of,
    constant_of,
)
from smoothint_sym.asymptotics.scale import INDEX, Scale
from smoothint_sym.errors import UndecidedError
from smoothint_sym.exact import constants
from smoothint_sym.exact.disguise import undisguised
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.language import expression as e
from smoothint_sym.language.calls import Call, Defined, Function
from smoothint_sym.language.functions import DIGAMMA, EXP, GAMMA, LOG, POWER, RECIPROCAL_GAMMA
from smoothint_sym.language.functions.waves import ATAN
from smoothint_sym.prover.factoring import MAX_DEGREE, Factoring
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
from smoothint_sym.prover.series_nodes import Remainder, Series
from smoothint_sym.prover.splitting import by_gammas, by_gaussian_factors, by_poles
from smoothint_sym.series.family import Family, family_of

_ORDER = 4  # of the expansion that shows from where an unopened part has a value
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
    form = _Builder(residue, modulus, signs).form(expression)
    if (count := _linked_atoms(form)) > 1:
        finer = _Builder(residue, modulus, signs)
        finer.splits = True
        other = finer.form(expression)
        return other if _linked_atoms(other) < count else form
    return form


def _linked_atoms(form: Form) -> int:
    """How many remainders and arctangents are left: identities may hold between those."""
    atoms = form.numerator.walk()
    return len({x for x in atoms if isinstance(x, Remainder) or _is_call(x, ATAN)})


def _is_call(node: e.Expression, *functions: Function) -> bool:
    return isinstance(node, Call) and node.function in functions


@cache
def _harmonic() -> Family:
    return family_of(1 / e.N, "1/n")


class _Builder(Factoring):
    """The rule for each kind of node."""

    parts_of_one = 1  # every Γ is written through Γ(N/parts_of_one + x)
    splits = False  # whether remainders and arctangents are split into independent parts

    def form(self, expression: e.Expression) -> Form:
        gammas = {x.children[0] for x in expression.walk() if _is_call(x, GAMMA, RECIPROCAL_GAMMA)}
        self.parts_of_one = math.lcm(*(self.line(x)[0].q for x in gammas))
        numerator, factor = self.cleared(self.polynomial(expression))
        shown = self.tree(factor) if factor != number(ONE) else None
        return Form(self.tree(nonzero(numerator)), shown, self.start)

    def polynomial(self, node: e.Expression) -> Polynomial:
        match node:
            case e.Constant(value):
                return nonzero(number(coefficient_of(value)))
            case e.Index() | e.Geometric() | e.Sinusoid():
                terms = node.expansion(self.truncation(1)).terms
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
                return self.polynomial(by_gammas(node) or node.body)
            case Remainder():
                return self.remainder(node)
            case Call(function, (x,)) if function is ATAN and self.splits:
                angles = by_gaussian_factors(x)  # equal to the node up to a multiple of π
                if angles is not None and self.sign(1 - (node - angles) ** 2) > 0:
                    return self.unsplit(angles)
            case Call(function, (x,)) if function is LOG:
                return self.logarithm(x)
            case Call(function, (x,)) if function is EXP:
                return self.exponential(self.polynomial(x))
            case Call(function, (base, x)) if function is POWER:
                return self.exponential(multiplied(self.logarithm(base), self.polynomial(x)))
            case Call(function, (x,)) if function in (GAMMA, RECIPROCAL_GAMMA):
                if (found := self.gamma(x, S.One if function is GAMMA else -S.One)) is not None:
                    return found
                if function is GAMMA and self.sign(x) <= 0:  # a Γ among the atoms is positive
                    raise UndecidedError("Γ has an argument that is not positive")
            case Call(function, (x,)) if function is DIGAMMA:
                if (found := self.digamma(x)) is not None:
                    return found
        return self.unopened(node)

    def unopened(self, node: e.Expression) -> Polynomial:
        self.start = max(self.start, node.expansion(self.truncation(_ORDER)).start)
        if isinstance(node, Call):  # equal arguments in disguise should give one atom
            arguments = [self.polynomial(x) for x in node.arguments]
            node = node.rebuilt(tuple(map(self.tree, arguments)))
            if all(x.keys() <= {Monomial()} for x in arguments):
                return nonzero(number(coefficient_of(node.exact_at(1))))
        return atom_power(node)

    def unsplit(self, parts: e.Expression) -> Polynomial:
        """The polynomial of what has just been split."""
        self.splits = False
        found = self.polynomial(parts)
        self.splits = True
        return found

    def power(self, base: e.Expression, exponent: Expr) -> Polynomial:
        if exponent.is_Integer and exponent >= 0:
            polynomial = self.polynomial(base)
            if len(polynomial) > 1 and exponent > MAX_DEGREE:
                raise UndecidedError("a power is too high to multiply out")
            return multiplied(*[polynomial] * int(exponent))
        its_sign = self.sign(base)
        if its_sign == 0 or (its_sign < 0 and not exponent.is_Integer):
            raise UndecidedError("a power has no value")
        size, monomial = self.factored(scaled(self.polynomial(base), its_sign), exponent.is_Integer)
        factor = constants.lazy_power(size, exponent) * (its_sign if exponent.is_odd else 1)
        return {monomial**exponent: coefficient_of(factor)}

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

    def line(self, node: e.Expression) -> tuple[Expr, Expr]:
        """(m, h) where the node is m·N + h with a rational m > 0, however written; else (0, 0)."""
        terms = self.polynomial(node)
        slope, offset = (constant_of(terms.get(m, 0)) for m in (Monomial(INDEX), Monomial()))
        is_line = terms.keys() <= {Monomial(INDEX), Monomial()} and slope.is_Rational and slope > 0
        return (slope, undisguised(offset)) if is_line else (S.Zero, S.Zero)

    def gamma(self, argument: e.Expression, exponent: Expr) -> Polynomial | None:
        """Γ(m·y + h)^±1 through Γ(y + x) with 0 < x <= 1, by Gauss's multiplication formula."""
        (slope, offset), q = self.line(argument), self.parts_of_one
        y, step = e.N if q == 1 else e.N * sympy.Rational(1, q), slope * q
        is_short = step.is_Integer and 0 < step <= _MAX_GAMMA_STEP
        if not is_short or abs(floor_of(offset)) > MAX_DEGREE * step:
            return None
        size = (2 * sympy.pi) ** ((1 - step) / 2) * constants.lazy_power(step, offset - S.Half)
        growth = Scale(constants.lazy_power(step, slope))
        factors = [{Monomial(growth**exponent): coefficient_of(size**exponent)}]
        for k in range(step):
            x = undisguised((offset + k) / step)
            passed = ceiling_of(x) - 1
            self.start = max(self.start, q * (1 - passed))
            factors.append(atom_power(Call(GAMMA, (y + (x - passed),)), exponent))
            for j in itertools.chain(range(passed), range(passed, 0)):
                line = y + (x - passed + j)
                constant, monomial = self.factored(self.polynomial(line), is_whole=True)
                times = exponent if passed > 0 else -exponent
                factors.append({monomial**times: coefficient_of(constant**times)})
        return multiplied(*factors)

    def digamma(self, argument: e.Expression) -> Polynomial | None:
        """ψ(mN + h) with h in (0, 1], by ψ(x + 1) = ψ(x) + 1/x. At h = 1 it is H(mN) - γ."""
        slope, offset = self.line(argument)
        if slope == 0 or abs(passed := ceiling_of(offset) - 1) > MAX_DEGREE:
            return None
        self.start = max(self.start, floor_of(-offset / slope) + 1)
        found = atom_power(Call(DIGAMMA, (e.N * slope + (offset - passed),)))
        if slope.is_Integer and offset.is_Integer:
            found = self.polynomial(Series("S", _harmonic(), 0, int(slope)) - sympy.EulerGamma)
        between = itertools.chain(range(passed), range(passed, 0))
        steps = added(self.power(e.N * slope + (offset - passed + j), -S.One) for j in between)
        return added([found, scaled(steps, 1 if passed > 0 else -1)])

    def remainder(self, node: Remainder) -> Polynomial:
        term, step, shift = node.term, node.step, node.shift
        if not term.has_expansion:  # nothing shows that it has a value at every index
            raise UndecidedError("a term has no expansion for large n")
        if term.remainder_tree is not None:
            return self.polynomial(term.remainder_tree.reindexed(step, shift))
        if self.splits and (parts := by_poles(node)) is not None:
            # From here on every remainder among the parts has a positive index.
            shifts = (x.shift for x in parts.walk() if isinstance(x, Remainder))
            self.start = max(self.start, 1 - min(shifts, default=0))
            return self.unsplit(parts)
        between = range(1, shift + 1) if shift > 0 else range(shift + 1, 1)
        steps = added(self.polynomial(term.tree.reindexed(step, j)) for j in between)
        return added([atom_power(Remainder(term, 0, step)), scaled(steps, -1 if shift > 0 else 1)])
