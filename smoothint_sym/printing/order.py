"""The order in which a textbook prints the terms of a sum and the factors of a product."""

import math
from typing import Any, NamedTuple

import sympy
from sympy import Basic, Expr

from smoothint_sym.printing.symbols import GREEK

# The names that stand for a large number; the first group that occurs in a sum orders its terms.
_LARGE_NAMES = (("N", "M"), ("n",), ("w",), ("k",))
_FACTORIALS = (sympy.factorial, sympy.factorial2, sympy.gamma)
# Ordering needs no proof, so these stand in for values that are unknown or slow to find.
_TYPICAL_EXPONENT = 1.5
_TYPICAL_RATIO = 0.5


class TermOrder(NamedTuple):
    """Roughly how a term grows: like N!^factorials·e^(rate·N)·N^power·(log N)^logs."""

    factorials: float = 0
    rate: float = 0
    power: float = 0
    logs: float = 0

    def raised(self, exponent: float) -> "TermOrder":
        return TermOrder(*(exponent * part for part in self))


_BOUNDED = TermOrder()


def ordered_terms(total: Expr) -> list[Expr]:
    """The terms, largest first, with a positive one in front where that breaks no expansion."""
    names = {symbol.name: symbol for symbol in total.free_symbols}
    groups = ({names[name] for name in group if name in names} for group in _LARGE_NAMES)
    large = next(filter(None, groups), set())
    if "y" in names and not names.keys() & {"N", "n"}:  # an inverse, in rising powers of y - y₀
        return _positive_first(sorted(total.args, key=lambda t: (t.is_number, _size(t))))
    growths = {term: _growth(term, large) for term in total.args}
    if all(_is_geometric(term) for term in total.args):  # αⁿ + β(-1)ⁿ, as the paper has it
        return _positive_first(sorted(total.args, key=_alternates))
    constants = [term for term in total.args if large and not term.free_symbols & large]
    has_limit = any(term.has(sympy.Function, sympy.NumberSymbol) for term in constants)
    limit = constants if has_limit else []  # such as ζ(2), which stands before what tends to it
    terms = sorted(total.args, key=lambda t: (growths[t].raised(-1), t not in limit, _place(t)))
    is_expansion = len(terms) > 2 or any(growth.power < 0 for growth in growths.values())
    leaders = [term for term in terms if growths[term] == growths[terms[0]] or not is_expansion]
    return _positive_first(leaders) + terms[len(leaders) :]


def _is_geometric(term: Expr) -> bool:
    """Whether the term is a constant times powers such as αⁿ."""
    powers = [factor for factor in sympy.Mul.make_args(term) if _has_index(factor)]
    return bool(powers) and not any(_has_index(f.as_base_exp()[0]) for f in powers)


def _has_index(part: Basic) -> bool:
    return any(symbol.name in ("N", "n", "k") for symbol in part.free_symbols)


def _alternates(term: Expr) -> bool:
    return any(factor.is_Pow and factor.base == -1 for factor in sympy.Mul.make_args(term))


def _positive_first(terms: list[Expr]) -> list[Expr]:
    first = next((i for i, term in enumerate(terms) if not is_negative(term)), 0)
    return [terms[first], *terms[:first], *terms[first + 1 :]]


def is_negative(term: Expr) -> bool:
    """Whether the term is printed with a minus sign in front."""
    return bool(term.as_coeff_Mul()[0].is_extended_negative)


def _place(term: Expr) -> tuple[Any, ...]:
    """Among terms of one size: falling degrees, the simpler first, then a number and any Σ."""
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(term)]
    degree = sum(
        _estimate(exponent.as_coeff_Add()[0])
        for base, exponent in powers
        if base.free_symbols and not base.has(sympy.Function) and not _has_index(exponent)
    )
    return term.has(sympy.Sum), -degree, bool(term.is_Rational), _size(term)


def _size(part: Basic) -> int:
    return sum(1 for _ in sympy.preorder_traversal(part))


def _growth(part: Basic, large: set[Basic]) -> TermOrder:
    if not part.free_symbols & large:
        return _BOUNDED
    if part.is_Symbol:
        return TermOrder(power=1)
    if part.is_Add:
        return max(_growth(term, large) for term in part.args)
    if part.is_Mul:
        factors = [_growth(factor, large) for factor in part.args]
        return TermOrder(*(round(sum(column), 9) for column in zip(*factors, strict=True)))
    if part.is_Pow or isinstance(part, sympy.exp):
        base, exponent = part.as_base_exp()
        return _growth_of_power(base, exponent, large)
    if isinstance(part, sympy.Abs | sympy.floor | sympy.ceiling | sympy.Order):
        return _growth(part.args[0], large)
    if isinstance(part, _FACTORIALS):
        return TermOrder(factorials=_slope(part.args[0], large))
    if isinstance(part, sympy.log) or (isinstance(part, sympy.harmonic) and len(part.args) == 1):
        inner = _growth(part.args[0], large)
        return TermOrder(logs=1 if any(inner[:3]) else inner.logs / 100)  # log log N is the smaller
    return _BOUNDED


def _growth_of_power(base: Expr, exponent: Expr, large: set[Basic]) -> TermOrder:
    if not exponent.free_symbols & large:
        return _growth(base, large).raised(_estimate(exponent))
    slope = _slope(exponent, large)
    if base.free_symbols & large:
        return TermOrder(factorials=slope * _growth(base, large).power)
    ratio = _TYPICAL_RATIO if base.free_symbols else abs(_estimate(base))
    return TermOrder(rate=slope * math.log(ratio or _TYPICAL_RATIO))


def _slope(argument: Expr, large: set[Basic]) -> float:
    """The coefficient of the part that holds a large name."""
    varying = (term for term in sympy.Add.make_args(argument) if term.free_symbols & large)
    return sum(_estimate(term.as_coeff_Mul()[0]) for term in varying)


def _estimate(part: Expr) -> float:
    """A rough value. SymPy's own evaluation can take minutes on a special function, or fail."""
    if part.is_Add:
        return sum(map(_estimate, part.args))
    if part.is_Mul:
        return math.prod(map(_estimate, part.args))
    if part.is_Pow or isinstance(part, sympy.exp):
        base, exponent = map(_estimate, part.as_base_exp())
        return math.exp(min(exponent * math.log(abs(base) or 1), 50))
    if part.is_Rational or part.is_Float or part.is_NumberSymbol:
        return max(-1e20, min(float(part), 1e20))
    return _TYPICAL_EXPONENT


def ordered_factors(factors: list[Expr]) -> list[Expr]:
    """The factors as in 2πδ√2·(-1)ⁿ·N·xⁿ·(N + 1)·log N·Σ."""
    return sorted(factors, key=_rank)


def _rank(factor: Expr) -> tuple[int, ...]:
    base = factor.base if factor.is_Pow else factor
    is_root = factor.is_Pow and factor.exp == sympy.S.Half
    if factor.is_Number:
        return (0,)
    if base.is_Integer and base > 0 and not (is_root or _has_index(factor)):
        return (0, 1)
    if base.is_Mul and base.has(sympy.exp):  # (N/e)^N follows √N
        return (7, 1)
    if base in (sympy.pi, sympy.I) and not is_root:
        return (1,)
    if base.is_Symbol and (factor == base or factor.exp.is_Integer):
        return (2,) if base.name in GREEK else (5, 0, *map(ord, base.name))
    if is_root:
        return (3,) if base.is_number or base.has(sympy.pi) else (7,)
    if base == -1:
        return (4,)
    if isinstance(base, sympy.Sum | sympy.Product | sympy.Integral | sympy.Limit):
        return (11,)
    if isinstance(base, sympy.Abs) and base.args[0].is_Symbol:
        return (5, 1) if factor == base else (6,)
    if base.is_Function:
        return (10 if isinstance(base, sympy.log | sympy.sin | sympy.cos) else 9, _size(base))
    return (8, _size(base)) if base.is_Add else (6,)
