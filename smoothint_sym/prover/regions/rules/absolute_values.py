"""Rules that remove an absolute value."""

import sympy
from sympy import Expr, S

from smoothint_sym.exact.zero import sign
from smoothint_sym.prover.regions.enclosure import ANY
from smoothint_sym.prover.regions.formulas import INDEX, SeriesValue, Size, Unopened
from smoothint_sym.prover.regions.rewriting import linear_in, terms_of
from smoothint_sym.prover.regions.rules.cuts import critical_values, pieces
from smoothint_sym.prover.regions.rules.goals import Goal, Proof, SignProver, joined
from smoothint_sym.series.ranges import Range


def _next_size(formula: Expr) -> Expr | None:
    """An innermost absolute value among those that hold N or a sum, and else among all."""
    sizes = formula.atoms(Size)
    moving = {x for x in sizes if x.has(INDEX, Unopened)} or sizes
    return next(sympy.ordered(x for x in moving if not x.args[0].has(*moving)), None)


def by_cases(prover: SignProver, goal: Goal) -> Proof | None:
    """|x| is x or -x: open it if the sign is known, and else prove the goal for both."""
    formula, box, is_strict = goal
    if (size := _next_size(formula)) is None:
        return None
    inner = size.args[0]
    known = None if inner.has(Unopened) else prover.direction(inner, box)
    if not known and not size.has(INDEX, Unopened):
        if formula.has(SeriesValue):  # the bounds on a sum hold absolute values themselves
            return None
        if cut := next(critical_values(inner, box), None):
            return prover.prove_all((formula, x, is_strict) for x in pieces(box, *cut))
    cases = [formula.xreplace({size: s * inner}) for s in ([known] if known else [1, -1])]
    if not all(prover.has_value(x, box) for x in cases):
        return None
    if proof := prover.prove_all((x, box, is_strict) for x in cases):
        return joined(proof, ["taking both signs in an absolute value"] * (not known))
    weight, _ = linear_in(formula, size)
    if known or weight.has(size) or not prover.condition(weight, box):
        return None
    # An absolute value that is added is at least each of x and -x.
    return next(filter(None, (prover.prove(x, box, is_strict) for x in cases)), None)


def by_triangle_inequality(prover: SignProver, goal: Goal) -> Proof | None:
    """|u + v| <= |u| + |v|, in an absolute value that is subtracted."""
    formula, box, is_strict = goal
    if (size := _next_size(formula)) is None or size.has(Unopened) or size.args[0].is_Symbol:
        return None
    weight, others = linear_in(formula, size)
    if weight.has(size) or not prover.condition(-weight, box):
        return None
    bound = sympy.Add(*map(_size_by_factors, terms_of(size.args[0])))
    proof = prover.prove(others + weight * bound, box, is_strict) if bound != size else None
    return proof and joined(["the triangle inequality"], proof)


def _size_by_factors(product: Expr) -> Expr:
    pairs = (x.as_base_exp() for x in sympy.Mul.make_args(product))
    return sympy.Mul(*(Size(base) ** exponent for base, exponent in pairs))


def parameter_in_modulus(prover: SignProver, goal: Goal) -> Expr | None:
    """A parameter of both signs that occurs only as |x|."""
    for x in (size.args[0] for size in sympy.ordered(goal.formula.atoms(Size))):
        is_alone = x not in goal.formula.xreplace({Size(x): sympy.Dummy()}).free_symbols
        if x.is_Symbol and is_alone and prover.plain_signs(x, goal.box) == ANY:
            return x
    return None


def by_modulus(prover: SignProver, goal: Goal) -> Proof | None:
    """Take |x| itself as the parameter, from 0 upwards."""
    if (x := parameter_in_modulus(prover, goal)) is None:
        return None
    formula, box, is_strict = goal
    name, low, high, low_open, high_open = box[x.name]
    if box[name].is_endless:
        side = Range(name, S.Zero, S.Infinity, False, True)
    else:
        longer = sign(high + low)
        is_open = (high_open or longer < 0) and (low_open or longer > 0)
        side = Range(name, S.Zero, high if longer > 0 else -low, False, is_open)
    return prover.prove(formula.xreplace({Size(x): x}), box.with_range(side), is_strict)
