"""``classify`` on a region."""

from dataclasses import dataclass, field

from smoothint_sym.encoding.integral_map import family_text
from smoothint_sym.encoding.regions.region import box_text
from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.prover.regions.box import Box
from smoothint_sym.verification import series_properties as series
from smoothint_sym.verification.classification.conditions import exact_conditions
from smoothint_sym.verification.classification.result import Classification
from smoothint_sym.verification.properties import Literal, Property
from smoothint_sym.verification.regions.conditions import general_words, sufficient_condition
from smoothint_sym.verification.regions.survey import Survey
from smoothint_sym.verification.regions.witness import Extent

_WORDS = {True: "yes", False: "no"}
_PROPERTIES = {
    "converges": series.CONVERGES,
    "absolutely": series.CONVERGES_ABSOLUTELY,
    "zero_sum": series.SUMS_TO_ZERO,
    "alternates": series.ALTERNATES,
    "injective": series.INJECTIVE,
}


@with_default_settings
@dataclass(frozen=True, repr=False)
class RegionClassification(Classification):
    """True or False is proved for every family of ``box``. None is mixed or undecided."""

    box: Box = field(default=Box(()))
    _points: tuple[tuple[str, Box | None, Box | None], ...] = ()
    _scope: str = ""

    @property
    def mixed(self) -> dict[str, dict[str, dict[str, str] | None]]:
        """For each question with both answers, an exact point of "yes" and one of "no".

        A point is None where continuity shows that there is one; ``reasons`` then says where.
        """
        return {
            key: {word: None if x is None else x.texts() for word, x in (("yes", yes), ("no", no))}
            for key, yes, no in self._points
        }

    def _answer(self, key: str) -> str:
        if key in self.mixed:
            return ": ".join(filter(None, ["mixed", dict(self._conditions).get(key)]))
        found = getattr(self, key)
        return "undecided" if found is None else f"{_WORDS[found]}, for every family"

    @property
    def reasons(self) -> dict[str, str]:
        """For each property: where it is mixed, why it is open, or that it is uniform."""
        uniform = (key for key in _PROPERTIES if getattr(self, key) is not None)
        return dict.fromkeys(uniform, "It is proved for the whole box.") | super().reasons

    def _rows(self) -> list[tuple[str, str]]:
        legend = [("legend", self._scope)] * bool(self._scope)
        return [("box", box_text(self.box)), *super()._rows(), *legend]

    def to_dict(self) -> dict[str, object]:
        return super().to_dict() | {"box": self.box.to_dict(), "mixed": self.mixed}


def classify_region(survey: Survey) -> RegionClassification:
    extents = {key: survey.extent(subject) for key, subject in _PROPERTIES.items()}
    mixed = {key: extent.witnesses for key, extent in extents.items() if extent.is_mixed}
    is_general = bool(survey.scope) and len(survey.pieces) == 1
    if is_general:
        words = {key: general_words(Literal(_PROPERTIES[key])) for key in mixed}
        conditions = {key: f"exactly when {text}" for key, text in words.items()}
    else:
        conditions = exact_conditions(survey.region.members, survey.region.box) if mixed else {}
    reasons = {key: _reason(_PROPERTIES[key], x, is_general) for key, x in extents.items()}
    return RegionClassification(
        family_text(survey.region.family),
        **{key: extent.answer for key, extent in extents.items()},  # type: ignore[arg-type]
        _conditions=tuple((key, text) for key, text in conditions.items() if key in mixed),
        _reasons=tuple((key, text) for key, text in reasons.items() if text),
        box=survey.region.box,
        _points=tuple((key, x[True].point, x[False].point) for key, x in mixed.items()),
        _scope=survey.scope * bool(is_general and mixed),
    )


def _reason(subject: Property, extent: Extent, is_general: bool) -> str:
    if not extent.is_mixed:
        return f"No proof: {extent.obstacle}." * (extent.answer is None and bool(extent.obstacle))
    places = f"Yes at {extent.witnesses[True].place}; no at {extent.witnesses[False].place}."
    sufficient = sufficient_condition([subject]) * is_general
    return places + f" Only sufficient: {sufficient}" * bool(sufficient)
