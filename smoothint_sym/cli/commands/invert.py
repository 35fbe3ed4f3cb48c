"""``smoothint invert``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smoothint_sym.cli import extension_options, options, streams
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family


@click.command("invert")
@click.argument("value")
@options.family_options
@options.delta_option
@extension_options.extension_options(default="linear")
@click.option("--n-min", metavar="X", help="The least N.  [default: the first index less 1]")
@click.option("--n-max", metavar="X", help="The largest N.  [default: inf]")
@click.option("--segment", metavar="K", help="Only the branch K <= N <= K + 1.")
@click.option("--epsilon", metavar="X", help="Tell for each segment K whether |a(K+1)| > X.")
@click.option("--right-inverse", is_flag=True, help="Print the continuous right inverse alone.")
@options.precision_options
@options.format_option("text", "json")
@options.output_option
def command(
    value: str,
    family: "Family",
    delta: str,
    kind: str,
    sharpness: str | None,
    right_inverse: bool,
    digits: int | None,
    places: int | None,
    style: str,
    output: Path | None,
    **search: Any,
) -> None:
    """Find every real N with I(N) = VALUE.

    Each preimage comes with its slope, and the rest of the range is proved to hold none.
    VALUE is taken as exact; for an observed value and whole N, see decode.
    """
    from smoothint_sym.encoding.encoder import Encoding
    from smoothint_sym.output import numbers

    extension = Encoding(family, delta).extension(kind, sharpness)
    if right_inverse:
        if any(given is not None for given in search.values()):
            raise SmoothintError("--right-inverse takes no range, --segment or --epsilon")
        n = extension.right_inverse(value, digits, places=places)
        streams.emit(numbers.value_text(n, style), output)
        return
    found = extension.invert(value, digits, places=places, **search)
    if style == "json":
        streams.emit_json(found.to_dict(), output)
    else:
        streams.emit(str(found), output)
