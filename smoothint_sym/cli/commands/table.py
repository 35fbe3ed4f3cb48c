"""``smoothint table``."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smoothint_sym.cli import options, streams
from smoothint_sym.cli.file_options import file_options, print_notes
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family

_STATUS = {"right": 0, "truncated": 0, "wrong": 1, "undecided": 3}


@click.command("table")
@click.argument("rows", nargs=-1)
@click.option("--step", metavar="K", help="The step of each range that has none.")
@click.option(
    "--columns",
    help="Any of N,a,S,tail,I, or expressions in N; with --against, names or skip.  "
    "[default: I, or the file's headings]",
)
@click.option(
    "--against",
    type=click.Path(readable=False, allow_dash=True, path_type=Path),
    help="Check the table printed in this file; - is standard input.",
)
@file_options("--against")
@options.family_options
@options.delta_option
@options.precision_options
@options.format_option("text", "csv", "json", "markdown", "latex", "html")
@options.output_option
def command(
    rows: tuple[str, ...],
    step: str | None,
    columns: str | None,
    against: Path | None,
    family: "Family",
    delta: str,
    digits: int | None,
    places: int | None,
    style: str,
    output: Path | None,
    **reading: Any,
) -> int:
    """Print a table of correctly rounded values, or check a printed one.

    ROWS are ranges such as 1..30 or 0..1000:50, and single N such as 10^18, separated by commas
    or spaces.

    --against judges each entry of a CSV, Markdown, LaTeX or b-file table to the digits it shows.
    The exit status is 1 if one is wrong, and otherwise 3 if one is undecided.
    """
    from smoothint_sym.output.paper_families import is_from_the_paper
    from smoothint_sym.output.table import table

    ns = _joined(rows, step) if rows else None
    if against is not None:
        if style not in ("text", "json") or digits is not None or places is not None:
            raise SmoothintError("--against prints text or json, and takes no --digits or --places")
        return _check(family, ns, style, output, against, columns=columns, delta=delta, **reading)
    if ns is None:
        raise SmoothintError("give ROWS, such as 1..30, or --against FILE")
    if any(reading.values()):
        raise SmoothintError("--decimal and --header need --against")
    values = table(family, ns, digits, places=places, columns=columns, delta=delta)
    if columns is None and sys.stdout.isatty() and not is_from_the_paper(family):
        print_notes(["I = δ·√(2π)·S is the paper's integral; for the sums, give --columns S"])
    with streams.opened(output) as stream:
        # On a terminal the rows show the progress themselves, and a bar would garble them.
        if stream.isatty() or not sys.stderr.isatty():
            values.write(stream, style)
            return 0
        with streams.progress(values.row_count, "rows") as bar:
            values.write(stream, style, bar.update)
    return 0


def _joined(rows: tuple[str, ...], step: str | None) -> str:
    """The arguments as one list of ranges, also where one was typed as "1 .. 30"."""
    from smoothint_sym.language.inputs import comma_separated

    parts = comma_separated(re.sub(r"[, ]*(\.\.+|:)[, ]*", r"\1", ", ".join(rows)))
    if step is not None:
        parts = [f"{part}:{step}" if ".." in part and ":" not in part else part for part in parts]
    return ", ".join(parts)


def _check(
    family: "Family", ns: str | None, style: str, output: Path | None, file: Path, **given: Any
) -> int:
    from smoothint_sym.output.table import table

    with streams.progress(0, "entries") as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        result = table(family, ns, against=file, progress=advance, **given)
    if style == "json":
        streams.emit_json(result.to_dict(), output)
    else:
        streams.emit(str(result), output)
    print_notes(result.notes)
    return _STATUS[result.verdict]
