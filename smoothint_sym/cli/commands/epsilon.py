"""``smoothint epsilon``."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym import limits
from smoothint_sym.cli import options, streams
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family

_TEXT_DIGITS = 6


@click.command("epsilon")
@click.option("--n-max", metavar="M", help="The largest N that may be encoded.")
@click.option("--noise", metavar="X", help="The largest error in I. Alone, it finds the largest M.")
@options.family_options
@options.delta_option
@options.guideline_options
@click.option(
    "--digits",
    type=options.WHOLE_NUMBER,
    help=f"Significant digits.  [default: {_TEXT_DIGITS}, in JSON {limits.DEFAULT_DIGITS}]",
)
@options.format_option("text", "json")
@options.output_option
def command(
    n_max: str | None,
    noise: str | None,
    family: "Family",
    delta: str,
    C: str,
    rho: str,
    digits: int | None,
    style: str,
    output: Path | None,
) -> None:
    """Show how much noise decoding tolerates, or how far it reaches at a given noise."""
    from smoothint_sym.encoding.decoding.margins import Margins
    from smoothint_sym.encoding.encoder import Encoding

    code = Encoding(family, delta)
    if digits is None and style == "text":
        digits = _TEXT_DIGITS
    last: str | int | None = n_max
    lines = []
    if n_max is None:
        if noise is None:
            raise SmoothintError("give --n-max, --noise or both")
        last = code.largest_n_max(noise)
        reach = f"10^{limits.MAX_INDEX_EXPONENT}, the limit on N" if last is None else last
        lines.append(f"At this noise, decoding is right up to M = {reach}.")
    if last is None or last == family.first_index:  # there is no pair to describe
        found: dict[str, object] = {field.name: None for field in dataclasses.fields(Margins)}
        found |= {"n_max": last, "first_index": family.first_index}
        if family.first_index == 1:
            del found["first_index"]
    else:
        margins = code.epsilon(last, 0 if noise is None else noise, digits, C=C, rho=rho)
        found = margins.to_dict()
        lines.append(str(margins))
    if style == "json":
        streams.emit_json(found, output)
    else:
        streams.emit("\n".join(lines), output)
