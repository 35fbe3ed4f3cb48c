"""A column of observed values from a text file, as people and spreadsheets save them."""

from pathlib import Path

from smoothint_sym.cli.observations.cells import as_decimals
from smoothint_sym.cli.observations.layout import column_of
from smoothint_sym.cli.observations.text import read_text


def read_observations(
    source: Path, column: str | None = None, decimal: str | None = None
) -> list[tuple[int, str]]:
    """Each value as a plain decimal with its typed digits, after the number of its line.

    ``column`` is a heading or a number from 1, and ``decimal`` is "point" or "comma".
    """
    return as_decimals(column_of(read_text(source), column, decimal), decimal)
