"""What stands before or after a statement and only names it: a label, a number or a bullet."""

import re

from smoothint_sym.errors import SmoothintError, quoted

_NAMED = re.compile(r"(?!for\b)([^\W\d][\w .,'’()§-]*|\([\w.]+\)|\d[\w.]*):(?!=)\s*", re.IGNORECASE)
_COUNTER = r"(?:\d+[a-z]?|[a-h]|i|v|[ivx]{2,4})"  # not (n) or (x), which are factors
_NUMBERED = re.compile(
    rf"(?:(\({_COUNTER}\)|\[\d+\]|\d+(?:\.\d+)*\.|[a-h]\.|[ivx]+\.|\d+(?:\.\d+){{2,}})\s+"
    rf"|({_COUNTER}\))\s*)(?![\s<>=≤≥≠^*/·!.]|\\(?:[lg]eq?|cdot|times)\b)"
)
_BULLET = re.compile(r"[•◦▪‣●○■·*+]\s+|\\item\b\s*(?:\[([^][]*)\])?\s*")
_DASH = re.compile(r"[-—]\s+")
_OPENS_MATHEMATICS = ("$", "`", r"\(")
_MAY_BE_A_FACTOR = re.compile(r"\d+\.(?=[^\W\deE])|\(\d+\.\d+\)\s|\(\d+\)(?=[^\W\d])")
_CLOSING_NUMBER = re.compile(r"(?<=[\d)}$|!nN,.])(\s+|\s*\\q?quad\s*)(\(\d+(?:\.\d+)*[a-z]?\))$")


def split_label(text: str) -> tuple[str | None, str]:
    """The label and the rest. A mark that could also be part of the statement is refused."""
    label = None
    if dash := _DASH.match(text):
        rest = text[dash.end() :]
        if not (_NAMED.match(rest) or rest.startswith(_OPENS_MATHEMATICS)):
            raise SmoothintError(
                "a leading '- ' may be a bullet or a minus: delete it, or the space after it"
            )
        text = rest
    elif bullet := _BULLET.match(text):
        label, text = bullet[1], text[bullet.end() :]
    elif mark := _NUMBERED.match(text):
        label, text = (mark[1] or mark[2]), text[mark.end() :]
        if text.startswith(("-", "+")) and label.startswith(("(", "[")):
            raise _could_be_either(label)
        label = label.removesuffix(".")
    elif mark := _MAY_BE_A_FACTOR.match(text):
        raise _could_be_either(mark[0].strip())
    if named := _NAMED.match(text):
        label, text = named[1].strip(), text[named.end() :]
    return label, text


def split_closing_number(statement: str) -> tuple[str | None, str]:
    """An equation's number, as in ``H_n > 2    (3)``, and the statement before it."""
    found = _CLOSING_NUMBER.search(statement)
    if found is None or re.search(r"[A-Za-z][nN]$", before := statement[: found.start()]):
        return None, statement  # in "sin (3)" it is an argument
    if found[1] == " " and not before.endswith(("$", ",", ".")):
        raise SmoothintError(
            f"the closing {quoted(found[2])} may be a label or a factor: delete it, or write '*'"
        )
    return found[2], before


def _could_be_either(mark: str) -> SmoothintError:
    return SmoothintError(
        f"{quoted(mark)} may be a label or a number: put a colon after a label, or write '*'"
    )
