"""From text to syntax trees: a constant, the term of a series, or a statement."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.grammar.arithmetic import RELATIONS, ArithmeticParser
from smoothint_sym.language.grammar.calls import name_or_call
from smoothint_sym.language.grammar.cursor import CLOSING
from smoothint_sym.language.grammar.limits import approach, is_order, limit, limit_of, order
from smoothint_sym.language.grammar.ranges import IndexBounds, index_range
from smoothint_sym.language.grammar.sums import summation
from smoothint_sym.language.node import INDEX_LETTERS, Node, number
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

_ASYMPTOTIC = ("~", "->")
_RELATION_CALLS = {"Eq": "=", "Ne": "!="}  # as SymPy prints them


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


class _Parser(ArithmeticParser):
    def named(self, first: int, token: Token) -> Node:
        if token.kind == "symbol" and token.text in ("sum", "prod"):
            return summation(self, first)
        if token.kind == "symbol":
            return limit(self, first)
        if is_order(self, token.text):
            return order(self, first, token.text)
        return name_or_call(self, first, token)


def parse(text: str, declared: Collection[str] = ()) -> Node:
    """One expression, after any leading ``a_n =``."""
    parser = _Parser(text, (), declared)
    _label(parser)
    tree = parser.group()
    parser.finish()
    return tree


def parse_series(
    text: str, declared: Collection[str] = (), sequences: Collection[str] = ()
) -> SeriesText:
    """A term, alone or as in ``a_k = …``, ``\\sum_{k=0}^\\infty …`` or ``…, n ≥ 2``."""
    parser = _Parser(text, sequences, declared)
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
    """A chain of relations, with any leading or closing ``for all N >= 4``.

    The relations are those in RELATIONS, or all are ``~``. ``f → c`` is read as ``limit(f) = c``.
    """
    parser = _Parser(text, sequences, declared)
    if text.count(" ~ ") == 1 and not _has_relation(parser):  # else ~ is a space in LaTeX
        parser = _Parser(text.replace(" ~ ", " ∼ "), sequences, declared)
    condition = None
    if parser.peek() == "for":
        condition = _condition(parser)
        if parser.peek() in (",", ":", ";"):
            parser.take()
    sides, relations = _chain(parser)
    approaching = _closing_approach(parser, sides, relations)
    condition = condition or _closing_condition(parser)
    parser.finish()
    names = set().union(*(side.free_names() for side in sides))
    if "a" in names.difference(declared) and any(x.op == "a" for s in sides for x in s.walk()):
        raise SmoothintError("a is the family's term here: give the number another name")
    index = condition.index if condition else approaching
    index = index or _index_among(names, ("N", "n"), declared)
    if relations == ["->"]:
        limit_side = limit_of(sides[0], index or "N", sides[0].source)
        if condition or limit_side.text in sides[1].free_names():
            raise SmoothintError(f"a limit is one number, which cannot depend on {index}")
        return StatementText([limit_side, sides[1]], ["="], None, None, None)
    if not condition:
        return StatementText(sides, relations, None, None, index)
    last = None if condition.last and condition.last.is_infinity else condition.last
    return StatementText(sides, relations, condition.first, last, index)


def _has_relation(parser: _Parser) -> bool:
    """Whether a relation stands outside all brackets."""
    depth = 0
    for token in parser.tokens:
        depth += (token.text in CLOSING) - (token.text in CLOSING.values())
        if depth == 0 and token.text in (*RELATIONS, *_ASYMPTOTIC):
            return True
    return False


def _closing_approach(parser: _Parser, sides: list[Node], relations: list[str]) -> str | None:
    """The index in a closing ``as n → ∞`` or ``(n → ∞)``, if there is one."""
    ahead = [parser.peek(k) for k in range(5)]
    if "->" not in ahead:
        return None
    parser.accept(",")
    is_bracketed = parser.accept("(")
    parser.accept("as") or parser.accept("for")
    index = approach(parser)
    if is_bracketed:
        parser.expect(")")
    has_order = any(part.op in ("O", "o") for side in sides for part in side.walk())
    if not (has_order or set(relations) & set(_ASYMPTOTIC)):
        raise SmoothintError(f"'as {index} → ∞' belongs to a statement with ~, →, O(…) or o(…)")
    return index


def _chain(parser: _Parser) -> tuple[list[Node], list[str]]:
    if parser.peek() in _RELATION_CALLS and parser.token().kind == "symbol":
        relation = _RELATION_CALLS[parser.take().text]
        sides = parser.enclosed(parser.opening("Eq needs its two sides in brackets"), 2)
        return sides, [relation] * (len(sides) - 1)
    sides, relations = [parser.expression()], []
    has_factorials = any(t.text in ("!", "factorial", "Gamma") for t in parser.tokens)
    while parser.peek() in (*RELATIONS, *_ASYMPTOTIC):
        if has_factorials and parser.token().spelling == "!=" and not parser.gap():
            raise parser.ambiguous(0, "write '! =' for a factorial, or ' != ' for unequal", 1)
        relations.append(parser.take().text)
        sides.append(parser.expression())
    if "~" in relations and set(relations) != {"~"}:
        raise SmoothintError("~ cannot be chained with other relations: state each by itself")
    if "->" in relations and len(relations) > 1:
        raise SmoothintError("→ cannot be chained: write limit(f, n, inf) as one side")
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


def _closing_condition(parser: _Parser) -> IndexBounds | None:
    has_comma = parser.accept(",") or parser.accept(";")
    if parser.peek() == "(" and parser.starts_condition():
        parser.take()
        condition = _condition(parser)
        parser.expect(")")
        return condition
    is_set_apart = "quad" in parser.gap() and parser.peek(1) in RELATIONS
    if not (has_comma or is_set_apart or parser.peek() == "for"):
        return None
    condition = _condition(parser)
    is_only_a_set = parser.peek(-1) in ("ℕ", "ℤ") and parser.peek(1) == condition.index
    return _condition(parser) if is_only_a_set and parser.accept(",") else condition


def _condition(parser: _Parser) -> IndexBounds:
    first = parser.position
    is_positive = False
    while parser.peek() in ("for", "all", "positive"):
        is_positive |= parser.take().text == "positive"
    condition = index_range(parser)
    if is_positive and condition.first is None:
        condition = replace(condition, first=number(1))
    if condition.index not in INDEX_LETTERS:  # "for all x > 0" is not about whole numbers
        raise SmoothintError(f"a range is given for the index, n or N, not for {condition.index}")
    if condition.is_equation:
        return replace(condition, last=condition.first)
    if parser.position == first + 1:  # a letter after a comma is no condition
        raise parser.unexpected(parser.tokens[first - 1])
    return condition
