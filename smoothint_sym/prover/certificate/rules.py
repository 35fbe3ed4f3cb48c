"""The lemmas of the Coq library, as functions from facts to a fact.

Each checks what Coq will check, so a mistake in the search ends here and never reaches a file.
"""

import math
from fractions import Fraction

from smoothint_sym.prover.certificate.claims import (
    EVERYWHERE,
    Claim,
    Fact,
    Inconclusive,
    Range,
    relation,
    within,
)
from smoothint_sym.prover.certificate.syntax import (
    ALTERNATING,
    LOG,
    ONE,
    ROOT,
    VAR,
    ZERO,
    Expr,
    call,
    factorial,
    following,
    number,
    partial_sum,
    shift,
)

PREMISES = object()  # among a lemma's arguments, the list of its premises
HALF = number(Fraction(1, 2))


def _require(condition: bool) -> None:
    if not condition:
        raise Inconclusive("a step does not hold on the whole range")


def _given(fact: Fact, r: Range, claim: Claim) -> Fact:
    _require(r.within(fact.range) and fact.claim.implies(claim))
    return fact


def _reaches(r: Range, m: int, k: int, least: int = 0) -> None:
    _require(0 <= least <= m * r.first + k)


def _equation(
    r: Range, left: Expr, right: Expr, lemma: str, arguments: tuple[object, ...], *premises: Fact
) -> Fact:
    _require(all(r.within(fact.range) for fact in premises))
    return Fact(r, relation(left, "Eq", right), lemma, (r, *arguments), premises)


# Claims.v


def instance(r: Range, m: int, k: int, fact: Fact) -> Fact:
    _require(fact.range.last is None)
    _reaches(r, m, k, fact.range.first)
    arguments = (r, m, k, fact.range.first, fact.claim)
    return Fact(r, fact.claim.shifted(m, k), "instance", arguments, (fact,))


def joined(claim: Claim, low: Fact, high: Fact) -> Fact:
    r, cut = Range(low.range.first, high.range.last), high.range.first
    premises = _given(low, Range(r.first, cut - 1), claim), _given(high, high.range, claim)
    return Fact(r, claim, "joined", (r, cut, claim), premises)


def point(claim: Claim, m: int, k: int, j: int, fact: Fact) -> Fact:
    premise = _given(fact, Range(j, j), claim.shifted(m, k))
    return Fact(Range(m * j + k, m * j + k), claim, "point", (m, k, j, claim), (premise,))


def parities(claim: Claim, r: Range, even: Fact, odd: Fact) -> Fact:
    premises = _given(even, r, claim.shifted(2, 0)), _given(odd, r, claim.shifted(2, 1))
    doubled = Range(2 * r.first, None if r.last is None else 2 * r.last + 1)
    return Fact(doubled, claim, "parities", (r, claim), premises)


def difference(r: Range, claim: Claim, sign: Fact) -> Fact:
    premise = _given(sign, r, relation(claim.left - claim.right, claim.op))
    return Fact(r, claim, "difference", (r, claim.left, claim.op, claim.right), (premise,))


def chained(r: Range, equation: Fact, fact: Fact) -> Fact:
    """What ``fact`` says of the right side of the equation, said of its left side."""
    x, y, op, rest = equation.claim.left, fact.claim.left, fact.claim.op, fact.claim.parts[1:]
    premises = _given(equation, r, relation(x, "Eq", y)), _given(fact, r, fact.claim)
    if op == "Within":
        return Fact(r, Claim(op, (x, *rest)), "equal_bounds", (r, x, y, *rest), premises)
    return Fact(r, Claim(op, (x, *rest)), "chained", (r, x, y, op, *rest), premises)


def mirrored(fact: Fact) -> Fact:
    x, y = fact.claim.parts
    return _equation(fact.range, y, x, "mirrored", (x, y), fact)


def moved(r: Range, x: Expr, y: Expr, fact: Fact) -> Fact:
    premise = _given(fact, r, relation(x - y, "Eq", fact.right))
    return _equation(r, x, y + fact.right, "moved", (x, y, fact.right), premise)


def held(e: Expr) -> Fact:
    return _equation(EVERYWHERE, call("Hold", e), e, "held", (e,))


# Functions.v


def term_at(r: Range, e: Expr) -> Fact:
    _reaches(r, *e.index)
    return _equation(r, e, shift(*e.index, e.args[0]), "term_at", (e.args[0], *e.index))


def absolute(r: Range, sign: Fact) -> Fact:
    e = sign.claim.left
    if sign.claim.implies(relation(e, "Ge")):
        return _equation(r, call("Abs", e), e, "abs_positive", (e,), sign)
    return _equation(
        r, call("Abs", e), -e, "abs_negative", (e,), _given(sign, r, relation(e, "Le"))
    )


def is_whole(e: Expr) -> bool:
    if e.op in ("Neg", "Pow", "Power", "Add", "Sub", "Mul"):
        return all(map(is_whole, e.args))
    return e.op in ("Num", "Var", "Floor", "Factorial")


def floor_is(r: Range, x: Expr, y: Expr, below: Fact, above: Fact) -> Fact:
    _require(is_whole(y))
    premises = _given(below, r, relation(y, "Le", x)), _given(above, r, relation(x, "Lt", y + 1))
    return _equation(r, call("Floor", x), y, "floor_is", (x, y), *premises)


def _powers(w: Expr) -> Expr:
    if w == ONE or w.op in ("Mul", "Div", "Pow"):
        return Expr(w.op, tuple(map(_powers, w.args)), w.data)
    return Expr("Power", (w,), (1, 0))


def geometric(r: Range, e: Expr, factored: Fact, nonzero: Fact) -> Fact:
    (z,), (m, k), w = e.args, e.index, factored.right
    _reaches(r, m, k)
    premises = _given(factored, r, relation(z**m, "Eq", w)), _given(nonzero, r, relation(z, "Ne"))
    value = _powers(w) * z ** max(k, 0) / z ** max(-k, 0)
    return _equation(r, e, value, "geometric", (z, m, k, w), *premises)


def alternating() -> Fact:
    return _equation(EVERYWHERE, ALTERNATING**2, ONE, "alternating", ())


def factorial_value(k: int) -> Fact:
    _require(k >= 0)
    return _equation(
        EVERYWHERE, factorial(0, k), number(math.factorial(k)), "factorial_value", (k,)
    )


def factorial_step(r: Range, m: int, k: int) -> Fact:
    _reaches(r, m, k)
    value = shift(m, k + 1, VAR) * factorial(m, k)
    return _equation(r, factorial(m, k + 1), value, "factorial_step", (m, k))


def factorial_by_logs(e: Expr) -> Fact:
    return _equation(EVERYWHERE, e, call("Exp", logs(e)), "factorial_by_logs", e.index)


def root_is(r: Range, w: Expr, square: Fact, sign: Fact) -> Fact:
    e = square.claim.left
    premises = _given(square, r, relation(e, "Eq", w * w)), _given(sign, r, relation(w, "Ge"))
    return _equation(r, call("Sqrt", e), w, "root_is", (e, w), *premises)


def root_squared(r: Range, sign: Fact) -> Fact:
    e = sign.claim.left
    premise = _given(sign, r, relation(e, "Ge"))
    return _equation(r, call("Sqrt", e) ** 2, e, "root_squared", (e,), premise)


def logs(w: Expr) -> Expr:
    """The logarithm of a product, as a sum."""
    match w.op:
        case "Mul" | "Div":
            return Expr("Add" if w.op == "Mul" else "Sub", tuple(map(logs, w.args)))
        case "Pow":
            return number(w.data[0]) * logs(w.args[0])
        case "Power" if w.index == (1, 0):
            return VAR * logs(w.args[0])
        case "Sqrt":
            return logs(w.args[0]) / 2
        case "Exp":
            return w.args[0]
        case "Factorial":
            return partial_sum(LOG, 1, *w.index)
    return ZERO if w == ONE else call("Ln", w)


def unsigned_factors(w: Expr) -> list[Expr]:
    """The factors of a product that need a proof of being positive."""
    if w.op in ("Mul", "Div", "Pow", "Power", "Sqrt"):
        return [factor for arg in w.args for factor in unsigned_factors(arg)]
    return [] if w.op in ("Exp", "Factorial") or (w.op == "Num" and w.data[0] > 0) else [w]


def by_logs(r: Range, e: Expr, w: Expr, equation: Fact, signs: list[Fact]) -> Fact:
    """ln(x) = logs(w) from x = w, or exp(x) = w from x = logs(w)."""
    (x,), is_log = e.args, e.op == "Ln"
    premises = [_given(equation, r, relation(x, "Eq", w if is_log else logs(w)))]
    for factor, sign in zip(unsigned_factors(w), signs, strict=True):
        _require(factor.op != "Num")
        premises.append(_given(sign, r, relation(factor, "Gt")))
    claim = relation(e, "Eq", logs(w) if is_log else w)
    lemma = "logarithm_is" if is_log else "exponential_is"
    return Fact(r, claim, lemma, (PREMISES, r, x, w), tuple(premises))


# Taylor.v


def rest(f: Expr, main: Expr, size: Expr) -> Expr:
    return call("Hold", (f - main) / size)


def taylor(r: Range, function: str, k: int, small: Fact) -> tuple[Fact, Fact]:
    """ln(1 − v) or exp(v) to k terms, where v < 1/2, and the bounds of the unknown in it."""
    v, main = small.claim.left, ZERO
    premise = _given(small, r, relation(v, "Lt", HALF))
    if function == "log":
        for j in range(1, k + 1):
            main += v**j / j
        f, main, size, c = call("Ln", ONE - v), -main, v ** (k + 1), number(2) / (k + 1)
    else:
        for j in range(k):
            main += v**j / math.factorial(j)
        f, size, c = call("Exp", v), v**k, number(2)
    unknown = rest(f, main, size)
    return (
        _equation(r, f, main + unknown * size, f"{function}_value", (v, k), premise),
        Fact(r, within(unknown, -c, c), f"{function}_bound", (r, v, k), (premise,)),
    )


def root_value(r: Range, radicand: Fact, approximation: Fact) -> Fact:
    f, p = radicand.claim.left, approximation.claim.left
    premises = _given(radicand, r, relation(f, "Ge")), _given(approximation, r, relation(p, "Gt"))
    value = p + (f - p * p) * call("Hold", ONE / (call("Sqrt", f) + p))
    return _equation(r, call("Sqrt", f), value, "root_value", (f, p), *premises)


def remainder(r: Range, f: Expr, main: Expr, nonzero: Fact) -> Fact:
    size = nonzero.claim.left
    value, premise = main + rest(f, main, size) * size, _given(nonzero, r, relation(size, "Ne"))
    return _equation(r, f, value, "remainder", (f, main, size), premise)


# Series.v


def unroll(r: Range, low: Expr, count: int) -> Fact:
    """The sum that has ``count`` more terms than ``low``."""
    (term,), (first, m, k), value = low.args, low.data, low
    _reaches(r, m, k, max(first - 1, 0))
    for j in range(1, count + 1):
        value += shift(m, k + j, term)
    return _equation(r, low.at_index(m, k + count), value, "unroll", (term, first, m, k, count))


def sum_start(term: Expr, first: int) -> Fact:
    e, value = partial_sum(term, first, 0, max(first - 1, 0)), ZERO if first else shift(0, 0, term)
    return _equation(EVERYWHERE, e, value, "sum_start", (term, first))


def by_induction(first: int, step: Fact) -> Fact:
    e, r = step.right, Range(first)
    premise = _given(step, r, relation(following(e), "Eq", e))
    return Fact(r, relation(e, "Eq", shift(0, first, e)), "by_induction", (first, e), (premise,))


def falling(first: int, positive: Fact, step: Fact) -> Fact:
    e, r = positive.claim.left, Range(first)
    premises = (
        _given(positive, r, relation(e, "Gt")),
        _given(step, r, relation(e - following(e), "Gt")),
    )
    return Fact(
        r, within(call("Hold", e), ZERO, shift(0, first, e)), "falling", (first, e), premises
    )


def telescoped(first: int, g: Expr, positive: Fact, step: Fact, ratio: Fact) -> Fact:
    """g lies within c·b of a constant, as its steps are at most c times those of b or of −b."""
    r, b, c = Range(first), positive.claim.left, ratio.right
    converges = step.claim.left.args[0] == b
    drop = b - following(b) if converges else -b - following(-b)
    _require(c.is_constant)
    premises = (
        _given(positive, r, relation(b, "Gt")),
        _given(step, r, relation(drop, "Gt")),
        _given(ratio, r, within((following(g) - g) / drop, -c, c)),
    )
    constant = call("Lim", g) if converges else call("Hold", shift(0, first, g))
    lemma = "converging" if converges else "diverging"
    return Fact(r, within(rest(g, constant, b), -c, c), lemma, (first, g, b, c), premises)


def limit_bounds(g: Expr, positive: Fact, near: Fact) -> Fact:
    r, b, c, limit = near.range, positive.claim.left, near.right, call("Lim", g)
    premises = (
        _given(positive, r, relation(b, "Gt")),
        _given(near, r, within(rest(g, limit, b), -c, c)),
    )
    return Fact(r, within(limit, g - c * b, g + c * b), "limit_bounds", (r, g, b, c), premises)


def limit_is(e: Expr, limit: Expr, near: Fact) -> Fact:
    first, c = near.range.first, near.right
    _require(limit.is_constant and c.is_constant)
    premise = _given(near, Range(first), within((e - limit) * ROOT, -c, c))
    claim = relation(call("Lim", e), "Eq", limit)
    return Fact(EVERYWHERE, claim, "limit_is", (first, e, limit, c), (premise,))
