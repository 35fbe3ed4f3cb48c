"""What the figures draw, against sums in exact arithmetic and decoders written out in full."""

import bisect
import math
import subprocess
import sys
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import smoothint_sym as si
from smoothint_sym.encoding.integral_map import read_code
from smoothint_sym.output import plots
from smoothint_sym.output.plots import canvas
from smoothint_sym.output.plots.chances import chances

SCALE = 0.2 * math.sqrt(2 * math.pi)
TERMS = [(Fraction(1, 2**n) + (-1) ** n) / n for n in range(1, 1001)]
SUMS = np.array([0, *map(float, accumulate(TERMS))])
OF_A_FAMILY = [name for name in plots.__all__ if name not in ("atlas", "regions", "statement")]


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    return line.get_xydata().T


def test_sums_and_integrals():
    ns, values = curve(plots.partial_sums(), "$S(N)")
    assert ns.tolist() == list(range(1, 21)) and values == pytest.approx(SUMS[1:21], rel=1e-14)
    assert curve(plots.integral(delta=0.4), "$I(N)")[1] == pytest.approx(2 * SCALE * SUMS[1:31])


def test_the_limit_is_drawn_where_it_exists_and_is_near():
    assert curve(plots.partial_sums("1/n^2"), "limit")[1] == pytest.approx(math.pi**2 / 6)
    assert len(plots.partial_sums("1/n").lines) == 1
    far = plots.partial_sums("0.999^n")
    assert "999$, is off the scale" in far.lines[1].get_label() and far.get_ylim()[1] < 30


@pytest.mark.parametrize("delta", [0.2, 1e-5, 300])
def test_bumps_are_resolved_at_any_width(delta):
    t, values = curve(plots.bumps(delta=delta), "$f_")
    code, places = si.Encoding(delta=delta), np.argsort(abs(values))[::-25]
    assert values[places] == pytest.approx([float(code.f(5, x)) for x in t[places]], abs=1e-9)
    assert np.abs(np.diff(values)).max() < np.abs(values).max() / 8


def test_the_linear_and_the_logistic_map():
    ax = plots.extension(n_max=4, sharpness=7)
    assert curve(ax, "linear")[1] == pytest.approx(SCALE * SUMS[:5])
    x, values = curve(ax, "logistic, sharpness $7$")
    steps = [float(a) / (1 + np.exp(7 * (n - x))) for n, a in enumerate(TERMS[:20], 1)]
    assert values == pytest.approx(SCALE * sum(steps), abs=1e-12)


def test_the_heat_map_shows_size_and_sign():
    ax = plots.heatmap(n_max=6)
    expected = SCALE**2 * np.outer(SUMS[1:7], SUMS[1:7])
    assert 10 ** ax.collections[0].get_array().filled() == pytest.approx(abs(expected))
    assert set(zip(*curve(ax, "negative"), strict=True)) == {
        (m, n) for m in range(1, 7) for n in range(1, 7) if (m + n) % 2
    }
    assert curve(plots.heatmap("(-1)^n", 2), "zero").T.tolist() == [[2, 1], [1, 2], [2, 2]]


def test_decay_lies_between_the_corrected_bounds_and_leaves_the_claimed_one():
    ax = plots.decay()
    ns, true = curve(ax, "true")
    assert true == pytest.approx(abs(SUMS[ns.astype(int)]), rel=1e-12) and ns[-1] == 1000
    claimed = curve(ax, "claimed")[1]
    assert claimed[:-1] == pytest.approx(0.5 ** ns[:-1], rel=1e-10, abs=0)
    assert ns[true > claimed * 1.001][0] == 3
    assert (true < curve(ax, "corrected upper")[1]).all()
    assert (true > curve(ax, "corrected lower")[1])[1:].all()


def test_decay_chooses_a_range_that_suits_the_family():
    ns, true = curve(plots.decay("(1/3)^n"), "true")
    assert ns[-1] == 30 and true == pytest.approx(3.0**-ns / 2, rel=1e-12, abs=0)
    assert curve(plots.decay(n_max="1e18"), "true")[1][-1] == pytest.approx(5e-19, 1e-12, 0)


@settings(max_examples=15)
@given(st.integers(-9, 9), st.integers(-4, 4), st.integers(2, 9), st.floats(-3, 0))
def test_chances_are_those_of_the_decoders_on_a_fine_grid_of_noise(tenths, beta, last, power):
    terms = [(Fraction(tenths, 10) ** n + beta * (-1) ** n) / n for n in range(1, last + 1)]
    table, bound = SCALE * np.array([float(s) for s in accumulate(terms)]), 10.0**power
    sent = np.repeat(np.arange(last), 400)
    seen = table[sent] + bound * np.tile(np.linspace(-1, 1, 801)[1::2], last)
    distances = abs(seen[:, None] - table)
    way = 1 if table[-1] >= table[0] else -1
    bisected = np.array([bisect.bisect_right(way * table, way * x - 2 * bound) for x in seen])
    found = chances(read_code(f"(({tenths}/10)^n + {beta}*(-1)^n)/n", "0.2"), last)
    for decoder, answers in (
        (found.nearest, distances.argmin(axis=1)),
        (found.lookup, (distances < 2 * bound).argmax(axis=1)),
        (found.binary_search, bisected),
    ):
        assert decoder(np.array([bound]))[0] == pytest.approx((answers == sent).mean(), abs=0.003)


def test_the_nearest_value_is_always_right_exactly_up_to_the_noise_radius():
    ax = plots.noise()
    radius = SCALE * (SUMS[28] - SUMS[30]) / 2
    assert curve(ax, "noise radius")[0] == pytest.approx(radius)
    levels, chance = curve(ax, "nearest")
    assert ((chance > 1 - 1e-12) == (levels <= radius)).all()


def test_a_collision_costs_one_n_at_any_noise():
    ax = plots.noise("(0.5^n + 11/16*(-1)^n)/n", 10)
    assert curve(ax, "nearest")[1][0] == pytest.approx(0.9)


@pytest.mark.parametrize("form", ["csv", "json", "spreadsheet"])
def test_an_atlas_and_its_file_give_one_picture(form, tmp_path):
    atlas = si.atlas(alpha="1/2, 0.25, 2", beta="1, 11/16")
    text = atlas.render("json" if form == "json" else "csv")
    if form == "spreadsheet":
        text = "\ufeff" + text.replace("true", "TRUE").replace("\n", "\r\n")
    (tmp_path / "atlas").write_bytes(text.encode())
    for ax in (plots.atlas(atlas), plots.atlas(tmp_path / "atlas")):
        assert [tick.get_text() for tick in ax.get_xticklabels()] == ["0.25", "0.5", "2"]
        assert curve(ax, "diverges").T.tolist() == [[3, 1], [3, 2]]
        assert curve(ax, "not one to one").T.tolist() == [[2, 1]]
        radius = (SUMS[28] - SUMS[30]) / 2 / (SUMS[2] - SUMS[1])
        assert 10 ** ax.collections[0].get_array()[1, 1] == pytest.approx(radius)
        assert ax.get_title().endswith("γ = 1")


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("family", "refused"),
    [
        ("0", {"decay", "noise"}),
        ("(-3)^n*n", {"decay"}),
        ("(1 + (-1)^n)/n^2", set()),
        ("1e400*(-1)^n/n", set(OF_A_FAMILY) - {"heatmap"}),
        ("1e-400*(-1)^n/n", set(OF_A_FAMILY) - {"heatmap"}),
    ],
)
def test_any_family_is_drawn_or_refused_in_a_line(family, refused):
    for name in OF_A_FAMILY:
        if name in refused:
            with pytest.raises(si.SmoothintError, match=r"\A.{10,120}\Z"):
                getattr(plots, name)(family)
            continue
        ax = Figure().add_subplot()
        assert getattr(plots, name)(family, ax=ax) is ax
        assert ax.get_xlabel() and ax.get_ylabel() and np.isfinite(ax.axis()).all()


def test_curves_differ_in_more_than_colour():
    for name in OF_A_FAMILY:
        lines = getattr(plots, name)().lines
        looks = {(line.get_linestyle(), line.get_marker(), line.get_linewidth()) for line in lines}
        assert len(looks) == len(lines), name


def test_a_title_is_never_read_as_mathematics():
    ax = canvas.labelled(None, r"$\unknown{x}$", "x", "y")
    assert ax._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("family", "formula"),
    [
        ("1/n^2", "1/n^{2}"),
        (f"1/n^2 + 0.{'1234567' * 12}^n", r"\cdots"),
    ],
)
def test_a_family_in_a_title_is_set_as_mathematics_and_fits(family, formula):
    ax = plots.partial_sums(family)
    assert ax.title.get_parse_math() and ax.get_title().endswith(f"{formula}$")
    ax._repr_png_()
    assert ax.title.get_window_extent().width < ax.figure.bbox.width


@pytest.mark.slow
def test_no_backend_is_chosen_and_no_setting_changed():
    program = """
import sys, matplotlib
from smoothint_sym.output import plots
from smoothint_sym.output.plots.saving import rendered
matplotlib.rcParams["lines.linewidth"] = 7
before = dict(dict.items(matplotlib.rcParams))
assert plots.bumps().lines[0].get_linewidth() == 7
rendered(plots.bumps, "svg")
assert dict(dict.items(matplotlib.rcParams)) == before and "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=120)
