"""The words and signs of plain text, Unicode, LaTeX, Python and Mathematica that mean the same."""

import unicodedata

from smoothint_sym.language.functions import FUNCTIONS


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, row in rows.items() for spelling in row.split()}


# Functions that the parser writes in terms of others, with their numbers of arguments.
ABBREVIATIONS = {
    **dict.fromkeys(["log2", "log10", "log1p", "expm1", "cbrt", "Hold", "Integer"], 1),
    **dict.fromkeys(["trigamma", "CatalanNumber"], 1),
    **dict.fromkeys(["pow", "root", "Rational", "falling", "Beta", "gen_harmonic_number"], 2),
    "hyper": 3,
}
FUNCTION_SPELLINGS = {
    **{word: name for name in (*FUNCTIONS, *ABBREVIATIONS) for word in (name, name.capitalize())},
    **{word: name for name, function in FUNCTIONS.items() for word in function.spellings},
    **_table(
        {
            "cbrt": "∛",
            "falling": "ff FallingFactorial FactorialPower",
            "hyper": "hypergeom hypergeometric HypergeometricPFQ",
            "Li": "li",
            "factorial2": "double_factorial doublefactorial",
            "csc": "cosec",
            "tan": "tg",
            "atan": "arctg",
            "CatalanNumber": "catalan_number",
            "root": "nthroot",
            "pow": "Power",
            "Rational": "Fraction",
        }
    ),
}

# Followed by a bracket, these words call their function even if a parameter has the same name.
# The list is closed: stored families hold their text, so a new function yields to a parameter.
_RESERVED = """
    abs acos altzeta arccos ArcCos arcsin ArcSin arcsinh ArcSinh arctan ArcTan arctanh ArcTanh
    arsinh artanh asin asinh atan atanh binom binomial cbrt ceil ceiling comb cos cosh cot coth csc
    csch digamma dirichlet_eta DirichletEta eta exp expm1 fabs fac fac2 factorial factorial2 floor
    Fraction Gamma gammaln harmonic HarmonicNumber Hold lgamma Li ln lngamma log log10 log1p log2
    loggamma LogGamma max min poch pochhammer Pochhammer polylog PolyLog pow Power Rational rf
    rising RisingFactorial sec sech sin sinh sqrt stieltjes StieltjesGamma tan tanh zeta
    zeta_derivative Γ
"""
RESERVED_CALLS = frozenset(
    spelling
    for word in _RESERVED.split()
    for spelling in (word, word.capitalize())
    if spelling in FUNCTION_SPELLINGS
)

_GREEK = "alpha beta gamma delta epsilon theta kappa lambda mu nu rho sigma tau omega"
NAMES = {
    **{name: name for name in _GREEK.split()},
    **_table(
        {
            "pi": "pi Pi %pi",
            "e": "ℯ ⅇ %e",
            "EulerGamma": "EulerGamma euler_gamma Euler %gamma",
            "Catalan": "Catalan catalan %catalan",
            "inf": "inf Inf infty infinity Infinity oo ∞",
            "minf": "minf",
            "GoldenRatio": "GoldenRatio golden_ratio %phi",
            "l": "ell ℓ",
            "tail": "tail",
            "total": "total",
        }
    ),
}
_NAME_VARIANTS = _table(
    {"e": "E", "epsilon": "varepsilon", "lambda": "lamda", "theta": "vartheta", "O": "𝒪"}
)

SYMBOLS = {
    **{sign: sign for sign in "+-*/^()[]{}|,_<>=!:;.⌊⌋⌈⌉"},
    **_table(
        {
            "-": "− – ‒ ﹣ －",
            "*": "· ⋅ × ∗ ∙ cdot cdotp times Times ast",
            "/": "÷ ⁄ ∕ div",
            "^": "**",
            "<": "lt",
            ">": "gt",
            "<=": "<= ≤ ⩽ ≦ =< le leq leqslant leqq LessEqual",
            ">=": ">= ≥ ⩾ ≧ ge geq geqslant geqq GreaterEqual",
            "!=": r"!= <> ≠ \ne neq NotEqual",
            "=": "== := ≔ coloneqq",
            "|": "vert ∣",
            "(|": "lvert",
            "|)": "rvert",
            "⌊": "lfloor",
            "⌋": "rfloor",
            "⌈": "lceil",
            "⌉": "rceil",
            "~": "~ ∼ sim thicksim",
            "->": "-> → ⟶ to rightarrow longrightarrow",
            "as": "as",
            "positive": "positive",
            "Eq": "Eq",
            "Ne": "Ne",
            "°": "° degree Degree",
            "'": "' ′ ’",
            "ℕ": "ℕ",
            "ℤ": "ℤ",
            "limit": "lim limit Limit DiscreteLimit limit_seq",
            "..": "..",
            "...": "... … ⋯ dots ldots cdots dotsb dotsc dotsm dotso hdots",
            "frac": r"\frac dfrac tfrac cfrac",
            "binom": r"\binom dbinom tbinom",
            "over": r"\over",
            "choose": "choose",
            "sum": "sum Sum NSum summation suminf sumalt sumpos sumnum add Σ ∑",
            "prod": "prod Prod product Product NProduct prodinf mul Π ∏",
            "for": "for For forall ∀ where when whenever if",
            "all": "all every each any integer integers",
            "in": "in ∈",
            "range": "range",
        }
    ),
}


def canonical_name(name: str) -> str:
    """``alpha`` for α or ``\\alpha``; any other name unchanged."""
    name = name.strip().lstrip("\\")
    if len(name) == 1 and unicodedata.name(name, "").startswith("GREEK SMALL LETTER"):
        name = unicodedata.name(name).split()[-1].lower()
    return _NAME_VARIANTS.get(name, name)
