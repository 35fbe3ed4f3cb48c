"""One line of a file of statements: a label, the statement and its options."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.language.spellings import canonical_name
from smoothint_sym.verification.statement_files.labels import split_closing_number, split_label

SHORTHANDS = ("alpha", "beta", "gamma")
_OPTIONS = (
    *("family", "param", "first-index", "where", *SHORTHANDS, "delta"),
    *("from", "to", "find-start", "best", "digits", "time-limit"),
)
_OPTION = re.compile(r"(?:^|\s)(?:--|—)([A-Za-z][A-Za-z_-]+)(?=[\s=]|$)")  # Word turns -- into —
_COMMAND = re.compile(r"(?:\$ )?smoothint check(?=\s|$)")
# A range in N, which cannot belong to the option before it: a family is written in n.
_CLOSING_RANGE = re.compile(r"[,;]?\s+(for\s(?=.*\bN\b).*)$")
_QUOTES = ('""', "''", "“”", "‘’", "``")


@dataclass(frozen=True)
class Line:
    """Without a statement, the options hold for the lines below."""

    label: str | None = None
    statement: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    parameters: Mapping[str, str] = field(default_factory=dict)


def sets_defaults(content: str) -> bool:
    return _OPTION.match(content) is not None


def label_of(content: str) -> str | None:
    """The label in front, also of a line that has an error further on."""
    try:
        return split_label(content)[0]
    except SmoothintError:
        return None


def read_line(content: str) -> Line:
    """An option's value runs to the next option, so it needs no quotes, and \\ stays as typed."""
    label, content = split_label(content)
    statement, *rest = _OPTION.split(_COMMAND.sub("", content, count=1))
    number, statement = split_closing_number(_unquoted(statement))
    options: dict[str, str] = {}
    parameters: dict[str, str] = {}
    for typed, value in zip(rest[::2], rest[1::2], strict=True):
        name, value = _option_name(typed), value.strip().removeprefix("=")
        if statement and name != "where" and (closing := _CLOSING_RANGE.search(" " + value)):
            statement, value = f"{statement} {closing[1]}", (" " + value)[: closing.start()]
        value = _unquoted(value)
        if bool(value) == (name == "find-start"):
            raise SmoothintError(f"--{name} {'takes no' if value else 'needs a'} value")
        target = options
        if name == "param":
            key, equals, given = value.partition("=")
            if not (equals and key.strip()):
                raise SmoothintError(f"--param takes NAME=VALUE, not {quoted(value)}")
            target, name, value = parameters, canonical_name(key), _unquoted(given)
        if name == "where" and name in options and target is options:
            value = f"{options.pop(name)}; {value}"
        if name in target or (name in SHORTHANDS and name in {*options, *parameters}):
            raise SmoothintError(f"{quoted(name)} is given twice")
        target[name] = value
    if "first_index" in parameters:
        raise SmoothintError("the first index is not a parameter: use --first-index")
    if not statement and not sets_defaults(content if label is None else ""):
        raise SmoothintError("the line has no statement")
    return Line(label or number, statement, options, parameters)


def _option_name(typed: str) -> str:
    if (name := typed.lower().replace("_", "-")) in _OPTIONS:
        return name
    hint = "".join(f": did you mean --{x}?" for x in get_close_matches(name, _OPTIONS, 1, 0.7))
    raise SmoothintError(f"a line has no option {quoted('--' + typed)}{hint}")


def _unquoted(text: str) -> str:
    text = text.strip()
    is_quoted = len(text) > 1 and text[0] + text[-1] in _QUOTES
    return text[1:-1].strip() if is_quoted else text
