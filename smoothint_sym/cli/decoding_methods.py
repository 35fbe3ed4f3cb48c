"""The methods of ``smoothint decode``, applied to one value or to a column."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from smoothint_sym.encoding.decoding.decoder import read_n_max
from smoothint_sym.encoding.decoding.observed import float_tolerance, is_printed_float
from smoothint_sym.encoding.encoder import Encoding
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.series.family import Family
from smoothint_sym.tabular.sheet import Cell

BLIND = {"threshold": True, "threshold-only": False}  # whether it has the local-minimum clause


class Answer(NamedTuple):
    """One result as text, as JSON and as a row of CSV."""

    text: str
    record: dict[str, object]
    cells: dict[str, object]
    is_match: bool


class Decoder:
    """One method with its options, which are checked before any value is read."""

    def __init__(
        self, family: Family, delta: str, method: str, tolerance: str | None, n_max: str | None
    ) -> None:
        self._code, self._method = Encoding(family, delta), method
        self._tolerance, self._n_max = tolerance, n_max
        read_n_max(family, n_max)
        if tolerance is not None:
            inputs.positive(tolerance, "the tolerance")
            if method == "spline":
                raise SmoothintError("spline inversion takes no tolerance")
        self._blind = None
        if method in BLIND:
            if tolerance is None:
                raise SmoothintError("the threshold rule needs --epsilon")
            found = self._code.threshold_rule(tolerance, n_max, local_minimum=BLIND[method])
            self._blind = _single(found)

    def one(self, value: str) -> tuple[Answer, list[str]]:
        """The answer for a typed value, and a hint if only its digits beyond a float fail."""
        answer = self._solve(value, self._tolerance)
        if not answer.is_match and self._as_float(value.strip(), 64):
            return answer, [_hint("the value", value.strip())]
        return answer, []

    def column(
        self, values: list[Cell], advance: Callable[[], object]
    ) -> tuple[list[Answer], list[str]]:
        """An answer for each row, and notes on the rows that were not decoded as printed."""
        texts = [text for _, text in values if text]
        bits = next((b for b in (32, 64) if all(is_printed_float(x, b) for x in texts)), None)
        answers: list[Answer | None] = []
        beyond_float = []
        for cell in values:
            try:
                answer = self._solve(cell.text, self._tolerance) if cell.text else None
                if (
                    answer
                    and not answer.is_match
                    and (wide := self._as_float(cell.text, bits or 64))
                ):
                    beyond_float.append(cell)
                    answer = wide if bits else answer
            except SmoothintError as error:
                raise SmoothintError(f"{cell.place}: {error}") from None
            answers.append(answer and _with_value(answer, cell.text))
            advance()
        notes = []
        if missing := [cell for cell in values if not cell.text]:
            notes.append(f"the value is missing in {_rows(missing)}")
        if beyond_float and bits:
            notes.append(
                f"the values are float{bits} numbers, printed with more digits than those hold: "
                f"the tolerance is 3 ulp in {_rows(beyond_float)}"
            )
        elif beyond_float:
            notes.append(_hint(f"the value of {beyond_float[0].place}", beyond_float[0].text))
        blank = _missing(next(answer for answer in answers if answer))
        return [answer or blank for answer in answers], notes

    def _as_float(self, value: str, bits: int) -> Answer | None:
        """The match of a value that is trusted only as far as a float, if it then has one."""
        if self._tolerance is not None or self._method == "spline":
            return None
        if (tolerance := float_tolerance(value, bits)) is None:
            return None
        answer = self._solve(value, tolerance)
        return answer if answer.is_match else None

    def _solve(self, value: str, tolerance: Number | None) -> Answer:
        code, n_max = self._code, self._n_max
        table = {} if n_max is None else {"n_max": n_max}
        if self._blind:
            return self._blind
        if self._method == "spline":
            return _roots(code.spline_inversion(value, **table))
        if self._method == "lookup":
            return _single(code.table_lookup(value, tolerance, n_max))
        if self._method == "binary-search":
            return _single(code.binary_search(value, tolerance, **table))
        found = code.decode(value, tolerance, n_max)
        record = found.to_dict()
        cells = record | {"candidates": _joined(found.candidates, "; ")}
        return Answer(str(found), record, cells, bool(found.candidates))


def _single(n: int | None) -> Answer:
    return Answer("none" if n is None else str(n), {"n": n}, {"n": n}, n is not None)


def _roots(roots: tuple[float, ...]) -> Answer:
    shown, rounded = [f"{root:.6f}" for root in roots], [round(root) for root in roots]
    text = f"roots in float64: {_joined(shown, ', ')}; rounded: {_joined(rounded, ', ')}"
    cells: dict[str, object] = {"roots": _joined(shown, "; "), "rounded": _joined(rounded, "; ")}
    record: dict[str, object] = {"roots": shown, "rounded": rounded}
    return Answer(text if roots else "none", record, cells, bool(roots))


def _with_value(answer: Answer, value: str) -> Answer:
    first: dict[str, object] = {"value": value}
    return answer._replace(record=first | answer.record, cells=first | answer.cells)


def _missing(other: Answer) -> Answer:
    """The answer for a row without a value, with the keys of another row's."""
    status: dict[str, object] = {"status": "missing"} if "status" in other.record else {}
    record: dict[str, object] = {
        key: [] if isinstance(x, list) else None for key, x in other.record.items()
    }
    return Answer("missing", record | status, dict.fromkeys(other.cells) | status, False)


def _hint(subject: str, value: str) -> str:
    return (
        f"{subject} matches only to the precision of float64: "
        f"if it was computed in floats, give --tolerance {2 * (float_tolerance(value) or 0):.0e}"
    )


def _rows(cells: list[Cell]) -> str:
    first = cells[0].place
    return first if len(cells) == 1 else f"{len(cells)} rows, the first at {first}"


def _joined(items: Iterable[object], mark: str) -> str:
    return mark.join(map(str, items))
