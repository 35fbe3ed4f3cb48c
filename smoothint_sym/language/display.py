"""A syntax tree as text that reads back as the same expression, and as LaTeX."""

from smoothint_sym.language.latex.formulas import display_latex
from smoothint_sym.language.node import Node

_LOOSE = ("+", "*", "neg", "inverse")  # these need brackets inside a product
_FACTORIALS = {"factorial": "!", "factorial2": "!!"}


def tree_text(node: Node) -> str:
    """The expression as it was understood, in the notation of the markup."""
    match node.op:
        case "number" | "name":
            return node.text.lower() if node.op == "number" else node.text
        case "+":
            text = " + ".join(bracketed(part, ("+",)) for part in node.args)
            return text.replace("+ -", "- ")
        case "*":
            first, *rest = node.args
            text = bracketed(first, ("+", "inverse"))
            for part in rest:
                text += tree_text(part)[1:] if part.op == "inverse" else "·" + bracketed(part)
            return text
        case "neg":
            return "-" + bracketed(node.args[0], ("+", "neg"))
        case "inverse":
            return "1/" + bracketed(node.args[0])
        case "^":
            base, exponent = (bracketed(part, (*_LOOSE, "^", *_FACTORIALS)) for part in node.args)
            return f"{base}^({exponent})" if exponent == "1" else f"{base}^{exponent}"
        case "factorial" | "factorial2":
            (operand,) = node.args
            text = f"({tree_text(operand)})" if operand.args else tree_text(operand)
            return text + _FACTORIALS[node.op]
        case "abs" if not any(part.op == "abs" for part in node.args[0].walk()):
            return f"|{tree_text(node.args[0])}|"
        case "exp" if (total := node.args[0]).op == "sum" and _is_logarithm(total.args[0]):
            body, lower, upper = map(tree_text, (total.args[0].args[0], *total.args[1:]))
            return f"prod({body}, {total.text}={lower}..{upper})"
        case "sum" | "prod":
            body, lower, upper = map(tree_text, node.args)
            return f"{node.op}({body}, {node.text}={lower}..{upper})"
        case "limit":
            return f"limit({tree_text(node.args[0])}, {node.text}, inf)"
    return f"{node.op}({', '.join(map(tree_text, node.args))})"


def _is_logarithm(node: Node) -> bool:
    return node.op == "log" and len(node.args) == 1


def bracketed(node: Node, looser: tuple[str, ...] = _LOOSE) -> str:
    """The text of a node, in brackets if its operation is one of ``looser``."""
    return f"({tree_text(node)})" if node.op in looser else tree_text(node)


def tree_latex(node: Node) -> str:
    """The expression for a display in math mode. It needs amsmath only."""
    return display_latex(tree_text(node))
