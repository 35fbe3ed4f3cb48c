"""Where a figure or a report goes, and in which format."""

import sys
from collections.abc import Callable
from pathlib import Path

import click

from smoothint_sym.cli.options import Callback
from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.output.files import replacing


def format_option(formats: tuple[str, ...], text: str) -> Callable[[Callback], Callback]:
    """``--format``, passed as ``style``, and None when not given."""
    choice = click.Choice(formats, case_sensitive=False)
    return click.option("--format", "style", type=choice, help=text)


def destination(
    output: Path | None, style: str | None, name: str, formats: tuple[str, ...]
) -> tuple[Path, str]:
    """The file and its format, each following from the other; the first format is the default."""
    if output is None or str(output) == "-":
        style = style or formats[0]
        return output or Path(f"smoothint-{name}.{style}"), style
    ending = output.suffix.lower().removeprefix(".")
    if ending not in formats and style is None:
        endings = ", ".join(f".{known}" for known in formats)
        raise SmoothintError(f"{quoted(output.name)} ends in none of {endings}: give --format")
    if ending in formats and style not in (None, ending):
        raise SmoothintError(f"--format {style} does not match the name {quoted(output.name)}")
    return output, style or ending


def deliver(make: Callable[[], bytes], target: Path) -> None:
    """Write to standard output, or to a file, whose name is then printed."""
    if str(target) == "-":
        sys.stdout.buffer.write(make())
        return
    with replacing(target) as draft:
        draft.write_bytes(make())
    if target.is_file() and not target.is_symlink():  # /dev/stdout must get the bytes alone
        click.echo(target)
