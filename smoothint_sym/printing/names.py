"""The printed names of constants and functions.

A function of the language has its names in its record. The table here is for the functions that
only SymPy's formulas hold.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from sympy.printing.mathematica import known_functions

from smoothint_sym.language.functions import FUNCTIONS
from smoothint_sym.printing.layout import Layout
from smoothint_sym.printing.symbols import GREEK, latex_name, latex_token


class Spellings(NamedTuple):
    """One name in each notation. In a function's, #1, #2, … stand for its arguments."""

    typed: str  # in a statement
    text: str  # in a formula
    sympy: str
    latex: str
    mathematica: str


CONSTANTS = {
    "pi": Spellings("pi", "pi", "pi", r"\pi", "Pi"),
    "e": Spellings("e", "e", "E", "e", "E"),
    "i": Spellings("i", "i", "I", "i", "I"),  # in text, I is the integral
    "inf": Spellings("inf", "oo", "oo", r"\infty", "Infinity"),
    "EulerGamma": Spellings("EulerGamma", "EulerGamma", "EulerGamma", r"\gamma", "EulerGamma"),
    "Catalan": Spellings("Catalan", "Catalan", "Catalan", "G", "Catalan"),
    "GoldenRatio": Spellings(
        "GoldenRatio", "GoldenRatio", "GoldenRatio", r"\varphi", "GoldenRatio"
    ),
    "Integers": Spellings("Integers", "Integers", "Integers", r"\mathbf{Z}", "Integers"),
    "True": Spellings("true", "true", "True", r"\text{true}", "True"),
    "False": Spellings("false", "false", "False", r"\text{false}", "False"),
}
TYPED_CONSTANTS = ("pi", "e", "inf", "EulerGamma", "Catalan")

# By SymPy's name: the LaTeX, and the Mathematica where SymPy's own table lacks it.
_WITHOUT_RECORD = {
    "beta": (r"\mathrm{B}", ""),
    "expint": ("E_{#1}", ""),
    "legendre": ("P_{#1}", ""),
    "catalan": ("C_{#1}", "CatalanNumber"),
    "LambertW": ("W", "ProductLog"),
    "atan2": ("", "ArcTan[#2, #1]"),
    "sign": (r"\operatorname{sgn}", "Sign"),
    "arg": (r"\arg", "Arg"),
    "re": (r"\operatorname{Re}", "Re"),
    "im": (r"\operatorname{Im}", "Im"),
    "Mod": (r"\operatorname{mod}", "Mod"),
}
# The text of a formula is shorter than a statement, or closer to SymPy, in these names.
_IN_FORMULAS = {
    "harmonic": "H",
    "digamma": "psi",
    "polygamma": "psi",
    "lerchphi": "Phi",
    "rising": "RisingFactorial",
    "min": "Min",
    "max": "Max",
    "re": "Re",
    "im": "Im",
}
_SYMPY_NAMES = {"polylog": "Li", "ZetaDerivative": "zeta_derivative"}


def filled(
    pattern: str, arguments: tuple[Layout, ...], write: Callable[[Layout], str]
) -> tuple[str, tuple[Layout, ...]]:
    """The pattern with arguments in place of #1, #2, …, and the arguments that it did not take."""
    taken = {int(place) - 1 for place in re.findall(r"#(\d)", pattern)}
    if taken and max(taken) >= len(arguments):  # text may call a function with too few arguments
        return re.split(r"[_^{(\[]*#|\\left", pattern)[0], arguments
    head = re.sub(r"#(\d)", lambda mark: write(arguments[int(mark[1]) - 1]), pattern)
    return head, tuple(x for place, x in enumerate(arguments) if place not in taken)


def canonical(name: str) -> str:
    """The language's name for a function that SymPy may call otherwise: "Gamma" for "gamma"."""
    return name if name in FUNCTIONS else _language_names().get(name, name)


@cache
def _language_names() -> dict[str, str]:
    by_sympy = {getattr(f.symbolic, "__name__", ""): name for name, f in FUNCTIONS.items()}
    return by_sympy | _SYMPY_NAMES


def function_spellings(name: str) -> Spellings:
    """How to print a function, given its name in SymPy or in the language."""
    typed = canonical(name)
    record = FUNCTIONS.get(typed)
    text, latex, mathematica = (
        record.names if record else (typed, *_WITHOUT_RECORD.get(name, ("", "")))
    )
    if not latex:  # a sequence such as S or u1 is set like a name, and a word upright
        is_name = typed in GREEK or re.fullmatch(r"[A-Za-z](_[A-Za-z]|_?\d*)", typed)
        latex = latex_name(typed) if is_name else latex_token(typed)
    if not mathematica:
        mathematica = known_functions[name][0][1] if name in known_functions else typed
    return Spellings(typed, _IN_FORMULAS.get(typed, text), name, latex, mathematica)
