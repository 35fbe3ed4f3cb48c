"""Summing a pointwise expansion: solve T(N) - T(N+1) = a(N+1) term by term, and bound the rest."""

from collections.abc import Callable
from typing import TypeAlias

import sympy
from sympy import Expr, S

from smoothint_sym.errors import UndecidedError, suppress_undecided
from smoothint_sym.prover.regions.formulas import INDEX, PartialSum, line
from smoothint_sym.prover.regions.growth import UNIT, Growth, GrowthOrder, GrowthSeries

_SLOW = ("power", "logs", "loglogs")


Expand: TypeAlias = Callable[[Expr, int], GrowthSeries]  # takes a formula and an order


def summed_series(on: GrowthOrder, expand: Expand, atom: Expr, order: int) -> GrowthSeries:
    """The expansion of a partial sum, or of the tail of a convergent series."""
    one = atom.series
    main, errors = _antidifference(on, expand, one.term, order)
    is_convergent = all(map(on.vanishes, [*errors, *expand(main, order).growths]))
    moved = [h for g in errors for h in expand(g.formula(atom.index), 1).growths]
    main = main.xreplace({INDEX: atom.index})
    if isinstance(atom, PartialSum):
        main, moved = (one.limit - main, moved) if is_convergent else (-main, [*moved, UNIT])
    elif not is_convergent:
        raise UndecidedError("the series is not shown to converge")
    return on.added(expand(main, order), GrowthSeries({}, tuple(moved)))


def _antidifference(
    on: GrowthOrder, expand: Expand, term: Expr, order: int
) -> tuple[Expr, list[Growth]]:
    """T and errors with S(N) = C - T(N) + O(errors), for some constant C."""
    following, main = term.xreplace({INDEX: INDEX + 1}), S.Zero
    residual = expand(following, order)
    for _ in range(order):
        steps = (_first_term(on, g, c) for g, c in residual.terms.items())
        if (step := sympy.Add(*(x for x in steps if x is not None))) == 0:
            break
        main += step
        residual = expand(following - main + main.xreplace({INDEX: INDEX + 1}), order)
    bounds = [_summed_size(on, g, is_exact=True) for g in residual.terms]
    return main, bounds + [_summed_size(on, g, is_exact=False) for g in residual.errors]


def _first_term(on: GrowthOrder, g: Growth, c: Expr) -> Expr | None:
    """Guess a t for which t(N) - t(N+1) begins as c·g does. Its residual shows if it is right."""
    if g.wave != 1:
        return None
    if g.steep != 0:
        return c * g.formula(INDEX) if on.signs(g.steep) == {-1} else None
    if 0 not in on.signs(1 - g.ratio):
        return c / (1 - g.ratio) * g.formula(INDEX)
    for field in _SLOW if g.ratio == 1 else ():
        g = g._replace(**{field: (exponent := getattr(g, field) + 1)})
        if exponent != 0:
            return None if 0 in on.signs(exponent) else -c / exponent * g.formula(INDEX)
    return None


def _summed_size(on: GrowthOrder, g: Growth, *, is_exact: bool) -> Growth:
    """The order of the sums of a term of growth g: of the tails if they converge.

    Otherwise the result does not tend to zero, and bounds the partial sums up to a constant.
    """
    size = g._replace(ratio=on.modulus(g.ratio), wave=S.One)
    if g.steep != 0 and 0 not in on.signs(g.steep):
        return size
    if g.steep == 0 and 0 not in on.signs(1 - size.ratio):
        return size
    if g.steep != 0 or -1 in on.signs(1 - size.ratio):
        raise UndecidedError("the order of the sums is not the same at every point")
    if is_exact and _swings(on, g) and on.vanishes(size._replace(ratio=S.One)):
        return size  # Dirichlet's test
    if size.ratio != 1:
        if on.signs(size.power + 1) != {-1}:
            raise UndecidedError("the order of the sums is not the same at every point")
        return size._replace(power=size.power + 1)
    for field in _SLOW:
        size = size._replace(**{field: (exponent := getattr(size, field) + 1)})
        if exponent != 0:
            if 0 in on.signs(exponent):
                break
            return size
    raise UndecidedError("the order of the sums is not the same at every point")


def _swings(on: GrowthOrder, g: Growth) -> bool:
    """Whether the sums of ratio^n·wave are bounded, where the ratio is at most 1 in size."""
    if g.wave == 1:
        return on.signs(1 - g.ratio) == {1}
    angle, _ = line(g.wave.args[0]) or (S.Zero, S.Zero)
    if on.signs(1 + g.ratio) == {1}:
        return 0 not in on.signs(sympy.sin(angle / 2))
    return g.ratio == -1 and 0 not in on.signs(sympy.cos(angle / 2))


def convergence(on: GrowthOrder, term: GrowthSeries, *, absolutely: bool) -> bool | None:
    """True or False if the series converges, or diverges, at every point."""
    doubtful = GrowthSeries(
        {g: c for g, c in term.terms.items() if not _is_summable(on, g, not absolutely)},
        tuple(g for g in term.errors if not _is_summable(on, g, False)),
    )
    if not doubtful.growths:
        return True
    if (found := on.leader(doubtful)) is None:
        return None
    growth = found[0]
    if on.is_below(UNIT, growth, strictly=False):
        return False
    has_one_sign = absolutely or on.signs(growth.ratio) == {1}
    slowest = Growth(power=S.NegativeOne, logs=S.NegativeOne, loglogs=S.NegativeOne)
    return False if has_one_sign and on.is_below(slowest, growth, strictly=False) else None


def _is_summable(on: GrowthOrder, g: Growth, may_swing: bool) -> bool:
    with suppress_undecided():
        return on.vanishes(_summed_size(on, g, is_exact=may_swing))
    return False
