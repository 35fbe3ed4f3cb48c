"""Statements about large N: limits, and orders of growth written with O, o and ~."""
