"""``smoothint decode``."""

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from smoothint_sym.cli import options, streams
from smoothint_sym.cli.file_options import file_options, print_notes
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family

_METHODS = ("certified", "threshold", "threshold-only", "lookup", "binary-search", "spline")


@click.command("decode")
@click.argument("value", required=False)
@click.option(
    "--tolerance",
    "--epsilon",
    metavar="X",
    help="Match where |I(N) - VALUE| < X.  [default: half a unit in the last digit]",
)
@click.option("--n-max", metavar="M", help="The largest N.  [default: none; 30 for a table]")
@click.option(
    "--method",
    type=click.Choice(_METHODS),
    default="certified",
    show_default=True,
    help="The others are the paper's; threshold-only drops the local-minimum clause.",
)
@click.option(
    "--input",
    "source",
    type=click.Path(readable=False, allow_dash=True, path_type=Path),
    help="Decode a column of this file; - is standard input.",
)
@click.option("--column", metavar="NAME_OR_NUMBER", help="The column of --input.  [default: I]")
@file_options("--input")
@options.family_options
@options.delta_option
@options.format_option("text", "json", "csv")
@options.output_option
def command(
    value: str | None,
    tolerance: str | None,
    n_max: str | None,
    method: str,
    source: Path | None,
    family: "Family",
    delta: str,
    style: str,
    output: Path | None,
    **layout: Any,
) -> None:
    """Find every N whose integral matches an observed VALUE.

    The exit status is 0 whether the match is unique, ambiguous or absent. --input gives one line
    for each data row.
    """
    from smoothint_sym.cli.decoding_methods import BLIND, Decoder
    from smoothint_sym.encoding.decoding.observed_file import read_observations
    from smoothint_sym.encoding.integral_map import read_code
    from smoothint_sym.encoding.table_columns import origin_notes

    if (value is None) == (source is None) and not (value is None and method in BLIND):
        raise SmoothintError("give either a VALUE or --input FILE")
    if source is None and any(layout.values()):
        raise SmoothintError("--column, --decimal and --header need --input")
    decoder = Decoder(family, delta, method, tolerance, n_max)
    if source is None:
        answer, notes = decoder.one(value or "")
        answers, record = [answer], answer.record
    else:
        values, sheet = read_observations(source, **layout)
        with streams.progress(len(values), "values") as bar:
            answers, notes = decoder.column(values, bar.update)
        notes = [*sheet.notes, *origin_notes(sheet, read_code(family, delta)), *notes]
        record = {"results": [answer.record for answer in answers]}
    if style == "json":
        streams.emit_json(record, output)
    elif style == "csv":
        with streams.opened(output) as stream:
            _write_csv(stream, [answer.cells for answer in answers])
    else:
        streams.emit("\n".join(answer.text for answer in answers), output)
    print_notes(notes)


def _write_csv(stream: TextIO, rows: list[dict[str, object]]) -> None:
    writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
