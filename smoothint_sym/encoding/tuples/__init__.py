"""Tuples of integers, encoded by bumps in several dimensions (§10.2)."""

from smoothint_sym.encoding.tuples.encoder import TupleEncoding

__all__ = ["TupleEncoding"]
