"""``smoothint plot``."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from smoothint_sym import limits
from smoothint_sym.cli import documents, options, workers
from smoothint_sym.cli.commands import atlas
from smoothint_sym.cli.extension_options import extension_options
from smoothint_sym.cli.options import Callback
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.quantity_names import name_among

_FORMATS = ("png", "svg", "pdf")
_format_option = documents.format_option(_FORMATS, "[default: png, or by the ending of --output]")


class _Figures(click.Group):
    """A figure of a quantity goes by each name of that quantity, such as S or partial-sum."""

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return super().get_command(ctx, name_among(cmd_name, self.commands))


@click.group(
    "plot",
    cls=_Figures,
    invoke_without_command=True,
    options_metavar="",
    subcommand_metavar="FIGURE [OPTIONS]",
)
@click.pass_context
def command(context: click.Context) -> None:
    """Draw a figure as PNG, SVG or PDF.

    It goes to smoothint-FIGURE.png unless --output names a file. Options follow the figure's name.
    """
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def _save(name: str, subject: Callable[[], object], given: dict[str, Any]) -> None:
    target, style = documents.destination(given.pop("output"), given.pop("style"), name, _FORMATS)

    from smoothint_sym.output import plots
    from smoothint_sym.output.plots.saving import rendered

    def image() -> bytes:
        plot, first = getattr(plots, name.replace("-", "_")), subject()
        return rendered(lambda: plot(first, **given), style)

    documents.deliver(image, target)


def _add_figure(name: str, summary: str, *own: Callable[[Callback], Callback]) -> None:
    """A subcommand whose options are the arguments of the function of that name."""

    def draw(family: object, **given: Any) -> None:
        source = click.get_current_context().get_parameter_source
        unset = {key for key in ("C", "rho") if source(key) == ParameterSource.DEFAULT}
        _save(name, lambda: family, {key: given[key] for key in given.keys() - unset})

    callback: Callback = draw
    for option in reversed([options.family_options, *own, _format_option, options.output_option]):
        callback = option(callback)
    command.command(name, help=summary)(callback)


def _n_max(default: str) -> Callable[[Callback], Callback]:
    return click.option("--n-max", metavar="M", help=f"Largest N.  [default: {default}]")


_add_figure(
    "bumps",
    "f_N(t), the sum of N bumps.",
    click.option("--n", "--N", "n", metavar="N", help="The N encoded.  [default: 5 bumps]"),
    options.delta_option,
)
_add_figure("integral", "The codes I(N).", _n_max("30 terms"), options.delta_option)
_add_figure("partial-sums", "The partial sums S(N).", _n_max("20 terms"))
_add_figure(
    "extension",
    "I for real N: the linear map and a smooth one.",
    _n_max("10 terms"),
    extension_options("logistic"),
    options.delta_option,
)
_add_figure("heatmap", "The integral of a pair (N1, N2).", _n_max("15 terms"), options.delta_option)
_add_figure(
    "decay",
    "The tail against its proved bounds, and the paper's.",
    _n_max("1000 terms, or fewer for a fast decay"),
    options.guideline_options,
)
_add_figure("noise", "Decoding success against noise.", _n_max("30 terms"), options.delta_option)


@command.command("statement")
@click.argument("statement")
@click.option("--from", "start", metavar="N0", help="First N.  [default: 1]")
@click.option("--to", "stop", metavar="N1", help="Last N of the claim.  [default: no end]")
@click.option("--find-start", is_flag=True, help="Mark the least N0 from which it holds.")
@_n_max("30 terms, or well past the mark")
@options.time_limit_option(limits.DEFAULT_PROOF_SECONDS, "After this long it is undecided.")
@options.family_options
@options.delta_option
@_format_option
@options.output_option
def _statement(statement: str, **given: Any) -> None:
    """The sides of a statement, their margin and the verdict."""
    _save("statement", lambda: statement, given)


@command.command("regions")
@click.argument("statement")
@click.option("--from", "start", metavar="N0", help="First N.  [default: 1]")
@click.option("--to", "stop", metavar="N1", help="Last N.  [default: no end]")
@options.time_limit_option(limits.DEFAULT_PROOF_SECONDS, "What is left after this long is open.")
@options.family_options
@options.delta_option
@workers.jobs_option
@_format_option
@options.output_option
def _regions(statement: str, jobs: int | None, **given: Any) -> None:
    """Where a statement is proved, refuted and open.

    Two parameters need a range, as in --alpha "[0,1]" --beta "[1/2,2]".
    """
    with workers.box_workers(given["family"], given["delta"], jobs) as pool:
        _save("regions", lambda: statement, given | pool)


@command.command(
    "atlas", params=[p for p in atlas.command.params if p.name not in ("style", "output")]
)
@click.argument("file", required=False, type=click.Path(path_type=Path))
@_format_option
@options.output_option
@click.pass_context
def _atlas(
    context: click.Context,
    /,
    file: Path | None,
    style: str | None,
    output: Path | None,
    **grid: Any,
) -> None:
    """The noise radius over a grid of (alpha, beta, gamma).

    FILE is the CSV or JSON of 'smoothint atlas'. Without it, the grid is computed as there.
    """
    is_default = (context.get_parameter_source(name) == ParameterSource.DEFAULT for name in grid)
    if file and not all(is_default):
        raise SmoothintError("give an atlas's file or the options of a grid, not both")
    with tempfile.TemporaryDirectory() as folder:

        def surveyed() -> Path:
            context.invoke(atlas.command, output=Path(folder, "atlas.json"), **grid)
            return Path(folder, "atlas.json")

        _save("atlas", lambda: file or surveyed(), {"style": style, "output": output})
