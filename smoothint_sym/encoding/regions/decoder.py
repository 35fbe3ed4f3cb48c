"""``epsilon`` and ``largest_n_max`` of an Encoding, for a region of families and widths."""

from smoothint_sym import limits
from smoothint_sym.deadline import Deadline
from smoothint_sym.encoding.decoding.margins import read_noise
from smoothint_sym.encoding.regions.margins import RegionMargins
from smoothint_sym.encoding.regions.radius import region_margins, region_reach
from smoothint_sym.encoding.regions.region import read_region
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.language import inputs
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.parallel import Progress, Workers
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.ranges import NumberOrRange

_SECONDS = 3 * limits.DEFAULT_PROOF_SECONDS  # an answer takes several proofs


@with_default_settings
class RegionDecoder:
    """Finds the thresholds that serve every family and width of a region."""

    def __init__(
        self,
        family: FamilyLike,
        delta: NumberOrRange,
        executor: Workers = None,
        progress: Progress | None = None,
    ) -> None:
        self._region, self._workers = read_region(family, delta), (executor, progress)
        self._region.require_no_spare_name()
        self._region.require_values()
        self.family = self._region.family

    def _judge(self) -> Judge:
        return Judge(Deadline(_SECONDS), *self._workers)

    def epsilon(
        self,
        n_max: Number,
        noise: Number = 0,
        digits: int | None = None,
        *,
        C: Number = 1,
        rho: Number = "1/2",
    ) -> RegionMargins:
        last = inputs.index(n_max, "n_max", self.family.first_index + 1)
        paper = inputs.guideline(C, rho)
        return region_margins(
            self._region, last, read_noise(noise), paper, precision_of(digits), self._judge()
        )

    def largest_n_max(self, noise: Number) -> int | None:
        return region_reach(self._region, read_noise(noise), self._judge())
