"""A time limit that long proofs consult as they go."""

import time

from smoothint_sym import limits
from smoothint_sym.errors import UndecidedError


class Deadline:
    def __init__(self, seconds: float = limits.DEFAULT_PROOF_SECONDS) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds

    def check(self) -> None:
        if time.monotonic() > self._end:
            raise UndecidedError(f"the time limit of {self.seconds:g} s was reached")

    def share(self, parts: int) -> "Deadline":
        """An earlier deadline: one of ``parts`` equal shares of the time that is left."""
        shared = Deadline((self._end - time.monotonic()) / parts)
        shared.seconds = self.seconds
        return shared
