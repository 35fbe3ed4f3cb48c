"""Sums of terms in known functions and constants."""
