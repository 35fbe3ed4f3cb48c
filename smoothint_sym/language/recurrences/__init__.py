"""Sequences that a linear recurrence defines: their exact values and their closed forms."""
