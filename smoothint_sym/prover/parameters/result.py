"""What ``check`` returns for a statement with names that have no value."""

from dataclasses import dataclass, field, fields

from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.prover.checker.result import Outcome
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.result import RegionResult
from smoothint_sym.prover.texts import joined


@with_default_settings
@dataclass(frozen=True, repr=False)
class FreeNamesResult(RegionResult):
    """The verdict for every real value of ``free_names`` that meets the ``conditions``.

    The values that those leave out are the ones at which a side has no value.
    """

    free_names: tuple[str, ...] = field(default=(), kw_only=True)
    _conditions: tuple[str, ...] = field(default=(), kw_only=True)  # in backtick markup

    @classmethod
    def of(
        cls, result: RegionResult, free_names: list[str], conditions: list[str]
    ) -> "FreeNamesResult":
        own = {item.name: getattr(result, item.name) for item in fields(RegionResult)}
        return cls(**own, free_names=tuple(free_names), _conditions=tuple(conditions))

    @property
    def conditions(self) -> list[str]:
        """What the free names must meet, such as "x ≠ 1"."""
        return list(map(as_plain, self._conditions))

    def _names(self) -> str:
        return Box(tuple(x for x in self.box.sides if x.name not in self.free_names)).inequalities()

    def _scope(self) -> str:
        reals = f"real `{', '.join(self.free_names)}`"
        scope = f"for all `{self._range()}` and {reals}" if self._range() else f"for all {reals}"
        if self.verdict == Outcome.REFUTED or not self._conditions:
            return scope  # both sides have a value at the counterexample
        return f"{scope} with {joined(self._conditions)}"

    def to_dict(self) -> dict[str, object]:
        own = {"free_names": list(self.free_names), "conditions": self.conditions}
        return super().to_dict() | own
