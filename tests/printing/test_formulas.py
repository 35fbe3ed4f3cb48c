"""SymPy formulas are printed as a textbook prints them, and keep their value in each notation."""

import random

import pytest
import sympy
from sympy import Abs, E, EulerGamma, Rational, S, exp, factorial, log, pi, sqrt
from sympy.parsing.mathematica import parse_mathematica
from tex import compile_tex

from smoothint_sym import printing
from smoothint_sym.language.functions import FUNCTIONS

N, n, x, c, p, alpha, beta, gamma = sympy.symbols("N n x c p alpha beta gamma")
EXCLUDED = sympy.Not(sympy.Contains(c, sympy.Range(-1, -S.Infinity, -1)))
SPECIAL = sympy.Piecewise((1, sympy.Eq(x, 0)), (-log(1 - x) / x, True))
ROWS = [
    (x * x**N, "x^(N + 1)", "x^{N + 1}"),
    (sqrt(2 * pi), "sqrt(2*pi)", r"\sqrt{2 \pi}"),
    (1 / sqrt(2 * pi * N), "1/sqrt(2*pi*N)", r"\frac{1}{\sqrt{2 \pi N}}"),
    (-((-1) ** (N + 1)) * beta, "beta*(-1)^N", r"\beta\,(-1)^{N}"),
    (Abs(alpha) ** N * Abs(alpha), "abs(alpha)^(N + 1)", r"|\alpha|^{N + 1}"),
    (alpha**n + beta * (-1) ** n, "alpha^n + beta*(-1)^n", r"\alpha^{n} + \beta\,(-1)^{n}"),
    (2 * 2**N * (N - 1) + 2, "2^(N + 1)*(N - 1) + 2", "2^{N + 1} (N - 1) + 2"),
    (1 - 1 / factorial(N + 1), "1 - 1/factorial(N + 1)", r"1 - \frac{1}{(N + 1)!}"),
    (
        sqrt(2 * pi * N) * N**N * exp(-N),
        "sqrt(2*pi*N)*(N/e)^N",
        r"\sqrt{2 \pi N} \left( \frac{N}{e} \right)^{N}",
    ),
    (
        EulerGamma - 1 / (12 * N**2) + log(N) + 1 / (2 * N),
        "log(N) + EulerGamma + 1/(2*N) - 1/(12*N^2)",
        r"\log N + \gamma + \frac{1}{2 N} - \frac{1}{12 N^{2}}",
    ),
    (
        sympy.zeta(S.Half) + 1 / (2 * sqrt(N)) + 2 * sqrt(N),
        "2*sqrt(N) + zeta(1/2) + 1/(2*sqrt(N))",
        r"2 \sqrt{N} + \zeta(1/2) + \frac{1}{2 \sqrt{N}}",
    ),
    (
        ((1 + sqrt(5)) / 2) ** n,
        "((sqrt(5) + 1)/2)^n",
        r"\left( \frac{\sqrt{5} + 1}{2} \right)^{n}",
    ),
    (-1 / N + 1 / N**2, "-1/N + 1/N^2", r"-\frac{1}{N} + \frac{1}{N^{2}}"),
    (EulerGamma + gamma, "gamma + EulerGamma", r"\gamma + \gamma_{\mathrm{E}}"),
    (sympy.besseli(0, 2 * x), "besseli(0, 2*x)", "I_{0}(2 x)"),
    (EXCLUDED, "c not in {-1, -2, -3, ...}", r"c \notin \{-1, -2, -3, \dots\}"),
]


@pytest.mark.parametrize(("formula", "text", "latex"), ROWS, ids=[row[1] for row in ROWS])
def test_formulas_are_printed_as_in_a_textbook(formula, text, latex):
    assert (printing.text(formula), printing.latex(formula)) == (text, latex)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (sympy.Float("-1.0e-12"), "-1.0*^-12"),
        (sympy.besseli(1, x), "BesselI[1, x]"),
        (sympy.elliptic_k(x), "EllipticK[x]"),
        (sympy.asinh(x), "ArcSinh[x]"),
        (sympy.uppergamma(p, x), "Gamma[p, x]"),
        (sympy.zeta(p, N), "HurwitzZeta[p, N]"),
        (sympy.polygamma(1, N), "PolyGamma[1, N]"),
        (sympy.hyper([1], [p, 2], x), "HypergeometricPFQ[{1}, {2, p}, x]"),
        (sympy.Symbol("E") * E, "$E*E"),
        (SPECIAL, "Piecewise[{{1, x == 0}}, -Log[1 - x]/x]"),
    ],
    ids=str,
)
def test_mathematica_has_its_own_names_and_numbers(formula, expected):
    assert printing.mathematica(formula) == expected


@pytest.mark.parametrize(
    "formula",
    [SPECIAL, EXCLUDED, sympy.CRootOf(x**5 - x - 1, 0), sympy.Lt(0, x) & (x <= 1) | (p > 1)],
)
def test_sympify_reads_conditions_cases_and_roots(formula):
    assert sympy.sympify(printing.sympy_input(formula)) == formula


def random_formula(rng, depth):
    """Products of the kinds of factor that the printer merges, and sums of them."""
    bases = [x, N, S(2), S(3), E, pi, S.Half, N + 1, Abs(x - 2)]
    exponents = [1, 1, -1, 2, S.Half, -S.Half, N, -N, N + 1, -N - 1, p, 1 - p, 2 * N]
    factors = [rng.choice(bases) ** rng.choice(exponents) for _ in range(rng.randint(1, 5))]
    factors += [rng.choice([1, -1, 2, -4, Rational(1, 2), Rational(-3, 4), Rational(5, 6)])]
    factors += [(-1) ** (N + rng.randint(-1, 2))] * rng.randint(0, 1)
    if depth and rng.random() < 0.5:
        factors.append(random_formula(rng, depth - 1) ** rng.choice([1, -1]))
    return sympy.Mul(*factors) + (random_formula(rng, depth - 1) if depth else 0)


def test_merging_and_ordering_keep_the_value():
    rng, point = random.Random(1), {N: 3, x: Rational(7, 11), p: Rational(4, 3)}
    for count in range(120):
        formula = random_formula(rng, count % 3)
        texts = [printing.sympy_input(formula), printing.text(formula)]
        names = {"N": N, "e": E, "abs": Abs}
        read = [sympy.sympify(text, locals=names) for text in texts]
        if count % 4 == 0:
            other = parse_mathematica(printing.mathematica(formula).replace("N", "n"))
            other = other.xreplace({n: N, sympy.Symbol("E"): E})
            read.append(other.replace(sympy.Function("Abs"), Abs))
        for found in read:
            assert complex(found.xreplace(point)) == pytest.approx(complex(formula.xreplace(point)))


def test_every_function_of_the_language_compiles():
    calls = (f"{name}({', '.join('xyz'[: f.arity[0]])})^2" for name, f in FUNCTIONS.items())
    formulas = [*calls, *(row[0] for row in ROWS), SPECIAL]
    assert compile_tex("\n".join(map(printing.displayed, formulas)), ["amsmath"]).overfull == []
