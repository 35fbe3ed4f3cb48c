"""The paper's numbers of bumps, for a series with any first index.

Its N <= 30 is read as the first 30 codes, and its f_5 as the first five bumps.
"""

import re

from smoothint_sym.series.family import Family


def nth(family: Family, count: int) -> int:
    """The N whose function has ``count`` bumps."""
    return family.first_index + count - 1


def subscript(n: int) -> str:
    return f"_{n}" if 0 <= n <= 9 else f"_({n})"


def renumbered(text: str, first_index: int) -> str:
    """The text with each #k replaced by the k-th index of the series.

    >>> renumbered("f_#5 on [#0, #22]", first_index=7)
    'f_(11) on [6, 28]'
    """

    def index(found: re.Match[str]) -> str:
        n = first_index + int(found[2]) - 1
        return subscript(n) if found[1] else str(n)

    return re.sub(r"(_?)#(\d+)", index, text)
