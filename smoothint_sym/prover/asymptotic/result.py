"""What ``check`` returns for a limit or an order of growth."""

from dataclasses import dataclass, field

from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.prover.checker.result import CheckResult, Outcome
from smoothint_sym.prover.checker.statement import Syntax


@with_default_settings
@dataclass(frozen=True, repr=False)
class AsymptoticResult(CheckResult):
    """The verdict on a statement with a limit, O(…), o(…) or ~.

    A proved O(…) comes with ``inequality``, which ``check`` proves for all N >= ``settled_from``.
    On a range of parameters the statement is claimed at each point by itself.
    """

    limit: str | None = None  # the exact value of the first limit in the statement
    constant: str | None = None  # the one in ``inequality``
    inequality: str | None = None
    parameters: dict[str, str] | None = None  # a point of the range at which it is refuted
    box: dict[str, list[str] | str] | None = None
    _points: str = field(default="", kw_only=True)  # the range, in words

    def _scope(self) -> str:
        has_n = self._source is not None and self._source.holds_n
        parts = ["as `N → ∞`"] * has_n + [f"for each `{self._points}`"] * bool(self._points)
        return ", ".join(parts)

    def to_dict(self) -> dict[str, object]:
        own = ("limit", "constant", "inequality", "parameters", "box")
        return super().to_dict() | {name: getattr(self, name) for name in own}


def blank_result(syntax: Syntax) -> AsymptoticResult:
    """The statement as undecided, with no argument yet."""
    source = syntax.unread()
    return AsymptoticResult(
        Outcome.UNDECIDED, source.text, str(source.family), source.first, None, (), _source=source
    )
