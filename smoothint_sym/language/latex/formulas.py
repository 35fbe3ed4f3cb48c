"""A formula in conventional notation: ζ(3), Li₂(x), Hₙ, sums, and fractions in a display."""

import re
from enum import Enum
from typing import Literal, NamedTuple

from smoothint_sym.language.latex.brackets import OPERATORS, Group, Item, is_operator, nested, split
from smoothint_sym.language.latex.symbols import symbol

_FENCES = {"abs": "||", "Abs": "||", "floor": "⌊⌋", "ceiling": "⌈⌉"}
_POWER_ON_NAME = ("log", "ln", "sin", "cos", "tan", "sinh", "cosh", "tanh")
_TALL = re.compile(r"\\(frac|binom|sum)")


class Style(Enum):
    INLINE = "every quotient has a slash"
    DISPLAY = "every quotient is a fraction"
    NESTED = "inside a fraction, where a short quotient such as 1/2 keeps its slash"


class _Piece(NamedTuple):
    """An operand or a sign. ``inner`` is a bracket's content, for where a fraction bar holds it."""

    latex: str
    kind: Literal["token", "bracket", "call", "scripted", "sum", "sign"]
    inner: str = ""


def math_latex(formula: str) -> str:
    """A formula such as ``|a_n| ≤ C·ρ^(n+1)``, for math mode in running text."""
    return typeset(items_of(formula), Style.INLINE)


def display_latex(formula: str) -> str:
    """Like ``math_latex``, with quotients as fractions."""
    return typeset(items_of(formula), Style.DISPLAY)


def items_of(formula: str) -> list[Item]:
    if "EulerGamma" in formula and re.search(r"γ|\bgamma\b(?!\()", formula):
        formula = formula.replace(
            "EulerGamma", "γ_0"
        )  # as a Stieltjes constant, to tell them apart
    return nested(formula)


def _joined(parts: list[str]) -> str:
    # A space is needed only to end a command's name.
    return "".join(part + " " * bool(re.search(r"\\[A-Za-z]+$", part)) for part in parts).strip()


def typeset(items: list[Item], style: Style) -> str:
    parts: list[str] = []
    product: list[Item] = []
    for item in items:
        is_scripted = bool(product) and product[-1] in ("^", "_")
        if isinstance(item, str) and item in OPERATORS and not is_scripted:
            parts += [_product(product, style), symbol(item)]
            product = []
        else:
            product.append(item)
    return _joined([*parts, _product(product, style)])


def _product(items: list[Item], style: Style) -> str:
    is_short = len(items) == 3 and all(isinstance(item, str) for item in items)
    has_bar = "/" in items and style != Style.INLINE and not (style == Style.NESTED and is_short)
    pieces = _pieces(list(items), Style.NESTED if has_bar else style)
    place = 0
    while has_bar and place < len(pieces):
        if pieces[place].latex != "/" or place == 0:
            place += 1
            continue
        end, divisors = place, []
        while end + 1 < len(pieces) and pieces[end].latex == "/":
            divisors += [_Piece("·", "sign"), pieces[end + 1]]
            end += 2
        is_juxtaposed = end < len(pieces) and pieces[end].kind != "sign"  # 1/2n is left alone
        if not divisors or is_juxtaposed or any(p.kind == "sign" for p in divisors[1::2]):
            break
        start = 2 if pieces[0].latex.startswith(r"\frac") and place > 2 else 0
        top, bottom = _under_bar(pieces[start:place]), _under_bar(divisors[1:])
        pieces[start:end] = [_Piece(rf"\frac{{{top}}}{{{bottom}}}", "scripted")]
        place = start + 1
    return _factors(pieces)


def _under_bar(pieces: list[_Piece]) -> str:
    return pieces[0].inner if len(pieces) == 1 and pieces[0].inner else _factors(pieces)


def _factors(pieces: list[_Piece]) -> str:
    parts = []
    for place, piece in enumerate(pieces):
        following = pieces[place + 1].latex if place + 1 < len(pieces) else ""
        if piece.kind == "sum" and following:
            parts.append(_fenced("(", piece.latex, ")"))
        elif piece.latex == "·":
            before = pieces[max(place - 1, 0)]
            is_bracket = following.startswith(("(", r"\left("))
            # Without the dot, β·(x + 1) would read as a function and 2·½ as a mixed number.
            is_call = is_bracket and before.kind == "token" and before.latex not in tuple("Nnk")
            is_factor = before.kind == "token" and before.latex.isdigit()
            is_numeric = following[:1].isdigit() or following.startswith(r"\frac")
            ends_divisor = place > 1 and pieces[place - 2].latex == "/"
            if is_numeric or ends_divisor or (is_call and not before.latex[:1].isdigit()):
                parts.append(r"\cdot")
            elif not is_factor or following.startswith("e"):  # 2e-1 would read as a number
                parts.append(r"\,")
        else:
            parts.append(piece.latex)
    return _joined(parts)


def _pieces(items: list[Item], style: Style) -> list[_Piece]:
    """Take the items off the list, as operands with their scripts and the signs between them."""
    pieces = []
    while items:
        name = items[0]
        piece = _Piece("", "token") if name in ("^", "_") else _operand(items, style)
        marks = ""
        while items and items[0] in ("^", "_", "!") and piece.kind != "sign":
            mark, base = str(items.pop(0)), piece.latex
            if piece.kind == "sum" or (mark == "^" and not marks and re.search(r"\)}$", base)):
                base = _fenced("(", base, ")")
            if mark == "!":
                piece = _Piece(base + mark, "scripted")
                continue
            script = typeset(_script(items), Style.INLINE)
            if name in _POWER_ON_NAME and piece.kind == "call" and mark == "^" and script.isdigit():
                command = symbol(str(name))
                base = f"{command}^{{{script}}}{base.removeprefix(command).lstrip()}"
            else:  # TeX refuses a second superscript
                base += "{}" * (mark in marks) + f"{mark}{{{script}}}"
            marks = mark if mark in marks else marks + mark
            piece = _Piece(base, "scripted")
        pieces.append(piece)
    return pieces


def _script(items: list[Item]) -> list[Item]:
    """Take the next operand off the list: a signed token, a call, or what brackets hold."""
    if items and isinstance(group := items[0], Group) and group.opening in "({":
        del items[0]
        return group.items
    length = 2 if items[:1] in (["-"], ["−"]) else 1
    operand = items[:length]
    if operand and isinstance(operand[-1], str) and operand[-1][0].isalpha():
        is_function = len(operand[-1]) > 1 or operand[-1] in "aSI"
        length += is_function and _is_bracket(items[length : length + 1])
    operand = items[:length]
    del items[:length]
    return operand


def _is_bracket(items: list[Item]) -> bool:
    return bool(items) and isinstance(items[0], Group) and items[0].opening == "("


def _operand(items: list[Item], style: Style) -> _Piece:
    item = items.pop(0)
    if isinstance(item, Group):
        inner = typeset(item.items, style)
        latex = _fenced(item.opening, inner, item.closing)
        return _Piece(latex, "bracket", inner) if item.opening == "(" else _Piece(latex, "call")
    if item in ("·", "*", "/"):
        return _Piece(item.replace("*", "·"), "sign")
    if item in ("√", "sqrt"):
        return _Piece(rf"\sqrt{{{typeset(_script(items), style)}}}", "call")
    if item[0].isalpha() and _is_bracket(items):
        group = items.pop(0)
        assert isinstance(group, Group)
        return _call(item, group, style)
    return _Piece(symbol(item), "token")


def _call(name: str, group: Group, style: Style) -> _Piece:
    arguments = split(group.items, ",")

    def full(place: int) -> str:
        return typeset(arguments[place], style)

    def small(place: int) -> str:
        return typeset(arguments[place], Style.INLINE)

    def bracket(place: int) -> str:
        return _fenced("(", full(place), ")")

    match name, len(arguments):
        case _, 1 if name in _FENCES:
            latex = _fenced(_FENCES[name][0], full(0), _FENCES[name][1])
        case "factorial" | "factorial2", 1:
            is_token = len(arguments[0]) == 1 and isinstance(arguments[0][0], str)
            latex = (full(0) if is_token else bracket(0)) + "!" * (1 + (name == "factorial2"))
        case "binomial", 2:
            latex = rf"\binom{{{small(0)}}}{{{small(1)}}}"
        case "rising" | "RisingFactorial", 2:
            latex = f"{bracket(0)}_{{{small(1)}}}"
        case "harmonic", 1:
            latex = f"H_{{{small(0)}}}"
        case "harmonic", 2:
            latex = f"H_{{{small(0)}}}^{{({small(1)})}}"
        case "stieltjes", 1:
            latex = rf"\gamma_{{{small(0)}}}"
        case "Li" | "polylog", 2:
            latex = rf"\operatorname{{Li}}_{{{small(0)}}}{bracket(1)}"
        case "log", 2:
            latex = rf"\log_{{{small(1)}}}{bracket(0)}"
        case "sum" | "prod", 2 if len(limits := split(arguments[1], "..")) == 2:
            first, last = (typeset(limit, Style.INLINE) for limit in limits)
            body = bracket(0) if any(map(is_operator, arguments[0])) else full(0)
            return _Piece(rf"\{name}_{{{first}}}^{{{last}}} {body}", "sum")
        case "limit", 3:
            body = bracket(0) if any(map(is_operator, arguments[0])) else full(0)
            return _Piece(rf"\lim_{{{small(1)}\to {small(2)}}} {body}", "sum")
        case _:
            head = symbol("Gamma" if name == "gamma" else name)
            latex = _joined([head, _fenced("(", typeset(group.items, style), ")")])
    return _Piece(latex, "call")


def _fenced(opening: str, inner: str, closing: str) -> str:
    # \lvert, so that a sign after an opening bar is not spaced as a subtraction.
    left, right = (r"\lvert", r"\rvert") if opening == "|" else map(symbol, (opening, closing))
    if _TALL.search(inner):
        left, right = r"\left" + left, r"\right" + right
    return _joined([left, inner, right])
