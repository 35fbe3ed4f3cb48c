"""The shortest of the ways to write a closed form, by identities between its functions."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.exact.balls import height_bits
from smoothint_sym.series.closed_forms.products import INDEX
from smoothint_sym.series.closed_forms.shapes import (
    Unknowns,
    arrangements,
    factored,
    length,
    plain_powers,
)

_MAX_LENGTH = 120  # of a formula that is rearranged; factoring a longer one may take seconds
_MAX_UNKNOWNS = 8
_MAX_TERMS = 80
_MAX_HEIGHT_BITS = 200
_MAX_POWER = 24
_FACTORIALS = (sympy.factorial, sympy.gamma, sympy.binomial, sympy.RisingFactorial)
_WAVES = (sympy.cos, sympy.sin)


def shortest(formula: Expr, is_valid: Callable[[Expr], bool] = lambda _: True) -> Expr:
    """The shortest equal formula that ``is_valid`` accepts. ``INDEX`` in it is a whole number."""
    formula = plain_powers(formula)
    if not _is_small(formula):
        return formula

    def best_of(known: Expr, variants: Iterator[Expr]) -> Expr:
        forms = (form for variant in variants for form in arrangements(variant))
        found = dict.fromkeys([known, *forms])
        return next(x for x in sorted(found, key=_cost) if x is known or is_valid(x))

    best = best_of(formula, iter([formula]))
    for rewrite in _REWRITES:
        best = best_of(best, rewrite(best))
    return best


@lru_cache(maxsize=1024)
def _cost(formula: Expr) -> tuple[int, ...]:
    """The length. Of two as long, a product of waves reads better, and so do plainer calls."""
    parts = list(sympy.preorder_traversal(formula))
    waves = sum(part.is_Add and part.has(INDEX) and part.has(*_WAVES) for part in parts)
    calls = sum(part.is_Function or part == INDEX for part in parts)
    shifts = sum(x.is_Add for part in parts if isinstance(part, sympy.binomial) for x in part.args)
    return length(formula) + any(map(_is_compound_fraction, parts)), waves, calls, shifts


def _is_compound_fraction(part: Expr) -> bool:
    """Such as (1 - x/2)/(1 - x), which counts as one operation more."""
    if not (part.is_Mul and any(x.is_Pow and x.exp.is_negative for x in part.args)):
        return False
    sums = (base for x in part.args if (base := x.as_base_exp()[0]).is_Add)
    return any(sympy.denom(term) != 1 for total in sums for term in total.args)


def _is_small(formula: Expr) -> bool:
    if formula.is_Atom or length(formula) > _MAX_LENGTH or height_bits(formula) > _MAX_HEIGHT_BITS:
        return False
    shifts = (abs(power.exp.as_coeff_Add()[0]) for power in formula.atoms(sympy.Pow))
    if max(shifts, default=0) > _MAX_POWER:
        return False
    hidden = Unknowns().hidden(formula)
    # Over one denominator of degree d in k symbols there are about C(d + k, k) terms.
    below: dict[Expr, int] = {}
    for power in hidden.atoms(sympy.Pow):
        if power.base.is_Add:
            below[power.base] = max(below.get(power.base, 0), abs(int(power.exp)))
    inside = sympy.Tuple(*below).free_symbols
    terms = math.comb(sum(below.values()) + len(inside), len(inside))
    return len(hidden.free_symbols) <= _MAX_UNKNOWNS and terms <= _MAX_TERMS


def _calls(formula: Expr, *functions: type) -> list[Expr]:
    return list(sympy.ordered(formula.atoms(*functions)))


def _moved_factorials(formula: Expr) -> Iterator[Expr]:
    """With one factorial at a nearby argument, where it may take up a factor beside it."""
    for call in _calls(formula, *_FACTORIALS) if formula.has(INDEX) else ():
        steps = range(-2, 3) if len(call.args) == 2 else range(-3, 4)
        moves = [x for x in itertools.product(steps, repeat=len(call.args)) if any(x)]
        gains = {move: _gain(formula, call, _factorial_step(call, move)) for move in moves}
        for move in sorted(moves, key=lambda x: (-gains[x], sum(map(abs, x))))[:3]:
            if gains[move] >= 0 and call.has(INDEX):
                yield formula.xreplace({call: _moved(call, move)})
    together = {call: _at_multiple(call) for call in _calls(formula, *_FACTORIALS)}
    if any(call != other for call, other in together.items()):
        yield formula.xreplace(together)


def _factorial_step(call: Expr, shifts: tuple[int, ...]) -> Expr:
    """The call at the shifted arguments, divided by the call."""
    x, k = call.args[0], shifts[0]
    if isinstance(call, sympy.binomial):
        y, j = call.args[1], shifts[1]
        return sympy.rf(x + 1, k) / (sympy.rf(y + 1, j) * sympy.rf(x - y + 1, k - j))
    if isinstance(call, sympy.RisingFactorial):
        return sympy.rf(x + call.args[1], k + shifts[1]) / sympy.rf(x, k)
    return sympy.rf(x + int(isinstance(call, sympy.factorial)), k)


def _gain(formula: Expr, call: Expr, factor: Expr) -> int:
    """How many factors the term with the call loses, less those it gains, if divided so."""
    lines = (x.as_base_exp()[0] for x in sympy.Mul.make_args(factor))
    sums = {line.as_content_primitive()[1] for line in lines if line.free_symbols}
    for term in sympy.preorder_traversal(formula):
        bases = {x.as_base_exp()[0] for x in term.args} if term.is_Mul else set()
        if call in bases:
            return sum(1 if x in bases or -x in bases else -1 for x in sums)
    return -1


def _moved(call: Expr, shifts: tuple[int, ...]) -> Expr:
    """The same value, written by the function at the shifted arguments."""
    moved = (x + shift for x, shift in zip(call.args, shifts, strict=True))
    return call.func(*moved, evaluate=False) / _factorial_step(call, shifts)


def _at_multiple(call: Expr) -> Expr:
    """The call with no whole shift in the arguments that hold the index."""
    shifts = tuple(
        -int(shift) if x.has(INDEX) and (shift := x.as_coeff_Add()[0]).is_Integer else 0
        for x in call.args
    )
    return _moved(call, shifts) if 0 < max(map(abs, shifts)) <= 4 else call


def _harmonic_numbers(formula: Expr) -> Iterator[Expr]:
    """With H(x) - γ for ψ(x + 1), and with H(x + 1) and H(x) in terms of each other."""
    digammas = {
        call: sympy.harmonic(call.args[1] - 1, evaluate=False) - sympy.EulerGamma
        for call in _calls(formula, sympy.polygamma)
        if call.args[0] == 0 and (call.free_symbols or call.args[1].is_Integer)
    }
    if digammas and not formula.has(sympy.I, sympy.CRootOf):
        yield (formula := formula.xreplace(digammas))
    for call in _calls(formula, sympy.harmonic):
        if len(call.args) == 1 and (x := call.args[0]).has(INDEX):
            yield formula.xreplace({call: sympy.harmonic(x + 1) - 1 / (x + 1)})
            yield formula.xreplace({call: sympy.harmonic(x - 1) + 1 / x})


def _logarithms(formula: Expr) -> Iterator[Expr]:
    """With atanh as two logarithms, and with several logarithms as one."""
    areas = _calls(formula, sympy.atanh)
    logs = {f: (sympy.log(1 + f.args[0]) - sympy.log(1 - f.args[0])) / 2 for f in areas}
    if logs and formula.has(sympy.log):
        yield formula.xreplace(logs)
    terms = [term.as_coeff_Mul() for term in sympy.Add.make_args(sympy.expand_mul(formula))]
    powers = [(c, call) for c, call in terms if isinstance(call, sympy.log) and abs(c) in (1, 2)]
    if len(powers) > 1 and formula.free_symbols:
        joined = sympy.log(sympy.factor(sympy.Mul(*(call.args[0] ** c for c, call in powers))))
        yield joined + sympy.Add(*(c * x for c, x in terms if (c, x) not in powers))


def _hyperbolic(formula: Expr) -> Iterator[Expr]:
    """With cosh and sinh for e^x and e^-x."""
    calls = [call for call in _calls(formula, sympy.exp) if formula.has(1 / call)]
    if calls:
        yield formula.xreplace({f: sympy.cosh(f.args[0]) + sympy.sinh(f.args[0]) for f in calls})


def _wave_products(formula: Expr) -> Iterator[Expr]:
    """With a sum of two waves as a product of two, as in the sum of sin(nx)."""
    if not any(call.has(INDEX) for call in formula.atoms(*_WAVES)):
        return
    unknowns = Unknowns()
    for factor in sympy.Mul.make_args(whole := factored(unknowns.hidden(formula))):
        waves = [_as_cosine(term) for term in sympy.Add.make_args(unknowns.shown(factor))]
        if len(waves) == 2 and waves[0] and waves[1] and waves[0][0] == waves[1][0]:
            (size, x), (_, y) = waves[0], waves[1]
            halves = (sympy.expand((x + side * y) / 2) for side in (1, -1))
            yield unknowns.shown(whole / factor) * 2 * size * sympy.Mul(*map(_cosine, halves))


def _as_cosine(term: Expr) -> tuple[Expr, Expr] | None:
    """(c, x) with term = c·cos(x) and c > 0."""
    size, call = term.as_coeff_Mul()
    if call != 1 and not isinstance(call, _WAVES):
        return None
    angle = S.Zero if call == 1 else call.args[0] - sympy.pi * int(isinstance(call, sympy.sin)) / 2
    return abs(size), angle + sympy.pi * int(bool(size < 0))


def _cosine(angle: Expr) -> Expr:
    number, call = sympy.cos(angle).as_coeff_Mul()
    if not isinstance(call, _WAVES):
        return number * call
    return number * call.func(min(sympy.factor(call.args[0]), call.args[0], key=length))


_REWRITES = (_moved_factorials, _harmonic_numbers, _logarithms, _hyperbolic, _wave_products)
