"""A line's options laid over the defaults, as the keyword arguments of ``check``."""

from dataclasses import replace
from typing import Any

from smoothint_sym.language import inputs
from smoothint_sym.language.spellings import canonical_name
from smoothint_sym.language.syntax import parse_statement
from smoothint_sym.language.where import sequence_names
from smoothint_sym.series.family import Family, own_names
from smoothint_sym.series.family import family as read_family
from smoothint_sym.series.ranges import is_range
from smoothint_sym.verification.statement_files.lines import SHORTHANDS, Line

Settings = dict[str, Any]
_KEYWORDS = {"from": "start", "to": "stop", "delta": "delta", "time-limit": "time_limit"}
_PAPER_POINT = {"alpha": "1/2", "beta": "1", "gamma": "1"}


def settings_of(line: Line, defaults: Settings) -> Settings:
    """A default gives way to the line's text, and is dropped where the line has no use for it."""
    options, found = line.options, dict(defaults)
    default: Family = defaults["family"]
    inherited = {**dict(default.parameters), **{side.name: side.ends for side in default.ranges}}
    best = options.get("best", None if "find-start" in options else defaults.get("best"))
    where = options.get("where", default.where)
    wanted = set(inherited)  # the inherited names that the statement may use
    if line.statement:
        sought = {canonical_name(best)} if best else set()
        declared = {"delta", *inherited, *line.parameters, *SHORTHANDS, *sought}
        own = sequence_names(where, declared)
        sequences = {"a", "S", "tail", "I", *own} - sought
        typed = parse_statement(line.statement, sequences, {*declared, *own})
        found |= {key: None for key, end in (("start", typed.first), ("stop", typed.last)) if end}
        wanted = set().union(*(side.free_names() for side in typed.sides))
        if "best" not in options and not sought & (wanted - line.parameters.keys()):
            best, sought = None, set()
        ends = filter(None, (typed.first, typed.last))
        wanted = wanted.union(*(end.free_names() for end in ends)) - sought
        found["digits"] = found.get("digits") if best else None
    found |= {keyword: options[name] for name, keyword in _KEYWORDS.items() if name in options}
    if "find-start" in options or "best" in options:
        found["find_start"] = "find-start" in options
    if "digits" in options:
        found["digits"] = inputs.index(options["digits"], "digits")
    return found | {"best": best, "family": _family(line, default, where, inherited, wanted)}


def _family(
    line: Line, default: Family, where: str, inherited: dict[str, Any], wanted: set[str]
) -> Family:
    """A line's own family starts afresh, except for parameters that it leaves without a value."""
    formula, first = line.options.get("family"), line.options.get("first-index")
    shorthands = {name: line.options[name] for name in SHORTHANDS if name in line.options}
    if formula is None and shorthands and default.name == "paper":
        formula, first = "general", first or str(default.first_index)
    name = formula or default.name
    own: dict[str, Any] = {**shorthands, **line.parameters}
    names = own_names(name, {*inherited, *own}, where)
    values = {key: x for key, x in inherited.items() if key in names | wanted} | own
    if shorthands and name == "general":
        values = _PAPER_POINT | values
    # A name that only the statement has is held as a range of one number.
    values = {key: x if key in names or is_range(x) else (x, x) for key, x in values.items()}
    values |= {"where": where} if where else {}
    if formula is None:
        return read_family(replace(default, ranges=(), where=""), first_index=first, **values)
    return read_family(formula, first_index=first, **values)
