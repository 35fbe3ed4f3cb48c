"""Sums, products, powers, factorials and brackets, with a mathematician's precedence."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import replace
from functools import partial

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.grammar.abbreviations import in_radians
from smoothint_sym.language.grammar.cursor import CLOSING, Cursor
from smoothint_sym.language.grammar.dots import filled_in
from smoothint_sym.language.node import BINDERS, INDEX_LETTERS, Node, inverse
from smoothint_sym.language.tokens import Token, tokenize

RELATIONS = ("<", "<=", ">", ">=", "=", "!=")

_FENCES = {"|": ("|", "abs"), "(|": ("|)", "abs"), "⌊": ("⌋", "floor"), "⌈": ("⌉", "ceiling")}
_OPENERS = {*CLOSING, *_FENCES, "frac", "binom", *BINDERS}
_BREAK = re.compile(r"\\\\|quad|[$&]")  # layout that sets two formulas apart


class ArithmeticParser(Cursor, ABC):
    """Reads operators and brackets, and leaves names and calls to a subclass."""

    def __init__(self, text: str, sequences: Collection[str], declared: Collection[str]) -> None:
        super().__init__(text, tokenize(text, declared))
        self.sequences, self.declared = sequences, declared
        self.is_statement = "S" in sequences
        self.inside_bars = False
        self.open_indices: set[str] = set()  # of the sums in this expression that no bracket ends

    @abstractmethod
    def named(self, first: int, token: Token) -> Node:
        """What starts with a word: a name, a call or a sum."""

    def index_letter(self, of: str) -> str:
        """Take the index of a sum or a limit."""
        token = self.take()
        if token.kind != "name" or len(token.text) > 1 or token.text == "e":
            raise SmoothintError(f"the index of a {of} is a letter, not {quoted(token.spelling)}")
        return token.text

    def group(self) -> Node:
        """An expression, or two of them around ``\\over`` or ``\\choose``."""
        first, top = self.position, self.expression()
        if self.accept("over"):
            return self.node(first, "*", top, inverse(self.expression()))
        if self.accept("choose"):
            return self.node(first, "binomial", top, self.expression())
        return top

    def expression(self) -> Node:
        outer, self.open_indices = self.open_indices, set()
        first, parts = self.position, [self.product()]
        while self.peek() in ("+", "-"):
            if self.peek(1) != "...":
                parts.append(self._signed_term(first))
                continue
            self.position += 2
            if self.peek() not in ("+", "-"):
                raise self.unexpected(self.token(-1))
            general = self._signed_term(first)
            # A family's closing full stop has been taken off, which leaves two dots.
            is_endless = self.peek() in ("+", "-") and self.peek(1) in ("...", "..")
            self.position += 2 * is_endless
            if is_endless and self.peek() in ("+", "-"):
                raise self.unexpected(self.token(-1))
            parts = [self._filled_in(first, "sum", parts, general, is_endless)]
        self.open_indices = outer
        return self.node(first, "+", *parts) if len(parts) > 1 else parts[0]

    def _signed_term(self, first: int) -> Node:
        start, is_negated = self.position, self.take().text == "-"
        indices, term = set(self.open_indices), self.product()
        if indices & term.free_names():
            raise self.ambiguous(first, "put the terms of the sum or limit in brackets")
        return self.node(start, "neg", term) if is_negated else term

    def _filled_in(
        self, first: int, op: str, leading: list[Node], general: Node, is_endless: bool
    ) -> Node:
        found = filled_in(op, leading, general, is_endless, self.declared)
        return replace(found, source=self.node(first, op).source)

    def product(self) -> Node:
        first, factors = self.position, self.factors()
        return self.node(first, "*", *factors) if len(factors) > 1 else factors[0]

    def factors(self) -> list[Node]:
        first, factors = self.position, [self.signed()]
        while True:
            if self._accept_dots(factors):
                factors = [self._dotted_product(first, factors)]
            elif self.accept("/"):
                factors.append(inverse(self.signed()))
                if self.starts_factor():
                    self.signed()
                    raise self.ambiguous(first, "put the denominator in brackets, or write '*'")
            elif self.accept("*"):
                factors.append(self.signed())
            elif self.starts_factor():
                factors.append(self.juxtaposed(first, factors))
            else:
                return factors

    def _accept_dots(self, factors: list[Node]) -> bool:
        """Take the dots in a product. Low dots alone may also be a range, as in 2n...3n."""
        if (self.peek(), self.peek(1)) == ("*", "..."):
            self.position += 2
            return True
        is_centred = self.token().spelling in (r"\cdots", r"\dotsm", "⋯")
        is_between = self.peek(-1) in (")", "}") and self.peek(1) in ("(", "frac")
        return (is_centred or (is_between and len(factors) > 1)) and self.accept("...")

    def _dotted_product(self, first: int, factors: list[Node]) -> Node:
        """The product whose dots were just taken. A divisor belongs to the factor before it."""
        self.accept("*")
        if self.token().kind == "symbol" and self.peek() not in _OPENERS:
            raise self.unexpected(self.token(-1)._replace(text="..."))
        factors = [*factors, self.signed()]
        while self.accept("/"):
            factors.append(inverse(self.signed()))
        terms: list[Node] = []
        for factor in factors:
            is_divisor = factor.op == "inverse" and bool(terms)
            terms.append(self.node(first, "*", terms.pop(), factor) if is_divisor else factor)
        return self._filled_in(first, "prod", terms[:-1], terms[-1], self._accept_dots(terms))

    def starts_factor(self) -> bool:
        """Whether a factor follows without a sign of multiplication, as in 2n."""
        token, before = self.token(), self.token(-1)
        if _BREAK.search(self.gap()):
            return False
        if token.kind == "number":  # "1 000" and "n2" are more likely slips than products
            if before.kind == "number" or token.text.startswith("."):
                return False
            return before.kind == "symbol" or bool(self.gap()) or self.peek(1) == "^"
        if token.text == "|":
            return not self.inside_bars
        if token.text == "(" and self.starts_condition():
            return False
        return token.text in _OPENERS or token.kind != "symbol"

    def starts_condition(self) -> bool:
        """Whether the next bracket is one like ``(n ≥ 2)``."""
        return any(text in (*RELATIONS, "for", "->") for text in self.bracket_contents())

    def juxtaposed(self, first: int, before: list[Node]) -> Node:
        opening, last, factor = self.token(), before[-1], self.signed()
        if opening.text == "|" and last.op != "abs" and any(f.source[0] == "|" for f in before):
            raise self.ambiguous(first, "write abs(...) for the bars")
        is_fraction = opening.text == "frac" or opening.start + 1 == self.token(-1).end
        parts = [part for part in factor.walk() if not part.args]
        whole = last.args[0] if last.op == "neg" else last
        is_numeric = factor.op == "*" and len(parts) == 2 and all(p.is_digits for p in parts)
        if is_fraction and is_numeric and whole.op == "number" and last.source[-1].isdigit():
            raise self.ambiguous(first, "write '+' for a mixed number, or '*' for a product")
        return factor

    def signed(self) -> Node:
        first = self.position
        with self.nested():
            if self.accept("+"):
                return self.signed()
            if self.accept("-"):
                return self.node(first, "neg", self.signed())
            base = self.factorial()
            if self.accept("°"):
                if self.tokens[first].kind == "function":  # \sin(2k)^\circ
                    raise self.ambiguous(first, "put the degree sign inside the brackets")
                base = in_radians(base, partial(self.node, first))
            return self.power(first, base) if self.accept("^") else base

    def power(self, first: int, base: Node) -> Node:
        start = self.position
        is_rising = self.tokens[first].text == "{" and self.peek() == "{"
        is_rising = is_rising and self.bracket_contents() == ["(", ")"]
        exponent = self.signed()
        if is_rising and exponent.source.startswith(r"{\left("):
            raise self.ambiguous(first, "write rising(x, n), or the power without its brackets")
        last, following = self.token(-1), self.token()
        advice = "put the exponent in brackets, or write '*'"
        if last.text == "!":
            raise self.ambiguous(first, "put the factorial or the power in brackets")
        if last.kind != "symbol" and not self.gap():
            if following.text in INDEX_LETTERS or (following.text, base.text) == ("pi", "e"):
                raise self.ambiguous(first, advice, 1)  # 2^2n
            is_one = self.position == start + 1 and last.text == "1"
            if is_one and following.text == "/" and self.token(1).kind == "number":
                raise self.ambiguous(first, advice, 2)  # n^1/2
        return self.node(first, "^", base, exponent)

    def factorial(self) -> Node:
        first, operand = self.position, self.atom()
        if self.peek() == "_" and self.tokens[first].text == "(":
            self.take()
            operand = self.node(first, "rising", operand, self.script())
        if not self.accept("!"):
            return operand
        is_double = not self.gap() and self.accept("!")
        return self.node(first, "factorial2" if is_double else "factorial", operand)

    def atom(self) -> Node:
        first, token = self.position, self.take()
        if token.kind == "number":
            if self.peek(-2) == "," and re.fullmatch("0[0-9][0-9]", token.text):
                raise self.ambiguous(max(first - 2, 0), "write the number without commas")
            return self.node(first, "number", text=token.text)
        if token.kind != "symbol" or token.text in BINDERS:
            return self.named(first, token)
        if token.text == "frac":
            return self.node(first, "*", self.tex_argument(), inverse(self.tex_argument()))
        if token.text == "binom":
            return self.node(first, "binomial", self.tex_argument(), self.tex_argument())
        if token.text in _FENCES:
            closing, op = _FENCES[token.text]
            return self.node(first, op, *self.enclosed(closing))
        if token.text in CLOSING:
            is_quotient = self.peek() in INDEX_LETTERS and self.peek(1) == "/"
            is_alone = self.token(2).kind == "number" and self.peek(3) == CLOSING[token.text]
            if is_quotient and is_alone and self.text[token.start] in "[\\":  # [n/2] or \{n/2\}
                raise self.ambiguous(first, "write floor(...), or round brackets", 4)
            (inner,) = self.enclosed(CLOSING[token.text])
            return self.node(first, inner.op, *inner.args, text=inner.text)
        raise self.unexpected(token)

    def enclosed(self, closing: str, most: int = 1) -> list[Node]:
        """Up to ``most`` expressions between commas, and the bracket that ends them."""
        outer, self.inside_bars = self.inside_bars, closing == "|"
        parts = [self.group()]
        while len(parts) < most and self.accept(","):
            parts.append(self.group())
        self.expect(closing)
        self.inside_bars = outer
        return parts

    def tex_argument(self) -> Node:
        """A group, or one character of a number as in ``\\frac12``."""
        token = self.token()
        if token.kind == "number" and token.text.isdigit() and len(token.text) > 1:
            self.tokens[self.position] = token._replace(text=token.text[1:], start=token.start + 1)
            return Node("number", (), token.text[0], token.text[0])
        with self.nested():
            return self.atom()

    def script(self, *, operand_follows: bool = False) -> Node:
        """What stands after ``_`` or ``^``. A number is taken whole, so S_10 is S(10)."""
        first, token = max(self.position - 2, 0), self.token()
        if token.kind == "name":  # never a call: the bracket in a_n(n+1) is a factor
            return self.node(self.position, "name", text=self.take().text)
        with self.nested():
            script = self.atom()
        is_glued = token.kind == "number" and self.token().kind == "name" and not self.gap()
        if is_glued and not operand_follows:
            raise self.ambiguous(first, "put the index in braces, or write '*'", 1)
        return script
