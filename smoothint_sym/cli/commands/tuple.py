"""``smoothint tuple``."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from smoothint_sym.cli import options, streams
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.encoding.tuples import TupleEncoding
    from smoothint_sym.series.family import Family

_dimension_option = click.option(
    "--dimension", metavar="D", help="The number of axes.  [default: 2, or one for each --axis]"
)
_tolerance_option = click.option(
    "--tolerance", metavar="X", help="[default: half a unit in the last digit]"
)
_N_MAX = "The largest N: one for all axes, or one for each, with commas."


class _Setup(NamedTuple):
    family: "Family"
    axes: tuple[str, ...]
    first_index: str | None
    delta: str

    def encoding(self, dimension: str | int | None) -> "TupleEncoding":
        from smoothint_sym.encoding.tuples import TupleEncoding
        from smoothint_sym.series.family import family

        axes = [family(axis, first_index=self.first_index) for axis in self.axes]
        return TupleEncoding(axes or self.family, dimension, self.delta)


def _shared_options(callback: options.Callback) -> options.Callback:
    """``--output``, and the families and delta as one argument ``setup``."""

    @functools.wraps(callback)
    def with_setup(*, family: "Family", axes: tuple[str, ...], delta: str, **rest: Any) -> Any:
        if axes and (click.get_current_context().params["formula"] or family.parameters):
            raise SmoothintError("give the families with --axis or with --family, not both")
        first = click.get_current_context().params["first_index"]
        return callback(setup=_Setup(family, axes, first, delta), **rest)

    axis_option = click.option(
        "--axis", "axes", multiple=True, metavar="FAMILY", help="One axis's family; repeat it."
    )
    with_family = options.family_options(
        axis_option(options.delta_option(options.output_option(with_setup)))
    )

    @functools.wraps(with_family)
    def with_axes(*, first_index: str | None, **rest: Any) -> Any:
        # With --axis the first index is theirs, and the default family may have no value there.
        return with_family(first_index=None if rest["axes"] else first_index, **rest)

    return with_axes


def _entries(*texts: str) -> list[str]:
    """Numbers given apart, or as 3,5 or (3, 5)."""
    text = ",".join(part.strip().removesuffix(",") for part in texts)
    if "," in text and text[0] + text[-1] in ("()", "[]") and not {*"(["} & {*text[1:]}:
        text = text[1:-1]
    return text.split(",")


def _per_axis(text: str | None) -> str | list[str] | None:
    return _entries(text) if text and "," in text else text


@click.group("tuple", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """Encode and decode tuples of integers."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


@command.command("eval")
@click.argument("quantity", type=click.Choice(["I", "f", "marginals"]))
@click.argument("ns", metavar="N...", nargs=-1, required=True)
@click.option("--t", metavar="X,X", help="The point t, for f.")
@options.precision_options
@options.format_option("text", "json")
@_shared_options
def _eval(
    quantity: str,
    ns: tuple[str, ...],
    t: str | None,
    setup: _Setup,
    style: str,
    output: Path | None,
    **precision: Any,
) -> None:
    """Print I, f or the marginals of a tuple, correctly rounded."""
    from smoothint_sym.output.numbers import value_text

    point = _entries(*ns)
    code = setup.encoding(len(point))
    if (t is None) == (quantity == "f"):
        raise SmoothintError("f needs --t, and only f takes it")
    if quantity == "marginals":
        values = [str(value) for value in code.marginals(point, **precision)]
        _emit(" ".join(values), {"marginals": values}, style, output)
    elif t is None:
        streams.emit(value_text(code.integral(point, **precision), style), output)
    else:
        streams.emit(value_text(code.f(point, _entries(t), **precision), style), output)


@command.command("decode")
@click.argument("value")
@_dimension_option
@click.option("--n-max", required=True, metavar="N", help=_N_MAX)
@_tolerance_option
@options.format_option("text", "json", "csv")
@_shared_options
def _decode(
    value: str,
    dimension: str | None,
    n_max: str,
    tolerance: str | None,
    setup: _Setup,
    style: str,
    output: Path | None,
) -> None:
    """Find every tuple whose integral is within the tolerance.

    Text shows the first 12 and JSON the first 1000, each with the full count. CSV lists them all.
    """
    code = setup.encoding(dimension)
    found = code.decode(value, tolerance, _per_axis(n_max))
    if style != "csv":
        _emit(str(found), found.to_dict(), style, output)
        return
    with streams.opened(output) as stream, streams.progress(found.count, "tuple") as bar:
        stream.write(",".join(f"N{axis + 1}" for axis in range(code.dimension)) + "\n")
        for ns in found:
            stream.write(",".join(map(str, ns)) + "\n")
            bar.update()


@command.command("decode-marginals")
@click.argument("values", metavar="VALUE...", nargs=-1, required=True)
@click.option("--n-max", metavar="N", help=_N_MAX)
@_tolerance_option
@options.format_option("text", "json")
@_shared_options
def _decode_marginals(
    values: tuple[str, ...],
    n_max: str | None,
    tolerance: str | None,
    setup: _Setup,
    style: str,
    output: Path | None,
) -> None:
    """Recover a tuple, in order, from one value for each axis."""
    seen = _entries(*values)
    axes = setup.encoding(len(seen)).decode_marginals(seen, _per_axis(tolerance), _per_axis(n_max))
    text = "\n".join(f"N{axis}: {found}" for axis, found in enumerate(axes, start=1))
    _emit(text, {"axes": [found.to_dict() for found in axes]}, style, output)


@command.command("threshold")
@click.argument("epsilon")
@_dimension_option
@click.option("--n-max", metavar="N", help=_N_MAX)
@click.option(
    "--order",
    type=click.Choice(["lexicographic", "coordinate-wise"]),
    default="lexicographic",
    show_default=True,
)
@options.format_option("text", "json")
@_shared_options
def _threshold(
    epsilon: str,
    dimension: str | None,
    n_max: str | None,
    order: str,
    setup: _Setup,
    style: str,
    output: Path | None,
) -> None:
    """Apply the paper's rule: the minimal tuples with |I| < EPSILON."""
    from smoothint_sym.encoding.tuples.results import tuple_text

    code, bound = setup.encoding(dimension), _per_axis(n_max)
    if order == "lexicographic":
        least = code.lexicographic_rule(epsilon, bound)
        found = [least] if least else []
    elif bound is None:
        raise SmoothintError("the coordinate-wise order needs --n-max")
    else:
        found = list(code.coordinatewise_rule(epsilon, bound))
    text = "\n".join(map(tuple_text, found)) or "none"
    _emit(text, {"order": order, "minimal": found}, style, output)


@command.command("gap")
@_dimension_option
@click.option("--n-max", required=True, metavar="N", help="The largest N on every axis.")
@click.option(
    "--digits", type=options.WHOLE_NUMBER, default=6, show_default=True, help="Significant digits."
)
@options.format_option("text", "json")
@_shared_options
def _gap(
    dimension: str | None,
    n_max: str,
    digits: int,
    setup: _Setup,
    style: str,
    output: Path | None,
) -> None:
    """Print the smallest gap between integrals, for d = 1 to D."""
    # The highest dimension comes first, so that a limit is met before any work is done.
    sizes = range(setup.encoding(dimension).dimension, 0, -1)
    codes = (setup._replace(axes=setup.axes[:d]).encoding(d) for d in sizes)
    gaps = [code.smallest_gap(n_max, digits) for code in codes][::-1]
    text = "\n".join(f"d = {d}: {gap}" for d, gap in enumerate(gaps, start=1))
    _emit(text, {"gaps": [gap.to_dict() for gap in gaps]}, style, output)


def _emit(text: str, record: object, style: str, output: Path | None) -> None:
    if style == "json":
        streams.emit_json(record, output)
    else:
        streams.emit(text, output)
