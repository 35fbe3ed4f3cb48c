"""The option ``--coq FILE.v``."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smoothint_sym.cli import streams
from smoothint_sym.errors import quoted

if TYPE_CHECKING:
    from smoothint_sym.prover.checker.result import CheckResult

_COQ_FILE = re.compile(r"[A-Za-z_][A-Za-z0-9_']*\.v")  # coqc takes the stem as a module's name


def _coq_file(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
    if path is not None and not _COQ_FILE.fullmatch(path.name):
        raise click.BadParameter(
            f"{quoted(path.name)} does not suit coqc: use a letter, then letters, digits or _, "
            "and the ending .v"
        )
    return path


coq_option = click.option(
    "--coq",
    type=click.Path(dir_okay=False, readable=False, path_type=Path),
    callback=_coq_file,
    metavar="FILE.v",
    help="Also write a proof of the verdict that coqc can check.",
)


def write_certificate(result: "CheckResult", path: Path, time_limit: str) -> None:
    """Write the certificate of a verdict, and say on standard error what it assumes or lacks."""
    from smoothint_sym.prover.certificate.replay.claims import NoCertificateError
    from smoothint_sym.prover.certificate.verdicts import certificate_of

    try:
        certificate = certificate_of(result, time_limit)
    except NoCertificateError as error:
        click.echo(f"smoothint: no Coq certificate is written: {error}", err=True)
        return
    streams.emit(certificate.rstrip(), path)
    for premise in certificate.premises:
        click.echo(f"smoothint: the Coq theorem takes {premise} as a premise", err=True)
