"""Breaking a formula into lines that fit a page, since TeX does not break a display itself."""

import re

import sympy
from sympy import Expr

from smoothint_sym.exact.balls import integer_text
from smoothint_sym.symbolic.factors import split_product
from smoothint_sym.symbolic.latex import Printer, reads_as_call
from smoothint_sym.symbolic.printers import ordered_terms

_TIMES = r"\times "  # starts a piece that needs the sign only at the start of a line

_OWN_LINE = "\n"  # starts a summand that is itself broken
_LEAST_ROOM = 80
_DIGITS_A_PIECE = 10
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
# Generous widths in points at 10 pt. Any other token counts as a letter.
_WIDTHS = {
    **dict.fromkeys(["+", "-", "=", "<", ">", r"\le", r"\ge", r"\ne", r"\times"], 12.5),
    **dict.fromkeys([r"\left", r"\right", r"\ "], 4.0),
    **dict.fromkeys([r"\operatorname", r"\mathrm", r"\mathit", r"\text", r"\,"], 1.7),
    **dict.fromkeys(
        [r"\log", r"\exp", r"\cos", r"\sin", r"\min", r"\max", r"\sum", r"\cot", r"\lim"], 18.0
    ),
    **dict.fromkeys(["N", "M", "H", "w", r"\sqrt", r"\int", r"\quad"], 10.0),
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys([*"()|,", r"\lfloor", r"\rfloor"], 4.4),
    **dict.fromkeys([r"\biggl", r"\biggr"], 3.5),
    r"\qquad": 20.0,
    r"\cdot": 7.3,
    r"\!": 0.0,
}


def width(latex: str) -> float:
    """About how many points wide the formula is set, erring on the wide side."""
    return _group_width(_TOKEN.findall(latex)[::-1])


def _group_width(tokens: list[str]) -> float:
    total = 0.0
    while tokens and (token := tokens.pop()) != "}":
        total += _token_width(token, tokens)
    return total


def _token_width(token: str, rest: list[str]) -> float:
    if token == "{":
        return _group_width(rest)
    if token in (r"\frac", r"\tfrac", r"\binom"):
        return (15 if token == r"\binom" else 3) + max(
            _token_width(rest.pop(), rest), _token_width(rest.pop(), rest)
        )
    if token in ("^", "_"):
        return 0.5 + 0.75 * _token_width(rest.pop(), rest)
    return _WIDTHS.get(token, 6.2)


def lines(parts: list[str], room: float) -> list[str]:
    """The pieces filled into lines of at most ``room`` points."""
    filled, used = [parts[0]], width(parts[0])
    for part in parts[1:]:
        inline = part.removeprefix(_TIMES)
        is_ambiguous = inline[0].isdigit() or reads_as_call(filled[-1], inline)
        inline = rf"\cdot {inline}" if inline != part and is_ambiguous else inline
        if used + width(inline) <= room and not part.startswith(_OWN_LINE):
            filled[-1], used = f"{filled[-1]} {inline}", used + width(inline)
        else:
            filled.append(part.strip())
            used = width(part)
    return filled


def pieces(expression: Expr, room: float) -> list[str]:
    """The expression's LaTeX, cut only as far as it takes for each piece to fit."""
    printer, room = Printer(), max(room, _LEAST_ROOM)
    whole = printer.doprint(expression)
    if expression.is_Add:
        return _summands(expression, room) if width(whole) > room else [whole]
    if width(whole) <= room or expression.is_Symbol:
        return [whole]
    if expression.is_Integer:
        digits = integer_text(expression.p)
        return [digits[i : i + _DIGITS_A_PIECE] for i in range(0, len(digits), _DIGITS_A_PIECE)]
    if expression.is_Mul or expression.is_Rational or split_product(expression).below:
        return _factors(expression, room)
    if expression.is_Pow:
        return _power(expression.base, expression.exp, room)
    if isinstance(expression, sympy.Sum | sympy.Integral):
        before, after = printer.operator(expression)
        return _between(before, _fenced(expression.function, room - width(before)), after)
    if isinstance(expression, sympy.Limit):
        before = rf"\lim_{{{expression.args[1]} \to \infty}}"
        return _between(before, _fenced(expression.args[0], room - 30), "")
    if isinstance(expression, sympy.hyper) or not expression.is_Function | isinstance(
        expression, sympy.Min | sympy.Max
    ):
        return [whole]
    call = printer.call(expression)
    first, *others = (pieces(argument, room - 40) for argument in call.arguments)
    for argument in others:
        first = _between("", first, ",") + argument
    return _between(rf"{call.name}\biggl{call.fences[0]} ", first, rf" \biggr{call.fences[1]}")


def _summands(total: Expr, room: float) -> list[str]:
    found: list[str] = []
    for term in ordered_terms(total):
        parts = _fenced(term, room - 13) if term.is_Add else pieces(term, room - 13)
        if found:
            mark = _OWN_LINE * (len(parts) > 1) + "+ " * (parts[0][0] != "-")
            parts = _between(mark, parts, "")
        found += parts
    return found


def _factors(expression: Expr, room: float) -> list[str]:
    printer, parts = Printer(), split_product(expression)
    room -= 13
    above, below, after = list(parts.above), list(parts.below), list(parts.after)
    divisors = []
    while width(printer.fraction(above, below)) > room:  # move the widest factor out
        widest = max(above + below, key=lambda factor: width(printer.doprint(factor)))
        if widest in above:
            above.remove(widest)
            after.insert(0, widest)
        else:
            below.remove(widest)
            divisors.append(widest)
    groups = [[printer.fraction(above, below)]] if above or below else []
    groups += [_power(divisor, sympy.S.NegativeOne, room) for divisor in divisors]
    groups += [_fenced(f, room) if f.is_Add or f.is_Mul else pieces(f, room) for f in after]
    found = _between("-" * bool(parts.is_negative), groups[0], "")
    for group in groups[1:]:
        found += _between(_TIMES, group, "")
    return found


def _power(base: Expr, exponent: Expr, room: float) -> list[str]:
    raised = f"^{{{Printer().script(exponent)}}}"
    if width(raised) > room / 2:
        return _between("", _fenced(base, room - 20), r"\mathbin{\hat{}}") + _fenced(exponent, room)
    return _between("", _fenced(base, room - width(raised)), raised)


def _fenced(expression: Expr, room: float) -> list[str]:
    # Unlike \left and \right, these may stand on different lines.
    return _between(r"\biggl(", pieces(expression, room - 17), r"\biggr)")


def _between(before: str, parts: list[str], after: str) -> list[str]:
    parts = [before + parts[0], *parts[1:]]
    return [*parts[:-1], parts[-1] + after]
