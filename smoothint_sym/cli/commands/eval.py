"""``smoothint eval``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smoothint_sym.cli import options, streams
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.numeric.value import Value
    from smoothint_sym.series.family import Family


@click.command("eval")
@click.argument("quantity", type=click.Choice(["a", "S", "tail", "I", "f"]))
@click.argument("n", metavar="N")
@options.family_options
@options.delta_option
@options.precision_options
@click.option("--t", metavar="X", help="The point t, for f.")
@click.option("--exact", is_flag=True, help="Print a, S or tail as a fraction.")
@click.option(
    "--engine",
    type=click.Choice(["arb", "mpmath", "quadrature"]),
    default="arb",
    show_default=True,
    help="The other two compute with mpmath, and must reproduce the certified digits.",
)
@options.format_option("text", "json", "latex")
@options.output_option
def command(
    quantity: Any,
    n: str,
    family: "Family",
    delta: str,
    t: str | None,
    exact: bool,
    style: str,
    output: Path | None,
    **how: Any,
) -> None:
    """Print one number, correctly rounded.

    a is the coefficient, S the partial sum, tail the sum over n > N, I the integral and f the
    sum of bumps at --t. N may be written 10^18 or 1e18, and inf gives the limit.
    """
    from smoothint_sym.encoding.encoder import Encoding
    from smoothint_sym.numeric import evaluate
    from smoothint_sym.output import numbers

    code = Encoding(family, delta)
    if (t is None) == (quantity == "f"):
        raise SmoothintError("f needs --t, and only f takes it")
    if exact:
        streams.emit(
            numbers.fraction_text(evaluate.exact_value(family, quantity, n), style), output
        )
        return
    value: Value
    if t is not None:
        value = code.f(n, t, **how)
    elif quantity == "I":
        value = code.integral(n, **how)
    else:
        functions = {"a": evaluate.coefficient, "S": evaluate.partial_sum, "tail": evaluate.tail}
        value = functions[quantity](family, n, **how)
    streams.emit(numbers.value_text(value, style), output)
