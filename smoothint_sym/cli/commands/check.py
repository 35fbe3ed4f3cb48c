"""``smoothint check``."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smoothint_sym import limits
from smoothint_sym.cli import certificates, options, streams, workers

if TYPE_CHECKING:
    from smoothint_sym.prover.checker.result import CheckResult
    from smoothint_sym.verification.statement_files.result import FileResult

_STATUS = {"proved": 0, "refuted": 1, "error": 2, "undecided": 3, "defect": 4}


@click.command("check")
@click.argument("statement", required=False)
@click.option("--file", metavar="FILE", help="Check each line of this file; - is standard input.")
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
@workers.jobs_option
@options.format_option("text", "json", "latex")
@options.output_option
@certificates.coq_option
def command(
    statement: str | None,
    file: str | None,
    style: str,
    output: Path | None,
    coq: Path | None,
    jobs: int | None,
    **settings: Any,
) -> int:
    """Prove or refute a statement for all N.

    STATEMENT is an inequality, a chain or an identity, such as "abs(S(N)) < 1/(2*N)". The exit
    status is 0 for proved, 1 for refuted and 3 for undecided. It may also be a limit or an order,
    such as "H_n = log(n) + O(1)". A name without a value stands for every real number.

    A parameter, or --delta, may be a range such as "[0,1/2]": the verdict then covers the box.

    With --file, each line is a statement followed by its own options, and the options given here
    are the defaults. The status is the worst: 2 for a bad line, then 1, then 3.
    """
    if (statement is None) == (file is None):
        raise click.UsageError("give a STATEMENT or --file FILE" + ", not both" * bool(file))
    if coq and (file is not None or (output and coq.resolve() == output.resolve())):
        raise click.UsageError("--coq writes the proof of one statement to a file of its own")
    from smoothint_sym.series.family import has_ranges
    from smoothint_sym.verification.check import check

    if coq and has_ranges(settings["family"], settings["delta"]):
        raise click.UsageError(
            "--coq needs a single point, and a number for each name in the statement"
        )
    if statement is None:
        with workers.pool_of(jobs, "statements") as pool:
            return _check_file(file or "", style, output, settings | pool)
    with workers.box_workers(settings["family"], settings["delta"], jobs) as pool:
        result = check(statement, **settings, **pool)
    streams.emit(_text(result, style), output)
    if coq:
        certificates.write_certificate(result, coq, settings["time_limit"])
    return _STATUS[result.verdict]


def _check_file(file: str, style: str, output: Path | None, defaults: dict[str, Any]) -> int:
    from smoothint_sym.verification.statement_files.check import check_file

    if output and output.exists() and file != "-" and output.samefile(file):
        raise click.UsageError("--output would replace the file of statements")
    if style == "text" and output is None:  # each verdict is shown as soon as it is known
        found = check_file(file, on_line=lambda line: click.echo(str(line)), **defaults)
        streams.emit(found.tally, None)
    else:
        with streams.opened(output) as stream:  # before the work, so that a bad path loses none
            found = check_file(file, **defaults)
            stream.write(_text(found, style) + "\n")
    return _STATUS[found.verdict]


def _text(result: "CheckResult | FileResult", style: str) -> str:
    if style == "json":
        return json.dumps(result.to_dict(), indent=2)
    return result.latex() if style == "latex" else str(result)
