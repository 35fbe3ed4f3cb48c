"""Functions and sequences with their arguments: ``log(n)``, ``\\log_2 n``, ``H_n^{(2)}``."""

from functools import partial

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.functions import FUNCTIONS, MANY
from smoothint_sym.language.grammar.abbreviations import (
    golden_ratio,
    hypergeometric_sum,
    written_out,
)
from smoothint_sym.language.grammar.arithmetic import ArithmeticParser
from smoothint_sym.language.grammar.bare import WAVES, bare_argument
from smoothint_sym.language.grammar.cursor import CLOSING
from smoothint_sym.language.node import INDEX_LETTERS, INFINITY, Node, inverse, number
from smoothint_sym.language.spellings import ABBREVIATIONS
from smoothint_sym.language.tokens import Token

_HYPERBOLIC = ("cosh", "sinh", "tanh", "coth", "sech", "csch")
_INVERSES = ("atan", "asin", "acos", "acot", "asinh", "acosh", "atanh", "acoth")
_ELEMENTARY = {"exp", "log", *WAVES, *_HYPERBOLIC, *_INVERSES}
_BY_COUNT = {("polygamma", 1): "digamma", ("Gamma", 2): "uppergamma"}  # one name, two functions
_SUBSCRIPTED = {"F": "fibonacci", "L": "lucas", "B": "bernoulli", "gamma": "stieltjes"}
_NEVER_FUNCTIONS = ("n", "N", "e", "pi", "EulerGamma", "Catalan", "total")
_NEED_NO_BRACKETS = {*_ELEMENTARY, "sqrt", "cbrt", "abs", "zeta", "eta"}


def name_or_call(parser: ArithmeticParser, first: int, token: Token) -> Node:
    name, following = token.text, parser.peek()
    if name == "a" and name in parser.sequences and not _has_index(parser):
        return parser.node(first, "name", text=name)
    if token.kind == "function" or name in parser.sequences:
        return _call(parser, first, name)
    if name not in parser.declared:
        has_bracket = parser.token().spelling == "(" and parser.text[parser.token().start] == "("
        is_called = has_bracket and not parser.gap()
        if name == "H" and (is_called or following == "_" or _has_order(parser)):
            return _harmonic(parser, first)
        if name in _SUBSCRIPTED and parser.accept("_"):
            found = parser.node(first, _SUBSCRIPTED[name], parser.script())
            if name == "B" and parser.peek() == "(":
                raise parser.ambiguous(first, "B_n is a number, not a polynomial; write '*'", 1)
            return found
        if name == "J" and parser.accept("_"):
            order = parser.script(operand_follows=True)
            return _applied(parser, first, "besselj", [order, *_arguments(parser, first, "J")])
        if name == "GoldenRatio":
            return golden_ratio(partial(parser.node, first))
        if name == "minf":
            return parser.node(first, "neg", INFINITY)
        if token.spelling == "gamma" and has_bracket and _is_gamma_function(parser, first):
            return _call(parser, first, "Gamma")
        if name in ("C", "beta") and is_called and "," in parser.bracket_contents():
            return _call(parser, first, "binomial" if name == "C" else "Beta")
        if token.spelling == "catalan" and is_called:
            return _call(parser, first, "CatalanNumber")
        if name == "Catalan" and is_called:
            raise parser.ambiguous(first, "Catalan is the constant; write '*' for a product", 1)
        # Nobody writes a product as f(n) or pi(n).
        takes_index = parser.peek(1) in INDEX_LETTERS and parser.peek(2) == ")"
        if is_called and takes_index and name not in INDEX_LETTERS and parser.peek(3) != "^":
            raise SmoothintError(f"unknown function {quoted(name)}")
        if parser.is_statement and _is_only_called(parser, name):
            raise SmoothintError(f"unknown function {quoted(name)}: write {name}*(…) for a product")
    if parser.accept("_"):
        parser.script()
        raise SmoothintError(f"unknown sequence {quoted(parser.node(first, '').source)}")
    if following in ("(", "[") and "," in parser.bracket_contents() and not parser.gap():
        raise SmoothintError(f"unknown function {quoted(name)}")
    return parser.node(first, "name", text=name)


def _has_index(parser: ArithmeticParser) -> bool:
    """Whether an index follows the name of a sequence, as in a_n, a(n) or a^2(n)."""
    ahead = 2 if parser.peek() == "^" and parser.token(1).kind == "number" else 0
    if [parser.peek(k) for k in (0, 1, 3)] == ["^", "{", "}"] and parser.token(2).kind == "number":
        ahead = 4
    return parser.peek(ahead) in ("_", *CLOSING)


def _is_only_called(parser: ArithmeticParser, name: str) -> bool:
    """Whether a name without a value looks like a function: T in T(N+1), but not x in x(1-x)."""
    is_sign = [parser.peek(k) for k in range(5)] == ["(", "-", "1", ")", "^"]
    is_adjacent = parser.peek() in CLOSING and parser.gap() in ("", r"\left")
    if name in _NEVER_FUNCTIONS or is_sign or not is_adjacent:
        return False
    following = [*(token.text for token in parser.tokens[1:]), ""]
    pairs = zip(parser.tokens, following, strict=True)
    return all(after in CLOSING for token, after in pairs if token.text == name)


def _is_gamma_function(parser: ArithmeticParser, first: int) -> bool:
    """Whether ``gamma(`` calls Γ, or is a parameter that multiplies a bracket."""
    inside, start = parser.bracket_contents(), parser.position
    is_constant = not any(text.isalpha() or text in CLOSING for text in inside)
    is_base = is_constant and parser.peek(len(inside) + 2) == "^"
    is_ratio = is_base and parser.token(len(inside) + 3).kind != "number"
    if inside == ["-", "1"]:  # gamma(-1)^n, where Γ has a pole
        return False
    is_parameter = any(
        token.text == "gamma" and parser.peek(place + 1 - start) != "("
        for place, token in enumerate(parser.tokens)
    )
    if is_parameter or is_ratio or parser.gap():
        advice = "write Gamma(...) for the function, or gamma*(...) for a product"
        raise parser.ambiguous(first, advice, len(inside) + 2)
    return True


def _has_order(parser: ArithmeticParser) -> bool:
    """Whether ``^{(r)}`` follows, which is an order and not a power."""
    if (parser.peek(), parser.peek(1)) != ("^", "{"):
        return False
    parser.position += 1
    inside = parser.bracket_contents()
    parser.position -= 1
    return inside == ["(", ")"]


def _harmonic(parser: ArithmeticParser, first: int) -> Node:
    if parser.peek() == "(":
        return _call(parser, first, "harmonic")
    order = [parser.script()] if _has_order(parser) and parser.accept("^") else []
    parser.expect("_")
    if parser.peek() == "{" and "," in parser.bracket_contents():
        index, *order = parser.enclosed(CLOSING[parser.take().text], 2)
    else:
        index = parser.script()
    if not order and _has_order(parser) and parser.accept("^"):
        order = [parser.script()]
    elif (parser.peek(), parser.peek(1)) == ("^", "(") and parser.peek(3) == ")":
        raise parser.ambiguous(first, "write harmonic(n, r) or harmonic(n)^r", 4)
    return parser.node(first, "harmonic", index, *order)


def _call(parser: ArithmeticParser, first: int, name: str) -> Node:
    if name == "sqrt" and parser.tokens[first].spelling != "Sqrt" and parser.accept("["):
        (degree,) = parser.enclosed("]")
        if parser.tokens[first].spelling != r"\sqrt" and parser.peek() not in ("{", "("):
            return parser.node(first, "sqrt", degree)
        return parser.node(first, "^", parser.tex_argument(), inverse(degree))
    if name == "hyper":
        return _hypergeometric(parser, first)
    if name == "sinc" and parser.text[: parser.token(-1).start].endswith(("np.", "numpy.")):
        raise parser.ambiguous(first, "NumPy's sinc(x) is sinc(pi*x) elsewhere; write sin(x)/x")
    if (order := _leading_order(parser, name)) is not None:
        name = "zeta_derivative" if name == "zeta" else name
        return _applied(parser, first, name, [order, *_arguments(parser, first, name)])
    is_sequence = name in parser.sequences
    scripts: dict[str, Node] = {}
    allowed = ("^", "_") if is_sequence or name in ("Li", "log") else ("^",)
    while parser.peek() in allowed and parser.peek() not in scripts:
        if _has_order(parser):
            raise parser.ambiguous(first, "it may be an order; write a power as (...)^2", 6)
        mark = parser.take().text
        scripts[mark] = parser.script(operand_follows=not is_sequence)
        if is_sequence and mark == "_" and not _has_order(parser):
            break
    lower, power = scripts.get("_"), scripts.get("^")
    if power is not None and power.op == "neg" and power.args[0].text == "1":
        if name != "tan":
            raise parser.ambiguous(first, "it may be the inverse function; put a power last")
        name, power = "atan", None
    if lower is not None and is_sequence:
        arguments = [lower]
    else:
        arguments = _arguments(parser, first, name)
        if lower is not None:
            arguments.insert(0 if name == "Li" else len(arguments), lower)
    called = _applied(parser, first, name, arguments)
    return called if power is None else parser.node(first, "^", called, power)


def _leading_order(parser: ArithmeticParser, name: str) -> Node | None:
    """The order in ψ′, ζ′′, ψ⁽¹⁾, ψ₁, or Maxima's psi[1](x) and li[2](x)."""
    primes = 0
    while name in ("polygamma", "zeta") and parser.accept("'"):
        primes += 1
    if primes:
        return number(primes)
    if name == "polygamma" and (parser.peek() == "_" or _has_order(parser)):
        parser.take()
        return parser.script(operand_follows=True)
    if parser.token(-1).spelling in ("psi", "li") and parser.peek() == "[":
        parser.take()
        return parser.enclosed("]")[0]
    return None


def _hypergeometric(parser: ArithmeticParser, first: int) -> Node:
    """``hyper([a, b], [c], z)``, with the lists in any brackets."""
    lists: list[list[Node]] = []
    closing = parser.opening("hyper needs two lists and an argument")
    for _ in range(2):
        list_end, items = parser.opening("hyper needs two lists and an argument"), []
        while not parser.accept(list_end):
            items.append(parser.expression())
            if parser.peek() != list_end:
                parser.expect(",")
        lists.append(items)
        parser.expect(",")
    (z,) = parser.enclosed(closing)
    return hypergeometric_sum(lists[0], lists[1], z, partial(parser.node, first))


def _arguments(parser: ArithmeticParser, first: int, name: str) -> list[Node]:
    if parser.peek() not in CLOSING:
        if name not in _NEED_NO_BRACKETS:
            raise SmoothintError(f"{name} needs its argument in brackets")
        return [bare_argument(parser, first, name)]
    is_grouped = parser.peek() == "{" and parser.bracket_contents() == ["(", ")"]
    if is_grouped:  # \max{\left(a, b\right)}
        parser.take()
    opening = parser.take().text
    arguments = parser.enclosed(CLOSING[opening], MANY)
    if is_grouped:
        parser.expect("}")
    advice = "put the whole argument in brackets"
    if name in _ELEMENTARY and parser.peek() == "!":  # \ln (2n)!
        raise parser.ambiguous(first, advice, 1)
    is_angle = parser.peek() in ("pi", "theta", "x") or opening == "{"
    is_open = opening == "{" or "pi" not in arguments[0].free_names()
    if name in WAVES and is_angle and is_open and not is_grouped:  # \cos (2n+1)\pi
        is_factor = parser.token().kind == "name" and parser.peek(1) != "^"
        if is_factor and parser.starts_factor():
            raise parser.ambiguous(first, f"{advice}, or write '*'", 1)
    if name == "log" and len(arguments) == 2:
        is_mathematica = parser.tokens[first].spelling == "Log"
        if is_mathematica != (opening == "["):
            raise parser.ambiguous(first, "write log(x, base) or Log[base, x]")
        return arguments[::-1] if is_mathematica else arguments
    return arguments


def _applied(parser: ArithmeticParser, first: int, name: str, arguments: list[Node]) -> Node:
    node = partial(parser.node, first)
    name = _BY_COUNT.get((name, len(arguments)), name)
    least, most = FUNCTIONS[name].arity if name in FUNCTIONS else (ABBREVIATIONS.get(name, 1),) * 2
    if not least <= len(arguments) <= most:
        count = f"{least}" + " or more" * (most == MANY) + f" or {most}" * (most == least + 1)
        raise SmoothintError(
            f"{name} takes {count} argument{'s' * (most > 1)}, "
            f"not {len(arguments)} as in {quoted(node('').source)}"
        )
    return written_out(name, arguments, node)
