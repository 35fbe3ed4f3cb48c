"""One noise radius for a box."""

import json
import math
import re

import numpy as np
import pytest

import smoothint_sym as si
from smoothint_sym.encoding.regions import safe_radius as formulas

BOX = si.family("general", alpha="[0,1/2]", beta="[1,2]", gamma="[1,2]")


def radius(terms, delta=0.2):
    return np.diff(np.sort(np.cumsum(terms))).min() * delta * math.sqrt(2 * math.pi) / 2


def test_the_radius_is_safe_and_within_one_percent():
    found, n = si.Encoding(BOX).epsilon(30), np.arange(1, 31)
    points = [(0.5, 1, 2), *np.random.default_rng(3).uniform((0, 1, 1), (0.5, 2, 2), (200, 3))]
    least = min(radius((a**n + b * (-1.0) ** n) / n ** float(c)) for a, b, c in points)
    assert 0.99 * least < float(found.noise_radius) < least
    assert (found.pair, found.parameters) == ((28, 30), {"alpha": "1/2", "beta": "1", "gamma": "2"})


def test_a_collision_inside_the_box_leaves_no_radius():
    found = si.Encoding(si.family("general", alpha="1/2", beta="[0.55,1]", gamma=1)).epsilon(30)
    assert (found.noise_radius, found.pair, found.parameters) == (0, (2, 4), {"beta": "11/16"})


def test_a_worst_point_inside_the_box_is_found():
    found = si.Encoding(si.family("(1 + (x - 3/7)^2)/n", x="[0,1]")).epsilon(10)
    least = radius(1 / np.arange(1, 11))
    assert 0.99 * least < float(found.noise_radius) < least


def test_the_command_takes_the_least_width_and_finds_the_reach(cli):
    line = "epsilon --family x^n/n --param x=[1/4,1/2] --delta [0.1,0.3] --noise 1e-6 --format json"
    found = json.loads(cli(line).out)
    radii = {
        m: radius(0.25 ** np.arange(1, m + 1) / np.arange(1, m + 1), 0.1) for m in range(2, 12)
    }
    assert found["n_max"] == max(m for m, size in radii.items() if size > 1e-6)
    assert found["parameters"] == {"x": "1/4", "delta": "1/10"}


@pytest.mark.parametrize(
    ("family", "reason"),
    [
        (si.family("x^n/n", x="(0,1)"), "tends to 0 towards x = 0"),
        (si.family("general", alpha="1/2", beta=1, gamma="[1,inf)"), "tends to 0 as gamma → ∞"),
        (si.family("general", alpha=0.9, beta="-1/2", gamma="[1,2]"), "I(15) = I(18) at gamma"),
    ],
)
def test_why_no_radius_is_safe(family, reason):
    found = si.Encoding(family).epsilon(30)
    assert found.noise_radius == 0 and found.parameters is None and reason in str(found)


def test_the_least_radius_of_an_open_range_is_that_of_its_edge():
    found = si.Encoding(si.family("1/n^p", p="(1,2)")).epsilon(10)
    least = radius(1 / np.arange(1, 11) ** 2)
    assert 0.99 * least < float(found.noise_radius) < least


def _printed(formula, **values):
    """The value of a formula as it is printed."""
    text = re.sub(r"\|(\w)\|", r"abs(\1)", formula).replace("·", "*").replace("^", "**")
    names = {"π": math.pi, "root": math.sqrt, **values}
    return eval(text.replace("√(2π)", "root(2*π)"), names)


def test_the_printed_radius_is_safe_and_has_the_printed_order():
    generator, shares = np.random.default_rng(5), []
    for alpha, beta, gamma in generator.uniform((-1, -6, 0), (1, 6, 3), (600, 3)):
        last = int(generator.integers(2, 40))
        n, values = np.arange(1, last + 1), {"α": alpha, "γ": gamma, "δ": 0.2, "M": last}
        kappa = _printed(formulas.KAPPA_FORMULA, k=3 if beta > 0 else 2, **values)
        safe = _printed(formulas.WITH_BETA, β=beta, κ=0 if alpha < 0 < beta else kappa, **values)
        shares.append(safe / radius((alpha**n + beta * (-1.0) ** n) / n**gamma))
        if abs(alpha) ** last > 1e-8:
            assert _printed(formulas.WITHOUT_BETA, **values) <= radius(alpha**n / n**gamma) * 1.0001
    assert 0.9 < max(shares) <= 1
    n = np.arange(1, 2001)
    order = _printed(formulas.ORDER, β=-3, γ=0.5, δ=0.2, M=2000)
    assert radius((0.4**n - 3 * (-1.0) ** n) / n**0.5) == pytest.approx(order, rel=0.002)
