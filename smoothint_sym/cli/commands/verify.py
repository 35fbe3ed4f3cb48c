"""``smoothint verify``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym.cli import options, streams

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family


@click.command("verify")
@click.argument("ids", nargs=-1, metavar="[ID]...")
@click.option("--all", "everything", is_flag=True, help="Show every claim with its witness.")
@options.family_options
@options.delta_option
@options.guideline_options
@options.format_option("text", "json")
@options.output_option
def command(
    ids: tuple[str, ...],
    everything: bool,
    family: "Family",
    delta: str,
    C: str,
    rho: str,
    style: str,
    output: Path | None,
) -> None:
    """Check the paper's claims for a family.

    With an ID, explain that claim in full. The exit status is 0 whatever the verdicts are.
    """
    from smoothint_sym.verification import display
    from smoothint_sym.verification.audit import verify

    audit = verify(family, delta, claims=ids or None, C=C, rho=rho)
    if style == "json":
        streams.emit_json(audit.to_dict(), output)
    elif ids:
        streams.emit(display.explanations(audit), output)
    else:
        streams.emit(display.summary(audit, everything=everything), output)
