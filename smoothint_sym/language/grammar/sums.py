"""Sums and products written out: with a sign, or as Mathematica, SymPy, PARI or Python do."""

from dataclasses import replace

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.grammar.arithmetic import ArithmeticParser
from smoothint_sym.language.grammar.cursor import CLOSING
from smoothint_sym.language.grammar.ranges import IndexBounds, index_range
from smoothint_sym.language.node import (
    INFINITY,
    Node,
    named,
    negative,
    number,
    shifted,
)

_ENDLESS = ("suminf", "sumalt", "sumpos", "sumnum", "prodinf")  # PARI's, which take no last index
_OPENING = str.maketrans(")]}", "([{")


def summation(parser: ArithmeticParser, first: int) -> Node:
    """The sum or product whose sign or word was just taken."""
    is_product = parser.token(-1).text == "prod"
    word = parser.token(-1).spelling
    if parser.peek() in ("(", "[") and word.isascii() and word.isalpha():
        body, spans = _called(parser, word)
    else:
        body, span = _signed(parser, first, is_product)
        spans = [span]
    for span in spans:
        body = _over(parser, first, is_product, body, span)
    return body


def _over(
    parser: ArithmeticParser, first: int, is_product: bool, body: Node, span: IndexBounds
) -> Node:
    if span.first is None or span.last is None:
        raise _without_limits(parser, first)
    if span.index in span.first.free_names() | span.last.free_names():
        raise parser.ambiguous(first, f"{span.index} is both the index and a limit")
    op, index = "prod" if is_product else "sum", span.index
    if not span.first.is_minus_infinity:
        return parser.node(first, op, body, span.first, span.last, text=index)
    # No reader meets a lower limit of -∞: the terms are taken from the other end, at -k.
    mirrored = body.substituted(index, negative(named(index)))
    if not span.last.is_infinity:
        return parser.node(first, op, mirrored, negative(span.last), INFINITY, text=index)
    upper = parser.node(first, op, body, number(0), INFINITY, text=index)
    lower = parser.node(first, op, mirrored, number(1), INFINITY, text=index)
    return parser.node(first, "*" if is_product else "+", upper, lower)


def _without_limits(parser: ArithmeticParser, first: int) -> SmoothintError:
    shown = quoted(parser.node(first, "").source)
    return SmoothintError(f"{shown} needs both limits, as in sum(1/k, k=1..N)")


def _signed(parser: ArithmeticParser, first: int, is_product: bool) -> tuple[Node, IndexBounds]:
    upper = _upper_limit(parser, first)
    if not (parser.accept("_") and parser.peek() in CLOSING):
        raise _without_limits(parser, first)
    closing = CLOSING[parser.take().text]
    span = index_range(parser)
    parser.expect(closing)
    upper = upper or _upper_limit(parser, first)
    if upper and span.last:
        raise parser.ambiguous(first, "it has two upper limits")
    last = upper or span.last or (None if span.is_equation else INFINITY)
    start, factors = parser.position, parser.factors()
    if is_product and len(factors) > 1 and _may_stand_outside(factors[-1], span.index):
        raise parser.ambiguous(first, "put the product, or its factors, in brackets")
    parser.open_indices.add(span.index)
    body = parser.node(start, "*", *factors) if len(factors) > 1 else factors[0]
    return body, replace(span, last=last)


def _may_stand_outside(factor: Node, index: str) -> bool:
    """Whether a last factor may be meant once, and not for each index. In k/2 the 2 is inside."""
    is_short_divisor = factor.op == "inverse" and not factor.args[0].args
    return index not in factor.free_names() and not is_short_divisor


def _upper_limit(parser: ArithmeticParser, first: int) -> Node | None:
    if not parser.accept("^"):
        return None
    is_bare, limit = parser.peek() not in CLOSING, parser.script()
    if is_bare and parser.peek() in ("+", "-") and not parser.gap():  # ^n-1
        raise parser.ambiguous(first, "put the upper limit in braces", 2)
    return limit


def _called(parser: ArithmeticParser, word: str) -> tuple[Node, list[IndexBounds]]:
    """The term, and the range of each index from the innermost on."""
    closings = [CLOSING[parser.take().text]]
    if parser.peek() == "[" and "for" in parser.bracket_contents():
        closings.append(CLOSING[parser.take().text])
    outer, parser.inside_bars = parser.inside_bars, False
    if parser.peek(1) == "=":  # sum(k=1, n, f)
        index = parser.index_letter("sum")
        parser.take()
        spans = [
            IndexBounds(
                index, parser.expression(), INFINITY if word in _ENDLESS else _after_comma(parser)
            )
        ]
        body = _after_comma(parser)
    else:
        body = parser.expression()
        spans = [_python_range(parser) if parser.accept("for") else _limits(parser)]
        while parser.peek() == "," and parser.peek(1) == parser.token(-1).text.translate(_OPENING):
            is_mathematica = (
                parser.peek(1) == "{"
            )  # it names the outer index first, SymPy the inner
            spans.insert(0 if is_mathematica else len(spans), _limits(parser))
    for closing in reversed(closings):
        parser.expect(closing)
    parser.inside_bars = outer
    return body, spans


def _limits(parser: ArithmeticParser) -> IndexBounds:
    """``, (k, 1, n)``, ``, {k, 1, n}``, ``, {k, n}``, ``, k, 1, n`` or ``, k=1..n``."""
    if not parser.accept(","):
        return IndexBounds("")
    if parser.peek(1) == "=":
        return index_range(parser)
    closing = CLOSING[parser.take().text] if parser.peek() in CLOSING else ""
    index, first = parser.index_letter("sum"), _after_comma(parser)
    if closing == "}" and parser.accept("}"):
        return IndexBounds(index, number(1), first)
    last = _after_comma(parser)
    _refuse_step(parser)
    if closing:
        parser.expect(closing)
    return IndexBounds(index, first, last)


def _python_range(parser: ArithmeticParser) -> IndexBounds:
    index = parser.index_letter("sum")
    for text in ("in", "range", "("):
        parser.expect(text)
    first, stop = number(0), parser.expression()
    if parser.peek() == ",":
        first, stop = stop, _after_comma(parser)
    _refuse_step(parser)
    parser.expect(")")
    return IndexBounds(index, first, shifted(stop, -1))


def _refuse_step(parser: ArithmeticParser) -> None:
    if parser.peek() == ",":
        raise SmoothintError("a sum takes a first and a last index, and no step")


def _after_comma(parser: ArithmeticParser) -> Node:
    parser.expect(",")
    return parser.expression()
