"""Formulas for any kind of term, from its closed form and from the expansion of its remainder."""
