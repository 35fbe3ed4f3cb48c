"""Rules that rewrite a formula: products, factoring, squares and logarithms."""

from functools import lru_cache

import sympy
from sympy import Expr, S

from smoothint_sym.deadline import Deadline
from smoothint_sym.errors import TimeLimitError, UndecidedError
from smoothint_sym.exact.balls import height_bits
from smoothint_sym.prover.regions.box import Box, index_ends, symbol
from smoothint_sym.prover.regions.enclosure import is_number
from smoothint_sym.prover.regions.formulas import INDEX, Size, Unopened, aligned, line
from smoothint_sym.prover.regions.rewriting import linear_in, terms_of
from smoothint_sym.prover.regions.rules.cuts import critical_values, pieces
from smoothint_sym.prover.regions.rules.goals import (
    BY_INSPECTION,
    Goal,
    Proof,
    SignProver,
    joined,
    length,
)
from smoothint_sym.prover.regions.translation import substituted, tree_of
from smoothint_sym.prover.runs import modulus_of, stretches
from smoothint_sym.prover.texts import exact_text

_MAX_EXPONENT_BITS = 12  # SymPy would write out a larger power, or Γ
_MAX_CUTS = 2
_SHARES = 3  # of the time that is left, one goes to the prover for single points


def at(formula: Expr, variable: Expr, value: Expr) -> Expr:
    """The formula with a number in place of a variable."""
    growing = (x.args[-1] for x in formula.atoms(sympy.Pow, sympy.gamma, sympy.polygamma))
    if height_bits(value) > _MAX_EXPONENT_BITS and any(x.has(variable) for x in growing):
        raise UndecidedError("an exponent is too long to be put in exactly")
    return substituted(formula, {variable: value})


def simplified(prover: SignProver, formula: Expr, box: Box) -> Expr:
    """Put in what is fixed, write out short sums, and take the sign out of a base or an abs."""
    for x in sorted(formula.free_symbols, key=str):
        if x.name in box.values:
            formula = at(formula, x, box.values[x.name])

    def without_sign(part: Expr) -> Expr:
        base, signs = part.args[0], prover.plain_signs(part.args[0], box)
        if isinstance(part, Size):
            return base if -1 not in signs else -base if 1 not in signs else part
        if signs == {0}:
            return S.Zero if prover.plain_signs(part.exp, box) == {1} else part
        found = line(part.exp)
        if 1 in signs or found is None or not all(x.is_Integer for x in found):
            return part
        if found[0] % 2 and prover.parity is None:
            return part
        return (-1) ** ((found[0] * (prover.parity or 0) + found[1]) % 2) * (-base) ** part.exp

    return aligned(formula).replace(
        lambda x: isinstance(x, Size) or (x.is_Pow and not x.exp.is_number), without_sign
    )


def by_simplifying(prover: SignProver, goal: Goal) -> Proof | None:
    simpler = simplified(prover, goal.formula, goal.box)
    return None if simpler == goal.formula else prover.prove(simpler, *goal[1:])


def by_point_prover(prover: SignProver, goal: Goal) -> Proof | None:
    """A formula in N alone goes to the prover for single points."""
    if not prover.is_new((by_point_prover, goal)):
        return None
    tree, (low, high) = tree_of(goal.formula), index_ends(goal.box)
    modulus = sympy.ilcm(modulus_of(tree), prover.modulus)
    for residue in range(prover.residue, modulus, prover.modulus):
        deadline = Deadline().share(_SHARES)
        runs = stretches(tree, residue, modulus, low, high, deadline, not goal.is_strict)
        try:
            if any(run.sign not in (1, int(goal.is_strict)) for run in runs):
                return None
        except TimeLimitError:  # of its share only: the next rule finds out if all time is up
            return None
    return ("the prover for single points on what is free of parameters",)


def by_factors(prover: SignProver, goal: Goal) -> Proof | None:
    """Each factor of a product keeps one sign."""
    formula, box, is_strict = goal
    factors = sorted(sympy.Mul.make_args(formula), key=length)
    if len(factors) == 1 and not formula.is_Pow:
        return None
    found, side = [], 1
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        if exponent.is_Integer and exponent.is_even and (exponent < 0 or not is_strict):
            continue
        # A divisor is not zero, since the formula has a value.
        must_be_strict = is_strict and prover.plain_signs(exponent, box) != {-1}
        seen = prover.sampled_signs(base, box)
        sides = (s for s in ((1, -1) if exponent.is_Integer else (1,)) if -s not in seen)
        if factor is factors[-1] and exponent.is_odd:
            sides = (s for s in sides if s == side)
        proofs = ((s, prover.prove(s * base, box, must_be_strict)) for s in sides)
        s, proof = next((x for x in proofs if x[1]), (0, None))
        if proof is None:
            return None
        side *= s if exponent.is_odd else 1
        found.append(proof)
    return joined([BY_INSPECTION], *found) if side == 1 else None


def has_plain_cofactors(prover: SignProver, goal: Goal) -> bool:
    """Whether factoring leaves one shorter factor, beside others whose sign is plain."""
    factors = sympy.Mul.make_args(prover.factored(goal.formula, goal.box))
    others = [x for x in factors if {-1, 1} <= prover.plain_signs(x, goal.box)]
    is_product = sum(not x.is_number for x in factors) != 1
    return is_product and len(others) <= 1 and all(length(x) < length(goal.formula) for x in others)


def by_factoring(prover: SignProver, goal: Goal) -> Proof | None:
    """Factor, if that leaves polynomials or only shorter factors."""
    product = prover.factored(goal.formula, goal.box)
    longest = max(map(length, sympy.Mul.make_args(product)))
    is_rational = product.is_Mul and product.is_rational_function()
    if longest < length(goal.formula) or is_rational or has_plain_cofactors(prover, goal):
        return _by_product(prover, goal, product)
    return None


def by_common_denominator(prover: SignProver, goal: Goal) -> Proof | None:
    product = prover.factored(goal.formula, goal.box)
    return _by_product(prover, goal, product) if product.is_Mul else None


def _by_product(prover: SignProver, goal: Goal, product: Expr) -> Proof | None:
    proof = prover.prove(product, *goal[1:])
    return proof and joined(proof, ["factoring" if product != 0 else "exact algebra"])


def by_coefficients(prover: SignProver, goal: Goal) -> Proof | None:
    """A polynomial in the distances from a corner of the box has no negative coefficient."""
    formula, box, is_strict = goal
    if not formula.is_Add or formula.has(Size, Unopened) or not formula.is_polynomial():
        return None
    for x in goal.variables:
        side, t = box[x.name], symbol(x.name)
        if side.low.is_infinite and side.high.is_infinite:
            continue
        start, step = (side.high, -1) if side.low.is_infinite else (side.low, 1)
        is_open = side.high_open if step < 0 else side.low_open
        formula = formula.xreplace({x: start + step * t})
        box = box.with_range(
            side._replace(low=S.Zero, high=S.Infinity, low_open=is_open, high_open=True)
        )
    if prover.plain_signs(sympy.expand(formula), box) <= {1, int(is_strict)}:
        return ("the signs of a polynomial's coefficients",)
    return None


def by_terms(prover: SignProver, goal: Goal) -> Proof | None:
    """No term of a sum is negative."""
    formula, box, is_strict = goal
    if not formula.is_Add:
        return None
    if (proof := prover.prove_all((x, box, False) for x in formula.args)) and is_strict:
        strict = next(filter(None, (prover.prove(x, box, True) for x in formula.args)), None)
        return strict and joined(proof, strict)
    return proof


def by_logarithms(prover: SignProver, goal: Goal) -> Proof | None:
    """A > B follows from log A > log B, which opens powers whose exponents vary."""
    formula, box, is_strict = goal
    if not formula.is_Add or formula.has(Unopened, Size):
        return None
    groups: dict[Expr, Expr] = {}
    for term in formula.args:
        powers = sympy.Mul(*filter(has_varying_exponent, sympy.Mul.make_args(term)))
        groups[powers] = groups.get(powers, S.Zero) + term / powers
    if len(groups) != 2:
        return None
    for (large, c), (small, d) in (groups.items(), reversed(groups.items())):
        bases = (x.as_base_exp()[0] for y in groups for x in sympy.Mul.make_args(y))
        if prover.prove_all((x, box, True) for x in (c, -d, *bases)):
            gap = _logarithm(large) - _logarithm(small) + sympy.log(c) - sympy.log(-d)
            proof = prover.prove(gap, box, is_strict) if prover.has_value(gap, box) else None
            return proof and joined(["taking logarithms"], proof)
    return None


def by_squaring(prover: SignProver, goal: Goal) -> Proof | None:
    """v + w·√u >= 0 follows if one of v and w·√u is not negative and has the larger square."""
    formula, box, is_strict = goal
    roots = (x for x in formula.atoms(sympy.Pow) if x.exp == S.Half and x.free_symbols)
    for root in sympy.ordered(roots):
        weight, others = linear_in(formula, root)
        if weight.has(root) or others == 0:
            continue
        gap = others**2 - weight**2 * root.base
        for larger, side in ((others, 1), (weight, -1)):
            if proof := prover.prove_all([(larger, box, False), (side * gap, box, is_strict)]):
                return joined(["squaring"], proof)
    return None


def by_floor_bounds(prover: SignProver, goal: Goal) -> Proof | None:
    """u - 1 < floor(u) <= u."""
    formula, box, is_strict = goal
    for call in sympy.ordered(formula.atoms(sympy.floor)):
        weight, others = linear_in(formula, call)
        if not weight.has(call) and (side := prover.direction(weight, box)):
            has_gap = prover.signs(weight, box) == {1}
            smaller = others + weight * (call.args[0] - int(side > 0))
            proof = prover.prove(smaller, box, is_strict and not has_gap)
            return proof and joined(["`u - 1 < floor(u) ≤ u`"], proof)
    return None


def has_varying_exponent(factor: Expr) -> bool:
    return not is_number(factor.as_base_exp()[1])


def _logarithm(powers: Expr) -> Expr:
    pairs = (x.as_base_exp() for x in sympy.Mul.make_args(powers))
    return sympy.Add(*(exponent * sympy.log(base) for base, exponent in pairs))


def by_cutting(prover: SignProver, goal: Goal) -> Proof | None:
    """Treat a critical value of a parameter, and each side of it, apart."""
    formula, box, is_strict = goal
    for _, (name, value) in zip(range(_MAX_CUTS), critical_values(formula, box), strict=False):
        if proof := prover.prove_all((formula, x, is_strict) for x in pieces(box, name, value)):
            return joined([f"a cut at `{name} = {exact_text(value)}`"], proof)
    return None


@lru_cache(maxsize=4096)
def over(formula: Expr, divisor: Expr) -> Expr:
    """Each term of the formula divided by the divisor, so that common powers cancel."""
    return sympy.Add(*(gathered_powers(x / divisor) for x in terms_of(formula)))


def gathered_powers(product: Expr) -> Expr:
    """The product with one power of each base."""
    exponents: dict[Expr, Expr] = {}
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        exponents[base] = exponents.get(base, S.Zero) + exponent
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items()))


def holds_only_index(goal: Goal) -> bool:
    return bool(goal.formula.free_symbols == {INDEX})
