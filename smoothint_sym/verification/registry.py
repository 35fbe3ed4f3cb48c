"""All the claims in the paper's order, and a choice of them by id or by section."""

import importlib
import pkgutil
import re
from collections.abc import Iterable
from functools import cache

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.verification import claims as claim_modules
from smoothint_sym.verification.records import Claim

_SECTION = re.compile(r"(?:§|\\S|sec(?:tion|\.)?)?\s*(\d+(?:\.\d+)*)\.?", re.IGNORECASE)
_APPENDIX = re.compile(r"(?:app(?:endix|\.)?\s*)?([A-Z])", re.IGNORECASE)


@cache
def all_claims() -> tuple[Claim, ...]:
    modules = pkgutil.iter_modules(claim_modules.__path__, claim_modules.__name__ + ".")
    found = (claim for m in modules for claim in importlib.import_module(m.name).CLAIMS)
    return tuple(sorted(found, key=_place_in_paper))


def selected(names: str | Iterable[str] | None) -> list[Claim]:
    """The claims that the names pick. A name is an id, or a section such as 4.1, §4 or D."""
    if names is None:
        return list(all_claims())
    names = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    wanted = {claim.id for name in names for claim in _named(str(name).strip())}
    return [claim for claim in all_claims() if claim.id in wanted]


def _named(name: str) -> list[Claim]:
    if number := _SECTION.fullmatch(name):
        section = number[1]
    elif letter := _APPENDIX.fullmatch(name):
        section = f"Appendix {letter[1].upper()}"
    elif found := [c for c in all_claims() if name and name.lower() in (c.id, c.label.lower())]:
        return found
    else:
        raise SmoothintError(f"unknown claim {quoted(name)}: 'smoothint verify' lists them")
    if found := [claim for claim in all_claims() if _stands_in(claim, section)]:
        return found
    raise SmoothintError(
        f"no claim stands in section {quoted(section)}: 'smoothint verify --all' gives their places"
    )


def _stands_in(claim: Claim, section: str) -> bool:
    return any(f"{place}.".startswith(f"{section}.") for place in claim.section.split(", "))


def _place_in_paper(claim: Claim) -> tuple[list[int], str]:
    number = re.match(r"[\d.]+", claim.section)
    return ([int(part) for part in number[0].split(".")], "") if number else ([99], claim.section)
