"""Coq certificates for the verdicts of ``check``."""
