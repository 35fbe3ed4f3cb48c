"""What the commands that read a table share."""

from collections.abc import Callable, Iterable

import click

from smoothint_sym.cli.options import Callback


def file_options(option: str) -> Callable[[Callback], Callback]:
    """``--decimal`` and ``--header``, which settle what the file of ``option`` leaves open."""
    decimal = click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help=f"The decimal mark of {option}, where the file leaves it open.",
    )
    header = click.option(
        "--header", is_flag=True, help=f"The first row of {option} is a header, whatever it holds."
    )
    return lambda callback: decimal(header(callback))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"smoothint: note: {note}", err=True)
