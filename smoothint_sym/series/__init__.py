"""Families of coefficients, and the kinds of term that they are made of."""
