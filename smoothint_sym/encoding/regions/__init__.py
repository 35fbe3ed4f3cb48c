"""Decoding for a whole box of families: distinct codes, and one safe noise radius."""
