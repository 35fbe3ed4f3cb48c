"""``smoothint formula``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym.cli import options, streams
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family


@click.command("formula")
@click.argument("name", required=False)
@options.family_options
@options.delta_option
@click.option("--order", metavar="K", help="Of a derivative, or the terms of an expansion.")
@click.option(
    "--powers-of", metavar="M|N", help="Expand in N, or where it suits in M = 2N + 1.  [default: M]"
)
@click.option("--wrt", metavar="NAME", help="Differentiate in N, t, delta or a parameter.")
@click.option(
    "--extension", metavar="NAME", help="linear, logistic, gaussian, smoothstep or interpolating."
)
@click.option("--sharpness", metavar="X", help="Of the transition; kappa keeps it symbolic.")
@click.option("--at", metavar="X", help="An inverse's segment k, or its point N0.")
@click.option("--C", "C", metavar="X", help="Of the geometric bound.  [default: 1]")
@click.option("--rho", metavar="X", help="Of the geometric bound.  [default: 1/2]")
@click.option(
    "--equation/--bare",
    default=None,
    help="With or without its left side and conditions.  [default: with them for text]",
)
@options.format_option("text", "latex", "sympy", "mathematica", "json")
@options.output_option
def command(
    name: str | None,
    family: "Family",
    delta: str,
    equation: bool | None,
    style: str,
    output: Path | None,
    **settings: str | None,
) -> None:
    """Print a closed form, bound, derivative or inverse.

    Without NAME, list the formulas. NAME may also be a typed sum, product or limit, such as
    "sum(binomial(N,k)^2, k=0..N)". A parameter without a value stays symbolic, as in
    --family general, and so does the width with --delta delta.
    """
    from smoothint_sym.symbolic.catalogue import formulas

    catalogue = formulas(family, delta)
    given = {option: value for option, value in settings.items() if value is not None}
    if name is None:
        if given:
            raise SmoothintError(
                f"--{next(iter(given)).replace('_', '-')} needs the name of a formula"
            )
        _list(style, output)
        return
    if equation and style in ("sympy", "mathematica"):
        raise SmoothintError("--equation needs --format text or latex")
    formula = catalogue.get(name, **given)
    if style == "json":
        streams.emit_json(formula.to_dict(), output)
        return
    equation = style == "text" if equation is None else equation
    printer = getattr(formula, style)
    streams.emit(printer(equation=True) if equation else printer(), output)
    if formula.warning and not equation:
        click.echo(f"smoothint: warning: {formula.warning}", err=True)


def _list(style: str, output: Path | None) -> None:
    from smoothint_sym.symbolic.catalogue import CATALOGUE

    if style == "json":
        rows = [
            {"name": name, "summary": entry.summary, "options": entry.options}
            for name, entry in CATALOGUE.items()
        ]
        streams.emit_json({"formulas": rows}, output)
        return
    column = max(map(len, CATALOGUE)) + 2
    streams.emit(
        "\n".join(f"{n:<{column}}{entry.summary}" for n, entry in CATALOGUE.items()), output
    )
