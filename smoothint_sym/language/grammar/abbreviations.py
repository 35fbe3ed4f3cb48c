"""Functions that the parser writes out in terms of others, so that they need no record."""

from collections.abc import Callable

from smoothint_sym.language.node import INFINITY, Node, inverse, named, number, unused_letter


def written_out(name: str, arguments: list[Node], node: Callable[..., Node]) -> Node:
    """The call of an abbreviation, or else the call itself. ``node`` makes a node of its text."""
    x, y = arguments[0], arguments[-1]
    match name:
        case "log2" | "log10":
            return node("log", x, number(int(name[3:])))
        case "log1p":
            return node("log", node("+", number(1), x))
        case "expm1":
            return node("+", node("exp", x), number(-1))
        case "loggamma":
            return node("log", node("Gamma", x))
        case "cbrt":
            return node("^", x, inverse(number(3)))
        case "root":
            return node("^", x, inverse(y))
        case "pow":
            return node("^", x, y)
        case "Rational":
            return node("*", x, inverse(y))
        case "Hold" | "Integer":
            return x
        case "trigamma":
            return node("polygamma", number(1), x)
        case "gen_harmonic_number":
            return node("harmonic", y, x)
        case "falling":
            return node("rising", node("+", x, node("neg", y), number(1)), y)
        case "Beta":
            below = node("Gamma", node("+", x, y))
            return node("*", node("Gamma", x), node("Gamma", y), inverse(below))
        case "CatalanNumber":
            middle = node("binomial", node("*", number(2), x), x)
            return node("*", middle, inverse(node("+", x, number(1))))
    return node(name, *arguments)


def golden_ratio(node: Callable[..., Node]) -> Node:
    return node("*", node("+", number(1), node("sqrt", number(5))), inverse(number(2)))


def in_radians(degrees: Node, node: Callable[..., Node]) -> Node:
    return node("*", degrees, named("pi"), inverse(number(180)))


def hypergeometric_sum(
    above: list[Node], below: list[Node], z: Node, node: Callable[..., Node]
) -> Node:
    """pFq as the sum that defines it."""
    k = named(unused_letter(*above, *below, z))
    factors = [node("rising", x, k) for x in above] + [inverse(node("rising", x, k)) for x in below]
    term = node("*", node("^", z, k), *factors, inverse(node("factorial", k)))
    return node("sum", term, number(0), INFINITY, text=k.text)
