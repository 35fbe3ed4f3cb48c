"""The kinds of atom. Each file has the functions that make one, and its rules among relatives."""
