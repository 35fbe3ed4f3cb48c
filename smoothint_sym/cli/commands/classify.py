"""``smoothint classify``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym.cli import options, streams

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family


@click.command("classify")
@options.family_options
@options.delta_option
@click.option(
    "--digits",
    type=options.WHOLE_NUMBER,
    help="Significant digits of the total and the balancing beta.",
)
@options.format_option("text", "json")
@options.output_option
def command(
    family: "Family", delta: str, digits: int | None, style: str, output: Path | None
) -> None:
    """Say how a family converges, alternates and decodes.

    Parameters without a value stay symbolic, and the answers are then conditions on them.
    """
    from smoothint_sym.verification.classification.classify import classify

    answers = classify(family, delta, digits)
    if style == "json":
        streams.emit_json(answers.to_dict(), output)
    else:
        streams.emit(str(answers), output)
