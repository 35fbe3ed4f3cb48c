"""``classify`` on a box."""

from dataclasses import dataclass, field

from smoothint_sym.encoding.integral_map import family_text
from smoothint_sym.encoding.regions.region import Region
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.prover.regions.verdict import Judge
from smoothint_sym.verification.classification.result import QUESTIONS, Classification
from smoothint_sym.verification.regions.survey import Extent, Survey

_WORDS = {True: "yes", False: "no"}


@dataclass(frozen=True, repr=False)
class RegionClassification(Classification):
    """True or False is proved for every family of ``box``. None is mixed or undecided."""

    box: Box = field(default=Box(()))
    _extents: tuple[tuple[str, Extent], ...] = field(default=(), compare=False)

    @property
    def mixed(self) -> dict[str, dict[str, dict[str, str] | None]]:
        """For each question with both answers, an exact point of "yes" and one of "no".

        A point is None where continuity shows that there is one; ``reasons`` then says where.
        """
        return {
            key: {
                word: x.points[k].texts() if k in x.points else None for k, word in _WORDS.items()
            }
            for key, x in self._extents
            if x.is_mixed
        }

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("box", self.box.inequalities())]
        for key, extent in self._extents:
            if extent.is_mixed:
                places = (
                    f"{word} at {extent.points[k]}"
                    for k, word in _WORDS.items()
                    if k in extent.points
                )
                answer = f"mixed: {'; '.join(places)}"
            else:
                answer = (
                    "undecided"
                    if extent.answer is None
                    else f"{_WORDS[extent.answer]}, for every family"
                )
            rows.append((QUESTIONS[key], ". ".join(filter(None, [answer, extent.reason]))))
        return rows

    def to_dict(self) -> dict[str, object]:
        return super().to_dict() | {"box": self.box.to_dict(), "mixed": self.mixed}


def classify_region(region: Region, workers: Judge) -> RegionClassification:
    region.require_no_spare_name()
    survey = Survey(region, workers)
    extents: dict[str, Extent] = {key: getattr(survey, key) for key in QUESTIONS}
    return RegionClassification(
        family_text(region.family),
        **{key: extent.answer for key, extent in extents.items()},  # type: ignore[arg-type]
        _reasons=tuple((key, x.reason) for key, x in extents.items() if x.reason),
        box=region.box,
        _extents=tuple(extents.items()),
    )
