"""``smoothint atlas``."""

from pathlib import Path
from typing import Any

import click

from smoothint_sym import limits
from smoothint_sym.cli import options, streams

_SAMPLE_GRID = {"alpha": "0.1..0.9:0.1", "beta": "0.5..2:0.5", "gamma": "0.5..2:0.5"}


@click.command("atlas")
@click.option("--alpha", metavar="VALUES", help="Such as 0.1..0.9:0.1 or 1/3,1/2.  [default: 1/2]")
@click.option("--beta", metavar="VALUES", help="[default: 1]")
@click.option("--gamma", metavar="VALUES", help="[default: 1]")
@click.option("--zero-sum", is_flag=True, help="Take the beta that makes each total zero.")
@click.option("--n-max", default="30", show_default=True, metavar="M", help="Largest N encoded.")
@options.delta_option
@options.time_limit_option(limits.DEFAULT_ATLAS_SECONDS, "For the proofs of each family.")
@click.option("--jobs", type=click.IntRange(1, 1024), help="Processes.  [default: all cores]")
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "csv", "json"], case_sensitive=False),
    help="text shows the best ten.  [default: text, or by the ending of --output]",
)
@options.output_option
def command(jobs: int | None, style: str | None, output: Path | None, **given: Any) -> None:
    """Classify and rank a grid of (alpha, beta, gamma).

    With no axis given, it takes a sample grid of 144 families.
    """
    from smoothint_sym.parallel import process_pool
    from smoothint_sym.verification.classification.atlas import atlas

    settings = {name: value for name, value in given.items() if value is not None}
    if not settings.keys() & _SAMPLE_GRID.keys():
        settings |= _SAMPLE_GRID | ({"beta": None} if given["zero_sum"] else {})
    if style is None:
        style = "text" if output is None else "json" if output.suffix == ".json" else "csv"
    with streams.opened(output) as stream:
        with process_pool(jobs) as pool, streams.job_progress("families") as advance:
            result = atlas(**settings, executor=pool, progress=advance)
        stream.write(result.render(style))
