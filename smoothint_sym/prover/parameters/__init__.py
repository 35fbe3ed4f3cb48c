"""Statements with parameters: where they have values, and identities that hold throughout."""
