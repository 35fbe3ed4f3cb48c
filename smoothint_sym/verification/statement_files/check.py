"""``check_file``: a verdict on each statement of a file."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.parallel import Progress, Workers, as_finished
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.family import family as read_family
from smoothint_sym.tabular.text import Source, read_text
from smoothint_sym.verification.check import check
from smoothint_sym.verification.statement_files.document import passages
from smoothint_sym.verification.statement_files.lines import (
    Line,
    label_of,
    read_line,
    sets_defaults,
)
from smoothint_sym.verification.statement_files.result import FileResult, LineResult
from smoothint_sym.verification.statement_files.settings import Settings, settings_of

# What a sign such as ≥ turns into when another code page is read as Windows-1252.
_MISDECODED = re.compile("'[^']?[¡-¯À-ÖØ-ÿ\ufffd][^']?'")


class _Job(NamedTuple):
    """A line to check under its defaults. Without ``line``, the result already holds an error."""

    result: LineResult
    line: Line | None = None
    defaults: Settings | None = None


def check_file(
    source: Source,
    family: FamilyLike = "paper",
    *,
    on_line: Callable[[LineResult], None] | None = None,
    executor: Workers = None,
    progress: Progress | None = None,
    **defaults: Any,
) -> FileResult:
    """Check each statement of a file: a path, an open file, or ``-`` for standard input.

    A line is a statement, then any options of the command ``check``. ``family`` and the other
    keywords of ``check`` given here are the defaults. A bad line gets an error in place of its
    verdict. ``on_line`` is called with each result, in the order of the file.

    The statements run on ``executor``, which may be a Dask client, and ``progress`` gets the
    numbers done and in all. A lone statement uses the executor for the sub-boxes of its ranges.

    >>> import io
    >>> check_file(io.StringIO("S(N) < 2 --family 1/n^2 \\n S(N) < 0  # false at N = 2"))
    <2 statements: 1 proved, 1 refuted>
    """
    inspect.signature(check).bind("", **defaults)
    jobs = list(_jobs(_text_of(source), {"family": read_family(family), **defaults}))
    if not jobs:
        raise SmoothintError("the file has no statement")
    if len(jobs) == 1 and jobs[0].defaults and executor is not None:
        jobs, executor = (
            [jobs[0]._replace(defaults=jobs[0].defaults | {"executor": executor})],
            None,
        )
    results: dict[int, LineResult] = {}
    shown = 0
    with closing(as_finished(_checked, jobs, executor)) as finished:
        for place, result in finished:
            results[place] = result
            if progress:
                progress(len(results), len(jobs))
            while on_line and shown in results:
                on_line(results[shown])
                shown += 1
    return FileResult(tuple(results[place] for place in range(len(jobs))))


def _jobs(text: str, given: Settings) -> Iterator[_Job]:
    current: Settings | str = given  # or why the lines below a bad line of options are not checked
    for passage in passages(text):
        found = LineResult(passage.line, label_of(passage.text) or passage.label, passage.text)
        try:
            if sets_defaults(passage.text):
                current = f"it stands under the options of line {passage.line}, which are in error"
                current = settings_of(read_line(passage.text), given)
                continue
            if passage.error or isinstance(current, str):
                raise SmoothintError(passage.error or current)
            line = read_line(passage.text)
            job = _Job(replace(found, label=found.label or line.label), line, current)
        except Exception as error:
            job = _Job(_failed(found, error))
        yield job


@with_default_settings
def _checked(job: _Job) -> LineResult:
    if job.line is None or job.defaults is None:
        return job.result
    try:
        settings = settings_of(job.line, job.defaults)
        return replace(job.result, result=check(job.line.statement, **settings))
    except Exception as error:  # even a defect on one line must not lose the others
        return _failed(job.result, error)


def _failed(found: LineResult, error: Exception) -> LineResult:
    is_defect = isinstance(error, DisagreementError) or not isinstance(error, SmoothintError)
    cause = f"internal error, please report it: {error!r}" if is_defect else str(error)
    cause += ": is the file saved as UTF-8?" * bool(_MISDECODED.search(cause))
    return replace(found, error=cause, is_defect=is_defect)


def _text_of(source: Source) -> str:
    try:
        return read_text(source)
    except SmoothintError as error:  # the decoder speaks of tables
        advice = str(error).replace("as CSV", "as plain text").replace("a table", "a file")
        raise SmoothintError(advice) from None
