"""Which families are the paper's own. Only their tables and figures assume its notation."""

from smoothint_sym.series.family import PRESETS, Family
from smoothint_sym.series.family import family as read_family


def is_from_the_paper(family: Family) -> bool:
    """Whether the family is one that the paper names, or its main one typed out."""
    return family.name.lower() in PRESETS or family == read_family("paper")
