"""How far an argument without brackets extends, as in ``\\ln 2N`` or ``\\cos \\pi n``.

It takes the numbers and letters that follow, and ends at the next function or operator. Where
readers would disagree, it is refused.
"""

from smoothint_sym.language.grammar.arithmetic import ArithmeticParser
from smoothint_sym.language.node import BINDERS, INDEX_LETTERS, Node

WAVES = ("cos", "sin", "tan", "cot", "sec", "csc")
_ADVICE = "put the argument in brackets"


def bare_argument(parser: ArithmeticParser, first: int, name: str) -> Node:
    if name in ("sqrt", "cbrt"):
        return _radicand(parser, first)
    start, factors = parser.position, [parser.signed()]
    while parser.starts_factor() and not _starts_own_factor(parser):
        # A command such as \pi needs a space after it; any other space may end the argument.
        gap, is_letter = parser.gap(), parser.token().kind == "name"
        may_be_spaced = name in WAVES or len(parser.token(-1).spelling) > 1
        is_spaced = bool(gap) and (parser.token(-1).kind == "number" or not may_be_spaced)
        factor = parser.signed()
        is_apart = bool(gap.strip()) or (is_spaced and name not in WAVES)
        repeats = any(factor.free_names() & earlier.free_names() for earlier in factors)
        is_geometric = factor.op == "^" and factor.args[1].op != "number"
        if not is_letter or is_apart or repeats or is_geometric:
            raise parser.ambiguous(first, _ADVICE)
        factors.append(factor)
    argument = parser.node(start, "*", *factors) if len(factors) > 1 else factors[0]
    if _may_go_on(parser, name, argument):
        raise parser.ambiguous(first, _ADVICE, 2)
    return argument


def _starts_own_factor(parser: ArithmeticParser) -> bool:
    token = parser.token()
    is_call = token.kind == "function" or token.text in (*parser.sequences, *BINDERS, "H")
    is_sign = [parser.peek(k) for k in range(5)] == ["(", "-", "1", ")", "^"]
    return is_call or is_sign or (token.text, parser.peek(1)) == ("e", "^")


def _may_go_on(parser: ArithmeticParser, name: str, argument: Node) -> bool:
    """Whether the next ``/`` or ``*`` could belong to the argument: sin π/n, but not ln n/n."""
    if parser.token(1).kind == "function":
        return False
    is_constant = not argument.free_names() & set(INDEX_LETTERS)
    if parser.peek() == "/":
        by_number = parser.token(1).kind == "number" and parser.peek(2) != "^"
        return by_number or argument.text == "1" or (is_constant and name != "log")
    is_tight = not parser.gap() and parser.token().spelling == "*"
    is_angle = name in WAVES and parser.peek(1) == "pi"
    return parser.peek() == "*" and (is_angle or (is_constant and (is_tight or name != "log")))


def _radicand(parser: ArithmeticParser, first: int) -> Node:
    """A root sign covers one factor. Pasted text has lost the bar that would show more."""
    is_tex = parser.tokens[first].spelling.startswith("\\")
    radicand = parser.signed()
    is_glued = parser.starts_factor() and not parser.gap() and not _starts_own_factor(parser)
    if is_glued and not (is_tex and len(radicand.source) == 1):
        parser.signed()
        raise parser.ambiguous(first, _ADVICE)
    return radicand
