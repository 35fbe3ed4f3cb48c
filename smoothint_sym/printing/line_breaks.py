"""Breaking a formula into lines that fit a page, since TeX does not break a display itself."""

import re

from smoothint_sym.printing.fractions import Stack, stacks_of
from smoothint_sym.printing.layout import (
    ONE,
    Call,
    Chain,
    Iterated,
    Layout,
    Negation,
    Number,
    Power,
    Product,
    Sum,
)
from smoothint_sym.printing.symbols import ELEMENTARY
from smoothint_sym.printing.typesetter import Latex, sign_latex, times_sign

TEXT_WIDTH = 335  # points: LaTeX's article class sets 345
INDENT = 22  # of a continued line

_TIMES = r"\times "  # starts a piece that needs the sign only at the start of a line

_OWN_LINE = "\n"  # starts a summand that is itself broken
_LEAST_ROOM = 80
_SIGN_WIDTH = 13
_DIGITS_A_PIECE = 10
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_OTHER_WORDS = "exp min max sum lim prod arctan arcsin arccos"
# Generous widths in points at 10 pt. Any other token counts as a letter.
_WIDTHS = {
    **dict.fromkeys([*"+-=<>", r"\le", r"\ge", r"\ne", r"\sim", r"\times", r"\dots"], 12.5),
    **dict.fromkeys([r"\left", r"\right", r"\ "], 4.0),
    **dict.fromkeys([r"\operatorname", r"\mathrm", r"\mathit", r"\text", r"\,"], 1.7),
    **{"\\" + name: 6.0 * len(name) for name in (*ELEMENTARY, *_OTHER_WORDS.split())},
    **dict.fromkeys(["N", "M", "H", "w", r"\sqrt", r"\int", r"\quad"], 10.0),
    **dict.fromkeys("0123456789/", 5.0),
    **dict.fromkeys([*"()|,", r"\lfloor", r"\rfloor", r"\lvert", r"\rvert"], 4.4),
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
    if token in (r"\frac", r"\binom"):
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
        inline = f" {inline}" if inline == part else times_sign(filled[-1], inline) + inline
        if used + width(inline) <= room and not part.startswith(_OWN_LINE):
            filled[-1], used = filled[-1] + inline, used + width(inline)
        else:
            filled.append(part.strip())
            used = width(part)
    return filled


def continued(rows: list[str]) -> list[str]:
    """The lines of one formula, indented after the first."""
    return [rows[0], *(rf"\qquad {{}}{row}" for row in rows[1:])]


def pieces(layout: Layout, room: float, latex: Latex) -> list[str]:
    """The LaTeX of a formula, cut only as far as it takes for each piece to fit the room."""
    room, whole = max(room, _LEAST_ROOM), latex.write(layout)
    if width(whole) <= room:
        return [whole]
    match layout:
        case Number(digits) if digits.isdigit():
            return [digits[i : i + _DIGITS_A_PIECE] for i in range(0, len(digits), _DIGITS_A_PIECE)]
        case Chain((first, *others), signs):
            found = pieces(first, room, latex)
            for sign, part in zip(signs, others, strict=True):
                found += _between(
                    sign_latex(sign).lstrip(), pieces(part, room - _SIGN_WIDTH, latex)
                )
            return found
        case Sum(terms):
            return _summands(terms, room - _SIGN_WIDTH, latex)
        case Negation(operand):
            is_loose = isinstance(operand, Sum | Chain) or latex.write(operand)[:1] == "-"
            return _between("-", (_fenced if is_loose else pieces)(operand, room, latex))
        case Product((Negation(first), *others)):
            return pieces(Negation(Product((first, *others))), room, latex)
        case Product():
            return _factors(layout, room - _SIGN_WIDTH, latex)
        case Power(base, exponent):
            return _power(base, exponent, room, latex)
        case Iterated():
            before, after = latex.operator(layout)
            return _between(before, _fenced(layout.body, room - width(before), latex), after)
        case Call("sqrt", (radicand,)):
            return _between("", _fenced(radicand, room - 15, latex), "^{1/2}")
        case Call() if (notation := latex.notation(layout)).arguments:
            found, *later = (pieces(x, room - 40, latex) for x in notation.arguments)
            for argument in later:
                found = _between("", found, ",") + argument
            left, right = notation.fences
            return _between(rf"{notation.head}\biggl{left} ", found, rf" \biggr{right}")
    return [whole]


def _summands(terms: tuple[Layout, ...], room: float, latex: Latex) -> list[str]:
    found: list[str] = []
    for term in terms:
        parts = (_fenced if isinstance(term, Sum | Chain) else pieces)(term, room, latex)
        if found:
            parts = _between(_OWN_LINE * (len(parts) > 1) + "+ " * (parts[0][:1] != "-"), parts)
        found += parts
    return found


def _factors(whole: Product, room: float, latex: Latex) -> list[str]:
    groups: list[list[str]] = []
    for part in stacks_of(whole):
        if isinstance(part, Stack):
            groups += _unstacked(part, room, latex)
        else:
            groups.append(_factor(part, room, latex))
    return groups[0] + [piece for group in groups[1:] for piece in _between(_TIMES, group)]


def _factor(layout: Layout, room: float, latex: Latex) -> list[str]:
    if width(whole := latex.factor(layout, following=ONE)) <= room:
        return [whole]
    is_loose = isinstance(layout, Sum | Chain | Negation | Product | Iterated)
    return _fenced(layout, room, latex) if is_loose else pieces(layout, room, latex)


def _unstacked(stack: Stack, room: float, latex: Latex) -> list[list[str]]:
    """The fraction, and after it the widest factors if it does not fit with them."""
    above, below = [x for x in stack.above if x != ONE], list(stack.below)
    moved: list[list[str]] = []
    while below and width(latex.stacked(Stack(tuple(above), tuple(below)))) > room:
        widest = max(above + below, key=lambda factor: width(latex.write(factor)))
        if widest in above:
            above.remove(widest)
            moved.insert(0, _factor(widest, room, latex))
        else:
            below.remove(widest)
            moved.append(_power(widest, Negation(ONE), room, latex))
    if below:
        return [[latex.stacked(Stack(tuple(above), tuple(below)))], *moved]
    return [_factor(factor, room, latex) for factor in above] + moved


def _power(base: Layout, exponent: Layout, room: float, latex: Latex) -> list[str]:
    raised = f"^{{{latex.script(exponent)}}}"
    if width(raised) > room / 2:
        start = _between("", _fenced(base, room - 20, latex), r"\mathbin{\hat{}}")
        return start + _fenced(exponent, room, latex)
    return _between("", _fenced(base, room - width(raised), latex), raised)


def _fenced(layout: Layout, room: float, latex: Latex) -> list[str]:
    # Unlike \left and \right, these may stand on different lines.
    return _between(r"\biggl(", pieces(layout, room - 17, latex), r"\biggr)")


def _between(before: str, parts: list[str], after: str = "") -> list[str]:
    parts = [before + parts[0], *parts[1:]]
    return [*parts[:-1], parts[-1] + after]
