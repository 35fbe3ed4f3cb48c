"""``check_file``: a verdict on each line of a file."""

import inspect
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.tabular.text import Source, read_text
from smoothint_sym.verification.check import check
from smoothint_sym.verification.statement_files import lines
from smoothint_sym.verification.statement_files.result import FileResult, LineResult
from smoothint_sym.verification.statement_files.settings import Settings, settings_of

# What a sign such as ≥ turns into when another code page is read as Windows-1252.
_MISDECODED = re.compile("'[^']?[¡-¯À-ÖØ-ÿ\ufffd][^']?'")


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
                current = settings_of(lines.read_line(content), given)
                continue
            if isinstance(current, str):
                raise SmoothintError(current)
            line = lines.read_line(content)
            found = replace(found, result=check(line.statement, **settings_of(line, current)))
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
