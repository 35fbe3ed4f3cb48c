"""Rules of calculus: a monotone or concave formula is least at an end of a range."""

from collections.abc import Iterator

import sympy
from sympy import Expr, S

from smoothint_sym.errors import SmoothintError, UndecidedError, suppress_undecided
from smoothint_sym.prover.regions.box import Box, symbol, with_index
from smoothint_sym.prover.regions.derivatives import derivative
from smoothint_sym.prover.regions.formulas import INDEX, PartialSum, Size, Unopened
from smoothint_sym.prover.regions.growth_series import PointwiseExpander
from smoothint_sym.prover.regions.rewriting import terms_of
from smoothint_sym.prover.regions.rules.algebraic import at, over
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver, joined

_MAX_DIVISORS = 3


def interior(box: Box, name: str) -> Box:
    """Without the ends of one side. Those of N stay, as they are whole numbers."""
    side = box[name]
    return box if name == "N" else box.with_range(side._replace(low_open=True, high_open=True))


def with_real_index(prover: SignProver, formula: Expr, box: Box) -> Expr:
    """The formula for real N, so that it has a derivative in N."""
    found = formula.xreplace({INDEX: symbol("N")})
    if formula.has(INDEX) and (formula.has(Unopened) or not prover.has_value(found, box)):
        raise UndecidedError("the formula has no value between whole numbers")
    return found


def at_end(prover: SignProver, formula: Expr, box: Box, x: Expr, is_high: bool) -> Expr | None:
    """The value, or the limit, as x tends to one end of its range. It may be ±∞."""
    side = box[x.name]
    end, is_open = (side.high, side.high_open) if is_high else (side.low, side.low_open)
    if end.is_finite:
        closed = side._replace(high_open=False) if is_high else side._replace(low_open=False)
        if not is_open or _has_value_termwise(prover, formula, box.with_range(closed)):
            return at(formula, x, end)
    if _is_hidden(formula, x):
        return None
    step = 1 if is_high else -1
    moved = step * x if end.is_infinite else end - step / x
    return PointwiseExpander(prover, box, x).limit(formula.xreplace({x: moved}))


def _has_value_termwise(prover: SignProver, formula: Expr, box: Box) -> bool:
    """Whether the formula has a value on the box, and so has each term of its partial sums."""
    series = (atom.series for atom in sympy.ordered(formula.atoms(PartialSum)))
    return prover.has_value(formula, box) and all(
        prover.for_all_n.has_value(one.term, with_index(box, one.first))
        for one in series
        if one.parameters
    )


def _least_at(
    prover: SignProver, goal: Goal, x: Expr, is_high: bool, is_strict: bool
) -> Proof | None:
    value = at_end(prover, goal.formula, goal.box, x, is_high)
    return None if value is None or value.is_infinite else prover.prove(value, goal.box, is_strict)


def by_monotonicity(prover: SignProver, goal: Goal) -> Proof | None:
    """The formula, or its quotient by a positive factor of a term, is monotone in one variable."""
    for x in sorted(goal.variables, key=lambda x: _difficulty(goal.formula, x)):
        if _is_hidden(goal.formula, x):
            continue
        formula = goal.formula
        if x == INDEX:
            formula, x = with_real_index(prover, formula, goal.box), symbol("N")
        for quotient in _quotients(prover, formula, goal.box, x):
            if proof := _monotone(prover, goal._replace(formula=quotient), x):
                return joined([f"monotonicity in `{x}`"], proof)
    return None


def by_monotone_sums(prover: SignProver, goal: Goal) -> Proof | None:
    """Monotonicity in a parameter of a partial sum, which is differentiated term by term."""
    for x in goal.variables:
        hiding = [part for part in goal.formula.atoms(Unopened) if x in part.free_symbols]
        if x.name != "N" and hiding and all(isinstance(part, PartialSum) for part in hiding):
            with suppress_undecided(SmoothintError):
                if proof := _monotone(prover, goal, x):
                    return joined([f"monotonicity in `{x}`"], proof)
    return None


def by_plain_slopes(prover: SignProver, goal: Goal) -> Proof | None:
    """Monotonicity in a parameter whose derivative has a sign that needs no search."""
    for x in goal.variables:
        if x.name != "N" and not _is_hidden(goal.formula, x):
            slope, inside = derivative(goal.formula, x), interior(goal.box, x.name)
            forms = (
                (slope, prover.factored(slope, inside)) if x not in slope.free_symbols else (slope,)
            )
            if any(not {-1, 1} <= prover.plain_signs(y, inside) for y in forms):
                proof = _monotone(prover, goal, x)
                return proof and joined([f"monotonicity in `{x}`"], proof)
    return None


def _difficulty(formula: Expr, x: Expr) -> tuple[bool, int]:
    """Parameters come before N, and those that occur least often first."""
    return x.name == "N", formula.count(x)


def _is_hidden(formula: Expr, x: Expr) -> bool:
    return any(x in part.free_symbols for part in formula.atoms(Unopened, Size, sympy.floor))


def _monotone(prover: SignProver, goal: Goal, x: Expr) -> Proof | None:
    formula, box, is_strict = goal
    slope, inside = derivative(formula, x), interior(box, x.name)
    seen = prover.sampled_signs(slope, inside)
    if {-1, 1} <= seen or not _has_value_termwise(prover, slope, inside):
        return None
    for direction in (s for s in (1, -1) if -s not in seen):
        side = box[x.name]
        is_open = side.high_open if direction < 0 else side.low_open
        # At an open end the formula may tend to 0, if it moves away from that strictly.
        for is_steep in (False, True) if is_strict and is_open else (False,):
            at_the_end = _least_at(prover, goal, x, direction < 0, is_strict and not is_steep)
            if at_the_end and (proof := prover.prove(direction * slope, inside, is_steep)):
                return joined(proof, at_the_end)
    return None


def _quotients(prover: SignProver, formula: Expr, box: Box, x: Expr) -> Iterator[Expr]:
    """The formula over positive divisors. Each rids the derivative of a power or a logarithm."""
    divisors = []
    for term in terms_of(formula):
        factors = [y for y in sympy.Mul.make_args(term) if x in y.free_symbols]
        powers = [y for y in factors if not y.is_rational_function(x) and not y.is_Function]
        powers += [y for y in factors if y.func is sympy.exp]
        calls = [y for y in factors if y.is_Function and y not in powers]
        divisors.append(sympy.Mul(*powers))
        if len(calls) == 1:
            divisors.append(_coefficient(formula, calls[0]))
    if S.One in divisors:
        divisors.insert(0, S.One)
    for divisor in [*dict.fromkeys(divisors)][:_MAX_DIVISORS] + [S.One] * (S.One not in divisors):
        signs = prover.signs(divisor, box)
        if divisor == 1:
            yield formula
        elif signs in ({1}, {-1}) and x in divisor.free_symbols:
            if divisor.is_Add:
                yield _over_sum(formula, divisor) * min(signs)
            else:
                yield over(formula, min(signs) * divisor)


def _coefficient(formula: Expr, call: Expr) -> Expr:
    return sympy.Add(*(y / call for y in terms_of(formula) if call in sympy.Mul.make_args(y)))


def _over_sum(formula: Expr, divisor: Expr) -> Expr:
    """The quotient, with the terms that the divisor divides gathered."""
    for call in sympy.ordered(formula.atoms(sympy.Function)):
        if _coefficient(formula, call) == divisor:
            others = (y for y in terms_of(formula) if call not in sympy.Mul.make_args(y))
            return call + sympy.Add(*others) / divisor
    return formula / divisor


def by_concavity(prover: SignProver, goal: Goal) -> Proof | None:
    """A formula that is concave in a parameter, or linear, lies above its values at the ends."""
    formula, box, is_strict = goal
    for x in goal.variables:
        if x.name == "N" or box[x.name].is_endless or _is_hidden(formula, x):
            continue
        slope, inside = derivative(formula, x), interior(box, x.name)
        bend = -derivative(slope, x)
        if -1 in prover.sampled_signs(bend, inside):
            continue
        if not (prover.has_value(slope, inside) and prover.has_value(bend, inside)):
            continue
        is_open = box[x.name].low_open and box[x.name].high_open
        for is_curved in (False, True) if is_strict and is_open else (False,):
            ends = [
                _least_at(prover, goal, x, k, is_strict and not is_curved) for k in (False, True)
            ]
            if ends[0] and ends[1] and (proof := prover.prove(bend, inside, is_curved)):
                shape = "linearity" if bend == 0 else "concavity"
                return joined([f"{shape} in `{x}`"], proof, ends[0], ends[1])
    return None


def by_critical_point(prover: SignProver, goal: Goal) -> Proof | None:
    """A formula whose derivative has the sign of x - r is least at x = r."""
    formula, box, is_strict = goal
    for x in goal.variables:
        if x.name == "N" or _is_hidden(formula, x):
            continue
        side, inside = box[x.name], interior(box, x.name)
        if not prover.has_value(slope := derivative(formula, x), inside):
            continue
        factors = sympy.Mul.make_args(prover.factored(slope, inside))
        for line in (y for y in factors if y.is_polynomial(x) and sympy.degree(y, x) == 1):
            rate = derivative(line, x)
            root = -line.xreplace({x: S.Zero}) / rate
            if not prover.has_value(root, box):
                continue
            ends = (
                (root - side.low, side.low, side.low_open),
                (side.high - root, side.high, side.high_open),
            )
            goals = [(gap, box, is_open) for gap, end, is_open in ends if end.is_finite]
            goals.append((sympy.Mul(rate, *(y for y in factors if y != line)), inside, False))
            if prover.prove_all(goals) and (
                proof := prover.prove(formula.xreplace({x: root}), box, is_strict)
            ):
                return joined([f"the minimum in `{x}` at a zero of the derivative"], proof)
    return None
