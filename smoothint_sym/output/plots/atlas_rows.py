"""What the plot needs of each family in an atlas, from the object or from its CSV or JSON file."""

import csv
import io
import json
import math
import os
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.output.plots.numbers import exponents
from smoothint_sym.verification.classification.atlas import Atlas

AtlasLike: TypeAlias = Atlas | str | os.PathLike[str]
Status: TypeAlias = Literal["admissible", "best", "diverges", "not one to one", "undecided"]

_MAX_BYTES = 200_000_000
# A spreadsheet saves true as TRUE.
_ANSWERS = {"true": True, "false": False, "none": None, "": None}


class Member(NamedTuple):
    point: dict[str, Decimal]  # without beta where none makes the total zero
    status: Status
    radius: float  # log₁₀ of the relative noise radius; nan unless admissible


def members_of(source: AtlasLike) -> list[Member]:
    if isinstance(source, Atlas):
        return [_member(row) for row in source]
    if not isinstance(source, str | os.PathLike):
        raise SmoothintError(f"the plot needs an atlas or its file, not {type(source).__name__}")
    with open(source, "rb") as stream:
        data = stream.read(_MAX_BYTES)
    try:
        text = data.decode("utf-8-sig").lstrip()
        rows = (
            json.loads(text)["families"] if text[:1] == "{" else csv.DictReader(io.StringIO(text))
        )
        members = [_member(row) for row in rows]
    except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError, csv.Error):
        members = []
    if not members or len(data) == _MAX_BYTES:
        name = quoted(Path(source).name)
        raise SmoothintError(f"{name} is not the CSV or JSON that 'smoothint atlas' writes")
    return members


def _member(row: Mapping[str, Any]) -> Member:
    names = ("alpha", "beta", "gamma") if row["beta"] else ("alpha", "gamma")
    point = {name: Decimal(str(row[name])) for name in names}
    if not all(value.is_finite() for value in point.values()):
        raise ValueError("a parameter is not finite")
    admissible, converges, injective = (
        _ANSWERS[str(row[key]).lower()] for key in ("admissible", "converges", "injective")
    )
    if admissible:
        (radius,) = exponents([str(row["relative_radius"]).lower()])
        if not math.isfinite(radius):
            raise ValueError("an admissible family has a positive radius")
        return Member(point, "best" if str(row["rank"]) == "1" else "admissible", radius)
    if converges is False:
        return Member(point, "diverges", math.nan)
    return Member(point, "not one to one" if injective is False else "undecided", math.nan)
