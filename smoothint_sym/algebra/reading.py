"""From a SymPy formula to its quotient."""

import math
from collections.abc import Callable
from functools import cache, lru_cache, partial

import sympy
from flint import fmpq
from sympy import Expr, S

from smoothint_sym.algebra.atoms import gammas, zetas
from smoothint_sym.algebra.atoms.logarithms import logarithm
from smoothint_sym.algebra.atoms.powers import power
from smoothint_sym.algebra.atoms.stepped import Stepped
from smoothint_sym.algebra.atoms.symbols import Variable, substituted
from smoothint_sym.algebra.atoms.unopened import E, Opaque, absolute, floor, unopened
from smoothint_sym.algebra.atoms.waves import cosine, sine
from smoothint_sym.algebra.quotient import ONE, NoValue, Quotient, product, total
from smoothint_sym.deadline import checkpoint
from smoothint_sym.exact import balls, special_balls
from smoothint_sym.exact.polylog import Li
from smoothint_sym.language.expression import Constant
from smoothint_sym.language.functions import function_of

_ARGUMENT = sympy.Dummy("x")


def _polygamma(order: Quotient, x: Quotient) -> Quotient:
    if (k := order.integer) is None or k < 0:
        return unopened(sympy.polygamma, order, x)
    return zetas.hurwitz(order + 1, x) * ((-1) ** (k + 1) * math.factorial(k))


def _zeta(s: Quotient, x: Quotient = ONE) -> Quotient:
    if s == ONE:
        raise NoValue("zeta has a pole at s = 1")
    return zetas.hurwitz(s, x)


# The functions that have atoms of their own. A defined function is read by its record.
OPENED: dict[object, Callable[..., Quotient]] = {
    sympy.Add: lambda *parts: total(parts),
    sympy.Mul: lambda *factors: product(factors),
    sympy.Pow: power,
    balls.Power: power,
    sympy.exp: lambda x: power(E, x),
    sympy.log: logarithm,
    balls.log: logarithm,
    sympy.Abs: absolute,
    sympy.floor: floor,
    sympy.cos: cosine,
    sympy.sin: sine,
    sympy.gamma: gammas.gamma,
    special_balls.Gamma: gammas.gamma,
    sympy.factorial2: gammas.double_factorial,
    sympy.binomial: gammas.binomial,
    sympy.RisingFactorial: gammas.rising_factorial,
    sympy.FallingFactorial: lambda x, k: gammas.rising_factorial(x - k + 1, k),
    sympy.harmonic: lambda x, s=ONE: zetas.harmonic(s, x),
    sympy.polygamma: _polygamma,
    sympy.digamma: lambda x: -zetas.hurwitz(ONE, x),
    special_balls.Digamma: lambda x: -zetas.hurwitz(ONE, x),
    sympy.zeta: _zeta,
    special_balls.Hurwitz: _zeta,
    Li: lambda s, z: _zeta(s) if z == ONE and s.symbols else unopened(Li, s, z),
}


@lru_cache(maxsize=16384)
def read(formula: Expr, indices: frozenset[sympy.Symbol]) -> Quotient:
    """The quotient of a formula in which ``indices`` are whole and all other symbols real."""
    checkpoint()
    if formula.is_Rational:
        return Quotient.of(fmpq(formula.p, formula.q))
    if formula.is_Symbol:
        return Quotient.of(Variable(formula, formula in indices))
    if formula in (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        raise NoValue("a formula has a part that is not finite")
    if formula is S.GoldenRatio:
        return read((1 + sympy.sqrt(5)) / 2, indices)
    if formula.func not in OPENED and not _is_plain_call(formula):
        symbols = tuple(sorted(formula.free_symbols, key=sympy.default_sort_key))
        return Quotient.of(Opaque(*(read(x, indices) for x in symbols), label=(formula, symbols)))
    arguments = [read(argument, indices) for argument in formula.args]
    if (body := _definition(formula.func)) is not None:
        return substituted(body, {_ARGUMENT: arguments[0]})
    if formula.func not in OPENED and (record := function_of(formula.func)) and record.shift:
        return applied(lambda *x: Quotient.of(Shiftable(*x, label=record)), *arguments)
    return applied(OPENED.get(formula.func) or partial(unopened, formula.func), *arguments)


class Shiftable(Stepped):
    """A function, such as Lerch's Φ, whose record has a shift rule. ``label`` is the record."""

    def rebuilt(self, *arguments: Quotient) -> Quotient:
        return Quotient.of(Shiftable(*arguments, label=self.label))

    def written(self, *arguments: Expr) -> Expr:
        return self.label.symbolic(*arguments)

    def below(self, above: Quotient, steps: int) -> Quotient:
        places = sympy.symbols(f"#:{len(self.arguments) + 1}")
        rule = read(self.label.shift(*places), frozenset())
        for j in reversed(range(steps)):
            values = above, *self.others, self.x + j
            above = substituted(rule, dict(zip(places, values, strict=True)))
        return above


@cache
def _definition(head: type) -> Quotient | None:
    """The quotient of a defined function of ``_ARGUMENT``, if one formula gives all its values."""
    record = function_of(head)
    if head in OPENED or record is None or record.exact or record.otherwise:
        return None
    if record.arity != (1, 1) or record.domain(_ARGUMENT) is None:
        return None
    return read(record(Constant(_ARGUMENT)).symbolic(_ARGUMENT), frozenset())


def applied(function: Callable[..., Quotient], *arguments: Quotient) -> Quotient:
    """A function of quotients, under the conditions of all of them."""
    found = function(*(argument.unconditional() for argument in arguments))
    return found.under(*(argument.conditions for argument in arguments))


def _is_plain_call(formula: Expr) -> bool:
    """Whether the formula is a function of numbers, unlike a sum, a piecewise one or pFq."""
    is_call = isinstance(formula, sympy.core.function.Application)
    return is_call and all(isinstance(x, Expr) and not x.is_infinite for x in formula.args)
