"""Certified values, closed forms and verified claims for smooth integer encoding.

>>> import smoothint_sym as si
>>> print(si.Encoding("paper", delta="0.2").integral(8, digits=10))
0.02919037633
"""

import importlib
from types import FunctionType
from typing import TYPE_CHECKING

from smoothint_sym.errors import DivergentError, SmoothintError, UndecidedError
from smoothint_sym.version import __version__ as __version__

if TYPE_CHECKING:
    from smoothint_sym.encoding.encoder import Encoding
    from smoothint_sym.encoding.tuples import TupleEncoding
    from smoothint_sym.numeric.evaluate import coefficient, exact_value, partial_sum, tail, total
    from smoothint_sym.numeric.value import Value
    from smoothint_sym.output import plots
    from smoothint_sym.output.report import report
    from smoothint_sym.output.table import table
    from smoothint_sym.series.family import Family, family
    from smoothint_sym.symbolic.catalogue import formulas
    from smoothint_sym.symbolic.evaluation import evaluate
    from smoothint_sym.symbolic.symbols import N
    from smoothint_sym.verification.audit import verify
    from smoothint_sym.verification.check import check
    from smoothint_sym.verification.classification.atlas import atlas
    from smoothint_sym.verification.classification.classify import classify
    from smoothint_sym.verification.statement_files.check import check_file

# Imported on first use, so that ``smoothint --help`` does not wait for SymPy.
_HOMES = {
    "Encoding": "encoding.encoder",
    "Family": "series.family",
    "N": "symbolic.symbols",
    "TupleEncoding": "encoding.tuples",
    "Value": "numeric.value",
    "atlas": "verification.classification.atlas",
    "check": "verification.check",
    "check_file": "verification.statement_files.check",
    "classify": "verification.classification.classify",
    "coefficient": "numeric.evaluate",
    "evaluate": "symbolic.evaluation",
    "exact_value": "numeric.evaluate",
    "family": "series.family",
    "formulas": "symbolic.catalogue",
    "partial_sum": "numeric.evaluate",
    "plots": "output.plots",
    "report": "output.report",
    "table": "output.table",
    "tail": "numeric.evaluate",
    "total": "numeric.evaluate",
    "verify": "verification.audit",
}

__all__ = [
    "DivergentError",
    "Encoding",
    "Family",
    "N",
    "SmoothintError",
    "TupleEncoding",
    "UndecidedError",
    "Value",
    "atlas",
    "check",
    "check_file",
    "classify",
    "coefficient",
    "evaluate",
    "exact_value",
    "family",
    "formulas",
    "partial_sum",
    "plots",
    "report",
    "table",
    "tail",
    "total",
    "verify",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from smoothint_sym.exact.settings import with_default_settings

    # Constants are built on import, so that needs the default settings too.
    home = with_default_settings(importlib.import_module)(f"{__name__}.{_HOMES[name]}")
    found = home if name == "plots" else getattr(home, name)
    if isinstance(found, FunctionType):
        found = with_default_settings(found)
        found.__module__ = __name__  # so that a pickle finds this very function
    globals()[name] = found
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
