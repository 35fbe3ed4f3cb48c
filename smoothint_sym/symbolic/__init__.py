"""Closed forms, expansions, bounds, derivatives and inverses, derived with SymPy."""
