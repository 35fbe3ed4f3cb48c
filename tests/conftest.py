import importlib
import json
import os
import pkgutil
import shlex
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

import smoothint_sym
from smoothint_sym.cli.main import run

# Hypothesis also draws the constants of whichever of our modules are loaded, so load them all:
# otherwise the seeded cases would depend on the order of the tests.
for module in pkgutil.walk_packages(smoothint_sym.__path__, "smoothint_sym."):
    importlib.import_module(module.name)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("random", settings.get_profile("seeded"), derandomize=False)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def is_refusal(self, naming=""):
        """Exit status 2, nothing printed, and one line that holds ``naming``."""
        return (self.status, self.out, self.err.count("\n")) == (2, "", 1) and naming in self.err


@pytest.fixture
def cli(capsys):
    """Run ``smoothint`` in this process: cli("eval S 2") or cli("check", statement)."""

    def invoke(line, *more):
        status = run([*shlex.split(line), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return invoke


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("SMOOTHINT_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"nothing may skip here: {report.longrepr}"
    return report
