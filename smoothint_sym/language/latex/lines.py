"""A displayed formula, broken into lines that fit the page."""

from smoothint_sym.language.latex.brackets import Group, Item, is_operator, split
from smoothint_sym.language.latex.formulas import Style, items_of, math_latex, typeset

_LINE_WIDTH = 60  # in characters, for the text width of the article class


def displayed(formula: str, end: str = "") -> str:
    """A whole display that ends in the punctuation ``end``, on several lines if it is long."""
    lines: list[list[Item]] = [[]]
    for term in _terms(items_of(formula)):
        if lines[-1] and _width(lines[-1] + term) > _LINE_WIDTH:
            lines.append([])
        lines[-1] += term
    texts = [typeset(line, Style.DISPLAY) for line in lines]
    if max(map(_width, lines)) > 1.2 * _LINE_WIDTH:  # only running math breaks inside a term
        return rf"\begin{{center}}${math_latex(formula)}{end}$\end{{center}}"
    if len(texts) == 1:
        return rf"\[ {texts[0]}{end} \]"
    return "\\begin{multline*}\n" + " \\\\\n{}".join(texts) + end + "\n\\end{multline*}"


def _terms(items: list[Item]) -> list[list[Item]]:
    """The items, cut before each sign that stands between two operands."""
    terms: list[list[Item]] = [[]]
    for before, item in zip(["+", *items], items, strict=False):
        if is_operator(item) and item != "," and not (is_operator(before) or before == "^"):
            terms.append([])
        terms[-1].append(item)
    return terms


def _width(items: list[Item]) -> float:
    """Roughly how many characters wide the items are in a display."""
    total = 0.0
    for term in _terms(items):
        total += 2 * (bool(term) and is_operator(term[0])) + max(
            sum(
                1 + _width(item.items) if isinstance(item, Group) else _token_width(item)
                for item in part
            )
            for part in split(term, "/")
        )
    return total


def _token_width(token: str) -> int:
    # Most long names, such as EulerGamma and harmonic, are set as one letter.
    return min(len(token), 3) if token.isalpha() else len(token.strip("·*^_"))
