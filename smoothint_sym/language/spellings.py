"""The words and signs of plain text, Unicode, LaTeX, Python and Mathematica that mean the same."""

import unicodedata

from smoothint_sym.language.functions import FUNCTIONS


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, row in rows.items() for spelling in row.split()}


# Functions that the parser writes in terms of others, with their numbers of arguments.
ABBREVIATIONS = {
    **dict.fromkeys(["log2", "log10", "log1p", "expm1", "loggamma", "cbrt", "Hold"], 1),
    **dict.fromkeys(["cot", "sec", "csc", "coth", "sech", "csch"], 1),
    **dict.fromkeys(["pow", "Rational"], 2),
}
FUNCTION_SPELLINGS = {
    **{word: name for name in (*FUNCTIONS, *ABBREVIATIONS) for word in (name, name.capitalize())},
    **{word: name for name, function in FUNCTIONS.items() for word in function.spellings},
    **_table(
        {
            "cbrt": "∛",
            "loggamma": "lgamma lngamma LogGamma gammaln",
            "pow": "Power",
            "Rational": "Fraction",
        }
    ),
}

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
_NAME_VARIANTS = _table({"e": "E", "epsilon": "varepsilon", "lambda": "lamda", "theta": "vartheta"})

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
            "..": "..",
            "...": "... … ⋯ dots ldots cdots dotsc",
            "frac": r"\frac dfrac tfrac cfrac",
            "binom": r"\binom dbinom tbinom",
            "over": r"\over",
            "choose": "choose",
            "sum": "sum Sum summation Σ ∑",
            "prod": "prod Prod product Product Π ∏",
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
