"""Limits and orders of growth: ``limit(f, n, inf)`` in all its spellings, ``O(h)``, ``o(h)``."""

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.grammar.arithmetic import ArithmeticParser
from smoothint_sym.language.grammar.bare import WAVES
from smoothint_sym.language.grammar.cursor import CLOSING
from smoothint_sym.language.node import INDEX_LETTERS, Node

ORDERS = ("O", "o")
_OSCILLATING = (*WAVES, "floor", "ceiling")


def limit(parser: ArithmeticParser, first: int) -> Node:
    """The limit whose word was just taken."""
    if parser.accept("_"):
        closing = CLOSING[parser.take().text] if parser.peek() in CLOSING else None
        index = approach(parser)
        if closing:
            parser.expect(closing)
        body = parser.product()
        parser.open_indices.add(index)
    elif parser.peek() in ("(", "[") and "," in parser.bracket_contents():
        closing = CLOSING[parser.take().text]
        outer, parser.inside_bars = parser.inside_bars, False
        body = parser.group()
        parser.expect(",")
        index = approach(parser)
        _skip_direction(parser)
        parser.expect(closing)
        parser.inside_bars = outer
    else:
        body = parser.product()
        letters = sorted(body.free_names().intersection(INDEX_LETTERS) - set(parser.declared))
        if len(letters) != 1:
            raise SmoothintError("a limit needs its index, as in limit(1/n, n, inf)")
        (index,) = letters
        parser.open_indices.add(index)
    return limit_of(body, index, parser.node(first, "").source)


def limit_of(body: Node, index: str, source: str) -> Node:
    """The limit over whole numbers, unless the letter suggests real ones and that could differ."""
    waves = (part for part in body.walk() if part.op in _OSCILLATING)
    if index not in INDEX_LETTERS and any(index in wave.free_names() for wave in waves):
        raise SmoothintError(
            f"{quoted(source)} is ambiguous: a limit runs over whole numbers, so call its index n"
        )
    return Node("limit", (body,), source, index)


def approach(parser: ArithmeticParser) -> str:
    """Read ``n → ∞``, ``n = inf`` or ``n, inf``, and return the index."""
    index = parser.index_letter("limit")
    if not any(map(parser.accept, ("->", "=", ","))):
        raise SmoothintError(f"a limit needs its end, as in limit(f, {index}, inf)")
    end = parser.expression()
    if not end.is_infinity:
        raise SmoothintError(f"a limit is taken as {index} tends to inf, not {quoted(end.source)}")
    return index


def _skip_direction(parser: ArithmeticParser) -> None:
    """Skip the ``, dir='-'`` with which SymPy prints a limit at infinity."""
    if (parser.peek(), parser.peek(1)) == (",", "dir"):
        parser.position += 2


def is_order(parser: ArithmeticParser, name: str) -> bool:
    """Whether the name just taken starts ``O(h)`` or ``o(h)``. A family may have a parameter O."""
    is_free = parser.is_statement and name not in parser.declared
    return name in ORDERS and is_free and parser.peek() in CLOSING


def order(parser: ArithmeticParser, first: int, name: str) -> Node:
    """``O(h)``, or SymPy's ``O(h, (n, oo))``."""
    closing = CLOSING[parser.take().text]
    outer, parser.inside_bars = parser.inside_bars, False
    size = parser.group()
    if parser.accept(",") or parser.accept(";"):
        is_bracketed = parser.accept("(")
        approach(parser)
        if is_bracketed:
            parser.expect(")")
    parser.expect(closing)
    parser.inside_bars = outer
    return parser.node(first, name, size)
