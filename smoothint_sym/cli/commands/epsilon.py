"""``smoothint epsilon``."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym import limits
from smoothint_sym.cli import options, streams, workers
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.encoding.encoder import Encoding
    from smoothint_sym.encoding.regions.decoder import RegionDecoder
    from smoothint_sym.series.family import Family

_TEXT_DIGITS = 6


@click.command("epsilon")
@click.option("--n-max", metavar="M", help="The largest N that may be encoded.")
@click.option("--noise", metavar="X", help="The largest error in I. Alone, it finds the largest M.")
@options.family_options
@options.delta_option
@options.guideline_options
@workers.jobs_option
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
    jobs: int | None,
    digits: int | None,
    style: str,
    output: Path | None,
) -> None:
    """Show how much noise decoding tolerates, or how far it reaches at a given noise.

    If a parameter has a range, the answer is safe for the whole box.
    """
    from smoothint_sym.encoding.encoder import Encoding
    from smoothint_sym.series.family import has_ranges

    with workers.box_workers(family, delta, jobs) as pool:
        code: Encoding | RegionDecoder
        if has_ranges(family, delta):
            from smoothint_sym.encoding.regions import decoder

            code = decoder.RegionDecoder(family, delta, **pool)
        else:
            code = Encoding(family, delta)
        found, lines = _margins(code, n_max, noise, digits, style, C=C, rho=rho)
    if style == "json":
        streams.emit_json(found, output)
    else:
        streams.emit("\n".join(lines), output)


def _margins(
    code: "Encoding | RegionDecoder",
    n_max: str | None,
    noise: str | None,
    digits: int | None,
    style: str,
    **guideline: str,
) -> tuple[dict[str, object], list[str]]:
    from smoothint_sym.encoding.decoding.margins import Margins

    family = code.family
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
        margins = code.epsilon(last, 0 if noise is None else noise, digits, **guideline)
        found = margins.to_dict()
        lines.append(str(margins))
    return found, lines
