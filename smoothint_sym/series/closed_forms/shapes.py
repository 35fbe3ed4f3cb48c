"""Ways to write one formula by algebra alone: factored, collected, or over one denominator.

Every function call and every power with a symbolic exponent is treated as an unknown, so the
functions stay as they are written, and only a quotient of polynomials is rearranged.
"""

import itertools
from collections.abc import Iterator

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import normal_form
from smoothint_sym.deadline import checkpoint
from smoothint_sym.series.closed_forms.products import INDEX, line_of


def length(formula: Expr) -> int:
    """The number of operations in the formula."""
    return int(sympy.count_ops(formula))


def product(*factors: Expr) -> Expr:
    """The product, without SymPy's habit of multiplying a number into a sum."""
    number, rest = S.One, []
    for factor in factors:
        coefficient, other = factor.as_coeff_Mul()
        number *= coefficient
        rest.append(other)
    coefficient, body = sympy.Mul(*rest).as_coeff_Mul()
    number *= coefficient
    if body.is_Add and number not in (0, 1, -1):
        return sympy.Mul(number, body, evaluate=False)
    return number * body


class Unknowns:
    """Stands a symbol in for each part of a formula that is no rational function."""

    def __init__(self) -> None:
        self._symbols: dict[Expr, Expr] = {}

    def hidden(self, formula: Expr) -> Expr:
        if formula.is_Rational or formula.is_Symbol:
            return formula
        if formula.is_Add or formula.is_Mul:
            return formula.func(*map(self.hidden, formula.args))
        base, exponent = formula.as_base_exp()
        shift, moving = sympy.expand(exponent).as_coeff_Add()
        if moving == 0 and shift.is_Integer and shift != 1:
            return self.hidden(base) ** shift
        if moving == 0:
            whole = shift.p // shift.q if shift.q > 1 and not base.is_Rational else 0
            unknown = self._symbol(base ** (shift - whole))
            return self.hidden(base) ** whole * unknown if whole else unknown
        if not shift.is_Integer or base is sympy.E:
            shift, moving = S.Zero, moving + shift
        side = -1 if moving.could_extract_minus_sign() else 1
        unknown = self._symbol(base ** (side * moving)) ** (1 if base == -1 else side)
        return self.hidden(base) ** shift * unknown if shift else unknown

    def _symbol(self, part: Expr) -> Expr:
        # Named in the order met, since SymPy's choice of signs follows the order of symbols.
        return self._symbols.setdefault(part, sympy.Symbol(f"~{len(self._symbols):03}"))

    def shown(self, formula: Expr) -> Expr:
        return _rebuilt(formula, {symbol: part for part, symbol in self._symbols.items()})

    def among(self, formula: Expr, only_moving: bool = False) -> list[Expr]:
        """The unknowns that the formula holds, or only those that depend on the index."""
        pairs = self._symbols.items()
        return [x for part, x in pairs if formula.has(x) and (part.has(INDEX) or not only_moving)]


def _rebuilt(formula: Expr, parts: dict[Expr, Expr]) -> Expr:
    """With the unknowns put back, powers of one base joined, and signs as they are customary."""
    if formula.is_Atom:
        return parts.get(formula, formula)
    if formula.is_Add:
        return sympy.Add(*(_rebuilt(part, parts) for part in formula.args))
    factors = []
    for factor in sympy.Mul.make_args(formula):
        base, times = factor.as_base_exp()
        base = _rebuilt(base, parts)
        root, exponent = base.as_base_exp() if base.is_Pow else (base, S.One)
        factors.append(root ** sympy.expand(exponent * times))
    return _signed(_with_conjugates_joined(joined_powers(product(*factors))))


def _with_conjugates_joined(formula: Expr) -> Expr:
    """A product with 1 - x² for (1 - x)(1 + x)."""
    number, rest = formula.as_coeff_Mul()
    factors = dict(factor.as_base_exp() for factor in sympy.Mul.make_args(rest))
    for one, other in itertools.combinations([x for x in factors if x.is_Add], 2):
        times = factors[one]
        if times.is_Integer and times == factors[other] != 0 and not (one * other).has(INDEX):
            joined = sympy.expand(one * other)
            if len(joined.args) == 2 and joined not in factors:
                factors |= {one: S.Zero, other: S.Zero, joined: times}
    return product(number, *(base**times for base, times in factors.items()))


def joined_powers(formula: Expr) -> Expr:
    """A product with x^(N+1) for x·x^N, and 2^(N+1) for 2·2^N."""
    number, rest = formula.as_coeff_Mul()
    exponents: dict[Expr, Expr] = {}
    for factor in sympy.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        exponents[base] = exponents.get(base, S.Zero) + exponent
    for base, exponent in exponents.items():
        if base.is_Integer and base > 1 and exponent.free_symbols:
            for steps in range(-4, 5):
                if (
                    steps
                    and abs(number) == base**steps
                    and (steps > 0) == (not _is_below(exponent))
                ):
                    number, exponents[base] = sympy.sign(number), exponent + steps
    return product(number, *(base**exponent for base, exponent in exponents.items()))


def _is_below(exponent: Expr) -> bool:
    return bool(exponent.as_coeff_Add()[1].could_extract_minus_sign())


def _signed(formula: Expr) -> Expr:
    """A product with 1 - x for x - 1, and with a minus sign in front only if no factor takes it."""
    number, rest = formula.as_coeff_Mul()
    factors = [factor.as_base_exp() for factor in sympy.Mul.make_args(rest)]
    sums = [k for k, (base, times) in enumerate(factors) if base.is_Add and times.is_Integer]

    def flipped(place: int) -> list[tuple[Expr, Expr]]:
        return [(-base if k == place else base, times) for k, (base, times) in enumerate(factors)]

    def written(front: Expr, powers: list[tuple[Expr, Expr]]) -> Expr:
        return product(front, *(base**times for base, times in powers))

    for place in sums:
        if _reads_better_negated(factors[place][0]):
            number, factors = number * (-1) ** factors[place][1], flipped(place)
    odd = sorted((k for k in sums if factors[k][1] % 2), key=lambda k: bool(factors[k][1] < 0))
    odd = [k for k in odd if any(x.could_extract_minus_sign() for x in factors[k][0].args)]
    others = [written(-number, flipped(place)) for place in odd if number < 0]
    return min([*others, written(number, factors)], key=length)


def _reads_better_negated(total: Expr) -> bool:
    negative = [term for term in total.args if term.could_extract_minus_sign()]
    if len(negative) == len(total.args):
        return True
    if total.has(INDEX) and total.is_polynomial(INDEX):
        return bool(sympy.LC(total, INDEX).could_extract_minus_sign())
    return bool(total.as_coeff_Add()[0] < 0) and not total.has(sympy.Function)


def plain_powers(formula: Expr) -> Expr:
    """With x^(2N) for (x²)^N, and e^(-Nx) for (e^-x)^N. Both need a whole N."""

    def is_nested(part: Expr) -> bool:
        line = part.is_Pow and part.exp.has(INDEX) and line_of(part.exp)
        return bool(line and all(x.is_Integer for x in line) and not part.base.is_Atom)

    def unnested(power: Expr) -> Expr:
        base = sympy.factor_terms(power.base)
        factors = [factor.as_base_exp() for factor in sympy.Mul.make_args(base)]
        if len(factors) > 1 and all(abs(times) == 1 for _, times in factors):
            return sympy.Pow(base, power.exp)
        return sympy.Mul(*(root ** sympy.expand(times * power.exp) for root, times in factors))

    return formula.replace(is_nested, unnested)


def factored(function: Expr) -> Expr:
    """A rational function of symbols as a product of irreducible factors."""
    return function if function.is_Atom else normal_form(function).factored()


def arrangements(formula: Expr) -> Iterator[Expr]:
    """The formula in several arrangements, the customary ones first."""
    unknowns = Unknowns()
    hidden = unknowns.hidden(formula)
    form = normal_form(hidden)
    top, bottom = form.numerator.expression(), form.denominator.expression()
    every, moving = unknowns.among(top), unknowns.among(top, only_moving=True)
    below = factored(bottom)
    yield unknowns.shown(form.factored())
    if not top.is_Add:
        return
    for chosen in dict.fromkeys(map(tuple, (moving, every, ()))):
        checkpoint()
        groups = sympy.collect(top, chosen, evaluate=False) if chosen else {}
        if len(groups) > 1:
            collected = sympy.Add(*(factored(c * x / bottom) for x, c in groups.items()))
            yield unknowns.shown(collected)
            yield unknowns.shown(sympy.factor_terms(collected))
        above = sympy.Add(*(product(factored(c), x) for x, c in groups.items())) or top
        yield unknowns.shown(product(sympy.factor_terms(above), 1 / below))
    yield unknowns.shown(sympy.Add(*(factored(x / bottom) for x in sympy.Add.make_args(top))))
    yield unknowns.shown(sympy.Add(*map(factored, sympy.Add.make_args(hidden))))
    if calls := [x for x in every if unknowns.shown(x).is_Function]:
        groups = sympy.collect(top, calls, evaluate=False)
        for arrange in (factored, sympy.expand):
            yield unknowns.shown(sympy.Add(*(arrange(c / bottom) * x for x, c in groups.items())))
    for unknown in unknowns.among(bottom)[:2]:  # such as (1/√(1 - x) - 1)/x
        if not (rest := sympy.cancel(bottom / unknown)).has(unknown):
            yield unknowns.shown(product(sympy.expand(top / unknown), 1 / factored(rest)))
