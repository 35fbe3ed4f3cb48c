"""Expansions for large N with an explicit error and start, and their arithmetic."""
