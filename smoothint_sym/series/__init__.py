"""Terms, families, exact constants and the formula parser."""
