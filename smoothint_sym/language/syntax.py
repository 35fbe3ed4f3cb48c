"""From text to syntax trees: a constant, the term of a series, or a statement."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.grammar.arithmetic import INDEX_LETTERS, RELATIONS, Arithmetic
from smoothint_sym.language.grammar.calls import name_or_call
from smoothint_sym.language.grammar.cursor import CLOSING
from smoothint_sym.language.grammar.ranges import Range, index_range
from smoothint_sym.language.grammar.sums import summation
from smoothint_sym.language.node import Node
from smoothint_sym.language.tokens import Token

__all__ = [
    "RELATIONS",
    "Node",
    "SeriesText",
    "StatementText",
    "parse",
    "parse_series",
    "parse_statement",
]


class SeriesText(NamedTuple):
    """The term of a series, the letter that it runs over, and its first index if one is given."""

    term: Node
    index: str | None  # type: ignore[assignment]
    first: Node | None


class StatementText(NamedTuple):
    """A chain such as ``x < y <= z``, with the inclusive bounds on its index if any are given."""

    sides: list[Node]
    relations: list[str]
    first: Node | None
    last: Node | None
    index: str | None  # type: ignore[assignment]


class _Parser(Arithmetic):
    def named(self, first: int, token: Token) -> Node:
        if token.kind == "symbol" and token.text in ("sum", "prod"):
            return summation(self, first)
        return name_or_call(self, first, token)


def parse(text: str, declared: Collection[str] = ()) -> Node:
    """One expression, after any leading ``a_n =``."""
    parser = _Parser(text, (), declared)
    _label(parser)
    tree = parser.group()
    parser.finish()
    return tree


def parse_series(text: str, declared: Collection[str] = ()) -> SeriesText:
    """A term, alone or as in ``a_k = …``, ``\\sum_{k=0}^\\infty …`` or ``…, n ≥ 2``."""
    parser = _Parser(text, (), declared)
    letter, index = _label(parser)
    names_sum = letter == "S" or (letter in ("s", "H") and parser.peek() == "sum") or index is None
    has_sign, index = _sign_without_limits(parser, None if names_sum else index)
    term, first = parser.product() if has_sign else parser.group(), None
    if has_sign and parser.peek() in ("+", "-"):
        raise parser.ambiguous(0, "put the terms of the sum in brackets", 2)
    condition = _closing_condition(parser)
    parser.finish()
    if names_sum and not has_sign:
        if whole := _whole_series(term, declared):
            term, index, first = whole
        elif letter == "S":
            raise SmoothintError(f"{quoted(text)} gives a sum: a family is given by its term")
    if condition:
        if condition.last or first or index not in (None, condition.index):
            raise SmoothintError(f"the range in {quoted(text)} may only give the first index")
        index, first = condition.index, condition.first
    if index not in (None, "n") and "n" in term.free_names() and "n" not in declared:
        raise SmoothintError(f"{quoted(text)} runs over {index}, so its term cannot depend on n")
    index = index or _index_among(term.free_names(), ("n",), declared)
    if index is None and any(node.op == "sum" for node in term.walk()):
        raise SmoothintError(f"{quoted(text)} is not one series: give a single sum, or its term")
    return SeriesText(term, index, first)


def parse_statement(
    text: str, sequences: Collection[str], declared: Collection[str] = ()
) -> StatementText:
    """A chain of relations, with any leading or closing ``for all N >= 4``."""
    parser = _Parser(text, sequences, declared)
    condition = None
    if parser.peek() == "for":
        condition = _condition(parser)
        if parser.peek() in (",", ":", ";"):
            parser.take()
    sides, relations = _chain(parser)
    condition = condition or _closing_condition(parser)
    parser.finish()
    if condition:
        last = None if condition.last and condition.last.text == "inf" else condition.last
        return StatementText(sides, relations, condition.first, last, condition.index)
    names = set().union(*(side.free_names() for side in sides))
    return StatementText(sides, relations, None, None, _index_among(names, ("N", "n"), declared))


def _chain(parser: _Parser) -> tuple[list[Node], list[str]]:
    sides, relations = [parser.expression()], []
    has_factorials = any(t.text in ("!", "factorial", "Gamma") for t in parser.tokens)
    while parser.peek() in RELATIONS:
        if has_factorials and parser.token().spelling == "!=" and not parser.gap():
            raise parser.ambiguous(0, "write '! =' for a factorial, or ' != ' for unequal", 1)
        relations.append(parser.take().text)
        sides.append(parser.expression())
    return sides, relations


def _index_among(names: set[str], usual: tuple[str, ...], declared: Collection[str]) -> str | None:
    others = sorted(names.intersection("kjmi").difference(declared))
    found = [letter for letter in usual if letter in names] or others * (len(others) == 1)
    return found[0] if found else None


def _label(parser: _Parser) -> tuple[str | None, str | None]:
    """Skip a leading ``a_k =``, ``a(n) =``, ``a_n(α, β) =`` or ``S =``; its letter and index."""
    texts = [token.text for token in parser.tokens]
    if "=" not in texts or parser.token().kind != "name":
        return None, None
    end = texts.index("=")
    names = [token.text for token in parser.tokens[1:end] if token.kind == "name"]
    marks = {*CLOSING, *CLOSING.values(), "_", ",", ";"}
    is_label = all(t.kind == "name" or t.text in marks for t in parser.tokens[:end])
    if not is_label or (names and texts[1] not in ("_", "(", "[")):
        return None, None
    if not names and texts[0] != "S":
        return None, None
    if texts[1] != "_":  # in f(x, n) and f(x), x is a parameter
        names = [letter for letter in INDEX_LETTERS if letter in names]
    parser.position = end + 1
    return texts[0], names[0] if names else None


def _sign_without_limits(parser: _Parser, index: str | None) -> tuple[bool, str | None]:
    """Skip a leading ``\\sum`` or ``\\sum_n``, which says no more than the term does."""
    if parser.peek() != "sum" or index is not None:
        return False, index
    for marks in (["_", "n"], ["_", "{", "n", "}"]):
        ahead = [parser.token(k + 1) for k in range(len(marks))]
        if ["n" if token.text in INDEX_LETTERS else token.text for token in ahead] == marks:
            parser.position += len(marks) + 1
            return True, ahead[marks.index("n")].text
    parser.take()
    inside = parser.bracket_contents() if parser.peek() in CLOSING else []
    if parser.peek() in ("_", "^") or {",", "for", "["} & set(inside):
        parser.position -= 1
        return False, None
    return True, None


def _whole_series(tree: Node, declared: Collection[str]) -> SeriesText | None:
    """The series, if the tree is a sum or a constant multiple of one."""
    if tree.op == "sum":
        body, first, last = tree.args
        if last.op != "name" or last.text in declared or len(last.text.replace("inf", "")) > 1:
            raise SmoothintError(
                f"a family has no last term: end the sum at infinity, not {quoted(last.source)}"
            )
        if last.text in body.free_names():
            raise SmoothintError(f"the terms of a family cannot depend on the limit {last.text}")
        return SeriesText(body, tree.text, first)
    places = [k for k, part in enumerate(tree.args) if any(x.op == "sum" for x in part.walk())]
    if tree.op not in ("*", "neg") or len(places) != 1:
        return None
    (place,) = places
    outside = {name for k, part in enumerate(tree.args) if k != place for name in part.free_names()}
    inner = None if outside & set(INDEX_LETTERS) else _whole_series(tree.args[place], declared)
    if inner is None or inner.index in outside:
        return None
    factors = (*tree.args[:place], inner.term, *tree.args[place + 1 :])
    return inner._replace(term=Node(tree.op, factors, tree.source))


def _closing_condition(parser: _Parser) -> Range | None:
    has_comma = parser.accept(",") or parser.accept(";")
    if parser.peek() == "(" and parser.starts_condition():
        parser.take()
        condition = _condition(parser)
        parser.expect(")")
        return condition
    is_set_apart = "quad" in parser.gap() and parser.peek(1) in RELATIONS
    return _condition(parser) if has_comma or is_set_apart or parser.peek() == "for" else None


def _condition(parser: _Parser) -> Range:
    first = parser.position
    while parser.peek() in ("for", "all"):
        parser.take()
    condition = index_range(parser)
    if condition.index not in INDEX_LETTERS:  # "for all x > 0" is not about whole numbers
        raise SmoothintError(f"a range is given for the index, n or N, not for {condition.index}")
    if condition.is_equation:
        return replace(condition, last=condition.first)
    if parser.position == first + 1:  # a letter after a comma is no condition
        raise parser.unexpected(parser.tokens[first - 1])
    return condition
