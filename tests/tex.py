"""Compiling LaTeX in tests, with what texlive-latex-base and -recommended provide."""

import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest


@dataclass
class Compiled:
    pdf: bytes
    log: str

    @property
    def overfull(self):
        """By how many points each line that is too wide sticks out."""
        return [float(width) for width in re.findall(r"Overfull \\hbox \(([\d.]+)pt", self.log)]


def compile_tex(source, packages=("amsmath", "amssymb", "booktabs", "longtable")):
    """Run pdflatex on a whole document, or on a body set in an article with ``packages``."""
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is missing: install texlive-latex-base and texlive-latex-recommended")
    if r"\documentclass" not in source:
        uses = "".join(rf"\usepackage{{{name}}}" for name in packages)
        body = f"\\begin{{document}}\n{source}\n\\end{{document}}\n"
        source = f"\\documentclass{{article}}{uses}\n{body}"
    with tempfile.TemporaryDirectory() as folder:
        document = Path(folder, "document.tex")
        document.write_text(source, encoding="utf-8")
        options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        run = subprocess.run(
            ["pdflatex", *options, document.name], cwd=folder, capture_output=True, timeout=120
        )
        log = run.stdout.decode(errors="replace")
        assert run.returncode == 0, log[-2000:]
        return Compiled(document.with_suffix(".pdf").read_bytes(), log)
