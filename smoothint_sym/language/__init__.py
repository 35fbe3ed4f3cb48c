"""Typed mathematics: from text to the expression tree, and back."""
