"""The names of a family's quantities. Each name works in every command that takes the quantity."""

from collections.abc import Iterable

_NAMES = {
    "N": ("n",),
    "a": ("term", "coefficient"),
    "S": ("sum", "partial-sum", "partial-sums"),
    "tail": ("remainder",),
    "total": (),
    "I": ("integral",),
    "f": ("bumps",),
}


def short_name(name: str) -> str:
    """The short name of a quantity, such as "S" for "partial-sum"; any other text as it is."""
    word = name.strip().replace("_", "-")
    return next((short for short, others in _NAMES.items() if word in (short, *others)), name)


def name_among(name: str, known: Iterable[str]) -> str:
    """The name under which a command knows the same quantity; the name itself if there is none."""
    names = list(known)
    same = (other for other in names if short_name(other) == short_name(name))
    return name if name in names else next(same, name)
