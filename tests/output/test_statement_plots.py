"""The figure of a statement shows its true values and its verdict."""

import math

import pytest
from matplotlib.figure import Figure

import smoothint_sym as si


def curves(ax):
    return {line.get_label(): line for panel in ax.figure.axes for line in panel.lines}


def legend(ax):
    return [text.get_text() for text in ax.figure.axes[-1].get_legend().get_texts()]


def test_sides_margin_and_the_least_start():
    found = curves(si.plots.statement("2^N > N^3", find_start=True))
    ns = list(range(1, 31))
    assert list(found["$2^{N}$"].get_ydata()) == [2**n for n in ns]
    assert list(found["margin: left − right"].get_ydata()) == [2**n - n**3 for n in ns]
    assert list(found["the statement fails"].get_xdata()) == [n for n in ns if 2**n <= n**3]
    assert found["proved for all N ≥ 10"].get_xdata()[0] == 10


def test_a_late_counterexample_is_in_view_although_floats_cannot_hold_its_sides():
    ax = si.plots.statement("1.001^N < N^100", start=2)
    n = int(curves(ax)["the statement fails"].get_xdata()[0])
    assert (n - 1) * math.log(1.001) < 100 * math.log(n - 1)
    assert n * math.log(1.001) > 100 * math.log(n)
    assert f"refuted at N = {n}" in legend(ax) and ax.get_xlim()[1] > n


def test_a_margin_below_the_precision_of_floats_is_shown():
    _, right = Figure().subplots(1, 2)
    assert si.plots.statement("1 + 10^-N > 1", ax=right) is right
    margin = curves(right)["margin: left − right"]
    assert margin.get_ydata()[-1] == 1e-30 and margin.axes.get_yscale() == "log"


@pytest.mark.parametrize("text", ["pi > 3", "H_n ~ log(n)", "N*x > 0"])
def test_what_has_no_curve_is_refused(text):
    with pytest.raises(si.SmoothintError, match="needs"):
        si.plots.statement(text)


def test_decay_names_its_bounds_and_keeps_the_papers_for_the_paper():
    def has_claim(ax):
        return any(label.startswith("claimed") for label in legend(ax))

    own = si.plots.decay("1/n^2", 20)
    assert "lower bound $1/(N + 1)$" in legend(own) and not has_claim(own)
    assert has_claim(si.plots.decay("1/n^2", 20, rho="1/3"))
    assert has_claim(si.plots.decay("paper", 20))
