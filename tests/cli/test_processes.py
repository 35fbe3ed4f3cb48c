"""How the program ends, and what it shows on a terminal meanwhile."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import click
import pytest

from smoothint_sym.cli.main import run
from smoothint_sym.errors import DisagreementError
from smoothint_sym.numeric import evaluate

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


@pytest.mark.parametrize(
    "error", [ZeroDivisionError("a\nb"), DisagreementError("a b"), EOFError("a b"), KeyError("a b")]
)
def test_an_internal_error_has_one_line_and_its_own_status(cli, monkeypatch, error):
    def fail(*args, **kwargs):
        raise error

    monkeypatch.setattr(evaluate, "partial_sum", fail)
    monkeypatch.delenv("SMOOTHINT_TRACEBACK", raising=False)
    outcome = cli("eval S 3")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (4, "", 1)
    assert re.search(
        rf"internal error at cli/commands/eval.py:\d+.*{type(error).__name__}", outcome.err
    )
    monkeypatch.setenv("SMOOTHINT_TRACEBACK", "1")
    assert "Traceback" in cli("eval S 3").err


def test_windows_does_not_expand_a_formula_as_file_names(monkeypatch, tmp_path, capsys):
    class Windows:
        name = "nt"

        def __getattr__(self, attribute):
            return getattr(os, attribute)

    (tmp_path / "2+n").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(click.core, "os", Windows())
    monkeypatch.setattr(sys, "argv", ["smoothint", "eval", "a", "5", "--family", "2*n", "--exact"])
    assert (run(), capsys.readouterr().out) == (0, "10\n")


@pytest.mark.slow
@posix_only
def test_sigterm_leaves_no_worker_and_no_draft(tmp_path):
    line = "-m smoothint_sym atlas --alpha 0..1:0.001 --jobs 1 --output atlas.csv"
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, *line.split()], cwd=tmp_path, env=environment, stderr=subprocess.PIPE
    ) as process:
        while process.poll() is None and not any(tmp_path.iterdir()):
            time.sleep(0.02)
        time.sleep(0.5)
        process.terminate()
        # A worker would hold the pipe open, so reading to its end shows that none is left.
        assert process.communicate(timeout=60)[1] == b"smoothint: error: stopped by SIGTERM\n"
    assert process.returncode == 128 + signal.SIGTERM and not any(tmp_path.iterdir())


SLOW_PROGRAM = """
import time
from smoothint_sym.cli import elapsed, streams
elapsed.QUIET_SECONDS, elapsed._TICK_SECONDS = 0.05, 0.01
with elapsed.showing_elapsed_time():
    time.sleep(0.6)
    print("first")
    with streams.progress(2, "rows") as bar:
        time.sleep(0.6)
        bar.update()
        time.sleep(0.3)
    print("sec", end="", flush=True)
    time.sleep(0.2)
    print("ond")
    time.sleep(0.2)
"""


def screen(written):
    """The lines that a terminal shows in the end."""
    lines = []
    for line in written.split("\n"):
        shown = ""
        for part in line.split("\r"):
            shown = part + shown[len(part) :]
        lines.append(shown.rstrip())
    return lines


@pytest.mark.slow
@posix_only
def test_slow_work_shows_on_a_terminal_and_leaves_no_trace():
    import termios

    command = [sys.executable, "-c", SLOW_PROGRAM]
    reader, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    piped = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    subprocess.run(command, stdout=terminal, stderr=terminal, check=True)
    os.close(terminal)
    with open(reader, "rb", buffering=0) as stream, suppress(OSError):  # Linux ends with EIO
        written = b""
        while chunk := stream.read(4096):
            written += chunk
    text = written.decode()
    assert text.startswith("\rworking: 0:0") and screen(text) == ["first", "second", ""]
    assert "working" not in text[text.index("1/2") : text.rindex("1/2")]
    assert piped.communicate() == (b"first\nsecond\n", b"")
