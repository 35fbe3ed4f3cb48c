"""``check_file``: each line's options laid over the defaults, and its statement checked."""

import inspect
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.language import inputs
from smoothint_sym.language.spellings import canonical_name
from smoothint_sym.language.syntax import parse_statement
from smoothint_sym.series.family import Family, FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.tabular.text import Source, read_text
from smoothint_sym.verification.check import check
from smoothint_sym.verification.statement_files import lines
from smoothint_sym.verification.statement_files.lines import SHORTHANDS, Line
from smoothint_sym.verification.statement_files.result import FileResult, LineResult

Settings = dict[str, Any]  # keyword arguments of ``check``
_KEYWORDS = {"from": "start", "to": "stop", "delta": "delta", "time-limit": "time_limit"}
# What a sign such as ≥ turns into when another code page is read as Windows-1252.
_MISDECODED = re.compile("'[^']?[¡-¯À-ÖØ-ÿ\ufffd][^']?'")
_PAPER_POINT = {"alpha": "1/2", "beta": "1", "gamma": "1"}


def check_file(
    source: Source,
    family: FamilyLike = "paper",
    *,
    on_line: Callable[[LineResult], None] | None = None,
    **defaults: Any,
) -> FileResult:
    """Check each statement of a file: a path, an open file, or ``-`` for standard input.

    A line is a statement, then any options of the command ``check``. ``family`` and the other
    keywords of ``check`` given here are the defaults. A bad line gets an error in place of its
    verdict. ``on_line`` is called with each result as soon as it is known.

    >>> import io
    >>> check_file(io.StringIO("S(N) < 2 --family 1/n^2 \\n S(N) < 0  # false at N = 2"))
    <2 statements: 1 proved, 1 refuted>
    """
    inspect.signature(check).bind("", **defaults)
    given: Settings = {"family": read_family(family), **defaults}
    current: Settings | str = given  # or why the lines below a bad line of options are not checked
    results = []
    for number, text in enumerate(_text_of(source).split("\n"), 1):
        if not (content := lines.content_of(text)):
            continue
        found = LineResult(number, lines.label_of(content), content)
        try:
            if lines.sets_defaults(content):
                current = f"it stands under the options of line {number}, which are in error"
                current = _settings(lines.read_line(content), given)
                continue
            if isinstance(current, str):
                raise SmoothintError(current)
            line = lines.read_line(content)
            found = replace(found, result=check(line.statement, **_settings(line, current)))
        except Exception as error:  # even a defect on one line must not lose the others
            is_defect = isinstance(error, DisagreementError) or not isinstance(
                error, SmoothintError
            )
            cause = f"internal error, please report it: {error!r}" if is_defect else str(error)
            cause += ": is the file saved as UTF-8?" * bool(_MISDECODED.search(cause))
            found = replace(found, error=cause, is_defect=is_defect)
        results.append(found)
        if on_line:
            on_line(found)
    if not results:
        raise SmoothintError("the file has no statement")
    return FileResult(tuple(results))


def _text_of(source: Source) -> str:
    try:
        return read_text(source)
    except SmoothintError as error:  # the decoder speaks of tables
        advice = str(error).replace("as CSV", "as plain text").replace("a table", "a file")
        raise SmoothintError(advice) from None


def _settings(line: Line, defaults: Settings) -> Settings:
    options = line.options
    found = defaults | {"family": _family(line, defaults["family"])}
    if line.statement:
        found |= _dropped_by_text(line.statement, found, options.get("best"))
    found |= {keyword: options[name] for name, keyword in _KEYWORDS.items() if name in options}
    if "best" in options:
        found |= {"best": options["best"], "find_start": "find-start" in options}
    elif "find-start" in options:
        found |= {"best": None, "find_start": True}
    if "digits" in options:
        found["digits"] = inputs.index(options["digits"], "digits")
    elif line.statement and found.get("best") is None:
        found["digits"] = None
    return found


def _dropped_by_text(statement: str, settings: Settings, own_best: str | None) -> Settings:
    """The defaults that give way: to a range in the text, or for lack of the constant sought."""
    best = own_best or settings.get("best")
    family: Family = settings["family"]
    declared = {"delta", *dict(family.parameters), *[canonical_name(best or "delta")]}
    dropped: Settings = {}
    with suppress(SmoothintError):  # ``check`` will say what is wrong
        typed = parse_statement(statement, ("a", "S", "tail", "I"), declared)
        dropped |= {key: None for key, end in (("start", typed.first), ("stop", typed.last)) if end}
        if best and not any(canonical_name(best) in side.free_names() for side in typed.sides):
            dropped["best"] = None
    return dropped


def _family(line: Line, default: Family) -> Family:
    """A line's own family starts afresh, except for parameters that it leaves without a value."""
    formula, first = line.options.get("family"), line.options.get("first-index")
    shorthands = {name: line.options[name] for name in SHORTHANDS if name in line.options}
    values: dict[str, Any] = {**shorthands, **line.parameters}
    known = dict(default.parameters)
    if shorthands and formula is None and default.name == "paper":
        formula, first = "general", first or str(default.first_index)
    if formula is None:
        return read_family(default, first_index=first, **values)
    if shorthands and formula == "general":
        values = _PAPER_POINT | {k: x for k, x in known.items() if k in SHORTHANDS} | values
    own = read_family(formula, first_index=first, **values)
    return read_family(own, **{name: known[name] for name in own.free_parameters if name in known})
