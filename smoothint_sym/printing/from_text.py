"""The layout of mathematics that a sentence holds as text, such as ``|a_n| ≤ C·ρ^(n+1)``.

Any text has a layout. What does not read as a formula is kept as a row of words and signs.
"""

from smoothint_sym.printing.brackets import (
    RELATIONS,
    SEPARATORS,
    Group,
    Item,
    is_operator,
    nested,
    split,
)
from smoothint_sym.printing.layout import (
    Bracketed,
    Call,
    Chain,
    Constant,
    Divisor,
    Iterated,
    Layout,
    Name,
    Negation,
    Number,
    Power,
    Row,
    Subscript,
    Token,
    product,
    total,
)
from smoothint_sym.printing.names import TYPED_CONSTANTS
from smoothint_sym.printing.symbols import GREEK, greek_name

_FENCED = {"|": "abs", "⌊": "floor", "⌈": "ceiling"}
_CONSTANTS = {"oo": "inf", "∞": "inf", "π": "pi"} | {name: name for name in TYPED_CONSTANTS}
_ITERATED = {"sum": "sum", "Sum": "sum", "prod": "prod", "Product": "prod", "Integral": "integral"}
_MAX_SCRIPTS = 4  # on one operand; further ones start a new operand


def text_layout(text: str) -> Layout:
    return _chain(nested(text))


def _chain(items: list[Item]) -> Layout:
    for level in (SEPARATORS, RELATIONS):
        parts: list[list[Item]] = [[]]
        signs = []
        for item in items:
            if isinstance(item, str) and item in level:
                signs.append(item)
                parts.append([])
            else:
                parts[-1].append(item)
        if signs:
            return Chain(tuple(map(_chain, parts)), tuple(signs))
    return _sum(items)


def _sum(items: list[Item]) -> Layout:
    terms: list[list[Item]] = [[]]
    for item in items:
        if item in ("+", "-", "−") and terms[-1] and not is_operator(terms[-1][-1]):
            terms.append([] if item == "+" else [item])
        else:
            terms[-1].append(item)
    return total([_signed(term) for term in terms])


def _signed(items: list[Item]) -> Layout:
    return Negation(_product(items[1:])) if items[:1] in (["-"], ["−"]) else _product(items)


def _product(items: list[Item]) -> Layout:
    operands: list[list[Layout]] = [[]]
    signs = ["·"]
    rest = list(items)
    while rest:
        if rest[0] in ("·", "*", "/"):
            signs.append(str(rest.pop(0)).replace("*", "·"))
            operands.append([])
        else:
            operands[-1].append(_scripted(rest))
    pairs = list(zip(signs, operands, strict=True))
    if all(len(parts) == 1 or (parts and sign != "/") for sign, parts in pairs):
        factors = [(sign, _side_by_side(parts)) for sign, parts in pairs]
        return product([Divisor(part) if sign == "/" else part for sign, part in factors])
    # The extent of the divisor in 1/2n is unclear, so the slash stays as it is.
    return Row(tuple(part for sign, parts in pairs for part in (Token(sign), *parts))[1:])


def _side_by_side(parts: list[Layout]) -> Layout:
    return _ungrouped(parts[0]) if len(parts) == 1 else Row(tuple(parts))


def _ungrouped(part: Layout) -> Layout:
    """The part without round brackets that only give precedence."""
    if not isinstance(part, Bracketed) or part.opening != "(":
        return part
    return part if isinstance(part.inner, Chain | Row) else part.inner


def _scripted(items: list[Item]) -> Layout:
    """Take an operand off the list, with its exponent, subscript and factorial signs."""
    part = Row(()) if items[0] in ("^", "_") else _operand(items)
    for _ in range(_MAX_SCRIPTS):
        if items[:2] == ["!", "!"]:
            del items[:2]
            part = Call("factorial2", (_ungrouped(part),))
        elif items and items[0] in ("^", "_", "!"):
            mark = items.pop(0)
            if mark == "!":
                part = Call("factorial", (_ungrouped(part),))
            elif mark == "^":
                part = Power(_ungrouped(part), _script(items))
            else:
                part = Subscript(part, _script(items))
    return part


def _script(items: list[Item]) -> Layout:
    """Take the next operand off the list: a signed token, a call, or what brackets hold."""
    if items and isinstance(group := items[0], Group) and group.opening in "({":
        del items[0]
        return _chain(group.items)
    length = 2 if items[:1] in (["-"], ["−"]) else 1
    last = items[length - 1] if len(items) >= length else ""
    if isinstance(last, str) and last[:1].isalpha() and (len(last) > 1 or last in "aSI"):
        length += _is_bracket(items[length : length + 1])
    operand = items[:length]
    del items[:length]
    return _signed(operand)


def _is_bracket(items: list[Item]) -> bool:
    return bool(items) and isinstance(items[0], Group) and items[0].opening == "("


def _operand(items: list[Item]) -> Layout:
    item = items.pop(0)
    if isinstance(item, Group):
        inner = _chain(item.items)
        if item.opening in _FENCED:
            return Call(_FENCED[item.opening], (inner,))
        return Bracketed(item.opening, inner, item.closing)
    if item == "√":
        return Call("sqrt", (_script(items),))
    if item in _CONSTANTS:
        return Constant(_CONSTANTS[item])
    if item[0].isalpha() and _is_bracket(items):
        group = items.pop(0)
        assert isinstance(group, Group)
        return _call(item, split(group.items, ","))
    if item[0].isascii() and item[0].isdigit():
        return Number(item)
    name = greek_name(item) or item
    is_letter = name.isascii() and name[0].isalpha() and not name[1:].strip("0123456789")
    return Name(name) if is_letter or name in GREEK else Token(item)


def _call(name: str, arguments: list[list[Item]]) -> Layout:
    parts = tuple(map(_chain, arguments))
    match parts:
        case (body, Chain((index, first, last), ("=", ".."))) if name in _ITERATED:
            return Iterated(_ITERATED[name], body, index, first, last)
        case (body, Bracketed("(", Chain((index, first, last), _), _)) if name in _ITERATED:
            return Iterated(_ITERATED[name], body, index, first, last)
        case (body, index, point) | (body, Chain((index, point), ("->" | "→",))) if name in (
            "limit",
            "lim",
        ):
            return Iterated("limit", body, index, None, point)
    return Call(name, parts)
