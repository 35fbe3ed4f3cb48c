"""What ``check`` returns for a box."""

from dataclasses import dataclass, field
from fractions import Fraction

from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.prover.checker.result import CheckResult
from smoothint_sym.prover.regions.box import Box


@with_default_settings
@dataclass(frozen=True, repr=False)
class RegionResult(CheckResult):
    """The verdict for every N and every point of ``box``.

    If it is undecided, ``open_boxes`` cover all that is not proved.
    """

    box: Box = field(default=Box(()))
    point: Box | None = None  # of the counterexample
    open_boxes: tuple[Box, ...] = ()
    proved_share: Fraction | None = None  # of the volume; None if the statement is refuted
    where_defined: bool = False  # whether the points without a value are left out
    left_out: tuple[Box, ...] = ()  # parts that are known to hold only such points

    @property
    def parameters(self) -> dict[str, str] | None:
        """The exact point of the counterexample, as text that ``family`` reads."""
        return None if self.point is None else self.point.texts()

    @property
    def values(self) -> dict[str, str]:
        return {name: text for name, text in super().values.items() if name not in self.box.names}

    def _names(self) -> str:
        return self.box.inequalities() + " where both sides have a value" * self.where_defined

    def to_dict(self) -> dict[str, object]:
        return super().to_dict() | {
            "box": self.box.to_dict(),
            "parameters": self.parameters,
            "open_boxes": [box.to_dict() for box in self.open_boxes],
            **({"left_out": [x.to_dict() for x in self.left_out]} if self.where_defined else {}),
            "proved_share": None if self.proved_share is None else float(self.proved_share),
        }
