"""The options that commands share. Nothing heavy is imported until a command runs."""

import functools
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import click
from click.core import ParameterSource

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError, quoted

if TYPE_CHECKING:
    from smoothint_sym.series.family import Family

Callback: TypeAlias = Callable[..., Any]

_SHORTHANDS = {"alpha": "1/2", "beta": "1", "gamma": "1"}
_TAKE_RANGES = ("check", "classify", "epsilon", "verify", "regions", "report")
# A --param of theirs may be a name that only a statement or a column has.
_TAKE_STATEMENTS = ("check", "eval", "regions", "table", "statement")
_FORMAT_SPELLINGS = {"tex": "latex", "md": "markdown", "txt": "text", "plain": "text"}


class _WholeNumber(click.ParamType):  # type: ignore[type-arg]
    """An integer, which may be written 1e3, 10^3 or 1,000."""

    name = "integer"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        text = str(value).strip()
        if match := re.fullmatch(r"(?:(\d{1,9})[eE]\+?|10\^|10\*\*)(\d\d?)", text):
            return int(int(match[1] or 1) * 10 ** int(match[2]))
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text):
            value = text.replace(",", "")
        return int(click.INT.convert(value, param, ctx))


class _Format(click.Choice):  # type: ignore[type-arg]
    """A format, by its name or by the usual ending of its files."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        spelled = _FORMAT_SPELLINGS.get(str(value).lower())
        return super().convert(spelled if spelled in self.choices else value, param, ctx)


WHOLE_NUMBER = _WholeNumber()


def _width(context: click.Context, _: click.Parameter, text: str) -> str:
    if text != limits.DEFAULT_DELTA and context.command.name not in _TAKE_RANGES:
        from smoothint_sym.series.ranges import is_range, single_point_error

        if is_range(text):
            raise single_point_error("delta")
    return text


delta_option = click.option(
    "--delta",
    default=limits.DEFAULT_DELTA,
    show_default=True,
    metavar="X",
    callback=_width,
    help="Bump width.",
)
output_option = click.option(
    "--output",
    type=click.Path(dir_okay=False, readable=False, allow_dash=True, path_type=Path),
    is_eager=True,
    help="Write to this file; its ending selects the format. It is replaced only when the run"
    " succeeds.",
)


def _by_ending(context: click.Context, option: click.Parameter, style: str) -> str:
    """Without --format, the ending of --output chooses it."""
    output = context.params.get("output")
    is_given = context.get_parameter_source("style") not in (None, ParameterSource.DEFAULT)
    if is_given or not isinstance(output, Path):
        return style
    from smoothint_sym.output.files import format_of

    return format_of(output, option.type.choices) or style  # type: ignore[attr-defined]


def format_option(*formats: str) -> Callable[[Callback], Callback]:
    """``--format``, passed as ``style``; the first is the default."""
    choice = _Format(formats, case_sensitive=False)
    return click.option(
        "--format", "style", type=choice, default=formats[0], show_default=True, callback=_by_ending
    )


def precision_options(callback: Callback) -> Callback:
    """``--digits`` and ``--places``, each None when not given."""
    callback = click.option(
        "--places", type=WHOLE_NUMBER, help="Decimal places, instead of digits."
    )(callback)
    text = f"Significant digits.  [default: {limits.DEFAULT_DIGITS}]"
    return click.option("--digits", type=WHOLE_NUMBER, help=text)(callback)


def guideline_options(callback: Callback) -> Callback:
    """``--C`` and ``--rho``, the constants of the paper's geometric bound."""
    for name, default in (("rho", "1/2"), ("C", "1")):
        text = f"{name} in the paper's bound C*rho^n.  [default: {default}]"
        option = click.option(f"--{name}", name, default=default, metavar="X", help=text)
        callback = option(callback)
    return callback


def time_limit_option(seconds: float, text: str) -> Callable[[Callback], Callback]:
    return click.option(
        "--time-limit", default=f"{seconds:g}", show_default=True, metavar="SECONDS", help=text
    )


def family_options(callback: Callback) -> Callback:
    """``--family`` and the options that go with it, passed together as ``family``."""

    @functools.wraps(callback)
    def with_family(
        *,
        formula: str | None,
        settings: tuple[str, ...],
        first_index: str | None,
        recurrences: tuple[str, ...],
        **rest: Any,
    ) -> Any:
        given = {name: rest.pop(name) for name in _SHORTHANDS}
        shorthands = {name: value for name, value in given.items() if value is not None}
        found = _family(formula, settings, shorthands, first_index, "; ".join(recurrences))
        return callback(family=found, **rest)

    options = [
        click.option(
            "--family",
            "formula",
            metavar="NAME_OR_FORMULA",
            help="paper, general, exp-poly, trig, or a formula in n.  [default: paper]",
        ),
        click.option(
            "--param", "settings", multiple=True, metavar="NAME=X", help="A parameter's value."
        ),
        click.option("--first-index", metavar="K", help="S(N) runs from K to N.  [default: 1]"),
        click.option(
            "--where",
            "recurrences",
            multiple=True,
            metavar="RECURRENCE",
            help='A sequence of your own, as in "u(n+1) = 2u(n) + 1, u(0) = 0".',
        ),
        *(
            click.option(f"--{name}", metavar="X", help=f"Selects general.  [default: {default}]")
            for name, default in _SHORTHANDS.items()
        ),
    ]
    return functools.reduce(lambda inner, option: option(inner), reversed(options), with_family)


def _family(
    formula: str | None,
    settings: tuple[str, ...],
    shorthands: dict[str, str],
    first_index: str | None,
    where: str,
) -> "Family":
    from smoothint_sym.language.tokens import canonical_name
    from smoothint_sym.series.family import family, own_names, require_single_point
    from smoothint_sym.series.ranges import is_range

    values: dict[str, Any] = dict(shorthands)
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals or not name.strip():
            raise SmoothintError(f"--param takes NAME=VALUE, not {quoted(setting)}")
        if (name := canonical_name(name)) in values:
            raise SmoothintError(f"the parameter {quoted(name)} is given twice")
        if name == "first_index":
            raise SmoothintError("the first index is not a parameter: use --first-index")
        values[name] = value
    if shorthands and formula in (None, "general"):
        formula, values = "general", _SHORTHANDS | values
    formula = "paper" if formula is None else formula
    command = click.get_current_context().command.name
    if values and command in _TAKE_STATEMENTS:
        own = own_names(formula.strip(), values, where)
        values = {k: x if k in own or is_range(x) else (x, x) for k, x in values.items()}
    if where and "where" in values:
        raise SmoothintError("a parameter cannot be named 'where' beside --where")
    found = family(formula, first_index=first_index, **{"where": where or None} | values)
    if command not in (*_TAKE_RANGES, *_TAKE_STATEMENTS):
        require_single_point(found)
    return found
