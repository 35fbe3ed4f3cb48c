"""From the text of a file to its statements: comments go, and LaTeX displays are taken apart."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_DISPLAYS = "equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math"
_OPENING = re.compile(rf"\\begin\{{(?P<name>(?:{_DISPLAYS})\*?)\}}(?:\{{\d\}})?|(?<!\\)\\\[|\$\$")
_INNER = re.compile(r"\\(?:begin|end)\{(?:aligned|split|gathered)\}|\\(?:nonumber|notag)\b")
_ROW_END = re.compile(r"\\\\\*?(?:\[[0-9.]+[a-z]{2}\])?")
_LABEL = re.compile(r"\\(?:label|tag\*?)\{([^{}]*)\}")
# Lines of a LaTeX source that state nothing.
_STRUCTURE = re.compile(
    r"(?:\s*(?:\\(?:begin|end|label|documentclass|usepackage|(?:sub)*section|paragraph)\*?"
    r"(?:\[[^][]*\]|\{[^{}]*\})+|\\(?:item|noindent|maketitle|(?:small|med|big)skip)\b))*"
)
_RELATION = r"[<>=≤≥≠~∼→]|!=|\\(?:[lg]eq?(?:slant|q)?|[lg]t|neq?|sim|to)(?![A-Za-z])"
_GOES_ON = re.compile(rf"(?:[\s&]|\\q?quad|\{{\}})*(?:{_RELATION}|[*/]|\\times|\\cdot\b)")
_MAXIMA_CONSTANT = r"(?:pi|e|gamma|phi)(?![\w.-]|\s+[A-Za-z]{2})|e-"
# In "N % 2" and "50%" the sign starts no comment: the parser then says that it has no meaning.
_COMMENT = re.compile(
    rf"^\s*%(?!{_MAXIMA_CONSTANT})|(?:(?<=[$}}\]])|(?<=\\\\))\s*%(?!{_MAXIMA_CONSTANT})"
    rf"|\s%(?!{_MAXIMA_CONSTANT})(?=\s*(?:$|%|\\|[^\W\d]{{2}}|\S+\s+[^\W\d]{{2}}))"
)


class Passage(NamedTuple):
    """One statement with its options, or one line of options."""

    line: int
    text: str
    label: str | None = None  # from \label or \tag
    error: str | None = None


def passages(text: str) -> Iterator[Passage]:
    lines = enumerate(map(_without_comment, text.split("\n")), 1)
    for number, line in lines:
        opening = _OPENING.search(line)
        if opening is None:
            if not _STRUCTURE.fullmatch(line):
                yield _labelled(number, line)
            continue
        closing = rf"\end{{{opening['name']}}}" if opening["name"] else _closing_of(opening[0])
        body = line[opening.end() :]
        while closing not in body and (following := next(lines, None)):
            body += "\n" + following[1]
        body, is_closed, after = body.partition(closing)
        if not is_closed:
            yield Passage(number, line, error=f"no {closing} follows, so the rest was not read")
            return
        before = line[: opening.start()]
        before = "" if _STRUCTURE.fullmatch(before) else before
        for offset, row in _rows(body, has_columns=not opening[0].count("eqnarray")):
            # The dollar signs keep a leading minus or bracket from being taken for a list mark.
            yield _labelled(number + offset, f"{before}${row}${after}")


def _closing_of(opening: str) -> str:
    return opening if opening == "$$" else r"\]"


def _without_comment(line: str) -> str:
    return _COMMENT.split(line.partition("#")[0])[0].strip()


def _labelled(number: int, text: str) -> Passage:
    labels = _LABEL.findall(text)
    return Passage(number, _LABEL.sub("", text).strip(), labels[0].strip() if labels else None)


def _rows(body: str, has_columns: bool) -> list[tuple[int, str]]:
    """The statements of a display, each with the number of lines above it.

    A row that starts with a relation, or has none, goes on from the row before.
    """
    rows: list[tuple[int, str]] = []
    above = 0
    for source in _ROW_END.split(_INNER.sub("", body)):
        blank = re.match(rf"(?:\s|{_LABEL.pattern})*", source)
        offset = above + source.count("\n", 0, blank.end() if blank else 0)
        above += source.count("\n")
        row = _joined_columns(" ".join(source.split()), has_columns)
        if rows and (_GOES_ON.match(row) or not (_states(row) and _states(rows[-1][1]))):
            going_on = re.sub(r"^(?:\s|\\q?quad)+(?=[-+]|\\times|\\cdot)", "", row)
            rows[-1] = rows[-1][0], f"{rows[-1][1]} {going_on}".strip()
        elif row:
            rows.append((offset, row))
    return rows


def _joined_columns(row: str, has_columns: bool) -> str:
    """The row without its & signs. A further column, such as a range, follows after a comma."""
    cells = row.split("&")
    step = 2 if has_columns else 3
    columns = (" ".join(cells[k : k + step]).strip(" ,") for k in range(0, len(cells), step))
    return " ".join(", ".join(filter(None, columns)).split())


def _states(row: str) -> bool:
    """Whether a relation stands outside all braces, so not only under a summation sign."""
    count = 1
    while count:
        row, count = re.subn(r"\{[^{}]*\}", " ", row)
    return re.search(_RELATION, row) is not None
