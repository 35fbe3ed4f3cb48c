"""Certified values, the independent mpmath evaluator and float64 arrays."""
