"""Formulas in plain text, set as LaTeX from a fixed vocabulary."""
