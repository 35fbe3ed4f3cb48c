"""``smoothint decode``."""

import csv
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO

import click

from smoothint_sym.cli import options, streams
from smoothint_sym.errors import SmoothintError

if TYPE_CHECKING:
    from smoothint_sym.encoding.encoder import Encoding
    from smoothint_sym.series.family import Family

_BLIND = {"threshold": True, "threshold-only": False}  # whether it has the local-minimum clause


class _Answer(NamedTuple):
    text: str
    record: dict[str, object]
    cells: dict[str, object]


@click.command("decode")
@click.argument("value", required=False)
@click.option(
    "--tolerance",
    "--epsilon",
    metavar="X",
    help="Match where |I(N) - VALUE| < X.  [default: half a unit in the last digit]",
)
@click.option("--n-max", metavar="M", help="The largest N.  [default: none; 30 for a table]")
@click.option(
    "--method",
    type=click.Choice(["certified", *_BLIND, "lookup", "binary-search", "spline"]),
    default="certified",
    show_default=True,
    help="The others are the paper's; threshold-only drops the local-minimum clause.",
)
@click.option(
    "--input",
    "source",
    type=click.Path(readable=False, allow_dash=True, path_type=Path),
    help="Decode a column of this file; - is standard input.",
)
@click.option("--column", metavar="NAME_OR_NUMBER", help="The column of --input.  [default: I]")
@click.option(
    "--decimal",
    type=click.Choice(["point", "comma"]),
    help="The decimal mark of --input, where the file leaves it open.",
)
@options.family_options
@options.delta_option
@options.format_option("text", "json", "csv")
@options.output_option
def command(
    value: str | None,
    tolerance: str | None,
    n_max: str | None,
    method: str,
    source: Path | None,
    family: "Family",
    delta: str,
    style: str,
    output: Path | None,
    **layout: Any,
) -> None:
    """Find every N whose integral matches an observed VALUE.

    The exit status is 0 whether the match is unique, ambiguous or absent.
    """
    from smoothint_sym.encoding.encoder import Encoding

    if (value is None) == (source is None) and not (value is None and method in _BLIND):
        raise SmoothintError("give either a VALUE or --input FILE")
    if source is None and any(layout.values()):
        raise SmoothintError("--column and --decimal need --input")
    solve = _solver(Encoding(family, delta), method, tolerance, n_max)
    if source is None:
        answer = solve(value or "")
        answers, record = [answer], answer.record
    else:
        answers = _from_file(solve, source, **layout)
        record = {"results": [answer.record for answer in answers]}
    if style == "json":
        streams.emit_json(record, output)
    elif style == "csv":
        with streams.opened(output) as stream:
            _write_csv(stream, [answer.cells for answer in answers])
    else:
        streams.emit("\n".join(answer.text for answer in answers), output)


def _solver(
    code: "Encoding", method: str, tolerance: str | None, n_max: str | None
) -> Callable[[str], _Answer]:
    """The method as a function of the value. Its options are checked before any value is read."""
    from smoothint_sym.encoding.decoding.decoder import read_n_max
    from smoothint_sym.language import inputs

    read_n_max(n_max)
    if tolerance is not None:
        inputs.positive(tolerance, "the tolerance")
    table = {} if n_max is None else {"n_max": n_max}
    if method in _BLIND:
        if tolerance is None:
            raise SmoothintError("the threshold rule needs --epsilon")
        answer = _single(code.threshold_rule(tolerance, n_max, local_minimum=_BLIND[method]))
        return lambda _: answer
    if method == "spline":
        if tolerance is not None:
            raise SmoothintError("spline inversion takes no tolerance")
        return lambda value: _roots(code.spline_inversion(value, **table))
    if method == "lookup":
        return lambda value: _single(code.table_lookup(value, tolerance, n_max))
    if method == "binary-search":
        return lambda value: _single(code.binary_search(value, tolerance, **table))

    def certified(value: str) -> _Answer:
        found = code.decode(value, tolerance, n_max)
        record = found.to_dict()
        return _Answer(str(found), record, record | {"candidates": _joined(found.candidates, "; ")})

    return certified


def _single(n: int | None) -> _Answer:
    return _Answer("none" if n is None else str(n), {"n": n}, {"n": n})


def _roots(roots: tuple[float, ...]) -> _Answer:
    shown, rounded = [f"{root:.6f}" for root in roots], [round(root) for root in roots]
    text = f"roots in float64: {_joined(shown, ', ')}; rounded: {_joined(rounded, ', ')}"
    cells: dict[str, object] = {"roots": _joined(shown, "; "), "rounded": _joined(rounded, "; ")}
    return _Answer(text if roots else "none", {"roots": shown, "rounded": rounded}, cells)


def _joined(items: Iterable[object], mark: str) -> str:
    return mark.join(map(str, items))


def _from_file(
    solve: Callable[[str], _Answer], source: Path, column: str | None, decimal: str | None
) -> list[_Answer]:
    from smoothint_sym.cli.observations import read_observations

    observations, answers = read_observations(source, column, decimal), []
    with streams.progress(len(observations), "values") as bar:
        for line, value in observations:
            try:
                text, record, cells = solve(value)
            except SmoothintError as error:
                raise SmoothintError(f"line {line}: {error}") from None
            answers.append(_Answer(text, {"value": value} | record, {"value": value} | cells))
            bar.update()
    return answers


def _write_csv(stream: TextIO, rows: list[dict[str, object]]) -> None:
    writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
