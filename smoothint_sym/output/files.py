"""The format of a file by its name, and writing so that a failed run leaves the old file."""

import errno
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

_FORMATS_BY_ENDING = {"tex": "latex", "md": "markdown", "txt": "text", "htm": "html"}


def format_of(path: Path, formats: Collection[str]) -> str | None:
    """The format that the ending of a file's name stands for, if it is one of ``formats``."""
    ending = path.suffix.lower().removeprefix(".")
    return next(
        (name for name in (ending, _FORMATS_BY_ENDING.get(ending)) if name in formats), None
    )


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A draft to write, which takes the place of ``target`` when the block ends without error."""
    if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
        yield target
        return
    final = Path(os.path.realpath(target))
    draft = final.with_name(f".{os.urandom(6).hex()}.part{final.suffix}")
    try:
        if final.exists() and not os.access(final, os.W_OK):
            raise OSError(errno.EACCES, os.strerror(errno.EACCES))
        draft.touch(exist_ok=False)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from None
    try:
        yield draft
        if final.exists():
            shutil.copymode(final, draft)
        draft.replace(final)
    finally:
        draft.unlink(missing_ok=True)
