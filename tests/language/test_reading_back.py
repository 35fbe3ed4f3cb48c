"""An expression, printed by SymPy or by us, reads back with the same value or is refused."""

import random
from collections import Counter

import mpmath
import pytest
import sympy
from sympy import mathematica_code, pycode

from smoothint_sym import printing
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.syntax import parse

mp = mpmath.mp.clone()
mp.dps = 40
n, k, x = sympy.symbols("n k x")
POINT = {"n": mp.mpf(3), "x": mp.mpf(7) / 11}
# LaTeX prints Euler's constant as γ, and Catalan's as G.
CONSTANTS = {"pi": mp.pi, "e": mp.e, "EulerGamma": mp.euler, "Catalan": mp.catalan}
NAMES = POINT | CONSTANTS | {"gamma": mp.euler, "G": mp.catalan}
OPERATIONS = {
    "+": lambda *parts: mp.fsum(parts),
    "*": lambda *parts: mp.fprod(parts),
    "neg": lambda a: -a,
    "inverse": lambda a: 1 / a,
    "^": mp.power,
    "abs": abs,
    "min": min,
    "max": max,
    "ceiling": mp.ceil,
    "Gamma": mp.gamma,
    "rising": mp.rf,
    "factorial2": mp.fac2,
    "Li": mp.polylog,
    "harmonic": lambda last, order=1: mp.fsum(j**-order for j in mp.arange(1, last + 1)),
}


def value(node, names=NAMES):
    if node.op == "number":
        return mp.mpf(node.text)
    if node.op == "name":
        return names[node.text]
    if node.op == "sum":
        first, last = (int(value(limit, names)) for limit in node.args[1:])
        terms = (
            value(node.args[0], names | {node.text: mp.mpf(j)}) for j in range(first, last + 1)
        )
        return mp.fsum(terms)
    operation = OPERATIONS.get(node.op) or getattr(mp, node.op)
    return operation(*(value(argument, names) for argument in node.args))


def expression(rng, depth, letters=(n, x)):
    """A random expression of moderate size, which is real at POINT."""

    def inner():
        return expression(rng, depth - 1, letters)

    def whole():
        return rng.choice([n, 2 * n, n + 1, 2 * n - 1])

    def positive():
        return rng.choice([whole(), x, x + n / 2, 1 + inner() ** 2, sympy.Rational(3, 2)])

    if depth == 0:
        numbers = [2, 3, 10, -1, sympy.Rational(1, 2), sympy.Rational(-2, 3)]
        constants = [sympy.pi, sympy.E, sympy.EulerGamma, sympy.Catalan, sympy.zeta(3)]
        return sympy.S(rng.choice(rng.choice([letters, letters, numbers, constants])))
    arithmetic = [
        lambda: inner() + inner(),
        lambda: inner() - inner(),
        lambda: inner() * inner(),
        lambda: inner() / positive(),
        lambda: inner() ** 2,
        lambda: positive() ** rng.choice([x, -n, -2, sympy.Rational(1, 3), sympy.Rational(-3, 2)]),
        lambda: (-1) ** whole() * inner(),
    ]
    functions = [
        lambda: rng.choice([sympy.sin, sympy.cos, sympy.atan, sympy.tanh])(inner()),
        lambda: rng.choice([sympy.exp, sympy.cosh, sympy.sinh, sympy.tan])(whole() * x),
        lambda: rng.choice([sympy.log, sympy.sqrt])(positive()),
        lambda: sympy.Abs(inner(), evaluate=False),
        lambda: rng.choice([sympy.floor, sympy.ceiling])(whole() * x),
        lambda: rng.choice([sympy.Min, sympy.Max])(whole(), 5 * x, evaluate=False),
        lambda: rng.choice([sympy.factorial, sympy.factorial2, sympy.harmonic])(whole()),
        lambda: sympy.gamma(whole() + x),
        lambda: sympy.harmonic(whole(), 2),
        lambda: rng.choice([sympy.binomial, sympy.rf])(whole() + x, n),
        lambda: sympy.Sum(expression(rng, 1, (k, x)), (k, 1, whole())),
    ]
    return rng.choice(rng.choice([arithmetic, arithmetic, functions]))()


def ours(printer):
    return lambda formula: printer(parse(str(formula)))


PRINTERS = {
    "plain": lambda formula: str(formula).replace("**", "^"),
    "python": pycode,
    # Left to itself, SymPy expands a binomial and loses the brackets around it.
    "mathematica": lambda formula: mathematica_code(
        formula.replace(sympy.binomial, sympy.Function("C")), user_functions={"C": "Binomial"}
    ),
    "latex": sympy.latex,
    "latex with ln": lambda formula: sympy.latex(formula, ln_notation=True, mul_symbol="dot"),
    "latex folded": lambda formula: sympy.latex(formula, fold_func_brackets=True),
    "our text": ours(printing.text),
    "our latex": ours(printing.latex),
    "our inline latex": ours(lambda tree: printing.latex(printing.text(tree), inline=True)),
}


def outcomes(seed, count):
    rng, tally = random.Random(seed), Counter()
    for _ in range(count):
        formula = expression(rng, rng.randint(1, 3))
        at_point = formula.xreplace({n: sympy.Integer(3), x: sympy.Rational(7, 11)})
        expected = mp.mpf(str(at_point.doit(deep=True).evalf(35)))
        for name, printer in PRINTERS.items():
            try:
                text = printer(formula)
            except NotImplementedError:  # Python has no binomial of a real number
                continue
            try:
                found = value(parse(text))
            except SmoothintError:
                tally[name, "refused"] += 1
                continue
            # Python's printer writes some constants as floats.
            assert abs(found - expected) <= 1e-9 * (1 + abs(expected)), (name, text)
            tally[name, "equal"] += 1
    return tally


@pytest.mark.parametrize("seed", [1, 2])
def test_printed_expressions_read_back(seed):
    tally = outcomes(seed, 100)
    for name in PRINTERS:
        assert tally[name, "equal"] > 4 * tally[name, "refused"], name
    assert tally["plain", "refused"] == tally["our text", "refused"] == 0
