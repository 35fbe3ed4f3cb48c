"""A position in a list of tokens, and the errors that point at it."""

from collections.abc import Iterator
from contextlib import contextmanager

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.node import Node
from smoothint_sym.language.tokens import Token

CLOSING = {"(": ")", "[": "]", "{": "}"}
NO_GENERAL_TERM = "dots are filled in only before a general last term, as in 1 + 1/2 + … + 1/n"


class Cursor:
    """Steps through the tokens of a text."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.tokens = text, tokens
        self.position = self.depth = 0
        self._end = Token("symbol", "", len(text), len(text))

    def token(self, ahead: int = 0) -> Token:
        """The next token, or one near it; an empty symbol beyond either end."""
        place = self.position + ahead
        return self.tokens[place] if 0 <= place < len(self.tokens) else self._end

    def peek(self, ahead: int = 0) -> str:
        place = self.position + ahead
        return self.tokens[place].text if 0 <= place < len(self.tokens) else ""

    def gap(self) -> str:
        """The spacing before the next token."""
        return self.text[self.token(-1).end : self.token().start]

    def take(self) -> Token:
        if not self.peek():
            raise SmoothintError(
                f"{quoted(self.text)} ends too early" if self.tokens else "the formula is empty"
            )
        self.position += 1
        return self.token(-1)

    def accept(self, text: str) -> bool:
        found = self.peek() == text
        self.position += found
        return found

    def expect(self, text: str) -> None:
        if self.accept(text):
            return
        if any(token.text == text for token in self.tokens[self.position :]):
            raise self.unexpected(self.token())
        shown = "|" if text == "|)" else text
        raise SmoothintError(f"missing '{shown}' in {quoted(self.text)}")

    def opening(self, complaint: str) -> str:
        """Take an opening bracket, and return the one that will close it."""
        if self.peek() not in CLOSING:
            raise SmoothintError(complaint)
        return CLOSING[self.take().text]

    def finish(self) -> None:
        if self.peek():
            raise self.unexpected(self.take())

    def bracket_contents(self) -> list[str]:
        """The tokens directly inside the bracket that opens next, without those nested deeper."""
        depth, inside = 0, []
        for token in self.tokens[self.position :]:
            depth -= token.text in CLOSING.values()
            if depth == 1:
                inside.append(token.text)
            depth += token.text in CLOSING
            if depth <= 0:
                break
        return inside

    def node(self, first: int, op: str, *args: Node, text: str = "") -> Node:
        """A node whose source runs from the token ``first`` to the last one taken."""
        return Node(op, args, self.text[self.tokens[first].start : self.token(-1).end], text)

    def unexpected(self, token: Token) -> SmoothintError:
        if token.text == "...":
            return SmoothintError(NO_GENERAL_TERM)
        shown = quoted(self.text[token.start : token.end])
        return SmoothintError(f"unexpected {shown} at position {token.start + 1}")

    def ambiguous(self, first: int, advice: str, ahead: int = 0) -> SmoothintError:
        """The error for the text from the token ``first`` to ``ahead`` tokens beyond here."""
        shown = self.text[self.tokens[first].start : self.token(ahead - 1).end]
        return SmoothintError(f"{quoted(shown)} is ambiguous: {advice}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            raise SmoothintError(f"the formula is nested more than {limits.MAX_NESTING} deep")
        yield
        self.depth -= 1
