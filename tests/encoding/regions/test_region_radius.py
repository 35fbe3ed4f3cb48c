"""One noise radius for a box."""

import json
import math

import numpy as np

import smoothint_sym as si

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
