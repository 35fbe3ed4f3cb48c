"""A result as a small LaTeX table, from cells in backtick markup."""

from collections.abc import Iterable, Sequence

from smoothint_sym.printing.markup import as_latex, as_plain

_MAX_ROWS = 40  # about a page
_LINE_WIDTH = 72  # characters across a page of the article class
_GAP = 3  # characters between two columns


def latex_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    r"""A table that fits the page. Its first line names the packages that it needs.

    Without ``headings`` it has no head, as for a list of names and values.

    >>> print(latex_table(["`N`", "verdict"], [["`1`", "right"]]))
    % Needs \usepackage{amsmath, booktabs}
    \begin{tabular}{@{}ll@{}}
    \toprule
    $N$ & verdict \\
    \midrule
    $1$ & right \\
    \bottomrule
    \end{tabular}
    """
    cells = [headings] * bool(headings) + list(rows)
    sizes = [max(len(as_plain(cell)) for cell in column) for column in zip(*cells, strict=True)]
    shares = _shares(sizes)
    is_long = len(cells) > _MAX_ROWS or any(shares)
    environment = "longtable" if is_long else "tabular"
    columns = "".join(rf"p{{{share:.2f}\linewidth}}" if share else "l" for share in shares)
    lines = [" & ".join(map(_cell, row, shares)) + r" \\" for row in cells]
    if headings:
        lines.insert(1, r"\midrule" + r"\endhead" * is_long)
    packages = "amsmath, booktabs" + ", longtable" * is_long
    opening = [
        rf"% Needs \usepackage{{{packages}}}",
        rf"\begin{{{environment}}}{{@{{}}{columns or 'l'}@{{}}}}",
    ]
    return "\n".join([*opening, r"\toprule", *lines, r"\bottomrule", rf"\end{{{environment}}}"])


def _cell(marked: str, share: float) -> str:
    text = as_latex(marked)
    return rf"\parbox[t]{{\hsize}}{{\raggedright {text}\strut}}" if share else text


def _shares(sizes: list[int]) -> list[float]:
    """The share of the line for each column that must wrap, and 0 for one that keeps its size."""
    room = _LINE_WIDTH - _GAP * (len(sizes) - 1)
    wrapped = sorted(range(len(sizes)), key=sizes.__getitem__)
    while wrapped and sizes[wrapped[0]] * len(wrapped) <= room:
        room -= sizes[wrapped.pop(0)]
    share = max(room / max(len(wrapped), 1) / _LINE_WIDTH, 0.05)
    return [share * (place in wrapped) for place in range(len(sizes))]
