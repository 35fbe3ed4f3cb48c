"""The words and signs of plain text, Unicode, LaTeX, Python and Mathematica that mean the same."""

import unicodedata

from smoothint_sym.language.functions import FUNCTIONS


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, row in rows.items() for spelling in row.split()}


# Functions that the parser writes in terms of others, with their numbers of arguments.
ABBREVIATIONS = {
    **dict.fromkeys(["log2", "log10", "log1p", "expm1", "cbrt", "Hold", "trigamma"], 1),
    **dict.fromkeys(["pow", "Rational"], 2),
}
FUNCTION_SPELLINGS = {
    **{word: name for name in (*FUNCTIONS, *ABBREVIATIONS) for word in (name, name.capitalize())},
    **{word: name for name, function in FUNCTIONS.items() for word in function.spellings},
    **_table(
        {
            "cbrt": "∛",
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
            "pi": "pi Pi",
            "e": "ℯ ⅇ",
            "EulerGamma": "EulerGamma euler_gamma Euler",
            "Catalan": "Catalan catalan",
            "inf": "inf Inf infty infinity Infinity oo ∞",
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
            "*": "· ⋅ × ∗ ∙ cdot times ast",
            "/": "÷ ⁄ ∕ div",
            "^": "**",
            "<": "lt",
            ">": "gt",
            "<=": "<= ≤ ⩽ ≦ =< le leq leqslant leqq",
            ">=": ">= ≥ ⩾ ≧ ge geq geqslant geqq",
            "!=": r"!= ≠ \ne neq",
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
            "limit": "lim limit Limit DiscreteLimit limit_seq",
            "..": "..",
            "...": "... … ⋯ dots ldots cdots dotsc",
            "frac": r"\frac dfrac tfrac cfrac",
            "binom": r"\binom dbinom tbinom",
            "over": r"\over",
            "choose": "choose",
            "sum": "sum Sum summation add Σ ∑",
            "prod": "prod Prod product Product mul Π ∏",
            "for": "for For forall ∀ where when whenever if",
            "all": "all every each any integer integers",
            "in": "in",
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
