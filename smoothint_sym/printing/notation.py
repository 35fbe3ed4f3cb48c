"""How LaTeX writes a function: N!, |x|, (x)ₙ, Li₂(x), ψ′(x), or a name before its arguments."""

import re
from collections.abc import Callable
from typing import NamedTuple

from smoothint_sym.printing.layout import (
    Call,
    Constant,
    Divisor,
    Layout,
    Listing,
    Name,
    Negation,
    Number,
    Power,
    Product,
    Subscript,
    Sum,
)
from smoothint_sym.printing.names import canonical, filled, function_spellings
from smoothint_sym.printing.symbols import ELEMENTARY, latex_token

_FENCES = {
    "abs": ("|", "|"),
    "floor": (r"\lfloor", r"\rfloor"),
    "ceiling": (r"\lceil", r"\rceil"),
    "factorial": ("(", ")!"),
    "factorial2": ("(", ")!!"),
}
_TALL = re.compile(r"\\(frac|binom|sum|prod|int|left|begin)(?![a-z])")
_MAX_EXPONENT_PARTS = 12


class Notation(NamedTuple):
    """A head, and then the arguments between two fences. Without arguments, the head is all."""

    head: str
    arguments: tuple[Layout, ...] = ()
    fences: tuple[str, str] = ("(", ")")


def fenced(inner: str, left: str = "(", right: str = ")") -> str:
    """The formula between two fences, which grow with it."""
    if _TALL.search(inner):
        return rf"\left{left} {inner} \right{right}"
    return f"{left}{' ' * left[-1].isalpha()}{inner}{right}"


def notation_of(
    call: Call, full: Callable[[Layout], str], script: Callable[[Layout], str]
) -> Notation:
    """``full`` and ``script`` set an argument that goes into the head, at its two sizes."""
    name = canonical(call.name)
    match name, call.arguments:
        case "factorial" | "factorial2", (Number() | Name() | Constant() | Subscript() as x,):
            return Notation(full(x) + _FENCES[name][1][1:])
        case "abs", (x,) if _is_spaced_after_a_bar(x):
            return Notation("", (x,), (r"\lvert", r"\rvert"))
        case _, (_,) if name in _FENCES:
            return Notation("", call.arguments, _FENCES[name])
        case "real", (Call() as inner,):
            return notation_of(inner, full, script)
        case "sqrt", (x,):
            return Notation(rf"\sqrt{{{full(x)}}}")
        case "exp", (x,):
            return Notation(r"\exp", (x,)) if _is_long(x) else Notation(f"e^{{{script(x)}}}")
        case "log", (x, base):
            return Notation(rf"\log_{{{script(base)}}}", (x,))
        case "binomial", (above, below):
            return Notation(rf"\binom{{{script(above)}}}{{{script(below)}}}")
        case "rising", (x, count):
            return Notation(f"{fenced(script(x))}_{{{script(count)}}}")
        case "harmonic", (last, *orders):
            return Notation(
                f"H_{{{script(last)}}}" + "".join(f"^{{({script(s)})}}" for s in orders)
            )
        case "polygamma" | "zeta_derivative", (Number("0" | "1" | "2" as order), x):
            return Notation((r"\psi" if name == "polygamma" else r"\zeta") + "'" * int(order), (x,))
        case "hyper", (Listing(above), Listing(below), x):
            lists = (", ".join(map(script, part)) or "-" for part in (above, below, (x,)))
            return Notation(f"{{}}_{{{len(above)}}}F_{{{len(below)}}}{fenced('; '.join(lists))}")
    pattern = function_spellings(call.name).latex
    if name in ("binomial", "sqrt"):  # with a wrong number of arguments, which only text can have
        pattern = latex_token(name)
    return Notation(*filled(pattern, call.arguments, script))


def _is_spaced_after_a_bar(layout: Layout) -> bool:
    """Whether it starts with a minus, a bar or a word, which TeX spaces after a plain bar."""
    match layout:
        case Sum((first, *_)) | Product((first, *_)) | Power(first, _):
            return _is_spaced_after_a_bar(first)
        case Call(name, _):
            return canonical(name) in (*ELEMENTARY, "abs", "tail")
    return isinstance(layout, Negation)


def _is_long(exponent: Layout) -> bool:
    """Whether exp(x) reads better than e^x."""
    parts = list(exponent.walk())
    has_power = any(isinstance(part, Power) for part in parts)
    has_quotient = any(isinstance(part, Divisor) for part in parts)
    return len(parts) > _MAX_EXPONENT_PARTS or (has_power and has_quotient)
