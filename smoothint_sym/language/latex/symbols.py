"""The LaTeX for one number, word or sign."""

import re
import unicodedata

from smoothint_sym.exact.printing import latex_number

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi psi "
    "omega Gamma Delta Phi Psi"
)
_OPERATORS = "exp log ln sin cos tan sinh cosh tanh arctan min max sup lim"
_COMMANDS = {*_GREEK.split(), *_OPERATORS.split()}
_SIGN_COMMANDS = (
    "≤:le <=:le ≥:ge >=:ge ≠:ne !=:ne ≈:approx ~:sim →:to ↦:mapsto ±:pm ×:times ∞:infty Σ:sum "
    "Π:prod ∫:int ∈:in ∂:partial ⌊:lfloor ⌋:rfloor …:dots ε:varepsilon \\:backslash §:S "
    "inf:infty oo:infty ⌈:lceil ⌉:rceil digamma:psi atan:arctan EulerGamma:gamma"
)
_SIGNS = dict(pair.split(":") for pair in _SIGN_COMMANDS.split())
_LITERAL = {
    "Catalan": "G",
    "total": r"S(\infty)",
    "−": "-",
    "′": "'",
    "″": "''",
    **{c: "\\" + c for c in "%&#${}"},
}


def symbol(token: str) -> str:
    """A token for math mode. One that is not known never becomes a command."""
    if token in _SIGNS:
        return "\\" + _SIGNS[token]
    if token in _LITERAL:
        return _LITERAL[token]
    if not token.isascii():
        name = unicodedata.name(token, "")
        word = name.split()[-1] if name.startswith("GREEK") else ""
        word = word.title() if "CAPITAL" in name else word.lower().replace("lamda", "lambda")
        return "\\" + word if word in _COMMANDS else "?"
    if token[0].isdigit():
        return re.sub(r"(\d{20})(?=\d)", r"\1\\allowbreak ", latex_number(token))
    if token in _COMMANDS:
        return "\\" + token
    if len(token) > 1:
        return r"\operatorname{" + token.replace("_", r"\_") + "}"
    return token if token.isprintable() else " "
