"""The time that a slow command has taken so far, shown on a terminal while nothing else is."""

import os
import stat
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast
from weakref import WeakSet

QUIET_SECONDS = 1.5  # a terminal that was written to since then shows progress already
_TICK_SECONDS = 0.25

BARS: WeakSet[Any] = WeakSet()  # the tqdm bars, whose clocks stand still during a slow item


@contextmanager
def showing_elapsed_time() -> Iterator[None]:
    """Keep a line such as ``working: 0:07`` on standard error, if that is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    line = _StatusLine(sys.stderr)
    with ExitStack() as stack:
        stack.enter_context(redirect_stderr(cast(TextIO, _Watched(sys.stderr, line))))
        # What goes down a pipe may reach the same terminal; what goes to a file does not.
        if not stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode):
            stack.enter_context(redirect_stdout(cast(TextIO, _Watched(sys.stdout, line))))
        stack.callback(line.close)
        threading.Thread(target=line.keep_current, daemon=True).start()
        yield


class _StatusLine:
    """The terminal's last line. It is drawn only while empty, and erased before other output."""

    def __init__(self, terminal: TextIO) -> None:
        self.lock = threading.RLock()
        self.is_free = True
        self._terminal, self._shown = terminal, ""
        self._start = self._last_output = time.monotonic()
        self._closed = threading.Event()

    def keep_current(self) -> None:
        with suppress(OSError):  # the terminal has gone
            while not self._closed.wait(_TICK_SECONDS):
                if time.monotonic() - self._last_output >= QUIET_SECONDS and self._is_foreground():
                    self._draw() if self.is_free else _refresh_bars()

    def give_way(self) -> None:
        self._last_output = time.monotonic()
        if self._shown:
            self._show("")

    def close(self) -> None:
        self._closed.set()
        with self.lock, suppress(OSError):
            self.give_way()

    def _draw(self) -> None:
        minutes, seconds = divmod(int(time.monotonic() - self._start), 60)
        with self.lock:
            text = f"working: {minutes}:{seconds:02}"
            if self.is_free and text != self._shown and not self._closed.is_set():
                self._show(text)

    def _show(self, text: str) -> None:
        self._terminal.write("\r" + (text or " " * len(self._shown) + "\r"))
        self._terminal.flush()
        self._shown = text

    def _is_foreground(self) -> bool:
        """A job in the background must not write over the shell's prompt."""
        try:
            return os.tcgetpgrp(self._terminal.fileno()) == os.getpgrp()
        except (AttributeError, OSError):  # no job control here
            return True


def _refresh_bars() -> None:
    for bar in list(BARS):
        with bar.get_lock():
            bar.refresh(nolock=True)


class _Watched:
    """A text stream that clears the status line before it writes."""

    def __init__(self, stream: TextIO, line: _StatusLine) -> None:
        self._stream, self._line, self._is_terminal = stream, line, stream.isatty()

    def write(self, text: str) -> int:
        with self._line.lock:
            if text:
                self._line.give_way()
            count = self._stream.write(text)
            if text and self._is_terminal:
                self._line.is_free = text[-1] in "\r\n"  # a bar ends with \r once it is erased
            return count

    def writelines(self, lines: Iterable[str]) -> None:
        for text in lines:
            self.write(text)

    def flush(self) -> None:
        with self._line.lock:
            self._line.give_way()
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
