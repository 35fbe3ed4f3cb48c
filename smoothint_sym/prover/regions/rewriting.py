"""Other ways to write a formula: in factors, term by term, or relative to one of its powers."""

import itertools
import math
from collections.abc import Callable
from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import normal_form
from smoothint_sym.errors import SmoothintError, suppress_undecided
from smoothint_sym.language.conditions import Condition
from smoothint_sym.prover.regions.formulas import INDEX, Size, Unopened

_MAX_TERMS = 200


def factored(formula: Expr, holds: Callable[[Condition], bool] | None = None) -> Expr:
    """The formula in irreducible factors, or itself if that needs a condition that fails."""
    found, conditions = _factors(formula)
    return found if all(holds and holds(x) for x in conditions) else formula


@lru_cache(maxsize=8192)
def _factors(formula: Expr) -> tuple[Expr, tuple[Condition, ...]]:
    atoms = sympy.ordered(formula.atoms(Unopened))
    hidden = {x: sympy.Symbol(f"#{k}", real=True) for k, x in enumerate(atoms)}

    def shown(x: Expr) -> Expr:
        x = x.replace(sympy.factorial, lambda y: sympy.gamma(y + 1))
        return x.replace(sympy.Abs, Size).xreplace({y: atom for atom, y in hidden.items()})

    with suppress_undecided(SmoothintError):
        form = normal_form(formula.xreplace(hidden), (INDEX,))
        conditions = (x._replace(formula=shown(x.formula)) for x in form.conditions)
        return shown(form.factored()), tuple(conditions)
    return formula, ()


def innermost_size(formula: Expr) -> Expr | None:
    """An absolute value that holds no other one."""
    sizes = (x for x in formula.atoms(Size) if not x.args[0].has(Size))
    return min(sizes, key=sympy.default_sort_key, default=None)


@lru_cache(maxsize=4096)
def relative(formula: Expr) -> tuple[Expr, Expr] | None:
    """(P, formula/P), for the first product P of powers whose exponents hold a parameter.

    In the quotient such powers are merged, as in (n/(n+1))^p, which varies far less than n^p does.
    """
    leaders = (_moving_powers(x) for x in sympy.preorder_traversal(formula) if x.is_Mul or x.is_Pow)
    leader = next(filter(None, leaders), None)
    if leader is None or formula.has(Unopened):
        return None

    def divided(part: Expr) -> Expr:
        if part.is_Add or isinstance(part, Size):
            return part.func(*map(divided, part.args))
        factors, powers = sympy.Mul.make_args(part), _moving_powers(part)
        inner = [x for x in factors if (x.is_Add or isinstance(x, Size)) and relative(x)]
        if inner and not powers:
            return sympy.Mul(*(divided(x) if x is inner[0] else x for x in factors))
        logs: dict[Expr, Expr] = {}
        for power, direction in (*((x, 1) for x in powers), *((x, -1) for x in leader)):
            for summand in sympy.Add.make_args(power.exp):
                c, rest = summand.as_coeff_Mul()
                logs[rest] = logs.get(rest, 0) + direction * c * sympy.log(power.base)
        merged = sympy.exp(sympy.Add(*(k * x for k, x in logs.items())), evaluate=False)
        return sympy.Mul(*(x for x in factors if x not in powers), merged, evaluate=False)

    return sympy.Mul(*leader), divided(formula)


def _moving_powers(product: Expr) -> list[Expr]:
    return [x for x in sympy.Mul.make_args(product) if x.is_Pow and x.exp.free_symbols - {INDEX}]


@lru_cache(maxsize=1024)
def summands(term: Expr) -> tuple[tuple[Expr, Expr], ...]:
    """Pairs (c, t) with term = Σ c·t, where c is free of N and no two t are equal."""
    parts: dict[Expr, Expr] = {}
    for part in terms_of(term):
        c, moving = part.as_independent(INDEX, as_Add=False)
        parts[moving] = parts.get(moving, S.Zero) + c
    return tuple((c, moving) for moving, c in parts.items() if c != 0)


@lru_cache(maxsize=4096)
def terms_of(formula: Expr) -> tuple[Expr, ...]:
    """The terms after multiplying out. Divisors, powers and arguments stay as they are."""
    if formula.is_Add:
        parts = [x for part in formula.args for x in terms_of(part)]
    elif formula.is_Mul and math.prod(len(terms_of(x)) for x in formula.args) <= _MAX_TERMS:
        parts = [sympy.Mul(*x) for x in itertools.product(*map(terms_of, formula.args))]
    else:
        return (formula,)
    return sympy.Add.make_args(sympy.Add(*parts))


def linear_in(formula: Expr, part: Expr) -> tuple[Expr, Expr]:
    """(w, v) with formula = w·part + v, where v is free of the part. So is w, if it is linear."""
    terms = terms_of(formula)
    weight = sympy.Add(*(x / part for x in terms if x.has(part)))
    return weight, sympy.Add(*(x for x in terms if not x.has(part)))
