"""The ``smoothint`` command: finds the subcommands and turns errors into one line."""

import gc
import importlib
import os
import pkgutil
import re
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any, NoReturn

import click

from smoothint_sym.cli import commands
from smoothint_sym.cli.elapsed import showing_elapsed_time
from smoothint_sym.cli.streams import progress, tolerate_any_terminal
from smoothint_sym.deadline import one_attempt
from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.progress import shown_by
from smoothint_sym.version import __version__

BAD_INPUT = 2
INTERNAL_ERROR = 4
SIGNALLED = 128  # plus the signal's number, as shells report it
INTERRUPTED = SIGNALLED + signal.SIGINT
READER_GONE = SIGNALLED + 13  # SIGPIPE, which Windows lacks


class _Terminated(BaseException):
    """A signal asked the program to end. Unwinding stops workers and removes unfinished files."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{commands.__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        # Left to click, a broken pipe would exit with 1, and an EOFError would pass for Ctrl-C.
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            return READER_GONE
        except EOFError as error:
            return _internal_error(error)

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
        with one_attempt():
            # On Windows click would otherwise expand 2*n as a pattern of file names.
            status = _smoothint.main(
                args, prog_name="smoothint", standalone_mode=False, windows_expand_args=False
            )
        if status != READER_GONE:
            sys.stdout.flush()
    except (click.Abort, KeyboardInterrupt):
        return _failed("interrupted", INTERRUPTED)
    except _Terminated as stop:
        return _failed(f"stopped by {signal.Signals(stop.args[0]).name}", SIGNALLED + stop.args[0])
    except DisagreementError as error:
        return _internal_error(error)
    except click.ClickException as error:
        return _failed(error.format_message(), BAD_INPUT)
    except SmoothintError as error:
        return _failed(str(error), BAD_INPUT)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        return _failed(f"{place}{error.strerror or error}", BAD_INPUT)
    except MemoryError:
        return _failed("out of memory", BAD_INPUT)
    except Exception as error:
        return _internal_error(error)
    return status or 0


def _internal_error(error: Exception) -> int:
    """Name a defect, and the last line of this package that it passed through."""
    if os.environ.get("SMOOTHINT_TRACEBACK"):
        traceback.print_exception(error)
    package = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    last = [frame for frame in frames if Path(frame.filename).is_relative_to(package)][-1]
    place = f"{Path(last.filename).relative_to(package).as_posix()}:{last.lineno}"
    cause = traceback.format_exception_only(error)[0].removeprefix("smoothint_sym.errors.")
    return _failed(f"internal error at {place}, please report it: {cause}", INTERNAL_ERROR)


def _failed(message: str, status: int) -> int:
    line = " ".join(message.split())
    with suppress(OSError):  # the status must get out even when the message cannot
        click.echo(f"smoothint: error: {line if len(line) < 400 else line[:400] + '...'}", err=True)
    return status


def _terminate(number: int, _frame: object) -> NoReturn:
    # timeout(1) signals twice, and the second must not break off the cleaning up.
    signal.signal(number, lambda *_: None)
    raise _Terminated(number)


def _handle_signals() -> None:
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # end quietly when the reader has gone
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:  # nohup ignores SIGHUP
            signal.signal(number, _terminate)


def _awaits_typing() -> bool:
    """Whether a file is to be typed at the terminal, where a status line would be in the way."""
    names_input = any(arg.rpartition("=")[2] in ("-", "/dev/stdin") for arg in sys.argv)
    return names_input and sys.stdin is not None and sys.stdin.isatty()


def main() -> NoReturn:
    if sys.stdout is None:
        sys.exit(_failed("standard output is closed", BAD_INPUT))
    tolerate_any_terminal()
    _handle_signals()
    # SymPy's import makes a great many lasting objects; collecting them is a fifth of a short run.
    gc.set_threshold(300_000)
    with nullcontext() if _awaits_typing() else showing_elapsed_time(), shown_by(progress):
        status = run()
    gc.freeze()
    if status in (
        BAD_INPUT,
        READER_GONE,
    ):  # after a failed write, the flush at exit would fail again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)
