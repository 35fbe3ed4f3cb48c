"""Symbolic summation on the normal form: Gosper, Zeilberger, and telescoping beyond them."""
