"""Seeded boxes of the general family, and points in them."""

import random
from fractions import Fraction

# For each parameter: the span that its ends are drawn from, and their denominator.
_SPANS = {"alpha": (-18, 18, 20), "beta": (-30, 30, 10), "gamma": (2, 30, 10)}


def random_box(seed):
    """Ranges of every width, of which about one in four is a single number."""
    generator, box = random.Random(seed), {}
    fixed = [name for name in _SPANS if generator.random() < 0.25][:2]
    for name, (least, most, unit) in _SPANS.items():
        low = generator.randint(least, most - 1)
        high = min(most, low + generator.choice((1, 2, 5, 10, 20, 40)))
        ends = Fraction(low, unit), Fraction(low if name in fixed else high, unit)
        box[name] = ends
    return box


def as_arguments(box):
    return {name: f"[{low}, {high}]" for name, (low, high) in box.items()}


def random_point(box, generator):
    """Each coordinate is an end, zero if the range holds it, or a point inside."""
    point = {}
    for name, (low, high) in box.items():
        inner = low + (high - low) * Fraction(generator.randint(1, 11), 12)
        point[name] = generator.choice([low, high, inner, inner, *[0] * (low <= 0 <= high)])
    return point
