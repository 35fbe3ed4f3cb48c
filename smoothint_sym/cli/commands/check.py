"""``smoothint check``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym import limits
from smoothint_sym.cli import certificates, options, streams

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family

_STATUS = {"proved": 0, "refuted": 1, "undecided": 3}


@click.command("check")
@click.argument("statement")
@click.option("--from", "start", metavar="N0", help="First N.  [default: 1]")
@click.option("--to", "stop", metavar="N1", help="Last N.  [default: no end]")
@click.option("--find-start", is_flag=True, help="Find the least N0 from which it holds.")
@click.option("--best", metavar="NAME", help="Find the sharpest value of this constant.")
@click.option(
    "--digits",
    type=options.WHOLE_NUMBER,
    help=f"Significant digits of the best constant.  [default: {limits.DEFAULT_DIGITS}]",
)
@options.time_limit_option(
    limits.DEFAULT_PROOF_SECONDS, "After this long the verdict is undecided."
)
@options.family_options
@options.delta_option
@options.format_option("text", "json", "latex")
@options.output_option
@certificates.coq_option
def command(
    statement: str,
    start: str | None,
    stop: str | None,
    find_start: bool,
    best: str | None,
    digits: int | None,
    time_limit: str,
    family: "Family",
    delta: str,
    style: str,
    output: Path | None,
    coq: Path | None,
) -> int:
    """Prove or refute a statement for all N.

    STATEMENT is an inequality, a chain or an identity, such as "abs(S(N)) < 1/(2*N)". The exit
    status is 0 for proved, 1 for refuted and 3 for undecided.
    """
    from smoothint_sym.verification.check import check

    if coq and output and coq.resolve() == output.resolve():
        raise click.UsageError("--coq writes the proof of one statement to a file of its own")
    result = check(
        statement,
        family,
        start,
        stop,
        delta=delta,
        find_start=find_start,
        best=best,
        digits=digits,
        time_limit=time_limit,
    )
    if style == "json":
        streams.emit_json(result.to_dict(), output)
    else:
        streams.emit(result.latex() if style == "latex" else str(result), output)
    if coq:
        certificates.write_certificate(result, coq, time_limit)
    return _STATUS[result.verdict]
