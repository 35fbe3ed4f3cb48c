"""``classify``, ``verify`` and the map, on a box."""

import json

import pytest

import smoothint_sym as si
from smoothint_sym.encoding.regions.region import read_region
from smoothint_sym.encoding.regions.separation import collision

BOX = si.family("general", alpha="[0,1/2]", beta="[1,2]", gamma="[1,2]")
QUESTIONS = ("converges", "absolutely", "zero_sum", "alternates", "injective")


@pytest.mark.parametrize(
    ("family", "answers"),
    [
        (BOX, (True, None, None, True, True)),
        (si.family("1/n^p", p="[0,1]"), (False, False, False, False, True)),
        (si.family("1/n^p", p="[1,2]"), (None, None, False, False, True)),
        (si.family("1/(n+h)^2", h="[0,1]"), (True, True, False, False, True)),
        (
            si.family("general", alpha="1/3", beta="[0.55,0.6]", gamma=1),
            (True, False, None, True, True),
        ),
        (
            si.family("general", alpha="1/2", beta="[0.55,0.9]", gamma=1),
            (True, False, False, True, None),
        ),
    ],
)
def test_each_answer_is_uniform_or_has_a_point_of_each_kind(family, answers):
    found = si.classify(family)
    assert tuple(getattr(found, key) for key in QUESTIONS) == answers
    assert set(found.mixed) == {key for key in QUESTIONS if getattr(found, key) is None}
    for key, points in json.loads(json.dumps(found.to_dict()))["mixed"].items():
        there = {word: si.classify(si.family(family, **point)) for word, point in points.items()}
        assert (getattr(there["yes"], key), getattr(there["no"], key)) == (True, False)


def test_a_divergent_family_between_the_samples_is_not_missed():
    found = si.verify(si.family("(-1)^n/n^((p - 1/5)^2)", p="[0,1]"), claims="converges")
    assert found["converges"].points["fails"] == {"p": "1/5"}


def test_a_pole_inside_the_box_is_no_collision():
    with pytest.raises(si.SmoothintError, match=r"at c = sqrt\(2\): the term with n = 1 divides"):
        si.classify(si.family("1/((c^2-2)*n^2)", c="[1,2]"))


def test_a_jump_is_no_collision():
    """All terms are positive or all are negative, and never zero."""
    region = read_region(si.family("(floor(x) - 1/2)/n^2", x="[1/3,4/3]"), "0.2")
    assert collision(region, list(region.samples), 3) is None


def test_an_endless_range_gets_its_condition():
    found = si.classify(si.family("general", alpha="(-1,1)", beta="(-inf,inf)", gamma="(0,inf)"))
    assert found.converges and found.conditions["absolutely"] == "exactly when β = 0 or γ > 1"
    assert set(found.mixed) == set(QUESTIONS) - {"converges"}
    assert r"\operatorname{Li}" in found.latex()


def test_the_map_colours_each_part_by_its_verdict():
    ax = si.plots.regions("a(N) < 1", si.family("x*y/n", x="[0,2]", y="[0,2]"))
    colours = {
        p.get_label().partition(":")[0]: p.get_facecolor() for p in ax.patches if p.get_label()
    }
    areas = dict.fromkeys(colours.values(), 0.0)
    for patch in ax.patches:
        (left, bottom), (right, top) = patch.get_bbox().get_points()
        areas[patch.get_facecolor()] += (right - left) * (top - bottom)
        assert patch.get_facecolor() != colours["proved"] or right * top < 1
        assert patch.get_facecolor() != colours["refuted"] or left * bottom >= 1 - 1e-12
    assert sum(areas.values()) == pytest.approx(4) and areas[colours["open"]] < 0.2
    with pytest.raises(si.SmoothintError, match="exactly two parameters, not 3"):
        si.plots.regions("a(N) < 1", BOX)
