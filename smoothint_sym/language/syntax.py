"""The parser for formulas, constants and statements. It builds a tree and runs nothing."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.tokens import FUNCTIONS, Token, tokenize

RELATIONS = ("<", "<=", ">", ">=", "=", "!=")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Node:
    """``op`` is number, name, +, *, neg, inverse, ^ or a function; ``source`` is as typed."""

    op: str
    args: tuple["Node", ...]
    source: str
    text: str = ""  # of a number or a name

    def walk(self) -> Iterator["Node"]:
        yield self
        for argument in self.args:
            yield from argument.walk()


def parse(text: str, declared: Collection[str] = ()) -> Node:
    """One expression, after any leading ``a_n =``."""
    tokens = tokenize(text, declared)
    texts = [token.text for token in tokens]
    if texts[:1] == ["a"] and texts.count("=") == 1:
        left = "".join(texts[: texts.index("=")])
        if left.startswith(("a_n", "a_{n}", "a_(n)", "a(n)", "a[n]")):
            tokens = tokens[texts.index("=") + 1 :]
    parser = _Parser(text, tokens, ())
    tree = parser.expression()
    parser.finish()
    return tree


def parse_chain(
    text: str, sequences: Collection[str], declared: Collection[str] = ()
) -> tuple[list[Node], list[str]]:
    """The sides of a chain such as ``x < y <= z``, and the relations between them."""
    parser = _Parser(text, tokenize(text, declared), sequences)
    sides, relations = [parser.expression()], []
    while parser.peek() in RELATIONS:
        relations.append(parser.take().text)
        sides.append(parser.expression())
    parser.finish()
    return sides, relations


def _inverse(divisor: Node) -> Node:
    return Node("inverse", (divisor,), f"1/{divisor.source}")


class _Parser:
    def __init__(self, text: str, tokens: list[Token], sequences: Collection[str]) -> None:
        self.text, self.tokens, self.sequences = text, tokens, sequences
        self.position = self.depth = 0
        self.inside_bars = False

    def peek(self) -> str:
        return self.tokens[self.position].text if self.position < len(self.tokens) else ""

    def take(self) -> Token:
        if not self.peek():
            raise SmoothintError(
                f"{quoted(self.text)} ends too early" if self.tokens else "the formula is empty"
            )
        self.position += 1
        return self.tokens[self.position - 1]

    def accept(self, text: str) -> bool:
        found = self.peek() == text
        self.position += found
        return found

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise SmoothintError(f"missing '{text}' in {quoted(self.text)}")

    def finish(self) -> None:
        self.accept(",")  # punctuation copied with a displayed formula
        if self.peek():
            raise self.unexpected(self.take())

    def unexpected(self, token: Token) -> SmoothintError:
        shown = quoted(self.text[token.start : token.end])
        return SmoothintError(f"unexpected {shown} at position {token.start + 1}")

    def node(self, first: int, op: str, *args: Node, text: str = "") -> Node:
        source = self.text[self.tokens[first].start : self.tokens[self.position - 1].end]
        return Node(op, args, source, text)

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            raise SmoothintError(f"the formula is nested more than {limits.MAX_NESTING} deep")
        yield
        self.depth -= 1

    def expression(self) -> Node:
        first, parts = self.position, [self.product()]
        while self.peek() in ("+", "-"):
            start, negated = self.position, self.take().text == "-"
            part = self.product()
            parts.append(self.node(start, "neg", part) if negated else part)
        return self.node(first, "+", *parts) if len(parts) > 1 else parts[0]

    def product(self) -> Node:
        first, factors = self.position, [self.signed()]
        while True:
            if self.accept("/"):
                divisor = self.signed()
                factors.append(_inverse(divisor))
                if self.starts_factor():
                    self.signed()
                    raise self.ambiguous(first, "the denominator")
            elif self.accept("*") or self.starts_factor():
                factors.append(self.signed())
            else:
                return self.node(first, "*", *factors) if len(factors) > 1 else factors[0]

    def starts_factor(self) -> bool:
        """Whether a factor follows without a sign of multiplication, as in 2n."""
        if not self.peek():
            return False
        token = self.tokens[self.position]
        if token.kind == "number":  # "1 000" and "n2" are more likely slips than products
            before = self.tokens[self.position - 1]
            return before.kind == "symbol" or (before.kind == "name" and before.end < token.start)
        opens = token.text in (*_CLOSING, "frac") or (token.text == "|" and not self.inside_bars)
        return opens or token.kind == "name"

    def ambiguous(self, first: int, part: str) -> SmoothintError:
        shown = quoted(self.node(first, "").source)
        return SmoothintError(f"{shown} is ambiguous: put {part} in brackets, or write '*'")

    def signed(self) -> Node:
        first = self.position
        with self.nested():
            if self.accept("+"):
                return self.signed()
            if self.accept("-"):
                return self.node(first, "neg", self.signed())
            base = self.atom()
            if not self.accept("^"):
                return base
            exponent = self.signed()
        last = self.tokens[self.position - 1]
        glued = self.peek() in ("n", "N") and self.tokens[self.position].start == last.end
        if glued and last.kind != "symbol":  # 2^2n
            self.take()
            raise self.ambiguous(first, "the exponent")
        return self.node(first, "^", base, exponent)

    def atom(self) -> Node:
        first, token = self.position, self.take()
        if token.kind == "number":
            return self.node(first, "number", text=token.text)
        if token.text in FUNCTIONS or token.text in self.sequences:
            return self.call(first, token.text)
        if token.kind == "name":
            return self.node(first, "name", text=token.text)
        if token.text == "frac":
            top, bottom = self.tex_argument(), self.tex_argument()
            return self.node(first, "*", top, _inverse(bottom))
        if token.text == "|":
            return self.node(first, "abs", *self.enclosed("|", 1))
        if token.text in _CLOSING:
            (inner,) = self.enclosed(_CLOSING[token.text], 1)
            return self.node(first, inner.op, *inner.args, text=inner.text)
        raise self.unexpected(token)

    def enclosed(self, closing: str, count: int) -> list[Node]:
        outer, self.inside_bars = self.inside_bars, closing == "|"
        parts = [self.expression()]
        while len(parts) < count:
            self.expect(",")
            parts.append(self.expression())
        self.expect(closing)
        self.inside_bars = outer
        return parts

    def tex_argument(self) -> Node:
        """A group, or one character of a number as in ``\\frac12``."""
        token = self.tokens[self.position] if self.peek() else self.take()
        if token.kind == "number" and token.text.isdigit() and len(token.text) > 1:
            self.tokens[self.position] = token._replace(text=token.text[1:], start=token.start + 1)
            return Node("number", (), token.text[0], token.text[0])
        with self.nested():
            return self.atom()

    def call(self, first: int, name: str) -> Node:
        if name == "sqrt" and self.accept("["):
            (degree,) = self.enclosed("]", 1)
            return self.node(first, "^", self.tex_argument(), _inverse(degree))
        takes_subscript = name == "Li" or name in self.sequences
        arguments = [self.tex_argument()] if takes_subscript and self.accept("_") else []
        missing = FUNCTIONS.get(name, 1) - len(arguments)
        if missing and self.peek() in _CLOSING:
            arguments += self.enclosed(_CLOSING[self.take().text], missing)
        elif missing and takes_subscript:
            raise SmoothintError(f"{name} needs its argument in brackets")
        elif missing:
            arguments.append(self.bare_argument(name))
        return self.node(first, name, *arguments)

    def bare_argument(self, name: str) -> Node:
        """The argument in ``log 3``, ``√n`` or ``cos πn``."""
        first, factors = self.position, [self.signed()]
        if name in ("cos", "sin"):
            while self.peek() in ("n", "N", "pi"):
                factors.append(self.signed())
        return self.node(first, "*", *factors) if len(factors) > 1 else factors[0]
