"""What ``epsilon`` returns for a region."""

import html
import textwrap
from dataclasses import dataclass

from smoothint_sym.encoding.decoding.neighbours import Pair
from smoothint_sym.encoding.regions.region import box_text
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.numeric.value import Value
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.printing.tables import latex_table
from smoothint_sym.prover.regions.box import Box


@with_default_settings
@dataclass(frozen=True, repr=False)
class RegionMargins:
    """The noise within which every N up to ``n_max`` decodes, at every point of ``box``."""

    box: Box
    first_index: int
    n_max: int
    noise_radius: Value  # a short decimal that is proved safe, within 1% of the least radius
    gap: Value  # twice that
    pair: Pair  # the two N that are closest at ``point``
    point: Box | None  # None if the radius is 0 at no exact point
    radius_at_point: Value  # no larger radius is safe for the whole box
    noise: Value
    epsilon_range: tuple[Value, Value] | None  # first-match lookup is right if low < ε <= high
    paper_epsilon: Value  # C·ρ^n_max, §5.3
    paper_epsilon_is_valid: bool  # whether it lies in ``epsilon_range``
    _place: str  # where the radius is least, or why it is 0
    _formula: str = ""

    @property
    def formula(self) -> str | None:
        """For the general family, a safe radius as a formula in α, β, γ, δ and M."""
        return as_plain(self._formula) or None

    @property
    def parameters(self) -> dict[str, str] | None:
        return None if self.point is None else self.point.texts()

    def to_dict(self) -> dict[str, object]:
        return {
            "box": self.box.to_dict(),
            "first_index": self.first_index,
            "n_max": self.n_max,
            "noise_radius": str(self.noise_radius),
            "gap": str(self.gap),
            "pair": list(self.pair),
            "parameters": self.parameters,
            "radius_at_point": str(self.radius_at_point),
            "noise": str(self.noise),
            "epsilon_range": self.epsilon_range and [str(x) for x in self.epsilon_range],
            "paper_epsilon": str(self.paper_epsilon),
            "paper_epsilon_is_valid": self.paper_epsilon_is_valid,
            "formula": self.formula,
        }

    def _rows(self) -> dict[str, str]:
        m, n = self.pair
        rows = {"range": f"`N = {self.first_index}..{self.n_max}`", "box": box_text(self.box)}
        if self.noise_radius == 0:
            rows["noise radius"] = f"0, since {self._place}"
        else:
            rows["noise radius"] = f"{self.noise_radius} is proved safe at every point of the box"
            rows["least radius"] = (
                f"less than 1% above that: it is {self.radius_at_point} {self._place}, "
                f"between `N = {m}` and {n}"
            )
        valid = (
            "`{} < ε ≤ {}`".format(*self.epsilon_range)
            if self.epsilon_range
            else "no `ε` is proved to work"
        )
        rows["first-match lookup"] = f"{valid}, at noise up to {self.noise}"
        side = "inside" if self.paper_epsilon_is_valid else "outside"
        rows["the paper's `Cρ^M`"] = f"{self.paper_epsilon}, {side} that range"
        return rows | ({"at each point": self._formula} if self._formula else {})

    def latex(self) -> str:
        return latex_table([], list(self._rows().items()))

    def __str__(self) -> str:
        lines = (f"{as_plain(name):<21}{as_plain(text)}" for name, text in self._rows().items())
        return "\n".join(textwrap.fill(line, 100, subsequent_indent=" " * 21) for line in lines)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __repr__(self) -> str:
        span = f"{self.first_index}..{self.n_max}"
        return f"<Margins for N = {span} on a box: noise radius {self.noise_radius}>"
