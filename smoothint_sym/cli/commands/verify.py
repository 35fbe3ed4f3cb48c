"""``smoothint verify``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym.cli import options, streams, workers

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family


@click.command("verify")
@click.argument("ids", nargs=-1, metavar="[ID|SECTION]...")
@click.option("--all", "everything", is_flag=True, help="Show every claim with its witness.")
@options.family_options
@options.delta_option
@options.guideline_options
@workers.jobs_option
@click.option(
    "--digits",
    type=options.WHOLE_NUMBER,
    help="Print witnesses to this many digits, confirmed by mpmath.",
)
@options.format_option("text", "json")
@options.output_option
def command(
    ids: tuple[str, ...],
    everything: bool,
    family: "Family",
    delta: str,
    C: str,
    rho: str,
    jobs: int | None,
    digits: int | None,
    style: str,
    output: Path | None,
) -> None:
    """Check the paper's claims for a family.

    With an ID, or a section such as 4.1, explain those claims in full. The exit status is 0
    whatever the verdicts are.
    """
    from smoothint_sym.verification.audit import verify

    with workers.box_workers(family, delta, jobs) as pool:
        audit = verify(family, delta, claims=ids or None, C=C, rho=rho, digits=digits, **pool)
    if style == "json":
        streams.emit_json(audit.to_dict(), output)
    elif ids:
        streams.emit(audit.explanations(), output)
    else:
        streams.emit(audit.summary(everything), output)
