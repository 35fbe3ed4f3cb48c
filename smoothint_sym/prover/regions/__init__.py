"""Statements for every N and every point of a box of parameters."""
