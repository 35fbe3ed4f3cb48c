"""Exact algebra on terms: polynomials, rational functions and a normal form."""
