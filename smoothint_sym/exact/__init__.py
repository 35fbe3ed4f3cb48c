"""Exact real constants, the balls that enclose them, and their proved signs."""
