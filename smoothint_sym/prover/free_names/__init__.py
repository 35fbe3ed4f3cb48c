"""Statements with names that have no value, and so stand for every real number."""
