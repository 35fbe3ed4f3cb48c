"""A file of statements, one to a line, with a verdict for each."""
