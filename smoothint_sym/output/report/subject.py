"""What a report is about, and what it had to leave out."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sympy import Expr

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.prover.texts import joined


@dataclass(frozen=True)
class Subject:
    """The encoding and the constants that a report describes, and the parts that it omits."""

    code: IntegralMap
    C: Expr
    rho: Expr
    omissions: dict[str, list[str]] = field(default_factory=dict)  # the parts, by reason

    @contextmanager
    def unless_absent(self, part: str) -> Iterator[None]:
        """A part that this family lacks is noted, and the report goes on."""
        try:
            yield
        except DisagreementError:
            raise
        except SmoothintError as error:
            parts = self.omissions.setdefault(str(error), [])
            parts += [part] * (part not in parts)

    def omitted(self) -> tuple[str, ...]:
        lines = (f"{joined(parts)}: {reason}." for reason, parts in self.omissions.items())
        return tuple(line[0].upper() + line[1:] for line in lines)
