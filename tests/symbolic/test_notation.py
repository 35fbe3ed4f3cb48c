"""The four notations: each reads back, or compiles, to the formula it was made from."""

import pickle
import re
from functools import cache

import pytest
import sympy
from sympy.parsing.mathematica import parse_mathematica
from tex import compile_tex

from smoothint_sym.symbolic.catalogue import formulas
from smoothint_sym.symbolic.evaluation import evaluate
from smoothint_sym.symbolic.symbols import N

POINT = {"N": 6, "alpha": "0.4", "beta": "-1.5", "gamma": "2.5", "delta": "0.3", "p": 2, "k": 2}
POINT |= {"t": "2.2", "y": "0.05", "N0": "2.9", "kappa": 3}
MATHEMATICA = {
    "HurwitzLerchPhi": sympy.lerchphi,
    "PolyLog": sympy.polylog,
    "DirichletEta": sympy.dirichlet_eta,
    "HarmonicNumber": sympy.harmonic,
    "HurwitzZeta": sympy.zeta,
    "Zeta": sympy.zeta,
    "PolyGamma": sympy.polygamma,
    "HermiteH": sympy.hermite,
    "Gamma": sympy.gamma,
    "Erfc": sympy.erfc,
    "Abs": sympy.Abs,
    "Floor": sympy.floor,
    "Sum": sympy.Sum,
    "Integrate": sympy.Integral,
}


@cache
def records():
    general = formulas("general", "delta")
    found = [*formulas(), *general, general.get("derivative", wrt="gamma", order=2)]
    found += [
        general.get("bump-derivative", order=4),
        formulas().get("extension", extension="gaussian"),
    ]
    others = ["exp-poly", "1/n^p", "3^n/n^2 + 1/n", "(-0.95)^n/n^1.5", "n^2*(2/3)^n"]
    found += [formulas(name)["partial-sum"] for name in others]
    return [*found, formulas("1/n^p")["tail"], formulas("1/n")["asymptotic"]]


def value(expression):
    names = {symbol.name for symbol in expression.free_symbols}
    return str(evaluate(expression, 15, **{name: POINT[name] for name in names}))


@pytest.mark.slow
def test_sympify_reads_the_sympy_form_with_or_without_local_names():
    names = {name: sympy.Symbol(name) for name in ("N", "alpha", "beta", "gamma", "delta")}
    for record in records():
        read = sympy.sympify(record.sympy())
        assert value(read) == value(record.expression), record.name
        assert sympy.sympify(record.sympy(), locals=names) == read


@pytest.mark.slow
def test_the_mathematica_form_means_the_same():
    for record in records():
        # SymPy's reader takes these names for its own functions.
        read = parse_mathematica(re.sub(r"\b(N|beta|gamma)\b", r"my\1", record.mathematica()))
        read = read.xreplace({sympy.Symbol(f"my{name}"): sympy.Symbol(name) for name in POINT})
        for name, function in MATHEMATICA.items():
            read = read.replace(sympy.Function(name), function)
        read = read.xreplace({sympy.Symbol("Infinity"): sympy.oo})
        read = read.xreplace({sympy.Symbol("EulerGamma"): sympy.EulerGamma})
        read = read.xreplace({sympy.Symbol("E"): sympy.E})
        assert value(read) == value(record.expression), record.name


def test_awkward_parameter_names_stay_symbols():
    record = formulas("I*S^n/n + lambda*(-1)^n")["coefficient"]
    assert sympy.sympify(record.sympy()) == record.expression
    assert "$I" in record.mathematica()
    named = sympy.Symbol("rate_of_decay") ** sympy.Symbol("n")
    assert r"\mathit{rate\_of\_decay}" in formulas(named)["tail"].latex()


@pytest.mark.parametrize(
    ("family", "name", "expected"),
    [
        ("1/n", "partial-sum", "H_{N}"),
        ("1/n^p", "partial-sum", "H_{N}^{(p)}"),
        ("general", "balance", r"\frac{\operatorname{Li}_{\gamma}(\alpha)}{\eta(\gamma)}"),
        ("(-1)^n/n^p", "tail", r"(-1)^{N + 1}\,\Phi(-1, p, N + 1)"),
        ("paper", "remainder-bound", r"\frac{1}{2 N + 1} + \frac{1}{2^{N} (N + 1)}"),
    ],
)
def test_latex_is_conventional(family, name, expected):
    assert formulas(family)[name].latex() == expected


@pytest.mark.slow
def test_every_formula_compiles_and_fits_the_page():
    general, long_number = formulas("general", "delta"), f"(1/{7**150})^n/n"
    long = [
        formulas().get("asymptotic", order=40),
        general.get("derivative", extension="interpolating", order=3, sharpness="kappa"),
        general.get("derivative", extension="smoothstep", sharpness="kappa"),
        general.get("series-inverse", order=5, extension="gaussian"),
        *formulas("1/n^2 + 2*(-1)^n/n + sqrt(2)*n^2/pi^n"),
        formulas(long_number)["partial-sum"],
    ]
    equations = [record.latex(equation=True) for record in [*records(), *long]]
    assert compile_tex("\n\n".join(equations), ["amsmath"]).overfull == []
    displays = [record._repr_latex_() + f"\n\\[{record.latex()}\\]" for record in records()]
    assert compile_tex("\n\n".join(displays), ["amsmath"]).pdf


def test_records_pickle_and_convert():
    for name in ("partial-sum", "bumps", "local-inverse"):
        record = formulas()[name]
        assert str(pickle.loads(pickle.dumps(record))) == str(record)
        assert sympy.sympify(record) is record.expression
    assert pickle.loads(pickle.dumps(formulas("trig"))) == formulas("trig")
    assert formulas().partial_sum.free_symbols == {N}
