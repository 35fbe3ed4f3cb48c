"""``smoothint table``."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym.cli import options, streams

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family


@click.command("table")
@click.argument("rows", nargs=-1, required=True)
@click.option("--step", metavar="K", help="The step of each range that has none.")
@click.option("--columns", default="I", show_default=True, help="Any of N,a,S,tail,I.")
@options.family_options
@options.delta_option
@options.precision_options
@options.format_option("text", "csv", "json", "markdown", "latex", "html")
@options.output_option
def command(
    rows: tuple[str, ...],
    step: str | None,
    columns: str,
    family: "Family",
    delta: str,
    digits: int | None,
    places: int | None,
    style: str,
    output: Path | None,
) -> None:
    """Print a table of correctly rounded values.

    ROWS are ranges such as 1..30 or 0..1000:50, and single N such as 10^18, separated by commas
    or spaces.
    """
    from smoothint_sym.output.table import table

    parts = re.sub(r",*(\.\.+|:),*", r"\1", ",".join(rows)).split(",")  # also "1 .. 30"
    if step is not None:
        parts = [f"{part}:{step}" if ".." in part and ":" not in part else part for part in parts]
    values = table(family, ",".join(parts), digits, places=places, columns=columns, delta=delta)
    with streams.opened(output) as stream:
        # On a terminal the rows show the progress themselves, and a bar would garble them.
        if stream.isatty() or not sys.stderr.isatty():
            values.write(stream, style)
            return
        with streams.progress(values.row_count, "rows") as bar:
            values.write(stream, style, bar.update)
