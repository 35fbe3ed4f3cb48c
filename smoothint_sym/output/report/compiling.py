"""From LaTeX to PDF, and both to their files."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.output.files import replacing

NO_TEX = "pdflatex was not found (on Debian: texlive-latex-base and texlive-latex-recommended)"
_SECONDS = 120
_PASSES = 3  # longtable settles its widths over several


def has_tex() -> bool:
    return shutil.which("pdflatex") is not None


def compiled(source: str) -> bytes:
    """The PDF, made in a temporary folder by a TeX that may run no programs."""
    if (program := shutil.which("pdflatex")) is None:
        raise SmoothintError(f"no PDF can be made: {NO_TEX}")
    with tempfile.TemporaryDirectory() as folder:
        document = Path(folder, "report.tex")
        document.write_text(source, encoding="utf-8")
        for _ in range(_PASSES):
            if "Rerun" not in _run(os.path.abspath(program), document):
                break
        return document.with_suffix(".pdf").read_bytes()


def _run(program: str, document: Path) -> str:
    command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    try:
        run = subprocess.run(
            [*command, document.name],
            cwd=document.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise SmoothintError(f"pdflatex did not finish within {_SECONDS} seconds") from None
    log = run.stdout.decode(errors="replace")
    if run.returncode or not document.with_suffix(".pdf").exists():
        cause = re.search(r"^! (.+)", log, re.MULTILINE)
        detail = quoted(cause[1], 100) if cause else f"exit status {run.returncode}"
        raise SmoothintError(f"pdflatex failed: {detail}")
    return log


def write_files(source: str, target: Path) -> tuple[Path, ...]:
    """NAME.pdf alone, or NAME.tex and, where there is TeX, NAME.pdf beside it."""
    ending = target.suffix.lower()
    if ending not in (".tex", ".pdf"):
        raise SmoothintError(f"a report's name ends in .tex or .pdf, not {quoted(target.name)}")
    with replacing(target) as draft:
        draft.write_bytes(source.encode() if ending == ".tex" else compiled(source))
    if ending == ".pdf" or not has_tex():
        return (target,)
    try:
        return (target, *write_files(source, target.with_suffix(".pdf")))
    except SmoothintError as error:
        raise SmoothintError(f"{target.name} is written, but {error}") from None
