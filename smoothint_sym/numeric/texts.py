"""A block of a table's cells kept as a matrix of characters, so rows can be joined in one step.

Making a Python string for each cell of a long table takes longer than computing its digits.
NumPy is imported late, because short tables do without it.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from smoothint_sym.exact.threads import cached_property

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# A row of ASCII codes for each cell. A zero byte stands for no character.
Characters: TypeAlias = "NDArray[np.uint8]"


class Texts(Sequence[str]):
    """Cells that read as strings, and are held as characters or as the range of their values."""

    def __init__(self, source: "Characters | range") -> None:
        self.source = source

    @cached_property
    def _strings(self) -> list[str]:
        if isinstance(self.source, range):
            return [f"{n}" for n in self.source]
        return _side_by_side([self.source, "\n"], len(self)).split("\n")[:-1]

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, position: Any) -> Any:
        return self._strings[position]

    def __iter__(self) -> Iterator[str]:
        return iter(self._strings)


def index_texts(indices: Sequence[int]) -> Sequence[str]:
    """The column N."""
    if isinstance(indices, range) and indices and 0 <= indices[0] <= indices[-1] < 10**16:
        return Texts(indices)
    return [f"{n}" for n in indices]


def joined(columns: Sequence[Sequence[str]], between: str, start: str = "", end: str = "") -> str:
    """A line for each row: ``start``, the cells with ``between`` among them, and ``end``."""
    sources = [column.source for column in columns if isinstance(column, Texts)]
    if len(sources) < len(columns) or all(isinstance(source, range) for source in sources):
        rows = map(between.join, zip(*columns, strict=True))
        return start + f"{end}\n{start}".join(rows) + end + "\n"
    from smoothint_sym.numeric.digits import whole_numbers

    pieces: list[Characters | str] = []
    for source in sources:
        pieces += [between, whole_numbers(source) if isinstance(source, range) else source]
    return _side_by_side([start, *pieces[1:], end + "\n"], len(columns[0]))


def _side_by_side(pieces: "list[Characters | str]", rows: int) -> str:
    """The rows run together. A piece that is a string stands in every row."""
    import numpy as np

    arrays = [np.frombuffer(x.encode(), np.uint8) if isinstance(x, str) else x for x in pieces]
    lines = np.hstack([np.broadcast_to(array, (rows, array.shape[-1])) for array in arrays])
    return lines.tobytes().replace(b"\0", b"").decode()
