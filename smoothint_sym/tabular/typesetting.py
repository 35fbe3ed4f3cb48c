"""A cell without the LaTeX or Markdown that only sets how it looks."""

import re

GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # braces, nested up to three deep

_UNSEEN = re.compile(
    rf"\\(?:[hv]?phantom|hspace\*?|(?:text|cell|row)?color(?:\[\w*\])?|label)\s*{GROUP}"
    rf"|\\(?:parbox|rule)(?:\[[^\[\]]*\])?{GROUP}(?:\{{[0-9.]+[a-z]{{2}}\}})?"
    rf"|\\multirow{GROUP}{GROUP}"
    r"|\\(?:(?:text|math)(?:bf|it|rm|sf|tt|normal)?|bm|boldsymbol|emph|underline|mbox|num|tablenum"
    r"|numprint|ensuremath|operatorname|bf|bfseries|it|rm|small|footnotesize|displaystyle|textstyle"
    r"|left|right|raggedright|centering|strut|allowbreak|limits|hfill|quad)(?![A-Za-z])\s*"
    r"|\\[(),;:!]|\$"
)
_FRACTION = re.compile(r"\\(?:[dts]|nice)?frac\s*(\{[^{}]*\}|[0-9])\s*(\{[^{}]*\}|[0-9])")
_OPERAND = re.compile(r"(\^|\\(?:sqrt|ln|log|exp))\s*\{([^{}]*)\}")
_SIGNS = {
    "times": "×",
    "cdot": "×",
    "infty": "∞",
    "textminus": "-",
    **dict.fromkeys(("dots", "ldots", "cdots", "vdots"), "…"),
}
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,2}|`)(.+)\1")


def plain_cell(cell: str) -> str:
    r"""The text that a reader of the typeset cell sees.

    >>> plain_cell(r"$\phantom{-}\mathbf{2.5} \times 10^{-3}$"), plain_cell(r"\(-\frac{1}{6}\)")
    ('2.5 × 10^-3', '- 1/6')
    """
    cell = cell.strip()
    if emphasised := _EMPHASIS.fullmatch(cell):
        cell = emphasised[2]
    if not re.search(r"[\\${]", cell):
        return cell
    cell = _UNSEEN.sub("", cell).replace("\\ ", " ").replace("~", " ")
    while (plainer := _FRACTION.sub(_fraction, _OPERAND.sub(_operand, cell))) != cell:
        cell = plainer
    cell = re.sub(r"\\([A-Za-z]+)", lambda command: _SIGNS.get(command[1], command[0]), cell)
    return " ".join(re.sub("[{}]", "", cell).split())


def _operand(match: re.Match[str]) -> str:
    """Braces become brackets where a formula needs them, as in √(2π)."""
    inside = match[2].strip()
    is_plain = match[1] == "^" and re.fullmatch(r"[-+]?\s*[0-9]+|[A-Za-z]", inside)
    return f"{match[1]}{inside}" if is_plain else f"{match[1]}({inside})"


def _fraction(match: re.Match[str]) -> str:
    """The space keeps the mixed number 1½ from becoming 11/2."""
    parts = (part.strip("{} ") for part in match.groups())
    return " " + "/".join(part if re.fullmatch(r"-?\w+", part) else f"({part})" for part in parts)
