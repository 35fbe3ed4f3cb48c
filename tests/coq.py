"""Running coqc on a certificate in tests."""

import functools
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest


@functools.cache
def _has_libraries():
    probe = "Require Coquelicot.Coquelicot Interval.Interval.Float_full.\n"
    return shutil.which("coqc") is not None and _run(probe).returncode == 0


def _run(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "certificate.v").write_text(text, encoding="utf-8")
        return subprocess.run(
            ["coqc", "-q", "certificate.v"], cwd=folder, capture_output=True, text=True, timeout=900
        )


def coqc(text):
    if not _has_libraries():
        pytest.skip("Coq is missing: install coq, libcoq-coquelicot and libcoq-interval")
    return _run(text)


def assert_compiles(text):
    """Coq accepts the file, and has nothing to warn of."""
    run = coqc(text)
    assert (run.returncode, run.stdout + run.stderr) == (0, "")
