"""The ``smoothint`` command: finds the subcommands and turns errors into one line."""

import gc
import importlib
import os
import pkgutil
import re
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from smoothint_sym import __version__
from smoothint_sym.cli import commands
from smoothint_sym.cli.streams import tolerate_any_terminal
from smoothint_sym.errors import SmoothintError

BAD_INPUT = 2
INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{commands.__name__}.{cmd_name}").command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        return name, command, _with_negatives_as_arguments(command, rest) if command else rest


def _with_negatives_as_arguments(command: click.Command, args: list[str]) -> list[str]:
    """Put a space before -0.03 or -S(N), which click would otherwise take for an option."""
    options = (p for p in command.params if isinstance(p, click.Option) and not p.is_flag)
    takes_value = {name for option in options for name in option.opts}
    return [
        " " + arg if re.match(r"-(?!-|h$).", arg) and before not in takes_value else arg
        for before, arg in zip(["", *args], args, strict=False)
    ]


@click.group(
    "smoothint",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    invoke_without_command=True,
)
@click.version_option(__version__, message="smoothint %(version)s")
@click.pass_context
def _smoothint(context: click.Context) -> None:
    """Certified values, closed forms and verified claims for smooth integer encoding."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def run(args: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status."""
    try:
        status = _smoothint.main(args, prog_name="smoothint", standalone_mode=False)
        sys.stdout.flush()
    except (click.Abort, KeyboardInterrupt):
        return _failed("interrupted", INTERRUPTED)
    except click.ClickException as error:
        return _failed(error.format_message(), BAD_INPUT)
    except SmoothintError as error:
        return _failed(str(error), BAD_INPUT)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        return _failed(f"{place}{error.strerror or error}", BAD_INPUT)
    return status or 0


def _failed(message: str, status: int) -> int:
    line = " ".join(message.split())
    click.echo(f"smoothint: error: {line if len(line) < 400 else line[:400] + '...'}", err=True)
    return status


def main() -> NoReturn:
    if sys.stdout is None:
        sys.exit(_failed("standard output is closed", BAD_INPUT))
    tolerate_any_terminal()
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # end quietly when the reader has gone
    # SymPy's import makes a great many lasting objects; collecting them is a fifth of a short run.
    gc.set_threshold(100_000)
    status = run()
    gc.freeze()
    if status == BAD_INPUT:  # after a failed write, the flush at exit would fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
