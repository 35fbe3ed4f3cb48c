"""What ``check_file`` returns."""

import html
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from smoothint_sym.exact.settings import with_default_settings
from smoothint_sym.printing.markup import text_latex
from smoothint_sym.prover.checker.result import CheckResult

WORST_FIRST = ("defect", "error", "refuted", "undecided", "proved")
_COUNTED = {"defect": "with an internal error", "error": "in error"}


@with_default_settings
@dataclass(frozen=True, repr=False)
class LineResult:
    """The verdict on one line, or the ``error`` that kept it from having one."""

    line: int
    label: str | None
    text: str
    result: CheckResult | None = None
    error: str | None = None
    is_defect: bool = False  # the error is the package's, not the line's

    @property
    def verdict(self) -> str:
        if self.result is None:
            return "defect" if self.is_defect else "error"
        return self.result.verdict.value

    @property
    def heading(self) -> str:
        return f"line {self.line}" + (f", {self.label}" if self.label else "")

    def __str__(self) -> str:
        if self.result is None:
            return f"{self.heading}: error: {self.error}"
        first, *rest = self.result.summary().split("\n")
        return "\n".join([f"{self.heading}: {first}", *(textwrap.indent(x, "    ") for x in rest)])

    def __repr__(self) -> str:
        return f"<{self.heading}: {self.verdict}>"

    def latex(self) -> str:
        heading = rf"\paragraph{{{text_latex(self.label or f'Line {self.line}')}.}}"
        if self.result is None:
            return rf"{heading} \textbf{{Error:}} {text_latex(self.error or '')}"
        return f"{heading}\n{self.result.latex()}"

    def to_dict(self) -> dict[str, object]:
        place = {"line": self.line, "label": self.label, "text": self.text}
        record = self.result.to_dict() if self.result is not None else {"verdict": self.verdict}
        return place | record | {"error": self.error}


@with_default_settings
@dataclass(frozen=True, repr=False)
class FileResult:
    """The verdicts on the lines of a file, in order. It is true when all are proved."""

    lines: tuple[LineResult, ...]

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(line.verdict for line in self.lines)
        return {verdict: found[verdict] for verdict in reversed(WORST_FIRST)}

    @property
    def verdict(self) -> str:
        """The worst one: an error, then refuted, then undecided."""
        return min((line.verdict for line in self.lines), key=WORST_FIRST.index)

    @property
    def tally(self) -> str:
        parts = (f"{n} {_COUNTED.get(name, name)}" for name, n in self.counts.items() if n)
        return f"{len(self)} statement{'s' * (len(self) != 1)}: {', '.join(parts)}"

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[LineResult]:
        return iter(self.lines)

    def __getitem__(self, index: int) -> LineResult:
        return self.lines[index]

    def __str__(self) -> str:
        return "\n".join([*map(str, self.lines), self.tally])

    def __repr__(self) -> str:
        return f"<{self.tally}>"

    def latex(self) -> str:
        """A paragraph for each line, for a document that loads amsmath."""
        return "\n\n".join(line.latex() for line in self.lines)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def to_dict(self) -> dict[str, object]:
        results = [line.to_dict() for line in self.lines]
        return {"verdict": self.verdict, "counts": self.counts, "results": results}
