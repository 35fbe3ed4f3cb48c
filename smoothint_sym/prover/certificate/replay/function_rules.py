"""The lemmas of ``Functions.v`` and ``Taylor.v``, as functions from facts to a fact."""

import math
from fractions import Fraction

from smoothint_sym.prover.certificate.replay.claims import (
    EVERYWHERE,
    Fact,
    Range,
    relation,
    within,
)
from smoothint_sym.prover.certificate.replay.rules import (
    PREMISES,
    equal_by,
    given,
    reaches,
    require,
)
from smoothint_sym.prover.certificate.replay.syntax import (
    ALTERNATING,
    LOG,
    ONE,
    VAR,
    ZERO,
    Expr,
    call,
    factorial,
    number,
    partial_sum,
    shift,
)

HALF = number(Fraction(1, 2))


def term_at(r: Range, e: Expr) -> Fact:
    reaches(r, *e.index)
    return equal_by(r, e, shift(*e.index, e.args[0]), "term_at", (e.args[0], *e.index))


def absolute(r: Range, sign: Fact) -> Fact:
    e = sign.claim.left
    if sign.claim.implies(relation(e, "Ge")):
        return equal_by(r, call("Abs", e), e, "abs_positive", (e,), sign)
    return equal_by(r, call("Abs", e), -e, "abs_negative", (e,), given(sign, r, relation(e, "Le")))


def is_whole(e: Expr) -> bool:
    if e.op in ("Neg", "Pow", "Power", "Add", "Sub", "Mul"):
        return all(map(is_whole, e.args))
    return e.op in ("Num", "Var", "Floor", "Factorial")


def floor_is(r: Range, x: Expr, y: Expr, below: Fact, above: Fact) -> Fact:
    require(is_whole(y))
    premises = given(below, r, relation(y, "Le", x)), given(above, r, relation(x, "Lt", y + 1))
    return equal_by(r, call("Floor", x), y, "floor_is", (x, y), *premises)


def _powers(w: Expr) -> Expr:
    if w == ONE or w.op in ("Mul", "Div", "Pow"):
        return Expr(w.op, tuple(map(_powers, w.args)), w.data)
    return Expr("Power", (w,), (1, 0))


def geometric(r: Range, e: Expr, factored: Fact, nonzero: Fact) -> Fact:
    (z,), (m, k), w = e.args, e.index, factored.right
    reaches(r, m, k)
    premises = given(factored, r, relation(z**m, "Eq", w)), given(nonzero, r, relation(z, "Ne"))
    value = _powers(w) * z ** max(k, 0) / z ** max(-k, 0)
    return equal_by(r, e, value, "geometric", (z, m, k, w), *premises)


def alternating() -> Fact:
    return equal_by(EVERYWHERE, ALTERNATING**2, ONE, "alternating", ())


def factorial_value(k: int) -> Fact:
    require(k >= 0)
    return equal_by(EVERYWHERE, factorial(0, k), number(math.factorial(k)), "factorial_value", (k,))


def factorial_step(r: Range, m: int, k: int) -> Fact:
    reaches(r, m, k)
    value = shift(m, k + 1, VAR) * factorial(m, k)
    return equal_by(r, factorial(m, k + 1), value, "factorial_step", (m, k))


def factorial_by_logs(e: Expr) -> Fact:
    return equal_by(EVERYWHERE, e, call("Exp", logs(e)), "factorial_by_logs", e.index)


def root_is(r: Range, w: Expr, square: Fact, sign: Fact) -> Fact:
    e = square.claim.left
    premises = given(square, r, relation(e, "Eq", w * w)), given(sign, r, relation(w, "Ge"))
    return equal_by(r, call("Sqrt", e), w, "root_is", (e, w), *premises)


def root_squared(r: Range, sign: Fact) -> Fact:
    e = sign.claim.left
    premise = given(sign, r, relation(e, "Ge"))
    return equal_by(r, call("Sqrt", e) ** 2, e, "root_squared", (e,), premise)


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
    premises = [given(equation, r, relation(x, "Eq", w if is_log else logs(w)))]
    for factor, sign in zip(unsigned_factors(w), signs, strict=True):
        require(factor.op != "Num")
        premises.append(given(sign, r, relation(factor, "Gt")))
    claim = relation(e, "Eq", logs(w) if is_log else w)
    lemma = "logarithm_is" if is_log else "exponential_is"
    return Fact(r, claim, lemma, (PREMISES, r, x, w), tuple(premises))


def rest(f: Expr, main: Expr, size: Expr) -> Expr:
    return call("Hold", (f - main) / size)


def taylor(r: Range, function: str, k: int, small: Fact) -> tuple[Fact, Fact]:
    """ln(1 − v) or exp(v) to k terms, where v < 1/2, and the bounds of the unknown in it."""
    v, main = small.claim.left, ZERO
    premise = given(small, r, relation(v, "Lt", HALF))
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
        equal_by(r, f, main + unknown * size, f"{function}_value", (v, k), premise),
        Fact(r, within(unknown, -c, c), f"{function}_bound", (r, v, k), (premise,)),
    )


def root_value(r: Range, radicand: Fact, approximation: Fact) -> Fact:
    f, p = radicand.claim.left, approximation.claim.left
    premises = given(radicand, r, relation(f, "Ge")), given(approximation, r, relation(p, "Gt"))
    value = p + (f - p * p) * call("Hold", ONE / (call("Sqrt", f) + p))
    return equal_by(r, call("Sqrt", f), value, "root_value", (f, p), *premises)


def remainder(r: Range, f: Expr, main: Expr, nonzero: Fact) -> Fact:
    size = nonzero.claim.left
    value, premise = main + rest(f, main, size) * size, given(nonzero, r, relation(size, "Ne"))
    return equal_by(r, f, value, "remainder", (f, main, size), premise)
