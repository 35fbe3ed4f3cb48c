"""The former name of ``subdivision``."""

from smoothint_sym.prover.regions.subdivision import Subdivision as Search

__all__ = ["Search"]
